"""Isotone set functions, and the functions that they define disjunctively.

In a distributive lattice these are the w.l.p. functions, each once. That is the paper's Proposition 5
and Lemma 7, so a check that takes this route says that it rests on them.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from lattices.errors import LimitError
from lattices.functions.expression import all_points
from lattices.functions.intervals import Intervals, lookup
from lattices.order import Array
from lattices.tables import Tables

_MAX_BOUNDS = 2**26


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
