"""An order typed as on paper: ``0 < a < 1, 0 < b < 1``, ``a -> b``, or ``a: b, c`` for what is above a."""

from __future__ import annotations

import re
from collections import Counter
from functools import partial
from itertools import pairwise

from lattices.constructions import letter_names
from lattices.errors import InputError
from lattices.formats.choice import Reading, Request, settled
from lattices.formats.direction import SIGNS, oriented, upwards
from lattices.formats.reading import Order, quoted
from lattices.formats.table import is_comment, masked, split_outside

_SIGN = re.compile(
    "("
    + "|".join(
        re.escape(sign) + r"(?![a-zA-Z])" * sign[-1].isalpha()
        for sign in sorted(SIGNS, key=len, reverse=True)
        if not sign[0].isalpha()
    )
    + r"|:(?=\s|$))"
)

Line = tuple[int, str]
Chain = tuple[list[list[str]], list[str]]
"""Groups of names, and the signs between them."""


def is_typed(text: str) -> bool:
    """Whether most lines have signs between names, and the lines are not rows whose names hold signs.

    >>> is_typed("0<a a<1"), is_typed("<a>,<b>"), is_typed("x<1,x<2\\nx<2,x<3")
    (True, False, False)
    """
    start = (
        text
        if len(text) < 2**16
        else text[: 2**16].rpartition("\n" if "\n" in text[: 2**16] else " ")[0].rstrip("<>-= ")
    )
    lines = [line for _, line in _lines(start)[:200]]
    stating = [line for line in lines if _states(line)]
    if not stating or (len(stating) < len(lines) / 2 and len(lines) - len(stating) > 2):
        return False
    rows = [re.split(r" ?[,;\t|] *+", masked(line, keep=True)) for line in lines]
    if len(rows[0]) > 1 and not _states(lines[0]) and len({len(row) for row in rows[:2]}) == 1:
        return False  # a header or a first pair
    firsts = {row[0] for row in rows}
    return not any(len(row) == 2 and row[1] in firsts and _SIGN.search(row[1]) for row in rows)


def _states(line: str) -> bool:
    parts = [part.strip() for part in _SIGN.split(masked(line))]
    named = all(
        part and part[0] not in ",;|" and part[-1] not in ",;|"
        for part in parts[:-1:2] + parts[-1:] * bool(parts[-1])
    )
    return len(parts) > 1 and named and (bool(parts[-1]) or parts[-2] == ":")


def _lines(text: str) -> list[Line]:
    """The lines without comments, bullets, the dollars of LaTeX around them, and closing marks."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        line = re.sub(r"^[-*•]\s+|\s(#|//)\s.*|(?<!\.)\.$", "", line.strip()).rstrip(" \t,;")
        if line.count("$") == 2 and line[0] == line[-1] == "$":
            line = line[1:-1]
        if line and not is_comment(line):
            lines.append((number, line))
    return lines


def read(text: str, request: Request) -> list[Order]:
    """One order, or one for each line of a census."""
    lines, notes = _lines(text), []
    if len(lines) > 1 and all(map(_is_of_census, lines)):
        return [_order([line], [], False) for line in lines]
    while len(lines) > 1 and _is_title(lines):
        notes.append(f"line {lines[0][0]}, {quoted(lines[0][1])}, was taken as a title")
        lines = lines[1:]
    readings = [
        Reading(("pairs",), partial(_order, lines, notes, False)),
        Reading(("lists",), partial(_order, lines, notes, True)),
    ]
    pieces = [piece for _, line in lines if "," in (hidden := masked(line)) for piece in hidden.split(",")]
    if not request.prefixes and not all(map(_SIGN.search, pieces)):
        return [readings[1].read()]  # "a < b, c" cannot be two statements
    return [settled(readings[: 1 + bool(pieces)], request)]


def _is_title(lines: list[Line]) -> bool:
    line = lines[0][1]
    if line.endswith(":") and _SIGN.search(line[:-1]) is None:
        return not all(":" in other for _, other in lines)
    return (
        " " in masked(line)
        and not _SIGN.search(masked(line))
        and not any(line in other for _, other in lines[1:])
    )


def _is_of_census(line: Line) -> bool:
    names = set(re.split("[< ]", line[1]))
    return bool(re.fullmatch(r"\w+<\w+( \w+<\w+)+", line[1])) and names == set(letter_names(len(names)))


def _order(lines: list[Line], notes: list[str], lists: bool) -> Order:
    """With ``lists``, a comma parts the names at one side of a sign; else it parts two statements."""
    statements = [
        (number, part) for number, line in lines for part in split_outside(line, ";" if lists else "[,;]")
    ]
    if _run_together([part for _, part in statements]):
        statements = [(number, part) for number, whole in statements for part in _apart(whole)]
    in_list = "," if any(re.search(r",|\S\s+\S.*:", masked(part)) for _, part in statements) else r"\s"
    elements: dict[str, None] = {}
    edges, unsure, lone = [], set(), []
    for number, statement in statements:
        groups, signs = _chain(number, statement, in_list)
        elements |= dict.fromkeys(name for group in groups for name in group)
        lone += [] if signs else [number]
        for sign, (left, right) in zip(signs, pairwise(groups), strict=True):
            if lists and set(left) & set(right) and sign in "<>":
                raise InputError(
                    f"line {number}: {quoted(min(set(left) & set(right)))} is on both sides of {sign}"
                )
            way = SIGNS.get(sign, "arrow")
            unsure.add(way in ("arrow", "back"))
            edges += [(b, a) if way in ("down", "back") else (a, b) for a in left for b in right]
    if len(unsure) > 1:
        raise InputError("some statements have a sign such as <, and some an arrow or a colon; keep to one")
    notes = notes + [f"line {number} names an element and no pair" for number in lone[:1]]
    if True in unsure:
        return oriented(list(elements), edges, upwards(edges, "an arrow"), "each arrow or list was", notes)
    return Order(list(elements), edges, notes, advice=notes[-1] if lone else "")


def _chain(number: int, statement: str, in_list: str) -> Chain:
    """``in_list`` is what parts the names after a colon."""
    cuts = [0, *(end for sign in _SIGN.finditer(masked(statement)) for end in sign.span()), len(statement)]
    parts = [statement[start:end].strip() for start, end in pairwise(cuts)]
    groups, signs = [split_outside(part, ",") for part in parts[::2]], parts[1::2]
    if signs == [":"]:
        listing = parts[2][1:-1] if re.fullmatch(r"\[.*\]", parts[2]) else parts[2]
        groups[1] = split_outside(listing, "," if "," in masked(listing) else in_list)
    if (
        ":" in signs[1:]
        or (":" in signs[:1] and len(signs) > 1)
        or not all(groups[:1] if signs == [":"] else groups)
    ):
        raise InputError(f"line {number}: expected names with a sign between them, not {quoted(statement)}")
    return [list(map(_unquoted, group)) for group in groups], signs


def _unquoted(name: str) -> str:
    return name[1:-1] if len(name) > 2 and name[0] + name[-1] in ("''", '""', "‘’", "“”") else name


def _apart(statement: str) -> list[str]:
    """A statement cut at each space that stands between two names."""
    tight = _SIGN.sub(lambda sign: "\0" * len(sign[0]), masked(statement))
    cuts = [0, *(gap.end() for gap in re.finditer(r"(?<=[^\s\0,])\s+(?=[^\s\0,])", tight)), len(statement)]
    return [statement[start:end].strip() for start, end in pairwise(cuts)]


def _run_together(statements: list[str]) -> bool:
    """Whether spaces part statements, as in ``0<a a<1``, and not words, as in ``0 < a bit < 1``."""
    parts = [part for statement in statements for part in _apart(statement)]
    if len(parts) == len(statements) or not all(_states(part) and ":" not in part for part in parts):
        return False
    uses = Counter(name.strip() for part in parts for name in _SIGN.split(part)[::2])
    return not any(" " in masked(part) for part in parts) or all(
        any(uses[name.strip()] > 1 for name in _SIGN.split(part)[::2]) for part in parts
    )
