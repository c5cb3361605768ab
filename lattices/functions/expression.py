"""Expressions of Definition 3: variables and constants under meet and join."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import TypeVar

import numpy as np

from lattices.lattice import Lattice
from lattices.limits import check_points, check_time
from lattices.order import Array
from lattices.tables import Tables

T = TypeVar("T")


@dataclass(frozen=True, eq=False, repr=False)
class Expression:
    """A ``variable`` (from 0) or ``constant`` (a position in the lattice), or a ``meet`` or ``join``."""

    op: str
    args: tuple[Expression, ...] = ()
    number: int = 0
    size: int = field(init=False)
    """How many variables and constants it has when written out."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", sum(arg.size for arg in self.args) or 1)


def variable(index: int) -> Expression:
    return Expression("variable", number=index)


def constant(element: int) -> Expression:
    return Expression("constant", number=int(element))


def combine(op: str, parts: Iterable[Expression]) -> Expression:
    """The meet or join of one or more expressions."""
    args = tuple(arg for part in parts for arg in (part.args if part.op == op else [part]))
    return args[0] if len(args) == 1 else Expression(op, args)


def fold(root: Expression, visit: Callable[[Expression, list[T]], T]) -> T:
    """Visit each node once, after its arguments, without recursion."""
    done: dict[Expression, T] = {}
    stack = [root]
    while stack:
        node = stack[-1]
        if waiting := [arg for arg in node.args if arg not in done]:
            stack += waiting
        elif stack.pop() not in done:
            check_time()
            done[node] = visit(node, [done[arg] for arg in node.args])
    return done[root]


def evaluate(expression: Expression, tables: Tables, points: Array) -> Array:
    """The value at each row of ``points``."""

    def visit(node: Expression, values: list[Array]) -> Array:
        if node.op == "variable":
            return points[:, node.number]
        if node.op == "constant":
            return np.array(node.number, tables.dtype)
        table = getattr(tables, node.op)
        return reduce(lambda a, b: table[a, b], values)

    return np.broadcast_to(fold(expression, visit), len(points)).astype(tables.dtype)


def substitute(expression: Expression, arguments: Sequence[Expression]) -> Expression:
    def visit(node: Expression, args: list[Expression]) -> Expression:
        return combine(node.op, args) if args else arguments[node.number] if node.op == "variable" else node

    return fold(expression, visit)


def show(expression: Expression, lattice: Lattice) -> str:
    """The text in the claim language, where 0 and 1 are the bounds and other elements are quoted."""
    check_points(expression.size, "the expression")

    def visit(node: Expression, texts: list[str]) -> str:
        if node.op == "variable":
            return f"x{node.number + 1}"
        if node.op == "constant":
            return {len(lattice) - 1: "1", 0: "0"}.get(node.number) or quote(lattice.elements[node.number])
        grouped = (f"({text})" if arg.args else text for arg, text in zip(node.args, texts, strict=True))
        return (" & " if node.op == "meet" else " | ").join(grouped)

    return fold(expression, visit)


def quote(name: str) -> str:
    """An element's name as the claim language writes it.

    >>> print(quote("it's"))
    'it\\'s'
    """
    return "'" + name.translate({ord("\\"): "\\\\", ord("'"): "\\'", 10: "\\n", 13: "\\r"}) + "'"


def all_points(tables: Tables, arity: int) -> Array:
    """L^n as rows, the last variable changing fastest. A function's *table* has its values in this order."""
    check_points(tables.size**arity, "the table of a function")
    places = tables.size ** np.arange(arity - 1, -1, -1)
    return np.stack(
        [(np.arange(tables.size**arity) // p % tables.size).astype(tables.dtype) for p in places], 1
    )


def corners(tables: Tables, arity: int) -> Array:
    """The characteristic vectors as rows. A set function lists its values in this order, by bit mask."""
    check_points(2**arity, "a set function")
    masks = np.arange(2**arity)
    return np.stack([((masks >> i & 1) * tables.top).astype(tables.dtype) for i in range(arity)], 1)
