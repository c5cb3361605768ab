"""Going through assignments: unknowns get values block by block, and hopeless ones are counted out."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from lattices.functions.intervals import WHOLE, Part
from lattices.order import Array
from proofs.ground.graph import Term, Unknown, conjuncts, subterms
from verify.exhaustive.blocks import Block, point_blocks
from verify.exhaustive.bounds import UPPER, bounds
from verify.exhaustive.domains import MONOTONE, POINTS, POLYNOMIALS
from verify.exhaustive.kinds import PLAIN
from verify.exhaustive.schedule import Evaluation, Schedule

_HELD_BYTES = 2**28
_WORTH_PRUNING = 128
_METERED_DEPTH = 48
_BEGINNINGS = 16  # the partly filled tables that each part is dealt, so that the parts are alike


@dataclass
class Stage:
    """Unknowns that get their values together, and the formulas that can be tested once they have them."""

    unknowns: list[Unknown]
    tests: list[Term]
    pruning: tuple[Term, ...] | None = None
    """If there is a table to fill in, the formulas that it must not make false on the way."""
    settled: int = 0
    """How many assignments of the unknowns so far were dropped at this stage."""


class Search:
    """Extends blocks by unknowns, so that the formulas are true. A ``part`` takes some of the first's values.

    With ``found``, one solution for each origin is enough, and what is `covered` means nothing.
    """

    def __init__(
        self,
        sweep: Evaluation,
        unknowns: Sequence[Unknown],
        formulas: Sequence[Term],
        *,
        part: Part = WHOLE,
        ascending: Mapping[Unknown, Collection[int]] | None = None,
        found: Array | None = None,
    ) -> None:
        self.sweep, self.domains = sweep, sweep.domains
        self.part, self.ascending, self.found = part, ascending or {}, found
        self.stages = [Stage([], [])]
        for points, group in itertools.groupby(unknowns, lambda unknown: unknown.sort in POINTS):
            some = list(group)
            self.stages += [Stage(some, [])] if points else [Stage([unknown], []) for unknown in some]
        for formula in formulas:
            due = [stage for stage in self.stages if any(u.bit & formula.free for u in stage.unknowns)]
            (due[-1] if due else self.stages[0]).tests.append(formula)
        for stage in self.stages[1:]:
            # How many monotone tables a partly filled one stands for is not known, so a part lists its own.
            self._plan(stage, must_list=part != WHOLE and stage is self.stages[1])

    def _plan(self, stage: Stage, must_list: bool) -> None:
        g, unknown = self.sweep.graph, stage.unknowns[0]
        if unknown.sort in (*POINTS, *POLYNOMIALS):
            return
        pruning = [formula for formula in stage.tests if _prunes(formula, unknown)]
        if unknown.sort not in MONOTONE:
            stage.pruning = tuple(pruning)
        elif pruning and not must_list:
            condition = g.has_sort(g.value(unknown), unknown.sort)
            stage.pruning, stage.tests = (*conjuncts(condition), *pruning), [condition, *stage.tests]

    def covered(self, kept: int, beyond: int) -> Fraction:
        """How many assignments were dropped, each with ``beyond`` more, or ``kept`` and then gone through."""
        total, scale = 0, Fraction(1)
        for stage in self.stages:
            if stage.pruning is None:
                total *= math.prod(self.domains.count(unknown.sort) for unknown in stage.unknowns if total)
            else:  # it went through all tables, of which only some may have the sort
                sort = stage.unknowns[0].sort
                tables = self.domains.count_tables(sort)
                total, scale = total * tables, scale * Fraction(self.domains.count(sort), tables)
            total += stage.settled
        return (total * beyond + kept) * scale

    def solutions(self, block: Block, at: int = 0) -> Iterator[Block]:
        """The extensions of the block's columns that make all the formulas true."""
        stage = self.stages[at]
        counts = at > 0 or self.part[0] == 0  # what all parts drop before the cut, the first one counts
        block = self._kept(block, stage.tests, stage, int(counts))
        if not len(block):
            return
        if at + 1 == len(self.stages):
            yield from [block] * counts
            return
        following, part = self.stages[at + 1], WHOLE if at else self.part
        extend = self._by_list if following.pruning is None else self._by_filling
        for extended in extend(block, following, part):
            yield from self.solutions(extended, at + 1)
            if self.found is not None and self.found[block.origin].all():
                return

    def _share(self, fraction: float) -> AbstractContextManager[None]:
        """A search that can stop early says nothing of how far the whole sweep has come."""
        return self.sweep.meter.share(fraction) if self.found is None else nullcontext()

    def _kept(self, block: Block, formulas: Sequence[Term], stage: Stage, each: int) -> Block:
        """The columns that are still wanted and make the formulas true. Any other settles ``each``."""
        if self.found is not None and (done := self.found[block.origin]).any():
            block = block.take(np.flatnonzero(~done))
        kind = self.sweep.kinds.of
        plain = [formula for formula in formulas if kind(formula) == PLAIN]
        others = sorted((formula for formula in formulas if kind(formula) != PLAIN), key=kind)
        for formula in [self.sweep.graph.all(plain)] * bool(plain) + others:
            if len(block) and not (true := self.sweep.some(block, formula)).all():
                stage.settled += block.weight(~true) * each
                self._charge(block := block.take(np.flatnonzero(true)), 1.5)
        return block

    def _charge(self, block: Block, nanoseconds: float) -> None:
        self.sweep.meter.charge(20_000 + nanoseconds * len(block) * block.height)

    def _by_list(self, block: Block, stage: Stage, part: Part) -> Iterator[Block]:
        entries = {unknown: self.domains.entries(unknown.sort) for unknown in reversed(stage.unknowns)}
        width, unknown = self.sweep.width(block.height + sum(entries.values())), stage.unknowns[0]
        if unknown.sort in POINTS:
            lists, cost = point_blocks(self.domains.tables.size, entries, width, self.ascending, part), 0.7
        else:
            blocks, estimate, cost = self.domains.listed(unknown.sort, part)
            lists = ((Block.of({unknown: rows}), min(1, rows.shape[1] / estimate)) for rows in blocks)
        for values, share in lists:
            for extended in block.times(values, width):
                with self._share(share * len(extended) / (len(block) * len(values))):
                    self._charge(extended, 0.5 if block.values else cost)
                    yield extended

    def _by_filling(self, block: Block, stage: Stage, part: Part) -> Iterator[Block]:
        (unknown,) = stage.unknowns
        self.domains.check_filling(unknown.sort)
        entries, schedule = (
            self.domains.entries(unknown.sort),
            self.sweep.schedule(unknown, stage.pruning or ()),
        )
        choices, rows = self.domains.choices(unknown.sort), entries + block.height
        # Each split holds a block. The meter ends a sweep that splits often, but not a search inside one.
        held = rows * (min(entries, _METERED_DEPTH) if self.found is None else entries)
        width = max(1, min(self.sweep.width(rows), _HELD_BYTES // held))
        dealt = min(_BEGINNINGS * part[1], _HELD_BYTES // (16 * rows * len(choices)))

        def filled(block: Block, step: int, part: Part) -> Iterator[Block]:
            while len(block):
                if part != WHOLE and (step == entries or len(block) >= dealt):
                    block, part = block.take(np.arange(part[0], len(block), part[1])), WHOLE
                    continue
                if step == entries:
                    yield block
                    return
                fits = schedule.fitting(block, step, choices)
                columns, picks = np.nonzero(fits)
                if part == WHOLE and (pieces := min(len(block), -(-len(columns) // width))) > 1:
                    for piece in range(pieces):  # by strides, so that the pieces are alike
                        with self._share(1 / pieces):
                            some = block.take(np.arange(piece, len(block), pieces))
                            yield from filled(self._kept(some, [], stage, 0), step, WHOLE)
                    return
                each = len(choices) ** (entries - step - 1) if part[0] == 0 and self.found is None else 0
                stage.settled += block.weight((~fits).sum(axis=1)) * each
                self._charge(block := block.take(columns), 1.5)
                block.values[unknown][schedule.order[step]] = choices[picks]
                step += 1
                if schedule.rest and len(block) > _WORTH_PRUNING and step < entries:
                    block = self._possible(block, schedule, step, stage, each)

        for start in range(0, len(block), width):
            piece = block.take(slice(start, start + width))
            piece.values[unknown] = np.zeros((entries, len(piece)), choices.dtype)
            with self._share(len(piece) / len(block)):
                yield from filled(piece, 0, part)

    def _possible(self, block: Block, schedule: Schedule, step: int, stage: Stage, each: int) -> Block:
        """The columns at which the formulas that have no schedule may still come true."""
        partial = bounds(self.sweep.graph, schedule.unknown)
        ceiling = block.values[schedule.unknown].copy()
        ceiling[schedule.order[step:]] = self.domains.tables.top
        block = replace(block, values=block.values | {partial.ceiling: ceiling})
        block = self._kept(block, [partial.of(formula, UPPER) for formula in schedule.rest], stage, each)
        del block.values[partial.ceiling]
        return block


def _prunes(formula: Term, unknown: Unknown) -> bool:
    """Whether a few values of the unknown are likely to make the formula false."""
    return any(term.op in ("leq", "forall") and term.free & unknown.bit for term in subterms(formula))
