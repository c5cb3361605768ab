"""Hasse diagrams as SVG, TikZ and DOT, with no system package."""

from __future__ import annotations

from pathlib import Path

from lattices.drawing import graphviz, svg, tikz
from lattices.drawing.labels import Mark, Marks, labels_of
from lattices.errors import InputError, LimitError, nearest
from lattices.files import PathLike, write_text
from lattices.lattice import Lattice

__all__ = ["FORMATS", "Mark", "draw", "preview", "save_drawing"]

_RENDERERS = {"svg": svg.render, "tikz": tikz.render, "dot": graphviz.render}
_EXTENSIONS = {".svg": "svg", ".tex": "tikz", ".tikz": "tikz", ".dot": "dot", ".gv": "dot"}

FORMATS = tuple(_RENDERERS)
MAX_PREVIEW = 256


def draw(lattice: Lattice, format: str = "svg", *, marks: Marks | None = None) -> str:
    """The Hasse diagram as the text of an ``svg``, ``tikz`` or ``dot`` file.

    ``marks`` gives, by an element's name, the remarks to write in its box.

    >>> from lattices import N5
    >>> picture = draw(N5, marks={"a": [Mark("x", "assigned")], "b": [Mark("p(x)", "left")]})
    >>> picture.startswith("<svg"), picture.count("<polyline"), ">p(x)</text>" in picture
    (True, 5, True)
    """
    if format.lower() not in _RENDERERS:
        raise InputError(
            f"a drawing is one of {', '.join(FORMATS)}, not {format!r}{nearest(format, FORMATS)}"
        )
    return _RENDERERS[format.lower()](lattice, labels_of(lattice, marks))


def save_drawing(lattice: Lattice, path: PathLike, *, marks: Marks | None = None) -> None:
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
    write_text(path, draw(lattice, _EXTENSIONS[extension], marks=marks))


def preview(lattice: Lattice, *, marks: Marks | None = None) -> str | None:
    """The SVG for a notebook or a report, or None if the lattice is too large to read there.

    >>> from lattices import boolean
    >>> preview(boolean(2)) == draw(boolean(2)), preview(boolean(9))
    (True, None)
    """
    try:
        return draw(lattice, marks=marks) if len(lattice) <= MAX_PREVIEW else None
    except LimitError:
        return None
