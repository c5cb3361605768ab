"""The search: draw the consequences of the clauses, split into cases, and add elements."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_

from proofs.hypotheses.facts import Fact, Facts, Instance
from proofs.hypotheses.growth import Growth, weight
from proofs.hypotheses.partial_lattice import PartialLattice
from proofs.hypotheses.plans import Plan
from proofs.hypotheses.sieve import Diagram, Sieve, Sieved, blocks
from proofs.hypotheses.terms import Clause, Terms, Witness
from proofs.language.tree import Variable

_MAX_ELEMENTS = 200
"""A partial lattice that has grown so far is seldom near a proof."""
_PROBE, _PROBES = 5000, 6
"""The work for one candidate for an ``exists``, and the candidates in one round."""
_BY_SIZE = 0.2
"""What each further part of one of the goal's own terms adds to its weight."""
_MAX_DEPTH = 150
"""Of cases within cases."""


class GaveUp(Exception):
    """The work is spent, or there is nothing more to try."""


class Search:
    """One try by one plan. It raises `GaveUp` once it has done its ``work``."""

    def __init__(self, terms: Terms, clauses: Sequence[Clause], plan: Plan, work: int) -> None:
        self.terms, self.plan, self.work, self.facts = terms, plan, work, Facts(terms)
        self.clauses = sorted(clauses, key=lambda clause: len(clause.cases))
        self.ground = [clause for clause in self.clauses if not clause.variables]
        self.general: dict[tuple[Variable, ...], list[Clause]] = {}
        for clause in self.clauses:
            if clause.variables and not self._is_trivial(clause):
                self.general.setdefault(clause.variables, []).append(clause)
        self._probing = False

    def _is_trivial(self, clause: Clause) -> bool:
        """Whether it holds in every lattice, as one half of most identities does."""
        lattice = PartialLattice(self.terms)
        for term in clause.terms:
            lattice.add(term)
        for pair in clause.premises:
            lattice.suppose(*pair, 0)
        return any(all(lattice.holds(*pair) is not None for pair in case) for case in clause.cases)

    def start(self) -> PartialLattice:
        """The terms that the clauses mention. They are all light, whatever their size."""
        lattice = PartialLattice(self.terms)
        chance = random.Random(self.plan.seed)
        for term in (term for clause in self.clauses for term in clause.terms if not term.variables):
            lattice.add(term, 1 + _BY_SIZE * (term.size - 1) + bool(self.plan.seed) * chance.random())
        return lattice

    def run(self, lattice: PartialLattice) -> list[Fact]:
        """The facts of a refutation, each after those that it rests on."""
        return self.facts.behind(self._refute(Growth(self.facts, lattice, self.clauses, self.plan), 0))

    def _spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise GaveUp

    def _refute(self, branch: Growth, depth: int) -> Fact:
        """The absurdity of one case. ``depth`` counts the cases that it lies in."""
        lattice = branch.lattice
        while (len(lattice) <= _MAX_ELEMENTS or not self.general) and depth <= _MAX_DEPTH:
            self._spend(20 * len(lattice) + 5 * len(self.ground))
            broken = next(self._broken(lattice), None)
            split = broken and Instance(broken, {}, lattice.copy())
            if split and len(split.clause.cases) == 1:
                self.facts.accept(lattice, split)
                continue
            if split and not (split.clause.cases and self.general):
                return self._split(branch, split, depth)
            before = len(self.facts.listed), len(lattice.terms)
            sieved, absurd = self._sifted(branch)
            if absurd:
                return self._split(branch, absurd, depth)
            if len(self.facts.listed) > before[0] and (not self.plan.hasty or any(self._broken(lattice))):
                continue
            if split := split or self._undecided(sieved, among_elements=True):
                return self._split(branch, split, depth)
            if not sieved:
                break
            self._spend(branch.grow(sieved))
            if self.plan.probing and not self._probing:
                if found := self._probe(branch, sieved, depth):
                    return found
                sieved = [(clause, sieve) for clause, sieve in sieved if not clause.denies]
            if split := self._undecided(sieved, among_elements=False):
                return self._split(branch, split, depth)
            if (len(self.facts.listed), len(lattice.terms)) == before:
                break
        raise GaveUp

    def _sifted(self, branch: Growth) -> tuple[Sieved, Instance | None]:
        """Sift the light tuples, and heavier ones as long as nothing comes of it. Or find an absurdity."""
        sieves, before = [], len(self.facts.listed)
        for sieve in self._sieves(Diagram(branch.lattice)) if self.general else ():
            sieves.append(sieve)
            if absurd := self._sift(branch, sieve):
                return [], absurd
            self._spend(sieve.cost())
            if len(self.facts.listed) > before and len(sieves) >= len(self.general):
                break
        return [(clause, sieve) for sieve in sieves for clause in self.general[sieve.variables]], None

    def _broken(self, lattice: PartialLattice) -> Iterator[Clause]:
        """The clauses with no variable whose premises hold, while no case does."""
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

    def _sift(self, branch: Growth, sieve: Sieve) -> Instance | None:
        """Conclude all that the instances say about the elements. Returns one that is absurd, if any is."""
        lattice, then = branch.lattice, sieve.diagram.lattice
        for clause in self.general[sieve.variables]:
            if len(clause.cases) > 1 or not (among := sieve.all_of(clause.premises)):
                continue
            if not clause.cases:
                return Instance(clause, next(sieve.each(among)), then)
            for a, b, tuples in sieve.news(*clause.cases[0][0], among):
                if lattice.holds(*(pair := (then.terms[a], then.terms[b]))) is None:
                    branch.useful.append(instance := Instance(clause, next(sieve.each(tuples)), then))
                    lattice.suppose(*pair, self.facts.conclude(((pair,),), instance).bit)
        return None

    def _undecided(self, sieved: Sieved, *, among_elements: bool) -> Instance | None:
        """The lightest instance that has several cases, of which none is known to hold."""
        found = []
        for clause, sieve in sieved:
            if len(clause.cases) > 1 and (among := sieve.unmet(clause)):
                sides = (side for case in clause.cases for pair in case for side in pair if among_elements)
                if among := reduce(and_, map(sieve.known, sides), among):
                    found.append(Instance(clause, next(sieve.each(among)), sieve.diagram.lattice))
        return min(found, key=weight, default=None)

    def _probe(self, branch: Growth, sieved: Sieved, depth: int) -> Fact | None:
        """Give a little work to each of a few instances that name a witness, and forget those that fail."""
        found = [
            Instance(clause, values, sieve.diagram.lattice)
            for clause, sieve in sieved
            if clause.denies and clause.cases and any(isinstance(term.head, Witness) for term in clause.terms)
            for values in itertools.islice(sieve.each(sieve.unmet(clause)), len(branch.probed) + _PROBES)
            if tuple(values.values()) not in branch.probed
        ]
        for instance in sorted(found, key=weight)[:_PROBES]:
            if (key := tuple(instance.values.values())) not in branch.probed:
                branch.probed.add(key)
                self._spend(_PROBE)
                spare, self.work, self._probing = self.work, _PROBE, True
                try:
                    return self._split(branch, instance, depth)
                except GaveUp:
                    pass
                finally:
                    self.work, self._probing = self.work + spare, False
        return None

    def _split(self, branch: Growth, instance: Instance, depth: int) -> Fact:
        cases = tuple(self.terms.instances(case, instance.values) for case in instance.clause.cases)
        split, results = self.facts.conclude(cases, instance), {}
        if not cases:
            return self.facts.explained(split)
        for case in cases:
            supposition, inner = self.facts.suppose(case), branch.copy()
            for pair in case:
                inner.lattice.suppose(*pair, supposition.bit)
            absurd = results[supposition] = self._refute(inner, depth + 1)
            if supposition not in absurd.suppositions:  # the split was needless
                return absurd
        return self.facts.by_cases(split, results)
