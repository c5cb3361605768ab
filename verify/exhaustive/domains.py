"""The values of each sort on one lattice, in blocks: an entry in each row and a value in each column."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from lattices.errors import LimitError
from lattices.functions.coefficients import set_functions
from lattices.functions.enumeration import count_functions
from lattices.functions.expression import Expression, all_points, corners
from lattices.functions.interpolation import interpolate, is_polynomial
from lattices.functions.intervals import WHOLE, Intervals, Part
from lattices.functions.normal_forms import shortest_form
from lattices.functions.pairs import MAX_PAIRS, by_pairs, pairs_cost
from lattices.functions.splicing import is_spliced, spliced_blocks
from lattices.lattice import Lattice
from lattices.limits import OutOfTime, magnitude
from lattices.order import Array
from proofs.language.tree import SORTS, operands

POINTS = ("element", "vector", "matrix")
POLYNOMIALS = ("wlp", "lp")
MONOTONE = {"isotone": "wlp", "antitone": "wlp", "measure": "sugeno"}
"""The sorts of set functions that can be listed outright, and the kind of coefficients that each is."""

_NORMAL_FORMS = {"wlp": ("normal_forms.dnf", "pp.dnf"), "lp": ("lp_forms.dnf", "pp.dnf")}
_CHEAP_PAIRS = 2**17
_CHEAP_TABLES = 2**21
_TESTING_PAIRS = 2**23
_MAX_FILLED = 2048
_MAX_RECOUNTED = 2**32


def is_applied(sort: str) -> bool:
    """Whether the sort's values are functions or operations."""
    return SORTS[sort] == "function" or operands(sort) is not None


class Domains:
    """Polynomials are tables, by the route of pairs, unless they are many and the lattice is distributive.

    Then they are coefficients, and the result `rests_on` the normal forms. ``by_definition`` forbids that.
    """

    def __init__(self, lattice: Lattice, arity: int, *, by_definition: bool = False) -> None:
        self.lattice, self.tables, self.arity = lattice, lattice.tables, arity
        self._by_definition = by_definition or not lattice.is_distributive
        self._routes: dict[str, bool] = {}

    @property
    def rests_on(self) -> tuple[str, ...]:
        used = (name for sort, taken in self._routes.items() if taken for name in _NORMAL_FORMS[sort])
        return tuple(sorted(set(used)))

    @property
    def needs_costly_pairs(self) -> bool:
        return self._by_definition and _CHEAP_PAIRS < pairs_cost(self.tables, self.arity) <= MAX_PAIRS

    def by_coefficients(self, sort: str) -> bool:
        if sort not in _NORMAL_FORMS or self._by_definition:
            return False
        if sort not in self._routes:
            self._routes[sort] = (
                pairs_cost(self.tables, self.arity) > _CHEAP_PAIRS
                or by_pairs(self.tables, self.arity, sort == "wlp").estimate * self.tables.size**self.arity
                > _CHEAP_TABLES
            )
        return self._routes[sort]

    def operands(self, sort: str) -> int:
        return operands(sort) or self.arity

    def entries(self, sort: str) -> int:
        if sort in POINTS:
            return self.arity ** POINTS.index(sort)
        by_subsets = SORTS[sort] == "setfn" or self.by_coefficients(sort)
        return (2 if by_subsets else self.tables.size) ** self.operands(sort)

    def _intervals(self, sort: str) -> Intervals:
        if sort in MONOTONE or self.by_coefficients(sort):
            return set_functions(self.tables, self.arity, MONOTONE.get(sort, sort))
        return by_pairs(self.tables, self.arity, sort == "wlp")

    def listed(self, sort: str, part: Part = WHOLE) -> tuple[Iterator[Array], float, float]:
        """Blocks of polynomials or monotone set functions, about how many in all, and an entry's cost."""
        intervals = self._intervals(sort)
        blocks = spliced_blocks(intervals, part)
        if sort == "antitone":
            blocks = (block[::-1] for block in blocks)
        return blocks, intervals.estimate / part[1], 0.5 if is_spliced(intervals) else 12

    def count(self, sort: str) -> int:
        """How many values the sort has, found without listing them wherever that can be done."""
        if sort not in MONOTONE and sort not in POLYNOMIALS:
            return self.count_tables(sort)
        try:
            return _count(self.lattice, self.arity, sort)
        except OutOfTime:
            raise
        except LimitError:
            if (intervals := self._intervals(sort)).estimate * len(intervals.allowed) > _MAX_RECOUNTED:
                raise
            return _recount(intervals)

    def count_tables(self, sort: str) -> int:
        """In how many ways the entries can take their `choices`."""
        if self.entries(sort) * self.tables.top.bit_length() > 2**20:
            raise LimitError("the number of cases has too many digits to write down")
        return len(self.choices(sort)) ** self.entries(sort)

    def choices(self, sort: str) -> Array:
        t = self.tables
        return np.array(sorted({0, t.top}) if sort == "binary" else range(t.size), t.dtype)

    def digits(self, sort: str) -> float:
        """About the logarithm of `count`, however large that is."""
        if sort in MONOTONE or sort in POLYNOMIALS:
            return math.log10(self._intervals(sort).estimate)
        return math.log10(len(self.choices(sort))) * self.entries(sort)

    def check_filling(self, sort: str) -> None:
        if (entries := self.entries(sort)) > _MAX_FILLED:
            noun = {"function": "a function", "setfn": "a set function"}.get(SORTS[sort], f"an {sort}")
            raise LimitError(f"{noun} has {magnitude(entries)} values here, too many to fill in one by one")

    def filling_order(self, sort: str) -> list[int]:
        """Smaller subsets first. Points with more entries at the bounds first, since claims lean on those."""
        if not is_applied(sort):
            return sorted(range(2**self.arity), key=int.bit_count)
        points = all_points(self.tables, self.operands(sort))
        return np.argsort(((points > 0) & (points < self.tables.top)).sum(axis=1), kind="stable").tolist()

    def are_polynomials(self, block: Array, sort: str) -> Array:
        if pairs_cost(self.tables, self.arity) <= _TESTING_PAIRS:
            return by_pairs(self.tables, self.arity, sort == "wlp").admits(block)
        return np.array(
            [is_polynomial(self.lattice, self.arity, t, constants=sort == "wlp") for t in block.T]
        )

    def expression(self, sort: str, column: Array) -> Expression:
        if self.by_coefficients(sort) and sort == "wlp":
            return shortest_form(self.tables, column, "join")
        points = (corners if self.by_coefficients(sort) else all_points)(self.tables, self.arity)
        found = interpolate(self.tables, points, column, constants=sort == "wlp")
        assert isinstance(found, Expression)
        return found


@lru_cache(maxsize=64)
def _count(lattice: Lattice, arity: int, sort: str) -> int:
    if sort in MONOTONE and not lattice.is_distributive:
        return set_functions(lattice.tables, arity, MONOTONE[sort]).count()
    return count_functions(lattice, arity, kind=MONOTONE.get(sort, sort))


@lru_cache(maxsize=8)
def _recount(intervals: Intervals) -> int:
    """By a list that is not cut into parts, nor spliced."""
    return sum(block.shape[1] for block in intervals.blocks())
