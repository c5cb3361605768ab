"""Reports, journals and exports: checked before any work, and never in place of another file."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from lattices import InputError
from verify import check, prove
from verify.running import Runner


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "words",
    [
        "prove pp.dnf --report mine.wlp",
        "prove mine.html --report mine.html",
        "check pp --lattice dual:pairs.html --report pairs.html",
        "search pp --journal new --report new",
        "paper --journal mine.wlp",
        "search pp --journal=",
        "search pp --journal no/folder",
        "prove pp --export empty",
        "prove pp --export=",
        "prove pp --export other",
        "prove pp --export new --journal new",
        "prove pp --export . --report index.json",
    ],
)
def test_a_bad_place_is_refused_before_any_work(wlp, monkeypatch, words):
    Path("other").mkdir()
    texts = {
        "mine.wlp": "claim c: 0 <= 1",
        "mine.html": "claim c: 0 <= 1",
        "pairs.html": "a,b\n",
        "empty": "",
    }
    for name, text in (texts := texts | {"other/index.json": '{"theorems": []}'}).items():
        Path(name).write_text(text)
    monkeypatch.setattr(Runner, "run", None)
    ran = wlp(*words.split())
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert {str(path): path.read_text() for path in Path().rglob("*") if path.is_file()} == texts


def test_python_refuses_them_too():
    results = check("a <= a", "N5", journal="journal")
    kept = Path("journal").read_bytes()
    for bad in (lambda: results.save_report("journal"), lambda: prove("pp", export="journal")):
        with pytest.raises(InputError, match="cannot write"):
            bad()
    with pytest.raises(InputError, match="empty"):
        check("a <= a", "N5", journal="")
    assert Path("journal").read_bytes() == kept
    results.save_report("page")
    results.save_report("page")


def test_a_journal_is_a_file_whatever_its_name():
    check("a <= a", "N5", journal=":memory:")
    assert Path(":memory:").stat().st_size


def test_an_export_folder_agrees_with_its_index():
    def files():
        listed = [entry["file"] for entry in json.loads(Path("out/index.json").read_text())["obligations"]]
        assert {path.name for path in Path("out").iterdir()} == {*listed, "index.json", mine.name}
        return listed

    mine = Path("out", "0002-formula.smt2")
    mine.parent.mkdir()
    mine.write_text("mine")
    prove(["a & b <= a", "example"], export="out", jobs=1)
    assert len(files()) > 2
    prove("a & b <= a", export="out")
    assert len(files()) == 2
    prove("x = y", export="out")
    assert (files(), mine.read_text()) == ([], "mine")


@pytest.mark.parametrize("column", ["results", "checksum"])
@pytest.mark.parametrize("damage", ["CAST(x'5bff5d' AS TEXT)", "x'ff'", "7", "''"])
def test_a_damaged_piece_is_run_again(column, damage):
    first = check("pp.dnf", "N5", journal="journal").to_json()
    with closing(sqlite3.connect("journal")) as database, database:
        assert database.execute(f"UPDATE pieces SET {column} = {damage}").rowcount
    assert check("pp.dnf", "N5", journal="journal").to_json() == first
