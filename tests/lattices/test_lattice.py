import itertools
import pickle

import networkx as nx
import pytest

from lattices import (
    M3,
    N5,
    InputError,
    Lattice,
    LimitError,
    completion,
    downsets,
    dual,
    join_irreducibles,
    load_lattice,
    product,
    witnesses,
)
from lattices.structure import factors

SMALL = [
    "chain:1", "chain:4", "boolean:3", "divisors:36", "free-distributive:3", "partitions:4", "subspaces:2,3",
    "subspaces:4,2", "M3", "N5", "dual:N5*chain:2", "M3*chain:3",
]  # fmt: skip


def isomorphic(first, second):
    return nx.is_isomorphic(first.to_graph(), second.to_graph())


@pytest.mark.parametrize("spec", SMALL)
def test_operations_are_bounds_in_the_order_of_the_covers(spec):
    lattice = load_lattice(spec)
    order = nx.transitive_closure(lattice.to_graph(), reflexive=True)
    for a, b in itertools.product(lattice.elements, repeat=2):
        assert lattice.leq(a, b) == order.has_edge(a, b)
        assert set(order.succ[lattice.join(a, b)]) == set(order.succ[a]) & set(order.succ[b])
        assert set(order.pred[lattice.meet(a, b)]) == set(order.pred[a]) & set(order.pred[b])


@pytest.mark.parametrize("spec", SMALL)
def test_classes_match_their_laws(spec):
    lattice = load_lattice(spec)
    meet, join, names = lattice.meet, lattice.join, lattice.elements
    triples = list(itertools.product(names, repeat=3))
    distributive = all(meet(a, join(b, c)) == join(meet(a, b), meet(a, c)) for a, b, c in triples)
    modular = all(join(a, meet(b, c)) == meet(join(a, b), c) for a, b, c in triples if lattice.leq(a, c))
    bounds = (lattice.bottom, lattice.top)
    complemented = all(any((meet(a, b), join(a, b)) == bounds for b in names) for a in names)
    assert (lattice.is_distributive, lattice.is_modular) == (distributive, modular)
    assert lattice.is_boolean == (distributive and complemented)
    assert lattice.is_chain == all(meet(a, b) in (a, b) for a, b, _ in triples)


@pytest.mark.parametrize(
    ("spec", "key", "shape"),
    [
        ("partitions:4", "N5", N5),
        ("dual:N5*chain:2", "N5", N5),
        ("subspaces:3,3", "M3", M3),
        ("M3*M3", "M3", M3),
    ],
)
def test_a_witness_is_a_sublattice_of_that_shape(spec, key, shape):
    lattice = load_lattice(spec)
    image = dict(zip("0abc1", witnesses(lattice)[key], strict=True))
    assert len(set(image.values())) == 5
    for a, b in itertools.product(image, repeat=2):
        assert lattice.meet(image[a], image[b]) == image[shape.meet(a, b)]
        assert lattice.join(image[a], image[b]) == image[shape.join(a, b)]


@pytest.mark.parametrize(
    ("spec", "size"),
    [
        ("free-distributive:2", 6), ("free-distributive:4", 168), ("partitions:5", 52), ("subspaces:2,4", 67),
        ("subspaces:4,3", 44), ("subspaces:9,3", 184), ("boolean:0", 1), ("divisors:720720", 240),
        ("CHAIN:300", 300),
    ],
)  # fmt: skip
def test_published_sizes(spec, size):
    lattice = load_lattice(spec)
    assert len(lattice) == size
    assert lattice.is_modular == (not spec.startswith("partitions"))


@pytest.mark.parametrize("spec", ["chain:1", "divisors:360", "free-distributive:3", "boolean:4"])
def test_birkhoff_goes_both_ways(spec):
    lattice = load_lattice(spec)
    assert isomorphic(downsets(join_irreducibles(lattice)), lattice)


@pytest.mark.parametrize("spec", SMALL)
def test_a_lattice_is_its_completion_its_tables_and_the_product_of_its_factors(spec):
    lattice = load_lattice(spec)
    assert (
        completion(lattice.to_graph())
        == lattice
        == dual(dual(lattice))
        == pickle.loads(pickle.dumps(lattice))
    )
    assert Lattice.from_tables(lattice.elements, lattice.tables.meet, lattice.tables.join) == lattice
    assert isomorphic(product(*factors(lattice)), lattice)


def test_the_completion_of_a_bow_tie_adds_its_middle_and_bounds():
    assert len(completion(nx.DiGraph(itertools.product("ab", "cd")))) == 7


@pytest.mark.parametrize(
    ("elements", "pairs", "cause"),
    [
        ("abc", "ab bc ca", "cycle: 'a' < 'b' < 'c' < 'a'"),
        ("0ab", "0a 0b", "'a' and 'b' have no join"),
        ("ab1", "a1 b1", "'a' and 'b' have no meet"),
        ("0abcd1", "0a 0b ac ad bc bd c1 d1", "have no join: 'c' and 'd' are both minimal"),
        ("ab", "az", "unknown element 'z'"),
        ("aa", "", "two elements are named 'a'"),
        ("", "", "at least one element"),
    ],
)
def test_what_is_no_lattice_is_refused_with_the_cause(elements, pairs, cause):
    with pytest.raises(InputError, match=cause):
        Lattice(elements, [tuple(pair) for pair in pairs.split()])


def test_two_semilattices_need_not_make_a_lattice():
    with pytest.raises(InputError, match="join of '0' and '2'"):
        Lattice.from_tables("012", [[0, 0, 0], [0, 1, 1], [0, 1, 2]], [[0, 1, 0], [1, 1, 1], [0, 1, 2]])


@pytest.mark.parametrize(
    "spec",
    [
        "boolean:200",
        "free-distributive:9",
        "partitions:60",
        "subspaces:2,99",
        "chain:10000000000",
        "chain:99*chain:99",
    ],
)
def test_a_lattice_past_the_limit_is_refused(spec):
    with pytest.raises(LimitError, match="8,192"):
        load_lattice(spec)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("chian:3", "did you mean 'chain'"),
        ("chain:0", "from 1 up"),
        ("chain", "chain:K"),
        ("subspaces:6,2", "prime power"),
    ],
)
def test_a_bad_name_is_refused(spec, cause):
    with pytest.raises(InputError, match=cause):
        load_lattice(spec)


def test_a_lattice_cannot_be_changed():
    with pytest.raises(AttributeError):
        N5.elements = ()
    with pytest.raises(ValueError, match="read-only"):
        N5.tables.join[0, 0] = 1
