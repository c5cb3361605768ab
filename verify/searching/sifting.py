"""A worker's share of a search: some lattices of one size, or one piece of their census."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lattices.classes import census_blocks, lattice_of
from lattices.classes.blocks import subdirectly_irreducible
from lattices.errors import InternalError, LimitError
from lattices.lattice import Lattice
from lattices.limits import OutOfTime, time_limit
from lattices.order import Array
from proofs.language.claim import Claim
from verify.exhaustive.sieve import failing
from verify.methods.check_table import decide
from verify.results import Result, Tally
from verify.running import Done

_AT_ONCE = 128
_ROWS = 2048
_SIEVE_SECONDS = 0.1  # for each lattice; past this, Z3 is likely to be quicker


@dataclass(frozen=True)
class Sifting:
    """Its methods return each refutation, and then a result with the tally."""

    claim: Claim
    size: int
    arities: tuple[int, ...]
    timeout: float
    every: bool
    """Whether to go on after a refutation."""
    infer: bool
    """Whether the claim is known to hold on each lattice that is not subdirectly irreducible."""

    @property
    def unfinished(self) -> Result:
        return Result(
            self.claim, "undecided", "search", self.arities[0], sizes=(Tally(self.size, undecided=1),)
        )

    def lattices(self, lattices: Sequence[Lattice]) -> Done:
        return self._summed(self._one(lattice) for lattice in lattices)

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
            results.append(decide(self.claim, lattice, arity, "auto", self.timeout)[0])
            if results[-1].verdict == "refuted":
                break
        return results

    def _block(self, rows: Array) -> Iterator[list[Result] | Tally]:
        if self.infer:
            kept = rows[subdirectly_irreducible(rows)]
            yield Tally(self.size, len(rows) - len(kept), len(rows) - len(kept))
            rows = kept
        for start in range(0, len(rows), _AT_ONCE):
            some = rows[start : start + _AT_ONCE]
            fails = self._sieved(some)
            if fails is not None:
                yield Tally(self.size, int((~fails).sum()))
            for row in some if fails is None else some[fails]:
                yield (results := self._one(lattice_of(row)))
                if fails is not None and results[-1].verdict == "holds":
                    raise InternalError(
                        f"{self.claim.name}: the sieve and a check disagree on {row.tolist()}"
                    )

    def _sieved(self, rows: Array) -> Array | None:
        if not self.claim.has_arity:
            with suppress(LimitError, RecursionError), time_limit(self.timeout):
                return failing(self.claim, rows, _SIEVE_SECONDS * len(rows))
        return None

    def _summed(self, outcomes: Iterable[list[Result] | Tally]) -> Done:
        summary, refutations = replace(self.unfinished, verdict="holds", sizes=()), []
        counts = np.zeros(4, int)
        try:
            for outcome in outcomes:
                if isinstance(outcome, Tally):
                    counts += outcome[1:]
                elif outcome[-1].verdict == "refuted":
                    counts += Tally(0, fails=1)[1:]
                    refutations.append(outcome[-1])
                    if not self.every:
                        break
                elif stuck := [result for result in outcome if result.verdict == "undecided"]:
                    counts += Tally(0, undecided=1)[1:]
                    summary = replace(summary, verdict="undecided", reason=summary.reason or stuck[0].reason)
                else:
                    counts += Tally(0, holds=1)[1:]
                    used = {*summary.rests_on, *(name for result in outcome for name in result.rests_on)}
                    summary = replace(summary, rests_on=tuple(sorted(used)))
        except OutOfTime as late:  # a limit around the whole search, met while the census was generated
            counts += Tally(0, undecided=1)[1:]
            summary = replace(summary, verdict="undecided", reason=str(late))
        return Done([*refutations, replace(summary, sizes=(Tally(self.size, *counts.tolist()),))])
