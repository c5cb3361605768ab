"""How many w.l.p. functions and Sugeno integrals a distributive lattice has, without listing them.

With P the poset of join-irreducibles, the isotone maps from the subsets of [n] to the lattice match
the down-sets of P x 2^[n]. The count for a product of lattices is the product of their counts, and
each factor takes the cheaper of two routes:

- **Intervals.** A map for n is two maps x <= y for n - 2 and any two between them.
- **Elimination.** A map is also an isotone map from P to the free distributive lattice on n generators.
  Those are counted along the Hasse diagram of P, which is quick when that is near to a tree.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from lattices.errors import InputError, LimitError
from lattices.functions.counting_elimination import eliminate, plan
from lattices.functions.counting_sums import MAX_MAPS, Maps
from lattices.lattice import Lattice
from lattices.limits import check_arity
from lattices.order import Poset, row_masks
from lattices.structure import factors
from lattices.zoo import chain

_MAX_WORK = 400_000_000  # operations on Python integers


def count_isotone(lattice: Lattice, arity: int, *, measures: bool = False) -> int:
    """The number of isotone maps from the subsets of [arity] to a distributive lattice.

    These match its w.l.p. functions. With ``measures``, only the maps count that send the empty set
    to the bottom and the whole set to the top, and those match its Sugeno integrals.

    >>> count_isotone(chain(4), 5), count_isotone(chain(3), 3, measures=True)
    (2208001624, 129)
    """
    check_arity(arity)
    name = lattice.name or "the lattice"
    if not lattice.is_distributive:
        raise InputError(f"{name} is not distributive, so its isotone maps cannot be counted this way")
    if len(lattice) == 1:
        return 1
    routes = [_route(factor, arity, measures, name) for factor in factors(lattice)]  # refuse before any work
    return math.prod(route() for route in routes)


def _route(lattice: Lattice, arity: int, measures: bool, name: str) -> Callable[[], int]:
    routes: list[tuple[float, Callable[[], int]]] = []
    if maps := Maps.of(lattice, max(arity - 2, 0)):
        if arity == 1:
            return partial(maps.pairs, measures)
        routes.append((len(maps) ** 2 / 5, partial(maps.squares, measures)))
    if free := _free(arity):
        # The maps to it are antitone, but it is self-dual. A measure never gives one of its bounds.
        allowed = free.grounded & free.normal | (not measures)
        work, steps = plan(_irreducible_covers(lattice), len(free))
        if work <= _MAX_WORK:
            routes.append((work, partial(eliminate, steps, free, allowed)))
    if routes:
        return min(routes, key=lambda route: route[0])[1]
    cause = (
        "its join-irreducibles are too interlinked to take one at a time"
        if free
        else f"the other route needs all the monotone Boolean functions of arity {arity}, which are more"
    )
    raise LimitError(
        f"a count on {name} at arity {arity} is out of reach: it has more than {MAX_MAPS:,} functions "
        f"at arity {arity - 2} to build on, and {cause}"
    )


@cache
def _free(generators: int) -> Maps | None:
    return Maps.of(chain(2), generators)


def _irreducible_covers(lattice: Lattice) -> list[list[int]]:
    chosen = lattice.tables.join_irreducibles
    above = row_masks(lattice.tables.leq[np.ix_(chosen, chosen)])
    return Poset(tuple(lattice.elements[j] for j in chosen), tuple(above)).upper_covers()
