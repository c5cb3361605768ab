"""Ground formulas as clauses. Each literal is a variable, which is true on a branch that asserts it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lattices.limits import check_time
from proofs.every_arity.tableau.clauses import TRUE, Clauses
from proofs.every_arity.tableau.expressions import Expr, Expressions, Literal, parts
from proofs.every_arity.tableau.laws import Closed, Witnessed
from proofs.every_arity.tableau.model import Branch
from proofs.every_arity.tableau.rules import Shape, plain, shape
from proofs.kernel.vocabulary import NotProved

MAX_LITERALS = 20_000

_FOR_A_TRIAL = 20_000
"""The steps for finding that a closed tableau can do without one of its reasons."""


@dataclass(frozen=True, slots=True)
class Entry:
    """A literal of the tableau. Its ``cost`` counts the instances that lie between it and the goal."""

    number: int
    formula: Expr
    holds: bool
    shape: Shape | None
    cost: int


class Ground:
    """The ``constants`` are another tableau's witnesses."""

    def __init__(self, made: Expressions, *, distributive: bool, constants: frozenset[Expr]) -> None:
        self.made, self.distributive, self.constants = made, distributive, constants
        self.solver, self.steps = Clauses(), 0
        self.entries: dict[int, Entry] = {}
        self.costs: dict[Expr, int] = {}
        """Of each ground term."""
        self.sources: dict[Expr, int] = {}
        """For each witness, the variable that called for it."""
        self.seen: set[Expr] = set()
        self._clauses: dict[frozenset[int], tuple[list[int], Any]] = {}
        self._numbers: dict[Literal, int] = {}
        self._wanting: set[int] = set()  # those that call for a witness
        for term in (made.bottom, made.top, made.empty, made.all):
            self.note(term, 0)

    def add(
        self, literals: Sequence[Literal], reason: Any, cost: int, given: Sequence[int] = (),
        terms: Sequence[Expr] = (),
    ) -> bool:  # fmt: skip
        """That one of the literals holds if the ``given`` do; and whether that is new.

        It says nothing on a branch that does not call for the witnesses in the literals and in ``terms``.
        """
        about = frozenset[Expr]().union(*(expr.witnesses for expr in (*terms, *dict(literals))))
        sources = [self.sources[witness] for witness in about - self.constants]
        return self._clause([*given, *sources], literals, reason, cost)

    def _clause(self, given: Sequence[int], literals: Sequence[Literal], reason: Any, cost: int) -> bool:
        offers = [self.number(*literal, cost) for literal in reversed(literals)]  # conclusions are preferred
        offers.sort(key=self._wanting.__contains__)
        clause = [*(-v for v in given), *(v for v in offers if v != -TRUE)]
        if TRUE in offers or (key := frozenset(clause)) in self._clauses:
            return False
        self._clauses[key] = clause, reason
        self.solver.add(clause)
        self.steps += 20
        return True

    def number(self, expr: Expr, holds: bool, cost: int) -> int:
        if (expr, holds) not in self._numbers:
            self.note(expr, cost)
            simple = plain(self.made, expr, holds)
            found = self._new(expr, holds, cost) if simple == (expr, holds) else self.number(*simple, cost)
            self._numbers[expr, holds] = found
        return self._numbers[expr, holds]

    def _new(self, expr: Expr, holds: bool, cost: int) -> int:
        if len(self.entries) > MAX_LITERALS:
            raise NotProved("the formulas are too long")
        found = shape(self.made, expr, holds, distributive=self.distributive)
        if found and not found.literals:
            return TRUE if found.every else -TRUE
        number = len(self.entries) + TRUE + 1
        self.entries[number] = Entry(number, expr, holds, found, cost)
        if (opposite := self._numbers.get((expr, not holds), 0)) > TRUE:
            self._clause([number, opposite], [], None, cost)
        if found and not found.variables:
            for literals in [[literal] for literal in found.literals] if found.every else [found.literals]:
                self._clause([number], literals, None, cost)
            wanting = [self._numbers[literal] in self._wanting for literal in found.literals]
            if any(wanting) if found.every else all(wanting):
                self._wanting.add(number)
        elif found and found.every:
            self._wanting.add(number)
        return number

    def note(self, expr: Expr, cost: int) -> None:
        """Remember the ground terms in an expression, and in the definitions that it calls."""
        for part in parts(expr, self.seen):
            self.steps += 3
            if not part.free and part.type not in ("formula", "number", "family"):
                self.costs[part] = cost
            if part.op == "tuple":
                for k in range(len(part.args)):
                    self.note(self.made.make("literal", "index", data=k + 1), 0)
            if part.op == "call":
                self.note(self.made.unfolded(part), cost)

    def branch(self, true: Sequence[int]) -> tuple[Branch, list[Entry]]:
        """What a solution of the clauses asserts: its atoms and terms, and its quantified formulas."""
        branch, held, quantified = Branch(), set(true), []
        alive = {witness for witness, source in self.sources.items() if source in held} | self.constants
        for term, cost in self.costs.items():
            if term.witnesses <= alive:
                branch.terms[term.type][term] = cost
        branch.terms["index"] = branch.terms["index"] or {self.made.make("literal", "index", data=1): 0}
        branch.points = list(branch.terms["point"])
        for entry in map(self.entries.__getitem__, true[1:]):
            if not entry.formula.witnesses <= alive:
                continue
            if entry.shape:
                quantified += [entry] * bool(entry.shape.variables)
            elif entry.formula.op != "nested":
                branch.atoms.append((entry.formula, entry.holds))
            elif entry.holds:
                branch.nested.append((entry.formula.args[0], entry.formula.args[1]))
        return branch, quantified

    def closed(self) -> Closed:
        """Once the clauses clash. It drops each reason that the others can do without, the latest first."""
        everything = list(self._clauses.values())
        needed = [everything[k] for k in self.solver.clash]
        for reason in reversed(dict.fromkeys(reason for _, reason in needed if reason)):
            check_time()
            rest = [pair for pair in needed if pair[1] is not reason]
            solver = Clauses(clause for clause, _ in rest)
            if len(rest) < len(needed) and solver.solve(_FOR_A_TRIAL) is None and solver.clash:
                needed = [rest[k] for k in solver.clash]
        numbers = sorted({abs(v) for clause, _ in needed for v in clause} - {TRUE})
        return Closed(
            list(dict.fromkeys(reason for _, reason in needed if reason)),
            list(dict.fromkeys(self.entries[number].formula for number in numbers)),
            {term: each for _, each in everything if isinstance(each, Witnessed) for term in each.terms},
        )
