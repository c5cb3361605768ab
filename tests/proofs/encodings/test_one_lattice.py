"""Z3 on one lattice: the refinement beside the plain evaluator, and lattices too large to tabulate."""

import pytest

from lattices import M3, N5, chain, load_lattice
from lattices.errors import LimitError
from proofs import load_claims
from proofs.encodings import QUICK, counterexample_on
from proofs.encodings.finite import short_terms
from proofs.encodings.models import candidates
from proofs.encodings.refinement import Refinement
from proofs.ground.problem import Problem
from proofs.language.evaluator import Evaluator


@pytest.mark.parametrize("lattice", [chain(3), N5], ids=["chain", "N5"])
@pytest.mark.parametrize(
    "text",
    [
        "normal_forms.dnf",
        "psug",
        "unique.isotone",
        "mainalpha.dnf_sufficient",
        "forall p: wlp. exists q: wlp. forall x: vector. q([i: index -> p(x)]) = x[1]",
        "forall p: wlp. is_lp(p) or (exists c: element. p(const(c)) != c)",
        "forall a: element. exists b: element. a & b = 0 and a | b = 1",
        "forall a: element. exists f: operation(1). f(a) = 0 and f(f(a)) = 1",
        "forall X: matrix. exists Y: matrix. X[1, 1] < Y[1, 1] or X[1, 1] = 1",
    ],
)
def test_the_refinement_agrees_with_the_plain_evaluator(text, lattice):
    (claim,) = load_claims(text)
    problem = Problem(claim, 1)
    refinement = Refinement(problem.graph, lattice, QUICK, 400)
    values = refinement.solution(problem.failure, list(problem.unknowns.values()), {})
    assert (values is None) == Evaluator(lattice, 1).value(claim.formula, {})
    assert values is None or any(example.refutes() for example in candidates(problem, lattice, values))


def test_short_terms_are_the_free_lattices():
    """Dedekind's 18 and 28; the pentagon's variety has 99."""
    found = [short_terms(lattice.tables, 3) for lattice in (chain(2), M3, N5)]
    assert [(len(terms), complete) for terms, complete in found] == [(18, True), (28, True), (32, False)]


def test_a_polynomial_with_too_many_points_to_relate():
    example = counterexample_on(*load_claims("lp_forms.dnf"), load_lattice("partitions:4"), 3)
    assert example.refutes()


def test_an_operation_too_large_for_a_table():
    point = ", ".join("a" * 20)
    (claim,) = load_claims(f"forall f: operation(20), a: element. f({point}) <= a")
    assert counterexample_on(claim, N5, 1).refutes()
    (claim,) = load_claims(f"forall f: operation(20). (join a: element. f({point})) = 0")
    with pytest.raises(LimitError, match=r"operation\(20\) has 95,367,431,640,625 values"):
        counterexample_on(claim, N5, 1)
