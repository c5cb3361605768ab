"""CSV and TSV as people and spreadsheets save them. Every cell stays text."""

from __future__ import annotations

import csv
import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from lattices.errors import InputError
from lattices.files import PathLike, read_text

Row = tuple[int, list[str]]

_SEPARATORS = "\t;,|"  # the first wins a tie: names and decimals hold commas more often than tabs
_SAMPLE = 200
_BLOCK = 2**20
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^\n\t;,| ])"[^"]*(?:""[^"]*)*+"')
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_GUARDED = re.compile(r"""'*(?:[=+\-@#]|sep=|'")""", re.IGNORECASE)
_FRAGILE = re.compile(r"""[\x00-\x1f\x7f\ufeff\ud800-\udfff]|;[ "]*[=+\-@]""")


def read_rows(path: PathLike, notes: list[str] | None = None) -> Iterator[Row]:
    """The rows of a table one at a time, each as its line number and its stripped cells.

    The separator is a comma, semicolon, tab or bar, or what Excel's ``sep=`` line says. Blank rows, comments,
    a title and empty cells at the end of a row are left out. A header is a row like any other. Each guess is
    added to ``notes``.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "table.csv")
    ...     _ = path.write_text("My table\\n\\n007; NA;;\\n1.0;'=1+1\\n")
    ...     list(read_rows(path))
    [(3, ['007', 'NA']), (4, ['1.0', '=1+1'])]
    """
    return split_rows(read_text(path, notes), str(path), notes)


def split_rows(text: str, source: str, notes: list[str] | None = None) -> Iterator[Row]:
    """The rows of a table that is already text. ``source`` names it in errors.

    >>> list(split_rows("sep=;\\n# a remark\\n0,5;1", "the table"))
    [(3, ['0,5', '1'])]
    """
    notes = [] if notes is None else notes
    lines = enumerate(_lines(text), 1)
    head = list(islice(lines, _SAMPLE))
    declared = _DECLARED.fullmatch(head[0][1]) if head else None
    if declared and declared[1] != '"':
        separator, head = declared[1], head[1:]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _usual_count(head, candidate)[1])
    rows = _rows(chain(head, lines), separator, _usual_count(head, separator)[0], source, notes)
    first = _without_title(list(islice(rows, _SAMPLE)), notes)
    margin = min((next((k for k, cell in enumerate(cells) if cell), 0) for _, cells in first), default=0)
    if not margin:
        return chain(first, rows)
    return ((line, cells if any(cells[:margin]) else cells[margin:]) for line, cells in chain(first, rows))


def csv_cell(text: str) -> str:
    """The cell to give `csv.writer`, so that no spreadsheet runs it and `read_rows` returns ``text``.

    What would start a formula or a comment gets an apostrophe. What a reader would trim or split (outer
    spaces, control characters) becomes an apostrophe and a JSON string.

    >>> print(csv_cell("a"), csv_cell("=1+1"), csv_cell("\\tb"))
    a '=1+1 '"\\tb"
    """
    if text != text.strip() or _FRAGILE.search(text):
        return "'" + json.dumps(text).replace(";", r"\u003b")
    return "'" + text if _GUARDED.match(text) else text


def _unescaped(cell: str) -> str:
    """Undo `csv_cell`, and nothing else: ``'a'`` keeps its apostrophes."""
    if cell.startswith("'\""):
        with suppress(ValueError):
            text = json.loads(cell[1:])
            if text != text.strip() or _FRAGILE.search(text):
                return text
    elif cell.startswith("'") and _GUARDED.match(cell, 1):
        return cell[1:]
    return cell


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _usual_count(head: list[tuple[int, str]], separator: str) -> tuple[int, int]:
    """How many separators a line usually has outside quotes, and how many lines have just so many."""
    sample = _QUOTED.sub("x", "\n".join(line for _, line in head if not line.lstrip().startswith("#")))
    counts = Counter(line.count(separator) for line in sample.split("\n") if line.strip())
    del counts[0]
    return counts.most_common(1)[0] if counts else (0, 0)


def _rows(
    lines: Iterator[tuple[int, str]], separator: str, usual: int, source: str, notes: list[str]
) -> Iterator[Row]:
    noted = False
    for number, line in lines:
        if "#" in line and (start := line.lstrip(" ")).startswith("#"):
            # "#1,#2" and "#N/A,3" are rows, and dropping them would change the table.
            if not usual or start[1:2] in " #" or start.rstrip(separator).count(separator) < usual:
                continue
            if not noted:
                notes.append(
                    f"line {number} starts with '#' and was read as a row; a comment starts with '# '"
                )
                noted = True
        cells = _quoted(number, line, lines, separator, source) if '"' in line else line.split(separator)
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, list(map(_unescaped, cells)) if "'" in line or '"' in line else cells


def _quoted(
    number: int, line: str, lines: Iterator[tuple[int, str]], separator: str, source: str
) -> list[str]:
    """The cells of a row that has quotes, taking more lines while a quote is open."""
    taken = [line + "\n"]

    def more() -> Iterator[str]:
        for _, following in lines:
            taken.append(following + "\n")
            yield taken[-1]

    def parse(start: list[str]) -> list[str]:
        spaced = separator != " "
        return next(
            csv.reader(chain(start, more()), delimiter=separator, skipinitialspace=spaced, strict=True)
        )

    with suppress(csv.Error):
        return parse(taken[:])
    try:
        return parse([re.sub(f'"[ \xa0]+(?={re.escape(separator)}|$)', '"', part) for part in taken])
    except csv.Error as error:
        raise InputError(
            f"{source}, line {number}: a quoted cell does not end at a separator ({error}); "
            'a quote inside one is written ""'
        ) from None


def _without_title(rows: list[Row], notes: list[str]) -> list[Row]:
    """Drop up to three lines of text that stand alone above a table of several columns."""
    for start, (_, cells) in enumerate(rows[:4]):
        if len(cells) > 1:
            notes.extend(f"line {line}, {title[0]!r}, was taken as a title" for line, title in rows[:start])
            return rows[start:]
        if _NUMBER.fullmatch(cells[0]):
            break
    return rows
