"""Hasse diagrams as SVG, TikZ and DOT, with no system package."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from lattices.diagram import graphviz, svg, tikz
from lattices.diagram.labels import Mark, Marks, labels_of
from lattices.errors import InputError, nearest
from lattices.files import PathLike, write_text
from lattices.lattice import Lattice
from lattices.order import Poset
from lattices.specs import LatticeLike, load_lattice, load_poset

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["FORMATS", "Mark", "draw", "preview", "save_drawing"]

FORMATS = ("svg", "tikz", "dot")
_EXTENSIONS = {".svg": "svg", ".tex": "tikz", ".tikz": "tikz", ".dot": "dot", ".gv": "dot"}


def draw(
    lattice: LatticeLike | nx.DiGraph[Any],
    format: str = "svg",
    *,
    marks: Marks | None = None,
    latex: bool = False,
) -> str:
    """The Hasse diagram as the text of an ``svg``, ``tikz`` or ``dot`` file.

    ``marks`` gives, by an element's name, the remarks to write in its box. With ``latex``, TikZ takes
    the names as LaTeX. In a poset that is no lattice, two elements with no join or meet are marked.

    >>> from lattices import N5
    >>> picture = draw(N5, marks={"a": [Mark("x", "assigned")], "b": [Mark("p(x)", "left")]})
    >>> picture.startswith("<svg"), picture.count("<polyline"), ">p(x)</text>" in picture
    (True, 5, True)
    """
    if format.lower() not in FORMATS:
        raise InputError(
            f"a drawing is one of {', '.join(FORMATS)}, not {format!r}{nearest(format, FORMATS)}"
        )
    if latex and format.lower() != "tikz":
        raise InputError("only a TikZ picture can have names in LaTeX; end the file's name in .tex or .tikz")
    found = load_drawable(lattice)
    poset = found.tables.poset if isinstance(found, Lattice) else Poset.from_graph(found)
    if not poset.elements:
        raise InputError("the poset has no element to draw")
    for name in (marks or {}).keys() - set(poset.elements):
        raise InputError(
            f"{found.name or 'the diagram'} has no element {name!r}{nearest(str(name), poset.elements)}"
        )
    if not isinstance(found, Lattice) and (gap := poset.gap()):
        marks = dict(marks or {})
        for element, role in zip(gap[:2], ("left", "right"), strict=True):
            marks[element] = [*marks.get(element, ()), Mark(f"no {gap[2]}", role)]
    labels = labels_of(poset.elements, marks, latex)
    if format.lower() == "svg":
        return svg.render(poset, labels, found.name or ("" if isinstance(found, Lattice) else "a poset"))
    return (tikz if format.lower() == "tikz" else graphviz).render(poset, labels)


def load_drawable(spec: LatticeLike | nx.DiGraph[Any]) -> Lattice | nx.DiGraph[Any]:
    """The lattice of a name or a file, or else the file's poset, with a note on why it is no lattice."""
    if hasattr(spec, "is_directed"):
        return cast("nx.DiGraph[Any]", spec)
    try:
        return load_lattice(spec)
    except InputError:
        with suppress(InputError):
            graph = load_poset(spec)
            if gap := Poset.from_graph(graph).gap():
                note = "this is not a lattice: {!r} and {!r}, which are marked, have no {}".format(*gap)
                graph.graph["notes"] += (note,)
                return graph
        raise


def save_drawing(
    lattice: LatticeLike | nx.DiGraph[Any], path: PathLike, *, marks: Marks | None = None, latex: bool = False
) -> None:
    """Save the Hasse diagram, whole or not at all, as ``.svg``, ``.tex`` or ``.tikz``, ``.dot`` or ``.gv``.

    >>> import tempfile
    >>> from lattices import M3
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_drawing(M3, f"{folder}/diamond.tex")
    ...     "tikzpicture" in Path(folder, "diamond.tex").read_text()
    True
    """
    extension = Path(path).suffix.lower()
    if extension not in _EXTENSIONS:
        raise InputError(f"cannot tell how to draw {path}: end its name in one of {', '.join(_EXTENSIONS)}")
    write_text(path, draw(lattice, _EXTENSIONS[extension], marks=marks, latex=latex))


def preview(lattice: Lattice, *, marks: Marks | None = None) -> str | None:
    """The SVG for a notebook or a report, or None if the lattice is too large to read there.

    >>> from lattices import boolean
    >>> preview(boolean(2)) == draw(boolean(2)), preview(boolean(9))
    (True, None)
    """
    return svg.preview(lattice.tables.poset, lattice.name, marks)
