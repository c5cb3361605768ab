"""The DOT language: a file's nodes and edges with their attributes, and the quoting of names.

The grammar is Graphviz's own, with its lists of nodes, its subgraphs that are opened again, and the merged
edges of a strict graph. pydot lacks these, and so gives another graph.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from lattices.errors import InputError, LimitError
from lattices.formats.reading import line_at, quoted
from lattices.limits import MAX_POINTS, check_time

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


@dataclass
class _Block:
    """A graph or a subgraph. One that has a name can be opened again, and keeps all this."""

    attributes: Attributes = field(default_factory=dict)
    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})
    members: dict[str, None] = field(default_factory=dict)
    inner: dict[str | int, _Block] = field(default_factory=dict)


def parse(text: str) -> list[Graph]:
    """The graphs of a file, with default attributes applied."""
    parser, graphs = _Parser(text), []
    while parser.kind != "end":
        graphs.append(parser.whole_graph())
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


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """Each token's kind, text and position. The kind is ``id``, ``end``, or the sign or keyword itself."""
    position = 0
    while position < len(text):
        check_time()
        if token := _TOKEN.match(text, position):
            end, name = token.end(), token[0]
            if token.lastgroup == "string":
                name = "".join(part[1:-1] for part in re.findall(_STRING, name, re.DOTALL))
                name = re.sub(r"(?s)\\.", lambda pair: {'\\"': '"', "\\\n": ""}.get(pair[0], pair[0]), name)
                yield "id", name, position
            elif token.lastgroup != "skip":
                is_sign = token.lastgroup == "sign" or name.lower() in _KEYWORDS
                yield name.lower() if is_sign else "id", name, position
        elif text[position] == "<" and (end := _markup_end(text, position)):
            yield "id", Markup(text[position + 1 : end - 1]), position
        else:
            found = quoted(text[position : position + 20].partition("\n")[0])
            raise InputError(f"{line_at(text, position)}: not valid DOT at {found}")
        position = end
    yield "end", "", len(text.rstrip())


def _markup_end(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return 0


class _Parser:
    """Each method takes the tokens of one rule. ``path`` is the blocks that are open, the outermost first."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, _tokens(text)
        self.kind, self.token, self.position = next(self.tokens)

    def accept(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.kind, self.token, self.position = next(self.tokens)
        return found

    def expect(self, *kinds: str) -> str:
        token = self.token
        if not self.accept(*kinds):
            found = "the end of the file" if self.kind == "end" else quoted(token)
            wanted = " or ".join("a name" if kind == "id" else repr(kind) for kind in kinds)
            hint = "; quote a keyword to use it as a name" * (self.kind in _KEYWORDS and "id" in kinds)
            raise self.fault(f"not valid DOT: expected {wanted}, not {found}{hint}")
        return token

    def fault(self, cause: str) -> InputError:
        return InputError(f"{line_at(self.text, self.position)}: {cause}")

    def whole_graph(self) -> Graph:
        self.strict = self.accept("strict")
        self.graph = Graph(self.expect("graph", "digraph").lower() == "digraph")
        self.edges: dict[tuple[str, ...], Attributes] = {}
        self.subgraphs: list[_Block] = []
        self.accept("id")
        self.body([_Block(self.graph.attributes)])
        self.accept(";")
        self.graph.ranks = [list(b.members) for b in self.subgraphs if b.attributes.get("rank") == "same"]
        return self.graph

    def body(self, path: list[_Block]) -> None:
        self.expect("{")
        while not self.accept("}"):
            if self.kind == "end":
                self.expect("}")
            if not self.accept(";"):
                self.statement(path)

    def statement(self, path: list[_Block]) -> None:
        kind, name = self.kind, self.token
        if self.accept("graph", "node", "edge"):
            if self.kind != "[":
                raise self.fault(f"not valid DOT: {quoted(name)} is a keyword; quote it to use it as a name")
            path[-1].defaults.get(kind, path[-1].attributes).update(self.attributes())
            return
        if self.accept("id") and self.accept("="):
            path[-1].attributes[name.lower()] = self.expect("id")
            return
        ends = [self.nodes(path, name) if kind == "id" else self.end(path)]
        while self.kind in ("->", "--"):
            if not self.accept("->" if self.graph.directed else "--"):
                raise self.fault("a digraph's edges are ->, and a graph's are --")
            ends.append(self.end(path))
        own = self.attributes()
        for node in ends[0] if len(ends) == 1 and kind == "id" else ():
            self.graph.nodes[node] |= own
        for tails, heads in pairwise(ends):
            if len(self.graph.edges) + len(tails) * len(heads) > MAX_POINTS:
                raise LimitError(f"the graph has more than {MAX_POINTS:,} edges, which is the limit")
            for tail in tails:
                for head in heads:
                    self.edge(path, tail, head, own)

    def edge(self, path: list[_Block], tail: str, head: str, own: Attributes) -> None:
        """In a strict graph, or under one key, a second edge between two nodes only restyles the first."""
        attributes = _defaults(path, "edge") | own
        if self.strict or "key" in own:
            ends = (tail, head) if self.graph.directed else sorted((tail, head))
            first = self.edges.setdefault((*ends, "" if self.strict else own["key"]), attributes)
            if first is not attributes:
                first |= own
                return
        self.graph.edges.append((tail, head, attributes))

    def end(self, path: list[_Block]) -> dict[str, None]:
        """The nodes at one end of an edge. A subgraph's may still grow until the statement is over."""
        if self.kind not in ("subgraph", "{"):
            return self.nodes(path, self.expect("id"))
        name = self.expect("id") if self.accept("subgraph") and self.kind == "id" else self.position
        if name not in path[-1].inner:
            self.subgraphs.append(path[-1].inner.setdefault(name, _Block()))
        if self.kind == "{" or isinstance(name, int):
            self.body([*path, path[-1].inner[name]])
        return path[-1].inner[name].members

    def nodes(self, path: list[_Block], first: str) -> dict[str, None]:
        """A list of nodes with commas between them, whose first name is taken already. Ports are dropped."""
        names = {first: None}
        while (sign := self.kind) in (":", ","):
            self.accept(sign)
            name = self.expect("id")
            names |= {name: None} if sign == "," else {}
        for name in names:
            if name not in self.graph.nodes:
                self.graph.nodes[name] = _defaults(path, "node")
        for block in path:
            block.members |= names
        return names

    def attributes(self) -> Attributes:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.expect("id").lower()
                found[key] = self.expect("id") if self.accept("=") else ""
                self.accept(",", ";")
        return found


def _defaults(path: list[_Block], kind: str) -> Attributes:
    return {key: value for block in path for key, value in block.defaults[kind].items()}
