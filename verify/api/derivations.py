"""The kernel's derivations of the proved claims of a run, to be shown or to be exported to Lean."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from lattices.errors import LimitError
from lattices.files import PathLike
from lattices.lattice import CLASSES
from lattices.limits import time_limit
from proofs.every_arity import EveryArityProof, prove_every_arity
from proofs.hypotheses import LONG
from proofs.kernel.theorem import Theorem
from proofs.language.claim import Claim
from proofs.lean import export_lean
from verify.results import Result
from verify.results.text import arities_words
from verify.scope import is_unbounded

_PATIENCE = 4
"""The export of a claim gets this many time-outs, since it may have to write all the lemmas beneath it."""


def base_of(claim: Claim, over: str | None) -> str:
    return over if over in CLASSES else claim.base


def theorems_of(claim: Claim, base: str, timeout: float) -> tuple[Theorem, ...]:
    """The kernel's own derivation, if it finds one: an encoding may have proved the claim first."""
    with suppress(LimitError), time_limit(timeout):
        if isinstance(proof := prove_every_arity(claim, base, work=LONG), EveryArityProof):
            return proof.theorems
    return ()


def write_lean(folder: PathLike, runs: Sequence[tuple[Claim, Sequence[Result]]], timeout: float) -> list[str]:
    """Export each claim that is proved at some arity and refuted at none. The notes say what is not whole."""
    notes, narrowed, proofs = [], {}, []
    for claim, results in runs:
        if not _proved(results):
            continue
        if any(result.verdict == "refuted" for result in results):
            notes.append(f"{claim.name} is not exported to Lean, since it is refuted at another arity")
            continue
        stated, over, theorems = _derived(claim, results, timeout)
        if stated.arities != claim.arities:
            some = f"at {arities_words(stated.arities)}"
            only = "only " + (f"from arity {stated.arities[0]} on" if is_unbounded(stated) else some)
            narrowed[claim.name] = only
            stated = replace(stated, description=f"{claim.description} (Stated {only}.)".strip())
        proofs.append((stated, over, theorems))
    missing = export_lean(folder, proofs, seconds=_PATIENCE * timeout)
    notes += [f"{name} is stated in Lean {only}" for name, only in narrowed.items() if name not in missing]
    return notes + [f"{name} is missing from the export to Lean: {why}" for name, why in missing.items()]


def _proved(results: Sequence[Result]) -> list[Result]:
    return [result for result in results if result.verdict == "proved"]


def _derived(claim: Claim, results: Sequence[Result], timeout: float) -> tuple[Claim, str, Sequence[Theorem]]:
    over = base_of(claim, results[0].over)
    for stated in _widest_first(claim, results):
        if theorems := theorems_of(stated, over, timeout):
            return stated, over, theorems
    return claim, over, ()


def _widest_first(claim: Claim, results: Sequence[Result]) -> Iterator[Claim]:
    """The claim as it stands, and then at just the arities that were proved, if they have no gap."""
    yield claim
    arities = [result.arity for result in _proved(results) if isinstance(result.arity, int)]
    if arities and claim.has_arity:
        run = range(arities[0], arities[-1] + 1, claim.arities.step)
        if list(run) == arities and run != claim.arities:
            yield replace(claim, arities=run)
