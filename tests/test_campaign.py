"""The beginning of the campaign, and that its claims are as hard and as varied as the manual says."""

from collections import Counter
from dataclasses import replace

import pytest
from campaign import claims, on_lattices
from campaign.cases import LATE, TRUE, Case, forms
from campaign.faults import Stale, faults
from campaign.oracle import Oracle, Truth
from campaign.planting import planted
from campaign.running import KINDS, WRONG, run_case, schedule

from proofs import parse_claims
from proofs.counterexamples.counterexample import fails

QUICK = Counter(kind for kind, _ in schedule(330))


@pytest.mark.parametrize("kind", KINDS)
def test_each_engine_agrees_with_the_evaluator(kind):
    ran = [run_case(0, kind, number) for number in range(QUICK[kind] or 1)]
    reports = [report for _, report in ran if report]
    assert not reports, "\n".join(reports)
    assert any(case.settled for case, _ in ran) or len(ran) < 5


def test_a_wrong_answer_is_reported(monkeypatch):
    real = on_lattices.sweep
    monkeypatch.setattr(
        on_lattices, "sweep", lambda *job, **how: replace(real(*job, **how), counterexample=None)
    )
    ran = [run_case(0, "planted-plain", number) for number in range(6)]
    assert [bool(report) for _, report in ran] == [case.hardness != TRUE for case, _ in ran]
    assert {report.split()[0] for _, report in ran if report} == {WRONG}


@pytest.mark.parametrize("fault", faults(), ids=lambda fault: fault.name)
def test_each_fault_can_still_be_planted(fault):
    source = fault.planted()
    assert fault.kinds and set(fault.kinds) <= set(KINDS)
    if fault.file.endswith(".py"):
        compile(source, fault.file, "exec")


def test_a_fault_whose_text_is_gone_is_an_error():
    with pytest.raises(Stale, match="0 places"):
        replace(faults()[0], old="no such text").planted()


def test_the_schedule_has_each_kind_in_its_share():
    assert Counter(kind for kind, _ in schedule(2000)) == {
        kind: 2 * share for kind, (share, _) in KINDS.items()
    }
    assert schedule(2000)[:330] == schedule(330)


def test_the_laws_that_are_changed_are_true():
    for law in claims.laws():
        (claim,) = parse_claims(law.file())
        truth = Truth(claim, tuple(claim.arities[: 2 if claim.has_arity else 1])).by_evaluator(1500)
        assert truth.held and not truth.failed, law.formula


def test_the_claims_are_hard_and_use_the_whole_language():
    cases = [Case(seed) for seed in range(150)]
    used = Counter(form for case in cases for form, there in forms(case.draw().claim).items() if there)
    hardness = Counter(case.hardness for case in cases)
    assert hardness[LATE] >= 30 and hardness[TRUE] >= 45
    assert used.keys() == forms(cases[0].claim).keys() - {"written proofs", "lemmas"}


def test_a_planted_claim_has_one_counterexample_and_its_twin_none():
    plants = [planted(Case(seed), 60) for seed in range(25)]
    for plant in (plant for plant in plants if plant.cases < 300):
        oracle = Oracle(plant.lattice, plant.arity, 10**7)
        found = [fails(oracle, plant.claim, env) for env in oracle.assignments(plant.claim.leading.values())]
        assert len(found) == plant.cases
        assert (sum(found) if plant.unique else any(found)) == (not plant.holds)
