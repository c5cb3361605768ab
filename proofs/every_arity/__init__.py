"""Proofs for every arity and every lattice of a class. None of this is trusted: the kernel checks it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from lattices.lattice import CLASSES
from proofs.every_arity import library
from proofs.every_arity.own import derived, odd_medians
from proofs.kernel.theorem import Refutation, Theorem, certify
from proofs.kernel.vocabulary import NotProved
from proofs.language.claim import Claim
from proofs.language.files import restated
from proofs.language.tree import walk
from proofs.solvers import Obligation

__all__ = ["EveryArityProof", "Stuck", "prove_every_arity"]

MAX_PARTS = 1500
"""The most variables and operations in a claim that is attempted."""


@dataclass(frozen=True)
class EveryArityProof:
    obligations: tuple[Obligation, ...]
    """All that the proof rests on, each after those that it uses."""
    rests_on: tuple[str, ...]
    """The claims of the catalogue, and the user's lemmas and claims, that it uses, directly or not."""
    written: bool
    """Whether it is a written proof, or was found by search."""
    theorems: tuple[Theorem, ...] = field(default=(), repr=False, compare=False)
    """The kernel's: that each median has an odd number of terms, and last the claim."""


@dataclass(frozen=True)
class Stuck:
    """No proof was found. The claim may still be true."""

    reason: str


def prove_every_arity(claim: Claim, over: str, *, work: int = 0) -> EveryArityProof | Stuck:
    """Prove a claim in each bounded lattice of a class, at each arity that its heading allows.

    ``work`` is for a longer search for instances, if the claim is about elements.

    >>> from proofs import load_claims
    >>> (claim,) = load_claims("pp.determined")
    >>> prove_every_arity(claim, "distributive").rests_on
    ('pp.dnf',)
    >>> prove_every_arity(claim, "modular")
    Stuck(reason='the written proof holds over distributive only, and no other was found')
    """
    if over not in CLASSES:
        claim = restated(claim, over)
        over = claim.base
    try:
        if sum(1 for _ in walk(claim.formula)) > MAX_PARTS:
            raise NotProved(f"it has more than {MAX_PARTS} parts")
        medians = odd_medians(claim)
        theorem, written = derived(claim, over, work=work)
        evidence = certify(claim, over, [*medians, theorem])
    except NotProved as error:
        return Stuck(str(error))
    results = (each for each in library.beneath(theorem) if each != claim and not library.is_axiom(each))
    rests_on = (each.name for each in results if not (each.is_lemma and library.is_shipped(each)))
    return EveryArityProof(_obligations(evidence), tuple(rests_on), written, (*medians, theorem))


def _obligations(evidence: Iterable[Refutation]) -> tuple[Obligation, ...]:
    found: dict[Refutation, Obligation] = {}

    def add(refutation: Refutation) -> str:
        if refutation not in found:
            uses = tuple(map(add, refutation.uses))
            name, taken = refutation.name, {obligation.name for obligation in found.values()}
            while name in taken:
                name += "_"
            found[refutation] = Obligation(name, refutation.shows, refutation.script, uses)
        return found[refutation].name

    for refutation in evidence:
        add(refutation)
    return tuple(found.values())
