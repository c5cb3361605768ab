"""The lattices that have names."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from lattices.constructions import braces, of_sets
from lattices.errors import InputError, LimitError
from lattices.lattice import Lattice, of_matrix
from lattices.limits import MAX_ELEMENTS, check_size
from lattices.order import bits

M3 = Lattice("0abc1", [(x, y) for a in "abc" for x, y in (("0", a), (a, "1"))], name="M3")
"""The diamond: modular, not distributive."""
N5 = Lattice("0abc1", [("0", "a"), ("a", "b"), ("b", "1"), ("0", "c"), ("c", "1")], name="N5")
"""The pentagon: not modular."""

_MAX_DIVIDEND = 10**14
_HUGE = MAX_ELEMENTS.bit_length()


def chain(size: int) -> Lattice:
    """The chain with ``size`` elements, named from 0 up.

    >>> chain(3).elements
    ('0', '1', '2')
    """
    name = _name("chain", size, least=1)
    check_size(size, name)
    return of_matrix(map(str, range(size)), np.triu(np.ones((size, size), bool)), name)


def boolean(atoms: int) -> Lattice:
    """The Boolean algebra with ``atoms`` atoms.

    >>> boolean(3).elements
    ('0', 'a', 'b', 'c', 'ab', 'ac', 'bc', '1')
    """
    name = _name("boolean", atoms, least=0)
    check_size(2 ** min(atoms, _HUGE), name)
    names = ["".join(chr(ord("a") + atom) for atom in bits(mask)) for mask in range(2**atoms)]
    names[-1], names[0] = "1", "0"
    return of_sets(names, range(2**atoms), name)


def divisors(number: int) -> Lattice:
    """The divisors of a number under divisibility.

    >>> divisors(12).join("4", "6")
    '12'
    """
    name = _name("divisors", number, least=1)
    if number > _MAX_DIVIDEND:
        raise LimitError(f"{name}: the limit for the number is 10^14; write a product of chains instead")
    candidates = np.arange(1, math.isqrt(number) + 1)
    small = candidates[number % candidates == 0]
    values = np.union1d(small, number // small)
    check_size(len(values), name)
    return of_matrix(map(str, values.tolist()), np.array([values % value == 0 for value in values]), name)


def free_distributive(generators: int) -> Lattice:
    """The free bounded distributive lattice; ``ab+c`` is (a & b) | c.

    >>> free_distributive(2).elements
    ('0', 'ab', 'a', 'b', 'a+b', '1')
    """
    name = _name("free-distributive", generators, least=0)
    upsets = [0, 1]  # bit S is set when the element is above the meet of the generators in S
    for step in range(generators):
        pairs = (low | high << 2**step for high in upsets for low in upsets if low & high == low)
        upsets = list(itertools.islice(pairs, MAX_ELEMENTS + 1))
        check_size(len(upsets), name)

    def word(upset: int) -> str:
        minimal = (s for s in bits(upset) if not any(upset >> (s ^ 1 << i) & 1 for i in bits(s)))
        return "+".join("".join(chr(ord("a") + i) for i in bits(s)) or "1" for s in minimal) or "0"

    return of_sets([word(upset) for upset in upsets], upsets, name)


def partitions(points: int) -> Lattice:
    """The partitions of a set under refinement; not modular from 4 points up.

    >>> partitions(3).elements
    ('1/2/3', '12/3', '13/2', '1/23', '123')
    """
    name = _name("partitions", points, least=1)
    found: list[list[list[int]]] = [[]]
    for point in range(points):
        found = [
            [*blocks[:at], [*block, point], *blocks[at + 1 :]]
            for blocks in found
            for at, block in enumerate([*blocks, []])
        ]
        check_size(len(found), name)
    names = ["/".join("".join(str(point + 1) for point in block) for block in blocks) for blocks in found]
    relations = [
        sum(1 << (a * points + b) for block in blocks for a in block for b in block) for blocks in found
    ]
    return of_sets(names, relations, name)


def subspaces(order: int, dimension: int) -> Lattice:
    """The subspaces of a vector space over the field with ``order`` elements; modular.

    Each is named by its basis in reduced echelon form.

    >>> subspaces(2, 2).elements
    ('{}', '{10}', '{11}', '{01}', '{10,01}')
    """
    _name("subspaces", order, least=2)
    _name("subspaces", dimension, least=0)
    name = f"subspaces:{order},{dimension}"
    check_size(max(order, 2 ** min(dimension, _HUGE)), name)
    prime = next(p for p in range(2, order + 1) if order % p == 0)
    if prime ** round(math.log(order, prime)) != order:
        raise InputError(f"{name}: no field has {order} elements, since {order} is not a prime power")
    echelon = (basis for rank in range(dimension + 1) for basis in _echelon_bases(order, dimension, rank))
    bases = list(itertools.islice(echelon, MAX_ELEMENTS + 1))
    check_size(len(bases), name)
    lines = {basis[0]: bit for bit, basis in enumerate(basis for basis in bases if len(basis) == 1)}
    # Only a proper subspace above a line needs arithmetic, and then the field is small.
    add, times = _field(order, prime) if dimension > 2 else ([], [])

    def span(basis: tuple[tuple[int, ...], ...]) -> int:
        if len(basis) == dimension:
            return (1 << len(lines)) - 1
        mask = 0
        for start, row in enumerate(basis):  # the vectors whose first nonzero coefficient is 1, at this row
            vectors = [row]
            for other in basis[start + 1 :]:
                vectors = [
                    tuple(add[a][times[c][b]] for a, b in zip(vector, other, strict=True))
                    for vector in vectors
                    for c in range(order)
                ]
            mask |= sum(1 << lines[vector] for vector in vectors)
        return mask

    separator = "" if order <= 10 else "."
    names = [braces(separator.join(map(str, row)) for row in basis) for basis in bases]
    return of_sets(names, [span(basis) for basis in bases], name)


def _echelon_bases(order: int, dimension: int, rank: int) -> Iterator[tuple[tuple[int, ...], ...]]:
    for pivots in itertools.combinations(range(dimension), rank):
        cells = [
            range(order) if column > pivot and column not in pivots else [int(column == pivot)]
            for pivot in pivots
            for column in range(dimension)
        ]
        for flat in itertools.product(*cells):
            yield tuple(flat[row * dimension : (row + 1) * dimension] for row in range(rank))


def _field(order: int, prime: int) -> tuple[list[list[int]], list[list[int]]]:
    """Addition and multiplication of polynomials, written in base ``prime``, modulo a primitive one."""
    places = [prime**k for k in range(round(math.log(order, prime)))]
    add = [[sum((a // p + b // p) % prime * p for p in places) for b in range(order)] for a in range(order)]
    for overflow in range(1, order):  # the value of t^degree
        powers = [1]
        for _ in range(order - 1):
            carry, shifted = divmod(powers[-1] * prime, order)
            powers.append(add[shifted][sum(overflow // p * carry % prime * p for p in places)])
        if powers.pop() == 1 and len(set(powers)) == order - 1:
            break
    log = {value: exponent for exponent, value in enumerate(powers)}
    times = [
        [a and b and powers[(log[a] + log[b]) % (order - 1)] for b in range(order)] for a in range(order)
    ]
    return add, times


def _name(family: str, number: int, *, least: int) -> str:
    if isinstance(number, bool) or not isinstance(number, int) or number < least:
        raise InputError(f"{family} takes a whole number from {least} up, not {number!r}")
    return f"{family}:{number}"
