"""Tables: a pair or a list in each row, an order matrix, a cross table, or the table of an operation."""

from __future__ import annotations

import csv
import io
import re
from functools import partial

from lattices.errors import InputError
from lattices.formats import matrix, operation_tables
from lattices.formats.choice import Reading, Request, how_to_say, settled
from lattices.formats.headers import Columns, header_lengths, is_like, lacks_corner, named_columns
from lattices.formats.pairs import (
    NO_TABLE,
    ONLY_TWO_COLUMNS,
    counted_lists,
    of_chains,
    of_columns,
    of_lists,
    sign_of,
    with_cells_split,
)
from lattices.formats.reading import Order, listed, one_spelling, quoted
from lattices.formats.table import (
    INDEX_NAME,
    Row,
    csv_cell,
    is_of_remarks,
    is_running,
    is_spaced,
    rejoined,
    split_rows,
    with_header_uncommented,
)
from lattices.lattice import Lattice

_EDGE_DATA = re.compile(r"""[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?|\{\}|\{['"].*:.*\}|""")
"""A weight, or the dictionary that networkx writes after an edge."""
_RULED = re.compile(r"^[ -]*+\+--++[ \t]*+\n[^|\n]++\|[^|\n]++$", re.MULTILINE)
"""A table with one rule across and one down, as Mace4 and SageMath print an operation."""


def read(text: str, source: str, notes: list[str], request: Request) -> list[Order | Lattice]:
    text = text.replace("|", " ") if _RULED.search(text) else text
    text = with_header_uncommented(text, lambda cells: bool(named_columns(cells, [[]])))
    spaced = is_spaced(text)
    rows = list(split_rows(text, source, notes, spaced=spaced))
    if not rows:
        return []
    if all(len(cells) == 1 for _, cells in rows):
        raise InputError(f"line {rows[0][0]}: {NO_TABLE}")
    if not spaced and re.search(r"[\[({]", text):
        rows = [(line, rejoined(cells)) for line, cells in rows]
    if spelling := one_spelling({cell for _, cells in rows for cell in cells}, notes):
        rows = [(line, [spelling.get(cell, cell) for cell in cells]) for line, cells in rows]
    head = rows[0][1]
    if len(head) > 3 and is_of_remarks(head[-1]) and matrix.has_words(rows[1:], len(head) - 1):
        notes.append(f"the column {quoted(head[-1])} was left out")
        rows = [(line, cells[: len(head) - 1]) for line, cells in rows]
    title = " ".join(text.split("\n", rows[0][0] - 1)[:-1])
    if not request.prefixes - {"meet", "join"} and (lattice := operation_tables.read(rows, title, request)):
        return [lattice]
    return [of_rows(rows, [], request, spaced=spaced)]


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


def of_rows(rows: list[Row], notes: list[str], request: Request, *, spaced: bool = False) -> Order | Lattice:
    """The order in the cells of a table."""
    plain = [cells for _, cells in rows]
    head, body = plain[0], rows[1:]
    if lacks_corner(head, plain[1:]) and len(head) == 2:
        rows = [(rows[0][0], head := ["", *head]), *body]
        plain[0] = head
    by_rows = request.prefixes - {"matrix", "context"}
    columns = (
        None
        if request.prefixes & {"pairs", "matrix", "context"} and "header" not in request
        else named_columns(head, plain[1:])
    )
    if columns and (by_rows or not matrix.is_named_by(head, body)):
        return _under_header(head, body, columns, notes, request)
    if not by_rows and (square := matrix.read(rows, notes, request, spaced=spaced)):
        return square
    if all(len(cells) - cells.count("") == 2 for cells in plain):  # lined up with several tabs
        rows = [(line, [cell for cell in cells if cell]) for line, cells in rows]
    if blocks := counted_lists(plain):
        return of_lists(blocks, notes)
    lengths = [0] if "pairs" in request else header_lengths(plain)
    lengths = [max(1, *lengths)] if "header" in request else lengths
    readings = [reading for length in lengths for reading in _readings(rows, length, notes, request, spaced)]
    order = settled(readings, Request(request.poset))
    rest = {name for cells in plain[1:] for name in cells[:2]}
    of_pandas = head == ["0", "1"] and (request.poset or not rest >= set(head))
    if lengths == [0] and rest and len(head) > 1 and (of_pandas or rest.isdisjoint(head[:2])) and not by_rows:
        order.advice = f"line {rows[0][0]} was read as a pair; if it is a header, write header:FILE"
        order.notes.insert(0, order.advice)
    return order


def _readings(
    rows: list[Row], length: int, notes: list[str], request: Request, spaced: bool
) -> list[Reading]:
    """The ways to read a table whose header, if it has one, does not name the two columns."""
    head, body = (rows[0][1] if length else []), rows[length:]
    notes = notes + [f"line {line}, {listed(cells)}, was taken as a header" for line, cells in rows[:length]]
    said = ("header",) * bool(length)
    widths = {len(cells) for _, cells in body}
    if not body:
        raise InputError("the table has a header but no rows")
    indexed = (
        max(widths) > 2
        and bool(head)
        and ((len(head) > 2 and bool(INDEX_NAME.fullmatch(head[0]))) or widths == {len(head) + 1})
    )
    if indexed and len(head) > 3 and not request.prefixes and not body[0][1][0].isdecimal() and not head[0]:
        raise InputError(
            f"line {rows[0][0]}: this table has names along its top and down its side, "
            "but its entries are neither marks, such as 1 and 0, nor those names"
        )
    sure = "numbered" in request or (indexed and "pairs" not in request)
    running = (
        len(widths) == 1
        and min(widths) > 2
        and is_running([cells[0] for _, cells in body])
        and len({cells[2] for _, cells in body}) > 1
    )
    if running and len(body) > 2 and not request.prefixes - {"header"}:
        numbers, seconds, thirds = ([cells[k] for _, cells in body] for k in range(3))
        sure = sure or (is_like(seconds, thirds) and not is_like(numbers, seconds + thirds))
    readings = [] if sure else _layouts(body, said, notes, request, spaced)
    if said and len(readings) == 1:
        readings = [readings[0]._replace(prefixes=said)]
    if sure or (running and not request.prefixes - {"header"}):
        rest = [(line, cells[1:]) for line, cells in body if cells[1:]]
        note = "the first column was taken as the rows' numbers"
        readings += _layouts(rest, (*said, "numbered"), [*notes, note], request, spaced)
    return readings


def _layouts(
    rows: list[Row], said: tuple[str, ...], notes: list[str], request: Request, spaced: bool
) -> list[Reading]:
    """The ways to read rows of names. A cell is left out only if it cannot be an element."""
    plain = [[cell for cell in cells if cell] for _, cells in rows]
    pairs = Reading(
        said if "numbered" in said else (*said, "pairs"),
        partial(of_columns, rows, Columns(0, 1, False), notes),
    )
    lists = Reading((*said, "lists"), lambda: of_lists(with_cells_split(plain) or plain, notes))
    chains = Reading((*said, "chains"), partial(of_chains, plain, notes))
    if "lists" in request or "chains" in request:
        return [lists if "lists" in request else chains]
    extras = [(line, cell) for line, cells in rows for cell in cells[2:] if cell]
    if not extras:
        return [pairs, lists] if "pairs" not in request and with_cells_split(plain) else [pairs]
    if all(len(cells) == 1 or (len(cells) > 2 and sign_of(cells[1])) for _, cells in rows):
        return [pairs._replace(read=partial(of_columns, rows, Columns(0, 2, False), notes))]
    pairs = pairs._replace(read=partial(of_columns, rows, Columns(0, 1, False), [*notes, ONLY_TWO_COLUMNS]))
    names = [name for _, cells in rows for name in cells[:2]]
    others = [cell for _, cell in extras]
    uniform = len({len(cells) for _, cells in rows}) == 1
    rivals = [chains._replace(rival=True), lists._replace(rival=True)]
    if "pairs" in request or (uniform and all(map(_EDGE_DATA.fullmatch, others))):
        return [pairs]
    starts = [cells[0] for cells in plain]
    repeats = any(len(set(cells[1:])) < len(cells[1:]) for cells in (*plain, ["", *starts]))
    if not repeats and {cell for cells in plain for cell in cells} == set(starts):
        return [lists]  # every element has its row, as networkx writes them
    is_verb = uniform and len(rows) > 1 and len({cells[1] for _, cells in rows}) == 1 and len(set(others)) > 1
    cause = ""
    if is_verb:
        cause = f"the relation {quoted(rows[0][1][1])} is not known; write < or > for it"
    elif not set(names).isdisjoint(others):
        cause = f"more than two elements in a row; {how_to_say('lists', 'chains', 'pairs')}"
    elif spaced and not uniform:
        cause = NO_TABLE
    if cause:
        return [pairs._replace(read=partial(_refuse, f"line {extras[0][0]}: {cause}"))]
    is_remark = (len(rows) > 1 and len(set(others)) == 1 and uniform) or not is_like(others, names)
    return [pairs] if is_remark or "header" in said else [pairs, *rivals]


def _refuse(message: str) -> Order:
    raise InputError(message)


def _under_header(
    head: list[str], body: list[Row], columns: Columns, notes: list[str], request: Request
) -> Order:
    """The pairs in the columns that a header names. The later column may hold lists, or be one of several."""
    names = {head[k] for k in columns[:2]}
    rest = [(line, cells) for line, cells in body if cells != head]
    if rest and not any(names & set(cells) for _, cells in rest):
        body = rest  # the header again, where two files were joined
    own, last = sorted(columns[:2])
    elements = {cells[k] for _, cells in body for k in (own, last) if k < len(cells)}
    stem = head[last].rstrip("0123456789")
    more = [
        k
        for k in range(last + 1, len(head))
        if head[k] != stem == head[k].rstrip("0123456789") and head[last] != stem
    ]
    beyond = [cell for _, cells in body for cell in cells[len(head) :]]
    uniform = len({len(cells) for _, cells in body}) == 1
    if (
        last == len(head) - 1
        and not elements.isdisjoint(beyond)
        and not (uniform and all(map(_EDGE_DATA.fullmatch, beyond)))
    ):
        more = list(range(len(head), max(len(cells) for _, cells in body)))
    elif beyond:
        notes = [*notes, "the cells beyond the header's columns were left out"]
    listing = [(line, [cells[k] for k in (own, last, *more) if k < len(cells)]) for line, cells in body]
    split = (
        with_cells_split([cells for _, cells in listing])
        if [head[k] for k in (own, last)] != ["lower", "upper"] or "lists" in request
        else None
    )

    def of_listing(lists: list[list[str]]) -> Order:
        rows = [
            (line, [cells[0], name])
            for (line, _), cells in zip(body, lists, strict=True)
            for name in cells[1:] or [""]
        ]
        return of_columns(
            rows,
            Columns(int(own != columns.first), int(own == columns.first), columns.stated),
            notes,
            headed=True,
        )

    if (
        split
        and {name for cells in split for name in cells} == {cells[0] for cells in split}
        and "pairs" not in request
    ):
        return of_listing(split)  # every element has its row
    if more:
        return of_listing([cells or [""] for _, cells in listing])
    pairs = Reading(
        ("header", "pairs"),
        partial(
            of_columns, body, columns, notes, headed=[head[k] for k in columns[:2]] != ["lower", "upper"]
        ),
    )
    return settled([pairs, *([Reading(("lists",), partial(of_listing, split))] if split else [])], request)
