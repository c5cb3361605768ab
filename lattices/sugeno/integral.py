"""Definition 11, the join over S of m(S) & meet(x over S), for many points at once."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from lattices.errors import InputError, nearest
from lattices.functions.intervals import lookup
from lattices.lattice import Lattice
from lattices.order import Array, row_masks
from lattices.sugeno.measure import FuzzyMeasure
from lattices.sugeno.reals import shown
from lattices.tables import Tables

_BLOCK_ROWS = 4096  # so that a block's columns stay in the processor's cache


def sugeno_integral(measure: FuzzyMeasure, x: Any) -> Any:
    """The integral of one point, or an array with that of each row.

    The last axis of ``x`` follows ``measure.criteria``; a dict or a data frame is matched to them by name.

    >>> weights = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 1]
    >>> sugeno_integral(FuzzyMeasure(weights, order="kappalab"), [[0, 0, 1], [0.9, 0.45, 0.7]])
    array([0.3, 0.5])
    >>> sugeno_integral(FuzzyMeasure({1: "a", 2: "c"}, lattice="N5"), ["b", "c"])
    '1'
    """
    lattice, arity = measure.lattice, len(measure.criteria)
    try:
        points = np.asarray(_by_name(measure, x), float if lattice is None else str)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"the points are not a table of {'names' if lattice else 'numbers'}: {error}"
        ) from None
    if points.shape[-1:] != (arity,):
        raise InputError(f"the measure has {arity} criteria, but the points have the shape {points.shape}")
    rows = points.reshape(-1, arity)
    if lattice is None:
        found = integrate(measure, _on_scale(measure, rows))
    else:
        found = np.array(lattice.elements, object)[integrate(measure, _positions(measure, lattice, rows))]
    return found.item() if points.ndim == 1 else found.reshape(points.shape[:-1])


def _by_name(measure: FuzzyMeasure, x: Any) -> Any:
    if not hasattr(x, "keys"):
        return x
    keys = {str(key): key for key in x.keys()}  # noqa: SIM118 (a data frame's row iterates over its values)
    missing = [name for name in measure.criteria if name not in keys]
    if missing and not measure.is_numbered:
        raise InputError(f"no column is named {missing[0]!r}{nearest(missing[0], keys)}")
    return np.stack([np.asarray(x[keys[name]]) for name in (keys if missing else measure.criteria)], axis=-1)


def _on_scale(measure: FuzzyMeasure, rows: Array) -> Array:
    low, high = measure.bounds
    if not len(rows) or (low <= rows.min() and rows.max() <= high):
        return rows
    for row, column in np.argwhere(~((low - measure.slack <= rows) & (rows <= high + measure.slack)))[:1]:
        raise InputError(
            f"{_place(measure, row, column)}: {shown(rows[row, column])} is not on the measure's scale, "
            f"{measure.scale}"
        )
    return rows.clip(low, high)


def _positions(measure: FuzzyMeasure, lattice: Lattice, rows: Array) -> Array:
    names = np.array(lattice.elements)
    order = names.argsort().astype(lattice.tables.dtype)
    positions = order.take(names[order].searchsorted(rows), mode="clip")
    for row, column in np.argwhere(names[positions] != rows)[:1]:
        name = str(rows[row, column])
        raise InputError(
            f"{_place(measure, row, column)}: {lattice.name or 'the lattice'} has no element {name!r}"
            f"{nearest(name, lattice.elements)}"
        )
    return positions


def _place(measure: FuzzyMeasure, row: int, column: int) -> str:
    return f"row {row} (from 0), criterion {measure.criteria[column]}"


def integrate(measure: FuzzyMeasure, rows: Array) -> Array:
    """The integrals of rows that are known to hold reals on the scale, or positions in the lattice."""
    found, lattice = np.empty(len(rows), measure.dtype), measure.lattice
    for start in range(0, len(rows), _BLOCK_ROWS):
        columns = np.ascontiguousarray(rows[start : start + _BLOCK_ROWS].T)
        found[start : start + _BLOCK_ROWS] = (
            _by_levels(measure, columns.T)
            if not measure.has_table
            else _on_chain(measure.by_mask, columns)
            if lattice is None or lattice.is_chain
            else _on_lattice(lattice.tables, measure.by_mask, columns)
        )
    return found


def _by_levels(measure: FuzzyMeasure, rows: Array) -> Array:
    """The join over c of c & m({i: c <= x_i}), which asks the measure for few subsets.

    On a chain c need only run through a row's own values. The subsets shrink as c grows, so each step up
    is a chance to see that a function is not isotone.
    """
    lattice = measure.lattice
    operations: list[Callable[[Array, Array], Array]]
    if lattice is None or lattice.is_chain:
        levels = np.sort(rows, axis=1).T
        steps, operations = list(pairwise(range(len(levels)))), [np.less_equal, np.minimum, np.maximum]
    else:
        t = lattice.tables
        levels = np.broadcast_to(np.arange(t.size, dtype=t.dtype)[:, None], (t.size, len(rows)))
        steps = [(a, b) for a, uppers in enumerate(t.upper_covers) for b in uppers]
        operations = [partial(_entries, table) for table in (t.leq, t.meet, t.join)]
    leq, meet, join = operations
    values = [measure.at(leq(level[:, None], rows)) for level in levels]

    def subsets(a: int, b: int, row: int) -> tuple[int, int]:
        small, large = row_masks(leq(levels[[b, a], row][:, None], rows[row]))
        return small, large

    if not measure.is_checked:
        for a, b in steps:
            measure.check_isotone(values[b], values[a], partial(subsets, a, b))
        bottom = np.full(len(rows), measure.bounds[0], measure.dtype)
        measure.check_isotone(bottom, values[-1], lambda row: (0, subsets(0, -1, row)[0]))
    return reduce(join, map(meet, levels, values))


def _entries(table: Array, a: Array, b: Array) -> Array:
    return table[a, b]


def _on_chain(measure: Array, columns: Array) -> Array:
    """The maximum over i of min(x_i, m({j: x_j >= x_i})). Comparing whole columns beats sorting each row."""
    masks = np.zeros(columns.shape, np.min_scalar_type(len(measure) - 1))
    for column in columns[::-1]:
        masks += masks
        masks += (column >= columns).view(np.uint8)
    return np.minimum(columns, measure.take(masks)).max(axis=0)


def _on_lattice(t: Tables, measure: Array, columns: Array) -> Array:
    """The join over c of c & m({i: c <= x_i}), unless there are fewer subsets than such c.

    Each of these terms is below the definition's term for that subset, and the term for S is below the one
    for c = meet(x over S). In a distributive lattice the join-irreducible c are enough.
    """
    levels = t.join_irreducibles if t.distributive else range(1, t.size)
    found = np.zeros(columns.shape[1], t.dtype)
    if len(levels) < len(measure):
        weights = 1 << np.arange(len(columns), dtype=np.int32)[:, None]
        for c in levels:
            masks = (t.leq[c].take(columns) * weights).sum(axis=0)
            found = lookup(t.join, found, t.meet[c].take(measure.take(masks)))
        return found
    meets = [np.full_like(found, t.top)]
    for column in columns:
        meets += [lookup(t.meet, meet, column) for meet in meets]
    for meet, value in zip(meets, measure, strict=True):
        found = lookup(t.join, found, t.meet[value].take(meet))
    return found
