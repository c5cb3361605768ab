"""A function's table in a file: a point and its value in each row, all as names of elements."""

from __future__ import annotations

import re
from functools import cache, partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from lattices.errors import InputError
from lattices.files import PathLike
from lattices.formats.cells import element_of
from lattices.formats.table import (
    INDEX_NAME,
    Row,
    is_of_pandas,
    is_of_remarks,
    is_running,
    is_spaced,
    read_content,
    rejoined,
    split_rows,
    with_header_uncommented,
)
from lattices.lattice import Lattice
from lattices.limits import check_arity
from lattices.order import Array

_VALUE = re.compile(r"[fpy](\(.*\))?|value|result|output", re.IGNORECASE)


class FunctionTable(NamedTuple):
    """The line of each row in its file, and its point and value as positions in the lattice."""

    lines: Array
    points: Array
    values: Array


def read_table(lattice: Lattice, path: PathLike, notes: list[str]) -> FunctionTable:
    """A whole or partial table. The value comes last, unless a header places ``x1``, ``x2``, ..."""
    text = with_header_uncommented(read_content(path, notes), lambda cells: "x1" in cells)
    rows = split_rows(text, str(path), notes, spaced=is_spaced(text))
    if any("," in name for name in lattice.elements):
        rows = ((line, rejoined(cells)) for line, cells in rows)
    start = list(islice(rows, len(lattice) + 2))
    if not start:
        raise InputError(f"{path} holds no rows")
    if (
        len(start) > 2
        and all(len(cells) == len(start[0][1]) + 1 for _, cells in start[1:])
        and is_running([cells[0] for _, cells in start[1:]])
    ):
        start[0] = start[0][0], ["", *start[0][1]]  # R gives the rows' numbers no heading
    if square := _two_way(lattice, start, f"{path}, line {start[0][0]}"):
        side, top = ("x2", "x1") if re.search(r"(?i)x_?2.*x_?1|\by\W+x\b", start[0][1][0]) else ("x1", "x2")
        notes.append(f"the table was read with {side} down its side and {top} along its top")
        start = [(start[0][0], [side, top, "f"]), *square]
    first, rows = start[0], chain(start[1:], rows)
    width = len(first[1])
    if width < 2:
        raise InputError(f"{path}, line {first[0]}: a row is a point and its value, so two cells or more")
    columns = _header(lattice, first[1], f"{path}, line {first[0]}", notes)
    has_header = columns is not None
    if columns is None:
        columns, rows = list(range(width)), chain([first], rows)
    check_arity(len(columns) - 1)
    last = max(columns)
    lines, entries, element = [], [], cache(partial(element_of, lattice))
    for line, cells in rows:
        if not last < len(cells) <= width:
            raise InputError(
                f"{path}, line {line}: this row has {len(cells)} cells, but line {first[0]} has {width}"
            )
        lines.append(line)
        for column in columns:
            try:
                cell = cells[column]
                entries.append(lattice.index(cell) if (found := element(cell)) is None else found)
            except InputError as error:
                cause = error if cell else "the cell is blank"
                raise InputError(f"{path}, line {line}, column {column + 1}: {cause}") from None
    if not lines:
        raise InputError(f"{path} has a header but no rows of elements of {lattice.name or 'the lattice'}")
    table = np.array(entries, lattice.tables.dtype).reshape(len(lines), -1)
    if len(lattice) > 1 and len(table) == len(lattice) ** table.shape[1] == len(np.unique(table, axis=0)):
        raise InputError(f"{path} lists every point of arity {table.shape[1]}, but has no column of values")
    same_point = (table[:, :-1] == table[0, :-1]).all(axis=1)
    if not has_header and is_of_pandas(first[1]) and (table[same_point] != table[0]).any():
        raise InputError(
            f"{path}, line {first[0]}: this may be a row, or the header that pandas gives unnamed columns; "
            "put the header x1, x2, ..., f above it, or in its place"
        )
    if not has_header and all(re.search(r"[,;\t]\s*$", line) for line in text.split("\n") if line.strip()):
        if len(np.unique(table[:, :-1], axis=0)) < len(np.unique(table, axis=0)):
            raise InputError(f"{path}: the last column, where the values belong, is blank")
        notes.append(f"the last column is blank, so the values were taken from column {width}")
    if not has_header and len(table) == width == len(lattice):
        notes.append("each row was read as a point and its value; a two-way table needs names on both sides")
    return FunctionTable(np.array(lines), table[:, :-1], table[:, -1])


def _two_way(lattice: Lattice, rows: list[Row], place: str) -> list[Row]:
    """A row for each cell of a table that has the elements along its top and down its side; else none."""
    (corner, *columns), body = rows[0][1], rows[1:]
    names = [cells[0] for _, cells in body]
    is_element = element_of(lattice, corner) is not None
    sides = ([element_of(lattice, cell) for cell in side] for side in (columns, names))
    whole = all(len(side) == len(lattice) and set(side) == set(range(len(lattice))) for side in sides)
    if not whole or (is_element and len(names) < 3):
        return []
    if is_element or (not corner and columns == names and is_running(names)):
        raise InputError(
            f"{place}: this may be a two-way table, or a point and its value in each row; "
            "put f in the corner, or the header x1, x2, ..., f above the columns"
        )
    if any(len(cells) > len(columns) + 1 for _, cells in body):
        raise InputError(f"{place}: a row of the two-way table is longer than this")
    return [
        (line, [cells[0], column, value])
        for line, cells in body
        for column, value in zip(columns, cells[1:], strict=False)
        if value
    ]


def _header(lattice: Lattice, cells: list[str], place: str, notes: list[str]) -> list[int] | None:
    """The columns of the variables and then of the value, or None if these cells are no header."""
    elements = [element_of(lattice, cell) is not None for cell in cells]
    if all(elements):
        return None
    variables = {
        column: int(match[1])
        for column, cell in enumerate(cells)
        if not elements[column] and (match := re.fullmatch(r"[xX]_?([0-9]{1,9})", cell))
    }
    if variables:
        # A column with no name is the row number that R and pandas write.
        others = [
            column
            for column, cell in enumerate(cells)
            if not INDEX_NAME.fullmatch(cell) and column not in variables
        ]
        if len(named := [column for column in others if _VALUE.fullmatch(cells[column])]) == 1:
            notes.extend(f"the column {cells[column]!r} was left out" for column in set(others) - set(named))
            others = named
        if sorted(variables.values()) != list(range(1, len(variables) + 1)) or len(others) != 1:
            raise InputError(
                f"{place}: a header names x1, x2, ... once each and one column for the value, "
                f"unlike {', '.join(cells)}"
            )
        return sorted(variables, key=variables.__getitem__) + others
    if not is_of_pandas(cells) and (
        any(elements) or not any(character.isalpha() for character in "".join(cells))
    ):
        return None
    columns = [column for column, cell in enumerate(cells) if column or not INDEX_NAME.fullmatch(cell)]
    notes.extend(f"the column {cells[k]!r} was left out" for k in columns if is_of_remarks(cells[k]))
    columns = [k for k in columns if not is_of_remarks(cells[k])] or columns
    # p and y, and f beside g, may as well be variables.
    named = [
        k
        for k in columns
        if _VALUE.fullmatch(cells[k]) and cells[k].lower() not in ("p", "y", "f" * ("g" in cells))
    ]
    value = named[0] if len(named) == 1 else columns[-1]
    notes.append(f"{place} was taken as a header, with the value in the column {cells[value]!r}")
    return [*(column for column in columns if column != value), value]
