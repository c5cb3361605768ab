"""A contradiction among ground facts, found by learning from conflicts and written as a Lean term."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from lattices.limits import check_time
from proofs.lean.declarations import applied
from proofs.lean.ground import Ground, Nogood, hypothesis
from proofs.lean.theories import objections

MAX_CONFLICTS = 20_000
"""Past this, the proof would be too long for Lean."""


@dataclass(frozen=True, eq=False)
class _Lemma:
    """Why a learned nogood holds: from its literals and the ``settled`` ones follow ``steps``, then False."""

    nogood: Nogood
    settled: list[int]
    steps: list[tuple[int, Nogood]]
    conflict: Nogood


def contradiction(ground: Ground) -> list[str] | None:
    """The lines of a Lean term of type ``False``, or None if the facts can all hold."""
    search = _Search(ground)
    conflict = search.run()
    return ground.spelled(search.lines(conflict)) if conflict else None


class _Search:
    def __init__(self, ground: Ground) -> None:
        self.ground = ground
        self.nogoods: list[Nogood] = []
        self.holding: dict[int, list[Nogood]] = defaultdict(list)
        self.trail: list[int] = []
        self.level: dict[int, int] = {}  # of each literal that holds
        self.reason: dict[int, Nogood] = {}
        self.decisions: list[int] = []  # places in the trail
        self.propagated = 0
        self.activity: Counter[int] = Counter()
        self.history: list[int | _Lemma] = []  # what follows with no decision

    def run(self) -> Nogood | None:
        """A nogood all of whose literals follow with no decision."""
        new = self.ground.nogoods
        for _ in range(MAX_CONFLICTS):
            check_time()
            conflict = self._add(new) or self._extend()
            if conflict and not self.decisions:
                return conflict
            if conflict:
                new = [self._learn(conflict)]
            elif new := objections(self.ground, self.level):
                self._undo(0)
            else:
                break
        return None

    def _add(self, nogoods: list[Nogood]) -> Nogood | None:
        self.nogoods += nogoods
        for nogood in nogoods:
            for literal in nogood.literals:
                self.holding[literal].append(nogood)
        return next((nogood for nogood in nogoods if self._is_violated(nogood)), None)

    def _is_violated(self, nogood: Nogood) -> bool:
        """If all of its literals but one hold, that one is made false."""
        left = [literal for literal in nogood.literals if literal not in self.level]
        if len(left) == 1 and -left[0] not in self.level:
            self.reason[-left[0]] = nogood
            self._set(-left[0])
        return not left

    def _set(self, literal: int) -> None:
        self.level[literal] = len(self.decisions)
        self.trail.append(literal)
        if not self.decisions:
            self.history.append(literal)

    def _extend(self) -> Nogood | None:
        """Set literals until a nogood is violated, or each has a false one. The newest are served first."""
        waiting = (one for one in reversed(self.nogoods) if not any(-k in self.level for k in one.literals))
        while True:
            while self.propagated < len(self.trail):
                self.propagated += 1
                for nogood in self.holding[self.trail[self.propagated - 1]]:
                    if self._is_violated(nogood):
                        return nogood
            if (unmet := next(waiting, None)) is None:
                return None
            self.decisions.append(len(self.trail))
            free = (literal for literal in unmet.literals if literal not in self.level)
            self._set(-max(free, key=lambda literal: (self.activity[abs(literal)], literal > 0)))

    def _undo(self, level: int) -> None:
        if level < len(self.decisions):
            self.propagated = self.decisions[level]
            for literal in self.trail[self.propagated :]:
                del self.level[literal]
            del self.trail[self.propagated :], self.decisions[level:]

    def _learn(self, conflict: Nogood) -> Nogood:
        """Replace literals by their reasons until one alone depends on the last decision."""
        blamed, steps, last = dict.fromkeys(conflict.literals), [], len(self.decisions)
        for literal in reversed(self.trail):
            if literal in blamed:
                self.activity[abs(literal)] += 1
                if sum(self.level[other] == last for other in blamed) == 1:
                    break
                steps.append((literal, self.reason[literal]))
                blamed |= dict.fromkeys(self.reason[literal].literals)
                del blamed[literal], blamed[-literal]
        literals = tuple(literal for literal in blamed if self.level[literal])
        name = f"c{len(self.history)}"
        learned = Nogood(literals, lambda: applied(name, *map(hypothesis, literals)))
        self.history.append(_Lemma(learned, [k for k in blamed if not self.level[k]], steps[::-1], conflict))
        self._undo(max((self.level[k] for k in literals if self.level[k] < last), default=0))
        return learned

    def lines(self, conflict: Nogood) -> list[str]:
        """Only what the last conflict needs is written."""
        needed: set[int | Nogood] = {conflict, *conflict.literals}
        lines = [conflict.proof()]
        for place, event in reversed(list(enumerate(self.history))):
            if isinstance(event, int) and event in needed:
                needed |= {self.reason[event], *self.reason[event].literals}
                lines.append(_have(event, self.reason[event]))
            elif isinstance(event, _Lemma) and event.nogood in needed:
                needed |= {event.conflict, *event.settled, *(reason for _, reason in event.steps)}
                given = " ".join(f"({hypothesis(k)} : {_formula(k)})" for k in event.nogood.literals)
                steps = [f"  {_have(*step)}" for step in event.steps]
                lines += reversed(
                    [f"have c{place} {given} : False := (", *steps, f"  {event.conflict.proof()});"]
                )
        return lines[::-1]


def _formula(literal: int) -> str:
    return f"t{literal}" if literal > 0 else f"Not t{-literal}"


def _have(literal: int, reason: Nogood) -> str:
    opposite, proof = hypothesis(-literal), reason.proof()
    if literal < 0:
        proof = f"fun {opposite} => {proof}"
    elif proof.startswith(f"({opposite} ") and len(re.findall(rf"\b{opposite}\b", proof)) == 1:
        proof = proof[len(opposite) + 2 : -1]
    else:
        proof = f"contra fun {opposite} => {proof}"
    return f"have {hypothesis(literal)} : {_formula(literal)} := {proof};"
