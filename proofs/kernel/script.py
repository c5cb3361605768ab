"""Terms as a script in SMT-LIB 2. Every name in it is made here, so a user's text reaches only comments."""

from __future__ import annotations

import re
from collections.abc import Sequence

from proofs.kernel.background import background
from proofs.kernel.terms import Symbol, Term, below, conjunction, definition
from proofs.kernel.triggers import triggers

_SORTS = {"formula": "Bool", "number": "Int"}
_LETTERS = {
    "element": "c", "index": "i", "vector": "x", "subset": "S", "permutation": "s", "setfn": "a",
    "function": "f", "matrix": "X",
}  # fmt: skip
_ORDERED = ("element", "vector", "subset", "setfn", "function")


def script(title: str, assertions: Sequence[tuple[str, Term]]) -> str:
    """Asks whether the assertions, each with its comment, can all hold. A free variable is a constant."""
    writer = _Writer()
    lines = [
        f"{_comment(comment)}\n(assert {writer.text(term, 1, frozenset())})" for comment, term in assertions
    ]
    body = "\n".join([*writer.declarations, *lines])
    head = [_comment(title), "(set-logic UFNIA)", "(set-info :status unsat)"]
    return "\n".join([*head, *background(body), body, "(check-sat)\n"])


def _comment(text: str) -> str:
    return "; " + re.sub(r"[^ -~]", "?", " ".join(text.split()))[:400]


def _sort(term: Term) -> str:
    return _SORTS.get(term.sort) or re.sub(r"[()]", "", term.sort)


class _Writer:
    def __init__(self) -> None:
        self.names: dict[Term | Symbol, str] = {}
        self.constants: set[Term] = set()
        self.declarations: list[str] = []

    def text(self, term: Term, sign: int, bound: frozenset[Term]) -> str:
        """``sign`` is 1 where a formula is assumed, -1 where it is to be shown, and 0 where it is both.

        It picks between equivalent wordings: an equation that is to be shown becomes two inequalities.
        """
        head, args = term.head, term.args
        if isinstance(head, int):
            if term not in bound and term not in self.constants:
                self.constants.add(term)
                self.declarations.append(f"(declare-fun {self.variable(term)} () {_sort(term)})")
            return self.variable(term)
        if term.bound:
            return self.quantifier(term, sign, bound.union(term.bound))
        if head == "=" and sign < 1 and args[0].sort in _ORDERED:
            return self.text(conjunction(below(*args), below(*args[::-1])), sign, bound)
        signs = {"and": [sign] * len(args), "or": [sign] * len(args), "not": [-sign], "=>": [-sign, sign]}
        name = self.symbol(head) if isinstance(head, Symbol) else head
        pairs = zip(args, signs.get(name, [0] * len(args)), strict=True)
        return f"({name} {' '.join(self.text(*pair, bound) for pair in pairs)})" if args else name

    def quantifier(self, term: Term, sign: int, bound: frozenset[Term]) -> str:
        variables = " ".join(f"({self.variable(variable)} {_sort(variable)})" for variable in term.bound)
        body = self.text(term.args[0], sign, bound)
        if sign != (-1 if term.head == "forall" else 1) and (choices := triggers(term)):
            patterns = (" ".join(self.text(part, 0, bound) for part in choice) for choice in choices)
            body = f"(! {body} {' '.join(f':pattern ({pattern})' for pattern in patterns)})"
        return f"({term.head} ({variables}) {body})"

    def variable(self, term: Term) -> str:
        return self.names.setdefault(term, f"{_LETTERS.get(term.sort, 'o')}{len(self.names)}")

    def symbol(self, symbol: Symbol) -> str:
        if symbol not in self.names:
            name = self.names[symbol] = f"{symbol.meaning.head}{len(self.names)}"
            sorts = " ".join(map(_sort, symbol.parameters))
            self.declarations.append(f"(declare-fun {name} ({sorts}) {_sort(symbol.meaning)})")
            laws = [f"(assert {self.text(law, 1, frozenset())})" for law in definition(symbol)]
            self.declarations += laws
        return self.names[symbol]
