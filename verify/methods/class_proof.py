"""A proof for the narrowest class that a lattice is in. Its cost does not grow with the lattice."""

from dataclasses import replace

from lattices.lattice import CLASSES, Lattice
from verify.methods import Holds, Open, Proved, Question, sweep

_LARGE = 16


def for_a_large_lattice(question: Question) -> Holds | None:
    assert question.lattice is not None
    return _proved(question, question.lattice) if len(question.lattice) > _LARGE else None


def as_a_last_resort(question: Question) -> Holds | None:
    assert question.lattice is not None
    is_due = len(question.lattice) <= _LARGE and sweep.was_waited_for_in_vain(question)
    return _proved(question, question.lattice) if is_due else None


def _proved(question: Question, lattice: Lattice) -> Holds | None:
    from verify.methods import encodings, kernel  # a check of small lattices need not load these

    wider = replace(question, lattice=None, over=next(filter(lattice.is_in, CLASSES)), earlier=())
    outcome = encodings.before_the_kernel(wider)
    if outcome is None or (isinstance(outcome, Open) and question.claim.has_arity):
        outcome = kernel.derive_unaided(wider)
    return Holds(None, outcome.rests_on, ("class",)) if isinstance(outcome, Proved) else None
