"""Taking the quantifiers out of a claim's negation, so that the result is true whenever the negation is.

An ``exists`` leaves its variable free. A ``forall`` is replaced by some of its instances, and that is the
only loss. The choice of instances is a guess and needs no trust: each is a value of the right sort, or is
guarded by the sort's condition.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from lattices.errors import LimitError
from lattices.lattice import is_subclass
from lattices.limits import check_time
from proofs.encodings.encoding import Effort, is_polynomial
from proofs.encodings.witnesses import Pool, polynomials_like
from proofs.ground.graph import ATOMS, POLYNOMIALITY, Term, Unknown, applications
from proofs.ground.problem import Problem

_PATIENCE = 4
_MAX_POLYNOMIAL_VALUES = 1500  # each two of them need a law


class _Enough(LimitError):
    pass


class Relaxation:
    """Each round draws its instances from the terms of the round before. ``over`` is the lattices' class."""

    def __init__(self, problem: Problem, over: str, effort: Effort) -> None:
        self.graph, self.failure, self._effort = problem.graph, problem.failure, effort
        self._distributive = is_subclass(over, "distributive")
        self._free: dict[Unknown, None] = dict.fromkeys(problem.unknowns.values())
        self._sorts = self.graph.all(map(self._of_its_sort, self._free))
        self.instance = cache(self._new_instance)
        self._unfolded = cache(self._unfold)
        self._pool = Pool(self.graph, rich=effort.rich, boolean=over == "boolean")
        self.exact = True
        """Whether nothing was lost, as for a universal claim."""
        self.cut_short = False
        self.formula = self._round(lambda quantifier: ())

    def deepen(self, rounds: int) -> bool:
        """Whether the formula grew."""
        before = self.formula
        for _ in range(0 if self.exact or self.cut_short else rounds):
            self._pool.draw_from(self.formula, self._free)
            try:
                deeper = self._round(self._pool.values)
                applied = applications(deeper).items()
                if any(is_polynomial(f) and len(at) > _MAX_POLYNOMIAL_VALUES for f, at in applied):
                    raise _Enough
            except _Enough:
                self.cut_short = True
                break
            if deeper is self.formula:
                break
            self.formula = deeper
        return self.formula is not before

    def choose(self, sorts: Collection[str], chosen: Mapping[Term, Iterable[Any]]) -> None:
        """Take these values for the quantifiers over these sorts, and the usual ones for the others."""
        self._pool.draw_from(self.formula, self._free)
        self.formula = self._round(
            lambda each: chosen.get(each, ()) if each.data.sort in sorts else self._pool.values(each)
        )

    def _of_its_sort(self, unknown: Unknown) -> Term:
        return self.graph.has_sort(self.graph.value(unknown), unknown.sort)

    def _new_instance(self, quantifier: Term, value: Any) -> Term:
        g = self.graph
        return g.implies(g.has_sort(value, quantifier.data.sort), g.instance[quantifier](value))

    def _round(self, values: Callable[[Term], Iterable[Any]]) -> Term:
        g, left = self.graph, self._effort.instances

        @cache
        def parts(formula: Term) -> list[Term]:
            nonlocal left
            if formula.op in POLYNOMIALITY:
                return [self._unfolded(formula)]
            if formula.op != "forall":
                return list(formula.args)
            check_time()
            chosen = list(values(formula))
            if (left := left - len(chosen)) < 0:
                raise _Enough("the claim takes too many instances")
            return [self.instance(formula, value) for value in chosen]

        @cache
        def relaxed(formula: Term) -> Term:
            if formula.op in ATOMS:
                return formula
            if formula.op == "exists":
                self._free[formula.data] = None
                return g.all([self._of_its_sort(formula.data), relaxed(formula.args[0])])
            self.exact &= formula.op in ("and", "or")
            return (g.any if formula.op == "or" else g.all)([relaxed(part) for part in parts(formula)])

        self.parts, self.relaxed = parts, relaxed
        return g.all([self._sorts, relaxed(self.failure)])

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


def relaxations(problem: Problem, over: str, effort: Effort) -> Iterator[tuple[Relaxation, float]]:
    """Few instances and then more, each time with the patience that its models deserve."""
    relaxation = Relaxation(problem, over, effort)
    if relaxation.exact:
        yield relaxation, math.inf
        return
    relaxation.deepen(1)
    yield relaxation, 0
    if relaxation.deepen(1):
        yield relaxation, 0
    grew = relaxation.deepen(problem.arity + 1)
    if grew or not all(map(is_polynomial, applications(relaxation.formula))):
        yield relaxation, _PATIENCE
