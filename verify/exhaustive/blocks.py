"""Assignments in blocks, and the elements, vectors and matrices as such blocks."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from lattices.functions.intervals import WHOLE, Part
from lattices.limits import check_time
from lattices.order import Array
from proofs.ground.graph import Unknown

_ENDINGS = 1024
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
        width = max((rows.shape[1] for rows in values.values()), default=1)
        return cls(values, np.broadcast_to(np.intp(0), width), weights)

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
        if not self.values and self.origin.tolist() == [0] and len(other) < 2 * width:
            yield other
            return
        for own in (self.take(slice(start, start + width)) for start in range(0, len(self), width)):
            for start in range(0, len(other), step := width // len(own)):
                added = other.take(slice(start, start + step))
                values = {unknown: np.tile(rows, len(added)) for unknown, rows in own.values.items()}
                values |= {unknown: _repeated(rows, len(own)) for unknown, rows in added.values.items()}
                weights = None if own.weights is None else np.tile(own.weights, len(added))
                weights = weights if added.weights is None else _repeated(added.weights, len(own))
                yield Block(values, np.tile(own.origin, len(added)), weights)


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

    def longer(rows: Array, first: int = 0, endings: Array = elements[None]) -> Array:
        """Each of the ``endings`` after each column, whose entries are those from the ``first`` on."""
        check_time()
        extended = np.vstack([_repeated(rows, endings.shape[1]), np.tile(endings, rows.shape[1])])
        if len(rows) and first + len(rows) - 1 in ordered:
            return extended[:, extended[len(rows) - 1] <= extended[len(rows)]]
        return extended

    rows = endings = np.zeros((0, 1), elements.dtype)
    while part != WHOLE and len(rows) < length and rows.shape[1] < min(_BEGINNINGS * part[1], 2**22 // size):
        rows = longer(rows)
    last = length  # the entries from this one on are listed once, and copied after each beginning
    while last > len(rows) and size ** (length - last + 1) <= max(size, min(width, _ENDINGS)):
        last -= 1
    for _ in range(last, length):
        endings = longer(endings, last)
    growth = [endings.shape[1]] * (last + 1)  # about how many points a beginning of each length leads to
    for at in reversed(range(last)):
        growth[at] = min(width, growth[at + 1] * (1 if at - 1 in ordered else size))
    stack = [(rows[:, part[0] :: part[1]], 1.0)]
    while stack:
        rows, share = stack.pop()
        count, most = rows.shape[1], width if len(rows) == length else max(1, width // growth[len(rows)])
        if count > most:
            stack += [(rows[:, most:], share * (1 - most / count)), (rows[:, :most], share * most / count)]
        elif len(rows) < length and count:
            stack.append((longer(rows) if len(rows) < last else longer(rows, 0, endings), share))
        elif count:
            values = {unknown: rows[start : start + entries[unknown]] for unknown, start in starts.items()}
            yield Block.of(values, _orbits(rows, ordered, size) if ordered else None), share


def _repeated(rows: Array, times: int) -> Array:
    """Each column so many times in a row."""
    repeated = np.empty((*rows.shape, times), rows.dtype)
    repeated[...] = rows[..., None]  # far quicker than `repeat` on long runs
    return repeated.reshape(*rows.shape[:-1], rows.shape[-1] * times)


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
