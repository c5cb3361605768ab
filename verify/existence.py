"""Is there such a thing on this lattice? Any engine can tell, as a counterexample to "there is none"."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from lattices.lattice import Lattice
from proofs.counterexamples import stored
from proofs.language.claim import Claim
from proofs.language.parser import parse_claims
from proofs.language.tree import Node
from verify.methods import Open
from verify.methods.check_table import decide


@lru_cache(maxsize=16)
def no_member(claim: Claim) -> Claim:
    """The claim that fails on exactly the members of this claim's class, which a file defines."""
    return parse_claims(f"{claim.text}\nclaim {claim.name}.no_member over {claim.over}: 0 < 0")[-1]


def is_member(claim: Claim, lattice: Lattice, engine: str, timeout: float) -> bool | Open:
    """Whether the laws of the claim's class can hold on the lattice, or why that stays open."""
    result, outcome = decide(no_member(claim), lattice, 1, engine, timeout)
    if isinstance(outcome, Open):
        return replace(outcome, cause=f"it is open whether the lattice is in {claim.over}: {outcome.cause}")
    return result.verdict == "refuted"


def witness(claim: Claim, lattice: Lattice, arity: int, engine: str, timeout: float) -> dict[str, Any] | None:
    """Values for the ``exists`` that a true claim opens with, written as an ``assignment`` is in JSON."""
    if claim.formula.op != "exists":
        return None
    denial = replace(claim, name=f"not {claim.name}", formula=_denied(claim.formula))
    example = decide(denial, lattice, arity, engine, timeout)[0].counterexample
    return stored.to_json(example)["assignment"] if example else None


def _denied(formula: Node) -> Node:
    if formula.op != "exists":
        return Node("not", "formula", (formula,))
    return Node("forall", "formula", (formula.args[0], _denied(formula.args[1])), formula.data)
