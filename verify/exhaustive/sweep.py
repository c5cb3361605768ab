"""Going through assignments: unknowns get values block by block, and hopeless columns are dropped."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import cache

import numpy as np

from lattices.errors import LimitError
from lattices.functions.expression import all_points
from lattices.functions.intervals import BLOCK_BYTES, WHOLE, Part
from lattices.limits import magnitude
from lattices.order import Array
from proofs.ground.graph import POLYNOMIALITY, Graph, Term, Unknown, conjuncts, subterms
from proofs.language.tree import SORTS
from verify.exhaustive.algebras import Packed, dense
from verify.exhaustive.domains import MONOTONE, POINTS, Domains, point_blocks
from verify.exhaustive.frames import Block, Frame
from verify.exhaustive.meter import Meter
from verify.exhaustive.schedule import Schedule

_MAX_FILLED = 2048
_HELD_BYTES = 2**28
_CACHE_BYTES = 2**19
_WORTH_PRUNING = 128
_METERED_DEPTH = 48


def array_bytes(graph: Graph) -> int:
    """Arrays of this size stay in the processor's cache, and one for each term fits in memory."""
    return max(256, min(_CACHE_BYTES, _HELD_BYTES // len(graph)))


class Sweep:
    """One graph on one lattice."""

    def __init__(self, graph: Graph, domains: Domains, meter: Meter) -> None:
        self.graph, self.domains, self.meter = graph, domains, meter
        self.tables, self.arity, self.size = domains.tables, domains.arity, domains.tables.size
        self.array_bytes = array_bytes(graph)
        self.position, self.by_coefficients = domains.lattice.index, domains.by_coefficients
        self.rewritten = cache(
            lambda big: graph.by_irreducibles(big, self.tables.join_irreducibles, self.size)
        )
        self.ascending: dict[Unknown, Sequence[int]] = {}
        """Vectors whose entries need only be tried in order, as for `point_blocks`."""
        self.listed: dict[Unknown, int] = {}
        """How many values an unknown was given, the last time that its list came to its end."""
        self.prunes = cache(_prunes)
        self.schedule = cache(lambda unknown, formulas: Schedule(self, domains, unknown, formulas))

    def frame(self, block: Block) -> Frame:
        t, width = self.tables, len(block)
        return Frame(self, Packed(t, width) if Packed.suits(t, width) else dense(t, width), block)

    def width(self, rows: int) -> int:
        """How many columns a block with this many rows may have."""
        return max(1, min(BLOCK_BYTES // (rows + 8), self.array_bytes))

    def decide(self, formula: Term, frame: Frame) -> Array:
        """A quantifier over functions or set functions, or ``is_wlp``, at each place of a frame."""
        unknown = formula.data[0] if formula.op in POLYNOMIALITY else formula.data
        rows = sum(map(len, frame.block.values.values())) + len(frame.shape) * self.arity
        if formula.op in POLYNOMIALITY:
            points = all_points(self.tables, self.arity).T
            rows += points.shape[1] * BLOCK_BYTES // (2 * self.array_bytes)  # each term has a whole table
        shape, blocks = frame.flattened(formula, self.width(rows))
        found = np.zeros(shape, bool).ravel()
        for block in blocks:
            with self.meter.share(len(block) / len(found)):
                if formula.op in POLYNOMIALITY:
                    inner = Frame(self, dense(self.tables, len(block)), block).bind({unknown: points})
                    table = np.broadcast_to(inner.value(formula.args[0]), (points.shape[1], len(block)))
                    self.meter.charge(points.shape[1] * 40 * (1000 + len(block)))
                    found[block.origin] = self.domains.are_polynomials(table, formula.data[1])
                    continue
                wanted = formula if formula.op == "exists" else self.graph.negate(formula)
                unknowns: list[Unknown] = []
                while wanted.op == "exists" and wanted.data.sort not in POINTS:
                    unknowns, wanted = [*unknowns, wanted.data], wanted.args[0]
                for solved in Search(self, found).solutions(block, unknowns, list(conjuncts(wanted))):
                    found[solved.origin] = True
        return (found if formula.op in ("exists", "polynomial") else ~found).reshape(shape)

    def first_hit(
        self, frame: Frame, unknowns: Sequence[Unknown], formula: Term
    ) -> dict[Unknown, Array] | None:
        """Values for the block's unknowns and for these elements and vectors that make the formula true."""
        if unknowns:
            for inner, share in frame.through(unknowns[0], self.ascending.get(unknowns[0], ())):
                with self.meter.share(share):
                    if (hit := self.first_hit(inner, unknowns[1:], formula)) is not None:
                        return hit
            return None
        if not frame.algebra.any(truths := frame.value(formula)):
            return None
        bools = np.broadcast_to(frame.algebra.bools(truths), (*frame.shape, len(frame.block))).T
        column, *places = np.unravel_index(bools.argmax(), bools.shape)
        hit = {unknown: rows[:, column] for unknown, rows in frame.block.values.items()}
        while frame.outer:
            place = places.pop()
            hit |= {unknown: rows[:, place] for unknown, rows in frame.points.items()}
            frame = frame.outer
        return hit


class Search:
    """Extends blocks by unknowns. With ``found``, one solution for each origin is enough."""

    def __init__(self, sweep: Sweep, found: Array | None = None) -> None:
        self.sweep, self.domains, self.found = sweep, sweep.domains, found
        # A search that can stop early says nothing of how far the whole sweep has come.
        self.share: Callable[[float], AbstractContextManager[None]] = (
            sweep.meter.share if found is None else lambda fraction: nullcontext()
        )

    def solutions(
        self, block: Block, unknowns: Sequence[Unknown], formulas: list[Term], part: Part = WHOLE
    ) -> Iterator[Block]:
        """The extensions of the block's columns that make all the formulas true."""
        unbound = sum(unknown.bit for unknown in unknowns)
        block = self._kept(block, [formula for formula in formulas if not formula.free & unbound])
        if not len(block) or not unknowns:
            yield from [block] if len(block) else []
            return
        unknown, formulas = unknowns[0], [formula for formula in formulas if formula.free & unbound]
        ready = (formula for formula in formulas if formula.free & unbound == unknown.bit)
        pruning = [formula for formula in ready if self.sweep.prunes(formula, unknown)]
        if unknown.sort in (*POINTS, "wlp", "lp") or (unknown.sort in MONOTONE and not pruning):
            extensions = self._by_list(block, unknown, part)
        else:
            g = self.sweep.graph
            condition = g.has_sort(g.value(unknown), unknown.sort if unknown.sort in MONOTONE else "")
            formulas = [condition, *formulas]
            extensions = self._by_filling(block, unknown, (*conjuncts(condition), *pruning), part)
        for extended in extensions:
            yield from self.solutions(extended, unknowns[1:], formulas)
            if self.found is not None and self.found[block.origin].all():
                return

    def _kept(self, block: Block, formulas: list[Term]) -> Block:
        """The columns that are still wanted, and at which the formulas may be true."""
        if self.found is not None and (done := self.found[block.origin]).any():
            block = block.take(np.flatnonzero(~done))
        frame, possible = None, np.ones(len(block), bool)
        for formula in formulas:
            if formula.op not in ("leq", "nleq") and possible.sum() * 2 < len(block):
                block, frame = block.take(np.flatnonzero(possible)), None
                possible = np.ones(len(block), bool)
            if not len(block):
                break
            frame = frame or self.sweep.frame(block)
            possible &= frame.algebra.bools(frame.value(formula))
        return block if possible.all() else block.take(np.flatnonzero(possible))

    def _by_list(self, block: Block, unknown: Unknown, part: Part) -> Iterator[Block]:
        sweep, entries = self.sweep, self.domains.entries(unknown.sort)
        width = sweep.width(entries + sum(map(len, block.values.values())))
        if unknown.sort in POINTS:
            lists = point_blocks(sweep.size, entries, width, sweep.ascending.get(unknown, ()), part)
        else:
            blocks, estimate = self.domains.listed(unknown.sort, part)
            lists = ((values, min(1, values.shape[1] / estimate)) for values in blocks)
        count = 0
        for values, share in lists:
            count += values.shape[1]
            quick = unknown.sort in POINTS or self.domains.entries(unknown.sort) == 2**sweep.arity
            pairs = len(block) * values.shape[1]
            for start in range(0, pairs, step := pairs if len(block) == 1 and pairs < 2 * width else width):
                with self.share(share * min(step, pairs - start) / pairs):
                    if len(block) == 1 and not block.values:
                        chosen = values[:, start : start + step]
                        extended = Block({unknown: chosen}, block.origin.repeat(chosen.shape[1]))
                    else:
                        new, old = np.divmod(np.arange(start, min(start + step, pairs)), len(block))
                        extended = block.take(old)
                        extended.values[unknown] = values.take(new, axis=1)
                    self._charge(extended, 1 if quick or len(block) > 1 else 12)
                    yield extended
        sweep.listed[unknown] = count

    def _charge(self, block: Block, nanoseconds: float) -> None:
        self.sweep.meter.charge(20_000 + nanoseconds * sum(rows.size for rows in block.values.values()))

    def _by_filling(
        self, block: Block, unknown: Unknown, pruning: tuple[Term, ...], part: Part
    ) -> Iterator[Block]:
        t, entries = self.sweep.tables, self.domains.entries(unknown.sort)
        if entries > _MAX_FILLED:
            noun = "function" if SORTS[unknown.sort] == "function" else "set function"
            raise LimitError(f"a {noun} has {magnitude(entries)} values here, too many to fill in one by one")
        choices = np.array(sorted({0, t.top}) if unknown.sort == "binary" else range(t.size), t.dtype)
        rows = entries + sum(map(len, block.values.values()))
        # Each split holds a block. The meter ends a sweep that splits often, but not a search inside one.
        held = rows * (min(entries, _METERED_DEPTH) if self.found is None else entries)
        width, schedule = (
            min(self.sweep.width(rows), _HELD_BYTES // held),
            self.sweep.schedule(unknown, pruning),
        )

        def filled(block: Block, step: int, part: Part) -> Iterator[Block]:
            while len(block):
                if part != WHOLE and (step == entries or len(block) >= min(16 * part[1], 4 * width)):
                    block, part = block.take(np.arange(part[0], len(block), part[1])), WHOLE
                    continue
                if step == entries:
                    yield replace(block, partial=None)
                    return
                columns, picks = np.nonzero(schedule.fitting(block, step, choices))
                if part == WHOLE and (pieces := min(len(block), -(-len(columns) // width))) > 1:
                    for piece in range(pieces):  # by strides, so that the pieces are alike
                        with self.share(1 / pieces):
                            kept = self._kept(block.take(np.arange(piece, len(block), pieces)), [])
                            yield from filled(kept, step, WHOLE)
                    return
                if not np.array_equal(columns, np.arange(len(block))):
                    self._charge(block := block.take(columns), 1.5)
                block.values[unknown][schedule.order[step]] = choices[picks]
                step += 1
                if schedule.rest and len(block) > _WORTH_PRUNING and step < entries:
                    block = self._kept(
                        replace(block, unfilled=frozenset(schedule.order[step:])), schedule.rest
                    )

        for start in range(0, len(block), width):
            piece = block.take(np.arange(start, min(start + width, len(block))))
            piece.values[unknown] = np.zeros((entries, len(piece)), t.dtype)
            with self.share(len(piece) / len(block)):
                yield from filled(replace(piece, partial=unknown), 0, part)


def _prunes(formula: Term, unknown: Unknown) -> bool:
    """Whether a few values of the unknown are likely to make the formula false."""
    return any(term.op in ("leq", "forall") and term.free & unknown.bit for term in subterms(formula))
