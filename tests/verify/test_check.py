"""`wlp check`: the engines against known answers, and against their own shortcuts."""

from dataclasses import replace
from pathlib import Path

import pytest

from lattices import N5, InputError, InternalError, chain, count_functions, load_lattice
from lattices.functions.intervals import WHOLE
from lattices.limits import OutOfTime
from proofs import encodings, load_claims
from proofs.language.tree import Node
from verify import check
from verify.exhaustive import Swept, sweep
from verify.exhaustive.meter import TooLarge
from verify.methods import sweep as sweeping

NEIGHBOURS = load_claims(Path(__file__).parents[1] / "neighbours.wlp")
PAPER = load_claims("paper")


def verdicts(*args, **options):
    return {result.verdict for result in check(*args, jobs=1, **options)}


@pytest.mark.parametrize("lattice", ["N5", "M3"])
def test_the_paper_outside_its_class(lattice):
    failing = ["pp.dnf", "pp.cnf", "pp.determined", "psug", "decomposition.necessary", "self_substitution"]
    assert verdicts(failing, lattice, arity=1, engine="both") == {"refuted"}
    assert verdicts(["decomposition.sufficient", "nondecreasing"], lattice, arity=1, engine="both") == {
        "holds"
    }


def test_one_direction_of_proposition_8_needs_a_chain():
    assert verdicts("mainalpha.dnf_necessary", "boolean:2", arity=1, engine="both") == {"refuted"}
    assert verdicts("mainalpha.dnf_sufficient", "boolean:2", arity=1, engine="both") == {"holds"}


def test_each_claim_has_a_neighbour():
    assert [(c.name, c.over) for c in NEIGHBOURS] == [(c.name, c.over) for c in PAPER]


@pytest.mark.parametrize("claim", NEIGHBOURS, ids=lambda claim: claim.name)
def test_both_engines_refute_the_false_neighbour(claim):
    swept, solved = check(claim, "chain:3", engine="both", jobs=1)[-2:]
    assert (swept.method, swept.verdict, solved.method, solved.verdict) == (
        "exhaustive",
        "refuted",
        "z3",
        "refuted",
    )


def premises(node):
    if node.op in ("implies", "iff"):
        yield node.args[0]
    for arg in node.args if node.op == "and" else ():
        yield from premises(arg)


@pytest.mark.parametrize("claim", load_claims(["paper", "beyond"]), ids=lambda claim: claim.name)
def test_no_hypothesis_is_unsatisfiable(claim):
    arity = claim.arities[min(1, len(claim.arities) - 1)]
    for premise in [Node("true", "formula"), *premises(claim.matrix)]:
        never = Node("not", "formula", (premise,))
        for binder in reversed(claim.prefix):
            never = Node("forall", "formula", (binder.args[0], never), binder.data)
        denial = replace(claim, name=f"never-{id(premise)}", formula=never)
        assert sweep(denial, chain(3), arity).counterexample.refutes()


@pytest.mark.parametrize(
    ("claim", "lattice", "arity", "cases"),
    [
        ("decomposition.necessary", "chain:3", 4, 7581 * 3**4 * 4),
        ("decomposition.sufficient", "boolean:2", 2, 4**16),
        ("nondecreasing", "N5", 2, 3729 * 25 * 25),
        ("mainalpha.dnf_sufficient", "chain:4", 2, 50 * 4**4),
        ("sugeno_sorted.join_form", "chain:4", 3, 571 * 6 * 4**3),
        ("lp_forms.dnf", "chain:3", 3, 18),
        ("a & b <= a", "chain:300", 1, 300**2),
    ],
)
def test_cases_are_the_assignments_of_the_leading_variables(claim, lattice, arity, cases):
    (result,) = check(claim, lattice, arity=arity, engine="exhaustive", jobs=1)
    assert (result.verdict, result.cases) == ("holds", cases)
    parts = [sweep(result.claim, load_lattice(lattice), arity, part=(k, 3)) for k in range(3)]
    assert sum(part.cases for part in parts) == cases


@pytest.mark.parametrize(
    ("claim", "lattice"), [("decomposition.sufficient", "boolean:2"), ("nondecreasing", "M3")]
)
def test_z3_settles_what_is_too_many_to_list(claim, lattice):
    assert verdicts(claim, lattice, arity=2, engine="z3") == {"holds"}


def test_the_normal_forms_never_rest_on_themselves():
    results = check(
        ["pp.dnf", "normal_forms.dnf", "self_substitution"], "chain:4", arity=3, engine="exhaustive"
    )
    assert [result.rests_on for result in results] == [(), (), ()]
    foundation, other = check(["pp.dnf", "self_substitution"], "chain:6", arity=3, engine="exhaustive")
    assert (foundation.rests_on, other.rests_on) == ((), ("normal_forms.dnf", "pp.dnf"))


def test_a_product_is_swept_by_its_factors():
    (result,) = check("self_substitution", "boolean:4*chain:3", arity=3, engine="exhaustive", jobs=1)
    assert (result.verdict, result.shortcuts) == ("holds", ("product",))
    assert result.cases == 20**4 * 168 * 48**3 * 3 == count_functions("boolean:4*chain:3", 3) * 48**3 * 3


def test_a_claim_that_is_not_horn_is_not_swept_by_factors():
    total = "forall p: wlp, x y: vector. p(x) <= p(y) or p(y) <= p(x)"
    assert verdicts(total, "chain:2", arity=3) == {"holds"}
    assert "holds" not in verdicts(total, "boolean:4", arity=3, engine="exhaustive")


def test_a_large_lattice_gets_the_proof_for_its_class():
    law = "a & (b | c) = a & b | a & c"
    held, failed = check(law, ["chain:1000", "subspaces:2,4"], engine="z3", jobs=1)
    assert (held.verdict, held.shortcuts, failed.verdict) == ("holds", ("class",), "refuted")
    (finite,) = check("a < b or 0 < 1", "chain:20", engine="z3")  # false in the one-element chain
    assert (finite.verdict, finite.shortcuts) == ("holds", ())


def test_the_claims_may_follow_the_lattices(wlp):
    assert wlp("check", "--lattice", "chain:2", "N5", "pp.dnf").out.count("pp.dnf: ") == 4
    assert wlp("check", "--lattice", "N5").status == 2


def test_a_long_sweep_goes_in_parts_that_must_add_up(monkeypatch):
    def swept(*args, part, **more):
        calls.append(part)
        if part == WHOLE:
            raise TooLarge(10)
        found = sweep(*args, part=part, **more)
        return replace(found, cases=found.cases - (part[0] == skipping))

    job = {"claims": "decomposition.necessary", "lattices": "chain:3", "arity": 4, "engine": "exhaustive"}
    whole, calls, skipping = check(**job, jobs=1), [], None
    monkeypatch.setattr(sweeping, "sweep", swept)
    assert check(**job, jobs=1).to_json() == whole.to_json()
    assert (calls[1:], whole[0].cases) == ([(k, 8) for k in range(8)], 7581 * 3**4 * 4)
    skipping = 3
    with pytest.raises(InternalError, match="covered 2,456,243 cases"):
        check(**job, jobs=1)


def test_too_large_is_undecided_with_its_size(wlp):
    ran = wlp(
        "check", "decomposition.necessary", "--lattice", "chain:4", "--arity", 6, "--engine", "exhaustive"
    )
    assert ran.status == 3
    assert "e20 cases" in ran.out
    assert "--engine z3" in ran.out
    assert verdicts("decomposition.necessary", "chain:4", arity=6) == {"holds"}


@pytest.mark.parametrize("engine", ["exhaustive", "z3", "auto"])
def test_a_time_out_is_never_a_pass(engine):
    assert verdicts("pp", "chain:4", arity=3, engine=engine, timeout=1e-6) == {"undecided"}


def test_a_counterexample_in_json(wlp):
    ran = wlp("check", "decomposition.necessary", "--lattice", "N5", "--json")
    (result,) = ran.json["results"]
    assert (ran.status, ran.json["format"], ran.err) == (1, 1, "")
    assert [result[key] for key in ("claim", "verdict", "lattice", "arity")] == [
        "decomposition.necessary", "refuted", "N5", 1,
    ]  # fmt: skip
    example = result["counterexample"]
    p = {point: value for (point,), value in example["assignment"]["p"]["table"]}
    (x,), low, high = example["assignment"]["x"], p["0"], p["1"]
    assert example["lattice"] == N5.to_json()
    assert example["assignment"]["k"] == 1
    assert p[x] != N5.join(N5.join(N5.meet(low, x), N5.meet(x, high)), N5.meet(low, high))
    assert example["assignment"]["p"]["expression"].count("'") == 4  # no shorter expression fails


def test_engines_that_disagree_are_an_internal_error(wlp, monkeypatch):
    monkeypatch.setattr(sweeping, "sweep", lambda *args, **options: Swept(None, 1))
    ran = wlp("check", "pp.dnf", "--lattice", "N5", "--engine", "both", "--jobs", 1)
    assert (ran.status, ran.out) == (4, "")
    assert "disagree" in ran.err


def test_an_unconfirmed_counterexample_is_an_internal_error(wlp, monkeypatch):
    real = check("a <= b", "chain:2")[0].counterexample
    wrong = Swept(replace(real, values={"a": 0, "b": 0}))
    monkeypatch.setattr(sweeping, "sweep", lambda *args, **options: wrong)
    assert wlp("check", "a <= b", "--lattice", "chain:2", "--jobs", 1).status == 4


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["pp.dfn", "--lattice", "N5"], "did you mean 'pp.dnf'"),
        (["pp", "--lattice", "chian:3"], "did you mean 'chain'"),
        (["forall x: vector. x = 0", "--lattice", "N5"], "1:23"),
        (["'z' <= a", "--lattice", "N5"], "N5 has no element 'z'"),
        (["pp", "--lattice", "N5", "--arity", "40"], "limit of 32"),
        (["pp", "--lattice", "N5", "--arity", "3..1"], "range such as 1..3"),
        (["pp", "--lattice", "N5", "--arity", "all"], "wlp prove"),
        (["example", "--lattice", "N5", "--arity", "3"], "only at arity 2"),
        (["pp", "--lattice", "N5", "--timeout", "nan"], "timeout"),
        (["pp", "--lattice", "N5", "--jobs", "0"], "jobs"),
        (["pp", "--lattice", "N5", "--report", "no/such/folder.html"], "cannot write"),
        (["forall x: vector. median(x) <= 1", "--lattice", "N5"], "odd number"),
    ],
)
def test_bad_input(wlp, words, cause):
    ran = wlp("check", *words)
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err
    assert "Traceback" not in ran.err


def test_an_empty_claim_file_is_no_pass(wlp, tmp_path):
    (tmp_path / "empty.wlp").write_text("# nothing yet\n")
    assert wlp("check", tmp_path / "empty.wlp", "--lattice", "N5").status == 2
    with pytest.raises(InputError, match="no lattice"):
        check("pp", [])


def test_a_claim_that_does_not_apply_is_named(wlp):
    ran = wlp("check", "example", "median_forms", "--lattice", "chain:2", "--arity", 3)
    assert ran.status == 0
    assert "example is left out" in ran.err


def test_a_count_too_long_for_json_is_left_out():
    (result,) = check("forall f: function. 0 <= 1", "chain:40", arity=3, engine="exhaustive")
    assert result.cases == 40**64000
    assert "cases" not in result.to_json()


@pytest.mark.parametrize("written", [1, 2, 4])
@pytest.mark.parametrize("other", [1, 2, 3, 4])
def test_symmetry_spares_the_indices_that_are_written(written, other):
    """Each fails only where x is the corner of one index, wherever that lies among the written ones."""
    for text in (
        f"forall x: vector. x != e({{{other}}}) or x[{written}] = 1",
        f"forall x: vector, k: index. x != e({{k}}) or k != {other} or k = {written}",
        f"forall x: vector, S: subset. x != e(S) or card(S) != 2 or not {written} in S or not {other} in S",
    ):
        (claim,) = load_claims(text)
        found = [sweep(claim, chain(3), 4, symmetry=symmetry).counterexample for symmetry in (True, False)]
        assert (found[0] is None) == (found[1] is None)
        assert found[0] is None or found[0].refutes()


@pytest.mark.parametrize(
    ("claim", "verdict", "shortcuts"),
    [("a & b <= a", "holds", ("class",)), ("a <= b or b <= a", "refuted", ())],
)
def test_the_time_kept_for_a_sweep_that_will_not_do_is_not_lost(monkeypatch, claim, verdict, shortcuts):
    def swept(*args, **more):
        raise TooLarge(estimates.pop(0))

    def solved(*args):
        if estimates:
            raise OutOfTime("the time ran out")
        return real(*args)

    estimates, real = [10, 1e9], encodings.counterexample_on
    monkeypatch.setattr(sweeping, "sweep", swept)
    monkeypatch.setattr(encodings, "counterexample_on", solved)
    (result,) = check(claim, "N5", jobs=1)
    assert (result.verdict, result.method, result.shortcuts) == (verdict, "z3", shortcuts)
