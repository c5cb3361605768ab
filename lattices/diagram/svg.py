"""A diagram as SVG that can be inlined: it has no ids, style sheets or scripts, and its own background."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from lattices.diagram.labels import (
    COLOURS,
    MARK_HEIGHT,
    MARK_SIZE,
    NAME_HEIGHT,
    NAME_SIZE,
    Label,
    Marks,
    labels_of,
    tag_width,
    visible,
)
from lattices.diagram.layout import Box, lay_out
from lattices.errors import LimitError
from lattices.order import Poset

_INK, _LINE = "#1f2328", "#57606a"
MAX_PREVIEW = 256
"""The most elements that can be read in a notebook or a report."""


def preview(poset: Poset, name: str, marks: Marks | None = None) -> str | None:
    """The diagram, unless it is too large to read."""
    try:
        small = len(poset.elements) <= MAX_PREVIEW
        return render(poset, labels_of(poset.elements, marks), name) if small else None
    except LimitError:
        return None


def render(poset: Poset, labels: list[Label], name: str = "") -> str:
    layout = lay_out(poset, labels)
    title = escape(_title(name, labels))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{layout.width}" height="{layout.height}" '
        f'viewBox="0 0 {layout.width} {layout.height}" style="max-width:100%;height:auto" role="img" '
        f'aria-label="{title}" font-family="Helvetica,Arial,sans-serif" font-size="{NAME_SIZE}" '
        'text-anchor="middle">',
        f"<title>{title}</title>",
        f'<rect width="{layout.width}" height="{layout.height}" rx="8" fill="#fff"/>',
        f'<g fill="none" stroke="{_LINE}" stroke-width="{1.3 if len(layout.edges) < 200 else 0.7}" '
        'stroke-linejoin="round">',
        *(
            f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in edge.points)}"/>'
            for edge in layout.edges
        ),
        "</g>",
        *(f"<g>{''.join(_element(box))}</g>" for box in layout.boxes),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _title(name: str, labels: list[Label]) -> str:
    """What a screen reader says."""
    size = f"{len(labels):,} element{'s' * (len(labels) > 1)}"
    marks = "".join(f"; {mark.text} at {label.name}" for label in labels for mark in label.marks)
    return f"Hasse diagram of {visible(name) or 'a lattice'}, {size}{marks}"


def _element(box: Box) -> Iterator[str]:
    label = box.label
    outline = f'stroke="{_INK}" stroke-width="2"' if label.marks else f'stroke="{_LINE}"'
    yield _rectangle(
        box.x, box.y, box.width, box.height, f'rx="{8 if label.marks else 13}" fill="#fff" {outline}'
    )
    yield _text(label.name, box.x, box.top + NAME_HEIGHT / 2 + 5, f'fill="{_INK}"')
    for number, mark in enumerate(label.marks):
        y, colour = box.top + label.mark_offset(number), COLOURS[mark.role]
        if mark.role != "assigned":
            paint = f'fill="{colour}"' if mark.role == "left" else 'fill="#fff" stroke-dasharray="3 2"'
            yield _rectangle(box.x, y, tag_width(mark), MARK_HEIGHT - 3, f'rx="3" stroke="{colour}" {paint}')
        slant = ' font-style="italic"' * (mark.role == "assigned")
        ink = "#fff" if mark.role == "left" else colour
        yield _text(mark.text, box.x, y + 4, f'font-size="{MARK_SIZE}" fill="{ink}"{slant}')


def _rectangle(x: float, y: float, width: int, height: int, paint: str) -> str:
    return (
        f'<rect x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width}" height="{height}" {paint}/>'
    )


def _text(text: str, x: float, y: float, paint: str) -> str:
    spaced = ' xml:space="preserve"' * (text != " ".join(text.split()))
    return f'<text x="{x:.1f}" y="{y:.1f}" {paint}{spaced}>{escape(text, quote=False)}</text>'
