"""Handing a written proof to the kernel. A step that Z3 does not confirm at once is a goal of its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from proofs.every_arity.written import Case, Citation, Line, written
from proofs.kernel.goals import statement
from proofs.kernel.theorem import Have, Let, Reason, Theorem, Unconfirmed, Use, deduce, induction
from proofs.kernel.vocabulary import NotProved, side_conditions
from proofs.language.claim import Claim
from proofs.language.printer import to_text
from proofs.language.tree import TRUE, Node, Variable, free, substituted, value

EFFORT = 400_000
"""Z3's steps for one line of a written proof. The tests keep each shipped line well below it."""


@dataclass(frozen=True)
class Step:
    """A line as a statement of its own: for all ``variables``, the ``facts`` imply the ``conclusion``."""

    name: str
    case: str
    line: Line
    variables: tuple[Variable, ...]
    facts: tuple[Node, ...]
    cited: tuple[Node, ...]
    conclusion: Node

    def closed(self, *more: Node) -> Node:
        body = self.conclusion
        for fact in reversed((*self.facts, *more)):
            body = Node("implies", "formula", (fact, body))
        for variable in reversed(self.variables):
            body = Node("forall", "formula", (TRUE, body), variable)
        return body


class StepsFail(NotProved):
    """Each argument says what is wrong with one step."""

    def __str__(self) -> str:
        return "\n".join(self.args)


def _unaided(step: Step) -> Theorem:
    raise NotProved(f"{step.line.place}: Z3 did not confirm {step.line.text}")


def check_written(
    claim: Claim, cite: Callable[[Citation], Theorem], close: Callable[[Step], Theorem] = _unaided
) -> Theorem:
    """The theorem of a claim's written proof, or `StepsFail` with each step that ``close`` fails on too."""
    proof, shows = written(claim), to_text(claim.formula)
    proved, failures = [], list[str]()
    for case in proof.cases:
        name, text = (f"{claim.name}-{case.name}", f"Case {case.name} of: {shows}")
        try:
            proved.append(_case(*(name, text) if case.name else (claim.name, shows), case, cite, close))
        except StepsFail as error:
            failures += error.args
    if failures:
        raise StepsFail(*dict.fromkeys(failures))
    if proof.variable:
        return induction(claim.name, proof.goal, proof.variable, proved, strong=proof.strong)
    return proved[0]


def _case(
    name: str, shows: str, case: Case, cite: Callable[[Citation], Theorem], close: Callable[[Step], Theorem]
) -> Theorem:
    lines = {at: line for at, line in enumerate((*case.steps, case.qed)) if isinstance(line, Line)}
    uses: dict[int, list[Use]] = {at: [] for at in lines}
    failures: list[str] = []
    for at, line in lines.items():
        for citation in line.citations:
            try:
                uses[at].append(Use(cite(citation), citation.values))
            except NotProved as error:
                failures.append(str(error))
    closed, at, unread = set[int](), -1, ""
    while not failures:
        reasons = {at: Reason(tuple(uses[at]), line.witnesses) for at, line in lines.items()}
        steps = [
            line if isinstance(line, Let) else Have(line.text, line.formula or TRUE, reasons[at])
            for at, line in enumerate(case.steps)
        ]
        try:
            return deduce(name, shows, case.goal, steps, reasons[len(steps)], effort=EFFORT)
        except Unconfirmed as error:
            step = _step(name, case, at := error.position)
        except NotProved as error:  # the kernel cannot read some line; below, each is tried alone
            unread, at = f"{case.qed.place}: {error}", -1
            break
        try:
            if at in closed:
                raise NotProved(f"{step.line.place}: Z3 did not confirm {step.line.text}; split this step")
            uses[at].append(Use(close(step), tuple(map(value, step.variables))))
            closed.add(at)
        except NotProved as error:
            failures.append(str(error))
    # No theorem comes of the rest. Each step is tried on its own, with all that it may use as hypotheses.
    for step in (_step(name, case, later) for later in lines if later > at):
        try:
            deduce(step.name, shows, step.closed(*step.cited), (), Reason(), effort=EFFORT)
        except Unconfirmed:
            try:
                close(step)
            except NotProved as error:
                failures.append(str(error))
        except NotProved as error:  # the later steps have this one among their hypotheses
            raise StepsFail(*failures, f"{step.line.place}: {error}") from None
    raise StepsFail(*failures or [unread])


def _step(name: str, case: Case, position: int) -> Step:
    """The line at this position, under all that is in force there."""
    variables: list[Variable] = []
    facts: list[Node] = []
    named: dict[Variable, Node] = {}

    def plain(node: Node) -> Node:
        return substituted(without_lets(node), named)

    def fixed(goal: Node, *ops: str) -> Node:
        while goal.op in ops:
            if goal.op == "let":
                named[goal.data] = plain(goal.args[0])
            else:
                variables.extend([goal.data] if goal.data else [])
                facts.extend([plain(goal.args[0])] if goal.args[0].op != "true" else [])
            goal = goal.args[1]
        return goal

    conclusion, line = fixed(case.goal, "forall", "implies", "let"), (*case.steps, case.qed)[position]
    for earlier in case.steps[:position]:
        if isinstance(earlier, Let):
            named[earlier.variable] = plain(earlier.value)
        elif earlier.formula:
            facts.append(plain(fixed(earlier.formula, "exists")))
    assert isinstance(line, Line)
    if line.formula:
        conclusion = fixed(line.formula, "forall", "implies")
    cited = tuple(plain(_given(statement(each.result), each.values)) for each in line.citations)
    shown = plain(_given(conclusion, line.witnesses))
    # A result of another class has operations that are not in force, and its citation is refused.
    cited = tuple(each for each in cited if free(each) <= set(variables))
    return Step(f"{name}-step{position + 1}", case.name, line, tuple(variables), tuple(facts), cited, shown)


def without_lets(node: Node) -> Node:
    args = tuple(map(without_lets, node.args))
    return substituted(args[1], {node.data: args[0]}) if node.op == "let" else replace(node, args=args)


def _given(formula: Node, values: Sequence[Node | None]) -> Node:
    """A formula with values for its leading quantifiers, each under what its sort and its guard ask."""
    if not values:
        return formula
    formula = substituted(formula, {})  # the values may have the variables of these very binders
    guard, body = formula.args[0], _given(formula.args[1], values[1:])
    if values[0] is None:
        return replace(formula, args=(guard, body))
    side = side_conditions().get(formula.data.sort)
    for condition in (guard, Node("call", "formula", (values[0],), side) if side else TRUE):
        if condition.op != "true":
            body = Node("implies" if formula.op == "forall" else "and", "formula", (condition, body))
    return substituted(body, {formula.data: values[0]})
