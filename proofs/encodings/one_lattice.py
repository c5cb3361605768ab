"""Z3 on one finite lattice: first with a function's values at a few terms, and last with its whole table."""

from __future__ import annotations

from collections.abc import Callable

from lattices.errors import LimitError
from lattices.lattice import Lattice
from lattices.limits import OutOfTime
from proofs.counterexamples import Counterexample
from proofs.encodings.encoding import FULL, Effort, decide
from proofs.encodings.finite import Finite, Tabulated, short_terms
from proofs.encodings.instances import relaxations
from proofs.encodings.models import candidates, certain, failing_case, guess
from proofs.encodings.refinement import Refinement
from proofs.ground.graph import subterms
from proofs.ground.problem import Problem
from proofs.language.claim import Claim
from proofs.language.tree import operands

_ATTEMPT = Effort(instances=20_000, gates=400_000, steps=40_000_000)
_ROUNDS, _FEW_ROUNDS = 400, 80
_FEW_POINTS = 216  # up to here, a whole table costs less than the rounds of a refinement


def counterexample_on(claim: Claim, lattice: Lattice, arity: int) -> Counterexample | None:
    """A counterexample that is yet to be confirmed, or None if the claim holds on the lattice.

    >>> from lattices import M3
    >>> from proofs import load_claims
    >>> [counterexample_on(*load_claims(name), M3, 2) is None for name in ("nondecreasing", "pp.dnf")]
    [True, False]
    """
    problem = Problem(claim, arity)
    sorts = {term.data.sort for term in subterms(problem.failure) if term.op == "apply"}
    small = all(len(lattice) ** (operands(sort) or arity) <= _FEW_POINTS for sort in sorts)
    if not (small and any(map(operands, sorts))):  # the laws of an operation are needed at nearly every point
        attempts: list[Callable[[Problem, Lattice], Counterexample | None]]
        attempts = [_by_terms] if small else [_by_terms, _by_points]
        if "lp" in sorts and not lattice.is_distributive and not short_terms(lattice.tables, arity)[1]:
            attempts.insert(0, _among_short_terms)
        for attempt in attempts:
            try:
                return attempt(problem, lattice)
            except OutOfTime:
                raise
            except LimitError:
                continue
    problem = Problem(claim, arity, size=len(lattice))
    found = decide(Tabulated(problem.graph, problem.failure, lattice, problem.unknowns.values()))
    return None if isinstance(found, str) else certain(problem, found)


def _among_short_terms(problem: Problem, lattice: Lattice) -> Counterexample:
    """Without constants there are so many sublattices to preserve that Z3 is slow to hit on a polynomial."""
    refinement = Refinement(problem.graph, lattice, _ATTEMPT, _FEW_ROUNDS)
    values = refinement.solution(problem.failure, list(problem.unknowns.values()), {}, short=True)
    if values is None:
        raise LimitError("no short term is a counterexample")
    return failing_case(problem, candidates(problem, lattice, values))


def _by_terms(problem: Problem, lattice: Lattice) -> Counterexample | None:
    """With instances at the claim's own terms."""
    over = "distributive" if lattice.is_distributive else "lattices"
    for relaxation, patience in relaxations(problem, over, _ATTEMPT):
        encoding = Finite(problem.graph, relaxation.formula, lattice)
        found = decide(encoding, FULL if relaxation.exact else _ATTEMPT, patience)
        if isinstance(found, str):
            return None
        if candidate := (certain if relaxation.exact else guess)(problem, found):
            return candidate
    raise LimitError("no instance at the claim's own terms settles it")


def _by_points(problem: Problem, lattice: Lattice) -> Counterexample | None:
    """With instances at the points where earlier models went wrong."""
    refinement = Refinement(problem.graph, lattice, _ATTEMPT, _ROUNDS)
    values = refinement.solution(problem.failure, list(problem.unknowns.values()), {})
    return None if values is None else failing_case(problem, candidates(problem, lattice, values))
