import dataclasses
import re
from pathlib import Path

import pytest

from lattices import M3, N5, boolean, chain
from lattices.errors import InputError
from lattices.lattice import CLASSES
from lattices.limits import OutOfTime, time_limit
from proofs import load_claims
from proofs.every_arity import EveryArityProof, Stuck, library, prove_every_arity, steps
from proofs.language.documents import shipped, shipped_names
from proofs.language.evaluator import Evaluator
from proofs.language.files import declared
from proofs.solvers import solve

TESTS = Path(__file__).parents[2]
CLAIMS = load_claims(["paper", "beyond"])
RESULTS = library.results()
CONJECTURES = {claim.name: claim for claim in load_claims(TESTS / "data" / "conjectures.wlp")}
TRUE_CONJECTURES = ("mainalpha_distributive", "homogeneous", "weighted_maximum", "congruences")


def attempt(text, over="distributive"):
    (claim,) = load_claims(text)
    return prove_every_arity(claim, over)


def obligations():
    return {each.name: each for claim in CLAIMS for each in prove_every_arity(claim, claim.over).obligations}


def test_each_shipped_proof_passes_with_a_fifth_of_the_effort_and_no_search(monkeypatch):
    """That leaves room for other versions of Z3."""
    monkeypatch.setattr(steps, "EFFORT", steps.EFFORT // 5)
    for claim in RESULTS.values():
        steps.check_written(claim, lambda citation: library.theorem_of(citation.result))


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_each_claim_is_proved(claim):
    proof = prove_every_arity(claim, claim.over)
    assert isinstance(proof, EveryArityProof), proof
    assert proof.written
    assert claim.name not in proof.rests_on
    seen = set()
    for obligation in proof.obligations:
        assert obligation.name not in seen
        assert seen.issuperset(obligation.uses)
        seen.add(obligation.name)
    assert {name.split("-")[0] for name in seen} >= {claim.name, *proof.rests_on}


def test_each_result_holds_in_its_class_and_in_each_that_its_citations_forecast():
    for name, claim in RESULTS.items():
        assert library.holds_over(name, claim.base), name
        for over in CLASSES:
            assert library.holds_over(name, over) == library.theorem(name).holds_over(over), name


def test_no_two_shipped_results_share_a_name():
    files = [declared(shipped(name)) for name in shipped_names()]
    files += [file for catalogue in files[:2] for file in catalogue.imports]
    names = [name for file in files for name in file.results]
    assert len(names) == len(set(names)) == len(library.results())


@pytest.mark.parametrize(
    ("name", "over", "lattice", "arity"),
    [
        ("pp.dnf", "modular", M3, 1),
        ("decomposition.necessary", "lattices", N5, 1),
        ("median_forms", "modular", M3, 3),
        ("sugeno_sorted.meet_form", "lattices", N5, 2),
        ("mainalpha.dnf_necessary", "boolean", boolean(2), 1),
        ("mainalpha.cnf_necessary", "distributive", boolean(2), 1),
    ],
)
def test_a_claim_is_not_proved_in_a_class_where_it_fails(name, over, lattice, arity, monkeypatch):
    (claim,) = load_claims(name)
    assert lattice.is_in(over)
    assert not Evaluator(lattice, arity).value(claim.formula, {})
    assert isinstance(prove_every_arity(claim, over), Stuck)
    monkeypatch.setattr(library, "holds_over", lambda *_: True)  # the kernel does not believe the forecast
    assert "does not hold over" in prove_every_arity(dataclasses.replace(claim, name="again"), over).reason


def test_cvc5_confirms_every_obligation():
    for obligation in obligations().values():
        assert "\n(set-logic " in obligation.script
        with time_limit(20):
            assert solve(obligation.script, solver="cvc5").status == "unsat", obligation.name


@pytest.mark.parametrize("claim", load_claims(TESTS / "neighbours.wlp"), ids=lambda claim: claim.name)
def test_a_false_neighbour_is_not_proved(claim):
    assert isinstance(prove_every_arity(claim, claim.over), Stuck)


@pytest.mark.parametrize("name", CONJECTURES)
def test_exactly_the_true_conjectures_are_proved(name):
    result = prove_every_arity(CONJECTURES[name], CONJECTURES[name].over)
    assert isinstance(result, EveryArityProof if name in TRUE_CONJECTURES else Stuck)


def test_a_claim_is_recognised_under_another_name_or_as_a_formula():
    (claim,) = load_claims("psug")
    for name in ("mine", "pp.dnf", "cut"):
        assert "psug" in prove_every_arity(dataclasses.replace(claim, name=name), "chains").rests_on
    assert "pp.cnf" in attempt("forall q: wlp, y: vector. q(y) = cnf(beta(q), y)").rests_on


def test_a_definition_is_known_by_its_meaning_and_not_its_name():
    text = (
        "def dnf(a: setfn, x: vector) = a(N)\nclaim pp.dnf: forall p: wlp, x: vector. p(x) = dnf(alpha(p), x)"
    )
    assert isinstance(attempt(text), Stuck)


def test_a_reworded_claim_is_proved():
    assert attempt("claim pp.dnf: forall x: vector, p: wlp. dnf(alpha(p), x) = p(x)").obligations


@pytest.mark.parametrize(
    ("text", "over"),
    [
        ("a & (a | b) = a", "lattices"),
        ("median(a, b, c) = dual_median(a, b, c)", "chains"),
        ("forall p: lp, x: vector. p(x) <= join i: index. x[i]", "lattices"),
        ("forall p: wlp, x y: vector. p(x & y) <= p(x)", "lattices"),
        ("forall p: wlp, x: vector. p(const(0)) <= p(x)", "lattices"),
        ("forall x: vector. x[1] & x[2] <= join i: index. x[i]", "lattices"),
        ("forall S: subset. card(S) <= card(N)", "lattices"),
        ("forall p: wlp, x: vector. p(x[1 := p(x)]) = p(x)", "boolean"),
        ("forall p: wlp, c: element. p(const(c)) <= p(e({})) | c", "distributive"),
    ],
)
def test_search_finds_simple_proofs(text, over):
    proof = attempt(text, over)
    assert isinstance(proof, EveryArityProof), proof
    assert not proof.written
    assert all(solve(each.script, solver="cvc5").status == "unsat" for each in proof.obligations[-4:])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("0 != 1", "found no proof"),
        ("forall p: lp. p(const(0)) != p(const(1))", "found no proof"),
        ("card(N) <= 32", "found no proof"),
        ("forall i j: index. i = j", "found no proof"),
        ("claim c at odd arities: card(N) = 1", "found no proof"),
        ("forall x: vector. median(x) = median(x)", "even number"),
        ("claim c at odd arities: forall x: vector. median(x, 0) <= 1", "even number"),
        ("forall S: subset. median([i in S -> 0]) <= 1", "even number"),
        ("(join c: element where c < 1. c) <= 1", "need not exist"),
        ("'a' <= 1", "names an element"),
        ("def f(S: subset) = [i in S -> 0]\nclaim c: median(f({1})) = 0", "family"),
        (" | ".join(["a"] * 2000) + " = a", "parts"),
    ],
    ids=lambda text: text[:40],
)
def test_what_is_false_or_meaningless_somewhere_is_stuck(text, reason):
    assert reason in attempt(text, "chains").reason


def test_a_long_claim_is_given_up_soon():
    with time_limit(20):
        assert isinstance(attempt(f"exists a: element. {' | '.join('a' * 1400)} < a"), Stuck)


def test_names_from_a_claim_stay_in_comments():
    proof = attempt(
        'def assert(check: element) = check\nclaim é: "x\\n(assert false)" forall λ: element. assert(λ) <= 1'
    )
    (obligation,) = proof.obligations
    assert obligation.script.isascii()
    assert not re.search("false|check ", re.sub(";.*", "", obligation.script))


def test_lemmas_hold_in_a_small_lattice():
    for name in RESULTS:
        claim = library.claim_of(name)
        assert Evaluator(chain(2), claim.arities[0]).value(claim.formula, {}), name


def test_limits_and_bad_input_are_errors():
    with pytest.raises(OutOfTime), time_limit(-1):
        attempt("a & b <= b | c")
    with pytest.raises(InputError):
        attempt("a <= a", "rings")
