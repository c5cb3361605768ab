"""Which elements to add when the clauses say nothing more about those that there are."""

from __future__ import annotations

import copy
import heapq
import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Any

from lattices.order import bits
from proofs.hypotheses.facts import Facts, Instance
from proofs.hypotheses.partial_lattice import PartialLattice
from proofs.hypotheses.plans import Plan
from proofs.hypotheses.sieve import FILTER, IDEAL, Sieve, Sieved
from proofs.hypotheses.terms import Clause, Operation, Pair, Witness

_TRIES = 8
"""Candidates for each element that is to be added, since many turn out to be there already."""
_COMBINATIONS = 1000
"""The tuples of elements among which the lightest new values of one operation are sought."""
_VALUES = 6
"""New values of the operations in one round."""
_AGAIN = 2
"""How much further from the goal an inequality counts each time that it has been followed."""


class Growth:
    """The partial lattice of one case, and the leads that have not been followed in it."""

    def __init__(self, facts: Facts, lattice: PartialLattice, clauses: Sequence[Clause], plan: Plan) -> None:
        self.facts, self.lattice, self.plan = facts, lattice, plan
        self.useful: list[Instance] = []
        """Instances that told something about the elements, though their terms were not added."""
        self.wanted: dict[Pair, float] = {}
        """Inequalities that would help. The one with the least number is followed next."""
        self.depths: dict[Pair, float] = {}
        """How far from the goal each of them is."""
        heads = {term.head: len(term.args) for clause in clauses for term in clause.terms if term.variables}
        self._operations = {head: count for head, count in heads.items() if isinstance(head, Operation)}
        for clause in clauses:
            for pair in () if clause.variables else clause.premises:
                self._want(pair, len(clause.cases))
        self.probed: set[object] = set()
        """The candidates for an ``exists`` that have had their try."""
        self._work = 0

    def copy(self) -> Growth:
        twin = copy.copy(self)
        twin.lattice, twin.useful, twin.wanted = self.lattice.copy(), list(self.useful), dict(self.wanted)
        twin.depths, twin.probed = dict(self.depths), set(self.probed)
        return twin

    def grow(self, sieved: Sieved) -> int:
        """One round. Returns the work that it took."""
        self._work, before = 0, len(self.lattice.terms)
        self._grow([(clause, sieve) for clause, sieve in sieved if len(clause.cases) == 1])
        closing = 3 * (len(self.lattice.terms) - before) * len(self.lattice)
        return self._work + closing + sum(sieve.cost() for _, sieve in sieved)

    def _grow(self, sieved: Sieved) -> None:
        plan, before = self.plan, len(self.lattice)
        self._by_use()
        used = len(self.lattice) > before
        self.wanted = {pair: far for pair, far in self.wanted.items() if self.lattice.holds(*pair) is None}
        for pair in heapq.nsmallest(plan.wanted, self.wanted, key=self.wanted.__getitem__):
            self._towards(pair, sieved)
            self.wanted[pair] += _AGAIN
        self._by_triggers(sieved)
        if plan.frugal and len(self.lattice) > before:
            return
        self._lightest(self._operations, _VALUES)
        if not used:
            self._lightest({"meet": 2, "join": 2}, plan.light)

    def _by_use(self) -> None:
        self.useful.sort(key=weight, reverse=True)
        taken = 0
        while self.useful and taken < self.plan.useful:
            size = len(self.lattice.terms)
            self.facts.accept(self.lattice, self.useful.pop())
            taken += len(self.lattice.terms) > size

    def _want(self, pair: Pair, distance: float) -> None:
        low, high = pair
        if pair not in self.depths and self.lattice.holds(low, high) is None:
            self.wanted[pair] = self.depths[pair] = distance
            for part in low.args if low.head == "join" else ():
                self._want((part, high), distance)
            for part in high.args if high.head == "meet" else ():
                self._want((low, part), distance)

    def _towards(self, pair: Pair, sieved: Sieved) -> None:
        """Follow the instances whose conclusion bears on a wanted inequality.

        Backwards, one would give it, exactly or with room to spare, so its premises are wanted. Forwards, one
        holds and has a side in common with it, so the gap that is left is wanted. Loosely, a side is only
        comparable.
        """
        if not sieved:
            return
        ends = [sieved[0][1].diagram.lattice.find(side) for side in pair]
        if not (ends[0] and ends[1]):
            return
        (a, _), (b, _), plan = ends[0], ends[1], self.plan
        exactly, backwards, forwards, loosely, naming = [], [], [], [], []
        for clause, sieve in sieved:
            ((low, high),) = clause.cases[0]
            ready, unmet = sieve.all_of(clause.premises), sieve.unmet(clause)
            above, below = sieve.bounds(low, IDEAL)[a], sieve.bounds(high, FILTER)[b]
            left, right = above and sieve.equals(low)[a], below and sieve.equals(high)[b]
            exactly.append((clause, sieve, left & right & sieve.all & ~ready))
            left, right = left * bool(low.args), right * bool(high.args)
            backwards.append((clause, sieve, (left & below | above & right) & sieve.all & ~ready))
            forwards.append((clause, sieve, (left | right) & unmet))
            loosely.append((clause, sieve, (above | below) & unmet))
            for witness in (term for term in clause.terms if isinstance(term.head, Witness)):
                about = (sieve.equals(arg)[end] for arg in witness.args for end in (a, b))
                naming.append((clause, sieve, reduce(or_, about, 0) & unmet & ~sieve.known(witness)))
        far = self.depths[pair] + 1
        heavy = far + 1.5 if plan.near else None
        for instance in itertools.chain(self._fruitful(exactly, 3), self._fruitful(backwards, 1)):
            for premise in self.facts.terms.instances(instance.clause.premises, instance.values):
                for side in premise:
                    self.lattice.add(side, heavy)
                self._want(premise, far)
        leads = (forwards, 1), (loosely, plan.loose), (naming, 1)
        for instance in itertools.chain(*(self._fruitful(*lead) for lead in leads)):
            low, high = self.facts.accept(self.lattice, instance, heavy)
            if self.lattice.holds(pair[0], high) is not None:
                self._want((high, pair[1]), far)
            elif self.lattice.holds(low, pair[1]) is not None:
                self._want((pair[0], low), far)

    def _by_triggers(self, sieved: Sieved) -> None:
        """Accept instances that speak of values of operations that are there already, or name a witness."""
        tight, others, naming = [], [], []
        for clause, sieve in sieved:
            own = [term for term in clause.terms if term.variables and term.head not in ("meet", "join")]
            if not (own := [term for term in own if term.args]) or not (unmet := sieve.unmet(clause)):
                continue
            if any(isinstance(term.head, Witness) for term in own):
                naming.append((clause, sieve, unmet))
            whole = [term for term in own if len(term.variables) == len(clause.variables)]
            exact = sieve.all_of(premise[::-1] for premise in clause.premises)
            matched = unmet & reduce(or_, map(sieve.known, whole or own))
            tight.append((clause, sieve, matched & exact))
            others.append((clause, sieve, matched))
        for choices, count in ((tight, 2), (others, 1), (naming, 1)):
            for instance in self._fruitful(choices, count):
                self.facts.accept(self.lattice, instance)

    def _fruitful(self, choices: Sequence[tuple[Clause, Sieve, int]], count: int) -> Iterator[Instance]:
        """The lightest instances, until ``count`` of them have led to a new element or a new wish."""
        if not count:
            return
        found = [
            Instance(clause, values, sieve.diagram.lattice)
            for clause, sieve, tuples in choices
            for values in itertools.islice(sieve.each(tuples), _TRIES * count)
        ]
        self._work += 3 * len(found)
        for instance in sorted(found, key=weight)[: _TRIES * count]:
            before = len(self.lattice), len(self.wanted)
            yield instance
            count -= len(self.lattice) > before[0] or len(self.wanted) > before[1]
            if not count:
                return

    def _lightest(self, heads: Mapping[Any, int], count: int) -> None:
        lattice, weights = self.lattice, self.lattice.weights
        ranked = sorted(bits(lattice.alive), key=weights.__getitem__)
        missing = [
            (sum(weights[arg] for arg in args), head, args)
            for head, length in (heads.items() if count else ())
            for args in itertools.product(ranked[: round(_COMBINATIONS ** (1 / length))], repeat=length)
            if (head not in ("meet", "join") or args[0] < args[1]) and lattice.value(head, list(args)) is None
        ]
        self._work += len(missing)
        enough = len(lattice) + count
        for _, head, args in heapq.nsmallest(_TRIES * count, missing, key=lambda item: item[0]):
            if len(lattice) < enough:
                lattice.add(self.facts.terms.make(head, *(lattice.terms[arg] for arg in args)))


def weight(instance: Instance) -> float:
    lattice = instance.lattice
    return sum(
        lattice.weights[found[0]] for term in instance.values.values() if (found := lattice.find(term))
    )
