"""Generated sublattices of random closure systems, in which a formula may be true. Numba compiles this.

A closure system is a few sets of points, as bits, and its elements are their intersections. Most random ones
give the same few sublattices. So each sublattice that is new goes into a ``pool``, and most systems are made
by a small change to one from there.
"""

from __future__ import annotations

from typing import Any

import numpy as np

MEET, JOIN, LEQ, NLEQ, IF, COPY = range(6)
"""A step of a program is (what, a, b, c). It reads registers a, b and c, and fills a register of its own."""
FALSE, TRUE, BOTTOM, TOP, VARIABLES = range(5)
"""The first registers. Truth values combine by `MEET`, `IF` and `COPY`."""
POINTS, SETS, SIZE, GENERATORS = range(4)
"""The places in a system, which has its generators and then its sets after them."""
MAX_SIZE = 28
"""The join-irreducibles of a sublattice, and one more point, are the bits of half a word."""
SIGNATURE = (
    "(int64, int64, int64[:, ::1], int64[:, ::1], int64, int64, boolean,"
    " int64, int32[:, ::1], int32[::1], int64)"
)

_PROBES = 2000  # values for the variables of the hypotheses, in one sublattice
_MAX_KEPT = 2000
_MAX_DIFFERENCES = 4
_NEIGHBOURS = 7  # places that a fingerprint may take


def draw(
    seed: int,
    tries: int,
    goal: Any,
    laws: Any,
    generators: int,
    variables: int,
    bounded: bool,
    most: int,
    pool: Any,
    fingerprints: Any,
    pooled: int,
) -> tuple[Any, int]:
    """The elements of each new sublattice that passes, padded with -1; and how many the pool has had by now.

    It has at most ``most`` elements, the bounds among them if ``bounded``. The ``goal`` is true at its
    generators, and the ``laws`` at all values of the other variables that were tried.
    """
    np.random.seed(seed)  # Numba's own generator, not the user's
    registers = np.zeros(VARIABLES + variables + max(len(goal), len(laws)), np.int64)
    system, members = np.zeros(pool.shape[1], np.int64), np.zeros(most + generators + 4, np.int64)
    kept, count, first = np.full((_MAX_KEPT, most), -1), 0, GENERATORS + generators
    for _ in range(tries):
        if not pooled or not _below(32):
            _fresh(system, first)
        else:
            parent = _parent(pool, pooled)
            for at in range(first + pool[parent, SETS]):
                system[at] = pool[parent, at]
            _change(system, first)
        registers[TRUE], registers[TOP] = 1, (1 << system[POINTS]) - 1
        registers[BOTTOM] = _closure(system, first, 0)
        for at in range(generators):
            registers[VARIABLES + at] = _closure(system, first, system[GENERATORS + at])
        if not _passes(goal, registers, VARIABLES + variables, system, first):
            continue

        # The elements come in an order that depends only on the lattice and its generators.
        size = digest = 0
        for at in range(BOTTOM if bounded else VARIABLES, VARIABLES + generators):
            size, digest = _added(members, size, digest, registers[at])
        done = 1
        while done < size and size <= most:
            for earlier in range(done):
                a, b = members[done], members[earlier]
                size, digest = _added(members, size, digest, a & b)
                if a & b != a and a & b != b:
                    size, digest = _added(members, size, digest, _closure(system, first, a | b))
                if size > most:
                    break
            done += 1
        if size > most or not _is_new(fingerprints, digest):
            continue
        _reduce(pool[pooled % len(pool)], system, first, registers, members, size)
        pooled += 1

        probes = 0
        while probes < _PROBES:
            for at in range(VARIABLES + generators, VARIABLES + variables):
                registers[at] = members[_below(size)]
            if not _passes(laws, registers, VARIABLES + variables, system, first):
                break
            probes += 1
        if probes == _PROBES:
            for at in range(size):
                kept[count, at] = members[at]
            count += 1
            if count == _MAX_KEPT:
                break
    return kept[:count], pooled


def _below(bound: int) -> int:
    return int(np.random.random() * bound)


def _parent(pool: Any, pooled: int) -> int:
    """The smaller of two. The later ones are likelier, since less has been tried from them."""
    count = min(pooled, len(pool))
    one = (pooled - 1 - _below(1 + _below(count))) % len(pool)
    other = (pooled - 1 - _below(1 + _below(count))) % len(pool)
    return one if pool[one, SIZE] < pool[other, SIZE] else other


def _is_new(fingerprints: Any, digest: int) -> bool:
    home, fingerprint = digest % (len(fingerprints) - _NEIGHBOURS), digest >> 12 | 1
    for at in range(home, home + _NEIGHBOURS):
        if fingerprints[at] == fingerprint:
            return False
        if not fingerprints[at]:
            home = at
            break
    fingerprints[home] = fingerprint
    return True


def _fresh(system: Any, first: int) -> None:
    system[POINTS], system[SETS] = 3 + _below(6), 3 + _below(6)
    whole = 1 << system[POINTS]
    for at in range(GENERATORS, first + system[SETS]):
        system[at] = _below(whole) & (_below(whole) if at < first else -1)


def _change(system: Any, first: int) -> None:
    """Move a point in or out of one set or generator; or add a point or a set that is much like another."""
    rows = first - GENERATORS + system[SETS]
    point, at, kind = _below(system[POINTS]), GENERATORS + _below(rows), _below(3)
    if kind == 0:
        system[at] ^= 1 << point
    elif kind == 1:
        for other in range(GENERATORS, GENERATORS + rows):
            system[other] |= (system[other] >> point & 1) << system[POINTS]
        for _ in range(1 + _below(_MAX_DIFFERENCES)):
            system[GENERATORS + _below(rows)] ^= 1 << system[POINTS]
        system[POINTS] += 1
    else:
        system[GENERATORS + rows] = system[at]
        for _ in range(1 + _below(_MAX_DIFFERENCES)):
            system[GENERATORS + rows] ^= 1 << _below(system[POINTS])
        system[SETS] += 1


def _closure(system: Any, first: int, subset: int) -> int:
    closed: int = (1 << system[POINTS]) - 1
    for at in range(first, first + system[SETS]):
        closed &= system[at] if system[at] & subset == subset else -1
    return closed


def _added(members: Any, size: int, digest: int, element: int) -> tuple[int, int]:
    """The size with the element among the members, and a digest of the places that elements had so far."""
    members[size], at = element, 0
    while members[at] != element:
        at += 1
    return max(size, at + 1), (digest * 1_000_003 + at + 1) & (1 << 42) - 1


def _reduce(reduced: Any, system: Any, first: int, registers: Any, members: Any, size: int) -> None:
    """The sublattice as a system: its join-irreducibles are the points, its meet-irreducibles the sets."""
    sets = points = 0
    for at in range(GENERATORS, len(reduced)):
        reduced[at] = 0
    for a in members[:size]:
        above = -1
        for b in members[:size]:
            above &= b if a & b == a and a != b else -1
        if above != a and above != -1:
            reduced[first + sets] = a
            sets += 1
    irreducible = reduced[first : first + sets].copy()
    reduced[first:] = 0
    for a in members[:size]:
        below, is_least = 0, True
        for b in members[:size]:
            if a & b == b and a != b:
                below, is_least = below | b, False
        if not is_least and _closure(system, first, below) != a:
            for at in range(GENERATORS, first + sets):
                b = irreducible[at - first] if at >= first else registers[VARIABLES + at - GENERATORS]
                reduced[at] |= (1 if a & b == a else 0) << points
            points += 1
    reduced[POINTS], reduced[SETS], reduced[SIZE] = points, sets, size


def _passes(program: Any, registers: Any, own: int, system: Any, first: int) -> bool:
    value = 1
    for at in range(len(program)):
        what, a, b = program[at, 0], registers[program[at, 1]], registers[program[at, 2]]
        if what == MEET:
            value = a & b
        elif what == JOIN:
            value = _closure(system, first, a | b)
        elif what == IF:
            value = b if a else registers[program[at, 3]]
        elif what == COPY:
            value = a
        else:
            value = 1 if (a & b == a) == (what == LEQ) else 0
        registers[own + at] = value
    return value != 0


HELPERS = (_below, _parent, _is_new, _fresh, _change, _closure, _added, _reduce, _passes)
