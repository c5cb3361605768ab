"""A diagram as DOT. The levels are ours, and Graphviz places the elements within them."""

from __future__ import annotations

from html import escape

from lattices.diagram.labels import COLOURS, Label, Mark
from lattices.formats.dot_syntax import quote
from lattices.order import Poset


def render(poset: Poset, labels: list[Label]) -> str:
    ids = [quote(name) for name in poset.elements]
    levels: dict[int, list[str]] = {}
    for element, height in enumerate(poset.heights()):
        levels.setdefault(height, []).append(ids[element])
    lines = [
        "rankdir=BT",
        'node [shape=box, style=rounded, fontname="Helvetica", width=0.36, height=0.36, margin="0.08,0.04"]',
        "edge [arrowhead=none]",
        *map(_node, poset.elements, labels),
        *(f"{{ rank=same; {'; '.join(level)} }}" for level in levels.values() if len(level) > 1),
        *(f"{ids[a]} -> {ids[b]}" for a, uppers in enumerate(poset.upper_covers()) for b in uppers),
    ]
    return "digraph lattice {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _node(name: str, label: Label) -> str:
    if not label.marks:
        return quote(name) + f" [label={quote(label.name)}]" * (label.name != name)
    cells = [f"<td>{_markup(label.name)}</td>", *map(_cell, label.marks)]
    rows = "".join(f"<tr>{cell}</tr>" for cell in cells)
    return f'{quote(name)} [penwidth=2, label=<<table border="0" cellspacing="2">{rows}</table>>]'


def _cell(mark: Mark) -> str:
    colour, text = COLOURS[mark.role], _markup(mark.text)
    if mark.role == "left":
        return f'<td bgcolor="{colour}"><font point-size="12" color="white">{text}</font></td>'
    if mark.role == "right":
        frame = f'border="1" style="dashed" color="{colour}"'
        return f'<td {frame}><font point-size="12" color="{colour}">{text}</font></td>'
    return f'<td><font point-size="12" color="{colour}"><i>{text}</i></font></td>'


def _markup(text: str) -> str:
    """Graphviz expands backslashes in markup too, and rejects an empty tag."""
    return escape(text).replace("\\", "\\\\").replace("]", "&#93;") or " "
