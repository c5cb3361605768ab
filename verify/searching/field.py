"""The lattices that a search goes through: how many there are of a size, and their cut into pieces."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from lattices.classes import census, census_blocks, census_count, piece_count
from lattices.lattice import Lattice
from lattices.limits import check_time
from verify.results import Result, Tally
from verify.running import Done, Piece, Runner
from verify.searching.sifting import Sifting

_BATCH = 8

_uncut = cache(census_count)


@dataclass(frozen=True)
class Field:
    """The census of a class up to a size, or else the ``listed`` lattices, which ``name`` describes."""

    over: str
    max_size: int
    listed: Sequence[Lattice] | None = None
    name: str | None = None
    _counts: dict[int, int] = field(default_factory=dict)

    @property
    def sizes(self) -> Sequence[int]:
        return range(1, self.max_size + 1) if self.listed is None else sorted(set(map(len, self.listed)))

    def is_cut_in_more_than(self, pieces: int, size: int) -> bool:
        return self.listed is None and piece_count(self.over, size) > pieces

    def count(self, runner: Runner, blank: Result, size: int) -> int:
        """Counted apart from the `pieces`, so that it is a check on them."""
        if self.listed is not None:
            return sum(len(lattice) == size for lattice in self.listed)
        if size not in self._counts:
            total, tallies = piece_count(self.over, size), []
            if total > 1:
                keys = (f"count {self.over} size {size} piece {at} of {total}" for at in range(total))
                pieces = (
                    Piece(key, _count, (self.over, size, at, blank), blank) for at, key in enumerate(keys)
                )
                finished = runner.run(pieces, total, f"counting size {size}")
                tallies = [tally.holds for done in finished for tally in done.results[0].sizes]
            self._counts[size] = sum(tallies) if len(tallies) == total else _uncut(self.over, size)
        return self._counts[size]

    def pieces(self, sifting: Sifting, key: str, first: int) -> tuple[Iterator[Piece], int]:
        """Those from the ``first`` on, and their number.

        A claim about elements is so quick to check that generating the census is the work to share out.
        """
        check_time()
        size, over = sifting.size, self.over
        calls: Iterator[Any]
        if self.listed is not None or over in ("chains", "boolean"):
            own = [lattice for lattice in self.listed or census(over, size) if len(lattice) == size]
            calls = ((sifting.lattices, own[at : at + _BATCH]) for at in range(0, len(own), _BATCH))
            total = -(-len(own) // _BATCH)
        elif sifting.claim.has_arity:
            rows = itertools.chain.from_iterable(census_blocks(over, size))
            batches = iter(lambda: list(itertools.islice(rows, _BATCH)), [])
            calls = ((sifting.rows, np.array(batch)) for batch in batches)
            total = -(-_uncut(over, size) // _BATCH)
        else:
            total = piece_count(over, size)
            calls = ((sifting.piece, over, piece) for piece in range(total))
        return (
            Piece(f"{key} piece {at} of {total}", function, tuple(args), sifting.unfinished)
            for at, (function, *args) in enumerate(calls)
            if at >= first
        ), total - first


def _count(over: str, size: int, piece: int, blank: Result) -> Done:
    return Done([replace(blank, verdict="holds", sizes=(Tally(size, census_count(over, size, piece)),))])
