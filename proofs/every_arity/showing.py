"""A proof that a search found, as text to paste under its claim. The text is checked before it is shown."""

from __future__ import annotations

import itertools
from contextlib import suppress
from dataclasses import replace

from lattices.errors import InputError
from proofs.every_arity import library
from proofs.every_arity.own import cited
from proofs.every_arity.steps import check_written, without_lets
from proofs.every_arity.trimming import trimmed
from proofs.every_arity.written import citable, definitions_for, leading
from proofs.kernel.goals import statement
from proofs.kernel.theorem import Deduction, Have, Induction, Let, Reason, Theorem, Use, certify, meaning
from proofs.kernel.vocabulary import NotProved
from proofs.language.claim import Claim
from proofs.language.documents import Document, shipped, shipped_names
from proofs.language.files import declared, restated
from proofs.language.printer import Printer
from proofs.language.syntax import Source
from proofs.language.tree import Node, Variable, substituted, value, walk

_CASES = {"wlp": "projection constant meet join", "lp": "projection meet join", "subset": "empty insert"}


def shown_proof(claim: Claim, over: str, theorems: tuple[Theorem, ...]) -> str | None:
    """The block that proves a claim with no search, under any lemmas that it needs above the claim.

    None if the language cannot say it.
    """
    origin = claim.origin or declared(Document(Source(claim.text, claim.name))).results[claim.name].origin
    assert origin
    document = origin.file.document
    text, end = document.source.text, (origin.proof or origin.syntax).end
    if origin.proof and origin.file.results[origin.name].base == over:
        return text[origin.proof.start : end]
    with suppress(InputError, NotProved):
        writer = _Writer(replace(claim, origin=origin), over)
        block = writer.whole(theorems[-1])
        imports, start = sorted(writer.imports), origin.syntax.start
        lines = "".join(f"import {name}\n" for name in imports)
        above = "".join(writer.lemmas)
        pasted = f"{lines}{text[:start]}{above}{text[start : origin.syntax.end]}\n{block}\n{text[end:]}"
        file = declared(Document(Source(pasted, "<proof>"), (*map(shipped, imports), *document.imports)))
        for name in writer.names:
            check_written(file.results[name], lambda citation: cited(citation.result))
        again = restated(file.results[origin.name], claim.over)
        certify(claim, over, [*theorems[:-1], check_written(again, lambda citation: cited(citation.result))])
        return (
            f"# Above the claim:\n{lines}{above}# Under the claim:\n{block}"
            if above
            else f"{block}\n{lines}".strip()
        )
    return None


class _Writer:
    def __init__(self, claim: Claim, over: str) -> None:
        assert claim.origin
        self.claim, self.over, self.citable = claim, over, citable(claim)
        self.definitions = definitions_for(claim.origin)
        self.imports: set[str] = set()
        self.lemmas: list[str] = []
        self.names: dict[str, Theorem] = {}
        """The lemmas that are written out, for theorems that have no name of their own."""

    def whole(self, theorem: Theorem) -> str:
        if library.RESULTS.get(theorem, self.claim) != self.claim:  # it says what a known result says
            printer = _Names(self, statement(self.claim))
            values = tuple(value(binder.data) for binder in self.claim.prefix)
            return f"proof\n  qed by {self._use(Use(theorem, values), printer)}"
        return "\n".join(["proof", *self._proof(theorem)])

    def _proof(self, theorem: Theorem) -> list[str]:
        derivation = theorem.derivation
        if not isinstance(derivation, Induction):
            return [f"  {line}" for line in self._lines(theorem)] or ["  qed"]
        lines = [f"  {'strong ' * derivation.strong}induction on {derivation.variable.name}"]
        names = "step" if derivation.strong else _CASES[derivation.variable.sort]
        for name, part in zip(names.split(), derivation.parts, strict=True):
            if own := self._lines(part):
                lines += [f"  case {name}:", *(f"    {line}" for line in own)]
        return lines

    def _lines(self, theorem: Theorem) -> list[str]:
        printer = _Names(self, theorem.formula)
        if not isinstance(theorem.derivation, Deduction):
            values = tuple(map(value, leading(theorem.formula, "forall")))
            return [f"qed by {self._use(Use(theorem, values), printer)}"]
        derivation, lines = trimmed(theorem), []
        for step in derivation.steps:
            if isinstance(step, Let):
                term = printer.shown(step.value)
                lines.append(f"let {printer.declare(step.variable)} = {term}")
            else:
                lines.append(self._have(step, printer))
        return lines + ([f"qed{hints}"] if (hints := self._hints(derivation.reason, printer)) else [])

    def _have(self, step: Have, printer: _Names) -> str:
        before = dict(printer.names)
        line = f"have {printer.shown(step.formula)}{self._hints(step.reason, printer)}"
        printer.names = before | {each: printer.names[each] for each in leading(step.formula, "exists")}
        return line

    def _hints(self, reason: Reason, printer: _Names) -> str:
        witnesses = ", ".join(map(printer.shown, reason.witnesses))
        uses = ", ".join(dict.fromkeys(self._use(use, printer) for use in reason.uses))
        return f" with {witnesses}" * bool(witnesses) + f" by {uses}" * bool(uses)

    def _use(self, use: Use, printer: _Names) -> str:
        result = library.RESULTS.get(use.theorem)
        if use.theorem.derivation is None:
            result = library.claim_of(use.theorem.name)
        values = list(use.values[len(result.user_class.operations) if result and result.user_class else 0 :])
        while values and values[-1] is None:
            values.pop()
        listed = ", ".join(printer.shown(each) if each else "_" for each in values)
        return (self._name(result) if result else self._lemma(use.theorem)) + f"({listed})" * bool(values)

    def _name(self, result: Claim) -> str:
        if result.name not in self.citable:
            self.imports.add(library.home(result))
        return result.name

    def _lemma(self, theorem: Theorem) -> str:
        if not isinstance(theorem.derivation, Deduction | Induction):
            raise NotProved("only an encoding proves a part of it")
        said = meaning(theorem.formula)
        for name, other in self.names.items():
            if meaning(other.formula) == said:
                return name
        lines, formula = self._proof(theorem), _Names(self).shown(theorem.formula)
        self.names[name := f"{self.claim.name}.part{len(self.names) + 1}"] = theorem
        self.lemmas.append(
            "\n".join([f"lemma {name} over {self.over}:", f"  {formula}", "proof", *lines, "\n"])
        )
        return name


class _Names(Printer):
    """It gives each variable a name of its own, and writes out the definitions that the user lacks."""

    def __init__(self, writer: _Writer, goal: Node | None = None) -> None:
        self.writer, self.names = writer, dict[Variable, str]()
        while goal and goal.op in ("forall", "implies", "let"):
            self.names |= {goal.data: goal.data.name} if goal.data else {}
            goal = goal.args[1]

    def declare(self, variable: Variable) -> str:
        taken = {*self.names.values(), *self.writer.definitions, "e", "N", "n"} - {self.names.get(variable)}
        numbered = (f"{variable.name}{number}" for number in itertools.count(1))
        self.names[variable] = next(n for n in itertools.chain([variable.name], numbered) if n not in taken)
        return self.names[variable]

    def name(self, variable: Variable) -> str:
        return self.names.get(variable) or self.declare(variable)

    def shown(self, node: Node) -> str:
        if any(part.op == "odd" for part in walk(node)):
            raise NotProved("the language has no word for the parity of the arity")
        return self.text(self._sayable(node), 0)

    def bare(self, node: Node) -> str:
        return "0 <= 1" if node.op == "true" else super().bare(node)

    def _sayable(self, node: Node) -> Node:
        if node.op == "let":
            return self._sayable(without_lets(node))
        if node.op == "call" and not self._knows(node):
            body = substituted(node.data.body, dict(zip(node.data.parameters, node.args, strict=True)))
            return self._sayable(body)
        args = tuple(map(self._sayable, node.args))
        if node.op == "and" and node.data is None:
            args = tuple(arg for arg in args if arg.op != "true") or args[:1]
        if node.op in ("and", "or") and len(args) == 1:
            return args[0]
        return replace(node, args=args) if args else node

    def _knows(self, call: Node) -> bool:
        name, known = call.data.name, self.writer.definitions
        if name in self.names.values():
            return False
        if name not in known:
            homes = [
                home for home in shipped_names() if declared(shipped(home)).definitions.get(name) is call.data
            ]
            self.writer.imports.update(
                sorted(homes, key=lambda home: len(declared(shipped(home)).definitions))[:1]
            )
            return bool(homes)
        return known[name] is call.data
