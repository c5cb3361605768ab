"""The tables of a claim's operations, filled in cell by cell on one lattice after another.

Every way to fill them in is covered, so where no counterexample is found the claim holds.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any

import numpy as np

from lattices.classes.blocks import block_tables
from lattices.compiling import compiled, seconds_to_get
from lattices.errors import LimitError
from lattices.lattice import Lattice
from lattices.limits import check_time
from lattices.order import Array, bits
from proofs.backtracking import propagation
from proofs.backtracking.network import LATTICE_TABLES, Network
from proofs.backtracking.propagation import FOUND, LEVEL, PAUSED, WORK
from proofs.counterexamples import Counterexample, Table
from proofs.encodings.models import Values, candidates, failing_case, of_entries
from proofs.ground.graph import Term
from proofs.ground.problem import Problem
from proofs.language.claim import Claim
from proofs.language.tree import operands

__all__ = ["OutOfWork", "counterexample_on", "failing"]

_MAX_WATCHERS = 2_000_000
_WORK_BETWEEN_CLOCKS = 5_000_000
_UNCOMPILED_RATE = 1_000_000  # work in a second
_UNCOMPILED_STEP = 30_000


class OutOfWork(LimitError):
    """The search was only an attempt, and has read as many entries of tables as it was allowed."""


def counterexample_on(
    claim: Claim, lattice: Lattice, arity: int, work: float = math.inf
) -> Counterexample | None:
    """A counterexample that is yet to be confirmed, or None if the claim holds on the lattice.

    >>> from lattices import N5, chain
    >>> from proofs import load_claims
    >>> (claim,) = load_claims("forall f: operation(1). exists a b: element. not (a <= b iff f(b) <= f(a))")
    >>> counterexample_on(claim, chain(3), 1).assignment["f"]
    {('0',): '2', ('1',): '1', ('2',): '0'}
    """
    named = tuple((name, lattice.index(name)) for name in claim.element_names)
    search, t = _Search(_prepared(claim, arity, len(lattice), named)), lattice.tables
    (found,) = search.solved(t.leq[None], t.meet[None], t.join[None], work)
    problem = search.prepared.problem
    return failing_case(problem, candidates(problem, lattice, search.values())) if found else None


def failing(claim: Claim, rows: Array, work: float) -> Array:
    """Which lattices of a census block the claim fails on, at its first arity, with ``work`` for each."""
    search = _Search(_prepared(claim, claim.arities[0], rows.shape[1], ()))
    return np.array(list(search.solved(*block_tables(rows), work)), bool)


class _Prepared:
    """A network as the flat lists that `propagation.solve` reads."""

    def __init__(self, claim: Claim, arity: int, size: int, named: tuple[tuple[str, int], ...]) -> None:
        self.problem, self.symmetric = Problem(claim, arity), not named
        self.network = net = Network(self.problem, size, dict(named))
        watching: list[list[int]] = [[] for _ in net.domains]
        left = _MAX_WATCHERS
        for c, (z, x, y, start, stride) in enumerate(net.lookups):
            for variable in {z, x, y}:
                watching[variable] += (c, -1, -1)
            if start >= net.fixed_entries:
                check_time()
                for a, b in itertools.product(bits(net.domains[x]), bits(net.domains[y])):
                    watching[net.entries[start + a * stride + b]] += (c, 1 << a, 1 << b)
                    left -= 1
                if left < 0:
                    raise LimitError("the operations are nested too much to fill in their tables")
        cells = [cell for cell in net.mentions if net.standing_for(cell) == cell]
        self.lists = [
            [*itertools.chain(*net.lookups)],
            [0, *itertools.accumulate(map(len, watching))],
            [*itertools.chain(*watching)],
            sorted(cells, key=lambda cell: net.mentions[cell].bit_length()),
            [net.mentions.get(variable, 0) for variable in range(len(net.domains))],
        ]
        self.arrays = [np.array(each, np.int64) for each in self.lists]


_prepared = lru_cache(maxsize=8)(_Prepared)


class _Search:
    """What it learns of which cells matter, it keeps from one lattice to the next."""

    uncompiled_work = 0

    def __init__(self, prepared: _Prepared) -> None:
        self.prepared, net = prepared, prepared.network
        self._first_domains: Any = net.domains
        variables, lookups = len(net.domains), len(net.lookups)
        trail = 3 * sum(map(int.bit_count, net.domains))
        self._memory: list[Any] = [
            *prepared.lists,
            list(net.entries),
            [0] * net.size,
            list(net.domains),
            [0] * variables,
            [1] * variables,
            *([0] * length for length in (trail, 3 * len(net.mentions), lookups, lookups, 5)),
        ]
        self._solve: Any = propagation.solve

    def solved(self, leq: Array, meet: Array, join: Array, work: float) -> Iterator[bool]:
        """Whether there is a solution on each of some lattices, which are on the first axis."""
        net = self.prepared.network
        tables = {"meet": meet, "join": join, "leq": leq, "nleq": ~leq}
        filled = np.concatenate(
            [tables[op].reshape(len(leq), -1) for op in LATTICE_TABLES], 1, dtype=np.int64
        )
        possible = all(net.domains)
        for own, twins in zip(filled, _twins(leq) * self.prepared.symmetric, strict=True):
            if not possible:
                yield False
                continue
            entries, own_twins, domain, blame, *_, state = self._memory[5:]
            plain = isinstance(entries, list)
            entries[: len(own)], own_twins[:] = (own.tolist(), twins.tolist()) if plain else (own, twins)
            domain[:], blame[:], state[LEVEL] = self._first_domains, [0] * len(blame) if plain else 0, -1
            outcome, left = PAUSED, work
            while outcome == PAUSED:
                if left < 0:
                    raise OutOfWork("there are too many partial tables to try")
                check_time()
                outcome = self._step()
                left -= self._memory[-1][WORK]
            yield outcome == FOUND

    def _step(self) -> int:
        fixed = self.prepared.network.fixed_entries
        if self._solve is propagation.solve:
            worth = _UNCOMPILED_RATE * seconds_to_get(propagation.solve)
            if _Search.uncompiled_work + len(self.prepared.lists[2]) < worth:
                outcome: int = self._solve(_UNCOMPILED_STEP, fixed, *self._memory)
                _Search.uncompiled_work += self._memory[-1][WORK]
                return outcome
            self._solve = compiled(propagation.solve, propagation.SIGNATURE)
            self._memory = [*self.prepared.arrays, *(np.array(each, np.int64) for each in self._memory[5:])]
            self._first_domains = np.array(self._first_domains, np.int64)
        return int(self._solve(_WORK_BETWEEN_CLOCKS, fixed, *self._memory))

    def values(self) -> Values:
        """The solution that was found last."""
        net, domain, values = self.prepared.network, self._memory[7], Values()
        for unknown, cells in net.cells.items():
            own = [int(domain[net.standing_for(cell)]).bit_length() - 1 for cell in cells]
            if width := net.graph.arity if unknown.sort == "function" else operands(unknown.sort):
                points = itertools.product(range(net.size), repeat=width)
                values[unknown] = Table({x: a for x, a in zip(points, own, strict=True) if a})
            else:
                values[unknown] = of_entries(net.graph, unknown, partial(_slot, own))
        return values


def _slot(entries: list[int], entry: Term) -> int:
    return entries[entry.data[1]]


def _twins(leq: Array) -> Array:
    """For each element, the set of those with the same elements above them and the same below."""
    places = 1 << np.arange(leq.shape[1])
    above, below = leq @ places - places, places @ leq - places
    same = (above[:, :, None] == above[:, None, :]) & (below[:, :, None] == below[:, None, :])
    return same @ places
