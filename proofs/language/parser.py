"""Claim files and bare formulas, from text to `Claim`."""

from __future__ import annotations

import copyreg
import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from lattices.errors import InputError
from lattices.limits import MAX_ARITY, MAX_NESTING
from proofs.language.checker import Checker
from proofs.language.claim import Claim
from proofs.language.documents import Document, text_document
from proofs.language.files import DEFAULT_CLASS, arities_of, declared, prelude, restated
from proofs.language.syntax import TOO_DEEP, TOO_MANY, Source, Syntax
from proofs.language.tree import TRUE, Node, Variable, walk

# The interpreters recurse over the tree, a few frames for each level of nesting.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 30 * MAX_NESTING))


def parse_claims(text: str, *, source: str = "<text>") -> list[Claim]:
    """The claims of a ``.wlp`` file's text. ``source`` names it in errors.

    >>> parse_claims("claim absorbs over lattices: forall a b: element. a & (a | b) = a")
    [Claim(name='absorbs', over='lattices')]
    >>> parse_claims("claim bad over chains: forall x: vector. x = 0")
    Traceback (most recent call last):
    lattices.errors.InputError: <text>:1:46: expected a vector here, but this is an element
      claim bad over chains: forall x: vector. x = 0
                                                   ^
    """
    return claims_in(text_document(text, source))


def claims_in(document: Document) -> list[Claim]:
    """Its own claims, or its lemmas if it has nothing else."""
    results = list(declared(document).results.values())
    if not results:
        raise InputError(f"{document.source.name} holds no claim; one starts with 'claim NAME over CLASS:'")
    return [claim for claim in results if not claim.is_lemma] or results


def parse_formula(text: str) -> Claim:
    """A bare formula as a claim. If it has no binder at all, each name is an element under ``forall``.

    >>> print(parse_formula("a & b <= a").text)
    claim formula over distributive:
      forall a b: element. a & b <= a
    """
    source = Source(text, "<formula>")
    syntax = source.parse("formula").children[0]
    parts = list(_parts(syntax))
    variables: dict[str, Variable] = {}
    if not any(part.rule in ("typed", "member") for part in parts):
        called = {id(part.children[0]) for part in parts if part.rule == "apply"}
        names = (str(part.children[0]) for part in parts if part.rule == "name" and id(part) not in called)
        variables = {name: Variable(name, "element") for name in names if name not in ("e", "N")}
    formula = Checker(source).expect(syntax, {**prelude(), **variables}, "formula")
    if formula.depth + len(variables) > MAX_NESTING:
        raise source.error(syntax, TOO_MANY if len(variables) > formula.depth else TOO_DEEP)
    for variable in reversed(variables.values()):
        formula = Node("forall", "formula", (TRUE, formula), variable)
    binder = f"forall {' '.join(variables)}: element. " if variables else ""
    own = f"claim formula over {DEFAULT_CLASS}:\n  {binder}{text[syntax.start : syntax.end]}"
    return Claim("formula", DEFAULT_CLASS, "", "", own, formula, arities_of(formula, source, syntax))


def parse_term(text: str, arity: int | None = None) -> tuple[Node, dict[Variable, int | None], int]:
    """A term in ``x1``, ``x2``, ... and their vector ``x``, with those variables and its arity.

    Each variable has its position from 0, and ``x`` has None. The default arity is the least that fits.

    >>> term, variables, arity = parse_term("x3 | 'a'")
    >>> term.op, arity
    ('join', 3)
    """
    source = Source(text, "<expression>")
    syntax = source.parse("formula").children[0]
    variables: dict[Variable, int | None] = {Variable(f"x{i + 1}", "element"): i for i in range(MAX_ARITY)}
    variables[vector := Variable("x", "vector")] = None
    scope = {variable.name: variable for variable in variables}
    for part in _parts(syntax):
        if part.rule == "name" and re.fullmatch("x[0-9]+", name := part.children[0]) and name not in scope:
            raise source.error(part, f"the variables are x1, x2, ... up to the limit of x{MAX_ARITY}")
    term = Checker(source).expect(syntax, {**prelude(), **scope}, "element")
    used = {node.data for node in walk(term) if node.op == "var"}
    variables = {variable: at for variable, at in variables.items() if variable in used}
    last = max((at + 1 for at in variables.values() if at is not None), default=1)
    least, most = (arities := arities_of(term, source, syntax, last))[0], arities[-1]
    if arity is None and vector in used and least == 1:
        raise InputError("the vector x has no length here; give the arity (--arity)")
    if arity is not None and arity < least:
        raise InputError(f"the expression uses variable {least}, so its arity cannot be {arity}")
    if arity is not None and arity > most:
        raise InputError(
            f"the expression lists {most} arguments of a function, so its arity cannot be {arity}"
        )
    return term, variables, arity or least


def _parts(syntax: Syntax) -> Iterator[Syntax]:
    yield syntax
    for child in syntax.children:
        if isinstance(child, Syntax):
            yield from _parts(child)


def _pickled(claim: Claim) -> tuple[Any, ...]:
    """A claim goes to another process as text: its own, or that of its files if it has more than claims."""
    document = claim.origin and claim.origin.file.document
    if not claim.origin or claim.origin.file.is_plain:
        document = Document(Source(claim.text, claim.name))
    fields = {key: getattr(claim, key) for key in ("name", "over", "description", "place", "text", "arities")}
    return _rebuilt, (document, claim.origin and claim.origin.name, tuple(fields.items()))


@lru_cache(maxsize=256)
def _rebuilt(document: Document, name: str | None, fields: tuple[tuple[str, Any], ...]) -> Claim:
    claim = declared(document).results[name] if name else claims_in(document)[0]
    return replace(restated(claim, dict(fields)["over"]), **dict(fields))


copyreg.pickle(Claim, _pickled)
