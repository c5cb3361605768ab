"""The finite structure that a branch of the tableau describes, filled in so that every term has a value.

An element is a set of points, held as the bits of an integer, and so is a subset of the indices. A vector is
its entries side by side. So ``&`` and ``|`` are the meet and the join of each. Where the branch is silent, a
function is as much like a w.l.p. function as it can be, so that a hypothesis fails only where it matters.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from proofs.every_arity.tableau.expressions import ARGUMENTS, Expr, Expressions, Literal

Values = Mapping[Expr, Any]
_NO_VALUES: Values = {}
_COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "=": operator.eq, "!=": operator.ne, "<=": operator.le, "<": operator.lt, ">=": operator.ge,
    ">": operator.gt,
}  # fmt: skip


@dataclass
class Branch:
    """What holds on a branch, and the ground terms that it speaks of, each with its cost."""

    atoms: list[Literal] = field(default_factory=list)
    points: list[Expr] = field(default_factory=list)
    nested: list[tuple[Expr, Expr]] = field(default_factory=list)
    """In a chain: all that is true at the first point is true at the second."""
    terms: dict[str, dict[Expr, int]] = field(default_factory=lambda: defaultdict(dict))


@dataclass(frozen=True, eq=False)
class _Map:
    binder: Expr
    values: Values


def application(atom: Expr) -> tuple[Any, tuple[Expr, ...]]:
    """What is applied, and to what: at equal arguments it has equal values."""
    if atom.op in ("at", "operate", "cell"):
        return atom.args[0], atom.args[1:]
    if atom.op == "in":
        return atom.args[1], atom.args[:1]
    if atom.args and all(
        arg.type in ("index", "element", "vector", "function", "subset") for arg in atom.args
    ):
        return atom.op, atom.args
    return atom, ()


def is_count(atom: Expr) -> bool:
    return atom.op in _COMPARISONS and atom.args[0].type == "number"


def _lateness(atom: Expr) -> tuple[int, int]:
    """The entries of variables come first, since the arguments of other atoms are made of them."""
    types = {arg.type for arg in application(atom)[1]} - {"index", "function"}
    return bool(types or is_count(atom)) + ("vector" in types), atom.number


def _reach(pairs: Sequence[tuple[int, int]]) -> dict[int, int]:
    """For each point, all to which the pairs lead from it."""
    reach: dict[int, int] = {}
    for start, end in pairs:
        reach[start] = reach.get(start, start) | end
    for middle, further in reach.items():
        for start, ends in reach.items():
            if ends & middle:
                reach[start] = ends | further
    return reach


def _spread(points: int, reach: Mapping[int, int]) -> int:
    for point, ends in reach.items():
        if points & point:
            points |= ends
    return points


class Model:
    def __init__(self, expressions: Expressions, branch: Branch) -> None:
        self.made, self.branch = expressions, branch
        self.steps = self.guesses = 0
        self.bits = {point: 1 << k for k, point in enumerate(branch.points)}
        self.width, self.top = len(self.bits), (1 << len(self.bits)) - 1
        self._number_indices()
        self.units = sum(1 << k * self.width for k in range(len(self.indices)))
        """An element times this is a constant vector."""
        self.all = (1 << len(self.indices)) - 1
        self.applied: dict[Any, list[tuple[Expr, tuple[int, ...], int]]] = defaultdict(list)
        """For each thing that is applied: the ground atoms met so far, their arguments and their values."""
        self._above = _reach([(self.bits[inner], self.bits[outer]) for inner, outer in branch.nested])
        self._below = _reach([(self.bits[outer], self.bits[inner]) for inner, outer in branch.nested])
        self._ground: dict[Expr, Any] = {}
        self._domains: dict[str, dict[Any, Expr]] = {}
        self._said: dict[Expr, list[int]] = defaultdict(lambda: [0, 0])  # where it is false, and true
        self._tables: dict[Any, dict[tuple[int, ...], list[int]]] = defaultdict(dict)
        self._found: dict[Any, dict[tuple[int, ...], int]] = defaultdict(dict)
        self._counted: dict[Any, bool] = {}
        self._has_bound = False
        self._fill_tables()

    def _number_indices(self) -> None:
        classes = {index: [index] for index in self.branch.terms["index"]}
        for atom, holds in self.branch.atoms:
            if holds and atom.op == "=" and all(arg in classes for arg in atom.args):
                merged = list(dict.fromkeys(classes[atom.args[0]] + classes[atom.args[1]]))
                classes.update(dict.fromkeys(merged, merged))
        self.indices: list[Expr] = []
        """One name for each index."""
        self._places: dict[Expr, int] = {}
        for index, equal in classes.items():
            if index not in self._places:
                self._places.update(dict.fromkeys(equal, len(self.indices)))
                self.indices.append(index)
        self._images = {
            (index.args[0], self._places.get(index.args[1])): place
            for index, place in self._places.items()
            if index.op == "at"
        }

    def _fill_tables(self) -> None:
        for atom, holds in self.branch.atoms:
            if atom.op != "bit":
                self._said[atom][holds] = 1
            elif atom.args[0] in self.bits:
                self._said[atom.args[1]][holds] |= self.bits[atom.args[0]]
        said = dict(self._said)

        for atom in sorted(said, key=_lateness):
            if is_count(atom):
                self._counted[self.count(atom, _NO_VALUES)] = bool(said[atom][1])
            head, args = application(atom)
            row = self._tables[head].setdefault(tuple(map(self.value, args)), [0, 0])
            row[:] = row[0] | said[atom][0], row[1] | said[atom][1]
            self._found[head].clear()
        if self._has_bound:  # a binder in an argument has seen only part of the tables
            self._domains.clear()
            self._ground = {expr: value for expr, value in self._ground.items() if expr in said}
        for atom in said:
            self.value(atom)

    def domain(self, type_: str) -> dict[Any, Expr]:
        """The values over which a bound variable runs, each with a term."""
        if type_ == "index":
            return dict(enumerate(self.indices))
        if type_ not in self._domains:
            found = self._domains[type_] = {}
            costs = self.branch.terms[type_]
            for term in sorted(costs, key=costs.__getitem__):
                found.setdefault(self.value(term), term)
            if type_ == "subset":
                for value, point, vector, true in list(self.level_sets()):
                    if value not in found:
                        found[value] = self.made.level_set(point, vector, true)
        return self._domains[type_]

    def level_sets(self) -> Iterator[tuple[int, Expr, Expr, bool]]:
        """The sets of the entries of a vector that are true at a point, and of those that are false."""
        vectors = list(self.domain("vector").items())
        for point, bit in self.bits.items():
            for value, vector in vectors:
                true = self._true_in(bit, value)
                yield true, point, vector, True
                yield self.all & ~true, point, vector, False

    def _true_in(self, bit: int, vector: int) -> int:
        return sum(1 << k for k in range(len(self.indices)) if vector >> k * self.width & bit)

    def somewhere(self, vector: int) -> int:
        """The join of the entries."""
        found = 0
        while vector:
            found, vector = found | vector, vector >> self.width
        return found & self.top

    def vector(self, entries: Iterable[int]) -> int:
        return sum(entry << k * self.width for k, entry in enumerate(entries))

    def value(self, expr: Expr, values: Values = _NO_VALUES) -> Any:
        """``values`` are those of the bound variables."""
        self.steps += 1
        if expr.free:
            return (
                values[expr] if expr.op == "bound" else _RULES.get(expr.op, Model._other)(self, expr, values)
            )
        if (found := self._ground.get(expr)) is None:
            if (normal := self.made.normal(expr)) is not expr:
                found = self.value(normal)
            else:
                found = _RULES.get(expr.op, Model._other)(self, expr, _NO_VALUES)
            self._ground[expr] = found
        return found

    def applied_to(self, table: Any, *args: int) -> int:
        if isinstance(table, _Map):
            return self.value(table.binder.args[1], {**table.values, table.binder.data: args[0]})
        self.guesses += args not in self._tables[table]
        if (found := self._found[table].get(args)) is None:
            rows, found = self._tables[table], 0
            type_ = table.type if isinstance(table, Expr) else ""
            self.steps += len(rows) // 4
            if type_ == "function":
                for (other,), (_, true) in rows.items():
                    if true & ~found:
                        found |= true & ~self.somewhere(other & ~args[0])
            elif type_ == "setfn" or type_.startswith("operation"):
                for others, (_, true) in rows.items():
                    if not any(other & ~arg for other, arg in zip(others, args, strict=True)):
                        found |= true
            false, true = rows.get(args, (0, 0))
            if self._above and table not in ("<=", "is_wlp", "is_lp") and type_ not in ("subset", "formula"):
                found, false = self.upwards(found | true), _spread(false, self._below)
            found = self._found[table][args] = found & ~false | true
        return found

    def upwards(self, points: int) -> int:
        """In a chain, all the points at which an element is true if it is so at these."""
        return _spread(points, self._above)

    def _atom(self, expr: Expr, values: Values, head: Any, args: Sequence[Expr]) -> int:
        given = tuple([self.value(arg, values) for arg in args])
        found = self.applied_to(head, *given)
        if not expr.free:
            false, true = self._said.get(expr, (0, 0))
            found = found & ~false | true
            self.applied[head].append((expr, given, found))
        return found

    def _other(self, expr: Expr, values: Values) -> Any:
        """Something of which the tableau knows no law."""
        found = self._atom(expr, values, *application(expr))
        return bool(found) if expr.type == "formula" else found

    def _var(self, expr: Expr, values: Values) -> Any:
        match expr.type:
            case "element":
                return self._other(expr, values)
            case "index":
                return self._places.get(expr, 0)
            case "vector":
                return self.vector(self.value(self.made.at(expr, i)) for i in self.indices)
            case "subset":
                return sum(
                    self.value(self.made.formula("in", i, expr)) << k for k, i in enumerate(self.indices)
                )
        return self.bits.get(expr, 0) if expr.type == "point" else expr

    def _literal(self, expr: Expr, values: Values) -> Any:
        return expr.data if expr.type == "number" else self._places.get(expr, 0)

    def _at(self, expr: Expr, values: Values) -> Any:
        table = expr.args[0]
        if expr.type == "index":
            place = self.value(expr.args[1], values)
            return self._places.get(expr, self._images.get((self.value(table, values), place), place))
        if table.op == "var" and not expr.free:
            return self._atom(expr, values, table, expr.args[1:])
        if table.type == "vector":
            return self.value(table, values) >> self.value(expr.args[1], values) * self.width & self.top
        return self.applied_to(*[self.value(arg, values) for arg in expr.args])

    def _in(self, expr: Expr, values: Values) -> bool:
        if expr.args[1].op == "var" and not expr.free:
            return bool(self._other(expr, values))
        return bool(self.value(expr.args[1], values) >> self.value(expr.args[0], values) & 1)

    def _call(self, expr: Expr, values: Values) -> Any:
        if not (meaning := self.made.definition(expr)):
            return self._other(expr, values)
        given = [self.value(arg, values) for arg in expr.args]
        return self.value(meaning[1], dict(zip(meaning[0], given, strict=True)))

    def _meet(self, expr: Expr, values: Values) -> int:
        found = -1
        for arg in expr.args:
            found &= self.value(arg, values)
        return found

    def _join(self, expr: Expr, values: Values) -> int:
        found = 0
        for arg in expr.args:
            found |= self.value(arg, values)
        return found

    def _minus(self, expr: Expr, values: Values) -> Any:
        return reduce(lambda left, right: left & ~right, [self.value(arg, values) for arg in expr.args])

    def _update(self, expr: Expr, values: Values) -> int:
        return self.updated(*[self.value(arg, values) for arg in expr.args])

    def updated(self, vector: int, place: int, entry: int) -> int:
        return vector & ~(self.top << place * self.width) | entry << place * self.width

    def corner(self, subset: int) -> int:
        return self.vector(self.top * (subset >> k & 1) for k in range(len(self.indices)))

    def _tuple(self, expr: Expr, values: Values) -> int:
        vector: int = self.value(expr.args[0], values) * self.units
        for k, entry in enumerate(expr.args[1:], 2):
            if (place := self._places.get(self.made.make("literal", "index", data=k))) is not None:
                vector = self.updated(vector, place, self.value(entry, values))
        return vector

    def _each(self, binder: Expr, values: Values) -> Iterator[tuple[Any, Any]]:
        """Each value of a binder's variable that meets its conditions, with that of the body."""
        self._has_bound = True
        inner, conditions = dict(values), self.made.conditions(binder)
        for value in list(self.domain(binder.data.type)):
            inner[binder.data] = value
            if all(self.value(condition, inner) for condition in conditions):
                yield value, self.value(binder.args[1], inner)

    def _bodies(self, binder: Expr, values: Values) -> Iterator[Any]:
        return (body for _, body in self._each(binder, values))

    def _implies(self, expr: Expr, values: Values) -> Any:
        return not self.value(expr.args[0], values) or self.value(expr.args[1], values)

    def _exists(self, expr: Expr, values: Values) -> Any:
        if easier := self.made.reworded(expr):
            return self.value(easier[0], values)
        return any(self._bodies(expr, values))

    def _map(self, expr: Expr, values: Values) -> Any:
        if expr.type != "vector":
            return _Map(expr, dict(values))
        if not expr.free:  # so that the laws see the atoms in its entries
            return self.vector(self.value(self.made.at(expr, i)) for i in self.indices)
        return self.vector(self._bodies(expr, values))

    def _comparison(self, expr: Expr, values: Values) -> bool:
        op, type_ = expr.op, expr.args[0].type
        left, right = self.value(expr.args[0], values), self.value(expr.args[1], values)
        if type_ == "number":
            return self._counted.get(self.count(expr, values), _COMPARISONS[op](left, right))
        if op in (">", ">="):
            left, right = right, left
        if type_ == "index":
            if op in ("=", "!="):
                return _COMPARISONS[op](left, right)
            if op == "<=" and not expr.free:
                self._other(expr, values)
            below, above = self._before(left, right), self._before(right, left)
        elif type_ in ("setfn", "function"):
            pairs = [
                (self.applied_to(left, v), self.applied_to(right, v))
                for v in list(self.domain(ARGUMENTS[type_]))
            ]
            below, above = not any(a & ~b for a, b in pairs), not any(b & ~a for a, b in pairs)
        else:
            below, above = not left & ~right, not right & ~left
        if op in ("<=", ">="):
            return below
        return below and not above if op in ("<", ">") else (below and above) == (op == "=")

    def count(self, expr: Expr, values: Values) -> Any:
        """The same for two comparisons of numbers that count the same sets."""
        if expr.op == "card":
            return self.value(expr.args[0], values)
        args = [self.count(arg, values) for arg in expr.args]
        return expr.op, expr.data, frozenset(args) if expr.op == "=" else tuple(args)

    def _before(self, left: int, right: int) -> bool:
        rows = self._tables["<="]
        if (left, right) in rows:
            return bool(rows[left, right][1])
        return not rows[right, left][1] if left != right and (right, left) in rows else left <= right


def _strict(rule: Callable[..., Any]) -> Callable[[Model, Expr, Values], Any]:
    """A rule that takes the model and the values of the arguments."""
    return lambda model, expr, values: rule(model, *[model.value(arg, values) for arg in expr.args])


_RULES: dict[str, Callable[[Model, Expr, Values], Any]] = {
    **dict.fromkeys(_COMPARISONS, Model._comparison),
    **dict.fromkeys(("at", "operate", "cell"), Model._at),
    **dict.fromkeys(("call", "median", "dual_median"), Model._call),
    **dict.fromkeys(("literal", "last"), Model._literal),
    "var": Model._var, "in": Model._in, "meet": Model._meet, "join": Model._join, "minus": Model._minus,
    "update": Model._update, "tuple": Model._tuple, "map": Model._map,
    "true": lambda model, expr, values: True,
    "bottom": lambda model, expr, values: 0,
    "top": lambda model, expr, values: model.top,
    "all": lambda model, expr, values: model.all,
    "const": _strict(lambda model, entry: entry * model.units),
    "characteristic": _strict(Model.corner),
    "true_in": _strict(Model._true_in),
    "set": _strict(lambda model, *places: sum({1 << place for place in places})),
    "card": _strict(lambda model, subset: subset.bit_count()),
    "plus": _strict(lambda model, *numbers: sum(numbers)),
    "times": _strict(lambda model, *numbers: reduce(operator.mul, numbers)),
    "bit": _strict(lambda model, bit, element: bool(bit & element)),
    "not": _strict(lambda model, holds: not holds),
    "iff": _strict(lambda model, left, right: left == right),
    "and": lambda model, expr, values: all(model.value(arg, values) for arg in expr.args),
    "or": lambda model, expr, values: any(model.value(arg, values) for arg in expr.args),
    "implies": Model._implies,
    "if": lambda model, expr, values: model.value(expr.args[2 - model.value(expr.args[0], values)], values),
    "forall": lambda model, expr, values: all(model._bodies(expr, values)),
    "exists": Model._exists,
    "comprehension": lambda model, expr, values: sum(body << k for k, body in model._each(expr, values)),
    "bigjoin": lambda model, expr, values: reduce(operator.or_, model._bodies(expr, values), 0),
    "bigmeet": lambda model, expr, values: reduce(operator.and_, model._bodies(expr, values), model.top),
}  # fmt: skip
