"""The sort checker: from syntax to a tree in which every name is resolved and every node has a type."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from lark import Token

from lattices.errors import nearest
from lattices.limits import MAX_ARITY, MAX_NESTING
from proofs.language.documents import import_hint
from proofs.language.syntax import TOO_DEEP, TOO_MANY, Source, Syntax
from proofs.language.tree import SORTS, TRUE, Calls, Definition, Node, Variable, operands, value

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
_ALL = Node("all", "subset")
_COMPARED = ["element", "vector", "subset", "index", "number", "setfn", "function"]
_MEDIANS = ("median", "dual_median")
BUILT_IN = (*_UNARY, *_MEDIANS)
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
_SORT_NAMES = [*(sort for sort in SORTS if not operands(sort)), "operation"]
_ELSEWHERE = {  # names from other notations
    **dict.fromkeys(["min", "inf"], "a & b, or meet i: index. x[i]"),
    **dict.fromkeys(["max", "sup"], "a | b, or join i: index. x[i]"),
    **dict.fromkeys(["med"], "median(a, b, c)"),
}


def _a(type_: str) -> str:
    return _WORDS.get(type_, f"an {type_}" if operands(type_) else f"a {type_}")


class Checker:
    """Checks the syntax of one source. Each rule of the grammar has a method of its name."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._calls: list[tuple[int, Definition]] = []

    def calls_since(self, start: int) -> Calls:
        """The definitions that were called since this was last asked, each with its offset from ``start``."""
        calls, self._calls = self._calls, []
        return tuple((offset - start, definition) for offset, definition in calls)

    def expect(self, syntax: Syntax, scope: Scope, *types: str) -> Node:
        """The node for ``syntax``, which must have one of the types. The first settles what a numeral is."""
        return self._typed(syntax, self.infer(syntax, scope, types[0]), types)

    def _typed(self, syntax: Syntax, node: Node, types: Sequence[str]) -> Node:
        if node.type not in types:
            raise self.source.error(
                syntax, f"expected {' or '.join(map(_a, types))} here, but this is {_a(node.type)}"
            )
        return node

    def infer(self, syntax: Syntax, scope: Scope, numeral: str = "element") -> Node:
        syntax = _ungrouped(syntax)
        if syntax.rule == "number":
            return self._numeral(syntax, numeral)
        if _is_arity(syntax, scope) and numeral in ("index", "number"):
            return Node("last", "index") if numeral == "index" else Node("card", numeral, (_ALL,))
        if numeral == "index" and syntax.rule in ("plus", "minus", "times"):
            raise self.source.error(
                syntax, "indices have no arithmetic; bind one, and compare it with < or <="
            )
        if numeral == "number" and syntax.rule == "minus":
            raise self.source.error(syntax, "numbers have no minus; add the term to the other side")
        if syntax.rule in _UNIFORM:
            type_ = _UNIFORM[syntax.rule]
            parts = (child for child in syntax.children if isinstance(child, Syntax))
            node = Node(syntax.rule, type_, tuple(self.expect(child, scope, type_) for child in parts))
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
            sort, within = self._sort(last), None
        declared = []
        for name in names:
            variable = Variable(self.own_name(name), sort)
            guard = Node("in", "formula", (value(variable), within), "binder") if within else TRUE
            declared.append((variable, guard))
        return declared

    def _sort(self, syntax: Syntax) -> str:
        name, *count = map(str, syntax.children[:2])
        if name not in _SORT_NAMES:
            hint = nearest(name, _SORT_NAMES) or f"; the sorts are {', '.join(_SORT_NAMES)}(K)"
            raise self.source.error(syntax, f"unknown sort {name!r}{hint}")
        if name != "operation" and count:
            raise self.source.error(syntax, f"only an operation takes a number; write {name} or operation(K)")
        if name == "operation" and not (count and 1 <= int(count[0]) <= MAX_ARITY):
            raise self.source.error(
                syntax,
                f"an operation has from 1 to {MAX_ARITY} arguments, as in operation(2); "
                "a constant is an element",
            )
        return f"operation({int(count[0])})" if count else name

    def own_name(self, name: Token) -> str:
        if name in ("e", "N"):
            raise self.source.error(
                name, f"the name {name} is taken: e(S) is a characteristic vector and N is [n]"
            )
        return str(name)

    def _numeral(self, syntax: Syntax, type_: str) -> Node:
        number = int(syntax.children[0])
        if type_ == "index" and number == 0:
            raise self.source.error(syntax, "indices count from 1")
        if type_ in ("index", "number"):
            return Node("literal", type_, data=number)
        if (text := str(syntax.children[0])) not in ("0", "1"):
            raise self.source.error(
                syntax, f"only 0 and 1, the bounds, are elements; write '{text}' for one of that name"
            )
        return Node("top" if number else "bottom", "element")

    def _name(self, syntax: Syntax, scope: Scope) -> Node:
        name = str(syntax.children[0])
        meaning = scope.get(name)
        if isinstance(meaning, Variable):
            return value(meaning)
        if name == "N":
            return _ALL
        if name == "e":
            self.own_name(syntax.children[0])
        if meaning or name in BUILT_IN:
            raise self.source.error(syntax, f"{name} needs its arguments, as in {name}(...)")
        raise self._unknown(syntax, name, scope, f"declare it, or write '{name}' for an element")

    def _unknown(self, syntax: Syntax, name: str, scope: Scope, advice: str) -> Exception:
        if name in _ELSEWHERE:
            hint = f"; write {_ELSEWHERE[name]}"
        else:
            hint = import_hint("def", name) or nearest(name, [*scope, *BUILT_IN]) or f"; {advice}"
        return self.source.error(syntax, f"unknown name {name!r}{hint}")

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
        # A numeral takes the type of the other side, and so does n beside anything but a numeral.
        ranks = [(part.rule == "number", _is_arity(part, scope)) for part in map(_ungrouped, (left, right))]
        step = -1 if ranks[0] > ranks[1] or ranks[0][0] else 1
        leader, follower = [left, right][::step]
        types = ["number"] if _is_arity(_ungrouped(leader), scope) else _COMPARED
        first = self.expect(leader, scope, *types)
        return Node(op, "formula", (first, self.expect(follower, scope, first.type))[::step])

    def _meet(self, syntax: Syntax, scope: Scope) -> Node:
        parts = [self.expect(child, scope, "element", "vector", "subset") for child in syntax.children]
        for child, part in zip(syntax.children, parts, strict=True):
            if (part.type == "subset") != (parts[0].type == "subset"):
                raise self.source.error(
                    child, f"{_a(parts[0].type)} has no {syntax.rule} with {_a(part.type)}"
                )
        if any(part.type == "vector" for part in parts):
            parts = [o if o.type == "vector" else Node("const", "vector", (o,), "implicit") for o in parts]
        return Node(syntax.rule, parts[0].type, tuple(parts))

    _join = _meet

    def _component(self, syntax: Syntax, scope: Scope) -> Node:
        vector, index, _ = syntax.children
        return Node("at", "element", self._each([vector, index], scope, ["vector", "index"]))

    def _cell(self, syntax: Syntax, scope: Scope) -> Node:
        return Node("cell", "element", self._each(syntax.children[:3], scope, ["matrix", "index", "index"]))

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
            self._calls.append((head.start, meaning))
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
        if name and meaning is None and name not in (*BUILT_IN, "N"):
            binder = f"forall {name}: operation({len(arguments)})"
            raise self._unknown(head, name, scope, f"bind it, as in `{binder}`, or use a class that has it")
        applied = self.infer(head, scope)
        if count := operands(applied.type):
            given = self._arguments(head, arguments, scope, ["element"] * count)
            return Node("operate", "element", (applied, *given))
        if applied.type not in _APPLIED:
            brackets = {"vector": "; an entry is written x[i]", "matrix": "; an entry is written X[i, j]"}
            raise self.source.error(
                head,
                "expected a function or a set function or a permutation or an operation here, "
                f"but this is {_a(applied.type)}{brackets.get(applied.type, '')}",
            )
        if applied.type == "function":
            return Node("at", "element", (applied, self._point(head, arguments, scope)))
        takes, gives = _APPLIED[applied.type]
        if applied.type == "setfn" and len(arguments) == 1:
            return Node("at", gives, (applied, self._set_argument(applied, arguments[0], scope)))
        return Node("at", gives, (applied, *self._arguments(head, arguments, scope, [takes])))

    def _point(self, head: Syntax, arguments: list[Syntax], scope: Scope) -> Node:
        """What a function is applied to: a vector, or its entries."""
        types = ["element"] if arguments[1:] else ["vector", "element"]
        entries = tuple(self.expect(argument, scope, *types) for argument in arguments)
        if entries[0].type == "vector":
            return entries[0]
        return Node("tuple", "vector", entries, self.source.place(head.start))

    def _set_argument(self, applied: Node, argument: Syntax, scope: Scope) -> Node:
        node = self.infer(argument, scope)
        if node.type in ("vector", "element"):
            sort = f" ({applied.data.sort} is a sort of set functions)" if applied.op == "var" else ""
            raise self.source.error(
                argument,
                f"expected a subset here, but this is {_a(node.type)}{sort}; for a monotone map write "
                "f: function with is_nondecreasing(f), or f: operation(1) for a map of one element",
            )
        return self._typed(argument, node, ["subset"])

    def _arguments(
        self, head: Syntax, arguments: list[Syntax], scope: Scope, types: list[str]
    ) -> tuple[Node, ...]:
        if len(arguments) != len(types):
            takes = ", ".join(map(_a, types))
            raise self.source.error(head, f"this takes {len(types)} ({takes}), but is given {len(arguments)}")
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


def _is_arity(syntax: Syntax, scope: Scope) -> bool:
    """Whether this is an ``n`` that nobody declared: the arity, which is also the last index."""
    return syntax.rule == "name" and syntax.children[0] == "n" and not isinstance(scope.get("n"), Variable)


def _ungrouped(syntax: Syntax) -> Syntax:
    while syntax.rule == "group":
        syntax = syntax.children[1]
    return syntax


def unquote(token: str) -> str:
    """The name in quotation marks. A backslash takes the next character as it is; \\n is a line break."""
    return re.sub(r"\\(.)", lambda escape: {"n": "\n", "r": "\r"}.get(escape[1], escape[1]), token[1:-1])
