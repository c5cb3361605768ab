"""Every lattice at once. Each atom a <= b is a Boolean unknown, tied to the others by the lattice laws.

Z3 gets only those instances of the laws that its models break. A model that breaks none orders the
formula's subterms so that meets and joins are bounds, and its Dedekind-MacNeille completion is a lattice.
"""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

from lattices.constructions import intersections, letter_names, of_sets
from lattices.errors import LimitError
from lattices.limits import check_time
from lattices.order import bits
from proofs.encodings.encoding import Encoding, Model, is_polynomial, order_laws, unsupported
from proofs.ground.graph import Graph, Term, applications, subterms

Pair = tuple[int, int]
Triple = tuple[Term, Term, Term]

_MAX_TERMS = 2000
_ELEMENTS = ("bottom", "top", "entry", "apply", "meet", "join", "if")


class Lattices(Encoding):
    def __init__(self, graph: Graph, formula: Term) -> None:
        laws = [
            graph.all(
                [graph.any([graph.negate(c), graph.equal(term, a)]), graph.any([c, graph.equal(term, b)])]
            )
            for term in subterms(formula)
            if term.op == "if"
            for c, a, b in [term.args]
        ]
        for function, applied in applications(formula).items():
            laws += order_laws(graph, function.sort, applied) if is_polynomial(function) else []
        super().__init__(graph, graph.all([formula, *laws]))
        self._order = _Order(graph, [])

    def translate(self, term: Term, args: list[Any]) -> Any:
        if term.op != "leq" and term.op not in _ELEMENTS:
            raise unsupported(term)
        return self.circuit.variable() if term.op == "leq" else None

    def polynomial_laws(self, sort: str, applied: list[Term]) -> Iterable[int]:
        return ()  # they are in the formula, where their atoms count as facts

    def broken_laws(self) -> list[Term]:
        g, terms = self.graph, subterms(self.formula, self.graph.bottom, self.graph.top)
        self._order = order = _Order(g, [term for term in terms if term.op in _ELEMENTS])
        true = [term for term in terms if term.op in ("leq", "nleq") and self.values[self.of[term]]]
        order.close(order.pair(atom) for atom in true if atom.op == "leq")
        wrong = [pair for atom in true if atom.op == "nleq" and (pair := order.pair(atom)) in order.reasons]
        return list(order.laws(wrong))

    def value(self, term: Term) -> int:
        return self._order.below[self._order.number[term]]

    def model(self) -> Model:
        cuts = intersections(self._order.below, self.value(self.graph.top), "the lattice of Z3's model")
        cuts.sort(key=int.bit_count)
        positions = {cut: position for position, cut in enumerate(cuts)}
        return Model(of_sets(letter_names(len(cuts)), cuts), lambda term: positions[self.value(term)])


class _Order:
    """What follows about some terms from given pairs, and from which pairs each new one follows."""

    def __init__(self, graph: Graph, terms: list[Term]) -> None:
        if len(terms) > _MAX_TERMS:
            raise LimitError(f"the claim has more than {_MAX_TERMS:,} subterms to put in order")
        self.graph, self.terms = graph, terms
        self.number = {term: number for number, term in enumerate(terms)}
        self.above, self.below = [0] * len(terms), [0] * len(terms)
        self.reasons: dict[Pair, tuple[Pair, ...] | None] = {}
        self._queue: deque[Pair] = deque()

    def pair(self, atom: Term) -> Pair:
        return self.number[atom.args[0]], self.number[atom.args[1]]

    def _add(self, a: int, b: int, reason: tuple[Pair, ...] | None) -> None:
        if (a, b) not in self.reasons:
            self.reasons[a, b] = reason
            self.above[a] |= 1 << b
            self.below[b] |= 1 << a
            self._queue.append((a, b))

    def close(self, given: Iterable[Pair]) -> None:
        number, g = self.number, self.graph
        uses: dict[tuple[str, int], list[tuple[int, list[int], int]]] = {}
        for term, at in number.items():
            for a, b in ((at, at), (number[g.bottom], at), (at, number[g.top])):
                self._add(a, b, ())
            args = [number[arg] for arg in term.args] if term.op in ("meet", "join") else []
            for arg in args:
                self._add(*((at, arg) if term.op == "meet" else (arg, at)), ())
                uses.setdefault((term.op, arg), []).append((at, args, sum(1 << other for other in args)))
        for a, b in given:
            self._add(a, b, None)
        while self._queue:
            check_time()
            a, b = self._queue.popleft()
            for c in bits(self.above[b] & ~self.above[a]):
                self._add(a, c, ((a, b), (b, c)))
            for c in bits(self.below[a] & ~self.below[b]):
                self._add(c, b, ((c, a), (a, b)))
            for meet, args, mask in uses.get(("meet", b), ()):
                if self.above[a] & mask == mask:
                    self._add(a, meet, tuple((a, arg) for arg in args))
            for join, args, mask in uses.get(("join", a), ()):
                if self.below[b] & mask == mask:
                    self._add(join, b, tuple((arg, b) for arg in args))

    def laws(self, pairs: list[Pair]) -> Iterator[Term]:
        """The instances of the laws by which the pairs follow."""
        g, seen, stack = self.graph, set(pairs), list(pairs)

        def atom(pair: Pair) -> Term:
            return g.leq(self.terms[pair[0]], self.terms[pair[1]])

        while stack:
            if (reason := self.reasons[pair := stack.pop()]) is not None:
                yield g.implies(g.all(map(atom, reason)), atom(pair))
                stack += [earlier for earlier in reason if earlier not in seen]
                seen.update(reason)


def modular_laws(graph: Graph, formula: Term, depth: int) -> list[Term]:
    """Instances of "a <= c implies (a | b) & c <= a | (b & c)" that the formula's subterms suggest.

    Each further level of ``depth`` looks at the subterms of the instances so far as well.
    """
    laws: dict[Term, None] = {}
    for level in range(depth):
        shared = _inner_terms(graph, subterms(formula)) if level == 1 else ()
        for a, b, c in itertools.chain(_sides(graph, subterms(formula, *laws)), shared):
            sides = graph.meet([graph.join([a, b]), c]), graph.join([a, graph.meet([b, c])])
            laws[graph.implies(graph.leq(a, c), graph.leq(*sides))] = None
            if len(laws) > _MAX_TERMS // 3:
                return list(laws)
    return list(laws)


def _sides(graph: Graph, terms: list[Term]) -> Iterator[Triple]:
    """Where (a | b) & c or a | (b & c) is one of the terms."""
    for term in terms:
        for inner, rest in _splits(graph, term):
            for part, other in _splits(graph, inner) if {inner.op, term.op} == {"meet", "join"} else ():
                for first, b in ((part, other), (other, part)):
                    yield (first, b, rest) if term.op == "meet" else (rest, b, first)


def _inner_terms(graph: Graph, terms: list[Term]) -> Iterator[Triple]:
    """Where a | b and b & c both are."""
    others: dict[tuple[str, Term], list[Term]] = {}
    for term in terms:
        for b, rest in _splits(graph, term):
            others.setdefault((term.op, b), []).append(rest)
    for (op, b), joined in others.items():
        yield from ((a, b, c) for a in joined if op == "join" for c in others.get(("meet", b), ()))


def _splits(graph: Graph, term: Term) -> Iterator[tuple[Term, Term]]:
    """Each operand of a meet or join, with the meet or join of the others."""
    for arg in term.args if term.op in ("meet", "join") else ():
        yield arg, getattr(graph, term.op)(other for other in term.args if other is not arg)
