"""The first things that one asks of an operation: does it rise or fall, and what does it do to & and |?"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from proofs.language.tree import TRUE, Node, Variable, operands, value

_MAX_PLACES = 8


def usual_laws(goal: Node) -> Iterator[list[Node]]:
    """For each place of each operation: that it rises there, or that it falls, and two stronger laws."""
    operations = [node.data for node in _leading(goal) if node.op == "forall"]
    places = ((each, place) for each in operations for place in range(operands(each.sort) or 0))
    for operation, place in itertools.islice(places, _MAX_PLACES):
        yield from _laws(operation, place)


def in_place_of(goal: Node, law: Node) -> Node:
    """The law, under all the goal's leading variables and then its hypotheses."""
    for node in sorted(_leading(goal), key=lambda node: node.op == "implies")[::-1]:
        law = replace(node, args=(node.args[0] if node.op == "implies" else TRUE, law))
    return law


def _leading(goal: Node) -> Iterator[Node]:
    while goal.op in ("forall", "implies"):
        yield goal
        goal = goal.args[1]


def _laws(operation: Variable, place: int) -> Iterator[list[Node]]:
    others = [Variable(f"z{k}", "element") for k in range(1, operands(operation.sort) or 0)]
    bound = [Variable("x", "element"), Variable("y", "element"), *others]
    x, y, *rest = map(value, bound)

    def at(arg: Node) -> Node:
        return Node("operate", "element", (value(operation), *rest[:place], arg, *rest[place:]))

    def law(op: str, *args: Node) -> Node:
        said = Node(op, "formula", args)
        for variable in reversed(bound):
            said = Node("forall", "formula", (TRUE, said), variable)
        return said

    for sign, outers in (("<=", ("meet", "join")), (">=", ("join", "meet"))):
        stronger = (
            law("=", at(Node(inner, "element", (x, y))), Node(outer, "element", (at(x), at(y))))
            for inner, outer in zip(("meet", "join"), outers, strict=True)
        )
        yield [
            law("implies", Node("<=", "formula", (x, y)), Node(sign, "formula", (at(x), at(y)))),
            *stronger,
        ]
