"""What a claim file declares: definitions, classes, lemmas and claims, its own and those that it imports."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from importlib.resources import files

from lattices.errors import InputError, nearest
from lattices.lattice import CLASSES, check_class
from lattices.limits import MAX_ARITY, MAX_NESTING
from proofs.language.checker import Checker, Scope
from proofs.language.claim import Claim, File, Origin
from proofs.language.documents import Document, import_hint
from proofs.language.excerpt import excerpt
from proofs.language.syntax import TOO_DEEP, Source, Syntax
from proofs.language.tree import (
    SORTS,
    TRUE,
    Definition,
    Node,
    UserClass,
    Variable,
    free,
    operands,
    value,
    walk,
)

DEFAULT_CLASS = "distributive"


@cache
def prelude() -> dict[str, Definition]:
    """The paper's definitions, which every claim may use."""
    text = (files("proofs.language") / "prelude.wlp").read_text(encoding="utf-8")
    return _declared(Document(Source(text, "prelude.wlp", keep=True)), {}).definitions


def declared(document: Document) -> File:
    """What a document declares. A later import hides an earlier one, and the file's own names hide both."""
    return (_kept if document.shipped else _recent)(document)


@cache
def _kept(document: Document) -> File:
    return _declared(document, prelude())


@lru_cache(maxsize=256)
def _recent(document: Document) -> File:
    return _declared(document, prelude())


def _declared(document: Document, known: Mapping[str, Definition]) -> File:
    source, file = document.source, File(document, tuple(map(declared, document.imports)))
    checker, imports = Checker(source), iter(file.imports)
    own: dict[str, Definition] = {}
    own_classes: set[str] = set()
    taken: dict[str, Container[str]] = {"result": file.results, "definition": own, "class": own_classes}
    scope = dict(known)
    for item in source.items:
        name = item.children[0].children[1] if item.rule == "result" else item.children[1]
        if name in taken.get(item.rule, ()):
            kind = item.children[0].children[0] if item.rule == "result" else item.rule
            raise source.error(name, f"there is already a {kind} named {name}")
        if item.rule == "import":
            other = next(imports)
            file.definitions.update(other.definitions | own)
            file.classes.update({key: each for key, each in other.classes.items() if key not in own_classes})
            file.imported.update(other.imported | other.results)
            scope = scope | file.definitions
        elif item.rule == "definition":
            own[checker.own_name(name)] = file.definitions[str(name)] = _definition(item, checker, scope)
            scope = scope | {str(name): own[name]}
        elif item.rule == "class":
            file.classes[str(name)] = _class(item, checker, scope, file.classes)
            own_classes.add(str(name))
        else:
            file.results[str(name)] = _claim(Origin(file, item.children[0], item.children[1], scope))
        # `--over` names a class for the whole file, so a name that a claim has used keeps its meaning.
        for claim in file.results.values() if item.rule in ("import", "class") else ():
            if file.classes.get(claim.over) is not claim.user_class:
                raise source.error(item, f"this hides the class {claim.over}, which {claim.name} is over")
    return file


def _parameters(groups: list[Syntax], checker: Checker, earlier: tuple[Variable, ...]) -> dict[str, Variable]:
    parameters = {variable.name: variable for variable in earlier}
    for group in groups:
        for variable, _ in checker.declare(group, {}):
            if variable.sort != variable.type:
                raise checker.source.error(
                    group, f"a parameter has no side condition; write {SORTS[variable.sort]}"
                )
            if variable.name in parameters:
                raise checker.source.error(group, f"two parameters are named {variable.name}")
            parameters[variable.name] = variable
    return parameters


def _definition(item: Syntax, checker: Checker, scope: Mapping[str, Definition]) -> Definition:
    _, name, *groups, body = item.children
    parameters = _parameters(groups, checker, ())
    node = checker.infer(body, {**scope, **parameters})
    text, calls = checker.source.text[item.start : item.end], checker.calls_since(item.start)
    return Definition(str(name), tuple(parameters.values()), node, text, name.start_pos - item.start, calls)


def _class(
    item: Syntax, checker: Checker, scope: Mapping[str, Definition], classes: Mapping[str, UserClass]
) -> UserClass:
    source, (_, name, base, listed, where) = checker.source, item.children
    parent = ancestor = _class_named(base, classes, source, item)
    while ancestor and ancestor.name != name:
        ancestor = ancestor.parent
    if name in CLASSES or ancestor:
        raise source.error(name, f"there is already a class named {name}")
    own = _parameters(listed.children if listed else [], checker, parent.operations if parent else ())
    if other := next((v for v in own.values() if v.sort != "element" and not operands(v.sort)), None):
        raise source.error(listed, f"a class has operations and elements, but {other.name} is a {other.sort}")
    laws = [parent.laws] if parent else []
    laws += [checker.expect(where, {**scope, **own}, "formula")] if where else []
    body = Node("and", "formula", tuple(laws)) if laws[1:] else laws[0] if laws else TRUE
    text, operations = source.text[item.start : item.end], tuple(own.values())
    if Claim("", "", "", "", "", body).has_arity:
        raise source.error(where, "the laws of a class are about elements and operations, at no arity")
    law = Definition(str(name), operations, body, text, calls=checker.calls_since(item.start))
    call = Node("call", "formula", tuple(map(value, operations)), law)
    return UserClass(str(name), parent.base if parent else str(base), operations, call, parent)


def _class_named(name: str, classes: Mapping[str, UserClass], source: Source, at: Syntax) -> UserClass | None:
    try:
        return find_class(str(name), classes)
    except InputError as error:
        raise source.error(at, str(error)) from None


def find_class(name: str, classes: Mapping[str, UserClass]) -> UserClass | None:
    """None for one of the five classes."""
    if name not in (*CLASSES, *classes) and (hint := import_hint("class", str(name))):
        raise InputError(f"unknown class {name!r}{hint}")
    if classes and name not in (names := [*CLASSES, *classes]):
        raise InputError(f"unknown class {name!r} (they are {', '.join(names)}){nearest(str(name), names)}")
    if name not in classes:
        check_class(name)
    return classes.get(name)


def _claim(origin: Origin, over: str | None = None) -> Claim:
    """With ``over``, the claim as if its heading named that class."""
    source, item = origin.file.document.source, origin.syntax
    keyword, name, *options, description, body = item.children
    given: dict[str, Syntax] = {}
    for option in options:
        if given.setdefault(option.rule, option) is not option:
            raise source.error(option, "the heading says this twice")
    words = {rule: str(option.children[0]) for rule, option in given.items()}
    text = source.text[item.start : item.end]
    if over is not None:
        start, end = (given["over"].start, given["over"].end) if "over" in given else (_end(name),) * 2
        word = over if "over" in given else f" over {over}"
        text = source.text[item.start : start] + word + source.text[end : item.end]
    over = over or words.get("over", DEFAULT_CLASS)
    user_class = _class_named(over, origin.file.classes, source, given.get("over", item))
    operations = user_class.operations if user_class else ()
    scope: Scope = {**origin.definitions, **{variable.name: variable for variable in operations}}
    checker = Checker(source)
    formula = checker.expect(body, scope, "formula")
    stated = origin.file.classes.get(words.get("over", ""))
    if stated is not user_class:  # each name must stay what it was: an operation, or not one
        own = {variable.name: variable for variable in (stated.operations if stated else ())}
        as_stated = Checker(source).expect(body, {**origin.definitions, **own}, "formula")
        before, after = ({variable.name for variable in free(each)} for each in (as_stated, formula))
        if changed := sorted(before ^ after):
            raise source.error(body, f"{changed[0]} has another meaning over {over}")
    if user_class and (formula := _in_class(formula, user_class)).depth > MAX_NESTING:
        raise source.error(item, TOO_DEEP)
    low, dots, high = words.get("arities", "1..").partition("..")
    last = int(high or MAX_ARITY) if dots else int(low)
    if user_class or origin.file.imports:
        text = excerpt(text, checker.calls_since(item.end - len(text)), user_class, list(prelude().values()))
    else:
        used = {node.data for node in walk(formula) if node.op == "call"}
        text = "\n\n".join([*(each.text for each in origin.file.definitions.values() if each in used), text])
    return Claim(
        name=str(name),
        over=over,
        description=_prose(description or ""),
        place=_prose(words.get("place", "")),
        text=text,
        formula=formula,
        arities=arities_of(formula, source, item, int(low), last, words.get("parity")),
        user_class=user_class,
        is_lemma=keyword == "lemma",
        origin=origin,
    )


def _end(token: str) -> int:
    return token.start_pos + len(token)  # type: ignore[attr-defined]


def _in_class(formula: Node, user_class: UserClass) -> Node:
    """For all operations and all values of the leading variables, the laws imply the rest."""
    binders = [Node("forall", "formula", (TRUE, TRUE), variable) for variable in user_class.operations]
    while formula.op == "forall":
        binders, formula = [*binders, formula], formula.args[1]
    formula = Node("implies", "formula", (user_class.laws, formula))
    for binder in reversed(binders):
        formula = replace(binder, args=(binder.args[0], formula))
    return formula


def restated(claim: Claim, over: str | None) -> Claim:
    """The claim over another class, which may be one of its file.

    Among the five classes a claim has one formula, so it stays as it is, with its own class.
    """
    origin = claim.origin
    if over is None or over == claim.over:
        return claim
    if not find_class(over, origin.file.classes if origin else {}) and not claim.user_class:
        return claim
    assert origin
    try:
        return _claim(origin, over)
    except InputError as error:
        raise InputError(f"{claim.name} cannot be stated over {over}: {error}") from None


def _prose(string: str) -> str:
    """The words between quotation marks. Other backslashes stay, since they are likely to be TeX."""
    return " ".join(re.sub(r'\\(["\\])', r"\1", string[1:-1]).split())


def arities_of(
    formula: Node, source: Source, at: Syntax, low: int = 1, high: int = MAX_ARITY, parity: str | None = None
) -> range:
    """Those between ``low`` and ``high`` at which a formula has a meaning."""
    nodes = list(walk(formula))
    written = (node.data for node in nodes if node.op == "literal" and node.type == "index")
    low = max(low, 1, *written)
    points = [node for node in nodes if node.op == "tuple"]
    if points and high > 1 and all(len(p.args) == 1 and p.args[0].op in ("bottom", "top") for p in points):
        raise InputError(
            f"{points[0].data}: a function takes a vector, so write const(0) or const(1) for one with that "
            "entry throughout; or write 'at arity 1' in the heading"
        )
    for point in points:
        if not low <= (count := len(point.args)) <= high or (parity and count % 2 != (parity == "odd")):
            raise InputError(
                f"{point.data}: this gives a function {count} argument{'s' * (count > 1)}, "
                f"but the rest of the claim does not apply at arity {count}"
            )
        low = high = count
    if parity and low % 2 != (parity == "odd"):
        low += 1
    arities = range(low, min(high, MAX_ARITY) + 1, 2 if parity else 1)
    if not arities:
        raise source.error(at, f"this applies at no arity from 1 to the limit of {MAX_ARITY}")
    return arities
