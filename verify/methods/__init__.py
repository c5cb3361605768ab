"""The ways to settle a claim. Each is a function from a `Question` to an `Outcome`, in a module of its own.

`check_table`, `prove_table` and `search_table` say when each is tried, and `settling` tries them. A method
returns None where it does not apply. If it raises `OutOfTime` or another `LimitError`, the next is tried.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from lattices.functions.intervals import WHOLE, Part
from lattices.lattice import Lattice
from proofs.counterexamples import Counterexample
from proofs.language.claim import Claim
from proofs.solvers import Obligation

ONE_ARITY, EVERY_ARITY, TOO_MANY = "one arity", "every arity", "too many"


@dataclass(frozen=True)
class Question:
    """Is the claim true on one ``lattice``, or ``over`` a class?"""

    claim: Claim
    mode: str
    """The engine on a lattice. In a class, `ONE_ARITY` or `EVERY_ARITY`; or `TOO_MANY` to go through."""
    arities: tuple[int, ...]
    """One, or each of a search. For `EVERY_ARITY`, the first few, at which to seek a counterexample."""
    timeout: float
    lattice: Lattice | None = None
    over: str = ""
    sizes: range = range(0)
    """Those that a search has yet to go through."""
    budget: float = math.inf
    """Seconds of work, as the meter counts them, that a sweep may take here and now."""
    workers: int = 1
    """How many could share a longer sweep, each taking one ``part`` at a time."""
    part: Part = WHOLE
    earlier: tuple[Open, ...] = ()
    """What the methods before this one found."""

    @property
    def arity(self) -> int:
        return self.arities[0]

    @property
    def open_arities(self) -> tuple[int, ...]:
        return tuple(n for n in self.arities if all(n not in found.proved_at for found in self.earlier))


@dataclass(frozen=True)
class Proved:
    obligations: tuple[Obligation, ...]
    rests_on: tuple[str, ...] = ()
    rechecked_by: str | None = None


@dataclass(frozen=True)
class Holds:
    cases: int | None = None
    rests_on: tuple[str, ...] = ()
    shortcuts: tuple[str, ...] = ()


@dataclass(frozen=True)
class Refuted:
    """A candidate, which `settling` has the plain evaluator confirm."""

    counterexample: Counterexample
    smallest: bool | None = None
    confirmed_for: str = ""
    """If it comes from a result that is confirmed already, that result's method."""


@dataclass(frozen=True)
class Open:
    """What stood in the way, what to try instead, and what was shown all the same."""

    cause: str = ""
    advice: tuple[str, ...] = ()
    cleared: str = ""
    proved_at: tuple[int, ...] = ()
    more_effort: bool = False
    """Whether the same method might succeed with more effort."""
    seconds: float | None = None
    """How long a sweep that was not run would take on one core."""
    late: bool = False
    """Whether its time ran out."""
    method: str = ""
    """The name of the step that it comes from, which `settling` fills in."""


Outcome = Proved | Holds | Refuted | Open
Method = Callable[[Question], Outcome | None]


class Step(NamedTuple):
    """A row of a table."""

    name: str
    """The ``method`` of its results."""
    method: Method
    modes: tuple[str, ...] = ()
    """The only modes in which it is tried; empty for all."""
    share: float | Callable[[Question], float] = 1
    """Its share of the time that is left."""
    budget: float = math.inf
