"""What is known of a term while a table is filled in only in part: a lower and an upper bound.

The bounds are terms themselves. For a formula they say that it is surely, and that it is possibly, true.
"""

from __future__ import annotations

from functools import lru_cache

from proofs.ground.graph import ATOMS, BINDERS, POLYNOMIALITY, Graph, Term, Unknown, subterms
from verify.exhaustive.kinds import SEARCHES, own_kind

LOWER, UPPER = False, True


class Bounds:
    """Where the table has no value yet, ``unknown`` is to hold the bottom and ``ceiling`` the top.

    Elsewhere both hold the value. For a table that is ``blank``, the bounds use neither.
    """

    def __init__(self, graph: Graph, unknown: Unknown, blank: bool) -> None:
        self.graph, self.unknown, self.blank = graph, unknown, blank
        self.ceiling = graph.unknown(unknown.sort)
        self._known: dict[tuple[Term, bool], Term] = {}

    def of(self, term: Term, side: bool) -> Term:
        if not term.free & self.unknown.bit:
            return term
        if (term, side) not in self._known:
            self._known[term, side] = self._bound(term, side)
        return self._known[term, side]

    def _bound(self, term: Term, side: bool) -> Term:
        g, op, args = self.graph, term.op, term.args
        extreme = g.top if side else g.bottom
        if op in (*BINDERS, *POLYNOMIALITY):
            if all(own_kind(part) != SEARCHES for part in subterms(term)):
                return g.make(op, (self.of(args[0], side),), term.data)
            return extreme if op.startswith("big") else g.true if side else g.false
        if op in ATOMS:
            hope = side == (op == "leq")
            below = g.leq(self.of(args[0], not hope), self.of(args[1], hope))
            return below if op == "leq" else g.negate(below)
        match op:
            case "entry":
                return extreme if self.blank else g.entry(self.ceiling, term.data[1]) if side else term
            case "apply":
                if self.blank and term.data is self.unknown:
                    return extreme
                table = self.ceiling if side and term.data is self.unknown else term.data
                known = g.all(g.leq(self.of(arg, UPPER), self.of(arg, LOWER)) for arg in args)
                return g.choose(known, g.make(op, tuple(self.of(arg, LOWER) for arg in args), table), extreme)
            case "if":
                then, otherwise = (self.of(arg, side) for arg in args[1:])
                if args[0].free & self.unknown.bit:
                    either = (g.join if side else g.meet)([then, otherwise])
                    otherwise = g.choose(self.of(args[0], UPPER), either, otherwise)
                return g.choose(self.of(args[0], LOWER), then, otherwise)
        combine = {"meet": g.meet, "join": g.join, "and": g.all, "or": g.any}[op]
        return combine(self.of(arg, side) for arg in args)


@lru_cache(maxsize=16)
def bounds(graph: Graph, unknown: Unknown, *, blank: bool = False) -> Bounds:
    """Kept from one lattice to the next, so that the graph does not grow with each."""
    return Bounds(graph, unknown, blank)
