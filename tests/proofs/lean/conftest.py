import json
import re
import shutil
import subprocess

import pytest

STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}


@pytest.fixture(scope="session")
def lake():
    """Runs Lake in a folder, and returns what it printed."""
    if not shutil.which("lake"):
        pytest.skip("Lean is not installed")

    def run(folder, *words):
        done = subprocess.run(["lake", *words], cwd=folder, capture_output=True, text=True, timeout=900)
        assert done.returncode == 0, re.sub(r"(?m)^info: .*\n", "", done.stdout)[:6000] + done.stderr
        return done.stdout

    return run


@pytest.fixture
def accepted(lake):
    """Builds an export, asks Lean for the axioms of each theorem of its index, and returns their claims."""

    def build(folder):
        index = json.loads((folder / "index.json").read_text(encoding="utf-8"))
        assert index["missing"] == []
        lake(folder, "build")
        lines = [f"import {entry['module']}" for entry in index["theorems"]]
        lines += [f"#print axioms {entry['theorem']}" for entry in index["theorems"]]
        (folder / "Asked.lean").write_text("\n".join(lines), encoding="utf-8")
        printed = lake(folder, "env", "lean", "Asked.lean")
        answers = re.findall(r"does not depend on any axioms|depends on axioms: \[(.*?)\]", printed, re.S)
        assert len(answers) == len(index["theorems"])
        assert {name for answer in answers for name in re.findall(r"[\w.]+", answer)} <= STANDARD_AXIOMS
        return [entry["claim"] for entry in index["theorems"]]

    return build
