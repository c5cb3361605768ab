"""Assignments in blocks, and the elements, vectors and matrices as such blocks."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from lattices.functions.intervals import WHOLE, Part
from lattices.limits import check_time
from lattices.order import Array
from proofs.ground.graph import Unknown

_BEGINNINGS = 64  # the beginnings of points that each part is dealt, so that the parts are alike


@dataclass(frozen=True)
class Block:
    """Each unknown has an entry in each row and a value in each column. A column is an assignment."""

    values: dict[Unknown, Array]
    origin: Array
    """Which column of an earlier block each came from."""
    weights: Array | None = None
    """How many assignments each stands for by symmetry, if not just itself."""

    @classmethod
    def of(cls, values: dict[Unknown, Array], weights: Array | None = None) -> Block:
        """A block that extends the one empty assignment."""
        return cls(
            values, np.zeros(max((rows.shape[1] for rows in values.values()), default=1), np.intp), weights
        )

    def __len__(self) -> int:
        return len(self.origin)

    @property
    def bits(self) -> int:
        return sum(unknown.bit for unknown in self.values)

    @property
    def height(self) -> int:
        return sum(map(len, self.values.values()))

    def weight(self, times: Array | None = None) -> int:
        """How many assignments the columns stand for, each taken so many ``times``."""
        if self.weights is None:
            return len(self) if times is None else int(times.sum())
        return int((self.weights if times is None else self.weights * times).sum())

    def take(self, columns: Array | slice) -> Block:
        def taken(rows: Array) -> Array:
            return rows[..., columns] if isinstance(columns, slice) else rows.take(columns, axis=-1)

        values = {unknown: taken(rows) for unknown, rows in self.values.items()}
        return Block(values, taken(self.origin), None if self.weights is None else taken(self.weights))

    def only(self, bits: int) -> Block:
        """Without the other unknowns, and with each column as its own origin."""
        values = {unknown: rows for unknown, rows in self.values.items() if unknown.bit & bits}
        return Block(values, np.arange(len(self) if values else 1))

    def times(self, other: Block, width: int) -> Iterator[Block]:
        """Each of these columns with each of the other's, which change more slowly. Only one has weights."""
        pairs = len(self) * len(other)
        if len(self) == 1 and not self.values and not self.origin[0] and pairs < 2 * width:
            yield other
            return
        for start in range(0, pairs, width):
            new, old = np.divmod(np.arange(start, min(start + width, pairs)), len(self))
            own, added = self.take(old), other.take(new)
            weights = own.weights if added.weights is None else added.weights
            yield replace(own, values=own.values | added.values, weights=weights)


EMPTY = Block.of({})


def point_blocks(
    size: int,
    entries: Mapping[Unknown, int],
    width: int,
    ascending: Mapping[Unknown, Collection[int]],
    part: Part = WHOLE,
) -> Iterator[tuple[Block, float]]:
    """The values of unknowns with so many ``entries``, in lexicographic order, with each block's share.

    The position of entry i is at most that of entry i + 1 for each i that is ``ascending``. The beginnings of
    one length are dealt out to the parts in turn, so the cut does not depend on the ``width``.
    """
    starts = dict(zip(entries, itertools.accumulate(entries.values(), initial=0), strict=False))
    ordered = {starts[unknown] + slot for unknown in entries for slot in ascending.get(unknown, ())}
    length, elements = sum(entries.values()), np.arange(size, dtype=np.uint8 if size <= 256 else np.uint16)

    def longer(rows: Array) -> Array:
        check_time()
        extended = np.empty((len(rows) + 1, rows.shape[1], size), rows.dtype)
        extended[:-1], extended[-1] = rows[:, :, None], elements
        extended = extended.reshape(len(extended), -1)
        return extended[:, extended[-2] <= extended[-1]] if len(rows) - 1 in ordered else extended

    growth = [1] * (length + 1)  # about how many points a beginning of each length leads to
    for at in reversed(range(length)):
        growth[at] = max(size, min(width, growth[at + 1] * (1 if at - 1 in ordered else size)))
    rows = np.zeros((0, 1), elements.dtype)
    while part != WHOLE and len(rows) < length and rows.shape[1] < min(_BEGINNINGS * part[1], 2**22 // size):
        rows = longer(rows)
    stack = [(rows[:, part[0] :: part[1]], 1.0)]
    while stack:
        rows, share = stack.pop()
        count, most = rows.shape[1], max(1, width // growth[len(rows)])
        if count > most:
            stack += [(rows[:, most:], share * (1 - most / count)), (rows[:, :most], share * most / count)]
        elif len(rows) < length and count:
            stack.append((longer(rows), share))
        elif count:
            values = {unknown: rows[start : start + entries[unknown]] for unknown, start in starts.items()}
            yield Block.of(values, _orbits(rows, ordered, size) if ordered else None), share


def _orbits(rows: Array, ordered: set[int], size: int) -> Array:
    """In how many ways each column can be rearranged within its ascending runs: a multinomial each."""
    moved = len(ordered | {slot + 1 for slot in ordered})
    small = min(size**moved, math.factorial(moved)) < 2**40  # then the sum over a block fits in 64 bits too
    ways, equal = np.ones(rows.shape[1], np.int64 if small else object), np.ones(rows.shape[1], np.int64)
    run = 1
    for slot in sorted(ordered):
        if slot - 1 not in ordered:
            equal[:], run = 1, 1
        equal, run = np.where(rows[slot] == rows[slot + 1], equal + 1, 1), run + 1
        ways = ways * run // equal
    return ways
