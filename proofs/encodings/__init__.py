"""The Z3 engine at one arity: on one finite lattice, or in a whole class.

Each query is satisfiable whenever the claim fails, so ``unsat`` settles it. A model counts only when the
plain evaluator finds the claim false at it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lattices.errors import LimitError
from lattices.limits import OutOfTime
from proofs.counterexamples import Counterexample
from proofs.encodings.chains import Chains
from proofs.encodings.encoding import (
    FULL,
    GUIDED,
    QUICK,
    RICH,
    Effort,
    Encoding,
    Unsupported,
    decide,
    is_polynomial,
)
from proofs.encodings.guidance import Guide
from proofs.encodings.instances import Relaxation, relaxations
from proofs.encodings.models import certain, guess
from proofs.encodings.one_lattice import counterexample_on
from proofs.encodings.order import Lattices, modular_laws
from proofs.encodings.planes import Distributive
from proofs.ground.graph import Graph, Term, applications
from proofs.ground.problem import Problem
from proofs.language.claim import Claim
from proofs.language.tree import has_infinite_join
from proofs.solvers import Obligation

__all__ = ["FULL", "GUIDED", "QUICK", "RICH", "Attempt", "attempt_in_class", "counterexample_on"]

_FEW_PLANES = 4
_NO_INSTANCE = "no witness or instance that was tried gives a proof"
_Covering = list[tuple[str, str, Encoding]]


@dataclass(frozen=True)
class Attempt:
    """A ``proof``, a ``candidate`` in the class that is yet to be confirmed, or the ``obstacle``."""

    proof: tuple[Obligation, ...] = ()
    candidate: Counterexample | None = None
    obstacle: str = ""
    limited: bool = False
    """Whether more effort might help."""


def attempt_in_class(claim: Claim, over: str, arity: int, effort: Effort = FULL) -> Attempt:
    """`FULL` effort decides a universal claim, except over modular lattices, and polynomials over all.

    >>> from proofs import load_claims
    >>> (law,) = load_claims("a & (b | c) = a & b | a & c")
    >>> len(attempt_in_class(law, "distributive", 1).proof)
    2
    >>> attempt_in_class(law, "lattices", 1).candidate.lattice.is_distributive
    False
    """
    if has_infinite_join(claim.formula):  # asked of the tree, since the graph may simplify it away
        return Attempt(obstacle="a join or meet over all elements need not exist in an infinite lattice")
    try:
        problem, limited = Problem(claim, arity), False
        if effort.models and not (relaxation := Relaxation(problem, over, effort)).exact:
            return _guided(problem, relaxation, over, effort)
        polynomials = any(map(is_polynomial, applications(problem.failure)))
        decided = over != "modular" and not (over == "lattices" and polynomials)
        for relaxation, patience in relaxations(problem, over, effort):
            limited, complete = relaxation.cut_short, decided and relaxation.exact
            for encodings in _coverings(problem.graph, relaxation.formula, over, effort):
                if not isinstance(found := _covered(problem, encodings, effort, patience), Encoding):
                    return Attempt(proof=found)
                if over != "chains" or isinstance(found, Chains):
                    candidate = (certain if complete else guess)(problem, found)
                    if candidate and candidate.lattice.is_in(over):
                        return Attempt(candidate=candidate)
    except OutOfTime:
        raise
    except LimitError as error:
        return Attempt(obstacle=str(error), limited=not isinstance(error, Unsupported))
    if not relaxation.exact:
        return Attempt(obstacle=_NO_INSTANCE, limited=limited)
    tried = "the instances of the modular law that were tried" if over == "modular" else "the lattice laws"
    return Attempt(obstacle=f"{tried} give no proof at the claim's own terms")


def _guided(problem: Problem, relaxation: Relaxation, over: str, effort: Effort) -> Attempt:
    """Each model of the instances so far suggests the next ones."""
    guide, plain = Guide(relaxation), replace(effort, rich=False)
    for _ in range(effort.models):
        encodings = list(_coverings(problem.graph, guide.formula, over, plain))[-1]
        if not isinstance(found := _covered(problem, encodings[::-1], effort, 0), Encoding):
            return Attempt(proof=found[::-1])
        if not guide.advance(found):
            candidate = guess(problem, found)
            return Attempt(
                (), candidate if candidate and candidate.lattice.is_in(over) else None, _NO_INSTANCE
            )
    return Attempt(obstacle=_NO_INSTANCE, limited=True)


def _covered(
    problem: Problem, encodings: _Covering, effort: Effort, patience: float
) -> tuple[Obligation, ...] | Encoding:
    """An obligation for each encoding, or the first that has a model."""
    proof = []
    for suffix, where, encoding in encodings:
        if not isinstance(found := decide(encoding, effort, patience), str):
            return found
        proof.append(_obligation(problem.claim, problem.arity, suffix, where, found))
    return tuple(proof)


def _coverings(graph: Graph, formula: Term, over: str, effort: Effort) -> Iterator[_Covering]:
    """Lists of encodings that together cover the class, each with its name's suffix and what it covers."""
    if over in ("modular", "lattices"):
        for depth in (0,) if over == "lattices" else (2, 3) if effort.rich else (0, 1):
            laws = modular_laws(graph, formula, depth)
            where = f"any bounded {'modular ' * bool(laws)}lattice"
            yield [("", where, Lattices(graph, graph.all([formula, *laws])))]
        return
    boolean = over == "boolean"
    planes = Distributive(graph, formula, boolean=boolean)
    if over != "chains" or planes.planes <= _FEW_PLANES:  # bits are far quicker than integers
        trivial = Distributive(graph, formula, boolean=boolean, trivial=True)
        kind = "Boolean algebra" if boolean else "bounded distributive lattice"
        yield [
            ("-trivial", "the one-element lattice", trivial),
            ("", f"any {kind} with more than one element", planes),
        ]
    if over == "chains":
        yield [("", "any bounded chain", Chains(graph, formula))]


def _obligation(claim: Claim, arity: int, suffix: str, where: str, script: str) -> Obligation:
    name, at = (f"{claim.name}-arity-{arity}", f" at arity {arity}") if claim.has_arity else (claim.name, "")
    return Obligation(name + suffix, f"{claim.name} has no counterexample{at} in {where}.", script)
