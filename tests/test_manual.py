"""The README, the manual and the examples run as shown. In output, `...` stands for any text."""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from verify import check

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


def pages_with(language):
    return sorted(page for page in PAGES if blocks(page, language))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands(page):
    """A file that a page shows with `cat` before it exists is one for the reader to type."""
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        if command.startswith("cat ") and not (typed := Path(command.removeprefix("cat "))).exists():
            typed.write_text(shown, encoding="utf-8")
        ran = subprocess.run(command, shell=True, capture_output=True, text=True)
        assert ran.returncode in (0, 1, 3), ran.stderr
        assert doctest.OutputChecker().check_output(shown, ran.stdout, doctest.ELLIPSIS), ran.stdout


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_sessions(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page, page, 0)
    assert doctest.DocTestRunner().run(test) == (0, len(test.examples))


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_programs(page):
    for program in blocks(page, "python"):
        assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


def test_the_sample_claims_hold():
    assert check(blocks("language.md", "wlp")[0], "chain:3", arity=3)


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links(page):
    home = ROOT if page == "README.md" else ROOT / "docs"
    assert [
        link for link in re.findall(r"\]\(([\w./-]+)[#)]", PAGES[page]) if not (home / link).exists()
    ] == []
    assert page == "README.md" or f"(docs/{page})" in PAGES["README.md"]


def test_the_picture_in_the_readme():
    (result,) = check("decomposition.necessary", "N5")
    assert (ROOT / "docs" / "counterexample.svg").read_text(encoding="utf-8") == result._repr_svg_()


@pytest.mark.parametrize(
    ("script", "line"),
    [
        ("one_function.py", "the same rule: True"),
        ("sugeno_scores.py", "007,0.9,0.2,0.8,0.7"),
        ("new_lattice.py", "the saved counterexample is real: True"),
    ],
)
def test_examples(capsys, script, line):
    runpy.run_path(f"examples/{script}", run_name="__main__")
    assert line in capsys.readouterr().out
