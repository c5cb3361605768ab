"""From a solver's model to a counterexample."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from lattices.errors import InternalError, LimitError
from lattices.functions.expression import Expression, variable
from lattices.functions.interpolation import interpolate
from lattices.limits import OutOfTime
from proofs.counterexamples import Counterexample, OutOfSteps, Table
from proofs.encodings.encoding import Encoding
from proofs.ground.graph import Term
from proofs.ground.problem import Problem

_STEPS_FOR_A_GUESS = 100_000


def certain(problem: Problem, encoding: Encoding) -> Counterexample:
    for candidate in _read(problem, encoding):
        if len(problem.cases) == 1 or candidate.refutes():
            return candidate
    raise InternalError(f"{problem.claim.name}: the plain evaluator rejects the model of an exact encoding")


def guess(problem: Problem, encoding: Encoding) -> Counterexample | None:
    """The model, if it turns out to be a counterexample without much work."""
    steps = _STEPS_FOR_A_GUESS // len(problem.cases)
    try:
        return next((candidate for candidate in _read(problem, encoding) if candidate.refutes(steps)), None)
    except OutOfTime:
        raise
    except (OutOfSteps, LimitError):
        return None


def _read(problem: Problem, encoding: Encoding) -> Iterator[Counterexample]:
    """The model's values with those of each case; nothing if no polynomial takes its values."""
    model, g, values = encoding.model(), problem.graph, dict[Any, Any]()
    t = model.lattice.tables

    def entry(term: Term) -> int:
        return model.position(term) if term in encoding.of else 0

    for bound, unknown in problem.unknowns.items():
        if bound.type != "function":
            slots = {"element": 1, "vector": g.arity}.get(bound.type) or 2**g.arity
            entries = tuple(entry(g.entry(unknown, slot)) for slot in range(slots))
            values[bound] = entries[0] if bound.type == "element" else entries
            continue
        applied = encoding.applied.get(unknown, [])
        rows = {tuple(map(model.position, term.args)): model.position(term) for term in applied}
        if bound.sort == "function":
            values[bound] = Table({point: value for point, value in rows.items() if value})
        elif not rows:
            values[bound] = variable(0)
        else:
            points, results = np.array(list(rows), t.dtype), np.array(list(rows.values()), t.dtype)
            values[bound] = interpolate(t, points, results, constants=bound.sort == "wlp")
            if not isinstance(values[bound], Expression):
                return
    claim = problem.claim
    for case in problem.cases:
        named = {name: (values | case.values)[bound] for name, bound in claim.leading.items()}
        yield Counterexample(claim, model.lattice, g.arity, named)
