"""Which instances of the quantified facts a step needs. Z3 finds the step again, and its proof names them.

The script is the kernel's, but that the witnesses have our names, so that an instance can be read back.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import Any

from proofs.kernel.background import background
from proofs.kernel.terms import Symbol, Term, below, conjunction, formula
from proofs.kernel.triggers import triggers
from proofs.lean.background import PATTERNS, expressions, laws, sorts
from proofs.lean.declarations import Declarations, Fact, applied, choices, named, substituted
from proofs.solvers import solve

ORDERED = ("element", "vector", "subset", "setfn", "function")
"""The sorts in which an equation is shown as two inequalities."""

Instances = dict[Symbol, dict[tuple[Term, ...], None]]
"""For each quantified formula, the values to give its variables. They may speak of its parameters."""

_MAX_INSTANCES = 2000
_SEARCH = "(check-sat-using (using-params smt :auto_config false :refine_inj_axioms false {}))"
"""As in the kernel, but Z3 may not invent an inverse for a function that is one-to-one."""


def signs(head: object, count: int, sign: int) -> list[int]:
    """For each argument of a connective: 1 if it is assumed, -1 if it is to be shown, and 0 if both."""
    if head in ("and", "or"):
        return [sign] * count
    return [-sign] if head == "not" else [-sign, sign] if head == "=>" else [0] * count


class Script:
    """``facts`` are the given ones, after the laws of each symbol in them."""

    def __init__(self, declarations: Declarations, given: Sequence[Fact]) -> None:
        self.declarations = declarations
        self.facts: list[Fact] = []
        self.lines: list[str] = []
        self.names: dict[Term | Symbol, str] = {}
        self.quantifiers: dict[Symbol, int] = {}
        self.numbers: dict[tuple[Term, ...], None] = {}  # those that are written as indices
        for fact in given:
            self._assume(fact)
        own, self.lines = self.lines, []
        for paragraph in background("\n".join([*own, "element.le"])):
            self.lines += re.findall(r"^\(declare-.*", paragraph, re.MULTILINE)
            for law in laws(paragraph):
                self._assume(law)
        self.lines += own

    def instances(self, effort: int, options: str) -> Instances | None:
        lines = [
            "(set-option :produce-proofs true)",
            "(set-logic UFNIA)",
            *self.lines,
            _SEARCH.format(options),
        ]
        answer = solve("\n".join(lines), effort=effort, then="(get-proof)")
        if answer.status != "unsat":
            return None
        found = _Proof(self, answer.output).instances()
        for quantifier in found:  # Z3 may have given one of these by any term that is equal to it
            found[quantifier] |= self.numbers if quantifier.meaning.bound[0].sort == "number" else {}
        return found

    def with_unspoken(self, found: Instances) -> Instances:
        """Z3 drops a quantifier without a word if its variables play no part, or an equation fixes them."""
        more: Instances = {}
        for quantifier in self.quantifiers:
            meaning = quantifier.meaning
            arbitrary = tuple(Term("some", variable.sort) for variable in meaning.bound)
            more[quantifier] = dict.fromkeys([*found.get(quantifier, ()), arbitrary])
            for _ in meaning.bound:  # an equation may lead to another
                more[quantifier] = dict.fromkeys(
                    islice(_by_equations(meaning, more[quantifier]), _MAX_INSTANCES)
                )
        return more

    def _assume(self, fact: Fact) -> None:
        line = f"(assert {self._text(fact.formula, 1, {})})"
        self.lines.append(line)
        self.facts.append(fact)

    def _text(self, term: Term, sign: int, env: Mapping[Term, str]) -> str:
        head, args = term.head, term.args
        if isinstance(head, int) or head == "some":
            return env.get(term) or self._declared(term, (), term)
        if term.bound:
            return self._quantifier(term, sign, env)
        if head == "=" and sign < 1 and args[0].sort in ORDERED:
            return self._text(conjunction(below(*args), below(*args[::-1])), sign, env)
        if head == "=" and args[0].sort == "formula" and _has_quantifier(term):
            return self._text(formula("and", formula("=>", *args), formula("=>", *args[::-1])), sign, env)
        if isinstance(head, Symbol):
            is_new, name = head not in self.names, self._declared(head, head.parameters, head.meaning)
            for law in self.declarations.laws(head) if is_new else ():
                self._assume(law)
        else:
            name = head
        if head == "numbered" and not term.free:
            self.numbers[args] = None
        parts = zip(args, signs(head, len(args), sign), strict=True)
        return applied(name, *(self._text(arg, its_sign, env) for arg, its_sign in parts))

    def _quantifier(self, term: Term, sign: int, env: Mapping[Term, str], *, merged: bool = False) -> str:
        """Z3 merges a quantifier that has no pattern with one just inside, and then picks the patterns."""
        atom = named(term)
        assert isinstance(atom.head, Symbol)
        if (term.head == "forall") == (sign < 0):
            args = [self._text(arg, 0, env) for arg in atom.args]
            chosen = (self._declared(one, one.parameters, one.meaning) for one in choices(atom.head))
            values = {
                variable: applied(name, *args) for variable, name in zip(term.bound, chosen, strict=True)
            }
            return self._body(term, sign, {**env, **values}, merged)
        number = self.quantifiers.setdefault(atom.head, len(self.quantifiers))
        env = {**env, **{variable: f"q{number}_{k}" for k, variable in enumerate(term.bound)}}
        patterns = [] if merged else PATTERNS.get(term) or triggers(term)
        body = self._body(term, sign, env, merged=not patterns)
        if patterns:
            texts = (" ".join(self._text(part, 0, env) for part in pattern) for pattern in patterns)
            body = f"(! {body} {' '.join(f':pattern ({text})' for text in texts)})"
        declared = " ".join(f"({env[variable]} {_sort(variable)})" for variable in term.bound)
        return f"({term.head} ({declared}) {body})"

    def _body(self, quantifier: Term, sign: int, env: Mapping[Term, str], merged: bool) -> str:
        (body,) = quantifier.args
        return self._quantifier(body, sign, env, merged=merged) if body.bound else self._text(body, sign, env)

    def _declared(self, key: Term | Symbol, parameters: Sequence[Term], value: Term) -> str:
        if key not in self.names:
            self.names[key] = name = f"s{len(self.names)}"
            self.lines.append(f"(declare-fun {name} ({' '.join(map(_sort, parameters))}) {_sort(value)})")
        return self.names[key]


def _sort(term: Term) -> str:
    return {"formula": "Bool", "number": "Int"}.get(term.sort) or re.sub(r"[()]", "", term.sort)


def _by_equations(quantifier: Term, instances: Iterable[tuple[Term, ...]]) -> Iterator[tuple[Term, ...]]:
    """The instances, with each arbitrary value also as an equation of the body gives it."""
    bound, equations, stack = quantifier.bound, [], list(quantifier.args)
    while stack:
        part = stack.pop()
        equations += [part.args, part.args[::-1]] if part.head == "=" else []
        stack += (arg for arg in part.args if arg.sort == "formula" and not part.bound)
    for values in instances:
        given = dict(zip(bound, values, strict=True))
        options = (
            [value, *(substituted(b, given) for a, b in equations if a == variable and value.head == "some")]
            for variable, value in given.items()
        )
        yield from product(*options)


def _has_quantifier(term: Term) -> bool:
    return bool(term.bound) or (term.sort == "formula" and any(map(_has_quantifier, term.args)))


class _Proof:
    """Z3's proof as text. It is read for hints alone, so what cannot be read is passed over."""

    def __init__(self, script: Script, text: str) -> None:
        self.quantifiers = list(script.quantifiers)
        self.meanings = {name: meaning for meaning, name in script.names.items()}
        self.terms: dict[str, Term] = {}
        self.lets: dict[str, Any] = {}
        self.steps: list[Any] = []
        stack = expressions(text)
        while stack:
            match part := stack.pop():
                case "let", pairs, _:
                    self.lets.update(pairs)
                case ["_", "quant-inst", *_], _:
                    self.steps.append(part)
            stack += (inner for inner in part if isinstance(inner, list))

    def instances(self) -> Instances:
        found: Instances = defaultdict(dict)
        for (_, _, *values), conclusion in self.steps:
            with suppress(LookupError, ValueError, StopIteration):
                given: dict[int, dict[int, Term]] = defaultdict(dict)
                for (name, _), value in zip(next(self._declared(conclusion)), values, strict=True):
                    number, k = map(int, re.findall(r"\d+", name)[:2])
                    given[number][k] = self._term(value)
                for number, terms in given.items():  # Z3 drops a variable that has no part to play
                    bound = self.quantifiers[number].meaning.bound
                    instance = tuple(terms.get(k) or Term("some", v.sort) for k, v in enumerate(bound))
                    found[self.quantifiers[number]][instance] = None
        return found

    def _declared(self, expression: Any) -> Iterator[Any]:
        """The variables of the quantifier in ``(or (not QUANTIFIER) INSTANCE)``."""
        match expression:
            case str(name) if name in self.lets:
                yield from self._declared(self.lets[name])
            case "forall", declared, _:
                yield declared
            case ("or" | "not", first, *_) | ("let", _, first):
                yield from self._declared(first)

    def _term(self, expression: Any) -> Term:
        head, *args = [expression] if isinstance(expression, str) else expression
        if head == "let":
            return self._term(args[1])
        if head in self.lets:
            if head not in self.terms:
                self.terms[head] = self._term(self.lets[head])
            return self.terms[head]
        if head in (
            "+",
            "-",
            "*",
            "div",
            "mod",
        ):  # Z3's other name for the arity; no index has another number
            return Term("card", "number", (Term("all", "subset"),))
        if "!val!" in head:
            return Term("some", re.sub(r"(\d+)$", r"(\1)", head.split("!")[0]))
        meaning, parts = self.meanings.get(head), tuple(map(self._term, args))
        if meaning:
            return meaning if isinstance(meaning, Term) else Term(meaning, meaning.meaning.sort, parts)
        return Term(head, "number" if head.isdigit() else sorts()[head], parts)
