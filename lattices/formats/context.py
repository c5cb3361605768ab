"""Formal contexts in Burmeister's ``.cxt`` form. The lattice is the concept lattice."""

from __future__ import annotations

import re

import numpy as np

from lattices.constructions import braces, distinct, intersections, of_sets
from lattices.errors import InputError
from lattices.formats.reading import quoted
from lattices.lattice import Lattice
from lattices.limits import check_size, check_time
from lattices.order import row_masks

_WHAT = "the concept lattice"


def read(text: str) -> list[Lattice]:
    """The concepts, ordered by their extents.

    The smallest concept that holds an object has that object's name. Any other is named by the highest
    objects in its extent, in braces.
    """
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if lines[0][1].upper() != "B":
        raise InputError(f"line {lines[0][0]}: a formal context starts with the line B")
    objects, attributes, start = _counts(lines)
    names = [name for _, name in lines[start : start + objects]]
    rows = lines[start + objects + attributes :] if attributes else [(0, "")] * objects
    first: dict[str, str] = {}
    for name, (number, row) in zip(names, rows, strict=True):
        if len(row) != attributes or row.strip("xX."):
            raise InputError(f"line {number}: expected {attributes} marks, each X or '.', not {quoted(row)}")
        first.setdefault(row.upper(), name)
    check_size(len(first), _WHAT)  # objects with different rows have different concepts
    highest_first = sorted(first, key=lambda row: row.count("X"))
    return [_concepts([first[row] for row in highest_first], highest_first, attributes)]


def _counts(lines: list[tuple[int, str]]) -> tuple[int, int, int]:
    """The numbers of objects and attributes, and the index of the first name. The title may be a number."""
    fault = f"line {lines[0][0] + 2}: expected the number of objects, then the number of attributes"
    for start in (3, 4):
        counts = [text for _, text in lines[start - 2 : start]]
        if len(counts) == 2 and all(re.fullmatch(r"[0-9]{1,18}", count) for count in counts):
            objects, attributes = map(int, counts)
            needed = objects + attributes + (objects if attributes else 0)
            if len(lines) - start == needed:
                return objects, attributes, start
            if start == 3 or lines[1][0] == lines[0][0] + 1:
                fault = (
                    f"line {lines[start - 2][0]}: {objects:,} objects and {attributes:,} attributes need "
                    f"{needed:,} lines of names and marks, but {len(lines) - start:,} follow"
                )
    raise InputError(fault)


def _concepts(objects: list[str], rows: list[str], attributes: int) -> Lattice:
    marks = np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), attributes) == ord("X")
    everything = (1 << len(objects)) - 1
    extents = intersections(row_masks(marks.T), everything, _WHAT)
    intents = row_masks(marks)
    below = [
        sum(1 << b for b in range(a, len(rows)) if intents[b] & own == own) for a, own in enumerate(intents)
    ]
    own_names = dict(zip(below, objects, strict=True))
    others = [extent for extent in extents if extent not in own_names]

    def name(extent: int) -> str:
        check_time()
        highest = []
        while extent:
            highest.append((extent & -extent).bit_length() - 1)
            extent &= ~below[highest[-1]]
        return braces(objects[index] for index in highest)

    return of_sets(distinct([*objects, *map(name, others)]), [*below, *others])
