"""From a claim's tree to the graph: binders over indices, subsets and permutations are written out.

An element or a formula is a `Term`, a vector a tuple of elements, and a subset a tuple of formulas that
say which indices it holds. An index is an int from 1, a permutation a tuple of them, and a number a
tuple of (value, the formula under which it has that value). A set function is a callable on bit
masks, a function or an operation a callable on tuples of elements, and a matrix a tuple of rows.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, reduce
from typing import Any

from lattices.errors import LimitError
from lattices.limits import check_time, magnitude
from proofs.ground.graph import Graph, Term
from proofs.language.evaluator import majority
from proofs.language.tree import COMPARISONS, FINITE_SORTS, SORTS, Node, Variable

Environment = Mapping[Variable, Any]
"""Never changed once it is in use: a binder keeps it, to make its instances later."""

MAX_COPIES = 1_200_000
"""How many times one part of a claim may be written out."""

_WRITTEN_OUT = 20_000


class Grounder:
    """With the ``size`` of a lattice, binders over few elements or vectors are written out too."""

    def __init__(self, graph: Graph, size: int | None = None) -> None:
        self.graph, self.size, self.arity = graph, size, graph.arity
        self._copies = 1
        self._calls: dict[tuple[Any, ...], Any] = {}

    def value(self, node: Node, env: Environment) -> Any:
        g, op, args = self.graph, node.op, node.args
        match op:  # as in the plain evaluator, a part that cannot matter is not looked at
            case "var":
                return env[node.data]
            case "and":
                return g.all(self.value(arg, env) for arg in args)
            case "or":
                return g.any(self.value(arg, env) for arg in args)
            case "implies":
                premise = self.value(args[0], env)
                return g.true if premise is g.false else g.implies(premise, self.value(args[1], env))
            case "if":
                condition = self.value(args[0], env)
                then = g.bottom if condition is g.false else self.value(args[1], env)
                return g.choose(condition, then, then if condition is g.true else self.value(args[2], env))
            case "forall" | "exists" | "bigmeet" | "bigjoin":
                return self._binder(node, env)
            case "comprehension":
                return tuple(self._guarded("exists", node, {**env, node.data: i}) for i in self._indices)
            case "map":
                return self._map(node, env)
        return self._operation(node, [self.value(arg, env) for arg in args])

    def _operation(self, node: Node, values: list[Any]) -> Any:
        g, op = self.graph, node.op
        if op in COMPARISONS:
            return self._compare(op, node.args[0].type, *values)
        match op:
            case "at" if node.args[0].type == "setfn":
                return self._at_subset(values[0], values[1], 0, 0)
            case "at":
                return values[0](values[1]) if callable(values[0]) else values[0][values[1] - 1]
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
            case "meet" | "join" if node.type == "element":
                return getattr(g, op)(values)
            case "meet" | "join":
                combine = getattr(g, op if node.type == "vector" else {"meet": "all", "join": "any"}[op])
                return tuple(map(combine, zip(*values, strict=True)))
            case "true" | "bottom" | "top":
                return getattr(g, op)
            case "in":
                return values[1][values[0] - 1]
            case "call":
                if (key := (node.data, *values)) not in self._calls:
                    check_time()
                    inner = dict(zip(node.data.parameters, values, strict=True))
                    self._calls[key] = self.value(node.data.body, inner)
                return self._calls[key]
            case "update":
                vector, index, element = values
                return (*vector[: index - 1], element, *vector[index:])
            case "characteristic":
                return tuple(g.choose(member, g.top, g.bottom) for member in values[0])
            case "const":
                return (values[0],) * self.arity
            case "median" | "dual_median":
                return self._median(node, values)
            case "named":
                return g.make("named", (), node.data)
            case "literal":
                return node.data if node.type == "index" else ((node.data, g.true),)
            case "set" | "all":
                return self.subset(values if op == "set" else self._indices)
            case "minus":
                return tuple(g.all([kept, *map(g.negate, gone)]) for kept, *gone in zip(*values, strict=True))
            case "card":
                return self._arithmetic(operator.add, (((1, i), (0, g.negate(i))) for i in values[0]))
            case "plus" | "times":
                return self._arithmetic(operator.add if op == "plus" else operator.mul, values)
            case "not":
                return g.negate(values[0])
            case "iff":
                return g.all([g.implies(*values), g.implies(*values[::-1])])
            case "is_wlp" | "is_lp":
                return g.polynomial(op.removeprefix("is_"), values[0])
        raise AssertionError(f"no meaning for {op}")

    @property
    def _indices(self) -> range:
        return range(1, self.arity + 1)

    def subset(self, members: Iterable[int]) -> tuple[Term, ...]:
        held = set(members)
        return tuple(self.graph.true if i in held else self.graph.false for i in self._indices)

    def _of_mask(self, mask: int) -> tuple[Term, ...]:
        return tuple(self.graph.true if mask >> i & 1 else self.graph.false for i in range(self.arity))

    def check_copies(self, count: int) -> None:
        """Refuse at once to write something out too many times."""
        if self._copies * count > MAX_COPIES:
            raise LimitError(
                f"at arity {self.arity} a part of the claim has {magnitude(self._copies * count)} instances, "
                "too many to write out"
            )

    @contextmanager
    def copies(self, count: int) -> Iterator[None]:
        self.check_copies(count)
        outer, self._copies = self._copies, self._copies * count
        try:
            yield
        finally:
            self._copies = outer

    def _over(self, op: str, sort: str, body: Callable[[Any], Term]) -> Term:
        g, n = self.graph, self.arity
        if sort in FINITE_SORTS:
            count = finite_count(sort, n)
        elif self.size and sort in ("element", "vector"):
            count = self.size ** (n if sort == "vector" else 1)
            if self._copies * count > _WRITTEN_OUT:
                return g.bind(op, sort, body)
        else:
            self.check_copies(2**n if SORTS[sort] == "setfn" else 1)
            return g.bind(op, sort, body)
        with self.copies(count):
            combine = {"forall": g.all, "exists": g.any, "bigmeet": g.meet, "bigjoin": g.join}[op]
            return combine(body(value) for value in self._domain(sort))

    def _domain(self, sort: str) -> Iterable[Any]:
        match sort:
            case "index":
                return self._indices
            case "subset":
                return map(self._of_mask, range(2**self.arity))
            case "permutation":
                return itertools.permutations(self._indices)
        assert self.size
        elements = [self.graph.constant(position, self.size) for position in range(self.size)]
        return elements if sort == "element" else itertools.product(elements, repeat=self.arity)

    def _binder(self, node: Node, env: Environment) -> Term:
        check_time()
        return self._over(
            node.op, node.data.sort, lambda value: self._guarded(node.op, node, {**env, node.data: value})
        )

    def _guarded(self, op: str, node: Node, env: Environment) -> Term:
        """What one value of a binder's variable contributes."""
        g, guard = self.graph, self.value(node.args[0], env)
        neutral = {"forall": g.true, "exists": g.false, "bigmeet": g.top, "bigjoin": g.bottom}[op]
        if guard is g.false:
            return neutral
        body = self.value(node.args[1], env)
        if guard is g.true:
            return body
        if op.startswith("big"):
            return g.choose(guard, body, neutral)
        return g.implies(guard, body) if op == "forall" else g.all([guard, body])

    def _map(self, node: Node, env: Environment) -> Any:
        guard, body = node.args
        if node.type == "setfn":
            return cache(lambda mask: self.value(body, {**env, node.data: self._of_mask(mask)}))
        if node.type == "function":
            return cache(lambda vector: self.value(body, {**env, node.data: vector}))
        scopes = [{**env, node.data: i} for i in self._indices]
        guards = [self.value(guard, scope) for scope in scopes]
        if not {self.graph.true, self.graph.false}.issuperset(guards):
            raise LimitError("no engine takes a median whose number of terms depends on elements")
        return tuple(self.value(body, s) for s, g in zip(scopes, guards, strict=True) if g is self.graph.true)

    def _at_subset(
        self, setfn: Callable[[int], Term], subset: tuple[Term, ...], start: int, mask: int
    ) -> Term:
        g = self.graph
        for i in range(start, self.arity):
            if subset[i] is g.true:
                mask |= 1 << i
            elif subset[i] is not g.false:
                with self.copies(2):
                    sides = [self._at_subset(setfn, subset, i + 1, mask | bit << i) for bit in (1, 0)]
                return g.choose(subset[i], *sides)
        return setfn(mask)

    def _compare(self, relation: str, type_: str, left: Any, right: Any) -> Term:
        g = self.graph
        if relation in (">", ">="):
            relation, left, right = relation.replace(">", "<"), right, left
        below = self._below(type_, left, right)
        if relation == "<=":
            return below
        above = self._below(type_, right, left)
        if relation == "<":
            return g.all([below, g.negate(above)])
        return g.all([below, above]) if relation == "=" else g.negate(g.all([below, above]))

    def _below(self, type_: str, left: Any, right: Any) -> Term:
        g = self.graph
        match type_:
            case "element":
                return g.leq(left, right)
            case "index":
                return g.true if left <= right else g.false
            case "vector" | "subset":
                return g.all(map(g.leq if type_ == "vector" else g.implies, left, right))
            case "number":
                return g.any(g.all([p, q]) for a, p in left for b, q in right if a <= b)
            case "setfn":
                with self.copies(2**self.arity):
                    return g.all(g.leq(left(mask), right(mask)) for mask in range(2**self.arity))
        return self._over("forall", "vector", lambda x: g.leq(left(x), right(x)))

    def _arithmetic(self, operation: Callable[[int, int], int], numbers: Iterable[Any]) -> Any:
        g = self.graph

        def step(left: Any, right: Any) -> Any:
            ways: dict[int, list[Term]] = {}
            for (a, p), (b, q) in itertools.product(left, right):
                if (both := g.all([p, q])) is not g.false:
                    ways.setdefault(operation(a, b), []).append(both)
            return tuple((value, g.any(formulas)) for value, formulas in ways.items())

        return reduce(step, numbers)

    def _median(self, node: Node, values: list[Any]) -> Term:
        g = self.graph
        terms = [term for value in values for term in (value if isinstance(value, tuple) else [value])]
        most = majority(node, len(terms), self.arity)
        outer, inner = (g.join, g.meet) if node.op == "median" else (g.meet, g.join)
        with self.copies(math.comb(len(terms), most)):
            return outer(map(inner, itertools.combinations(terms, most)))


def finite_count(sort: str, arity: int) -> int:
    """How many indices, subsets or permutations there are."""
    return {"index": arity, "subset": 2**arity, "permutation": math.factorial(arity)}[sort]
