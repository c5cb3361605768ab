"""A class that a file defines, through check, search, replay and the report; and witnesses."""

import pytest

from lattices import N5, InputError, census, chain
from verify import check, paper, prove, replay, search

CLASSES = """
class ortho = lattices with neg: operation(1) where
  forall a b: element. neg(neg(a)) = a and a & neg(a) = 0 and (a <= b implies neg(b) <= neg(a))
class complemented = lattices where forall a: element. exists b: element. a & b = 0 and a | b = 1
class wide = lattices where
  exists a b c: element. not (a <= b or b <= a or a <= c or c <= a or b <= c or c <= b)
"""
ORTHOMODULAR = CLASSES + "claim law over ortho: forall a b: element. a <= b implies b = a | neg(a) & b"
DE_MORGAN = CLASSES + "claim law over ortho: forall a b: element. neg(a | b) = neg(a) & neg(b)"
DISTRIBUTIVE = CLASSES + "claim law over distributive: forall a b c: element. a & (b | c) = a & b | a & c"


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "mine.wlp").write_text(text)
        return tmp_path / "mine.wlp"

    return written


def is_complemented(lattice):
    ends = lattice.bottom, lattice.top
    return all(
        any((lattice.meet(a, b), lattice.join(a, b)) == ends for b in lattice.elements)
        for a in lattice.elements
    )


def test_the_smallest_model_is_found_saved_and_replayed(wlp, file, tmp_path):
    ran = wlp("search", file(ORTHOMODULAR), "--json", "--jobs", 1, "--report", tmp_path / "page.html")
    (result,) = (saved := ran.json)["results"]
    example = result["counterexample"]
    assert (result["over"], len(example["lattice"]["elements"]), result["smallest"]) == ("ortho", 6, True)
    assert [(size["size"], size["holds"]) for size in result["sizes"]] == [(1, 1), (2, 1), (4, 1)]
    assert "over ortho" in (tmp_path / "page.html").read_text()
    assert all(replay(saved))
    example["assignment"]["neg"]["table"][0][1] = "0"
    assert replay(saved)[0].detail == "its operations break the laws of the class ortho"


@pytest.mark.parametrize("variables", ["a: element", "a: element, x: vector"])
def test_only_members_count(file, variables):
    claims = file(CLASSES + f"claim law: forall {variables}. a <= a")
    (result,) = search(claims, over="complemented", max_size=6, arity="1..2", jobs=1)
    members = {size: sum(map(is_complemented, census("lattices", size))) for size in range(1, 7)}
    assert {tally.size: tally.holds for tally in result.sizes} == {k: n for k, n in members.items() if n}
    assert result.non_members == 25 - sum(members.values())
    assert "holds in every member of complemented with up to 6 elements" in str(result)


def test_no_member_is_no_evidence(file, tmp_path):
    for _ in range(2):
        (empty,) = search(file(DISTRIBUTIVE), over="wide", max_size=4, jobs=1, journal=tmp_path / "journal")
        assert (empty.verdict, empty.sizes, empty.non_members) == ("undecided", (), 5)
        assert "wide has no member" in empty.reason
    for (found,) in (search(file(DISTRIBUTIVE), over="wide", jobs=1), prove(file(DISTRIBUTIVE), over="wide")):
        assert (found.over, len(found.counterexample.lattice), found.smallest) == ("wide", 5, True)
    (given,) = search(file(DE_MORGAN), lattices=["chain:3", "M3"], jobs=1)
    assert (given.verdict, given.non_members) == ("undecided", 2)


@pytest.mark.parametrize("engine", ["exhaustive", "z3"])
def test_check_covers_each_way_to_put_the_operations_on_a_lattice(file, engine):
    member, other = check(file(DE_MORGAN), ["boolean:2", "N5"], engine=engine, jobs=1)
    assert (member.verdict, other.verdict) == ("holds", "undecided")
    assert member.to_json()["class"] == "ortho"
    assert "ortho has no member here" in other.reason


def test_a_class_must_have_the_claims_operations(file):
    with pytest.raises(InputError, match="cannot be stated over wide"):
        search(file(DE_MORGAN), over="wide")
    with pytest.raises(InputError, match="did you mean 'ortho'"):
        search(file(DE_MORGAN), over="orto")


def test_a_refuted_lemma_is_replayed(file):
    saved = check(
        f"{file('lemma wrong: forall a: element. a = 0 claim right: 0 <= 1')}#wrong", "N5"
    ).to_json()
    assert all(replay(saved))


@pytest.mark.parametrize("engine", ["exhaustive", "z3"])
def test_a_true_exists_shows_its_witness(engine, tmp_path):
    for _ in range(2):
        claim = "exists a b: element. 0 < a and a < b and b < 1"
        (result,) = check(claim, N5, engine=engine, journal=tmp_path / "journal")
        assert result.to_json()["witness"] == {"a": "a", "b": "b"}
        assert str(result).endswith("witness: a = 'a', b = 'b'")
    claim = "exists S: subset, x: vector, m: measure. S = {2} and x = e(S) and m(S) = 1 and m({1}) = 0"
    (result,) = check(claim, chain(2), arity=2, engine=engine)
    assert str(result).endswith(
        "S = {2}, x = ('0', '1'), m = [{} -> '0', {1} -> '0', {2} -> '1', {1, 2} -> '1']"
    )


def test_a_report_first_says_that_findings_are_findings(tmp_path):
    paper("N5", arity=1, jobs=1).save_report(tmp_path / "page.html")
    first = (tmp_path / "page.html").read_text().split("</h1>")[1].split("</p>")[0]
    assert "N5 is not distributive, so the" in first
    assert "findings about the lattice" in first


@pytest.mark.parametrize("given", [None, ["chain:1", "chain:2", "chain:3", "boolean:2"]])
def test_members_are_still_counted_once_a_proof_has_cleared_them(file, monkeypatch, given):
    claims = file(CLASSES + "claim law over ortho: forall x: vector. x[1] & neg(x[1]) = 0")
    (walked,) = search(claims, max_size=6, arity=1, lattices=given, jobs=1)
    monkeypatch.setattr("verify.searching.walk._PATIENCE", 0)
    (proved,) = search(claims, max_size=6, arity=1, lattices=given, jobs=1)
    assert (proved.verdict, proved.shortcuts, proved.non_members) == ("holds", ("class",), walked.non_members)
    assert [tally[:2] for tally in proved.sizes] == [tally[:2] for tally in walked.sizes]
