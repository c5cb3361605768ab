"""Lattices and posets in the files of other tools.

`detection` tells the format by its signs. That format's reader must then account for the whole file, and
notes what it assumed. Where a file has several readings, `choice` takes one only if the others give no order.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from lattices.errors import InputError, LimitError, nearest
from lattices.files import PathLike, write_text
from lattices.formats import context, csv_files, dot, graphs, json_files, mace4, pasted, statements, uacalc
from lattices.formats.choice import PREFIX, Request
from lattices.formats.description import describe, summary
from lattices.formats.detection import EXTENSIONS, detect, extension
from lattices.formats.reading import Order, located, lookalikes
from lattices.formats.table import read_content
from lattices.formats.workbook import find_workbook
from lattices.lattice import Lattice
from lattices.order import Poset

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["WRITERS", "describe", "format_lattice", "read_lattices", "read_poset", "summary", "write_lattice"]

WRITERS: Mapping[str, Callable[[Lattice], str]] = {
    "json": json_files.write,
    "csv": csv_files.write,
    "dot": dot.write,
    "mace4": mace4.write,
    "uacalc": uacalc.write,
}

_READERS: Mapping[str, Callable[[str], Sequence[Order | Lattice]]] = {
    "json": json_files.read,
    "dot": dot.read,
    "mace4": mace4.read,
    "context": context.read,
    "conexp": context.read_conexp,
    "gml": graphs.read_gml,
    "pajek": graphs.read_pajek,
    "digraph6": graphs.read_digraph6,
    "obo": graphs.read_obo,
}


def read_lattices(path: PathLike) -> list[Lattice]:
    """The lattices of a file, named ``FILE``, or ``FILE#1``, ``FILE#2``, ... Guesses are in ``notes``.

    The path may have prefixes that say how to read it, and ``#3`` for the third lattice or sheet.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "three.csv")
    ...     _ = path.write_text("parent,child\\nb,a\\nc,b\\n")
    ...     read_lattices(path)[0].elements
    ('a', 'b', 'c')
    """
    lattices = []
    for name, content, notes in _contents(path, poset=False):
        if isinstance(content, Order):
            with _checking(path, content):
                content = Lattice(content.elements, content.pairs, notes=content.notes)
        lattices.append(content.named(name, [*notes, *content.notes]))
    return lattices


def read_poset(path: PathLike) -> nx.DiGraph[str]:
    """The Hasse diagram of the poset in a file, from lower to upper. Each guess is in ``graph["notes"]``.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "fork.csv")
    ...     _ = path.write_text("lower,upper\\na,b\\na,c\\n")
    ...     list(read_poset(path).edges)
    [('a', 'b'), ('a', 'c')]
    """
    import networkx as nx

    contents = _contents(path, poset=True)
    if len(contents) > 1:
        raise InputError(f"{path} holds {len(contents)} orders; choose one, such as {path}#1")
    _, content, notes = contents[0]
    if isinstance(content, Order):
        with _checking(path, content):
            poset = Poset.generated(content.elements, content.pairs)
    else:
        poset = content.tables.poset
    names = poset.elements
    graph: nx.DiGraph[str] = nx.DiGraph(notes=(*notes, *content.notes))
    graph.add_nodes_from(names)
    graph.add_edges_from(
        (names[a], names[b]) for a, uppers in enumerate(poset.upper_covers()) for b in uppers
    )
    return graph


def format_lattice(lattice: Lattice, format: str) -> str:
    """The text of a lattice in one of the formats of `WRITERS`."""
    if format.lower() not in WRITERS:
        raise InputError(
            f"unknown format {format!r} (those written are {', '.join(WRITERS)}){nearest(format, WRITERS)}"
        )
    return WRITERS[format.lower()](lattice)


def write_lattice(lattice: Lattice, path: PathLike, format: str | None = None) -> None:
    """Save a lattice, whole or not at all, in the format given or in that of the file's extension."""
    if format is None and extension(path) not in EXTENSIONS:
        raise InputError(
            f"cannot tell a format from the name {path}: end it in one of {', '.join(EXTENSIONS)}, "
            f"or name the format ({', '.join(WRITERS)})"
        )
    write_text(path, format_lattice(lattice, EXTENSIONS[extension(path)] if format is None else format))


def is_file(spec: str) -> bool:
    """Whether a name stands for a file, or for a part or a reading of one."""
    path, prefixes = _without_prefixes(spec)
    return (
        os.path.exists(split_number(path)[0])
        or bool(find_workbook(path))
        or (bool(prefixes) and "*" not in path)
    )


def split_number(spec: str) -> tuple[str, int | None]:
    """The file and the number of ``FILE#3``. A file that has that very name has no number."""
    numbered = None if os.path.exists(spec) else re.fullmatch(r"(.*)#(\d{1,18})", spec)
    return (numbered[1], int(numbered[2])) if numbered else (spec, None)


def _without_prefixes(path: str) -> tuple[str, frozenset[str]]:
    prefixes = set()
    while not os.path.exists(path) and (prefix := PREFIX.match(path)):
        prefixes.add(prefix[1].lower())
        path = path[prefix.end() :]
    return path, frozenset(prefixes)


def _contents(spec: PathLike, *, poset: bool) -> list[tuple[str, Order | Lattice, list[str]]]:
    """Each order that was asked for, with its name and the notes that apply to the whole file."""
    path, prefixes = _without_prefixes(spec := os.fspath(spec))
    path, number = (path, None) if find_workbook(path) else split_number(path)
    notes: list[str] = []
    if not (text := read_content(path, notes)).strip():
        raise InputError(f"{path} is empty")
    with located(path):
        try:
            contents = _read(text, path, notes, Request(poset, prefixes))
        except RecursionError:
            raise LimitError("its content is nested too deeply") from None
    if not contents:
        raise InputError(f"{path} holds no {'poset' if poset else 'lattice'}")
    if number is not None and not 1 <= number <= len(contents):
        raise InputError(f"{spec}: the lattices of {path} are numbered from 1 to {len(contents)}")
    whole = spec if number is None else spec.rpartition("#")[0]
    return [
        (
            f"{whole}#{k}" if len(contents) > 1 else whole,
            each.respelled() if isinstance(each, Order) else each,
            notes,
        )
        for k, each in enumerate(contents, 1)
        if number in (None, k)
    ]


def _read(text: str, path: str, notes: list[str], request: Request) -> Sequence[Order | Lattice]:
    kind = detect(text, path)
    if kind == "csv" or (kind == "statements" and request.prefixes - {"pairs", "lists"}):
        return csv_files.read(text, path, notes, request)
    if kind in ("literal", "statements"):
        return (pasted if kind == "literal" else statements).read(text, request)
    if request.prefixes - {kind}:
        raise InputError(f"{min(request.prefixes)}: is for tables and lists, and this file is neither")
    if kind == "xml":
        from lattices.formats import xml_files

        return xml_files.read(text)
    return _READERS[kind](text)


@contextmanager
def _checking(path: PathLike, order: Order) -> Iterator[None]:
    with located(split_number(str(path))[0]), located(order.place):
        try:
            yield
        except InputError as error:
            advice = order.advice or lookalikes(order.elements)
            raise InputError(f"{error} ({advice})" if advice else str(error)) from None
