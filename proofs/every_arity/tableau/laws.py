"""The laws that a model can break though each formula is true in it, and why the tableau may add a clause."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from proofs.every_arity.tableau.expressions import Expr, Literal, parts
from proofs.every_arity.tableau.model import Model, application, is_count
from proofs.language.files import prelude


@dataclass(frozen=True, eq=False)
class Instance:
    """A universal formula holds at these terms."""

    formula: Expr
    holds: bool
    terms: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Witnessed:
    """An existential formula holds at these new constants."""

    formula: Expr
    holds: bool
    terms: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Valid:
    """A side condition holds: a tableau of its own has closed, with these ``terms`` for its variables."""

    formula: Expr
    terms: tuple[Expr, ...]
    closed: Closed


@dataclass(frozen=True)
class Closed:
    """What closes every branch of a tableau: the reasons for some clauses, and the formulas in them."""

    reasons: list[Any]
    formulas: list[Expr]
    sources: dict[Expr, Witnessed]
    """Where each witness comes from."""


@dataclass(frozen=True, eq=False)
class Congruence:
    """Two atoms are equal if their arguments are."""

    left: Expr
    right: Expr


@dataclass(frozen=True, eq=False)
class Rise:
    """If a w.l.p. function is true at one vector and false at another, so is some ``entry``."""

    true: Expr
    false: Expr
    entry: Expr


@dataclass(frozen=True, eq=False)
class Nested:
    """In a chain, of two points one has all that is true at the other."""

    points: tuple[Expr, Expr]


Step = Instance | Witnessed | Valid | Congruence | Rise | Nested
Law = tuple[list[Literal], Step | None]
"""Literals of which one holds, and why. The kernel needs no reason for those that have none."""


def unnested(model: Model) -> Iterator[Law]:
    done = {frozenset(pair) for pair in model.branch.nested}
    for pair in itertools.combinations(model.bits, 2):
        if frozenset(pair) not in done:
            yield [(model.made.formula("nested", *pair[::step]), True) for step in (1, -1)], Nested(pair)


def broken(model: Model, *, distributive: bool) -> Iterator[Law]:
    yield from _equal_indices(model)
    yield from _equal_counts(model)
    wlp = {
        atom.args[0] for atom, holds in model.branch.atoms if holds and atom.op == "is_wlp" and distributive
    }
    for head, atoms in list(model.applied.items()):
        first: dict[tuple[int, ...], tuple[Expr, int]] = {}
        for atom, args, value in list(atoms):
            other, known = first.setdefault(args, (atom, value))
            if known != value and head not in wlp:
                yield _congruence(
                    model,
                    *((atom, other) if value & ~known else (other, atom)),
                    value & ~known or known & ~value,
                )
            if atom.type == "element" and model.upwards(value) != value:
                yield from _nesting(model, atom, value)
        if head in wlp:
            yield from _rises(model, head)


def _congruence(model: Model, true: Expr, false: Expr, where: int) -> Law:
    made = model.made
    pairs = zip(application(true)[1], application(false)[1], strict=True)
    differ = [(made.formula("=", *pair), False) for pair in pairs]
    if true.type == "formula":
        return [*differ, (true, False), (false, True)], None
    point = next(point for point, bit in model.bits.items() if bit & where)
    bits = (made.formula("bit", point, true), False), (made.formula("bit", point, false), True)
    return [*differ, *bits], Congruence(true, false)


def _equal_indices(model: Model) -> Iterator[Law]:
    made = model.made
    equal = [atom for atom, holds in model.branch.atoms if holds and atom.op == "="]
    for atom, holds in model.branch.atoms:
        if not holds and atom.op == "=" and atom.args[0].type == "index" and model.value(atom):
            yield [*((link, False) for link in _path(equal, *atom.args)), (atom, True)], None
    images: dict[tuple[Expr, int], Expr] = {}
    for index in model.branch.terms["index"]:
        if index.op == "at":
            other = images.setdefault((index.args[0], model.value(index.args[1])), index)
            if model.value(other) != model.value(index):
                same = made.formula("=", index.args[1], other.args[1])
                yield [(same, False), (made.formula("=", index, other), True)], None
    numerals = [index for index in model.branch.terms["index"] if index.op == "literal"]
    for left in numerals:
        for right in numerals:
            if left.data < right.data and model.value(left) == model.value(right):
                yield [(made.formula("=", left, right), False)], None


def _equal_counts(model: Model) -> Iterator[Law]:
    """Two comparisons of numbers agree if they count the same sets. Nothing else is known of numbers."""
    first: dict[Any, Literal] = {}
    for atom, holds in model.branch.atoms:
        if is_count(atom) and (other := first.setdefault(model.count(atom, {}), (atom, holds)))[1] != holds:
            counts = (
                [part for part in parts(each, set()) if part.op == "card" and not part.free]
                for each in (atom, other[0])
            )
            pairs = [
                (a, b)
                for a, b in itertools.product(*counts)
                if model.value(a.args[0]) == model.value(b.args[0])
            ]
            if pairs := [(a, b) for a, b in pairs if a is not b and a not in parts(other[0], set())]:
                differ = [(model.made.formula("=", a.args[0], b.args[0]), False) for a, b in pairs]
                yield [*differ, (atom, not holds), (other[0], holds)], Congruence(*pairs[0])
            else:
                yield [(atom, not holds), (other[0], holds)], None


def _path(equations: list[Expr], start: Expr, end: Expr) -> list[Expr]:
    paths: dict[Expr, list[Expr]] = {start: []}
    for _ in equations:
        for equation in equations:
            for here, there in (equation.args, equation.args[::-1]):
                if here in paths and there not in paths:
                    paths[there] = [*paths[here], equation]
    return paths.get(end, equations)


def _nesting(model: Model, atom: Expr, value: int) -> Iterator[Law]:
    made = model.made
    for inner, outer in model.branch.nested:
        if value & model.bits[inner] and not value & model.bits[outer]:
            bits = (made.formula("bit", inner, atom), False), (made.formula("bit", outer, atom), True)
            yield [(made.formula("nested", inner, outer), False), *bits], None


def _rises(model: Model, p: Expr) -> Iterator[Law]:
    made, atoms = model.made, list(model.applied[p])
    i = made.bound("i", "index", 1)
    for point, bit in model.bits.items():
        column = bit * model.units
        true = [(atom, args[0] & column) for atom, args, value in atoms if value & bit]
        for false, args, value in atoms:
            if not value & bit and (atom := next((a for a, x in true if not x & ~args[0]), None)):
                low, high = (made.formula("bit", point, made.at(a.args[1], i)) for a in (atom, false))
                falls = made.formula("and", low, made.formula("not", high))
                entry = made.make("exists", "formula", made.true, falls, data=i)
                bits = (made.formula("bit", point, atom), False), (made.formula("bit", point, false), True)
                yield [(made.formula("is_wlp", p), False), (entry, True), *bits], Rise(atom, false, entry)


def extremes(model: Model, cost: int) -> Iterator[Law]:
    """Induction on subsets: what is true at a set is so at a least one inside it, and dually."""
    made, terms = model.made, model.branch.terms
    for atom, holds in sorted(model.branch.atoms, key=lambda literal: not literal[1]):
        if atom.op == "bit" and (term := atom.args[1]).op == "at" and term.args[0].type != "vector":
            point, (table, start) = atom.args[0], term.args
            price = terms["point"][point] + terms[start.type].get(start, 0) + (not holds)
            if table.type == "function":
                table = made.make("call", "setfn", table, data=prelude()["alpha"])
                start = start.args[0] if start.op == "characteristic" else made.level_set(point, start, True)
            is_first = all(witness.data.name != "R" for witness in start.witnesses)
            if (
                price <= cost
                and is_first
                and model.value(made.formula("bit", point, made.at(table, start))) == holds
            ):
                there = made.formula("bit", point, made.at(table, start))
                found = made.formula("least" if holds else "greatest", point, table, start)
                yield [(there, not holds), (found, True)], None
