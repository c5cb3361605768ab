"""The lattices of a census block, all at once: their tables, and which are subdirectly irreducible."""

from __future__ import annotations

import numpy as np

from lattices.order import Array


def block_tables(rows: Array) -> tuple[Array, Array, Array]:
    """The order, meet and join of each row's lattice, as arrays with the lattice on the first axis.

    >>> block_tables(np.array([[15, 10, 12, 8]]))[2][0, 1].tolist()
    [1, 1, 3, 3]
    """
    places = np.arange(size := rows.shape[1])
    leq = _order(rows)
    below = (leq << places[::-1, None]).sum(axis=1)  # counted from the top, so that the meet comes first
    return leq, size - 1 - _first_in_both(below), _first_in_both(rows)


def subdirectly_irreducible(rows: Array) -> Array:
    """Which lattices have a least proper congruence. Any other embeds in a product of smaller quotients.

    A congruence that collapses a join-irreducible k with its lower cover also collapses each j that depends
    on k: for some meet-irreducible m above neither, m's upper cover is above j and m is above k's lower
    cover. So the test is that one j depends on all, in some number of steps.

    >>> diamond, chain = [31, 18, 20, 24, 16], [31, 30, 28, 24, 16]
    >>> subdirectly_irreducible(np.array([diamond, chain])).tolist()
    [True, False]
    """
    leq = _order(rows)
    below = leq & ~np.eye(size := rows.shape[1], dtype=bool)
    covers = below & ~_composed(below, below)
    join_irreducible, meet_irreducible = covers.sum(axis=1) == 1, covers.sum(axis=2) == 1
    apart = ~leq & join_irreducible[:, :, None] & meet_irreducible[:, None, :]
    up = apart & _composed(leq, covers.transpose(0, 2, 1))
    down = apart & _composed(covers.transpose(0, 2, 1), leq)
    depends = _composed(up, down.transpose(0, 2, 1))
    for _ in range(size.bit_length()):
        depends = _composed(depends, depends)
    return (join_irreducible & (depends | ~join_irreducible[:, None, :]).all(axis=2)).any(axis=1)


def _order(rows: Array) -> Array:
    return (rows[:, :, None] >> np.arange(rows.shape[1]) & 1).astype(bool)


def _composed(left: Array, right: Array) -> Array:
    return left.astype(np.float32) @ right.astype(np.float32) > 0


def _first_in_both(masks: Array) -> Array:
    both: Array = masks[:, :, None] & masks[:, None, :]
    return np.bitwise_count((both & -both) - 1)
