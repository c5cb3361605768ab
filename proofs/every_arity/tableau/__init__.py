"""A tableau that finds which instances of the hypotheses prove a goal at every arity.

It keeps ground clauses about *points*, which stand for the prime filters of a distributive lattice. A
solution of the clauses describes a finite model, and what is false in that model shows which instance or
witness to add. Once the clauses have no solution, those that were needed go to the kernel.
"""

from __future__ import annotations

from collections.abc import Sequence

from proofs.every_arity.formulas import Goal, conditions
from proofs.every_arity.tableau.expressions import Expressions
from proofs.every_arity.tableau.growth import Spent, Style, Tableau
from proofs.every_arity.tableau.writing import Fact, proved
from proofs.kernel.theorem import Theorem
from proofs.language.tree import Node, Variable, walk

__all__ = ["Attempt", "Expressions", "Fact", "Spent", "Style"]


class Attempt:
    """The tableau of one closed formula. It can be taken up again after `Spent`."""

    def __init__(
        self, made: Expressions, claimed: Node, over: str, style: Style, facts: Sequence[Fact]
    ) -> None:
        self._made, self._claimed, self._over = made, claimed, over
        goal = Goal.of(claimed)
        sorts = [condition for variable in goal.variables for condition in conditions(variable)]
        self._hypotheses = [made.read(hypothesis) for hypothesis in (*sorts, *goal.hypotheses)]
        simple = [made.read(fact) for fact in goal.facts if _is_simple(fact)]
        self.tableau = tableau = Tableau(made, over, style, simple)
        tableau.assume(made.read(goal.conclusion), False)
        for hypothesis in self._hypotheses:
            tableau.assume(hypothesis)
        has_single = any(part.op == "set" and part.free for part in tableau.ground.seen)
        tableau.by_members = has_single and tableau.ground.distributive
        for fact in facts:
            tableau.assume(said := made.read(fact.formula), reason=fact, cost=1)
            if fact.is_choice:
                tableau.choices.append(tableau.ground.entries[tableau.ground.number(said, True, 1)])

    def theorem(self, name: str, shows: str, steps: int) -> Theorem:
        closed = self.tableau.close(steps)
        return proved(name, shows, self._claimed, self._made, closed, self._over, self._hypotheses)


def _is_simple(fact: Node) -> bool:
    """Whether it is one comparison, or is about each index."""
    binders = (node.data for node in walk(fact) if node.op != "var" and isinstance(node.data, Variable))
    return fact.op not in ("and", "call", "is_wlp", "is_lp") and all(
        bound.sort == "index" for bound in binders
    )
