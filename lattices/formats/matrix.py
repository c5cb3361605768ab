"""A table that is an order matrix: a 1 in row a and column b says that a <= b."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from lattices.errors import InputError
from lattices.formats.direction import Clue, by_names, oriented
from lattices.formats.reading import Order, listed, pairs_of, quoted
from lattices.formats.table import Row
from lattices.limits import check_size, check_time

_YES = re.compile(r"1(?:[.,]0+)?(?:e\+?0+)?|x|true|yes|t|y", re.IGNORECASE)
_NO = re.compile(r"0(?:[.,]0+)?(?:e\+?0+)?|[.-]?|false|no|f|n", re.IGNORECASE)
_FRONT = slice(-1)
_CORNERS = {"<=": True, "≤": True, "<": True, ">=": False, "≥": False, ">": False}


def read(rows: list[Row], notes: list[str]) -> Order | None:
    """The order, or None if the table is no matrix. Names may be above it, on its left, both or neither."""
    (line, head), body = rows[0], rows[1:]
    row_names = [cells[0] for _, cells in body]
    size = len(rows)
    # "0,a" above "a,1" is two pairs, and "0,a,b" above "a,1" and "b,1" lists neighbours.
    if head[0] and all(len(cells) <= 2 for _, cells in body):
        return None
    for corner, columns in ((head[0], head[1:]), ("", head)):
        columns = _respelled(columns, row_names)
        if len(columns) == len(body) and set(columns) == set(row_names):
            return _order(columns, row_names, _unnamed(body), corner, notes)
    if len(head) < 3 or not body or not all(_entries(cells[1:]) for _, cells in body):
        if len(head) > 2 and _is_binary(body, _FRONT):
            raise InputError(f"line {line}: this looks like an order matrix; put its rows' names on the left")
        return None
    if len(head) == size and all(_entries(cells) for _, cells in rows):
        names = [str(number) for number in range(1, size + 1)]
        return _order(
            names, names, rows, "", [*notes, "the matrix has no names, so its rows are numbered from 1"]
        )
    if len(head) == len(body) and all(_entries(cells) for _, cells in body):
        return _order(head, head, body, "", notes)
    if len(head) == size + 1 and _entries(head[1:]):
        return _order([head[0], *row_names], [head[0], *row_names], _unnamed(rows), "", notes)
    odd = sorted(set(head[1:]) ^ set(row_names))
    cause = f"{listed(odd)} is not both a row and a column" if odd else "a name is repeated"
    raise InputError(f"line {line}: this looks like an order matrix, but {cause}")


def is_named_by(head: list[str], body: list[Row]) -> bool:
    """Whether a first row names a matrix's elements, even if two of them sound like a header's words."""
    shared = {cell.lower() for cell in head} & {cells[0].lower() for _, cells in body}
    return len(head) > 2 and (len(shared) > 1 or _is_binary(body, slice(1, None)) or _is_binary(body, _FRONT))


def _is_binary(rows: list[Row], columns: slice) -> bool:
    """Whether some columns of several rows hold nothing but one way to say yes and one to say no."""
    values = {cell for _, cells in rows for cell in cells[columns] if cell}
    return len(rows) > 1 and len(values) <= 2 and _entries(values)


def _entries(cells: Iterable[str]) -> bool:
    return all(_YES.fullmatch(cell) or _NO.fullmatch(cell) for cell in set(cells))


def _respelled(columns: list[str], row_names: list[str]) -> list[str]:
    """The columns' names in the letter case of the rows' names."""
    exact, spelling = set(row_names), {name.lower(): name for name in row_names}
    return [name if name in exact else spelling.get(name.lower(), name) for name in columns]


def _unnamed(rows: list[Row]) -> list[Row]:
    return [(line, cells[1:]) for line, cells in rows]


def _order(columns: list[str], row_names: list[str], rows: list[Row], corner: str, notes: list[str]) -> Order:
    check_size(len(columns), "the order")
    position = {name: index for index, name in enumerate(columns)}
    if len(position) < len(columns) or "" in position:
        raise InputError(f"line {rows[0][0]}: the matrix has a name that is empty or repeated")
    relation = np.zeros((len(columns), len(columns)), bool)
    for name, (line, cells) in zip(row_names, rows, strict=True):
        check_time()
        if len(cells) > len(columns):
            raise InputError(f"line {line}: {len(cells)} entries, but the matrix has {len(columns)} columns")
        if not _entries(cells):
            wrong = next(cell for cell in cells if not _entries([cell]))
            raise InputError(f"line {line}: an entry of an order matrix is 0 or 1, not {quoted(wrong)}")
        yes = {cell for cell in set(cells) if _YES.fullmatch(cell)}
        relation[position[name], : len(cells)] = list(map(yes.__contains__, cells))
    edges = pairs_of(columns, relation)
    stated = Clue(_CORNERS[corner], f"as the corner {corner!r} says") if corner in _CORNERS else None
    clue = stated or by_names(edges) or Clue(True, "the default for a matrix")
    return oriented(columns, edges, clue, "row and column were", notes)
