"""A w.l.p. function through given rows, or two rows that no w.l.p. function passes through.

Both answers carry their own evidence, and neither rests on the paper. An expression is evaluated at
every row. A conflict is a sublattice of L x L that holds each (x_i, y_i) and each (c, c), so that
every w.l.p. function preserves it, and that lacks (f(x), f(y)).
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lattices.errors import InternalError
from lattices.functions.expression import Expression, all_points, combine, constant, evaluate, variable
from lattices.lattice import Lattice
from lattices.limits import check_time
from lattices.order import Array
from lattices.tables import Tables

Point = tuple[int, ...]


class Conflict(NamedTuple):
    """Each function that is high enough at row ``high`` is too high at row ``low``."""

    high: int
    low: int


def interpolate(
    tables: Tables, points: Array, values: Array, *, constants: bool = True
) -> Expression | Conflict:
    """An expression with these values at these points. Without ``constants`` it is an l.p. function.

    It is a join of terms that each reach the value at one row and exceed it at none.
    """
    variables = [variable(i) for i in range(points.shape[1])]
    terms = [constant(0) if constants else combine("meet", variables)]
    reached = evaluate(terms[0], tables, points)
    if (over := ~tables.leq[reached, values]).any():
        return Conflict(int(over.argmax()), int(over.argmax()))
    while (short := reached != values).any():
        check_time()
        row = int(short.argmax())
        if tables.distributive:
            found = _prime_term(tables, points[row], values[row], reached[row], constants)
        else:
            separating = _separating_term(tables, points, values, row, constants)
            if isinstance(separating, Conflict):
                return separating
            found = separating
        term_values = evaluate(found, tables, points)
        if (over := ~tables.leq[term_values, values]).any():
            return Conflict(row, int(over.argmax()))
        if tables.leq[term_values[row], reached[row]]:
            return Conflict(row, row)
        terms.append(found)
        reached = tables.join[reached, term_values]
    expression = combine("join", terms[1:] or terms)
    if (evaluate(expression, tables, points) != values).any():
        raise InternalError("an interpolating expression misses a row")
    return expression


def is_polynomial(lattice: Lattice, arity: int, table: Iterable[int], *, constants: bool = True) -> bool:
    """Whether a whole table is that of a w.l.p. function, or without ``constants`` of an l.p. function.

    >>> from lattices import chain
    >>> is_polynomial(chain(3), 1, [1, 1, 2]), is_polynomial(chain(3), 1, [0, 0, 2])
    (True, False)
    """
    t = lattice.tables
    found = interpolate(t, all_points(t, arity), np.array(list(table), t.dtype), constants=constants)
    return isinstance(found, Expression)


def _prime_term(tables: Tables, point: Array, wanted: int, reached: int, constants: bool) -> Expression:
    """The least function that is above j at the point, for a join-irreducible j that is still missing.

    In a distributive lattice j is prime, so for k <= j the pairs (a, b) with "j <= a implies k <= b"
    are a sublattice. That makes this term a lower bound of every other.
    """
    irreducibles = np.array(tables.join_irreducibles)
    j = irreducibles[tables.leq[irreducibles, wanted] & ~tables.leq[irreducibles, reached]][-1]
    above = [variable(i) for i in np.flatnonzero(tables.leq[j, point]).tolist()]
    if constants:
        return combine("meet", [constant(j), *above])
    return combine("meet", above or map(variable, range(len(point))))


def _separating_term(
    tables: Tables, points: Array, values: Array, row: int, constants: bool
) -> Expression | Conflict:
    """A meet of terms that are high enough at ``row``, each as low as can be at one other row."""
    x, wanted = tuple(points[row].tolist()), int(values[row])
    parts = [constant(wanted) if constants else combine("join", map(variable, range(len(x))))]
    current = evaluate(parts[0], tables, points)
    if not tables.leq[wanted, current[row]]:
        return Conflict(row, row)
    while (over := ~tables.leq[current, values]).any():
        other = int(over.argmax())
        images, terms = least_images(tables, x, tuple(points[other].tolist()), constants)
        if not tables.leq[images[wanted], values[other]]:
            return Conflict(row, other)
        parts.append(terms[wanted])
        current = tables.meet[current, evaluate(parts[-1], tables, points)]
    return combine("meet", parts)


@lru_cache(maxsize=4096)
def least_images(tables: Tables, x: Point, y: Point, constants: bool) -> tuple[Array, list[Expression]]:
    """For each element a, the least t(y) among the terms t with t(x) >= a, and such a term.

    The result u is isotone and u(a | b) <= u(a) | u(b), so the pairs (a, b) with u(a) <= b are a
    sublattice. Without ``constants`` no term reaches an a that is not below the join of x, and the
    entries for those mean nothing.
    """
    leq, meet, join = tables.leq, tables.meet, tables.join
    if constants:
        images, terms = np.arange(tables.size), [constant(a) for a in range(tables.size)]
    else:
        widest = combine("join", map(variable, range(len(x))))
        images = np.full(tables.size, evaluate(widest, tables, np.array([y]))[0])
        terms = [widest] * tables.size

    def learn(high: int, image: int, term: Expression) -> None:
        for a in np.flatnonzero(leq[:, high] & ~leq[images, image]).tolist():
            terms[a] = term if leq[image, images[a]] else combine("meet", [terms[a], term])
            images[a] = meet[images[a], image]

    for i, (high, image) in enumerate(zip(x, y, strict=True)):
        learn(high, image, variable(i))
    irreducibles = np.array(tables.join_irreducibles, int)
    while len(
        gaps := np.argwhere(~leq[images[join[irreducibles]], join[images[irreducibles, None], images]])
    ):
        for at, a in gaps.tolist():
            check_time()
            j = irreducibles[at]
            if not leq[images[join[j, a]], image := join[images[j], images[a]]]:
                learn(join[j, a], image, combine("join", [terms[j], terms[a]]))
    return images, terms
