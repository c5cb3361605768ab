"""Claim files and bare formulas, from text to `Claim`."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files

from lattices.errors import InputError
from lattices.lattice import check_class
from lattices.limits import MAX_ARITY, MAX_NESTING
from proofs.language.checker import Checker
from proofs.language.claim import Claim
from proofs.language.syntax import TOO_DEEP, TOO_MANY, Source, Syntax
from proofs.language.tree import SORTS, TRUE, Definition, Node, Variable, walk

DEFAULT_CLASS = "distributive"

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
    claims, _ = parse_file(Source(text, source), prelude())
    if not claims:
        raise InputError(f"{source} holds no claim; one starts with 'claim NAME over CLASS:'")
    return claims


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
    return Claim(
        "formula", DEFAULT_CLASS, "", "", own, formula, _arities(formula, source, syntax, 1, MAX_ARITY, None)
    )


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
    least = _arities(term, source, syntax, last, MAX_ARITY, None).start
    if arity is None and vector in used and least == 1:
        raise InputError("the vector x has no length here; give the arity (--arity)")
    if arity is not None and arity < least:
        raise InputError(f"the expression uses variable {least}, so its arity cannot be {arity}")
    return term, variables, arity or least


@cache
def prelude() -> dict[str, Definition]:
    """The paper's definitions, which every claim may use."""
    text = (files("proofs.language") / "prelude.wlp").read_text(encoding="utf-8")
    return parse_file(Source(text, "prelude.wlp"), {})[1]


def parse_file(source: Source, known: Mapping[str, Definition]) -> tuple[list[Claim], dict[str, Definition]]:
    """The claims and the definitions of a source that may also use the ``known`` definitions."""
    checker = Checker(source)
    claims: dict[str, Claim] = {}
    own: dict[str, Definition] = {}
    for item in source.parse("file").children:
        name = item.children[1]
        if name in (claims if item.rule == "claim" else own):
            raise source.error(name, f"there is already a {item.rule} named {name}")
        if item.rule == "claim":
            claims[str(name)] = _claim(item, checker, {**known, **own}, own)
        else:
            own[checker.own_name(name)] = _definition(item, checker, {**known, **own})
    return list(claims.values()), own


def _definition(item: Syntax, checker: Checker, scope: Mapping[str, Definition]) -> Definition:
    _, name, *groups, body = item.children
    parameters: dict[str, Variable] = {}
    for group in groups:
        for variable, _ in checker.declare(group, scope):
            if variable.sort != variable.type:
                raise checker.source.error(
                    group, f"a parameter has no side condition; write {SORTS[variable.sort]}"
                )
            if variable.name in parameters:
                raise checker.source.error(group, f"two parameters are named {variable.name}")
            parameters[variable.name] = variable
    node = checker.infer(body, {**scope, **parameters})
    return Definition(str(name), tuple(parameters.values()), node, checker.source.text[item.start : item.end])


def _claim(
    item: Syntax, checker: Checker, scope: Mapping[str, Definition], own: Mapping[str, Definition]
) -> Claim:
    source = checker.source
    _, name, *options, description, body = item.children
    given: dict[str, str] = {}
    for option in options:
        if option.rule in given:
            raise source.error(option, "the heading says this twice")
        given[option.rule] = str(option.children[0])
        if option.rule == "over":
            try:
                check_class(given["over"])
            except InputError as error:
                raise source.error(option, str(error)) from None
    formula = checker.expect(body, scope, "formula")
    low, dots, high = given.get("arities", "1..").partition("..")
    last = int(high or MAX_ARITY) if dots else int(low)
    arities = _arities(formula, source, item, int(low), last, given.get("parity"))
    used = {node.data for node in walk(formula) if node.op == "call"}
    texts = [definition.text for definition in own.values() if definition in used]
    return Claim(
        name=str(name),
        over=given.get("over", DEFAULT_CLASS),
        description=_prose(description or ""),
        place=_prose(given.get("place", "")),
        text="\n\n".join([*texts, source.text[item.start : item.end]]),
        formula=formula,
        arities=arities,
    )


def _prose(string: str) -> str:
    """The words between quotation marks. Other backslashes stay, since they are likely to be TeX."""
    return " ".join(re.sub(r'\\(["\\])', r"\1", string[1:-1]).split())


def _arities(formula: Node, source: Source, at: Syntax, low: int, high: int, parity: str | None) -> range:
    written = (node.data for node in walk(formula) if node.op == "literal" and node.type == "index")
    low = max(low, 1, *written)
    if parity and low % 2 != (parity == "odd"):
        low += 1
    arities = range(low, min(high, MAX_ARITY) + 1, 2 if parity else 1)
    if not arities:
        raise source.error(at, f"this applies at no arity from 1 to the limit of {MAX_ARITY}")
    return arities


def _parts(syntax: Syntax) -> Iterator[Syntax]:
    yield syntax
    for child in syntax.children:
        if isinstance(child, Syntax):
            yield from _parts(child)
