"""Terms about elements, each built once, and the clauses that the search works with."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from proofs.kernel.theorem import Theorem
from proofs.language.tree import Node, Variable


@dataclass(frozen=True, eq=False)
class Operation:
    """Any element that is no meet, join or bound, as a function of the elements that it mentions.

    So ``f(a, b)`` is a binary operation, ``p(x[k := c])`` a unary one, and ``p(x)`` or ``a`` a constant.
    """

    shape: Node
    holes: tuple[Variable, ...]


@dataclass(frozen=True)
class Citation:
    """A theorem, which is asked for only if it is used, with values for its leading variables."""

    theorem: Callable[[], Theorem]
    values: tuple[Node, ...] = ()


@dataclass(frozen=True, eq=False)
class Step:
    """What a proof must say to pass a quantifier, for given values of the ``variables`` in scope."""

    formula: Node
    variables: tuple[Variable, ...]
    earlier: tuple[Step, ...]
    witnesses: tuple[Variable, ...] = ()
    """The step says that these exist, and so names them."""
    citation: Citation | None = None


@dataclass(frozen=True)
class Witness:
    """An element that a step names. Equal values of the step's variables need not give equal witnesses."""

    step: Step
    variable: Variable


@dataclass(eq=False, repr=False, slots=True)
class Term:
    head: Any
    """``meet``, ``join``, ``bottom``, ``top``, an `Operation`, a `Witness` or a quantified `Variable`."""
    args: tuple[Term, ...]
    size: int
    depth: int
    variables: frozenset[Variable]


Pair = tuple[Term, Term]
"""That the first is below the second."""


class Terms:
    """Makes the terms of one search, so that equal terms are one object."""

    def __init__(self) -> None:
        self._made: dict[tuple[Any, ...], Term] = {}
        self.bottom, self.top = self.make("bottom"), self.make("top")

    def make(self, head: Any, *args: Term) -> Term:
        if (term := self._made.get(key := (head, *args))) is None:
            variables = frozenset([head] if isinstance(head, Variable) else ())
            variables = variables.union(*(arg.variables for arg in args))
            size, depth = sum(arg.size for arg in args), max((arg.depth for arg in args), default=0)
            term = self._made[key] = Term(head, args, size + 1, depth + 1, variables)
            if head in ("meet", "join"):
                self._made[head, *args[::-1]] = term
        return term

    def instance(self, term: Term, values: Mapping[Variable, Term]) -> Term:
        if not term.variables:
            return term
        if not term.args:
            return values[term.head]
        return self.make(term.head, *(self.instance(arg, values) for arg in term.args))

    def instances(self, pairs: Iterable[Pair], values: Mapping[Variable, Term]) -> tuple[Pair, ...]:
        return tuple((self.instance(low, values), self.instance(high, values)) for low, high in pairs)


@dataclass(frozen=True, eq=False)
class Clause:
    """For all values of the variables: if each premise holds, so do all the pairs of one of the cases."""

    variables: tuple[Variable, ...]
    premises: tuple[Pair, ...]
    cases: tuple[tuple[Pair, ...], ...]
    steps: tuple[Step, ...]
    """After these, an instance of the clause follows by propositional logic."""
    denies: bool = False
    """Whether it holds only in one `Failure`."""

    @cached_property
    def terms(self) -> list[Term]:
        return subterms(term for pairs in (self.premises, *self.cases) for pair in pairs for term in pair)


@dataclass(frozen=True)
class Failure:
    """One way in which the goal's conclusion could fail: each formula that is ``supposed`` holds."""

    supposed: tuple[Step, ...]
    clauses: tuple[Clause, ...]


def subterms(roots: Iterable[Term]) -> list[Term]:
    """Each term under the roots once, after its arguments."""
    found: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term not in found:
            for arg in term.args:
                visit(arg)
            found[term] = None

    for root in roots:
        visit(root)
    return list(found)
