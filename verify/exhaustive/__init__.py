"""The exhaustive engine: every assignment on one finite lattice, in blocks of bounded size."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from lattices.errors import LimitError
from lattices.functions.intervals import WHOLE, Part
from lattices.lattice import Lattice
from lattices.limits import OutOfTime
from lattices.order import Array
from proofs.counterexamples import Counterexample, Table
from proofs.ground.graph import BINDERS, Term, Unknown, applications, conjuncts, subterms
from proofs.ground.problem import Case, Problem
from proofs.language.claim import Claim
from proofs.language.tree import SORTS, walk
from verify.exhaustive.domains import POINTS, Domains
from verify.exhaustive.frames import Block
from verify.exhaustive.meter import Meter
from verify.exhaustive.sweep import Search, Sweep

_ENOUGH_COLUMNS = 4096
_FOUNDATIONS = ("lp_forms", "normal_forms", "pp")
"""The route by coefficients rests on these groups of the catalogue, so they never take it."""


@dataclass(frozen=True)
class Swept:
    """A counterexample that is not yet confirmed, or how many assignments the part covered."""

    counterexample: Counterexample | None
    cases: int = 0
    rests_on: tuple[str, ...] = ()
    symmetry: bool = False


@lru_cache(maxsize=16)
def grounded(claim: Claim, arity: int, symmetry: bool = True) -> Problem:
    return Problem(claim, arity, symmetry=symmetry)


def sweep(
    claim: Claim,
    lattice: Lattice,
    arity: int,
    *,
    part: Part = WHOLE,
    budget: float = math.inf,
    symmetry: bool = True,
) -> Swept:
    """Look for a counterexample in one part of all assignments. The cases of the parts add up to the whole.

    It raises `TooLarge` if that would take more than ``budget`` seconds.

    >>> from lattices import chain
    >>> from proofs import load_claims
    >>> sweep(load_claims("decomposition.necessary")[0], chain(3), 2).cases == 20 * 9 * 2
    True
    """
    problem = grounded(claim, arity, symmetry)
    claim, g = problem.claim, problem.graph
    domains = _domains(claim, lattice, arity)
    engine = Sweep(g, domains, Meter(budget))
    columns, axes = _arranged(problem, domains)
    vector = next((unknown for unknown in problem.unknowns.values() if unknown.sort == "vector"), None)
    groups: dict[tuple[int, ...], list[Case]] = {}
    for case in problem.cases:
        groups.setdefault(case.interchangeable if vector else (), []).append(case)
    for slots, cases in groups.items() if columns or part[0] == 0 else ():
        engine.ascending = {vector: slots} if vector else {}
        with engine.meter.share(1 / len(groups)):
            if (found := _first(engine, columns, axes, cases, part)) is not None:
                case, hit = found
                values = {v: _value(domains, u, hit[u]) for v, u in problem.unknowns.items()} | case.values
                assignment = {name: values[variable] for name, variable in claim.leading.items()}
                return Swept(Counterexample(claim, lattice, arity, assignment), 0, domains.rests_on)
    counts = {u: engine.listed.get(u) if u.sort not in POINTS else None for u in problem.unknowns.values()}
    counted = columns and counts[columns[0]] is not None
    total = math.prod(domains.count(u.sort) if count is None else count for u, count in counts.items())
    return Swept(
        None, total * problem.finite_cases * (counted or part[0] == 0), domains.rests_on, problem.symmetric
    )


def _domains(claim: Claim, lattice: Lattice, arity: int) -> Domains:
    return Domains(lattice, arity, by_definition=claim.name.split(".")[0] in _FOUNDATIONS)


def is_slow_to_start(claim: Claim, lattice: Lattice, arity: int) -> bool:
    """Whether it takes long just to relate the points in pairs, before any polynomial is listed."""
    sorts = {node.data.sort for node in walk(claim.formula) if node.op == "var"}
    return bool(sorts & {"wlp", "lp"}) and _domains(claim, lattice, arity).needs_costly_pairs


def all_cases(claim: Claim, lattice: Lattice, arity: int) -> int | None:
    """How many assignments the leading variables have, if that can be counted."""
    problem, domains = grounded(claim, arity), Domains(lattice, arity)
    try:
        return problem.finite_cases * math.prod(domains.count(u.sort) for u in problem.unknowns.values())
    except OutOfTime:
        raise
    except LimitError:
        return None


def size_in_words(claim: Claim, lattice: Lattice, arity: int) -> str:
    problem, domains = grounded(claim, arity), Domains(lattice, arity)
    digits = math.log10(problem.finite_cases) + sum(domains.digits(u.sort) for u in problem.unknowns.values())
    inner = any(term.op in BINDERS for term in subterms(problem.failure))
    return (
        f"about {10 ** (digits % 1):.1f}e{int(digits)} cases" + ", each with its inner quantifiers," * inner
    )


def _arranged(problem: Problem, domains: Domains) -> tuple[list[Unknown], list[Unknown]]:
    """The unknowns that get their values in the columns of blocks, in order, and those that get an axis."""
    order = {"lp": 0, "wlp": 1, "element": 3, "vector": 3}
    unknowns = sorted(problem.unknowns.values(), key=lambda unknown: order.get(unknown.sort, 2))
    count = sum(unknown.sort not in POINTS for unknown in unknowns)
    if not count:  # a function is applied most quickly at a point that all columns share
        enough, width = 2 if applications(problem.failure) else _ENOUGH_COLUMNS, 1
        while count < len(unknowns) and width < enough:
            width, count = width * domains.count(unknowns[count].sort), count + 1
    return unknowns[:count], unknowns[count:]


def _first(
    engine: Sweep, columns: list[Unknown], axes: list[Unknown], cases: list[Case], part: Part
) -> tuple[Case, dict[Unknown, Array]] | None:
    g, on_axes = engine.graph, sum(unknown.bit for unknown in axes)
    each = [set(conjuncts(case.failure)) for case in cases]
    shared = [
        f for f in conjuncts(cases[0].failure) if not f.free & on_axes and all(f in own for own in each)
    ]
    rests = [g.all(own.difference(shared)) for own in each]
    rest: Term = g.any(rests)
    formulas = shared if rest.free & on_axes else [*shared, rest]
    for block in Search(engine).solutions(Block({}, np.zeros(1, np.intp)), columns, formulas, part):
        frame = engine.frame(block)
        if engine.first_hit(frame, axes, rest) is not None:
            engine.meter.budget = math.inf
            hits = (
                (case, engine.first_hit(frame, axes, own)) for case, own in zip(cases, rests, strict=True)
            )
            return next((case, hit) for case, hit in hits if hit is not None)
    return None


def _value(domains: Domains, unknown: Unknown, column: Array) -> Any:
    if unknown.sort in ("wlp", "lp"):
        return domains.expression(unknown.sort, column)
    if SORTS[unknown.sort] == "function":
        return Table.of(domains.tables, domains.arity, column)
    return int(column[0]) if unknown.sort == "element" else tuple(column.tolist())
