"""The pages on functions and on the claim language, and their examples, run as shown."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import pytest

from lattices import chain
from proofs import parse_claims
from proofs.language.evaluator import Evaluator

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("page", ["functions.md", "language.md"])
def test_python(page):
    result = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed


def test_commands(wlp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for step in "".join(blocks("functions.md", "console")).split("$ ")[1:]:
        command, _, shown = step.partition("\n")
        program, *words = (str(ROOT / w) if w.startswith("examples/") else w for w in shlex.split(command))
        if program == "wlp":
            assert wlp(*words).out == shown
        elif Path(words[0]).exists():
            assert Path(words[0]).read_text() == shown
        else:
            Path(words[0]).write_text(shown)


def test_the_sample_claims_hold():
    for claim in parse_claims(blocks("language.md", "wlp")[0]):
        assert Evaluator(chain(3), 3).value(claim.formula, {})


@pytest.mark.parametrize(
    ("script", "line"),
    [("one_function.py", "the same rule: True"), ("sugeno_scores.py", "007,0.9,0.2,0.8,0.7")],
)
def test_examples(capsys, script, line):
    runpy.run_path(str(ROOT / "examples" / script))
    assert line in capsys.readouterr().out
