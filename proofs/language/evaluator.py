"""The plain evaluator: the meaning of the language, written to be read rather than to be fast.

An element is its position in the lattice, an index counts from 1, a vector or a permutation is a tuple,
a subset is a frozenset, and a matrix is a tuple of rows. A function or a set function is a Python callable,
and so is an operation, which takes the tuple of its arguments.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from lattices.errors import InputError
from lattices.functions.enumeration import function_tables
from lattices.functions.interpolation import is_polynomial
from lattices.lattice import Lattice
from lattices.limits import check_points, check_time
from proofs.language.tree import COMPARISONS, SORTS, Node, Variable, operands

Environment = Mapping[Variable, Any]


class Evaluator:
    """Evaluates trees on one finite lattice at one arity.

    >>> from lattices import M3, chain
    >>> from proofs.language.parser import parse_formula
    >>> law = parse_formula("a & (b | c) = a & b | a & c").formula
    >>> Evaluator(chain(3), 1).value(law, {}), Evaluator(M3, 1).value(law, {})
    (True, False)
    """

    def __init__(self, lattice: Lattice, arity: int) -> None:
        self.lattice, self.arity = lattice, arity
        self.bottom, self.top = 0, len(lattice) - 1
        self.indices = range(1, arity + 1)

    def leq(self, a: int, b: int) -> bool:
        return self.lattice.tables.leq.item(a, b)

    def meet(self, elements: Iterable[int]) -> int:
        result = self.top
        for element in elements:
            result = self.lattice.tables.meet.item(result, element)
        return result

    def join(self, elements: Iterable[int]) -> int:
        result = self.bottom
        for element in elements:
            result = self.lattice.tables.join.item(result, element)
        return result

    def value(self, node: Node, env: Environment) -> Any:
        op, args = node.op, node.args
        match op:  # these choose which of their parts to evaluate, and where
            case "var":
                return env[node.data]
            case "and":
                return all(self.value(arg, env) for arg in args)
            case "or":
                return any(self.value(arg, env) for arg in args)
            case "implies":
                return not self.value(args[0], env) or self.value(args[1], env)
            case "if":
                return self.value(args[1] if self.value(args[0], env) else args[2], env)
            case "forall":
                return all(self.bodies(node, env))
            case "exists":
                return any(self.bodies(node, env))
            case "bigmeet":
                return self.meet(self.bodies(node, env))
            case "bigjoin":
                return self.join(self.bodies(node, env))
            case "comprehension":
                return frozenset(
                    inner[node.data] for inner in self.instances(node, env) if self.value(args[1], inner)
                )
            case "map" if node.type in ("vector", "family"):
                return tuple(self.bodies(node, env))
            case "map":
                return cache(lambda argument: self.value(args[1], {**env, node.data: argument}))
        return self.operation(node, [self.value(arg, env) for arg in args])

    def operation(self, node: Node, values: list[Any]) -> Any:
        """The value of a node, given the values of all its arguments."""
        op = node.op
        if op in COMPARISONS:
            return self.compare(op, node.args[0].type, *values)
        match op:
            case "at":
                table, argument = values
                return table(argument) if callable(table) else table[argument - 1]
            case "operate":
                return values[0](tuple(values[1:]))
            case "cell":
                matrix, row, column = values
                return matrix[row - 1][column - 1]
            case "tuple":
                assert len(values) == self.arity
                return tuple(values)
            case "last":
                return self.arity
            case "meet" | "join" if node.type == "subset":
                return frozenset.intersection(*values) if op == "meet" else frozenset.union(*values)
            case "meet" | "join":
                combine = self.meet if op == "meet" else self.join
                return (
                    tuple(map(combine, zip(*values, strict=True)))
                    if node.type == "vector"
                    else combine(values)
                )
            case "true":
                return True
            case "bottom":
                return self.bottom
            case "top":
                return self.top
            case "in":
                return values[0] in values[1]
            case "call":
                check_time()
                return self.value(node.data.body, dict(zip(node.data.parameters, values, strict=True)))
            case "update":
                vector, index, element = values
                return tuple(element if i == index else vector[i - 1] for i in self.indices)
            case "characteristic":
                return tuple(self.top if i in values[0] else self.bottom for i in self.indices)
            case "const":
                return tuple(values[0] for _ in self.indices)
            case "median" | "dual_median":
                return self.median(node, values)
            case "named":
                return self.lattice.index(node.data)
            case "literal":
                return node.data
            case "set":
                return frozenset(values)
            case "all":
                return frozenset(self.indices)
            case "minus":
                return frozenset.difference(*values)
            case "card":
                return len(values[0])
            case "plus":
                return sum(values)
            case "times":
                return math.prod(values)
            case "not":
                return not values[0]
            case "iff":
                return values[0] == values[1]
            case "is_wlp" | "is_lp":
                return self.has_sort(values[0], op.removeprefix("is_"))
        raise AssertionError(f"no meaning for {op}")

    def compare(self, relation: str, type_: str, left: Any, right: Any) -> bool:
        if type_ in ("index", "number", "subset"):
            below, above = left <= right, right <= left
        else:
            pairs = list(zip(self.components(left, type_), self.components(right, type_), strict=True))
            below, above = all(self.leq(a, b) for a, b in pairs), all(self.leq(b, a) for a, b in pairs)
        equal = below and above
        return {
            "=": equal, "!=": not equal, "<=": below, ">=": above,
            "<": below and not equal, ">": above and not equal,
        }[relation]  # fmt: skip

    def components(self, value: Any, type_: str) -> list[int]:
        """The elements that a value consists of, in the order of `domain`."""
        if type_ in ("element", "vector"):
            return [value] if type_ == "element" else list(value)
        if type_ == "matrix":
            return [entry for row in value for entry in row]
        return [value(argument) for argument in self.arguments(type_)]

    def median(self, node: Node, values: list[Any]) -> int:
        terms = [term for value in values for term in (value if isinstance(value, tuple) else [value])]
        majorities = _timed(itertools.combinations(terms, majority(node, len(terms), self.arity)))
        return (
            self.join(map(self.meet, majorities))
            if node.op == "median"
            else self.meet(map(self.join, majorities))
        )

    def instances(self, binder: Node, env: Environment) -> Iterator[Environment]:
        """``env`` with each value of the binder's variable that its guard lets through."""
        for value in _timed(self.domain(binder.data.sort)):
            inner = {**env, binder.data: value}
            if self.value(binder.args[0], inner):
                yield inner

    def bodies(self, binder: Node, env: Environment) -> Iterator[Any]:
        return (self.value(binder.args[1], inner) for inner in self.instances(binder, env))

    def domain(self, sort: str) -> Iterable[Any]:
        """Every value of a sort."""
        elements = range(len(self.lattice))
        match sort:
            case "element":
                return elements
            case "vector":
                return itertools.product(elements, repeat=self.arity)
            case "index":
                return self.indices
            case "subset":
                return (
                    frozenset(i for i in self.indices if mask >> (i - 1) & 1) for mask in range(2**self.arity)
                )
            case "permutation":
                return itertools.permutations(self.indices)
            case "matrix":
                n = self.arity
                entries = itertools.product(elements, repeat=n * n)
                return (tuple(flat[i * n : i * n + n] for i in range(n)) for flat in entries)
        arguments = self.arguments(SORTS[sort])
        tables: Iterable[Iterable[int]]
        if sort in ("wlp", "lp"):
            tables = function_tables(self.lattice, self.arity, sort)
        elif sort in ("isotone", "antitone", "measure"):
            tables = self.monotone(sort, arguments, [])
        else:
            choices = sorted({self.bottom, self.top}) if sort == "binary" else elements
            tables = itertools.product(choices, repeat=len(arguments))
        return (dict(zip(arguments, table, strict=True)).__getitem__ for table in tables)

    def monotone(self, sort: str, subsets: list[frozenset[int]], begun: list[int]) -> Iterator[list[int]]:
        """The set functions of a sort whose first values are ``begun``."""
        if len(begun) == len(subsets):
            yield begun
            return
        for value in _timed(range(len(self.lattice))):
            if self.fits(sort, subsets[len(begun)], value, zip(subsets, begun, strict=False)):
                yield from self.monotone(sort, subsets, [*begun, value])

    def fits(
        self, sort: str, subset: frozenset[int], value: int, others: Iterable[tuple[frozenset[int], int]]
    ) -> bool:
        """Whether a set function of the sort may take this value here, given those at smaller subsets."""
        if sort == "binary":
            return value in (self.bottom, self.top)
        if sort == "measure" and (
            (not subset and value != self.bottom) or (len(subset) == self.arity and value != self.top)
        ):
            return False
        smaller = (other for other_subset, other in others if other_subset <= subset)
        return all(
            self.leq(value, other) if sort == "antitone" else self.leq(other, value) for other in smaller
        )

    def has_sort(self, value: Any, sort: str) -> bool:
        """Whether a function or set function meets the side condition of a sort, if it has one."""
        if sort in ("wlp", "lp"):
            return is_polynomial(
                self.lattice, self.arity, self.components(value, "function"), constants=sort == "wlp"
            )
        if sort in ("binary", "isotone", "antitone", "measure"):
            subsets = _timed(self.arguments("setfn"))
            return all(self.fits(sort, s, value(s), ((s - {i}, value(s - {i})) for i in s)) for s in subsets)
        return True

    def arguments(self, type_: str) -> list[Any]:
        """Everything that a function, a set function or an operation can be applied to."""
        if count := operands(type_):
            check_points(len(self.lattice) ** count, "the table of an operation")
            return list(itertools.product(range(len(self.lattice)), repeat=count))
        base = len(self.lattice) if type_ == "function" else 2
        check_points(base**self.arity, "the table of a function" if type_ == "function" else "a set function")
        return list(self.domain("vector" if type_ == "function" else "subset"))


def majority(median: Node, terms: int, arity: int) -> int:
    """How many of a median's terms are a majority. An even number of terms is the claim's fault."""
    if terms % 2 == 0:
        raise InputError(
            f"{median.data}: at arity {arity} this median has {terms} terms, but it needs an odd number; "
            "a claim's heading can say 'at odd arities' or 'at even arities'"
        )
    return terms // 2 + 1


def _timed(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        check_time()
        yield item
