"""Which terms the machine computes in one pass, which take loops, and which take a search of their own."""

from __future__ import annotations

from proofs.ground.graph import BINDERS, POLYNOMIALITY, QUANTIFIERS, Graph, Term, subterms
from verify.exhaustive.domains import POINTS, Domains

PLAIN, LOOPS, SEARCHES = range(3)
"""A term has no binder; or binders over points only; or one over tables, or ``is_wlp``."""


def own_kind(term: Term) -> int:
    if term.op in BINDERS:
        return LOOPS if term.data.sort in POINTS else SEARCHES
    return SEARCHES if term.op in POLYNOMIALITY else PLAIN


class Kinds:
    """The kinds of the terms of one graph, on one lattice."""

    def __init__(self, graph: Graph, domains: Domains) -> None:
        self._graph, self._tables = graph, domains.tables
        self._kinds: dict[Term, int] = {}
        self._rewritten: dict[Term, Term] = {}

    def of(self, root: Term) -> int:
        if root not in self._kinds:
            for term in subterms(root):
                if term not in self._kinds:
                    self._kinds[term] = max([own_kind(term), *(self._kinds[arg] for arg in term.args)])
        return self._kinds[root]

    def is_searched(self, term: Term) -> bool:
        """Whether it is a formula that a search decides, and that the machine takes as an input."""
        return term.op in (*QUANTIFIERS, *POLYNOMIALITY) and self.of(term) == SEARCHES

    def rewritten(self, big: Term) -> Term:
        """A big meet or join that takes a search, in terms of formulas that do."""
        if big not in self._rewritten:
            t = self._tables
            self._rewritten[big] = self._graph.by_irreducibles(big, t.join_irreducibles, t.size)
        return self._rewritten[big]

    def parts(self, term: Term) -> tuple[Term, ...]:
        """What the machine computes the term from."""
        if self.is_searched(term):
            return ()
        return (self.rewritten(term),) if term.op in BINDERS and self.of(term) == SEARCHES else term.args

    def searched(self, root: Term) -> list[Term]:
        """The formulas that must be decided before the machine can compute the root."""
        found, stack = dict[Term, None](), [root]
        while stack:
            if self.of(term := stack.pop()) == SEARCHES and term not in found:
                found[term] = None
                stack += self.parts(term)
        return [term for term in found if self.is_searched(term)]
