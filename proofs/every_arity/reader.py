"""The ``.proof`` files, cut into results and their lines. The claim language reads the formulas later."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from lattices.errors import InputError

_KEYWORD = re.compile(r"^ *(def|lemma|theorem|induction|strong induction|case|let|have|qed)\b", re.MULTILINE)


@dataclass(frozen=True)
class Line:
    """``KEYWORD text with witnesses by citations``, where a citation is a name and its values."""

    keyword: str
    text: str
    witnesses: tuple[str, ...]
    citations: tuple[tuple[str, tuple[str, ...]], ...]


@dataclass
class Written:
    """A lemma, which brings its ``statement``, or the proof of the catalogue's claim of the same name."""

    name: str
    over: str
    statement: str | None
    lines: list[Line] = field(default_factory=list)


def read(text: str) -> tuple[str, list[Written]]:
    """The definitions of a file, and its results.

    >>> _, (result,) = read("theorem t over chains:\\n  qed with alpha(p) by pp.dnf(p, _), onto")
    >>> result.lines[0].witnesses, result.lines[0].citations
    (('alpha(p)',), (('pp.dnf', ('p', '_')), ('onto', ())))
    """
    definitions, results = [], []
    _, *pieces = _KEYWORD.split(re.sub(r"#.*", "", text))
    for keyword, rest in zip(pieces[::2], pieces[1::2], strict=True):
        if keyword == "def":
            definitions.append(f"def{rest}")
        elif keyword in ("lemma", "theorem"):
            if not (heading := re.match(r" (\S+) over (\w+)", rest)):
                raise InputError(f"expected '{keyword} NAME over CLASS:', found {rest[:40]!r}")
            results.append(Written(heading[1], heading[2], f"claim{rest}" if keyword == "lemma" else None))
        else:
            results[-1].lines.append(_line(keyword, " ".join(rest.split())))
    return "".join(definitions), results


def _line(keyword: str, text: str) -> Line:
    text, _, cited = f" {text}".partition(" by ")
    text, _, witnesses = text.partition(" with ")
    parts = (citation.partition("(") for citation in _items(cited))
    citations = tuple((name, _items(values.removesuffix(")"))) for name, _, values in parts)
    return Line(keyword, text.strip(), _items(witnesses), citations)


def _items(text: str) -> tuple[str, ...]:
    """Split at the commas outside brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and depth == 0:
            items.append("")
        else:
            items[-1] += character
    return tuple(item.strip() for item in items if item.strip())
