"""Hypothesis strategies for lattices, their elements and their w.l.p. functions.

This module needs Hypothesis, which comes with ``pip install wlp-verify[testing]``.
"""

from __future__ import annotations

import random
from functools import cache, partial

from hypothesis import strategies as st

from lattices import zoo
from lattices.classes import MAX_RANDOM, census, random_lattice
from lattices.errors import InputError
from lattices.functions.expression import Expression, combine, constant, variable
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice, check_class
from lattices.limits import check_arity
from lattices.specs import LatticeLike, load_lattice

__all__ = ["elements", "lattices", "wlp_functions"]

_LISTED_UP_TO = {"lattices": 6, "modular": 7, "distributive": 8}  # about thirty lattices each


def lattices(over: str = "lattices", *, min_size: int = 1, max_size: int = 8) -> st.SearchStrategy[Lattice]:
    """Lattices of a class: ``chains``, ``boolean``, ``distributive``, ``modular`` or ``lattices``.

    Shrinking tries each of the smallest lattices of the class.

    >>> from hypothesis import find
    >>> len(find(lattices("modular"), lambda lattice: not lattice.is_distributive))
    5
    """
    check_class(over)
    if not 1 <= min_size <= max_size <= MAX_RANDOM:
        raise InputError(
            f"the sizes must have 1 <= min_size <= max_size <= {MAX_RANDOM}, unlike {min_size} and {max_size}"
        )
    if over == "chains":
        return st.integers(min_size, max_size).map(zoo.chain)
    if over == "boolean":
        least, most = (min_size - 1).bit_length(), max_size.bit_length() - 1
        if least > most:
            raise InputError(f"no Boolean algebra has from {min_size} to {max_size} elements")
        return st.integers(least, most).map(zoo.boolean)
    small = [lattice for lattice in _listed(over) if min_size <= len(lattice) <= max_size]

    def choose(passes: list[int], size: int, seed: int) -> Lattice:
        return small[passes.index(0)] if 0 in passes else random_lattice(over, size, random.Random(seed))

    # Each small lattice has a number, and the first whose number is 0 is chosen. Hypothesis shrinks by trying
    # 0 for each number in turn, so it tries every smaller lattice, which it would not for one index.
    passes = st.tuples(*[st.integers(0, 3 * len(small))] * len(small)).map(list)
    sizes = st.integers(max(min_size, min(max_size - 1, _LISTED_UP_TO[over] - 1)), max_size)
    return st.builds(choose, passes, sizes, st.integers(0, 2**16))


@cache
def _listed(over: str) -> list[Lattice]:
    return [lattice for size in range(1, _LISTED_UP_TO[over] + 1) for lattice in census(over, size)]


def elements(lattice: LatticeLike) -> st.SearchStrategy[str]:
    """The names of a lattice's elements. They shrink towards the bottom.

    >>> from hypothesis import find
    >>> find(elements("divisors:12"), lambda name: int(name) % 2 == 0)
    '2'
    """
    return st.sampled_from(load_lattice(lattice).elements)


def wlp_functions(lattice: LatticeLike, arity: int) -> st.SearchStrategy[WLP]:
    """W.l.p. functions, built as in Definition 3. They shrink towards short expressions.

    >>> from hypothesis import find
    >>> find(wlp_functions("chain:3", 2), lambda p: p("0", "2") == "2" != p("0", "0"))
    <WLP x2>
    """
    check_arity(arity)
    loaded = load_lattice(lattice)
    leaves = st.integers(0, arity - 1).map(variable) | st.integers(0, len(loaded) - 1).map(constant)

    # A join of meets reaches every function of a distributive lattice, and other lattices need nesting.
    def nested(parts: st.SearchStrategy[Expression]) -> st.SearchStrategy[Expression]:
        meets = st.lists(parts, min_size=1, max_size=arity + 2).map(partial(combine, "meet"))
        return st.lists(meets, min_size=1, max_size=2 + 2**arity).map(partial(combine, "join"))

    return st.recursive(leaves, nested, max_leaves=60).map(partial(WLP, loaded, arity))
