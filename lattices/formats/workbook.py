"""A sheet of an Excel workbook as text with tabs, so that every reader of tables takes it."""

from __future__ import annotations

import csv
import io
import os
import re
import warnings
import zipfile
from contextlib import closing, suppress
from typing import Any

from lattices.errors import InputError, LimitError, WlpError, nearest
from lattices.files import PathLike
from lattices.formats.reading import listed, located
from lattices.limits import MAX_FILE_BYTES, check_time


def find_workbook(spec: PathLike) -> tuple[str, str] | None:
    """The file and the sheet of ``BOOK``, ``BOOK#2`` or ``BOOK#Name``; None if it is no workbook."""
    spec = os.fspath(spec)
    cuts = [] if os.path.exists(spec) else [mark.start() for mark in re.finditer("#", spec)]
    for cut in (len(spec), *cuts):
        if os.path.isfile(spec[:cut]):  # a pipe can be read only once
            with suppress(OSError, ValueError, zipfile.BadZipFile), zipfile.ZipFile(spec[:cut]) as archive:
                return (spec[:cut], spec[cut + 1 :]) if "xl/workbook.xml" in archive.namelist() else None
    return None


def sheet_text(path: str, sheet: str, notes: list[str]) -> str:
    """The sheet with that name or number, or else the only one with a table. A row keeps its number."""
    with located(path), warnings.catch_warnings(action="ignore"):
        try:
            with zipfile.ZipFile(path) as archive:
                _check_bytes(sum(part.file_size for part in archive.infolist()))
            rows = _chosen(path, sheet, notes)
        except (WlpError, MemoryError):
            raise
        except Exception as error:  # openpyxl passes on whatever its parsers raise
            raise InputError(f"the workbook is damaged ({error}); save it again, or as CSV") from None
    width = max(map(len, rows), default=0)
    _check_bytes(width * sum(map(bool, rows)))
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(
        row and row + [""] * (width - len(row)) for row in rows
    )
    return out.getvalue()


def _check_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"unpacked, the workbook is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")


def _chosen(path: str, sheet: str, notes: list[str]) -> list[list[str]]:
    from openpyxl import load_workbook

    # openpyxl gives either the formulas or their saved values, and judges a path by its extension.
    with (
        open(path, "rb") as file,
        closing(load_workbook(file, read_only=True)) as formulas,
        closing(load_workbook(file, read_only=True, data_only=True)) as values,
    ):
        titles = [each.title for each in values.worksheets]
        for each in (*values.worksheets, *formulas.worksheets):
            each.reset_dimensions()  # some programs state them wrongly
        if not sheet:
            filled = [title for title in titles if any(map(_filled, formulas[title].values))]
            tables = [title for title in filled if len(filled) == 1 or not _is_prose(formulas[title])]
            if len(filled) > 1 and len(tables) != 1:
                raise InputError(f"it has the sheets {listed(filled)}; choose one, as in {path}#{filled[0]}")
            sheet = (tables or titles)[0]
            notes += [
                f"the sheet {title!r} holds only sentences, and was left out"
                for title in filled
                if title != sheet
            ]
        elif sheet not in titles:
            numbered = {str(number): title for number, title in enumerate(titles, 1)}
            if sheet not in numbered:
                raise InputError(f"it has no sheet {sheet!r}, only {listed(titles)}{nearest(sheet, titles)}")
            sheet = numbered[sheet]
        return _rows(values[sheet], formulas[sheet], notes)


def _filled(row: tuple[object, ...]) -> list[object]:
    return [cell for cell in row if cell is not None]


def _is_prose(sheet: Any) -> bool:
    """Whether each row has one cell of words at most, and some row a sentence."""
    texts: list[str] = []
    for cells in map(_filled, sheet.values):
        if len(cells) > 1 or not all(isinstance(cell, str) and not re.search("[<>]", cell) for cell in cells):
            return False
        texts += map(str, cells)
    return any(len(text.split()) > 2 for text in texts)


def _rows(values: Any, formulas: Any, notes: list[str]) -> list[list[str]]:
    rows, dates, cells = [], [], 0
    for row, sources in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        check_time()
        _check_bytes(8 * (cells := cells + len(row) + 1))
        for cell, source in zip(row, sources, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type != "str":
                raise InputError(
                    f"the formula in {source.coordinate} has no saved value; open the workbook and save it"
                )
            if cell.data_type == "d":
                dates.append(cell.coordinate)
        texts = [_text(cell.value) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        rows.append(texts)
    if dates:
        notes.append(f"the cells {listed(dates)} hold dates, which is what Excel makes of a name such as 1-2")
    return rows


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value).replace("\r\n", "\n").replace("\r", "\n")
