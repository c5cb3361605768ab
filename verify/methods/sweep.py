"""Every assignment on one lattice, or one part of them."""

import math

from verify.exhaustive import is_slow_to_start, size_in_words, sweep
from verify.exhaustive.meter import TooLarge
from verify.methods import Holds, Open, Outcome, Question, Refuted

IN_ONE_PIECE = 4
"""Seconds of work, as the meter counts them. A longer sweep is cut into parts."""

_LEAST_BEFORE_A_SWEEP = 5  # seconds that another method gets before a sweep that would do


def every_assignment(question: Question) -> Outcome:
    claim, lattice, arity = question.claim, question.lattice, question.arity
    assert lattice is not None
    try:
        swept = sweep(claim, lattice, arity, part=question.part, budget=question.budget)
    except TooLarge as large:
        seconds = large.seconds * question.part[1]
        cause = f"{size_in_words(claim, lattice, arity)} are too many to sweep in {question.timeout:g} s"
        advice = ["--engine z3"] * (question.mode != "auto") + ["`wlp prove`, which takes a written proof"]
        advice += ["a smaller arity"] * (claim.has_arity and arity > claim.arities[0])
        return Open(cause, tuple(advice), seconds=seconds)
    if swept.counterexample:
        return Refuted(swept.counterexample)
    return Holds(swept.cases, swept.rests_on, ("symmetry",) * swept.symmetry)


def if_quick_to_start(question: Question) -> Outcome | None:
    assert question.lattice is not None
    return (
        None if is_slow_to_start(question.claim, question.lattice, question.arity) else if_feasible(question)
    )


def if_feasible(question: Question) -> Outcome | None:
    return every_assignment(question) if _seconds(question) is not None else None


def share_before_it(question: Question) -> float:
    """Another method gets all the time if no sweep can follow, and else about as long as the sweep needs."""
    if question.mode != "auto" or (seconds := _seconds(question)) is None:
        return 1
    return min(1 / 2, max(_LEAST_BEFORE_A_SWEEP, seconds) / question.timeout)


def was_waited_for_in_vain(question: Question) -> bool:
    """Whether Z3 was cut short for the sake of a sweep, which then turned out too long."""
    return _seconds(question) is None and any(
        found.method == "z3" and found.late for found in question.earlier
    )


def _seconds(question: Question) -> float | None:
    """None if an earlier sweep showed that the workers cannot finish in time. Infinite if none was tried."""
    tried = [found.seconds for found in question.earlier if found.method == "exhaustive"]
    if not tried:
        return math.inf
    return tried[-1] if tried[-1] is not None and tried[-1] <= question.timeout * question.workers else None
