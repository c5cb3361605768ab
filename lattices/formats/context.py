"""Formal contexts, as Burmeister's ``.cxt`` or from conexp-clj. The lattice is the concept lattice."""

from __future__ import annotations

import re
from itertools import dropwhile

import numpy as np

from lattices.constructions import braces, distinct, intersections, of_sets
from lattices.errors import InputError
from lattices.formats.literals import Group, name_of, parse
from lattices.formats.reading import Order, quoted
from lattices.lattice import Lattice
from lattices.limits import check_points, check_size, check_time
from lattices.order import row_masks

_WHAT = "the concept lattice"


def read(text: str) -> list[Lattice]:
    """A context in Burmeister's form. Comments may stand before it."""
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = list(dropwhile(lambda line: line[1].startswith(("#", "%")), lines)) or lines
    if lines[0][1].upper() != "B":
        raise InputError(f"line {lines[0][0]}: a formal context starts with the line B")
    objects, attributes, start = _counts(lines)
    names = [name for _, name in lines[start : start + objects]]
    rows = lines[start + objects + attributes :] if attributes else [(0, "")] * objects
    for number, row in rows:
        if len(row) != attributes or row.strip("xX."):
            raise InputError(f"line {number}: expected {attributes} marks, each X or '.', not {quoted(row)}")
    columns = [name for _, name in lines[start + objects : start + objects + attributes]]
    return [concept_lattice(names, columns, [row.upper() for _, row in rows])]


def read_conexp(text: str) -> list[Lattice | Order]:
    """``{:context [objects attributes incidences]}``, or ``{:lattice [elements pairs]}``."""
    whole = parse(text.replace("conexp-clj simple", "", 1), clojure=True).items
    kind, parts = (
        whole[0].items
        if len(whole) == 1 and isinstance(whole[0], Group) and len(whole[0].items) == 2
        else ("", "")
    )
    groups = [part for part in parts.items if isinstance(part, Group)] if isinstance(parts, Group) else []
    if (kind, len(groups)) not in ((":context", 3), (":lattice", 2)):
        raise InputError("of the files of conexp-clj, only a plain :context or :lattice is read")
    spellings: dict[str, str] = {}
    rows, columns = ([name_of(item, spellings) for item in groups[k].items] for k in (0, -2))
    pairs, known = [], (set(rows), set(columns))
    for pair in groups[-1].items:
        ends = [name_of(end, spellings) for end in pair.items] if isinstance(pair, Group) else []
        if len(ends) != 2 or ends[0] not in known[0] or ends[1] not in known[1]:
            raise InputError(f"{quoted(name_of(pair, spellings))} is not a pair of the names that are listed")
        pairs.append((ends[0], ends[1]))
    if kind == ":lattice":
        return [Order(rows, pairs)]
    check_points(len(rows) * len(columns), "the context")
    crosses = set(pairs)
    return [concept_lattice(rows, columns, ["".join(".X"[(a, b) in crosses] for b in columns) for a in rows])]


def concept_lattice(objects: list[str], attributes: list[str], rows: list[str]) -> Lattice:
    """The concepts, ordered by their extents. Each object's row has ``X`` or ``.`` for each attribute.

    The smallest concept that holds an object has that object's name. Any other is named by the highest
    objects in its extent, in braces. Notes give the concept of each attribute, and of each object that has
    the row of an earlier one.

    >>> rows = ["XX", "XX", ".X"]
    >>> print(*concept_lattice(["duck", "goose", "bat"], ["swims", "flies"], rows).notes, sep="\\n")
    objects with the row of an earlier one share its concept: 'goose' at 'duck'
    the highest concept with each attribute: 'swims' at 'duck', 'flies' at 'bat'
    """
    first: dict[str, int] = {}
    for number, row in enumerate(rows):
        first.setdefault(row, number)
    check_size(len(first), _WHAT)  # objects with different rows have different concepts
    highest_first = sorted(first, key=lambda row: row.count("X"))
    names, extents, columns = _concepts(
        [objects[first[row]] for row in highest_first], highest_first, len(attributes)
    )
    of_row, of_extent = dict(zip(highest_first, names, strict=False)), dict(zip(extents, names, strict=True))
    places = {
        "objects with the row of an earlier one share its concept": [
            (objects[number], of_row[row]) for number, row in enumerate(rows) if first[row] != number
        ],
        "the highest concept with each attribute": [
            (name, of_extent[extent]) for name, extent in zip(attributes, columns, strict=True)
        ],
    }
    notes = [
        f"{what}: {', '.join(f'{a!r} at {b!r}' for a, b in found)}" for what, found in places.items() if found
    ]
    return of_sets(names, extents).named("", notes)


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


def _concepts(objects: list[str], rows: list[str], attributes: int) -> tuple[list[str], list[int], list[int]]:
    """The concepts' names and extents, those of the objects first, and the extent of each attribute."""
    marks = np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), attributes) == ord("X")
    everything = (1 << len(objects)) - 1
    columns = row_masks(marks.T)
    extents = intersections(columns, everything, _WHAT)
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

    return distinct([*objects, *map(name, others)]), [*below, *others], columns
