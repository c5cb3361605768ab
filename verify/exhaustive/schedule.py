"""When to test each instance of a hypothesis while a function is filled in: once, as soon as it can be.

This only prunes. Each formula is evaluated in full when the function is complete.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from lattices.order import Array
from proofs.ground.graph import Term, Unknown, subterms
from verify.exhaustive.algebras import dense
from verify.exhaustive.domains import POINTS, Domains
from verify.exhaustive.frames import LOWER, Block, Frame, Setting

_MAX_INSTANCES = 2**19
_FEW_ENTRIES = 3

Instances = tuple[Term, dict[Unknown, Array]]


class Schedule:
    """``due[step]`` are the instances whose last value that step fills in; ``rest`` has no such step."""

    def __init__(
        self, setting: Setting, domains: Domains, unknown: Unknown, formulas: Iterable[Term]
    ) -> None:
        self.setting, self.domains, self.unknown = setting, domains, unknown
        self.order = domains.filling_order(unknown.sort)
        self._step_of = np.argsort(self.order)
        self.due: list[list[Instances]] = [[] for _ in self.order]
        self.rest: list[Term] = []
        for formula in formulas:
            placed = [
                self._place(body, bound) for body, bound in _clauses(formula, ()) if body.free & unknown.bit
            ]
            self.rest += [] if all(placed) else [formula]

    def _place(self, body: Term, bound: tuple[Unknown, ...]) -> bool:
        unknown, t = self.unknown, self.domains.tables
        uses = [term for term in subterms(body) if term.op in ("apply", "entry") and _of(term) is unknown]
        if unknown.sort != "function":
            if placed := not bound and len(uses) <= _FEW_ENTRIES:
                self.due[max(self._step_of[use.data[1]] for use in uses)].append((body, {}))
            return placed
        own, widths = sum(variable.bit for variable in bound), [self.domains.entries(v.sort) for v in bound]
        if t.size ** sum(widths) > _MAX_INSTANCES or any(arg.free & ~own for use in uses for arg in use.args):
            return False
        grid = np.indices((t.size,) * sum(widths), t.dtype).reshape(sum(widths), t.size ** sum(widths))
        points = dict(zip(bound, np.split(grid, np.cumsum(widths))[:-1], strict=True)) if bound else {}
        empty = {unknown: np.zeros((len(self.order), 1), t.dtype)}
        block = Block(empty, np.zeros(1, np.intp), unknown, frozenset(self.order))
        frame = Frame(self.setting, dense(t, 1), block).bind(points)
        steps = np.zeros((grid.shape[1], 1), np.intp)
        for use in uses:
            last = frame.algebra.at_points(self._step_of[:, None], [frame.value(arg) for arg in use.args])
            steps = np.maximum(steps, last)
        if not body.free & ~(own | unknown.bit):  # some instances hold whatever the function is
            steps = np.where(frame.value(body, LOWER), -1, steps)
        ranked = np.argsort(steps[:, 0], kind="stable")
        starts = np.searchsorted(steps[ranked, 0], np.arange(len(self.order) + 1))
        for step in np.flatnonzero(np.diff(starts)).tolist():
            chosen = ranked[starts[step] : starts[step + 1]]
            self.due[step].append((body, {variable: rows[:, chosen] for variable, rows in points.items()}))
        return True

    def fitting(self, block: Block, step: int, choices: Array) -> Array:
        """For each column, which of the choices pass the instances that are due."""
        fits = np.ones((len(block), len(choices)), bool)
        algebra, block = dense(self.domains.tables, len(block)), replace(block, partial=None)
        self.setting.meter.charge(30_000 + 8 * fits.size)
        width = max(1, self.setting.array_bytes // algebra.bytes)
        for at, choice in enumerate(choices if self.due[step] else ()):
            block.values[self.unknown][self.order[step]] = choice
            frame = Frame(self.setting, algebra, block)
            for body, points in self.due[step]:
                for start in range(0, max((rows.shape[1] for rows in points.values()), default=1), width):
                    inner = frame.bind({v: rows[:, start : start + width] for v, rows in points.items()})
                    fits[:, at] &= algebra.bools(inner.value(body)).reshape(-1, len(block)).all(axis=0)
        return fits


def _of(use: Term) -> Unknown:
    return use.data if use.op == "apply" else use.data[0]


def _clauses(formula: Term, bound: tuple[Unknown, ...]) -> Iterator[tuple[Term, tuple[Unknown, ...]]]:
    """The formula as a conjunction of bodies, each for all values of some elements and vectors."""
    if formula.op == "and":
        for arg in formula.args:
            yield from _clauses(arg, bound)
    elif formula.op == "forall" and formula.data.sort in POINTS:
        yield from _clauses(formula.args[0], (*bound, formula.data))
    else:
        yield formula, tuple(variable for variable in bound if variable.bit & formula.free)
