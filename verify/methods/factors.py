"""A Horn claim that holds on each direct factor of a lattice holds on the lattice."""

from lattices.structure import factors
from verify.exhaustive import all_cases, grounded, sweep
from verify.exhaustive.meter import TooLarge
from verify.methods import Holds, Question


def sweep_each(question: Question) -> Holds | None:
    """Tried only once a sweep of the whole has turned out too long."""
    claim, lattice, arity = question.claim, question.lattice, question.arity
    assert lattice is not None
    if not any(found.seconds for found in question.earlier) or not grounded(claim, arity).is_horn:
        return None
    if len(parts := factors(lattice)) == 1:
        return None
    rests_on: set[str] = set()
    try:
        for factor in {part.tables.poset.above: part for part in parts}.values():
            if (swept := sweep(claim, factor, arity, budget=question.budget)).counterexample:
                return None
            rests_on.update(swept.rests_on)
    except TooLarge:
        return None
    return Holds(all_cases(claim, lattice, arity), tuple(sorted(rests_on)), ("product",))
