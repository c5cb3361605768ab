"""A tree as text: in the claim language, or in the paper's notation."""

from __future__ import annotations

from lattices.functions.expression import quote
from proofs.language.tree import COMPARISONS, Node

_LEVELS = {
    "forall": 0, "exists": 0, "iff": 1, "implies": 2, "or": 3, "and": 4, "not": 5,
    **dict.fromkeys([*COMPARISONS, "in"], 6), "bigjoin": 7, "bigmeet": 7, "if": 7,
    "plus": 8, "times": 9, "join": 10, "meet": 11, "minus": 12,
}  # fmt: skip
_ATOM = 13
_ASCII = {
    "join": "|", "meet": "&", "minus": "-", "plus": "+", "times": "*", "bigjoin": "join ", "bigmeet": "meet ",
    "forall": "forall ", "exists": "exists ", "characteristic": "e", "map": "->", "empty": "{}", "all": "N",
}  # fmt: skip
_PAPER = _ASCII | {
    "join": "∨", "meet": "∧", "minus": "∖", "times": "·", "bigjoin": "⋁", "bigmeet": "⋀",
    "forall": "∀", "exists": "∃", "<=": "≤", ">=": "≥", "!=": "≠", "in": "∈", "implies": "⟹", "iff": "⟺",
    "map": "↦", "empty": "∅", "all": "[n]",
    "alpha": "α", "beta": "β", "alpha_star": "α*", "beta_star": "β*",
}  # fmt: skip
_OF_SUBSETS = {"∨": "∪", "∧": "∩", "≤": "⊆", "≥": "⊇", "<": "⊊", ">": "⊋"}


def to_text(node: Node, *, paper: bool = False) -> str:
    """The formula or term as the parser reads it, or with ``paper`` in mathematical symbols.

    >>> from proofs.language.parser import parse_formula
    >>> formula = parse_formula("forall x: vector, S: subset. (meet i in S. x[i]) <= 1").formula
    >>> print(to_text(formula, paper=True))
    ∀x: vector, S: subset. (⋀i ∈ S. x[i]) ≤ 1
    """
    return _Printer(_PAPER if paper else _ASCII).text(node, 0)


class _Printer:
    def __init__(self, symbols: dict[str, str]) -> None:
        self.symbols = symbols

    def symbol(self, op: str) -> str:
        return self.symbols.get(op, op)

    def text(self, node: Node, least: int) -> str:
        if node.op == "const" and node.data == "implicit":
            return self.text(node.args[0], least)
        text = self.bare(node)
        return f"({text})" if _LEVELS.get(node.op, _ATOM) < least else text

    def listed(self, nodes: tuple[Node, ...]) -> str:
        return ", ".join(self.text(node, 0) for node in nodes)

    def bare(self, node: Node) -> str:
        op, args = node.op, node.args
        match op:
            case "var":
                return node.data.name
            case "bottom" | "top":
                return "0" if op == "bottom" else "1"
            case "named":
                return quote(node.data)
            case "literal":
                return str(node.data)
            case "all":
                return self.symbol(op)
            case "set":
                return "{" + self.listed(args) + "}" if args else self.symbol("empty")
            case "at":
                opening, closing = "[]" if args[0].type == "vector" else "()"
                return f"{self.text(args[0], _ATOM)}{opening}{self.text(args[1], 0)}{closing}"
            case "update":
                return f"{self.text(args[0], _ATOM)}[{self.text(args[1], 0)} := {self.text(args[2], 0)}]"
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
            return f"{self.symbol(node.data.name if op == 'call' else op)}({self.listed(args)})"
        symbol = self.symbol(op)
        if self.symbols is _PAPER and args[0].type == "subset":
            symbol = _OF_SUBSETS.get(symbol, symbol)
        # A meet inside a join keeps its parentheses, and so does a binder beside a comparison.
        least = {"join": _LEVELS["minus"]}.get(op, 8 if _LEVELS[op] == 6 else _LEVELS[op] + 1)
        return f" {symbol} ".join(self.text(arg, least) for arg in args)

    def declaration(self, node: Node) -> str:
        within, condition = _guard(node)
        over = f" {self.symbol('in')} {self.text(within, 8)}" if within else f": {node.data.sort}"
        return node.data.name + over + (f" where {self.text(condition, 1)}" if condition else "")

    def binder(self, node: Node) -> str:
        op, text = node.op, ""
        while True:
            body, (within, condition) = node.args[1], _guard(node)
            if body.op != op or condition:
                return f"{self.symbol(op)}{text}{self.declaration(node)}. {self.text(body, 0)}"
            same = _guard(body)[0] is within and body.data.sort == node.data.sort
            text += f"{node.data.name} " if same else f"{self.declaration(node)}, "
            node = body


def _guard(binder: Node) -> tuple[Node | None, Node | None]:
    """The subset after ``in`` and the formula after ``where``, as far as the binder has them."""
    guard = binder.args[0]
    if guard.data != "binder":
        return None, None if guard.op == "true" else guard
    return (guard.args[1], None) if guard.op == "in" else (guard.args[0].args[1], guard.args[1])
