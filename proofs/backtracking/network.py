"""A claim's negation on any lattice of one size, as constraints of one kind: z = table[x, y].

A variable ranges over the positions in the lattice, or over 0 and 1 for false and true. The first variables
are the constants 0, 1, 2, ... Each entry of a table is a variable too: a constant in the table of a meet or
a connective, and a *cell*, whose value is sought, in that of an operation.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lattices.errors import LimitError
from lattices.limits import check_time, magnitude
from proofs.ground.graph import BINDERS, POLYNOMIALITY, Term, Unknown, subterms
from proofs.ground.problem import Problem
from proofs.language.tree import SORTS, operands

MAX_SIZE = 62
"""The values that a variable may still take are the bits of one word."""
LATTICE_TABLES = ("meet", "join", "leq", "nleq")
"""The first tables, which are filled in for each lattice."""

_MAX_CELLS = 2**14
_MAX_LOOKUPS = 300_000
_FALSE, _TRUE = 0, 1

Scope = Mapping[Unknown, tuple[int, ...]]
"""The entries of each variable whose binder is being written out."""


class Lookup(NamedTuple):
    """``z = entries[start + x * stride + y]``."""

    z: int
    x: int
    y: int
    start: int
    stride: int


class Network:
    """It has a solution on just the lattices where the claim fails. ``named`` gives positions by name."""

    def __init__(self, problem: Problem, size: int, named: Mapping[str, int]) -> None:
        if size > MAX_SIZE:
            raise LimitError(f"tables are filled in only on lattices with up to {MAX_SIZE} elements")
        self.graph, self.size, self._named = problem.graph, size, named
        self.constants = max(size, 2)
        self.domains = [1 << constant for constant in range(self.constants)]
        self.entries = [0] * (len(LATTICE_TABLES) * size**2)
        self.cells: dict[Unknown, list[int]] = {}
        self.mentions: dict[int, int] = {}
        """The variables to decide: each cell, with the set of its arguments, and each closed ``apply``."""
        self._tables = {op: (at * size**2, size) for at, op in enumerate(LATTICE_TABLES)}
        self._starts: dict[tuple[int, ...], int] = {}
        self._lookups: dict[tuple[int, int, int, int], int] = {}
        self._same: dict[int, int] = {}
        self._known: dict[tuple[object, ...], int] = {}
        self._parts = cache(self._parts_of)
        pairs = list(itertools.product(range(size), repeat=2))
        self._tables |= {
            "eq": (self._table(int(a == b) for a, b in pairs), size),
            "neq": (self._table(int(a != b) for a, b in pairs), size),
            "and": (self._table((0, 0, 0, 1)), 2),
            "or": (self._table((0, 1, 1, 1)), 2),
        }
        self.fixed_entries = len(self.entries)
        """How many entries belong to tables of constants."""
        formula = self._without_outer_exists(problem.failure, problem.unknowns.values())
        self._bound = self._bound_in(formula)
        self._require(formula, {})
        self.lookups = self._merged()

    def _without_outer_exists(self, formula: Term, leading: Iterable[Unknown]) -> Term:
        """The variable of an ``exists`` that no ``forall`` governs gets cells, like a leading one."""
        g, free = self.graph, list(leading)

        @cache
        def opened(part: Term) -> Term:
            if part.op == "exists":
                free.append(part.data)
                return opened(part.args[0])
            combine = {"and": g.all, "or": g.any}.get(part.op)
            return combine(map(opened, part.args)) if combine else part

        body = opened(formula)
        for unknown in dict.fromkeys(free):
            self.cells[unknown] = [self._cell(point) for point in self._points(unknown.sort)]
        return g.all([body, *(g.has_sort(g.value(unknown), unknown.sort) for unknown in free)])

    def _points(self, sort: str) -> Iterable[tuple[int, ...]]:
        """For each cell of a value, the elements that are its arguments."""
        if sort in ("wlp", "lp"):
            raise LimitError("the table of a polynomial is not filled in")
        n = self.graph.arity
        width = n if sort == "function" else operands(sort)
        count = self.size**width if width else _slots(sort, n)
        if count > _MAX_CELLS:
            raise LimitError(
                f"a value of the sort {sort} has {magnitude(count)} entries, too many to fill in"
            )
        return itertools.product(range(self.size), repeat=width) if width else [()] * count

    def _cell(self, point: tuple[int, ...]) -> int:
        self.mentions[len(self.domains)] = sum({1 << a for a in point})
        self.domains.append((1 << self.size) - 1)
        return len(self.domains) - 1

    def _bound_in(self, formula: Term) -> dict[Term, list[Unknown]]:
        """The bound variables of each term, unless there is too much to write out."""
        terms = subterms(formula)
        bound = list({term.data: None for term in terms if term.op in BINDERS})
        if any(term.op in POLYNOMIALITY for term in terms) or any(
            unknown.sort not in ("element", "vector", "matrix") for unknown in bound
        ):
            raise LimitError("a quantifier over functions or operations is not written out")
        own = {term: [unknown for unknown in bound if unknown.bit & term.free] for term in terms}
        copies = {unknown: self.size ** _slots(unknown.sort, self.graph.arity) for unknown in bound}
        count = sum(math.prod(copies[unknown] for unknown in each) for each in own.values())
        if count > _MAX_LOOKUPS:
            raise LimitError(f"written out, the claim has {magnitude(count)} terms, too many to fill in")
        return own

    def _scopes(self, binder: Term, scope: Scope) -> Iterator[Scope]:
        for value in itertools.product(range(self.size), repeat=_slots(binder.data.sort, self.graph.arity)):
            check_time()
            yield {**scope, binder.data: value}

    def _parts_of(self, formula: Term) -> list[tuple[str, tuple[Term, ...]]]:
        """The arguments of a connective, where two opposite inequalities are one ``eq`` or ``neq``."""
        atom, both = ("leq", "eq") if formula.op == "and" else ("nleq", "neq")
        sides = {arg.args for arg in formula.args if arg.op == atom}
        paired = {pair for pair in sides if pair[::-1] in sides}
        return [
            (both, arg.args) if arg.op == atom and arg.args in paired else ("", (arg,))
            for arg in formula.args
            if not (arg.op == atom and arg.args in paired and arg.args[0].number > arg.args[1].number)
        ]

    def _require(self, formula: Term, scope: Scope) -> None:
        if formula.op == "forall":
            for inner in self._scopes(formula, scope):
                self._require(formula.args[0], inner)
        elif formula.op == "and":
            for op, args in self._parts(formula):
                if op:
                    self._identify(*(self._variable(side, scope) for side in args))
                else:
                    self._require(args[0], scope)
        else:
            self._identify(self._variable(formula, scope), _TRUE)

    def _variable(self, term: Term, scope: Scope) -> int:
        if term.op == "entry":
            unknown, slot = term.data
            return (scope.get(unknown) or self.cells[unknown])[slot]
        key = term, *map(scope.get, self._bound[term])
        if (found := self._known.get(key)) is None:
            found = self._known[key] = self._new_variable(term, scope)
            if term.op == "apply" and not self._bound[term]:
                self.mentions.setdefault(found, 0)
        return found

    def _new_variable(self, term: Term, scope: Scope) -> int:
        match op := term.op:
            case "bottom" | "top" | "named":
                return 0 if op == "bottom" else self.size - 1 if op == "top" else self._named[term.data]
            case "forall" | "exists" | "bigmeet" | "bigjoin":
                bodies = [self._variable(term.args[0], inner) for inner in self._scopes(term, scope)]
                return self._combined(
                    {"forall": "and", "exists": "or"}.get(op, op.removeprefix("big")), bodies
                )
            case "and" | "or":
                parts = self._parts(term)
                return self._combined(
                    op,
                    [self._combined(both, [self._variable(a, scope) for a in args]) for both, args in parts],
                )
        args = [self._variable(arg, scope) for arg in term.args]
        if op == "apply":
            return self._applied(self.cells[term.data], args)
        return self._applied(args[:0:-1], args[:1]) if op == "if" else self._combined(op, args)

    def _combined(self, op: str, args: Sequence[int]) -> int:
        if len(args) < 2:
            return args[0] if args else _TRUE if op == "and" else _FALSE
        half = len(args) // 2
        x, y = (self._combined(op, args[:half]), self._combined(op, args[half:])) if len(args) > 2 else args
        if x > y and op not in ("leq", "nleq"):
            x, y = y, x
        if op not in LATTICE_TABLES and y < self.constants:
            start, stride = self._tables[op]
            return self.entries[start + x * stride + y]
        return self._lookup(x, y, *self._tables[op], self.size if op in ("meet", "join") else 2)

    def _applied(self, table: Sequence[int], args: Sequence[int]) -> int:
        """The entry at some arguments, of a table that lists its entries in their order."""
        if not args:
            return table[0]
        first, *rest = args
        step = self.size ** len(rest)
        if first < self.constants:
            return self._applied(table[first * step : (first + 1) * step], rest)
        if len(rest) == 1 and rest[0] >= self.constants:
            return self._lookup(first, rest[0], self._table(table), self.size, self.size)
        options = [self._applied(table[at : at + step], rest) for at in range(0, len(table), step)]
        return self._lookup(first, 0, self._table(options), 1, self.size)

    def _table(self, entries: Iterable[int]) -> int:
        if (start := self._starts.setdefault(listed := tuple(entries), len(self.entries))) == len(
            self.entries
        ):
            self.entries += listed
        return start

    def _lookup(self, x: int, y: int, start: int, stride: int, values: int) -> int:
        if (z := self._lookups.setdefault((x, y, start, stride), len(self.domains))) == len(self.domains):
            self.domains.append((1 << values) - 1)
            if z > 2 * _MAX_LOOKUPS:
                raise LimitError("written out, the claim has too many terms to fill in")
        return z

    def _identify(self, a: int, b: int) -> None:
        """The earlier variable stands for both, so a constant always stands for itself or nothing fits."""
        first, second = sorted((self.standing_for(a), self.standing_for(b)))
        if first != second:
            self._same[second] = first
            self.domains[first] &= self.domains[second]

    def standing_for(self, variable: int) -> int:
        while variable in self._same:
            variable = self._same[variable]
        return variable

    def _merged(self) -> list[Lookup]:
        same = self.standing_for
        self.entries = [*map(same, self.entries)]
        found = (Lookup(same(z), same(x), same(y), *table) for (x, y, *table), z in self._lookups.items())
        return list(dict.fromkeys(found))


def _slots(sort: str, arity: int) -> int:
    return {"element": 1, "vector": arity, "matrix": arity**2, "setfn": 2**arity}[SORTS[sort]]
