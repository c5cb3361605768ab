"""Z3 in a whole class, at one arity at a time, with growing effort."""

from dataclasses import replace

from lattices.limits import OutOfTime
from proofs.encodings import FULL, QUICK, RICH, attempt_in_class
from proofs.encodings.encoding import Effort
from proofs.solvers import Obligation
from verify.methods import EVERY_ARITY, Open, Outcome, Proved, Question, Refuted

_SEARCHED_ARITY = 3
_IF_FALSE = "`wlp search` with a larger --max-size, if it may be false"


def quick(question: Question) -> Outcome:
    return _attempt(question, QUICK)


def rich(question: Question) -> Outcome:
    """More witnesses and instances. Where it fails too, the quick attempt's cause stands."""
    outcome = _attempt(question, RICH)
    return Open(proved_at=outcome.proved_at) if isinstance(outcome, Open) else outcome


def full(question: Question) -> Outcome | None:
    return _attempt(question, FULL) if any(found.more_effort for found in question.earlier) else None


def _attempt(question: Question, effort: Effort) -> Outcome:
    """For every arity, a proof at some of them is only progress."""
    proofs: dict[int, tuple[Obligation, ...]] = {}
    stuck = Open()
    for arity in question.open_arities:
        try:
            attempt = attempt_in_class(question.claim, question.over, arity, effort)
        except OutOfTime:
            if not proofs:
                raise
            return Open(f"the time ran out at arity {arity}", ("a larger --timeout",), proved_at=(*proofs,))
        if attempt.candidate:
            return Refuted(attempt.candidate)
        if attempt.proof:
            proofs[arity] = attempt.proof
        elif question.mode != EVERY_ARITY:
            advice = (
                "a smaller --arity" if arity > max(_SEARCHED_ARITY, question.claim.arities[0]) else _IF_FALSE
            )
            stuck = Open(attempt.obstacle, (advice,), more_effort=attempt.limited)
    if question.mode != EVERY_ARITY and len(proofs) == len(question.open_arities):
        return Proved(tuple(obligation for proof in proofs.values() for obligation in proof))
    return replace(stuck, proved_at=tuple(proofs))
