"""Counting the isotone maps from a poset to a distributive lattice, by summing out one point at a time."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lattices.functions.counting_sums import Maps
from lattices.limits import check_time
from lattices.order import Array

_MAX_ENTRIES = 5_000_000  # of one product, and of all the stored tables that have several axes


class Step(NamedTuple):
    """Multiply all that depends on one point, and sum over its values."""

    point: int
    axes: list[int]
    """The other points on which that product depends."""
    covers: list[int]
    """Those of them that are next to the point in the Hasse diagram."""
    heir: int | None
    """One more neighbour in the diagram. It needs no axis, since a sum below or above brings it in."""


def plan(upper_covers: list[list[int]], values: int) -> tuple[float, list[Step]]:
    """Roughly how many operations a count takes, and its steps; infinitely many if memory would not do.

    The point with the smallest product goes first, so a tree only ever needs tables with one axis.
    """
    covers = [set(uppers) for uppers in upper_covers]
    for lower, uppers in enumerate(upper_covers):
        for upper in uppers:
            covers[upper].add(lower)
    tabled: list[set[int]] = [set() for _ in covers]  # the points that share a table with each

    def step_at(point: int) -> Step:
        heir = min(covers[point] - tabled[point], default=None)
        near = sorted(other for other in covers[point] if other != heir)
        return Step(point, sorted(tabled[point].union(near)), near, heir)

    def rank(point: int) -> tuple[int, int, int]:
        return len(covers[point] | tabled[point]), len(step_at(point).axes), point

    queue = sorted(map(rank, range(len(covers))))
    steps: dict[int, Step] = {}
    work = stored = 0
    while queue:
        *_, point = entry = heapq.heappop(queue)
        if point in steps or entry != rank(point):
            continue
        step = steps[point] = step_at(point)
        neighbours = covers[point] | tabled[point]
        entries = values ** (1 + len(step.axes))
        work += 5 * entries
        stored += values ** len(neighbours) if len(neighbours) > 1 else 0
        if max(entries, stored) > _MAX_ENTRIES:
            return math.inf, []
        for other in neighbours:
            covers[other].discard(point)
            tabled[other] = (tabled[other] | neighbours) - {point, other}
            heapq.heappush(queue, rank(other))
    return work, list(steps.values())


def eliminate(steps: list[Step], target: Maps, allowed: Array) -> int:
    """The number of isotone maps that take only ``allowed`` values. A lower point has a lower number."""
    turn = {step.point: at for at, step in enumerate(steps)}
    waiting: dict[int, list[tuple[list[int], Array]]] = defaultdict(list)
    order = target.order() if any(step.covers for step in steps) else np.empty(0)
    total = 1
    for point, axes, covers, heir in steps:
        check_time()
        tables = [([point], allowed), *waiting.pop(point, [])]
        tables += [(sorted([point, other]), order) for other in covers]
        product = _product(tables, [point, *axes], len(target))
        if heir is not None:
            scope, table = [heir, *axes], (target.sum_below if point < heir else target.sum_above)(product)
        else:
            scope, table = axes, product.sum(axis=0)
        if scope:
            waiting[min(scope, key=turn.__getitem__)].append((scope, table))
        else:
            total *= int(table)
    return total


def _product(tables: list[tuple[list[int], Array]], axes: list[int], values: int) -> Array:
    """The tables multiplied, as Python integers if a sum along one axis might not fit in 64 bits."""
    fits = values * math.prod(int(table.max()) for _, table in tables) < 2**63
    product = np.ones((values,) * len(axes), np.int64 if fits else object)
    for scope, table in tables:
        last = np.moveaxis(product, [axes.index(point) for point in scope], range(-len(scope), 0))
        last *= table.astype(product.dtype, copy=False)
    return product
