"""A worker's share of a search: some lattices of one size, or one piece of their census."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lattices.classes import census_blocks, lattice_of
from lattices.classes.blocks import subdirectly_irreducible
from lattices.errors import InternalError, LimitError
from lattices.lattice import Lattice
from lattices.limits import check_time, time_limit
from lattices.order import Array
from proofs.language.claim import Claim
from verify.exhaustive.sieve import at_once, failing
from verify.existence import is_member, no_member
from verify.methods import Open, backtracking
from verify.methods.check_table import decide
from verify.results import Result, Tally
from verify.running import Done

_Met = list[Result] | Tally | int
"""One lattice's results; a tally of several; or a number of lattices that are not in a user's class."""

_AT_ONCE = 128
_ROWS = 8192
_SIEVE_SECONDS = 0.1  # for each lattice; past this, Z3 is likely to be quicker


@dataclass(frozen=True)
class Sifting:
    """Its methods return each refutation, and then a result with the tally.

    The ``outcomes`` are the places in the piece of the lattices that were left undecided.
    """

    claim: Claim
    size: int
    arities: tuple[int, ...]
    """Empty if the claim is proved, and only the members of its class are to be counted."""
    timeout: float
    every: bool
    """Whether to go on after a refutation."""
    infer: bool
    """Whether the claim is known to hold on each lattice that is not subdirectly irreducible."""

    @property
    def unfinished(self) -> Result:
        return Result(self.claim, "undecided", "search", (self.arities or self.claim.arities)[0])

    def lattices(self, lattices: Sequence[Lattice]) -> Done:
        return self._summed(
            self._outside(lattice) or self._one(lattice) or Tally(self.size, 1, 1) for lattice in lattices
        )

    def rows(self, rows: Array) -> Done:
        return self._summed(self._block(rows))

    def piece(self, over: str, piece: int) -> Done:
        blocks = (
            block[at : at + _ROWS]
            for block in census_blocks(over, self.size, piece)
            for at in range(0, len(block), _ROWS)
        )
        return self._summed(outcome for block in blocks for outcome in self._block(block))

    def _one(self, lattice: Lattice) -> list[Result]:
        results: list[Result] = []
        for arity in self.arities:
            result, outcome = decide(self.claim, lattice, arity, "auto", self.timeout)
            results.append(replace(result, reason=outcome.cause) if isinstance(outcome, Open) else result)
            if results[-1].verdict == "refuted":
                break
        return results

    def _block(self, rows: Array) -> Iterator[_Met]:
        if self.claim.user_class:
            rows = yield from self._members(rows)
        if not self.arities:
            yield Tally(self.size, len(rows), len(rows))
            return
        if self.infer and len(rows):
            kept = rows[subdirectly_irreducible(rows)]
            yield Tally(self.size, len(rows) - len(kept), len(rows) - len(kept))
            rows = kept
        for start in range(0, len(rows), step := at_once(self.claim, self.size)):
            some = rows[start : start + step]
            fails = self._sieved(self.claim, some)
            if fails is not None:
                yield Tally(self.size, int((~fails).sum()))
            for row in some if fails is None else some[fails]:
                yield (results := self._one(lattice_of(row)))
                if fails is not None and results[-1].verdict == "holds":
                    raise InternalError(
                        f"{self.claim.name}: the sieve and a check disagree on {row.tolist()}"
                    )

    def _members(self, rows: Array) -> Generator[_Met, None, Array]:
        """It returns the rows that are in the claim's class, and accounts for the others."""
        kept = np.zeros(len(rows), bool)
        for start in range(0, len(rows), _AT_ONCE):
            some = rows[start : start + _AT_ONCE]
            if (members := self._sieved(no_member(self.claim), some)) is not None:
                kept[start : start + len(some)] = members
                yield int((~members).sum())
                continue
            for at, row in enumerate(some, start):
                kept[at] = not (outside := self._outside(lattice_of(row)))
                yield outside
        return rows[kept]

    def _outside(self, lattice: Lattice) -> _Met:
        """0 for a member of the claim's class."""
        member = not self.claim.user_class or is_member(self.claim, lattice, "auto", self.timeout)
        if isinstance(member, Open):
            return [replace(self.unfinished, reason=member.cause)] if self.arities else 1
        return int(not member)

    def _sieved(self, claim: Claim, rows: Array) -> Array | None:
        if not claim.has_arity:
            with suppress(LimitError, RecursionError), time_limit(self.timeout):
                if backtracking.has_operations(claim):
                    return backtracking.failing(claim, rows)
                return failing(claim, rows, _SIEVE_SECONDS * len(rows))
        return None

    def _summed(self, outcomes: Iterable[_Met]) -> Done:
        summary, refutations, left = replace(self.unfinished, verdict="holds"), [], []
        counts = np.zeros(4, int)
        for place, outcome in enumerate(outcomes):
            if isinstance(outcome, int):
                summary = replace(summary, non_members=(summary.non_members or 0) + outcome or None)
            elif isinstance(outcome, Tally):
                counts += outcome[1:]
            elif outcome[-1].verdict == "refuted":
                counts += Tally(0, fails=1)[1:]
                refutations.append(outcome[-1])
                if not self.every:
                    break
            elif stuck := [result for result in outcome if result.verdict == "undecided"]:
                check_time()
                counts += Tally(0, undecided=1)[1:]
                left.append(place)
                if summary:
                    summary = replace(
                        summary, verdict="undecided", reason=stuck[0].reason, arity=stuck[0].arity
                    )
            else:
                counts += Tally(0, holds=1)[1:]
                used = {*summary.rests_on, *(name for result in outcome for name in result.rests_on)}
                summary = replace(summary, rests_on=tuple(sorted(used)))
        return Done([*refutations, replace(summary, sizes=(Tally(self.size, *counts.tolist()),))], left)
