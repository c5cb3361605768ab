"""A tree in the paper's mathematical notation, as HTML that can break across lines."""

from __future__ import annotations

from html import escape

from proofs.language.printer import ATOM, Printer, guard_of
from proofs.language.tree import SORTS, Definition, Node, Variable, operands

_SYMBOLS = {
    "join": "∨", "meet": "∧", "minus": "∖", "plus": "+", "times": "·", "forall": "∀", "exists": "∃",
    "bigjoin": "⋁", "bigmeet": "⋀", "<": "&lt;", ">": "&gt;", "<=": "≤", ">=": "≥", "!=": "≠", "in": "∈",
    "implies": "⟹", "iff": "⟺", "map": "↦", "empty": "∅", "all": "[<i>n</i>]",
    "last": "<i>n</i>",
}  # fmt: skip
_OF_SUBSETS = {"∨": "∪", "∧": "∩", "≤": "⊆", "≥": "⊇", "&lt;": "⊊", "&gt;": "⊋"}
_GREEK = {"alpha": "α", "beta": "β", "alpha_star": "α*", "beta_star": "β*"}
_RANGES = {
    "element": " ∈ <i>L</i>", "vector": " ∈ <i>L</i><sup><i>n</i></sup>", "index": " ∈ [<i>n</i>]",
    "subset": " ⊆ [<i>n</i>]", "permutation": " ∈ <i>S</i><sub><i>n</i></sub>",
    "setfn": ": 2<sup>[<i>n</i>]</sup> → <i>L</i>", "binary": ": 2<sup>[<i>n</i>]</sup> → {0, 1}",
    "function": ": <i>L</i><sup><i>n</i></sup> → <i>L</i>", "isotone": " isotone", "antitone": " antitone",
    "measure": " a fuzzy measure", "wlp": " w.l.p.", "lp": " l.p.",
    "matrix": " ∈ <i>L</i><sup><i>n</i>×<i>n</i></sup>",
    **{
        sort: f": <i>L</i>{f'<sup>{count}</sup>' * (count > 1)} → <i>L</i>"
        for sort in SORTS if (count := operands(sort))
    },
}  # fmt: skip


def to_html(node: Node) -> str:
    """Every name of the user's is escaped.

    >>> from proofs.language.parser import parse_formula
    >>> print(to_html(parse_formula("forall a: element. a & '<b>' < 1").formula))
    ∀<i>a</i> ∈ <i>L</i>. <i>a</i> ∧ ‘&lt;b&gt;’ &lt; 1
    """
    return _Notation().text(node, 0)


def definition_html(definition: Definition) -> str:
    parameters = tuple(Node("var", variable.type, data=variable) for variable in definition.parameters)
    call = Node("call", definition.body.type, parameters, definition)
    return f"{to_html(call)} {':⟺' if call.type == 'formula' else ':='} {to_html(definition.body)}"


class _Notation(Printer):
    def symbol(self, op: str) -> str:
        return _SYMBOLS.get(op) or escape(op)

    def infix(self, node: Node) -> str:
        symbol = self.symbol(node.op)
        return _OF_SUBSETS.get(symbol, symbol) if node.args[0].type == "subset" else symbol

    def name(self, variable: Variable) -> str:
        tag = "b" if variable.sort == "vector" else "i"
        return f"<{tag}>{escape(variable.name)}</{tag}>"

    def bare(self, node: Node) -> str:
        op, args = node.op, node.args
        if op == "named":
            return f"‘{escape(node.data)}’"
        if op == "at" and args[0].type == "vector":
            return f"{self.text(args[0], ATOM)}<sub>{self.text(args[1], 0)}</sub>"
        if op == "cell":
            return f"{self.text(args[0], ATOM)}<sub>{self.listed(args[1:])}</sub>"
        if op == "characteristic":
            return f"<b>e</b><sub>{self.text(args[0], 0)}</sub>"
        if op == "card":
            return f"|{self.text(args[0], 0)}|"
        if op == "call":
            if node.data.name in _GREEK and len(args) == 1:
                return f"{_GREEK[node.data.name]}<sub>{self.text(args[0], 0)}</sub>"
            return f"{escape(node.data.name)}({self.listed(args)})"
        return super().bare(node)

    def declaration(self, node: Node) -> str:
        within, condition = guard_of(node)
        over = f" ∈ {self.text(within, 8)}" if within else _RANGES[node.data.sort]
        return self.name(node.data) + over + (f" with {self.text(condition, 1)}" if condition else "")

    def binder(self, node: Node) -> str:
        op, body = node.op, node.args[1]
        if op.startswith("big"):
            return f"{self.symbol(op)}<sub>{self.declaration(node)}</sub> {self.text(body, 0)}"
        declared = self.declaration(node)
        gap = " " if body.op in ("forall", "exists") or declared.endswith(".") else ". "
        return f"{self.symbol(op)}{declared}{gap}{self.text(body, 0)}"
