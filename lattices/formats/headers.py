"""The first row of a table of pairs: a header that names the two columns, another header, or a pair."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from lattices.formats.table import INDEX_NAME, is_running

Rows = Sequence[Sequence[str]]

_WORDS = {
    "lower": "lower low lo below under smaller less lesser child children sub subset subgroup subconcept "
    "predecessor pred covered covers greaterthan down bottom min descendant narrower hyponym specific "
    "junior divisor",
    "upper": "upper high hi higher above over larger greater bigger parent parents super superset supergroup "
    "superconcept successor succ coveredby covering lessthan up top max ancestor broader hypernym general "
    "senior multiple",
    "from": "source from src tail start first left",
    "to": "target to dst dest destination head end second right",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_OPPOSITE = {"lower": "upper", "upper": "lower"}
_FILLER = re.compile(r"elements?|elem|nodes?|vertex|names?|label|item|id$|^is|column|bound|[\W\d_]")
_COMPOUND = re.compile(
    r"(sub|super)(?:class|type|categor|space|field|lattice|set|group|concept|algebra|ring|role|term|tax|ordinate|struct|module|sort)"
)


class Columns(NamedTuple):
    first: int
    second: int
    stated: bool
    """Whether the header's words say that the first of the two columns is the lower."""


def named_columns(head: Sequence[str], body: Rows) -> Columns | None:
    """The two columns that the first row names, if its words are those of a header.

    >>> named_columns(["Superclass", "Subclass"], [["a", "b"]])
    Columns(first=1, second=0, stated=True)
    >>> named_columns(["low", "high"], [["high", "top"]])
    """
    column: dict[str, int] = {}
    for exact in (True, False):
        for index, cell in enumerate(head):
            column.setdefault(_ROLES.get(_word(cell), "") if exact else _role_in_phrase(cell), index)
        if {"lower", "upper"} <= column.keys() or {"from", "to"} <= column.keys():
            break
    plain = [k for k, cell in enumerate(head) if not _word(cell) and re.search(r"[^\W\d]{2}", cell)]
    role = next((role for role in _OPPOSITE if role in column), None)
    if {"lower", "upper"} <= column.keys():
        found = Columns(column["lower"], column["upper"], True)
    elif {"from", "to"} <= column.keys():
        found = Columns(column["from"], column["to"], False)
    elif role and (other := _partner(head, body, column[role], plain)) is not None:
        found = Columns(column[role], other, True) if role == "lower" else Columns(other, column[role], True)
    elif len(plain) == 2 and plain[0] < 2 and len({head[k].lower().rstrip("12 _") for k in plain}) == 1:
        first, second = sorted(plain, key=lambda k: head[k].lower())
        found = Columns(first, second, False)
    elif set(head) - {""} == {"V1", "V2"} and not any(cell.startswith("V") for row in body for cell in row):
        found = Columns(head.index("V1"), head.index("V2"), False)
    else:
        return None
    names = [head[found.first], head[found.second]]
    if [name.lower() for name in names] == ["lower", "upper"]:
        return found
    # "low,high" may as well be two elements, and then they are alone or come again.
    alone = not body and not {"source", "from", "parent"} & {name.lower() for name in names}
    recur = any(row[k] in names for row in body if row != head for k in found[:2] if k < len(row))
    return None if alone or recur else found


def _word(cell: str) -> str:
    if re.match(r"(?i)is[\W_]*(below|above|under|over)$", cell):  # names the other element, unlike "below"
        return ""
    return re.sub(r"(?<=lower|upper)covers?$", "", _FILLER.sub("", cell.lower()))


def _role_in_phrase(cell: str) -> str:
    """The role of a heading such as ``Parent class`` or ``supertype``. ``subClassOf`` heads the upper."""
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())
    if words in (["is", "a"], ["isa"], ["part", "of"], ["extends"], ["contained", "in"]):
        return "upper"
    roles = {_ROLES.get(found[1] if (found := _COMPOUND.match(word)) else word, "") for word in words}
    roles = (roles | {_ROLES.get(word.removesuffix("s"), "") for word in words}) & _OPPOSITE.keys()
    if len(roles) != 1:
        return ""
    return _OPPOSITE[min(roles)] if words[-1] in ("of", "than") or words[0] == "is" else min(roles)


def _partner(head: Sequence[str], body: Rows, known: int, plain: list[int]) -> int | None:
    """Beside a column such as ``parent``, the one that holds the same names."""
    values = {
        name
        for row in body
        for cell in row[known : known + 1]
        for name in (cell, cell.removesuffix(".0"), *re.split(r"[,;\s]+", cell))
    }

    def shared(k: int) -> int:
        return len(values & {row[k] for row in body if k < len(row)})

    others = [
        k
        for k, cell in enumerate(head)
        if k != known and not _role_in_phrase(cell) and re.search(r"[^\W\d]{2}", cell)
    ]
    best = max([*(k for k in plain if k != known), *others], key=shared, default=None)
    is_heading = len(head) == 2 and re.search(r"(?i)parent|child|cover|super", head[known])  # unlike "top"
    return best if best is not None and (best in plain or shared(best) or is_heading) else None


def header_lengths(rows: Rows) -> list[int]:
    """How many first rows may be no pairs, the likeliest answer first."""
    head, body = rows[0], rows[1:]
    names = {cell for row in body for cell in row}
    if not body:
        return [0]
    indexed = INDEX_NAME.fullmatch(head[0]) and (not head[0] or is_running([row[0] for row in body]))
    if (indexed and len(head) > 2) or lacks_corner(head, body):
        return [1]
    if counts := _counts(rows):
        return [0, counts]
    if len(head) > 1 and list(head) == list(map(str, range(len(head)))):
        # pandas heads unnamed columns so. As a pair, 0,1 begins a numbering, or both its names come again.
        names = {cell for row in body for cell in row[:2]}
        every = names | {"0", "1"}
        numbering = {"0", "1"} <= names or every == set(map(str, range(len(every))))
        return [0] if numbering else [0, 1]
    apart = (
        names.isdisjoint(head)
        if INDEX_NAME.fullmatch(head[0])
        else not any(set(row[:2]) & set(head[:2]) for row in body)
    )
    if len(head) < 2 or not apart or not all(re.search(r"[^\W\d]", cell) for cell in head[:2]):
        return [0]
    over_numbers = (
        re.search(r"[^\W\d]", cell) and all(k < len(row) and _shape(row[k]) == "0" for row in body)
        for k, cell in enumerate(head)
    )
    automatic = all(re.fullmatch(r"[VX][0-9]", cell) for cell in head) and not any(
        re.fullmatch(r"[VX][0-9]+", name) for name in names
    )
    if automatic or (len(body) > 1 and any(over_numbers)):
        return [1]
    wordy = all(re.search(r"[^\W\d]{3}", cell) for cell in head[:2])
    wordy |= "".join(head[:2]) in ("uv", "xy") and names.isdisjoint("stuvwxyz")
    return [1, 0] if wordy or not set(map(_shape, head[:2])) & set(map(_shape, names)) else [0]


def lacks_corner(head: Sequence[str], body: Rows) -> bool:
    """Whether the rows are numbered and the header has no cell for that, as R and pandas print a table."""
    if (
        len(head) < 2
        or any(len(row) != len(head) + 1 for row in body)
        or not is_running([row[0] for row in body])
    ):
        return False
    return (list(head[:2]), body[0][0]) == (["0", "1"], "0") or not any(set(row) & set(head) for row in body)


def is_like(cells: Sequence[str], names: Sequence[str]) -> bool:
    """Whether some of the cells look like some of the names."""
    return not set(map(_shape, cells)).isdisjoint(map(_shape, names))


def _shape(name: str) -> str:
    """``0`` for a number, ``a`` for a letter, ``aa`` for a word, and other signs as they are."""
    return re.sub(
        r"[^\W\d]{2,}|[^\W\d]", lambda word: "aa"[: len(word[0])], re.sub(r"-?[0-9][0-9.]*", "0", name)
    )


def _counts(rows: Rows) -> int:
    """How many first rows give the number of elements, of pairs, or both."""
    for length in (2, 1):
        given, body = [cell for row in rows[:length] for cell in row], rows[length:]
        if body and len(given) <= 2 and all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in given):
            names = {cell for row in body for cell in row[:2]}
            highest = max((int(name) for name in names if re.fullmatch(r"[0-9]{1,9}", name)), default=0)
            size, count = int(given[0]), int(given[-1])
            fits = size == len(names) or (size > len(names) and size - 1 <= highest <= size)
            if (fits and count == len(body)) or (len(given) == 1 and (fits or count == len(body))):
                return length
    return 0
