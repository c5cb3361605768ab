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
from lattices.order import bits
from lattices.specs import LatticeLike, load_lattice

__all__ = ["elements", "lattices", "wlp_functions"]

_LISTED_UP_TO = {"lattices": 6, "modular": 7, "distributive": 8}  # about thirty lattices each
_STEPS = 20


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
    return _of_class(over, min_size, max_size)


@st.composite
def _of_class(draw: st.DrawFn, over: str, min_size: int, max_size: int) -> Lattice:
    """Each small lattice draws a lot, and the first with a 0 is chosen; if none is, a random lattice.

    Hypothesis shrinks by trying 0 for each draw in turn. So it tries every smaller lattice, which it would
    not do for one index into the list.
    """
    small = [lattice for lattice in _listed(over) if min_size <= len(lattice) <= max_size]
    lot = st.integers(0, 2 * len(small))
    for lattice in small:
        if draw(lot) == 0:
            return lattice
    size = draw(st.integers(max(min_size, min(max_size, _LISTED_UP_TO[over]) - 1), max_size))
    return random_lattice(over, size, random.Random(draw(st.integers(0, 2**16))))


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
    expressions = _normal_forms(len(loaded), arity)
    if not loaded.is_distributive:  # some functions have no normal form
        expressions |= _layers(len(loaded), arity)
    return expressions.map(partial(WLP, loaded, arity))


def _normal_forms(size: int, arity: int) -> st.SearchStrategy[Expression]:
    def term(subset: int, weight: int) -> Expression:
        weights = [constant(weight)] if weight < size - 1 else []
        return combine("meet", [*weights, *map(variable, bits(subset))])

    def form(terms: list[Expression], least: int) -> Expression:
        return combine("join", [constant(least), *terms] if least or not terms else terms)

    terms = st.builds(term, st.integers(1, 2**arity - 1), st.sampled_from(range(1, size)[::-1] or [0]))
    return st.builds(form, st.lists(terms, max_size=2**arity), st.just(0) | st.integers(0, size - 1))


def _layers(size: int, arity: int) -> st.SearchStrategy[Expression]:
    """Any expression but a bound, as steps that each take the meet or join of earlier ones."""

    def build(steps: list[tuple[str, int, int]]) -> Expression:
        made = [*map(variable, range(arity))]
        for op, back, other in steps:
            operands = [*map(constant, range(1, size - 1)), *made]
            made.append(combine(op, [made[-1 - back % len(made)], operands[other % len(operands)]]))
        return made[-1]

    back = st.just(0) | st.integers(0, _STEPS)
    step = st.tuples(st.sampled_from(["meet", "join"]), back, st.integers(0, size + _STEPS))
    return st.lists(step, max_size=_STEPS).map(build)
