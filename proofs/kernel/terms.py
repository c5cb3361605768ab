"""First-order terms, and the symbols that stand for the binders and definitions of the claim language.

A sort is a type of the claim language. Sorts are read in full: ``function`` is every function from L^n to L,
so whatever a binder or a definition describes exists, and naming it assumes nothing.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property


@dataclass(frozen=True)
class Term:
    """The ``head`` is a word of SMT-LIB or of the background, a `Symbol`, or the number of a variable."""

    head: str | Symbol | int
    sort: str
    args: tuple[Term, ...] = ()
    bound: tuple[Term, ...] = ()
    trigger: Term | None = None
    """When a solver should use a quantifier. It has no bearing on the meaning."""

    @cached_property
    def free(self) -> frozenset[Term]:
        if isinstance(self.head, int):
            return frozenset([self])
        return frozenset().union(*(arg.free for arg in self.args)).difference(self.bound)

    @cached_property
    def _hash(self) -> int:
        return hash((self.head, self.sort, self.args))

    def __hash__(self) -> int:
        return self._hash


@dataclass(frozen=True, eq=False)
class Symbol:
    """A name for ``meaning`` as a function of the ``parameters``, which are all of its free variables."""

    parameters: tuple[Term, ...]
    meaning: Term


TRUTH = Term("true", "formula")

_symbol = cache(Symbol)  # one meaning, one symbol
_numbers = itertools.count()


def fresh(sort: str) -> Term:
    return Term(next(_numbers), sort)


def formula(head: str, *args: Term) -> Term:
    return Term(head, "formula", args)


def conjunction(*parts: Term) -> Term:
    kept = [part for part in parts if part != TRUTH]
    return formula("and", *kept) if len(kept) > 1 else kept[0] if kept else TRUTH


def implication(condition: Term, conclusion: Term) -> Term:
    return conclusion if condition == TRUTH else formula("=>", condition, conclusion)


def quantified(head: str, bound: tuple[Term, ...], body: Term, trigger: Term | None = None) -> Term:
    return Term(head, "formula", (body,), bound, trigger) if bound else body


def below(left: Term, right: Term) -> Term:
    return formula("<=" if left.sort == "number" else f"{left.sort}.le", left, right)


def at(table: Term, argument: Term) -> Term:
    return Term(f"{table.sort}.at", "index" if table.sort == "permutation" else "element", (table, argument))


def canonical(term: Term) -> Term:
    """The same for all closed terms that differ only in the names of their variables."""
    return _generalised(term, lambda part, inside: False)[0]


def lift(binder: Term) -> Term:
    """A symbol for the binder, applied to the largest subterms that use none of the variables bound in it."""
    meaning, parameters = _generalised(
        binder, lambda part, inside: part.sort not in ("formula", "number") and not part.free & inside
    )
    return Term(_symbol(tuple(parameters), meaning), binder.sort, tuple(parameters.values()))


def define(parameters: tuple[Term, ...], body: Term) -> Symbol:
    closed = canonical(Term("call", body.sort, (body,), parameters))
    return _symbol(closed.bound, Term("call", body.sort, closed.args))


def _generalised(term: Term, cut: Callable[[Term, set[Term]], bool]) -> tuple[Term, dict[Term, Term]]:
    """Number the bound variables -1, -2, ..., and put a parameter for each proper subterm that is ``cut``."""
    numbers = itertools.count(-1, -1)
    renamed: dict[Term, Term] = {}
    parameters: dict[Term, Term] = {}

    def rebuild(part: Term) -> Term:
        renamed.update({variable: Term(next(numbers), variable.sort) for variable in part.bound})
        return Term(
            part.head, part.sort, tuple(map(visit, part.args)), tuple(map(renamed.__getitem__, part.bound))
        )

    def visit(part: Term) -> Term:
        if cut(part, set(renamed)):
            parameter = Term(next(numbers), part.sort)
            parameters[parameter] = part
            return parameter
        return renamed[part] if isinstance(part.head, int) else rebuild(part)

    return rebuild(term), parameters


@cache
def definition(symbol: Symbol) -> tuple[Term, ...]:
    """The axioms that say what a symbol means."""
    meaning, parameters = symbol.meaning, symbol.parameters
    this, bound = Term(symbol, meaning.sort, parameters), meaning.bound

    def law(body: Term, trigger: Term = this, more: tuple[Term, ...] = ()) -> Term:
        return quantified("forall", (*parameters, *more), body, trigger)

    def same(left: Term, right: Term, more: tuple[Term, ...] = ()) -> tuple[Term, ...]:
        if left.sort != "formula":
            return (law(formula("=", left, right), left, more),)
        return law(implication(left, right), left, more), law(implication(right, left), left, more)

    match meaning.head, meaning.args:
        case "call", (body,):
            return same(this, body)
        case "forall" | "exists", _:  # an atom, of which Z3 is told nothing
            return ()
        case "map", (_, body):
            return same(at(this, bound[0]), body, bound)
        case "comprehension", (guard, body):
            return same(formula("member", bound[0], this), conjunction(guard, body), bound)
        case "if", (condition, then, otherwise):
            return (
                law(formula("=>", condition, formula("=", this, then))),
                law(formula("or", condition, formula("=", this, otherwise))),
            )
        case "bigjoin" | "bigmeet", (guard, body):  # the least upper bound, or the greatest lower bound

            def within(part: Term, limit: Term) -> Term:
                return below(part, limit) if meaning.head == "bigjoin" else below(limit, part)

            def bounds(limit: Term) -> Term:
                return quantified("forall", bound, implication(guard, within(body, limit)))

            other = fresh("element")
            least = within(this, other)
            return law(bounds(this)), law(implication(bounds(other), least), least, (other,))
    raise AssertionError(f"no definition for {meaning.head}")
