"""The values of each sort on one lattice, in blocks: an entry in each row and a value in each column."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lattices.errors import LimitError
from lattices.functions.coefficients import coefficient_blocks, set_functions
from lattices.functions.expression import Expression, all_points, corners
from lattices.functions.interpolation import interpolate, is_polynomial
from lattices.functions.intervals import WHOLE, Part
from lattices.functions.normal_forms import shortest_form
from lattices.functions.pairs import MAX_PAIRS, by_pairs, pairs_cost
from lattices.lattice import Lattice
from lattices.limits import check_time
from lattices.order import Array
from proofs.language.tree import SORTS

POINTS = ("element", "vector")
MONOTONE = {"isotone": "wlp", "antitone": "wlp", "measure": "sugeno"}
"""The sorts of set functions that can be listed outright, and the kind of coefficients that each is."""

_NORMAL_FORMS = {"wlp": ("normal_forms.dnf", "pp.dnf"), "lp": ("lp_forms.dnf", "pp.dnf")}
_CHEAP_PAIRS = 2**17
_CHEAP_TABLES = 2**21
_TESTING_PAIRS = 2**23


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

    def entries(self, sort: str) -> int:
        if sort in POINTS:
            return 1 if sort == "element" else self.arity
        return (2 if SORTS[sort] == "setfn" or self.by_coefficients(sort) else self.tables.size) ** self.arity

    def listed(self, sort: str, part: Part = WHOLE) -> tuple[Iterator[Array], float]:
        """The blocks of polynomials or of monotone set functions, and about how many values they hold."""
        if sort in MONOTONE or self.by_coefficients(sort):
            kind = MONOTONE.get(sort, sort)
            blocks = coefficient_blocks(self.tables, self.arity, kind, part)
            if sort == "antitone":
                blocks = (block[::-1] for block in blocks)
            return blocks, set_functions(self.tables, self.arity, kind).estimate / part[1]
        intervals = by_pairs(self.tables, self.arity, sort == "wlp")
        return intervals.blocks(part), intervals.estimate / part[1]

    def count(self, sort: str) -> int:
        size = self.tables.size
        if sort in MONOTONE:
            return set_functions(self.tables, self.arity, MONOTONE[sort]).count()
        if sort in _NORMAL_FORMS:
            from lattices.functions.enumeration import count_functions

            return count_functions(self.lattice, self.arity, kind=sort)
        if self.entries(sort) * size.bit_length() > 2**20:
            raise LimitError("the number of cases has too many digits to write down")
        return (min(size, 2) if sort == "binary" else size) ** self.entries(sort)

    def digits(self, sort: str) -> float:
        """About the logarithm of `count`, however large that is."""
        if sort in MONOTONE or sort in _NORMAL_FORMS:
            return math.log10(self.listed(sort)[1])
        return math.log10(min(self.tables.size, 2) if sort == "binary" else self.tables.size) * self.entries(
            sort
        )

    def filling_order(self, sort: str) -> list[int]:
        """Smaller subsets first. Points with more entries at the bounds first, since claims lean on those."""
        if sort != "function":
            return sorted(range(2**self.arity), key=int.bit_count)
        points = all_points(self.tables, self.arity)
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


def point_blocks(
    size: int, entries: int, width: int, ascending: Sequence[int] = (), part: Part = WHOLE
) -> Iterator[tuple[Array, float]]:
    """The vectors, with each block's share. Entry i is at most entry i + 1 for each i in ``ascending``."""
    elements = np.arange(size, dtype=np.uint8 if size <= 256 else np.uint16)

    def extended(block: Array, share: float) -> Iterator[tuple[Array, float]]:
        if len(block) == entries:
            for start in range(0, block.shape[1], width):
                piece = block[:, start : start + width]
                yield piece, share * piece.shape[1] / block.shape[1]
            return
        step = max(1, max(width, 4096) // size)
        for start in range(0, block.shape[1], step):
            check_time()
            piece = block[:, start : start + step]
            longer = np.vstack([piece.repeat(size, axis=1), np.tile(elements, piece.shape[1])])
            if len(block) - 1 in ascending:
                longer = longer[:, longer[-2] <= longer[-1]]
            yield from extended(longer, share * piece.shape[1] / block.shape[1])

    blocks = extended(np.zeros((0, 1), elements.dtype), 1.0)
    return ((block[:, part[0] :: part[1]], share) for block, share in blocks if block.shape[1] > part[0])
