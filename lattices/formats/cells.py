"""The element that a cell of a table names."""

from __future__ import annotations

import re
from contextlib import suppress
from decimal import Decimal

from lattices.errors import InputError
from lattices.lattice import Lattice

_NUMERAL = re.compile(r"-?[0-9]{1,30}([.,][0-9]{1,30})?([eE][-+]?[0-9]{1,3})?")


def element_of(lattice: Lattice, cell: str) -> int | None:
    """Its position. A data frame writes the element 2 as ``2.0``, and a spreadsheet 0.50 as ``0.5``.

    >>> from lattices.zoo import chain
    >>> [element_of(chain(3), cell) for cell in ("2", "2.0", "2.5", "02")]
    [2, 2, None, None]
    """
    if cell in lattice.tables.position:
        return lattice.tables.position[cell]
    if not _NUMERAL.fullmatch(cell):
        with suppress(InputError):
            return None if cell.isascii() and all(map(str.isascii, lattice.elements)) else lattice.index(cell)
        return None
    same = [
        position
        for position, name in enumerate(lattice.elements)
        if _NUMERAL.fullmatch(name)
        and not (name + cell).replace("-", "").isdigit()
        and _number(name) == _number(cell)
    ]
    return same[0] if len(same) == 1 else None


def _number(numeral: str) -> Decimal:
    return Decimal(numeral.replace(",", "."))
