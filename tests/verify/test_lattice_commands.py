"""``wlp show``, ``wlp draw`` and ``wlp census``."""

import json
import os
import subprocess
import sys

import pytest

from lattices import M3, N5, load_lattice, load_lattices
from lattices.classes import census
from lattices.specs import ZOO


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_show_lists_the_zoo(wlp):
    assert [line.split()[0] for line in wlp("show").out.splitlines()] == list(ZOO)
    assert wlp("show", "--json").json == {"zoo": ZOO}


@pytest.mark.parametrize(
    ("spec", "line"),
    [
        ("N5", "modular       no: 'a' < 'b' and 'c' form a pentagon (N5) between '0' and '1'"),
        ("M3", "distributive  no: 'a', 'b' and 'c' form a diamond (M3) between '0' and '1'"),
        ("M3", "boolean       no: it is not distributive"),
        ("divisors:12", "boolean       no: '2' has no complement"),
        ("boolean:2", "chain         no: 'a' and 'b' are incomparable"),
        ("chain:1", "chain:1: 1 element, bottom '0', top '0'"),
        ("boolean:6", "covers        192, too many to list here"),
    ],
)
def test_show_gives_the_witness(wlp, spec, line):
    ran = wlp("show", spec)
    assert ran.status == 0
    assert line in ran.out.splitlines()


def test_the_json_of_show_is_a_lattice_file(wlp, tmp_path):
    ran = wlp("show", "M3", "--json")
    expected = {"size": 5, "chain": False, "boolean": False, "distributive": False, "modular": True}
    assert expected.items() <= ran.json.items()
    (tmp_path / "shown.json").write_text(ran.out)
    assert load_lattice("shown.json") == M3


@pytest.mark.parametrize("extension", ["json", "csv", "dot", "mace4", "ua"])
def test_show_saves_by_extension(wlp, extension):
    assert wlp("show", "N5", "-o", f"saved.{extension}").status == 0
    assert load_lattice(f"saved.{extension}") == N5


def test_a_guess_is_shown_but_stays_out_of_converted_text(wlp, tmp_path):
    (tmp_path / "mine.csv").write_text("a,b\n")
    note = "the default for CSV: bottom 'a', top 'b'"
    assert note in wlp("show", "mine.csv").out
    assert note in wlp("show", "mine.csv", "--json").json["notes"][0]
    assert note in wlp("draw", "mine.csv", "-o", "mine.svg").err
    converted = wlp("show", "mine.csv", "--to", "csv")
    assert converted.out == "lower,upper\na,b\n"
    assert note in converted.err


@pytest.mark.parametrize(
    ("name", "sign"), [("a.svg", "<svg"), ("a.tex", "tikzpicture"), ("a.DOT", "digraph")]
)
def test_draw_goes_by_extension(wlp, tmp_path, name, sign):
    assert wlp("draw", "N5", "-o", name) == (0, "", "")
    assert sign in (tmp_path / name).read_text()


def test_census_counts_and_lists(wlp, tmp_path):
    assert wlp("census", "lattices", "--size", 7, "--count").out == "53\n"
    assert wlp("census", "modular", "--size", 8, "--count", "--json").json == {"count": 34}
    assert wlp("census", "distributive", "--size", 4).out == "0<a 0<b a<1 b<1\n0<a a<b b<1\n"
    assert wlp("census", "chains", "--size", 1).out == "0\n"
    assert wlp("census", "boolean", "--size", 3, "--json").json == {"lattices": []}
    (tmp_path / "six.json").write_text(wlp("census", "lattices", "--size", 6, "--json").out)
    assert load_lattices("six.json") == list(census("lattices", 6))


def test_census_prints_each_lattice_before_it_seeks_the_next(wlp, monkeypatch):
    def interrupted(over, size):
        yield N5.to_json()
        raise KeyboardInterrupt

    monkeypatch.setattr("lattices.classes.census_json", interrupted)
    ran = wlp("census", "lattices", "--size", 5, "--json")
    assert ran.status == 130
    assert json.loads(ran.out.splitlines()[1]) == N5.to_json()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("show chian:3", "did you mean 'chain'"),
        ("show -o a.csv", "name the lattice"),
        ("show N5 --to csv --json", "both need standard output"),
        ("show N5 --to xml", "unknown format 'xml'"),
        ("show downsets:none.csv", "cannot read none.csv"),
        ("draw N5 -o a.png", "end its name in one of .svg"),
        ("census modulr --size 3 --json", "did you mean 'modular'"),
        ("census lattices --size 0", "from 1 up"),
    ],
)
def test_bad_input_gives_status_2_and_no_output(wlp, tmp_path, command, cause):
    ran = wlp(*command.split())
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err
    assert not list(tmp_path.iterdir())


def python(program):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", f"from verify.cli import main\n{program}"]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60, env=environment)


def test_show_imports_nothing_slow():
    modules = python("main(['show', 'N5']); import sys; print(*sys.modules)").stdout.split()
    assert "numpy" in modules
    assert not {"networkx", "numba", "z3", "lark", "openpyxl"} & set(modules)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_what_is_far_too_large_is_refused_under_a_cap_on_memory(tmp_path):
    entities = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(12))
    (tmp_path / "laughs.ua").write_text(f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><algebra>&e12;</algebra>')
    rows = ["X" * k + "." + "X" * (39 - k) for k in range(40)]
    (tmp_path / "all.cxt").write_text("\n".join(["B", "", "40", "40", "", *map(str, range(80)), *rows]))
    (tmp_path / "antichain.csv").write_text("".join(f"a{k},a{k}\n" for k in range(200)))
    causes = {
        "show laughs.ua": "declares entities",
        "show all.cxt": "the concept lattice has more than 8,192 elements",
        "show downsets:antichain.csv": "down-sets has more than 8,192 elements",
        "show boolean:200": "boolean:200 has more than 8,192 elements",
        "show free-distributive:9": "free-distributive:9 has more than 8,192 elements",
        "census lattices --size 60 --json": "goes up to size 16",
    }
    done = python(
        "from resource import *; setrlimit(RLIMIT_AS, (2**32, 2**32))\n"
        f"print(*(main(command.split()) for command in {list(causes)}))"
    )
    assert done.stdout.split() == ["2"] * len(causes)
    for cause, message in zip(causes.values(), done.stderr.splitlines(), strict=True):
        assert cause in message
