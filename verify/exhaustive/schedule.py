"""When to test each instance of a hypothesis while a table is filled in: once, as soon as it can be.

This only prunes. Each formula is evaluated in full when the table is complete.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

import numpy as np

from lattices.order import Array
from proofs.ground.graph import Graph, Term, Unknown, subterms
from verify.exhaustive.blocks import EMPTY, Block, point_blocks
from verify.exhaustive.bounds import LOWER, bounds
from verify.exhaustive.domains import POINTS, Domains, is_applied
from verify.exhaustive.kinds import Kinds
from verify.exhaustive.meter import Meter

_MAX_INSTANCES = 2**19
_FEW_ENTRIES = 3
_FEW_COLUMNS = 2048  # a narrower block tries several choices in one run


class Evaluation(Protocol):
    """What a schedule and a search need from the `Sweep` around them, which in turn starts searches."""

    graph: Graph
    domains: Domains
    meter: Meter
    kinds: Kinds
    schedule: Callable[[Unknown, tuple[Term, ...]], Schedule]

    def width(self, rows: int) -> int: ...
    def each(self, block: Block, term: Term, points: Block = ...) -> Array: ...
    def some(self, block: Block, formula: Term, points: Block = ...) -> Array: ...


class Schedule:
    """``due[step]`` are the instances whose last value that step fills in; ``rest`` has no such step."""

    def __init__(self, sweep: Evaluation, unknown: Unknown, formulas: Iterable[Term]) -> None:
        self.sweep, self.unknown = sweep, unknown
        self.order = sweep.domains.filling_order(unknown.sort)
        self._step_of = np.argsort(self.order)
        self._alone: list[list[Term]] = [[] for _ in self.order]
        self.due: list[list[tuple[Term, Block]]] = [[] for _ in self.order]
        self.rest: list[Term] = []
        for formula in formulas:
            for body, bound in _clauses(formula, ()):
                if body.free & unknown.bit and not self._place(body, bound):
                    self.rest.append(_closure(sweep.graph, body, bound))
        for due, alone in zip(self.due, self._alone, strict=True):
            due += [(sweep.graph.all(alone), EMPTY)] if alone else []

    def _place(self, body: Term, bound: tuple[Unknown, ...]) -> bool:
        unknown, domains = self.unknown, self.sweep.domains
        uses = [term for term in subterms(body) if term.op in ("apply", "entry") and _of(term) is unknown]
        if not is_applied(unknown.sort):
            if placed := not bound and len(uses) <= _FEW_ENTRIES:
                self._alone[max(self._step_of[use.data[1]] for use in uses)].append(body)
            return placed
        own, size = sum(variable.bit for variable in bound), domains.tables.size
        entries = {variable: domains.entries(variable.sort) for variable in bound}
        instances = size ** sum(entries.values())
        if instances > _MAX_INSTANCES or any(arg.free & ~own for use in uses for arg in use.args):
            return False
        ((grid, _),) = point_blocks(size, entries, instances, {})
        steps = np.zeros(len(grid), np.intp)
        for use in uses:
            point = np.zeros(len(grid), np.intp)
            for arg in use.args:
                point = point * size + self.sweep.each(grid, arg)[0]
            steps = np.maximum(steps, self._step_of[point])
        if not body.free & ~(own | unknown.bit):  # some instances hold whatever the table is
            steps[self.sweep.some(grid, bounds(self.sweep.graph, unknown, blank=True).of(body, LOWER))] = -1
        ranked = np.argsort(steps, kind="stable")
        starts = np.searchsorted(steps[ranked], np.arange(len(self.order) + 1))
        for step in np.flatnonzero(np.diff(starts)).tolist():
            self.due[step].append((body, grid.take(ranked[starts[step] : starts[step + 1]])))
        return True

    def fitting(self, block: Block, step: int, choices: Array) -> Array:
        """For each column, which of the choices pass the instances that are due."""
        fits = np.ones((len(choices), len(block)), bool)
        self.sweep.meter.charge(30_000 + 8 * fits.size)
        if not self.due[step]:
            return fits.T
        together = max(1, _FEW_COLUMNS // len(block))
        for start in range(0, len(choices), together):
            some = choices[start : start + together]
            tried = block if together == 1 else block.take(np.tile(np.arange(len(block)), len(some)))
            tried.values[self.unknown][self.order[step]] = some.repeat(len(block))
            for body, points in self.due[step]:
                broken = self.sweep.some(tried, self.sweep.graph.negate(body), points)
                fits[start : start + together] &= ~broken.reshape(len(some), len(block))
        return fits.T


def _of(use: Term) -> Unknown:
    return use.data if use.op == "apply" else use.data[0]


def _clauses(formula: Term, bound: tuple[Unknown, ...]) -> Iterator[tuple[Term, tuple[Unknown, ...]]]:
    """The formula as a conjunction of bodies, each for all values of some points."""
    if formula.op == "and":
        for arg in formula.args:
            yield from _clauses(arg, bound)
    elif formula.op == "forall" and formula.data.sort in POINTS:
        yield from _clauses(formula.args[0], (*bound, formula.data))
    else:
        yield formula, tuple(variable for variable in bound if variable.bit & formula.free)


def _closure(graph: Graph, body: Term, bound: tuple[Unknown, ...]) -> Term:
    for variable in reversed(bound):
        body = graph.make("forall", (body,), variable)
    return body
