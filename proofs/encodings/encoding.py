"""What the encodings share: the walk over the graph, and the loop that adds laws until a model is sound."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from lattices.errors import LimitError
from lattices.lattice import Lattice
from proofs.encodings.circuit import MAX_GATES, Circuit
from proofs.ground.graph import Graph, Term, Unknown, subterms
from proofs.solvers import solve


class Unsupported(LimitError):
    """The formula has a part that this encoding cannot say."""


def is_polynomial(function: Unknown) -> bool:
    """Any other function or operation obeys no law but that it has one value at each point."""
    return function.sort in ("wlp", "lp")


@dataclass(frozen=True)
class Model:
    """A finite lattice, and the element that each encoded term is in it."""

    lattice: Lattice
    position: Callable[[Term], int]


class Encoding(ABC):
    """A query that is satisfiable whenever the formula is true in a lattice of some kind."""

    logic, check = "QF_UF", "(check-sat)"

    def __init__(self, graph: Graph, formula: Term) -> None:
        self.graph, self.formula, self.circuit = graph, formula, Circuit()
        self.of: dict[Term, Any] = {}
        self.applied: dict[Unknown, list[Term]] = {}
        self.laws: list[int] = []
        self.values: dict[int, int] = {}

    def encode(self, root: Term) -> Any:
        for term in subterms(root) if root not in self.of else ():
            if term in self.of:
                continue
            args = [self.of[arg] for arg in term.args]
            if term.op in ("and", "or"):
                self.of[term] = (self.circuit.all if term.op == "and" else self.circuit.any)(args)
            elif term.op == "nleq":
                self.of[term] = -self.encode(self.graph.negate(term))
            else:
                self.of[term] = self.translate(term, args)
            if term.op == "apply":
                self.applied.setdefault(term.data, []).append(term)
        return self.of[root]

    @abstractmethod
    def translate(self, term: Term, args: list[Any]) -> Any:
        """An element or an atom ``leq``, given its arguments."""

    @abstractmethod
    def polynomial_laws(self, sort: str, applied: list[Term]) -> Iterable[int]:
        """What holds between values of one ``wlp`` or ``lp``: it preserves sublattices of L x L."""

    @abstractmethod
    def value(self, term: Term) -> Hashable:
        """The element in the solver's last model, as anything that tells elements apart."""

    @abstractmethod
    def model(self) -> Model:
        """The solver's last model as a lattice."""

    def script(self) -> str:
        asserted = [self.encode(self.formula)]
        for function, applied in list(self.applied.items()):
            if is_polynomial(function):
                asserted += self.polynomial_laws(function.sort, applied)
        return self.circuit.script(self.circuit.all([*asserted, *self.laws]), self.logic, self.check)

    def read(self, model: dict[str, int]) -> None:
        self.values = self.circuit.values(model)

    def broken_laws(self) -> list[Term]:
        """Formulas that are true in every lattice of the kind, but that the last model makes false."""
        return []

    def ambiguities(self) -> list[Term]:
        """That a function has one value at a point, for each place where the last model gives it two."""
        broken = []
        for function, applied in self.applied.items():
            seen: dict[tuple[Hashable, ...], Term] = {}
            for term in applied if not is_polynomial(function) else ():
                twin = seen.setdefault(tuple(map(self.value, term.args)), term)
                if self.value(twin) != self.value(term):
                    broken.append(one_value(self.graph, twin, term))
        return broken

    def extended(self, formulas: list[Term]) -> Encoding:
        self.formula = self.graph.all([self.formula, *formulas])
        return self


@dataclass(frozen=True)
class Effort:
    """Bounds on an attempt. None is a time, so an attempt ends in the same way on every machine."""

    instances: int = 80_000
    gates: int = MAX_GATES
    steps: int = 0
    """Z3's own count of steps, or 0 for no bound."""
    rich: bool = False
    """Whether to try more kinds of functions as witnesses, and more instances of the modular law."""
    models: int = 0
    """How many models may each suggest more instances. With none, the instances are chosen beforehand."""


FULL = Effort()
QUICK = Effort(2500, 100_000, 6_000_000)
RICH = Effort(2500, 100_000, 6_000_000, rich=True, models=8)
GUIDED = Effort(2500, 100_000, 6_000_000, rich=True, models=20)


def decide(encoding: Encoding, effort: Effort = FULL, patience: float = math.inf) -> str | Encoding:
    """A script that Z3 found unsatisfiable, or the encoding with a model.

    The model breaks no law. It has no ambiguity either, unless ``patience`` rounds did not remove them all.
    """
    while True:
        encoding.circuit.limit = effort.gates
        script = encoding.script()
        answer = solve(script, encoding.circuit.names, effort=effort.steps)
        if answer.status == "unsat":
            return script
        if answer.status != "sat":
            raise LimitError("Z3 answered 'unknown'")
        encoding.read(answer.values)
        if broken := encoding.broken_laws():
            encoding.laws += [encoding.encode(law) for law in broken]
        elif patience > 0 and (ambiguities := encoding.ambiguities()):
            encoding, patience = encoding.extended(ambiguities), patience - 1
        else:
            return encoding


def unsupported(term: Term) -> Unsupported:
    what = {"named": "a named element", "bigmeet": "a meet over all values of a lattice-valued sort"}
    what["bigjoin"] = what["bigmeet"].replace("meet", "join")
    return Unsupported(f"the claim has {what.get(term.op, 'a quantifier inside a term')}")


def one_value(graph: Graph, a: Term, b: Term) -> Term:
    """That two applications of one function are equal if their arguments are."""
    assert a.op == b.op == "apply" and a.data is b.data
    return graph.implies(graph.all(map(graph.equal, a.args, b.args)), graph.equal(a, b))


def order_laws(graph: Graph, sort: str, applied: list[Term]) -> list[Term]:
    """The order is a sublattice of L x L that holds each (c, c). Without constants, so is each interval."""
    laws = [
        graph.implies(graph.all(map(graph.leq, a.args, b.args)), graph.leq(a, b))
        for a in applied
        for b in applied
    ]
    if sort == "lp":
        laws += [
            graph.all([graph.leq(graph.meet(a.args), a), graph.leq(a, graph.join(a.args))]) for a in applied
        ]
    return laws
