"""Which format a text is in: by its content, and by its extension when the content does not tell."""

from __future__ import annotations

import os
import re

from lattices.files import PathLike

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

_HINTS = {**EXTENSIONS, ".out": "csv", ".ua": "xml", ".xml": "xml", ".graphml": "xml", ".cxt": "context"}
_GAP = r"(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"
_SIGNS = (
    ("xml", r"\A\s*+<(?:\?xml|!--|!DOCTYPE|graphml[\s>]|algebra(?:List)?[\s>])"),
    ("json", r'\A\s*+(?:\[\s*+)?\{\s*+"(?:[^"\\\n]|\\.)*+"\s*+:'),
    ("json", r'\A\s*+\[\s*+\[\s*+"'),
    ("dot", rf'\A{_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}(?:"[^"]*+"|[\w.-]++)?{_GAP}\{{'),
    ("context", r"\A\s*+B[ \t]*+\n(?:[^\n]*+\n)??\s*+[0-9]++[ \t]*+\n\s*+[0-9]++[ \t]*+(?:\n|\Z)"),
    ("mace4", r"^[ \t]*+interpretation\s*+\(\s*+[0-9]++\s*+,\s*+\[|^=++ Mace4 ="),
    (
        "mace4",
        r'^[ \t]*+(?:\[ ?)?\[ ?[0-9]++\s*+,\s*+\[[^\[\]]*+\]\s*+,\s*+\[\s*+\[\s*+"(?:function|relation)"',
    ),
)


def detect(text: str, path: PathLike) -> str:
    """One of ``json``, ``xml``, ``dot``, ``context``, ``mace4`` and ``csv``.

    >>> detect("digraph { a -> b }", "saved.txt"), detect("{},{a}", "saved.txt")
    ('dot', 'csv')
    """
    for kind, sign in _SIGNS:
        pattern = re.compile(sign, re.IGNORECASE | re.MULTILINE | re.DOTALL)
        if pattern.match(text) if sign.startswith(r"\A") else pattern.search(text):
            return kind
    return _HINTS.get(extension(path), "csv")


def unfenced(text: str) -> str:
    r"""The text without the fence of a Markdown code block around it. Its lines keep their numbers.

    >>> unfenced("```csv\na,b\n```\n")
    '\na,b\n'
    """
    opening = re.match(r"(\s*+)```\w*+[ \t]*+(?=\n)", text)
    if opening and (rest := text[opening.end() :].rstrip()).endswith("\n```"):
        return opening[1] + rest.removesuffix("```")
    return text


def extension(path: PathLike) -> str:
    return os.path.splitext(path)[1].lower()
