"""`wlp prove`: a whole class, at one arity or at all."""

import json

import pytest

from lattices import InputError
from lattices.limits import OutOfTime, time_limit
from proofs import load_claims, solvers
from proofs.encodings import attempt_in_class, encoding
from proofs.kernel import theorem
from proofs.solvers import Answer, solve
from verify import prove
from verify.api import prove as proving

SMALLEST = {
    "distributive_law": 5, "two_distributive": 9, "total_order": 4, "width_two": 8, "complemented": 3,
    "dense": 2, "monotone_is_wlp": 3, "preserves_meets": 2, "horizontal": 4,
}  # fmt: skip


@pytest.mark.parametrize("claim", load_claims("paper"), ids=lambda claim: claim.name)
def test_each_claim_is_proved_at_one_arity_without_induction(claim):
    assert attempt_in_class(claim, claim.over, 3 if claim.applies_at(3) else 2).proof


@pytest.mark.parametrize(("group", "arity"), [("pp", 8), ("decomposition.necessary", 8), ("mainalpha", 4)])
def test_high_arities_without_induction(group, arity):
    for claim in load_claims(group):
        assert attempt_in_class(claim, claim.over, arity).proof


def test_the_second_catalogue_is_proved():
    assert {(result.verdict, result.arity) for result in prove("beyond", jobs=1)} == {("proved", "all")}


@pytest.mark.parametrize("arity", [2, "all"])
@pytest.mark.parametrize(("name", "size"), SMALLEST.items())
def test_false_conjectures_get_a_smallest_counterexample(conjectures, name, size, arity):
    (result,) = prove(conjectures[name], arity=arity, jobs=1)
    assert (result.verdict, len(result.counterexample.lattice), result.smallest) == ("refuted", size, True)
    assert result.counterexample.lattice.is_in(result.over)


def test_false_only_in_an_infinite_chain(conjectures):
    (result,) = prove(conjectures["has_successor"])
    assert result.verdict == "undecided"
    assert "every chain with up to 12 elements" in result.reason


def test_true_at_arity_1_alone(conjectures):
    results = prove(conjectures["preserves_meets"], arity="1..4")
    assert [(result.verdict, result.arity) for result in results] == [("proved", 1), ("refuted", 2)]


@pytest.mark.parametrize("name", ["mainalpha_distributive", "homogeneous", "weighted_maximum"])
def test_true_conjectures(conjectures, name):
    assert prove(conjectures[name], arity=3)[0].verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "proved", "refuted"),
    [
        ("a <= c implies a | (b & c) = (a | b) & c", "modular", "lattices"),
        ("a & (b & (a | c) | c) = a & (b | c) & (a | c) & (b & (a | c) | c)", "lattices", None),
        ("x & (y | z) = x & (y & (x | z) | z)", "modular", "lattices"),
        ("a & c = b & c and a | c = b | c implies a = b", "distributive", "modular"),
        ("forall a: element. exists b: element. a & b = 0 and a | b = 1", "boolean", "chains"),
        ("a & b = a or a & b = b", "chains", "boolean"),
        ("forall a: element. 0 < 1", None, "chains"),
    ],
)
def test_each_class_is_told_from_the_next(formula, proved, refuted):
    assert not proved or prove(formula, over=proved)[0].verdict == "proved"
    assert not refuted or prove(formula, over=refuted)[0].counterexample.lattice.is_in(refuted)


def test_a_counterexample_beyond_the_census():
    names = "tuvwxyz"
    comparable = " or ".join(f"{a} <= {b}" for a in names for b in names if a != b)
    (result,) = prove(comparable, over="distributive")
    assert (result.verdict, result.method, result.smallest) == ("refuted", "z3", False)
    assert result.counterexample.lattice.is_distributive


def test_a_claim_for_one_arity_says_so():
    (result,) = prove("example", arity="all")
    assert (result.verdict, result.arity) == ("proved", 2)


def test_a_named_element_is_not_in_a_class():
    with pytest.raises(InputError, match="names the element 'a'"):
        prove("'a' <= 1")


def test_export_and_cvc5(wlp, tmp_path):
    claims = ["pp.determined", "example", "a | (a & b) = a"]
    ran = wlp("prove", *claims, "--export", tmp_path / "out", "--cvc5", "--json")
    assert ran.status == 0
    assert {result["rechecked_by"] for result in ran.json["results"]} == {"cvc5"}
    index = json.loads((tmp_path / "out" / "index.json").read_text())
    assert [proof["claim"] for proof in index["proofs"]] == ["pp.determined", "example", "formula"]
    assert sorted(path.name for path in (tmp_path / "out").glob("*.smt2")) == [
        entry["file"] for entry in index["obligations"]
    ]
    for entry in index["obligations"]:
        script = (tmp_path / "out" / entry["file"]).read_text()
        assert entry["shows"]
        assert all(used < entry["file"] for used in entry["uses"])
        assert solve(script, solver="cvc5").status == solve(script).status == "unsat"


@pytest.mark.parametrize(("answer", "status"), [("sat", 4), ("unknown", 3)])
def test_cvc5_can_withhold_a_proof(wlp, monkeypatch, answer, status):
    monkeypatch.setattr(proving, "solve", lambda script, solver: Answer(answer, {}))
    assert wlp("prove", "a <= a | b", "--cvc5").status == status


def test_unknown_is_undecided(monkeypatch):
    for module in (encoding, theorem):
        monkeypatch.setattr(module, "solve", lambda *args, **options: Answer("unknown", {}))
    (result,) = prove("forall p: wlp, x: vector. p(x) & x[1] <= p(x) | p(const(0))", arity=2)
    assert result.verdict == "undecided"
    assert "unknown" in result.reason


def test_a_solver_that_overruns_is_ended():
    holes = range(14)
    declared = "".join(f"(declare-const p{a}_{b} Bool)" for a in [*holes, 14] for b in holes)
    placed = "".join(f"(assert (or {' '.join(f'p{a}_{b}' for b in holes)}))" for a in [*holes, 14])
    apart = "".join(
        f"(assert (not (and p{a}_{b} p{c}_{b})))" for b in holes for a in range(15) for c in range(a)
    )
    with pytest.raises(OutOfTime), time_limit(0.5):
        solve(declared + placed + apart + "(check-sat)")
    assert solvers._local.child.poll() is not None
    assert solve("(assert false)(check-sat)").status == "unsat"


def test_a_claim_is_tried_at_the_arities_that_it_names():
    (result,) = prove("forall x: vector. n <= 5 or x[1] = x[n]", over="chains", jobs=1)
    assert (result.verdict, result.arity, len(result.counterexample.lattice)) == ("refuted", 6, 2)
