"""From a solver's model to a counterexample."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from lattices.errors import InternalError, LimitError
from lattices.functions.expression import Expression, variable
from lattices.functions.interpolation import interpolate
from lattices.lattice import Lattice
from lattices.limits import OutOfTime
from proofs.counterexamples import Counterexample, OutOfSteps, Table
from proofs.encodings.encoding import Encoding, Model
from proofs.ground.graph import Graph, Term, Unknown
from proofs.ground.problem import Problem
from proofs.language.tree import SORTS, operands

Values = dict[Unknown, Any]
"""Each as a `Counterexample` holds it."""

_STEPS_FOR_A_GUESS = 100_000


def certain(problem: Problem, encoding: Encoding) -> Counterexample:
    return failing_case(problem, _read(problem, encoding))


def failing_case(problem: Problem, found: Iterable[Counterexample]) -> Counterexample:
    """Of the `candidates` of an exact method, one in which the claim fails."""
    for candidate in found:
        if len(problem.cases) == 1 or candidate.refutes():
            return candidate
    raise InternalError(f"{problem.claim.name}: the plain evaluator rejects the model of an exact method")


def guess(problem: Problem, encoding: Encoding) -> Counterexample | None:
    """The model, if it turns out to be a counterexample without much work."""
    steps = _STEPS_FOR_A_GUESS // len(problem.cases)
    try:
        return next((candidate for candidate in _read(problem, encoding) if candidate.refutes(steps)), None)
    except OutOfTime:
        raise
    except (OutOfSteps, LimitError):
        return None


def _read(problem: Problem, encoding: Encoding) -> Iterable[Counterexample]:
    model = encoding.model()
    values = values_in(encoding, model, problem.unknowns.values())
    return () if values is None else candidates(problem, model.lattice, values)


def candidates(problem: Problem, lattice: Lattice, values: Values) -> Iterator[Counterexample]:
    """The values of the leading unknowns, with those of each case."""
    claim, common = problem.claim, {bound: values[unknown] for bound, unknown in problem.unknowns.items()}
    for case in problem.cases:
        named = {name: (common | case.values)[bound] for name, bound in claim.leading.items()}
        yield Counterexample(claim, lattice, problem.arity, named)


def values_in(encoding: Encoding, model: Model, unknowns: Iterable[Unknown]) -> Values | None:
    """What the model makes of each unknown; None if no polynomial takes its values."""
    g, t, values = encoding.graph, model.lattice.tables, Values()

    def entry(term: Term) -> int:
        return model.position(term) if term in encoding.of else 0

    for unknown in unknowns:
        if SORTS[unknown.sort] != "function" and not operands(unknown.sort):
            values[unknown] = of_entries(g, unknown, entry)
            continue
        applied = encoding.applied.get(unknown, [])
        rows = {tuple(map(model.position, term.args)): model.position(term) for term in applied}
        if unknown.sort not in ("wlp", "lp"):
            values[unknown] = Table({point: value for point, value in rows.items() if value})
        elif not rows:
            values[unknown] = variable(0)
        else:
            points, results = np.array(list(rows), t.dtype), np.array(list(rows.values()), t.dtype)
            values[unknown] = interpolate(t, points, results, constants=unknown.sort == "wlp")
            if not isinstance(values[unknown], Expression):
                return None
    return values


def of_entries(graph: Graph, unknown: Unknown, entry: Callable[[Term], int]) -> Any:
    """An element, a vector, a matrix or a set function, given each of its entries."""

    def filled(value: Any) -> Any:
        return tuple(map(filled, value)) if isinstance(value, tuple) else entry(value)

    value = graph.value(unknown)
    return filled(tuple(map(value, range(2**graph.arity))) if callable(value) else value)
