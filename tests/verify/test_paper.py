"""`wlp paper`, whole, on a user's lattice, and for sharpness."""

import networkx as nx
import pytest

from lattices import census_count
from proofs import load_claims
from verify import paper
from verify.api import paper as papers
from verify.results.overview import overview, rows_of

NAMES = [claim.name for claim in load_claims("paper")]


@pytest.fixture(scope="module")
def whole():
    return paper()


def test_every_claim_is_proved_and_checked_by_both_engines(whole):
    assert whole.status == 0
    for row in rows_of(whole):
        assert (row.proof.over, row.proof.arity) == (
            row.claim.over,
            2 if row.claim.name == "example" else "all",
        )
        lattices = 4 if row.claim.over == "chains" else 7
        arities = [arity for arity in (1, 2, 3) if row.claim.applies_at(arity)]
        scopes = {(result.lattice, result.arity, result.method) for result in row.finite}
        assert len(scopes) == lattices * len(arities) * 2
        assert {result.verdict for result in row.finite} == {"holds"}
    lines = overview(whole).splitlines()
    assert all(name in line and "proved" in line for name, line in zip(NAMES, lines[1:], strict=False))
    assert len(lines) < 45


def test_results_rest_on_each_other_without_a_cycle(whole):
    order = nx.DiGraph((used, result.claim.name) for result in whole for used in result.rests_on)
    assert order.has_edge("pp.dnf", "pp.determined")
    assert nx.is_directed_acyclic_graph(order)


def test_a_lattice_that_a_user_typed(wlp, tmp_path):
    (tmp_path / "mine.csv").write_text("lower,upper\nnone,tea\nnone,milk\ntea,both\nmilk,both\n")
    ran = wlp("paper", "--lattice", tmp_path / "mine.csv", "--arity", "1..2", "--json")
    failing = {result["claim"] for result in ran.json["results"] if result["verdict"] != "holds"}
    assert (ran.status, failing) == (0, {"mainalpha.dnf_necessary", "mainalpha.cnf_necessary"})


def test_a_refutation_inside_the_class_is_no_finding(wlp, monkeypatch):
    monkeypatch.setattr(papers, "catalogue", lambda name: load_claims("claim wrong over chains: 1 <= 0"))
    assert wlp("paper", "--lattice", "N5").status == 0
    assert wlp("paper", "--lattice", "chain:2").status == 1
    assert wlp("paper").status == 1


def test_deep_covers_every_small_distributive_lattice(monkeypatch):
    monkeypatch.setattr(papers, "catalogue", lambda name: load_claims(["self_substitution", "example"]))
    general, of_chains = rows_of(paper(deep=True, jobs=1))
    assert len(general.finite) == 3 * sum(census_count("distributive", size) for size in range(1, 9))
    assert len(of_chains.finite) == 8
    assert general.verdict == of_chains.verdict == "proved"


def test_sharpness(monkeypatch):
    chosen = [
        "mainalpha.dnf_necessary",
        "mainalpha.dnf_sufficient",
        "decomposition",
        "sugeno_sorted.meet_form",
    ]
    monkeypatch.setattr(papers, "catalogue", lambda name: load_claims(chosen))
    results = paper(sharpness=True, jobs=1)
    found = [
        (row.proof.over, *((r.over, len(r.counterexample.lattice), r.smallest) for r in row.searches))
        for row in rows_of(results)
    ]
    assert found == [
        ("chains", ("distributive", 4, True)),
        ("distributive", ("modular", 5, True)),
        ("distributive", ("modular", 5, True)),
        ("lattices",),
        ("modular", ("lattices", 5, True)),
    ]
    assert results.status == 0


def test_z3_takes_single_lattices_only_where_it_has_no_proof_for_the_class(monkeypatch):
    claim = "claim meets: forall p: wlp, x y: vector. p(x & y) = p(x) & p(y)"  # true at arity 1 alone
    monkeypatch.setattr(papers, "catalogue", lambda name: load_claims(claim))
    results = [r for r in paper(jobs=1) if (r.lattice, r.method) == ("chain:2", "z3")]
    assert [(r.verdict, r.shortcuts) for r in results] == [("holds", ("class",)), ("refuted", ())]
