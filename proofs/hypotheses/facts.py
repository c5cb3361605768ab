"""What the search concludes, and from what."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from lattices.errors import InternalError
from lattices.order import bits
from proofs.hypotheses.partial_lattice import PartialLattice, Support
from proofs.hypotheses.terms import Clause, Pair, Term, Terms
from proofs.language.tree import Variable

Cases = tuple[tuple[Pair, ...], ...]


@dataclass(frozen=True, eq=False)
class Instance:
    clause: Clause
    values: Mapping[Variable, Term]
    lattice: PartialLattice
    """As it stood when the instance was chosen."""


@dataclass(eq=False)
class Fact:
    """All the pairs of one of the ``cases`` hold, if the ``suppositions`` do. With no case, those are absurd.

    A supposition is a fact too, which rests on itself alone. That of the `Failure` has one case with no pair.
    """

    number: int
    cases: Cases
    instance: Instance | None = None
    support: Support | None = None
    """The facts that it follows from directly. Few facts are needed, so this is found on demand."""
    suppositions: tuple[Fact, ...] = ()

    @property
    def bit(self) -> Support:
        return 1 << self.number


class Facts:
    """Those of one search, in all of its cases."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.listed: list[Fact] = []
        self._failure = self.suppose(())

    def conclude(self, cases: Cases, instance: Instance | None = None) -> Fact:
        self.listed.append(fact := Fact(len(self.listed), cases, instance))
        return fact

    def suppose(self, pairs: tuple[Pair, ...]) -> Fact:
        fact = self.conclude((pairs,))
        fact.support, fact.suppositions = 0, (fact,)
        return fact

    def accept(self, lattice: PartialLattice, instance: Instance, weight: float | None = None) -> Pair:
        """Add the conclusion of an instance with one case, and its terms. Its premises must hold."""
        (pair,) = self.terms.instances(instance.clause.cases[0], instance.values)
        for side in pair:
            lattice.add(side, weight)
        if lattice.holds(*pair) is None:
            lattice.suppose(*pair, self.conclude(((pair,),), instance).bit)
        return pair

    def by_cases(self, split: Fact, absurd: Mapping[Fact, Fact]) -> Fact:
        """The absurdity that follows when the supposition of each case of a split has led to one."""
        fact, parts = self.conclude(()), [self.explained(split), *absurd.values()]
        fact.support = sum(part.bit for part in parts)
        fact.suppositions = tuple(each for each in _suppositions(parts) if each not in absurd)
        return fact

    def explained(self, fact: Fact) -> Fact:
        """The fact, once it and all that it rests on have their supports and their suppositions."""
        found, waiting = [], fact.bit
        while waiting:
            last = self.listed[waiting.bit_length() - 1]
            waiting ^= last.bit
            if last.support is None:
                last.support = self._support(last)
                waiting |= last.support
                found.append(last)
        for each in reversed(found):
            each.suppositions = _suppositions([self.listed[number] for number in bits(each.support or 0)])
        return fact

    def behind(self, fact: Fact) -> list[Fact]:
        """An explained fact and all that it rests on, in order."""
        used = fact.bit
        for each in reversed(self.listed):
            used |= (each.support or 0) if used & each.bit else 0
        return [self.listed[number] for number in bits(used)]

    def _support(self, fact: Fact) -> Support:
        assert fact.instance
        clause, values, lattice = fact.instance.clause, fact.instance.values, fact.instance.lattice.copy()
        needed = self.terms.instances(clause.premises, values)
        if len(clause.cases) == 1:
            ((low, high),), (((a, b),),) = self.terms.instances(clause.cases[0], values), fact.cases
            needed += tuple(pair for pair in ((a, low), (high, b)) if pair[0] is not pair[1])
        support = self._failure.bit if clause.denies else 0
        for pair in needed:
            for side in pair:
                lattice.add(side)
            if (why := lattice.holds(*pair)) is None:
                raise InternalError("the sieve chose an instance that the partial lattice does not confirm")
            support |= why
        return support


def _suppositions(facts: list[Fact]) -> tuple[Fact, ...]:
    return tuple(sorted({each for fact in facts for each in fact.suppositions}, key=lambda each: each.number))
