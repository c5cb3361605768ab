"""A counterexample as text and as a picture."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lattices.drawing import Mark, preview
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice
from proofs.counterexamples.counterexample import Counterexample

_MAX_COVERS = 60
_MAX_ROWS = 64
_MAX_MARK = 36


def describe(example: Counterexample) -> str:
    values = (f"{name} = {text}" for name, text in shown_values(example).items())
    return "\n".join([f"lattice: {hasse(example.lattice)}", *values, *example.steps])


def hasse(lattice: Lattice) -> str:
    """The covers, strung into chains.

    >>> from lattices import N5
    >>> hasse(N5)
    '0 < a < b < 1, 0 < c < 1'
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
            chains.append(" < ".join(lattice.elements[a] for a in chain))
    return ", ".join(chains) or f"{lattice.bottom}, the only element"


def shown_values(example: Counterexample) -> dict[str, str]:
    return {name: _shown(value, example) for name, value in example.assignment.items()}


def _shown(value: Any, example: Counterexample) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(str, value))})"
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    if not isinstance(value, dict):
        bounds = example.lattice.bottom, example.lattice.top
        clash = isinstance(value, WLP) and str(value) in ("0", "1") and str(value) != bounds[int(str(value))]
        return f"{value}, the constant {bounds[int(str(value))]}" if clash else str(value)
    bottom = example.lattice.bottom
    whole = len(value) <= _MAX_ROWS and (example.is_small or any(isinstance(at, frozenset) for at in value))
    rows = [
        f"{_shown(at, example)} -> {element}" for at, element in value.items() if whole or element != bottom
    ]
    rest = [] if whole else ["..."] if len(rows) > _MAX_ROWS else [f"otherwise {bottom}"]
    return "[" + ", ".join(rows[:_MAX_ROWS] + rest) + "]"


def picture(example: Counterexample) -> str | None:
    """The SVG, or None if it is too large to read."""
    return preview(example.lattice, marks=marks_of(example))


def marks_of(example: Counterexample) -> dict[str, list[Mark]]:
    """The assignment, and the two values that differ."""
    marks: dict[str, list[Mark]] = {}
    for element, text, role in _marks(example):
        short = text if len(text) <= _MAX_MARK else text[: _MAX_MARK - 1] + "…"
        marks.setdefault(element, []).append(Mark(short, role))
    return marks


def _marks(example: Counterexample) -> Iterator[tuple[str, str, str]]:
    for name, value in example.assignment.items():
        if example.claim.leading[name].type == "element":
            yield value, name, "assigned"
        elif example.claim.leading[name].type == "vector":
            yield from ((entry, f"{name}[{i}]", "assigned") for i, entry in enumerate(value, 1))
    for (text, value), role in zip(example.sides, ("left", "right"), strict=False):
        yield value, text, role
