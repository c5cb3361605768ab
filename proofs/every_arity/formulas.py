"""Building formulas and taking them apart, for the search."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from proofs.language.tree import TRUE, Node, Variable


@dataclass(frozen=True)
class Goal:
    """For all values of the variables, the hypotheses imply the conclusion."""

    variables: tuple[Variable, ...]
    hypotheses: tuple[Node, ...]
    conclusion: Node

    def showing(self, conclusion: Node) -> Goal:
        """Another conclusion. Its leading variables and hypotheses join those of this goal."""
        variables, hypotheses = self.variables, self.hypotheses
        while conclusion.op in ("forall", "implies"):
            if conclusion.op == "forall":
                variables += (conclusion.data,)
            condition, conclusion = conclusion.args
            hypotheses += (condition,) * (condition.op != "true")
        return Goal(variables, hypotheses, conclusion)

    @property
    def closed(self) -> Node:
        body = self.conclusion
        for hypothesis in reversed(self.hypotheses):
            body = formula("implies", hypothesis, body)
        return quantified("forall", self.variables, body)


def formula(op: str, *args: Node) -> Node:
    return Node(op, "formula", args)


def quantified(op: str, variables: tuple[Variable, ...], body: Node) -> Node:
    for variable in reversed(variables):
        body = Node(op, "formula", (TRUE, body), variable)
    return body


def value(variable: Variable) -> Node:
    return Node("var", variable.type, data=variable)


def at(table: Node, argument: Node) -> Node:
    return Node("at", "element", (table, argument))


def mentioned(terms: Sequence[Node]) -> Node:
    """A formula that is trivially true. Z3 tries quantified facts only on the terms that it has seen."""
    return formula("and", TRUE, *(formula("<=", term, Node("top", "element")) for term in terms))


def free(node: Node) -> set[Variable]:
    if node.op == "var":
        return {node.data}
    return {variable for arg in node.args for variable in free(arg) if variable is not node.data}


def substituted(node: Node, values: Mapping[Variable, Node]) -> Node:
    """Each binder gets a new variable, so that it captures nothing."""
    if node.op == "var":
        return values.get(node.data, node)
    data = node.data
    if isinstance(data, Variable):
        data = Variable(data.name, data.sort)
        values = {**values, node.data: value(data)}
    return Node(node.op, node.type, tuple(substituted(arg, values) for arg in node.args), data)


def unfolded(node: Node) -> Node:
    """The same value, with no call at the top and no ``[v -> t]`` applied there."""
    if node.op == "call":
        return unfolded(substituted(node.data.body, dict(zip(node.data.parameters, node.args, strict=True))))
    if node.op == "at" and (table := unfolded(node.args[0])).op == "map":
        return unfolded(substituted(table.args[1], {table.data: node.args[1]}))
    return node
