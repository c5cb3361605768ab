"""Random lattices of an exact size. They are varied, but not uniform over the census."""

from __future__ import annotations

import random

import numpy as np

from lattices import zoo
from lattices.classes.listing import census, check_member
from lattices.constructions import letter_names, of_sets
from lattices.errors import InputError, LimitError
from lattices.lattice import Lattice, of_matrix
from lattices.limits import check_time
from lattices.order import Array

MAX_RANDOM = 1024
"""The largest size of a random lattice, in a class that leaves a choice."""


def random_lattice(over: str, size: int, rng: random.Random) -> Lattice:
    """A lattice of the class with exactly ``size`` elements, which depends on ``rng`` alone.

    >>> lattice = random_lattice("modular", 40, random.Random(1))
    >>> len(lattice), lattice.is_modular
    (40, True)
    """
    check_member(over, size)
    if over in ("chains", "boolean"):
        for lattice in census(over, size):
            return lattice
        raise InputError(f"no Boolean algebra has {size} elements, since {size} is not a power of 2")
    if size > MAX_RANDOM:
        raise LimitError(f"a random lattice has at most {MAX_RANDOM:,} elements, not {size:,}")
    if over == "lattices":
        return of_sets(letter_names(size), _closure_system(size, rng))
    return of_matrix(letter_names(size), _gluing(size, rng, distributive=over == "distributive"))


def _closure_system(size: int, rng: random.Random) -> list[int]:
    """Bit sets that are closed under intersection, smaller ones first. Any lattice can turn up."""
    least = size.bit_length()
    points = rng.randint(least, rng.choice([least + 2, 2 * least, max(least, size)]))
    usual = rng.uniform(0.2, 0.9)
    closed = {(1 << points) - 1}
    while len(closed) < size:
        check_time()
        density = usual if rng.random() < 0.8 else rng.random()
        drawn = sum(1 << point for point in range(points) if rng.random() < density)
        # The family is closed again after each of the new sets, if the smaller ones come first.
        closed.update(_by_size({drawn & other for other in closed} - closed)[: size - len(closed)])
    return _by_size(closed)


def _by_size(sets: set[int]) -> list[int]:
    return sorted(sets, key=lambda mask: (mask.bit_count(), mask))


def _gluing(size: int, rng: random.Random, *, distributive: bool) -> Array:
    """The order of a lattice grown by Hall-Dilworth gluings, which keep it modular or distributive.

    A filter F is glued to the bottom layer of F x K for a small simple lattice K, or an edge at the
    top to an edge at the bottom of K. With K the two-element chain, any distributive lattice can turn up.
    """
    order = np.ones((1, 1), bool)
    width, share = rng.uniform(-1, 2), 0 if distributive else rng.uniform(0.1, 0.7)
    while room := size - len(order):
        check_time()
        part = _simple(room + 1, rng) if room >= 4 and rng.random() < share else np.tri(2, dtype=bool).T
        filters = order.sum(axis=1)
        if len(part) > 2 and len(order) > 1 and rng.random() < 0.3:
            shared = order[rng.choice(np.flatnonzero(filters == 2).tolist())]
        else:
            fitting = np.flatnonzero(filters * (len(part) - 1) <= room).tolist()
            shared = order[rng.choices(fitting, [int(filters[a]) ** width for a in fitting])[0]]
            part = np.kron(part, order[np.ix_(shared, shared)])
        overlap = int(shared.sum())
        beneath = order[:, shared].astype(np.float32) @ part[:overlap, overlap:] > 0
        order = np.block([[order, beneath], [np.zeros_like(beneath.T), part[overlap:, overlap:]]])
        if rng.random() < 0.3:
            order = order.T[::-1, ::-1]
    return order


def _simple(most: int, rng: random.Random) -> Array:
    """The order of a projective line or plane with at least 5 and at most ``most`` elements."""
    planes = [field for field in (2, 3) if 2 * (field**2 + field + 2) <= most]
    if planes and rng.random() < 0.2:
        return zoo.subspaces(rng.choice(planes), 3).tables.leq
    line = np.eye(min(most, 5 + int(rng.expovariate(0.8))), dtype=bool)
    line[0] = line[:, -1] = True
    return line
