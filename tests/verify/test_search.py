"""`wlp search`, against Mace4's sizes and against checking each lattice in turn."""

from dataclasses import replace

import pytest

from lattices import census, census_count
from verify import check, search
from verify.searching import sifting

SMALLEST = {
    "distributive_law": (5, None), "two_distributive": (9, None), "total_order": (4, None),
    "width_two": (8, None), "complemented": (3, None), "dense": (2, None), "monotone_is_wlp": (3, 1),
    "preserves_meets": (2, 2), "horizontal": (4, 1),
}  # fmt: skip
LAW = "a & (b | c) = a & b | a & c"


@pytest.mark.parametrize(("name", "size", "arity"), [(name, *found) for name, found in SMALLEST.items()])
def test_known_smallest_sizes(conjectures, name, size, arity):
    (result,) = search(conjectures[name], jobs=1)
    assert (result.verdict, len(result.counterexample.lattice), result.smallest) == ("refuted", size, True)
    assert arity in (None, result.arity)
    expected = [(k, census_count(result.over, k)) for k in range(1, size)]
    assert [(tally.size, tally.holds) for tally in result.sizes] == expected


def test_the_smallest_modular_lattice_that_is_not_two_distributive(conjectures):
    (result,) = search(conjectures["two_distributive"], over="modular")
    lattice = result.counterexample.lattice
    assert (len(lattice), lattice.is_modular, result.smallest) == (16, True, True)


def test_none_found_is_holds(wlp, conjectures):
    ran = wlp("search", conjectures["has_successor"].text, "--max-size", 6, "--json")
    (result,) = ran.json["results"]
    assert (ran.status, result["verdict"], result["over"], result["max_size"]) == (0, "holds", "chains", 6)


@pytest.mark.parametrize("claim", [LAW, "a & b = 0 implies a = 0 or b = 0", "self_substitution"])
def test_every_failing_lattice(claim):
    lattices = [lattice for size in range(1, 7) for lattice in census("lattices", size)]
    failing = [lattice for lattice in lattices if not check(claim, lattice, arity=1, jobs=1)]
    results = search(claim, over="lattices", max_size=6, arity=1, every=True, jobs=1)
    assert [result.counterexample.lattice for result in results] == failing
    assert [result.smallest for result in results] == [len(lattice) == len(failing[0]) for lattice in failing]


def test_an_undecided_smaller_lattice_is_not_passed_over(monkeypatch):
    def deciding(claim, lattice, *more):
        result, outcome = decide(claim, lattice, *more)
        return (
            replace(result, verdict="undecided", reason="too hard") if len(lattice) == 2 else result
        ), outcome

    decide = sifting.decide
    monkeypatch.setattr("verify.api.search.SEARCH", ())  # a proof would cover it
    monkeypatch.setattr(sifting, "decide", deciding)
    (found,) = search("pp.dnf", over="lattices", arity=1, jobs=1)
    assert (found.verdict, found.smallest) == ("refuted", False)
    assert [(tally.undecided, tally.inferred) for tally in found.sizes] == [(0, 0), (1, 0), (0, 0), (0, 0)]
    (none,) = search("pp.dnf", max_size=4, arity=1, jobs=1)
    assert none.verdict == "undecided"
    assert none.reason.startswith("at size 2 and arity 1: too hard; try --max-size 1, or ")
    assert none.reason.endswith(
        "So far: it holds in every distributive lattice with up to 1 element at arity 1"
    )


def test_lattices_from_files_keep_to_the_class(wlp, tmp_path):
    (tmp_path / "five.json").write_text(wlp("census", "lattices", "--size", 5, "--json").out)
    given = ["--lattice", tmp_path / "five.json", "--json"]
    held = wlp("search", LAW, *given)
    (result,) = held.json["results"]
    assert (result["verdict"], result["lattice"], "over" in result) == (
        "holds",
        "3 of the lattices given",
        False,
    )
    assert "2 of the 5" in held.err
    (result,) = wlp("search", LAW, "--over", "modular", *given).json["results"]
    assert (result["verdict"], result["smallest"]) == ("refuted", False)


def test_random_lattices_come_from_the_seed():
    def drawn(seed):
        results = search(LAW, over="lattices", random=6, max_size=30, seed=seed, every=True)
        return [result.counterexample.lattice for result in results]

    assert drawn(1) == drawn(1) != drawn(2)
    assert all(15 <= len(lattice) <= 30 and not lattice.is_distributive for lattice in drawn(1))
    (result,) = search(LAW, random=4, max_size=20)
    assert (result.verdict, result.over, result.max_size) == ("holds", None, None)
    assert result.lattice == "4 random distributive lattices with 10 to 20 elements, seed 0"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--max-size", 60], "up to size 32"),
        (["--max-size", 0], "from 1 up"),
        (["--over", "modulr"], "did you mean 'modular'"),
        (["--lattice", "N5"], "--over lattices"),
        (["--lattice", "N5", "--random", 3], "not both"),
        (["--random", 0], "from 1 to"),
    ],
)
def test_bad_input(wlp, words, cause):
    ran = wlp("search", LAW, *words)
    assert ran.status == 2
    assert cause in ran.err
