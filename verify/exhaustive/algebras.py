"""Two ways to compute with many elements at once. The last axis runs over the assignments of a block."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce

import numpy as np

from lattices.order import Array
from lattices.tables import Tables

_ONES = np.uint64(2**64 - 1)
_MAX_PLANES = 16
_FEW_ELEMENTS = 24


class Dense:
    """An element is its position and a truth value is a bool. Operations look up tables.

    The tables may have a first axis with a lattice for each assignment, all of one size.
    """

    axes = 1
    cost = 2.5  # nanoseconds for each byte of a result

    def __init__(self, leq: Array, meet: Array, join: Array, width: int) -> None:
        self._leq, self._meet, self._join = leq, meet, join
        self.size, self.width, self.bytes = leq.shape[-1], width, 4 * width
        self._rows = np.arange(len(leq), dtype=np.int32) * self.size if leq.ndim == 3 else None
        self.true = np.ones(1, bool)

    def elements(self, positions: Array) -> Array:
        """Positions whose last axis runs over the block, or has length 1."""
        return positions

    def truths(self, bools: Array) -> Array:
        return bools

    def bools(self, truths: Array) -> Array:
        return np.broadcast_to(truths, (*truths.shape[:-1], self.width))

    def any(self, truths: Array) -> bool:
        return bool(truths.any())

    def _lookup(self, table: Array, a: Array, b: Array) -> Array:
        return table.take((a.astype(np.int32) if self._rows is None else a + self._rows) * self.size + b)

    def meet(self, *values: Array) -> Array:
        return reduce(lambda a, b: self._lookup(self._meet, a, b), values)

    def join(self, *values: Array) -> Array:
        return reduce(lambda a, b: self._lookup(self._join, a, b), values)

    def leq(self, a: Array, b: Array) -> Array:
        return self._lookup(self._leq, a, b)

    def choose(self, condition: Array, then: Array, otherwise: Array) -> Array:
        return np.where(condition, then, otherwise)

    def at_points(self, table: Array, point: Sequence[Array]) -> Array:
        """The value of each function, given its table."""
        row = reduce(lambda row, entry: row * self.size + entry, point, np.zeros(1, np.intp))
        return table[row[..., 0]] if row.shape[-1] == 1 else table[row, np.arange(table.shape[1])]

    def from_corners(self, coefficients: Array, point: Sequence[Array]) -> Array:
        """The value of each disjunctive normal form, in a distributive lattice."""
        if not point:
            return coefficients[0]
        low, high = (self.from_corners(half, point[:-1]) for half in np.split(coefficients, 2))
        return self.join(low, self.meet(point[-1], high))


class Packed:
    """An element is a plane of bits for each join-irreducible, set where that is below it.

    Each word holds 64 assignments. A value that is the same for all of them is one word, all ones or
    all zeros, and any other is at least two. The bits past the last assignment mean nothing.
    """

    axes = 2
    cost = 0.05

    def __init__(self, tables: Tables, width: int) -> None:
        self.tables, self.width, self.words = tables, width, max(2, -(-width // 64))
        self._below, self._outside, self._positions = _planes(tables)
        self._every_plane = np.arange(len(self._below))
        self.bytes = 8 * self.words * len(self._below)
        self._used = self._pack(np.ones(width, bool))
        self.true = np.full((1, 1), _ONES)

    @staticmethod
    def suits(tables: Tables, width: int) -> bool:
        irreducibles = max(len(tables.join_irreducibles), len(tables.meet_irreducibles))
        return width > 64 and 0 < irreducibles <= _MAX_PLANES

    def _pack(self, bools: Array) -> Array:
        if bools.shape[-1] == 1:
            return bools * _ONES
        packed = np.zeros((*bools.shape[:-1], 8 * self.words), np.uint8)
        packed[..., : -(-self.width // 8)] = np.packbits(bools, axis=-1, bitorder="little")
        return packed.view(np.uint64)

    def elements(self, positions: Array) -> Array:
        if positions.shape[-1] == 1 or self.tables.size > _FEW_ELEMENTS:
            return np.stack([self._pack(row.take(positions)) for row in self._below], -2)
        # Comparing is far quicker than looking up, and a plane changes at only a few positions.
        reached = [self._pack(positions >= start) for start in range(1, self.tables.size)]
        changes = (np.flatnonzero(row[1:] != row[:-1]) for row in self._below)
        return np.stack([reduce(np.bitwise_xor, (reached[at] for at in ats)) for ats in changes], -2)

    def truths(self, bools: Array) -> Array:
        return self._pack(bools)[..., None, :]

    def bools(self, truths: Array) -> Array:
        words = np.ascontiguousarray(np.broadcast_to(truths[..., 0, :], (*truths.shape[:-2], self.words)))
        return np.unpackbits(words.view(np.uint8), axis=-1, count=self.width, bitorder="little").view(bool)

    def any(self, truths: Array) -> bool:
        return bool(truths.any() and (truths & self._used).any())

    def meet(self, *values: Array) -> Array:
        return reduce(np.bitwise_and, values)

    def join(self, *values: Array) -> Array:
        union = reduce(np.bitwise_or, values)
        if self.tables.distributive:
            return union
        # j is below the join exactly when no meet-irreducible is above the union and not above j.
        escapes = np.stack([np.bitwise_or.reduce(union[..., js, :], axis=-2) for js in self._outside.T], -2)
        return np.stack([np.bitwise_and.reduce(escapes[..., ms, :], axis=-2) for ms in self._outside], -2)

    def leq(self, a: Array, b: Array) -> Array:
        return np.bitwise_and.reduce(~a | b, axis=-2, keepdims=True)

    def choose(self, condition: Array, then: Array, otherwise: Array) -> Array:
        return (condition & then) | (~condition & otherwise)

    def at_points(self, table: Array, point: Sequence[Array], row: Array | int = 0) -> Array:
        if not point:
            return table[row]
        entry, size = point[0], self.tables.size
        if entry.shape[-1] == 1:
            code = ((entry[..., 0] & 1).astype(np.intp) << self._every_plane).sum(axis=-1)
            return self.at_points(table, point[1:], row * size + self._positions[code])
        return reduce(
            np.bitwise_or,
            (
                np.bitwise_and.reduce(entry ^ ~element, axis=-2, keepdims=True)
                & self.at_points(table, point[1:], row * size + position)
                for position, element in enumerate(self._below.T[..., None] * _ONES)
            ),
        )

    def from_corners(self, coefficients: Array, point: Sequence[Array], mask: Array | int = 0) -> Array:
        if not point:
            return coefficients[mask, self._every_plane]
        entry, rest = point[-1], point[:-1]
        if entry.shape[-1] == 1:
            return self.from_corners(coefficients, rest, 2 * mask + (entry[..., 0] & 1).astype(np.intp))
        low, high = (self.from_corners(coefficients, rest, 2 * mask + bit) for bit in (0, 1))
        return low | (entry & high)


Algebra = Dense | Packed


def dense(tables: Tables, width: int) -> Dense:
    return Dense(tables.leq, tables.meet, tables.join, width)


@lru_cache(maxsize=8)
def _planes(tables: Tables) -> tuple[Array, Array, Array]:
    """Which elements each join-irreducible is below, which meet-irreducibles it is not, and back again."""
    below = tables.leq[tables.join_irreducibles]
    positions = np.zeros(2 ** len(below), np.intp)
    positions[(below.T << np.arange(len(below))).sum(axis=1)] = np.arange(tables.size)
    return below, ~below[:, tables.meet_irreducibles], positions
