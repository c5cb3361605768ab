"""Does a claim hold on these finite lattices?"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

from lattices.errors import InputError, InternalError, nearest
from lattices.lattice import Lattice
from lattices.limits import OutOfTime, time_limit
from proofs.catalogue import ClaimsLike, load_claims
from proofs.language.claim import Claim
from proofs.language.tree import operands
from verify.exhaustive import all_cases, check_covered
from verify.exhaustive.runs import expect_long_run
from verify.existence import is_member, witness
from verify.methods import Open, Question, Step, sweep
from verify.methods.check_table import decide, unfinished
from verify.methods.settling import settle, why
from verify.results import Result, Results
from verify.results.result import MAX_CASES
from verify.results.text import arities_words, counted, headline
from verify.running import Done, Options, Piece, Runner
from verify.scope import Arities, ArityLike, LatticesLike, check_names, fingerprint, read_lattices

ENGINES = ("auto", "exhaustive", "z3", "both")

_MIN_PARTS, _PARTS_IF_PRUNED, _MAX_PARTS = 8, 16, 256
_CASES_IN_A_PART = 10**12


class Check(NamedTuple):
    claim: Claim
    lattice: Lattice
    engine: str
    proved_at: Collection[int] = ()
    """Arities at which Z3 has proved it for a class that the lattice is in, and need not be asked again."""


def check(
    claims: ClaimsLike,
    lattices: LatticesLike,
    *,
    arity: ArityLike = None,
    engine: str = "auto",
    **options: Unpack[Options],
) -> Results:
    """Check claims on finite lattices, whatever class they were stated for.

    There is a result for each claim, lattice, arity and engine, up to the first arity that refutes it.

    >>> print(check("nondecreasing", "N5", arity=1, engine="both"))
    nondecreasing: holds on N5 at arity 1 (exhaustive, 600 cases)
    nondecreasing: holds on N5 at arity 1 (z3)
    """
    if engine not in ENGINES:
        raise InputError(
            f"unknown engine {engine!r} (they are {', '.join(ENGINES)}){nearest(engine, ENGINES)}"
        )
    arities = Arities.read(arity)
    chosen, notes = arities.applying(load_claims(claims))
    given, reading_notes = read_lattices(lattices)
    check_names(chosen, given)
    scope = {
        "command": "check",
        "claims": [claim.text for claim in chosen],
        "lattices": fingerprint(given),
        "arities": list(arities.numbers),
        "engine": engine,
    }
    with Runner(scope, **options) as runner:
        checks = [Check(claim, lattice, engine) for claim in chosen for lattice in given]
        return Results((r for own in run_checks(runner, checks, arities) for r in own), reading_notes + notes)


def run_checks(
    runner: Runner, checks: Sequence[Check], arities: Arities, *, long: bool = False
) -> list[list[Result]]:
    """The results of each check, arity by arity. A ``long`` run is known to have seconds of sweeping."""
    found: list[list[Result]] = [[] for _ in checks]
    wanted = [arities.of(check.claim) for check in checks]
    # One lattice after another, for the workers' caches; the largest first, so that the workers end together.
    by_lattice = sorted(enumerate(checks), key=lambda pair: (-len(pair[1].lattice), pair[1].lattice.name))
    for arity in sorted({arity for own in wanted for arity in own}):
        due = [
            (at, check, engine)
            for at, check in by_lattice
            if arity in wanted[at]
            and not any(result.counterexample or result.non_members for result in found[at])
            for engine in (("exhaustive", "z3") if check.engine == "both" else [check.engine])
        ]
        pieces = {
            (at, engine): Piece(
                f"check {at} arity {arity} {engine}",
                _whole_in_a_long_run if long else _whole,
                (claim, lattice, arity, engine, runner.timeout, runner.workers),
                unfinished(claim, lattice, arity, engine),
            )
            for at, (claim, lattice, _, proved_at), engine in due
            if engine != "z3" or arity not in proved_at
        }
        finished = dict(zip(pieces, runner.run(pieces.values(), len(pieces), f"arity {arity}"), strict=True))
        for at, check, engine in due:
            blank = unfinished(check.claim, check.lattice, arity, engine)
            by_class = Done([replace(blank, verdict="holds", shortcuts=("class",))])
            (result,), outcomes = finished[at, engine] if (at, engine) in pieces else by_class
            needed = outcomes[0].seconds if outcomes and isinstance(outcomes[0], Open) else None
            if needed is not None and needed <= runner.timeout * runner.workers:
                spent = min(runner.timeout / 2, math.inf if engine == "auto" else sweep.IN_ONE_PIECE)
                result = _in_parts(
                    runner, pieces[at, engine].key, check, arity, result, runner.timeout - spent
                )
            if (
                result.reason
                and check.claim.has_arity
                and (held := sorted({int(r.arity) for r in found[at] if r} - {arity}))
            ):
                result = replace(result, reason=f"{result.reason}. So far: it holds at {arities_words(held)}")
            if not check.claim.has_arity:
                result = replace(result, arity=arities.label(check.claim))
            if engine == "z3" and check.engine == "both":
                _compare(found[at][-1], result)
            found[at].append(result)
    return found


def _whole(claim: Claim, lattice: Lattice, arity: int, engine: str, timeout: float, workers: int) -> Done:
    member = not claim.user_class or is_member(claim, lattice, engine, timeout)
    blank = unfinished(claim, lattice, arity, engine)
    if member is False:
        laws = "no operations on it obey" if claim.user_class and claim.user_class.operations else "it breaks"
        cause = f"the class {claim.over} has no member here: {laws} the laws"
        return Done(
            [replace(blank, non_members=1, reason=why(Open(cause, ("another lattice, or `wlp search`",))))]
        )
    result, outcome = decide(claim, lattice, arity, engine, timeout, workers if member is True else 0)
    if isinstance(member, Open) and not result.counterexample:
        return Done([result if result.reason else replace(blank, reason=why(member))])
    if result:
        result = replace(result, witness=witness(claim, lattice, arity, engine, timeout))
    return Done([result], [outcome])


def _whole_in_a_long_run(*job: Any) -> Done:
    expect_long_run()
    return _whole(*job)


def _part(question: Question, blank: Result) -> Done:
    return Done([settle(question, [Step("exhaustive", sweep.every_assignment)], blank)[0]])


def _in_parts(runner: Runner, key: str, check: Check, arity: int, pilot: Result, seconds: float) -> Result:
    """A long sweep. The job alone decides how it is cut, and the first part that fails counts."""
    claim, lattice = check.claim, check.lattice
    blank = unfinished(claim, lattice, arity, "exhaustive")
    whole = Question(claim, "exhaustive", (arity,), runner.timeout, lattice, budget=2 * runner.timeout)
    results: list[Result] = []
    with suppress(OutOfTime), time_limit(seconds):
        if (cases := all_cases(claim, lattice, arity)) is None:
            return pilot
        parts = _part_count(claim, cases)
        # Journals may hold pieces named "part k of n". Those were no partition, so the name is never used.
        keys = (f"{key} counted share {k} of {parts}" * (cases < MAX_CASES) for k in range(parts))
        pieces = (
            Piece(own, _part, (replace(whole, part=(k, parts)), blank), blank) for k, own in enumerate(keys)
        )
        with closing(runner.run(pieces, parts, f"{claim.name} on {lattice.name}")) as finished:
            for (result,), _ in finished:
                if result.verdict != "holds":
                    return result
                results.append(result)
        check_covered(claim, lattice, arity, visited := sum(result.cases or 0 for result in results))
        rests_on = tuple(sorted({name for result in results for name in result.rests_on}))
        return replace(results[0], cases=visited, rests_on=rests_on)
    advice = "a larger --timeout, with --journal FILE to keep the parts that are done", "more --jobs"
    return replace(
        blank,
        reason=why(Open(f"the time ran out after {counted(len(results), 'part')} of the sweep", advice)),
    )


def _part_count(claim: Claim, cases: int) -> int:
    """Each part repeats the first steps, so they are few. The cases of pruned tables say nothing of time."""
    sorts = [variable.sort for variable in claim.leading.values()]
    if any(sort in ("function", "setfn", "binary") or operands(sort) for sort in sorts):
        return _PARTS_IF_PRUNED
    return min(max(_MIN_PARTS, cases // _CASES_IN_A_PART), _MAX_PARTS)


def _compare(first: Result, second: Result) -> None:
    if {first.verdict, second.verdict} == {"holds", "refuted"}:
        raise InternalError(f"the engines disagree:\n  {headline(first)}\n  {headline(second)}")
