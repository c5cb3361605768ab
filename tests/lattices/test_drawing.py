import itertools
import random
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattices import N5, InputError, Lattice, LimitError, boolean, chain, load_lattice
from lattices.classes import census, random_lattice
from lattices.diagram.labels import labels_of, visible
from lattices.diagram.layout import lay_out
from lattices.drawing import Mark, draw, save_drawing

NAMES = ["∅", "<b>", "a_b%", '"q"', "=1+1", "\\N &lt;"]
ODD = Lattice(NAMES, itertools.pairwise(NAMES), name="</svg>")
MARKS = {"<b>": [Mark("x<y"), Mark("p(x) & 'c'", "left")], "a_b%": [Mark("x[k]", "right")]}
REMARKS = [mark.text for marks in MARKS.values() for mark in marks]


def parts(svg, tag):
    return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def texts(svg):
    return sorted(text.text for text in parts(svg, "text"))


def assert_clean(lattice, marks=None):
    """Each cover is one rising line, and no box touches another box or a line that is not its own."""
    layout = lay_out(lattice.tables.poset, labels_of(lattice.elements, marks))
    boxes, names = layout.boxes, lattice.elements
    assert [(names[edge.lower], names[edge.upper]) for edge in layout.edges] == list(lattice.covers)
    for box in boxes:
        assert box.width / 2 < box.x < layout.width - box.width / 2
        assert 0 < box.top < box.bottom < layout.height
    for a, b in itertools.combinations(boxes, 2):
        assert abs(a.x - b.x) > (a.width + b.width) / 2 or abs(a.y - b.y) > (a.height + b.height) / 2
    for edge in layout.edges:
        lower, upper = boxes[edge.lower], boxes[edge.upper]
        assert (edge.points[0], edge.points[-1]) == ((lower.x, lower.top), (upper.x, upper.bottom))
        for (x0, y0), (x1, y1) in itertools.pairwise(edge.points):
            assert y1 < y0
            for box in boxes:
                if box is not lower and box is not upper and y1 <= box.bottom and box.top <= y0:
                    xs = [
                        x0 + (x1 - x0) * (y - y0) / (y1 - y0) for y in (max(y1, box.top), min(y0, box.bottom))
                    ]
                    assert max(xs) < box.x - box.width / 2 or min(xs) > box.x + box.width / 2
    return layout


def test_small_lattices_are_drawn_with_straight_edges():
    small = (lattice for size in range(1, 8) for lattice in census("lattices", size))
    for lattice in (*small, load_lattice("N5*chain:2")):
        assert all(len(edge.points) == 2 for edge in assert_clean(lattice).edges)


@pytest.mark.parametrize("spec", ["boolean:5", "N5*chain:3", "partitions:4", "free-distributive:3", "N5*N5"])
def test_the_zoo_is_drawn_cleanly(spec):
    assert_clean(load_lattice(spec))


@settings(max_examples=settings.default.max_examples // 3 + 1)
@given(st.integers(2, 24), st.integers(0, 999), st.data())
def test_marks_of_any_width_leave_the_diagram_clean(size, seed, data):
    lattice = random_lattice("lattices", size, random.Random(seed))
    remarks = st.lists(st.integers(1, 40).map(lambda width: Mark("m" * width)), max_size=3)
    assert_clean(lattice, data.draw(st.dictionaries(st.sampled_from(lattice.elements), remarks, max_size=4)))


def test_svg_shows_names_and_marks_as_text():
    svg = draw(ODD, marks=MARKS)
    assert texts(svg) == sorted(NAMES + REMARKS)
    assert parts(svg, "title")[0].text.startswith("Hasse diagram of </svg>, 6 elements; x<y at <b>")


@given(st.text(min_size=1))
def test_any_name_gives_well_formed_svg(name):
    assert texts(draw(Lattice([name], [], name=name), marks={name: [Mark(name)]})) == [visible(name)] * 2


def test_many_svgs_can_share_a_page():
    elements = parts(draw(ODD, marks=MARKS), "svg")[0].iter()
    for element in elements:
        assert not {"id", "class", "href"} & element.attrib.keys()
        assert not element.tag.endswith(("style", "script"))


def test_the_three_roles_differ():
    for format in ("svg", "tikz", "dot"):
        assert (
            len({draw(N5, format, marks={"a": [Mark("x", role)]}) for role in ("assigned", "left", "right")})
            == 3
        )


def test_tikz_spells_names_for_tex():
    picture = draw(ODD, "tikz")
    for spelled in (r"$\emptyset$", r"\textless{}b\textgreater{}", r"a\_b\%", r"\char34}q", "{=1+1}"):
        assert spelled in picture
    assert picture.count(r"\draw ") == len(ODD.covers)


def test_a_dot_drawing_reads_back(tmp_path):
    for lattice in (ODD, N5, boolean(3)):
        save_drawing(lattice, tmp_path / "drawn.gv")
        assert load_lattice(tmp_path / "drawn.gv") == lattice


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize(("marks", "remarks"), [(None, []), (MARKS, REMARKS)])
def test_graphviz_shows_names_and_marks_as_text(marks, remarks):
    source = draw(ODD, "dot", marks=marks).encode()
    svg = subprocess.run(["dot", "-Tsvg"], input=source, capture_output=True, check=True).stdout
    assert texts(svg) == sorted(NAMES + remarks)


def test_a_lattice_draws_itself_in_a_notebook_unless_it_is_large():
    assert N5._repr_svg_() == draw(N5)
    assert chain(300)._repr_svg_() is None


def test_a_diagram_too_large_for_tex_is_refused():
    with pytest.raises(LimitError, match="draw it as SVG or DOT"):
        draw(chain(500), "tikz")


def test_a_bad_request_is_refused():
    with pytest.raises(InputError, match="did you mean 'tikz'"):
        draw(N5, "tiks")
    with pytest.raises(InputError, match="N5 has no element 'z'"):
        draw(N5, marks={"z": [Mark("x")]})
    with pytest.raises(InputError, match="did you mean 'left'"):
        Mark("x", "lift")


@pytest.mark.parametrize(
    ("pairs", "bound"), [("0a 0b ac ad bc bd c1 d1", "join"), ("ac bc", "meet"), ("ab cc de ef", "join")]
)
def test_a_poset_is_drawn_with_the_pair_that_has_no_bound(wlp, tmp_path, pairs, bound):
    (tmp_path / "poset.csv").write_text("lower,upper\n" + "".join(f"{a},{b}\n" for a, b in pairs.split()))
    for name in ("poset.tex", "poset.dot", "poset.svg"):
        ran = wlp("draw", tmp_path / "poset.csv", "-o", tmp_path / name)
        assert (ran.status, (tmp_path / name).read_text().count(f"{bound}") >= 2) == (0, True)
        assert f"which are marked, have no {bound}" in ran.err
    picture = (tmp_path / "poset.svg").read_text()
    assert texts(picture) == sorted([*set(pairs) - {" "}, f"no {bound}", f"no {bound}"])
    assert len(parts(picture, "polyline")) == sum(a != b for a, b in pairs.split())


def test_names_are_latex_only_when_asked(wlp, tmp_path):
    (tmp_path / "greek.csv").write_text("lower,upper\n$\\alpha_1$,\\beta^2\n")
    words = ("draw", tmp_path / "greek.csv", "-o", tmp_path / "greek.tex")
    assert wlp(*words).status == 0
    assert r"\textbackslash{}alpha\_1" in (tmp_path / "greek.tex").read_text()
    assert wlp(*words, "--latex-names").status == 0
    assert all(name in (tmp_path / "greek.tex").read_text() for name in (r"{$\alpha_1$}", r"{$\beta^2$}"))
    assert "only a TikZ picture" in wlp("draw", "N5", "-o", tmp_path / "a.svg", "--latex-names").err


def test_a_name_is_drawn_like_its_lattice():
    assert draw("N5") == draw(N5) == N5._repr_svg_()
