"""New lattices from old ones, and from posets."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from lattices.errors import InputError
from lattices.lattice import Lattice, of_matrix
from lattices.limits import check_size
from lattices.order import Poset, bits, row_masks

if TYPE_CHECKING:
    import networkx as nx


def dual(lattice: Lattice) -> Lattice:
    flipped = of_matrix(lattice.elements[::-1], lattice.tables.leq.T[::-1, ::-1])
    return flipped.named(lattice.name and f"dual:{lattice.name}")


def product(*lattices: Lattice) -> Lattice:
    name = "*".join(factor.name for factor in lattices) if all(factor.name for factor in lattices) else ""
    check_size(math.prod(map(len, lattices)), name or "the product")
    names = ("(" + ",".join(parts) + ")" for parts in itertools.product(*(f.elements for f in lattices)))
    leq = reduce(np.kron, (factor.tables.leq for factor in lattices), np.ones((1, 1), bool))
    return of_matrix(distinct(names), leq, name)


def downsets(poset: nx.DiGraph[Any]) -> Lattice:
    """The down-sets of a poset under inclusion, each named by its maximal elements.

    By Birkhoff's theorem every finite distributive lattice arises so; `join_irreducibles` goes back.

    >>> import networkx as nx
    >>> downsets(nx.DiGraph([("a", "b"), ("a", "c")])).elements
    ('{}', '{a}', '{b}', '{c}', '{b,c}')
    """
    return downsets_of(Poset.from_graph(poset))


def downsets_of(order: Poset) -> Lattice:
    below = row_masks(order.matrix().T)
    found = [(0, 0)]  # each down-set with its maximal elements
    for element, lower in enumerate(below):
        strict, bit = lower ^ (1 << element), 1 << element
        found += [(down | bit, tops & ~strict | bit) for down, tops in found if down & strict == strict]
        check_size(len(found), "the lattice of down-sets")
    names = (braces(order.elements[element] for element in bits(tops)) for _, tops in found)
    return of_sets(distinct(names), [down for down, _ in found])


def join_irreducibles(lattice: Lattice) -> nx.DiGraph[str]:
    import networkx as nx

    chosen = lattice.tables.join_irreducibles
    names = tuple(lattice.elements[j] for j in chosen)
    order = Poset(names, tuple(row_masks(lattice.tables.leq[np.ix_(chosen, chosen)])))
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(names)
    graph.add_edges_from(
        (names[a], names[b]) for a, uppers in enumerate(order.upper_covers()) for b in uppers
    )
    return graph


def completion(poset: nx.DiGraph[Any]) -> Lattice:
    """The Dedekind-MacNeille completion: the smallest lattice that holds the poset.

    A new element is named by the maximal old elements below it.

    >>> import networkx as nx
    >>> completion(nx.DiGraph([("a", "c"), ("b", "c")])).elements
    ('{}', 'a', 'b', 'c')
    """
    order = Poset.from_graph(poset)
    below = row_masks(order.matrix().T)
    old = dict(zip(below, order.elements, strict=True))
    new = [cut for cut in intersections(below, (1 << len(below)) - 1, "the completion") if cut not in old]
    names = (braces(order.elements[a] for a in bits(cut) if order.above[a] & cut == 1 << a) for cut in new)
    return of_sets(distinct([*old.values(), *names]), [*old, *new])


def intersections(sets: Iterable[int], everything: int, what: str) -> list[int]:
    """All intersections of bit sets, the empty one being ``everything``."""
    closed = {everything}
    for mask in sets:
        if mask not in closed:
            closed |= {mask & other for other in closed}
            check_size(len(closed), what)
    return sorted(closed)


def of_sets(names: Sequence[str], sets: Sequence[int], name: str = "") -> Lattice:
    """Distinct bit sets ordered by inclusion, smaller sets first."""
    check_size(len(sets), name or "the lattice")
    if len(set(sets)) < len(sets):
        raise InputError("two elements stand for the same set")
    ranked = sorted(range(len(sets)), key=lambda index: sets[index].bit_count())
    width = max(sets).bit_length() // 8 + 1
    raw = np.frombuffer(b"".join(sets[index].to_bytes(width, "little") for index in ranked), np.uint8)
    members = np.unpackbits(raw.reshape(len(sets), width), axis=1).view(bool)
    holders = np.packbits(members.T, axis=1)
    everyone = np.packbits(np.ones(len(sets), bool))
    above = np.array([np.bitwise_and.reduce(holders[row], axis=0) & everyone for row in members])
    leq = np.unpackbits(above, axis=1, count=len(sets)).view(bool)
    return of_matrix((names[index] for index in ranked), leq, name)


def restricted(lattice: Lattice, chosen: Iterable[int]) -> Lattice:
    """Some elements, by position, in the order that they inherit."""
    kept = sorted(chosen)
    return of_matrix((lattice.elements[a] for a in kept), lattice.tables.leq[np.ix_(kept, kept)])


def braces(names: Iterable[str]) -> str:
    return "{" + ",".join(names) + "}"


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with primes added to any that was already used."""
    used: dict[str, None] = {}
    for name in names:
        while name in used:
            name += "′"
        used[name] = None
    return list(used)


def letter_names(size: int) -> list[str]:
    """Names for a lattice that has none: the bounds are 0 and 1, the others a, b, ...

    >>> letter_names(4)
    ['0', 'a', 'b', '1']
    """
    inner = (chr(ord("a") + k % 26) + (str(k // 26) if k >= 26 else "") for k in range(size - 2))
    return ["0", *inner, "1"][:size]
