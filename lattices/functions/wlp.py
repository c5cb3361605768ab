"""One w.l.p. function, as a Python object."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np

from lattices.errors import InputError, LimitError
from lattices.functions import expression as terms
from lattices.functions.expression import Expression, all_points, combine, corners, evaluate, show, substitute
from lattices.functions.interpolation import Conflict
from lattices.functions.normal_forms import shortest_form, starred, subsets_by_size
from lattices.functions.shortening import short_expression
from lattices.lattice import Lattice
from lattices.limits import check_arity
from lattices.order import Array, bits
from lattices.specs import LatticeLike, load_lattice

SetFunction = dict[frozenset[int], str]
"""An element for each subset of {1, ..., n}, smaller subsets first."""

_TABLE_POINTS = 4096
_MAX_LISTED_ARITY = 16


class NotWLPError(InputError):
    """No w.l.p. function passes through both of the ``rows``, each a point and a value."""

    def __init__(self, message: str, rows: Sequence[tuple[tuple[str, ...], str]] = ()) -> None:
        super().__init__(message)
        self.rows = tuple(rows)


@dataclass(frozen=True, eq=False, repr=False)
class WLP:
    """A w.l.p. function. `variables`, `constant`, `interpolate` and `all_functions` make them.

    ``&`` and ``|`` take functions or names of elements. ``==`` and ``<=`` compare values, not spelling.
    Calling with elements evaluates, and calling with functions composes.

    >>> x1, x2 = variables("chain:3", 2)
    >>> p = x1 | (constant("chain:3", "1") & x2)
    >>> p("0", "2"), p == (x1 | "1") & (x1 | x2), x1 < p
    ('1', True, True)
    >>> print(p(x2, x1), "=", p(x2, x1).cnf())
    x2 | ('1' & x1) = ('1' | x2) & (x1 | x2)
    """

    lattice: Lattice
    arity: int
    _expression: Expression

    def __str__(self) -> str:
        return show(self._expression, self.lattice)

    def __repr__(self) -> str:
        return f"<WLP {self}>"

    def __and__(self, other: WLP | str) -> WLP:
        return self._combine("meet", self, other)

    def __or__(self, other: WLP | str) -> WLP:
        return self._combine("join", self, other)

    def __rand__(self, other: str) -> WLP:
        return self._combine("meet", other, self)

    def __ror__(self, other: str) -> WLP:
        return self._combine("join", other, self)

    def _combine(self, op: str, *operands: WLP | str) -> WLP:
        parts = [self._lifted(operand) for operand in operands]
        return WLP(self.lattice, max(p.arity for p in parts), combine(op, (p._expression for p in parts)))

    def _lifted(self, operand: WLP | str) -> WLP:
        if not isinstance(operand, WLP):
            return constant(self.lattice, operand)
        if operand.lattice.elements != self.lattice.elements or operand.lattice != self.lattice:
            raise InputError("the two functions are on different lattices")
        return operand

    @overload
    def __call__(self, *arguments: str) -> str: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, *arguments: WLP | str) -> WLP: ...
    def __call__(self, *arguments: WLP | str) -> WLP | str:
        if len(arguments) != self.arity:
            raise InputError(f"this function takes {self.arity} arguments, not {len(arguments)}")
        parts = [self._lifted(argument) for argument in arguments]
        composed = substitute(self._expression, [part._expression for part in parts])
        if any(isinstance(argument, WLP) for argument in arguments):
            return WLP(self.lattice, max(part.arity for part in parts), composed)
        return self.lattice.elements[evaluate(composed, self.lattice.tables, np.empty((1, 0)))[0]]

    def _at(self, points: Array) -> Array:
        return evaluate(self._expression, self.lattice.tables, points)

    def __le__(self, other: WLP | str) -> bool:
        other, t = self._lifted(other), self.lattice.tables
        points = (corners if t.distributive else all_points)(t, max(self.arity, other.arity))  # by Lemma 7
        return bool(t.leq[self._at(points), other._at(points)].all())

    def __ge__(self, other: WLP | str) -> bool:
        return self._lifted(other) <= self

    def __lt__(self, other: WLP | str) -> bool:
        return self <= other and not self >= other

    def __gt__(self, other: WLP | str) -> bool:
        return self >= other and not self <= other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WLP) or (other.lattice, other.lattice.elements) != (
            self.lattice,
            self.lattice.elements,
        ):
            return NotImplemented
        return self <= other and other <= self

    def __hash__(self) -> int:
        """The same points serve every arity, since an unused variable does not tell two functions apart."""
        t = self.lattice.tables
        points = np.random.default_rng(0).integers(t.size, size=(32, 64), dtype=t.dtype).T
        return hash(self._at(points).tobytes())

    def table(self) -> dict[tuple[str, ...], str]:
        """The value at every point."""
        names, points = self.lattice.elements, all_points(self.lattice.tables, self.arity)
        rows = zip(points.tolist(), self._at(points).tolist(), strict=True)
        return {tuple(names[a] for a in point): names[value] for point, value in rows}

    def to_json(self) -> dict[str, Any]:
        """The ``expression``, and the ``table`` if it has at most 4,096 points.

        >>> variables("chain:2", 1)[0].to_json()
        {'expression': 'x1', 'table': [[['0'], '0'], [['1'], '1']]}
        """
        if len(self.lattice) ** self.arity > _TABLE_POINTS:
            return {"expression": str(self)}
        return {"expression": str(self), "table": [[list(x), value] for x, value in self.table().items()]}

    @cached_property
    def _alpha(self) -> Array:
        if self.arity > _MAX_LISTED_ARITY:
            raise LimitError(
                f"at arity {self.arity} a set function has {2**self.arity:,} values; "
                f"the limit for coefficients and normal forms is arity {_MAX_LISTED_ARITY}"
            )
        return self._at(corners(self.lattice.tables, self.arity))

    def _named(self, values: Array | list[int]) -> SetFunction:
        names = self.lattice.elements
        return {frozenset(i + 1 for i in bits(s)): names[values[s]] for s in subsets_by_size(self.arity)}

    def alpha(self) -> SetFunction:
        """S -> p(e_S), where e_S is 1 on S and 0 elsewhere."""
        return self._named(self._alpha)

    def beta(self) -> SetFunction:
        """S -> p(e_([n] - S))."""
        return self._named(self._alpha[::-1])

    def alpha_star(self) -> SetFunction:
        """Alpha where it is above each alpha(S - {i}), else 0: on a chain, the least coefficients."""
        return self._named(starred(self._alpha.tolist(), 0))

    def beta_star(self) -> SetFunction:
        """Beta where it is below each beta(S - {i}), else 1: on a chain, the greatest coefficients."""
        return self._named(starred(self._alpha[::-1].tolist(), len(self.lattice) - 1))

    def dnf(self) -> WLP:
        """The same function, written as its shortest disjunctive normal form."""
        self._require("distributive", "a normal form")
        return WLP(self.lattice, self.arity, shortest_form(self.lattice.tables, self._alpha, "join"))

    def cnf(self) -> WLP:
        """The same function, written as its shortest conjunctive normal form."""
        self._require("distributive", "a normal form")
        return WLP(self.lattice, self.arity, shortest_form(self.lattice.tables, self._alpha[::-1], "meet"))

    def simplified(self) -> WLP:
        """The same function, written as a normal form if the lattice is distributive and one is shorter.

        >>> x1, x2 = variables("chain:3", 2)
        >>> (x1 | x1 & x2).simplified()
        <WLP x1>
        """
        if not self.lattice.is_distributive:
            return self
        return min(self.dnf(), self.cnf(), self, key=lambda p: p._expression.size)

    def measure(self) -> SetFunction:
        """The fuzzy measure m of Proposition 12, with p(x) = median(p(0), sugeno(m, x), p(1))."""
        self._require("distributive", "the fuzzy measure")
        return self._named([0, *self._alpha[1:-1].tolist(), len(self.lattice) - 1])

    def decomposition(self, k: int) -> tuple[WLP, WLP]:
        """Theorem 17's p0 and p1, which fix variable k at 0 and 1, with p = median(p0, x_k, p1)."""
        self._require("distributive", "the median decomposition")
        if k not in range(1, self.arity + 1):
            raise InputError(f"the variables are numbered from 1 to {self.arity}, not {k!r}")
        t, masks, bit = self.lattice.tables, np.arange(2**self.arity), 1 << (k - 1)
        low, high = (shortest_form(t, self._alpha[fixed], "join") for fixed in (masks & ~bit, masks | bit))
        return WLP(self.lattice, self.arity, low), WLP(self.lattice, self.arity, high)

    def sorted_forms(self, order: Iterable[int] | None = None) -> dict[str, str]:
        """Theorem 15's ``join``, ``meet`` and ``median`` forms, for variables that rise in ``order``.

        >>> x1, x2 = variables("chain:3", 2)
        >>> (x1 | "1" & x2).sorted_forms([1, 2])["median"]
        "median(x1, x2, 1, '1', 0)"
        """
        self._require("chains", "a sorted form")
        order = list(range(1, self.arity + 1) if order is None else order)
        if sorted(order) != list(range(1, self.arity + 1)):
            raise InputError(f"an order lists the numbers from 1 to {self.arity} once each, unlike {order}")
        t = self.lattice.tables
        tails = np.array(
            [[t.top * (i + 1 in order[at:]) for i in range(self.arity)] for at in range(self.arity + 1)]
        )
        weights = [show(terms.constant(value), self.lattice) for value in self._at(tails)]
        xs = [f"x{i}" for i in order]
        return {
            "join": " | ".join([*(f"({w} & {x})" for w, x in zip(weights, xs, strict=False)), weights[-1]]),
            "meet": " & ".join([weights[0], *(f"({w} | {x})" for w, x in zip(weights[1:], xs, strict=True))]),
            "median": f"median({', '.join(xs + weights)})",
        }

    def _require(self, over: str, what: str) -> None:
        if not self.lattice.is_in(over):
            needed = "a chain" if over == "chains" else "a distributive lattice"
            raise InputError(f"{what} needs {needed}, and {self.lattice.name or 'this lattice'} is not one")


def variables(lattice: LatticeLike, arity: int) -> tuple[WLP, ...]:
    """The projections x1, ..., xn."""
    check_arity(arity)
    lattice = load_lattice(lattice)
    return tuple(WLP(lattice, arity, terms.variable(i)) for i in range(arity))


def constant(lattice: LatticeLike, element: str) -> WLP:
    """The constant function, of one variable until it is combined with others."""
    lattice = load_lattice(lattice)
    if not isinstance(element, str):
        raise InputError(f"an element is its name, a string such as {lattice.top!r}, not {element!r}")
    return WLP(lattice, 1, terms.constant(lattice.index(element)))


def interpolate(lattice: LatticeLike, rows: Mapping[tuple[str, ...], str]) -> WLP:
    """A w.l.p. function with these values, on any finite lattice. `NotWLPError` names two rows that conflict.

    >>> print(interpolate("N5", {("a",): "a", ("c",): "0", ("1",): "b"}))
    'b' & x1
    >>> interpolate("chain:3", {("1",): "0", ("2",): "2"})
    Traceback (most recent call last):
    lattices.functions.wlp.NotWLPError: no w.l.p. function has both f(1) = 0 and f(2) = 2
    """
    lattice = load_lattice(lattice)
    if not all(isinstance(point, tuple) for point in rows) or len({len(point) for point in rows}) != 1:
        raise InputError("give at least one row, and each point as a tuple of the same length")
    t, listed = lattice.tables, list(rows.items())
    check_arity(arity := len(listed[0][0]))
    points = np.array([[lattice.index(name) for name in point] for point in rows], t.dtype)
    found = short_expression(t, points, np.array([lattice.index(name) for name in rows.values()], t.dtype))
    if isinstance(found, Conflict):
        both = [listed[row] for row in sorted(found)]
        shown = " and ".join(f"f({', '.join(point)}) = {value}" for point, value in both)
        raise NotWLPError(f"no w.l.p. function has both {shown}", both)
    return WLP(lattice, arity, found)
