"""A deduction without the steps and the citations that it can do without."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lattices.limits import OutOfTime, check_time, time_left, time_limit
from proofs.every_arity.steps import EFFORT
from proofs.every_arity.written import leading
from proofs.kernel.theorem import Deduction, Have, Let, Reason, Theorem, deduce
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import Node, Variable, free

_SHARE = 1 / 4
"""Of the time that is left. A longer proof is still a proof."""


def trimmed(theorem: Theorem) -> Deduction:
    best = theorem.derivation
    assert isinstance(best, Deduction)
    with suppress(OutOfTime), time_limit(_SHARE * time_left()):
        for position in reversed(range(len(best.steps) + 1)):
            skipped = 0
            while shorter := [*_shorter(best, position)][skipped:]:
                try:
                    deduce(
                        theorem.name, "", theorem.formula, shorter[0].steps, shorter[0].reason, effort=EFFORT
                    )
                except NotProved:
                    skipped += 1
                    continue
                best, gone = shorter[0], len(shorter[0].steps) < len(best.steps)
                if gone:
                    break
    check_time()
    return best


def _shorter(deduction: Deduction, position: int) -> Iterator[Deduction]:
    """Without the step at this position, and then without each of its citations."""
    steps, reason = deduction.steps, deduction.reason
    if position == len(steps):
        yield from (Deduction(steps, fewer) for fewer in _fewer(reason))
        return
    before, step, after = steps[:position], steps[position], steps[position + 1 :]
    named = {step.variable} if isinstance(step, Let) else set(leading(step.formula, "exists"))
    if not named & _variables(Deduction(after, reason)):
        yield Deduction((*before, *after), reason)
    for fewer in _fewer(step.reason) if isinstance(step, Have) else ():
        assert isinstance(step, Have)
        yield Deduction((*before, replace(step, reason=fewer), *after), reason)


def _fewer(reason: Reason) -> Iterator[Reason]:
    return (replace(reason, uses=reason.uses[:at] + reason.uses[at + 1 :]) for at in range(len(reason.uses)))


def _variables(deduction: Deduction) -> set[Variable]:
    nodes: list[Node | None] = [
        step.value if isinstance(step, Let) else step.formula for step in deduction.steps
    ]
    for reason in (*(step.reason for step in deduction.steps if isinstance(step, Have)), deduction.reason):
        nodes += [*reason.witnesses, *(each for use in reason.uses for each in use.values)]
    return {variable for node in nodes if node for variable in free(node)}
