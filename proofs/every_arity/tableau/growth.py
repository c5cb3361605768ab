"""The tableau grows by what is wrong in the model of an open branch, the cheapest first."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lattices.lattice import is_subclass
from lattices.limits import check_time
from proofs.every_arity.tableau import laws
from proofs.every_arity.tableau.candidates import Candidates
from proofs.every_arity.tableau.expressions import Expr, Expressions, parts
from proofs.every_arity.tableau.ground import Entry, Ground
from proofs.every_arity.tableau.laws import Closed, Instance, Law, Valid, Witnessed
from proofs.every_arity.tableau.model import Model
from proofs.every_arity.tableau.rules import Shape
from proofs.kernel.vocabulary import NotProved

MAX_COST = 4
"""Of the terms in one instance."""

MAX_WITNESSES = 9
"""That one formula may be about, and still get its own."""

FOR_A_SIDE_CONDITION = 20_000
"""The steps of a tableau of its own."""


@dataclass(frozen=True)
class Style:
    """The work varies tenfold with these, and no setting is best for every goal."""

    at_once: int
    """The most instances of one formula that are added for one model."""
    head_start: int
    """A formula of this cost gets its witness before any hypothesis gets an instance."""
    compared: int = 1
    """Of so many false instances, those come first that apply a function at the fewest new places."""


class Spent(NotProved):
    """The tableau has taken all the steps that it was given. It can go on."""


class Tableau:
    """``simple`` are the hypotheses that a side condition may use; None in its own tableau."""

    def __init__(
        self,
        made: Expressions,
        over: str,
        style: Style,
        simple: Sequence[Expr] | None,
        constants: Iterable[Expr] = (),
    ) -> None:
        self.made, self.over, self.style, self._simple = made, over, style, simple
        self.ground = Ground(
            made, distributive=is_subclass(over, "distributive"), constants=frozenset(constants)
        )
        self.choices: list[Entry] = []
        """Facts about a vector and a subset that each finite model obeys: it has a least entry there, say."""
        self.by_members = False
        """Whether to choose least and greatest sets. That helps where the goal speaks of ``{k}``."""
        self._steps = self._limit = 0
        self._witnessed: set[int] = set()
        self._tried_alone: set[int] = set()
        self._chosen: set[int] = set()
        self._finite: dict[Expr, bool] = {}

    @property
    def steps(self) -> int:
        return self._steps + self.ground.steps + 2 * self.ground.solver.steps

    def assume(self, formula: Expr, holds: bool = True, reason: Any = None, cost: int = 0) -> None:
        self.ground.add([(formula, holds)], reason, cost)

    def close(self, steps: int) -> Closed:
        """Raises `Spent` after so many more steps, and NotProved if some branch stays open."""
        self._limit, solver = self.steps + steps, self.ground.solver
        while true := solver.solve(solver.steps + (self._limit - self.steps) // 2):
            check_time()
            branch, quantified = self.ground.branch(true)
            self._model = Model(self.made, branch)
            self._candidates = Candidates(self._model)
            try:
                if not self._grow(quantified):
                    raise NotProved("no instance of the hypotheses helps")
            finally:
                self._steps += self._model.steps + 3 * len(true)
        if solver.clash:
            return self.ground.closed()
        raise Spent("the search for a proof reached its limit")

    def _budget(self) -> None:
        if self.steps + self._model.steps > self._limit:
            raise Spent("the search for a proof reached its limit")

    def _grow(self, quantified: Sequence[Entry]) -> bool:
        model = self._model
        universal = [entry for entry in quantified if not _shape(entry).every]
        finite, general = ([e for e in universal if self._is_finite(e) == kind] for kind in (True, False))
        if self.over == "chains" and self._obey(laws.unnested(model)):
            return True
        if sum(self._instantiate(entry, 0) for entry in finite):
            return True
        if self._obey(laws.broken(model, distributive=self.ground.distributive)):
            return True
        wanted = [
            entry for entry in quantified if _shape(entry).every and entry.number not in self._witnessed
        ]
        wanted.sort(key=lambda entry: entry.cost)
        if model.width and any(self._choose(entry) for entry in self.choices):
            return True
        for cost in range(MAX_COST + 1):
            self._budget()
            if any(
                self._witness(entry) for entry in wanted if max(entry.cost - self.style.head_start, 0) == cost
            ):
                return True
            if sum(self._instantiate(entry, cost) for entry in general):
                return True
            if self.by_members and any(self.ground.add(*law, cost) for law in laws.extremes(model, cost)):
                return True
        return False

    def _is_finite(self, entry: Entry) -> bool:
        """Whether it is about points, indices or the terms of a big join, and makes no new ones."""
        if (expr := entry.formula) not in self._finite:
            small = all(variable.type in ("point", "index") for variable in _shape(entry).variables)
            permuted = any(
                part.op == "at" and part.type == "index" and part.free for part in parts(expr, set())
            )
            self._finite[expr] = expr.op == "bit" or (small and (expr.op == "<=" or not permuted))
        return self._finite[expr]

    def _obey(self, broken: Iterable[Law]) -> int:
        costs, added = self.ground.costs, 0
        for literals, reason in broken:
            cost = 1 + max(costs.get(arg, 0) for expr, _ in literals for arg in expr.args)
            added += self.ground.add(literals, reason, cost)
        return added

    def _instantiate(self, entry: Entry, cost: int) -> int:
        added, costs = 0, self.ground.costs
        for terms in self._failures(entry, cost):
            made_of = max(costs.get(term, 0) for term in terms) if self._is_finite(entry) else cost + 1
            added += self._instance(entry, terms, max(entry.cost + (not self._is_finite(entry)), made_of))
            if added == self.style.at_once:
                break
        return added

    def _instance(self, entry: Entry, terms: tuple[Expr, ...], cost: int) -> bool:
        reason = Instance(entry.formula, entry.holds, terms)
        return self.ground.add(_shape(entry).at(self.made, terms), reason, cost, [entry.number], terms)

    def _failures(self, entry: Entry, cost: int) -> Iterator[tuple[Expr, ...]]:
        if _shape(entry).variables[0].type != "point":
            found = self._candidates.failures(_shape(entry), cost, self._is_finite(entry), self._budget)
            while some := list(itertools.islice(found, 1 if self._is_finite(entry) else self.style.compared)):
                yield from (terms for _, terms in sorted(some, key=lambda pair: pair[0]))
            return
        low, high = entry.formula.args
        wrong = self._model.value(low) & ~self._model.value(high)
        yield from ((point,) for point, bit in self._model.bits.items() if bit & wrong) if wrong else ()

    def _choose(self, entry: Entry) -> bool:
        made, ground = self.made, self._model.branch.terms
        vectors = [x for x in ground["vector"] if x.op == "var" and not x.witnesses]
        subsets = [term for term in ground["subset"] if term.op == "comprehension" and not term.witnesses]
        subsets += [made.make("minus", "subset", made.all, term) for term in subsets]
        if not subsets:
            points = self._model.branch.points[:1]
            subsets = [
                made.level_set(point, x, true) for point in points for x in vectors for true in (True, False)
            ]
        for terms in itertools.product(vectors, subsets):
            if self._instance(entry, terms, 0):
                self._chosen |= {self.ground.number(*each, 0) for each in _shape(entry).at(self.made, terms)}
                return True
        return False

    def _witness(self, entry: Entry) -> bool:
        ground, expr, number = self.ground, entry.formula, entry.number
        if len(expr.witnesses) > MAX_WITNESSES:
            return False
        if self._is_finite(entry) and number not in self._chosen and self._model.value(expr) == entry.holds:
            return False
        terms = tuple(self.made.witness(v.data.name, v.type, expr.witnesses) for v in _shape(entry).variables)
        aside = any(
            witness.type == "point" for witness in ground.sources
        )  # the first point is the goal's own
        if aside and not entry.holds and self._is_finite(entry) and self._refuted_alone(entry, terms):
            return True
        self._witnessed.add(number)
        for witness in terms:
            ground.sources[witness] = number
            ground.note(witness, entry.cost + (aside and expr.op == "<="))
        reason = Witnessed(expr, entry.holds, terms)
        for literal in _shape(entry).at(self.made, terms):
            ground.add([literal], reason, entry.cost, [number])
        return True

    def _refuted_alone(self, entry: Entry, terms: tuple[Expr, ...]) -> bool:
        """Whether a denied side condition is true. Its own tableau shows it, and leaves no witness here."""
        expr = entry.formula
        if self._simple is None or entry.number in self._tried_alone or expr.op not in ("<=", "forall"):
            return False
        self._tried_alone.add(entry.number)
        own = set(parts(expr, set()))
        if any(part.type == "point" for part in own):
            return False
        fixed = terms if expr.op == "forall" else ()
        alone = Tableau(self.made, self.over, self.style, None, (*expr.witnesses, *fixed))
        for literal in _shape(entry).at(self.made, fixed) if fixed else [(expr, False)]:
            alone.assume(*literal)
        for hypothesis in self._simple:
            if any(
                part.op == "var" and part.type != "function" and part in own
                for part in parts(hypothesis, set())
            ):
                alone.assume(hypothesis, reason=hypothesis)
        try:
            reason = Valid(expr, fixed, alone.close(FOR_A_SIDE_CONDITION))
            return self.ground.add([], reason, entry.cost, [entry.number])
        except NotProved:
            return False
        finally:
            self._steps += alone.steps


def _shape(entry: Entry) -> Shape:
    assert entry.shape
    return entry.shape
