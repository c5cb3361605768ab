"""The first things that one asks of an operation: does it rise or fall, and what does it do to & and |?"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from proofs.language.tree import TRUE, Node, Variable, operands, value

_MAX_PLACES = 8


def usual_laws(goal: Node) -> Iterator[tuple[Node, Node]]:
    """Laws of the goal's operations, each alone and then under the goal's variables and hypotheses."""
    leading = []
    while goal.op in ("forall", "implies"):
        leading.append(goal)
        goal = goal.args[1]
    places = (
        (node.data, place)
        for node in leading
        if node.op == "forall"
        for place in range(operands(node.data.sort) or 0)
    )
    for operation, place in itertools.islice(places, _MAX_PLACES):
        for law in _laws(operation, place):
            closed = law
            for node in sorted(leading, key=lambda node: node.op == "implies")[
                ::-1
            ]:  # the variables go first
                guard = node.args[0] if node.op == "implies" else TRUE
                closed = replace(node, args=(guard, closed))
            yield law, closed


def _laws(operation: Variable, place: int) -> Iterator[Node]:
    others = [Variable(f"z{k}", "element") for k in range(1, operands(operation.sort) or 0)]
    bound = [Variable("x", "element"), Variable("y", "element"), *others]
    x, y, *rest = map(value, bound)

    def at(arg: Node) -> Node:
        return Node("operate", "element", (value(operation), *rest[:place], arg, *rest[place:]))

    def formula(op: str, *args: Node) -> Node:
        return Node(op, "formula", args)

    laws = [formula("implies", formula("<=", x, y), formula(sign, at(x), at(y))) for sign in ("<=", ">=")]
    for inner, outer in itertools.product(("meet", "join"), repeat=2):
        laws.append(formula("=", at(Node(inner, "element", (x, y))), Node(outer, "element", (at(x), at(y)))))
    for law in laws:
        for variable in reversed(bound):
            law = Node("forall", "formula", (TRUE, law), variable)
        yield law
