"""The public Hypothesis strategies: what they give, and what they shrink to."""

import random

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from lattices import InputError, witnesses
from lattices.lattice import CLASSES
from lattices.strategies import elements, lattices, wlp_functions


def smallest(strategy, condition, seed=0):
    options = settings(max_examples=2000, phases=[Phase.generate, Phase.shrink], derandomize=False)
    return find(strategy, condition, settings=options, random=random.Random(seed))


@pytest.mark.parametrize("over", CLASSES)
@settings(max_examples=20)
@given(data=st.data())
def test_class_size_and_arity_are_kept(over, data):
    lattice = data.draw(lattices(over, min_size=3, max_size=12))
    assert lattice.is_in(over)
    assert 3 <= len(lattice) <= 12
    p = data.draw(wlp_functions(lattice, 2))
    assert p(data.draw(elements(lattice)), data.draw(elements(lattice))) in lattice.elements


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("over", "condition", "size"),
    [
        ("lattices", lambda lattice: True, 1),
        ("lattices", lambda lattice: not lattice.is_modular, 5),
        ("modular", lambda lattice: "M3" in witnesses(lattice), 5),
        ("distributive", lambda lattice: not lattice.is_chain, 4),
        ("distributive", lambda lattice: not lattice.is_chain and not lattice.is_boolean, 5),
        ("boolean", lambda lattice: not lattice.is_chain, 4),
        ("chains", lambda lattice: not lattice.is_boolean, 3),
    ],
)
def test_lattices_shrink_to_the_smallest(over, condition, size, seed):
    assert len(smallest(lattices(over, max_size=30), condition, seed)) == size


def test_a_lattice_shrinks_together_with_its_elements():
    triples = lattices(max_size=12).flatmap(lambda L: st.tuples(st.just(L), *[elements(L)] * 2))
    lattice, *_ = smallest(triples, lambda t: not t[0].leq(t[1], t[2]) and not t[0].leq(t[2], t[1]))
    assert len(lattice) == 4


def test_large_lattices_turn_up():
    assert len(smallest(lattices("modular", max_size=30), lambda lattice: len(lattice) >= 20)) == 20


def test_functions_shrink_to_short_expressions():
    assert str(smallest(wlp_functions("chain:4", 3), lambda p: True)) == "0"
    assert (
        str(smallest(wlp_functions("chain:4", 3), lambda p: p("3", "0", "0") == "1" != p(*"000")))
        == "'1' & x1"
    )


def test_functions_with_no_normal_form_turn_up():
    found = smallest(wlp_functions("N5", 1), lambda p: (p("0"), p("a")) == ("0", "b"))
    assert str(found).count("&") + str(found).count("|") == 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: lattices("modlar"),
        lambda: lattices(min_size=4, max_size=3),
        lambda: lattices("boolean", min_size=5, max_size=7),
        lambda: wlp_functions("N5", 0),
    ],
)
def test_bad_arguments(make):
    with pytest.raises(InputError):
        make()
