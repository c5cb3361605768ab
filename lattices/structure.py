"""Why a lattice lacks a property, and how it falls into factors."""

from __future__ import annotations

import numpy as np

from lattices.constructions import restricted
from lattices.lattice import Lattice


def witnesses(lattice: Lattice) -> dict[str, tuple[str, ...]]:
    """Elements that show each property that the lattice lacks, as `lattices.witnesses` lists them."""
    t = lattice.tables
    found: dict[str, list[int]] = {}
    if not lattice.is_chain:
        found["incomparable"] = next(uppers[:2] for uppers in t.upper_covers if len(uppers) > 1)
    for a in range(t.size):
        if not ((t.meet[a] == 0) & (t.join[a] == t.top)).any():
            found["uncomplemented"] = [a]
            break
    if not lattice.is_modular:
        # The long side of a pentagon can always be shrunk to a cover.
        found["N5"] = next(
            [t.meet[a, c], a, b, int(c), t.join[a, c]]
            for a, uppers in enumerate(t.upper_covers)
            for b in uppers
            for c in np.flatnonzero((t.meet[a] == t.meet[b]) & (t.join[a] == t.join[b]))
        )
    elif not lattice.is_distributive:
        # A modular lattice that is not distributive has a diamond made of covers.
        found["M3"] = next(
            [low, a, b, c, t.join[a, b]]
            for low, uppers in enumerate(t.upper_covers)
            for a in uppers
            for b in uppers
            for c in uppers
            if a < b < c and t.join[a, b] == t.join[a, c]
        )
    return {key: tuple(lattice.elements[a] for a in elements) for key, elements in found.items()}


def factors(lattice: Lattice) -> list[Lattice]:
    """The directly indecomposable lattices whose product this is, each as an ideal of it.

    Link a join-irreducible to each meet-irreducible that is not above it. The factors are the
    connected components.

    >>> from lattices import divisors
    >>> [factor.elements for factor in factors(divisors(12))]
    [('1', '2', '4'), ('1', '3')]
    """
    t = lattice.tables
    irreducibles = np.array(t.join_irreducibles, int)
    linked = ~t.leq[np.ix_(irreducibles, np.array(t.meet_irreducibles, int))]
    left, tops = np.ones(len(irreducibles), bool), []
    while left.any():
        fresh = np.arange(len(left)) == left.argmax()
        top = 0
        while fresh.any():
            left &= ~fresh
            for j in irreducibles[fresh]:
                top = t.join[top, j]
            fresh = left & linked[:, linked[fresh].any(axis=0)].any(axis=1)
        tops.append(top)
    if len(tops) <= 1:
        return [lattice]
    return [restricted(lattice, np.flatnonzero(t.leq[:, top]).tolist()) for top in tops]
