"""From a term of the graph to a program for the machine.

A term that is the same in all lanes is computed in scalars, and any other in registers. A binder over
elements, vectors or matrices is a loop, and what does not depend on its variable is computed before it.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lattices.limits import check_time
from proofs.ground.graph import BINDERS, QUANTIFIERS, Term, Unknown
from verify.exhaustive import machine as m
from verify.exhaustive.domains import Domains
from verify.exhaustive.kinds import LOOPS, SEARCHES, Kinds

_MAX_SKIPS = 4  # what a skip may pass over is computed again where it is next needed, so few may nest
_WORD_COST, _LOOKUP_COST = 10, 240  # for a word of a row, in the machine's unit


class Value(NamedTuple):
    number: int
    varies: bool
    """Whether it is a register rather than a scalar."""
    truth: bool


@dataclass(frozen=True)
class Layout:
    """Where a program finds its unknowns, and how it holds an element."""

    inputs: Mapping[Unknown | Term, int]
    """The first input of each unknown in the lanes, and of each formula that a search has decided."""
    scalars: Sequence[Unknown]
    """The unknowns whose entries make up a point."""
    packed: bool

    @classmethod
    def of(
        cls, heights: Sequence[tuple[Unknown | Term, int]], scalars: Sequence[Unknown], packed: bool
    ) -> Layout:
        """The inputs follow each other, after the one that marks the live lanes."""
        starts = itertools.accumulate((height for _, height in heights), initial=1)
        return cls({key: start for (key, _), start in zip(heights, starts, strict=False)}, scalars, packed)


class Program:
    """``code`` hands over the value of a term as ``output`` says."""

    def __init__(self, term: Term, output: int, layout: Layout, domains: Domains, kinds: Kinds) -> None:
        self.layout, self.domains, self.kinds, self.output = layout, domains, kinds, output
        self.planes = len(domains.tables.join_irreducibles) if layout.packed else 1
        self.code: list[list[int]] = []
        self.scalars: list[int] = []
        """The value that each scalar starts with."""
        self.registers: list[int] = []
        """The first row of each register."""
        self.rows = 0
        self.loops: list[tuple[range, int]] = []
        """The instructions of each loop, and its counter. Outer loops come later."""
        self._known: dict[Term, Value] = {}
        self._constants: dict[int, Value] = {}
        self._skips = 0
        self._entries = {u: [self._scalar() for _ in range(domains.entries(u.sort))] for u in layout.scalars}
        self._in_lanes = sum(key.bit for key in layout.inputs if isinstance(key, Unknown))
        self._hoist(term, self._in_lanes)
        self.first_of_point = len(self.code)
        self._emit(m.POINT)
        result = self._spread(self._value(term))
        self._emit(m.OUTPUT, 0, self.first_of_point, result.number, output, 2 * _WORD_COST)
        self.gives_truth = result.truth
        self.flat = list(itertools.chain.from_iterable(self.code))
        self.array = np.array(self.flat, np.int64)

    def _emit(self, op: int, d: int = 0, a: int = 0, b: int = 0, c: int = 0, cost: int = 0) -> list[int]:
        if not len(self.code) % 1024:
            check_time()
        self.code.append([op, d, a, b, c, cost])
        return self.code[-1]

    def _scalar(self, truth: bool = False, start: int = 0) -> Value:
        self.scalars.append(start)
        return Value(len(self.scalars) - 1, False, truth)

    def _constant(self, number: int, truth: bool = False) -> Value:
        if number not in self._constants:
            self._constants[number] = self._scalar(start=number)
        return self._constants[number]._replace(truth=truth)

    def _register(self, truth: bool = False, rows: int | None = None) -> Value:
        self.registers.append(self.rows)
        self.rows += self._height(truth) if rows is None else rows
        return Value(len(self.registers) - 1, True, truth)

    def _height(self, truth: bool) -> int:
        return 1 if truth else self.planes

    def _write(self, op: int, d: Value, a: Value, b: Value | None = None, c: int = 0) -> Value:
        """An instruction on registers, at the cost of its rows or of its look-ups."""
        rows = max(self._height(d.truth), self._height(a.truth))
        cost = _LOOKUP_COST if m.EXCEEDS_DENSE <= op <= m.JOIN_DENSE else rows * _WORD_COST
        self._emit(op, d.number, a.number, (b or a).number, c, cost * (2 * rows if op == m.CLOSE else 1))
        return d

    def _varies(self, term: Term) -> bool:
        return bool(term.free & self._in_lanes) or self.kinds.of(term) == SEARCHES

    def _spread(self, value: Value) -> Value:
        return value if value.varies else self._copy(value, True)

    def _copy(self, value: Value, varies: bool) -> Value:
        """The value in a new place, which may be written again."""
        if not varies:
            copy = self._scalar(value.truth)
            self._emit(m.EITHER, copy.number, value.number, value.number)
            return copy
        if value.varies:
            return self._write(m.OR, self._register(value.truth), value, value, self._height(value.truth))
        op = m.SPREAD_TRUTH if value.truth else m.SPREAD_PACKED if self.layout.packed else m.SPREAD_DENSE
        return self._write(op, self._register(value.truth), value)

    def _value(self, term: Term) -> Value:
        if (value := self._known.get(term)) is None:
            value = self._known[term] = self._compute(term)
        return value

    def _compute(self, term: Term) -> Value:
        op, args = term.op, term.args
        if term in self.layout.inputs:
            return self._input(self.layout.inputs[term], self._constant(0), truth=True)
        if op in BINDERS:
            return (
                self._value(self.kinds.rewritten(term))
                if self.kinds.of(term) == SEARCHES
                else self._binder(term)
            )
        match op:
            case "meet" | "join":
                return self._combined(op == "meet", [self._value(arg) for arg in args])
            case "and" | "or":
                return self._connective(term)
            case "leq" | "nleq":
                return self._compared(self._value(args[0]), self._value(args[1]), op == "leq")
            case "entry":
                unknown, slot = term.data
                if unknown in self._entries:
                    return self._entries[unknown][slot]
                return self._input(self.layout.inputs[unknown] + slot, self._constant(0))
            case "apply":
                at = self._from_corners if self.domains.by_coefficients(term.data.sort) else self._from_table
                return at(self.layout.inputs[term.data], [self._value(arg) for arg in args])
            case "if":
                return self._chosen(*map(self._value, args))
            case "bottom" | "top":
                return self._constant(self.domains.tables.top if op == "top" else 0)
            case "named" | "constant":
                return self._constant(self.domains.lattice.index(term.data) if op == "named" else term.data)
        raise AssertionError(f"no instruction for {op}")

    def _input(self, first: int, offset: Value, truth: bool = False) -> Value:
        result = self._register(truth, rows=0)
        self._emit(m.INPUT, result.number, first, offset.number)
        return result

    def _combined(self, meet: bool, values: Sequence[Value], into: Value | None = None) -> Value:
        """The meet or join of elements, or the conjunction or disjunction of truth values."""
        result, truth, fresh = into, values[0].truth, into is not None
        for value in sorted(values, key=lambda value: value.varies):
            if result is None:
                result = value
                continue
            if value.varies and not result.varies:
                result, fresh = self._spread(result), True
            target = result if fresh else self._register(truth) if result.varies else self._scalar(truth)
            if not target.varies:
                op = (m.BOTH if meet else m.EITHER) if truth else m.TABLE_MEET if meet else m.TABLE_JOIN
                self._emit(op, target.number, result.number, value.number)
            elif truth or self.layout.packed:
                self._write(m.AND if meet else m.OR, target, result, self._spread(value), self._height(truth))
            else:
                self._write(m.MEET_DENSE if meet else m.JOIN_DENSE, target, result, self._spread(value))
            result, fresh = target, True
        assert result is not None
        return result if meet or into else self._closed(result)

    def _closed(self, union: Value) -> Value:
        """A union of planes is a join already, if the lattice is distributive."""
        t = self.domains.tables
        if union.truth or not union.varies or not self.layout.packed or t.distributive:
            return union
        return self._write(m.CLOSE, self._register(), union, self._register(rows=len(t.meet_irreducibles)))

    def _compared(self, a: Value, b: Value, below: bool) -> Value:
        if not a.varies and not b.varies:
            result = self._scalar(True)
            self._emit(m.BELOW, result.number, a.number, b.number, int(not below))
            return result
        op = m.EXCEEDS_PACKED if self.layout.packed else m.EXCEEDS_DENSE
        exceeds = self._write(op, self._register(True), self._spread(a), self._spread(b))
        return self._write(m.NOT, self._register(True), exceeds) if below else exceeds

    def _chosen(self, condition: Value, then: Value, otherwise: Value) -> Value:
        if condition.varies or then.varies or otherwise.varies:
            return self._write(
                m.MERGE, self._copy(otherwise, True), self._spread(then), self._spread(condition)
            )
        result = self._scalar()
        self._emit(m.PICK, result.number, then.number, otherwise.number, condition.number)
        return result

    def _from_table(self, first: int, point: Sequence[Value]) -> Value:
        if self.layout.packed and any(entry.varies for entry in point):
            return self._by_trying(first, point)
        number = point[0] if point else self._constant(0)
        for entry in point[1:]:
            if number.varies or entry.varies:
                number = self._write(
                    m.DIGIT_DENSE, self._register(), self._spread(number), self._spread(entry)
                )
            else:
                self._emit(m.DIGIT, (longer := self._scalar()).number, number.number, entry.number)
                number = longer
        if not number.varies:
            return self._input(first, number)
        self._emit(m.GATHER, (result := self._register()).number, first, number.number, 0, _LOOKUP_COST)
        return result

    def _by_trying(self, first: int, point: Sequence[Value]) -> Value:
        """Planes cannot index a table, so each point is tried, in the lanes that have it."""
        result, tried, there = self._copy(self._constant(0), True), list(point), list[Value]()
        with ExitStack() as loops:
            for k, entry in enumerate(point):
                if entry.varies:
                    tried[k] = loops.enter_context(self._loop())
                    guess = self._spread(tried[k])
                    equal = [self._compared(entry, guess, True), self._compared(guess, entry, True)]
                    there = [self._combined(True, there + equal)]
            return self._write(m.MERGE, result, self._from_table(first, tried), there[0])

    def _from_corners(self, first: int, point: Sequence[Value]) -> Value:
        """The disjunctive normal form with these coefficients, in a distributive lattice."""
        bottom, top = self._constant(0), self._constant(self.domains.tables.top)
        inner = [k for k, entry in enumerate(point) if entry not in (bottom, top)]
        if not inner:
            return self._input(first + sum(1 << k for k, entry in enumerate(point) if entry == top), bottom)
        if split := [k for k in inner if point[k].varies or not self.layout.packed]:
            k = split[0]
            low, high = (
                self._from_corners(first, [*point[:k], end, *point[k + 1 :]]) for end in (bottom, top)
            )
            return self._combined(False, [low, self._combined(True, [point[k], high])])
        copies, result = [self._copy(entry, False) for entry in point], self._register()
        self._emit(m.CORNER, result.number, first, copies[0].number, len(point), self.planes * _WORD_COST)
        return result

    def _connective(self, term: Term) -> Value:
        """What is cheap comes first, and the rest is skipped once each lane is settled."""
        both, loops = term.op == "and", [arg for arg in term.args if self.kinds.of(arg) == LOOPS]
        plain = [arg for arg in term.args if self.kinds.of(arg) != LOOPS]
        stages = [[arg for arg in plain if self._varies(arg) == varies] for varies in (False, True)]
        stages = [stage for stage in (*stages, *([arg] for arg in loops)) if stage]
        if not stages:
            return self._constant(int(both), truth=True)
        if len(stages) == 1 or self._skips == _MAX_SKIPS:
            return self._combined(both, [self._value(arg) for arg in term.args])
        result = self._copy(self._combined(both, [self._value(arg) for arg in stages[0]]), self._varies(term))
        self._skips += 1
        with self._scope(), self._skipping() as skip_if:
            for stage in stages[1:]:
                skip_if(result, not both)
                self._combined(both, [self._value(arg) for arg in stage], into=result)
        self._skips -= 1
        return result

    def _binder(self, term: Term) -> Value:
        meet, truth, unknown = term.op in ("forall", "bigmeet"), term.op in QUANTIFIERS, term.data
        self._hoist(term.args[0], term.free)
        neutral = self._constant(meet * (1 if truth else self.domains.tables.top), truth)
        result = self._copy(neutral, self._varies(term))
        with self._scope(), self._skipping() as skip_if, ExitStack() as loops:
            entries = range(self.domains.entries(unknown.sort))
            self._entries[unknown] = [loops.enter_context(self._loop()) for _ in entries]
            self._combined(meet, [self._value(term.args[0])], into=result)
            if truth:
                skip_if(result, not meet)
        return result if meet else self._closed(result)

    def _hoist(self, body: Term, fixed: int) -> None:
        """Compute the largest parts of the body that have only the ``fixed`` unknowns."""
        seen, stack = {body}, [body]
        while stack:
            if not (term := stack.pop()).free & ~fixed:
                self._value(term)
            else:
                stack += (fresh := [arg for arg in dict.fromkeys(self.kinds.parts(term)) if arg not in seen])
                seen.update(fresh)

    @contextmanager
    def _scope(self) -> Iterator[None]:
        """Code that may be skipped or repeated. What it computes is not known after it."""
        before = len(self._known)
        yield
        while len(self._known) > before:
            self._known.popitem()

    @contextmanager
    def _skipping(self) -> Iterator[Callable[[Value, bool], None]]:
        """Gives a way to skip to the end of the block if a truth value is so in each lane."""
        skips: list[list[int]] = []

        def skip_if(value: Value, so: bool) -> None:
            op, cost = (m.SKIP_LANES, _WORD_COST) if value.varies else (m.SKIP, 0)
            skips.append(self._emit(op, 0, 0, value.number, int(so), cost))

        yield skip_if
        for skip in skips:
            skip[2] = len(self.code)

    @contextmanager
    def _loop(self) -> Iterator[Value]:
        counter = self._scalar()
        self._emit(m.SET, counter.number, 0)
        start = len(self.code)
        yield counter
        self._emit(m.REPEAT, counter.number, start)
        self.loops.append((range(start, len(self.code)), counter.number))
