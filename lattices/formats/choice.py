"""A file that can be read in several ways. One reading is taken only if no other gives a different order."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from lattices.errors import InputError
from lattices.formats.reading import Order
from lattices.order import Poset
from lattices.tables import Tables

PREFIXES = {
    "pairs": "each row or statement is one pair",
    "header": "the first row is a header",
    "numbered": "the first column numbers the rows",
    "lists": "an element is followed by a list of those above it",
    "chains": "each row is a chain",
    "from0": "list k holds the elements above k, counted from 0",
    "from1": "list k holds the elements above k, counted from 1",
    "matrix": "the table is an order matrix",
    "context": "the table has objects as rows and attributes as columns",
    "meet": "the table is that of the meet",
    "join": "the table is that of the join",
}
"""What the user can put before a file's name, as in ``header:mine.csv``, to say how it is read."""

PREFIX = re.compile(f"({'|'.join(PREFIXES)}):", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """Whether any poset will do, and the user's `PREFIXES`."""

    poset: bool
    prefixes: frozenset[str] = frozenset()

    def __contains__(self, prefix: str) -> bool:
        return prefix in self.prefixes


class Reading(NamedTuple):
    prefixes: tuple[str, ...]
    read: Callable[[], Order]
    rival: bool = False
    """Too unlikely to be taken unasked, which would hide a mistake in the file; it only casts doubt."""


def settled(readings: Sequence[Reading], request: Request) -> Order:
    """The one order that the readings give. If none gives any, the first is left to say why."""
    readings = [each for each in readings if request.prefixes & set(each.prefixes)] or readings
    if len(readings) == 1:
        return readings[0].read()
    found: dict[object, tuple[Reading, Order]] = {}
    for reading in readings:
        with suppress(InputError):
            order = reading.read()
            poset = Poset.generated(order.elements, order.pairs)
            if not request.poset:
                Tables(poset)
            names = poset.elements
            covers = {(names[a], names[b]) for a, uppers in enumerate(poset.upper_covers()) for b in uppers}
            found.setdefault((frozenset(names), frozenset(covers)), (reading, order))
    if len(found) > 1 and not all(reading.rival for reading, _ in found.values()):
        ways = how_to_say(*(reading.prefixes for reading, _ in found.values()))
        raise InputError(f"this can be read in {len(found)} ways, which give different orders; {ways}")
    for reading, order in found.values():
        if not reading.rival:
            return order
    order = readings[0].read()
    order.advice = how_to_say(*(reading.prefixes for reading, _ in found.values())) if found else order.advice
    return order


def how_to_say(*ways: str | Sequence[str]) -> str:
    """The advice to choose among some readings, each a prefix or several.

    >>> how_to_say("meet", "join")
    'write meet:FILE if the table is that of the meet, or join:FILE if the table is that of the join'
    """
    each = ([way] if isinstance(way, str) else way for way in ways)
    return "write " + ", or ".join(
        f"{':'.join(way)}:FILE if {' and '.join(PREFIXES[prefix] for prefix in way)}" for way in each
    )
