"""The shipped results. Each is proved, with no search, when it is first cited, and kept for the process."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from weakref import WeakKeyDictionary

from proofs.every_arity.steps import check_written
from proofs.every_arity.written import written
from proofs.kernel.theorem import LAWS, Deduction, Have, Induction, Theorem, axiom
from proofs.kernel.vocabulary import axioms
from proofs.language.claim import Claim, File
from proofs.language.documents import shipped, shipped_names
from proofs.language.files import declared

RESULTS: WeakKeyDictionary[Theorem, Claim] = WeakKeyDictionary()
"""The lemma or claim that a theorem proves, for those that a proof can cite by name."""


@cache
def results() -> dict[str, Claim]:
    """Every shipped lemma and claim."""
    files = [declared(shipped(name)) for name in shipped_names()]
    return {name: claim for file in files for name, claim in (file.imported | file.results).items()}


def claim_of(name: str) -> Claim:
    return axioms().get(name) or results()[name]


def theorem(name: str) -> Theorem:
    """An axiom, a lemma or a claim of the catalogue."""
    return theorem_of(claim_of(name))


def is_shipped(claim: Claim) -> bool:
    """Whether it is an axiom, or stands in a shipped file."""
    return is_axiom(claim) or bool(claim.origin and claim.origin.file.document.shipped)


def is_axiom(claim: Claim) -> bool:
    return claim is axioms().get(claim.name)


def home(claim: Claim) -> str:
    """What to import for a shipped result."""
    assert claim.origin
    folder, _, file = claim.origin.file.document.shipped.partition("/")
    return file.removesuffix(".wlp") if folder == "library" else folder


def theorem_of(claim: Claim) -> Theorem:
    """Of a result that `is_shipped`."""
    assert claim.origin
    return _theorem(claim.origin.file, claim.origin.name)


@cache
def _theorem(file: File, name: str) -> Theorem:
    claim = file.results[name]
    if is_axiom(claim):
        found = axiom(claim.name)
    else:
        found = check_written(claim, lambda citation: theorem_of(citation.result))
    RESULTS[found] = claim
    return found


@cache
def holds_over(name: str, over: str) -> bool:
    """Whether its proof cites only laws of the class. This forecasts, without Z3, what the kernel finds."""
    if name in axioms():
        return axioms()[name].over in LAWS[over]
    return all(holds_over(citation.result.name, over) for citation in written(claim_of(name)).citations)


def used(theorem: Theorem) -> Iterator[Theorem]:
    """The theorems that the kernel was given for this one."""
    match theorem.derivation:
        case Induction(parts=parts):
            yield from parts
        case Deduction(steps, reason):
            reasons = [*(step.reason for step in steps if isinstance(step, Have)), reason]
            yield from (use.theorem for reason in reasons for use in reason.uses)


def beneath(theorem: Theorem) -> list[Claim]:
    """The named results that a theorem rests on, each after those that it uses, and itself if it is one."""
    seen: dict[Theorem, None] = {}

    def visit(each: Theorem) -> None:
        if each not in seen:
            for other in used(each):
                visit(other)
            seen[each] = None

    visit(theorem)
    return [RESULTS[each] for each in seen if each in RESULTS]
