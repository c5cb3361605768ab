"""Operations and matrices in a counterexample: as text, in a page, as JSON and back."""

import json

import pytest

from proofs import parse_claims
from proofs.counterexamples import stored
from verify import check

LEFT_ZERO = parse_claims("""
class left = lattices with f: operation(2), g: operation(1) where
  forall a b: element. f(a, b) = a and g(a) = 1
claim commutes over left: forall a b: element. f(a, b) = f(b, a)
""")


def refuted(claim, lattice):
    return check(claim, lattice, engine="z3", jobs=1)


def test_an_operation_is_a_table():
    results = refuted(LEFT_ZERO, "chain:2")
    example = results[0].counterexample
    assert str(example).splitlines()[1:8] == [
        "f | 0 1",
        "--+----",
        "0 | 0 0",
        "1 | 1 1",
        "  | 0 1",
        "--+----",
        "g | 1 1",
    ]
    assert example._repr_svg_().count(">g ↦ 1<") == 2
    assert '<th scope="row">1</th><td>1</td><td>1</td>' in results._repr_html_()
    assert stored.to_json(example)["assignment"]["g"] == {"table": [[["0"], "1"], [["1"], "1"]]}


@pytest.mark.parametrize(
    "claim",
    [
        LEFT_ZERO,
        "forall X: matrix. X[1, 2] = X[2, 1]",
        "forall f: operation(3), a: element. f(a, 0, a) <= a",
        "forall f: operation(7), a: element. f(a, a, a, a, a, a, 1) <= a",
    ],
)
def test_it_is_read_back(claim):
    example = refuted(claim, "N5")[0].counterexample
    again = stored.from_json(example.claim, json.loads(json.dumps(stored.to_json(example))))
    assert again.refutes()
    assert str(again) == str(example)


def test_a_table_that_breaks_the_laws_refutes_nothing():
    example = refuted(LEFT_ZERO, "chain:2")[0].counterexample
    saved = stored.to_json(example)
    saved["assignment"]["g"]["table"][0][1] = "0"
    assert not stored.from_json(example.claim, saved).refutes()
    del saved["assignment"]["g"]["table"][0]
    with pytest.raises(stored.Flaw, match="g: a table gives each point once"):
        stored.from_json(example.claim, saved)


def test_a_matrix_is_a_list_of_rows():
    example = refuted("forall X: matrix. X[1, 2] <= X[2, 1]", "N5")[0].counterexample
    saved = stored.to_json(example)
    assert saved["assignment"] == {"X": [["0", "1"], ["0", "0"]]}
    saved["assignment"]["X"].pop()
    with pytest.raises(stored.Flaw, match="X: a matrix is a list of 2 rows"):
        stored.from_json(example.claim, saved)
