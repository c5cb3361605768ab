"""Section 3 of the paper: from the values at the corners, listed by bit mask, to expressions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lattices.functions.expression import Expression, combine, constant, variable
from lattices.order import Array, bits
from lattices.tables import Tables


def subsets_by_size(arity: int) -> list[int]:
    """The bit masks by size, then lexicographically.

    >>> subsets_by_size(3)
    [0, 1, 2, 4, 3, 5, 6, 7]
    """
    return sorted(range(2**arity), key=_by_size)


def _by_size(mask: int) -> tuple[int, list[int]]:
    return mask.bit_count(), list(bits(mask))


def shortest_form(tables: Tables, coefficients: Array, outer: str) -> Expression:
    """The disjunctive (``outer`` is ``join``) or conjunctive (``meet``) form of alpha or beta.

    The term for S is left out when those for the subsets of S already give its coefficient. In a
    distributive lattice every other term is needed, so no normal form is shorter.
    """
    inner, empty, neutral = ("meet", 0, tables.top) if outer == "join" else ("join", tables.top, 0)
    masks, given = np.arange(len(coefficients)), np.full(len(coefficients), empty, tables.dtype)
    for i in range(len(coefficients).bit_length() - 1):
        having = masks[masks >> i & 1 == 1]
        given[having] = getattr(tables, outer)[given[having], coefficients[having ^ 1 << i]]
    terms = []
    for mask in sorted(np.flatnonzero(given != coefficients).tolist(), key=_by_size):
        weight = [constant(coefficients[mask])] if coefficients[mask] != neutral or not mask else []
        terms.append(combine(inner, [*weight, *map(variable, bits(mask))]))
    return combine(outer, terms or [constant(empty)])


def starred(coefficients: Sequence[int], otherwise: int) -> list[int]:
    """Proposition 8's bound: alpha or beta where it differs from all just below, else ``otherwise``."""
    return [
        value if all(value != coefficients[mask ^ 1 << i] for i in bits(mask)) else otherwise
        for mask, value in enumerate(coefficients)
    ]
