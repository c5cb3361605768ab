"""The census: each lattice of a class and a size, once up to isomorphism, in independent pieces."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from lattices import zoo
from lattices.classes import orderly
from lattices.compiling import compiled, seconds_to_get
from lattices.constructions import letter_names
from lattices.errors import InputError, InternalError, LimitError
from lattices.lattice import Lattice, check_class, of_poset
from lattices.limits import MAX_ELEMENTS, check_time
from lattices.order import Array, Poset

MAX_CENSUS = {
    "chains": MAX_ELEMENTS,
    "boolean": MAX_ELEMENTS,
    "distributive": 32,
    "modular": 21,
    "lattices": 16,
}
"""The largest size of a census in each class."""

_MAX_ROW = 63  # a mask is a signed 64-bit integer
_PLAIN_SECONDS = 0.4  # about what a walk takes at its ``uncompiled`` size
_STEPS = 2**16  # the nodes tried for one block, which bounds its rows and its time


class _Tree(NamedTuple):
    """How the walk of one class is run and shared out."""

    kind: int
    uncompiled: int  # up to this size the walk takes less time than compiling it
    whole: int  # up to this size there is one piece
    growth: int  # about how many times longer each further size takes
    height: int  # how far short of the full size the roots of the pieces are


_TREES = {
    "distributive": _Tree(orderly.DISTRIBUTIVE, uncompiled=16, whole=23, growth=2, height=11),
    "modular": _Tree(orderly.MODULAR, uncompiled=12, whole=16, growth=3, height=6),
    "lattices": _Tree(orderly.LATTICES, uncompiled=10, whole=12, growth=9, height=5),
}


def census(over: str, size: int) -> Iterator[Lattice]:
    """Each lattice of the class with ``size`` elements, once up to isomorphism, in a fixed order.

    >>> [lattice.is_chain for lattice in census("distributive", 4)]
    [False, True]
    """
    return map(lattice_of, _rows(over, size))


def census_json(over: str, size: int) -> Iterator[dict[str, Any]]:
    """The `census` as lattice files, which is several times quicker, since no tables are made.

    >>> list(census_json("lattices", 2))
    [{'elements': ['0', '1'], 'covers': [['0', '1']]}]
    """
    rows, names = _rows(over, size), tuple(letter_names(size))
    diagrams = (enumerate(Poset(names, tuple(row)).upper_covers()) for row in rows)
    return (
        {"elements": list(names), "covers": [[names[a], names[b]] for a, uppers in diagram for b in uppers]}
        for diagram in diagrams
    )


def census_count(over: str, size: int, piece: int | None = None) -> int:
    """The length of the `census`, found by a walk that is not cut into pieces and keeps no lattice.

    With ``piece`` it is a share of that count, by another cut than that of `census_blocks`. So the two agree
    only in their sums over all pieces, and only if neither leaves anything out.

    >>> [census_count("modular", size) for size in range(1, 9)]
    [1, 1, 1, 2, 4, 8, 16, 34]
    """
    pieces = _checked_pieces(over, size, piece)
    if over not in _TREES or size == 1:
        return len(sole_rows(over, size))
    tree, roots = _TREES[over], _origin(size)
    if piece is not None and pieces > 1:
        roots = _roots(tree, size, tree.height + 1)
        roots = roots[np.arange(len(roots)) % pieces == piece]
    return sum(count for count, _ in _walk(tree, size, roots, size, orderly.NOTHING))


def piece_count(over: str, size: int) -> int:
    """How many independent pieces the census has. Each takes about a second to generate, or less.

    >>> piece_count("lattices", 9), piece_count("lattices", 15)
    (1, 729)
    """
    check_census(over, size)
    if over not in _TREES:
        return 1
    return _TREES[over].growth ** max(0, size - _TREES[over].whole)


def census_blocks(over: str, size: int, piece: int | None = None) -> Iterator[Array]:
    """The census, or one piece of it, as int64 arrays with a row for each lattice. No block is empty.

    Bit b of entry a says that a <= b. Element 0 is the bottom, and each comes after those below it.
    The pieces are numbered from 0, and in that order they make up the census.

    >>> [block.tolist() for block in census_blocks("lattices", 4)]
    [[[15, 10, 12, 8], [15, 14, 12, 8]]]
    """
    pieces = _checked_pieces(over, size, piece)
    if size > _MAX_ROW:
        raise LimitError(f"a block holds lattices of up to {_MAX_ROW} elements, not {size}")
    if over not in _TREES or size == 1:
        return (np.array([row], np.int64) for row in sole_rows(over, size))
    if piece is not None or pieces == 1:
        return _blocks(_TREES[over], size, pieces, piece or 0)
    return _all_pieces(over, size, pieces)


def lattice_of(row: Array | Iterable[int]) -> Lattice:
    """The lattice that a row of a block stands for.

    >>> lattice_of([15, 10, 12, 8]).covers
    (('0', 'a'), ('0', 'b'), ('a', '1'), ('b', '1'))
    """
    above = tuple(map(int, row))
    return of_poset(Poset(tuple(letter_names(len(above))), above))


def check_census(over: str, size: int) -> None:
    """Refuse a census that makes no sense or is out of reach.

    >>> check_census("lattices", 60)
    Traceback (most recent call last):
    lattices.errors.LimitError: the census over lattices goes up to size 16, and 60 is above that limit
    """
    check_member(over, size)
    if size > MAX_CENSUS[over]:
        raise LimitError(
            f"the census over {over} goes up to size {MAX_CENSUS[over]:,}, and {size:,} is above that limit"
        )


def check_member(over: str, size: int) -> None:
    """Refuse what is not a class and a size."""
    check_class(over)
    if isinstance(size, bool) or not isinstance(size, int) or size < 1:
        raise InputError(f"a size is a whole number from 1 up, not {size!r}")


def sole_rows(over: str, size: int) -> list[tuple[int, ...]]:
    """The rows of a census with at most one member: of chains, of Boolean algebras, or of size 1."""
    if over != "boolean":
        return [tuple((1 << size) - (1 << a) for a in range(size))]
    return [zoo.boolean(size.bit_length() - 1).tables.poset.above] if size.bit_count() == 1 else []


def _rows(over: str, size: int) -> Iterable[Sequence[int]]:
    check_census(over, size)
    if over not in _TREES:
        return sole_rows(over, size)
    return (row for block in census_blocks(over, size) for row in block.tolist())


def _checked_pieces(over: str, size: int, piece: int | None) -> int:
    pieces = piece_count(over, size)
    if piece is not None and not 0 <= piece < pieces:
        raise InputError(f"the pieces of this census are numbered from 0 to {pieces - 1}, not {piece!r}")
    return pieces


def _all_pieces(over: str, size: int, pieces: int) -> Iterator[Array]:
    listed = 0
    for piece in range(pieces):
        for rows in _blocks(_TREES[over], size, pieces, piece):
            listed += len(rows)
            yield rows
    if listed != (total := census_count(over, size)):
        raise InternalError(
            f"the pieces of the census over {over} at size {size} hold {listed:,} of {total:,}"
        )


def _blocks(tree: _Tree, size: int, pieces: int, piece: int) -> Iterator[Array]:
    # Neighbouring roots have subtrees of like size, so dealing them out in turn evens the pieces.
    roots = _origin(size) if pieces == 1 else _roots(tree, size, tree.height)[piece::pieces].copy()
    yield from (rows for count, rows in _walk(tree, size, roots, size, orderly.ROWS) if count)


def _origin(size: int) -> Array:
    return np.full((1, size), -1, np.int64)


@lru_cache(maxsize=2)
def _roots(tree: _Tree, size: int, height: int) -> Array:
    walk = _walk(tree, size, _origin(size), size - height, orderly.CODES)
    return np.concatenate([codes for _, codes in walk])


def _walk(tree: _Tree, size: int, roots: Array, stop: int, output: int) -> Iterator[tuple[int, Array]]:
    grow = orderly.grow
    if size > tree.uncompiled or _PLAIN_SECONDS * tree.growth ** (size - tree.uncompiled) > seconds_to_get(
        grow
    ):
        grow = compiled(orderly.grow, orderly.SIGNATURE, *orderly.HELPERS)
    cursor = np.array([-1] * size + [0], np.int64)
    while cursor[size] < len(roots):
        check_time()
        count, found = grow(tree.kind, size, roots, stop, output, cursor, _STEPS)
        yield count, found.reshape(-1, size)
