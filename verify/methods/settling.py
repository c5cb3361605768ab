"""Trying the methods of a table in turn, and what their outcomes are worth."""

from collections.abc import Sequence
from dataclasses import replace

from lattices.errors import InternalError, LimitError
from lattices.limits import OutOfTime, check_time, clock, time_left, time_limit
from proofs.counterexamples import confirmed
from verify.methods import Holds, Open, Outcome, Proved, Question, Refuted, Step
from verify.results import Result
from verify.results.text import arities_words


def settle(question: Question, table: Sequence[Step], blank: Result) -> tuple[Result, Outcome]:
    """The first outcome that settles the question, or all that left it open, and ``blank`` filled in."""
    end = clock() + question.timeout
    with time_limit(question.timeout):
        for step in (step for step in table if not step.modes or question.mode in step.modes):
            outcome = _tried(step, question, end - clock())
            if isinstance(outcome, Open):
                question = replace(question, earlier=(*question.earlier, replace(outcome, method=step.name)))
                if time_left() <= 0:
                    break
            elif outcome is not None:
                return result_of(replace(blank, method=step.name), outcome), outcome
    outcome = _together(question.earlier)
    return result_of(blank, outcome), outcome


def _tried(step: Step, question: Question, seconds: float) -> Outcome | None:
    share = step.share(question) if callable(step.share) else step.share
    try:
        with time_limit(share * seconds):
            check_time()
            outcome = step.method(replace(question, budget=min(question.budget, step.budget)))
        return _confirmed(outcome, step.name) if isinstance(outcome, Refuted) else outcome
    except OutOfTime as late:
        after = f"{question.timeout:g} s" if time_left() <= 0 else f"{share * seconds:.1f} s, its share"
        return Open(f"{late} after {after}", ("a larger --timeout",), late=True)
    except (LimitError, MemoryError, RecursionError) as error:
        cause = str(error) if isinstance(error, LimitError) else "there is not enough memory"
        return Open(cause, ("a smaller arity" + " or lattice" * (question.lattice is not None),))


def _confirmed(found: Refuted, method: str) -> Refuted:
    """Nothing is reported as refuted but through here."""
    if found.confirmed_for:
        return found
    candidate = found.counterexample
    try:
        example = confirmed(candidate)
    except OutOfTime:
        raise OutOfTime("a likely counterexample was found, but the time to confirm it ran out") from None
    if example is None:
        raise InternalError(
            f"{candidate.claim.name}: the plain evaluator rejects the counterexample that {method} found "
            f"at arity {candidate.arity} on {candidate.lattice.to_json()}"
        )
    return Refuted(example, found.smallest, method)


def _together(earlier: Sequence[Open]) -> Open:
    """Of the steps with one name, the last has the word."""
    last = {found.method: found for found in earlier if found.cause}.values()
    proved_at = sorted({arity for found in earlier for arity in found.proved_at})
    cleared = [f"proved at {arities_words(proved_at)}"] if proved_at else []
    cleared += {found.method: found.cleared for found in earlier if found.cleared}.values()
    return Open(
        ". ".join(f"{found.method}: " * (len(last) > 1) + found.cause for found in last),
        tuple(dict.fromkeys(advice for found in last for advice in found.advice)),
        "; ".join(cleared),
        tuple(proved_at),
        seconds=next((found.seconds for found in last if found.seconds is not None), None),
    )


def result_of(blank: Result, outcome: Outcome) -> Result:
    match outcome:
        case Proved():
            return replace(
                blank, verdict="proved", rests_on=outcome.rests_on, rechecked_by=outcome.rechecked_by
            )
        case Holds():
            return replace(blank, verdict="holds", **vars(outcome))
        case Refuted(example, smallest, method):
            arity = example.arity if blank.claim.has_arity else blank.arity
            return replace(
                blank,
                verdict="refuted",
                method=method,
                arity=arity,
                counterexample=example,
                smallest=smallest,
            )
    return replace(blank, reason=why(outcome))


def why(left: Open) -> str:
    """The ``reason`` of an undecided result."""
    advice = f"; try {', or '.join(left.advice)}" if left.advice else ""
    return left.cause + advice + f". So far: {left.cleared}" * bool(left.cleared)
