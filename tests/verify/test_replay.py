"""`wlp replay`: what was saved is real, what was tampered with is not, and old files still open."""

import copy
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattices import M3, InputError, LimitError
from verify import check, paper, replay, search
from verify.exhaustive.meter import TooLarge
from verify.searching import sifting

STORED = Path(__file__).parents[1] / "data" / "stored"


@pytest.fixture(scope="module")
def saved():
    return search("decomposition.necessary", over="modular").to_json()


def tampered(saved, path, value):
    document = copy.deepcopy(saved)
    holder = document["results"][0]
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return document


ASSIGNMENT = ("counterexample", "assignment")
STEP = [[[a], "1" if a == "1" else "0"] for a in M3.elements]


@pytest.mark.parametrize(
    ("path", "value", "flaw"),
    [
        ((*ASSIGNMENT, "x"), ["0"], "the claim is true"),
        ((*ASSIGNMENT, "x"), ["z"], "no element 'z'"),
        ((*ASSIGNMENT, "k"), 2, "not an index"),
        ((*ASSIGNMENT, "p", "expression"), "x1", "table and its expression differ"),
        ((*ASSIGNMENT, "p", "table", 0, 1), "1", "table and its expression differ"),
        ((*ASSIGNMENT, "p"), {"expression": "if x1 = 'a' then 1 else 0"}, "meets and joins"),
        (
            (*ASSIGNMENT, "p"),
            {"table": [[[a], "1" if a == "a" else "0"] for a in M3.elements]},
            "no w.l.p. function",
        ),
        ((*ASSIGNMENT, "p"), {"table": STEP[1:]}, "each point once"),
        (("over",), "distributive", "outside the class"),
        (("max_size",), 4, "more than the 4"),
        (("arity",), 2, "arity"),
        (("counterexample", "lattice", "covers", 0), ["1", "0"], "cycle"),
        (("counterexample",), None, "has a lattice"),
        (("claim",), "pp.dnf", "text is that of"),
        (
            ("text",),
            "claim decomposition.necessary: forall p: wlp, x: vector, k: index. p(x) <= 1",
            "is true",
        ),
    ],
)
def test_tampering(wlp, tmp_path, saved, path, value, flaw):
    (tmp_path / "r.json").write_text(json.dumps(tampered(saved, path, value)))
    ran = wlp("replay", tmp_path / "r.json")
    assert ran.status == 1
    assert flaw in ran.out


@pytest.mark.parametrize(
    ("claim", "name", "value"),
    [
        ("forall m: measure. m(N) = 0", "m", [[[], "1"], [[1], "1"]]),
        ("forall a: isotone. a(N) = a({})", "a", [[[], "1"], [[1], "0"]]),
        ("forall p: lp. p(const(0)) = 1", "p", {"expression": "0"}),
        ("forall S: subset, i in S. 0 = 1", "S", []),
    ],
)
def test_a_value_outside_its_sort(claim, name, value):
    document = check(claim, "chain:2", arity=1).to_json()
    assert all(replay(document))
    assert not any(replay(tampered(document, (*ASSIGNMENT, name), value)))


def paths(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)) if isinstance(holder, list) else ():
        yield from ((key, *rest) for rest in [(), *paths(holder[key])])


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


@given(st.data(), JSON)
def test_any_damage_gives_an_answer(saved, data, value):
    path = data.draw(st.sampled_from(list(paths(saved["results"][0]))))
    (replayed,) = replay(tampered(saved, path, value))
    assert replayed.detail


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[]", "not a saved result"),
        ('{"format": 2, "results": []}', "format 2"),
        ('{"format": 1, "results": [{"verdict": "holds"}]}', "no counterexample"),
    ],
    ids=range(5),
)
def test_a_file_that_is_no_result(tmp_path, text, cause):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        replay(tmp_path / "r.json")


def test_a_function_with_too_many_points_to_list():
    claim = "forall f: function, x: vector. f(x) <= f(const(1))"
    document = check(claim, "chain:9", arity=4, engine="z3").to_json()
    assert "table" not in document["results"][0]["counterexample"]["assignment"]["f"]
    assert all(replay(document))


def test_no_solver_takes_part():
    program = (
        "import sys, verify.cli, subprocess; subprocess.Popen = None; "
        f"status = verify.cli.main(['replay', {str(STORED / 'result-1.json')!r}]); "
        "sys.exit(status or bool({'z3', 'proofs.encodings', 'verify.exhaustive'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


def test_a_result_in_format_1_opens():
    replayed = replay(STORED / "result-1.json")
    assert [(one.claim, one.real) for one in replayed] == [(name, True) for name in ("every_sort", "pp.dnf")]


def test_a_journal_in_format_1_resumes(tmp_path, monkeypatch):
    expected = search(STORED / "claims-1.wlp", max_size=5).to_json()
    shutil.copy(STORED / "journal-1.sqlite", tmp_path)
    monkeypatch.setattr(sifting.Sifting, "_summed", None)  # no piece is run again
    resumed = search(STORED / "claims-1.wlp", max_size=5, journal=tmp_path / "journal-1.sqlite", jobs=1)
    assert [result.verdict for result in resumed] == ["refuted", "refuted", "holds"]
    assert [result.sizes for result in resumed] == [
        tuple(tuple(tally.values()) for tally in result["sizes"]) for result in expected["results"]
    ]


def test_a_saved_counterexample_is_drawn_with_its_marks(wlp, tmp_path):
    assert wlp("draw", f"{STORED / 'result-1.json'}#2", "-o", tmp_path / "marked.svg").status == 0
    picture = (tmp_path / "marked.svg").read_text()
    assert all(f">{mark}</text>" in picture for mark in ("x[1]", "p(x)", "dnf(alpha(p), x)"))


def test_the_parts_in_a_journal_in_format_1_are_run_again(tmp_path, monkeypatch):
    """They skipped assignments, and all four say that this false claim holds."""
    claim = (
        "forall x: vector, i j: index. x[i] & x[j] & median(x, 0) <= x[i] and "
        "(i = 1 and j = 1 implies x != e({1,2,3,4,5,6,7,8,9,10} - {4,6,9}))"
    )
    journal = shutil.copy(STORED / "journal-1-parts.sqlite", tmp_path)

    def swept(*args, part, budget):
        raise TooLarge(10) if part == (0, 1) else LimitError(f"part {part} was begun")

    monkeypatch.setattr("verify.methods.sweep.sweep", swept)
    monkeypatch.setattr("verify.api.check._MAX_PARTS", 4)
    (result,) = check(claim, "chain:3", arity=14, engine="exhaustive", journal=journal, jobs=1)
    assert (result.verdict, result.reason[:21]) == ("undecided", "part (0, 4) was begun")


def test_the_other_pieces_of_journals_in_format_1_are_kept(tmp_path, monkeypatch):
    run = {"over": "lattices", "max_size": 6, "arity": 1, "every": True, "jobs": 1}
    expected = [(r.counterexample.lattice, r.sizes) for r in search("self_substitution", **run)]
    monkeypatch.setattr(sifting.Sifting, "_summed", None)
    monkeypatch.setattr("verify.api.check.decide", None)
    resumed = search(
        "self_substitution", **run, journal=shutil.copy(STORED / "journal-1-pieces.sqlite", tmp_path)
    )
    assert [(r.counterexample.lattice, r.sizes) for r in resumed] == expected
    assert paper("chain:1", arity=2, jobs=1, journal=shutil.copy(STORED / "journal-1-paper.sqlite", tmp_path))
