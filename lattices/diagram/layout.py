"""Where each element and edge of a Hasse diagram goes. Lengths are in CSS pixels, and y grows downwards."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from lattices.diagram.labels import Label
from lattices.diagram.rows import Rows, arrange
from lattices.diagram.straighten import MAX_EDGES, straighten
from lattices.limits import check_time
from lattices.order import Poset

Point = tuple[float, float]

_MARGIN = 12
_UNIT = 36
"""The step of the grid in a small diagram with short names. Boxes are at least two steps apart."""
_SPACE = 18
"""The least room between two boxes of a row."""
_CLEARANCE = 5
"""How far an edge stays from a box that is not one of its ends."""


@dataclass(frozen=True)
class Box:
    """A label, and where its middle is."""

    label: Label
    x: float
    y: float
    width: int
    height: int

    @property
    def top(self) -> float:
        return self.y - self.height / 2

    @property
    def bottom(self) -> float:
        return self.y + self.height / 2


@dataclass(frozen=True)
class Edge:
    """A line from the top of one box to the bottom of another, bent only to avoid a third."""

    lower: int
    upper: int
    points: list[Point]


@dataclass(frozen=True)
class Layout:
    width: int
    height: int
    boxes: list[Box]
    edges: list[Edge]


def lay_out(poset: Poset, labels: list[Label]) -> Layout:
    """A diagram in which no box touches another, or an edge that is not its own."""
    everything = (1 << len(labels)) - 1
    if poset.above[0] != everything or not all(mask >> len(labels) - 1 for mask in poset.above):
        return _unbounded(poset, labels)
    graph = arrange(poset)
    widths = [label.width for label in labels] + [0] * (len(graph.above) - len(labels))
    usual = sorted(widths[: len(labels)])[len(labels) * 3 // 4]
    unit = max((usual + _SPACE) / 2, _UNIT if len(labels) <= 40 else 0)
    xs = _columns(graph, widths, unit)
    bands = _bands(graph, xs, labels)
    row_of = {slot: number for number, row in enumerate(graph.rows) for slot in row}
    boxes = [
        Box(label, xs[slot], sum(bands[row_of[slot]]) / 2, widths[slot], label.height)
        for slot, label in enumerate(labels)
    ]
    router = _Router([[boxes[slot] for slot in row if slot < len(boxes)] for row in graph.rows], bands)
    edges = [
        Edge(
            path[0],
            path[-1],
            router.route(boxes[path[0]], boxes[path[-1]], [xs[s] for s in path], row_of[path[0]]),
        )
        for path in graph.paths
    ]
    if len(edges) <= MAX_EDGES and any(len(edge.points) > 2 for edge in edges):
        boxes, edges = _straightened(boxes, edges, unit)
    return _framed(boxes, edges)


def _unbounded(poset: Poset, labels: list[Label]) -> Layout:
    """Lay the poset out between a new bottom and a new top, and take those away."""
    top, blank = len(labels) + 1, Label("", ())
    above = ((2 << top) - 1, *(mask << 1 | 1 << top for mask in poset.above), 1 << top)
    whole = lay_out(Poset(("", *poset.elements, ""), above), [blank, *labels, blank])
    rise = min(box.top for box in whole.boxes[1:-1]) - _MARGIN
    edges = [
        Edge(edge.lower - 1, edge.upper - 1, [(x, y - rise) for x, y in edge.points])
        for edge in whole.edges
        if edge.lower != 0 and edge.upper != top
    ]
    return _framed([replace(box, y=box.y - rise) for box in whole.boxes[1:-1]], edges)


def _straightened(boxes: list[Box], edges: list[Edge], unit: float) -> tuple[list[Box], list[Edge]]:
    """Straight edges if they can be found, with the rows further apart if that is what it takes."""
    ends, top = [(edge.lower, edge.upper) for edge in edges], boxes[-1].y
    for stretch in (1, 1.5):
        ys = [top + (box.y - top) * stretch for box in boxes]
        shapes = np.array([(box.x, y, box.width, box.height) for box, y in zip(boxes, ys, strict=True)])
        if xs := straighten(shapes, np.array(ends), unit, _CLEARANCE):
            moved = [replace(box, x=x, y=y) for box, x, y in zip(boxes, xs, ys, strict=True)]
            return moved, [Edge(a, b, [(xs[a], moved[a].top), (xs[b], moved[b].bottom)]) for a, b in ends]
    return boxes, edges


def _framed(boxes: list[Box], edges: list[Edge]) -> Layout:
    """Shift everything so that the picture starts at x = 0."""
    xs = [box.x + side * box.width / 2 for box in boxes for side in (-1, 1)]
    xs += [x for edge in edges for x, _ in edge.points[1:-1]]
    shift = _MARGIN - min(xs)
    return Layout(
        math.ceil(max(xs) + shift + _MARGIN),
        math.ceil(max(box.bottom for box in boxes) + _MARGIN),
        [replace(box, x=box.x + shift) for box in boxes],
        [Edge(edge.lower, edge.upper, [(x + shift, y) for x, y in edge.points]) for edge in edges],
    )


def _columns(graph: Rows, widths: list[int], unit: float) -> list[float]:
    """Each slot's x: as near to its neighbours as its row allows, then on a grid so that slopes repeat."""

    def distance(a: int, b: int) -> int:
        boxes = bool(widths[a]) + bool(widths[b])
        least = 2 if boxes == 2 or (boxes and unit == _UNIT) else 1
        return max(least, math.ceil(((widths[a] + widths[b]) / 2 + _SPACE) / unit))

    packed = [[0, *accumulate(distance(a, b) for a, b in pairwise(row))] for row in graph.rows]
    xs = [0.0] * len(widths)
    for row, offsets in zip(graph.rows, packed, strict=True):
        for slot, offset in zip(row, offsets, strict=True):
            xs[slot] = offset - offsets[-1] / 2
    neighbours = [lower + upper or [0] for lower, upper in zip(graph.below, graph.above, strict=True)]
    for sweep in range(min(120, 200_000 // (graph.segments + 1) + 2)):
        check_time()
        for row, offsets in list(zip(graph.rows, packed, strict=True))[:: -1 if sweep % 2 else 1]:
            wishes = [
                (
                    sum(xs[other] for other in neighbours[slot]) / len(neighbours[slot]) - offset,
                    len(neighbours[slot]),
                )
                for slot, offset in zip(row, offsets, strict=True)
            ]
            for slot, offset, shift in zip(row, offsets, _isotone(wishes), strict=True):
                xs[slot] = offset + shift
    origin = xs[0]
    for row, offsets in zip(graph.rows, packed, strict=True):
        floor = -math.inf
        for slot, offset in zip(row, offsets, strict=True):
            x = round(xs[slot] - origin, 2)
            floor = max(floor, math.copysign(int(abs(x) + 0.5), x) - offset)
            xs[slot] = floor + offset
    return [x * unit for x in xs]


def _isotone(wishes: list[tuple[float, int]]) -> list[float]:
    """The nearest non-decreasing sequence to weighted values, by pooling adjacent violators.

    >>> _isotone([(3.0, 1), (1.0, 1), (4.0, 1)])
    [2.0, 2.0, 4.0]
    """
    pools: list[tuple[float, int, int]] = []
    for mean, weight in wishes:
        count = 1
        while pools and pools[-1][0] > mean:
            other, more, members = pools.pop()
            mean, weight, count = (
                (mean * weight + other * more) / (weight + more),
                weight + more,
                count + members,
            )
        pools.append((mean, weight, count))
    return [mean for mean, _, count in pools for _ in range(count)]


def _bands(graph: Rows, xs: list[float], labels: list[Label]) -> list[tuple[float, float]]:
    """The top and bottom of each row. Rows move apart where the edges between them would be too flat."""
    bands: list[tuple[float, float]] = []
    y = float(_MARGIN)
    for number in reversed(range(len(graph.rows))):
        row = graph.rows[number]
        if bands:
            reach = max(abs(xs[slot] - xs[upper]) for slot in row for upper in graph.above[slot])
            half_step = graph.levels[number + 1] - graph.levels[number] == 1
            y += round(
                max(12 if half_step else 34, min(reach / (6 if half_step else 3.5), 10 * math.sqrt(reach)))
            )
        bands.append((y, y + max(labels[slot].height for slot in row if slot < len(labels))))
        y = bands[-1][1]
    return bands[::-1]


class _Router:
    """Finds an edge's way past the boxes."""

    def __init__(self, rows: list[list[Box]], bands: list[tuple[float, float]]) -> None:
        self.rows, self.bands = rows, bands
        self.right_sides = [[box.x + box.width / 2 + _CLEARANCE for box in row] for row in rows]

    def route(self, lower: Box, upper: Box, xs: list[float], first: int) -> list[Point]:
        """Start from the way that is always free, straight up through each slot, and cut its corners."""
        check_time()
        way = [((x, y), row) for row, x in enumerate(xs, first) for y in reversed(self.bands[row])]
        way[0], way[-1] = ((lower.x, lower.top), first), ((upper.x, upper.bottom), way[-1][1])
        points, at = [way[0][0]], 0
        while at < len(way) - 1:
            (start, row), step = way[at], len(way) - 1 - at
            while step > 1 and self.blocked(
                start, way[at + step][0], range(row, way[at + step][1] + 1), lower, upper
            ):
                step = step - 1 if step < 16 else step // 2
            at += step
            if way[at][0] != points[-1]:
                points.append(way[at][0])
        return points

    def blocked(self, start: Point, end: Point, rows: range, *own: Box) -> bool:
        if start[1] == end[1]:
            return False
        slope = (end[0] - start[0]) / (end[1] - start[1])

        def span(top: float, bottom: float) -> list[float]:
            """The x of the line between two heights; empty if it is never there."""
            top, bottom = max(top - _CLEARANCE, end[1]), min(bottom + _CLEARANCE, start[1])
            return sorted(start[0] + slope * (y - start[1]) for y in (top, bottom)) if top <= bottom else []

        for row in rows:
            if not (passed := span(*self.bands[row])):
                continue
            for index in range(bisect_left(self.right_sides[row], passed[0]), len(self.rows[row])):
                box = self.rows[row][index]
                left = box.x - box.width / 2 - _CLEARANCE
                if left > passed[1]:
                    break
                near = box is not own[0] and box is not own[1] and span(box.top, box.bottom)
                if near and near[0] <= self.right_sides[row][index] and near[1] >= left:
                    return True
        return False
