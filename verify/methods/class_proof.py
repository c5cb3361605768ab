"""A proof for the narrowest class that a lattice is in. Its cost does not grow with the lattice."""

from dataclasses import replace

from lattices.lattice import CLASSES
from verify.methods import Holds, Open, Proved, Question

_LARGE = 16


def for_a_large_lattice(question: Question) -> Holds | None:
    assert question.lattice is not None
    if len(question.lattice) <= _LARGE:
        return None
    from verify.methods import encodings, kernel  # a check of small lattices need not load these

    wider = replace(question, lattice=None, over=next(filter(question.lattice.is_in, CLASSES)), earlier=())
    outcome = encodings.quick(wider)
    if isinstance(outcome, Open) and question.claim.has_arity:
        outcome = kernel.derive_unaided(wider)
    return Holds(None, outcome.rests_on, ("class",)) if isinstance(outcome, Proved) else None
