"""Lattices given by tables of operations, as Mace4 and UACalc keep them."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from lattices.errors import InputError, LimitError
from lattices.formats.reading import listed, pairs_of, quoted
from lattices.lattice import Lattice
from lattices.limits import MAX_FILE_BYTES, check_size
from lattices.order import Array

_SYMBOLS = {
    "meet": (
        "^",
        "meet",
        "m",
        "/\\",
        "∧",
        "inf",
        "glb",
        "and",
        "&",
        "cap",
        "wedge",
        "\\wedge",
        "⊓",
        "∩",
        "*",
    ),
    "join": ("v", "join", "j", "\\/", "∨", "sup", "lub", "or", "|", "cup", "vee", "\\vee", "⊔", "∪", "+"),
}
_ARITHMETIC = ("*", "+")
"""These name a lattice's operations in some texts, and a monoid's or a ring's in most."""
_ORDERS = ("<=", "≤", "leq", "le")
_NAMES = "element names: "


def size_of(text: str | None) -> int:
    """A declared number of elements, checked before anything of that size is made."""
    digits = (text or "").strip()
    if not re.fullmatch(r"[0-9]+", digits) or not digits.strip("0"):
        raise InputError(f"the number of elements is {quoted(digits)}, not a whole number from 1 up")
    check_size(float(digits), "the algebra")
    return int(float(digits))


def numbers(text: str, what: str) -> Array:
    """The whole numbers of a list that commas or spaces separate."""
    if wrong := re.search(r"[^0-9,\s]|[0-9]{10}", text, re.ASCII):
        raise InputError(f"{what} has {quoted(text[wrong.start() :][:12])} where an element's number belongs")
    spaced = text.replace(",", " ").strip()
    return np.fromstring(spaced, np.int32, sep=" ") if spaced else np.empty(0, np.int32)


def lattice_of(names: Sequence[str], operations: Mapping[str, str], relations: Mapping[str, str]) -> Lattice:
    """The lattice among binary operations and relations, each a symbol with its entries row by row."""
    chosen = {role: symbol for role, known in _SYMBOLS.items() if (symbol := _find(known, operations))}
    tables = {role: _table(operations, symbol, len(names), len(names)) for role, symbol in chosen.items()}
    own = np.arange(len(names))
    notes = []
    for role, symbol in list(chosen.items()):
        others = [table for other, table in tables.items() if other != role]
        if symbol not in _ARITHMETIC or not (others or _find(_ORDERS, relations)):
            continue
        table = tables[role]
        is_semilattice = (table == table.T).all() and (table.diagonal() == own).all()
        named = any(other not in _ARITHMETIC for other in chosen.values())
        if not is_semilattice or (named and not _absorbs(table, others[0])):
            notes.append(f"{symbol!r} is not the {role}, and was left out")
            del chosen[role], tables[role]
    if "meet" in tables:
        leq = tables["meet"] == own[:, None]
    elif "join" in tables:
        leq = tables["join"] == own
    elif symbol := _find(_ORDERS, relations):
        chosen["order"], leq = symbol, _table(relations, symbol, len(names), 2) == 1
    else:
        found = (
            f"the binary operations are {listed(operations)}" if operations else "it has no binary operation"
        )
        raise InputError(f"no meet or join: {found}; name them ^ and v, or meet and join")
    lattice = Lattice(names, pairs_of(names, leq))
    ours = np.array([lattice.index(name) for name in names], lattice.tables.dtype)
    for role, table in tables.items():
        expected = getattr(lattice.tables, role)[np.ix_(ours, ours)]
        if (wrong := ours[table] != expected).any():
            a, b = divmod(int(wrong.argmax()), len(names))
            raise InputError(
                f"not a lattice: the table of {chosen[role]!r} gives {names[table[a, b]]!r} for "
                f"{names[a]!r} and {names[b]!r}, but in the order of {next(iter(chosen.values()))!r} "
                f"their {role} is {lattice.elements[expected[a, b]]!r}"
            )
    if len(tables) == 2 and all(symbol.lower() in _SYMBOLS[role][:5] for role, symbol in chosen.items()):
        return lattice
    taken = " and ".join(f"{symbol!r} was taken as the {role}" for role, symbol in chosen.items())
    ends = f"bottom {quoted(lattice.bottom)}, top {quoted(lattice.top)}"
    return lattice.named("", [*notes, f"{taken}: {ends}; put dual: before the name for the other way up"])


def _absorbs(table: Array, other: Array) -> bool:
    """Whether the two operations give the same order, one as its meet and one as its join."""
    own = np.arange(len(table))
    return bool(((table == own[:, None]) == (other == own)).all())


def role_of(symbol: str) -> str:
    """``meet`` or ``join`` for a symbol that can be nothing else; else empty."""
    symbol = symbol.lower().strip("$ ")
    return next(
        (role for role, known in _SYMBOLS.items() if symbol in known and symbol not in _ARITHMETIC), ""
    )


def names_remark(names: Sequence[str]) -> str:
    """One line of ASCII that keeps the names where a format has only numbers.

    It holds none of XML's signs, since UACalc does not escape them when it saves the file again.
    """
    return _NAMES + re.sub("[<>&]", lambda sign: f"\\u{ord(sign[0]):04x}", json.dumps(names))


def remarked_names(text: str, size: int) -> list[str]:
    """The names that `names_remark` left in ``text``, else the numbers from 0."""
    start = text.find(_NAMES + "[")
    if start < 0:
        return [str(number) for number in range(size)]
    with suppress(ValueError):
        names = json.JSONDecoder().raw_decode(text, start + len(_NAMES))[0]
        if len(names) == size and all(isinstance(name, str) for name in names):
            return names
    raise InputError(f"the remark {_NAMES.strip()!r} does not list {size} names; correct it or remove it")


def table_rows(lattice: Lattice, operation: str, order: Sequence[int]) -> list[str]:
    """The rows of ``meet`` or ``join``, where number k stands for the element at position ``order[k]``."""
    if 2 * len(lattice) ** 2 * (len(str(len(lattice))) + 1) > MAX_FILE_BYTES:
        raise LimitError(f"the tables of {len(lattice):,} elements would be too large to read; write JSON")
    number = np.argsort(order).astype(str).astype(object)
    table, columns = getattr(lattice.tables, operation), np.array(order)
    return [",".join(number[table[row, columns]]) for row in order]


def _find(known: Sequence[str], given: Mapping[str, str]) -> str | None:
    exact = {symbol.lower(): symbol for symbol in given} | {symbol: symbol for symbol in given}
    return next((exact[symbol] for symbol in known if symbol in exact), None)


def _table(tables: Mapping[str, str], symbol: str, size: int, values: int) -> Array:
    what = f"the table of {symbol!r}"
    entries = numbers(tables[symbol], what)
    if len(entries) != size * size:
        raise InputError(f"{what} has {len(entries):,} entries, but {size} elements need {size * size:,}")
    if entries.max() >= values:
        raise InputError(f"{what} holds {entries.max()}, but its entries run from 0 to {values - 1}")
    return entries.reshape(size, size)
