"""How a search spends its work. No one way suits all goals, so several take turns."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Plan:
    """The counts are for one round of growth."""

    tuples: int = 30_000
    """Values of a clause's variables that are sifted."""
    useful: int = 0
    """Instances that told something about the elements, and whose terms are now added."""
    wanted: int = 0
    """Inequalities that would help, for which instances are sought."""
    loose: int = 0
    """For each of those, instances that only touch it."""
    light: int = 6
    """The lightest new meets and joins."""
    frugal: bool = False
    """Whether to add the lightest new terms only when nothing else is added."""
    near: bool = False
    """Whether a term that may help weighs as much as it is far from the goal, and not by its size."""
    hasty: bool = False
    """Whether to grow before all consequences are drawn."""
    probing: bool = False
    """Whether each candidate for an ``exists`` of the goal gets a short try of its own."""
    seed: int = 0
    """If it is not 0, it shakes the weights of the goal's terms."""


_PLANS = (
    Plan(useful=2, wanted=2, loose=1, near=True),
    Plan(tuples=8000, wanted=2, frugal=True, near=True),
    Plan(useful=3, probing=True),
    Plan(tuples=100_000, useful=1, wanted=2, loose=1, light=2),
    Plan(tuples=8000, wanted=3, loose=1, frugal=True, hasty=True),
)


def turns() -> Iterator[tuple[Plan, int]]:
    """Each plan with a little work, then with more, and then again and again with other weights."""
    amounts = itertools.chain([10_000, 40_000], itertools.cycle([150_000, 150_000, 500_000]))
    for turn, work in enumerate(amounts):
        yield from ((replace(plan, seed=max(0, turn - 2)), work) for plan in _PLANS)
