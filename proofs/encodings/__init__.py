"""The Z3 engine at one arity: on one finite lattice, or in a whole class.

Each query is satisfiable whenever the claim fails, so ``unsat`` settles it. A model counts only when the
plain evaluator finds the claim false at it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from lattices.errors import InternalError, LimitError
from lattices.functions.expression import Expression, variable
from lattices.functions.interpolation import interpolate
from lattices.lattice import Lattice, is_subclass
from lattices.limits import OutOfTime
from proofs.counterexamples import Counterexample, OutOfSteps, Table
from proofs.encodings.chains import Chains
from proofs.encodings.encoding import Encoding, Unsupported, decide
from proofs.encodings.finite import Finite, Tabulated
from proofs.encodings.instances import Relaxation
from proofs.encodings.order import Lattices, modular_laws
from proofs.encodings.planes import Distributive
from proofs.ground.graph import Graph, Term, applications
from proofs.ground.problem import Problem
from proofs.language.claim import Claim
from proofs.solvers import Obligation

__all__ = ["ClassProver", "counterexample_on"]

_STEPS_FOR_A_GUESS = 200_000
_PATIENCE = 4
_EFFORT_FOR_A_GUESS = 40_000_000


def counterexample_on(claim: Claim, lattice: Lattice, arity: int) -> Counterexample | None:
    """A counterexample that is yet to be confirmed, or None if the claim holds on the lattice.

    >>> from lattices import M3
    >>> from proofs import load_claims
    >>> [counterexample_on(*load_claims(name), M3, 2) is None for name in ("nondecreasing", "pp.dnf")]
    [True, False]
    """
    problem = Problem(claim, arity)
    with suppress(Unsupported):
        for relaxation, patience in _relaxations(problem, distributive=lattice.is_distributive):
            found = decide(Finite(problem.graph, relaxation.formula, lattice), patience=patience)
            if isinstance(found, str):
                return None
            if relaxation.exact:
                return _certain(problem, found)
            if guess := _guess(problem, found):
                return guess
    problem = Problem(claim, arity, size=len(lattice))
    found = decide(Tabulated(problem.graph, problem.failure, lattice, problem.unknowns.values()))
    return None if isinstance(found, str) else _certain(problem, found)


class ClassProver:
    """Attempts at one claim, class and arity. It is complete where the class is decided and the claim universal."""

    def __init__(self, claim: Claim, over: str, arity: int) -> None:
        self.problem, self.over = Problem(claim, arity), over
        self.is_false = False
        """Whether a complete method found a model, even one too large to write down."""
        self.candidate: Counterexample | None = None
        """A counterexample in the class, yet to be confirmed."""
        self.obstacle = "no witness or instance that was tried gives a proof"

    def attempt(self, *, rich: bool = False) -> tuple[Obligation, ...] | None:
        """A proof, if these instances give one. The ``rich`` attempt costs more, and is bounded."""
        over, problem = self.over, self.problem
        kinds = {
            "distributive": is_subclass(over, "distributive"),
            "boolean": over == "boolean",
            "rich": rich,
        }
        try:
            for relaxation, patience in _relaxations(problem, **kinds):
                complete = relaxation.exact and (
                    kinds["distributive"] or over == "lattices" and not _applies(problem, "wlp", "lp")
                )
                for depth in (0,) if over != "modular" else (2, 3) if rich else (0, 1):
                    proof = self._refuted(
                        relaxation.formula, depth, complete, _EFFORT_FOR_A_GUESS * rich, patience
                    )
                    if proof or self.candidate or self.is_false:
                        return proof
        except OutOfTime:
            raise
        except LimitError as error:
            if not rich:
                self.obstacle = str(error)
        return None

    def _refuted(
        self, formula: Term, depth: int, complete: bool, effort: int, patience: float
    ) -> tuple[Obligation, ...] | None:
        claim, arity, proof = self.problem.claim, self.problem.arity, []
        at = f" at arity {arity}" if claim.has_arity else ""
        for suffix, where, encoding in _encodings(self.problem.graph, formula, self.over, depth):
            found = decide(encoding, effort=effort, patience=patience)
            if not isinstance(found, str):
                self.is_false = complete
                candidate = _certain(self.problem, found) if complete else _guess(self.problem, found)
                self.candidate = candidate if candidate and candidate.lattice.is_in(self.over) else None
                return None
            name = f"{claim.name}{at.replace(' at arity ', '-arity-')}{suffix}"
            proof.append(Obligation(name, f"{claim.name} has no counterexample{at} in {where}.", found))
        return tuple(proof)


def _applies(problem: Problem, *sorts: str) -> bool:
    return any(function.sort in sorts for function in applications(problem.failure))


def _relaxations(problem: Problem, **kinds: bool) -> Iterator[tuple[Relaxation, float]]:
    """Few instances and then more, each time with the patience that its models deserve."""
    first, more = (1, 1) if kinds.get("rich") else (2, problem.arity + 1)
    relaxation = Relaxation(problem, **kinds)
    relaxation.deepen(first)
    yield relaxation, math.inf if relaxation.exact else 0
    if not relaxation.exact and (relaxation.deepen(more) or _applies(problem, "function")):
        yield relaxation, _PATIENCE


def _encodings(graph: Graph, formula: Term, over: str, depth: int) -> Iterator[tuple[str, str, Encoding]]:
    """Encodings that together cover the class, each with a suffix for its name and what it covers."""
    if over == "chains":
        yield "", "any bounded chain", Chains(graph, formula)
    elif over == "lattices" or over == "modular":
        laws = modular_laws(graph, formula, depth)
        yield (
            "",
            f"any bounded {'modular ' * bool(laws)}lattice",
            Lattices(graph, graph.all([formula, *laws])),
        )
    else:
        boolean = over == "boolean"
        yield (
            "-trivial",
            "the one-element lattice",
            Distributive(graph, formula, boolean=boolean, trivial=True),
        )
        where = "Boolean algebra" if boolean else "bounded distributive lattice"
        yield "", f"any {where} with more than one element", Distributive(graph, formula, boolean=boolean)


def _certain(problem: Problem, encoding: Encoding) -> Counterexample:
    for candidate in _read(problem, encoding):
        if len(problem.cases) == 1 or candidate.refutes():
            return candidate
    raise InternalError(f"{problem.claim.name}: the plain evaluator rejects the model of an exact encoding")


def _guess(problem: Problem, encoding: Encoding) -> Counterexample | None:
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
