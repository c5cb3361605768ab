"""An output place is checked before the work, and nothing that the user has is replaced by mistake."""

import os
import subprocess
import sys

import pytest

from lattices import N5, InputError, draw, format_lattice
from lattices.files import check_output, write_text


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("mine.wlp", "claim c: x = x\n", "report"),
        ("mine.wlp", "claim c: x = x\n", "lattice"),
        ("notes", "to do\n", "journal"),
        ("run.html", "SQLite format 3\0", "report"),
        ("paper.tex", "% my paper\n\\documentclass{article}\n", "drawing"),
        ("saved.json", '{"format": 1, "results": [{}]}', "lattice"),
        ("mine.csv", "lower,upper\n0,1\n", "table of scores"),
        ("notes.txt", "to do\n", "table of scores"),
        ("scored.csv", "a,b,sugeno\n0,1,0.5\n", "lattice"),
        ("f", "", "folder"),
    ],
)
def test_a_file_of_another_kind_is_refused(tmp_path, name, content, kind):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=f"is not a {kind}"):
        check_output(name, kind)


def test_an_earlier_output_may_be_replaced_under_any_name():
    for format in ("json", "csv", "dot", "mace4", "uacalc"):
        write_text("out", format_lattice(N5, format))
        check_output("out", "lattice")
    for format in ("svg", "tikz", "dot"):
        write_text("out", draw(N5, format))
        check_output("out", "drawing")
    with pytest.raises(InputError, match="is not a report"):
        check_output("out", "report")


@pytest.mark.parametrize(
    "other", ["a.csv", "./a.csv", "link", "hard", "chain:2*dual:a.csv#2", "completion:a.csv"]
)
def test_an_input_is_never_an_output(other):
    write_text("a.csv", "lower,upper\n0,1\n")
    os.symlink("a.csv", "link")
    os.link("a.csv", "hard")
    check_output("a.csv", "lattice", others=[None, "N5", "x = y " * 999, N5])
    with pytest.raises(InputError, match="also uses it"):
        check_output("a.csv", "lattice", others=[other])


def test_places_that_cannot_be_written():
    write_text("kept.csv", "lower,upper\n")
    os.chmod("kept.csv", 0o444)
    for path, kind, cause in [
        ("", "journal", "empty"),
        (".", "report", "is a folder"),
        ("no/such.html", "report", "no folder no"),
        ("kept.csv", "lattice", "write-protected"),
        ("kept.csv/below", "folder", "ot a directory"),
        ("new", "report", "also uses it"),
    ]:
        with pytest.raises(InputError, match=cause):
            check_output(path, kind, others=["new"])
    with pytest.raises(InputError, match="write-protected"):
        write_text("kept.csv", "other")
    check_output("new/and/deep", "folder")


def test_an_open_stream_is_appended_to(tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with open("log", "a") as log:
        check_output(f"/dev/fd/{log.fileno()}", "lattice")
        write_text(f"/dev/fd/{log.fileno()}", "later\n")
    assert (tmp_path / "log").read_text() == "earlier\nlater\n"


@pytest.mark.parametrize(
    "command",
    ["show a.csv -o a.csv", "draw dual:a.dot -o a.dot", "sugeno 0,1 a.csv --order rfmtool -o a.csv"],
)
def test_no_command_replaces_its_input(wlp, command):
    write_text("a.csv", format_lattice(N5, "csv"))
    write_text("a.dot", format_lattice(N5, "dot"))
    ran = wlp(*command.split())
    assert (ran.status, ran.out, "also uses it" in ran.err) == (2, "", True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize(
    ("redirection", "status", "remark"),
    [
        ("> /dev/full", 2, "wlp: error: cannot write the output: No space left on device"),
        ("2>&-", 0, None),
        ("2> /dev/full", 0, None),
    ],
)
def test_streams_that_take_nothing(redirection, status, remark):
    write_text("a.csv", "a,b\n")  # read with a note
    done = subprocess.run(
        ["sh", "-c", f'"$0" -m verify show a.csv --to csv {redirection}', sys.executable],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == status
    assert done.stderr.splitlines()[-1] == remark if remark else done.stdout == "lower,upper\na,b\n"
