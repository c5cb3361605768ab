"""The tableau's terms and formulas: those of the claim language, each made once, and a few more.

``bound`` [Variable] is a bound variable, so that a ``var`` counts as a constant. ``bit`` (point, element)
says that the element is true at a point, and ``true_in`` (point, vector) is the set of the entries that are.
``nested`` (point, point), and ``least`` and ``greatest`` (point, setfn, subset), serve the `laws`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from proofs.kernel.vocabulary import NotProved, median, side_conditions
from proofs.language.tree import TRUE, Definition, Node, Variable

MAX_EXPRESSIONS = 200_000

ARGUMENTS = {"vector": "index", "setfn": "subset", "function": "vector"}
_NONE: frozenset[Any] = frozenset()


@dataclass(eq=False, slots=True, repr=False)
class Expr:
    op: str
    type: str
    args: tuple[Expr, ...]
    data: Any
    number: int
    """Parts have smaller numbers than the whole."""
    free: frozenset[Expr]
    """The bound variables that are not bound inside it. With none, it is *ground*."""
    witnesses: frozenset[Expr]
    """The witnesses that it is about."""

    def __hash__(self) -> int:
        return self.number  # so that sets are walked in the same order in every run


Literal = tuple[Expr, bool]
"""A formula, asserted or denied."""


@dataclass(frozen=True)
class Rewording:
    """The lemma ``name``: for all the variables, one formula is equivalent to another that is easier."""

    name: str
    variables: tuple[Expr, ...]
    hard: Expr
    easy: Expr


class Expressions:
    """Makes each expression once, so that ``is`` compares them."""

    def __init__(self) -> None:
        self.rewordings: list[Rewording] = []
        self._reworded: dict[Expr, tuple[Expr, Rewording, list[Expr]] | None] = {}
        self._made: dict[tuple[Any, ...], Expr] = {}
        self._bound: dict[tuple[str, str, int], Expr] = {}
        self._bodies: dict[Definition, tuple[tuple[Expr, ...], Expr]] = {}
        self._heights: dict[Node, int] = {}
        self._normal: dict[Expr, Expr] = {}
        self.true = self.make("true", "formula")
        self.bottom, self.top = self.make("bottom", "element"), self.make("top", "element")
        self.empty, self.all = self.make("set", "subset"), self.make("all", "subset")

    def make(self, op: str, type_: str, *args: Expr, data: Any = None) -> Expr:
        key = op, type_, args, data
        if (found := self._made.get(key)) is None:
            if len(self._made) > MAX_EXPRESSIONS:
                raise NotProved("the search has met too many terms")
            free = witnesses = _NONE
            for arg in args:
                free, witnesses = free | arg.free, witnesses | arg.witnesses
            if isinstance(data, Expr):
                free -= {data}
            found = self._made[key] = Expr(op, type_, args, data, len(self._made), free, witnesses)
        return found

    def formula(self, op: str, *args: Expr) -> Expr:
        return self.make(op, "formula", *args)

    def at(self, table: Expr, argument: Expr) -> Expr:
        return self.make("at", "element", table, argument)

    def level_set(self, point: Expr, vector: Expr, true: bool) -> Expr:
        """The indices of the entries that are true at a point, or of those that are false."""
        found = self.make("true_in", "subset", point, vector)
        return found if true else self.make("minus", "subset", self.all, found)

    def witness(self, name: str, type_: str, about: frozenset[Expr]) -> Expr:
        made = self.make("var", type_, data=Variable(name, type_))
        made.witnesses = about | {made}
        return made

    def bound(self, name: str, sort: str, height: int = 0) -> Expr:
        """A binder is higher than those inside it, so it captures nothing of theirs."""
        if (name, sort, height) not in self._bound:
            variable = Variable(name, sort)
            made = self.make("bound", sort if sort == "point" else variable.type, data=variable)
            made.free = frozenset([made])
            self._bound[name, sort, height] = made
        return self._bound[name, sort, height]

    def read(self, node: Node, env: Mapping[Variable, Expr] | None = None) -> Expr:
        env = env or {}
        if node.op == "var":
            return env.get(node.data) or self.make("var", node.type, data=node.data)
        if node.op == "let":
            return self.read(node.args[1], {**env, node.data: self.read(node.args[0], env)})
        data = node.data if node.op in ("call", "literal", "named") else None
        if isinstance(node.data, Variable):
            data = self.bound(node.data.name, node.data.sort, self._height(node))
            env = {**env, node.data: data}
        return self.make(node.op, node.type, *(self.read(arg, env) for arg in node.args), data=data)

    def _height(self, node: Node) -> int:
        if node not in self._heights:
            binds = node.op != "var" and isinstance(node.data, Variable)
            self._heights[node] = max(map(self._height, node.args), default=0) + binds
        return self._heights[node]

    def substituted(self, expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
        if expr.free.isdisjoint(values):
            return expr
        if expr.op == "bound":
            return values[expr]
        if isinstance(expr.data, Expr) and expr.data in values:
            values = {variable: value for variable, value in values.items() if variable is not expr.data}
        args = (self.substituted(arg, values) for arg in expr.args)
        return self.make(expr.op, expr.type, *args, data=expr.data)

    def definition(self, expr: Expr) -> tuple[tuple[Expr, ...], Expr] | None:
        """The parameters and the body of what a call, or a median of elements, stands for."""
        if expr.op == "call":
            meaning = expr.data
        elif expr.op in ("median", "dual_median") and all(arg.type == "element" for arg in expr.args):
            meaning = median(expr.op, ("element",) * len(expr.args))
        else:
            return None
        if meaning not in self._bodies:
            env = {p: self.bound(p.name, p.sort, -1 - k) for k, p in enumerate(meaning.parameters)}
            self._bodies[meaning] = tuple(env.values()), self.read(meaning.body, env)
        return self._bodies[meaning]

    def unfolded(self, expr: Expr) -> Expr:
        """The same value as a ground expression, with no call at its top."""
        while meaning := self.definition(expr):
            expr = self.substituted(meaning[1], dict(zip(meaning[0], expr.args, strict=True)))
        return expr

    def normal(self, expr: Expr) -> Expr:
        """The same value as a ground term, with calls and entries worked out, except under binders."""
        if expr not in self._normal:
            found = self.unfolded(expr)
            if not isinstance(found.data, Expr) and found.args and found.op != "if":
                found = self.make(found.op, found.type, *map(self.normal, found.args), data=found.data)
                if found.op == "at" and (entry := self._entry(*found.args)):
                    found = self.normal(entry)
            self._normal[expr] = found
        return self._normal[expr]

    def _entry(self, table: Expr, i: Expr) -> Expr | None:
        args = table.args
        match table.op:
            case "map":
                return self.substituted(args[1], {table.data: i})
            case "const":
                return args[0]
            case "meet" | "join":
                return self.make(table.op, "element", *(self.at(arg, i) for arg in args))
            case "update" if args[1] is i:
                return args[2]
            case "update":
                return self.make("if", "element", self.formula("=", i, args[1]), args[2], self.at(args[0], i))
            case "characteristic":
                return self.make("if", "element", self.formula("in", i, args[0]), self.top, self.bottom)
            case "tuple":
                entry = args[0]
                for k, value in enumerate(args[1:], 2):
                    here = self.formula("=", i, self.make("literal", "index", data=k))
                    entry = self.make("if", "element", here, value, entry)
                return entry
        return None

    def reworded(self, expr: Expr) -> tuple[Expr, Rewording, list[Expr]] | None:
        """An easier formula that says the same, with the lemma that tells so and the values for it."""
        if expr not in self._reworded:
            self._reworded[expr] = None
            for rewording in self.rewordings:
                values = dict.fromkeys(rewording.variables)
                if self.matches(rewording.hard, expr, values):
                    found = {variable: value for variable, value in values.items() if value}
                    self._reworded[expr] = (
                        self.substituted(rewording.easy, found),
                        rewording,
                        [*found.values()],
                    )
        return self._reworded[expr]

    def matches(self, pattern: Expr, expr: Expr, values: dict[Expr, Expr | None]) -> bool:
        """Whether they are the same, calls written out, for the values that it gives to the keys."""
        if pattern in values:
            values[pattern] = values[pattern] or expr
            return values[pattern] is expr and pattern.type == expr.type
        if pattern.op != "call" or pattern.data is not expr.data:
            pattern, expr = self.unfolded(pattern), self.unfolded(expr)
        if (pattern.op, pattern.type, len(pattern.args)) != (expr.op, expr.type, len(expr.args)):
            return False
        if isinstance(pattern.data, Expr):
            values[pattern.data] = expr.data
        elif pattern.data != expr.data:
            return False
        found = all(self.matches(*pair, values) for pair in zip(pattern.args, expr.args, strict=True))
        values.pop(pattern.data, None)
        return found

    def conditions(self, binder: Expr) -> list[Expr]:
        """What a binder's sort and guard ask of its variable."""
        side = side_conditions().get(binder.data.data.sort)
        asked = [self.make("call", "formula", binder.data, data=side)] if side else []
        return asked + [binder.args[0]] * (binder.args[0] is not self.true)


def parts(expr: Expr, seen: set[Expr]) -> Iterator[Expr]:
    """Each part that is not yet in ``seen``, after its own parts."""
    if expr not in seen:
        seen.add(expr)
        for arg in expr.args:
            yield from parts(arg, seen)
        yield expr


def written(expr: Expr, special: Callable[[Expr], Node | None] = lambda expr: None) -> Node:
    """An expression as a tree of the claim language. ``special`` may write any part in its own way."""
    if found := special(expr):
        return found
    if expr.op == "true":
        return TRUE
    args = tuple(written(arg, special) for arg in expr.args)
    if not isinstance(expr.data, Expr):
        return Node("var" if expr.op == "bound" else expr.op, expr.type, args, expr.data)
    if args[0].op == "in" and expr.args[0].args[0] is expr.data:  # the printer's mark for `i in S`
        args = Node("in", "formula", args[0].args, "binder"), args[1]
    return Node(expr.op, expr.type, args, expr.data.data)
