"""The library of definitions: an example and a non-example of each, by the plain evaluator."""

import itertools

import pytest

from lattices import Lattice, chain, load_lattice
from proofs import load_claims
from proofs.language.documents import shipped
from proofs.language.evaluator import Evaluator
from proofs.language.files import declared
from verify import check


def unary(*values):
    return lambda point: values[point[0]]


SQUARE = load_lattice("boolean:2")  # by position: 0, the two atoms, 1
SAME, SWAP, NOT, MIRROR = unary(0, 1, 2, 3), unary(0, 2, 1, 3), unary(3, 2, 1, 0), unary(3, 1, 2, 0)
UP, DOWN, TOP, BOTTOM = unary(0, 3, 3, 3), unary(0, 0, 0, 3), unary(3, 3, 3, 3), unary(0, 0, 0, 0)
MEET, JOIN, LEFT, NAND = (
    (lambda x: x[0] & x[1]),
    (lambda x: x[0] | x[1]),
    (lambda x: x[0]),
    (lambda x: 3 - (x[0] & x[1])),
)
MAPS = {
    "monotone": ([UP], [NOT]),
    "reverses_order": ([NOT], [SWAP]),
    "extensive": ([UP], [DOWN]),
    "contractive": ([DOWN], [UP]),
    "idempotent": ([UP], [SWAP]),
    "involution": ([SWAP], [UP]),
    "injective": ([NOT], [UP]),
    "surjective": ([NOT], [UP]),
    "closure": ([UP], [DOWN]),
    "interior": ([DOWN], [UP]),
    "adjoint": ([UP, DOWN], [DOWN, UP]),
    "meet_homomorphism": ([DOWN], [UP]),
    "join_homomorphism": ([UP], [DOWN]),
    "homomorphism": ([TOP], [UP]),
    "keeps_bounds": ([UP], [TOP]),
    "automorphism": ([SWAP], [TOP]),
    "complements": ([1, 2], [1, 3]),
    "pseudocomplement": ([1, 2], [1, 0]),
    "complementation": ([NOT], [MIRROR]),
    "negation": ([MIRROR], [BOTTOM]),
    "commutative": ([NAND], [LEFT]),
    "associative": ([LEFT], [NAND]),
    "monotone_in_both": ([LEFT], [lambda x: 3 - x[1]]),
    "has_identity": ([MEET, 3], [LEFT, 3]),
    "t_norm": ([MEET], [JOIN]),
    "t_conorm": ([JOIN], [MEET]),
}


def at_least_half(x):
    return max(1, min(x))


def drastic(x):
    return min(x) if max(x) == 2 else 0


def dual(f):
    return lambda x: 2 - f([2 - a for a in x])


def middle(x):
    return sorted([*x, 1])[1]


AGGREGATION = {  # on 0 < 1 < 2, at arity 2
    "is_aggregation": ([drastic], [at_least_half]),
    "is_symmetric": ([min], [LEFT]),
    "is_conjunctive": ([drastic], [middle]),
    "is_disjunctive": ([max], [middle]),
    "is_internal": ([middle], [drastic]),
    "is_conservative": ([LEFT], [middle]),
    "is_meet_homogeneous": ([lambda x: min(1, *x)], [at_least_half]),
    "is_join_homogeneous": ([at_least_half], [lambda x: min(1, *x)]),
    "is_homogeneous": ([at_least_half], [drastic]),
    "is_maxitive": ([max], [min]),
    "is_minitive": ([min], [max]),
    "comonotonic": ([(0, 1), (2, 2)], [(0, 1), (2, 1)]),
    "is_comonotone_maxitive": ([min], [drastic]),
    "is_comonotone_minitive": ([max], [dual(drastic)]),
    "is_median_decomposable": ([at_least_half], [drastic]),
    "is_sugeno": ([middle], [at_least_half]),
    "is_self_dual": ([middle, unary(2, 1, 0)], [min, unary(2, 1, 0)]),
    "commute": ([min, LEFT], [min, max]),
    "is_bisymmetric": ([middle], [lambda x: abs(x[0] - x[1])]),
}
FAMILIES = {  # the arguments, and the values at (2, 0) and (0, 2)
    "weighted_maximum": ([(1, 2)], [1, 2]),
    "weighted_minimum": ([(0, 1)], [1, 0]),
    "ordered_weighted_maximum": ([(2, 1)], [1, 1]),
    "ordered_weighted_minimum": ([(1, 0)], [1, 1]),
    "quasi": ([LEFT, unary(1, 0, 0)], [0, 1]),
}


def lattice(*chains):
    covers = [pair for each in chains for pair in itertools.pairwise(each)]
    return Lattice(sorted(set("".join(chains))), covers)


HEXAGON = lattice("0ab1", "0cd1")
INTERVALS = lattice("0ad1", "0bd", "be1", "0ce")  # the convex subsets of a chain of three
DUAL_INTERVALS = lattice("0da1", "db1", "0eb", "ec1")
CLASSES = {
    "meet_semidistributive": (DUAL_INTERVALS, INTERVALS),
    "join_semidistributive": (INTERVALS, DUAL_INTERVALS),
    "semidistributive": ("N5", DUAL_INTERVALS),
    "complemented": ("M3", "chain:3"),
    "pseudocomplemented": ("N5", "M3"),
    "stone": ("chain:3", lattice("0ac1", "0bc")),
    "heyting": ("chain:3", "N5"),
    "ortholattices": (HEXAGON, "M3"),
    "orthomodular": ("subspaces:3,2", HEXAGON),
    "de_morgan": ("chain:3", lattice("0ac1", "0bc")),
    "kleene": ("boolean:2", lattice("0ac1", "0bc")),
    "residuated": (lattice("0ad1", "0bd", "0cd"), "M3"),
}


def value(file, name, arguments, on):
    definition = declared(shipped(file)).definitions[name]
    return Evaluator(on, 2).value(definition.body, dict(zip(definition.parameters, arguments, strict=True)))


def test_each_has_its_examples():
    assert set(declared(shipped("maps")).definitions) == set(MAPS)
    assert set(declared(shipped("aggregation")).definitions) == {*AGGREGATION, *FAMILIES}
    assert set(declared(shipped("classes")).classes) == set(CLASSES)


@pytest.mark.parametrize("name", MAPS)
def test_a_property_of_maps(name):
    assert [value("maps", name, arguments, SQUARE) for arguments in MAPS[name]] == [True, False]


@pytest.mark.parametrize("name", AGGREGATION)
def test_a_property_of_functions(name):
    assert [value("aggregation", name, each, chain(3)) for each in AGGREGATION[name]] == [True, False]


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_of_functions(name):
    arguments, expected = FAMILIES[name]
    assert list(map(value("aggregation", name, arguments, chain(3)), [(2, 0), (0, 2)])) == expected


@pytest.mark.parametrize("name", CLASSES)
def test_a_class(name):
    """A claim that is always false is refuted on just the members."""
    claim = f"import classes claim none over {name}: 0 < 0"
    member, other = (check(claim, each, jobs=1)[0] for each in CLASSES[name])
    assert (member.verdict, other.verdict == "refuted") == ("refuted", False)


def test_kleene_is_narrower_than_de_morgan():
    law = "forall a b: element. a & neg(a) <= b | neg(b)"
    claims = load_claims(f"import classes claim wide over de_morgan: {law} claim narrow over kleene: {law}")
    assert [result.verdict for result in check(claims, SQUARE, jobs=1)] == ["refuted", "holds"]


def test_comonotonic_vectors_are_sorted_together():
    claim = """import aggregation claim same over lattices:
      forall x y: vector. comonotonic(x, y) iff (exists s: permutation. sorted(x, s) and sorted(y, s))"""
    assert check(claim, SQUARE, arity=3, jobs=1)
