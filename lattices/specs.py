"""Lattices by the names that the command takes, such as ``chain:3*dual:N5`` or ``mine.csv``."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from lattices import zoo
from lattices.constructions import completion, downsets, dual, product
from lattices.errors import InputError, nearest
from lattices.lattice import Lattice

if TYPE_CHECKING:
    import networkx as nx

LatticeLike = Lattice | str | os.PathLike[str]

ZOO = {
    "chain:K": "the chain with K elements",
    "boolean:K": "the Boolean algebra with K atoms",
    "divisors:K": "the divisors of K",
    "free-distributive:K": "the free bounded distributive lattice on K generators",
    "partitions:K": "the partitions of K points",
    "subspaces:Q,D": "the subspaces of dimension D over the field with Q elements",
    "M3": "the diamond: modular, not distributive",
    "N5": "the pentagon: not modular",
    "L*M": "a product, such as chain:3*chain:2",
    "dual:L": "L upside down",
    "FILE": "a table, a pasted list, a graph, an algebra or a formal context; FILE#3 is its third lattice",
    "downsets:FILE": "the down-sets of the poset in a file",
    "completion:FILE": "the Dedekind-MacNeille completion of the poset in a file",
}

_FAMILIES: dict[str, Callable[..., Lattice]] = {
    "chain": zoo.chain,
    "boolean": zoo.boolean,
    "divisors": zoo.divisors,
    "free-distributive": zoo.free_distributive,
    "partitions": zoo.partitions,
    "subspaces": zoo.subspaces,
}
_SINGLES = {"m3": zoo.M3, "n5": zoo.N5}
_OF_POSETS = {"downsets": downsets, "completion": completion}


def load_lattice(spec: LatticeLike) -> Lattice:
    """The lattice that a name or a file stands for.

    >>> len(load_lattice("chain:3*dual:N5"))
    15
    """
    found = load_lattices(spec)
    if len(found) > 1:
        raise InputError(f"{spec} holds {len(found)} lattices; choose one, such as {spec}#1")
    return found[0]


def load_lattices(spec: LatticeLike) -> list[Lattice]:
    """Like `load_lattice`, but a file may hold several."""
    if isinstance(spec, Lattice):
        return [spec]
    if isinstance(spec, os.PathLike):
        return _from_file(os.fspath(spec))
    if not isinstance(spec, str):
        raise InputError(f"a lattice is a Lattice, a name such as 'chain:3' or a path, not {spec!r}")
    spec = spec.strip()
    if spec.lower() in _SINGLES:
        return [_SINGLES[spec.lower()]]
    if os.path.exists(spec) or (not _is_of_zoo(spec) and _is_file(spec)):
        return _from_file(spec)
    if "*" in spec:
        return [product(*map(load_lattice, spec.split("*"))).named(spec)]
    family, colon, rest = spec.partition(":")
    family = family.lower()
    if colon and family == "dual":
        inner = re.sub(r"^(dual:)+", "", spec, flags=re.IGNORECASE)
        flips = (len(spec) - len(inner)) // len("dual:")
        return [dual(lattice) if flips % 2 else lattice for lattice in load_lattices(inner)]
    if colon and family in _OF_POSETS:
        poset = load_poset(rest)
        return [_OF_POSETS[family](poset).named(spec, poset.graph.get("notes", ()))]
    if family in _FAMILIES:
        usage = next(key for key in ZOO if key.startswith(family))
        numbers = rest.split(",")
        if len(numbers) != usage.count(",") + 1 or not all(
            re.fullmatch(r"\s*-?[0-9]{1,99}\s*", n) for n in numbers
        ):
            raise InputError(f"{spec!r} is not a lattice: write {usage} with whole numbers")
        return [_FAMILIES[family](*map(int, numbers))]
    hint = nearest(family, [*_FAMILIES, *_OF_POSETS, "dual", "M3", "N5"]) or "; `wlp show` lists the names"
    raise InputError(f"no such lattice or file: {spec!r}{hint}")


def load_poset(spec: LatticeLike) -> nx.DiGraph[str]:
    """The Hasse diagram of the poset in a file, or in ``dual:FILE``. Each guess is in ``graph["notes"]``."""
    from lattices.formats import read_poset

    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"a poset is a networkx DiGraph or a path, not {spec!r}")
    path = os.fspath(spec)
    if path.lower().startswith("dual:") and not os.path.exists(path):
        return load_poset(path[len("dual:") :]).reverse()
    return read_poset(path)


def _is_of_zoo(spec: str) -> bool:
    """So that the readers are imported only for what may be a file."""
    return spec.partition(":")[0].lower() in _FAMILIES


def _is_file(spec: str) -> bool:
    from lattices.formats import is_file

    return is_file(spec)


def _from_file(spec: str) -> list[Lattice]:
    from lattices.formats import read_lattices

    return read_lattices(spec)
