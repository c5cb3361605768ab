"""Each sample in tests/data/lattices/read has the quirks of its format."""

from pathlib import Path

import pytest

from lattices import Lattice, load_lattice, load_lattices, product
from lattices.formats import read_poset

SAMPLES = Path(__file__).parents[2] / "data" / "lattices" / "read"

# A square on a stem is not its own dual, so a reader that turns it over fails.
KITES = {
    "bare_pairs.csv": "007 1.0 NA 1 null",
    "concepts.cxt": "stem fork left right {left,right}",
    "drawn.dot": "stem fork left right crown",
    "log.txt": "4 3 1 2 0",
    "matrix.csv": "stem fork left right crown",
    "pairs.csv": "stem fork left größe crown",
    "parents.tsv": "stem fork left right crown",
    "placed.graphml": "stem fork left größe crown",
    "portable.out": "4 3 1 2 0",
    "result.json": "0 a b c 1",
    "tables.ua": "4 3 1 2 0",
    "tuples.ua": "4 3 1 2 0",
    "typed.json": "stem fork left größe crown",
    "undirected.gv": "1 2 4 6 12",
}

SAVINGS = {
    "as it is": lambda text: text.encode(),
    "Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "PowerShell": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: f"\n{text}\n\n".encode(),
    "Markdown": lambda text: f"```text\n{text}```\n".encode(),
}


def kite(names):
    stem, fork, left, right, crown = names.split()
    return Lattice(names.split(), [(stem, fork), (fork, left), (fork, right), (left, crown), (right, crown)])


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", KITES)
def test_a_sample_is_the_same_however_it_is_saved_and_named(tmp_path, sample, saving):
    path = tmp_path / "saved"
    path.write_bytes(SAVINGS[saving]((SAMPLES / sample).read_text("utf-8")))
    assert load_lattice(path) == kite(KITES[sample])


@pytest.mark.parametrize("sample", KITES)
def test_a_sample_is_a_poset_too(sample):
    assert set(read_poset(SAMPLES / sample).edges) == set(kite(KITES[sample]).covers)


@pytest.mark.parametrize("sample", ["bare_pairs.csv", "matrix.csv", "drawn.dot", "placed.graphml"])
def test_a_guessed_direction_is_noted_with_both_ends(sample):
    lattice = load_lattice(SAMPLES / sample)
    assert f"bottom {lattice.bottom!r}, top {lattice.top!r}; put dual:" in lattice.notes[-1]
    assert load_lattice(f"dual:{SAMPLES / sample}").top == lattice.bottom


def test_what_is_left_out_of_a_drawing_is_noted():
    layout, legend, _ = load_lattice(SAMPLES / "drawn.dot").notes
    assert "invisible edges" in layout
    assert "'rank 1', 'rank 0'" in legend


@pytest.mark.parametrize(
    "frame",
    [
        "<powerAlgebra>{size}<power>2</power><root>{kite}</root></powerAlgebra>",
        "<productAlgebra>{size}<factors>" + "<factor>{kite}</factor>" * 2 + "</factors></productAlgebra>",
    ],
)
def test_a_uacalc_square_is_the_product(tmp_path, frame):
    basic = (SAMPLES / "tables.ua").read_text().partition("<algebra>")[2].removesuffix("</algebra>\n")
    square = frame.format(size="<cardinality>25</cardinality>", kite=basic)
    (tmp_path / "square.ua").write_text(f"<algebra>{square}</algebra>")
    assert load_lattice(tmp_path / "square.ua") == product(*[kite(KITES["tables.ua"])] * 2)


def test_the_lattices_of_one_file_are_numbered():
    path = SAMPLES / "several.interps"
    assert [(each.name, len(each)) for each in load_lattices(path)] == [(f"{path}#1", 2), (f"{path}#2", 3)]
    assert load_lattice(f"{path}#2").elements == ("0", "2", "1")


@pytest.mark.parametrize(
    "text",
    [
        "upper,lower\na,bottom\ntop,a\n",
        "My chain\n\nChild;Parent\nbottom;a\na;top\n",
        "source,target,weight\ntop,a,1\na,bottom,1\n",
        "bottom a\na top\n",
        ",bottom,a,top\nbottom,1,1,1\na,0,1,1\ntop,0,0,1\n",
        ",BOTTOM,A,TOP\nbottom,x,x,x\na,,x,x\ntop,,,x\n",
        ">=,bottom,a,top\nbottom,TRUE,FALSE,FALSE\na,TRUE,TRUE,FALSE\ntop,TRUE,TRUE,TRUE\n",
        "bottom,a,top\n1,1,1\n0,1,1\n0,0,1\n",
        "bottom,0,1,0\na,0,0,1\ntop,0,0,0\n",
        "bottom a top\n1.00e+00 1.00e+00 1.00e+00\n0.00e+00 1.00e+00 1.00e+00\n0 0 1.00e+00\n",
        '[["bottom", "a"], ["a", "top"]]',
        "digraph { top -> a -> bottom }",
        "digraph { a top rankdir=TB bottom top -> { a bottom } a a -> bottom [color=red] top }",
        'strict digraph G { rankdir=BT; "bot" + "tom":n -> a:s; subgraph x { a -> top } }',
        "digraph { top -> a; bottom -> a [dir=back] }",
    ],
)
def test_ways_to_type_a_chain(tmp_path, text):
    (tmp_path / "chain.txt").write_text(text)
    lattice = load_lattice(tmp_path / "chain.txt")
    assert lattice.covers == (("bottom", "a"), ("a", "top"))


@pytest.mark.parametrize("construction", ["downsets", "completion"])
def test_a_poset_makes_a_lattice(tmp_path, construction):
    (tmp_path / "bow.csv").write_text("lower,upper\na,c\na,d\nb,c\nb,d\n")
    lattice = load_lattice(f"{construction}:{tmp_path / 'bow.csv'}")
    assert len(lattice) == 7
    assert "{a,b}" in lattice.elements
