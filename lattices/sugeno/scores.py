"""The Sugeno integrals of the rows of a table."""

from __future__ import annotations

import csv
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TextIO

import numpy as np

from lattices.constructions import distinct
from lattices.errors import InputError, nearest
from lattices.files import PathLike
from lattices.formats.cells import element_of
from lattices.formats.table import (
    INDEX_NAME,
    Row,
    csv_cell,
    is_of_pandas,
    is_running,
    is_spaced,
    read_content,
    split_rows,
    with_header_uncommented,
)
from lattices.order import Array
from lattices.sugeno.integral import integrate
from lattices.sugeno.measure import FuzzyMeasure
from lattices.sugeno.reals import is_real, real, shown

_BLOCK_ROWS = 4096


@dataclass(frozen=True)
class _Table:
    """A file's text, which takes far less memory than its cells."""

    text: str
    source: str
    header: list[str]
    has_header: bool
    criteria: list[int]
    """The column of each criterion."""

    def rows(self, notes: list[str] | None = None) -> Iterator[Row]:
        width, spaced = len(self.header), is_spaced(self.text)
        for line, cells in islice(
            split_rows(self.text, self.source, notes, spaced=spaced), self.has_header, None
        ):
            if len(cells) > width or (spaced and len(cells) < width):  # spaces cannot show a blank cell
                raise InputError(
                    f"{self.source}, line {line}: this row has {len(cells)} cells, but the first has {width}"
                )
            yield line, cells if len(cells) == width else cells + [""] * (width - len(cells))


@dataclass(frozen=True, eq=False)
class Scores:
    """What `score_table` finds. ``values`` has the integral of each row, as a real or an element's name."""

    values: Array
    _table: _Table = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """The ``scores``, the columns that were the ``criteria``, and the text of the other ``columns``."""
        table, names = self._table, distinct(self._table.header)
        others: dict[int, list[str]] = {k: [] for k in range(len(names)) if k not in table.criteria}
        for _, cells in table.rows() if others else ():
            for k, column in others.items():
                column.append(cells[k])
        return {
            "scores": self.values.tolist(),
            "criteria": [names[k] for k in table.criteria],
            "columns": {names[k]: column for k, column in others.items()},
        }

    def write_csv(self, file: TextIO) -> None:
        """The table with a last column ``sugeno``. No spreadsheet takes a cell of it for a formula."""
        table, writer, reals = self._table, csv.writer(file, lineterminator="\n"), self.values.dtype == float
        if table.has_header:
            writer.writerow(map(csv_cell, [*table.header, distinct([*table.header, "sugeno"])[-1]]))
        texts = [k for k in range(len(table.header)) if not reals or k not in table.criteria]
        for (_, cells), score in zip(table.rows(), self.values.tolist(), strict=True):
            for k in texts:
                cells[k] = csv_cell(cells[k])
            writer.writerow([*cells, shown(score) if reals else csv_cell(score)])


def score_table(measure: FuzzyMeasure, path: PathLike, *, notes: list[str] | None = None) -> Scores:
    """The integral of each row of a table, whose columns are matched to the criteria by name.

    Criteria that are only numbered take the columns ``x1``, ``x2``, ..., or else the columns that hold
    values, from the left. Each guess is added to ``notes``.

    >>> import pathlib, sys, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cars.csv")
    ...     _ = path.write_text("id,speed,price\\n007,0.9,0.2\\n")
    ...     score_table(FuzzyMeasure({"price": 0.3, "speed": 0.6}), path).write_csv(sys.stdout)
    id,speed,price,sugeno
    007,0.9,0.2,0.6
    """
    notes = [] if notes is None else notes
    names = {f"x{name}" if measure.is_numbered else _folded(name) for name in measure.criteria}
    text = with_header_uncommented(read_content(path, notes), lambda cells: names <= set(map(_folded, cells)))
    table = _layout(measure, text, str(path), notes)
    rows, blocks = table.rows(notes), []
    while block := list(islice(rows, _BLOCK_ROWS)):
        blocks.append(integrate(measure, _points(measure, table, block)))
    if not blocks:
        raise InputError(f"{path} has a header but no rows")
    found, lattice = np.concatenate(blocks), measure.lattice
    return Scores(found if lattice is None else np.array(lattice.elements, object)[found], table)


def _layout(measure: FuzzyMeasure, text: str, source: str, notes: list[str]) -> _Table:
    head = list(islice(split_rows(text, source, spaced=is_spaced(text)), 100))
    if not head:
        raise InputError(f"{source} holds no rows")
    if _has_row_names(measure, head[0][1], [cells for _, cells in head[1:]]):
        head[0] = head[0][0], ["", *head[0][1]]
        notes.append("the header is one cell short, so the first column was taken as the rows' names")
    (line, first), names = head[0], list(measure.criteria)
    if measure.is_numbered:
        numbers = names
        if {f"x{i}" for i in numbers} <= {cell.lower() for cell in first if not _is_value(measure, cell)}:
            names = [f"x{i}" for i in numbers]
        elif (
            not set(numbers) <= set(first)
            or "0" in first
            or (first[0] and all(_is_on_scale(measure, i) for i in numbers))
        ):
            return _by_position(measure, text, source, head, notes)
    columns = []
    for name in names:
        found = [k for k, cell in enumerate(first) if cell == name]
        found = found or [k for k, cell in enumerate(first) if _folded(cell) == _folded(name)]
        if len(found) > 1:
            raise InputError(f"{source}, line {line}: {len(found)} columns are named {name!r}")
        if not found or found[0] in columns:
            hint = nearest(name, set(first) - set(names)) or f"; the header is {', '.join(first):.200}"
            raise InputError(f"{source}, line {line}: no column is named after the criterion {name!r}{hint}")
        columns += found
    return _Table(text, source, first, True, columns)


def _has_row_names(measure: FuzzyMeasure, header: list[str], rows: list[list[str]]) -> bool:
    """Whether each row begins with a name that has no heading, as R writes and pandas prints a table."""
    if not rows or any(len(cells) != len(header) + 1 for cells in rows):
        return False
    if any(_is_value(measure, cell) for cell in header) and not is_of_pandas(header):
        return False
    if (
        len(rows) > 1
        and is_running([cells[0] for cells in rows])
        and (len(rows) > 2 or len(header) == len(measure.criteria))
    ):
        return True
    # Otherwise the unnamed column may as well be the last, unless that puts text where values belong.
    names = set(map(_folded, measure.criteria))
    columns = [k for k, name in enumerate(header) if _folded(name) in names]
    columns = columns or list(range(len(header))) * (len(header) == len(names))
    return any(not any(_is_value(measure, cells[k]) for cells in rows) for k in columns)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _by_position(measure: FuzzyMeasure, text: str, source: str, head: list[Row], notes: list[str]) -> _Table:
    (line, first), arity = head[0], len(measure.criteria)
    has_header = not any(_is_value(measure, cell) for cell in first) and not {"NA", "NaN", "nan"} & set(first)
    if len(head) > 1 and is_of_pandas(first) and not all(_is_on_scale(measure, cell) for cell in first):
        has_header = True
    header = first if has_header else [str(k + 1) for k in range(max(len(first), arity))]
    columns = [k for k, name in enumerate(header) if name.lower() not in ("", "id", "name")]
    if len(columns) > arity:
        columns = [k for k in columns if not INDEX_NAME.fullmatch(header[k])]
    if len(columns) > arity and len(head) > has_header:
        filled = Counter(k for _, cells in head for k, cell in enumerate(cells) if _is_value(measure, cell))
        columns = [k for k in columns if 2 * filled[k] >= len(head) - has_header]
    if len(columns) != arity:
        raise InputError(
            f"{source}, line {line}: the measure has {arity} criteria with no names, but {len(columns)} "
            "columns could hold them; name them (--criteria), or call the columns x1, x2, ..."
        )
    if has_header or len(header) > arity:
        notes.append(f"the criteria are the columns {', '.join(header[k] for k in columns)}, in that order")
    elif (tuple(first) == measure.criteria or is_of_pandas(first)) and arity > 1:
        notes.append(f"line {line} was read as a row; a header calls the criteria x1, x2, ...")
    return _Table(text, source, header, has_header, columns)


def _is_value(measure: FuzzyMeasure, cell: str) -> bool:
    return is_real(cell) if measure.lattice is None else element_of(measure.lattice, cell) is not None


def _is_on_scale(measure: FuzzyMeasure, cell: str) -> bool:
    with suppress(InputError):
        _value(measure, cell)
        return True
    return False


def _value(measure: FuzzyMeasure, cell: str) -> float:
    if measure.lattice is not None and cell:
        found = element_of(measure.lattice, cell)
        return measure.lattice.index(cell) if found is None else found
    low, high = measure.bounds
    number = real(cell, decimal_comma=-1000 < float(low) <= float(high) < 1000)
    if not low - measure.slack <= number <= high + measure.slack:
        raise InputError(f"{cell} is not on the measure's scale, {measure.scale}")
    return min(max(number, low), high)


def _points(measure: FuzzyMeasure, table: _Table, rows: list[Row]) -> Array:
    """The criteria of some rows: at once if they are plain, else cell by cell."""
    cells = [row[k] for _, row in rows for k in table.criteria]
    plain = float if measure.lattice is None else measure.lattice.tables.position.__getitem__
    with suppress(ValueError, KeyError):
        points = np.fromiter(map(plain, cells), measure.dtype, len(cells))
        on_scale = measure.bounds[0] <= points.min() and points.max() <= measure.bounds[1]
        if on_scale and (measure.lattice or "_" not in "".join(cells)):  # Python reads 0_1 as 1
            return points.reshape(len(rows), -1)
    known: dict[str, float] = {}
    for at, cell in enumerate(cells):
        try:
            if cell not in known:
                known[cell] = _value(measure, cell)
        except InputError as error:
            row, criterion = divmod(at, len(table.criteria))
            column = table.header[table.criteria[criterion]]
            raise InputError(f"{table.source}, line {rows[row][0]}, column {column}: {error}") from None
    return np.array([known[cell] for cell in cells], measure.dtype).reshape(len(rows), -1)
