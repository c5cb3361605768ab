"""Fuzzy measures: isotone set functions that run from the bottom to the top."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from lattices.errors import InputError, nearest
from lattices.functions.normal_forms import subsets_by_size
from lattices.lattice import Lattice
from lattices.limits import check_points
from lattices.order import Array, bits
from lattices.specs import LatticeLike, load_lattice
from lattices.sugeno.reals import real, shown

ORDERS = ("kappalab", "rfmtool")


class FuzzyMeasure:
    """A fuzzy measure with real values, or with names of elements of a ``lattice``.

    ``values`` maps each subset of the criteria to its value; the empty and the whole set may be left out.
    Or it is a bare list in an ``order``: ``kappalab`` is by size and then lexicographic, ``rfmtool`` by
    bit mask. ``criteria`` names or orders the criteria, which a bare list numbers from 1.

    A real measure sets the scale, from its value at the empty set (0 if not given) to that at the whole (1).

    >>> FuzzyMeasure({("price",): 0.3, ("speed",): 0.6}).criteria
    ('price', 'speed')
    >>> FuzzyMeasure([0, 0.5, 0.2, 0.4, 0.3, 0.6, 0.7, 1], order="rfmtool")
    Traceback (most recent call last):
    lattices.errors.InputError: the measure is not isotone: {1} has 0.5, but its superset {1, 2} has 0.4
    """

    criteria: tuple[str, ...]
    lattice: Lattice | None
    by_mask: Array
    """The values by bit mask, the first criterion in the lowest bit: reals, or positions in the lattice."""

    def __init__(
        self,
        values: Mapping[Any, Any] | Iterable[Any],
        *,
        order: str | None = None,
        criteria: Iterable[str] | None = None,
        lattice: LatticeLike | None = None,
    ) -> None:
        self.lattice = None if lattice is None else load_lattice(lattice)
        names = None if criteria is None else tuple(map(str, criteria))
        if names and len(set(names)) < len(names):
            raise InputError(f"two criteria are named {Counter(names).most_common(1)[0][0]!r}")
        if isinstance(values, Mapping):
            self.criteria, given = _of_subsets(values, names)
        else:
            self.criteria, given = _of_list(list(values), order, names)
        ends = (0, 1) if self.lattice is None else (self.lattice.bottom, self.lattice.top)
        given = {0: ends[0], 2 ** len(self.criteria) - 1: ends[1]} | given
        self.by_mask = np.empty(len(given), float if self.lattice is None else self.lattice.tables.dtype)
        commas = any(isinstance(value, str) and value.startswith("0,") for value in given.values())
        for mask, value in given.items():
            try:
                self.by_mask[mask] = (
                    real(value, decimal_comma=commas)
                    if self.lattice is None
                    else self.lattice.index(str(value))
                )
            except InputError as error:
                raise InputError(f"the value of {_subset(mask, self.criteria)}: {error}") from None
        self.by_mask.flags.writeable = False
        self._check()

    def _check(self) -> None:
        values, masks, lattice = self.by_mask, np.arange(len(self.by_mask)), self.lattice
        for i in range(len(self.criteria)):
            above = values[masks | 1 << i]
            fits = values <= above if lattice is None else lattice.tables.leq[values, above]
            if not fits.all():
                small = int(fits.argmin())
                raise InputError(
                    f"the measure is not isotone: {self._entry(small)}, "
                    f"but its superset {self._entry(small | 1 << i)}"
                )
        if lattice is not None:
            for mask, bound in ((0, "bottom"), (len(values) - 1, "top")):
                if lattice.elements[values[mask]] != (name := getattr(lattice, bound)):
                    raise InputError(
                        f"{self._entry(mask)}, but a fuzzy measure gives it the {bound}, {name!r}"
                    )

    def _entry(self, mask: int) -> str:
        value = self.by_mask[mask]
        text = shown(value) if self.lattice is None else repr(self.lattice.elements[value])
        return f"{_subset(mask, self.criteria)} has {text}"

    @property
    def is_numbered(self) -> bool:
        """Whether the criteria have no names but 1, 2, ..."""
        return self.criteria == _numbers(len(self.criteria))

    @property
    def scale(self) -> str:
        """The range of a real measure, in words."""
        return f"from {shown(self.by_mask[0])} to {shown(self.by_mask[-1])}"

    def __repr__(self) -> str:
        return f"<FuzzyMeasure on {', '.join(self.criteria)}>"


def _of_list(
    values: list[Any], order: str | None, criteria: tuple[str, ...] | None
) -> tuple[tuple[str, ...], dict[int, Any]]:
    arity = len(values).bit_length() - 1
    if arity < 1 or len(values) != 2**arity:
        raise InputError(
            f"a bare list has a value for every subset, the empty one first, so 2, 4, 8, ... values, "
            f"not {len(values)}"
        )
    if str(order).lower() not in ORDERS:
        raise InputError(
            "a bare list needs its order named (--order): kappalab lists the subsets by size, "
            f"and rfmtool by bit mask{f'; {order!r} is neither' if order else ''}"
        )
    if criteria is not None and len(criteria) != arity:
        raise InputError(
            f"a list of {len(values)} values has {arity} criteria, but {len(criteria)} are named"
        )
    check_points(len(values), "the measure")
    masks = subsets_by_size(arity) if str(order).lower() == "kappalab" else range(len(values))
    return criteria or _numbers(arity), dict(zip(masks, values, strict=True))


def _of_subsets(
    values: Mapping[Any, Any], criteria: tuple[str, ...] | None
) -> tuple[tuple[str, ...], dict[int, Any]]:
    subsets = [
        [str(key)] if isinstance(key, str) or not isinstance(key, Iterable) else list(map(str, key))
        for key in values
    ]
    by_size = sorted(subsets, key=len)
    found = tuple(dict.fromkeys(itertools.chain.from_iterable(by_size)))
    if set(found) == set(numbers := _numbers(len(found))):
        found = numbers
    if not found:
        raise InputError("the measure names no criterion")
    criteria = criteria or found
    keys = numbers if found == numbers and set(criteria) != set(found) else criteria
    if unknown := [name for name in found if name not in keys]:
        raise InputError(f"{unknown[0]!r} is not one of the criteria{nearest(unknown[0], criteria)}")
    if len(criteria) != len(found):
        raise InputError(f"the measure has {len(found)} criteria, but {len(criteria)} are named")
    bit, given = {name: 1 << i for i, name in enumerate(keys)}, {}
    for subset, value in zip(subsets, values.values(), strict=True):
        if (mask := sum(map(bit.__getitem__, set(subset)))) in given:
            raise InputError(f"the subset {_subset(mask, criteria)} is given twice")
        given[mask] = value
    if missing := next((mask for mask in range(1, 2 ** len(criteria) - 1) if mask not in given), 0):
        raise InputError(
            f"the measure has no value for {_subset(missing, criteria)}; "
            f"it needs one for each subset of {', '.join(map(repr, criteria)):.200}"
        )
    return criteria, given


def _numbers(count: int) -> tuple[str, ...]:
    return tuple(str(i + 1) for i in range(count))


def _subset(mask: int, criteria: Sequence[str]) -> str:
    return "{" + ", ".join(criteria[i] for i in bits(mask)) + "}"
