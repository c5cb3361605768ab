"""Z3 in a whole class, at one arity at a time, with growing effort."""

from dataclasses import replace

from lattices.lattice import is_subclass
from lattices.limits import OutOfTime
from proofs.encodings import FULL, GUIDED, QUICK, RICH, attempt_in_class
from proofs.encodings.encoding import Effort
from proofs.ground.graph import subterms
from proofs.ground.problem import Problem
from proofs.solvers import Obligation
from verify.methods import EVERY_ARITY, Open, Outcome, Proved, Question, Refuted

_SEARCHED_ARITY = 3
_IF_FALSE = "`wlp search` with a larger --max-size, if it may be false"


def quick(question: Question) -> Outcome:
    return _attempt(question, QUICK)


def before_the_kernel(question: Question) -> Outcome | None:
    if question.mode == EVERY_ARITY or _assumes_a_law(question):
        return None
    return _attempt(question, GUIDED if _suits_a_guide(question) else QUICK)


def after_the_kernel(question: Question) -> Outcome | None:
    later = question.mode == EVERY_ARITY or _assumes_a_law(question) or _suits_a_guide(question)
    return quick(question) if later and not _drowns(question) else None


def rich(question: Question) -> Outcome | None:
    """More witnesses, and instances that a few models suggest."""
    return _further(question, RICH)


def guided(question: Question) -> Outcome | None:
    """The same with more models."""
    is_due = question.claim.has_arity and not _suits_a_guide(question) and _needs_instances(question)
    return _further(question, GUIDED) if is_due else None


def _further(question: Question, effort: Effort) -> Outcome | None:
    """Where it fails too, the quick attempt's cause stands."""
    if _drowns(question):
        return None
    outcome = _attempt(question, effort)
    return Open(proved_at=outcome.proved_at) if isinstance(outcome, Open) else outcome


def full(question: Question) -> Outcome | None:
    return _attempt(question, FULL) if any(found.more_effort for found in question.earlier) else None


def _assumes_a_law(question: Question) -> bool:
    """Whether it is about elements and needs instances, which the kernel's search chooses far better."""
    return not question.claim.has_arity and _needs_instances(question)


def _needs_instances(question: Question) -> bool:
    return any(term.op == "forall" for term in subterms(Problem(question.claim, question.arity).failure))


def _suits_a_guide(question: Question) -> bool:
    """A model in a chain has few values, so the instances that it breaks soon add up to a proof."""
    is_small = question.over == "chains" and question.arity <= _SEARCHED_ARITY
    arbitrary = any(variable.sort == "function" for variable in question.claim.leading.values())
    return is_small and arbitrary and _needs_instances(question)


def _drowns(question: Question) -> bool:
    """Bits can bear the instances of a law at all tuples of subterms. The order encoding cannot."""
    return not is_subclass(question.over, "distributive") and _assumes_a_law(question)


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
