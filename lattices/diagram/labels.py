"""What is written on an element, and how much room it needs. Lengths are in CSS pixels."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lattices.errors import InputError, nearest

NAME_SIZE, MARK_SIZE = 14, 12
NAME_HEIGHT, MARK_HEIGHT = 26, 20
COLOURS = {"assigned": "#0b5cad", "left": "#b3261e", "right": "#146c2e"}


@dataclass(frozen=True)
class Mark:
    """A remark on an element: an ``assigned`` variable, or the ``left`` or ``right`` of two differing values.

    Without colour the three still differ: italic, white on a solid tag, and in a dashed tag.

    >>> Mark("p(x)", "left")
    Mark(text='p(x)', role='left')
    """

    text: str
    role: str = "assigned"

    def __post_init__(self) -> None:
        if self.role not in COLOURS:
            hint = nearest(str(self.role), COLOURS)
            raise InputError(f"a mark's role is one of {', '.join(COLOURS)}, not {self.role!r}{hint}")


Marks = Mapping[str, Sequence[Mark]]


@dataclass(frozen=True)
class Label:
    """An element's box: its name, and under it one line for each mark."""

    name: str
    marks: tuple[Mark, ...]
    latex: bool = False
    """Whether the name is LaTeX, and so takes less room than its source."""

    @property
    def width(self) -> int:
        name = re.sub(r"[${}_^]", "", re.sub(r"\\[a-zA-Z]+", "M", self.name)) if self.latex else self.name
        widths = [_width(name) * NAME_SIZE + 12, *(tag_width(mark) + 8 for mark in self.marks)]
        return 2 * math.ceil(max(NAME_HEIGHT, *widths) / 2)

    @property
    def height(self) -> int:
        return NAME_HEIGHT + MARK_HEIGHT * len(self.marks) + 2 * bool(self.marks)

    def mark_offset(self, number: int) -> float:
        """From the top of the box to the middle of a mark's line."""
        return NAME_HEIGHT + MARK_HEIGHT * (number + 0.5) - 2


def labels_of(names: Sequence[str], marks: Marks | None = None, latex: bool = False) -> list[Label]:
    """The label of each element."""
    marks = marks or {}
    return [
        Label(visible(name), tuple(Mark(visible(m.text), m.role) for m in marks.get(name, ())), latex)
        for name in names
    ]


def visible(text: str) -> str:
    r"""The text, with each character that has no shape spelled as Python spells it.

    >>> print(visible("∅\t\x00"))
    ∅\t\x00
    """
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def tag_width(mark: Mark) -> int:
    return math.ceil(_width(mark.text) * MARK_SIZE) + 10


def _width(text: str) -> float:
    """In ems, in the widest of the usual sans-serif fonts: the reader's font is not known."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if character in " !'(),-./:;I[\\]fijlrt|":
        return 0.42
    if not character.isascii():
        return 1.3 if unicodedata.east_asian_width(character) in "WF" else 1.0
    if character in "%@MWmw":
        return 1.0
    return 0.84 if character.isupper() or character in "#&+<=>^~" else 0.64
