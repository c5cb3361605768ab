"""The values of the graph's terms on one lattice, for a block of assignments at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from lattices.functions.expression import all_points
from lattices.functions.intervals import BLOCK_BYTES
from lattices.order import Array
from proofs.ground.graph import (
    ATOMS,
    BINDERS,
    POLYNOMIALITY,
    QUANTIFIERS,
    Graph,
    Term,
    Unknown,
    conjuncts,
    subterms,
)
from verify.exhaustive.blocks import EMPTY, Block
from verify.exhaustive.domains import Domains
from verify.exhaustive.kinds import Kinds
from verify.exhaustive.machine import EACH, FIRST, SOME
from verify.exhaustive.meter import Meter
from verify.exhaustive.program import Layout, Program
from verify.exhaustive.runs import run
from verify.exhaustive.schedule import Schedule
from verify.exhaustive.search import Search

_FORMULAS = (*ATOMS, *QUANTIFIERS, *POLYNOMIALITY, "and", "or")  # only a truth value can leave packed code
_MAX_PLANES = 16
_FEW_LANES = 64
_PACKING_COST = 0.1  # in look-ups, for each row of a block and each element of the lattice
_MAX_COLUMNS = 2**18
_MAX_TRIED = 64  # the points that packed code may try, to apply a function where the lanes differ


class Sweep:
    """One graph on one lattice. A block's columns become the machine's lanes, and it loops over points."""

    def __init__(self, graph: Graph, domains: Domains, meter: Meter) -> None:
        self.graph, self.domains, self.meter = graph, domains, meter
        self.tables, self.kinds = domains.tables, Kinds(graph, domains)
        self.schedule: Callable[[Unknown, tuple[Term, ...]], Schedule] = cache(
            lambda unknown, formulas: Schedule(self, unknown, formulas)
        )
        self._program, self._effort = cache(self._new_program), cache(self._new_effort)

    def width(self, rows: int) -> int:
        """How many columns a block with this many rows may have."""
        return max(1, min(BLOCK_BYTES // (rows + 8), _MAX_COLUMNS))

    def each(self, block: Block, term: Term, points: Block = EMPTY) -> Array:
        """The term's value, with a row for each of the points and a column for each of the block's."""
        return self._output(block, term, points, EACH)

    def some(self, block: Block, formula: Term, points: Block = EMPTY) -> Array:
        """For each column, whether the formula is true at some of the points."""
        return self._output(block, formula, points, SOME)[0]

    def first(self, block: Block, formula: Term, points: Block) -> int | None:
        """A column, among the earliest, at which the formula is true at some point."""
        hits = self._output(block, formula, points, FIRST)[0]
        return int(hits.argmax()) if hits.any() else None

    def _output(self, block: Block, term: Term, points: Block, output: int) -> Array:
        searched = self.kinds.searched(term)
        if any(formula.free & points.bits for formula in searched):
            rows = self._in_columns(block, term, points)
            if output == EACH:
                return np.vstack(list(rows))
            found = np.zeros((1, len(block)), bool)
            for some in rows:
                found |= some.any(axis=0)
                if found.any() if output == FIRST else found.all():
                    break
            return found
        inputs: dict[Unknown | Term, Array] = {
            u: rows for u, rows in block.values.items() if u.bit & term.free
        }
        packed = self._packs(term, block.bits, len(block), len(points), sum(map(len, inputs.values())))
        for formula in searched:
            inputs[formula] = np.broadcast_to(
                self._decided(formula, block.only(formula.free)), (1, len(block))
            )
        heights = tuple((key, len(rows)) for key, rows in inputs.items())
        program = self._program(term, output, heights, tuple(points.values), packed)
        return run(program, list(inputs.values()), as_rows(points), len(block), self.meter)

    def _new_program(
        self,
        term: Term,
        output: int,
        heights: tuple[tuple[Unknown | Term, int], ...],
        scalars: tuple[Unknown, ...],
        packed: bool,
    ) -> Program:
        program = Program(term, output, Layout.of(heights, scalars, packed), self.domains, self.kinds)
        self.meter.charge(4000 * len(program.code))
        return program

    def _packs(self, term: Term, in_lanes: int, width: int, points: int, height: int) -> bool:
        """Whether it pays to turn the block's rows into planes of bits."""
        t = self.tables
        if (
            width <= _FEW_LANES
            or not 0 < max(len(t.join_irreducibles), len(t.meet_irreducibles)) <= _MAX_PLANES
        ):
            return False
        steps, tried = self._effort(term, in_lanes)
        return (
            term.op in _FORMULAS and tried <= _MAX_TRIED and steps * points > _PACKING_COST * height * t.size
        )

    def _new_effort(self, root: Term, in_lanes: int) -> tuple[float, int]:
        """Roughly the steps of a term, and the most points that one of its applications would try."""
        terms, size = subterms(root), self.tables.size
        loops = max(
            (min(self.domains.entries(term.data.sort), 8) for term in terms if term.op in BINDERS), default=0
        )
        varying = (
            sum(bool(arg.free & in_lanes) for arg in term.args)
            for term in terms
            if term.op == "apply" and not self.domains.by_coefficients(term.data.sort)
        )
        return len(terms) * float(size) ** loops, size ** max(varying, default=0)

    def _in_columns(self, block: Block, term: Term, points: Block) -> Iterator[Array]:
        """The rows of `each`, a few at a time, where a search needs the points as columns too."""
        own = Block(block.only(term.free).values, block.origin)
        step = max(1, self.width(own.height + points.height) // len(block))
        for start in range(0, len(points), step):
            some = points.take(slice(start, start + step))
            with self.meter.share(len(some) / len(points)):
                (pairs,) = own.times(some, len(own) * len(some))
                values = self.each(pairs, term).reshape(len(some), len(block))
            yield values

    def _decided(self, formula: Term, block: Block) -> Array:
        """A quantifier that takes a search, or ``is_wlp``, at each column."""
        if formula.op in POLYNOMIALITY:
            return self._polynomial(formula, block) == (formula.op == "polynomial")
        wanted = formula if formula.op == "exists" else self.graph.negate(formula)
        unknowns: list[Unknown] = []
        while wanted.op == "exists" and self.kinds.is_searched(wanted):
            unknowns, wanted = [*unknowns, wanted.data], wanted.args[0]
        found = np.zeros(len(block), bool)
        for solved in Search(self, unknowns, list(conjuncts(wanted)), found=found).solutions(block):
            found[solved.origin] = True
        return found == (formula.op == "exists")

    def _polynomial(self, formula: Term, block: Block) -> Array:
        vector, sort = formula.data
        points = Block.of({vector: all_points(self.tables, self.domains.arity).T})
        found, width = [], self.width(len(points))
        for start in range(0, len(block), width):
            some = block.take(slice(start, start + width))
            with self.meter.share(len(some) / len(block)):
                table = self.each(some, formula.args[0], points)
                self.meter.charge(len(points) * 40 * (1000 + len(some)))
                found.append(self.domains.are_polynomials(table, sort))
        return np.concatenate(found)


def as_rows(points: Block) -> Array:
    """As the machine reads them."""
    if not points.values:
        return np.zeros((1, 0), np.uint16)
    return np.ascontiguousarray(np.vstack(list(points.values.values())).T, np.uint16)
