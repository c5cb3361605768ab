"""A theorem of the kernel as a theorem of Lean, with the same steps and the same inductions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from proofs.kernel.goals import cases
from proofs.kernel.terms import TRUTH, Term, fresh
from proofs.kernel.theorem import Deduction, Have, Induction, Reason, Theorem, Use
from proofs.kernel.translation import Environment, bind, enter, instance, translate
from proofs.kernel.vocabulary import NotProved, side_conditions
from proofs.language.tree import Node, operands
from proofs.lean.declarations import Declarations, Fact, Scope, applied, conjoined, conjunct
from proofs.lean.steps import Step

BY_ENCODING = "a proof by an encoding needs a representation theorem that is not exported"


def laws_of(theorem: Theorem) -> list[str]:
    """The classes whose laws are hypotheses of the theorem in Lean."""
    return sorted(theorem.classes - {"lattices"})


class Theorems:
    def __init__(self) -> None:
        self.declarations = Declarations()
        self.names: dict[Theorem, str] = {}

    def name(self, theorem: Theorem) -> str:
        """Its name in Lean. It is declared, after all that it rests on, when it is first asked for."""
        if theorem not in self.names:
            proof, derivation = _Proof(self), theorem.derivation
            goal = translate(theorem.formula, {})
            laws = "".join(f" (is_{over} : {over} K)" for over in laws_of(theorem))
            heading = f"{proof.scope.heading(())}{laws} :\n    {proof.scope.text(goal)} :="
            if isinstance(derivation, Deduction):
                lines = proof.deduction(theorem, derivation)
            elif isinstance(derivation, Induction):
                lines = proof.induction(theorem, derivation)
            elif derivation is None:
                lines = [applied(theorem.name, "K", *(f"is_{over}" for over in laws_of(theorem)))]
            else:
                raise NotProved(f"only an encoding proves {theorem.name}, and {BY_ENCODING}")
            self.names[theorem] = self.declarations.add(
                "theorem", theorem.name, "\n  ".join([heading, *lines])
            )
        return self.names[theorem]


def _run(node: Node, op: str) -> Iterator[Node]:
    """The leading binders of one kind, which the kernel reads as one quantifier."""
    while node.op == op:
        yield node
        node = node.args[1]


class _Proof:
    """The proof of one theorem."""

    def __init__(self, theorems: Theorems) -> None:
        self.theorems, self.scope, self.count = theorems, Scope(theorems.declarations), 0
        self.atoms_first = False  # as in the kernel, for a proof that gives its own instances

    def _fact(self, formula: Term) -> Fact:
        self.count += 1
        return Fact(formula, f"f{self.count}")

    def _cited(self, theorem: Theorem, *args: str) -> str:
        return applied(self.theorems.name(theorem), "K", *(f"is_{over}" for over in laws_of(theorem)), *args)

    def _opened(self, node: Node, env: Environment) -> tuple[Node, Environment, Term]:
        """The body of a run of binders, the values of their variables, and the formula itself."""
        whole, binders = translate(node, env), list(_run(node, node.op))
        for binder, variable in zip(binders, whole.bound, strict=True):
            env = bind(env, binder.data, variable)
        return binders[-1].args[1], env, whole

    def _conditions(self, node: Node, env: Environment) -> list[Term]:
        """What each of the leading ``forall`` binders, which have values already, asks of its variable."""
        return [enter(binder, env, env[binder.data])[1] for binder in _run(node, "forall")]

    def _fix(self, goal: Node, env: Environment) -> tuple[Node, Environment, list[Fact], str]:
        """Fix the leading variables and assume the hypotheses, as the kernel does. So does the text."""
        facts, binders = [], []
        while goal.op in ("forall", "implies", "let"):
            if goal.op == "let":
                goal, env = goal.args[1], bind(env, goal.data, translate(goal.args[0], env))
                continue
            if goal.op == "forall":
                body, env, whole = self._opened(goal, env)
                binders.append(self.scope.binders(whole.bound))
                guarded = any(condition != TRUTH for condition in self._conditions(goal, env))
                goal, assumed = body, whole.args[0].args[:1] if guarded else ()
            else:
                goal, assumed = goal.args[1], (translate(goal.args[0], env),)
            for condition in assumed:
                facts.append(self._fact(condition))
                binders.append(f"({facts[-1].proof} : {self.scope.text(condition)})")
        return goal, env, facts, f"fun {' '.join(binders)} =>" if binders else ""

    def deduction(self, theorem: Theorem, derivation: Deduction) -> list[str]:
        conclusion, fixed, facts, opening = self._fix(theorem.formula, {})
        lines, env = [opening], fixed
        self.atoms_first = all(variable.sort == "element" or operands(variable.sort) for variable in fixed)
        for step in derivation.steps:
            if not isinstance(step, Have):
                env = bind(env, step.variable, translate(step.value, env))
                continue
            fact = self._fact(translate(step.formula, env))
            goal, inner, assumed, opening = self._fix(step.formula, env)
            shown, given, cited = self._asked(goal, inner, step.reason, inner)
            asked = Step(self.scope, cited, [*facts, *assumed], fact.formula, shown)
            proof = self._lines(asked, [opening, *given], f"the step '{step.text}' of {theorem.name}")
            lines.append(f"have {fact.proof} : {self.scope.text(fact.formula)} := (")
            lines += [*(f"  {line}" for line in proof if line), ");"]
            if step.formula.op == "exists":
                _, env, whole = self._opened(step.formula, env)
                lines += (
                    f"Exists.elim {fact.proof} fun {self.scope.binders([v])} {fact.proof} =>"
                    for v in whole.bound
                )
                fact = Fact(whole.args[0], fact.proof)
            facts.append(fact)
        shown, given, cited = self._asked(conclusion, fixed, derivation.reason, env)
        last = Step(self.scope, cited, facts, translate(conclusion, fixed), shown)
        return lines + self._lines(last, given, theorem.name)

    def _asked(
        self, goal: Node, fixed: Environment, reason: Reason, env: Environment
    ) -> tuple[Term, list[str], list[Fact]]:
        """What is left of a goal once it has its witnesses, the text that gives them, and what is cited."""
        witnesses = [
            translate(value, env) for value, _ in zip(reason.witnesses, _run(goal, "exists"), strict=False)
        ]
        given = [f"Exists.intro {self.scope.text(witness)} <|" for witness in witnesses]
        return (
            instance(goal, fixed, "exists", witnesses),
            given,
            [self._used(use, env) for use in reason.uses],
        )

    def _lines(self, step: Step, opening: Sequence[str], label: str) -> list[str]:
        self.atoms_first |= step.hint is not None
        never = [f"contra fun (never : Not {self.scope.text(step.whole)}) => never <|"] if step.hint else []
        no = f"contra fun (no : Not {self.scope.text(step.shown)}) =>"
        return [*never, *opening, no, *step.lines(label, atoms_first=self.atoms_first)]

    def _used(self, use: Use, env: Environment) -> Fact:
        binders = list(_run(use.theorem.formula, "forall"))
        values = [translate(value, env) if value else None for value in use.values][: len(binders)]
        formula = instance(use.theorem.formula, {}, "forall", values)
        open_ = {k: fresh(binders[k].data.type) for k, value in enumerate(values) if value is None}
        proof = self._cited(
            use.theorem, *(self.scope.text(value or open_[k]) for k, value in enumerate(values))
        )
        return Fact(formula, f"(fun {self.scope.binders(open_.values())} => {proof})" if open_ else proof)

    def induction(self, theorem: Theorem, derivation: Induction) -> list[str]:
        goal, variable = theorem.formula, derivation.variable
        binders = list(_run(goal, "forall"))
        _, env, whole = self._opened(goal, {})
        conditions = self._conditions(goal, env)
        kept = [k for k, condition in enumerate(conditions) if condition != TRUTH]
        proofs = {k: conjunct("given", place, len(kept)) for place, k in enumerate(kept)}
        at = [binder.data for binder in binders].index(variable)
        names = [self.scope.text(value) for value in whole.bound]
        outer, inner = [proofs[k] for k in kept if k < at], [proofs[k] for k in kept if k > at]
        guard, body = binders[at].args
        has_side, has_guard = variable.sort in side_conditions(), translate(guard, env) != TRUTH
        own = [conjunct(proofs[at], k, has_side + has_guard) for k in range(has_side + has_guard)]
        claimed = Node("implies", "formula", (guard, body)) if has_guard else body
        parts = []
        for case, part in zip(cases(goal, variable, strong=derivation.strong), derivation.parts, strict=True):
            new = {"empty": [], "insert": ["R", "k"], "meet": ["f", "g"], "join": ["f", "g"]}.get(case, ["k"])
            sides = ["hf", "hg"] if case in ("meet", "join") else []
            proof = self._cited(part, *names[:at], *new, *[conjoined(outer + sides)] * bool(outer + sides))
            parts.append(f"  (fun {' '.join(new + sides)} => {proof})" if new else f"  {proof}")
        rule = f"{'strong_' * (derivation.strong and variable.sort == 'subset')}induction_{variable.sort}"
        return [
            f"fun {self.scope.binders(whole.bound)}{' given' * bool(kept)} => (",
            f"{rule} K {self.scope.function([env[variable]], translate(claimed, env))}",
            *parts,
            "  " + " ".join([names[at], *own, *names[at + 1 :], *[conjoined(inner)] * bool(inner)]) + ")",
        ]
