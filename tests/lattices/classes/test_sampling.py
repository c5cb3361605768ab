import random

import networkx as nx
import pytest

from lattices import InputError, Lattice, LimitError
from lattices.classes import MAX_RANDOM, census, random_lattice

WIDE = ["distributive", "modular", "lattices"]


@pytest.mark.parametrize("over", [*WIDE, "chains"])
def test_a_random_lattice_has_the_size_and_the_class(over):
    rng = random.Random(0)
    for size in [*range(1, 40), *range(1, 40), 64, 100, 300]:
        lattice = random_lattice(over, size, rng)
        rebuilt = Lattice(lattice.elements, lattice.covers)
        assert len(rebuilt) == size and rebuilt.is_in(over)
        assert rebuilt.tables.poset == lattice.tables.poset


@pytest.mark.parametrize("over", WIDE)
def test_the_seed_decides(over):
    first, again, other = (random_lattice(over, 30, random.Random(seed)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(("over", "size"), [("distributive", 8), ("modular", 7), ("lattices", 6)])
def test_every_small_lattice_turns_up(over, size):
    rng, missing = random.Random(0), [lattice.to_graph() for lattice in census(over, size)]
    for drawn in {random_lattice(over, size, rng) for _ in range(1000)}:
        missing = [graph for graph in missing if not nx.is_isomorphic(graph, drawn.to_graph())]
    assert missing == []


@pytest.mark.parametrize(("over", "narrower"), [("modular", "distributive"), ("lattices", "modular")])
def test_most_are_outside_the_narrower_class(over, narrower):
    rng = random.Random(0)
    assert sum(random_lattice(over, 40, rng).is_in(narrower) for _ in range(30)) < 15


def test_sizes_with_no_lattice_are_refused():
    rng = random.Random(0)
    assert random_lattice("boolean", 16, rng).is_boolean
    with pytest.raises(InputError, match="power of 2"):
        random_lattice("boolean", 12, rng)
    with pytest.raises(InputError):
        random_lattice("lattices", 0, rng)
    with pytest.raises(LimitError):
        random_lattice("modular", MAX_RANDOM + 1, rng)
