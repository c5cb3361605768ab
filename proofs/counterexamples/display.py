"""A counterexample as text and as a picture.

An element is written as a claim writes it, in quotes, so that it cannot be taken for a variable.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Protocol

from lattices.drawing import Mark, preview
from lattices.functions.expression import quote
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice
from proofs.language.claim import Claim

_MAX_COVERS = 60
_MAX_ROWS = 64
_MAX_MARK = 36


class Shown(Protocol):
    """What is shown of a `Counterexample`."""

    @property
    def claim(self) -> Claim: ...
    @property
    def lattice(self) -> Lattice: ...
    @property
    def assignment(self) -> dict[str, Any]: ...
    @property
    def is_small(self) -> bool: ...
    @property
    def steps(self) -> tuple[str, ...]: ...
    @property
    def sides(self) -> tuple[tuple[str, str], ...]: ...


def written(lattice: Lattice, element: str) -> str:
    """An element in the claim language, where a bare 0 or 1 is a bound.

    >>> from lattices import chain
    >>> print(*(written(chain(3), element) for element in "012"))
    0 '1' '2'
    """
    return element if (element, element) in (("0", lattice.bottom), ("1", lattice.top)) else quote(element)


def describe(example: Shown) -> str:
    values = (f"{name} = {text}" for name, text in shown_values(example).items())
    return "\n".join([f"lattice: {hasse(example.lattice)}", *values, *example.steps])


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
    return {name: _shown(value, example) for name, value in example.assignment.items()}


def _shown(value: Any, example: Shown) -> str:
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
    whole = len(value) <= _MAX_ROWS and (example.is_small or any(isinstance(at, frozenset) for at in value))
    rows = [
        f"{_shown(at, example)} -> {_shown(element, example)}"
        for at, element in value.items()
        if whole or element != bottom
    ]
    rest = [] if whole else ["..."] if len(rows) > _MAX_ROWS else [f"otherwise {_shown(bottom, example)}"]
    return "[" + ", ".join(rows[:_MAX_ROWS] + rest) + "]"


def picture(example: Shown) -> str | None:
    """The SVG, or None if it is too large to read."""
    return preview(example.lattice, marks=marks_of(example))


def marks_of(example: Shown) -> dict[str, list[Mark]]:
    """The assignment, and the two values that differ."""
    marks: dict[str, list[Mark]] = {}
    for element, text, role in _marks(example):
        short = text if len(text) <= _MAX_MARK else text[: _MAX_MARK - 1] + "…"
        marks.setdefault(element, []).append(Mark(short, role))
    return marks


def _marks(example: Shown) -> Iterator[tuple[str, str, str]]:
    for name, value in example.assignment.items():
        if example.claim.leading[name].type == "element":
            yield value, name, "assigned"
        elif example.claim.leading[name].type == "vector":
            yield from ((entry, f"{name}[{i}]", "assigned") for i, entry in enumerate(value, 1))
    for (text, value), role in zip(example.sides, ("left", "right"), strict=False):
        yield value, text, role
