"""Short expressions for given rows."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from lattices.functions.expression import Expression, combine, constant, evaluate, variable
from lattices.functions.interpolation import Conflict, interpolate
from lattices.functions.intervals import distinct_rows, lookup
from lattices.limits import check_time
from lattices.order import Array
from lattices.tables import Tables

_SEARCH_CELLS = 2**21
_PRUNING_CELLS = 2**29


def short_expression(
    tables: Tables, points: Array, values: Array, *, constants: bool = True
) -> Expression | Conflict:
    """Like `interpolate`, but a shortest expression if a bounded search meets one, else a pruned one."""
    found = interpolate(tables, points, values, constants=constants)
    if isinstance(found, Conflict) or not len(points):
        return found
    known = shortest_expressions(tables, points, constants=constants)
    if shortest := known.get(values.astype(tables.dtype).tobytes()):
        return shortest
    while found.size**2 * max(len(points), 2000) <= _PRUNING_CELLS:
        fitting = (e for e in _one_part_fewer(found) if (evaluate(e, tables, points) == values).all())
        if (shorter := next(fitting, None)) is None:
            break
        found = shorter
    return found


def shortest_expressions(tables: Tables, points: Array, *, constants: bool) -> dict[bytes, Expression]:
    """The expressions that the bounded search meets, shorter ones first, by their values at the points."""
    if len(points) * (tables.size + points.shape[1]) ** 2 > _SEARCH_CELLS:
        return {}
    return _shortest(tables, np.ascontiguousarray(points, tables.dtype).tobytes(), points.shape[1], constants)


def _one_part_fewer(expression: Expression) -> Iterator[Expression]:
    op, args = expression.op, expression.args
    for at in range(len(args)):
        yield combine(op, args[:at] + args[at + 1 :])
    for at, arg in enumerate(args):
        for shorter in _one_part_fewer(arg):
            yield combine(op, [*args[:at], shorter, *args[at + 1 :]])


@lru_cache(maxsize=8)
def _shortest(tables: Tables, point_bytes: bytes, arity: int, constants: bool) -> dict[bytes, Expression]:
    """A shortest expression for each list of values, by size, as far as the budget goes."""
    points = np.frombuffer(point_bytes, tables.dtype).reshape(-1, arity)
    known: dict[bytes, Expression] = {}
    for leaf in [*map(constant, range(tables.size * constants)), *map(variable, range(arity))]:
        known.setdefault(evaluate(leaf, tables, points).tobytes(), leaf)
    levels, spent = [list(known)], 0
    while any(levels[(len(levels) - 1) // 2 :]):
        fresh = []
        for at in range((len(levels) + 1) // 2):
            lefts, rights = levels[at], levels[-1 - at]
            spent += len(lefts) * len(rights) * max(len(points), 32)
            if spent > _SEARCH_CELLS:
                return known
            a, b = (
                np.frombuffer(b"".join(keys), tables.dtype).reshape(-1, len(points))
                for keys in (lefts, rights)
            )
            for op in ("meet", "join") if lefts and rights else ():
                check_time()
                results = lookup(getattr(tables, op), a[:, None], b).reshape(-1, len(points))
                for row in np.sort(distinct_rows(results)[0]).tolist():
                    if (key := results[row].tobytes()) not in known:
                        left, right = divmod(row, len(rights))
                        known[key] = combine(op, [known[lefts[left]], known[rights[right]]])
                        fresh.append(key)
        levels.append(fresh)
    return known
