"""The lattices of a census block, all at once: their tables, and which are subdirectly irreducible."""

from __future__ import annotations

import numpy as np

from lattices.order import Array


def block_tables(rows: Array) -> tuple[Array, Array, Array]:
    """The order, meet and join of each row's lattice, as arrays with the lattice on the first axis.

    >>> block_tables(np.array([[15, 10, 12, 8]]))[2][0, 1].tolist()
    [1, 1, 3, 3]
    """
    size, above = rows.shape[1], _masks(rows)
    leq = _order(above)
    below = np.zeros_like(above)
    for a, uppers in enumerate(leq):  # counted from the top, so that the meet comes first
        below |= uppers.astype(above.dtype) << (size - 1 - a)
    tables = leq, size - 1 - _first_in_both(below), _first_in_both(above)
    return tables[0].transpose(2, 0, 1), tables[1].transpose(2, 0, 1), tables[2].transpose(2, 0, 1)


def subdirectly_irreducible(rows: Array) -> Array:
    """Which lattices have a least proper congruence. Any other embeds in a product of smaller quotients.

    A congruence that collapses a join-irreducible k with its lower cover also collapses each j that depends
    on k: for some meet-irreducible m above neither, m's upper cover is above j and m is above k's lower
    cover. So the test is that one j depends on all, in some number of steps.

    >>> diamond, chain = [31, 18, 20, 24, 16], [31, 30, 28, 24, 16]
    >>> subdirectly_irreducible(np.array([diamond, chain])).tolist()
    [True, False]
    """
    leq = np.packbits(_order(_masks(rows)), axis=2)  # each relation is for eight lattices to a byte
    below = leq * ~np.eye(rows.shape[1], dtype=bool)[:, :, None]
    covers = below & ~_composed(below, below)
    covered = covers.swapaxes(0, 1)
    join_irreducible, meet_irreducible = _just_one(covers), _just_one(covered)
    apart = ~leq & join_irreducible[:, None] & meet_irreducible
    up, down = apart & _composed(leq, covered), apart & _composed(covered, leq)
    depends = _composed(up, down.swapaxes(0, 1))
    for k in range(len(depends)):
        depends |= depends[:, k, None] & depends[k]
    on_all = join_irreducible & np.bitwise_and.reduce(depends | ~join_irreducible, axis=1)
    return np.unpackbits(np.bitwise_or.reduce(on_all), count=len(rows)).view(bool)


def _masks(rows: Array) -> Array:
    """With the lattices on the last axis, and in the narrowest type, which is what NumPy is quick on."""
    return np.ascontiguousarray(rows.T, np.min_scalar_type(2 ** rows.shape[1] - 1))


def _order(above: Array) -> Array:
    return above[:, None] & (1 << np.arange(len(above))).astype(above.dtype)[:, None] != 0


def _composed(left: Array, right: Array) -> Array:
    composed = np.zeros(left.shape, left.dtype)
    for k, onward in enumerate(right):
        composed |= left[:, k, None] & onward
    return composed


def _just_one(relation: Array) -> Array:
    """For each b, whether exactly one a is related to it."""
    some, several = np.zeros((2, *relation.shape[1:]), relation.dtype)
    for related in relation:
        several |= some & related
        some |= related
    return some & ~several


def _first_in_both(masks: Array) -> Array:
    both: Array = masks[:, None] & masks
    return np.bitwise_count(~both & (both - 1))
