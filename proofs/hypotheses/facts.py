"""What the search concludes, and from what."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from lattices.errors import InternalError
from lattices.order import bits
from proofs.hypotheses.partial import PartialLattice, Support
from proofs.hypotheses.terms import Clause, Pair, Term, Terms
from proofs.language.tree import Variable

DENIAL = 1
"""The first supposition: that the goal's conclusion fails."""


@dataclass(frozen=True, eq=False)
class Instance:
    clause: Clause
    values: Mapping[Variable, Term]
    lattice: PartialLattice
    """As it stood when the instance was chosen."""


@dataclass(eq=False)
class Fact:
    """All the pairs of one of the ``cases`` hold, if the ``suppositions`` do. With no case, those are absurd.

    A supposition is a fact too, which rests on itself alone.
    """

    number: int
    cases: tuple[tuple[Pair, ...], ...]
    instance: Instance | None = None
    support: Support | None = None
    """The facts that it follows from directly. Few facts are needed, so this is found on demand."""
    suppositions: Support = 0

    @property
    def bit(self) -> Support:
        return 1 << self.number


class Facts:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.listed: list[Fact] = []
        self.suppose(())

    def conclude(self, cases: tuple[tuple[Pair, ...], ...], instance: Instance | None = None) -> Fact:
        self.listed.append(fact := Fact(len(self.listed), cases, instance))
        return fact

    def suppose(self, pairs: tuple[Pair, ...]) -> Fact:
        fact = self.conclude((pairs,))
        fact.support, fact.suppositions = 0, fact.bit
        return fact

    def by_cases(self, split: Fact, supposed: Support, absurd: list[Fact]) -> Fact:
        """The absurdity that follows when each case of a split has led to one."""
        fact = self.conclude(())
        fact.support = sum(part.bit for part in (split, *absurd))
        self.behind(split)
        for part in (split, *absurd):
            fact.suppositions |= part.suppositions & ~supposed
        return fact

    def behind(self, last: Fact) -> list[Fact]:
        """A fact and all that it rests on, in order, each with its support and its suppositions."""
        found, waiting = [], last.bit
        while waiting:
            found.append(fact := self.listed[waiting.bit_length() - 1])
            if fact.support is None:
                fact.support = self._explained(fact)
            waiting = waiting & ~fact.bit | fact.support
        for fact in reversed(found):
            for number in bits(fact.support or 0) if fact.instance else ():
                fact.suppositions |= self.listed[number].suppositions
        return found[::-1]

    def _explained(self, fact: Fact) -> Support:
        assert fact.instance
        clause, values, lattice = fact.instance.clause, fact.instance.values, fact.instance.lattice.copy()
        needed = self.terms.instances(clause.premises, values)
        if len(clause.cases) == 1:
            ((low, high),), (((a, b),),) = self.terms.instances(clause.cases[0], values), fact.cases
            needed += tuple(pair for pair in ((a, low), (high, b)) if pair[0] is not pair[1])
        support = DENIAL * clause.denies
        for pair in needed:
            for side in pair:
                lattice.add(side)
            if (why := lattice.holds(*pair)) is None:
                raise InternalError("the sieve chose an instance that the partial lattice does not confirm")
            support |= why
        return support
