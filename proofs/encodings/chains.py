"""Every chain at once. A formula mentions finitely many elements, and those embed in the integers."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import Any

from lattices.limits import check_time
from lattices.zoo import chain
from proofs.encodings.circuit import TRUE
from proofs.encodings.encoding import Encoding, Model, unsupported
from proofs.ground.graph import Graph, Term


class Chains(Encoding):
    """The bottom and the top are integers too, and may be equal."""

    logic = "QF_LIA"

    def __init__(self, graph: Graph, formula: Term) -> None:
        super().__init__(graph, formula)
        self._bottom, self._top = (self.circuit.variable("Int") for _ in range(2))
        self.of |= {graph.bottom: self._bottom, graph.top: self._top}
        self.laws.append(self._leq(self._bottom, self._top))

    def _leq(self, a: int, b: int) -> int:
        return TRUE if a == b else self.circuit.gate("<=", (a, b))

    def translate(self, term: Term, args: list[Any]) -> Any:
        c = self.circuit
        match term.op:
            case "entry" | "apply":
                value = c.variable("Int")
                self.laws += [self._leq(self._bottom, value), self._leq(value, self._top)]
                return value
            case "meet":
                return reduce(lambda a, b: c.gate("ite", (self._leq(a, b), a, b)), args)
            case "join":
                return reduce(lambda a, b: c.gate("ite", (self._leq(a, b), b, a)), args)
            case "if":
                return c.gate("ite", tuple(args))
            case "leq":
                return self._leq(*args)
        raise unsupported(term)

    def polynomial_laws(self, sort: str, applied: list[Term]) -> Iterator[int]:
        """The pairs (a, b) with "a >= p(x) implies b > p(y)" are a sublattice, which (p(x), p(y)) is not in.

        So some (x_i, y_i) is not in it either, or else some (c, c), which takes p(x) <= p(y).
        """
        g = self.graph
        for high in applied:
            check_time()
            for low in applied:
                outside = [
                    g.all([g.leq(high, a), g.leq(b, low)]) for a, b in zip(high.args, low.args, strict=True)
                ]
                yield self.encode(g.any([*outside, g.leq(high, low) if sort == "wlp" else g.false]))

    def value(self, term: Term) -> int:
        return self.values[self.of[term]]

    def model(self) -> Model:
        leaves = (term for term in self.of if term.op in ("bottom", "top", "entry", "apply"))
        positions = {value: position for position, value in enumerate(sorted(set(map(self.value, leaves))))}
        return Model(chain(len(positions)), lambda term: positions[self.value(term)])
