import itertools
import math
import random
from fractions import Fraction

import pytest

from lattices import M3, N5, InputError, LimitError, boolean, chain, dual, load_lattice
from lattices.classes import census, random_lattice
from lattices.functions.counting import _irreducible_covers, count_isotone
from lattices.functions.counting_elimination import eliminate, plan
from lattices.functions.counting_sums import Maps
from lattices.limits import OutOfTime, time_limit

DEDEKIND = [2, 3, 6, 20, 168, 7581, 7828354, 2414682040998]  # OEIS A000372, from arity 0


def brute_force(lattice, arity, measures):
    """Try each value for each subset in turn."""
    leq, last = lattice.tables.leq.tolist(), 2**arity - 1

    def extensions(values):
        subset = len(values)
        if subset > last:
            return not measures or (values[0], values[-1]) == (0, len(lattice) - 1)
        lower = [values[subset ^ 1 << i] for i in range(arity) if subset >> i & 1]
        return sum(extensions([*values, v]) for v in range(len(lattice)) if all(leq[u][v] for u in lower))

    return extensions([])


def by_elimination(lattice, arity, measures):
    free = Maps.of(chain(2), arity)
    work, steps = plan(_irreducible_covers(lattice), len(free))
    assert work < math.inf
    return eliminate(steps, free, free.grounded & free.normal | (not measures))


@pytest.mark.parametrize("measures", [False, True])
@pytest.mark.parametrize(("arity", "largest"), [(1, 9), (2, 9), (3, 6), (4, 3)])
def test_against_brute_force(arity, largest, measures):
    for size in range(1, largest + 1):
        for lattice in census("distributive", size):
            assert count_isotone(lattice, arity, measures=measures) == brute_force(lattice, arity, measures)


@pytest.mark.parametrize("measures", [False, True])
@pytest.mark.parametrize(("arity", "sizes"), [(2, range(2, 70)), (3, range(2, 40)), (4, range(2, 10))])
def test_the_two_routes_agree(arity, sizes, measures):
    rng = random.Random(arity)
    for size in sizes:
        lattice = random_lattice("distributive", size, rng)
        assert by_elimination(lattice, arity, measures) == Maps.of(lattice, arity - 2).squares(measures)


@pytest.mark.parametrize(
    ("spec", "functions", "integrals"),
    [
        ("chain:2", DEDEKIND[1:], [number - 2 for number in DEDEKIND[1:]]),
        ("chain:3", DEDEKIND[2:], [1, 9, 129]),
        ("chain:4", [10, 50, 887, 160948, 2208001624], [1, 16, 571]),
        ("boolean:2", [9, 36, 400], [1, 16, 324]),
        ("free-distributive:2", DEDEKIND[3:], []),
        ("free-distributive:4", DEDEKIND[5:], []),
    ],
)
def test_known_values(spec, functions, integrals):
    lattice = load_lattice(spec)
    for measures, known in ((False, functions), (True, integrals)):
        assert [count_isotone(lattice, n + 1, measures=measures) for n in range(len(known))] == known


@pytest.mark.parametrize("size", [8, 1000])
def test_a_long_chain_counts_plane_partitions(size):
    """MacMahon's formula, for a box of 2 x 2 x (size - 1)."""
    box = itertools.product((1, 2), repeat=2)
    assert count_isotone(chain(size), 2) == math.prod(Fraction(i + j + size - 2, i + j - 1) for i, j in box)


def test_counts_far_past_64_bits_are_exact():
    """On chains the count is a polynomial in the size, of degree 2^n, so one more difference is 0."""
    counts = [count_isotone(chain(size), 5) for size in range(1, 35)]
    assert type(counts[-1]) is int and counts[-1] > 2**100
    assert sum((-1) ** k * math.comb(33, k) * count for k, count in enumerate(counts)) == 0


def test_a_product_multiplies_and_a_dual_changes_nothing():
    assert count_isotone(boolean(9), 5) == DEDEKIND[5] ** 9
    assert count_isotone(load_lattice("chain:3*chain:4"), 5) == DEDEKIND[6] * 2208001624
    lattice = random_lattice("distributive", 120, random.Random(3))
    assert count_isotone(lattice, 3) == count_isotone(dual(lattice), 3)


@pytest.mark.parametrize(
    ("spec", "arity"), [("chain:2", 8), ("chain:2", 12), ("chain:900", 32), ("free-distributive:4", 4)]
)
def test_a_count_out_of_reach_is_refused(spec, arity):
    with pytest.raises(LimitError, match=f"{spec} at arity {arity} is out of reach"):
        count_isotone(load_lattice(spec), arity)


def test_the_one_element_lattice_has_one_map_at_any_arity():
    assert count_isotone(chain(1), 32) == count_isotone(chain(1), 32, measures=True) == 1


@pytest.mark.parametrize(("lattice", "arity"), [(M3, 1), (N5, 2), (chain(2), 0)])
def test_bad_input_is_refused(lattice, arity):
    with pytest.raises(InputError):
        count_isotone(lattice, arity)


@pytest.mark.parametrize("arity", [5, 7])
def test_a_count_stops_when_the_time_is_up(arity):
    with time_limit(-1), pytest.raises(OutOfTime):
        count_isotone(chain(2), arity)
