"""Isotone set functions, and the functions that they define disjunctively.

In a distributive lattice these are the w.l.p. functions, each once. That is the paper's Proposition 5
and Lemma 7, so a check that takes this route says that it rests on them.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from lattices.errors import LimitError
from lattices.functions.expression import all_points
from lattices.functions.intervals import BLOCK_BYTES, WHOLE, Intervals, Part, lookup
from lattices.limits import check_time
from lattices.order import Array
from lattices.tables import Tables

_MAX_BOUNDS = 2**26
_HALVES_BYTES = 2**24


@lru_cache(maxsize=8)
def set_functions(tables: Tables, arity: int, kind: str) -> Intervals:
    """The isotone set functions (``wlp``), the fuzzy measures (``sugeno``) or the 0/1 measures (``lp``)."""
    if 4**arity * tables.size > _MAX_BOUNDS:
        raise LimitError(f"there are too many set functions at arity {arity} to go through")
    masks, elements = np.arange(2**arity), np.arange(tables.size, dtype=tables.dtype)
    within = (masks[:, None] & masks == masks[:, None])[..., None]
    allowed = np.ones((len(masks), tables.size), bool)
    if kind == "lp":
        allowed[:, 1:-1] = False
    if kind != "wlp":
        allowed[0, 1:] = allowed[-1, :-1] = False
    lower = np.where(within, elements, tables.dtype.type(0))
    upper = np.where(within.transpose(1, 0, 2), elements, tables.dtype.type(tables.top))
    return Intervals(tables, allowed, lower, upper)


def coefficient_blocks(tables: Tables, arity: int, kind: str, part: Part = WHOLE) -> Iterator[Array]:
    """The `set_functions` in blocks.

    An isotone set function is a pair g <= h of them with one variable fewer, and copying those is far
    quicker than filling in entry after entry.
    """
    every = set_functions(tables, arity, kind)
    if kind != "wlp" or arity < 3 or every.estimate < 10**4:
        return every.blocks(part)
    fewer = set_functions(tables, arity - 1, kind)
    if fewer.estimate * len(fewer.allowed) * max(1, tables.size // 8) > _HALVES_BYTES:
        return every.blocks(part)
    return _paired(tables, np.hstack(list(fewer.blocks())), part)


def _paired(tables: Tables, halves: Array, part: Part) -> Iterator[Array]:
    entries, count = halves.shape
    at_least = np.stack([np.packbits(tables.leq[:, row], axis=1) for row in halves])
    lows: list[int] = []
    highs: list[Array] = []
    held, mine = 0, range(part[0], count, part[1])
    for low in mine:
        above = np.bitwise_and.reduce(at_least[np.arange(entries), halves[:, low]])
        lows.append(low)
        highs.append(np.unpackbits(above, count=count).view(bool).nonzero()[0])
        held += len(highs[-1])
        if 2 * entries * held >= BLOCK_BYTES or low == mine[-1]:
            check_time()
            block = np.empty((2 * entries, held), tables.dtype)
            block[:entries] = halves[:, lows].repeat([len(high) for high in highs], axis=1)
            halves.take(np.concatenate(highs), axis=1, out=block[entries:], mode="clip")
            yield block
            lows, highs, held = [], [], 0


def disjunctive_tables(tables: Tables, arity: int, block: Array) -> Array:
    """The table of the join over S of a(S) & meet(x over S), for each set function a of a block."""
    points = all_points(tables, arity)
    result = np.zeros((len(points), block.shape[1]), tables.dtype)
    meets = [np.full(len(points), tables.top, tables.dtype)]
    for column in points.T:
        meets += [tables.meet[meet, column] for meet in meets]
    for meet, coefficient in zip(meets, block, strict=True):
        result = lookup(tables.join, result, lookup(tables.meet, meet[:, None], coefficient))
    return result
