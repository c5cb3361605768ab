"""Quantifiers on one finite lattice, with no function ever listed or tabulated.

Each ``forall`` starts with no instance. Z3 gives values that satisfy the instances so far, a polynomial
being known only where they apply it. Where these values break a ``forall``, that instance is added, and Z3
is asked again. If the instances have no model, neither has the formula.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from lattices.errors import LimitError
from lattices.functions.expression import Expression, all_points, fold
from lattices.lattice import Lattice
from lattices.limits import check_time
from proofs.counterexamples import Table
from proofs.encodings.encoding import Effort, Unsupported, decide
from proofs.encodings.finite import Finite, applied_to
from proofs.encodings.models import Values, values_in
from proofs.ground.graph import BINDERS, POLYNOMIALITY, Graph, Term, Unknown, subterms
from proofs.language.tree import SORTS

Instances = dict[Term, list[Term]]
Relaxer = Callable[[Term], Term]

_INSTANCES_IN_A_ROUND = 4
_MAX_EVALUATED = 2**20  # points at which a formula is evaluated, rather than given to Z3


class Refinement:
    def __init__(self, graph: Graph, lattice: Lattice, effort: Effort, rounds: int) -> None:
        self.graph, self.lattice, self._effort = graph, lattice, effort
        self._rounds = rounds
        self._unfolded = cache(self._unfold)

    def solution(
        self, formula: Term, free: list[Unknown], given: Values, *, short: bool = False
    ) -> Values | None:
        """Values of the ``free`` unknowns that make the formula true beside the ``given`` ones, if any do.

        ``short`` is as for `Finite`.
        """
        g, instances = self.graph, Instances()
        while self._rounds:
            self._rounds -= 1
            unknowns = dict.fromkeys(free)
            relaxed = self._relaxer(instances, unknowns)
            query = g.all([relaxed(formula), *(g.has_sort(g.value(u), u.sort) for u in unknowns)])
            query = g.all([query, *self._pins(query, given)])
            found = decide(Finite(g, query, self.lattice, short=short), self._effort)
            if isinstance(found, str):
                return None
            values = values_in(found, found.model(), unknowns)
            assert values is not None, "a model that breaks no law has a polynomial through it"
            if not self._refiner(values | given, relaxed, instances)(formula):
                return values
        raise LimitError("the instances that were tried do not settle it")

    def _relaxer(self, instances: Instances, free: dict[Unknown, None]) -> Relaxer:
        """A formula with each ``forall`` replaced by its instances. It adds each ``exists`` to ``free``."""
        g = self.graph

        @cache
        def relaxed(formula: Term) -> Term:
            match formula.op:
                case "and" | "or":
                    return (g.all if formula.op == "and" else g.any)([relaxed(arg) for arg in formula.args])
                case "forall":
                    return g.all([relaxed(instance) for instance in instances.get(formula, ())])
                case "exists":
                    free[formula.data] = None
                    return relaxed(formula.args[0])
                case "polynomial" | "nonpolynomial":
                    return relaxed(self._unfolded(formula))
            if not _is_plain(formula):
                raise Unsupported("the claim has a quantifier inside a term")
            return formula

        return relaxed

    def _unfold(self, formula: Term) -> Term:
        g, function = self.graph, self.graph.instance[formula]
        is_one = g.bind(
            "exists",
            formula.data[1],
            lambda p: g.bind("forall", "vector", lambda x: g.equal(function(x), p(x))),
        )
        return is_one if formula.op == "polynomial" else g.negate(is_one)

    def _pins(self, query: Term, given: Values) -> Iterator[Term]:
        for term in subterms(query):
            if term.op == "entry" and term.data[0] in given:
                yield self.graph.equal(term, self._term(self._value(term, given)))
            elif term.op == "apply" and term.data in given:
                yield self.graph.equal(term, self._term(given[term.data])(term.args))

    def _refiner(self, values: Values, relaxed: Relaxer, instances: Instances) -> Callable[[Term], bool]:
        """Whether a formula fails at values that satisfy its instances so far. If so, it gets more."""
        g = self.graph

        @cache
        def refined(formula: Term) -> bool:
            match formula.op:
                case "and" | "exists":
                    return sum(map(refined, formula.args)) > 0
                case "or":
                    true = [arg for arg in formula.args if self._value(relaxed(arg), values)]
                    return refined(next((arg for arg in true if relaxed(arg) is arg), true[0]))
                case "polynomial" | "nonpolynomial":
                    return refined(self._unfolded(formula))
                case "forall":
                    own, sort = instances.setdefault(formula, []), formula.data.sort
                    if sum(map(refined, own)):
                        return True
                    fresh = [self._term(value, sort) for value in self._breaking(formula, values)]
                    own += [g.implies(g.has_sort(value, sort), g.instance[formula](value)) for value in fresh]
                    return bool(fresh)
            return False

        return refined

    def _breaking(self, forall: Term, values: Values) -> list[Any]:
        """A few values of the variable at which the body is false; none if there is none."""
        unknown, body = forall.data, forall.args[0]
        given = {other: value for other, value in values.items() if other.bit & forall.free}
        width = {"element": 1, "vector": self.graph.arity}.get(unknown.sort)
        if width and len(self.lattice) ** width <= _MAX_EVALUATED and _is_plain(body):
            points = all_points(self.lattice.tables, width)
            true = np.broadcast_to(self._value(body, given | {unknown: tuple(points.T)}), len(points))
            false = points[~true]
            step = max(1, len(false) // _INSTANCES_IN_A_ROUND)
            return [x[0] if unknown.sort == "element" else tuple(x) for x in false[::step].tolist()]
        found = self.solution(self.graph.negate(body), [unknown], given)
        return [] if found is None else [found[unknown]]

    def _term(self, value: Any, sort: str = "element") -> Any:
        """A value as the graph writes it."""
        g = self.graph

        def of_table(x: tuple[Term, ...]) -> Term:
            rows = ((g.all(map(g.equal, x, self._term(at))), a) for at, a in value.rows.items())
            return g.join(g.choose(there, self._term(a), g.bottom) for there, a in rows)

        if isinstance(value, Expression | Table):
            return (
                of_table
                if isinstance(value, Table)
                else partial(applied_to, g, value, size=len(self.lattice))
            )
        if not isinstance(value, tuple):
            return g.constant(value, len(self.lattice))
        entries = tuple(map(self._term, value))
        return entries.__getitem__ if SORTS[sort] == "setfn" else entries

    def _value(self, root: Term, values: Values) -> Any:
        """Of a term or formula with no binder. An entry may be an array, and then so is the result."""
        t, known = self.lattice.tables, dict[Term, Any]()

        def combined(op: str, args: list[Any]) -> Any:
            return reduce(lambda a, b: getattr(t, op)[a, b], args)

        def visit(x: list[Any], node: Expression, args: list[Any]) -> Any:
            return (
                combined(node.op, args) if args else x[node.number] if node.op == "variable" else node.number
            )

        for term in subterms(root):
            check_time()
            op, args = term.op, [known[arg] for arg in term.args]
            match op:
                case "bottom" | "top" | "constant":
                    value: Any = {"bottom": 0, "top": t.top}.get(op, term.data)
                case "named":
                    value = self.lattice.index(term.data)
                case "entry":
                    unknown, slot = term.data
                    value = values[unknown]
                    value = [*itertools.chain(*value)] if unknown.sort == "matrix" else value
                    value = value if isinstance(value, int) else value[slot]
                case "apply" if isinstance(values[term.data], Expression):
                    value = fold(values[term.data], partial(visit, args))
                case "apply":
                    value = np.vectorize(lambda f, *point: f(point), [int], excluded={0})(
                        values[term.data], *args
                    )
                case "meet" | "join":
                    value = combined(op, args)
                case "leq" | "nleq":
                    value = t.leq[args[0], args[1]] == (op == "leq")
                case "if":
                    value = np.where(*args)
                case _:
                    value = reduce(
                        np.logical_and if op == "and" else np.logical_or, args, np.bool_(op == "and")
                    )
            known[term] = value
        return known[root]


def _is_plain(formula: Term) -> bool:
    return all(term.op not in (*BINDERS, *POLYNOMIALITY) for term in subterms(formula))
