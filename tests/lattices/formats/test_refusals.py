"""A file that holds no lattice, or too large a one, is refused with its cause and place."""

import contextlib
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattices import InputError, LimitError, load_lattice, load_lattices
from lattices.formats import read_poset

DATA = Path(__file__).parents[2] / "data" / "lattices"
SAMPLES = sorted(DATA.glob("*/*"))


def changed(sample, old, new):
    text = (DATA / "read" / sample).read_text("utf-8")
    assert old in text
    return text.replace(old, new)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "is empty"),
        ("PK\x03\x04", "a workbook or an archive"),
        ("lower,upper\na\0,b\n", "zero bytes"),
        ("lower,upper\na,b\nb,a\n", "cycle: 'a' < 'b' < 'a'"),
        ("lower,upper\na,b\na,c\n", "'b' and 'c' have no join"),
        (changed("pairs.csv", "fork,left", "Fork,left"), "'fork' and 'Fork' are different names"),
        ("0,a,b\na,1\nb,1\n", "line 1: more than two elements in a row"),
        ('a,"b\nb,c\n', "line 1: a quoted cell does not end"),
        (",bottom,a,top\nbottom,1,1,1\na,0,1,?\ntop,0,0,1\n", "line 3: an entry of an order matrix"),
        (",bottom,a,top\nbottom,1,1,1\nb,0,1,1\ntop,0,0,1\n", "'a', 'b' is not both a row and a column"),
        ("bottom,a,top,\n1,1,1,bottom\n0,1,1,a\n0,0,1,top\n", "put its rows' names on the left"),
        ('{"covers": [["a", "b"]\n["b", "c"]]}', "line 2: not valid JSON"),
        ('{"covers": [["a", "b", "c"]]}', "cover 1 is not a pair"),
        ('{"format": 1, "results": [{"verdict": "holds"}]}', "no counterexample"),
        (changed("result.json", '"format": 1', '"format": 2'), "not in format 1"),
        ("digraph {\n a -- b }", "line 2: a digraph's edges are ->"),
        ("digraph { a -> b ", "not valid DOT"),
        (changed("drawn.dot", " [style=invis]", ""), "'left' and 'right' is level"),
        (changed("placed.graphml", '"directed"', '"undirected"'), "an undirected graph has no order"),
        (changed("placed.graphml", 'target="n4"', 'target="n9"'), "'n9', which is no node"),
        (changed("placed.graphml", "</graph>", ""), "line 17: not valid XML"),
        (changed("concepts.cxt", "Xx.", "X?."), "line 14: expected 3 marks"),
        (changed("concepts.cxt", ".X.\n", ""), "need 11 lines of names and marks, but 10 follow"),
        (changed("log.txt", "4, 4, 4, 4, 4", "4, 4, 4, 4"), "line 5, model 1: the table of '^' has 24"),
        (changed("portable.out", "  ]\n]", "  ]"), "cut short"),
        (changed("tables.ua", "0,1,0,1,1", "0,0,0,1,1"), "the table of 'j' gives '0' for '1' and '1'"),
        (changed("tables.ua", "<arity>2", "<arity>3"), "no meet or join"),
        (changed("tuples.ua", ">1,0,0<", ">0,1,1<"), "not closed under meet"),
        (changed("several.interps", "%", "%"), "holds 2 lattices; choose one"),
    ],
    ids=lambda value: re.sub(r"\W+", "_", value)[:30],
)
def test_the_message_names_the_file_and_the_cause(tmp_path, text, cause):
    path = tmp_path / "wrong.txt"
    path.write_text(text, "utf-8")
    with pytest.raises(InputError, match=re.escape(cause)) as refusal:
        load_lattice(path)
    assert str(refusal.value).startswith(str(path))


@pytest.mark.parametrize(
    "text",
    [
        '{"covers": ' + "[" * 50_000,
        "digraph " + "{" * 50_000,
        "interpretation( 99999999999, [], []).",
        "<algebra><basicAlgebra><cardinality>99999999999</cardinality></basicAlgebra></algebra>",
        "".join(f"{k},{k + 1}\n" for k in range(9000)),
    ],
    ids=["JSON", "DOT", "Mace4", "UACalc", "CSV"],
)
def test_a_file_past_a_limit_is_refused(tmp_path, text):
    (tmp_path / "large").write_text(text)
    with pytest.raises(LimitError, match=r"large: |large, line"):
        load_lattice(tmp_path / "large")


def read_or_refuse(path, raw):
    path.write_bytes(raw)
    with contextlib.suppress(InputError, LimitError):
        assert all(map(len, load_lattices(path)))
    with contextlib.suppress(InputError, LimitError):
        read_poset(path)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@pytest.mark.parametrize("suffix", sorted({sample.suffix for sample in SAMPLES}))
@given(data=st.data())
def test_a_damaged_sample_gives_a_lattice_or_our_own_error(folder, suffix, data):
    sample = data.draw(st.sampled_from([sample for sample in SAMPLES if sample.suffix == suffix]))
    tokens = re.findall(r"\w+|\s+|.", sample.read_text("utf-8"))
    pieces = st.sampled_from([*tokens, "-1", "9" * 5000, "null", "[]", "{}", "\\", "²"]) | st.text(max_size=2)
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(tokens)))
        tokens[start : start + data.draw(st.sampled_from([0, 1, 2, 9]))] = data.draw(
            st.lists(pieces, max_size=2)
        )
    read_or_refuse(folder / sample.name, "".join(tokens).encode())


@given(st.sampled_from(SAMPLES), st.binary() | st.text().map(str.encode))
def test_any_bytes_give_a_lattice_or_our_own_error(folder, sample, raw):
    read_or_refuse(folder / sample.name, raw)
