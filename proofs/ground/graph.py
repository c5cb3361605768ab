"""Terms and formulas about elements alone, each built once, with negation pushed down to the atoms.

========  ==================================================================================
elements  ``bottom``, ``top``, ``named`` [str], ``constant`` [position in one lattice];
          ``entry`` [Unknown, slot] of an element, a vector, a matrix (row by row) or a set
          function (by bit mask); ``apply`` [Unknown] a function to n elements, or an
          operation to its K; ``meet``, ``join``; ``complement``;
          ``if`` (formula, then, else); ``bigmeet``, ``bigjoin`` [Unknown] (body)
formulas  ``leq`` and its negation ``nleq``; ``and``, ``or``, which are true and false when
          they are empty; ``forall``, ``exists`` [Unknown] (body); ``polynomial`` and its
          negation ``nonpolynomial`` [vector Unknown, "wlp" or "lp"] (the value at the vector)
========  ==================================================================================

Each simplification here holds in every bounded lattice. In particular none takes 0 and 1 to differ.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from lattices.errors import LimitError
from lattices.limits import check_time
from proofs.language.tree import operands

MAX_TERMS = 1_500_000

ATOMS = ("leq", "nleq")
QUANTIFIERS = ("forall", "exists")
BINDERS = (*QUANTIFIERS, "bigmeet", "bigjoin")
POLYNOMIALITY = ("polynomial", "nonpolynomial")

_OPPOSITES = {"leq": "nleq", "and": "or", "forall": "exists", "polynomial": "nonpolynomial"}
_OPPOSITES |= {opposite: op for op, opposite in _OPPOSITES.items()}


@dataclass(frozen=True, eq=False)
class Unknown:
    """A variable whose values depend on the lattice."""

    sort: str
    bit: int
    """Its own bit in `Term.free`."""


@dataclass(eq=False, repr=False, slots=True)
class Term:
    op: str
    args: tuple[Term, ...]
    data: Any
    number: int
    """Greater than that of each argument."""
    free: int


class Graph:
    """Makes the terms of one claim at one arity, so that equal terms are one object."""

    def __init__(self, arity: int) -> None:
        self.arity = arity
        self.instance: dict[Term, Callable[[Any], Term]] = {}
        """For a binder, its body at any value of its variable."""
        self._terms: dict[tuple[Any, ...], Term] = {}
        self._negations: dict[Term, Term] = {}
        self._unknowns = itertools.count()
        self.bottom, self.top = self.make("bottom"), self.make("top")
        self.true, self.false = self.make("and"), self.make("or")

    def __len__(self) -> int:
        return len(self._terms)

    def make(self, op: str, args: tuple[Term, ...] = (), data: Any = None) -> Term:
        if (term := self._terms.get(key := (op, args, data))) is not None:
            return term
        if not (number := len(self._terms)) % 1024:
            check_time()
            if number > MAX_TERMS:
                raise LimitError(f"at arity {self.arity} the claim has more than {MAX_TERMS:,} terms")
        free = data[0].bit if op == "entry" else data.bit if op == "apply" else 0
        for arg in args:
            free |= arg.free
        if op in BINDERS or op in POLYNOMIALITY:
            free &= ~(data if op in BINDERS else data[0]).bit
        term = self._terms[key] = Term(op, args, data, number, free)
        return term

    def unknown(self, sort: str) -> Unknown:
        return Unknown(sort, 1 << next(self._unknowns))

    def entry(self, unknown: Unknown, slot: int) -> Term:
        return self.make("entry", (), (unknown, slot))

    def value(self, unknown: Unknown) -> Any:
        """A term, a tuple of them for a vector, a tuple of rows, or a callable on bit masks or on tuples."""
        if unknown.sort == "element":
            return self.entry(unknown, 0)
        if unknown.sort == "vector":
            return tuple(self.entry(unknown, slot) for slot in range(self.arity))
        if unknown.sort == "matrix":
            n = self.arity
            return tuple(tuple(self.entry(unknown, i * n + j) for j in range(n)) for i in range(n))
        if unknown.sort in ("function", "wlp", "lp") or operands(unknown.sort):
            return lambda vector: self.make("apply", vector, unknown)
        return lambda mask: self.entry(unknown, mask)

    def constant(self, position: int, size: int) -> Term:
        """An element of a lattice with ``size`` elements."""
        bounds = {0: self.bottom, size - 1: self.top}
        return bounds.get(position) or self.make("constant", (), int(position))

    def corner(self, mask: int) -> tuple[Term, ...]:
        return tuple(self.top if mask >> i & 1 else self.bottom for i in range(self.arity))

    def meet(self, terms: Iterable[Term]) -> Term:
        return self._combine("meet", terms, self.top, self.bottom)

    def join(self, terms: Iterable[Term]) -> Term:
        return self._combine("join", terms, self.bottom, self.top)

    def all(self, formulas: Iterable[Term]) -> Term:
        return self._combine("and", formulas, self.true, self.false)

    def any(self, formulas: Iterable[Term]) -> Term:
        return self._combine("or", formulas, self.false, self.true)

    def _combine(self, op: str, terms: Iterable[Term], neutral: Term, absorbing: Term) -> Term:
        """Like Python's ``all``, this asks for no more terms once the result is settled."""
        kept: set[Term] = set()
        for term in terms:
            if term is absorbing:
                return absorbing
            if term.op == op == neutral.op:
                kept.update(term.args)
            elif term is not neutral:
                kept.add(term)
        if len(kept) < 2:
            return kept.pop() if kept else neutral
        return self.make(op, tuple(sorted(kept, key=attrgetter("number"))))

    def choose(self, condition: Term, then: Term, otherwise: Term) -> Term:
        if condition is self.true or then is otherwise:
            return then
        return otherwise if condition is self.false else self.make("if", (condition, then, otherwise))

    def leq(self, a: Term, b: Term) -> Term:
        return self.true if a is b or a is self.bottom or b is self.top else self.make("leq", (a, b))

    def equal(self, a: Term, b: Term) -> Term:
        return self.all([self.leq(a, b), self.leq(b, a)])

    def implies(self, premise: Term, conclusion: Term) -> Term:
        return self.any([self.negate(premise), conclusion])

    def bind(self, op: str, sort: str, body: Callable[[Any], Term]) -> Term:
        """A quantifier, big meet or big join. No sort is empty, so one that binds nothing is its body."""
        unknown = self.unknown(sort)
        generic = body(self.value(unknown))
        if not generic.free & unknown.bit:
            return generic
        term = self.make(op, (generic,), unknown)
        self.instance[term] = body
        return term

    def polynomial(self, sort: str, function: Callable[[Any], Term]) -> Term:
        """That the function is a ``wlp`` or an ``lp``."""
        vector = self.unknown("vector")
        term = self.make("polynomial", (function(self.value(vector)),), (vector, sort))
        self.instance[term] = function
        return term

    def negate(self, formula: Term) -> Term:
        if (known := self._negations.get(formula)) is not None:
            return known
        op, args = _OPPOSITES[formula.op], formula.args
        if op in ("and", "or"):
            result = (self.all if op == "and" else self.any)([self.negate(arg) for arg in args])
        elif op in QUANTIFIERS:
            result, body = self.make(op, (self.negate(args[0]),), formula.data), self.instance[formula]
            self.instance[result] = lambda value: self.negate(body(value))
        else:
            result = self.make(op, args, formula.data)
            if op in POLYNOMIALITY:
                self.instance[result] = self.instance[formula]
        self._negations[formula], self._negations[result] = result, formula
        return result

    def has_sort(self, value: Any, sort: str) -> Term:
        """The side condition of a sort of set functions; true for any other sort."""
        if sort not in ("binary", "isotone", "antitone", "measure"):
            return self.true
        masks = range(2**self.arity)
        if sort == "binary":
            return self.all(
                self.any([self.leq(value(mask), self.bottom), self.leq(self.top, value(mask))])
                for mask in masks
            )
        steps = [(mask & ~(1 << i), mask) for mask in masks for i in range(self.arity)]
        laws = [self.leq(*map(value, step[::-1] if sort == "antitone" else step)) for step in steps]
        if sort == "measure":
            laws += [self.leq(value(0), self.bottom), self.leq(self.top, value(masks[-1]))]
        return self.all(laws)

    def by_irreducibles(self, big: Term, irreducibles: Iterable[int], size: int) -> Term:
        """A big meet or join in one finite lattice, as the join of the join-irreducibles that it gathers."""
        quantifier, body = "forall" if big.op == "bigmeet" else "exists", self.instance[big]

        def gathered(j: Term) -> Term:
            below = self.bind(quantifier, big.data.sort, lambda value: self.leq(j, body(value)))
            return self.choose(below, j, self.bottom)

        return self.join(gathered(self.constant(j, size)) for j in irreducibles)


def subterms(*roots: Term) -> list[Term]:
    """Each term under the roots once, after its arguments."""
    seen, stack = set(roots), list(roots)
    while stack:
        fresh = [arg for arg in stack.pop().args if arg not in seen]
        seen.update(fresh)
        stack += fresh
    return sorted(seen, key=attrgetter("number"))


def conjuncts(formula: Term) -> Iterator[Term]:
    yield from formula.args if formula.op == "and" else [formula]


def applications(formula: Term) -> dict[Unknown, list[Term]]:
    """The terms that apply each function."""
    found: dict[Unknown, list[Term]] = {}
    for term in subterms(formula):
        if term.op == "apply":
            found.setdefault(term.data, []).append(term)
    return found
