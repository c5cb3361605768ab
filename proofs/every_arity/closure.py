"""That ``[x: vector -> t]`` is a w.l.p. function, by following the way that t is built. It needs no law."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from proofs.every_arity.formulas import Goal, at, formula
from proofs.every_arity.library import theorem
from proofs.every_arity.written import leading
from proofs.kernel.goals import cases
from proofs.kernel.theorem import Reason, Theorem, Use, deduce, induction
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import TRUE, Node, Variable, free, unfolded, value

EFFORT = 100_000
"""Z3's steps for one part of the term."""

MAX_PARTS = 300
"""Of the term, with its definitions written out."""


def by_closure(name: str, shows: str, claimed: Node) -> Theorem:
    """A theorem that says ``claimed``, if it concludes that a function is a w.l.p. function."""
    goal = Goal.of(claimed)
    conclusion = unfolded(goal.conclusion)
    if conclusion.op != "is_wlp":
        raise NotProved("the conclusion is not that a function is a w.l.p. function")
    (function,) = conclusion.args
    x = Variable("x", "vector")
    if sum(1 for _ in itertools.islice(_parts(at(function, value(x))), MAX_PARTS + 1)) > MAX_PARTS:
        raise NotProved("the function has too many parts")
    closure = _Closure(name, f"Part of: {shows}", x, itertools.count(1))
    uses = closure.reasons(goal, at(function, value(x)), function)
    return deduce(name, shows, claimed, (), Reason(tuple(uses)), effort=EFFORT)


def _parts(term: Node) -> Iterator[Node]:
    yield (term := unfolded(term))
    for arg in term.args:
        yield from _parts(arg)


@dataclass(frozen=True)
class _Closure:
    """Terms here are functions of ``x``. A goal gives the other variables, and the hypotheses."""

    name: str
    shows: str
    x: Variable
    numbers: Iterator[int]

    def reasons(self, goal: Goal, term: Node, function: Node) -> list[Use]:
        """Why a function whose values are those of the term is a w.l.p. function."""
        term = unfolded(term)
        if self.x not in free(term):
            return [_like("constant", term, function)]
        match term.op, term.args:
            case "meet" | "join", (*others, last):
                halves = replace(term, args=tuple(others)) if others[1:] else others[0], last
                rule = _like(term.op, function, *map(self._function, halves))
                return [rule, *(self._proved(goal, half) for half in halves)]
            case "median", (a, b, c) if a.type == b.type == c.type == "element":
                meets = tuple(Node("meet", "element", pair) for pair in ((a, b), (a, c), (b, c)))
                return self._one_of(goal, function, Node("join", "element", meets))
            case "if", (condition, *branches) if self.x not in free(condition):
                return self._one_of(goal, function, *branches)
            case "at", (table, index) if table.type == "vector" and self.x not in free(index):
                return self._entry(goal, unfolded(table), index, function)
            case "at", (table, vector) if table.type == "function" and self.x not in free(table):
                return self._application(goal, table, vector, function)
        raise NotProved("the function is not built as a w.l.p. function is")

    def _entry(self, goal: Goal, vector: Node, index: Node, function: Node) -> list[Use]:
        match vector.op:
            case "var":
                return [_like("projection", index, function)]
            case "const":
                return self._one_of(goal, function, vector.args[0])
            case "update":
                return self._one_of(goal, function, at(vector.args[0], index), vector.args[2])
            case "meet" | "join":
                entries = tuple(at(arg, index) for arg in vector.args)
                return self._one_of(goal, function, Node(vector.op, "element", entries))
        raise NotProved("a vector is not built from w.l.p. functions")

    def _application(self, goal: Goal, applied: Node, vector: Node, function: Node) -> list[Use]:
        """By induction on the function that is applied, of which only the projections need the vector."""
        known = Use(theorem("lp_is_wlp"), (applied,))
        if vector.op == "var":
            return [known, _like("wlp", applied, function)]

        def composed(outer: Variable) -> Node:
            return self._function(at(value(outer), vector))

        p = Variable("p", "wlp")
        claimed = Goal((*goal.variables, p), goal.hypotheses, formula("is_wlp", composed(p))).closed
        proved = []
        for case, part in cases(claimed, p).items():
            own = leading(part, "forall")[len(goal.variables) :]
            if case == "projection":
                entry = at(vector, value(own[0]))
                wider = replace(goal, variables=(*goal.variables, *own))
                uses = [self._proved(wider, entry), _like("wlp", self._function(entry))]
            elif case == "constant":
                uses = [_like(case, value(own[0]))]
            else:
                uses = [_like(case, None, *map(composed, own))]
            proved.append(self._deduced(part, uses))
        general = induction(self.name, claimed, p, proved)
        instance = Use(general, (*map(value, goal.variables), applied))
        return [known, instance, _like("wlp", self._function(at(applied, vector)), function)]

    def _one_of(self, goal: Goal, function: Node, *terms: Node) -> list[Use]:
        rules = (_like("wlp", self._function(term), function) for term in terms)
        return [*rules, *(self._proved(goal, term) for term in terms)]

    def _proved(self, goal: Goal, term: Node) -> Use:
        function = self._function(term)
        claimed = goal.showing(formula("is_wlp", function)).closed
        proved = self._deduced(claimed, self.reasons(goal, term, function))
        return Use(proved, tuple(map(value, goal.variables)))

    def _deduced(self, claimed: Node, uses: list[Use]) -> Theorem:
        name = f"{self.name}-part{next(self.numbers)}"
        return deduce(name, self.shows, claimed, (), Reason(tuple(uses)), effort=EFFORT)

    def _function(self, term: Node) -> Node:
        return Node("map", "function", (TRUE, term), self.x)


def _like(rule: str, *values: Node | None) -> Use:
    return Use(theorem(f"like_{rule}"), values)
