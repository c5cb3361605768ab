"""What a result says, as plain data. The text, the overview and the report are made from this."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from proofs.counterexamples import Counterexample
from proofs.language.claim import Claim


class Tally(NamedTuple):
    """What a search found among the lattices of one size."""

    size: int
    holds: int = 0
    inferred: int = 0
    """How many of those on which it holds were not evaluated, since it holds on their quotients."""
    fails: int = 0
    undecided: int = 0


@dataclass(frozen=True, repr=False)
class Facts:
    claim: Claim
    verdict: str
    method: str
    arity: int | str
    """A number, ``"all"``, or a range such as ``"1..3"``."""
    lattice: str | None = None
    over: str | None = None
    max_size: int | None = None
    cases: int | None = None
    counterexample: Counterexample | None = None
    smallest: bool | None = None
    """For a counterexample in a class: whether the claim was shown to hold in each smaller lattice."""
    reason: str | None = None
    """Why it is undecided, and what to try."""
    rests_on: tuple[str, ...] = ()
    shortcuts: tuple[str, ...] = ()
    sizes: tuple[Tally, ...] = ()
    rechecked_by: str | None = None
    finding: bool | None = None
    """In `paper`: it is refuted outside the class that the paper states it for."""
    non_members: int | None = None
    """How many lattices were passed over, since the laws of a class that a file defines cannot hold there."""
    witness: dict[str, Any] | None = field(default=None, hash=False)
    """On one lattice, values for the ``exists`` that a true claim opens with, as in the JSON."""
    proof: str | None = None
    """On request, the proof as text to paste under the claim."""

    def __bool__(self) -> bool:
        """True for ``proved`` and ``holds`` alone, so that ``assert result`` is a check."""
        return self.verdict in ("proved", "holds")
