"""A join or meet over all elements or functions need not exist, but an equation with it has a meaning.

``t = join c: element. u`` says that the join exists and is t: t is above each u, and below each upper bound
of them. In a finite lattice the equation says that anyway. The kernel refuses any other use of such a
join, so it never proves a claim about one that may not exist.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from proofs.language.tree import (
    FINITE_SORTS,
    TRUE,
    Definition,
    Node,
    Variable,
    has_infinite_join,
    substituted,
    value,
)


def by_bounds(node: Node, taken: frozenset[str] = frozenset()) -> Node:
    """The same, with plain quantifiers for each such join or meet that is one side of an equation.

    Their variables get names that are not ``taken``, so that they hide nothing from a written proof.
    """
    if not has_infinite_join(node):
        return node
    if node.op == "=" and node.args[0].type == "element":
        left, right = map(_unfolded, node.args)
        if _is_infinite(left, left.op) and _is_infinite(right, right.op):
            both = _new("t", "element", taken)
            sides = (_is_bound(both, side, taken | {both.data.name}) for side in (left, right))
            return Node("exists", "formula", (TRUE, _formula("and", *sides)), both.data)
        for term, big in ((left, right), (right, left)):
            if _is_infinite(big, big.op):
                return _is_bound(by_bounds(term, taken), big, taken)
    data = _redefined(node.data) if node.op == "call" else node.data
    taken |= {data.name} if isinstance(data, Variable) else set()
    return replace(node, args=tuple(by_bounds(arg, taken) for arg in node.args), data=data)


@lru_cache(maxsize=1024)
def _redefined(definition: Definition) -> Definition:
    names = frozenset(parameter.name for parameter in definition.parameters)
    return replace(definition, body=by_bounds(definition.body, names))


def _is_bound(term: Node, big: Node, taken: frozenset[str]) -> Node:
    """That the term is the least upper bound of a join's terms, or the greatest lower bound of a meet's."""
    other = _new("z", "element", taken)
    bounds_too = _bounds(other, big, big.op, taken | {other.data.name})
    least = _formula("implies", bounds_too, _within(term, other, big.op))
    return _formula(
        "and", _bounds(term, big, big.op, taken), Node("forall", "formula", (TRUE, least), other.data)
    )


def _bounds(limit: Node, big: Node, op: str, taken: frozenset[str]) -> Node:
    """That the limit bounds each term of a run of joins, or of meets, which counts as one."""
    if not _is_infinite(big := _unfolded(big), op):
        return _within(by_bounds(big, taken), limit, op)
    new = _new(big.data.name, big.data.sort, taken)
    guard, term = (substituted(part, {big.data: new}) for part in big.args)
    taken |= {new.data.name}
    return Node("forall", "formula", (by_bounds(guard, taken), _bounds(limit, term, op, taken)), new.data)


def _within(term: Node, limit: Node, op: str) -> Node:
    return _formula("<=", *((term, limit) if op == "bigjoin" else (limit, term)))


def _is_infinite(term: Node, op: str) -> bool:
    """Whether it is a run of joins or of meets, as ``op`` says, one over a sort that may be infinite."""
    if term.op != op or op not in ("bigjoin", "bigmeet"):
        return False
    return term.data.sort not in FINITE_SORTS or _is_infinite(_unfolded(term.args[1]), op)


def _unfolded(term: Node) -> Node:
    """The join or meet that a definition names, if it may be infinite.

    A call stays if such a join is in an argument, which the body could drop or make a side of an equation.
    """
    inner = term
    while inner.op == "call":
        inner = inner.data.body
    if term is inner or not _is_infinite(inner, inner.op) or any(map(has_infinite_join, term.args)):
        return term
    return _unfolded(substituted(term.data.body, dict(zip(term.data.parameters, term.args, strict=True))))


def _new(name: str, sort: str, taken: frozenset[str]) -> Node:
    while name in taken:
        name += "_"
    return value(Variable(name, sort))


def _formula(op: str, *args: Node) -> Node:
    return Node(op, "formula", args)
