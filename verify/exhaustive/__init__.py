"""The exhaustive engine: every assignment on one finite lattice, in blocks of bounded size.

`search` gives the unknowns the values of their `domains`, in `blocks`. It fills in a table entry by entry,
and drops those that a `schedule` or their `bounds` show to be hopeless. For each block, `sweep` makes a
`program` of a term, which `runs` on the `machine`. The `sieve` runs one program on many lattices.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from lattices.errors import InternalError, LimitError
from lattices.functions.intervals import WHOLE, Part
from lattices.lattice import Lattice
from lattices.limits import OutOfTime, magnitude
from lattices.order import Array
from proofs.counterexamples import Counterexample, Table
from proofs.ground.graph import BINDERS, Term, Unknown, applications, conjuncts, subterms
from proofs.ground.problem import Case, Problem
from proofs.language.claim import Claim
from proofs.language.tree import walk
from verify.exhaustive.blocks import EMPTY, Block, point_blocks
from verify.exhaustive.circularity import speaks_of_normal_forms
from verify.exhaustive.domains import POINTS, POLYNOMIALS, Domains, is_applied
from verify.exhaustive.meter import Meter
from verify.exhaustive.search import Search
from verify.exhaustive.sweep import Sweep

_ENOUGH_COLUMNS = 4096
_POINTS_AT_ONCE = 2**15
_CLAIMS = 48  # kept grounded, since a run takes all its claims on one lattice and then on the next

Ascending = dict[Unknown, Collection[int]]
Hit = tuple[Case, dict[Unknown, Array]]


@dataclass(frozen=True)
class Swept:
    """A counterexample that is not yet confirmed, or how many assignments the part was seen to cover."""

    counterexample: Counterexample | None
    cases: int = 0
    rests_on: tuple[str, ...] = ()
    symmetry: bool = False


@lru_cache(maxsize=_CLAIMS)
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
    """Look for a counterexample in one part of all assignments. The cut depends on these arguments alone.

    The cases are counted as they are evaluated or dropped, each with those that it stands for by symmetry.
    Those of a whole sweep pass `check_covered`, and so must the sum over the parts of one.
    It raises `TooLarge` if it would take more than ``budget`` seconds.

    >>> from lattices import chain
    >>> from proofs import load_claims
    >>> sweep(load_claims("decomposition.necessary")[0], chain(3), 2).cases == 20 * 9 * 2
    True
    """
    problem = grounded(claim, arity) if symmetry else grounded(claim, arity, False)
    claim, domains = problem.claim, _domains(problem, lattice)
    engine = Sweep(problem.graph, domains, Meter(budget))
    vector = next((unknown for unknown in problem.unknowns.values() if unknown.sort == "vector"), None)
    groups: dict[tuple[int, ...], list[Case]] = {}
    for case in problem.cases:
        groups.setdefault(case.interchangeable if vector else (), []).append(case)
    passes = [
        _Pass(engine, problem, cases, {vector: slots} if vector else {}, part)
        for slots, cases in groups.items()
    ]
    for one in passes:
        with engine.meter.share(1 / len(passes)):
            if (found := one.first()) is not None:
                case, hit = found
                values = {v: _value(domains, u, hit[u]) for v, u in problem.unknowns.items()} | case.values
                assignment = {name: values[variable] for name, variable in claim.leading.items()}
                return Swept(Counterexample(claim, lattice, arity, assignment), 0, domains.rests_on)
    covered = sum(one.covered() for one in passes)
    if part == WHOLE or covered.denominator != 1:
        _check_covered(problem, domains, covered)
    return Swept(None, int(covered), domains.rests_on, problem.symmetric)


def check_covered(claim: Claim, lattice: Lattice, arity: int, cases: int) -> None:
    """Raise `InternalError` unless these cases, the sum over the parts of a sweep, are all that there are."""
    problem = grounded(claim, arity)
    _check_covered(problem, _domains(problem, lattice), cases)


def _check_covered(problem: Problem, domains: Domains, cases: Fraction | int) -> None:
    if cases != (total := _total(problem, domains)):
        raise InternalError(
            f"{problem.claim.name}: a sweep at arity {problem.arity} covered {magnitude(int(cases))} cases, "
            f"but there are {magnitude(total)}, on {domains.lattice.to_json()}"
        )


def _total(problem: Problem, domains: Domains) -> int:
    return problem.finite_cases * math.prod(domains.count(u.sort) for u in problem.unknowns.values())


_by_definition = lru_cache(maxsize=_CLAIMS)(speaks_of_normal_forms)


def _domains(problem: Problem, lattice: Lattice) -> Domains:
    by_definition = _has_polynomials(problem.claim) and _by_definition(problem)
    return Domains(lattice, problem.arity, by_definition=by_definition)


@lru_cache(maxsize=_CLAIMS)
def _has_polynomials(claim: Claim) -> bool:
    return any(node.op == "var" and node.data.sort in POLYNOMIALS for node in walk(claim.formula))


def is_slow_to_start(claim: Claim, lattice: Lattice, arity: int) -> bool:
    """Whether it takes long just to relate the points in pairs, before any polynomial is listed."""
    if not _has_polynomials(claim) or not Domains(lattice, arity, by_definition=True).needs_costly_pairs:
        return False
    try:
        return _domains(grounded(claim, arity), lattice).needs_costly_pairs
    except (LimitError, RecursionError):
        return True


def all_cases(claim: Claim, lattice: Lattice, arity: int) -> int | None:
    """How many assignments the leading variables have, if that can be counted."""
    try:
        return _total(grounded(claim, arity), Domains(lattice, arity))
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


class _Pass:
    """Some cases, swept together. A search fills the columns of blocks, and the machine loops over points."""

    def __init__(
        self, engine: Sweep, problem: Problem, cases: list[Case], ascending: Ascending, part: Part
    ) -> None:
        self.engine, self.cases, self.ascending = engine, cases, ascending
        self.copies = sum(_orbit(problem.swaps) // _orbit(case.interchangeable) for case in cases)
        g, each = engine.graph, [set(conjuncts(case.failure)) for case in cases]
        common = [formula for formula in conjuncts(cases[0].failure) if all(formula in own for own in each)]
        columns, self.looped = _arranged(problem, engine.domains, common, ascending, part[1])
        in_loop = sum(unknown.bit for unknown in self.looped)
        shared = [formula for formula in common if not formula.free & in_loop]
        self.rests = [g.all(own.difference(shared)) for own in each]
        self.rest = g.any(self.rests)
        formulas = shared if self.rest.free & in_loop else [*shared, self.rest]
        self.search = Search(engine, columns, formulas, part=part, ascending=ascending)
        self.visited = 0
        self._few: list[tuple[Block, float]] = []

    def first(self) -> Hit | None:
        for block in self.search.solutions(EMPTY):
            for points, share in self._points():
                with self.engine.meter.share(share):
                    if (column := self.engine.first(block, self.rest, points)) is not None:
                        return self._earliest(block.take(slice(column + 1)), points)
                self.visited += block.weight() * points.weight()
        return None

    def covered(self) -> Fraction:
        beyond = math.prod(self.engine.domains.count(unknown.sort) for unknown in self.looped)
        return self.search.covered(self.visited, beyond) * self.copies

    def _points(self) -> Iterable[tuple[Block, float]]:
        if self._few:
            yield from self._few
            return
        domains = self.engine.domains
        entries = {unknown: domains.entries(unknown.sort) for unknown in self.looped}
        width = min(_POINTS_AT_ONCE, self.engine.width(sum(entries.values())))
        for points, share in point_blocks(domains.tables.size, entries, width, self.ascending):
            self._few = [(points, share)] * (share == 1)
            self.engine.meter.charge(2 * len(points) * points.height)
            yield points, share

    def _earliest(self, block: Block, points: Block) -> Hit:
        """The first case that fails in the block, at its first column and then its first point."""
        self.engine.meter.budget = math.inf
        for case, rest in zip(self.cases, self.rests, strict=True):
            if (column := self.engine.first(block, rest, points)) is not None:
                block = block.take(slice(column + 1))
                block = block.take(self.engine.some(block, rest, points).nonzero()[0][:1])
                point = points.take(self.engine.each(block, rest, points).nonzero()[0][:1])
                return case, {unknown: rows[:, 0] for unknown, rows in (block.values | point.values).items()}
        raise InternalError("the sweep found a counterexample, but none of its cases has one")


def _orbit(swaps: Collection[int]) -> int:
    """How many renamings these swaps of neighbours generate."""
    runs = itertools.groupby(range(max(swaps, default=0) + 1), swaps.__contains__)
    return math.prod(math.factorial(len(list(run)) + 1) for swapped, run in runs if swapped)


def _arranged(
    problem: Problem, domains: Domains, hypotheses: Sequence[Term], ascending: Ascending, parts: int
) -> tuple[list[Unknown], list[Unknown]]:
    """The unknowns that get their values in the columns of blocks, in order, and those that make points."""
    unknowns = list(problem.unknowns.values())
    tables = sum(u.bit for u in unknowns if is_applied(u.sort) and u.sort not in POLYNOMIALS)
    laws = [formula for formula in hypotheses if formula.op == "forall" and formula.free & tables]

    def rank(unknown: Unknown) -> int:
        if unknown.sort in POLYNOMIALS:
            return int(unknown.sort == "wlp")
        if unknown.sort == "element" and any(law.free & unknown.bit for law in laws):
            return 2  # a constant comes before the tables whose laws name it, so that those can prune
        return 4 if unknown.sort in POINTS else 3

    unknowns.sort(key=rank)
    count = sum(rank(unknown) < 4 for unknown in unknowns)
    if not count:  # a function is applied most quickly at a point that all columns share
        enough, width = parts * (2 if applications(problem.failure) else _ENOUGH_COLUMNS), 1
        while count < len(unknowns) and width < enough:
            width *= max(1, domains.count(unknowns[count].sort) // _orbit(ascending.get(unknowns[count], ())))
            count += 1
    return unknowns[:count], unknowns[count:]


def _value(domains: Domains, unknown: Unknown, column: Array) -> Any:
    if unknown.sort in POLYNOMIALS:
        return domains.expression(unknown.sort, column)
    if is_applied(unknown.sort):
        return Table.of(domains.tables, domains.operands(unknown.sort), column)
    if unknown.sort == "matrix":
        return tuple(map(tuple, column.reshape(domains.arity, domains.arity).tolist()))
    return int(column[0]) if unknown.sort == "element" else tuple(column.tolist())
