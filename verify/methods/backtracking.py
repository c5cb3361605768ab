"""The tables of a claim's operations, filled in cell by cell."""

import math
from functools import lru_cache

from lattices.order import Array
from proofs.language.claim import Claim
from proofs.language.tree import operands, walk
from verify.methods import Holds, Open, Outcome, Question, Refuted

_BRIEF_WORK = 3e8  # entries read on one lattice; after that, Z3 may well be quicker


@lru_cache(maxsize=16)
def has_operations(claim: Claim) -> bool:
    return any(operands(node.type) for node in walk(claim.formula))


def briefly(question: Question) -> Outcome | None:
    return _fill_in(question, _BRIEF_WORK) if has_operations(question.claim) else None


def at_length(question: Question) -> Outcome | None:
    return _fill_in(question, math.inf) if is_unfinished(question) else None


def is_unfinished(question: Question) -> bool:
    return any(found.method == "backtracking" and found.more_effort for found in question.earlier)


def _fill_in(question: Question, work: float) -> Outcome:
    from proofs.backtracking import OutOfWork, counterexample_on  # other claims need not load it

    assert question.lattice is not None
    try:
        candidate = counterexample_on(question.claim, question.lattice, question.arity, work)
    except OutOfWork as error:
        return Open(str(error), more_effort=True)
    return Refuted(candidate) if candidate else Holds()


def failing(claim: Claim, rows: Array) -> Array:
    """Which rows of a census block a claim about elements and operations fails on."""
    from proofs.backtracking import failing

    return failing(claim, rows, _BRIEF_WORK)
