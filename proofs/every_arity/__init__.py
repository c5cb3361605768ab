"""Proofs for every arity and every lattice of a class. None of this is trusted: the kernel checks it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from lattices.errors import InputError
from lattices.lattice import check_class, is_subclass
from proofs.every_arity import library
from proofs.every_arity.automatic import search
from proofs.kernel.goals import meaningful, statement
from proofs.kernel.terms import Term
from proofs.kernel.theorem import Refutation, Theorem, certify, meaning
from proofs.kernel.vocabulary import NotProved
from proofs.language.claim import Claim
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
    """The claims of the catalogue that it uses, directly or not."""
    written: bool
    """Whether it is a written proof, or was found by search."""


@dataclass(frozen=True)
class Stuck:
    """No proof was found. The claim may still be true."""

    reason: str


def prove_every_arity(claim: Claim, over: str) -> EveryArityProof | Stuck:
    """Prove a claim in each bounded lattice of a class, at its first arity and at every later one.

    >>> from proofs import load_claims
    >>> (claim,) = load_claims("pp.determined")
    >>> prove_every_arity(claim, "distributive").rests_on
    ('pp.dnf',)
    >>> prove_every_arity(claim, "modular")
    Stuck(reason='the written proof holds over distributive only, and no other was found')
    """
    check_class(over)
    try:
        if sum(1 for _ in walk(claim.formula)) > MAX_PARTS:
            raise NotProved(f"it has more than {MAX_PARTS} parts")
        theorem, cited, written = _proof(claim, over)
        evidence = certify(claim, over, [*_odd_medians(claim), theorem])
    except NotProved as error:
        return Stuck(str(error))
    known = [name for name in cited if name in library.written()]
    results = dict.fromkeys(other for name in known for other in (*library.cited(name), name))
    rests_on = tuple(name for name in results if name in library.shipped())
    return EveryArityProof(_obligations(evidence), rests_on, written)


def _proof(claim: Claim, over: str) -> tuple[Theorem, Iterable[str], bool]:
    """A theorem that says the claim, the results that it cites, and whether its proof is a written one."""
    goal, failure = statement(claim), ""
    said = meaning(goal)
    same = [name for name in library.shipped() if _meaning(name) == said]
    own = [claim.name] if claim.name in library.shipped() else []
    for name in own if claim.name in same else [*same, *own]:
        proof = library.written()[name]
        if not is_subclass(over, proof.over):
            failure = failure or f"the written proof holds over {proof.over} only"
            continue
        try:
            theorem = library.theorem(name) if name in same else library.replay(claim, proof)
            return theorem, library.cited(name) if name == claim.name else [name], True
        except NotProved as error:
            failure = failure or f"the written proof fails ({error})"
        except InputError:
            failure = failure or "the written proof does not fit the variables of this claim"
    try:
        return *search(claim.name, library.shown(claim), goal, over), False
    except NotProved as error:
        raise NotProved(f"{failure}, and no other was found" if failure else str(error)) from None


@cache
def _meaning(name: str) -> Term:
    return meaning(statement(library.shipped()[name]))


def _odd_medians(claim: Claim) -> list[Theorem]:
    shows = "A median of the claim has an odd number of terms."
    try:
        return [search(f"{claim.name}-odd", shows, goal, "lattices")[0] for goal in meaningful(claim)]
    except NotProved:
        raise NotProved("a median may have an even number of terms at some arity") from None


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
