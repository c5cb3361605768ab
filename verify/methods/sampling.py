"""A counterexample too large for the census, among generated sublattices that are drawn with fixed seeds."""

from collections.abc import Iterator
from contextlib import suppress

from lattices.classes import lattice_of
from lattices.errors import InternalError
from lattices.lattice import Lattice
from lattices.limits import OutOfTime, check_time, time_left, time_limit
from verify.exhaustive import sweep
from verify.exhaustive.sieve import failing
from verify.methods import Question, Refuted

_DRAWS_IN_A_SEARCH, _DRAWS_IN_A_PROOF = 80, 16
_DRAWS_TO_SHRINK = 4
_LIKELY_SIZE = 16  # larger lattices are so many that they get only the last third of the draws


def at_length(question: Question) -> Refuted | None:
    return _sample(question, question.sizes, _DRAWS_IN_A_SEARCH)


def briefly(question: Question) -> Refuted | None:
    return _sample(question, range(1, _LIKELY_SIZE + 1), _DRAWS_IN_A_PROOF)


def _sample(question: Question, sizes: range, draws: int) -> Refuted | None:
    from proofs.sampling import can_sample  # other claims need not load it

    if not can_sample(question.claim, question.over):
        return None
    found: list[Lattice] = []
    with suppress(OutOfTime), time_limit(0.9 * time_left()):  # what is left is for the sweep
        for lattice in _smaller_and_smaller(question, sizes, draws):
            found.append(lattice)
    if not found:
        check_time()
        return None
    if (candidate := sweep(question.claim, found[-1], question.arity).counterexample) is None:
        raise InternalError(
            f"{question.claim.name}: the sieve and the sweep disagree on {found[-1].to_json()}"
        )
    return Refuted(candidate)


def _smaller_and_smaller(question: Question, sizes: range, draws: int) -> Iterator[Lattice]:
    from proofs.sampling import Sampler

    sampler, most = Sampler(question.claim, question.over), sizes[-1]
    patience = draws // 3 if sizes[0] <= _LIKELY_SIZE else draws
    while draws > 0 and most >= sizes[0]:
        met, now = sampler.met, most if draws <= patience else min(most, _LIKELY_SIZE)
        for rows in sampler.draw(now):
            if rows.shape[1] >= sizes[0]:
                refuting = map(lattice_of, rows[failing(question.claim, rows, time_left())])
                if lattice := next((each for each in refuting if each.is_in(question.over)), None):
                    yield lattice
                    most, draws = len(lattice) - 1, min(draws, _DRAWS_TO_SHRINK + 1)
                    break
        exhausted = sampler.met == met
        draws = draws - 1 if not exhausted else 0 if now == most else min(draws - 1, patience)
