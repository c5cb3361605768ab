"""A lattice as arrays, for the engines. Element 0 is the bottom, and a <= b only if a is not after b."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from lattices.errors import InputError
from lattices.order import Array, Poset


class Tables:
    """The order and operations of a poset, which the constructor shows to be a lattice."""

    def __init__(self, poset: Poset) -> None:
        names = poset.elements
        if not names:
            raise InputError("a lattice needs at least one element")
        self.poset = poset
        self.size = len(names)
        self.top = self.size - 1
        self.dtype = np.dtype(np.uint8 if self.size <= 256 else np.uint16)
        self.position = {name: index for index, name in enumerate(names)}
        self.leq = _frozen(poset.matrix())
        self.upper_covers = poset.upper_covers()
        self.lower_covers: list[list[int]] = [[] for _ in names]
        for lower, uppers in enumerate(self.upper_covers):
            for upper in uppers:
                self.lower_covers[upper].append(lower)
        for covers, lack in (
            (self.upper_covers, "no join: nothing is above both"),
            (self.lower_covers, "no meet: nothing is below both"),
        ):
            ends = [names[element] for element, neighbours in enumerate(covers) if not neighbours]
            if len(ends) > 1:
                raise InputError(f"not a lattice: {ends[0]!r} and {ends[1]!r} have {lack}")
        # A finite poset with a bottom and all joins has all meets too.
        self.join = _frozen(self._joins(self.leq, self.upper_covers))

    def _joins(self, leq: Array, upper_covers: list[list[int]]) -> Array:
        """Unless b <= a, the upper bounds of a and b are those of b and a cover of a."""
        join = np.empty((self.size, self.size), self.dtype)
        join[self.top] = self.top
        for a in reversed(range(self.top)):
            candidates = join[upper_covers[a]]
            least = np.where(leq[:, a], a, candidates.min(axis=0))
            if len(candidates) > 1 and not (fits := leq[least, candidates]).all():
                b = int(np.flatnonzero(~fits.all(axis=0))[0])
                names, rival = self.poset.elements, candidates[~fits[:, b], b].min()
                raise InputError(
                    f"not a lattice: {names[a]!r} and {names[b]!r} have no join: "
                    f"{names[least[b]]!r} and {names[rival]!r} are both minimal above them"
                )
            join[a] = least
        return join

    @cached_property
    def meet(self) -> Array:
        covers = [[self.top - lower for lower in lowers] for lowers in reversed(self.lower_covers)]
        dual = self._joins(np.ascontiguousarray(self.leq.T[::-1, ::-1]), covers)
        return _frozen(np.ascontiguousarray(self.top - dual[::-1, ::-1]))

    @cached_property
    def join_irreducibles(self) -> list[int]:
        return [element for element, lowers in enumerate(self.lower_covers) if len(lowers) == 1]

    @cached_property
    def meet_irreducibles(self) -> list[int]:
        return [element for element, uppers in enumerate(self.upper_covers) if len(uppers) == 1]

    @cached_property
    def heights(self) -> list[int]:
        """The length of the longest chain from the bottom to each element."""
        return self.poset.heights()

    @cached_property
    def distributive(self) -> bool:
        """Each join-irreducible is prime: the elements not above it have a greatest one."""
        below = self.leq.sum(axis=0)
        outside = (np.flatnonzero(~self.leq[j]) for j in self.join_irreducibles)
        return all(below[elements[-1]] == len(elements) for elements in outside)

    @cached_property
    def modular(self) -> bool:
        """Height is a valuation: h(a) + h(b) = h(a & b) + h(a | b)."""
        h = np.array(self.heights)
        return self.distributive or all(
            (h[a] + h == h[self.meet[a]] + h[self.join[a]]).all() for a in range(self.size)
        )


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
