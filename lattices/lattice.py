"""The one finite lattice type."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

import numpy as np

from lattices.errors import InputError, nearest
from lattices.order import Array, Poset, row_masks
from lattices.tables import Tables

if TYPE_CHECKING:
    import networkx as nx

CLASSES = ("chains", "boolean", "distributive", "modular", "lattices")


class Lattice:
    """An immutable finite lattice. Elements are their names, always strings.

    Any ``(lower, upper)`` pairs that generate the order will do as ``covers``.

    >>> square = Lattice(["0", "a", "b", "1"], [("0", "a"), ("0", "b"), ("a", "1"), ("b", "1")])
    >>> square.join("a", "b"), square.is_distributive, square.is_chain
    ('1', True, False)
    >>> Lattice("abc", ["ab", "ac"])
    Traceback (most recent call last):
    lattices.errors.InputError: a cover is a pair [lower, upper], not 'ab'

    The engines work on `tables`, where an element is its position in `elements`.
    """

    elements: tuple[str, ...]
    """The names, each after all those below it: the bottom is first and the top is last."""
    name: str
    notes: tuple[str, ...]
    """What a reader guessed or left out, for the user to see."""
    tables: Tables

    def __init__(
        self,
        elements: Iterable[Hashable],
        covers: Iterable[Sequence[Hashable]],
        *,
        name: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        self._fill(Tables(Poset.generated(elements, covers)), name, notes)

    def _fill(self, tables: Tables, name: str, notes: Iterable[str]) -> Lattice:
        vars(self).update(elements=tables.poset.elements, tables=tables, name=name, notes=tuple(notes))
        return self

    @classmethod
    def from_graph(cls, graph: nx.DiGraph[Any], *, name: str = "") -> Lattice:
        """The lattice of a networkx DAG whose edges point from lower to upper."""
        return of_poset(Poset.from_graph(graph), name)

    @classmethod
    def from_tables(
        cls,
        elements: Iterable[Hashable],
        meet: Sequence[Sequence[int]],
        join: Sequence[Sequence[int]],
        *,
        name: str = "",
    ) -> Lattice:
        """The lattice with these operations, whose entries are positions in ``elements``.

        >>> Lattice.from_tables(["top", "bottom"], [[0, 1], [1, 1]], [[0, 0], [0, 1]]).covers
        (('bottom', 'top'),)
        """
        names = [str(element) for element in elements]
        given = {"meet": _square(meet, len(names), "meet"), "join": _square(join, len(names), "join")}
        below = given["meet"] == np.arange(len(names))[:, None]
        lattice = cls(names, ((names[a], names[b]) for a, b in np.argwhere(below).tolist()), name=name)
        ours = np.array([lattice.index(element) for element in names])
        for operation, table in given.items():
            expected = getattr(lattice.tables, operation)[np.ix_(ours, ours)]
            for a, b in np.argwhere(ours[table] != expected)[:1]:
                raise InputError(
                    f"the tables are not a lattice's: the {operation} of {names[a]!r} and {names[b]!r} "
                    f"is given as {names[table[a, b]]!r}, but in the order of the meet table it is "
                    f"{lattice.elements[expected[a, b]]!r}"
                )
        return lattice

    def named(self, name: str, notes: Iterable[str] | None = None) -> Lattice:
        """The same lattice under another name."""
        return Lattice.__new__(Lattice)._fill(self.tables, name, self.notes if notes is None else notes)

    @property
    def bottom(self) -> str:
        return self.elements[0]

    @property
    def top(self) -> str:
        return self.elements[-1]

    @cached_property
    def covers(self) -> tuple[tuple[str, str], ...]:
        """The edges of the Hasse diagram, each ``(lower, upper)``."""
        names = self.elements
        return tuple(
            (names[a], names[b]) for a, uppers in enumerate(self.tables.upper_covers) for b in uppers
        )

    def index(self, element: str) -> int:
        """The position of an element in `elements`."""
        try:
            return self.tables.position[element]
        except (KeyError, TypeError):
            if (
                isinstance(element, str)
                and (same := self._composed.get(normalize("NFC", element))) is not None
            ):
                return same
            hint = nearest(str(element), self.elements)
            raise InputError(f"{self.name or 'the lattice'} has no element {element!r}{hint}") from None

    @cached_property
    def _composed(self) -> dict[str, int]:
        """An accent may be typed as part of its letter or after it."""
        return {normalize("NFC", name): position for position, name in enumerate(self.elements)}

    def leq(self, a: str, b: str) -> bool:
        return bool(self.tables.leq[self.index(a), self.index(b)])

    def meet(self, a: str, b: str) -> str:
        return self.elements[self.tables.meet[self.index(a), self.index(b)]]

    def join(self, a: str, b: str) -> str:
        return self.elements[self.tables.join[self.index(a), self.index(b)]]

    @property
    def is_chain(self) -> bool:
        """Any two elements are comparable, as in ``chain:3`` and not in ``boolean:2``."""
        return all(len(uppers) <= 1 for uppers in self.tables.upper_covers)

    @property
    def is_boolean(self) -> bool:
        """Distributive and complemented, as ``divisors:6`` is and ``divisors:4`` is not."""
        return self.is_distributive and len(self) == 2 ** len(self.tables.join_irreducibles)

    @property
    def is_distributive(self) -> bool:
        """Meet distributes over join, as in every chain and not in M3 or N5."""
        return self.tables.distributive

    @property
    def is_modular(self) -> bool:
        """a <= c implies a | (b & c) = (a | b) & c, as in M3 and not in N5."""
        return self.tables.modular

    def is_in(self, over: str) -> bool:
        """Whether the lattice belongs to one of the five `CLASSES`."""
        check_class(over)
        return over == "lattices" or getattr(self, "is_chain" if over == "chains" else f"is_{over}")

    def to_graph(self) -> nx.DiGraph[str]:
        """The Hasse diagram, with edges from lower to upper."""
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.elements)
        graph.add_edges_from(self.covers)
        return graph

    def to_json(self) -> dict[str, Any]:
        """The content of a JSON lattice file."""
        return {"elements": list(self.elements), "covers": [list(cover) for cover in self.covers]}

    def __len__(self) -> int:
        return len(self.elements)

    def __eq__(self, other: object) -> bool:
        """The same names in the same order relation; not isomorphism."""
        if not isinstance(other, Lattice):
            return NotImplemented
        return self.tables is other.tables or self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @cached_property
    def _key(self) -> tuple[frozenset[str], frozenset[tuple[str, str]]]:
        return frozenset(self.elements), frozenset(self.covers)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Lattice is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.elements, self.tables.poset.above, self.name, self.notes)

    def _repr_svg_(self) -> str | None:
        """The Hasse diagram for Jupyter, unless it is too large to read."""
        from lattices.diagram.svg import preview

        return preview(self.tables.poset, self.name)

    def __repr__(self) -> str:
        return f"<Lattice {self.name + ', ' if self.name else ''}size {len(self)}>"


def of_poset(poset: Poset, name: str = "", notes: Iterable[str] = ()) -> Lattice:
    """The poset as a lattice, or an error that names a pair with no join or meet."""
    return Lattice.__new__(Lattice)._fill(Tables(poset), name, notes)


@lru_cache(maxsize=4)
def _rebuilt(elements: tuple[str, ...], above: tuple[int, ...], name: str, notes: tuple[str, ...]) -> Lattice:
    """A worker that is sent one lattice again keeps its tables, and all that is cached by them."""
    return of_poset(Poset(elements, above), name, notes)


def of_matrix(names: Iterable[str], leq: Array, name: str = "") -> Lattice:
    """The lattice of a matrix known to be a partial order, with its rows in a linear extension."""
    return of_poset(Poset(tuple(names), tuple(row_masks(leq))), name)


def check_class(over: str) -> None:
    if over not in CLASSES:
        raise InputError(
            f"unknown class {over!r} (the classes are {', '.join(CLASSES)}){nearest(str(over), CLASSES)}"
        )


def is_subclass(narrow: str, wide: str) -> bool:
    """Whether every lattice of one class is in the other. Chains and Boolean algebras are incomparable."""
    return narrow == wide or CLASSES.index(wide) > max(CLASSES.index(narrow), CLASSES.index("boolean"))


def _square(table: Sequence[Sequence[int]], size: int, operation: str) -> Array:
    try:
        array = np.asarray(table)
    except ValueError:
        array = np.empty(0)
    if array.shape != (size, size) or array.dtype.kind not in "iu" or ((array < 0) | (array >= size)).any():
        raise InputError(
            f"the {operation} table must have {size} rows of {size} numbers from 0 to {size - 1}"
        )
    return array
