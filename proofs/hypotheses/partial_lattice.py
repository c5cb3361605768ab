"""A partial lattice: some terms, what is known of their order, and the operations defined among them."""

from __future__ import annotations

import copy
from collections import deque
from typing import Any

from lattices.limits import check_time
from lattices.order import bits
from proofs.hypotheses.terms import Term, Terms, Witness

Support = int
"""A set of facts, as a bit mask of their numbers."""

Key = tuple[Any, ...]
"""The head of a term, and the elements that it is applied to."""

BOTTOM, TOP = 0, 1
_WEIGHT_OF_BOUNDS = 2.5  # an instance at 0 or 1 is seldom the one that is needed


class PartialLattice:
    """It is kept closed under the lattice laws and congruence. An element is a number.

    Of two elements that turn out to be equal, the heavier one retires.
    """

    def __init__(self, terms: Terms) -> None:
        self.terms: list[Term] = []
        self.weights: list[float] = []
        self.above: list[int] = []
        self.below: list[int] = []
        self.alive = 0
        self.defined: dict[Key, tuple[int, Support]] = {}
        self.supports: dict[tuple[int, int], Support] = {}
        """For each pair that is in order, the facts from which that follows."""
        self._numbers: dict[Term, tuple[int, Support]] = {}
        self._heirs: dict[int, tuple[int, Support]] = {}
        self._uses: list[tuple[Key, ...]] = []
        self._queue: deque[tuple[int, int]] = deque()
        self._equal: list[tuple[int, int]] = []
        self.add(terms.bottom, _WEIGHT_OF_BOUNDS)
        self.add(terms.top, _WEIGHT_OF_BOUNDS)

    def copy(self) -> PartialLattice:
        twin = object.__new__(PartialLattice)
        twin.__dict__.update({name: copy.copy(part) for name, part in vars(self).items()})
        return twin

    def __len__(self) -> int:
        return self.alive.bit_count()

    def find(self, term: Term) -> tuple[int, Support] | None:
        """The element that a term is known to be, and why."""
        if (found := self._numbers.get(term)) is None:
            if not term.args or isinstance(term.head, Witness):
                return None
            args, support = [], 0
            for arg in term.args:
                if (found := self.find(arg)) is None:
                    return None
                args.append(found[0])
                support |= found[1]
            if (found := self.value(term.head, args)) is None:
                return None
            found = self._numbers[term] = found[0], found[1] | support
        return self._heir(*found)

    def witnesses(self) -> list[tuple[Term, int]]:
        named = (item for item in self._numbers.items() if isinstance(item[0].head, Witness))
        return [(term, self._heir(*place)[0]) for term, place in named]

    def value(self, head: Any, args: list[int]) -> tuple[int, Support] | None:
        if head in ("meet", "join"):
            for low, high in (args, args[::-1]):
                if self.above[low] >> high & 1:
                    return low if head == "meet" else high, self.supports[low, high]
        found = self.defined.get(_key(head, args))
        return found and self._heir(*found)

    def add(self, term: Term, weight: float | None = None) -> tuple[int, Support]:
        """Make an element of the term and of each part. By default a new one outweighs its arguments."""
        parts = () if isinstance(term.head, Witness) or term in self._numbers else term.args
        for part in parts:
            self.add(part, weight)
        if (found := self.find(term)) is not None:
            return found
        places = [place for arg in term.args if (place := self.find(arg))]
        args, support = [number for number, _ in places], 0
        for _, more in places:
            support |= more
        new = len(self.terms)
        self.terms.append(term)
        self.weights.append(1 + sum(self.weights[arg] for arg in args) if weight is None else weight)
        self.above.append(0)
        self.below.append(0)
        self._uses.append(())
        self.alive |= 1 << new
        self._numbers[term] = new, 0
        self._note(new, new, 0)
        if new > BOTTOM:
            bottom, why = self._heir(BOTTOM, 0)
            self._note(bottom, new, why)
        if new > TOP:
            self._note(new, *self._heir(TOP, 0))
        if parts:
            self._define(_key(term.head, args), new, support)
        self._close()
        return self._heir(new, 0)

    def holds(self, low: Term, high: Term) -> Support | None:
        """Why one term is below another, if both are elements and that is known."""
        a, b = self.find(low), self.find(high)
        if a is None or b is None or not self.above[a[0]] >> b[0] & 1:
            return None
        return self.supports[a[0], b[0]] | a[1] | b[1]

    def suppose(self, low: Term, high: Term, support: Support) -> None:
        self.add(low)
        (b, second), (a, first) = self.add(high), self.add(low)
        self._note(a, b, support | first | second)
        self._close()

    def _heir(self, number: int, support: Support) -> tuple[int, Support]:
        while number in self._heirs:
            number, more = self._heirs[number]
            support |= more
        return number, support

    def _note(self, a: int, b: int, support: Support) -> None:
        if not self.above[a] >> b & 1:
            self.supports[a, b] = support
            self.above[a] |= 1 << b
            self.below[b] |= 1 << a
            if a != b:
                self._queue.append((a, b))
                if self.above[b] >> a & 1:
                    self._equal.append((a, b))

    def _define(self, key: Key, result: int, support: Support) -> None:
        if key in self.defined:
            other, why = self._heir(*self.defined[key])
            self._note(result, other, support | why)
            self._note(other, result, support | why)
            return
        self.defined[key] = result, support
        for arg in set(key[1:]):
            self._uses[arg] += (key,)
        if key[0] == "meet":
            _, a, b = key
            self._note(result, a, support)
            self._note(result, b, support)
            for c in bits(self.below[a] & self.below[b] & ~self.below[result]):
                self._note(c, result, self.supports[c, a] | self.supports[c, b] | support)
        elif key[0] == "join":
            _, a, b = key
            self._note(a, result, support)
            self._note(b, result, support)
            for c in bits(self.above[a] & self.above[b] & ~self.above[result]):
                self._note(result, c, self.supports[a, c] | self.supports[b, c] | support)

    def _close(self) -> None:
        check_time()
        while self._queue or self._equal:
            self._propagate()
            if self._equal:
                a, b = self._equal.pop()
                if self.alive >> a & self.alive >> b & 1:
                    self._retire(*sorted((a, b), key=lambda number: (self.weights[number], number)))

    def _propagate(self) -> None:
        above, below, supports, note = self.above, self.below, self.supports, self._note
        while self._queue:
            a, b = self._queue.popleft()
            support = supports[a, b]
            if new := above[b] & ~above[a]:
                for c in bits(new):
                    note(a, c, support | supports[b, c])
            if new := below[a] & ~below[b]:
                for c in bits(new):
                    note(c, b, support | supports[c, a])
            for key in self._uses[b]:
                if key[0] == "meet" and above[a] >> key[1] & above[a] >> key[2] & 1:
                    meet, why = self.defined[key]
                    if not above[a] >> meet & 1:
                        note(a, meet, supports[a, key[1]] | supports[a, key[2]] | why)
            for key in self._uses[a]:
                if key[0] == "join" and below[b] >> key[1] & below[b] >> key[2] & 1:
                    join, why = self.defined[key]
                    if not below[b] >> join & 1:
                        note(join, b, supports[key[1], b] | supports[key[2], b] | why)

    def _retire(self, heir: int, gone: int) -> None:
        same = self.supports[heir, gone] | self.supports[gone, heir]
        self._heirs[gone] = heir, same
        self.alive &= ~(1 << gone)
        for number in bits(self.above[gone]):
            self.below[number] &= self.alive
        for number in bits(self.below[gone]):
            self.above[number] &= self.alive
        for key, (result, support) in self.defined.items():
            if result == gone:
                self.defined[key] = heir, support | same
        for key in self._uses[gone]:
            result, support = self.defined.pop(key)
            for arg in set(key[1:]):
                self._uses[arg] = tuple(other for other in self._uses[arg] if other != key)
            self._define(
                _key(key[0], [heir if arg == gone else arg for arg in key[1:]]), result, support | same
            )


def _key(head: Any, args: list[int]) -> Key:
    return (head, *(sorted(args) if head in ("meet", "join") else args))
