"""The order in which `check` tries its methods, for one claim on one lattice at one arity."""

from lattices.lattice import Lattice
from proofs.language.claim import Claim
from verify.methods import Outcome, Question, Step, backtracking, class_proof, factors, sweep, z3_on_lattice
from verify.methods.settling import settle
from verify.results import Result


def _z3_share(question: Question) -> float:
    return min(1 / 3 if backtracking.is_unfinished(question) else 1, sweep.share_before_it(question))


CHECK = (
    Step("backtracking", backtracking.briefly, ("auto",)),
    Step("exhaustive", sweep.if_quick_to_start, ("auto",), budget=0.3),
    Step("exhaustive", factors.sweep_each, ("auto",), budget=0.3),
    Step("z3", class_proof.for_a_large_lattice, ("auto", "z3"), share=_z3_share),
    Step("z3", z3_on_lattice.solve, ("auto", "z3"), share=_z3_share),
    Step("backtracking", backtracking.at_length, ("auto",)),
    Step("exhaustive", sweep.if_feasible, ("auto", "exhaustive")),
    Step("exhaustive", factors.sweep_each, ("auto", "exhaustive")),
    Step("z3", class_proof.as_a_last_resort, ("auto",), share=1 / 2),
    Step("z3", z3_on_lattice.once_more, ("auto",)),
)


def unfinished(claim: Claim, lattice: Lattice, arity: int, engine: str) -> Result:
    name = lattice.name or f"a lattice of size {len(lattice)}"
    return Result(claim, "undecided", engine, arity, lattice=name)


def decide(
    claim: Claim, lattice: Lattice, arity: int, engine: str, timeout: float, workers: int = 0
) -> tuple[Result, Outcome]:
    """With ``workers``, a sweep that is long but feasible is left open, for the caller to share out."""
    budget = min(timeout, sweep.IN_ONE_PIECE) if workers else timeout
    question = Question(claim, engine, (arity,), timeout, lattice, budget=budget, workers=workers or 1)
    return settle(question, CHECK, unfinished(claim, lattice, arity, engine))
