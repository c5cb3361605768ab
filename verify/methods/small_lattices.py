"""A look through the small lattices of a class for a counterexample."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from lattices.limits import OutOfTime, time_limit
from proofs.language.tree import walk
from verify.methods import Open, Question, Refuted
from verify.results.text import arities_words, member_words
from verify.running import Runner
from verify.scope import Arities
from verify.searching.field import Field
from verify.searching.walk import Walk

_PEEK_SIZE = 3
_GLANCE_SIZE = 5
_GLANCE_ARITY = 3
_GLANCE_SECONDS = 6.0
"""A theorem waits this long at most for its proof to begin. In `PROVE`, `look` returns to what is left."""
_SIZES = {"chains": 8, "boolean": 8, "distributive": 8, "modular": 7, "lattices": 6}
_SIZES_FOR_ELEMENTS = {"chains": 12, "boolean": 16, "distributive": 12, "modular": 16, "lattices": 10}


def peek(question: Question) -> Refuted | Open | None:
    return _up_to(question, _PEEK_SIZE, [n for n in question.arities[:1] if n <= _GLANCE_ARITY])


def glance(question: Question) -> Refuted | Open | None:
    brief = replace(question, timeout=min(question.timeout, 2 * _GLANCE_SECONDS))  # a third for each lattice
    with time_limit(_GLANCE_SECONDS):
        return _up_to(brief, _GLANCE_SIZE, [n for n in question.arities[:2] if n <= _GLANCE_ARITY])


def look(question: Question) -> Refuted | Open | None:
    return _up_to(question, _reach(question), question.open_arities[:_GLANCE_ARITY])


def at_named_arities(question: Question) -> Refuted | None:
    """A claim that counts, as in ``card(S) <= 6``, is likely to fail first near one of its numbers."""
    claim = question.claim
    numbers = {node.data for node in walk(claim.formula) if node.op == "literal"}
    for arity in sorted({number + more for number in numbers for more in (0, 1)}):
        later = arity > question.arities[-1] and claim.applies_at(arity)
        if later and isinstance(found := _up_to(question, _PEEK_SIZE, [arity]), Refuted):
            return found
    return None


def smallest(question: Question, refuted: Refuted) -> Refuted:
    """A smaller counterexample than one that another method found, or else that one."""
    size = len(refuted.counterexample.lattice) - 1
    with time_limit(question.timeout / 3):
        found = _up_to(question, min(size, _reach(question)), [refuted.counterexample.arity])
    if isinstance(found, Refuted):
        return found
    return replace(refuted, smallest=not size or (found is not None and size <= _reach(question)))


def _reach(question: Question) -> int:
    return (_SIZES if question.claim.has_arity else _SIZES_FOR_ELEMENTS)[question.over]


def _up_to(question: Question, size: int, numbers: Sequence[int]) -> Refuted | Open | None:
    if not numbers or size < 1:
        return None
    claim, arities = question.claim, Arities(range(numbers[0], numbers[-1] + 1), True)
    with suppress(OutOfTime), Runner(jobs=1, timeout=question.timeout / 6) as runner:
        search = Walk(runner, claim, Field(question.over, size), arities)
        (result,) = search.run()
        if result.counterexample:
            return Refuted(result.counterexample, result.smallest, result.method)
        if search.cleared == size:
            at = f" at {arities_words(arities.of(claim))}" if claim.has_arity else ""
            lattices = f"{member_words(str(result.over))} with up to {size} elements"
            return Open(cleared=f"it holds{at} in every {lattices}" if result else f"there is no {lattices}")
    return None
