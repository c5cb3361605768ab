"""A join or meet over all elements or functions need not exist, but a comparison with it has a meaning.

``(join c: element. u) <= t`` says that t is above each u, and ``t <= (join c: element. u)`` that t is below
each upper bound of them. So ``t = join c: element. u`` says that t is their least upper bound. Where the join
exists, as in each finite lattice, this is what the comparison says anyway; elsewhere it is what it says in
the Dedekind-MacNeille completion.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from proofs.language.tree import (
    COMPARISONS,
    FINITE_SORTS,
    TRUE,
    Definition,
    Node,
    Variable,
    substituted,
    value,
    walk,
)


def by_bounds(node: Node) -> Node:
    """The same, with plain quantifiers for each such join or meet that is one side of a comparison."""
    if not _has_infinite(node):
        return node
    if node.op in COMPARISONS and node.args[0].type == "element":
        left, right = node.args[::-1] if node.op in (">", ">=") else node.args
        if node.op in ("<=", ">="):
            return _below(left, right)
        below, above = _below(left, right), _below(right, left)
        both = _formula("and", below, above if node.op in ("=", "!=") else _formula("not", above))
        return _formula("not", both) if node.op == "!=" else both
    data = _redefined(node.data) if node.op == "call" else node.data
    return replace(node, args=tuple(map(by_bounds, node.args)), data=data)


@lru_cache(maxsize=1024)
def _redefined(definition: Definition) -> Definition:
    return replace(definition, body=by_bounds(definition.body))


def _has_infinite(root: Node) -> bool:
    return any(
        node.op in ("bigjoin", "bigmeet") and node.data.sort not in FINITE_SORTS for node in walk(root)
    )


def _below(left: Node, right: Node) -> Node:
    left, right = _unfolded(left), _unfolded(right)
    if _is_infinite(left, "bigjoin"):
        return _forall(left.data, by_bounds(left.args[0]), _below(left.args[1], right))
    if _is_infinite(right, "bigmeet"):
        return _forall(right.data, by_bounds(right.args[0]), _below(left, right.args[1]))
    bound = value(Variable("z", "element"))
    if _is_infinite(right, "bigjoin"):
        return _forall(bound.data, TRUE, _formula("implies", _below(right, bound), _below(left, bound)))
    if _is_infinite(left, "bigmeet"):
        return _forall(bound.data, TRUE, _formula("implies", _below(bound, left), _below(bound, right)))
    return _formula("<=", by_bounds(left), by_bounds(right))


def _is_infinite(term: Node, op: str) -> bool:
    """Whether it is a run of such binders, one of them over a sort that may be infinite."""
    return term.op == op and (term.data.sort not in FINITE_SORTS or _is_infinite(_unfolded(term.args[1]), op))


def _unfolded(term: Node) -> Node:
    """With no call at the top, and with variables of its own: the other side moves under its binders."""
    if not _has_infinite(term):
        return term
    if term.op == "call":
        return _unfolded(substituted(term.data.body, dict(zip(term.data.parameters, term.args, strict=True))))
    return substituted(term, {})


def _forall(variable: Variable, guard: Node, body: Node) -> Node:
    return Node("forall", "formula", (guard, body), variable)


def _formula(op: str, *args: Node) -> Node:
    return Node(op, "formula", args)
