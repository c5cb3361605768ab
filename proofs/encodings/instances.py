"""Taking the quantifiers out of a claim's negation, so that the result is true whenever the negation is.

An ``exists`` leaves its variable free. A ``forall`` is replaced by some of its instances, and that is the
only loss. The choice of instances is a guess and needs no trust: each is a value of the right sort, or is
guarded by the sort's condition.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from lattices.limits import check_time
from proofs.encodings.witnesses import Pool, polynomials_like
from proofs.ground.graph import Term, Unknown
from proofs.ground.problem import Problem

_MAX_INSTANCES = 80_000
_MAX_RICH_INSTANCES = 4000


class _Enough(Exception):
    pass


class Relaxation:
    """Each round draws its instances from the terms of the round before. ``rich`` draws more kinds."""

    def __init__(
        self, problem: Problem, *, distributive: bool, boolean: bool = False, rich: bool = False
    ) -> None:
        self.graph, self._failure = problem.graph, problem.failure
        self._distributive, self._boolean, self._rich = distributive, boolean, rich
        self._free: dict[Unknown, None] = dict.fromkeys(problem.unknowns.values())
        self._sorts = self.graph.all(map(self._of_its_sort, self._free))
        self._instance = cache(self._new_instance)
        self._unfolded = cache(self._unfold)
        self._budget = _MAX_RICH_INSTANCES if rich else _MAX_INSTANCES
        self._pool = Pool(self.graph, rich=rich, boolean=boolean)
        self.exact = True
        """Whether nothing was lost, as for a universal claim."""
        self.formula = self._round(lambda quantifier: ())

    def deepen(self, rounds: int) -> bool:
        """Whether the formula grew."""
        before = self.formula
        for _ in range(0 if self.exact else rounds):
            last = self.formula
            self._pool.draw_from(last, self._free)
            try:
                self.formula = self._round(self._pool.values)
            except _Enough:
                break
            if self.formula is last:
                break
        return self.formula is not before

    def _of_its_sort(self, unknown: Unknown) -> Term:
        return self.graph.has_sort(self.graph.value(unknown), unknown.sort)

    def _new_instance(self, quantifier: Term, value: Any) -> Term:
        g = self.graph
        return g.implies(g.has_sort(value, quantifier.data.sort), g.instance[quantifier](value))

    def _round(self, values: Callable[[Term], Iterable[Any]]) -> Term:
        g, left = self.graph, self._budget

        @cache
        def relaxed(formula: Term) -> Term:
            nonlocal left
            match formula.op:
                case "and" | "or":
                    return (g.all if formula.op == "and" else g.any)([relaxed(arg) for arg in formula.args])
                case "exists":
                    self._free[formula.data] = None
                    return g.all([self._of_its_sort(formula.data), relaxed(formula.args[0])])
                case "forall":
                    check_time()
                    self.exact, chosen = False, list(values(formula))
                    if (left := left - len(chosen)) < 0:
                        raise _Enough
                    return g.all([relaxed(self._instance(formula, value)) for value in chosen])
                case "polynomial" | "nonpolynomial":
                    self.exact = False
                    return relaxed(self._unfolded(formula))
            return formula

        return g.all([self._sorts, relaxed(self._failure)])

    def _unfold(self, formula: Term) -> Term:
        """A polynomial equals some polynomial. Any other function differs from each that is written down."""
        g, function, sort = self.graph, self.graph.instance[formula], formula.data[1]

        def equals(other: Callable[[Any], Term]) -> Term:
            return g.bind("forall", "vector", lambda x: g.equal(function(x), other(x)))

        if formula.op == "polynomial":
            return g.bind("exists", sort, equals)
        return g.all(
            g.negate(equals(like)) for like in polynomials_like(g, function, sort, self._distributive)
        )
