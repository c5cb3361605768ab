"""A counterexample as text and as a picture.

An element is written as a claim writes it, in quotes, so that it cannot be taken for a variable.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Protocol

from lattices.diagram.labels import Mark
from lattices.functions.expression import quote
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice
from proofs.language.claim import Claim
from proofs.language.tree import Variable, operands

_MAX_COVERS = 60
_MAX_ROWS = 64
_MAX_MARK = 36
_MAX_COLUMNS = 20
_MAX_UNARY_DRAWN = 4


class Shown(Protocol):
    """What is shown of a `Counterexample`."""

    @property
    def claim(self) -> Claim: ...
    @property
    def lattice(self) -> Lattice: ...
    @property
    def assignment(self) -> dict[str, Any]: ...
    @property
    def steps(self) -> tuple[str, ...]: ...
    @property
    def sides(self) -> tuple[tuple[str, str], ...]: ...
    def lists_whole(self, variable: Variable) -> bool: ...


def written(lattice: Lattice, element: str) -> str:
    """An element in the claim language, where a bare 0 or 1 is a bound.

    >>> from lattices import chain
    >>> print(*(written(chain(3), element) for element in "012"))
    0 '1' '2'
    """
    return element if (element, element) in (("0", lattice.bottom), ("1", lattice.top)) else quote(element)


def describe(example: Shown) -> str:
    values = (f"{name} = {text}" for name, text in shown_values(example).items())
    tables = (line for grid in grids(example).values() for line in _ruled(grid))
    return "\n".join([f"lattice: {hasse(example.lattice)}", *tables, *values, *example.steps])


def grids(example: Shown) -> dict[str, list[list[str]]]:
    """The table of each unary or binary operation that fits on a page, with a heading row and column."""
    lattice, found = example.lattice, {}
    heads = {element: written(lattice, element) for element in lattice.elements}
    for name, table in example.assignment.items() if len(lattice) <= _MAX_COLUMNS else ():
        if (count := operands(example.claim.leading[name].sort)) == 1:
            found[name] = [["", *heads.values()], [name, *(heads[table[a,]] for a in heads)]]
        elif count == 2:
            rows = ([heads[a], *(heads[table[a, b]] for b in heads)] for a in heads)
            found[name] = [[name, *heads.values()], *rows]
    return found


def _ruled(grid: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    head, *rows = (f"{row[0]:>{first}} | {' '.join(map(str.rjust, row[1:], widths))}" for row in grid)
    return [head, f"{'-' * first}-+{'-' * (sum(widths) + len(widths))}", *rows]


def hasse(lattice: Lattice) -> str:
    """The covers, strung into chains.

    >>> from lattices import N5
    >>> print(hasse(N5))
    0 < 'a' < 'b' < 1, 0 < 'c' < 1
    """
    if len(lattice.covers) > _MAX_COVERS:
        return f"{lattice.name or 'one'} with {len(lattice):,} elements; --json gives its covers"
    left = [list(uppers) for uppers in lattice.tables.upper_covers]
    chains = []
    for start in range(len(lattice)):
        while left[start]:
            chain = [start]
            while left[chain[-1]]:
                chain.append(left[chain[-1]].pop(0))
            chains.append(" < ".join(written(lattice, lattice.elements[a]) for a in chain))
    return ", ".join(chains) or f"{written(lattice, lattice.bottom)}, the only element"


def shown_values(example: Shown) -> dict[str, str]:
    """Each value that is not among the `grids`."""
    tabled, leading = grids(example), example.claim.leading
    return {
        name: _shown(value, example, leading[name].type == "setfn" or example.lists_whole(leading[name]))
        for name, value in example.assignment.items()
        if name not in tabled
    }


def _shown(value: Any, example: Shown, whole: bool = True) -> str:
    if isinstance(value, str):
        return written(example.lattice, value)
    if isinstance(value, tuple):
        return f"({', '.join(_shown(entry, example) for entry in value)})"
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    if not isinstance(value, dict):
        bounds = example.lattice.bottom, example.lattice.top
        clash = isinstance(value, WLP) and str(value) in ("0", "1") and str(value) != bounds[int(str(value))]
        return f"{value}, the constant {quote(bounds[int(str(value))])}" if clash else str(value)
    bottom = example.lattice.bottom
    whole = whole and len(value) <= _MAX_ROWS
    rows = [
        f"{_shown(at, example)} -> {_shown(element, example)}"
        for at, element in value.items()
        if whole or element != bottom
    ]
    rest = [] if whole else ["..."] if len(rows) > _MAX_ROWS else [f"otherwise {_shown(bottom, example)}"]
    return "[" + ", ".join(rows[:_MAX_ROWS] + rest) + "]"


def picture(example: Shown) -> str | None:
    """The SVG, or None if it is too large to read."""
    from lattices.drawing import preview

    return preview(example.lattice, marks=marks_of(example))


def marks_of(example: Shown) -> dict[str, list[Mark]]:
    """The assignment, with each unary operation's value at each element, and the two values that differ."""
    marks: dict[str, list[Mark]] = {}
    for element, text, role in _marks(example):
        short = text if len(text) <= _MAX_MARK else text[: _MAX_MARK - 1] + "…"
        marks.setdefault(element, []).append(Mark(short, role))
    return marks


def _marks(example: Shown) -> Iterator[tuple[str, str, str]]:
    assignment, lattice = example.assignment, example.lattice
    unary = [name for name, variable in example.claim.leading.items() if operands(variable.sort) == 1]
    for name in unary[:_MAX_UNARY_DRAWN]:
        for (element,), image in assignment[name].items():
            yield element, f"{name} ↦ {written(lattice, image)}", "assigned"
    for name, value in assignment.items():
        if example.claim.leading[name].type == "element":
            yield value, name, "assigned"
        elif example.claim.leading[name].type == "vector":
            yield from ((entry, f"{name}[{i}]", "assigned") for i, entry in enumerate(value, 1))
        elif example.claim.leading[name].type == "matrix":
            for i, row in enumerate(value, 1):
                yield from ((entry, f"{name}[{i}, {j}]", "assigned") for j, entry in enumerate(row, 1))
    for (text, value), role in zip(example.sides, ("left", "right"), strict=False):
        yield value, text, role
