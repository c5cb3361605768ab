"""All functions of a kind on a lattice: as tables, as expressions, or just their number."""

from __future__ import annotations

import math
from collections.abc import Iterator

from lattices.errors import InputError, InternalError, LimitError, nearest
from lattices.functions.coefficients import set_functions
from lattices.functions.expression import Expression, all_points, variable
from lattices.functions.normal_forms import shortest_form
from lattices.functions.pairs import by_pairs
from lattices.functions.shortening import short_expression
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice
from lattices.limits import check_arity
from lattices.specs import LatticeLike, load_lattice
from lattices.structure import factors
from lattices.zoo import chain

KINDS = ("wlp", "lp", "sugeno")
_MAX_LISTED_ARITY = 10
_MAX_PAIRED_ARITY = 4


def all_functions(lattice: LatticeLike, arity: int, *, kind: str = "wlp") -> Iterator[WLP]:
    """Each w.l.p. function, l.p. function (``lp``) or Sugeno integral (``sugeno``) once, as a stream.

    >>> [str(p) for p in all_functions("chain:3", 1)]
    ['0', "'1' & x1", 'x1', "'1'", "'1' | x1", '1']
    """
    lattice = _checked(lattice, arity, kind)
    if arity > _MAX_LISTED_ARITY and len(lattice) > 1:
        raise LimitError(
            f"at arity {arity} there are too many functions to list; the limit is {_MAX_LISTED_ARITY}"
        )
    return _stream(lattice, arity, kind)


def _stream(lattice: Lattice, arity: int, kind: str) -> Iterator[WLP]:
    t = lattice.tables
    if t.size == 1:
        yield WLP(lattice, arity, variable(0))
        return
    if t.distributive or kind == "sugeno":  # a Sugeno integral is by definition the form of its measure
        for block in set_functions(t, arity, kind).blocks(narrow=True):
            yield from (WLP(lattice, arity, shortest_form(t, column, "join")) for column in block.T)
        return
    for block in by_pairs(t, arity, kind == "wlp").blocks(narrow=True):
        points = all_points(t, arity)
        for table in block.T:
            expression = short_expression(t, points, table, constants=kind == "wlp")
            if not isinstance(expression, Expression):
                raise InternalError("a table that passes the test of pairs has no expression")
            yield WLP(lattice, arity, expression)


def function_tables(lattice: Lattice, arity: int, kind: str) -> Iterator[list[int]]:
    """The table of each ``wlp`` or ``lp`` function, by the route that owes nothing to the paper."""
    for block in by_pairs(lattice.tables, arity, kind == "wlp").blocks():
        yield from (table.tolist() for table in block.T)


def count_functions(lattice: LatticeLike, arity: int, *, kind: str = "wlp") -> int:
    """How many functions `all_functions` gives, found without listing them.

    >>> count_functions("chain:3", 3), count_functions("N5", 3, kind="lp")
    (168, 99)
    """
    lattice = _checked(lattice, arity, kind)
    if len(lattice) == 1:
        return 1
    if lattice.is_distributive:
        from lattices.functions.counting import count_isotone

        return count_isotone(chain(2) if kind == "lp" else lattice, arity, measures=kind != "wlp")
    if kind != "lp" and len(parts := factors(lattice)) > 1:
        return math.prod(count_functions(part, arity, kind=kind) for part in parts)
    if kind == "sugeno":
        return set_functions(lattice.tables, arity, kind).count()
    if arity > _MAX_PAIRED_ARITY:
        raise LimitError(
            f"at arity {arity} there are too many functions to count; "
            f"the limit on a lattice that is not distributive is {_MAX_PAIRED_ARITY}"
        )
    return by_pairs(lattice.tables, arity, kind == "wlp").count()


def _checked(lattice: LatticeLike, arity: int, kind: str) -> Lattice:
    if kind not in KINDS:
        raise InputError(
            f"unknown kind {kind!r} (the kinds are {', '.join(KINDS)}){nearest(str(kind), KINDS)}"
        )
    check_arity(arity)
    return load_lattice(lattice)
