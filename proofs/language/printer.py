"""A tree as text in the claim language."""

from __future__ import annotations

from lattices.functions.expression import quote
from proofs.language.tree import COMPARISONS, Node, Variable

_LEVELS = {
    "forall": 0, "exists": 0, "iff": 1, "implies": 2, "or": 3, "and": 4, "not": 5,
    **dict.fromkeys([*COMPARISONS, "in"], 6), "bigjoin": 7, "bigmeet": 7, "if": 7,
    "plus": 8, "times": 9, "join": 10, "meet": 11, "minus": 12,
}  # fmt: skip
ATOM = 13
_ASCII = {
    "join": "|", "meet": "&", "minus": "-", "plus": "+", "times": "*", "bigjoin": "join ", "bigmeet": "meet ",
    "forall": "forall ", "exists": "exists ", "characteristic": "e", "map": "->", "empty": "{}", "all": "N",
    "last": "n",
}  # fmt: skip


def to_text(node: Node) -> str:
    """The formula or term as the parser reads it.

    >>> from proofs.language.parser import parse_formula
    >>> print(to_text(parse_formula("∀x: vector, S: subset. (⋀i ∈ S. x[i]) ≤ 1").formula))
    forall x: vector, S: subset. (meet i in S. x[i]) <= 1
    """
    return Printer().text(node, 0)


class Printer:
    def symbol(self, op: str) -> str:
        return _ASCII.get(op, op)

    def infix(self, node: Node) -> str:
        return self.symbol(node.op)

    def name(self, variable: Variable) -> str:
        return variable.name

    def text(self, node: Node, least: int) -> str:
        if node.op == "const" and node.data == "implicit":
            return self.text(node.args[0], least)
        text = self.bare(node)
        return f"({text})" if _LEVELS.get(node.op, ATOM) < least else text

    def listed(self, nodes: tuple[Node, ...]) -> str:
        return ", ".join(self.text(node, 0) for node in nodes)

    def bare(self, node: Node) -> str:
        op, args = node.op, node.args
        match op:
            case "var":
                return self.name(node.data)
            case "bottom" | "top":
                return "0" if op == "bottom" else "1"
            case "named":
                return quote(node.data)
            case "literal":
                return str(node.data)
            case "all" | "last":
                return self.symbol(op)
            case "set":
                return "{" + self.listed(args) + "}" if args else self.symbol("empty")
            case "operate":
                return f"{self.text(args[0], ATOM)}({self.listed(args[1:])})"
            case "cell":
                return f"{self.text(args[0], ATOM)}[{self.listed(args[1:])}]"
            case "tuple":  # it stands only as the argument of a function
                return self.listed(args)
            case "at":
                opening, closing = "[]" if args[0].type == "vector" else "()"
                return f"{self.text(args[0], ATOM)}{opening}{self.text(args[1], 0)}{closing}"
            case "update":
                return f"{self.text(args[0], ATOM)}[{self.text(args[1], 0)} := {self.text(args[2], 0)}]"
            case "if":
                return f"if {self.text(args[0], 1)} then {self.text(args[1], 8)} else {self.text(args[2], 7)}"
            case "not":
                return f"not {self.text(args[0], _LEVELS[op])}"
            case "forall" | "exists" | "bigjoin" | "bigmeet":
                return self.binder(node)
            case "map":
                return f"[{self.declaration(node)} {self.symbol(op)} {self.text(args[1], 0)}]"
            case "comprehension":
                return "{" + f"{self.declaration(node)}. {self.text(args[1], 0)}" + "}"
        if op not in _LEVELS:
            return f"{node.data.name if op == 'call' else self.symbol(op)}({self.listed(args)})"
        # A meet inside a join keeps its parentheses, and so does a binder beside a comparison.
        least = {"join": _LEVELS["minus"]}.get(op, 8 if _LEVELS[op] == 6 else _LEVELS[op] + 1)
        return f" {self.infix(node)} ".join(self.text(arg, least) for arg in args)

    def declaration(self, node: Node) -> str:
        within, condition = guard_of(node)
        over = f" {self.symbol('in')} {self.text(within, 8)}" if within else f": {node.data.sort}"
        return self.name(node.data) + over + (f" where {self.text(condition, 1)}" if condition else "")

    def binder(self, node: Node) -> str:
        op, text = node.op, ""
        while True:
            body, (within, condition) = node.args[1], guard_of(node)
            if body.op != op or condition:
                return f"{self.symbol(op)}{text}{self.declaration(node)}. {self.text(body, 0)}"
            same = guard_of(body)[0] is within and body.data.sort == node.data.sort
            text += f"{self.name(node.data)} " if same else f"{self.declaration(node)}, "
            node = body


def guard_of(binder: Node) -> tuple[Node | None, Node | None]:
    """The subset after ``in`` and the formula after ``where``, as far as the binder has them."""
    guard = binder.args[0]
    if guard.data != "binder":
        return None, None if guard.op == "true" else guard
    return (guard.args[1], None) if guard.op == "in" else (guard.args[0].args[1], guard.args[1])
