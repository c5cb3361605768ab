"""The public forms of functions that lie below `load_lattice`, which take a name or a file too."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lattices import constructions, structure
from lattices.files import PathLike
from lattices.lattice import Lattice
from lattices.specs import LatticeLike, load_lattice

if TYPE_CHECKING:
    import networkx as nx


def dual(lattice: LatticeLike) -> Lattice:
    """The same elements, upside down.

    >>> dual("chain:3").bottom
    '2'
    """
    return constructions.dual(load_lattice(lattice))


def product(*lattices: LatticeLike) -> Lattice:
    """The direct product, ordered by component.

    >>> product("chain:2", "chain:2").elements
    ('(0,0)', '(0,1)', '(1,0)', '(1,1)')
    """
    return constructions.product(*map(load_lattice, lattices))


def join_irreducibles(lattice: LatticeLike) -> nx.DiGraph[str]:
    """The Hasse diagram of the elements that cover exactly one element.

    >>> list(join_irreducibles("divisors:12").edges)
    [('2', '4')]
    """
    return constructions.join_irreducibles(load_lattice(lattice))


def witnesses(lattice: LatticeLike) -> dict[str, tuple[str, ...]]:
    """Elements that show each way in which the lattice is not a chain, Boolean, distributive or modular.

    ``incomparable`` is a pair and ``uncomplemented`` one element. ``N5`` is a sublattice listed as
    bottom, a < b, c, top, and ``M3`` as bottom, three middle elements, top. An M3 is sought only
    where there is no N5.

    >>> witnesses("N5"), witnesses("chain:2")
    ({'incomparable': ('a', 'c'), 'N5': ('0', 'a', 'b', 'c', '1')}, {})
    """
    return structure.witnesses(load_lattice(lattice))


def format_lattice(lattice: LatticeLike, format: str) -> str:
    """The text of a lattice as ``json``, ``csv``, ``dot``, ``mace4`` or ``uacalc``. It reads back the same.

    >>> print(format_lattice("chain:3", "csv"), end="")
    lower,upper
    0,1
    1,2
    """
    from lattices import formats

    return formats.format_lattice(load_lattice(lattice), format)


def write_lattice(lattice: LatticeLike, path: PathLike, format: str | None = None) -> None:
    """Save a lattice, whole or not at all, in the format given or in that of the file's extension.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_lattice("N5", f"{folder}/pentagon.ua")
    ...     load_lattice(f"{folder}/pentagon.ua") == load_lattice("N5")
    True
    """
    from lattices import formats

    formats.write_lattice(load_lattice(lattice), path, format)
