"""What is the smallest lattice on which a claim fails?"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from random import Random
from typing import Any, Unpack

import numpy as np

from lattices.classes import census, census_blocks, census_count, check_census, piece_count, random_lattice
from lattices.classes.listing import check_member
from lattices.errors import InputError, LimitError
from lattices.lattice import Lattice, check_class
from lattices.limits import check_time, time_limit
from proofs.catalogue import ClaimsLike, load_claims
from proofs.language.claim import Claim
from verify.exhaustive import grounded
from verify.results import Result, Results, Tally
from verify.results.text import CLASS_WORDS, counted
from verify.running import Options, Piece, Runner
from verify.scope import Arities, ArityLike, LatticesLike, check_names, fingerprint, read_lattices
from verify.sifting import Sifting

DEFAULT_SIZES = {"chains": 16, "boolean": 16, "distributive": 16, "modular": 16, "lattices": 10}
"""How far a search goes unless told, for a claim about elements alone."""
DEFAULT_SIZE = 8
"""The same for any other claim."""

_BATCH = 8
_RANDOM_SIZE = 24
_MAX_DRAWN = 100_000


@dataclass(frozen=True)
class Field:
    """The census of a class up to a size, or else the ``listed`` lattices, which ``name`` describes."""

    over: str
    max_size: int
    listed: Sequence[Lattice] | None = None
    name: str | None = None


def search(
    claims: ClaimsLike,
    *,
    over: str | None = None,
    max_size: int | None = None,
    arity: ArityLike = None,
    every: bool = False,
    lattices: LatticesLike | None = None,
    random: int | None = None,
    seed: int = 0,
    **options: Unpack[Options],
) -> Results:
    """Go through the lattices of a class by size, then by arity, to a smallest counterexample.

    With ``every``, each failing lattice has a result. Instead of the census it can take the ``lattices``
    that are in the class, or draw ``random`` many from a ``seed``, each of half ``max_size`` or more.

    >>> (result,) = search("a & (b | c) = a & b | a & c", over="modular")
    >>> result.verdict, len(result.counterexample.lattice), result.smallest
    ('refuted', 5, True)
    """
    arities = Arities.read(arity)
    chosen, notes = arities.applying(load_claims(claims))
    if over is not None:
        check_class(over)
    if max_size is not None:
        check_member("lattices", max_size)
    if lattices is not None and random is not None:
        raise InputError("a search takes its lattices from files or at random, not both")
    given, reading_notes = (None, []) if lattices is None else read_lattices(lattices)
    check_names(chosen, given)
    fields = []
    for claim in chosen:
        own = over or claim.over
        if given is not None:
            fields.append(_of_given(own, max_size, given, notes))
        elif random is not None:
            fields.append(_drawn(own, max_size or _RANDOM_SIZE, random, seed))
        else:
            fields.append(Field(own, max_size or (DEFAULT_SIZE if claim.has_arity else DEFAULT_SIZES[own])))
            check_census(own, fields[-1].max_size)
    scope = {
        "command": "search",
        "claims": [claim.text for claim in chosen],
        "class": [field.over for field in fields],
        "lattices": [field.listed and fingerprint(field.listed) for field in fields],
        "max_size": [field.max_size for field in fields],
        "arities": list(arities.numbers),
        "listing": every,
    }
    with Runner(scope, **options) as runner:
        found = [
            result
            for at, (claim, field) in enumerate(zip(chosen, fields, strict=True))
            for result in run_search(runner, claim, field, arities, every=every, key=f"search {at}")
        ]
    return Results(found, reading_notes + notes)


def _of_given(over: str, max_size: int | None, given: list[Lattice], notes: list[str]) -> Field:
    kept = [
        lattice for lattice in given if lattice.is_in(over) and len(lattice) <= (max_size or len(lattice))
    ]
    wanted = f"a {CLASS_WORDS[over]}" + (f" with up to {counted(max_size, 'element')}" if max_size else "")
    if not kept:
        raise InputError(f"none of the lattices given is {wanted}; --over lattices takes any lattice")
    if len(kept) < len(given):
        notes.append(f"left out as not {wanted}: {len(given) - len(kept)} of the {len(given)} lattices given")
    name = kept[0].name if len(kept) == 1 else f"{len(kept):,} of the lattices given"
    return Field(over, max(map(len, kept)), kept, name)


def _drawn(over: str, max_size: int, count: int, seed: int) -> Field:
    if not isinstance(count, int) or not 1 <= count <= _MAX_DRAWN:
        raise InputError(f"the number of random lattices is from 1 to {_MAX_DRAWN:,}, not {count!r}")
    generator, least = Random(seed), (max_size + 1) // 2
    sizes = [1 << max_size.bit_length() - 1] if over == "boolean" else range(least, max_size + 1)
    random_lattice(over, sizes[-1], Random(0))  # so that a size above the limit is refused for any seed
    drawn = [random_lattice(over, generator.choice(sizes), generator) for _ in range(count)]
    name = counted(count, f"random {CLASS_WORDS[over]}")
    return Field(over, max_size, drawn, f"{name} with {sizes[0]} to {sizes[-1]} elements, seed {seed}")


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
                for *refutations, summary in outcomes:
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
