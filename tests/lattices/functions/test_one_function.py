"""The methods of a `WLP` against the paper's definitions."""

import itertools
import pickle
from functools import reduce

import pytest

from lattices import InputError, LimitError, load_lattice
from lattices.functions.enumeration import all_functions
from lattices.functions.wlp import constant, variables

EVERY = [("chain:1", 2), ("chain:4", 1), ("chain:3", 2), ("chain:2", 3), ("boolean:2", 2)]


def corner(p, subset):
    return [p.lattice.top if i + 1 in subset else p.lattice.bottom for i in range(p.arity)]


def disjunctive(lattice, a, x):
    terms = (reduce(lattice.meet, (x[i - 1] for i in s), value) for s, value in a.items())
    return reduce(lattice.join, terms, lattice.bottom)


def median(lattice, a, b, c):
    return reduce(lattice.join, [lattice.meet(a, b), lattice.meet(a, c), lattice.meet(b, c)])


@pytest.mark.parametrize(("spec", "arity"), EVERY)
def test_set_functions_and_forms(spec, arity):
    lattice, whole = load_lattice(spec), frozenset(range(1, arity + 1))
    for p in all_functions(lattice, arity):
        alpha, beta, measure, table = p.alpha(), p.beta(), p.measure(), p.table()
        assert len(alpha) == 2**arity
        for s in alpha:
            assert (alpha[s], beta[s]) == (p(*corner(p, s)), p(*corner(p, whole - s)))
            rises, falls = (all(f[s] != f[s - {i}] for i in s) for f in (alpha, beta))
            assert p.alpha_star()[s] == (alpha[s] if rises else lattice.bottom)
            assert p.beta_star()[s] == (beta[s] if falls else lattice.top)
        assert p.dnf().table() == p.cnf().table() == p.simplified().table() == table
        assert (measure[frozenset()], measure[whole]) == (lattice.bottom, lattice.top)
        halves = {k: [half.table() for half in p.decomposition(k)] for k in whole}
        for x, value in table.items():
            assert value == p(*x) == disjunctive(lattice, alpha, x)
            assert value == median(
                lattice, alpha[frozenset()], disjunctive(lattice, measure, x), alpha[whole]
            )
            for k, (low, high) in halves.items():
                assert low[x] == table[(*x[: k - 1], lattice.bottom, *x[k:])]
                assert high[x] == table[(*x[: k - 1], lattice.top, *x[k:])]


@pytest.mark.parametrize("spec", ["chain:3", "boolean:2"])
def test_no_disjunctive_form_has_fewer_terms(spec):
    lattice, subsets, fewest = load_lattice(spec), [(), (1,), (2,), (1, 2)], {}
    points = list(itertools.product(lattice.elements, repeat=2))
    for values in itertools.product(lattice.elements, repeat=4):
        table = tuple(disjunctive(lattice, dict(zip(subsets, values, strict=True)), x) for x in points)
        fewest[table] = min(fewest.get(table, 4), max(1, 4 - values.count(lattice.bottom)))
    for p in all_functions(lattice, 2):
        assert str(p.cnf().dnf()).count("|") + 1 == fewest[tuple(p.table().values())]


@pytest.mark.parametrize(("spec", "arity"), [("chain:3", 2), ("N5", 1)])
def test_operations_and_order_are_pointwise(spec, arity):
    lattice = load_lattice(spec)
    tables = [(p, p.table()) for p in all_functions(lattice, arity)]
    for (p, f), (q, g) in itertools.product(tables, repeat=2):
        below = all(lattice.leq(f[x], g[x]) for x in f)
        assert (p <= q, q >= p, p == q) == (below, below, f == g)
        assert (p < q) == (q > p) == (below and f != g)
        assert (p & q).table() == {x: lattice.meet(f[x], g[x]) for x in f}
        assert (p | q).table() == {x: lattice.join(f[x], g[x]) for x in f}
        assert p(*[q] * arity).table() == {x: f[(g[x],) * arity] for x in f}


def test_equal_functions_hash_alike_whatever_their_spelling():
    x1, x2 = variables("N5", 2)
    assert len({x1, x1 | x1 & x2, *variables("N5", 1), pickle.loads(pickle.dumps(x1))}) == 1
    assert x1 != variables("M3", 2)[0]
    assert x1 != "x1"


def test_corners_do_not_decide_equality_on_the_pentagon():
    (x,) = variables("N5", 1)
    p, q = (x | "c") & "b", x & "b"
    assert p.alpha() == q.alpha()
    assert q < p


def test_bounds_print_bare_and_other_elements_quoted():
    (x,) = variables("divisors:6", 1)
    assert str("1" | "2" & x & "6") == "0 | ('2' & x1 & 1)"


def test_a_deep_or_shared_expression_needs_no_recursion():
    x1, x2 = variables("N5", 2)
    p = x1
    for _ in range(4000):
        p = (p | "a") & x2
    assert p("c", "b") == "b"
    for _ in range(40):
        p = (p | "a") & (p | x1)
    assert p("c", "b") == "b"
    with pytest.raises(LimitError):
        str(p)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda x: x.dnf(), "needs a distributive lattice"),
        (lambda x: x.cnf(), "needs a distributive lattice"),
        (lambda x: x.measure(), "needs a distributive lattice"),
        (lambda x: x.decomposition(1), "needs a distributive lattice"),
        (lambda x: x.sorted_forms(), "needs a chain"),
        (lambda x: x("a", "b"), "takes 1 arguments"),
        (lambda x: x(1), "a string"),
        (lambda x: x & "z", "no element 'z'"),
        (lambda x: x & constant("M3", "a"), "different lattices"),
        (lambda _: variables("chain:2", 2)[0].decomposition(3), "from 1 to 2"),
        (lambda _: variables("chain:2", 2)[0].sorted_forms([1, 1]), "once each"),
    ],
)
def test_misuse(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(*variables("N5", 1))
