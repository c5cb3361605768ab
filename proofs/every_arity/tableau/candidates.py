"""Which instances of a universal formula to add: the cheapest that are false in the model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from proofs.every_arity.tableau.expressions import Expr, Literal, parts
from proofs.every_arity.tableau.model import Model
from proofs.every_arity.tableau.rules import Shape

MAX_BUILT = 60
"""The most values of one type that are built at one cost."""

_TYPES = {"at": "element", "const": "vector", "characteristic": "vector", "set": "subset"}

Pool = list[tuple[Any, Expr]]
Built = Iterator[tuple[int, Any]]
"""Values, each with a term or a plan ``(op, *arguments)`` for one. Most plans are never carried out."""


class Candidates:
    """Terms by cost, one for each value. A term of the goal costs nothing, and each operation on it adds."""

    def __init__(self, model: Model) -> None:
        self.model, self.made = model, model.made
        self._pools: dict[str, list[Pool]] = defaultdict(list)
        self._taken: dict[str, set[Any]] = defaultdict(set)

    def pool(self, type_: str, cost: int) -> Pool:
        pools, taken = self._pools[type_], self._taken[type_]
        while len(pools) <= cost:
            found: Pool = []
            for term, price in self.model.branch.terms[type_].items():
                if self._price(term, price) == len(pools) and (value := self.model.value(term)) not in taken:
                    taken.add(value)
                    found.append((value, term))
            most = len(found) + MAX_BUILT
            build = {"element": self._elements, "vector": self._vectors, "subset": self._subsets}.get(type_)
            for value, plan in build(len(pools)) if build else ():
                self.model.steps += 1
                if value not in taken:
                    taken.add(value)
                    found.append((value, self._term(plan)))
                    if len(found) == most:
                        break
            pools.append(found)
        return pools[cost]

    def _price(self, term: Expr, cost: int) -> int:
        """The indices are few, unless a permutation keeps making more."""
        if term.type != "index":
            return cost
        return cost + (term.op == "at") if self.model.branch.terms["permutation"] else min(cost, 1)

    def _one(self, type_: str, cost: int) -> Pool:
        return self.pool(type_, cost) if cost >= 0 else []

    def _two(self, left: str, right: str, cost: int) -> Iterator[tuple[Any, Expr, Any, Expr]]:
        for first in range(cost + 1):
            for a, s in self.pool(left, first):
                for b, t in self.pool(right, cost - first):
                    yield a, s, b, t

    def _lattice(self, type_: str, cost: int) -> Built:
        for a, s, b, t in self._two(type_, type_, cost):
            yield a & b, ("meet", s, t)
            yield a | b, ("join", s, t)

    def _elements(self, cost: int) -> Built:
        made, model = self.made, self.model
        for f in (term for term in model.branch.terms["function"] if term.op == "var"):
            low, high = (made.at(f, made.make("const", "vector", end)) for end in (made.bottom, made.top))
            for c, t in self._one("element", cost - 1):  # clipped to the range of f
                yield (c | model.value(low)) & model.value(high), ("meet", ("join", t, low), high)
        yield from self._thresholds() if cost == 1 else ()
        for x, s, k, t in self._two("vector", "index", cost - 1):
            yield x >> k * model.width & model.top, ("at", s, t)
        yield from self._lattice("element", cost - 2)
        for type_, argument in (("function", "vector"), ("setfn", "subset")):
            for f, s, x, t in self._two(type_, argument, cost - 2):
                yield model.applied_to(f, x), ("at", s, t)

    def _thresholds(self) -> Built:
        """The meet of the entries that are true at one of the goal's points, and the join of the others."""
        made, i = self.made, self.made.bound("i", "index", 1)
        for _, point, x, true in list(self.model.level_sets()):
            if self.model.branch.terms["point"][point] == 0 and x.op == "var":
                guard = made.formula("in", i, made.level_set(point, x, true))
                term = made.make("bigmeet" if true else "bigjoin", "element", guard, made.at(x, i), data=i)
                yield self.model.value(term), term

    def _vectors(self, cost: int) -> Built:
        model = self.model
        for c, t in self._one("element", cost - 1):
            yield c * model.units, ("const", t)
        for subset, t in self._one("subset", cost - 1):
            yield model.corner(subset), ("characteristic", t)
        for x, s, c, t in self._two("vector", "element", cost - 1):
            yield x & c * model.units, ("meet", s, ("const", t))
            yield x | c * model.units, ("join", s, ("const", t))
        for k, index in self.pool("index", 0):
            for x, s, c, t in self._two("vector", "element", cost - 1):
                yield model.updated(x, k, c), ("update", s, index, t)
        yield from self._lattice("vector", cost - 2)

    def _subsets(self, cost: int) -> Built:
        made, model = self.made, self.model
        for value, point, vector, true in list(model.level_sets()) if cost <= 2 else ():
            if model.branch.terms["vector"][vector] + model.branch.terms["point"][point] <= cost:
                yield value, made.level_set(point, vector, true)
        for subset, s in self._one("subset", cost - 1):
            yield model.all & ~subset, ("minus", made.all, s)
        for subset, s, k, t in self._two("subset", "index", cost - 1):
            yield subset | 1 << k, ("set", t) if s is made.empty else ("join", s, ("set", t))
            yield subset & ~(1 << k), ("minus", s, ("set", t))
        yield from self._lattice("subset", cost - 2)

    def _term(self, plan: Any) -> Expr:
        if isinstance(plan, Expr):
            return plan
        op, args = plan[0], [self._term(part) for part in plan[1:]]
        return self.made.make(op, _TYPES.get(op, args[0].type), *args)

    def failures(
        self, shape: Shape, cost: int, finite: bool, budget: Callable[[], None]
    ) -> Iterator[tuple[int, tuple[Expr, ...]]]:
        """Terms of this cost in all at which a universal formula is false. If ``finite``, all are free.

        Each comes after a count of the values that the model had to make up.
        """
        model, variables = self.model, shape.variables
        ready: list[list[Literal]] = [[] for _ in range(len(variables) + 1)]
        for literal in shape.literals:
            ready[max((k + 1 for k, v in enumerate(variables) if v in literal[0].free), default=0)].append(
                literal
            )
        free = [model.domain(v.type) if finite else self._free(v, shape) for v in variables]
        values: dict[Expr, Any] = {}

        def extend(
            chosen: tuple[Expr, ...], left: int, guesses: int
        ) -> Iterator[tuple[int, tuple[Expr, ...]]]:
            k, before = len(chosen), model.guesses
            for expr, holds in ready[k]:
                if model.value(expr, values) == holds:
                    return
            guesses += model.guesses - before
            if k == len(variables):
                yield guesses, chosen
                return
            budget()
            for price in range(left + 1) if k + 1 < len(variables) else [left]:
                dearer = price - 1 if free[k] and price and variables[k].type == "vector" else price
                pool = [pair for pair in self.pool(variables[k].type, dearer) if pair[0] not in free[k]]
                for value, term in pool if price else [*pool, *free[k].items()]:
                    values[variables[k]] = value
                    yield from extend((*chosen, term), left - price, guesses)

        return extend((), cost, 0)

    def _free(self, variable: Expr, shape: Shape) -> dict[Any, Expr]:
        """Values that cost nothing, because the instance makes no new term of them."""
        heads = _applied_to(self.model, variable, [expr for expr, _ in shape.literals])
        return {
            value: arg
            for head in heads
            for atom, values, _ in reversed(self.model.applied.get(head, ()))
            for value, arg in zip(values, atom.args[1:], strict=True)
        }


def _applied_to(model: Model, variable: Expr, formulas: Sequence[Expr]) -> list[Expr]:
    """What is applied to the variable itself; nothing, if something is applied to a term made of it."""
    heads: list[Expr] = []
    seen: set[Expr] = set()
    for part in (part for formula in formulas for part in parts(formula, seen)):
        if part.op in ("at", "operate") and part.args[0].type != "vector":
            uses = [arg for arg in part.args[1:] if variable in arg.free]
            if any(arg is not variable for arg in uses):
                return []
            heads += [part.args[0]] * bool(uses)
    return heads
