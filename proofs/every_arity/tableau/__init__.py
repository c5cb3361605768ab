"""A tableau that finds which instances of the hypotheses prove a goal at every arity.

It keeps ground clauses about *points*, which stand for the prime filters of a distributive lattice. A
solution of the clauses describes a finite model, and what is false in that model shows which instance or
witness to add. Once the clauses have no solution, those that were needed go to the kernel.
"""

from __future__ import annotations

from collections.abc import Sequence

from proofs.every_arity.formulas import Goal, conditions
from proofs.every_arity.tableau.expressions import Expressions
from proofs.every_arity.tableau.growth import Spent, Tableau
from proofs.every_arity.tableau.writing import Fact, proved
from proofs.kernel.theorem import Theorem
from proofs.language.tree import Node

__all__ = ["Attempt", "Expressions", "Fact", "Spent"]


class Attempt:
    """The tableau of one closed formula. It can be taken up again after `Spent`."""

    def __init__(self, made: Expressions, claimed: Node, over: str, facts: Sequence[Fact]) -> None:
        self._made, self._claimed, self._over = made, claimed, over
        goal = Goal.of(claimed)
        sorts = [condition for variable in goal.variables for condition in conditions(variable)]
        self._hypotheses = [made.read(hypothesis) for hypothesis in (*sorts, *goal.hypotheses)]
        self.tableau = Tableau(made, over)
        self.tableau.assume(made.read(goal.conclusion), False)
        for hypothesis in self._hypotheses:
            self.tableau.assume(hypothesis)
        for fact in facts:
            self.tableau.assume(made.read(fact.formula), reason=fact, cost=1)

    def theorem(self, name: str, shows: str, steps: int) -> Theorem:
        closed = self.tableau.close(steps)
        return proved(name, shows, self._claimed, self._made, closed, self._over, self._hypotheses)
