"""Which format a text is in: by its content, and by its extension when the content does not tell."""

from __future__ import annotations

import os
import re

from lattices.errors import InputError
from lattices.files import PathLike
from lattices.formats import literals, statements

EXTENSIONS = {
    ".json": "json",
    ".csv": "csv",
    ".dot": "dot",
    ".gv": "dot",
    ".mace4": "mace4",
    ".interps": "mace4",
    ".model": "mace4",
    ".out": "mace4",
    ".ua": "uacalc",
}
"""The formats that are written, by extension."""

_HINTS = {
    **EXTENSIONS,
    **{".out": "csv", ".ua": "xml", ".xml": "xml", ".graphml": "xml", ".cxt": "context"},
    **{".gml": "gml", ".d6": "digraph6"},
}
_GAP = r"(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"
_REMARKS = r"\A(?:\s++|[#%][^\n]*+)*+"
_INTERPFORMAT = "is not read; `interpformat standard` gives the form that is"
_UNREAD = {
    "Mace4's tabular, cooked or raw output": (r"^% Interpretation of size [0-9]", _INTERPFORMAT),
    "Mace4's tex output": (r"^% number = [0-9].*\\begin\{tabular\}", _INTERPFORMAT),
    "Mace4's XML output": (r"\A\s*+<.{0,400}<interps>", _INTERPFORMAT),
    "a LaTeX picture or table": (
        r"^[ \t]*+(?:\\begin\{(?:tikz|tabular|array|document)|\\xymatrix|\\draw\b)[^,\n]*+(?:\n|,.*\\end\{)",
        "",
    ),
    "a Mermaid diagram": (
        r"\A\s*+(?:(?:graph|flowchart)[ \t]++(?:T[DB]|BT|LR|RL);?|classDiagram)[ \t]*+\n",
        "",
    ),
    "a Matrix Market file": (r"\A%%MatrixMarket", ""),
    "a DIMACS graph": (r"\A(?:c[^\n]*+\n)*+p (?:edge|col|sp) [0-9]+ [0-9]+", ""),
    "a LEDA graph": (r"\A\s*+LEDA\.GRAPH", ""),
    "RDF in Turtle": (r"\A\s*+@prefix\s", ""),
    "YAML": (
        r"^(?:covers|edges|elements|nodes|relations):(?:[ \t]*+\n\s*+-\s[^<>\n]*+$|[ \t]*+\[)"
        r"|\A(?:---\n)?[\w\"']++:[ \t]*+\n[ \t]*+- [\w\"']++\n",
        "",
    ),
    "an undirected graph in graph6 or sparse6": (
        r"\A\s*+>>(?:graph|sparse)6<<",
        "has no order; save it as digraph6",
    ),
}
"""Formats that are refused by name, since the reader of tables would blame their cells."""
_SIGNS = (
    ("xml", r"\A\s*+<(?:\?xml|!--|!DOCTYPE|(?:graphml|gexf|algebra(?:List)?)[\s>])"),
    (
        "json",
        r'\A\s*+(?:\[\s*+)?\{\s*+"(?=(?:[^"\\\n]|\\.)*+"\s*+:)'
        r'(?:.*?")?\s*+(?:covers|lattices|results)\s*+"\s*+:',
    ),
    ("gml", rf'\A{_GAP}(?:(?:creator|version)\s++(?:"[^"]*+"|\S++)\s++)*+graph\s*+\[\s*+\w++\s'),
    ("dot", rf'\A{_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}(?:"[^"]*+"|[\w.-]++)?{_GAP}\{{'),
    ("context", rf"{_REMARKS}B[ \t]*+\n(?:[^\n]*+\n)??\s*+[0-9]++[ \t]*+\n\s*+[0-9]++[ \t]*+(?:\n|\Z)"),
    ("conexp", r"\A\s*+conexp-clj simple\s"),
    ("pajek", rf"{_REMARKS}\*(?:vertices[ \t]++[0-9]|network\b[^,\n]*+\n)"),
    ("digraph6", r"\A\s*+(?:>>digraph6<<|&[?-{}~][?-~]*+\s*+(?:\Z|^&))|\A\s*+&\|[?-~]{620}"),
    ("obo", r"^\[Term\][ \t]*+\n\s*+id:"),
    ("mace4", r"^[ \t]*+interpretation\s*+\(\s*+[0-9]++\s*+,\s*+\["),
    (
        "mace4",
        r'^[ \t]*+(?:\[ ?)?\[ ?[0-9]++\s*+,\s*+\[[^\[\]]*+\]\s*+,\s*+\[\s*+\[\s*+"(?:function|relation)"',
    ),
)


def detect(text: str, path: PathLike) -> str:
    """The format whose sign the text has; ``csv`` stands for any table.

    >>> [detect(text, "saved.txt") for text in ("digraph { a -> b }", "{},{a}", "{{a, b}}", "a < b")]
    ['dot', 'csv', 'literal', 'statements']
    """
    if re.match(r"lower,upper\n", text):  # as it is written here, whatever its names look like
        return "csv"
    kind = next((kind for kind, sign in _SIGNS if _shows(sign, text)), None)
    for name, (sign, advice) in _UNREAD.items() if kind in (None, "xml") else ():
        if _shows(sign, text) and (kind is None or "XML" in name):
            raise InputError(
                f"this is {name}, which {advice or 'is not read; list its pairs as lower,upper'}"
            )
    if kind or _shows("^=++ Mace4 =", text):
        return kind or "mace4"
    if extension(path) in (".g6", ".s6"):
        raise InputError(
            "this is an undirected graph in graph6 or sparse6, which has no order; save it as digraph6"
        )
    if (hint := _HINTS.get(extension(path), "csv")) == "digraph6":
        return hint
    if literals.is_literal(text):
        return "literal"
    return "statements" if statements.is_typed(text) else hint


def _shows(sign: str, text: str) -> bool:
    pattern = re.compile(sign, re.IGNORECASE | re.MULTILINE | re.DOTALL)
    return bool(pattern.match(text) if sign.startswith(r"\A") else pattern.search(text))


def extension(path: PathLike) -> str:
    return os.path.splitext(path)[1].lower()
