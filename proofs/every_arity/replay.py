"""Hand a written proof to the kernel, line by line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lattices.errors import InputError
from proofs.every_arity.reader import Line
from proofs.kernel.goals import cases
from proofs.kernel.theorem import Have, Let, Reason, Theorem, Use, deduce, induction
from proofs.language.checker import Checker, Scope
from proofs.language.syntax import Source
from proofs.language.tree import Node, Variable

EFFORT = 400_000
"""Z3's steps for one line of a written proof. The tests keep each line well below it."""


@dataclass(frozen=True)
class Replay:
    """``cite`` finds the theorem of a name, and ``definitions`` are those that the lines may use."""

    cite: Callable[[str], Theorem]
    definitions: Scope

    def proof(self, name: str, shows: str, goal: Node, lines: Sequence[Line]) -> Theorem:
        if not lines or not lines[0].keyword.endswith("induction"):
            return self._deduction(name, shows, goal, lines)
        wanted, strong = lines[0].text.removeprefix("on "), lines[0].keyword.startswith("strong")
        variable = next((bound for bound in leading(goal, "forall") if bound.name == wanted), None)
        if variable is None:
            raise InputError(f"{name} has no leading variable {wanted}")
        needed = cases(goal, variable, strong=strong)
        blocks: dict[str, list[Line]] = {case: [] for case in needed}
        current = list(needed)
        for line in lines[1:]:
            if line.keyword == "case":
                current = line.text.removesuffix(":").split(", ")
                continue
            for case in set(current) & set(needed):
                blocks[case].append(line)
        proved = [
            self._deduction(f"{name}-{case}", f"Case {case} of: {shows}", needed[case], block)
            for case, block in blocks.items()
        ]
        return induction(name, goal, variable, proved, strong=strong)

    def _deduction(self, name: str, shows: str, goal: Node, lines: Sequence[Line]) -> Theorem:
        conclusion, scope = opened(goal, self.definitions)
        steps: list[Let | Have] = []
        reason = Reason()
        for line in lines:
            if line.keyword == "let":
                word, _, text = line.text.partition(" = ")
                value = _parse(text, scope)
                steps.append(Let(variable := Variable(word, value.type), value))
                scope = {**scope, word: variable}
            elif line.keyword == "have":
                formula = _parse(line.text, scope, "formula")
                steps.append(Have(line.text, formula, self._reason(line, *opened(formula, scope))))
                scope = {**scope, **{bound.name: bound for bound in leading(formula, "exists")}}
            else:
                reason = self._reason(line, conclusion, scope)
        return deduce(name, shows, goal, steps, reason, effort=EFFORT)

    def _reason(self, line: Line, conclusion: Node, scope: Scope) -> Reason:
        uses = []
        for name, texts in line.citations:
            theorem = self.cite(name)
            pairs = zip(texts, leading(theorem.formula, "forall"), strict=False)
            values = (None if text == "_" else _parse(text, scope, bound.type) for text, bound in pairs)
            uses.append(Use(theorem, tuple(values)))
        pairs = zip(line.witnesses, leading(conclusion, "exists"), strict=False)
        return Reason(tuple(uses), tuple(_parse(text, scope, bound.type) for text, bound in pairs))


def leading(formula: Node, op: str) -> list[Variable]:
    return [formula.data, *leading(formula.args[1], op)] if formula.op == op else []


def opened(goal: Node, scope: Scope) -> tuple[Node, Scope]:
    """The conclusion of a goal, and the names that its proof may use."""
    while goal.op in ("forall", "implies", "let"):
        if goal.op != "implies":
            scope = {**scope, goal.data.name: goal.data}
        goal = goal.args[1]
    return goal, scope


def _parse(text: str, scope: Scope, type_: str | None = None) -> Node:
    source = Source(text, "<proof>")
    syntax = source.parse("formula").children[0]
    return Checker(source).expect(syntax, scope, type_) if type_ else Checker(source).infer(syntax, scope)
