"""The sweep: what it covers, which route it takes to the polynomials, and its machine, plain and compiled."""

# ruff: noqa: E501  (a claim reads best on one line)

import collections
import itertools
import math
import subprocess
import sys
import time

import numpy as np
import pytest

from lattices import M3, N5, LimitError, chain, load_lattice
from lattices.classes import census_blocks, lattice_of
from lattices.errors import InternalError
from lattices.limits import check_time, off_the_clock, time_limit
from proofs import load_claims
from proofs.ground.graph import Unknown
from proofs.language.evaluator import Evaluator
from verify import check, exhaustive, prove
from verify.exhaustive import all_cases, check_covered, grounded, packing, runs, search, sweep
from verify.exhaustive.blocks import point_blocks
from verify.exhaustive.sieve import failing


def claim(text):
    return load_claims(text)[-1]


def holds(claim, lattice, arity=1):
    return Evaluator(lattice, arity).value(claim.formula, {})


@pytest.fixture(params=["plain", "compiled"])
def machine(request, monkeypatch):
    monkeypatch.setattr(runs, "_interpreter", runs._Interpreter())
    monkeypatch.setattr(runs, "seconds_to_get", lambda kernel: math.inf if request.param == "plain" else 0)


def test_one_counterexample_lies_in_one_part():
    planted = claim("forall x: vector, k: index. x[k] & median(x) <= x[k] and (k <= 1 implies x != e({1,2}))")
    found = [sweep(planted, chain(3), 9, part=(k, 4)).counterexample for k in range(4)]
    assert [example.refutes() for example in found if example] == [True]


COUNTED = [
    ("forall x y: vector, i j: index, S: subset. x[i] & y[j] <= x[i] | e(S)[i]", "chain:3", 4, 3**8 * 16 * 16),
    ("forall x: vector, s: permutation. x[s(2)] <= join i: index. x[i]", "N5", 4, 5**4 * 24),
    ("forall a b c: element. a <= b implies a & c <= b", "chain:30", 1, 30**3),
    ("(exists a: element. a < 0) implies 1 <= 0", "N5", 1, 1),
    ("forall x: vector. (exists a: element. a < 0) implies x[1] <= 0", "N5", 2, 25),
    ("forall f: function, c: element. is_nondecreasing(f) implies f(const(0)) <= f(const(c))", "N5", 1, 5**6),
    ("forall a: isotone, S: subset. a(N) <= 0 implies a(S) = 0", "chain:3", 3, 168 * 8),
    ("forall p: wlp, m: measure. alpha(p) <= m implies p(e({})) = 0", "chain:3", 2, 20 * 9),
    ("forall f: operation(1), a: element. (forall b: element. f(f(b)) = b) implies f(f(f(a))) = f(a)", "N5", 1, 5**6),
    ("forall X: matrix, x: vector, i: index. X[i, i] & x[i] <= join j: index. X[i, j]", "chain:2", 3, 2**12 * 3),
    (
        "forall f: operation(2), u: element. (forall a: element. f(a, u) = a and f(u, a) = a) implies f(u, u) = u",
        "chain:3", 1, 3**10,
    ),
]  # fmt: skip


@pytest.mark.parametrize(("text", "lattice", "arity", "cases"), COUNTED)
def test_the_parts_add_up_however_each_is_run(text, lattice, arity, cases, monkeypatch):
    job = claim(text), load_lattice(lattice), arity
    assert sweep(*job).cases == sweep(*job, symmetry=False).cases == all_cases(*job) == cases
    alike = [sweep(*job, part=(k, 3)).cases for k in range(3)]
    unlike = []
    for k in range(3):  # as if each part met another machine and an emptier cache
        grounded.cache_clear()
        monkeypatch.setattr(sys.modules["verify.exhaustive.sweep"], "_MAX_COLUMNS", 500 + 77 * k)
        unlike.append(sweep(*job, part=(k, 3)).cases)
    assert unlike == alike
    check_covered(*job, sum(alike))
    with pytest.raises(InternalError, match="covered"):
        check_covered(*job, sum(alike) - 1)


@pytest.mark.parametrize("module", [exhaustive, search])
def test_a_sweep_that_skips_an_assignment_is_an_internal_error(module, monkeypatch):
    real = module.point_blocks

    def short(*args):
        return ((block.take(slice(1, None)), share) for block, share in real(*args))

    monkeypatch.setattr(module, "point_blocks", short)
    with pytest.raises(InternalError, match="covered"):
        sweep(claim("forall a b c d: element. a & b <= a | c & d"), chain(17), 1)


@pytest.mark.parametrize(
    "text",
    [
        "claim mine: forall q: wlp, y: vector. q(y) = dnf(alpha(q), y)",
        "forall g: wlp, u: vector. g(u) = join T: subset. g(e(T)) & (meet j in T. u[j])",
        "forall g: lp, u: vector. g(u) = meet T: subset. g([j: index -> if j in T then 0 else 1]) | join j in T. u[j]",
        "forall g: wlp, a b: element. g(a, b) = g(0, 0) | g(1, 0) & a | g(0, 1) & b | g(1, 1) & a & b",
        "forall g: wlp. exists c d u v: element. forall a b: element. g(a, b) = c | d & a | u & b | v & a & b",
        "forall g: wlp. exists c: setfn. forall u: vector. g(u) = cnf(c, u)",
        "forall g h: wlp, u: vector. "
        "(forall v: vector. (forall i: index. v[i] = 0 or v[i] = 1) implies g(v) = h(v)) implies g(u) = h(u)",
    ],
)  # fmt: skip
def test_a_normal_form_is_swept_by_the_definition_however_it_is_worded(text, monkeypatch):
    monkeypatch.setattr(sys.modules["verify.exhaustive.domains"], "_CHEAP_PAIRS", -1)
    swept = sweep(claim(text), chain(3), 2)
    assert (swept.counterexample, swept.rests_on) == (None, ())
    other = claim("claim pp.dnf: forall p: wlp, x y: vector. p(x & y) <= p(x)")
    assert sweep(other, chain(3), 2).rests_on == ("normal_forms.dnf", "pp.dnf")


@pytest.mark.parametrize("count", [44, 63])
def test_very_many_variables(count):
    names = [f"a{k}" for k in range(count)]
    strict = f"{' & '.join(names)} < {' | '.join(names)}"
    assert check(strict, "chain:2", engine="exhaustive", jobs=1)[0].verdict == "refuted"
    assert prove(strict.replace("<", "<="), jobs=1)[0].verdict == "proved"


def test_the_one_element_lattice_at_the_greatest_arity():
    text = "forall f: function, X: matrix. is_nondecreasing(f) implies f(const(1)) <= f(const(X[1, 2]))"
    assert sweep(claim(text), chain(1), 32).cases == 1
    assert sweep(claim(text.replace("<=", "<")), chain(1), 32).counterexample.refutes()


WITH_TABLES = [
    "forall f: operation(1), a b: element. (forall c: element. f(f(c)) = c) and a <= b implies f(b) <= f(a)",
    "forall f: operation(1). (forall a b: element. a <= b implies f(a) <= f(b)) implies exists a: element. f(a) = a",
    "exists f: operation(1). forall a b: element. f(f(a)) = a and a & f(a) = 0 and (a <= b implies f(b) <= f(a))",
    "forall a: element. exists f: operation(1). f(f(a)) < a or a = 0",
    "forall a: element. a = join b: element where (exists f: operation(1). f(b) = 1 and f(a) = 0 or b = a). b & a",
    "forall a: element. (if (forall f: operation(1). f(a) = f(0)) then 1 else a) != 0",
    "forall c: element. is_wlp([x: vector -> if (exists f: operation(1). f(x[1]) < f(c)) then 1 else c])",
    "forall X: matrix. (join i: index. meet j: index. X[i, j]) <= meet j: index. join i: index. X[i, j]",
    "forall x: vector. exists X: matrix. forall i: index. X[i, n] = x[i] and X[n, i] <= x[1]",
    "forall X: matrix, x: vector, k: index. X[1, k] <= X[k, 1] or x[k] <= x[n]",
    "forall p: wlp, x: vector. p(x[n], x[1]) = p(x)",
]  # fmt: skip


@pytest.mark.parametrize("text", WITH_TABLES)
def test_operations_and_matrices_agree_with_the_evaluator(text, machine):
    for lattice in (chain(1), chain(3), load_lattice("boolean:2")):
        example = sweep(claim(text), lattice, 2).counterexample
        assert (example is None) == holds(claim(text), lattice, 2)
        assert example is None or example.refutes()


@pytest.mark.parametrize(
    ("text", "lattice", "arity", "cause"),
    [
        ("forall f: operation(5), a: element. f(a, a, a, a, a) = a", N5, 1, "3,125 values"),
        ("forall f: operation(2), a: element. f(a, a) & a <= a", M3, 1, "too large"),
        ("forall X: matrix, i: index. X[i, i] <= join j: index. X[i, j]", chain(3), 32, "too large"),
        ("forall a: element. (join X: matrix. X[1, 2] & a) <= a", chain(3), 9, "too large"),
    ],
)
def test_an_oversized_table_is_refused(text, lattice, arity, cause):
    with pytest.raises(LimitError, match=cause):
        sweep(claim(text), lattice, arity, budget=0.1)


@pytest.mark.parametrize(
    "text",
    [
        "a & (b | c) = a & b | a & c",
        "a & (b | c & (d | g & (a | h))) <= b | c & d | g & h | a & c",
        "(forall x y z: element. x <= z implies x | y & z = (x | y) & z) implies "
        "(forall a b c: element. a & (b | c) = a & b | a & c)",
        "forall a: element. exists b: element. a & b = 0 and a | b = 1",
        "forall a: element. a & (join b: element where a & b = 0. b) = 0",
    ],
)
def test_the_sieve_agrees_with_the_evaluator(text, machine):
    for size in (1, 2, 4) if "h" in text else (1, 2, 5, 7):
        rows = np.concatenate(list(census_blocks("lattices", size)))
        expected = [not holds(claim(text), lattice_of(row)) for row in rows]
        assert failing(claim(text), rows, math.inf).tolist() == expected


@pytest.mark.parametrize("lattice", ["chain:3", "N5", "partitions:4", "chain:5*chain:6", "chain:300"])
def test_each_assignment_is_seen_by_packed_and_by_dense_code(lattice, machine):
    lattice = load_lattice(lattice)
    names = lattice.elements
    for a, b in itertools.product([names[1], names[-2]], [names[0], names[len(names) // 2], names[-1]]):
        sides = f"a & b = '{lattice.meet(a, b)}' and a | b = '{lattice.join(a, b)}'"
        example = sweep(claim(f"not (a = '{a}' and b = '{b}' and {sides})"), lattice, 1).counterexample
        assert example.assignment == {"a": a, "b": b}


def test_a_small_check_does_not_load_numba():
    program = (
        "import sys; from verify import check; "
        "assert all(check(['pp', 'decomposition'], 'chain:3', arity='1..2', jobs=1)); "
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], timeout=120).returncode == 0


def test_compiling_counts_against_no_time_limit(monkeypatch):
    now = time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now)
    with time_limit(1):
        with off_the_clock():
            now += 2
        check_time()
        now += 2
        with pytest.raises(LimitError):
            check_time()


@pytest.mark.parametrize(
    ("size", "width", "parts"), [(1, 1, 2), (3, 1, 1), (3, 7, 3), (4, 5000, 1), (4, 100, 2)]
)
def test_the_points_are_the_ascending_ones_in_order_with_their_orbits(size, width, parts):
    x, y = Unknown("vector", 1), Unknown("element", 2)
    orbits = collections.Counter(
        (*sorted(point[:2]), *sorted(point[2:6]), point[6])
        for point in itertools.product(range(size), repeat=7)
    )
    found = []
    for k in range(parts):
        blocks = list(point_blocks(size, {x: 6, y: 1}, width, {x: (0, 2, 3, 4)}, (k, parts)))
        points = [tuple(p) for block, _ in blocks for p in np.vstack(list(block.values.values())).T.tolist()]
        assert points == sorted(points)
        assert all(len(block) <= width for block, _ in blocks)
        found += zip(points, (weight for block, _ in blocks for weight in block.weights), strict=True)
    assert sorted(found) == sorted(orbits.items())


@pytest.mark.parametrize("lattice", ["chain:2", "N5", "partitions:4", "chain:5*chain:6"])
@pytest.mark.parametrize("may_compile", [False, True])
def test_a_plane_is_set_where_its_irreducible_is_below(lattice, may_compile, monkeypatch):
    monkeypatch.setattr(packing, "_MANY_BYTES", 0)
    t = load_lattice(lattice).tables
    rows = np.random.default_rng(0).integers(0, t.size, (3, 600), np.uint8)[::-1, 7:530]
    planes = np.zeros((3, 3, len(t.join_irreducibles), 4), np.uint64)
    packing.pack(rows, planes, t, may_compile)
    for j, irreducible in enumerate(t.join_irreducibles):
        words = planes[:, :, j].reshape(3, -1).copy().view(np.uint8)
        assert (np.unpackbits(words, axis=1, count=523, bitorder="little") == t.leq[irreducible][rows]).all()
