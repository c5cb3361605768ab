"""The sort checker: from syntax to a tree in which every name is resolved and every node has a type."""

from __future__ import annotations

import re
from collections.abc import Mapping

from lark import Token

from lattices.errors import nearest
from lattices.limits import MAX_NESTING
from proofs.language.syntax import TOO_DEEP, TOO_MANY, Source, Syntax
from proofs.language.tree import SORTS, TRUE, Definition, Node, Variable

Scope = Mapping[str, Variable | Definition]

_SPELLINGS = {
    "≤": "<=", "⩽": "<=", "⊆": "<=", "≥": ">=", "⩾": ">=", "⊇": ">=", "≠": "!=", "∈": "in", "∀": "forall",
    "∃": "exists", "⋁": "bigjoin", "join": "bigjoin", "⋀": "bigmeet", "meet": "bigmeet",
}  # fmt: skip
_UNARY = {  # name: the op, the type of its argument, its own type
    "e": ("characteristic", "subset", "vector"),
    "const": ("const", "element", "vector"),
    "card": ("card", "subset", "number"),
    "is_wlp": ("is_wlp", "function", "formula"),
    "is_lp": ("is_lp", "function", "formula"),
}
_MEDIANS = ("median", "dual_median")
_APPLIED = {
    "function": ("vector", "element"),
    "setfn": ("subset", "element"),
    "permutation": ("index", "index"),
}
_MAPS = {"index": "vector", "subset": "setfn", "vector": "function"}
_UNIFORM = {  # rule: the type of its operands and of itself
    "iff": "formula", "implies": "formula", "or": "formula", "and": "formula", "minus": "subset",
    "plus": "number", "times": "number",
}  # fmt: skip
_WORDS = {"element": "an element", "index": "an index", "setfn": "a set function"}


def _a(type_: str) -> str:
    return _WORDS.get(type_, f"a {type_}")


class Checker:
    """Checks the syntax of one source. Each rule of the grammar has a method of its name."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def expect(self, syntax: Syntax, scope: Scope, *types: str) -> Node:
        """The node for ``syntax``, which must have one of the types. The first settles what a numeral is."""
        node = self.infer(syntax, scope, types[0])
        if node.type not in types:
            raise self.source.error(
                syntax, f"expected {' or '.join(map(_a, types))} here, but this is {_a(node.type)}"
            )
        return node

    def infer(self, syntax: Syntax, scope: Scope, numeral: str = "element") -> Node:
        syntax = _ungrouped(syntax)
        if syntax.rule == "number":
            return self._numeral(syntax, numeral)
        if syntax.rule in _UNIFORM:
            type_ = _UNIFORM[syntax.rule]
            operands = (child for child in syntax.children if isinstance(child, Syntax))
            node = Node(syntax.rule, type_, tuple(self.expect(child, scope, type_) for child in operands))
        else:
            node = getattr(self, f"_{syntax.rule}")(syntax, scope)
        if node.depth > MAX_NESTING:
            raise self.source.error(syntax, TOO_DEEP)
        return node

    def declare(self, group: Syntax, scope: Scope) -> list[tuple[Variable, Node]]:
        """The variables of ``a b: sort`` or ``i j in S``, each with its guard."""
        *names, last = group.children
        if group.rule == "member":
            names, sort, within = names[:-1], "index", self.expect(last, scope, "subset")
        else:
            sort, within = str(last), None
            if sort not in SORTS:
                raise self.source.error(last, f"unknown sort {sort!r}{nearest(sort, SORTS) or _ALL_SORTS}")
        declared = []
        for name in names:
            variable = Variable(self.own_name(name), sort)
            guard = Node("in", "formula", (_use(variable), within), "binder") if within else TRUE
            declared.append((variable, guard))
        return declared

    def own_name(self, name: Token) -> str:
        if name in ("e", "N"):
            raise self.source.error(
                name, f"the name {name} is taken: e(S) is a characteristic vector and N is [n]"
            )
        return str(name)

    def _numeral(self, syntax: Syntax, type_: str) -> Node:
        value = int(syntax.children[0])
        if type_ == "index" and value == 0:
            raise self.source.error(syntax, "indices count from 1")
        if type_ in ("index", "number"):
            return Node("literal", type_, data=value)
        if (text := str(syntax.children[0])) not in ("0", "1"):
            raise self.source.error(
                syntax, f"only 0 and 1, the bounds, are elements; write '{text}' for one of that name"
            )
        return Node("top" if value else "bottom", "element")

    def _name(self, syntax: Syntax, scope: Scope) -> Node:
        name = str(syntax.children[0])
        meaning = scope.get(name)
        if isinstance(meaning, Variable):
            return _use(meaning)
        if name == "N":
            return Node("all", "subset")
        if name == "e":
            self.own_name(syntax.children[0])
        if meaning or name in _UNARY or name in _MEDIANS:
            raise self.source.error(syntax, f"{name} needs its arguments, as in {name}(...)")
        hint = (
            nearest(name, [*scope, *_UNARY, *_MEDIANS]) or f"; declare it, or write '{name}' for an element"
        )
        raise self.source.error(syntax, f"unknown name {name!r}{hint}")

    def _named(self, syntax: Syntax, scope: Scope) -> Node:
        return Node("named", "element", data=unquote(syntax.children[0]))

    def _negation(self, syntax: Syntax, scope: Scope) -> Node:
        return Node("not", "formula", (self.expect(syntax.children[1], scope, "formula"),))

    def _comparison(self, syntax: Syntax, scope: Scope) -> Node:
        left, relation, right = syntax.children
        op = _SPELLINGS.get(relation, str(relation))
        if op == "in":
            return Node(
                op, "formula", (self.expect(left, scope, "index"), self.expect(right, scope, "subset"))
            )
        step = -1 if _ungrouped(left).rule == "number" else 1  # a numeral takes the type of the other side
        leader, follower = [left, right][::step]
        first = self.expect(
            leader, scope, "element", "vector", "subset", "index", "number", "setfn", "function"
        )
        return Node(op, "formula", (first, self.expect(follower, scope, first.type))[::step])

    def _meet(self, syntax: Syntax, scope: Scope) -> Node:
        operands = [self.expect(child, scope, "element", "vector", "subset") for child in syntax.children]
        for child, operand in zip(syntax.children, operands, strict=True):
            if (operand.type == "subset") != (operands[0].type == "subset"):
                raise self.source.error(
                    child, f"{_a(operands[0].type)} has no {syntax.rule} with {_a(operand.type)}"
                )
        if any(operand.type == "vector" for operand in operands):
            operands = [
                o if o.type == "vector" else Node("const", "vector", (o,), "implicit") for o in operands
            ]
        return Node(syntax.rule, operands[0].type, tuple(operands))

    _join = _meet

    def _component(self, syntax: Syntax, scope: Scope) -> Node:
        vector, index, _ = syntax.children
        return Node(
            "at", "element", (self.expect(vector, scope, "vector"), self.expect(index, scope, "index"))
        )

    def _update(self, syntax: Syntax, scope: Scope) -> Node:
        return Node(
            "update", "vector", self._each(syntax.children[:3], scope, ["vector", "index", "element"])
        )

    def _conditional(self, syntax: Syntax, scope: Scope) -> Node:
        return Node(
            "if", "element", self._each(syntax.children[1:], scope, ["formula", "element", "element"])
        )

    def _set(self, syntax: Syntax, scope: Scope) -> Node:
        return Node(
            "set", "subset", tuple(self.expect(child, scope, "index") for child in syntax.children[1:-1])
        )

    def _apply(self, syntax: Syntax, scope: Scope) -> Node:
        head, *arguments, _ = syntax.children
        name = str(head.children[0]) if head.rule == "name" else ""
        meaning = scope.get(name)
        if isinstance(meaning, Definition):
            types = [parameter.type for parameter in meaning.parameters]
            return Node("call", meaning.body.type, self._arguments(head, arguments, scope, types), meaning)
        if meaning is None and name in _UNARY:
            op, takes, gives = _UNARY[name]
            return Node(op, gives, self._arguments(head, arguments, scope, [takes]))
        if meaning is None and name in _MEDIANS:
            parts = tuple(
                self.expect(argument, scope, "element", "vector", "family") for argument in arguments
            )
            if all(part.type == "element" for part in parts) and len(parts) % 2 == 0:
                raise self.source.error(head, f"a median takes an odd number of terms, not {len(parts)}")
            return Node(name, "element", parts, self.source.place(head.start))
        applied = self.expect(head, scope, *_APPLIED)
        takes, gives = _APPLIED[applied.type]
        return Node("at", gives, (applied, *self._arguments(head, arguments, scope, [takes])))

    def _arguments(
        self, head: Syntax, arguments: list[Syntax], scope: Scope, types: list[str]
    ) -> tuple[Node, ...]:
        if len(arguments) != len(types):
            takes = ", ".join(map(_a, types))
            raise self.source.error(
                head, f"this takes {len(types)} ({takes}), but is given {len(arguments)} arguments"
            )
        return self._each(arguments, scope, types)

    def _each(self, parts: list[Syntax], scope: Scope, types: list[str]) -> tuple[Node, ...]:
        return tuple(self.expect(part, scope, type_) for part, type_ in zip(parts, types, strict=True))

    def _binder(self, syntax: Syntax, scope: Scope) -> Node:
        keyword, groups, condition, body = syntax.children
        op = _SPELLINGS.get(keyword, str(keyword))
        declared: list[tuple[Variable, Node]] = []
        inner: dict[str, Variable | Definition] = dict(scope)
        for group in groups.children:
            declared += self.declare(group, inner)
            inner.update((variable.name, variable) for variable, _ in declared)
            if len(declared) > MAX_NESTING:
                raise self.source.error(group, TOO_MANY)
        if condition:
            variable, guard = declared.pop()
            where = self.expect(condition, inner, "formula")
            declared.append(
                (variable, where if guard is TRUE else Node("and", "formula", (guard, where), "binder"))
            )
        node = self.expect(body, inner, "element" if op.startswith("big") else "formula")
        for variable, guard in reversed(declared):
            node = Node(op, node.type, (guard, node), variable)
        return node

    def _single(
        self, syntax: Syntax, scope: Scope, sorts: list[str], type_: str
    ) -> tuple[Variable, tuple[Node, Node]]:
        """The one variable of a map or a comprehension, with its guard and body."""
        _, group, body, _ = syntax.children
        (variable, guard), *others = self.declare(group, scope)
        if others or variable.sort not in sorts:
            raise self.source.error(group, f"this takes one variable, of sort {' or '.join(sorts)}")
        return variable, (guard, self.expect(body, {**scope, variable.name: variable}, type_))

    def _map(self, syntax: Syntax, scope: Scope) -> Node:
        variable, args = self._single(syntax, scope, list(_MAPS), "element")
        return Node("map", _MAPS[variable.sort] if args[0] is TRUE else "family", args, variable)

    def _comprehension(self, syntax: Syntax, scope: Scope) -> Node:
        variable, args = self._single(syntax, scope, ["index"], "formula")
        return Node("comprehension", "subset", args, variable)


_ALL_SORTS = f"; the sorts are {', '.join(SORTS)}"


def _use(variable: Variable) -> Node:
    return Node("var", variable.type, data=variable)


def _ungrouped(syntax: Syntax) -> Syntax:
    while syntax.rule == "group":
        syntax = syntax.children[1]
    return syntax


def unquote(token: str) -> str:
    """The name in quotation marks. A backslash takes the next character as it is; \\n is a line break."""
    return re.sub(r"\\(.)", lambda escape: {"n": "\n", "r": "\r"}.get(escape[1], escape[1]), token[1:-1])
