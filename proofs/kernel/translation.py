"""From the checked tree of a claim to a first-order term that means the same.

Two operations are the kernel's own: ``odd`` (number), and ``let`` [Variable] (value, formula).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce

from proofs.kernel.terms import (
    TRUTH,
    Term,
    at,
    below,
    conjunction,
    define,
    formula,
    fresh,
    implication,
    lift,
    quantified,
)
from proofs.kernel.vocabulary import NotProved, family, median, side_conditions
from proofs.language.tree import COMPARISONS, FINITE_SORTS, Definition, Node, Variable

Environment = Mapping[Variable, Term]

_WORDS = {
    "true": "true", "not": "not", "and": "and", "or": "or", "implies": "=>", "iff": "=", "plus": "+",
    "times": "*", "in": "member", "const": "constant", "cell": "matrix.at",
    **{op: op for op in ("bottom", "top", "all", "card", "update", "characteristic", "is_wlp", "is_lp")},
}  # fmt: skip


def translate(node: Node, env: Environment) -> Term:
    op, sort = node.op, node.type
    match op:
        case "var":
            return env[node.data]
        case "let":
            return translate(node.args[1], bind(env, node.data, translate(node.args[0], env)))
        case "forall" | "exists":
            return instance(node, env, op, ())
        case "bigjoin" | "bigmeet" | "map" | "comprehension":
            return _binder(node, env)
        case "median" | "dual_median":
            parts = [part for arg in node.args for part in (family(arg) if arg.type == "family" else [arg])]
            shape = tuple(arg.type for arg in node.args)
            return _call(median(op, shape), [translate(part, env) for part in parts])
        case "named":
            raise NotProved("it names an element, so it is not about every lattice")
    args = tuple(translate(arg, env) for arg in node.args)
    match op:
        case "call":
            return _call(node.data, args)
        case "at":
            return at(*args)
        case "operate":
            return Term(f"operation{len(args) - 1}.at", sort, args)
        case "last":
            return Term("numbered", sort, (Term("card", "number", (Term("all", "subset"),)),))
        case "tuple":  # a claim that has one applies only at the arity that is its length
            vector = Term("constant", sort, args[:1])
            for k, entry in enumerate(args[1:], 2):
                vector = Term("update", sort, (vector, Term("numbered", "index", (_number(k),)), entry))
            return vector
        case "if":
            return lift(Term(op, sort, args))
        case "meet" | "join" | "minus":
            return _folded(op, args)
        case "set":
            return _folded("join", [Term("single", sort, (arg,)) for arg in args] or [Term("empty", sort)])
        case "literal":
            return _number(node.data) if sort == "number" else Term("numbered", sort, (_number(node.data),))
        case "odd":
            return formula("=", Term("mod", "number", (*args, _number(2))), _number(1))
    return _comparison(op, *args) if op in COMPARISONS else Term(_WORDS[op], sort, args)


def bind(env: Environment, variable: Variable, value: Term) -> Environment:
    if value.sort != variable.type:
        raise NotProved(f"{variable.name} is of type {variable.type}, not {value.sort}")
    return {**env, variable: value}


def enter(binder: Node, env: Environment, value: Term) -> tuple[Environment, Term]:
    """Give a binder's variable a value. Returns what its sort and its guard ask of that value, too."""
    env = bind(env, binder.data, value)
    side = side_conditions().get(binder.data.sort)
    return env, conjunction(_call(side, [value]) if side else TRUTH, translate(binder.args[0], env))


def instance(node: Node, env: Environment, op: str, values: Sequence[Term | None]) -> Term:
    """A formula with values for its leading ``op`` quantifiers. None leaves a variable quantified."""
    bound, condition, body = _unwrapped(node, env, op, values)
    return quantified(op, bound, (implication if op == "forall" else conjunction)(condition, body))


def _unwrapped(
    node: Node, env: Environment, op: str, values: Sequence[Term | None]
) -> tuple[tuple[Term, ...], Term, Term]:
    """The variables, the conditions and the body of a run of binders of one kind."""
    bound, conditions, given = [], [], iter(values)
    while node.op == op:
        if op in ("bigjoin", "bigmeet") and node.data.sort not in FINITE_SORTS:
            raise NotProved(
                f"a join or meet over each {node.data.sort} need not exist in an infinite lattice"
            )
        if (value := next(given, None)) is None:
            bound.append(value := fresh(node.data.type))
        env, condition = enter(node, env, value)
        conditions.append(condition)
        node = node.args[1]
    return tuple(bound), conjunction(*conditions), translate(node, env)


def _binder(node: Node, env: Environment) -> Term:
    if node.type == "family":
        raise NotProved("a family has a meaning only inside a median")
    bound, condition, body = _unwrapped(node, env, node.op, ())
    return lift(Term(node.op, node.type, (condition, body), bound))


def _call(definition: Definition, args: Sequence[Term]) -> Term:
    parameters, body = _translated(definition)
    values = dict(zip(parameters, args, strict=True))
    if body.args and not body.bound and all(arg in values for arg in body.args):  # a mere synonym
        return Term(body.head, body.sort, tuple(values[arg] for arg in body.args))
    return Term(define(parameters, body), body.sort, tuple(args))


@lru_cache(maxsize=4096)
def _translated(definition: Definition) -> tuple[tuple[Term, ...], Term]:
    env = {parameter: fresh(parameter.type) for parameter in definition.parameters}
    return tuple(env.values()), translate(definition.body, env)


def _comparison(relation: str, left: Term, right: Term) -> Term:
    if relation in (">", ">="):
        left, right = right, left
    if relation in ("=", "!="):
        equal = formula("=", left, right)
        return equal if relation == "=" else formula("not", equal)
    if relation in ("<=", ">="):
        return below(left, right)
    return conjunction(below(left, right), formula("not", below(right, left)))


def _folded(op: str, args: Sequence[Term]) -> Term:
    return reduce(lambda left, right: Term(f"{left.sort}.{op}", left.sort, (left, right)), args)


def _number(value: int) -> Term:
    return Term(str(int(value)), "number")
