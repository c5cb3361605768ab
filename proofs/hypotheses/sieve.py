"""What many instances of a clause would say, all at once and without adding their terms.

The *ideal* of a term is all that is known to lie below it, and its *filter* all that lies above it. Each is
kept as a list with one integer for each element, whose bit t speaks of the t-th tuple of values. So one
operation on integers serves thousands of instances.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import and_, or_
from typing import Any

import numpy as np

from lattices.limits import check_time
from lattices.order import Array, bits
from proofs.hypotheses.partial_lattice import PartialLattice
from proofs.hypotheses.terms import Clause, Pair, Term
from proofs.language.tree import Variable

IDEAL, FILTER = 0, 1
Planes = list[int]

_FIRST_BLOCK = 1 << 13
_BLOCK = 1 << 16
"""Tuples in a block. A longer integer would not stay in the processor's cache."""
_EVEN = 4
"""The tuples come in order of the product of rank + this. A larger number favours tuples of even ranks."""


class Block:
    """Some tuples of ranks. ``planes[place][rank]`` says which of them have that rank in that place."""

    def __init__(self, tuples: Array) -> None:
        self.tuples, self.all = tuples, (1 << len(tuples)) - 1
        self.planes = [
            [
                int.from_bytes(np.packbits(column == rank, bitorder="little").tobytes(), "little")
                for rank in range(int(column.max()) + 1)
            ]
            for column in np.ascontiguousarray(tuples.T)
        ]


def blocks(length: int, elements: int, most: int) -> Iterator[Block]:
    """About ``most`` tuples of ranks, the lightest first. A few may have ranks beyond the elements."""
    step = 1 << max(2, elements.bit_length() - 3)
    ranks = -(-elements // step) * step
    start = 0
    while start < min(most, ranks**length):
        yield (block := _block(length, ranks, start))
        start += len(block.tuples)


@lru_cache(maxsize=64)
def _block(length: int, ranks: int, start: int) -> Block:
    stop = start + min(_BLOCK, 3 * start or _FIRST_BLOCK)
    count = _FIRST_BLOCK
    while count < stop:
        count *= 4
    return Block(_lightest(length, ranks, count)[start:stop])


@lru_cache(maxsize=16)
def _lightest(length: int, ranks: int, count: int) -> Array:
    """The first tuples of all. A tuple's prefix is among the first tuples of its own length."""
    tuples, costs = np.zeros((1, 0), np.uint16), np.ones(1)
    for _ in range(length):
        factors = np.arange(ranks) + float(_EVEN)
        low, high = 0.0, costs[-1] * factors[-1] + 1
        for _ in range(40):
            middle = (low + high) / 2
            enough = np.searchsorted(costs, middle / factors).sum() >= count
            low, high = (low, middle) if enough else (middle, high)
        lengths = np.searchsorted(costs, high * (1 + 1e-9) / factors)
        last = np.repeat(np.arange(ranks, dtype=np.uint16), lengths)
        rows = np.concatenate([np.arange(taken) for taken in lengths])
        costs = costs[rows] * factors[last]
        order = np.argsort(costs, kind="stable")[:count]
        tuples, costs = np.column_stack([tuples[rows[order]], last[order]]), costs[order]
    return tuples


class Diagram:
    """A partial lattice as it stood at one moment, in the form that a `Sieve` reads."""

    def __init__(self, lattice: PartialLattice) -> None:
        self.lattice = lattice = lattice.copy()
        self.size = len(lattice.terms)
        self.ranked = sorted(bits(lattice.alive), key=lambda number: (lattice.weights[number], number))
        self.rising = sorted(self.ranked, key=lambda number: lattice.below[number].bit_count())
        self.next: list[list[list[int]]] = [[[] for _ in range(self.size)] for _ in (IDEAL, FILTER)]
        """The lower covers of each element, and then its upper covers."""
        for high in self.rising:
            strictly = lattice.below[high] ^ 1 << high
            for low in bits(strictly):
                if lattice.above[low] & strictly == 1 << low:
                    self.next[IDEAL][high].append(low)
                    self.next[FILTER][low].append(high)
        self.tables: dict[Any, list[tuple[int, ...]]] = {"meet": [], "join": []}
        for (head, *args), (result, _) in lattice.defined.items():
            if head not in ("meet", "join") or result not in args:
                self.tables.setdefault(head, []).append((*args, result))
        self.tables["join"].sort(key=lambda row: lattice.below[row[-1]].bit_count())
        self.tables["meet"].sort(key=lambda row: lattice.above[row[-1]].bit_count())
        for term, number in lattice.witnesses():
            args = [place[0] for arg in term.args if (place := lattice.find(arg))]
            if tuple(lattice.terms[arg] for arg in args) == term.args:
                self.tables.setdefault(term.head, []).append((*args, number))


class Sieve:
    """The terms of some variables, at each tuple of a block."""

    def __init__(self, diagram: Diagram, variables: tuple[Variable, ...], block: Block) -> None:
        self.diagram, self.variables, self.block = diagram, variables, block
        self.work = 0.0
        """In ideals and filters made, or their like."""
        beyond = (plane for planes in block.planes for plane in planes[len(diagram.ranked) :])
        self.all = block.all ^ reduce(or_, beyond, 0)
        self._bounds: dict[tuple[Term, int], Planes] = {}
        self._equals: dict[Term, Planes] = {}
        self._below: dict[tuple[Term, Term], int] = {}

    def each(self, tuples: int) -> Iterator[dict[Variable, Term]]:
        """The values at each of some tuples, the lightest first."""
        terms, ranked = self.diagram.lattice.terms, self.diagram.ranked
        for position in bits(tuples):
            ranks = self.block.tuples[position].tolist()
            yield {
                variable: terms[ranked[rank]] for variable, rank in zip(self.variables, ranks, strict=True)
            }

    def bounds(self, term: Term, side: int) -> Planes:
        """The ideal or the filter."""
        if (planes := self._bounds.get((term, side))) is None:
            check_time()
            self.work += 1
            if term.head not in ("meet", "join") or self._element(term) is not None:
                planes = self._spread(self.equals(term), side)
            else:
                first, second = (self.bounds(arg, side) for arg in term.args)
                if (term.head == "meet") == (side == IDEAL):
                    planes = list(map(and_, first, second))
                else:
                    planes = self._closed(list(map(or_, first, second)), term.head, side)
            self._bounds[term, side] = planes
        return planes

    def _element(self, term: Term) -> int | None:
        found = None if term.variables else self.diagram.lattice.find(term)
        return found and found[0]

    def equals(self, term: Term) -> Planes:
        """For each element, the tuples at which the term is known to be that element."""
        if (planes := self._equals.get(term)) is None:
            planes = [0] * self.diagram.size
            if (number := self._element(term)) is not None:
                planes[number] = self.all
            elif isinstance(term.head, Variable):
                own = self.block.planes[self.variables.index(term.head)]
                for number, plane in zip(self.diagram.ranked, own, strict=False):
                    planes[number] = plane
            elif term.head in ("meet", "join"):
                planes = list(map(and_, self.bounds(term, IDEAL), self.bounds(term, FILTER)))
            else:
                args = [self.equals(arg) for arg in term.args]
                self.work += 1
                for *row, result in self.diagram.tables.get(term.head, ()):
                    planes[result] |= reduce(and_, (arg[at] for arg, at in zip(args, row, strict=True)))
            self._equals[term] = planes
        return planes

    def _spread(self, equals: Planes, side: int) -> Planes:
        planes, order = list(equals), self.diagram.rising[:: 1 if side == FILTER else -1]
        covers = self.diagram.next[side]
        for number in order:
            if plane := planes[number]:
                for other in covers[number]:
                    planes[other] |= plane
        planes[order[-1]] = self.all  # 0 is below anything, and 1 above it
        return planes

    def _closed(self, planes: Planes, head: str, side: int) -> Planes:
        """An ideal holds the join of two of its members, and all below that. Dually for a filter."""
        table, covers = self.diagram.tables[head], self.diagram.next[side]
        changed, now = [0] * len(planes), 0
        while True:
            now, quiet = now + 1, True
            for a, b, result in table:
                if changed[a] < now - 1 > changed[b]:
                    continue
                both, reached = planes[a] & planes[b], [result]
                while both and reached:
                    if (grown := planes[number := reached.pop()] | both) != planes[number]:
                        planes[number], changed[number], quiet = grown, now, False
                        reached += covers[number]
            if quiet:
                return planes

    def below(self, low: Term, high: Term) -> int:
        """The tuples at which one term is below another by the lattice laws: Dean's solution."""
        if (tuples := self._below.get((low, high))) is None:
            if low is high:
                tuples = self.all
            elif low.head == "join":
                tuples = self.below(low.args[0], high) & self.below(low.args[1], high)
            elif high.head == "meet":
                tuples = self.below(low, high.args[0]) & self.below(low, high.args[1])
            else:
                self.work += 0.3
                tuples = reduce(or_, map(and_, self.bounds(low, FILTER), self.bounds(high, IDEAL)))
                for part in low.args if low.head == "meet" else ():
                    tuples |= self.below(part, high)
                for part in high.args if high.head == "join" else ():
                    tuples |= self.below(low, part)
            self._below[low, high] = tuples
        return tuples

    def all_of(self, pairs: Iterable[Pair]) -> int:
        """The tuples at which each pair is in order."""
        tuples = self.all
        for pair in pairs:
            tuples = tuples and tuples & self.below(*pair)
        return tuples

    def unmet(self, clause: Clause) -> int:
        """The tuples at which the premises are known to hold, and no case is."""
        among = self.all_of(clause.premises)
        return among and among & ~reduce(or_, map(self.all_of, clause.cases), 0)

    def cost(self) -> int:
        """The work since this was last asked."""
        work, self.work = self.work, 0
        return round(work * len(self.diagram.ranked) * (0.5 + len(self.block.tuples) / 16_000))

    def known(self, term: Term) -> int:
        """The tuples at which the term is an element already."""
        return reduce(or_, self.equals(term))

    def news(self, low: Term, high: Term, among: int) -> Iterator[tuple[int, int, int]]:
        """Each (a, b, tuples) such that low <= high at those tuples would put a below b, which is news."""
        ideal, filter_ = self.bounds(low, IDEAL), self.bounds(high, FILTER)
        lattice, rising = self.diagram.lattice, self.diagram.rising
        for a in reversed(rising):
            if reaching := ideal[a] & among:
                outside = lattice.alive & ~lattice.above[a]
                highest = (b for b in bits(outside) if lattice.above[b] & outside == 1 << b)
                if reaching := reaching & reduce(or_, map(filter_.__getitem__, highest), 0):
                    for b in rising:
                        if outside >> b & 1 and (tuples := reaching & filter_[b]):
                            yield a, b, tuples


Sieved = Sequence[tuple[Clause, Sieve]]
"""Each clause, with each sieve of its variables."""
