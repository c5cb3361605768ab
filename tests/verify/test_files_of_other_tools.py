"""The files in tests/data/files, shaped as other tools shape them. Their values are in expected.tsv."""

import json
from pathlib import Path

import pytest

FILES = Path(__file__).parents[1] / "data" / "files"
CASES = [line.split("\t") for line in (FILES / "expected.tsv").read_text().splitlines()[1:]]
SETTLED_BY_A_PREFIX = ("pandas_header_0_1.csv", "counts_first.txt", "poset_header.csv")
REFUSED = {
    "hasse.tex": "a LaTeX picture",
    "measure_two_experts.csv": "'expert1', 'expert2' could each hold the values; choose one (--column)",
    "table_no_values.csv": "has no column of values",
}


def name(element):
    element = str(element)
    return frozenset(element[1:-1].split(",")) if element.startswith("{") else element


@pytest.mark.parametrize(("command", "need", "expected"), CASES, ids=[case[0][:45] for case in CASES])
def test_a_file_is_read_right_or_refused_with_its_cause(wlp, monkeypatch, command, need, expected):
    monkeypatch.chdir(FILES)
    ran, expected = wlp(*command.split()), json.loads(expected)
    if cause := next((cause for file, cause in REFUSED.items() if file in command), None):
        assert (ran.status, need != "read", cause in ran.err) == (2, True, True)
        return
    if file := next((file for file in SETTLED_BY_A_PREFIX if file in command), None):
        assert (ran.status, need != "read", "header:FILE" in ran.err) == (2, True, True)
        ran = wlp(*command.replace(file, f"header:{file}").split())
    assert ran.status == 0, ran.err
    if "covers" in ran.json:
        assert {tuple(map(name, c)) for c in ran.json["covers"]} == {tuple(map(name, c)) for c in expected}
    else:
        assert ran.json["scores"] == pytest.approx(expected, abs=1e-9)


def test_the_column_of_a_measure_can_be_chosen(wlp, monkeypatch):
    monkeypatch.chdir(FILES)
    words = ("sugeno", "measure_two_experts.csv", "scores.csv", "--json", "--column")
    assert wlp(*words, "expert1").json["scores"] == [0.7, 0.55, 0.45, 0.35]
    assert wlp(*words, "expert2").json["scores"] == [0.5, 0.35, 0.5, 0.25]
    assert "did you mean 'expert" in wlp(*words, "expert3").err
