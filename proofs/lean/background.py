"""The kernel's background, read from its SMT-LIB text. Each law is a theorem of ``Background.lean``."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from proofs.kernel.background import TEXT
from proofs.kernel.terms import Term, formula, fresh
from proofs.lean.declarations import Fact

PATTERNS: dict[Term, list[list[Term]]] = {}
"""The patterns of each quantifier in the `laws` that have been read."""

_SORTS = {"Bool": "formula", "Int": "number"}


def expressions(text: str) -> list[Any]:
    """SMT-LIB text as nested lists of words."""
    stack: list[list[Any]] = [[]]
    for word in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", text)):
        if word == "(":
            stack.append([])
        elif word == ")":
            done = stack.pop()
            stack[-1].append(done)
        else:
            stack[-1].append(word)
    return stack[0]


@cache
def sorts() -> dict[str, str]:
    """The sort of the values of each function."""
    declared = {command[1]: command[3] for command in expressions(TEXT) if command[0] == "declare-fun"}
    return {name: _SORTS.get(sort, sort) for name, sort in declared.items()}


@cache
def laws(paragraph: str) -> list[Fact]:
    commands = expressions(paragraph)
    name = commands[0][1].replace(".", "_")
    asserted = (command[1] for command in commands if command[0] == "assert")
    return [Fact(_term(law, {}), f"({name}_{k} K)") for k, law in enumerate(asserted, 1)]


def _term(expression: Any, env: Mapping[str, Term]) -> Term:
    match expression:
        case str(word):
            return env.get(word) or Term(word, "number" if word.isdigit() else sorts()[word])
        case "forall", declared, ["!", body, *attributes]:
            bound = {name: fresh(_SORTS.get(sort, sort)) for name, sort in declared}
            env = {**env, **bound}
            term = Term("forall", "formula", (_term(body, env),), tuple(bound.values()))
            PATTERNS[term] = [[_term(part, env) for part in pattern] for pattern in attributes[1::2]]
            return term
        case "=", left, ["ite", condition, then, otherwise]:
            cases = ["=>", condition, ["=", left, then]], ["=>", ["not", condition], ["=", left, otherwise]]
            return formula("and", *(_term(case, env) for case in cases))
        case ">=", left, right:
            return _term(["<=", right, left], env)
    head, *args = expression
    return Term(head, sorts().get(head, "formula"), tuple(_term(arg, env) for arg in args))
