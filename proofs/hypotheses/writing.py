"""From the facts that a search used to the steps of a proof, in the goal's own words."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence

from proofs.hypotheses.facts import Fact
from proofs.hypotheses.terms import Failure, Operation, Pair, Step, Term, Terms, Witness
from proofs.kernel.theorem import Have, Reason, Use
from proofs.language.printer import to_text
from proofs.language.tree import TRUE, Node, Variable, substituted, value, walk


class Writer:
    """Gathers the `steps` of one proof."""

    def __init__(self, terms: Terms, goal: Node) -> None:
        self.terms = terms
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

    def lemma(self, fact: Fact, failure: Failure) -> None:
        """State a fact, so that Z3 need not find it."""
        supposed = [self._all(each.cases[0]) for each in fact.suppositions if each.cases[0]]
        if any(not each.cases[0] for each in fact.suppositions):
            supposed[:0] = (substituted(step.formula, self._scope(step, {})) for step in failure.supposed)
        cases = [self._all(case) for case in fact.cases]
        if not cases:
            self._have(_formula("not", _joined("and", supposed)))
        elif supposed:
            self._have(_formula("implies", _joined("and", supposed), _joined("or", cases)))
        else:
            self._have(_joined("or", cases))

    def _have(self, said: Node, *uses: Use) -> Node:
        said = self._renamed(said, {}, self._taken)
        self.steps.append(Have(to_text(said), said, Reason(uses)))
        return said

    def _take(self, step: Step, args: tuple[Term, ...]) -> None:
        if (step, args) in self._said:
            return
        self._said.add((step, args))
        values = dict(zip(step.variables, args, strict=True))
        nodes = self._scope(step, values)
        said = step.formula
        for variable in reversed(step.witnesses):
            said = Node("exists", "formula", (TRUE, said), variable)
        cited = [step.citation] if step.citation else []
        uses = (Use(each.theorem(), tuple(substituted(v, nodes) for v in each.values)) for each in cited)
        said = self._have(substituted(said, nodes), *uses)
        for variable in step.witnesses:
            self._nodes[self._witness(step, variable, values)] = value(said.data)
            self._taken.add(said.data.name)
            said = said.args[1]

    def _scope(self, step: Step, values: Mapping[Variable, Term]) -> dict[Variable, Node]:
        """Take the steps before this one, and give the value of each variable and witness in its scope."""
        self.instance(step.earlier, values)
        named = {own: self._witness(each, own, values) for each in step.earlier for own in each.witnesses}
        return {variable: self._node(term) for variable, term in {**values, **named}.items()}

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
