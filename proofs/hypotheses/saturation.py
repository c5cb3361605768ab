"""The search: draw the consequences of the clauses, split into cases, and add elements."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import and_, or_

from lattices.order import bits
from proofs.hypotheses.facts import Fact, Facts, Instance
from proofs.hypotheses.partial import PartialLattice
from proofs.hypotheses.sieve import FILTER, IDEAL, Diagram, Sieve, blocks
from proofs.hypotheses.terms import Clause, Operation, Terms, Witness
from proofs.language.tree import Variable


class GaveUp(Exception):
    pass


@dataclass(frozen=True)
class Plan:
    tuples: int = 30_000
    useful: int = 2
    light: int = 6
    unmet: int = 0
    directed: int = 0
    applied: int = 6
    slope: float = 0.2
    new: float | None = None
    always: bool = False
    elements: int = 200


@dataclass
class Branch:
    lattice: PartialLattice
    useful: list[Instance] = field(default_factory=list)


class Search:
    def __init__(self, terms: Terms, clauses: list[Clause], plan: Plan, work: int) -> None:
        self.terms, self.plan, self.work = terms, plan, work
        self.facts = Facts(terms)
        self.all = clauses
        clauses = sorted((c for c in clauses if not self._trivial(c)), key=lambda clause: len(clause.cases))
        self.ground = [clause for clause in clauses if not clause.variables]
        self.general: dict[tuple[Variable, ...], list[Clause]] = {}
        for clause in clauses:
            if clause.variables:
                self.general.setdefault(clause.variables, []).append(clause)
        heads = {term.head: len(term.args) for clause in clauses for term in clause.terms if term.variables}
        self.operations = {head: count for head, count in heads.items() if isinstance(head, Operation)}
        self.rounds = 0

    def _trivial(self, clause: Clause) -> bool:
        lattice = PartialLattice(self.terms)
        for term in clause.terms if clause.cases and clause.variables else ():
            lattice.add(term)
        for pair in clause.premises if clause.variables else ():
            lattice.suppose(*pair, 0)
        return any(all(lattice.holds(*pair) is not None for pair in case) for case in clause.cases)

    def run(self) -> list[Fact]:
        lattice = PartialLattice(self.terms)
        for clause in self.all:
            for term in clause.terms:
                if not term.variables:
                    lattice.add(term, 1 + self.plan.slope * (term.size - 1))
        return self.facts.behind(self._refute(Branch(lattice), 0))

    def _spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise GaveUp

    def _refute(self, branch: Branch, depth: int) -> Fact:
        lattice = branch.lattice
        while True:
            self.rounds += 1
            self.size = len(lattice)
            self._spend(10 * len(lattice) + 5 * len(self.ground))
            if len(lattice) > self.plan.elements or depth > 200:
                raise GaveUp
            split = None
            if broken := next(self._broken(lattice), None):
                split = Instance(broken, {}, lattice.copy())
                if len(broken.cases) == 1:
                    self._accept(lattice, split)
                    continue
                if not broken.cases:
                    return self._split(branch, split, depth)
            diagram, before = Diagram(lattice), len(self.facts.listed)
            sieves = []
            for sieve in self._sieves(diagram):
                sieves.append(sieve)
                absurd = self._sift(branch, sieve)
                self._spend(sieve.cost())
                if absurd:
                    return self._split(branch, absurd, depth)
                if len(self.facts.listed) > before and len(sieves) >= len(self.general):
                    break
            if len(self.facts.listed) > before and not self.plan.always:
                continue
            if split := split or self._undecided(sieves):
                return self._split(branch, split, depth)
            size = len(lattice.terms)
            split = self._grow(branch, sieves)
            self._spend(
                sum(sieve.cost() for sieve in sieves) + (len(lattice.terms) - size) * len(lattice) * 2
            )
            if split:
                return self._split(branch, split, depth)
            if len(lattice.terms) == size and len(self.facts.listed) == before:
                raise GaveUp

    def _broken(self, lattice: PartialLattice) -> Iterator[Clause]:
        for clause in self.ground:
            met = (all(lattice.holds(*p) is not None for p in ps) for ps in (clause.premises, *clause.cases))
            if next(met) and not any(met):
                yield clause

    def _sieves(self, diagram: Diagram) -> Iterator[Sieve]:
        rows = [blocks(len(variables), len(diagram.ranked), self.plan.tuples) for variables in self.general]
        for level in itertools.zip_longest(*rows):
            for variables, block in zip(self.general, level, strict=True):
                if block:
                    yield Sieve(diagram, variables, block)

    def _sift(self, branch: Branch, sieve: Sieve) -> Instance | None:
        lattice, then = branch.lattice, sieve.diagram.lattice
        for clause in self.general[sieve.variables]:
            if len(clause.cases) > 1 or not (among := sieve.all_of(clause.premises)):
                continue
            if not clause.cases:
                return Instance(clause, sieve.values(among), then)
            for a, b, tuples in sieve.news(*clause.cases[0][0], among):
                if lattice.holds(*(pair := (then.terms[a], then.terms[b]))) is None:
                    branch.useful.append(instance := Instance(clause, sieve.values(tuples), then))
                    lattice.suppose(*pair, self.facts.conclude(((pair,),), instance).bit)
        return None

    def _unmet(self, sieve: Sieve, clause: Clause) -> int:
        among = sieve.all_of(clause.premises)
        return among and among & ~reduce(or_, map(sieve.all_of, clause.cases), 0)

    def _cost(self, instance: Instance) -> float:
        lattice = instance.lattice
        return sum(lattice.weights[lattice.add(value)[0]] for value in instance.values.values())

    def _undecided(self, sieves: list[Sieve]) -> Instance | None:
        found = []
        for sieve in sieves:
            for clause in self.general[sieve.variables]:
                if len(clause.cases) > 1 and (among := self._unmet(sieve, clause)):
                    sides = (side for case in clause.cases for pair in case for side in pair)
                    if among := reduce(and_, map(sieve.known, sides), among):
                        found.append(Instance(clause, sieve.values(among), sieve.diagram.lattice))
        return min(found, key=self._cost, default=None)

    def _accept(self, lattice: PartialLattice, instance: Instance) -> None:
        (pair,) = self.terms.instances(instance.clause.cases[0], instance.values)
        for side in pair:
            lattice.add(side, self.plan.new)
        if lattice.holds(*pair) is None:
            lattice.suppose(*pair, self.facts.conclude(((pair,),), instance).bit)

    def _split(self, branch: Branch, instance: Instance, depth: int) -> Fact:
        cases = tuple(self.terms.instances(case, instance.values) for case in instance.clause.cases)
        split, supposed, results = self.facts.conclude(cases, instance), 0, []
        if not cases:
            self.facts.behind(split)
            return split
        for case in cases:
            supposition, lattice = self.facts.suppose(case), branch.lattice.copy()
            for pair in case:
                lattice.suppose(*pair, supposition.bit)
            absurd = self._refute(Branch(lattice, list(branch.useful)), depth + 1)
            if not absurd.suppositions & supposition.bit:
                return absurd
            supposed |= supposition.bit
            results.append(absurd)
        return self.facts.by_cases(split, supposed, results)

    def _grow(self, branch: Branch, sieves: list[Sieve]) -> Instance | None:
        lattice, plan = branch.lattice, self.plan
        branch.useful.sort(key=self._cost, reverse=True)
        taken = 0
        while branch.useful and taken < plan.useful:
            size = len(lattice.terms)
            self._accept(lattice, branch.useful.pop())
            taken += len(lattice.terms) > size
        split = None
        goals = [
            (a[0], b[0])
            for clause in self.ground
            if not clause.cases
            for low, high in clause.premises
            if sieves and (then := sieves[0].diagram.lattice).holds(low, high) is None
            if (a := then.find(low)) and (b := then.find(high))
        ]
        for sieve in sieves[: len(self.general)]:
            for clause in self.general[sieve.variables]:
                if not clause.cases:
                    continue
                own = [t for t in clause.terms if t.variables and isinstance(t.head, Operation | Witness)]
                if not (own or plan.unmet or plan.directed or len(clause.cases) > 1):
                    continue
                among = self._unmet(sieve, clause)
                if len(clause.cases) > 1:
                    if among:
                        instance = Instance(clause, sieve.values(among), sieve.diagram.lattice)
                        split = min(filter(None, [split, instance]), key=self._cost)
                    continue
                low, high = clause.cases[0][0]
                choices = [(among, plan.unmet or any(isinstance(t.head, Witness) for t in own))]
                if own:
                    choices.append((among & reduce(or_, map(sieve.known, own)), 1))
                if plan.directed:
                    near = 0
                    for a, b in goals:
                        near |= sieve.bounds(low, IDEAL)[a] | sieve.bounds(high, FILTER)[b]
                    choices.append((among & near, plan.directed))
                for tuples, count in choices:
                    for _ in range(count):
                        if tuples:
                            self._accept(
                                lattice, Instance(clause, sieve.values(tuples), sieve.diagram.lattice)
                            )
                            tuples &= tuples - 1
        if self.general:
            self._lightest(lattice, self.operations, plan.applied)
            if not taken:
                self._lightest(lattice, {"meet": 2, "join": 2}, plan.light)
        return split

    def _lightest(self, lattice: PartialLattice, heads: Mapping[object, int], count: int) -> None:
        weights = lattice.weights
        ranked = sorted(bits(lattice.alive), key=weights.__getitem__)
        missing = [
            (sum(weights[arg] for arg in args), head, args)
            for head, length in heads.items()
            for args in itertools.product(ranked[: round(1000 ** (1 / length))], repeat=length)
            if (head not in ("meet", "join") or args[0] < args[1]) and lattice.value(head, list(args)) is None
        ]
        missing.sort(key=lambda item: item[0])
        self._spend(len(missing))
        target = len(lattice) + count
        for _, head, args in missing[: 10 * count]:
            if len(lattice) >= target:
                break
            lattice.add(self.terms.make(head, *(lattice.terms[arg] for arg in args)))
