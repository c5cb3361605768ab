"""A function's table in a CSV file: a point and its value in each row, all as names of elements."""

from __future__ import annotations

import re
from itertools import chain
from typing import NamedTuple

import numpy as np

from lattices.errors import InputError
from lattices.files import PathLike
from lattices.formats.table import read_rows
from lattices.lattice import Lattice
from lattices.limits import check_arity
from lattices.order import Array

_VALUE = re.compile(r"[fpy](\(.*\))?|value", re.IGNORECASE)


class FunctionTable(NamedTuple):
    """The line of each row in its file, and its point and value as positions in the lattice."""

    lines: Array
    points: Array
    values: Array


def read_table(lattice: Lattice, path: PathLike, notes: list[str]) -> FunctionTable:
    """A whole or partial table. The value comes last, unless a header places ``x1``, ``x2``, ..."""
    rows = read_rows(path, notes)
    if (first := next(rows, None)) is None:
        raise InputError(f"{path} holds no rows")
    width = len(first[1])
    if width < 2:
        raise InputError(f"{path}, line {first[0]}: a row is a point and its value, so two cells or more")
    columns = _header(lattice, first[1], f"{path}, line {first[0]}", notes)
    if columns is None:
        columns, rows = list(range(width)), chain([first], rows)
    check_arity(len(columns) - 1)
    last = max(columns)
    lines, entries, position = [], [], lattice.tables.position
    for line, cells in rows:
        if not last < len(cells) <= width:
            raise InputError(
                f"{path}, line {line}: this row has {len(cells)} cells, but line {first[0]} has {width}"
            )
        lines.append(line)
        for column in columns:
            try:
                cell = cells[column]
                entries.append(position[cell] if cell in position else lattice.index(cell))
            except InputError as error:
                cause = error if cell else "the cell is blank"
                raise InputError(f"{path}, line {line}, column {column + 1}: {cause}") from None
    if not lines:
        raise InputError(f"{path} has a header but no rows of elements of {lattice.name or 'the lattice'}")
    table = np.array(entries, lattice.tables.dtype).reshape(len(lines), -1)
    return FunctionTable(np.array(lines), table[:, :-1], table[:, -1])


def _header(lattice: Lattice, cells: list[str], place: str, notes: list[str]) -> list[int] | None:
    """The columns of the variables and then of the value, or None if these cells are no header."""
    elements = [cell in lattice.tables.position for cell in cells]
    if all(elements):
        return None
    variables = {
        column: int(match[1])
        for column, cell in enumerate(cells)
        if not elements[column] and (match := re.fullmatch(r"[xX]_?([0-9]{1,9})", cell))
    }
    if variables:
        # A column with no name is the row number that R and pandas write.
        others = [column for column, cell in enumerate(cells) if cell and column not in variables]
        if len(named := [column for column in others if _VALUE.fullmatch(cells[column])]) == 1:
            notes.extend(f"the column {cells[column]!r} was left out" for column in set(others) - set(named))
            others = named
        if sorted(variables.values()) != list(range(1, len(variables) + 1)) or len(others) != 1:
            raise InputError(
                f"{place}: a header names x1, x2, ... once each and one column for the value, "
                f"unlike {', '.join(cells)}"
            )
        return sorted(variables, key=variables.__getitem__) + others
    if any(elements) or not any(character.isalpha() for character in "".join(cells)):
        return None
    notes.append(f"{place} was taken as a header, with the value in the column {cells[-1]!r}")
    return [column for column, cell in enumerate(cells) if cell or column]
