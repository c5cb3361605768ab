"""A prover for goals with quantified hypotheses about elements. None of it is trusted.

`reading` turns a goal into clauses, and `saturation` refutes them with the help of a `partial_lattice`.
`writing` states the few instances that were needed, and the kernel checks that they prove the goal. The law
of a class is a hypothesis like any other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Protocol

from proofs.hypotheses.conjectures import in_place_of, usual_laws
from proofs.hypotheses.facts import Fact
from proofs.hypotheses.plans import turns
from proofs.hypotheses.reading import Reader
from proofs.hypotheses.saturation import GaveUp, Search
from proofs.hypotheses.terms import Failure, Terms
from proofs.hypotheses.trimming import trimmed
from proofs.hypotheses.writing import Writer
from proofs.kernel.theorem import Reason, Theorem, Unconfirmed, axiom, deduce
from proofs.kernel.vocabulary import NotProved
from proofs.language.printer import to_text
from proofs.language.tree import Node, operands, walk

__all__ = ["LAWS", "LONG", "MEDIUM", "SHORT", "is_about_elements", "search"]

SHORT, MEDIUM, LONG = 250_000, 1_000_000, 4_000_000
"""Amounts of work for each way in which a goal could fail. They count steps, and not time."""

_FOR_A_CONJECTURE = 50_000
_EFFORT = 400_000
"""Z3's steps for one line, as in a written proof."""

LAWS = {
    "lattices": (),
    "modular": ("modular_law",),
    "distributive": ("distributive_law",),
    "boolean": ("distributive_law", "complement_law"),
    "chains": ("chain_law",),
}
"""The axioms that each class adds to a goal's hypotheses."""


class Result(Protocol):
    """Something to cite. It need be proved only if it is used."""

    @property
    def formula(self) -> Node: ...

    def theorem(self) -> Theorem: ...


def is_about_elements(goal: Node) -> bool:
    """Whether it speaks of elements and operations alone, so that the search reads all of it."""
    sorts = {node.data.sort for node in walk(goal) if node.op == "var"}
    return all(sort == "element" or operands(sort) for sort in sorts)


def search(
    name: str, shows: str, goal: Node, over: str, known: Sequence[Result] = (), *, work: int | None = None
) -> Theorem:
    """A theorem that says ``goal``, a closed formula, in the class ``over``. Else `NotProved`.

    The ``known`` results come in if a short try fails. With more than `MEDIUM` work, so do the usual laws of
    the goal's operations, as far as they can be proved. By default the work is `SHORT`, or with operations
    `MEDIUM`.

    >>> from proofs import load_claims
    >>> (claim,) = load_claims("x & (y | z) = x & (y & (x | z) | z)")
    >>> (step,) = search("shearing", "", claim.formula, "modular").derivation.steps
    >>> step.text
    'z <= x | z implies (x | z) & (y | z) = ((x | z) & y) | z'
    """
    attempt = _Attempt(goal, over)
    if work is None:
        has_operations = any(node.op == "operate" for node in walk(goal))
        work = MEDIUM if has_operations and is_about_elements(goal) else SHORT
    if attempt.refute(min(work, SHORT)):
        return attempt.theorem(name, shows)
    for result in known:
        if is_about_elements(result.formula):
            attempt.reader.cite(result.formula, partial(_usable, result, over))
    if not attempt.refute(min(work, MEDIUM)) and work > MEDIUM and is_about_elements(goal):
        for number, (law, proof) in enumerate(_lemmas(goal, over), 1):
            theorem = cache(partial(proof.theorem, f"{name}-law{number}", to_text(law)))
            attempt.reader.rely_on(law, theorem)
    if not attempt.refute(work):
        raise NotProved("no instance that was tried gives a proof")
    return attempt.theorem(name, shows)


def _lemmas(goal: Node, over: str) -> Iterator[tuple[Node, _Attempt]]:
    """Those usual laws of the goal's operations that follow from its hypotheses."""
    for weakest, *stronger in usual_laws(goal):
        for law in (weakest, *stronger):
            if (attempt := _Attempt(in_place_of(goal, law), over)).refute(_FOR_A_CONJECTURE):
                yield law, attempt
            elif law is weakest:
                break


def _usable(result: Result, over: str) -> Theorem:
    if not (theorem := result.theorem()).holds_over(over):
        raise NotProved(f"it would follow from {theorem.name}, which is not proved over {over}")
    return theorem


class _Attempt:
    """One goal, and the ways for it to fail that are refuted so far."""

    def __init__(self, goal: Node, over: str) -> None:
        self.goal, self.terms = goal, Terms()
        self.reader = Reader(self.terms)
        self.failures = self.reader.deny(goal)
        self.refuted: dict[Failure, list[Fact]] = {}
        self._spent: dict[tuple[Failure, int], int] = {}
        if not all(failure.clauses for failure in self.failures):
            raise NotProved("its conclusion is not about elements")
        for law in LAWS[over]:
            self.reader.cite(axiom(law).formula, partial(axiom, law))

    def refute(self, work: int) -> bool:
        """Whether each way for the goal to fail is now refuted."""
        return all(failure in self.refuted or self._refute(failure, work) for failure in self.failures)

    def _refute(self, failure: Failure, work: int) -> bool:
        """It goes on from where it stopped, unless there are new clauses."""
        clauses = [*failure.clauses, *self.reader.clauses]
        key, spent = (failure, len(clauses)), 0
        for plan, share in turns():
            if spent >= work:
                break
            if spent >= self._spent.get(key, 0):
                search = Search(self.terms, clauses, plan, min(share, work - spent))
                with suppress(GaveUp):
                    self.refuted[failure] = search.run(search.start())
                    return True
                if not search.general and search.work > 0:  # there are no instances to choose
                    break
            spent += share
        self._spent[key] = spent
        return False

    def theorem(self, name: str, shows: str) -> Theorem:
        """From the instances alone if Z3 can do with those, and else with what followed from each."""
        writer = Writer(self.terms, self.goal)
        for facts in self.refuted.values():
            for instance in trimmed(self.terms, facts):
                writer.instance(instance.clause.steps, instance.values)
        with suppress(Unconfirmed):
            return deduce(name, shows, self.goal, writer.steps, Reason(), effort=_EFFORT)
        writer = Writer(self.terms, self.goal)
        for failure, facts in self.refuted.items():
            for fact in facts:
                if fact.instance:
                    writer.instance(fact.instance.clause.steps, fact.instance.values)
                if fact.support and (fact.cases or fact.suppositions):
                    writer.lemma(fact, failure)
        return deduce(name, shows, self.goal, writer.steps, Reason(), effort=_EFFORT)
