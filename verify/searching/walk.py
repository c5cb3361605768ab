"""Size after size, and arity after arity, up to the first lattice on which a claim fails."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lattices.classes import census, census_blocks, census_count, piece_count
from lattices.errors import LimitError
from lattices.lattice import Lattice
from lattices.limits import check_time, time_limit
from proofs.language.claim import Claim
from verify.exhaustive import grounded
from verify.results import Result, Tally
from verify.running import Piece, Runner
from verify.scope import Arities
from verify.searching.sifting import Sifting

_BATCH = 8


@dataclass(frozen=True)
class Field:
    """The census of a class up to a size, or else the ``listed`` lattices, which ``name`` describes."""

    over: str
    max_size: int
    listed: Sequence[Lattice] | None = None
    name: str | None = None


def run_search(
    runner: Runner, claim: Claim, field: Field, arities: Arities, *, every: bool = False, key: str = ""
) -> list[Result]:
    complete, numbers = field.listed is None, tuple(arities.of(claim))
    blank = Result(claim, "undecided", "search", arities.label(claim), lattice=field.name)
    blank = replace(blank, over=field.over, max_size=field.max_size) if complete else blank
    horn = complete and _is_horn(claim, numbers, runner.timeout)
    tallies: list[Tally] = []
    found: list[Result] = []
    reason, rests_on = None, set[str]()
    for size in range(1, field.max_size + 1) if field.listed is None else sorted(set(map(len, field.listed))):
        clean = not found and reason is None
        passes = []
        for some in [numbers] if every else [(number,) for number in numbers]:
            sifting = Sifting(claim, size, some, runner.timeout, every, infer=horn and clean and size > 1)
            pieces, total = _pieces(sifting, field, f"{key} size {size} arities {list(some)}")
            tally = Tally(size)
            with closing(runner.run(pieces, total, f"{claim.name}, size {size}")) as outcomes:
                for (*refutations, summary), _ in outcomes:
                    tally = Tally(size, *map(sum, zip(tally[1:], summary.sizes[0][1:], strict=True)))
                    reason = reason or (summary.reason and f"at size {size}: {summary.reason}")
                    rests_on.update(summary.rests_on)
                    found += [
                        replace(result, over=field.over, max_size=blank.max_size, smallest=clean and complete)
                        for result in refutations
                    ]
                    if found and not every:
                        return [_reported(found[0], blank, tallies)]
            passes.append(tally)
        tallies += [min(passes, key=lambda tally: tally.holds)] if any(passes[0][1:]) else []
    summary = replace(blank, sizes=tuple(tallies), reason=reason, rests_on=tuple(sorted(rests_on)))
    if not found:
        return [summary if reason else replace(summary, verdict="holds")]
    listed = [_reported(result, blank, tallies if result is found[-1] else []) for result in found]
    return listed + [summary] * bool(reason)


def _reported(refutation: Result, blank: Result, tallies: list[Tally]) -> Result:
    example = refutation.counterexample
    assert example
    arity = refutation.arity if blank.claim.has_arity else blank.arity
    return replace(refutation, lattice=example.lattice.name or None, arity=arity, sizes=tuple(tallies))


def _is_horn(claim: Claim, arities: Sequence[int], timeout: float) -> bool:
    with suppress(LimitError, RecursionError), time_limit(timeout):
        return all(grounded(claim, arity).is_horn for arity in arities)
    return False


def _pieces(sifting: Sifting, field: Field, key: str) -> tuple[Iterator[Piece], int]:
    """A claim about elements is so quick to check that generating the census is the work to share out."""
    check_time()
    size, over = sifting.size, field.over
    calls: Iterator[Any]
    if field.listed is not None or over in ("chains", "boolean"):
        own = [lattice for lattice in field.listed or census(over, size) if len(lattice) == size]
        calls = ((sifting.lattices, own[at : at + _BATCH]) for at in range(0, len(own), _BATCH))
        total = -(-len(own) // _BATCH)
    elif sifting.claim.has_arity:
        rows = itertools.chain.from_iterable(census_blocks(over, size))
        batches = iter(lambda: list(itertools.islice(rows, _BATCH)), [])
        calls = ((sifting.rows, np.array(batch)) for batch in batches)
        total = -(-census_count(over, size) // _BATCH)
    else:
        total = piece_count(over, size)
        calls = ((sifting.piece, over, piece) for piece in range(total))
    return (
        Piece(f"{key} piece {at} of {total}", function, tuple(args), sifting.unfinished)
        for at, (function, *args) in enumerate(calls)
    ), total
