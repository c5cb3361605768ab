"""The tableau. It grows by what the model of an open branch gets wrong, until no branch is open."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from lattices.lattice import is_subclass
from lattices.limits import check_time
from proofs.every_arity.tableau.candidates import Candidates
from proofs.every_arity.tableau.clauses import TRUE, Clauses
from proofs.every_arity.tableau.expressions import Expr, Expressions, Literal, parts
from proofs.every_arity.tableau.laws import Closed, Instance, Nested, Valid, Witnessed, broken, extremes
from proofs.every_arity.tableau.model import Branch, Model
from proofs.every_arity.tableau.rules import Shape, plain, shape
from proofs.kernel.vocabulary import NotProved

MAX_COST = 4
"""Of the terms in one instance."""

MAX_WITNESSES = 9
"""That one formula may be about, and still get its own."""

AT_ONCE = 3
"""The most instances of one formula that are added for one model."""


FOR_A_LAW = 10_000
"""The steps for showing that an inequality needs no hypothesis."""


class Spent(NotProved):
    """The tableau has taken all the steps that it was given. It can go on."""


class Tableau:
    """Each ground literal is a variable of the clauses. It is true on a branch that asserts the literal."""

    def __init__(self, made: Expressions, over: str, *, inner: bool = False) -> None:
        self.made, self.over, self._inner = made, over, inner
        self.chain, self.distributive = over == "chains", is_subclass(over, "distributive")
        self._alone: dict[int, bool] = {}
        self.steps = self._limit = 0
        self._solver = Clauses()
        self._clauses: dict[frozenset[int], tuple[list[int], Any]] = {}
        self._numbers: dict[Literal, int] = {(made.true, True): TRUE}
        self._literals: dict[int, tuple[Literal, Shape | None, int]] = {}
        self._wanting: set[int] = set()  # those that call for a witness
        self._witnessed: set[int] = set()
        self._sources: dict[Expr, int] = {}  # for a witness, the variable that called for it
        self._costs: dict[Expr, int] = {}
        self._by_members = False  # whether some formula speaks of {k} for each k
        self._seen: set[Expr] = set()
        self._given: frozenset[Expr] = frozenset()
        self._note(made.make("and", "formula", made.bottom, made.top, made.empty, made.all), 0)

    def assume(self, formula: Expr, holds: bool = True, reason: Any = None, cost: int = 0) -> None:
        self._add([(formula, holds)], reason, cost)

    def close(self, steps: int) -> Closed:
        """Raises `Spent` after so many more steps, and NotProved if some branch stays open."""
        self._limit = self.steps + steps
        while True:
            check_time()
            before = self._solver.steps
            true = self._solver.solve(before + (self._limit - self.steps) // 2)
            self.steps += 2 * (self._solver.steps - before)
            if self._solver.clash:
                return self._closed()
            if true is None:
                raise Spent("the search for a proof reached its limit")
            self._model = Model(self.made, self._branch(true))
            try:
                if not self._grow(true):
                    raise NotProved("no instance of the hypotheses helps")
            finally:
                self.steps += self._model.steps + 3 * len(true)

    def _budget(self) -> None:
        if self.steps + self._model.steps > self._limit:
            raise Spent("the search for a proof reached its limit")

    def _branch(self, true: Sequence[int]) -> Branch:
        branch, held = Branch(), set(true)
        alive = {witness for witness, source in self._sources.items() if source in held} | self._given
        for term, cost in self._costs.items():
            if term.witnesses <= alive:
                branch.terms[term.type][term] = cost
        branch.terms["index"] = branch.terms["index"] or {self.made.make("literal", "index", data=1): 0}
        branch.points = list(branch.terms["point"])
        self._alive = alive
        for (expr, holds), found, _ in (self._literals[v] for v in true[1:]):
            if not found and expr.witnesses <= alive:
                if expr.op != "nested":
                    branch.atoms.append((expr, holds))
                elif holds:
                    branch.nested.append((expr.args[0], expr.args[1]))
        return branch

    def _grow(self, true: Sequence[int]) -> bool:
        """Add what is wrong with the model and is the least likely to lead astray."""
        model, candidates = self._model, Candidates(self._model)
        finite, general, wanted = [], [], []
        for number in true[1:]:
            (expr, _), found, cost = self._literals[number]
            if found and found.variables and expr.witnesses <= self._alive:
                if not found.every:
                    small = all(variable.type in ("point", "index") for variable in found.variables)
                    (finite if small or expr.op == "bit" else general).append(number)
                elif number not in self._witnessed and len(expr.witnesses) <= MAX_WITNESSES:
                    wanted.append((cost, number))
        if self._nest() or sum([self._instantiate(number, 0, candidates) for number in finite]):
            return True
        if sum(
            [
                self._add(literals, reason, self._cost_of(literals))
                for literals, reason in broken(model, distributive=self.distributive)
            ]
        ):
            return True
        wanted.sort()
        for cost in range(MAX_COST + 1):
            self._budget()
            for price, number in wanted:
                if max(price - 3, 0) == cost and self._witness(number):
                    return True
            if sum([self._instantiate(number, cost, candidates) for number in general]):
                return True
            if self._by_members and any(self._add(*law, cost) for law in extremes(model, cost)):
                return True
        return False

    def _cost_of(self, literals: Sequence[Literal]) -> int:
        return 1 + max(self._costs.get(arg, 0) for expr, _ in literals for arg in expr.args)

    def _nest(self) -> bool:
        pairs = itertools.combinations(self._model.bits, 2) if self.chain else ()
        done = {frozenset(pair) for pair in self._model.branch.nested}
        return sum(
            [
                self._add(
                    [(self.made.formula("nested", *pair[::step]), True) for step in (1, -1)], Nested(pair), 0
                )
                for pair in pairs
                if frozenset(pair) not in done
            ]
        ) > 0

    def _instantiate(self, number: int, cost: int, candidates: Candidates) -> int:
        (expr, holds), found, price = self._literals[number]
        assert found
        added = 0
        for terms in self._failures(expr, found, cost, candidates):
            values = dict(zip(found.variables, terms, strict=True))
            literals = [(self.made.substituted(part, values), sign) for part, sign in found.literals]
            small = all(term.type in ("point", "index") for term in terms) or expr.op == "bit"
            new = max(price, *(self._costs.get(term, 0) for term in terms)) if small else max(price, cost) + 1
            about = frozenset().union(*(term.witnesses for term in terms))
            added += self._add(literals, Instance(expr, holds, terms), new, [number], about)
            if added == AT_ONCE:
                break
        return added

    def _failures(
        self, expr: Expr, found: Shape, cost: int, candidates: Candidates
    ) -> Iterator[tuple[Expr, ...]]:
        if found.variables[0].type != "point":
            return candidates.failures(found, cost, self._budget)
        wrong = self._model.value(expr.args[0]) & ~self._model.value(expr.args[1])
        return ((point,) for point, bit in self._model.bits.items() if bit & wrong) if wrong else iter(())

    def _witness(self, number: int) -> bool:
        (expr, holds), found, cost = self._literals[number]
        assert found
        small = all(v.type in ("point", "index") for v in found.variables) or expr.op == "bit"
        if small and self._model.value(expr) == holds:
            return False
        if expr.op == "<=" and all(w.type != "point" for w in expr.witnesses) and self._refuted_alone(number):
            return True
        self._witnessed.add(number)
        values = {v: self.made.witness(v.data.name, v.type, expr.witnesses) for v in found.variables}
        reason = Witnessed(expr, holds, tuple(values.values()))
        aside = expr.op == "<=" and any(other.type == "point" for other in self._sources)  # not the goal's own
        for witness in values.values():
            self._sources[witness] = number
            self._note(witness, cost + aside)
        for part, sign in found.literals:
            self._add([(self.made.substituted(part, values), sign)], reason, cost, [number])
        return True

    def _refuted_alone(self, number: int) -> bool:
        """Whether a denied inequality is a law. A tableau of its own shows it, and leaves no witness here."""
        (expr, _), _, cost = self._literals[number]
        if self._inner or len(self._sources) == 0 or number in self._alone:
            return False
        self._alone[number] = True
        alone = Tableau(self.made, self.over, inner=True)
        alone._given = expr.witnesses
        alone.assume(expr, False)
        try:
            return self._clause([number], [], Valid(expr, alone.close(FOR_A_LAW)), cost)
        except NotProved:
            return False
        finally:
            self.steps += alone.steps

    def _add(
        self, literals: Sequence[Literal], reason: Any, cost: int, given: Sequence[int] = (),
        about: frozenset[Expr] = frozenset(),
    ) -> bool:  # fmt: skip
        """That one of the literals holds if those given do. It is void if a witness is not called for."""
        about = about.union(*(expr.witnesses for expr, _ in literals))
        return self._clause(
            [*given, *(self._sources[witness] for witness in about - self._given)], literals, reason, cost
        )

    def _clause(self, given: Sequence[int], literals: Sequence[Literal], reason: Any, cost: int) -> bool:
        offers = [self._number(*literal, cost) for literal in reversed(literals)]
        clause = [
            *(-v for v in given),
            *sorted((v for v in offers if v != -TRUE), key=self._wanting.__contains__),
        ]
        if TRUE in offers or (key := frozenset(clause)) in self._clauses:
            return False
        self._clauses[key] = clause, reason
        self._solver.add(clause)
        self.steps += 20
        return True

    def _number(self, expr: Expr, holds: bool, cost: int) -> int:
        if (expr, holds) in self._numbers:
            return self._numbers[expr, holds]
        self._note(expr, cost)
        simple = plain(self.made, expr, holds)
        number = self._new(expr, holds, cost) if simple == (expr, holds) else self._number(*simple, cost)
        self._numbers[expr, holds] = number
        return number

    def _new(self, expr: Expr, holds: bool, cost: int) -> int:
        if self.steps > 2 * self._limit > 0:
            raise NotProved("a formula is too long")
        found = shape(self.made, expr, holds, distributive=self.distributive)
        if found and not found.literals:
            return TRUE if found.every else -TRUE
        number = len(self._literals) + 2
        self._literals[number] = (expr, holds), found, cost
        if (opposite := self._numbers.get((expr, not holds))) and opposite > TRUE:
            self._clause([number, opposite], [], None, cost)
        if found and found.variables:
            self._wanting |= {number} if found.every else set()
        elif found:
            for literals in [[literal] for literal in found.literals] if found.every else [found.literals]:
                self._clause([number], literals, None, cost)
            wanting = [self._numbers[literal] in self._wanting for literal in found.literals]
            self._wanting |= {number} if (any if found.every else all)(wanting) else set()
        return number

    def _note(self, expr: Expr, cost: int) -> None:
        """Remember the ground terms in an expression, and in the definitions that it calls."""
        for part in parts(expr, self._seen):
            self.steps += 3
            if not part.free and part.type not in ("formula", "number", "family"):
                self._costs[part] = min(cost, 1) if part.type == "index" else cost
            if part.op == "set" and part.free and self.distributive and not self._inner:
                self._by_members = True
            if part.op == "tuple":
                for k in range(len(part.args)):
                    self._note(self.made.make("literal", "index", data=k + 1), 0)
            if part.op == "call":
                self._note(self.made.unfolded(part), cost)

    def _closed(self) -> Closed:
        """Drop each reason that the others can do without, the latest first."""
        everything = list(self._clauses.values())
        needed = [everything[k] for k in self._solver.clash]
        for reason in reversed(dict.fromkeys(reason for _, reason in needed if reason)):
            check_time()
            rest = [pair for pair in needed if pair[1] is not reason]
            solver = Clauses(clause for clause, _ in rest)
            if len(rest) < len(needed) and solver.solve(20_000) is None and solver.clash:
                needed = [rest[k] for k in solver.clash]
        numbers = sorted({abs(v) for clause, _ in needed for v in clause} - {TRUE})
        reasons = list(dict.fromkeys(reason for _, reason in needed if reason))
        every = [reason for _, reason in everything]
        sources = {term: each for each in every if isinstance(each, Witnessed) for term in each.terms}
        return Closed(reasons, [self._literals[number][0] for number in numbers], sources)
