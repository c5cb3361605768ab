"""For a small diagram with bent edges: a search for columns in which every edge is straight."""

from __future__ import annotations

import math
import random

import numpy as np

from lattices.limits import check_time
from lattices.order import Array

MAX_EDGES = 60
_STEPS = 120
"""Moves tried for each element."""


def straighten(boxes: Array, edges: Array, unit: float, clearance: float) -> list[float] | None:
    """New x for boxes given as rows ``x, y, width, height``, or None if none were found.

    Simulated annealing, from a fixed seed, moves boxes by whole units. It wants no edge near a box that is
    not its own, and then few crossings and steep edges.
    """
    xs, ys, widths, heights = boxes.T
    lower, upper = edges.T
    low, high = ys[lower] - heights[lower] / 2, ys[upper] + heights[upper] / 2  # y grows downwards
    elements = np.arange(len(xs))

    def fraction(edge: Array, y: Array) -> Array:
        return np.clip((low[edge] - y) / (low[edge] - high[edge]), 0, 1)

    tops, bottoms = ys - heights / 2 - clearance, ys + heights / 2 + clearance
    beside = (high[:, None] <= bottoms) & (low[:, None] >= tops)
    edge, box = np.nonzero(beside & (lower[:, None] != elements) & (upper[:, None] != elements))
    passing = np.array([fraction(edge, tops[box]), fraction(edge, bottoms[box])])
    shared = np.array([np.maximum.outer(high, high), np.minimum.outer(low, low)])
    apart = (lower[:, None] != lower) & (upper[:, None] != upper)
    one, other = np.nonzero(np.triu(apart & (shared[0] < shared[1]), 1))
    along_one, along_other = fraction(one, shared[:, one, other]), fraction(other, shared[:, one, other])
    left, right = np.nonzero(np.triu(ys[:, None] == ys, 1))
    room = (widths[left] + widths[right]) / 2 + 2 * clearance

    def judge(xs: Array) -> tuple[int, float]:
        start, run = xs[lower], xs[upper] - xs[lower]
        off = start[edge] + passing * run[edge] - xs[box]
        reach = widths[box] / 2 + 2 * clearance
        faults = int(((off.min(axis=0) <= reach) & (off.max(axis=0) >= -reach)).sum())
        faults += 2 * int((abs(xs[left] - xs[right]) < room).sum())
        gap = start[one] + along_one * run[one] - start[other] - along_other * run[other]
        crossings = (gap[0] * gap[1] <= 0).sum()
        return faults, 3 * faults + crossings + 0.08 * (run @ run) / unit**2

    chance = random.Random(0)
    best, least, cost = None, math.inf, judge(xs)[1]
    steps = _STEPS * len(xs)
    for step in range(steps):
        check_time()
        moved, element = xs.copy(), chance.randrange(len(xs))
        moved[element] += unit * chance.choice((-3, -2, -1, -1, 1, 1, 2, 3))
        moved[(ys == ys[element]) & (abs(xs - moved[element]) < unit / 2)] = xs[element]  # change places
        faults, new = judge(moved)
        if not faults and new < least:
            best, least = moved.tolist(), new
        if new - cost < -0.5 * (1 - step / steps) ** 2 * math.log(1 - chance.random()):
            xs, cost = moved, new
    return best
