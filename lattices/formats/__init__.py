"""Lattices and posets in the files of other tools.

Read: JSON, CSV and TSV, DOT, GraphML, UACalc, Mace4 and formal contexts. Written: those of `WRITERS`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from lattices.errors import InputError, LimitError, nearest
from lattices.files import PathLike, read_text, write_text
from lattices.formats import context, csv_files, dot, json_files, mace4, uacalc
from lattices.formats.description import describe, summary
from lattices.formats.detection import EXTENSIONS, detect, extension, unfenced
from lattices.formats.reading import Order, located, lookalikes
from lattices.formats.table import split_rows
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
}


def read_lattices(path: PathLike) -> list[Lattice]:
    """The lattices of a file, named ``FILE``, or ``FILE#1``, ``FILE#2``, ... Guesses are in ``notes``.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "three.csv")
    ...     _ = path.write_text("parent,child\\nb,a\\nc,b\\n")
    ...     read_lattices(path)[0].elements
    ('a', 'b', 'c')
    """
    contents, notes = _contents(path, poset=False)
    lattices = []
    for number, content in enumerate(contents, 1):
        if isinstance(content, Order):
            with _checking(path, content):
                content = Lattice(content.elements, content.pairs, notes=content.notes)
        name = f"{path}#{number}" if len(contents) > 1 else str(path)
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

    contents, notes = _contents(path, poset=True)
    if len(contents) > 1:
        raise InputError(f"{path} holds {len(contents)} orders; a poset needs a file of its own")
    content = contents[0]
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


def _contents(path: PathLike, *, poset: bool) -> tuple[Sequence[Order | Lattice], list[str]]:
    """What a file holds, and the notes that apply to all of it."""
    notes: list[str] = []
    text = unfenced(read_text(path, notes))
    if not text.strip():
        raise InputError(f"{path} is empty")
    kind = detect(text, path)
    contents: Sequence[Order | Lattice]
    with located(str(path)):
        try:
            if kind == "csv":
                contents = csv_files.read(list(split_rows(text, str(path), notes)), [], poset=poset)
            elif kind == "xml":
                from lattices.formats import xml_files

                contents = xml_files.read(text)
            else:
                contents = _READERS[kind](text)
        except RecursionError:
            raise LimitError("its content is nested too deeply") from None
    if not contents:
        raise InputError(f"{path} holds no {'poset' if poset else 'lattice'}")
    return contents, notes


@contextmanager
def _checking(path: PathLike, order: Order) -> Iterator[None]:
    with located(str(path)), located(order.place):
        try:
            yield
        except InputError as error:
            advice = order.advice or lookalikes(order.elements)
            raise InputError(f"{error} ({advice})" if advice else str(error)) from None
