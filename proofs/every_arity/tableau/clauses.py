"""A small clause learner. It makes true only what some clause asks for, and tells which clauses clash.

Z3 would give every variable a value, and each needless one would send the tableau after a needless witness.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

TRUE = 1
"""The variable that always holds. Variables are positive numbers, and ``-v`` denies ``v``."""


class Clauses:
    """Clauses can be added between calls of `solve`. A variable is false unless it is listed as true.

    >>> clauses = Clauses([[2, 3], [-2]])
    >>> clauses.solve()
    [1, 3]
    >>> _ = clauses.add([4, 5]), clauses.add([-3])
    >>> clauses.solve(), clauses.clash
    (None, [0, 1, 3])
    """

    def __init__(self, clauses: Iterable[Sequence[int]] = ()) -> None:
        self.clash: list[int] = []
        """Once there is no solution: the numbers of some clauses that have none."""
        self.steps = 0
        self._clauses: list[list[int]] = []
        self._parents: dict[int, list[int]] = {}
        self._given: dict[int, int] = {}
        self._units: list[int] = []
        self._watches: dict[int, list[int]] = defaultdict(list)
        self._asks: dict[int, list[tuple[frozenset[int], list[int]]]] = defaultdict(list)
        self._last: set[int] = set()
        for clause in clauses:
            self.add(clause)

    def add(self, literals: Sequence[int]) -> int:
        """Returns the clause's number. Of its variables, an earlier one is preferred."""
        clause = list(dict.fromkeys(literals))
        needs, offers = [-v for v in clause if v < 0] or [TRUE], [v for v in clause if v > 0]
        if len(offers) > 1:
            for variable in needs:
                self._asks[variable].append((frozenset(needs), offers))
        self._given[self._keep(clause)] = len(self._given)
        return len(self._given) - 1

    def _keep(self, clause: list[int]) -> int:
        number = len(self._clauses)
        self._clauses.append(clause)
        if len(clause) < 2:
            self._units.append(number)
        else:
            self._watches[clause[0]].append(number)
            self._watches[clause[1]].append(number)
        return number

    def solve(self, most_steps: float = float("inf")) -> list[int] | None:
        """The true variables, or None: either there is a `clash`, or `steps` has passed ``most_steps``."""
        self._trail = [TRUE]
        self._set: dict[int, tuple[int, int]] = {TRUE: (0, -1)}  # literal: its level and its clause
        self._levels: list[
            tuple[int, tuple[int, int]]
        ] = []  # at each choice: the trail's length, and `_asked`
        self._done, self._asked = 0, (0, 0)  # how far along the trail clauses are propagated, and met
        for number in self._units:
            clause = self._clauses[number]
            if not clause or -clause[0] in self._set:
                return self._refuted(number)
            if clause[0] not in self._set:
                self._assign(clause[0], number)
        while self.steps < most_steps:
            if (conflict := self._propagate()) is not None:
                if not self._levels:
                    return self._refuted(conflict)
                self._learn(conflict)
            elif choice := self._choice():
                self._levels.append((len(self._trail), self._asked))
                self._assign(choice, -1)
            else:
                self._last = {literal for literal in self._trail if literal > 0}
                return sorted(self._last)
        return None

    def _assign(self, literal: int, reason: int) -> None:
        self._set[literal] = len(self._levels), reason
        self._trail.append(literal)

    def _propagate(self) -> int | None:
        held, watches = self._set, self._watches
        while self._done < len(self._trail):
            false = -self._trail[self._done]
            self._done += 1
            self.steps += 1
            watching, watches[false] = watches[false], []
            for place, number in enumerate(watching):
                clause = self._clauses[number]
                if clause[0] == false:
                    clause[0], clause[1] = clause[1], false
                if clause[0] not in held:
                    other = next((k for k in range(2, len(clause)) if -clause[k] not in held), 0)
                    if other:
                        clause[1], clause[other] = clause[other], false
                        watches[clause[1]].append(number)
                        continue
                    if -clause[0] in held:
                        watches[false] += watching[place:]
                        return number
                    self._assign(clause[0], number)
                watches[false].append(number)
        return None

    def _choice(self) -> int:
        """A variable for a clause that fails if all the rest are false. It prefers the last solution."""
        held, (start, first) = self._set.keys(), self._asked
        for place in range(start, len(self._trail)):
            asks = self._asks.get(self._trail[place], ())
            for k in range(first if place == start else 0, len(asks)):
                needs, offers = asks[k]
                if held.isdisjoint(offers) and held >= needs:
                    self._asked = place, k
                    free = [v for v in offers if -v not in held]
                    return next((v for v in free if v in self._last), free[0])
        return 0

    def _learn(self, conflict: int) -> None:
        held, level = self._set, len(self._levels)
        parents, seen, learned, pending = [], set[int](), [], 0
        trail, number = reversed(self._trail), conflict
        while True:
            parents.append(number)
            for literal in self._clauses[number]:
                if -literal in held and -literal not in seen:
                    seen.add(-literal)
                    if held[-literal][0] == level:
                        pending += 1
                    else:
                        learned.append(literal)
            last = next(literal for literal in trail if literal in seen)
            if not (pending := pending - 1):
                break
            number = held[last][1]
        learned.sort(key=lambda literal: -held[-literal][0])
        back = held[-learned[0]][0] if learned else 0
        length, self._asked = self._levels[back]
        for literal in self._trail[length:]:
            del held[literal]
        del self._trail[length:], self._levels[back:]
        self._done = length
        number = self._keep([-last, *learned])
        self._parents[number] = parents
        self._assign(-last, number)

    def _refuted(self, conflict: int) -> list[int] | None:
        forced, stack = {conflict}, [conflict]
        while stack:
            reasons = {self._set[-v][1] for v in self._clauses[stack.pop()] if -v in self._set} - {-1}
            stack += reasons - forced
            forced |= reasons
        stack = list(forced)
        while stack:
            parents = set(self._parents.get(stack.pop(), ())) - forced
            stack += parents
            forced |= parents
        self.clash = sorted(self._given[number] for number in forced if number in self._given)
        return None
