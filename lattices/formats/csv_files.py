"""CSV and TSV: one pair a row, or an order matrix."""

from __future__ import annotations

import csv
import io
import re
from typing import NamedTuple

from lattices.errors import InputError
from lattices.formats import matrix
from lattices.formats.direction import Clue, by_names, oriented
from lattices.formats.reading import Order, listed
from lattices.formats.table import Row, csv_cell
from lattices.lattice import Lattice

_WORDS = {
    "lower": "lower low lo below under smaller less lesser child children sub subset subgroup subconcept "
    "predecessor pred covered covers greaterthan down bottom min",
    "upper": "upper high hi higher above over larger greater bigger parent parents super superset supergroup "
    "superconcept successor succ coveredby covering lessthan up top max",
    "from": "source from src tail start first left",
    "to": "target to dst dest destination head end second right",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_FILLER = re.compile(r"elements?|elem|nodes?|vertex|names?|label|item|id$|^is|column|bound|[\W\d_]")


class _Header(NamedTuple):
    first: int
    second: int
    stated: bool
    """Whether its words say that the first of the two columns is the lower."""


def read(rows: list[Row], notes: list[str], *, poset: bool) -> list[Order]:
    """The order in a table. A poset may have a pair that is joined to nothing else; a lattice cannot."""
    if not rows:
        return []
    if all(len(cells) == 1 for _, cells in rows):
        rows = [(line, cells[0].split()) for line, cells in rows]
        if wrong := next((line for line, cells in rows if len(cells) != 2), None):
            if order := matrix.read(rows, notes):
                return [order]
            raise InputError(
                f"line {wrong}: expected a pair lower,upper, or one of the other lattice formats"
            )
        notes = [*notes, "the pairs were split at spaces"]
    (line, head), body = rows[0], rows[1:]
    if (header := _header(head, body)) and not matrix.is_named_by(head, body):
        return [_pairs(body, header, notes)]
    if order := matrix.read(rows, notes):
        return [order]
    apart = bool(body) and len(head) > 1 and not _recurs(head[:2], body, 0, 1)
    if apart and not poset and len(body) > 1 and all(re.search(r"[^\W\d]{3}", cell) for cell in head[:2]):
        notes = [*notes, f"line {line}, {listed(head)}, was taken as a header"]
        return [_pairs(body, _Header(0, 1, False), notes)]
    advice = f"line {line} was read as a pair; if it is a header, write it as lower,upper" if apart else ""
    order = _pairs(rows, _Header(0, 1, False), [*notes, *_extra_columns(rows), *filter(None, [advice])])
    order.advice = advice
    return [order]


def write(lattice: Lattice) -> str:
    """The covers under the header ``lower,upper``. A lone element is paired with itself."""
    if "" in lattice.elements:
        raise InputError("CSV cannot hold an element whose name is empty; write JSON")
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["lower", "upper"])
    cells = {name: csv_cell(name) for name in lattice.elements}
    writer.writerows((cells[a], cells[b]) for a, b in lattice.covers or [(lattice.top, lattice.top)])
    return out.getvalue()


def _header(cells: list[str], body: list[Row]) -> _Header | None:
    """The two columns that the first row names, if its words are those of a header."""
    words = [re.sub(r"(?<=lower|upper)covers?$", "", _FILLER.sub("", cell.lower())) for cell in cells]
    column: dict[str, int] = {}
    for index, word in enumerate(words):
        column.setdefault(_ROLES.get(word, ""), index)
    plain = [k for k, word in enumerate(words) if not word and re.search(r"[^\W\d]{2}", cells[k])]
    if {"lower", "upper"} <= column.keys():
        header = _Header(column["lower"], column["upper"], True)
    elif {"from", "to"} <= column.keys():
        header = _Header(column["from"], column["to"], False)
    elif plain and "lower" in column:
        header = _Header(column["lower"], plain[0], True)
    elif plain and "upper" in column:
        header = _Header(plain[0], column["upper"], True)
    elif (
        plain[:2] == [0, 1]
        and len(plain) == 2
        and cells[0].lower().rstrip("1 _") == cells[1].lower().rstrip("2 _")
    ):
        header = _Header(0, 1, False)
    else:
        return None
    names = [cells[header.first], cells[header.second]]
    if [name.lower() for name in names] == ["lower", "upper"]:
        return header
    # "low,high" may as well be two elements, and then they are alone or come again.
    alone = not body and not {"source", "from", "parent"} & {name.lower() for name in names}
    if alone or _recurs(names, body, header.first, header.second):
        return None
    return header


def _recurs(names: list[str], body: list[Row], *columns: int) -> bool:
    return any(cells[k] in names for _, cells in body for k in columns if k < len(cells))


def _extra_columns(rows: list[Row]) -> list[str]:
    """Without a header, a third column is ignored unless the rows look like lists of neighbours."""
    if all(len(cells) <= 2 for _, cells in rows):
        return []
    elements = {name for _, cells in rows for name in cells[:2]}
    extras = [(line, cell) for line, cells in rows for cell in cells[2:] if cell]
    weights = len({len(cells) for _, cells in rows}) == 1 and all(cell.isdigit() for _, cell in extras)
    if not weights and all(cell in elements for _, cell in extras):
        raise InputError(
            f"line {extras[0][0]}: more than two elements in a row; write one pair a row, "
            "or name the two columns lower and upper"
        )
    return ["only the first two columns were read"]


def _pairs(rows: list[Row], header: _Header, notes: list[str]) -> Order:
    elements: dict[str, None] = {}
    edges = []
    lone = []
    for line, cells in rows:
        names = [cells[k] for k in header[:2] if k < len(cells) and cells[k]]
        if not names:
            raise InputError(f"line {line}: the two columns of the pair are empty")
        elements.update(dict.fromkeys(names))
        if len(names) == 2:
            edges.append((names[0], names[1]))
        else:
            lone.append(line)
    if lone:
        more = f", as do {len(lone) - 1} more" * (len(lone) > 1)
        notes = [*notes, f"line {lone[0]} names one element and no pair{more}"]
    if header.stated:
        order = Order(list(elements), edges, notes)
    else:
        clue = by_names(edges) or Clue(True, "the default for CSV")
        order = oriented(list(elements), edges, clue, "each pair was", notes)
    order.advice = notes[-1] if lone else ""
    return order
