"""Making a counterexample plainer, within a fixed number of steps of the plain evaluator."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lattices.errors import InputError
from lattices.functions.expression import Expression, all_points, evaluate, variable
from lattices.functions.shortening import short_expression, shortest_expressions
from lattices.lattice import Lattice
from proofs.counterexamples.counterexample import (
    Counterexample,
    Counting,
    OutOfSteps,
    Table,
    fails,
    is_of_sort,
    plain_value,
)
from proofs.language.tree import Variable, operands

_STEPS = 120_000
_STEPS_OF_A_TRY = 12
_OTHER_ASSIGNMENTS = 300
_LISTED_POINTS = 4096


def shrunk(example: Counterexample) -> Counterexample:
    """Shorter expressions first, with any values for the other variables; then lower elements."""
    shrinker = _Shrinker(example)
    for stage in (shrinker.shorten, shrinker.lower):
        shrinker.evaluator.steps = _STEPS
        with suppress(OutOfSteps):
            stage()
    return replace(example, values=shrinker.values)


class _Shrinker:
    def __init__(self, example: Counterexample) -> None:
        self.claim, self.lattice, self.arity = example.claim, example.lattice, example.arity
        # The laws of a class seldom survive a change of one entry, so its operations stay as they are.
        fixed = self.claim.user_class.operations if self.claim.user_class else ()
        self.leading = {name: bound for name, bound in self.claim.leading.items() if bound not in fixed}
        self.evaluator = Counting(self.lattice, self.arity, 0)
        self.values, self.env = dict(example.values), example.environment()
        for name, value in example.values.items():
            if isinstance(value, Expression) and example.is_small:
                t, points = self.lattice.tables, all_points(self.lattice.tables, self.arity)
                constants = self.leading[name].sort != "lp"
                short = short_expression(t, points, evaluate(value, t, points), constants=constants)
                if isinstance(short, Expression) and short.size < value.size:
                    self.values[name] = short

    def adopt(self, changes: dict[str, Any]) -> bool:
        """Keep the changes if the claim still fails."""
        self.evaluator.steps -= _STEPS_OF_A_TRY
        env = dict(self.env)
        for name, value in changes.items():
            bound = self.leading[name]
            env[bound] = plain_value(self.lattice, self.arity, bound, value)
            if not is_of_sort(self.evaluator, bound.sort, value, env[bound]):
                return False
        with suppress(InputError):  # a median that has no meaning at these values
            if self.claim.user_class and self.evaluator.value(self.claim.matrix.args[1], env):
                return False  # known without going through the laws
            if fails(self.evaluator, self.claim, env):
                self.values, self.env = self.values | changes, env
                return True
        return False

    def shorten(self) -> None:
        plain = [name for name, v in self.leading.items() if v.type not in ("function", "setfn")]
        plain = [name for name in plain if not operands(self.leading[name].sort)]
        domains = (
            itertools.islice(self.evaluator.domain(self.leading[name].sort), _OTHER_ASSIGNMENTS + 1)
            for name in plain
        )
        others = list(itertools.islice(itertools.product(*domains), _OTHER_ASSIGNMENTS + 1))
        for name, bound in self.leading.items():
            if not isinstance(self.values[name], Expression):
                continue
            choices = others if len(others) <= _OTHER_ASSIGNMENTS else [[self.values[n] for n in plain]]
            for short in _expressions(self.lattice, self.arity, bound.sort == "wlp", self.values[name].size):
                if any(self.adopt({name: short, **dict(zip(plain, c, strict=True))}) for c in choices):
                    break

    def lower(self) -> None:
        while any(
            self.adopt({name: lower})
            for name, bound in self.leading.items()
            for lower in self._lower_values(bound, self.values[name])
        ):
            pass

    def _lower_values(self, bound: Variable, value: Any) -> Iterator[Any]:
        """A bound is plainer than any other element, and the bottom is the plainest."""
        top = len(self.lattice) - 1

        def plainer(element: int) -> Iterator[int]:
            return iter(() if not element else (0,) if element == top else (0, top, *range(1, element)))

        if bound.type == "element":
            yield from plainer(value)
        elif bound.type in ("vector", "setfn"):
            yield from (
                (*value[:i], a, *value[i + 1 :]) for i in range(len(value)) for a in plainer(value[i])
            )
        elif bound.type == "matrix":
            for i, row in enumerate(value):
                lower_rows = self._lower_values(Variable(bound.name, "vector"), row)
                yield from ((*value[:i], lower, *value[i + 1 :]) for lower in lower_rows)
        elif bound.type == "index":
            yield from range(1, value)
        elif bound.type == "subset":
            yield from (value - {i} for i in sorted(value))
        elif isinstance(value, Table):
            yield from (Table({**value.rows, x: a}) for x, old in value.rows.items() for a in plainer(old))


def _expressions(lattice: Lattice, arity: int, constants: bool, below: int) -> Iterator[Expression]:
    """A shortest expression for each of the first few functions, while it has fewer than ``below`` leaves."""
    if len(lattice) ** arity > _LISTED_POINTS:
        return iter([*map(variable, range(arity))] * (below > 1))
    known = shortest_expressions(lattice.tables, all_points(lattice.tables, arity), constants=constants)
    return itertools.takewhile(lambda expression: expression.size < below, known.values())
