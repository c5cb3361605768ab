"""Fuzzy measures: isotone set functions that run from the bottom to the top."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from lattices.errors import InputError, nearest
from lattices.formats.cells import element_of
from lattices.functions.normal_forms import subsets_by_size
from lattices.lattice import Lattice
from lattices.limits import check_points, check_time
from lattices.order import Array, bits, row_masks
from lattices.specs import LatticeLike, load_lattice
from lattices.sugeno.reals import real, shown

ORDERS = ("kappalab", "rfmtool", "size")

_MOST_TABULATED = 12
"""Up to so many criteria, a function is called on every subset at once, and so is checked whole."""
_ROUNDING = 1e-12
"""The part of a real scale by which sums of floats may be off, as 0.7 + 0.2 + 0.1 is."""


class FuzzyMeasure:
    """A fuzzy measure with real values, or with names of elements of a ``lattice``.

    ``values`` maps each subset of the criteria to its value; the empty and the whole set may be left out.
    Or it is a bare list in an ``order``: ``kappalab`` is by size and then lexicographic, ``rfmtool`` by
    bit mask, and ``size`` has one value for each size from 0 to n. Or it is a function of a frozenset of the
    ``criteria``, which otherwise name or order them; a bare list numbers them from 1.

    By size or by a function, a measure has no table, and any number of criteria. Above 12 criteria, a
    function is checked to be isotone on the subsets that each integral uses.

    A real measure sets the scale, from its value at the empty set (0 if not given) to that at the whole (1).

    >>> FuzzyMeasure({("price",): 0.3, ("speed",): 0.6}).criteria
    ('price', 'speed')
    >>> FuzzyMeasure(lambda S: len(S) / 30, criteria=range(30)).scale
    'from 0 to 1'
    >>> FuzzyMeasure([0, 0.5, 0.2, 0.4, 0.3, 0.6, 0.7, 1], order="rfmtool")
    Traceback (most recent call last):
    lattices.errors.InputError: the measure is not isotone: {1} has 0.5, but its superset {1, 2} has 0.4
    """

    criteria: tuple[str, ...]
    lattice: Lattice | None
    bounds: tuple[Any, Any]
    """The values at the empty and the whole set. A value is a real, or a position in the lattice."""

    def __init__(
        self,
        values: Mapping[Any, Any] | Iterable[Any] | Callable[[frozenset[Any]], Any],
        *,
        order: str | None = None,
        criteria: Iterable[Any] | None = None,
        lattice: LatticeLike | None = None,
    ) -> None:
        self.lattice = None if lattice is None else load_lattice(lattice)
        self.dtype = np.dtype(float) if self.lattice is None else self.lattice.tables.dtype
        if not isinstance(criteria, Iterable | None):
            raise InputError(f"the criteria are a list of names, such as range(30), not {criteria!r}")
        members = None if criteria is None else tuple(criteria)
        names = None if members is None else tuple(map(str, members))
        if names and len(set(names)) < len(names):
            raise InputError(f"two criteria are named {Counter(names).most_common(1)[0][0]!r}")
        self._by_size: Array | None = None
        self._function: Callable[[int], Any] | None = None
        if callable(values):
            if not names or not members:
                raise InputError("a measure that is a function needs its criteria, as in criteria=range(30)")
            self.criteria = names
            self._of_function(lambda mask: values(frozenset(members[i] for i in bits(mask))))
        elif isinstance(values, Mapping):
            self.criteria, given = _of_subsets(values, names)
            self._tabulate(given)
        elif not isinstance(values, Iterable):
            raise InputError(f"a measure is a mapping, a list or a function, not {values!r}")
        elif str(order).lower() == "size":
            self._of_sizes(list(values), names)
        else:
            listing = list(values)
            masks = masks_of_list(len(listing), order)
            self.criteria = _named(len(listing).bit_length() - 1, names, len(listing))
            self._tabulate(dict(zip(masks, listing, strict=True)))

    def _of_function(self, function: Callable[[int], Any]) -> None:
        whole = 2 ** len(self.criteria) - 1
        if len(self.criteria) <= _MOST_TABULATED:
            return self._tabulate({mask: function(mask) for mask in range(whole + 1)})
        self._function = lru_cache(2**18)(lambda mask: self._value(mask, function(mask)))
        self._bound(self._function(0), self._function(whole))
        ends = np.array(self.bounds, self.dtype)
        self.check_isotone(ends[:1], ends[1:], lambda _: (0, whole))

    def _of_sizes(self, values: list[Any], names: tuple[str, ...] | None) -> None:
        if len(values) < 2:
            raise InputError("a list by size has a value for each size from 0 to n, so two or more")
        self.criteria = _named(len(values) - 1, names, len(values))
        found = np.array([self._value(2**k - 1, value) for k, value in enumerate(values)], self.dtype)
        self._bound(found[0], found[-1])
        self.check_isotone(found[:-1], found[1:], lambda k: (2**k - 1, 2 ** (k + 1) - 1))
        self._by_size = self._on_scale(found)

    def _tabulate(self, given: dict[int, Any]) -> None:
        ends = (0, 1) if self.lattice is None else (self.lattice.bottom, self.lattice.top)
        given = {0: ends[0], 2 ** len(self.criteria) - 1: ends[1]} | given
        commas = any(isinstance(value, str) and value.startswith("0,") for value in given.values())
        table, masks = np.empty(len(given), self.dtype), np.arange(len(given))
        for mask, value in given.items():
            table[mask] = self._value(mask, value, commas)
        self.bounds = table[0], table[-1]
        for i in range(len(self.criteria)):
            self.check_isotone(table, table[masks | 1 << i], partial(_with_criterion, i))
        self._bound(table[0], table[-1])
        self.by_mask = self._on_scale(table)

    def _value(self, mask: int, value: Any, commas: bool = False) -> Any:
        try:
            if self.lattice is None:
                return real(value, decimal_comma=commas)
            found = element_of(self.lattice, str(value))
            return self.lattice.index(str(value)) if found is None else found
        except InputError as error:
            raise InputError(f"the value of {_subset(mask, self.criteria)}: {error}") from None

    def _bound(self, low: Any, high: Any) -> None:
        """A real bound that is a round number but for the error of a sum becomes that number."""
        self.bounds = low, high
        if (lattice := self.lattice) is None:
            near = [(end, round(float(end), 6)) for end in self.bounds]
            low, high = (whole + 0.0 if abs(whole - end) <= self.slack else end for end, whole in near)
            self.bounds = low, high
            return
        for mask, value, bound in ((0, low, "bottom"), (2 ** len(self.criteria) - 1, high, "top")):
            if lattice.elements[value] != (name := getattr(lattice, bound)):
                raise InputError(
                    f"{self._entry(mask, value)}, but a fuzzy measure gives it the {bound}, {name!r}"
                )

    def _on_scale(self, values: Array) -> Array:
        """The values, from the empty set's to the whole's, with no rounding beyond the bounds."""
        values = values.clip(*self.bounds)
        values[[0, -1]] = self.bounds
        values.flags.writeable = False
        return values

    def check_isotone(
        self,
        small: Array,
        large: Array,
        masks: Callable[[int], tuple[int, int]],
    ) -> None:
        """Refuse unless each of ``small`` is below that of ``large``. ``masks`` gives their two sets."""
        fits = small <= large + self.slack if self.lattice is None else self.lattice.tables.leq[small, large]
        if not fits.all():
            subset, superset = masks(at := int(fits.argmin()))
            raise InputError(
                f"the measure is not isotone: {self._entry(subset, small[at])}, "
                f"but its superset {self._entry(superset, large[at])}"
            )

    def _entry(self, mask: int, value: Any) -> str:
        text = shown(value) if self.lattice is None else repr(self.lattice.elements[value])
        return f"{_subset(mask, self.criteria)} has {text}"

    @cached_property
    def by_mask(self) -> Array:
        """The values by bit mask, the first criterion in the lowest bit."""
        check_points(2 ** len(self.criteria), "the measure's table")
        return self.at(np.arange(2 ** len(self.criteria))[:, None] >> np.arange(len(self.criteria)) & 1 == 1)

    @property
    def has_table(self) -> bool:
        return self._by_size is None and self._function is None

    @property
    def is_checked(self) -> bool:
        """Whether it is known to be isotone on all subsets."""
        return self._function is None

    def at(self, members: Array) -> Array:
        """The values at some subsets, each a row of Booleans."""
        if self._by_size is not None:
            return self._by_size[members.sum(axis=1)]
        check_time()
        value = self._function or self.by_mask.__getitem__
        return np.fromiter(map(value, row_masks(members)), self.dtype, len(members))

    @property
    def slack(self) -> float:
        """How far a real may be off by rounding alone."""
        return _ROUNDING * abs(float(self.bounds[1]) - float(self.bounds[0])) if self.lattice is None else 0

    @property
    def is_numbered(self) -> bool:
        """Whether the criteria have no names but 1, 2, ..."""
        return self.criteria == _numbers(len(self.criteria))

    @property
    def scale(self) -> str:
        """The range of a real measure, in words."""
        return f"from {shown(self.bounds[0])} to {shown(self.bounds[1])}"

    def __repr__(self) -> str:
        return f"<FuzzyMeasure on {', '.join(self.criteria)}>"


def masks_of_list(length: int, order: str | None) -> Sequence[int]:
    """The subset of each value in a bare list that has them all."""
    arity = length.bit_length() - 1
    if arity < 1 or length != 2**arity:
        raise InputError(
            f"a bare list has a value for every subset, the empty one first, so 2, 4, 8, ... values, "
            f"not {length}; one for each size needs --order size"
        )
    if str(order).lower() not in ORDERS[:2]:
        raise InputError(
            "a bare list needs its order named (--order): kappalab lists the subsets by size, "
            f"and rfmtool by bit mask{f'; {order!r} is neither' if order else ''}"
        )
    check_points(length, "the measure")
    return subsets_by_size(arity) if str(order).lower() == "kappalab" else range(length)


def _named(arity: int, criteria: tuple[str, ...] | None, length: int) -> tuple[str, ...]:
    if criteria is not None and len(criteria) != arity:
        raise InputError(f"a list of {length} values has {arity} criteria, but {len(criteria)} are named")
    return criteria or _numbers(arity)


def _with_criterion(i: int, mask: int) -> tuple[int, int]:
    return mask, mask | 1 << i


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
