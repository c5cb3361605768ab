"""A table of marks: an order matrix, where row a and column b say that a <= b, or a cross table."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from lattices.errors import InputError
from lattices.formats.choice import Request, how_to_say
from lattices.formats.context import concept_lattice
from lattices.formats.direction import Clue, by_names, oriented
from lattices.formats.reading import Order, listed, pairs_of, quoted
from lattices.formats.table import Row, is_running
from lattices.lattice import Lattice
from lattices.limits import check_size, check_time
from lattices.order import Poset

_YES = re.compile(r"1(?:[.,]0+)?(?:e\+?0+)?|[x×✓✔✗✘✕●•*+]|true|yes|t|y|wahr|vrai", re.IGNORECASE)
_NO = re.compile(r"0(?:[.,]0+)?(?:e\+?0+)?|[.·–-]?|false|no|f|n|falsch|faux", re.IGNORECASE)
_FRONT = slice(-1)
_CORNERS = {"<=": True, "≤": True, "<": True, ">=": False, "≥": False, ">": False}


def read(
    rows: list[Row], notes: list[str], request: Request, *, spaced: bool = False
) -> Order | Lattice | None:
    """The order; None if the table is not of marks. Names may be above it, on its left, both or neither."""
    found = _read(rows, notes, request)
    if not found and request.prefixes & {"matrix", "context"}:
        raise InputError(f"line {rows[0][0]}: expected a table of marks, such as 1 and 0, or X and nothing")
    ragged = len({len(cells) for _, cells in rows[1:]}) > 1
    if (
        found
        and spaced
        and ragged
        and not any(_NO.fullmatch(cell) for _, cells in rows[1:] for cell in cells[1:])
    ):
        raise InputError(
            "spaces cannot show which cells are blank; write . or 0 in them, or save the table as CSV"
        )
    return found


def _read(rows: list[Row], notes: list[str], request: Request) -> Order | Lattice | None:
    (line, head), body = rows[0], rows[1:]
    row_names = [cells[0] for _, cells in body]
    size = len(rows)
    marked = bool(body) and _is_binary(body, slice(1, None))
    # R gives the column of the rows' names no heading.
    columns = head if head[0] and any(len(cells) > len(head) for _, cells in body) else head[1:]
    if "context" in request:
        return _concepts(columns, body, notes) if marked else None
    if (
        len(head) == len(body) == 2
        and _is_binary(body, slice(None))
        and any(len(set(c)) == 1 for _, c in body)
        and not {"0", "1"} & set(head)
    ):
        return _order(head, head, body, "", notes)
    # "0,a" above "a,1" is two pairs, and "0,a,b" above "a,1" and "b,1" lists neighbours.
    if head[0] and all(len(cells) <= 2 for _, cells in body) and "matrix" not in request:
        return None
    if _are_numbered_pairs(head, body):
        return None
    for corner, names in ((head[0], head[1:]), ("", head)):
        names = respelled(names, row_names)
        if len(names) == len(body) and set(names) == set(row_names) and (marked or _is_mostly_marks(body)):
            return _order(names, row_names, _unnamed(body), corner, notes)
    if (len(columns) < 2 and "matrix" not in request) or not marked:
        if len(head) > 2 and len(body) > 1 and _is_binary(body, _FRONT):
            raise InputError(
                f"line {line}: this looks like a matrix or a cross table; put its rows' names on the left"
            )
        strange = ((line, cell) for line, cells in body for cell in cells[1:] if not _entries([cell]))
        for line, wrong in strange if len(head) > 3 and not head[0] and _is_mostly_marks(body) else ():
            raise InputError(
                f"line {line}: an entry of a cross table is X or blank, or 1 or 0, not {quoted(wrong)}"
            )
        return None
    if len(head) == size and _is_binary(rows, slice(None)):
        names = [str(number) for number in range(1, size + 1)]
        return _order(
            names, names, rows, "", [*notes, "the matrix has no names, so its rows are numbered from 1"]
        )
    if len(head) == len(body) and all(_entries(cells) for _, cells in body):
        return _order(head, head, body, "", notes)
    if len(head) == size + 1 and _is_binary(rows, slice(1, None)):
        return _order([head[0], *row_names], [head[0], *row_names], _unnamed(rows), "", notes)
    if len(head) == 3 and head[0] and (_entries(head[1:]) or not head[2][0].isalpha()):
        return None  # pairs with weights, among elements that are named like marks
    if _is_binary(rows, slice(1, None)):
        raise InputError(f"line {line}: this table of marks is not square, and has no names above it")
    numbers = [re.sub(r"^[VX]", "", name) for name in columns]
    if len(columns) == len(body) and (
        "matrix" in request or is_running(numbers) or numbers == row_names or is_running(row_names)
    ):
        names = columns if is_running(row_names) and not is_running(numbers) else row_names
        note = "the columns were taken as the elements of the rows, in the same order"
        order = _order(names, names, _unnamed(body), "", [*notes, note])
        order.advice = how_to_say("context")
        if "matrix" in request or names is row_names:
            return order
        if _is_acyclic(order):  # numbered rows under named columns may as well be objects
            raise InputError(f"this square table can be read in 2 ways; {how_to_say('matrix', 'context')}")
    if 2 * len(set(columns) & set(row_names)) <= min(len(columns), len(body)) and "matrix" not in request:
        return _concepts(columns, body, notes)
    odd = sorted(set(columns) ^ set(row_names))
    cause = f"{listed(odd)} is not both a row and a column" if odd else "a name is repeated"
    raise InputError(f"line {line}: this looks like an order matrix, but {cause}; {how_to_say('context')}")


def _is_acyclic(order: Order) -> bool:
    with suppress(InputError):
        return bool(Poset.generated(order.elements, order.pairs))
    return False


def _is_mostly_marks(body: list[Row]) -> bool:
    cells = [cell for _, row in body for cell in row[1:]]
    return 4 * sum(not _entries([cell]) for cell in cells) <= len(cells)


def _concepts(attributes: list[str], body: list[Row], notes: list[str]) -> Lattice:
    for line, cells in body:
        if not cells[0] or len(cells) > len(attributes) + 1:
            raise InputError(f"line {line}: expected an object's name and up to {len(attributes)} marks")
    marks = ["".join(".X"[bool(_YES.fullmatch(cell))] for cell in cells[1:]) for _, cells in body]
    lattice = concept_lattice(
        [cells[0] for _, cells in body], attributes, [row.ljust(len(attributes), ".") for row in marks]
    )
    note = "the table was taken as a formal context, with objects as rows, and this is its concept lattice"
    return lattice.named("", [*notes, note, *lattice.notes])


def is_named_by(head: list[str], body: list[Row]) -> bool:
    """Whether a first row names a matrix's elements, even if two of them sound like a header's words."""
    shared = {cell.lower() for cell in head} & {cells[0].lower() for _, cells in body}
    marked = len(body) > 1 and (_is_binary(body, slice(1, None)) or _is_binary(body, _FRONT))
    return len(head) > 2 and (len(shared) > 1 or marked) and not _are_numbered_pairs(head, body)


def _are_numbered_pairs(head: list[str], body: list[Row]) -> bool:
    """Three columns, of which the first counts the rows, and the others hold more than marks."""
    if len(head) != 3 or not is_running([cells[0] for _, cells in body]):
        return False
    return len(body) == 1 or not _is_binary(body, slice(1, None))


def _is_binary(rows: list[Row], columns: slice) -> bool:
    """Whether some columns hold only marks. Letters such as y and t count if one says yes and one no."""
    values = {cell.lower() for _, cells in rows for cell in cells[columns] if cell}
    return _entries(values) and (
        len(values) <= 1 + any(map(_NO.fullmatch, values)) or not values & set("ytfn")
    )


def has_words(body: list[Row], column: int) -> bool:
    """Whether a column holds more than marks and the names of the rows."""
    cells = {cell for _, row in body for cell in row[column : column + 1]}
    return not _entries(cells - {row[0] for _, row in body})


def _entries(cells: Iterable[str]) -> bool:
    return all(_YES.fullmatch(cell) or _NO.fullmatch(cell) for cell in set(cells))


def respelled(columns: list[str], row_names: list[str]) -> list[str]:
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
