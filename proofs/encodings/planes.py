"""Elements as tuples of bits: every distributive lattice at once, and every Boolean algebra.

A prime filter maps a distributive lattice onto {0, 1}, and any false a <= b stays false under one such
map. So a formula that is true in some distributive lattice is true in 2^k, where k counts the atoms that
have to be false. A Boolean algebra is mapped with its complements. With k = 0 it is the one-element lattice.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import and_
from typing import Any

from lattices.constructions import intersections, letter_names, of_sets
from lattices.limits import check_time
from proofs.encodings.circuit import FALSE, TRUE
from proofs.encodings.encoding import Encoding, Model, is_polynomial, unsupported
from proofs.ground.graph import Graph, Term, Unknown, subterms
from proofs.ground.problem import separations

Bits = tuple[int, ...]


class Bitwise(Encoding):
    """Meet, join and order work bit by bit, and each bit is a homomorphism onto {0, 1}."""

    planes = 0

    def fresh(self) -> Bits:
        return tuple(self.circuit.variable() for _ in range(self.planes))

    def translate(self, term: Term, args: list[Any]) -> Any:
        c = self.circuit
        match term.op:
            case "bottom" | "top":
                return (TRUE if term.op == "top" else FALSE,) * self.planes
            case "entry" | "apply":
                return self.fresh()
            case "meet" | "join":
                return tuple(map(c.all if term.op == "meet" else c.any, zip(*args, strict=True)))
            case "if":
                return tuple(c.choose(args[0], a, b) for a, b in zip(*args[1:], strict=True))
            case "leq":
                return c.all(map(c.implies, *args))
        raise unsupported(term)

    def polynomial_laws(self, sort: str, applied: list[Term]) -> Iterable[int]:
        """Each bit of a value is a nondecreasing function of that bit of the arguments.

        Without constants it is the same function for each bit, and it keeps 0 and 1.
        """
        planes = [
            [(tuple(self.of[arg][plane] for arg in term.args), self.of[term][plane]) for term in applied]
            for plane in range(self.planes)
        ]
        if sort == "lp":
            ends = [((bit,) * self.graph.arity, bit) for bit in (FALSE, TRUE)]
            planes = [[*ends, *(row for rows in planes for row in rows)]]
        for rows in planes:
            yield from self._nondecreasing(rows)

    def _nondecreasing(self, rows: Sequence[tuple[Bits, int]]) -> Iterator[int]:
        c, table = self.circuit, dict(rows)
        for point, value in rows:
            yield c.all([c.implies(value, table[point]), c.implies(table[point], value)])
        known = [(x, value, _where(x, TRUE), _where(x, FALSE)) for x, value in table.items()]
        for x, low, ones, _ in known:
            check_time()
            for y, high, _, zeros in known:
                if not ones & zeros:
                    yield c.any([-low, high, *(c.all((a, -b)) for a, b in zip(x, y, strict=True))])

    def value(self, term: Term) -> int:
        return sum(self.values[bit] << plane for plane, bit in enumerate(self.of[term]))


def _where(bits: Bits, bit: int) -> int:
    return sum(1 << i for i, other in enumerate(bits) if other == bit)


class Distributive(Bitwise):
    """The lattices with more than one element, or with ``trivial`` the one that has a single element."""

    def __init__(self, graph: Graph, formula: Term, *, boolean: bool, trivial: bool = False) -> None:
        super().__init__(graph, formula)
        self.boolean, self.trivial = boolean, trivial
        terms = subterms(formula)
        # The condition of an `if` must keep its value, so each atom in one has a bit to be false in.
        conditions = subterms(*(term.args[0] for term in terms if term.op == "if"))
        own = {term if term.op == "nleq" else graph.negate(term) for term in conditions if "leq" in term.op}
        self._separated = own | {term for term in terms if term.op == "nleq"}
        shared = separations(formula, frozenset(own))
        if shared >= len(self._separated - own):
            own, shared = self._separated, 0
        ranked = sorted(own, key=lambda atom: atom.number)
        self._own_plane = {} if trivial else {graph.negate(atom): plane for plane, atom in enumerate(ranked)}
        self.planes = 0 if trivial else max(1, len(own) + int(shared))
        self._kept = -1
        self._bits: dict[tuple[Unknown, int, Bits], int] = {}

    def translate(self, term: Term, args: list[Any]) -> Any:
        c = self.circuit
        if term.op == "complement":
            return tuple(-bit for bit in args[0])
        if term.op == "apply" and is_polynomial(term.data):  # equal arguments give one and the same bit
            points = enumerate(zip(*args, strict=True))
            keys = [(term.data, plane * (term.data.sort == "wlp"), point) for plane, point in points]
            return tuple(self._bits.get(key) or self._bits.setdefault(key, c.variable()) for key in keys)
        if (plane := self._own_plane.get(term)) is not None:
            holds = c.implies(args[0][plane], args[1][plane])
            self.laws.append(c.implies(holds, super().translate(term, args)))
            return holds
        return super().translate(term, args)

    def extended(self, formulas: list[Term]) -> Encoding:
        formula = self.graph.all([self.formula, *formulas])
        return Distributive(self.graph, formula, boolean=self.boolean, trivial=self.trivial)

    def read(self, model: dict[str, int]) -> None:
        super().read(model)
        self._kept, kept = -1, 0
        gaps = [self.value(atom.args[0]) & ~self.value(atom.args[1]) for atom in self._separated]
        for gap in sorted(gaps, key=lambda gap: (gap.bit_count(), gap)):
            kept |= 0 if gap & kept else gap & -gap
        self._kept = kept

    def value(self, term: Term) -> int:
        """Only as many bits are kept as it takes to keep the false atoms false."""
        return super().value(term) & self._kept

    def model(self) -> Model:
        """The sublattice that the values and the polynomials' coefficients generate."""
        full, planes = self._kept, [1 << plane for plane in range(self.planes) if self._kept >> plane & 1]
        generators = {self.value(term) for term in self.of if term.op in ("entry", "apply", "complement")}
        for function, applied in self.applied.items():
            generators |= set(self._coefficients(applied, planes) if function.sort == "wlp" else ())
        if not self.boolean:
            planes = [reduce(and_, (g for g in generators if g & plane), full) for plane in planes]
        complements = intersections((full ^ least for least in planes), full, "the lattice of Z3's model")
        sets = sorted((full ^ complement for complement in complements), key=lambda s: (s.bit_count(), s))
        positions = {members: position for position, members in enumerate(sets)}
        return Model(of_sets(letter_names(len(sets)), sets), lambda term: positions[self.value(term)])

    def _coefficients(self, applied: list[Term], planes: list[int]) -> Iterable[int]:
        reached = [
            (plane, sum(1 << i for i, arg in enumerate(term.args) if self.value(arg) & plane))
            for term in applied
            for plane in planes
            if self.value(term) & plane
        ]
        for subset in {subset for _, subset in reached}:
            yield sum({plane for plane, smaller in reached if smaller & subset == smaller})
