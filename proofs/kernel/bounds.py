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


def by_bounds(node: Node, taken: frozenset[str] = frozenset()) -> Node:
    """The same, with plain quantifiers for each such join or meet that is one side of a comparison.

    Their variables get names that are not ``taken``, so that they hide nothing from a written proof.
    """
    if not _has_infinite(node):
        return node
    if node.op in COMPARISONS and node.args[0].type == "element":
        left, right = node.args[::-1] if node.op in (">", ">=") else node.args
        if node.op in ("<=", ">="):
            return _below(left, right, taken)
        below, above = _below(left, right, taken), _below(right, left, taken)
        both = _formula("and", below, above if node.op in ("=", "!=") else _formula("not", above))
        return _formula("not", both) if node.op == "!=" else both
    data = _redefined(node.data) if node.op == "call" else node.data
    taken |= {data.name} if isinstance(data, Variable) else set()
    return replace(node, args=tuple(by_bounds(arg, taken) for arg in node.args), data=data)


@lru_cache(maxsize=1024)
def _redefined(definition: Definition) -> Definition:
    names = frozenset(parameter.name for parameter in definition.parameters)
    return replace(definition, body=by_bounds(definition.body, names))


def _has_infinite(root: Node) -> bool:
    return any(
        node.op in ("bigjoin", "bigmeet") and node.data.sort not in FINITE_SORTS for node in walk(root)
    )


def _below(left: Node, right: Node, taken: frozenset[str]) -> Node:
    left, right = _unfolded(left), _unfolded(right)
    joins = _is_infinite(left, "bigjoin")
    big = left if joins else right if _is_infinite(right, "bigmeet") else None
    if not big and not _is_infinite(right, "bigjoin") and not _is_infinite(left, "bigmeet"):
        return _formula("<=", by_bounds(left, taken), by_bounds(right, taken))
    name, sort = (big.data.name, big.data.sort) if big else ("z", "element")
    while name in taken:
        name += "_"
    new, taken = value(Variable(name, sort)), taken | {name}
    if big:
        guard, term = (substituted(part, {big.data: new}) for part in big.args)
        each = _below(term, right, taken) if joins else _below(left, term, taken)
        return _forall(new.data, by_bounds(guard, taken), each)
    if _is_infinite(right, "bigjoin"):
        bounded = _below(right, new, taken), _below(left, new, taken)
    else:
        bounded = _below(new, left, taken), _below(new, right, taken)
    return _forall(new.data, TRUE, _formula("implies", *bounded))


def _is_infinite(term: Node, op: str) -> bool:
    """Whether it is a run of such binders, one of them over a sort that may be infinite."""
    return term.op == op and (term.data.sort not in FINITE_SORTS or _is_infinite(_unfolded(term.args[1]), op))


def _unfolded(term: Node) -> Node:
    if term.op == "call" and _has_infinite(term):
        return _unfolded(substituted(term.data.body, dict(zip(term.data.parameters, term.args, strict=True))))
    return term


def _forall(variable: Variable, guard: Node, body: Node) -> Node:
    return Node("forall", "formula", (guard, body), variable)


def _formula(op: str, *args: Node) -> Node:
    return Node(op, "formula", args)
