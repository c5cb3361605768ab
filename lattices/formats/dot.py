"""Graphviz DOT: telling the order in a drawing from its layout and its legend."""

from __future__ import annotations

from lattices.errors import InputError
from lattices.formats.direction import Clue, by_names, by_numbers, oriented
from lattices.formats.dot_syntax import Attributes, Graph, parse, quote, shown
from lattices.formats.reading import Order, Pair, listed, located, names_of, quoted
from lattices.lattice import Lattice
from lattices.limits import check_size

_WHITE = ("white", "#ffffff", "#fff")


def read(text: str) -> list[Order]:
    """Each graph of the file."""
    orders = []
    for number, graph in enumerate(graphs := parse(text), 1):
        place = f"graph {number}" if len(graphs) > 1 else ""
        with located(place):
            orders.append(_order(graph))
        orders[-1].place = place
    return orders


def write(lattice: Lattice) -> str:
    """The covers, from lower to upper, drawn upwards."""
    ids = {name: quote(name) for name in lattice.elements}
    statements = [f"{ids[a]} -> {ids[b]}" for a, b in lattice.covers] or [ids[lattice.top]]
    lines = ["rankdir=BT", "node [shape=plaintext]", "edge [arrowhead=none]", *statements]
    return "digraph lattice {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _order(graph: Graph) -> Order:
    check_size(len(graph.nodes), "the graph")
    notes = []
    proper = [edge for edge in graph.edges if edge[0] != edge[1]]
    drawn = [edge for edge in proper if not _invisible(edge[2])]
    if len(drawn) < len(proper):
        notes.append(f"invisible edges were left out as layout: {len(proper) - len(drawn)}")
    ids = {node: shown(node) for node in graph.nodes}
    labels = {node: shown(own["label"], node) for node, own in graph.nodes.items() if "label" in own}
    if legend := _legend(graph, [(a, b) for a, b, _ in drawn]):
        names = listed(labels.get(node) or name for node, name in ids.items() if node in legend)
        notes.append(f"white or invisible nodes apart from the diagram were left out as a legend: {names}")
    name = names_of({node: ids[node] for node in ids if node not in legend}, labels, notes)
    drawn = [edge for edge in drawn if edge[0] not in legend]
    rank = {node: number for number, group in enumerate(graph.ranks) for node in group}
    for a, b, _ in drawn:
        if a in rank and rank[a] == rank.get(b):
            raise InputError(
                f"the edge between {quoted(name[a])} and {quoted(name[b])} is level (rank=same), "
                "so neither is above the other; give it style=invis if it is layout"
            )
    # Among arrows that point both ways, dir=back turns an edge round. On all of them it is only a style.
    turn = graph.directed and {"back", "forward"} <= {own.get("dir", "forward") for _, _, own in drawn}
    edges = [
        (name[b], name[a]) if turn and own.get("dir") == "back" else (name[a], name[b]) for a, b, own in drawn
    ]
    order = oriented(list(name.values()), edges, _clue(graph, edges), "edges were", notes)
    if not graph.directed:
        order.advice = "each edge a -- b must be written the same way round, upper first or lower first"
    return order


def _clue(graph: Graph, edges: list[Pair]) -> Clue:
    rankdir = graph.attributes.get("rankdir", "").upper()
    if rankdir == "BT":
        return Clue(True, "as rankdir=BT draws them")
    if named := by_names(edges):
        return named
    if rankdir == "TB":
        return Clue(False, "as rankdir=TB draws them")
    if rankdir in ("LR", "RL"):
        return by_numbers(edges) or Clue(True, "the default for a sideways drawing")
    return by_numbers(edges) or Clue(False, "as Graphviz draws them")


def _invisible(own: Attributes) -> bool:
    return "invis" in own.get("style", "").lower() or own.get("color", "").lower() in ("transparent", "invis")


def _legend(graph: Graph, edges: list[Pair]) -> set[str]:
    """The white or invisible nodes that no path joins to an ordinary one."""
    pale = {
        node for node, own in graph.nodes.items() if _invisible(own) or own.get("color", "").lower() in _WHITE
    }
    if not pale or len(pale) == len(graph.nodes):
        return set()
    import networkx as nx

    joined: nx.Graph[str] = nx.Graph(edges)
    joined.add_nodes_from(pale)
    return {node for part in nx.connected_components(joined) if part <= pale for node in part}
