"""Rows of names as an order: a pair, an element with those above it, or a chain."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from lattices.errors import InputError
from lattices.formats.direction import SIGNS, oriented, upwards
from lattices.formats.headers import Columns
from lattices.formats.reading import Order, Pair, quoted
from lattices.formats.table import Row, masked, split_outside

Names = Sequence[Sequence[str]]

NO_TABLE = "expected a pair lower,upper, or one of the other lattice formats"
ONLY_TWO_COLUMNS = "only the first two columns were read"
_MISSING = ("NA", "N/A", "NaN", "nan", "NULL", "-")


def of_lists(rows: Names, notes: list[str], *, numerals: bool = True) -> Order:
    """Each row's first element is below the others, unless the names show that it is above them."""
    edges = [(row[0], other) for row in rows for other in row[1:]]
    return _order(rows, edges, "each element and its list were", notes, numerals)


def of_chains(rows: Names, notes: list[str]) -> Order:
    return _order(rows, [edge for row in rows for edge in pairwise(row)], "each chain was", notes, True)


def _order(rows: Names, edges: list[Pair], what: str, notes: list[str], numerals: bool) -> Order:
    elements = list(dict.fromkeys(name for row in rows for name in row))
    return oriented(elements, edges, upwards(edges, "a list", numerals=numerals), what, notes)


def with_cells_split(rows: list[list[str]]) -> list[list[str]] | None:
    """The rows with each second cell taken apart, if some are lists of elements, such as ``a, b``."""
    if not all(rows) or any(len(cells) > 2 for cells in rows):
        return None
    starts = {cells[0] for cells in rows}
    known = starts | {cells[-1] for cells in rows}
    found, any_list = [], False
    for first, *rest in rows:
        cell = "".join(rest)
        inner = cell[1:-1] if cell[:1] in "[{(" and not masked(cell).strip("x") else cell
        parts = [
            part.strip("'\"")
            for part in split_outside(inner, "[,;|]" if re.search("[,;|]", masked(inner)) else " ")
        ]
        if cell in starts or first in parts:
            parts = [cell]
        is_list = len(parts) > 1 or (cell.startswith("[") and parts != [cell])
        any_list |= is_list and (set(parts) <= known or not starts.isdisjoint(parts))
        found.append([first, *parts])
    return found if any_list and len(starts) == len(rows) else None


def counted_lists(rows: list[list[str]]) -> list[list[str]] | None:
    """networkx's multiline lists: an element and a count, then a row with data for each of its neighbours."""
    lists, at = [], 0
    while at < len(rows):
        if len(rows[at]) != 2 or not re.fullmatch(r"[0-9]{1,9}", rows[at][1]):
            return None
        block = rows[at + 1 : at + 1 + int(rows[at][1])]
        if len(block) < int(rows[at][1]) or not all(
            re.fullmatch(r"\{\}|\{'.*\}", cells[-1]) for cells in block
        ):
            return None
        lists.append([rows[at][0], *(cells[0] for cells in block)])
        at += 1 + len(block)
    return lists if len(lists) < len(rows) else None


def sign_of(cell: str) -> str | None:
    return SIGNS.get(cell) or SIGNS.get(re.sub(r"^\w+:|[\s_-]", "", cell).lower())


def of_columns(rows: list[Row], columns: Columns, notes: list[str], *, headed: bool = False) -> Order:
    """The pairs in two columns. A column between them may hold a sign such as ``<``."""
    sides = [[cells[k] if k < len(cells) else "" for _, cells in rows] for k in columns[:2]]
    notes = [*notes, *_mended(sides, headed and columns.stated)]
    middle = (columns.first + columns.second) // 2
    ways = [sign_of(cells[middle]) if len(cells) > middle + 1 else None for _, cells in rows]
    signed = columns.second - columns.first == 2 and not columns.stated and any(ways)
    elements: dict[str, None] = {}
    edges, lone = [], []
    for (line, cells), a, b, way in zip(rows, *sides, ways, strict=True):
        if not a and not b:
            raise InputError(f"line {line}: the two columns of the pair are empty")
        for name in (a, b):
            if not columns.stated and re.search(r"[\[({].", masked(name)):
                raise InputError(f"line {line}: the bracket of {quoted(name)} is not closed; {NO_TABLE}")
        elements |= dict.fromkeys(filter(None, (a, b)))
        if not (a and b):
            lone.append(line)
        elif signed and not way:
            raise InputError(f"line {line}: the relation {quoted(cells[middle])} is not known; write < or >")
        else:
            edges.append((b, a) if signed and way in ("down", "back") else (a, b))
    if lone:
        more = f", as do {len(lone) - 1} more" * (len(lone) > 1)
        notes.append(f"line {lone[0]} names one element and no pair{more}")
    advice = notes[-1] if lone else ONLY_TWO_COLUMNS * (ONLY_TWO_COLUMNS in notes)
    if columns.stated or (signed and not {"arrow", "back"} & set(ways)):
        return Order(list(elements), edges, notes, advice=advice)
    order = oriented(list(elements), edges, upwards(edges, "CSV"), "each pair was", notes)
    order.advice = advice
    return order


def _mended(sides: list[list[str]], headed: bool) -> list[str]:
    """Undo what a data frame does to a column with a gap: it writes NA, and 2.0 for 2. Returns the notes."""
    notes = []
    for side, other in (sides, sides[::-1]):
        for gap in set(_MISSING).intersection(side).difference(other) if headed else ():
            ends = [name for cell, name in zip(side, other, strict=True) if cell == gap]
            if all(other.count(name) == 1 for name in ends):
                side[:] = ["" if cell == gap else cell for cell in side]
                notes.append(f"{gap!r} was taken as an empty cell")
        whole = [cell.removesuffix(".0") for cell in side]
        floats = all(re.fullmatch(r"(-?[0-9]+\.0)?", cell) for cell in side)
        if (
            floats
            and all(re.fullmatch(r"(-?[0-9]+)?", cell) for cell in other)
            and set(whole) & set(other) - {""}
        ):
            side[:] = whole
            notes.append("in one column, numbers such as 2.0 were taken as 2")
    return notes
