"""Values for a claim's leading variables on one finite lattice."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from lattices.files import PathLike
from lattices.functions.expression import Expression, all_points, fold
from lattices.functions.normal_forms import subsets_by_size
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice
from lattices.order import Array, bits
from lattices.tables import Tables
from proofs.counterexamples.display import describe, marks_of, picture
from proofs.language.claim import Claim
from proofs.language.evaluator import Environment, Evaluator
from proofs.language.tree import Node, Variable, operands

Point = tuple[int, ...]

MAX_LISTED = 4096
"""The most points at which a function or an operation is given whole."""


@dataclass(frozen=True)
class Table:
    """Any function or operation: the ``rows`` that are listed, and the bottom at every other point."""

    rows: Mapping[Point, int]

    @classmethod
    def of(cls, tables: Tables, arity: int, values: Array) -> Table:
        kept = np.flatnonzero(values)
        points = map(tuple, all_points(tables, arity)[kept].tolist())
        return cls(dict(zip(points, values[kept].tolist(), strict=True)))

    def __call__(self, point: Point) -> int:
        return self.rows.get(point, 0)


class OutOfSteps(Exception):
    """An evaluation that was only an attempt has used up its steps."""


class Counting(Evaluator):
    """The plain evaluator, stopped after so many steps: at the same point on every machine."""

    def __init__(self, lattice: Lattice, arity: int, steps: float) -> None:
        super().__init__(lattice, arity)
        self.steps = steps

    def value(self, node: Node, env: Environment) -> Any:
        self.steps -= 1
        if self.steps < 0:
            raise OutOfSteps
        return super().value(node, env)


@dataclass(frozen=True, repr=False)
class Counterexample:
    """A lattice, an arity and an `assignment` at which a claim is false.

    >>> from verify import check
    >>> (result,) = check("a <= b or b <= a", "N5")
    >>> result.counterexample.assignment
    {'a': 'c', 'b': 'a'}
    """

    claim: Claim
    lattice: Lattice
    arity: int
    values: Mapping[str, Any]
    """For the engines: by position, with a set function as a tuple by bit mask."""
    steps: tuple[str, ...] = ()
    """Why the claim is false here, a line at a time."""
    sides: tuple[tuple[str, str], ...] = field(default=())
    """The two terms of the comparison that fails, each with its value, where one comparison does."""

    @property
    def assignment(self) -> dict[str, Any]:
        """Each leading ``forall`` variable by name, in the lattice's own labels.

        A polynomial is a `WLP`. Another function, an operation or a set function is a dict, and a
        matrix is a tuple of rows.
        """
        return {name: self._labelled(v, self.values[name]) for name, v in self.claim.leading.items()}

    def _labelled(self, variable: Variable, value: Any) -> Any:
        names = self.lattice.elements
        match variable.type:
            case "element":
                return names[value]
            case "vector":
                return tuple(names[a] for a in value)
            case "matrix":
                return tuple(tuple(names[a] for a in row) for row in value)
            case "setfn":
                masks = subsets_by_size(self.arity)
                return {frozenset(i + 1 for i in bits(mask)): names[value[mask]] for mask in masks}
            case "function" if isinstance(value, Expression):
                return WLP(self.lattice, self.arity, value)
            case _ if isinstance(value, Table):
                whole = itertools.product(range(len(names)), repeat=operands(variable.sort) or self.arity)
                points = whole if self.lists_whole(variable) else value.rows
                return {tuple(names[a] for a in point): names[value(point)] for point in sorted(points)}
        return value

    @property
    def is_small(self) -> bool:
        """Whether a function is listed at every point. If not, it is the bottom where it is not listed."""
        return len(self.lattice) ** self.arity <= MAX_LISTED

    def lists_whole(self, variable: Variable) -> bool:
        """The same for one variable, which may be an operation."""
        return len(self.lattice) ** (operands(variable.sort) or self.arity) <= MAX_LISTED

    def environment(self) -> dict[Variable, Any]:
        """The values as the plain evaluator takes them."""
        leading = self.claim.leading.items()
        return {v: plain_value(self.lattice, self.arity, v, self.values[name]) for name, v in leading}

    def refutes(self, steps: float = math.inf) -> bool:
        """Whether the values are of their sorts, and the plain evaluator finds the claim false at them."""
        arguments = self.lattice, self.arity
        evaluator = Evaluator(*arguments) if steps == math.inf else Counting(*arguments, steps)
        env = self.environment()
        return all(
            is_of_sort(evaluator, variable.sort, self.values[name], env[variable])
            for name, variable in self.claim.leading.items()
        ) and fails(evaluator, self.claim, env)

    def save_drawing(self, path: PathLike) -> None:
        """Its lattice as SVG, TikZ or DOT, with the assignment and the two values that differ marked."""
        from lattices.drawing import save_drawing

        save_drawing(self.lattice, path, marks=marks_of(self))

    def __str__(self) -> str:
        return describe(self)

    def __repr__(self) -> str:
        return f"<Counterexample to {self.claim.name}, size {len(self.lattice)}, arity {self.arity}>"

    def _repr_svg_(self) -> str | None:
        return picture(self)


def fails(evaluator: Evaluator, claim: Claim, env: Environment) -> bool:
    guards = (evaluator.value(binder.args[0], env) for binder in claim.prefix)
    return all(guards) and not evaluator.value(claim.matrix, env)


def is_of_sort(evaluator: Evaluator, sort: str, value: Any, plain: Any) -> bool:
    """An expression is a w.l.p. function by Definition 3, and an l.p. function if it has no constant."""
    if isinstance(value, Expression) and (
        sort != "lp" or not fold(value, lambda node, args: node.op == "constant" or any(args))
    ):
        return True
    return evaluator.has_sort(plain, sort)


def plain_value(lattice: Lattice, arity: int, variable: Variable, value: Any) -> Any:
    if variable.type == "setfn":
        return lambda subset: value[sum(1 << i - 1 for i in subset)]
    return _function(Evaluator(lattice, arity), value) if isinstance(value, Expression) else value


def _function(evaluator: Evaluator, expression: Expression) -> Callable[[Point], int]:
    def at(point: Point) -> int:
        def visit(node: Expression, values: list[int]) -> int:
            if values:
                return evaluator.meet(values) if node.op == "meet" else evaluator.join(values)
            return point[node.number] if node.op == "variable" else node.number

        return fold(expression, visit)

    return cache(at)
