"""Dropping the instances that a refutation used but does not need."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from proofs.hypotheses.facts import Fact, Instance
from proofs.hypotheses.plans import Plan
from proofs.hypotheses.saturation import GaveUp, Search
from proofs.hypotheses.terms import Clause, Terms

_WORK = 150_000


def trimmed(terms: Terms, facts: Sequence[Fact]) -> list[Instance]:
    """Leave out each step in turn, and keep what is used if the rest still is absurd."""
    instances: dict[Clause, Instance] = {}
    steps: dict[object, set[Clause]] = {}
    for each in (fact.instance for fact in facts if fact.instance):
        clause, values = each.clause, each.values
        cases = tuple(terms.instances(case, values) for case in clause.cases)
        ground = replace(clause, variables=(), premises=terms.instances(clause.premises, values), cases=cases)
        instances[ground] = each
        if clause.steps:
            steps.setdefault((clause.steps, *values.values()), set()).add(ground)
    kept, work = list(instances), _WORK
    start = Search(terms, kept, Plan(), work).start()
    for dropped in reversed(steps.values()) if len(steps) > 1 else ():
        if work > 0 and not dropped.isdisjoint(kept):
            search = Search(terms, [clause for clause in kept if clause not in dropped], Plan(), work)
            with suppress(GaveUp):
                used = {fact.instance.clause for fact in search.run(start.copy()) if fact.instance}
                kept = [clause for clause in kept if clause in used]
            work = search.work
    return [instances[clause] for clause in kept]
