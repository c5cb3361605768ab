"""Z3 alone on a goal, with at most a few lemmas."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from proofs.every_arity.formulas import Goal, formula, have, words
from proofs.every_arity.library import theorem
from proofs.every_arity.results import STATISTICS
from proofs.kernel.theorem import Have, Reason, Theorem, Use, deduce
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import TRUE, Node, free, walk

EFFORT = 60_000
"""Z3's steps for one attempt."""

_LAWS = {
    "modular": (["modular_law"], ["modular_backwards"]),
    "chains": (["chain_law", "chain_picks"], ["chain_picks"]),
}
"""The laws of a class, in groups that are tried one at a time. The tableau has the distributive law."""

_HELP = (
    ("size", ["card_empty", "card_bounds", "card_complement", "card_single", "card_remove", "card_monotone"]),
    ("permutation", ["one_to_one", "onto"]),
)
"""What to cite on a goal that has this operation or sort."""


def at_once(name: str, shows: str, claimed: Node) -> Theorem:
    """With no step, so it is the shortest proof. It knows that a w.l.p. function is nondecreasing."""
    with suppress(NotProved):
        return deduce(name, shows, claimed, (), Reason(), effort=EFFORT // 2)
    if "wlp" not in words(claimed):
        raise NotProved("Z3 does not confirm it")
    return deduce(name, shows, claimed, (), Reason((Use(theorem("nondecreasing")),)), effort=EFFORT // 2)


def with_lemmas(name: str, shows: str, claimed: Node, over: str) -> Theorem:
    for names in _citations(claimed, over):
        with suppress(NotProved):
            reason = Reason(tuple(Use(theorem(cited)) for cited in names))
            return deduce(name, shows, claimed, _candidates(Goal.of(claimed)), reason, effort=EFFORT)
    raise NotProved("Z3 does not confirm it")


def _citations(claimed: Node, over: str) -> Iterator[list[str]]:
    basic = [name for word, names in _HELP if word in words(claimed) for name in names]
    yield basic
    if "order statistic" in words(claimed):
        yield list(STATISTICS)
    yield from ([*basic, *names] for names in _LAWS.get(over, ()))


def _candidates(goal: Goal) -> list[Have]:
    """A trivial step that shows Z3 the values under an ``exists``, in which it may find a witness."""
    parts = walk(goal.conclusion) if goal.conclusion.op == "exists" else ()
    values = [
        part
        for part in parts
        if part.op == "at" and part.type == "element" and free(part) <= {*goal.variables}
    ]
    mentions = (formula("<=", part, Node("top", "element")) for part in values)
    return [have(formula("and", TRUE, *mentions))] if values else []
