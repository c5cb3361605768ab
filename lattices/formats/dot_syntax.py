"""The DOT language: a file's nodes and edges with their attributes, and the quoting of names.

pydot parses the statements, but of a simplified text. Each identifier is replaced by a plain one, since pydot
rejects ``-1`` and mistakes ``subgraph1`` for a keyword. Each run of bare nodes and edges is set aside,
since pydot takes milliseconds for every statement.
"""

from __future__ import annotations

import html
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from typing import Any

from lattices.errors import InputError, LimitError
from lattices.formats.reading import line_at, quoted
from lattices.limits import MAX_POINTS, check_time

MAX_WORK = 120_000
"""Tokens for pydot, which reads what is inside braces twice for each level of them."""

Attributes = dict[str, str]

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(
    rf"""(?P<skip>\s++|//[^\n]*+|\#[^\n]*+|/\*.*?\*/)
    |(?P<string>{_STRING}(?:\s*+\+\s*+{_STRING})*+)
    |(?P<sign>->|--|[{{}}\[\];,=:])
    |(?P<word>-?(?:[\w.]|[^\x00-\x7f\s])++)""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_RUN = re.compile(r"(?<=[{};\]\d] )(?:\n*+i\d++(?: \n*+-[->] \n*+i\d++)*+ (?!\n*+[-\[=,])(?:\n*+; )?)++")


class Markup(str):
    """An identifier that was written in angle brackets."""


@dataclass
class Graph:
    directed: bool
    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[tuple[str, str, Attributes]] = field(default_factory=list)
    ranks: list[list[str]] = field(default_factory=list)
    """The groups of nodes with ``rank=same``."""


def parse(text: str) -> list[Graph]:
    """The graphs of a file, with default attributes applied."""
    import pydot

    names: dict[str, str] = {}
    runs: dict[str, list[tuple[str, str]]] = {}

    def set_aside(run: re.Match[str]) -> str:
        key = f"r{len(runs)}"
        runs[key] = re.findall(r"(i\d+)(?:\s+-[->]\s+(?=(i\d+)))?", run[0])
        return key + " ; " + "\n" * run[0].count("\n")

    simple = _RUN.sub(set_aside, "".join(_simplified(text, names)))
    count = _count_graphs(simple)
    # pydot prints its errors, and calls pyparsing by names that are deprecated.
    with redirect_stdout(io.StringIO()) as complaint, warnings.catch_warnings(action="ignore"):
        parsed = pydot.graph_from_dot_data(simple) or []
    if len(parsed) != count or not simple.rstrip("; \n").endswith("}"):
        line = re.search(r"\(line:(\d+)", complaint.getvalue())
        raise InputError(
            f"line {line[1]}: not valid DOT" if line else f"not valid DOT after graph {len(parsed)}"
        )
    graphs = [Graph(dot.get_type() == "digraph") for dot in parsed]
    for graph, dot in zip(graphs, parsed, strict=True):
        _Walk(graph, names, runs).block(dot.obj_dict, {"node": {}, "edge": {}}, graph.attributes)
    return graphs


def quote(name: str) -> str:
    r"""An identifier or label that Graphviz shows as ``name``, and that `shown` turns back into it.

    >>> print(quote('"q" \\n &lt;'))
    "\"q\" \\n &amp;lt;"
    """
    text = name.replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"')
    text = "".join(character if character.isprintable() else f"&#{ord(character)};" for character in text)
    return '"' + re.sub(r"^[ %]| $", lambda edge: f"&#{ord(edge[0])};", text) + '"'


def shown(label: str, node: str = "") -> str:
    r"""The text that Graphviz shows for a label, on one line.

    >>> shown(r"\N\n&amp; b", "a"), shown(Markup("<b>x</b>&lt;"))
    ('a & b', 'x<')
    """
    if isinstance(label, Markup):
        label = " ".join(re.sub(r"<[^<>]*+>", "", re.sub(r"(?i)<br[^<>]*+>|</td>", " ", label)).split())
    else:
        label = re.sub(
            r"\\([\\nlrN])", lambda escape: {"\\": "\\", "N": node}.get(escape[1], " "), label
        ).strip()
    return re.sub(r"&#([0-9]{1,7});|&#?\w{1,32};", _entity, label)


def _entity(entity: re.Match[str]) -> str:
    return chr(int(entity[1])) if entity[1] and int(entity[1]) < 0x110000 else html.unescape(entity[0])


def _tokens(text: str) -> Iterator[tuple[str | None, str, int]]:
    """Each token's kind, text and position."""
    position = 0
    while position < len(text):
        check_time()
        if token := _TOKEN.match(text, position):
            kind, end = token.lastgroup, token.end()
        elif text[position] == "<" and (end := _markup_end(text, position)):
            kind = "markup"
        else:
            found = quoted(text[position : position + 20].partition("\n")[0])
            raise InputError(f"{line_at(text, position)}: not valid DOT at {found}")
        yield kind, text[position:end], position
        position = end


def _markup_end(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return 0


def _simplified(text: str, names: dict[str, str]) -> Iterator[str]:
    """The tokens, each followed by a space, on their own lines. ``names`` gets what each stands for."""
    keys: dict[tuple[bool, str], str] = {}
    port = in_list = False
    arrow = ""
    depth = 0
    for kind, token, position in _tokens(text):
        if kind == "skip":
            pass
        elif token == ":" or (port and kind != "sign"):
            port = token == ":"
        elif kind == "sign" or token.lower() in _KEYWORDS:
            token = token.lower()
            depth += (token == "{") - (token == "}")
            in_list = token == "[" or (in_list and token != "]")
            arrow = {"graph": "--", "digraph": "->"}.get(token, arrow) if not depth else arrow
            if token in ("--", "->") and token != arrow:
                raise InputError(f"{line_at(text, position)}: a digraph's edges are ->, and a graph's are --")
            yield ", " if in_list and token == ";" else token + " "
        else:
            name = Markup(token[1:-1]) if kind == "markup" else token
            if kind == "string":
                name = "".join(part[1:-1] for part in re.findall(_STRING, token, re.DOTALL))
                name = re.sub(r"(?s)\\.", lambda pair: {'\\"': '"', "\\\n": ""}.get(pair[0], pair[0]), name)
            key = keys.setdefault((kind == "markup", name), f"i{len(keys)}")
            names[key] = name
            yield key + " "
        yield "\n" * token.count("\n")


def _count_graphs(simple: str) -> int:
    """The number of outermost blocks, once it is clear that pydot will finish."""
    depth = count = work = 0
    for token in simple.split():
        count += token == "{" and not depth
        depth = max(0, depth + (token == "{") - (token == "}"))
        work += 2 ** max(depth - 1, 0)
        if work > MAX_WORK:
            raise LimitError(
                "this DOT file has too many attributes or nested braces to parse in good time; "
                "leave out the attributes, or save the edges as CSV"
            )
    return count


@dataclass
class _Walk:
    graph: Graph
    names: Mapping[str, str]
    runs: Mapping[str, list[tuple[str, str]]]
    """Each node of a run, with the node that its edge goes to, if it has one."""

    def block(self, block: Mapping[str, Any], outer: Mapping[str, Attributes], own: Attributes) -> list[str]:
        """Take in the statements between a pair of braces, in order. Returns the nodes that they mention."""
        own |= self.attributes(block)
        defaults = dict(outer)
        groups = (group for kind in ("nodes", "edges", "subgraphs") for group in block[kind].values())
        members: list[str] = []
        for item in sorted((item for group in groups for item in group), key=lambda item: item["sequence"]):
            if "nodes" in item:
                members += self.block(item, defaults, {})
            elif "points" in item:
                members += self.edge(item["points"], defaults, self.attributes(item))
            elif item["name"] in self.runs:
                for tail, head in self.runs[item["name"]]:
                    members += self.edge((tail, head), defaults, {}) if head else self.nodes(tail, defaults)
            elif item["name"] == "graph":
                own |= self.attributes(item)
            elif item["name"] in defaults:
                defaults[item["name"]] = defaults[item["name"]] | self.attributes(item)
            else:
                members += self.nodes(item["name"], defaults)
                self.graph.nodes[members[-1]] = self.graph.nodes[members[-1]] | self.attributes(item)
        members = list(dict.fromkeys(members))
        if own.get("rank") == "same" and own is not self.graph.attributes:
            self.graph.ranks.append(members)
        return members

    def edge(self, points: Any, defaults: Mapping[str, Attributes], own: Attributes) -> list[str]:
        tails, heads = (self.nodes(point, defaults) for point in points)
        if len(self.graph.edges) + len(tails) * len(heads) > MAX_POINTS:
            raise LimitError(f"the graph has more than {MAX_POINTS:,} edges, which is the limit")
        attributes = defaults["edge"] | own
        self.graph.edges += [(tail, head, attributes) for tail in tails for head in heads]
        return tails + heads

    def nodes(self, point: Any, defaults: Mapping[str, Attributes]) -> list[str]:
        if not isinstance(point, str):
            return self.block(point, defaults, {})
        if point not in self.names:
            raise InputError(f"not valid DOT: {quoted(point)} is a keyword; quote it to use it as a name")
        self.graph.nodes.setdefault(self.names[point], defaults["node"])
        return [self.names[point]]

    def attributes(self, item: Mapping[str, Any]) -> Attributes:
        if not all(
            part in self.names or part is None for pair in item["attributes"].items() for part in pair
        ):
            raise InputError("not valid DOT: a keyword or an edge stands where an attribute belongs")
        return {
            self.names[key].lower(): self.names.get(value, "") for key, value in item["attributes"].items()
        }
