"""The rows of a Hasse diagram, each in an order that gives few crossings."""

from __future__ import annotations

import random
from bisect import bisect_right, insort
from dataclasses import dataclass
from itertools import pairwise

from lattices.errors import LimitError
from lattices.limits import check_time
from lattices.order import Poset

MAX_SEGMENTS = 200_000


@dataclass
class Rows:
    """A slot is an element, by its position, or a place kept free where an edge passes a row."""

    rows: list[list[int]]
    levels: list[int]
    """The level of each row, from the bottom. An edge climbs at least two."""
    below: list[list[int]]
    above: list[list[int]]
    paths: list[list[int]]
    """The slots along each edge, upwards."""

    @property
    def segments(self) -> int:
        return sum(map(len, self.above))


def levels_of(poset: Poset) -> list[int]:
    """Twice the middle of the heights that each element could have, so that the dual is drawn upside down.

    >>> sorted(levels_of(Poset.generated("0abc1", map(tuple, "0a ab b1 0c c1".split()))))
    [0, 2, 3, 4, 6]
    """
    heights, covers = poset.heights(), poset.upper_covers()
    depths = [0] * len(covers)
    for element in reversed(range(len(covers) - 1)):
        depths[element] = 1 + max(depths[upper] for upper in covers[element])
    return [height + heights[-1] - depth for height, depth in zip(heights, depths, strict=True)]


def arrange(poset: Poset) -> Rows:
    """The best of several tries, fewer for a larger poset. It must have bounds, and its rows never vary."""
    graph = _layered(poset)
    effort = 6000 // (graph.segments + 1)
    shuffler = random.Random(0)
    best, least = graph.rows, float("inf")
    for attempt in range(max(1, min(effort // 2, 24))):
        rows = _depth_first(graph, shuffler if attempt else None)
        for sweep in range(8 if effort else 3):
            score = _score(graph, rows)
            if score < least:
                best, least = [row[:] for row in rows], score
            if not least:
                break
            _sweep(graph, rows, downwards=sweep % 2 == 0)
            if effort and sweep > 2:
                _swap_neighbours(graph, rows)
    graph.rows = best
    return graph


def _layered(poset: Poset) -> Rows:
    level = levels_of(poset)
    levels = sorted(set(level))
    number = {value: index for index, value in enumerate(levels)}
    row = [number[value] for value in level]
    edges = [(a, b) for a, uppers in enumerate(poset.upper_covers()) for b in uppers]
    if sum(row[b] - row[a] for a, b in edges) > MAX_SEGMENTS:
        raise LimitError(
            f"the edges of this diagram pass between rows more than {MAX_SEGMENTS:,} times, "
            "which is the limit; draw it as DOT"
        )
    paths = []
    for a, b in edges:
        paths.append([a, *range(len(row), len(row) + row[b] - row[a] - 1), b])
        row += range(row[a] + 1, row[b])
    graph = Rows([[] for _ in levels], levels, [[] for _ in row], [[] for _ in row], paths)
    for slot, index in enumerate(row):
        graph.rows[index].append(slot)
    for lower, upper in (segment for path in paths for segment in pairwise(path)):
        graph.above[lower].append(upper)
        graph.below[upper].append(lower)
    return graph


def _depth_first(graph: Rows, shuffler: random.Random | None) -> list[list[int]]:
    """Each row in the order in which a walk from the bottom first meets its slots."""
    rows: list[list[int]] = [[] for _ in graph.rows]
    seen, stack = set(), [(0, 0)]
    while stack:
        slot, row = stack.pop()
        if slot not in seen:
            seen.add(slot)
            rows[row].append(slot)
            uppers = graph.above[slot][::-1]
            if shuffler:
                shuffler.shuffle(uppers)
            stack += [(upper, row + 1) for upper in uppers]
    return rows


def _places(rows: list[list[int]]) -> dict[int, int]:
    return {slot: place for row in rows for place, slot in enumerate(row)}


def _sweep(graph: Rows, rows: list[list[int]], *, downwards: bool) -> None:
    """Sort each row by the mean place of its neighbours in the row before."""
    neighbours = graph.above if downwards else graph.below
    for before, row in pairwise(rows[::-1] if downwards else rows):
        check_time()
        place = _places([before])
        row.sort(key=lambda slot: sum(place[other] for other in neighbours[slot]) / len(neighbours[slot]))


def _swap_neighbours(graph: Rows, rows: list[list[int]]) -> None:
    place = _places(rows)
    for row in rows:
        for k in range(len(row) - 1):
            left, right = row[k], row[k + 1]
            gain = sum(
                (place[a] > place[b]) - (place[a] < place[b])
                for side in (graph.below, graph.above)
                for a in side[left]
                for b in side[right]
            )
            if gain > 0:
                row[k], row[k + 1], place[left], place[right] = right, left, k + 1, k


def _score(graph: Rows, rows: list[list[int]]) -> float:
    """The crossings, a fifth of them forgiven in a diagram that is its own mirror image."""
    place, crossings = _places(rows), 0
    for row in rows:
        check_time()
        ends: list[int] = []
        for end in (end for slot in row for end in sorted(place[upper] for upper in graph.above[slot])):
            crossings += len(ends) - bisect_right(ends, end)
            insort(ends, end)
    mirror = {slot: twin for row in rows for slot, twin in zip(row, reversed(row), strict=True)}
    symmetric = all({mirror[b] for b in graph.above[a]} == set(graph.above[mirror[a]]) for a in mirror)
    return crossings * (0.8 if symmetric else 1)
