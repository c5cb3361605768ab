"""A distributive lattice in the form that makes sums over its order fast."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lattices.lattice import Lattice
from lattices.limits import check_time
from lattices.order import Array

MAX_MAPS = 20_000
"""The most elements of a `Maps`. Its squares then sum within 64 bits, in a few seconds."""


@dataclass(frozen=True)
class Maps:
    """The distributive lattice of the isotone maps from the subsets of [k] to L. For k = 0 it is L."""

    steps: list[tuple[Array, Array]]
    """For each join-irreducible, from the bottom up, the lower and upper ends of the covers that add it."""
    grounded: Array
    """Which maps send the empty set to the bottom."""
    normal: Array
    """Which maps send [k] to the top."""

    @classmethod
    def of(cls, lattice: Lattice, arity: int) -> Maps | None:
        """The maps for k = ``arity``, or None if there are more than `MAX_MAPS`.

        >>> from lattices import chain
        >>> len(Maps.of(chain(2), 4)), Maps.of(chain(2), 6)
        (168, None)
        """
        t = lattice.tables
        lowers = {j: np.flatnonzero(t.leq[t.lower_covers[j][0]] & ~t.leq[j]) for j in t.join_irreducibles}
        steps = [(lower, t.join[j, lower].astype(np.intp)) for j, lower in lowers.items()]
        maps = cls(steps, np.arange(t.size) == 0, np.arange(t.size) == t.top)
        for _ in range(arity):
            if maps.pairs() > MAX_MAPS:
                return None
            maps = maps._doubled()
        return maps

    def __len__(self) -> int:
        return len(self.grounded)

    def sum_below(self, values: Array) -> Array:
        """Replace each entry, along the first axis, with the sum of those at or below it."""
        for lower, upper in self.steps:
            values[upper] += values[lower]
        return values

    def sum_above(self, values: Array) -> Array:
        """Replace each entry, along the first axis, with the sum of those at or above it."""
        for lower, upper in reversed(self.steps):
            values[lower] += values[upper]
        return values

    def order(self) -> Array:
        """``order[a, b]`` says that a <= b."""
        return self.sum_above(np.eye(len(self), dtype=bool))

    def pairs(self, measures: bool = False) -> int:
        """The number of maps for k + 1. Each is a pair x <= y of these."""
        first, last = self._ends(measures)
        return int(self.sum_below(first.astype(np.int64))[last].sum())

    def squares(self, measures: bool = False) -> int:
        """The number of maps for k + 2. Each is a pair x <= y of these, and any two between them."""
        first, last = self._ends(measures)
        lowest, total = np.flatnonzero(first), 0
        for chunk in np.array_split(lowest, 1 + len(lowest) // 512):
            check_time()
            between = np.zeros((len(self), len(chunk)), np.uint16)
            between[chunk, np.arange(len(chunk))] = 1
            between = self.sum_below(self.sum_below(between))[last]
            total += int(np.einsum("yx,yx->", between, between, dtype=np.int64))
        return total

    def _ends(self, measures: bool) -> tuple[Array, Array]:
        return self.grounded | (not measures), self.normal | (not measures)

    def _doubled(self) -> Maps:
        low, high = np.nonzero(self.order())
        index = np.full((len(self), len(self)), -1)
        index[low, high] = np.arange(len(low))
        steps = []
        for moving in (index.T, index):  # the high end of a pair has to rise before the low end can
            for lower, upper in self.steps:
                both = (moving[lower] >= 0) & (moving[upper] >= 0)
                steps.append((moving[lower][both], moving[upper][both]))
        return Maps(steps, self.grounded[low], self.normal[high])
