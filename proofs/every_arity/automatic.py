"""The search for a proof that nobody has written. It reduces a goal to parts that the tableau can close."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Protocol

from lattices.lattice import is_subclass
from lattices.limits import check_time
from proofs.every_arity import direct, results
from proofs.every_arity.closure import by_closure
from proofs.every_arity.formulas import Goal, conditions, conjunction, formula, have, words
from proofs.every_arity.reductions import (
    TABLES,
    Reduction,
    by_equations,
    by_likeness,
    by_results,
    by_witnesses,
    split,
)
from proofs.every_arity.tableau import Attempt, Expressions, Fact, Spent, Style
from proofs.every_arity.tableau.expressions import Expr
from proofs.every_arity.written import leading
from proofs.hypotheses import is_about_elements
from proofs.hypotheses import search as by_instances
from proofs.kernel.goals import cases
from proofs.kernel.theorem import Have, Reason, Theorem, Unconfirmed, Use, deduce, induction
from proofs.kernel.vocabulary import NotProved
from proofs.language.printer import to_text
from proofs.language.tree import Node, Variable, free, substituted, unfolded, value

_USUAL = Style(at_once=1, head_start=3, compared=20)
ROUNDS = (
    (_USUAL, 40_000),
    (_USUAL, 450_000),
    (Style(8, 3), 400_000),
    (Style(3, 1), 300_000),
    (_USUAL, 1_200_000),
)
"""How far each tableau may go in each round. So a hard route does not hold up an easy one."""

MAX_STEPS = 4_000_000
"""Of all the tableaux of one search."""

MAX_GOALS = 200
MAX_CHOICES = 3
"""How many results, witnesses and inductions may lie on the way from the claim to a goal."""

EFFORT = 400_000
"""Z3's steps for putting the parts of a goal together."""


_Method = Callable[[str, str, Node], Theorem]
"""From a name, a text and a closed formula, its theorem."""


class Known(Protocol):
    """A result of the user's. It is proved only if its theorem is asked for."""

    @property
    def formula(self) -> Node: ...

    def theorem(self) -> Theorem: ...


def search(name: str, shows: str, goal: Node, over: str, known: Sequence[Known] = ()) -> Theorem:
    """A theorem that says ``goal``, a closed formula, and holds over the class."""
    with suppress(NotProved):
        if is_about_elements(goal):
            return by_instances(name, shows, goal, over, known)
    with suppress(NotProved):
        return direct.at_once(name, shows, goal)
    searcher = _Search(name, shows, goal, over, known)
    for style, steps in ROUNDS:
        with suppress(NotProved, RecursionError):  # the tableau unfolds a formula by recursion
            return searcher.round(style, steps)
        if not searcher.unfinished:
            break
    if not is_about_elements(goal):
        with suppress(NotProved):
            return by_instances(name, shows, goal, over, known)
    raise NotProved("the search found no proof")


class _Search:
    def __init__(self, name: str, shows: str, claimed: Node, over: str, known: Sequence[Known]) -> None:
        self.name, self.shows, self.claimed, self.over = name, shows, claimed, over
        self.made = Expressions()
        self.made.rewordings += results.rewordings(self.made, claimed)
        self.known = {k: Fact(each.formula, partial(self._usable, k, each)) for k, each in enumerate(known)}
        self.unfinished = 0
        """How many of this round's failures another round may mend."""
        self._style, self._steps, self._left = _USUAL, 0, MAX_STEPS
        self._numbers = itertools.count(1)
        self._proved: dict[Expr, Theorem] = {}
        self._failed: dict[tuple[Expr, object], None] = {}
        self._open: set[Expr] = set()
        self._attempts: dict[tuple[Expr, Style, tuple[Expr, ...]], Attempt] = {}
        self._characterizing = 0  # how many of the open goals are that a function is a w.l.p. function
        self._goals: set[Expr] = set()

    def round(self, style: Style, steps: int) -> Theorem:
        self._style, self._steps, self.unfinished = style, steps, 0
        return self.prove(self.claimed, MAX_CHOICES)

    def _usable(self, place: int, known: Known) -> Theorem:
        with suppress(NotProved):
            if (found := known.theorem()).holds_over(self.over):
                return found
        self.known.pop(place, None)
        self.unfinished += 1
        raise NotProved("a result is not proved in this class")

    def prove(self, claimed: Node, choices: int) -> Theorem:
        check_time()
        key = self.made.read(claimed)
        if key in self._proved:
            return self._proved[key]
        self._goals.add(key)
        if key in self._open or len(self._goals) > MAX_GOALS:
            raise NotProved("the goal is its own part, or there are too many")
        name = self.name if claimed is self.claimed else f"{self.name}-part{next(self._numbers)}"
        shows = self.shows if claimed is self.claimed else to_text(claimed)
        self._open.add(key)
        self._characterizing += (is_wlp := unfolded(Goal.of(claimed).conclusion).op == "is_wlp")
        try:
            for way, method in self._methods(claimed, choices):
                if (key, way) not in self._failed:
                    before = self.unfinished
                    with suppress(NotProved):
                        return self._proved.setdefault(key, method(name, shows, claimed))
                    if self.unfinished == before:
                        self._failed[key, way] = None
        finally:
            self._open.remove(key)
            self._characterizing -= is_wlp
        raise NotProved("no method applies")

    def _methods(self, claimed: Node, choices: int) -> Iterator[tuple[object, _Method]]:
        """Each with a key, by which a failure is remembered. The likeliest to be quick come first."""
        goal, over, known = Goal.of(claimed), self.over, list(self.known.values())
        conclusion = unfolded(goal.conclusion)
        goal, parts = replace(goal, conclusion=conclusion), split(conclusion)

        def reduced(way: str, reductions: Iterable[Reduction]) -> Iterator[tuple[object, _Method]]:
            for k, reduction in enumerate(reductions if choices else ()):
                yield (way, k, choices, len(known)), partial(self._reduced, reduction, choices)

        yield from reduced("known", by_results(self.made, goal, known))
        if parts[1:] or parts[0].op in ("forall", "implies"):
            yield ("split", choices), partial(self._reduced, Reduction(parts, choices=0), choices)
            return
        laws = results.laws(claimed, over)
        if is_built := conclusion.op in ("is_wlp", "is_lp"):
            yield "closure", by_closure
        if _wants_table(conclusion) and any(unfolded(each).op == "exists" for each in goal.hypotheses):
            yield ("named", choices), partial(self._named, choices)
        yield from reduced("equation", by_equations(goal))
        if not is_built or laws:
            yield "tableau", partial(self._tableau, laws)
        yield from reduced("like", by_likeness(goal, [*known, *results.related(claimed, over)]))
        if least := results.choices(claimed, over):
            yield "least entries", partial(self._tableau, [*laws, *least])
        if choices and is_subclass(over, "distributive") and not self._characterizing:
            yield ("wlp", choices), partial(self._as_wlp, choices)
        if _wants_table(conclusion) and not is_built:
            yield from reduced("witness", by_witnesses(goal))
        yield from reduced("criterion", by_results(self.made, goal, results.criteria(over)))
        if known:
            yield ("all known", len(known)), partial(self._tableau, [*laws, *known])
        yield "lemmas", partial(direct.with_lemmas, over=over)
        if choices == MAX_CHOICES:
            if not is_built:
                yield "sort", self._narrower
            for variable in _inductions(goal, over):
                yield ("induction", goal.variables.index(variable)), partial(self._induction, variable)

    def _tableau(self, facts: Sequence[Fact], name: str, shows: str, claimed: Node) -> Theorem:
        key = self.made.read(claimed), self._style, tuple(self.made.read(fact.formula) for fact in facts)
        if self._left <= 0:
            raise NotProved("the search has reached its limit")
        if key not in self._attempts:
            self._attempts[key] = Attempt(self.made, claimed, self.over, self._style, facts)
        attempt = self._attempts[key]
        before = attempt.tableau.steps
        try:
            return attempt.theorem(name, shows, min(self._steps - before, self._left))
        except Spent:
            self.unfinished += 1
            raise
        except Unconfirmed:  # another style may close it in a way that Z3 follows
            self.unfinished += is_subclass(self.over, "distributive")
            raise
        finally:
            self._left -= attempt.tableau.steps - before

    def _use(self, goal: Goal, choices: int) -> Use:
        return Use(self.prove(goal.closed, choices), tuple(map(value, goal.variables)))

    def _reduced(self, reduction: Reduction, choices: int, name: str, shows: str, claimed: Node) -> Theorem:
        goal, steps = Goal.of(claimed), []
        given = {self.made.read(fact) for fact in goal.facts}
        for part in reduction.parts:
            if self.made.read(part) not in given:
                steps += _steps(part, self._use(goal.showing(part), max(choices - reduction.choices, 0)))
        reason = reduction.reason()
        if reason.witnesses and goal.conclusion.op != "exists":  # a definition hides the quantifier
            steps, reason = [*steps, *_steps(unfolded(goal.conclusion), witnesses=reason.witnesses)], Reason()
        return deduce(name, shows, claimed, steps, reason, effort=EFFORT)

    def _named(self, choices: int, name: str, shows: str, claimed: Node) -> Theorem:
        """Name what a hypothesis says to exist, so that a witness can be made of it."""
        goal = Goal.of(claimed)
        hypothesis = next(each for each in goal.hypotheses if unfolded(each).op == "exists")
        said = unfolded(hypothesis)
        others = tuple(each for each in goal.hypotheses if each is not hypothesis)
        facts = tuple(each for each in said.args if each.op != "true")
        use = self._use(Goal((*goal.variables, said.data), (*others, *facts), goal.conclusion), choices)
        return deduce(name, shows, claimed, [have(said)], Reason((use,)), effort=EFFORT)

    def _as_wlp(self, choices: int, name: str, shows: str, claimed: Node) -> Theorem:
        """Show first that a function of the hypotheses is a w.l.p. function, of which much is known."""
        goal = Goal.of(claimed)
        given = {self.made.read(fact) for fact in goal.facts}
        for f in (variable for variable in goal.variables if variable.sort == "function"):
            about = tuple(each for each in goal.hypotheses if f in free(each))
            is_wlp = formula("is_wlp", value(f))
            if about and self.made.read(is_wlp) not in given:
                variables = tuple(v for v in goal.variables if any(v in free(each) for each in about))
                with suppress(NotProved):
                    first = have(is_wlp, self._use(Goal(variables, about, is_wlp), choices - 1))
                    rest = self._use(replace(goal, hypotheses=(*goal.hypotheses, is_wlp)), choices)
                    return deduce(name, shows, claimed, [first], Reason((rest,)), effort=EFFORT)
        raise NotProved("no function is shown to be a w.l.p. function")

    def _narrower(self, name: str, shows: str, claimed: Node) -> Theorem:
        """Give ``f`` the sort that a hypothesis says it has, so that there is an induction on it."""
        goal = Goal.of(claimed)
        for fact in sorted(goal.facts, key=lambda fact: fact.op):
            if (
                fact.op in ("is_lp", "is_wlp")
                and fact.args[0].op == "var"
                and fact.args[0].data.sort == "function"
            ):
                f = fact.args[0].data
                p = Variable(f.name, fact.op.removeprefix("is_"))
                variables = tuple(p if v is f else v for v in goal.variables)
                others = [each for each in goal.hypotheses if f not in free(each)]
                *others, conclusion = (
                    substituted(each, {f: value(p)}) for each in (*others, goal.conclusion)
                )
                general = self.prove(Goal(variables, tuple(others), conclusion).closed, MAX_CHOICES)
                reason = Reason((Use(general, tuple(map(value, goal.variables))),))
                return deduce(name, shows, claimed, (), reason, effort=EFFORT)
        raise NotProved("no function is given as a w.l.p. function")

    def _induction(self, variable: Variable, name: str, shows: str, claimed: Node) -> Theorem:
        strong = variable.sort == "subset"
        parts = [self.prove(case, 0) for case in cases(claimed, variable, strong=strong).values()]
        return induction(name, claimed, variable, parts, strong=strong)


def _steps(part: Node, *uses: Use, witnesses: tuple[Node, ...] = ()) -> list[Have]:
    """A step that begins with ``exists`` names its witnesses, so a second says again that some exist."""
    binders, inside = [], part
    while inside.op == "exists":
        binders.append(inside)
        inside = inside.args[1]
    if not binders:
        return [have(part, *uses)]
    asked = [
        each for binder in binders for each in (*conditions(binder.data), binder.args[0]) if each.op != "true"
    ]
    again = formula("implies", conjunction(*asked, inside), substituted(part, {}))
    return [
        have(part, *uses, witnesses=witnesses),
        have(again, witnesses=tuple(value(binder.data) for binder in binders)),
    ]


def _wants_table(conclusion: Node) -> bool:
    return conclusion.op in ("is_wlp", "is_lp") or any(
        v.type in TABLES for v in leading(conclusion, "exists")
    )


def _inductions(goal: Goal, over: str) -> list[Variable]:
    """In a distributive lattice the tableau knows all that induction on terms would show of an inequality."""
    on_terms = not is_subclass(over, "distributive") or goal.conclusion.op not in ("<=", ">=")
    on_terms = on_terms or "operate" in words(goal.conclusion)
    return [v for v in goal.variables if v.sort == "subset" or (on_terms and v.sort in ("wlp", "lp"))][:2]
