"""Listing very many tables quickly: each is a head and a tail, and copying those beats filling in entries.

The tails are few enough to hold. Heads that put the same bounds on the rest of the table share their tails.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from lattices.functions.intervals import BLOCK_BYTES, WHOLE, Intervals, Part, distinct_rows
from lattices.limits import check_time
from lattices.order import Array

_MANY = 10**5
_KEPT_BYTES = 2**20  # so short a list is kept for the next claim
_ENDLESS_BYTES = 2**46
_MAX_TAILS = 2**15
_MAX_BITS = 2**27  # for the sets of tails that are above, or below, each element at each entry
_HELD_BYTES = 2**24
_GROUPS_OF_A_PART = 16  # with fewer, the parts would be unlike
_TAILS_OF_A_HEAD = 32  # with fewer on average, splicing does not pay

Group = tuple[Array, Array]
"""A lower and an upper bound for each entry of a tail, and a block of heads that give those bounds."""


def is_spliced(intervals: Intervals) -> bool:
    return _halves(intervals) is not None


def spliced_blocks(intervals: Intervals, part: Part = WHOLE) -> Iterator[Array]:
    """The tables of `Intervals.blocks`, in another order and by another cut if they are many.

    >>> from lattices import chain
    >>> from lattices.functions.coefficients import set_functions
    >>> sum(block.shape[1] for block in spliced_blocks(set_functions(chain(4).tables, 4, "wlp")))
    160948
    """
    if part == WHOLE and intervals.estimate * len(intervals.allowed) <= _KEPT_BYTES:
        yield _all_tables(intervals)
        return
    if (halves := _halves(intervals)) is None:
        yield from intervals.blocks(part, narrow=_is_endless(intervals))
        return
    entries, cut = len(intervals.allowed), len(halves[0].allowed)
    width, held = max(1, BLOCK_BYTES // entries), 0
    block = np.empty((entries, width + _MAX_TAILS), intervals.tables.dtype)
    for heads, tails in _fitting(intervals, *halves, part):
        while heads.shape[1]:
            taken = min(heads.shape[1], -(-(width - held) // tails.shape[1]))
            pairs = block[:, held : held + taken * tails.shape[1]].reshape(entries, taken, -1)  # a view
            pairs[:cut], pairs[cut:] = heads[:, :taken, None], tails[:, None]
            heads, held = heads[:, taken:], held + taken * tails.shape[1]
            if held >= width:
                check_time()
                yield block[:, :held]
                block, held = np.empty_like(block), 0
    if held:
        yield block[:, :held]


@lru_cache(maxsize=8)
def _all_tables(intervals: Intervals) -> Array:
    block = np.hstack(list(intervals.blocks()))
    block.flags.writeable = False
    return block


def _fitting(
    intervals: Intervals, heads: Intervals, tails: Array, part: Part
) -> Iterator[tuple[Array, Array]]:
    """Some heads at a time, with the tails that fit each of them."""
    leq, (k, parts) = intervals.tables.leq, part
    padded = np.pad(tails, ((0, 0), (0, -tails.shape[1] % 64)))
    sets = np.stack([np.packbits(order[:, row], axis=1) for row in padded for order in (leq, leq.T)])
    places, sets = np.arange(len(sets)), np.ascontiguousarray(sets).view(np.uint64)
    groups: Iterable[Group] = (group for block in heads.blocks(part) for group in _grouped(intervals, block))
    if len(held := _all_groups(intervals, heads)) >= _GROUPS_OF_A_PART * parts:
        groups = held[k::parts]  # whole groups, so that no two parts look for the same tails
    for bounds, some in groups:
        fits = np.unpackbits(np.bitwise_and.reduce(sets[places, bounds]).view(np.uint8), count=tails.shape[1])
        yield some, tails.take(fits.view(bool).nonzero()[0], axis=1)


def _grouped(intervals: Intervals, heads: Array) -> list[Group]:
    rest = range(len(heads), len(intervals.allowed))
    bounds = np.stack([bound for y in rest for bound in intervals.bounds(heads, y)], axis=1)
    first, kinds = distinct_rows(bounds)
    alike = np.split(
        heads.take(np.argsort(kinds, kind="stable"), axis=1), np.cumsum(np.bincount(kinds))[:-1], axis=1
    )
    return list(zip(bounds[first], alike, strict=True))


@lru_cache(maxsize=2)
def _all_groups(intervals: Intervals, heads: Intervals) -> list[Group]:
    """None at all, if the heads are too many to hold."""
    if heads.estimate * len(intervals.allowed) > _HELD_BYTES:
        return []
    return _grouped(intervals, np.hstack(list(heads.blocks())))


def _is_endless(intervals: Intervals) -> bool:
    """Whether only the first few tables will ever be seen, so that all that matters is to have those soon."""
    return intervals.estimate * len(intervals.allowed) > _ENDLESS_BYTES


@lru_cache(maxsize=8)
def _halves(intervals: Intervals) -> tuple[Intervals, Array] | None:
    """The heads, and a block of all tails."""
    if intervals.estimate < _MANY or _is_endless(intervals):
        return None
    t, entries = intervals.tables, len(intervals.allowed)
    backwards, tails = intervals.restricted(slice(None, None, -1)), np.zeros((0, 1), t.dtype)
    for y in range(entries - 1):
        columns, values = backwards.choices(y, *backwards.bounds(tails, y))
        if y and len(columns) > min(_MAX_TAILS, 4 * intervals.estimate**0.5, _MAX_BITS / (t.size * (y + 1))):
            break
        tails = np.vstack([tails.take(columns, axis=1), values])
    heads = intervals.restricted(slice(entries - len(tails)))
    if not len(tails) or intervals.estimate < _TAILS_OF_A_HEAD * heads.estimate:
        return None
    return heads, np.ascontiguousarray(tails[::-1, np.lexsort(tails)])
