"""The Sugeno integral against Definition 11, and the measures that it takes."""

import itertools
from functools import reduce

import numpy as np
import pytest

from lattices import InputError, load_lattice
from lattices.functions.wlp import variables
from lattices.sugeno import FuzzyMeasure, sugeno_integral

LIST = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 1]


def random_measure(arity, choices, join, random):
    measure = {(): choices[0]}
    for size in range(1, arity + 1):
        for s in itertools.combinations(range(1, arity + 1), size):
            drawn = choices[int(len(choices) * random.random() * size / arity)]
            measure[s] = reduce(join, (measure[t] for t in itertools.combinations(s, size - 1)), drawn)
    return measure | {s: choices[-1]}


def by_definition(measure, x, meet, join):
    return reduce(join, (reduce(meet, (x[i - 1] for i in s), value) for s, value in measure.items()))


def test_the_two_orders_of_a_bare_list():
    assert sugeno_integral(FuzzyMeasure(LIST, order="kappalab"), [0, 0, 1]) == 0.3
    assert sugeno_integral(FuzzyMeasure(LIST, order="rfmtool"), [0, 0, 1]) == 0.4


@pytest.mark.parametrize("arity", [1, 2, 5, 8, 9])
def test_reals_with_ties(arity):
    random, choices = np.random.default_rng(arity), np.linspace(-2, 5, 15).tolist()
    measure, rows = random_measure(arity, choices, max, random), random.choice(choices, (40, arity))
    expected = [by_definition(measure, x, min, max) for x in rows.tolist()]
    assert sugeno_integral(FuzzyMeasure(measure), rows).tolist() == expected


def test_many_blocks_and_seventeen_criteria():
    rows = np.random.default_rng(0).random((2, 5000, 17))
    majority = FuzzyMeasure([mask.bit_count() > 8 for mask in range(2**17)], order="rfmtool")
    assert (sugeno_integral(majority, rows) == np.median(rows, axis=-1)).all()
    assert sugeno_integral(majority, np.empty((0, 17))).shape == (0,)


@pytest.mark.parametrize(
    "spec", ["chain:1", "chain:300", "divisors:60", "boolean:9", "N5", "M3", "partitions:4"]
)
@pytest.mark.parametrize("arity", [1, 2, 3, 4])
def test_lattices(spec, arity):
    lattice, random = load_lattice(spec), np.random.default_rng(arity)
    measure = random_measure(arity, lattice.elements, lattice.join, random)
    rows = random.choice(lattice.elements, (100, arity)).tolist()
    expected = [by_definition(measure, x, lattice.meet, lattice.join) for x in rows]
    assert sugeno_integral(FuzzyMeasure(measure, lattice=lattice), rows).tolist() == expected


def test_the_measure_of_an_idempotent_function_gives_it_back():
    x1, x2, x3 = variables("divisors:12", 3)
    p = x1 & "4" | x2 & x3
    found = sugeno_integral(FuzzyMeasure(p.measure(), lattice=p.lattice), list(p.table()))
    assert found.tolist() == list(p.table().values())


def test_criteria_by_name():
    measure = FuzzyMeasure({"price": 0.3, "speed": 0.6})
    assert sugeno_integral(measure, {"id": ["a", "b"], "speed": [1, 0], "price": [0, 1]}).tolist() == [
        0.6,
        0.3,
    ]
    assert sugeno_integral(FuzzyMeasure({"a": 0.3, "b": 0.6}, criteria=["b", "a"]), [1, 0]) == 0.6
    assert sugeno_integral(FuzzyMeasure({2: 0.3, 1: 0.6}, criteria=["a", "b"]), {"b": 0, "a": 1}) == 0.6
    with pytest.raises(InputError, match="no column is named 'speed'; did you mean 'sped'"):
        sugeno_integral(measure, {"sped": 1, "price": 0})


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (LIST, {}, "needs its order named"),
        (LIST, {"order": "mask"}, "'mask' is neither"),
        (LIST[1:], {"order": "kappalab"}, "not 7"),
        (LIST, {"order": "kappalab", "criteria": "ab"}, "3 criteria, but 2"),
        (LIST, {"order": "kappalab", "criteria": "aba"}, "two criteria are named 'a'"),
        ({"a": 0.7, "b": 0.2, ("a", "b"): 0.5}, {}, r"\{a\} has 0.7, but its superset \{a, b\} has 0.5"),
        ({"a": 0.1, "b": 0.2, "c": 0.3, ("a", "b"): 0.4}, {}, r"no value for \{a, c\}"),
        ({"a": 0.1, "b": 0.2, ("a", "b"): 1, ("b", "a"): 1}, {}, "given twice"),
        ({"a": float("nan"), "b": 0.2}, {}, r"value of \{a\}: nan is not a finite number"),
        ({"a": 0.1, "b": 0.2}, {"criteria": "ac"}, "'b' is not one of the criteria"),
        (dict.fromkeys(range(1, 61), 0.5), {}, r"no value for \{1, 2\}"),
        ({}, {}, "no criterion"),
        ({1: "a", 2: "c", (1, 2): "b"}, {"lattice": "N5"}, r"\{2\} has 'c', but its superset"),
        ({1: "a", 2: "a", (1, 2): "b"}, {"lattice": "N5"}, "gives it the top"),
        ({1: "a", 2: "a", (): "a"}, {"lattice": "N5"}, "gives it the bottom"),
    ],
)
def test_what_is_no_measure(values, options, message):
    with pytest.raises(InputError, match=message):
        FuzzyMeasure(values, **options)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([[0, 0], [0.5, np.nan]], "row 1 .* criterion 2: nan"),
        ([50, 0], "50 is not on the measure's scale, from 0 to 1"),
        ([0, 0, 0], "2 criteria"),
        ([[0, 0], [0]], "not a table of numbers"),
    ],
)
def test_bad_real_points(x, message):
    with pytest.raises(InputError, match=message):
        sugeno_integral(FuzzyMeasure({1: 0.3, 2: 0.6}), x)


def test_an_unknown_element():
    with pytest.raises(InputError, match="criterion 2: N5 has no element 'z'"):
        sugeno_integral(FuzzyMeasure({1: "a", 2: "c"}, lattice="N5"), ["a", "z"])


@pytest.mark.parametrize("arity", [3, 14, 70])
def test_a_measure_by_size_or_by_a_function_needs_no_table(arity):
    rows = np.random.default_rng(0).integers(0, 11, (20, arity)) / 10
    expected = [max(min(x, (arity - k) / arity) for k, x in enumerate(sorted(row))) for row in rows]
    by_function = FuzzyMeasure(lambda subset: len(subset) / arity, criteria=range(arity))
    by_size = FuzzyMeasure(np.arange(arity + 1) / arity, order="size")
    assert sugeno_integral(by_function, rows).tolist() == sugeno_integral(by_size, rows).tolist() == expected


@pytest.mark.parametrize("lattice", ["N5", "chain:3"])
def test_a_function_on_a_lattice_agrees_with_its_table(lattice):
    names = load_lattice(lattice).elements

    def value(subset):
        return names[-1] if len(subset) > 6 else names[1] if {0, 12} & subset else names[0]

    table = [value({i for i in range(13) if mask >> i & 1}) for mask in range(2**13)]
    rows = np.random.default_rng(0).choice(names, (200, 13))
    expected = sugeno_integral(FuzzyMeasure(table, order="rfmtool", lattice=lattice), rows).tolist()
    assert (
        sugeno_integral(FuzzyMeasure(value, criteria=range(13), lattice=lattice), rows).tolist() == expected
    )
    assert len(set(expected)) > 1


def test_a_function_that_is_not_isotone_is_caught_where_it_is_used():
    def value(subset):
        return 0.9 if subset == {0} else len(subset) / 20

    with pytest.raises(InputError, match=r"\{0\} has 0.9, but its superset \{0, 1\} has 0.1"):
        sugeno_integral(FuzzyMeasure(value, criteria=range(20)), [1, 0.5] + [0] * 18)
    with pytest.raises(InputError, match="not isotone"):
        FuzzyMeasure(value, criteria=range(3))
    with pytest.raises(InputError, match="needs its criteria"):
        FuzzyMeasure(value)


def test_the_rounding_of_a_sum_changes_nothing():
    weights = {"a": 0.7, "b": 0.2, "c": 0.1}
    measure = FuzzyMeasure(lambda subset: np.sum([weights[c] for c in sorted(subset)]), criteria="abc")
    assert 0.7 + 0.2 + 0.1 != 1
    assert sugeno_integral(measure, [[1, 1, 1], [1 + 2e-16, 0, 0]]).tolist() == [1, 0.7]
    assert sugeno_integral(FuzzyMeasure({1: 0.1 + 0.2, 2: 0.1, (1, 2): 0.3}), [0.3, 0.3]) == 0.3
