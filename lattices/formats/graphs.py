"""The smaller formats for directed graphs: GML, GEXF, Pajek, digraph6 and OBO."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from xml.etree.ElementTree import Element

import numpy as np

from lattices.errors import InputError
from lattices.formats.direction import oriented, upwards
from lattices.formats.reading import Order, Pair, listed, names_of, pairs_of, quoted
from lattices.limits import check_size


def of_nodes(
    ids: list[str],
    labels: Mapping[str, str],
    edges: list[Pair],
    directed: bool,
    format: str,
    *,
    stated: bool = False,
) -> Order:
    """The order of a graph that lists its nodes. Labels are the names if they tell all nodes apart."""
    check_size(len(ids), "the graph")
    if edges and not directed:
        raise InputError("an undirected graph has no order; save it as a directed graph")
    if len(set(ids)) < len(ids):
        raise InputError(f"two nodes have the id {quoted(Counter(ids).most_common(1)[0][0])}")
    notes: list[str] = []
    name = names_of({node: node for node in ids}, labels, notes)
    for end in (end for edge in edges for end in edge if end not in name):
        raise InputError(f"an end of an edge is {quoted(end)}, which is no node")
    edges = [(name[a], name[b]) for a, b in edges]
    if stated:
        return Order(list(name.values()), edges, notes)
    return oriented(list(name.values()), edges, upwards(edges, format, numerals=False), "edges were", notes)


def read_gml(text: str) -> list[Order]:
    import networkx as nx

    try:
        graph = nx.parse_gml(text, label="id")
    except (nx.NetworkXError, ValueError, TypeError, LookupError, AttributeError, SyntaxError) as error:
        raise InputError(f"not valid GML: {error}") from None
    labels = {
        str(n): str(own.get("label", own.get("name")))
        for n, own in graph.nodes.items()
        if own.keys() & {"label", "name"}
    }
    edges = [(str(a), str(b)) for a, b in graph.edges()]
    return [of_nodes(list(map(str, graph)), labels, edges, graph.is_directed(), "GML")]


def read_gexf(root: Element) -> list[Order]:
    orders = []
    for graph in root.findall("{*}graph"):
        nodes, links = graph.findall(".//{*}node"), graph.findall(".//{*}edge")
        labels = {node.get("id", ""): node.attrib["label"] for node in nodes if "label" in node.attrib}
        edges = [(link.get("source", ""), link.get("target", "")) for link in links]
        directed = all(link.get("type", graph.get("defaultedgetype")) == "directed" for link in links)
        orders.append(of_nodes([node.get("id", "") for node in nodes], labels, edges, directed, "GEXF"))
    return orders


def read_pajek(text: str) -> list[Order]:
    """Each line is accounted for here, since networkx passes over the parts that it does not know."""
    ids: list[str] = []
    section, labels, edges = "", {}, []
    for number, line in enumerate(text.split("\n"), 1):
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
        if not words or words[0].startswith("%"):
            continue
        if words[0].startswith("*"):
            section = words[0].lower()
            if section == "*vertices" and not ids and re.fullmatch(r"[0-9]{1,99}", "".join(words[1:2])):
                check_size(int(words[1]), "the graph")
                ids = [str(k + 1) for k in range(int(words[1]))]
        elif section == "*vertices" and len(words) > 1:
            labels[words[0]] = words[1]
        elif section in ("*arcs", "*arcslist") and len(words) > 1:
            edges += [(words[0], head) for head in words[1 : 2 if section == "*arcs" else None]]
        else:
            raise InputError(f"line {number}: of a Pajek network, only *Vertices and directed *Arcs are read")
    return [of_nodes(ids, labels, edges, True, "Pajek")]


def read_digraph6(text: str) -> list[Order]:
    """A graph a line: its size and then its adjacency matrix, at six bits a character."""
    orders = []
    for number, line in enumerate(text.split("\n"), 1):
        if not (code := line.strip().removeprefix(">>digraph6<<").removeprefix("&")):
            continue
        if not re.fullmatch(r"[?-~]+", code):
            raise InputError(f"line {number}: not valid digraph6, whose characters run from ? to ~")
        digits = np.frombuffer(code.encode(), np.uint8) - ord("?")
        start = 1 if code[0] != "~" else 8 if code.startswith("~~") else 4
        size = sum(digit << 6 * k for k, digit in enumerate(digits[start // 4 : start].tolist()[::-1]))
        check_size(size, "the graph")
        if len(code) != (needed := start + (size * size + 5) // 6):
            raise InputError(
                f"line {number}: digraph6 of {size} nodes has {needed} characters, not {len(code)}"
            )
        bits = np.unpackbits(digits[start:, None], axis=1)[:, 2:].ravel()[: size * size]
        names = list(map(str, range(size)))
        orders.append(of_nodes(names, {}, pairs_of(names, bits.reshape(size, size) == 1), True, "digraph6"))
        orders[-1].place = f"line {number}"
    return orders


def read_obo(text: str) -> list[Order]:
    """The terms of an ontology, each below those that it ``is_a``."""
    ids, labels, edges, others = [], {}, [], set()
    for stanza in re.split(r"(?m)^[ \t]*(?=\[\w+\])", text):
        tags = re.findall(r"(?m)^[ \t]*(\w+):[ \t]*(.*?)[ \t]*(?:(?<!\\)[!{].*)?$", stanza)
        own = dict(tags)
        if stanza.startswith("[Term]") and own.get("is_obsolete") == "true":
            others.add("obsolete terms")
        elif stanza.startswith("[Term]"):
            ids.append(own.get("id", ""))
            labels[ids[-1]] = own.get("name", ids[-1])
            edges += [(ids[-1], value) for tag, value in tags if tag == "is_a"]
            others |= {value.partition(" ")[0] for tag, value in tags if tag == "relationship"}
    order = of_nodes(ids, labels, edges, True, "OBO", stated=True)
    order.notes += [f"the order is is_a alone; left out: {listed(sorted(others))}"] * bool(others)
    return [order]
