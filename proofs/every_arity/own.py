"""The theorem of a user's lemma or claim: by its written proof, as a shipped claim's twin, or by search."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeVar

import proofs.hypotheses as hypotheses
from lattices.lattice import is_subclass
from lattices.limits import OutOfTime, check_time, time_left, time_limit
from proofs.catalogue import CATALOGUES, catalogue
from proofs.every_arity import library
from proofs.every_arity.automatic import search
from proofs.every_arity.diagnosis import explained, refuted
from proofs.every_arity.steps import Step, check_written
from proofs.every_arity.written import Citation, citable
from proofs.kernel.decision import decision
from proofs.kernel.goals import meaningful, statement
from proofs.kernel.terms import Term
from proofs.kernel.theorem import Theorem, meaning
from proofs.kernel.vocabulary import NotProved
from proofs.language.claim import Claim
from proofs.language.printer import to_text
from proofs.language.tree import Node

_BEFORE_THE_SEARCH = range(2, 5)
_AFTER_THE_SEARCH = range(5, 7)
"""The sizes at which to look for a counterexample to a step. Most false steps fail on a tiny lattice."""

_STEP_SHARE = 1 / 3
"""Of the time that is left, for the search on one step: the steps after it are to be reported too."""

_MAX_KEPT = 4096
_OUTCOMES: dict[object, tuple[Any, float]] = {}
_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Known:
    """A result that a search may use. It is proved only if the search asks for its theorem."""

    claim: Claim

    @property
    def name(self) -> str:
        return self.claim.name

    @property
    def formula(self) -> Node:
        return statement(self.claim)

    def theorem(self) -> Theorem:
        return cited(self.claim)


def has_own_proof(claim: Claim) -> bool:
    return claim.has_proof and not library.is_shipped(claim)


def _once(kind: str, claim: Claim, prove: Callable[[], _Found]) -> _Found:
    """What ``prove`` gave before. A failure is tried again when there is much more time."""
    key, seconds = (kind, claim, claim.formula, claim.origin), time_left()  # equal claims can differ in proof
    found, had = _OUTCOMES.get(key, (None, 0))
    if found is None or (isinstance(found, NotProved) and seconds > 2 * had):
        if len(_OUTCOMES) > _MAX_KEPT:
            _OUTCOMES.clear()
        try:
            found = prove()
        except NotProved as error:
            found = error
        _OUTCOMES[key] = found, seconds
    if isinstance(found, NotProved):
        raise found
    return found


def derived(claim: Claim, over: str, *, work: int = 0) -> tuple[Theorem, bool]:
    """A theorem that says the claim, and whether its proof is a written one.

    With ``work``, a longer search for instances follows the short searches on a claim about elements.
    """
    try:
        return _once(over, claim, partial(_derived, claim, over))
    except NotProved:
        if not work or has_own_proof(claim) or not hypotheses.is_about_elements(goal := statement(claim)):
            raise
    at_length = partial(_at_length, claim.name, to_text(claim.formula), goal, over, claim, work)
    return _once(f"{over}, with {work}", claim, at_length), False


def _at_length(name: str, shows: str, goal: Node, over: str, claim: Claim, work: int) -> Theorem:
    return hypotheses.search(name, shows, goal, over, _known(claim), work=work)


def _derived(claim: Claim, over: str) -> tuple[Theorem, bool]:
    failure = ""
    try:
        if has_own_proof(claim):
            return check_written(claim, partial(_usable, claim, over), partial(_closed, claim, over)), True
    except NotProved as error:
        if is_subclass(over, claim.base):  # a broken proof is reported, even if another could be found
            raise
        failure = str(error)
    try:
        for twin in _twins(claim, goal := statement(claim)):
            if library.holds_over(twin.name, over):
                with suppress(NotProved):
                    return library.theorem_of(twin), True
            else:
                widest = [name for name in ("modular", "distributive") if library.holds_over(twin.name, name)]
                failure = failure or f"the written proof holds over {[*widest, twin.base][0]} only"
        return search(claim.name, to_text(claim.formula), goal, over, _known(claim)), False
    except NotProved as error:
        raise NotProved(f"{failure}, and no other was found" if failure else str(error)) from None


def _twins(claim: Claim, goal: Node) -> list[Claim]:
    """Itself if it ships, or else the catalogue's claims that say the same."""
    said = meaning(goal)
    if claim.origin and library.is_shipped(claim):
        own = claim.origin.file.results[claim.origin.name]
        if meaning(statement(own)) == said:
            return [own]
    return _by_meaning().get(said, [])


@cache
def _by_meaning() -> dict[Term, list[Claim]]:
    found: dict[Term, list[Claim]] = {}
    for claim in (claim for name in CATALOGUES for claim in catalogue(name)):
        found.setdefault(meaning(statement(claim)), []).append(claim)
    return found


def _known(claim: Claim) -> list[Known]:
    """What the author offers for use. A bare claim of the same file may be a conjecture, so it is not."""
    imported = claim.origin.file.imported if claim.origin else {}
    return [
        Known(result)
        for name, result in citable(claim).items()
        if not library.is_shipped(result)
        and (result.is_lemma or result.has_proof or imported.get(name) is result)
    ]


def cited(result: Claim) -> Theorem:
    """A result in its own class. One that only an encoding proves can be cited too."""
    if library.is_axiom(result) or (library.is_shipped(result) and result.has_proof):
        return library.theorem_of(result)
    return _once("cited", result, partial(_by_any_means, result))


def _by_any_means(result: Claim) -> Theorem:
    odd_medians(result)
    try:
        found = derived(result, result.base)[0]
    except NotProved:
        if result.has_proof:
            raise
        try:
            found = decision(result, result.base)
        except NotProved:
            found = derived(result, result.base, work=hypotheses.LONG)[0]
    library.RESULTS.setdefault(found, result)
    return found


def odd_medians(claim: Claim) -> list[Theorem]:
    shows = "A median of the claim has an odd number of terms."
    goals = meaningful(claim)
    try:
        return [search(f"{claim.name}-odd", shows, goal, "lattices") for goal in goals]
    except NotProved:
        raise NotProved("a median may have an even number of terms at some arity") from None


def _usable(claim: Claim, over: str, citation: Citation) -> Theorem:
    """The kernel keeps track of classes and arities by itself. This says where a proof oversteps them."""
    result = citation.result
    cites = f"{citation.place}: it rests on {result.name}, which"
    ancestor = claim.user_class
    while ancestor and ancestor is not result.user_class:
        ancestor = ancestor.parent
    # Over a wider class than the claim's own, and for what ships, the laws that a proof uses decide.
    by_heading = is_subclass(over, claim.base) and not library.is_shipped(result)
    if ancestor is not result.user_class or (by_heading and not is_subclass(over, result.base)):
        raise NotProved(f"{cites} is stated over {result.over} only")
    if missing := [arity for arity in claim.arities if not result.applies_at(arity)]:
        raise NotProved(f"{cites} does not apply at arity {missing[0]}")
    try:
        theorem = cited(result)
    except NotProved as error:
        same_file = claim.origin and result.origin and claim.origin.file is result.origin.file
        why = str(error).partition("\n")[0] if same_file else str(error)
        raise NotProved(f"{cites} is not proved:\n  " + why.replace("\n", "\n  ")) from None
    if not theorem.holds_over(over):
        raise NotProved(f"{cites} holds over {result.over}, and is not proved over {over}")
    return theorem


def _closed(claim: Claim, over: str, step: Step) -> Theorem:
    """A step by search, or an error that tells its author what is known of it."""
    late = False
    if not (example := refuted(step, claim, over, _BEFORE_THE_SEARCH)):
        try:
            with suppress(NotProved), time_limit(_STEP_SHARE * time_left()):
                return search(step.name, step.line.text, step.closed(*step.cited), over, _known(claim))
        except OutOfTime:
            check_time()
            late = True
        example = refuted(step, claim, over, _AFTER_THE_SEARCH)
    if not example and hypotheses.is_about_elements(goal := step.closed(*step.cited)):
        with suppress(NotProved, OutOfTime), time_limit(_STEP_SHARE * time_left()):
            return _at_length(step.name, step.line.text, goal, over, claim, hypotheses.LONG)
    raise NotProved(explained(step, claim, over, example, late=late))
