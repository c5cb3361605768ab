"""Interpolation against a search through every function."""

import itertools

import numpy as np
import pytest

from lattices import InputError, chain, load_lattice
from lattices.functions.closure import closure
from lattices.functions.expression import all_points, evaluate, fold
from lattices.functions.interpolation import Conflict, is_polynomial
from lattices.functions.interpolation import interpolate as through
from lattices.functions.shortening import short_expression
from lattices.functions.wlp import NotWLPError, interpolate

CASES = [("chain:1", 2), ("chain:4", 2), ("boolean:2", 2), ("divisors:12", 1), ("N5", 2), ("M3", 1)]


def has_constant(expression):
    return fold(expression, lambda node, inner: node.op == "constant" or any(inner))


@pytest.mark.parametrize("method", [through, short_expression])
@pytest.mark.parametrize(
    ("spec", "arity", "constants"),
    [*((*case, True) for case in CASES), ("chain:3", 3, False), ("N5", 3, False), ("M3", 3, False)],
)
def test_a_partial_table_gets_a_function_or_a_true_conflict(spec, arity, constants, method):
    t, random = load_lattice(spec).tables, np.random.default_rng(1)
    every, points = closure(t, arity, constants=constants), all_points(t, arity)
    outcomes = set()
    for _ in range(60):
        rows = random.integers(len(points), size=random.integers(1, 9))
        values = every[rows, random.integers(every.shape[1])]
        if random.random() < 0.6:
            values[random.integers(len(rows))] = random.integers(t.size)
        fits = every[rows] == values[:, None]
        found = method(t, points[rows], values, constants=constants)
        outcomes.add(isinstance(found, Conflict))
        if isinstance(found, Conflict):
            assert not (fits[found.high] & fits[found.low]).any()
        else:
            assert fits.all(axis=0).any()
            assert (evaluate(found, t, points[rows]) == values).all()
            assert constants or not has_constant(found)
    assert outcomes == {False, t.size > 1}


@pytest.mark.parametrize(("spec", "arity"), [("chain:2", 3), ("boolean:2", 1), ("N5", 1), ("M3", 1)])
def test_is_polynomial_on_every_table(spec, arity):
    lattice = load_lattice(spec)
    every = itertools.product(range(len(lattice)), repeat=len(lattice) ** arity)
    expected = set(map(tuple, closure(lattice.tables, arity).T.tolist()))
    assert {table for table in every if is_polynomial(lattice, arity, table)} == expected


def test_rows_by_name_on_more_than_255_elements():
    rows = {("290", "5"): "280", ("5", "290"): "7", ("0", "0"): "3"}
    p = interpolate(chain(300), rows)
    assert {point: p(*point) for point in rows} == rows


def test_the_error_holds_the_two_rows():
    with pytest.raises(NotWLPError) as caught:
        interpolate("N5", {("a",): "b", ("c",): "c", ("b",): "a"})
    assert caught.value.rows == ((("a",), "b"), (("b",), "a"))


@pytest.mark.parametrize("rows", [{}, {"a": "a"}, {("a",): "a", ("a", "b"): "a"}, {("z",): "a"}, {1: "a"}])
def test_malformed_rows(rows):
    with pytest.raises(InputError):
        interpolate("N5", rows)
