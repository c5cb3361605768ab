"""The export as a user meets it. The tests marked ``lean`` build it; the others need no Lean."""

import json
import re
import shutil
from pathlib import Path

import pytest

from lattices.errors import InputError
from proofs import load_claims
from proofs.every_arity import prove_every_arity
from proofs.kernel.background import TEXT
from proofs.kernel.vocabulary import axioms
from proofs.lean import export_lean
from proofs.lean.background import laws
from proofs.lean.export import handwritten
from proofs.lean.names import KEYWORDS
from verify import prove

HERE = Path(__file__).parent
ABSORPTION = "a | (a & b) = a"


def index_of(folder):
    return json.loads((folder / "index.json").read_text(encoding="utf-8"))


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_index_has_each_proved_claim_and_no_other(wlp, tmp_path):
    ran = wlp("prove", "nondecreasing", "a <= b", ABSORPTION, ABSORPTION, "--lean", tmp_path, "--jobs", 1)
    assert (ran.status, ran.err) == (1, "")
    index = index_of(tmp_path)
    assert index["missing"] == []
    assert index["theorems"][0]["theorem"] == "Wlp.Claims.nondecreasing.holds"
    assert len({entry["theorem"] for entry in index["theorems"]}) == len(index["theorems"]) > 1
    assert all((tmp_path / f"{e['module'].replace('.', '/')}.lean").exists() for e in index["theorems"])
    statements = (tmp_path / "Wlp" / "Statements.lean").read_text(encoding="utf-8")
    assert "-- Each w.l.p. function is nondecreasing.\n" in statements
    assert "∀ (p : (Fin n → L) → L) (x y : Fin n → L), IsWLP p → x ≤ y → p x ≤ p y\n" in statements
    assert not re.search(rb"\b(sorry|axiom|native_decide)\b", b"".join(contents(tmp_path).values()))


def test_a_claim_that_only_an_encoding_proves_is_missing(wlp, tmp_path, monkeypatch):
    monkeypatch.setattr("verify.api.derivations.theorems_of", lambda *args: ())
    ran = wlp("prove", "self_substitution", "--arity", 1, "--lean", tmp_path, "--jobs", 1)
    (missing,) = index_of(tmp_path)["missing"]
    assert (ran.status, index_of(tmp_path)["theorems"], missing["claim"]) == (0, [], "self_substitution")
    assert "representation theorem" in missing["reason"]
    assert f"self_substitution is missing from the export to Lean: {missing['reason']}" in ran.err


def test_a_theorem_counts_only_for_its_own_claim_and_class(tmp_path):
    law, other = load_claims(["a & (b | c) = a & b | a & c", "nondecreasing"])
    theorems = prove_every_arity(law, "distributive").theorems
    missing = export_lean(tmp_path, [(law, "modular", theorems), (other, "distributive", theorems)])
    assert list(missing) == [law.name, other.name]
    assert "Statement" not in (tmp_path / "Wlp" / "Statements.lean").read_text(encoding="utf-8")


def test_a_claim_is_stated_at_the_arities_where_it_is_proved(tmp_path):
    results = prove("forall S: subset. card(N) <= 1", arity=1, lean=tmp_path, jobs=1)
    statements = (tmp_path / "Wlp" / "Statements.lean").read_text(encoding="utf-8")
    assert "n = 1 →" in statements
    assert "Stated only at arity 1." in statements
    assert list(results.notes) == ["formula is stated in Lean only at arity 1"]


def test_a_claim_that_is_refuted_at_one_arity_is_no_theorem(tmp_path):
    results = prove("forall S: subset. card(N) <= 1", arity="1..2", lean=tmp_path, jobs=1)
    assert [result.verdict for result in results] == ["proved", "refuted"]
    assert index_of(tmp_path)["theorems"] == []
    assert "refuted at another arity" in results.notes[0]


def test_a_second_export_agrees_with_its_index_and_keeps_other_files(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    prove(["nondecreasing", "corners"], lean=first, jobs=1)
    (first / "Wlp" / "Proofs" / "Mine.lean").write_text("-- mine")
    for folder in (first, second):
        prove("corners.isotone", lean=folder, jobs=1)
    assert contents(first) == {**contents(second), "Wlp/Proofs/Mine.lean": b"-- mine"}


@pytest.mark.parametrize(
    "name", ["index.json", "lakefile.toml", "lakefile.lean", "Wlp", "Wlp/Statements.lean"]
)
def test_a_folder_with_another_s_files_is_refused_before_any_work(name, tmp_path, monkeypatch):
    monkeypatch.setattr("verify.api.prove.Runner", None)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match="cannot write"):
        prove(ABSORPTION, lean=tmp_path)
    assert contents(tmp_path) == {name: b"{}"}


def test_the_two_exports_cannot_share_a_folder(wlp, tmp_path):
    assert wlp("prove", ABSORPTION, "--lean", tmp_path / "out", "--export", tmp_path / "out").status == 2
    assert contents(tmp_path) == {}


def test_each_axiom_of_the_kernel_has_a_theorem():
    background = [law.proof[1:].split()[0] for text in TEXT.strip().split("\n\n") for law in laws(text)]
    proved = re.findall(r"^theorem (\w+)", handwritten()["Wlp.Background"], re.MULTILINE)
    assert "element_le_2" in background
    assert {*background, *axioms()} - set(proved) == set()


@pytest.mark.lean
def test_lean_accepts_the_shipped_claims(accepted, tmp_path):
    if (built := HERE.parents[2] / "build" / "lean").exists():  # Lake checks again only what differs
        shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    prove(["paper", "beyond"], lean=tmp_path)
    assert accepted(tmp_path) == [claim.name for claim in load_claims(["paper", "beyond"])]


@pytest.mark.lean
def test_lean_accepts_a_user_s_file(accepted, tmp_path):
    results = prove(HERE / "various.wlp", lean=tmp_path)
    assert accepted(tmp_path) == list(dict.fromkeys(result.claim.name for result in results))
    statements = (tmp_path / "Wlp" / "Statements.lean").read_text(encoding="utf-8")
    assert "-- -/ end Wlp /- open theorem broken : False := by -- rest\n" in statements
    assert "(«fun» «end» «λ» L' n' : L)" in statements


@pytest.mark.lean
def test_the_keywords_are_those_of_lean(lake, tmp_path):
    (tmp_path / "Keywords.lean").write_text(
        """import Lean
open Lean
#eval show IO Unit from do
  initSearchPath (← findSysroot)
  unsafe enableInitializersExecution
  let env ← importModules #[{module := `Init}] {} (loadExts := true)
  for token in (Parser.getTokenTable env).values do IO.println token
""",
        encoding="utf-8",
    )
    tokens = lake(tmp_path, "env", "lean", "Keywords.lean").split()
    assert {token for token in tokens if re.fullmatch(r"[A-Za-z_][\w']*", token, re.ASCII)} == KEYWORDS
