"""Operations, matrices, and the instances that models suggest."""

from dataclasses import replace

import pytest

from proofs import parse_claims
from proofs.encodings import GUIDED, QUICK, attempt_in_class

CLASSES = ["lattices", "modular", "distributive", "boolean", "chains"]
SHAPES = """
def inrange(f: function, c: element) = f(const(0)) <= c and c <= f(const(1))
def cut(x: vector, c: element) = [i: index -> if x[i] <= c then 0 else x[i]]
def homogeneous(f: function) = forall x: vector, c: element. inrange(f, c) implies f(x & c) = f(x) & c
def horizontal(f: function) =
  forall x: vector, c: element. inrange(f, c) implies f(x) = f(x & c) | f(cut(x, c))
"""


def attempt(formula, over, effort=QUICK):
    (claim,) = parse_claims(f"{SHAPES}claim c over {over}: {formula}")
    return attempt_in_class(claim, over, 2, effort)


@pytest.mark.parametrize("over", CLASSES)
@pytest.mark.parametrize(
    "formula",
    [
        "forall f: operation(1), a b: element. a <= b implies f(a) <= f(b)",
        "forall f: operation(3), a b: element. f(a, b, a) & b <= f(a & b, b, a & b)",
        "forall X: matrix. X[1, 2] = X[2, 1]",
    ],
)
def test_an_operation_or_a_matrix_obeys_no_law(formula, over):
    found = attempt(formula, over)
    assert not found.proof
    assert over == "modular" or found.candidate.refutes()  # there, a model need not be in the class


@pytest.mark.parametrize("over", CLASSES)
@pytest.mark.parametrize(
    "formula",
    [
        "forall f: operation(3), a b: element. a <= b implies f(a & b, b, a) = f(a, a | b, a)",
        "exists f: operation(9). forall a: element. f(a, a, a, a, a, a, a, a, a) = a",
        "forall c: element. exists f: operation(2). forall a b: element. f(a, b) = a | b & c",
        "forall X: matrix. exists Y: matrix. forall i j: index. Y[i, j] = X[j, i]",
        "forall X: matrix. (join i in N. meet j in N. X[i, j]) <= (meet j in N. join i in N. X[i, j])",
    ],
)
def test_what_is_true_of_operations_and_matrices_is_proved(formula, over):
    assert attempt(formula, over).proof


def test_models_lead_to_a_characterization_on_chains():
    claim = "forall f: function. is_nondecreasing(f) and homogeneous(f) and horizontal(f) implies is_wlp(f)"
    assert attempt(claim, "chains", GUIDED).proof


@pytest.mark.parametrize("over", ["chains", "lattices"])
def test_models_lead_to_no_proof_without_a_hypothesis_that_is_needed(over):
    claim = "forall f: function. is_nondecreasing(f) and homogeneous(f) implies is_wlp(f)"
    assert not attempt(claim, over, replace(GUIDED, models=6)).proof
