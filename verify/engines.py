"""One claim on one lattice at one arity: which engine takes it, and what its answer is worth."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from lattices.errors import InternalError, LimitError
from lattices.functions.intervals import WHOLE, Part
from lattices.lattice import CLASSES, Lattice
from lattices.limits import OutOfTime, check_time, time_limit
from lattices.structure import factors
from proofs.counterexamples import Counterexample, confirmed
from proofs.language.claim import Claim
from verify.exhaustive import all_cases, grounded, is_slow_to_start, size_in_words, sweep
from verify.exhaustive.meter import TooLarge
from verify.results import Result

ENGINES = ("auto", "exhaustive", "z3", "both")

_LARGE = 16
_Z3_BEFORE_A_SWEEP = 5  # seconds that Z3 gets, at least, before a sweep that would do

_BEFORE_Z3 = 0.3
IN_ONE_PIECE = 2.5
"""Seconds of work, as the meter counts them."""


def unfinished(claim: Claim, lattice: Lattice, arity: int, method: str) -> Result:
    return Result(
        claim, "undecided", method, arity, lattice=lattice.name or f"a lattice of size {len(lattice)}"
    )


def within(timeout: float, blank: Result, attempt: Callable[[], Result], advice: str = "") -> Result:
    """The attempt's result, or ``blank`` with the limit that it ran into."""
    try:
        with time_limit(timeout):
            check_time()
            return attempt()
    except TooLarge as large:
        return replace(blank, reason=str(large), _projected=large.seconds)
    except OutOfTime as late:
        return replace(blank, reason=f"{late} after {timeout:g} s; try a larger --timeout{advice}")
    except (LimitError, MemoryError, RecursionError) as error:
        cause = error if isinstance(error, LimitError) else "there is not enough memory"
        return replace(blank, reason=f"{cause}; try a smaller arity or lattice{advice}")


def refuted(blank: Result, candidate: Counterexample) -> Result:
    """Nothing is reported as refuted but through here."""
    try:
        example = confirmed(candidate)
    except OutOfTime:
        raise OutOfTime("a likely counterexample was found, but the time to confirm it ran out") from None
    if example is None:
        raise InternalError(
            f"{blank.claim.name}: the plain evaluator rejects the counterexample that {blank.method} found "
            f"at arity {candidate.arity} on {candidate.lattice.to_json()}"
        )
    return replace(blank, verdict="refuted", counterexample=example)


def by_z3(claim: Claim, lattice: Lattice, arity: int, timeout: float) -> Result:
    from proofs.encodings import counterexample_on

    def attempt() -> Result:
        if len(lattice) > _LARGE and (result := _by_class(blank, lattice, arity)) is not None:
            return result
        candidate = counterexample_on(claim, lattice, arity)
        return refuted(blank, candidate) if candidate else replace(blank, verdict="holds")

    blank = unfinished(claim, lattice, arity, "z3")
    return within(timeout, blank, attempt)


def _by_class(blank: Result, lattice: Lattice, arity: int) -> Result | None:
    """A proof for the lattice's narrowest class, whose cost does not grow with the lattice."""
    from proofs.encodings import QUICK, attempt_in_class
    from proofs.every_arity import EveryArityProof, prove_every_arity

    over, holds = next(filter(lattice.is_in, CLASSES)), replace(blank, verdict="holds", shortcuts=("class",))
    attempt = attempt_in_class(blank.claim, over, arity, QUICK)
    if attempt.proof or attempt.candidate or not blank.claim.has_arity:
        return holds if attempt.proof else None
    proof = prove_every_arity(blank.claim, over)
    return replace(holds, rests_on=proof.rests_on) if isinstance(proof, EveryArityProof) else None


def by_sweep(
    claim: Claim, lattice: Lattice, arity: int, timeout: float, budget: float, part: Part = WHOLE
) -> Result:
    def attempt() -> Result:
        try:
            swept = sweep(claim, lattice, arity, part=part, budget=budget)
        except TooLarge as large:
            if part == WHOLE and (result := _by_factors(blank, lattice, arity, budget)) is not None:
                return result
            seconds = large.seconds * part[1]
            raise TooLarge(
                seconds,
                f"{size_in_words(claim, lattice, arity)} would take {_duration(seconds)} on one core; "
                "try --engine z3, `wlp prove`, a smaller arity or a larger --timeout",
            ) from None
        if swept.counterexample:
            return refuted(blank, swept.counterexample)
        shortcuts = ("symmetry",) * swept.symmetry
        return replace(
            blank, verdict="holds", cases=swept.cases, rests_on=swept.rests_on, shortcuts=shortcuts
        )

    blank = unfinished(claim, lattice, arity, "exhaustive")
    return within(timeout, blank, attempt, ", or --engine z3")


def _by_factors(blank: Result, lattice: Lattice, arity: int, budget: float) -> Result | None:
    """A Horn claim that holds on each direct factor holds on their product."""
    if not grounded(blank.claim, arity).is_horn or len(parts := factors(lattice)) == 1:
        return None
    rests_on: set[str] = set()
    with suppress(TooLarge):
        for factor in {part.tables.poset.above: part for part in parts}.values():
            if (swept := sweep(blank.claim, factor, arity, budget=budget)).counterexample:
                return None
            rests_on.update(swept.rests_on)
        cases = all_cases(blank.claim, lattice, arity)
        return replace(
            blank, verdict="holds", cases=cases, rests_on=tuple(sorted(rests_on)), shortcuts=("product",)
        )
    return None


def decide(
    claim: Claim, lattice: Lattice, arity: int, engine: str, timeout: float, workers: int = 0
) -> Result:
    """With ``workers``, a sweep that is long but feasible is left undecided, for the caller to share out.

    ``auto`` takes a short sweep, else Z3, else a long sweep.
    """
    if engine == "z3":
        return by_z3(claim, lattice, arity, timeout)
    whole = min(timeout, IN_ONE_PIECE) if workers else timeout
    if engine == "exhaustive":
        return by_sweep(claim, lattice, arity, timeout, whole)
    with time_limit(timeout):
        swept, patience = None, timeout / 2
        if not is_slow_to_start(claim, lattice, arity):
            if (swept := by_sweep(claim, lattice, arity, timeout, _BEFORE_Z3)).verdict != "undecided":
                return swept
            patience = min(patience, max(_Z3_BEFORE_A_SWEEP, swept._projected or 0))
        worth_sweeping = swept is None or is_feasible(swept, timeout, workers or 1)
        solved = by_z3(claim, lattice, arity, patience if worth_sweeping else timeout)
        if solved.verdict != "undecided":
            return solved
        if swept is None or worth_sweeping:
            swept = by_sweep(claim, lattice, arity, timeout, whole)
    if swept.verdict != "undecided" or (workers and is_feasible(swept, timeout, workers)):
        return swept
    sweeping = (swept.reason or "").split("; try")[0]
    return replace(solved, method="auto", reason=f"exhaustive: {sweeping}. Z3: {solved.reason}")


def is_feasible(result: Result, timeout: float, workers: int) -> bool:
    return result._projected is not None and result._projected <= timeout * workers


def _duration(seconds: float) -> str:
    for unit, length in (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{round(seconds / length):,} {unit} or more" if seconds < 1e10 else "centuries"
    return f"{math.ceil(seconds)} s or more"
