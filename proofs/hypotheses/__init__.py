"""A prover for goals with quantified hypotheses about elements. None of it is trusted.

It chooses instances of the hypotheses with the help of a partial lattice, and the kernel checks the few that
were needed. The law of a class is a hypothesis like any other.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from proofs.hypotheses.reading import Reader
from proofs.hypotheses.saturation import GaveUp, Plan, Search
from proofs.hypotheses.terms import Terms
from proofs.hypotheses.writing import Writer
from proofs.kernel.theorem import Reason, Theorem, axiom, deduce
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import Node, operands, walk

__all__ = ["LONG", "SHORT", "is_about_elements", "search"]

SHORT, LONG = 400_000, 3_000_000
"""Amounts of work for one search. They count steps, so a search ends in the same way on every machine."""

_EFFORT = 400_000
"""Z3's steps for one line, as in a written proof."""

_LAWS = {
    "lattices": (),
    "modular": ("modular_law",),
    "distributive": ("distributive_law",),
    "boolean": ("distributive_law", "complement_law"),
    "chains": ("chain_law",),
}
_PLANS = (Plan(directed=2), Plan())


def is_about_elements(goal: Node) -> bool:
    """Whether it speaks of elements and operations alone, so that the search reads all of it."""
    sorts = {node.data.sort for node in walk(goal) if node.op == "var"}
    return all(sort == "element" or operands(sort) for sort in sorts)


def search(
    name: str, shows: str, goal: Node, over: str, known: Sequence[object] = (), *, work: int = SHORT
) -> Theorem:
    """A theorem that says ``goal``, a closed formula, in the class ``over``."""
    reader = Reader(terms := Terms())
    conclusion = reader.deny(goal)
    if not any(clause.denies for clause in reader.clauses):
        raise NotProved("its conclusion is not about elements")
    for law in map(axiom, _LAWS[over]):
        reader.assume(law.formula, law)
    for plan in _PLANS:
        with suppress(GaveUp):
            used = (found := Search(terms, reader.clauses, plan, work // len(_PLANS))).run()
            break
    else:
        raise NotProved("no instance that was tried gives a proof")

    def written(lemmas: bool) -> Theorem:
        writer = Writer(terms, goal, conclusion)
        for fact in used:
            if fact.instance:
                writer.instance(fact.instance.clause.steps, fact.instance.values)
            if lemmas and fact.support and fact is not used[-1]:
                writer.lemma(fact, found.facts.listed)
        return deduce(name, shows, goal, writer.steps, Reason(), effort=_EFFORT)

    with suppress(NotProved):
        return written(False)
    return written(True)
