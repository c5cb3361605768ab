"""Z3 on one lattice, with functions and set functions symbolic."""

from verify.methods import Holds, Question, Refuted, sweep


def solve(question: Question) -> Holds | Refuted:
    from proofs.encodings import counterexample_on  # a check that a sweep settles need not load the encodings

    assert question.lattice is not None
    candidate = counterexample_on(question.claim, question.lattice, question.arity)
    return Refuted(candidate) if candidate else Holds()


def once_more(question: Question) -> Holds | Refuted | None:
    return solve(question) if sweep.was_waited_for_in_vain(question) else None
