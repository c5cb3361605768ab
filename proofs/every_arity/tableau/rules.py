"""What a formula comes to, one step down: a conjunction, a disjunction, a quantifier, or nothing simpler.

A distributive lattice is a lattice of sets, so ``a <= b`` says that b is true at each *point* where a is.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from proofs.every_arity.tableau.expressions import ARGUMENTS, Expr, Expressions, Literal


@dataclass(frozen=True)
class Shape:
    """With ``every``: all the literals hold, for some values of the variables. Without: one does, for all."""

    every: bool
    literals: tuple[Literal, ...]
    variables: tuple[Expr, ...] = ()

    def at(self, made: Expressions, terms: Sequence[Expr]) -> list[Literal]:
        values = dict(zip(self.variables, terms, strict=True))
        return [(made.substituted(expr, values), holds) for expr, holds in self.literals]

    def signed(self, holds: bool) -> Shape:
        denied = tuple((expr, not sign) for expr, sign in self.literals)
        return self if holds else Shape(not self.every, denied, self.variables)


def plain(made: Expressions, expr: Expr, holds: bool) -> Literal:
    """The same literal, with no ``not``, call, ``>=`` or ``!=`` at its top, and normal in an atom."""
    expr = made.unfolded(expr)
    op, args = expr.op, expr.args
    match op:
        case "not":
            return plain(made, args[0], not holds)
        case "!=":
            return plain(made, made.formula("=", *args), not holds)
        case ">=" | ">":
            return plain(made, made.formula(op.replace(">", "<"), *args[::-1]), holds)
        case "=" | "<=" if args[0] is args[1]:
            return made.true, holds
        case "=" if args[0].type == "index":
            return made.formula(op, *sorted(args, key=lambda arg: arg.number)), holds
        case "bit" | "in" | "is_wlp":
            return made.normal(expr), holds
    return expr, holds


def shape(made: Expressions, expr: Expr, holds: bool, *, distributive: bool = True) -> Shape | None:
    """That of a `plain` literal; None for an atom."""
    if expr.op == "bit" and expr.args[1].op == "if":
        condition, *values = expr.args[1].args
        bits = [made.formula("bit", expr.args[0], value) for value in values]
        then, otherwise = bits if holds else [made.formula("not", bit) for bit in bits]
        return _all(made.formula("implies", condition, then), made.formula("or", condition, otherwise))
    if expr.op == "<=" and not holds and (entries := _only_difference(made, *map(made.normal, expr.args))):
        return Shape(True, ((made.formula("<=", *entries), False),))
    if expr.op == "<=" and not holds and not distributive and (terms := _term_by_term(made, expr)):
        return terms.signed(False)
    found = _asserted(made, expr)
    return found and found.signed(holds)


def _asserted(made: Expressions, expr: Expr) -> Shape | None:
    op, args = expr.op, expr.args
    match op:
        case "true":
            return _all()
        case "and":
            return _all(*args)
        case "or" | "implies":
            return Shape(False, _cases(expr, True))
        case "iff":
            return _all(made.formula("implies", *args), made.formula("implies", *args[::-1]))
        case "exists" if easier := made.reworded(expr):
            return _all(easier[0])
        case "forall" | "exists":
            return _quantifier(made, expr)
        case "bit":
            return _bit(made, *args)
        case "least" | "greatest":
            return _extreme(made, op == "least", *args)
        case "in":
            return _member(made, *args)
        case "=" | "<" | "<=" if args[0].type != "number":
            return _comparison(made, op, *args)
    return None


def _term_by_term(made: Expressions, inequality: Expr) -> Shape | None:
    """A join is below an element when each of its terms is; and dually. This needs no point."""
    if inequality.args[0].type != "element":
        return None
    low, high = map(made.normal, inequality.args)
    for side, op in ((low, "join"), (high, "meet")):
        terms = side.args if side.op == op else side.args[1:]
        each = [made.formula("<=", *((term, high) if op == "join" else (low, term))) for term in terms]
        if side.op == op:
            return _all(*each)
        if side.op == f"big{op}":
            return _all_for_some(made, side, each[0], False).signed(False)
    return None


def _only_difference(made: Expressions, left: Expr, right: Expr) -> tuple[Expr, Expr] | None:
    """The entries of two vectors that can differ in no others."""
    if left.op == right.op == "const":
        return left.args[0], right.args[0]
    for k in (side.args[1] for side in (left, right) if side.op == "update"):
        rests = [left, right]
        for side in (0, 1):
            while rests[side].op == "update" and rests[side].args[1] is k:
                rests[side] = rests[side].args[0]
        if rests[0] is rests[1]:
            return made.normal(made.at(left, k)), made.normal(made.at(right, k))
    return None


def _all(*parts: Expr) -> Shape:
    return Shape(True, tuple((part, True) for part in parts))


def _any(*parts: Expr) -> Shape:
    return Shape(False, tuple((part, True) for part in parts))


def _cases(expr: Expr, holds: bool) -> tuple[Literal, ...]:
    """Literals of which one must hold."""
    match expr.op, holds:
        case "not", _:
            return _cases(expr.args[0], not holds)
        case ("or", True) | ("and", False):
            return tuple(case for arg in expr.args for case in _cases(arg, holds))
        case "implies", True:
            return _cases(expr.args[0], False) + _cases(expr.args[1], True)
    return ((expr, holds),)


def run(binder: Expr) -> list[Expr]:
    """A binder and those of its kind that follow it at once."""
    return [binder, *run(binder.args[1])] if binder.args[1].op == binder.op else [binder]


def _quantifier(made: Expressions, expr: Expr) -> Shape:
    binders, universal = run(expr), expr.op == "forall"
    unmet = [case for binder in binders for asked in made.conditions(binder) for case in _cases(asked, False)]
    cases = *unmet, *_cases(binders[-1].args[1], universal)
    return Shape(False, cases, tuple(binder.data for binder in binders)).signed(universal)


def _comparison(made: Expressions, op: str, left: Expr, right: Expr) -> Shape | None:
    below, above = made.formula("<=", left, right), made.formula("<=", right, left)
    if op == "<":
        return Shape(True, ((below, True), (above, False)))
    if left.type == "index":
        return None
    if op == "=":
        return _all(below, above)
    if left.type == "element":
        point = made.bound("point", "point")
        low, high = made.formula("bit", point, left), made.formula("bit", point, right)
        return Shape(False, ((low, False), (high, True)), (point,))
    if left.type == "subset":
        i = made.bound("i", "index")
        return Shape(
            False, ((made.formula("in", i, left), False), (made.formula("in", i, right), True)), (i,)
        )
    sort = ARGUMENTS[left.type]
    place = made.bound({"index": "i", "subset": "S", "vector": "x"}[sort], sort)
    return Shape(False, ((made.formula("<=", made.at(left, place), made.at(right, place)), True),), (place,))


def _bit(made: Expressions, point: Expr, term: Expr) -> Shape | None:
    def true(part: Expr) -> Expr:
        return made.formula("bit", point, part)

    args = term.args
    match term.op:
        case "top" | "meet":
            return _all(*map(true, args))
        case "bottom" | "join":
            return _any(*map(true, args))
        case "bigjoin":
            return _all_for_some(made, term, true(args[1]), True)
        case "bigmeet":
            return _all_for_some(made, term, true(args[1]), False).signed(False)
    return None


def _all_for_some(made: Expressions, binder: Expr, body: Expr, holds: bool) -> Shape:
    conditions = tuple((condition, True) for condition in made.conditions(binder))
    return Shape(True, (*conditions, (body, holds)), (binder.data,))


def _extreme(made: Expressions, least: bool, point: Expr, table: Expr, start: Expr) -> Shape:
    """The table is true at a set inside ``start``, and false at each with one member less; or the dual."""
    found, k = made.bound("R", "subset", 2), made.bound("k", "index", 1)
    near = made.make("minus" if least else "join", "subset", found, made.make("set", "subset", k))
    guard = made.formula("in", k, found if least else made.make("minus", "subset", made.all, found))
    neighbours = made.make("bigjoin" if least else "bigmeet", "element", guard, made.at(table, near), data=k)
    inside = made.formula("<=", *((found, start) if least else (start, found)))
    here, there = (made.formula("bit", point, term) for term in (made.at(table, found), neighbours))
    return Shape(True, ((inside, True), (here, least), (there, not least)), (found,))


def _member(made: Expressions, i: Expr, subset: Expr) -> Shape | None:
    args = subset.args
    match subset.op:
        case "all" | "meet":
            return _all(*(made.formula("in", i, arg) for arg in args))
        case "join":
            return _any(*(made.formula("in", i, arg) for arg in args))
        case "set":
            return _any(*(made.formula("=", i, arg) for arg in args))
        case "minus":
            return Shape(True, tuple((made.formula("in", i, arg), k == 0) for k, arg in enumerate(args)))
        case "comprehension":
            return _all(*(made.substituted(arg, {subset.data: i}) for arg in args))
        case "true_in":
            return _all(made.formula("bit", args[0], made.at(args[1], i)))
    return None
