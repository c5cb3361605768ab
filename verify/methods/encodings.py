"""Z3 in a whole class, at one arity at a time, with growing effort."""

from lattices.limits import OutOfTime
from proofs.encodings import FULL, QUICK, RICH, attempt_in_class
from proofs.encodings.encoding import Effort
from verify.methods import EVERY_ARITY, Open, Outcome, Proved, Question, Refuted


def quick(question: Question) -> Outcome:
    return _attempt(question, QUICK)


def rich(question: Question) -> Outcome:
    """More witnesses and instances. Where it fails too, the quick attempt's cause stands."""
    outcome = _attempt(question, RICH)
    return Open(proved_at=outcome.proved_at) if isinstance(outcome, Open) else outcome


def full(question: Question) -> Outcome | None:
    return _attempt(question, FULL) if any(found.more_effort for found in question.earlier) else None


def _attempt(question: Question, effort: Effort) -> Outcome:
    """For every arity, a proof at one of them is only progress."""
    proved: list[int] = []
    for arity in question.open_arities:
        try:
            attempt = attempt_in_class(question.claim, question.over, arity, effort)
        except OutOfTime:
            if not proved:
                raise
            return Open(f"the time ran out at arity {arity}", ("a larger --timeout",), proved_at=(*proved,))
        if attempt.candidate:
            return Refuted(attempt.candidate)
        if question.mode != EVERY_ARITY:
            advice = ("`wlp search` with a larger --max-size",)
            stuck = Open(attempt.obstacle, advice, more_effort=attempt.limited)
            return Proved(attempt.proof) if attempt.proof else stuck
        proved += [arity] * bool(attempt.proof)
    return Open(proved_at=tuple(proved))
