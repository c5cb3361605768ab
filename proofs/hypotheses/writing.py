"""From the facts that a search used to the steps of a proof, in the goal's own words."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence

from lattices.order import bits
from proofs.hypotheses.facts import DENIAL, Fact
from proofs.hypotheses.terms import Operation, Pair, Step, Term, Terms, Witness
from proofs.kernel.theorem import Have, Reason, Use
from proofs.language.printer import to_text
from proofs.language.tree import TRUE, Node, Variable, substituted, value, walk


class Writer:
    """Gathers the `steps` of one proof."""

    def __init__(self, terms: Terms, goal: Node, conclusion: Node) -> None:
        self.terms, self.conclusion = terms, conclusion
        self.steps: list[Have] = []
        self._taken = {node.data.name for node in walk(goal) if node.op == "call"}
        while goal.op in ("forall", "implies", "let"):
            self._taken |= {goal.data.name} if goal.op != "implies" else set()
            goal = goal.args[1]
        self._said: set[tuple[Step, tuple[Term, ...]]] = set()
        self._nodes: dict[Term, Node] = {}

    def instance(self, steps: Iterable[Step], values: Mapping[Variable, Term]) -> None:
        """Take the steps to an instance of a clause. A variable that it does not mention gets the value 0."""
        for step in steps:
            self._take(step, tuple(values.get(variable, self.terms.bottom) for variable in step.variables))

    def lemma(self, fact: Fact, facts: Sequence[Fact]) -> None:
        """State a fact, so that Z3 need not find it. ``facts`` are all that there are."""
        numbers = bits(fact.suppositions & ~DENIAL)
        supposed = [self._all(facts[number].cases[0]) for number in numbers]
        cases = [self._all(case) for case in fact.cases] + [self.conclusion] * (fact.suppositions & DENIAL)
        if not cases:
            self._have(_formula("not", _joined("and", supposed)))
        elif supposed:
            self._have(_formula("implies", _joined("and", supposed), _joined("or", cases)))
        else:
            self._have(_joined("or", cases))

    def _have(self, said: Node, reason: Reason = Reason()) -> Node:  # noqa: B008
        said = self._renamed(said, {}, self._taken)
        self.steps.append(Have(to_text(said), said, reason))
        return said

    def _take(self, step: Step, args: tuple[Term, ...]) -> None:
        if (step, args) in self._said:
            return
        self._said.add((step, args))
        values = dict(zip(step.variables, args, strict=True))
        self.instance(step.earlier, values)
        nodes = {variable: self._node(arg) for variable, arg in values.items()}
        for earlier in step.earlier:
            nodes |= {
                variable: self._nodes[self._witness(earlier, variable, values)]
                for variable in earlier.witnesses
            }
        said = step.formula
        for variable in reversed(step.witnesses):
            said = Node("exists", "formula", (TRUE, said), variable)
        uses = (Use(step.axiom, tuple(nodes[variable] for variable in step.variables)),) if step.axiom else ()
        said = self._have(substituted(said, nodes), Reason(uses))
        for variable in step.witnesses:
            self._nodes[self._witness(step, variable, values)] = value(said.data)
            self._taken.add(said.data.name)
            said = said.args[1]

    def _witness(self, step: Step, variable: Variable, values: Mapping[Variable, Term]) -> Term:
        return self.terms.make(Witness(step, variable), *(values[own] for own in step.variables))

    def _node(self, term: Term) -> Node:
        if term not in self._nodes:
            if isinstance(term.head, Witness):
                self._take(term.head.step, term.args)
                return self._nodes[term]
            args = [self._node(arg) for arg in term.args]
            if isinstance(term.head, Operation):
                node = substituted(term.head.shape, dict(zip(term.head.holes, args, strict=True)))
            else:
                first = args[0].args if args and args[0].op == term.head else args[:1]
                node = Node(term.head, "element", (*first, *args[1:]))
            self._nodes[term] = node
        return self._nodes[term]

    def _all(self, pairs: Sequence[Pair]) -> Node:
        if len(pairs) == 2 and pairs[0] == pairs[1][::-1]:
            return _formula("=", *map(self._node, pairs[0]))
        return _joined("and", [_formula("<=", *map(self._node, pair)) for pair in pairs])

    def _renamed(self, node: Node, values: Mapping[Variable, Node], taken: set[str]) -> Node:
        """The same, with no binder that hides a name in scope."""
        if node.op == "var":
            return values.get(node.data, node)
        data = node.data
        if isinstance(data, Variable):
            stem = data.name.rstrip("0123456789")
            names = itertools.chain([data.name], (f"{stem}{k}" for k in itertools.count(1)))
            data = Variable(next(name for name in names if name not in taken), data.sort)
            values, taken = {**values, node.data: value(data)}, taken | {data.name}
        return Node(node.op, node.type, tuple(self._renamed(arg, values, taken) for arg in node.args), data)


def _formula(op: str, *args: Node) -> Node:
    return Node(op, "formula", args)


def _joined(op: str, parts: Sequence[Node]) -> Node:
    return _formula(op, *parts) if parts[1:] else parts[0] if parts else TRUE
