"""Tables as people and spreadsheets save them. Every cell stays text."""

from __future__ import annotations

import csv
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, dropwhile, islice, pairwise

from lattices.errors import InputError
from lattices.files import PathLike, read_text
from lattices.formats.workbook import find_workbook, sheet_text
from lattices.limits import MAX_NESTING

Row = tuple[int, list[str]]

_SEPARATORS = "\t;,|"  # the first wins a tie: names and decimals hold commas more often than tabs
_SAMPLE = 200
_BLOCK = 2**20
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^\n\t;,| ])"[^"]*(?:""[^"]*)*+"')
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_GUARDED = re.compile(r"""'*(?:[=+\-@#]|sep=|'")""", re.IGNORECASE)
_FRAGILE = re.compile(r"""[\x00-\x1f\x7f\ufeff\ud800-\udfff]|;[ "]*[=+\-@]""")
_RULE = re.compile(r"(?=.*?(?:--|==|──|━━))[-=+|:\s─━┼┿╋│]++")
_REMARKS = re.compile(r"remarks?|comments?|notes?|description", re.IGNORECASE)
_FENCE = re.compile(r"^[ \t]*+```[\w-]*+[ \t]*+$", re.MULTILINE)
_STRING = re.compile(r""""[^"]*+"|(?<![\w'])'[^']*+'(?!\w)""")
_INNERMOST = re.compile(r"[\[({][^\[\](){}]*+[\])}]")

INDEX_NAME = re.compile(
    r"|unnamed: ?0|\.\.\.1|index|idx|id|row|rowid|row\.names|nr?\.?|no\.?|#", re.IGNORECASE
)
"""What heads a column that only tells the rows apart."""


def read_content(path: PathLike, notes: list[str]) -> str:
    """The text of a file, of its one Markdown code block, or of a sheet. Lines keep their numbers."""
    if book := find_workbook(path):
        return sheet_text(*book, notes)
    text = read_text(path, notes)
    fences = list(islice(_FENCE.finditer(text), 3)) if "```" in text else []
    if len(fences) != 2:
        return text
    before, after = text[: fences[0].start()], text[fences[1].end() :]
    if before.strip() or after.strip():
        notes.append("the text around the code block was left out")
    return "\n" * before.count("\n") + text[fences[0].end() : fences[1].start()]


def read_rows(path: PathLike, notes: list[str] | None = None) -> Iterator[Row]:
    """The rows of a table one at a time, each as its line number and its stripped cells.

    The separator is a comma, semicolon, tab, bar or space, or what Excel's ``sep=`` line says. Blank rows,
    comments, rules, a title and empty cells at the end of a row are left out. A header is a row like any
    other. Each guess is added to ``notes``.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "table.csv")
    ...     _ = path.write_text("My table\\n\\n007; NA;;\\n1.0;'=1+1\\n")
    ...     list(read_rows(path))
    [(3, ['007', 'NA']), (4, ['1.0', '=1+1'])]
    """
    text = read_content(path, notes := [] if notes is None else notes)
    return split_rows(text, str(path), notes, spaced=is_spaced(text))


def split_rows(
    text: str, source: str, notes: list[str] | None = None, *, spaced: bool = False
) -> Iterator[Row]:
    """The rows of a table that is already text. ``source`` names it in errors.

    >>> list(split_rows("sep=;\\n# a remark\\n0,5;1", "the table"))
    [(3, ['0,5', '1'])]
    """
    notes = [] if notes is None else notes
    if spaced:
        return _spaced_rows(text, notes)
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


def with_header_uncommented(text: str, is_header: Callable[[list[str]], bool]) -> str:
    """The text with the comment above its first row as a row, if that is the header, as NumPy writes it.

    >>> with_header_uncommented("# upper lower\\n1,0", lambda cells: "lower" in cells)
    'upper,lower\\n1,0'
    """
    number, row = next(_plain_lines(text), (1, ""))
    lines = text.split("\n", number - 1)
    if number < 2 or not is_comment(lines[-2]):
        return text
    mark = next((mark for mark in _SEPARATORS if mark in masked(row)), " ")
    words, cells = split_outside(lines[-2].lstrip("#%/ "), r"[\s,;|]"), split_outside(row, re.escape(mark))
    if len(words) != len(cells) or not is_header(words) or is_header(cells):
        return text
    return "\n".join([*lines[:-2], mark.join(words), lines[-1]])


def is_spaced(text: str) -> bool:
    """Whether spaces part the cells. A comma in brackets, in quotes or in a decimal is no separator.

    >>> is_spaced("(0,0) (0,1)"), is_spaced("a 0,5"), is_spaced("very low,low")
    (True, True, False)
    """
    lines = [masked(line.strip(" ")) for _, line in islice(_plain_lines(text), _SAMPLE)]
    gapped = [len(line.split()) > 1 for line in lines]
    bare = (
        re.sub(r"(?<!\S)-?\d+,\d+%?(?!\S)", "0", x) if gap else x
        for x, gap in zip(lines, gapped, strict=True)
    )
    separated = [bool(re.search(f"[{_SEPARATORS}]|^sep=", line)) for line in bare]
    return any(gapped) and not any(separated[len(lines) > 3 :])  # a title may hold anything


def masked(text: str, *, keep: bool = False) -> str:
    """The text with a letter for each character in quotes or brackets, or with ``keep``, for each separator.

    >>> masked("f(a, b), 'c d'")
    'fxxxxxx, xxxxx'
    """
    hidden = _STRING.sub(lambda found: "x" * len(found[0]), text)
    for _ in range(MAX_NESTING):
        hidden, count = _INNERMOST.subn(lambda found: "x" * len(found[0]), hidden)
        if not count:
            break
    return (
        "".join(b if a in _SEPARATORS else a for a, b in zip(text, hidden, strict=True)) if keep else hidden
    )


def split_outside(text: str, marks: str) -> list[str]:
    """The stripped parts, but for empty ones, between the marks that are in no quotes or brackets."""
    cuts = [-1, *(mark.start() for mark in re.finditer(marks, masked(text))), len(text)]
    return [part for start, end in pairwise(cuts) if (part := text[start + 1 : end].strip())]


def rejoined(cells: list[str]) -> list[str]:
    """A row of more than two cells, with a name such as ``(0,1)`` whole although it had no quotes.

    >>> rejoined(["(0", "0)", "(0", "1)"])
    ['(0,0)', '(0,1)']
    """
    whole: list[str] = []
    depth = 0
    for cell in cells:
        whole.append(f"{whole.pop()},{cell}" if depth > 0 else cell)
        depth = max(depth, 0) + sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
    return whole if depth <= 0 and len(whole) > 1 else cells


def is_of_remarks(heading: str) -> bool:
    return bool(_REMARKS.fullmatch(heading))


def is_running(cells: Sequence[str]) -> bool:
    """Whether the cells count the rows, from 0 or from 1."""
    return (
        bool(cells)
        and cells[0] in ("0", "1")
        and all(cell == str(k) for k, cell in enumerate(cells, int(cells[0])))
    )


def is_of_pandas(header: Sequence[str]) -> bool:
    """Whether a row is what pandas puts above columns that have no names: 0, 1, 2, ..."""
    numbers = header[bool(INDEX_NAME.fullmatch(header[0])) :]
    return is_running(numbers) and numbers[0] == "0"


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "% ", "%%", "// "))


def _plain_lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(_lines(text), 1):
        if line.strip() and not is_comment(line) and not _RULE.fullmatch(line):
            yield number, line


def _spaced_rows(text: str, notes: list[str]) -> Iterator[Row]:
    """Any space parts two cells, unless it takes two to give the rows one length, as in ``very low  low``."""

    def cells(line: str, cell: str) -> list[str]:
        hidden = masked(line) if re.search(r"""["'(\[{]""", line) else line
        found = (line[slice(*word.span())] for word in re.finditer(cell, hidden.partition(" # ")[0]))
        return [word[1:-1] if _STRING.fullmatch(word) else word for word in found]

    sample = [line for _, line in islice(_plain_lines(text), _SAMPLE)]
    narrow, wide = r"\S+", r"\S+(?: \S+)*"
    lengths = {cell: {len(cells(line, cell)) for line in sample} for cell in (narrow, wide)}
    cell = wide if len(lengths[narrow]) > 1 == len(lengths[wide]) < min(lengths[wide]) else narrow
    rows = ((number, found) for number, line in _plain_lines(text) if (found := cells(line, cell)))
    first = list(islice(rows, _SAMPLE))
    notes.append("the cells were split at spaces")
    if len(first) > 2 and _is_title(first[0][1], [row for _, row in first[1:]]):
        notes.append(f"line {first[0][0]}, {' '.join(first[0][1])!r}, was taken as a title")
        first = first[1:]
    has_lone_names = any(len(row) == 1 for _, row in dropwhile(lambda row: len(row[1]) == 1, first))
    return chain(first if has_lone_names else _without_title(first, notes), rows)


def _is_title(words: list[str], rows: list[list[str]]) -> bool:
    """Whether a line of words fits a table neither as a row nor as a header, which may lack one cell."""
    width = len(rows[-1])
    regular = width > 1 and width - len(rows[0]) in (0, 1) and all(len(row) == width for row in rows[1:])
    fits = len(words) == width or (len(words) == width - 1 and len(rows[0]) == width)
    strange = {cell for row in rows for cell in row}.isdisjoint(words) and words[0][:1].isalpha()
    return regular and strange and not fits and not _NUMBER.fullmatch(words[-1])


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
        if line[:1] in "%/" and is_comment(line) and line.count(separator) < usual:
            continue
        if ("--" in line or "==" in line or not line.isascii()) and _RULE.fullmatch(line):
            continue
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
