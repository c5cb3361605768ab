"""The kernel's terms in Lean, and the definitions and theorems that a proof is made of.

A declaration is named after its text, so that what two proofs share is written once, and a second export
leaves alone what did not change.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from proofs.kernel.terms import TRUTH, Symbol, Term, definition, lift, quantified
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import operands

QUANTIFIERS = ("forall", "exists")
CHOICES = {"forall": "exception", "exists": "witness"}
"""What a quantifier's variable is called, when it is given the value that decides the formula."""

_INFIX = {"and": "∧", "or": "∨", "=>": "→", "=": "=", "<=": "≤", "+": "+", "*": "*", "mod": "%"}
_DECLARED = re.compile(r"\b\w+_[0-9a-f]{10}\b")


@dataclass(frozen=True)
class Fact:
    """A formula, and a Lean term that proves it."""

    formula: Term
    proof: str


def sort_text(sort: str) -> str:
    if count := operands(sort):
        return f"({' → '.join(['element K'] * (count + 1))})"
    return {"formula": "Prop", "number": "Nat"}.get(sort) or f"({sort} K)"


def applied(function: str, *args: str) -> str:
    return f"({function} {' '.join(args)})" if args else function


def conjunct(proof: str, k: int, count: int) -> str:
    """From a proof of a conjunction of ``count`` formulas, one of the kth."""
    return proof + ".2" * k + ".1" * (k < count - 1)


def conjoined(proofs: Sequence[str]) -> str:
    if len(proofs) < 2:
        return proofs[0] if proofs else "trivial"
    return applied("And.intro", proofs[0], conjoined(proofs[1:]))


def substituted(term: Term, values: Mapping[Term, Term]) -> Term:
    """No value may hold a variable that the term binds."""
    if term.free.isdisjoint(values):
        return term
    if isinstance(term.head, int):
        return values[term]
    return Term(term.head, term.sort, tuple(substituted(arg, values) for arg in term.args), term.bound)


named = lru_cache(maxsize=2**14)(lift)
"""A quantified formula as an atom: a symbol for its shape, applied to the terms in it."""


def is_quantifier(head: object) -> bool:
    return isinstance(head, Symbol) and head.meaning.head in QUANTIFIERS


@lru_cache(maxsize=2**12)
def choices(quantifier: Symbol) -> tuple[Symbol, ...]:
    """For each bound variable, the function that gives it a witness, or an exception, if there is one."""
    meaning, found = quantifier.meaning, []
    body = meaning.args[0]
    for k, variable in enumerate(meaning.bound):
        rest = quantified(str(meaning.head), meaning.bound[k + 1 :], body)
        chosen = Term(CHOICES[str(meaning.head)], variable.sort, (rest,), (variable,))
        found.append(Symbol(quantifier.parameters, chosen))
        body = substituted(body, {variable: Term(found[-1], variable.sort, quantifier.parameters)})
    return tuple(found)


class Declarations:
    """All that has been declared, each after what it uses."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        self.symbols: dict[Symbol, str] = {}
        self.rules: dict[tuple[object, ...], str] = {}

    def add(self, keyword: str, label: str, text: str) -> str:
        name = f"{re.sub(r'[^A-Za-z0-9]+', '_', label).strip('_0123456789')[:40] or 'step'}_"
        name += hashlib.sha256(text.encode()).hexdigest()[:10]
        self.texts.setdefault(name, f"{keyword} {name} {text}")
        return name

    def used_by(self, text: str) -> list[str]:
        return [name for name in dict.fromkeys(_DECLARED.findall(text)) if name in self.texts]

    def symbol(self, symbol: Symbol) -> str:
        if symbol not in self.symbols:
            scope, meaning = Scope(self), symbol.meaning
            text = f"{scope.heading(symbol.parameters)} : {sort_text(meaning.sort)} := {scope.text(meaning)}"
            self.symbols[symbol] = self.add("noncomputable def", str(meaning.head), text)
        return self.symbols[symbol]

    def laws(self, symbol: Symbol) -> list[Fact]:
        """The kernel's laws for a symbol."""
        if symbol.meaning.head in CHOICES.values():
            return []
        for k, law in enumerate(definition(symbol)):
            if (symbol, k) not in self.rules:
                scope = Scope(self)
                bound = law.bound if law.trigger else ()
                heading, body = scope.heading(bound), law.args[0] if bound else law
                this = scope.text(Term(symbol, symbol.meaning.sort, symbol.parameters))
                text = f"{heading} : {scope.text(body)} := {_law(symbol.meaning, this, k)}"
                self.rules[symbol, k] = self.add("theorem", "law", text)
        return [Fact(law, f"({self.rules[symbol, k]} K)") for k, law in enumerate(definition(symbol))]

    def rule(self, quantifier: Symbol, *, chosen: bool) -> str:
        """The theorem that links a quantified formula to its body: at any values, or at the chosen ones."""
        if (quantifier, "rule", chosen) not in self.rules:
            scope, meaning, parameters = Scope(self), quantifier.meaning, quantifier.parameters
            heading = scope.heading(parameters if chosen else (*parameters, *meaning.bound))
            this, body, proof = Term(quantifier, "formula", parameters), meaning.args[0], "h"
            universal = meaning.head == "forall"
            if chosen:
                symbols = choices(quantifier)
                values = (Term(symbol, symbol.meaning.sort, parameters) for symbol in symbols)
                body = substituted(body, dict(zip(meaning.bound, values, strict=True)))
                for symbol in symbols[:: -1 if universal else 1]:
                    about = scope.function(symbol.meaning.bound, symbol.meaning.args[0])
                    proof = applied(f"{symbol.meaning.head}_spec", about, proof)
            else:
                names = [scope.text(variable) for variable in meaning.bound]
                proof = applied("h", *names) if universal else f"⟨{', '.join(names)}, h⟩"
            sides = (this, body) if universal != chosen else (body, this)
            text = f"{heading} : {' → '.join(map(scope.text, sides))} := fun h => {proof}"
            self.rules[quantifier, "rule", chosen] = self.add("theorem", "rule", text)
        return self.rules[quantifier, "rule", chosen]

    def operation(self, head: str | Symbol, args: Sequence[str], first_sort: str) -> str:
        """An operation that binds nothing, on arguments that are Lean already."""
        if isinstance(head, Symbol):
            return applied(self.symbol(head), "K", *args)
        if head == "=":
            return f"({args[0]} ↔ {args[1]})" if first_sort == "formula" else applied("Eq", *args)
        if head in _INFIX:
            return f"({f' {_INFIX[head]} '.join(args)})" if args else str(head == "and")
        if head.isdigit():
            return f"({head} : Nat)"
        if re.fullmatch(r"operation\d+\.at", head):
            return applied(*args)
        words = {"true": "True", "not": "Not", "if": "choice K"}
        return applied(words[head], *args) if head in words else applied(head.replace(".", "_"), "K", *args)


class Scope:
    """The names of the variables in one declaration."""

    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations
        self.names: dict[Term, str] = {}

    def binders(self, variables: Iterable[Term]) -> str:
        return " ".join(f"({self.text(variable)} : {sort_text(variable.sort)})" for variable in variables)

    def heading(self, variables: Iterable[Term]) -> str:
        return f"(K : Setting.{{u}}) {self.binders(variables)}".rstrip()

    def function(self, variables: Iterable[Term], body: Term) -> str:
        return f"(fun {self.binders(variables)} => {self.text(body)})"

    def text(self, term: Term) -> str:
        head, args, bound = term.head, term.args, term.bound
        if isinstance(head, int):
            return self.names.setdefault(term, f"v{len(self.names)}")
        match head:
            case "forall" | "exists":
                return f"({'∀' if head == 'forall' else '∃'} {self.binders(bound)}, {self.text(args[0])})"
            case "call":
                return self.text(args[0])
            case "witness" | "exception":
                return applied(head, self.function(bound, args[0]))
            case "some":
                return f"(Classical.ofNonempty : {sort_text(term.sort)})"
            case "map":
                return self.function(bound, args[1])
            case "comprehension":
                parts = tuple(part for part in args if part != TRUTH)
                return applied("setOf", self.function(bound, Term("and", "formula", parts)))
            case "bigjoin" | "bigmeet":  # the whole guard goes with the last variable
                text = self.text(args[1])
                for variable in reversed(bound):
                    guard = self.function([variable], args[0] if variable == bound[-1] else TRUTH)
                    text = applied(head, "K", guard, f"(fun {self.binders([variable])} => {text})")
                return text
        return self.declarations.operation(head, list(map(self.text, args)), args[0].sort if args else "")


def _law(meaning: Term, this: str, k: int) -> str:
    """A proof of the kth of the laws that `definition` gives."""
    match meaning.head:
        case "call" | "map" | "comprehension":
            return "id" if meaning.sort == "formula" or meaning.head == "comprehension" else "rfl"
        case "if":
            return ("choice_pos K", "choice_neg K")[k]
        case "bigjoin" | "bigmeet":
            names = [f"i{j}" for j in range(len(meaning.bound))]
            guarded = meaning.args[0] != TRUTH
            guards = [*["trivial"] * (len(names) - 1), "guard" if guarded else "trivial"]
            given = [*names, *["guard"] * guarded]
            if k == 0:
                proof = f"(element_refl K {this})"
                for name, guard in zip(names, guards, strict=True):
                    proof = f"(({meaning.head}_iff K).1 {proof} {name} {guard})"
                return f"fun {' '.join(given)} => {proof}"
            opened = "".join(f"({meaning.head}_iff K).2 fun {name} guard => " for name in names)
            return f"fun h => {opened}{applied('h', *given)}"
    raise NotProved(f"the export does not know the laws of {meaning.head}")
