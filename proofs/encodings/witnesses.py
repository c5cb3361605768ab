"""Values worth trying for a variable. One offered as a ``wlp`` or an ``lp`` must be one, by its very form."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from operator import itemgetter
from typing import Any

from lattices.errors import LimitError
from lattices.order import bits
from proofs.ground.graph import ATOMS, QUANTIFIERS, Graph, Term, Unknown, subterms
from proofs.language.tree import SORTS, operands

Vector = tuple[Term, ...]
Function = Callable[[Vector], Term]
SetFunction = Callable[[int], Term]

_MAX_CORNERS_ARITY = 12
_MAX_COMPLEMENTS = 12
_MAX_ENDS = 4  # each two of these elements give a function for each variable
_PLAIN = ("bottom", "top", "named", "entry", "apply", "meet", "join")


class Pool:
    """The elements, vectors and functions that a formula speaks of, and some that can be made from them."""

    def __init__(self, graph: Graph, *, rich: bool, boolean: bool) -> None:
        self.graph, self.rich, self.boolean = graph, rich, boolean
        self._free: list[Unknown] = []
        self._applied: list[Term] = []
        # Cached, so that a value is the same object in each round.
        self._set_functions = cache(self._set_functions_from)
        self._functions = cache(self._functions_from)
        self._defined = cache(self._defined_in)
        self._compared = cache(self._compared_in)
        self._operations = cache(self._operations_of)
        self._clips = cache(self._clips_to)
        self._own = cache(graph.value)
        self._projections = [itemgetter(i) for i in range(graph.arity)]
        self._bounds = graph.bottom, graph.top

    def draw_from(self, formula: Term, free: Iterable[Unknown]) -> None:
        self._free = list(free)
        held = sum(unknown.bit for unknown in self._free)
        self._applied = [term for term in subterms(formula) if term.op == "apply" and not term.free & ~held]

    def _unknowns(self, sort: str) -> list[Unknown]:
        return [unknown for unknown in self._free if unknown.sort == sort]

    def _of_sort(self, sort: str) -> list[Any]:
        return [self.graph.value(unknown) for unknown in self._unknowns(sort)]

    def _operations_of(self, count: int) -> list[Function]:
        constants = [partial(lambda bound, x: bound, bound) for bound in self._bounds]
        return [*map(itemgetter, range(count)), self.graph.meet, self.graph.join, *constants]

    def values(self, quantifier: Term) -> Iterable[Any]:
        sort = quantifier.data.sort
        if sort in ("element", "vector"):
            return dict.fromkeys(self._elements(quantifier) if sort == "element" else self._vectors())
        if sort == "matrix":
            own = self._of_sort(sort)
            bounds = (((bound,) * self.graph.arity,) * self.graph.arity for bound in self._bounds)
            return dict.fromkeys([*own, *(tuple(zip(*rows, strict=True)) for rows in own), *bounds])
        if count := operands(sort):
            return [
                *self._defined(quantifier),
                *self._operations(count),
                *map(self._own, self._unknowns(sort)),
            ]
        if SORTS[sort] == "setfn":
            sources = [None, *self._free, *(self._compared(quantifier) if self.rich else ())]
            return [value for source in sources for value in self._set_functions(source, sort)]
        made = [value for unknown in self._free for value in self._functions(unknown, sort)]
        if self.rich:
            pairs = itertools.permutations(self._of_sort("element")[:_MAX_ENDS] * (sort != "lp"), 2)
            made += [*self._projections, *(p for ends in pairs for p in self._clips(*ends))]
        return [*self._defined(quantifier), *made]

    def _clips_to(self, low: Term, high: Term) -> list[Function]:
        """Each variable, held between two elements. In a distributive lattice a unary polynomial is one."""
        g = self.graph
        return [partial(lambda i, x: g.join([low, g.meet([high, x[i]])]), i) for i in range(g.arity)]

    def _elements(self, quantifier: Term) -> Iterator[Term]:
        g = self.graph
        own = [*self._of_sort("element"), *itertools.chain(*self._of_sort("vector"), *self._rows())]
        inside = [t for t in subterms(quantifier) if t.op in _PLAIN and not t.free & ~quantifier.free]
        yield from (g.bottom, g.top, *own, *inside)
        if self.boolean:
            own += [g.make("complement", (term,)) for term in own[:_MAX_COMPLEMENTS]]
            yield from own

    def _rows(self) -> list[Vector]:
        """The rows and the columns of each matrix."""
        return [row for rows in self._of_sort("matrix") for row in (*rows, *zip(*rows, strict=True))]

    def _vectors(self) -> Iterator[Vector]:
        g, own = self.graph, self._of_sort("vector")
        yield from (*own, *self._rows(), *(term.args for term in self._applied if len(term.args) == g.arity))
        masks = range(2**g.arity) if g.arity <= _MAX_CORNERS_ARITY else (0, 2**g.arity - 1)
        yield from map(g.corner, masks)
        if self.boolean:
            yield from (tuple(g.make("complement", (term,)) for term in x) for x in own)

    def _set_functions_from(self, source: Unknown | Function | None, sort: str) -> list[SetFunction]:
        g, full = self.graph, 2**self.graph.arity - 1
        found: list[SetFunction] = []
        if source is None:
            found = [lambda mask: g.bottom, lambda mask: g.top] if self.rich else []
        elif callable(source) or SORTS[source.sort] == "function":
            f = source if callable(source) else g.value(source)
            found += [lambda mask: f(g.corner(mask))] * (sort != "antitone")
            found += [lambda mask: f(g.corner(full ^ mask))] * (sort not in ("isotone", "measure"))
        elif source.sort == "element":
            found = [lambda mask: g.value(source)] * self.rich
        elif SORTS[source.sort] == "setfn":
            a = g.value(source)
            found = [a, lambda mask: a(full ^ mask)]
            for op in (g.join, g.meet):
                found.append(partial(lambda op, mask: op(a(t) for t in range(mask + 1) if t & mask == t), op))
        if sort == "measure":
            return [
                partial(lambda a, mask: {0: g.bottom, full: g.top}.get(mask) or a(mask), a) for a in found
            ]
        return found

    def _functions_from(self, unknown: Unknown, sort: str) -> list[Function]:
        g, value = self.graph, self.graph.value(unknown)
        if unknown.sort == "element":
            return [lambda x: value] * (sort != "lp")
        if SORTS[unknown.sort] == "setfn":
            return [disjunctive(g, value, sort)]
        if SORTS[unknown.sort] != "function":
            return []
        fits = sort in ("function", unknown.sort) or unknown.sort == "lp"
        return [value] if fits else polynomials_like(g, value, sort, True)

    def _compared_in(self, quantifier: Term) -> list[Function]:
        """The terms in one inner vector that the body compares with something, as functions of it."""
        g, inside = self.graph, subterms(quantifier)
        vectors = {t.data.bit: t.data for t in inside if t.op in QUANTIFIERS and t.data.sort == "vector"}
        sides = dict.fromkeys(side for atom in inside if atom.op in ATOMS for side in atom.args)
        return [
            partial(_substituted, g, side, g.value(vector))
            for side in sides
            if (vector := vectors.get(side.free & ~quantifier.free)) and _is_plain(side)
        ]

    def _defined_in(self, quantifier: Term) -> list[Function]:
        """Where the body compares f(x) with a term in x, that term, or a polynomial like it."""
        g, found = self.graph, {}
        for atom in subterms(quantifier):
            for own, other in (atom.args, atom.args[::-1]) if atom.op in ATOMS else ():
                if own.data is not quantifier.data or any(arg.op != "entry" for arg in own.args):
                    continue
                allowed = quantifier.free | own.free & ~quantifier.data.bit
                if not other.free & ~allowed and _is_plain(other):
                    found[other] = partial(_substituted, g, other, own.args)
        if (sort := quantifier.data.sort) not in ("wlp", "lp"):
            return list(found.values())
        return [like for function in found.values() for like in polynomials_like(g, function, sort, True)]


def _is_plain(term: Term) -> bool:
    return all(part.op in _PLAIN for part in subterms(term))


def _has_the_form(graph: Graph, function: Function, sort: str) -> bool:
    """Whether meets, joins and polynomials make it of its variables, and of constants for a ``wlp``."""
    x = graph.unknown("vector")
    term = function(graph.value(x))

    def fits(part: Term) -> bool:
        if not part.free & x.bit:
            return sort == "wlp"
        return part.op != "apply" or part.data.sort in ("lp", sort)

    return _is_plain(term) and all(map(fits, subterms(term)))


def _substituted(graph: Graph, term: Term, old: Vector, new: Vector) -> Term:
    done = dict(zip(old, new, strict=True))
    for part in subterms(term):
        args = tuple(done[arg] for arg in part.args)
        if part not in done:
            combined = part.op in ("meet", "join")
            done[part] = getattr(graph, part.op)(args) if combined else graph.make(part.op, args, part.data)
    return done[term]


def disjunctive(graph: Graph, coefficient: SetFunction, sort: str) -> Function:
    """The join over S of a(S) & meet(x over S). For an ``lp``, of the meets with a(S) = 1, and of all x."""
    g = graph
    if g.arity > _MAX_CORNERS_ARITY:
        raise LimitError(f"at arity {g.arity} a normal form has too many terms to write out")

    def term(mask: int, x: Vector) -> Term:
        meet = g.meet(x[i] for i in bits(mask))
        if sort != "lp":
            return g.meet([coefficient(mask), meet])
        return g.choose(g.leq(g.top, coefficient(mask)), meet, g.bottom) if mask else g.meet(x)

    return lambda x: g.join(term(mask, x) for mask in range(2**g.arity))


def polynomials_like(graph: Graph, function: Function, sort: str, distributive: bool) -> list[Function]:
    """The function if it is one by its form. Else, from its corners, the normal form and nested medians."""
    g = graph
    if _has_the_form(g, function, sort):
        return [function]

    def medians(x: Vector, i: int = 0, mask: int = 0) -> Term:
        if i == g.arity:
            return function(g.corner(mask))
        three = medians(x, i + 1, mask), x[i], medians(x, i + 1, mask | 1 << i)
        return g.join(map(g.meet, itertools.combinations(three, 2)))

    normal = disjunctive(g, lambda mask: function(g.corner(mask)), sort)
    return [normal] if distributive or sort == "lp" else [normal, medians]
