"""The route by Definition 3 itself: close the projections and constants under meet and join."""

from __future__ import annotations

import numpy as np

from lattices.errors import LimitError
from lattices.functions.expression import all_points
from lattices.functions.intervals import lookup
from lattices.limits import check_time
from lattices.order import Array, row_masks
from lattices.tables import Tables

_MAX_BITS = 2**28


def closure(tables: Tables, arity: int, *, constants: bool = True) -> Array:
    """The table of every w.l.p. function as a block, or without ``constants`` of every l.p. function.

    >>> from lattices import N5
    >>> closure(N5.tables, 1).shape
    (5, 24)
    """
    found = all_points(tables, arity).T
    if constants:
        found = np.vstack(
            [found, np.arange(tables.size, dtype=tables.dtype)[:, None].repeat(found.shape[1], 1)]
        )
    if tables.size == 1:
        return found[:1].T
    found = _closed(found, tables.leq, tables.join, tables.join_irreducibles, 0)
    while True:
        joins = _closed(found, tables.leq.T, tables.meet, tables.meet_irreducibles, tables.top)
        found = _closed(joins, tables.leq, tables.join, tables.join_irreducibles, 0)
        if len(found) == len(joins):
            return found.T


def _closed(functions: Array, leq: Array, join: Array, irreducibles: list[int], bottom: int) -> Array:
    """All meets of some of the functions; with the order turned over, all joins.

    A function is the set of (point, irreducible) below it, so a meet is one AND. Taken from the
    largest down, most functions turn out to be meets of earlier ones, and cost nothing.
    """
    width = functions.shape[1] * len(irreducibles)
    closed: set[int] = set()
    masks = row_masks(leq[irreducibles].T[functions].reshape(len(functions), width))
    for mask in sorted(masks, key=int.bit_count, reverse=True):
        if mask not in closed:
            check_time()
            closed.update([mask & other for other in closed], [mask])
            if len(closed) * max(width, 512) > _MAX_BITS:
                raise LimitError("there are too many functions for the closure of the definition")
    raw = np.frombuffer(
        b"".join(mask.to_bytes((width + 7) // 8, "little") for mask in sorted(closed)), np.uint8
    )
    below = np.unpackbits(raw.reshape(len(closed), -1), axis=1, count=width, bitorder="little")
    result = np.full((len(closed), functions.shape[1]), bottom, functions.dtype)
    for at, irreducible in enumerate(irreducibles):
        result = lookup(join, result, np.where(below[:, at :: len(irreducibles)], irreducible, bottom))
    return result
