"""One step of a deduction as a Lean term."""

from __future__ import annotations

from collections.abc import Sequence

from proofs.kernel.terms import Term, formula
from proofs.kernel.vocabulary import NotProved
from proofs.lean.declarations import Fact, Scope
from proofs.lean.ground import Ground
from proofs.lean.instances import Script
from proofs.lean.resolution import contradiction

EFFORTS = (1_000_000, 1_000_000, 3_000_000, 3_000_000, 10_000_000)
"""Z3's steps for each try, which has a seed of its own. Recording a proof changes its search."""


def prove_step(scope: Scope, facts: Sequence[Fact], shown: Term, label: str) -> list[str]:
    script = Script(scope.declarations, [*facts, Fact(formula("not", shown), "no")])
    for seed, effort in enumerate(EFFORTS):
        instances = script.instances(effort, seed)
        if instances is not None and (lines := contradiction(Ground(scope, script.facts, instances))):
            return [f"contra fun (no : Not {scope.text(shown)}) =>", *lines]
    raise NotProved(f"the instances that prove {label} were not found again")
