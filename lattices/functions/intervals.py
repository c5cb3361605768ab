"""Tables whose entries bound each other in pairs, with no dead ends: listing, counting and testing them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lattices.errors import LimitError
from lattices.limits import check_time
from lattices.order import Array
from lattices.tables import Tables

Part = tuple[int, int]
"""``(k, parts)``: the kth, from 0, of so many disjoint parts that together are the whole."""
WHOLE: Part = (0, 1)

BLOCK_BYTES = 2**22
_STATE_BYTES = 2**27
_SAMPLES = 256


@dataclass(frozen=True, eq=False)
class Intervals:
    """The tables f with ``allowed[y, f[y]]`` and ``lower[x, y, f[x]] <= f[y] <= upper[x, y, f[x]]``.

    A *block* is an array with an entry of the table in each row and a table in each column.
    """

    tables: Tables
    allowed: Array
    lower: Array
    upper: Array

    @cached_property
    def needed(self) -> list[tuple[list[int], list[int]]]:
        """For each entry, earlier ones whose lower bounds, and whose upper bounds, imply all the rest."""
        t = self.tables
        return [
            (self._enough(y, self.lower, t.join, 0), self._enough(y, self.upper, t.meet, t.top))
            for y in range(len(self.allowed))
        ]

    def _enough(self, y: int, bound: Array, tighten: Array, loosest: int) -> list[int]:
        check_time()
        implied, kept = np.full((y, self.tables.size), loosest, self.tables.dtype), []
        while len(left := np.flatnonzero((tighten[implied, bound[:y, y]] != implied).any(axis=1))):
            kept.append(z := int(left[-1]))
            implied = tighten[implied, bound[z, y][bound[:y, z]]]
            implied[z] = tighten[implied[z], bound[z, y]]
        return kept

    def bounds(self, block: Array, y: int) -> tuple[Array, Array]:
        """What the earlier entries ask of entry y, as far as the block has rows for them."""
        t = self.tables
        low, high = np.zeros(block.shape[1], t.dtype), np.full(block.shape[1], t.top, t.dtype)
        for x in self.needed[y][0]:
            low = lookup(t.join, low, self.lower[x, y].take(block[x])) if x < len(block) else low
        for x in self.needed[y][1]:
            high = lookup(t.meet, high, self.upper[x, y].take(block[x])) if x < len(block) else high
        return low, high

    def choices(self, y: int, low: Array, high: Array) -> tuple[Array, Array]:
        """Each column with each value that entry y may take there."""
        leq = self.tables.leq
        columns, values = np.nonzero(leq[low] & leq.T[high] & self.allowed[y])
        return columns, values.astype(self.tables.dtype)

    def restricted(self, entries: slice) -> Intervals:
        """The tables' values at some of the entries, in the order of the slice."""
        return Intervals(
            self.tables, self.allowed[entries], self.lower[entries, entries], self.upper[entries, entries]
        )

    def admits(self, block: Array) -> Array:
        """Which columns are such tables."""
        leq, fits = self.tables.leq, np.ones(block.shape[1], bool)
        for y, values in enumerate(block):
            low, high = self.bounds(block, y)
            fits &= lookup(leq, low, values) & lookup(leq, values, high) & self.allowed[y].take(values)
        return fits

    def blocks(self, part: Part = WHOLE, *, narrow: bool = False) -> Iterator[Array]:
        """Every table once; the whole comes in lexicographic order. ``narrow`` blocks come sooner."""
        entries = len(self.allowed)
        width = max(64, BLOCK_BYTES // max(entries, self.tables.size) // (entries if narrow else 1))
        stack = [(np.zeros((entries, 1), self.tables.dtype), 0, part)]
        while stack:
            check_time()
            block, y, (k, parts) = stack.pop()
            if parts > 1 and (y == entries or block.shape[1] >= min(width // 2, 64 * parts)):
                stack.append((block[:, k::parts].copy(), y, WHOLE))
            elif y == entries:
                if block.shape[1]:
                    yield block
            else:
                low, high = self.bounds(block, y)
                if (low != high).any():
                    columns, low = self.choices(y, low, high)
                    if len(columns) > width and block.shape[1] > 1 and parts == 1:
                        halves = np.array_split(block, 2, axis=1)
                        stack += [(half.copy(), y, WHOLE) for half in reversed(halves)]
                        continue
                    block = block.take(columns, axis=1)
                block[y] = low
                stack.append((block, y + 1, (k, parts)))

    @cached_property
    def estimate(self) -> float:
        """About how many tables there are, from a seeded sample; exact when they are few."""
        random = np.random.default_rng(0)
        block, weight = np.zeros((len(self.allowed), 1), self.tables.dtype), 1.0
        for y in range(len(self.allowed)):
            columns, values = self.choices(y, *self.bounds(block, y))
            if len(columns) > _SAMPLES:
                weight = min(weight * len(columns) / _SAMPLES, 1e300)
                kept = random.choice(len(columns), _SAMPLES, replace=False)
                columns, values = columns[kept], values[kept]
            block = block.take(columns, axis=1)
            block[y] = values
        return weight * block.shape[1]

    def count(self) -> int:
        """Partial tables that leave the same bounds on the remaining entries are counted together."""
        t, entries = self.tables, len(self.allowed)
        states = np.array([[[0, t.top]] * entries], t.dtype)
        counts = np.array([1], object)
        for y in range(entries):
            check_time()
            columns, values = self.choices(y, states[:, 0, 0], states[:, 0, 1])
            if len(columns) * max(states[0].nbytes, t.size) > _STATE_BYTES:
                raise LimitError("there are too many to count; try a smaller arity or lattice")
            counts, states = counts[columns], states[columns, 1:]
            if y + 1 < entries:
                states[..., 0] = t.join[states[..., 0], self.lower[y, y + 1 :].T[values]]
                states[..., 1] = t.meet[states[..., 1], self.upper[y, y + 1 :].T[values]]
                first, group = distinct_rows(states.reshape(len(states), -1))
                states, merged = states[first], np.zeros(len(first), object)
                np.add.at(merged, group, counts)
                counts = merged
        return int(counts.sum())


def lookup(table: Array, a: Array, b: Array) -> Array:
    """``table[a, b]``, faster."""
    return table.take(a.astype(np.int32) * len(table) + b)


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The position of one of each kind of row, and the kind of every row."""
    keys = np.ascontiguousarray(rows).view(f"V{rows[0].nbytes}").ravel()
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return first, group
