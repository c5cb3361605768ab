"""The table of the meet or of the join, or both, with the names of elements as its entries."""

from __future__ import annotations

import re

from lattices.errors import InputError
from lattices.formats.algebra import lattice_of, role_of
from lattices.formats.choice import Request, how_to_say
from lattices.formats.direction import by_names
from lattices.formats.matrix import respelled
from lattices.formats.reading import quoted
from lattices.formats.table import Row
from lattices.lattice import Lattice
from lattices.limits import check_size

Table = dict[str, tuple[int, dict[str, str]]]
"""By the name of each row, its line and its entries by the name of each column."""


def read(rows: list[Row], title: str, request: Request) -> Lattice | None:
    """The lattice, or None if the rows are no such table. The corner or the title says which it is."""
    asked = next((role for role in ("meet", "join") if role in request), "")
    tables: dict[str, Table] = {}
    while rows:
        if tables and len(rows[0][1]) == 1 and len(rows) > 1:
            title, rows = rows[0][1][0], rows[1:]
        if not (found := _block(rows)):
            if tables or asked:
                raise InputError(f"line {rows[0][0]}: expected a square table of elements with a & a = a")
            return None
        corner, table, rows = found
        words = {
            role_of(word) for word in re.findall(r"[^\W\d_]{3,}|[∧∨]", title) if word.lower() != "and"
        } - {""}
        role = role_of(corner) or (words.pop() if len(words) == 1 else "")
        role = asked if asked and not tables and not (rows and role) else role
        if role in tables or (tables and not role) or "" in tables:
            raise InputError("of several tables, one has meet in its corner and one join")
        tables[role], title = table, ""
    names = list(next(iter(tables.values())))
    entries = {role: _entries(table, names) for role, table in tables.items()}
    if "" in entries:
        if not (clue := by_names(list(lattice_of(names, {"meet": entries[""]}, {}).covers))):
            raise InputError(f"the table does not say which operation it is; {how_to_say('meet', 'join')}")
        entries = {"meet" if clue.upward else "join": entries[""]}
    lattice = lattice_of(names, entries, {})
    if len(entries) > 1:
        return lattice
    ends = f"bottom {quoted(lattice.bottom)}, top {quoted(lattice.top)}"
    return lattice.named("", [f"the table was taken as that of the {next(iter(entries))}: {ends}"])


def _block(rows: list[Row]) -> tuple[str, Table, list[Row]] | None:
    """The corner, the table that the rows begin with, and the rows after it. Its diagonal gives it away."""
    head = rows[0][1]
    for corner, columns in ((head[0], head[1:]), ("", head)):
        size = len(columns)
        body = rows[1 : size + 1]
        columns = respelled(columns, [cells[0] for _, cells in body])
        if size < 2 or len(body) < size or len(set(columns)) < size:
            continue
        if {cells[0] for _, cells in body} == set(columns) and max(len(cells) for _, cells in body) > size:
            table = {cells[0]: (line, dict(zip(columns, cells[1:], strict=False))) for line, cells in body}
            idempotent = sum(row.get(name) == name for name, (_, row) in table.items())
            strange = sum(cell not in table for _, cells in body for cell in cells[1:] if cell)
            if (2 * idempotent > size and 8 * strange < size * size) or corner.lower() in (
                "meet",
                "join",
                "∧",
                "∨",
            ):
                for line, cells in body:
                    if len(cells) > size + 1:
                        raise InputError(
                            f"line {line}: {len(cells) - 1} entries, but the table has {size} columns"
                        )
                return corner, table, rows[size + 1 :]
    for body in (rows, rows[1:]):  # with no names on the left, the diagonal has them
        if len(body) > 2 and all(len(cells) == len(body) for _, cells in body):
            names = [cells[k] for k, (_, cells) in enumerate(body)]
            square = [cells for _, cells in body]
            if (
                len(set(names)) == len(names) == len({cell for cells in square for cell in cells})
                and square == list(map(list, zip(*square, strict=True)))
                and (body is rows or head == names)
            ):
                return (
                    "",
                    {
                        name: (line, dict(zip(names, cells, strict=True)))
                        for name, (line, cells) in zip(names, body, strict=True)
                    },
                    [],
                )
    return None


def _entries(table: Table, names: list[str]) -> str:
    """The entries as numbers, row by row. One half of the table may be blank."""
    check_size(len(names), "the table")
    if table.keys() != set(names):
        raise InputError("the two tables have different elements")
    number, entries = {name: str(k) for k, name in enumerate(names)}, []
    for a in names:
        line, row = table[a]
        for b in names:
            if (entry := row.get(b) or table[b][1].get(a, "")) not in number:
                raise InputError(
                    f"line {line}: the entry for {quoted(a)} and {quoted(b)} is {quoted(entry)}, "
                    "which is no element"
                )
            entries.append(number[entry])
    return ",".join(entries)
