"""GraphML, read by networkx from a tree that was parsed safely."""

from __future__ import annotations

import warnings
from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import networkx as nx
from networkx.readwrite.graphml import GraphMLReader

from lattices.errors import InputError
from lattices.formats.direction import Clue, by_names, by_numbers, oriented
from lattices.formats.reading import Order, Pair, located, names_of, quoted
from lattices.limits import check_size

_NS = "{http://graphml.graphdrawing.org/xmlns}"


def read(root: Element) -> list[Order]:
    """Each graph of the file."""
    for element in root.iter():
        if not element.tag.startswith("{") or element.tag.startswith(_NS[:-1]):
            element.tag = _NS + element.tag.rpartition("}")[2]
    keys = {
        key.get("id"): {"name": (key.get("attr.name") or key.get("id") or "").lower(), "type": str}
        for key in root.findall(_NS + "key")
    }
    for key in root.findall(_NS + "key"):
        if key.get("for", "all") in ("node", "all") and (
            default := key.findtext(_NS + "default", "").strip()
        ):
            for node in root.iter(_NS + "node"):
                if all(data.get("key") != key.get("id") for data in node.findall(_NS + "data")):
                    SubElement(node, _NS + "data", key=key.get("id", "")).text = default
    screen = any(key.get("yfiles.type") for key in root.findall(_NS + "key"))
    orders = []
    for number, graph in enumerate(graphs := root.findall(_NS + "graph"), 1):
        place = f"graph {number}" if len(graphs) > 1 else ""
        with located(place):
            orders.append(_order(_graph(graph, keys), screen))
        orders[-1].place = place
    return orders


def _graph(graph: Element, keys: dict[str | None, dict[str, Any]]) -> nx.DiGraph[str]:
    """Refuse what networkx would drop or invent without a word."""
    nodes, edges = graph.findall(_NS + "node"), graph.findall(_NS + "edge")
    check_size(len(nodes), "the graph")
    if graph.find(f".//{_NS}graph") is not None:
        raise InputError("a node holds a graph of its own; ungroup the nodes")
    ids = Counter(node.get("id") for node in nodes)
    for name, count in ids.items():
        if name is None or count > 1:
            raise InputError("a node has no id" if name is None else f"two nodes have the id {quoted(name)}")
    default = "true" if graph.get("edgedefault") == "directed" else "false"
    for edge in edges:
        if edge.get("directed", default) not in ("true", "1"):
            raise InputError('an undirected graph has no order; save it with edgedefault="directed"')
        for end in ("source", "target"):
            if edge.get(end) not in ids:
                raise InputError(f"the {end} of an edge is {quoted(edge.get(end, ''))}, which is no node")
    graph.set("edgedefault", "directed")
    try:
        with warnings.catch_warnings(action="ignore"):
            reader: Any = GraphMLReader(force_multigraph=True)
            return reader.make_graph(graph, keys, {})
    except (nx.NetworkXError, ValueError, TypeError, KeyError) as error:
        raise InputError(f"not valid GraphML: {error}") from None


def _order(graph: nx.DiGraph[str], screen: bool) -> Order:
    notes: list[str] = []
    labels = {
        node: (data.get("label") or data.get("name") or "").strip()
        for node, data in graph.nodes(data=True)
        if "label" in data or "name" in data
    }
    name = names_of({node: node for node in graph}, labels, notes)
    edges = [(name[a], name[b]) for a, b in graph.edges()]
    heights = {name[node]: data.get("y") for node, data in graph.nodes(data=True)}
    clue = by_names(edges) or _by_heights(edges, heights, screen) or by_numbers(edges)
    return oriented(
        list(name.values()), edges, clue or Clue(True, "the default for GraphML"), "edges were", notes
    )


def _by_heights(edges: list[Pair], heights: dict[str, Any], screen: bool) -> Clue | None:
    """The picture's word, if all edges climb or all fall. In yEd's files y grows downwards."""
    try:
        rises = [float(heights[b]) - float(heights[a]) for a, b in edges if a != b]
    except (TypeError, ValueError):
        return None
    if all(rise > 0 for rise in rises) or all(rise < 0 for rise in rises):
        return Clue(all(rise > 0 for rise in rises) != screen, "by the nodes' y coordinates")
    return None
