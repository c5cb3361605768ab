"""A diagram as a TikZ picture for ``\\input``. It needs the package ``tikz`` and no other."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from lattices.diagram.labels import COLOURS, NAME_HEIGHT, Label
from lattices.diagram.layout import Box, lay_out
from lattices.errors import LimitError
from lattices.order import Poset

_SCALE = 0.7  # points for a pixel
_LARGEST = 16_000  # points; TeX has no longer length

_TEXT = {
    **{character: "\\" + character for character in "#$%&_{} "},
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\texttt{\char34}",
    "-": "-{}",
    "′": "${}'$",
}
_SYMBOLS = """
∅:emptyset ∧:wedge ∨:vee ⋀:bigwedge ⋁:bigvee ⊥:bot ⊤:top ≤:leq ≥:geq ≠:neq ∀:forall ∃:exists ∈:in ∩:cap
∪:cup ⊂:subset ⊆:subseteq ¬:neg ×:times ·:cdot ∞:infty →:to ↦:mapsto ⟨:langle ⟩:rangle …:ldots α:alpha
β:beta γ:gamma δ:delta ε:varepsilon ζ:zeta η:eta θ:theta ι:iota κ:kappa λ:lambda μ:mu ν:nu ξ:xi π:pi
ρ:rho σ:sigma τ:tau υ:upsilon φ:varphi χ:chi ψ:psi ω:omega Γ:Gamma Δ:Delta Θ:Theta Λ:Lambda Ξ:Xi Π:Pi
Σ:Sigma Φ:Phi Ψ:Psi Ω:Omega ∇:nabla
"""
_MATH = dict(pair.split(":") for pair in _SYMBOLS.split())
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=.\"rHvc", strict=True)
)
_IN_TEXT = re.compile(r"\$|\\\(|^\\(text|emph)")
_STYLES = (
    rf"x={_SCALE}pt, y={_SCALE}pt, inner sep=0pt, font=\small",
    "element/.style={draw, rounded corners=8pt}",
    "marked/.style={draw, very thick, rounded corners=5pt}",
    r"remark/.style={font=\footnotesize, inner xsep=2.5pt, minimum height=11.5pt, rounded corners=2pt}",
    r"assigned mark/.style={remark, text=wlpassigned, font=\footnotesize\slshape}",
    "left mark/.style={remark, fill=wlpleft, text=white}",
    "right mark/.style={remark, draw=wlpright, densely dashed, text=wlpright}",
)


def render(poset: Poset, labels: list[Label]) -> str:
    layout = lay_out(poset, labels)
    if max(layout.width, layout.height) * _SCALE > _LARGEST:
        raise LimitError("this diagram is larger than TeX can measure (5.6 m); draw it as SVG or DOT")
    marked = any(label.marks for label in labels)
    lines = [
        rf"\definecolor{{wlp{role}}}{{HTML}}{{{colour[1:].upper()}}}"
        for role, colour in COLOURS.items()
        if marked
    ]
    for number, box in enumerate(layout.boxes):
        lines += _element(f"e{number}", box, layout.height)
    for edge in layout.edges:
        bends = (f"({x:g},{layout.height - y:g})" for x, y in edge.points[1:-1])
        lines.append(
            r"\draw " + " -- ".join([f"(e{edge.lower}.north)", *bends, f"(e{edge.upper}.south)"]) + ";"
        )
    styles = ",\n    ".join(_STYLES if marked else _STYLES[:2])
    body = "".join(f"  {line}\n" for line in lines)
    return f"% Needs \\usepackage{{tikz}}.\n\\begin{{tikzpicture}}[{styles}]\n{body}\\end{{tikzpicture}}\n"


def tex(text: str) -> str:
    r"""LaTeX that prints the text as it is.

    >>> print(tex("a_b% ∅"))
    a\_b\%\ $\emptyset$
    """
    return "".join(map(_character, text))


def _name(label: Label) -> str:
    r"""A name that is LaTeX stays as it is, and gets its dollars if it needs them: ``\alpha_1``."""
    if not label.latex:
        return tex(label.name)
    return (
        f"${label.name}$"
        if re.search(r"[\\_^]", label.name) and not _IN_TEXT.search(label.name)
        else label.name
    )


def _character(character: str) -> str:
    if character in _TEXT or character.isascii() or character in "ßæÆøØłŁœŒ":
        return _TEXT.get(character, character)
    if character in _MATH:
        return f"$\\{_MATH[character]}$"
    base, *accents = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    if script := re.fullmatch(
        r"<(sub|super)> 00(3[0-9]|[46][1-9A-F]|[57][0-9A])", unicodedata.decomposition(character)
    ):
        return f"\\text{script[1]}script{{{chr(int(script[2], 16))}}}"
    # XeTeX and LuaTeX take any character; pdfTeX would stop at it.
    return rf"\ifdefined\Umathchar {character}\else{{\tiny U+{ord(character):04X}}}\fi{{}}"


def _element(name: str, box: Box, height: int) -> Iterator[str]:
    label = box.label
    size = f"minimum width={box.width * _SCALE:.1f}pt, minimum height={box.height * _SCALE:.1f}pt"
    place = f"({name}) at ({box.x:g},{height - box.y:g})"
    if not label.marks:
        yield rf"\node[element, {size}] {place} {{{_name(label)}}};"
        return
    yield rf"\node[marked, {size}] {place} {{}};"
    yield rf"\node at ({box.x:g},{height - box.top - NAME_HEIGHT / 2:g}) {{{_name(label)}}};"
    for number, mark in enumerate(label.marks):
        y = height - box.top - label.mark_offset(number)
        yield rf"\node[{mark.role} mark] at ({box.x:g},{y:g}) {{{tex(mark.text)}}};"
