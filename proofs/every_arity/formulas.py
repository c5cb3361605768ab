"""Building formulas and taking them apart, for the search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from proofs.kernel.theorem import Have, Reason, Use
from proofs.kernel.vocabulary import side_conditions
from proofs.language.printer import to_text
from proofs.language.tree import TRUE, Node, Variable, unfolded, value, walk


@dataclass(frozen=True)
class Goal:
    """For all values of the variables, the hypotheses imply the conclusion."""

    variables: tuple[Variable, ...]
    hypotheses: tuple[Node, ...]
    conclusion: Node

    @staticmethod
    def of(claimed: Node) -> Goal:
        return Goal((), (), TRUE).showing(claimed)

    @property
    def facts(self) -> list[Node]:
        """All that is given outright: the parts of the hypotheses, and what the variables' sorts say."""
        found, stack = [], [*self.hypotheses, *(each for v in self.variables for each in conditions(v))]
        while stack:
            found += [stack[-1], inside := unfolded(stack.pop())]
            stack += inside.args if inside.op == "and" else ()
        return found

    def showing(self, conclusion: Node) -> Goal:
        """Another conclusion. Its leading variables and hypotheses join those of this goal."""
        variables, hypotheses = self.variables, self.hypotheses
        while conclusion.op in ("forall", "implies", "let"):
            if conclusion.op == "let":
                conclusion = _put(conclusion.args[1], {conclusion.data: conclusion.args[0]})
                continue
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


def _put(node: Node, values: Mapping[Variable, Node]) -> Node:
    """Substitution that keeps the bound variables, which the steps of a proof speak of."""
    if node.op == "var":
        return values.get(node.data, node)
    return replace(node, args=tuple(_put(arg, values) for arg in node.args))


def conditions(variable: Variable) -> list[Node]:
    """What its sort says of a variable."""
    if variable.sort in ("wlp", "lp"):
        return [formula(f"is_{variable.sort}", value(variable))]
    side = side_conditions().get(variable.sort)
    return [Node("call", "formula", (value(variable),), side)] if side else []


def likeness(left: Node, right: Node) -> float:
    """From 0 to 1: the share of their operations that two formulas have in common, definitions included."""
    one, other = _operations(left), _operations(right)
    return (one & other).total() / (one | other).total()


@lru_cache(maxsize=1024)
def _operations(root: Node) -> Counter[tuple[str, str]]:
    return Counter((node.op, node.type) for node in walk(root) if node.op not in ("var", "call", "true"))


@lru_cache(maxsize=1024)
def words(root: Node) -> frozenset[str]:
    """The operations and sorts in a formula, and a few subjects, such as ``index order``."""
    found: set[str] = set()
    for node in walk(root):
        found |= {node.op, node.data.sort} if node.op == "var" else {node.op}
        if node.op in ("<=", "<", ">=", ">") and node.args[0].type == "index":
            found.add("index order")
        if node.op in ("median", "dual_median") and any(arg.type != "element" for arg in node.args):
            found.add("long median")
        if node.op == "card" and node.args[0].op != "all":
            found.add("size")
        if node.op == "call" and node.data.name in ("kth_smallest", "kth_largest"):
            found.add("order statistic")
    return frozenset(found)


def conjunction(*parts: Node) -> Node:
    return formula("and", *parts) if parts[1:] else parts[0]


def have(step: Node, *uses: Use, witnesses: tuple[Node, ...] = ()) -> Have:
    return Have(to_text(step), step, Reason(uses, witnesses))


def at(table: Node, argument: Node) -> Node:
    return Node("at", "element", (table, argument))
