"""Counterexamples. None is reported until the plain evaluator has found the claim false at it."""

from proofs.counterexamples.counterexample import Counterexample, OutOfSteps, Table
from proofs.counterexamples.explanation import explained
from proofs.counterexamples.shrinking import shrunk

__all__ = ["Counterexample", "OutOfSteps", "Table", "confirmed"]


def confirmed(candidate: Counterexample) -> Counterexample | None:
    """The candidate, made plainer and worked out step by step, or None if the claim holds at it."""
    return explained(shrunk(candidate)) if candidate.refutes() else None
