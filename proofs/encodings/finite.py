"""One finite lattice, distributive or not. An element is the set of join-irreducibles below it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from lattices.errors import LimitError
from lattices.functions.expression import Expression, all_points, combine, fold, variable
from lattices.functions.interpolation import Conflict, interpolate, least_images
from lattices.functions.pairs import by_pairs
from lattices.lattice import Lattice
from lattices.limits import check_time, magnitude
from lattices.order import Array, Poset, row_masks
from lattices.tables import Tables
from proofs.encodings.circuit import FALSE, TRUE
from proofs.encodings.encoding import Model, order_laws
from proofs.encodings.planes import Bits, Bitwise
from proofs.ground.graph import POLYNOMIALITY, QUANTIFIERS, Graph, Term, Unknown
from proofs.language.tree import operands

POLYNOMIALS = ("wlp", "lp")

_MAX_TABLE = 4096
_FEW_APPLICATIONS = 12
_SHORT_TERMS = 32  # three variables make 28 in a modular lattice
_MAX_POINTS_COMPARED = 2**16


class Finite(Bitwise):
    """A formula with no quantifier. A function has a value only at the terms where it is applied.

    With ``short``, each l.p. function is one of the `short_terms`, so ``unsat`` may prove nothing.
    """

    def __init__(self, graph: Graph, formula: Term, lattice: Lattice, *, short: bool = False) -> None:
        super().__init__(graph, formula)
        self._short = short
        self.lattice, self.tables = lattice, lattice.tables
        self.irreducibles = self.tables.join_irreducibles
        self.planes = len(self.irreducibles)
        self._positions, self._covers, self._outside = _structure(self.tables)

    def closed(self, bits: Sequence[int]) -> Bits:
        """The join of some join-irreducibles."""
        c, closed = self.circuit, list(bits)
        if self.tables.distributive:
            for j in reversed(range(self.planes)):
                closed[j] = c.any([bits[j], *(closed[upper] for upper in self._covers[j])])
            return tuple(closed)
        # j is below the join exactly when no meet-irreducible is above them all and not above j.
        escapes = [c.any(itertools.compress(bits, column)) for column in self._outside.T.tolist()]
        return tuple(c.all(itertools.compress(escapes, row)) for row in self._outside.tolist())

    def fresh(self) -> Bits:
        return self.closed(super().fresh())

    def element(self, position: int) -> Term:
        return self.graph.constant(position, self.tables.size)

    def translate(self, term: Term, args: list[Any]) -> Any:
        if term.op in ("named", "constant"):
            position = self.lattice.index(term.data) if term.op == "named" else term.data
            return tuple(TRUE if below else FALSE for below in self.tables.leq[self.irreducibles, position])
        bits = super().translate(term, args)
        return self.closed(bits) if term.op == "join" and not self.tables.distributive else bits

    def polynomial_laws(self, sort: str, applied: list[Term]) -> Iterable[int]:
        g = self.graph
        if sort not in POLYNOMIALS:
            return ()
        if self.tables.distributive:
            return super().polynomial_laws(sort, applied)
        if sort == "lp":
            terms, complete = short_terms(self.tables, g.arity)
            if complete or self._short:
                choices = (
                    g.all(g.equal(a, applied_to(g, term, a.args, self.tables.size)) for a in applied)
                    for term in terms
                )
                return [self.encode(g.any(choices))]
        return [self.encode(law) for law in order_laws(g, sort, applied)]

    def related(self, images: Array, a: Term, b: Term) -> Term:
        """That (a, b) is in the sublattice of L x L with these `least_images`."""
        g = self.graph
        steps = ((self.element(j), self.element(images[j])) for j in [0, *self.irreducibles])
        return g.all(g.implies(g.leq(j, a), g.leq(image, b)) for j, image in steps)

    def broken_laws(self) -> list[Term]:
        """Where no polynomial takes the model's values, two of them leave a sublattice of L x L."""
        g, broken = self.graph, []
        for function, applied in self.applied.items():
            if function.sort not in POLYNOMIALS:
                continue
            points = np.array([[self.value(arg) for arg in term.args] for term in applied], self.tables.dtype)
            values = np.array([self.value(term) for term in applied], self.tables.dtype)
            found = interpolate(self.tables, points, values, constants=function.sort == "wlp")
            if isinstance(found, Conflict):
                x, y = (tuple(points[row].tolist()) for row in found)
                images = least_images(self.tables, x, y, function.sort == "wlp")[0]
                reach = g.top if function.sort == "wlp" else g.join(map(self.element, x))

                def related(a: Term, b: Term, images: Array = images, reach: Term = reach) -> Term:
                    return g.all([g.leq(a, reach), self.related(images, a, b)])

                few = applied if len(applied) <= _FEW_APPLICATIONS else [applied[row] for row in found]
                broken += [
                    g.implies(g.all(map(related, a.args, b.args)), related(a, b)) for a in few for b in few
                ]
        return broken

    def value(self, term: Term) -> int:
        return self._positions[super().value(term)]

    def model(self) -> Model:
        return Model(self.lattice, self.value)


class Tabulated(Finite):
    """Any formula, exactly. A function or an operation is its whole table, and a quantifier binds bits."""

    logic, check = "ALL", "(check-sat-using (then simplify (cond has-quantifiers qsat sat)))"

    def __init__(self, graph: Graph, formula: Term, lattice: Lattice, free: Iterable[Unknown]) -> None:
        super().__init__(graph, formula, lattice)
        self._variables: dict[Unknown, list[int]] = {}
        self._cell, self._at = cache(self._new_cell), cache(self._new_at)
        self.formula = graph.all([formula, *map(self._of_its_sort, free)])
        for unknown in free:
            whole = unknown.sort == "function" or operands(unknown.sort)
            for point in self._points(unknown.sort) if whole else ():
                self.encode(graph.value(unknown)(point))

    def _width(self, sort: str) -> int:
        """How many arguments a function or an operation has, if its table is not too large."""
        width, what = operands(sort) or self.graph.arity, f"an {sort}" if operands(sort) else "a function"
        if (count := self.tables.size**width) > _MAX_TABLE:
            raise LimitError(f"{what} has {magnitude(count)} values here, too many to quantify over")
        return width

    def _points(self, sort: str = "function") -> list[tuple[Term, ...]]:
        return list(itertools.product(map(self.element, range(self.tables.size)), repeat=self._width(sort)))

    def _new_cell(self, unknown: Unknown, slot: int) -> Bits:
        bits = Bitwise.fresh(self)
        self._variables.setdefault(unknown, []).extend(bits)
        return self.closed(bits)

    def _of_its_sort(self, unknown: Unknown) -> Term:
        value = self.graph.value(unknown)
        if unknown.sort in POLYNOMIALS:
            return self._is_polynomial(list(map(value, self._points())), unknown.sort)
        return self.graph.has_sort(value, unknown.sort)

    def _is_polynomial(self, table: list[Term], sort: str) -> Term:
        g, pairs = self.graph, by_pairs(self.tables, self.graph.arity, sort == "wlp")
        laws = []
        for y, (lower, upper) in enumerate(pairs.needed):
            laws += [self.related(pairs.lower[x, y], table[x], table[y]) for x in lower]
            laws += [self.related(pairs.lower[y, x], table[y], table[x]) for x in upper]
            if not pairs.allowed[y].all():
                laws.append(
                    g.any(
                        g.equal(table[y], self.element(a)) for a in np.flatnonzero(pairs.allowed[y]).tolist()
                    )
                )
        return g.all(laws)

    def translate(self, term: Term, args: list[Any]) -> Any:
        c, g = self.circuit, self.graph
        if term.op == "entry":
            return self._cell(*term.data)
        if term.op == "apply":
            self._width(term.data.sort)
            return self._at(term.data, term.args, 0)
        if term.op in QUANTIFIERS:
            fits = self.encode(self._of_its_sort(term.data))
            body = c.implies(fits, args[0]) if term.op == "forall" else c.all([fits, args[0]])
            return c.quantify(term.op, self._variables.get(term.data, []), body)
        if term.op in POLYNOMIALITY:
            holds = self.encode(
                self._is_polynomial(list(map(g.instance[term], self._points())), term.data[1])
            )
            return holds if term.op == "polynomial" else -holds
        if term.op in ("bigmeet", "bigjoin"):
            return self.encode(g.by_irreducibles(term, self.irreducibles, self.tables.size))
        return super().translate(term, args)

    def _new_at(self, function: Unknown, point: tuple[Term, ...], row: int) -> Bits:
        if not point:
            return self._cell(function, row)
        check_time()
        c, size = self.circuit, self.tables.size
        tests = (self.encode(self.graph.equal(point[0], self.element(a))) for a in range(size))
        options = [
            (test, self._at(function, point[1:], row * size + a))
            for a, test in enumerate(tests)
            if test != FALSE
        ]
        return tuple(c.any(c.all((test, bits[j])) for test, bits in options) for j in range(self.planes))

    def polynomial_laws(self, sort: str, applied: list[Term]) -> Iterable[int]:
        return ()

    def broken_laws(self) -> list[Term]:
        return []


def applied_to(graph: Graph, expression: Expression, point: Sequence[Term], size: int) -> Term:
    """An expression at some terms, in a lattice with ``size`` elements."""

    def visit(node: Expression, args: list[Term]) -> Term:
        if args:
            return graph.meet(args) if node.op == "meet" else graph.join(args)
        return point[node.number] if node.op == "variable" else graph.constant(node.number, size)

    return fold(expression, visit)


@lru_cache(maxsize=8)
def short_terms(tables: Tables, arity: int) -> tuple[list[Expression], bool]:
    """The first l.p. functions that Definition 1 gives, and whether it gives no others."""
    whole = tables.size**arity <= _MAX_POINTS_COMPARED
    some = np.random.default_rng(0).integers(tables.size, size=(_MAX_TABLE, arity), dtype=tables.dtype)
    points = all_points(tables, arity) if whole else some
    found = [(variable(i), points[:, i]) for i in range(arity)]
    seen = {values.tobytes(): at for at, (_, values) in enumerate(found)}
    for count, (term, values) in enumerate(found):  # it grows meanwhile
        for (other, others), op in itertools.product(found[:count], ("meet", "join")):
            check_time()
            made = combine(op, [other, term]), getattr(tables, op)[values, others]
            if (at := seen.setdefault(made[1].tobytes(), len(found))) < len(found):
                found[at] = min(found[at], made, key=lambda pair: pair[0].size)
            elif at < _SHORT_TERMS:
                found.append(made)
            else:
                return [term for term, _ in found], False
    return [term for term, _ in found], whole


@lru_cache(maxsize=8)
def _structure(tables: Tables) -> tuple[dict[int, int], list[list[int]], Array]:
    """Each element by its bits; the join-irreducibles' covers; the meet-irreducibles not above each."""
    below = tables.leq[tables.join_irreducibles]
    masks = row_masks(np.ascontiguousarray(below.T)) if len(below) else [0]
    among = row_masks(below[:, tables.join_irreducibles]) if len(below) else []
    covers = Poset(("",) * len(below), tuple(among)).upper_covers()
    return (
        {mask: position for position, mask in enumerate(masks)},
        covers,
        ~below[:, tables.meet_irreducibles],
    )
