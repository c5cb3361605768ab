"""Choosing the instances that a solver's model breaks. It is a guess, and needs no trust.

A model knows a function only at the points that the query mentions. So each formula gets a *price*: what it
would take to make it false. An atom that is false costs nothing, one that is true cannot be bought, and one
that needs a new point costs something. A ``forall`` costs as much as its cheapest instance, together with
the weight of the terms that it takes. The cheapest instances are added to the query.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from lattices.errors import LimitError
from lattices.limits import check_time
from lattices.order import Array
from proofs.encodings.encoding import Encoding, is_polynomial, one_value
from proofs.encodings.instances import Relaxation
from proofs.ground.graph import ATOMS, QUANTIFIERS, Term, Unknown, subterms

_SORTS = ("element", "vector")
_NEW_POINT = 6.0
_LATE = 3
"""The weight of a witness that an instance brings. A variable of the claim weighs 1."""
_SLACK = 1.5
"""Instances that cost this much more than the cheapest of all are taken too."""
_DEAREST = 40
_AT_ONCE, _FOR_ONE_VALUE = 24, 4
"""The most instances of one hypothesis in a round, and the most that begin with the same value."""
_ELEMENTS, _VECTORS = 12, 100
"""The lightest so many are tried."""
_MAX_TUPLES = 4_000_000
_MAX_AXES = 16
_MAX_LATTICE = 512


@dataclass
class _Scope:
    """Each bound variable has an axis of its own, and the innermost has the first."""

    values: dict[Unknown, list[Array]] = field(default_factory=dict)
    known: dict[Term, Any] = field(default_factory=dict)

    @property
    def bits(self) -> int:
        return sum(unknown.bit for unknown in self.values)


class Guide:
    """Adds to a relaxation, one model at a time."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.graph = relaxation, relaxation.graph
        self._chosen: dict[Term, dict[Any, None]] = {}
        self._weights: dict[Term, float] = {}
        self._laws: list[Term] = []
        self._relax(1)

    @property
    def formula(self) -> Term:
        return self.graph.all([self.relaxation.formula, *self._laws])

    def _relax(self, weight: float) -> None:
        """Take the instances that are chosen, and weigh the terms that are new."""
        self.relaxation.choose(_SORTS, self._chosen)
        for term in subterms(self.graph.bottom, self.graph.top, self.relaxation.formula):
            if term.op in ("bottom", "top", "entry", "complement"):
                self._weights.setdefault(term, weight)
            elif term.op == "apply":
                own = sum(self._weights.get(arg, 2) - 1 for arg in term.args)
                self._weights.setdefault(term, 1.5 + own + (weight > 1))

    def advance(self, encoding: Encoding) -> bool:
        """Whether anything was found that the encoding's model breaks, or might."""
        before, view = self.formula, _View(encoding, self._weights)
        self._laws += encoding.ambiguities()
        prices = {quantifier: view.price(quantifier) for quantifier in self._relied_on(view)}
        limit = min(prices.values(), default=np.inf) + _SLACK
        taken = 0
        while not taken and limit < _DEAREST:
            taken = sum(self._take(view, each, limit, _AT_ONCE) for each in prices if prices[each] <= limit)
            limit += _SLACK
        self._relax(_LATE)
        for term in subterms(self.relaxation.formula):  # a new term for an old point
            is_new = term.op == "apply" and term not in encoding.of and not is_polynomial(term.data)
            if is_new and (twin := view.twin(term)):
                self._laws.append(one_value(self.graph, twin, term))
        return self.formula is not before

    def _relied_on(self, view: _View) -> Iterator[Term]:
        """The outermost quantifiers that the model takes to be true."""
        relaxed, stack = self.relaxation.relaxed, [(self.relaxation.failure, True)]
        while stack:
            formula, outermost = stack.pop()
            if relaxed(formula) is formula:
                continue
            parts = self.relaxation.parts(formula)
            if formula.op == "or":
                true = (part for part in parts if view.price(relaxed(part)) == np.inf)
                parts = sorted(true, key=lambda part: relaxed(part) is not part)[:1]
            elif formula.op == "forall" and formula.data.sort in _SORTS:
                yield from [formula] * outermost
                outermost = False
            stack += ((part, outermost or formula.op == "exists") for part in parts)

    def _take(self, view: _View, formula: Term, limit: float, most: int) -> int:
        """Choose up to ``most`` new instances under a formula, at no more than the ``limit`` each."""
        taken = 0
        if formula.op == "forall" and formula.data.sort in _SORTS:
            values, weights = view.domain(formula.data.sort)
            prices, chosen = view.prices(formula), self._chosen.setdefault(formula, {})
            for at in np.argsort(prices, kind="stable").tolist():
                if taken >= most or prices[at] > limit:
                    break
                instance = self.relaxation.instance(formula, values[at])
                inner = self._take(view, instance, limit - weights[at], min(most - taken, _FOR_ONE_VALUE))
                taken += inner or values[at] not in chosen
                chosen[values[at]] = None
        elif formula.op in ("and", "or"):
            for part in formula.args:
                if part.op not in ATOMS and view.price(part) <= limit:
                    taken += self._take(view, part, limit, most)
        return taken


class _View:
    """A model, with one more element that stands for any value that it does not know."""

    def __init__(self, encoding: Encoding, weights: dict[Term, float]) -> None:
        self.graph, self._model, self._encoded = encoding.graph, encoding.model(), encoding.of
        tables, self._closed = self._model.lattice.tables, _Scope()
        self._blank = size = len(self._model.lattice)
        if size > _MAX_LATTICE:
            raise LimitError("the lattice of Z3's model is too large to choose instances by")
        self._tables = {
            op: np.pad(getattr(tables, op).astype(int), (0, 1), constant_values=size)
            for op in ("meet", "join")
        }
        self._points: dict[Unknown, dict[tuple[int, ...], Term]] = {}
        for function, applied in encoding.applied.items():
            for term in applied:
                self._points.setdefault(function, {}).setdefault(
                    tuple(map(self._model.position, term.args)), term
                )
        self._domains = self._lightest(weights)

    def _lightest(self, weights: dict[Term, float]) -> dict[str, tuple[list[Any], Array, Array]]:
        """For each sort: terms for different values, their weights, and their positions."""
        g, named = self.graph, dict[int, tuple[float, Term]]()
        for term in sorted(weights, key=weights.__getitem__):
            if (position := int(self._element(term, self._closed))) != self._blank:
                named.setdefault(position, (weights[term], term))
        for _ in range(2):
            for a, b in itertools.combinations(sorted(named, key=lambda at: named[at][0])[:_ELEMENTS], 2):
                for op, table in self._tables.items():
                    weight = named[a][0] + named[b][0] - 0.5
                    if weight < named.get(int(table[a, b]), (np.inf,))[0]:
                        named[int(table[a, b])] = weight, getattr(g, op)([named[a][1], named[b][1]])
        few = sorted(named, key=lambda at: named[at][0])[:_ELEMENTS]
        points = itertools.islice(itertools.product(few, repeat=g.arity), 100 * _VECTORS)
        rows = sorted(points, key=lambda row: sum(named[at][0] for at in row))[:_VECTORS]
        return {
            "element": (
                [named[at][1] for at in few],
                np.array([named[at][0] - 1 for at in few]),
                np.array([few]),
            ),
            "vector": (
                [tuple(named[at][1] for at in row) for row in rows],
                np.array([sum(named[at][0] - 1 for at in row) for row in rows]),
                np.array(rows).T,
            ),
        }

    def domain(self, sort: str) -> tuple[list[Any], Array]:
        return self._domains[sort][:2]

    def twin(self, term: Term) -> Term | None:
        """The first term that applies the same function at the same point."""
        point = tuple(int(self._element(arg, self._closed)) for arg in term.args)
        return self._points.get(term.data, {}).get(point)

    def price(self, formula: Term) -> float:
        return float(self._price(formula, self._closed))

    def prices(self, quantifier: Term) -> Array:
        """Of each instance."""
        return self._instances(quantifier, self._closed)

    def _instances(self, quantifier: Term, scope: _Scope) -> Array:
        check_time()
        _, weights, columns = self._domains[quantifier.data.sort]
        shape = (-1, *(1,) * len(scope.values))
        inner = _Scope({**scope.values, quantifier.data: [column.reshape(shape) for column in columns]})
        sizes = (
            own[0].size for unknown, own in inner.values.items() if quantifier.args[0].free & unknown.bit
        )
        if np.prod([*sizes], dtype=float) > _MAX_TUPLES or len(shape) > _MAX_AXES:
            raise LimitError("a hypothesis has too many instances to choose from")
        return self._price(quantifier.args[0], inner) + weights.reshape(shape).astype(np.float32)

    def _price(self, formula: Term, scope: _Scope) -> Any:
        scope = scope if formula.free & scope.bits else self._closed
        if formula not in scope.known:
            price: Any
            if formula.op in ATOMS:
                a, b = (self._element(arg, scope) for arg in formula.args)
                unknown = (a == self._blank) * np.float32(_NEW_POINT) + (b == self._blank) * np.float32(
                    _NEW_POINT
                )
                holds = (self._tables["meet"][a, b] == a) == (formula.op == "leq")
                price = np.where(holds & (unknown == 0), np.float32(np.inf), unknown)
            elif formula.op in ("and", "or"):
                combine, start = (np.minimum, np.inf) if formula.op == "and" else (np.add, 0)
                price = reduce(combine, (self._price(arg, scope) for arg in formula.args), np.float32(start))
            elif formula.op not in QUANTIFIERS or formula.data.sort not in _SORTS:
                price = np.float32(_NEW_POINT)
            elif formula.op == "forall":
                price = self._instances(formula, scope).min(axis=0)
            else:
                witnessed = self._instances(formula, scope).max(axis=0) == np.inf
                price = np.where(witnessed, np.float32(np.inf), np.float32(_NEW_POINT / 2))
            scope.known[formula] = price
        return scope.known[formula]

    def _element(self, term: Term, scope: _Scope) -> Any:
        scope = scope if term.free & scope.bits else self._closed
        if term not in scope.known:
            if term.op == "entry" and term.data[0] in scope.values:
                value = scope.values[term.data[0]][term.data[1]]
            elif scope is self._closed and (term in self._encoded or term.op in ("bottom", "top")):
                value = (
                    self._model.position(term)
                    if term in self._encoded
                    else (term.op == "top") * (self._blank - 1)
                )
            elif term.op in self._tables:
                table = self._tables[term.op]
                value = reduce(lambda a, b: table[a, b], (self._element(arg, scope) for arg in term.args))
            elif term.op == "if":
                condition, *branches = term.args
                signs = [
                    self._price(each, scope) == np.inf for each in (condition, self.graph.negate(condition))
                ]
                value = np.select(signs, [self._element(branch, scope) for branch in branches], self._blank)
            else:
                value, args = self._blank, [self._element(arg, scope) for arg in term.args]
                for point, known in self._points.get(term.data, {}).items() if term.op == "apply" else ():
                    here = reduce(np.logical_and, map(np.equal, args, point))
                    value = np.where(here, self._model.position(known), value)
            scope.known[term] = value
        return scope.known[term]
