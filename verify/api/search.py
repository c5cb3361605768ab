"""What is the smallest lattice on which a claim fails?"""

from __future__ import annotations

import itertools
import math
import time
from random import Random
from typing import Unpack

from lattices import limits
from lattices.classes import check_census, random_lattice
from lattices.classes.listing import check_member
from lattices.errors import InputError
from lattices.lattice import CLASSES, Lattice
from proofs.catalogue import ClaimsLike, load_claims
from proofs.language.files import restated
from verify.methods.search_table import SEARCH
from verify.results import Result, Results
from verify.results.text import CLASS_WORDS, counted
from verify.running import Options, Runner
from verify.scope import Arities, ArityLike, LatticesLike, check_names, fingerprint, read_lattices
from verify.searching.field import Field
from verify.searching.walk import Walk

DEFAULT_SIZES = {"chains": 16, "boolean": 16, "distributive": 16, "modular": 16, "lattices": 10}
"""How far a search goes unless told, for a claim about elements alone."""
DEFAULT_SIZE = 8
"""The same for any other claim."""

_RESUME = "--journal FILE so that one run goes on from another"
_RANDOM_SIZE = 24
_MAX_DRAWN = 100_000


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search, with what it had found and cleared."""

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.results = results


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
    time_limit: float | None = None,
    **options: Unpack[Options],
) -> Results:
    """Go through the lattices of a class by size, then by arity, to a smallest counterexample.

    With ``every``, each failing lattice has a result. Instead of the census it can take the ``lattices``
    that are in the class, or draw ``random`` many from a ``seed``, each of half ``max_size`` or more.
    ``time_limit`` bounds the whole run, in seconds. After Ctrl-C, the `KeyboardInterrupt` has ``results``.

    >>> (result,) = search("a & (b | c) = a & b | a & c", over="modular")
    >>> result.verdict, len(result.counterexample.lattice), result.smallest
    ('refuted', 5, True)
    """
    arities = Arities.read(arity)
    chosen, notes = arities.applying([restated(claim, over) for claim in load_claims(claims)])
    if max_size is not None:
        check_member("lattices", max_size)
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit > 0):
        raise InputError(f"a time limit is a number of seconds above 0, not {time_limit!r}")
    end = time.monotonic() + (time_limit or math.inf)
    if lattices is not None and random is not None:
        raise InputError("a search takes its lattices from files or at random, not both")
    given, reading_notes = (None, []) if lattices is None else read_lattices(lattices)
    check_names(chosen, given)
    fields = []
    for claim in chosen:
        own = over if over in CLASSES else claim.base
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
        walks = [
            Walk(runner, claim, field, arities, every=every, key=f"search {at}", table=SEARCH)
            for at, (claim, field) in enumerate(zip(chosen, fields, strict=True))
        ]
        found: list[list[Result]] = []
        try:
            for walk in walks:  # each claim has an equal share of the time that is left
                found.append(_within((end - time.monotonic()) / (len(walks) - len(found)), walk))
        except KeyboardInterrupt:
            found += [walk.results("it was interrupted", _RESUME) for walk in walks[len(found) :]]
            raise Interrupted(Results(itertools.chain(*found), reading_notes + notes)) from None
    return Results(itertools.chain(*found), reading_notes + notes)


def _within(seconds: float, walk: Walk) -> list[Result]:
    try:
        with limits.time_limit(seconds):
            return walk.run()
    except limits.OutOfTime:
        return walk.results("the time limit ran out", f"a larger --time-limit, and {_RESUME}")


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
