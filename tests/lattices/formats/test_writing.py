import csv
import io
import itertools
import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattices import N5, InputError, Lattice, LimitError, boolean, chain, load_lattice
from lattices.classes import random_lattice
from lattices.files import writing
from lattices.formats import WRITERS, format_lattice, write_lattice

WRITTEN = Path(__file__).parents[2] / "data" / "lattices" / "written"
SAMPLE = Lattice(
    ["∅", "007", "<b>", "a_b%", '"q"', "=1+1"],
    [("∅", "007"), ("007", "<b>"), ("<b>", "a_b%"), ("a_b%", "=1+1"), ("007", '"q"'), ('"q"', "=1+1")],
)
MISLEADING = [
    *SAMPLE.elements,
    *["0", "1", "x", "top", "bottom", "lower", "upper", "node", "#1", "# a", " a", "a\nb", "a;b;c", "a|b|c"],
    *["\\N", "\\", "&lt;", "]]>", "```", "sep=;", "'=1", "interpretation(2, [", "element names: ["],
]
names = st.sampled_from(MISLEADING) | st.text(min_size=1, max_size=5) | st.text("'\"\\,;= a", min_size=1)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("written") / "lattice"


@pytest.mark.parametrize("format", WRITERS)
@given(names=st.lists(names, min_size=1, max_size=8, unique=True), seed=st.integers(0, 99))
def test_what_is_written_reads_back_whatever_the_names(path, format, names, seed):
    shape = random_lattice("lattices", len(names), random.Random(seed))
    lattice = Lattice(names, [(names[shape.index(a)], names[shape.index(b)]) for a, b in shape.covers])
    write_lattice(lattice, path, format)
    assert load_lattice(path) == lattice


@pytest.mark.parametrize(
    ("format", "atoms"), [("json", 12), ("csv", 10), ("dot", 10), ("mace4", 9), ("uacalc", 9)]
)
def test_a_large_lattice_reads_back(path, format, atoms):
    lattice = boolean(atoms)
    write_lattice(lattice, path, format)
    assert load_lattice(path) == lattice


@pytest.mark.parametrize("extension", ["json", "csv", "dot", "mace4", "ua"])
def test_a_file_of_the_first_release_opens(extension):
    assert load_lattice(WRITTEN / f"release1.{extension}") == SAMPLE


def test_no_cell_is_a_formula():
    names = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "a;=1+1", "a\r=1"]
    text = format_lattice(Lattice(names, itertools.pairwise(names)), "csv")
    for separator in ",;\t":
        for row in csv.reader(io.StringIO(text), delimiter=separator):
            assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row)


def test_mace4_gets_the_bounds_as_0_and_1():
    text = "".join(format_lattice(chain(3), "mace4").split())
    assert "function(^(_,_),[0,0,0,0,1,2,0,2,2])" in text
    assert "function(v(_,_),[0,1,2,1,1,1,2,1,2])" in text


def test_uacalc_gets_no_name_that_it_would_have_to_escape():
    assert "&" not in format_lattice(SAMPLE.named("<a&b>"), "uacalc")


def test_tables_too_large_to_read_are_not_written():
    with pytest.raises(LimitError, match="write JSON"):
        format_lattice(chain(5200), "uacalc")


@pytest.mark.parametrize(
    ("name", "format", "cause"),
    [
        ("a.txt", None, "cannot tell a format"),
        ("a", "jsn", "did you mean 'json'"),
        ("no/a.csv", None, "cannot write"),
    ],
)
def test_a_bad_target_is_refused_and_nothing_is_left(tmp_path, name, format, cause):
    with pytest.raises(InputError, match=cause):
        write_lattice(N5, tmp_path / name, format)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    (tmp_path / "old").write_text("old")
    with pytest.raises(KeyboardInterrupt), writing(tmp_path / "old") as file:
        file.write("new")
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
