"""Evaluation of the graph for a whole block of assignments at once.

A binder over elements or vectors adds an axis in front. A function or set function may be filled in only
in part: then a term has a lower and an upper bound, and a formula is surely or possibly true.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from lattices.order import Array
from proofs.ground.graph import ATOMS, BINDERS, POLYNOMIALITY, QUANTIFIERS, Term, Unknown
from verify.exhaustive.algebras import Algebra
from verify.exhaustive.domains import POINTS, point_blocks
from verify.exhaustive.meter import Meter

LOWER, UPPER = False, True

_OVERHEAD = 1500  # nanoseconds for one operation on arrays, however small


@dataclass(frozen=True)
class Block:
    """Assignments, one in each column. ``origin`` tells which column of an earlier block each came from."""

    values: dict[Unknown, Array]
    origin: Array
    partial: Unknown | None = None
    unfilled: frozenset[int] = frozenset()

    def __len__(self) -> int:
        return len(self.origin)

    def take(self, columns: Array) -> Block:
        values = {unknown: rows.take(columns, axis=1) for unknown, rows in self.values.items()}
        return Block(values, self.origin.take(columns), self.partial, self.unfilled)


class Setting(Protocol):
    """What a frame needs from the sweep around it."""

    arity: int
    size: int
    meter: Meter
    array_bytes: int

    def position(self, name: str) -> int: ...
    def by_coefficients(self, sort: str) -> bool: ...
    def rewritten(self, big: Term) -> Term: ...
    def decide(self, formula: Term, frame: Frame) -> Array: ...


@dataclass
class Frame:
    """Values for the unknowns of a block, or for the ``points`` on top of those of the ``outer`` frame."""

    setting: Setting
    algebra: Algebra
    block: Block
    outer: Frame | None = None
    points: dict[Unknown, Array] = field(default_factory=dict)
    shape: tuple[int, ...] = ()
    """The lengths of the axes in front, the newest first."""
    _bound: int = 0
    _known: dict[tuple[Term | Unknown, bool], Array] = field(default_factory=dict)

    def bind(self, points: dict[Unknown, Array]) -> Frame:
        """One more axis, along which these elements and vectors take their values together."""
        shape = (max((rows.shape[1] for rows in points.values()), default=1), *self.shape)
        bound = sum(unknown.bit for unknown in points)
        return Frame(self.setting, self.algebra, self.block, self, points, shape, bound)

    def through(self, unknown: Unknown, ascending: Sequence[int] = ()) -> Iterator[tuple[Frame, float]]:
        """Frames that together give an element or a vector every value, each with its share of them."""
        width = max(1, self.setting.array_bytes // (self.algebra.bytes * int(np.prod(self.shape))))
        entries = 1 if unknown.sort == "element" else self.setting.arity
        for points, share in point_blocks(self.setting.size, entries, width, ascending):
            yield self.bind({unknown: points}), share

    def value(self, term: Term, side: bool = UPPER) -> Array:
        if self.outer and not term.free & self._bound:
            return self.outer.value(term, side)
        if not self._is_partial(term):
            side = UPPER
        if (found := self._known.get((term, side))) is None:
            found = self._known[term, side] = self._compute(term, side)
            steps = len(term.args) or 1
            self.setting.meter.charge(_OVERHEAD + steps * (_OVERHEAD + found.nbytes * self.algebra.cost))
        return found

    def _is_partial(self, term: Term) -> bool:
        return self.block.partial is not None and bool(term.free & self.block.partial.bit)

    def _constant(self, position: int) -> Array:
        return self.algebra.elements(
            np.array([position], np.uint8 if self.setting.size <= 256 else np.uint16)
        )

    def _extreme(self, side: bool) -> Array:
        return self._constant(self.setting.size - 1 if side else 0)

    def _compute(self, term: Term, side: bool) -> Array:
        algebra, op, args = self.algebra, term.op, term.args
        if op in ("meet", "join"):
            return getattr(algebra, op)(*sorted((self.value(arg, side) for arg in args), key=np.size))
        if op in ATOMS:
            hope = side == (op == "leq")
            holds = algebra.leq(self.value(args[0], not hope), self.value(args[1], hope))
            return holds if op == "leq" else ~holds
        if op in BINDERS and term.data.sort in POINTS:
            return self._binder(term, side)
        if op in QUANTIFIERS or op in POLYNOMIALITY:
            if self._is_partial(term):
                return algebra.true if side else ~algebra.true
            return algebra.truths(self.setting.decide(term, self))
        match op:
            case "and" | "or":
                return self._connective(term, side)
            case "entry":
                return self._entries(term.data[0], side)[term.data[1]]
            case "apply":
                return self._apply(term, side)
            case "if":
                return self._conditional(term, side)
            case "bottom" | "top":
                return self._extreme(op == "top")
            case "named" | "constant":
                return self._constant(self.setting.position(term.data) if op == "named" else term.data)
        return self.value(self.setting.rewritten(term), side)

    def _connective(self, term: Term, side: bool) -> Array:
        both = term.op == "and"
        result = self.algebra.true if both else ~self.algebra.true
        for arg in term.args:
            if arg.op in QUANTIFIERS and not self.algebra.any(result if both else ~result):
                break
            result = result & self.value(arg, side) if both else result | self.value(arg, side)
        return result

    def _entries(self, unknown: Unknown, side: bool) -> Array:
        if self.outer and unknown not in self.points:
            return self.outer._entries(unknown, side)
        side = side and unknown is self.block.partial
        if (found := self._known.get((unknown, side))) is None:
            if side:
                found = self._entries(unknown, LOWER).copy()
                found[list(self.block.unfilled)] = self._extreme(UPPER)
            elif self.outer:
                rows = self.points[unknown]
                found = self.algebra.elements(rows.reshape(*rows.shape, *[1] * len(self.shape)))
            else:
                found = self.algebra.elements(self.block.values[unknown])
            self.setting.meter.charge(8 * _OVERHEAD + found.nbytes)
            self._known[unknown, side] = found
        return found

    def _apply(self, term: Term, side: bool) -> Array:
        algebra, entries = self.algebra, self._entries(term.data, side)
        at = algebra.from_corners if self.setting.by_coefficients(term.data.sort) else algebra.at_points
        point = [self.value(arg, side) for arg in term.args]
        result = at(entries, point)
        if (algebra.axes == 1 and at == algebra.from_corners) or any(x.shape[-1] > 1 for x in point):
            self.setting.meter.charge(min(len(entries), 64) * result.nbytes * algebra.cost / len(point))
        for arg in filter(self._is_partial, term.args):
            certain = algebra.leq(self.value(arg, UPPER), self.value(arg, LOWER))
            result = algebra.choose(certain, result, self._extreme(side))
        return result

    def _conditional(self, term: Term, side: bool) -> Array:
        algebra, condition = self.algebra, term.args[0]
        then, otherwise = (self.value(arg, side) for arg in term.args[1:])
        if self._is_partial(condition):
            either = algebra.join(then, otherwise) if side else algebra.meet(then, otherwise)
            otherwise = algebra.choose(self.value(condition, UPPER), either, otherwise)
        return algebra.choose(self.value(condition, LOWER), then, otherwise)

    def _binder(self, term: Term, side: bool) -> Array:
        algebra, result = self.algebra, None
        operations: dict[str, Callable[[Array, Array], Array]] = {
            "forall": np.bitwise_and, "exists": np.bitwise_or,
            "bigmeet": algebra.meet, "bigjoin": algebra.join,
        }  # fmt: skip
        combine = operations[term.op]
        for inner, share in self.through(term.data):
            with self.setting.meter.share(share):
                values = inner.value(term.args[0], side)
            if values.ndim == len(inner.shape) + algebra.axes:
                while len(values) > 1:  # each operation is idempotent, so the halves may overlap
                    half = (len(values) + 1) // 2
                    values = combine(values[:half], values[-half:])
                values = values[0]
            result = values if result is None else combine(result, values)
            if term.op in QUANTIFIERS and not algebra.any(result if term.op == "forall" else ~result):
                break
        assert result is not None
        return result

    def flattened(self, term: Term, width: int) -> tuple[tuple[int, ...], Iterator[Block]]:
        """The shape of a term's value, and the values of its unknowns at each place in that, as blocks."""
        axes: list[Frame] = []
        frame = self
        while frame.outer:
            axes.append(frame)
            frame = frame.outer
        used = {at: f for at, f in enumerate(axes) if f._bound & term.free}
        own = {unknown: rows for unknown, rows in self.block.values.items() if unknown.bit & term.free}
        shape = (*(n if at in used else 1 for at, n in enumerate(self.shape)), len(self.block) if own else 1)
        total = int(np.prod(shape))

        def blocks() -> Iterator[Block]:
            for start in range(0, total, width):
                places = np.arange(start, min(start + width, total))
                where = np.unravel_index(places, shape)
                values = {
                    u: rows.take(where[at], axis=1) for at, f in used.items() for u, rows in f.points.items()
                }
                values |= {unknown: rows.take(where[-1], axis=1) for unknown, rows in own.items()}
                yield Block(values, places)

        return shape, blocks()
