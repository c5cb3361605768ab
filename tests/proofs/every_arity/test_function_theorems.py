"""Theorems about functions, with no hints, and their false neighbours."""

import itertools
import random
from pathlib import Path

import pytest

from lattices import boolean, chain
from lattices.limits import OutOfTime, time_limit
from proofs import load_claims, parse_claims
from proofs.every_arity import EveryArityProof, Stuck, prove_every_arity
from proofs.every_arity.tableau.clauses import Clauses
from proofs.language.evaluator import Evaluator

TEXT = (Path(__file__).parents[2] / "data" / "claims" / "literature.wlp").read_text(encoding="utf-8")

MORE = """
def rises(u: operation(1)) = forall a b: element. a <= b implies u(a) <= u(b)
def increasing(x: vector, s: permutation) = forall i j: index. i < j implies x[s(i)] <= x[s(j)]
def upper(s: permutation, i: index) = {j: index. exists k: index. s(k) = j and k >= i}
def maximum(w: vector) = [x: vector -> join i: index. w[i] & x[i]]

claim theorem.term_functions over chains:
  forall f: function. is_lp(f) iff is_wlp(f) and (forall x: vector. exists i: index. f(x) = x[i])
claim theorem.levels_at_entries over chains:
  forall m: measure, x: vector. sugeno(m, x) = join k: index. x[k] & m({i: index. x[i] >= x[k]})
claim theorem.possibility:
  forall m: measure. (forall S T: subset. m(S | T) = m(S) | m(T))
    implies (exists w: vector. forall x: vector. sugeno(m, x) = maximum(w)(x))
claim theorem.reworded over chains:
  forall m: measure, x: vector, s: permutation.
    increasing(x, s) implies sugeno(m, x) = join i: index. x[s(i)] & m(upper(s, i))
claim theorem.by_its_values over lattices:
  forall f: function. is_sugeno(f) implies is_wlp(f)
claim theorem.ordinal over chains:
  forall p: lp, u: operation(1), x: vector. rises(u) implies u(p(x)) = p([i: index -> u(x[i])])
claim theorem.maxima_commute:
  forall v w: vector, X: matrix.
    maximum(v)([i: index -> maximum(w)([j: index -> X[i, j]])])
    = maximum(w)([j: index -> maximum(v)([i: index -> X[i, j]])])
claim theorem.associative:
  forall p: wlp, a b c: element. p(p(a, b), c) = p(a, p(b, c))
claim theorem.any_value_between:
  forall x: vector, c: element.
    (exists m: measure. sugeno(m, x) = c) iff (meet i: index. x[i]) <= c and c <= (join i: index. x[i])
claim theorem.two_points:
  forall a b c d: element.
    a <= b and c <= d and d <= c | b and d & a <= c
    implies (exists p: wlp. p(const(a)) = c and p(const(b)) = d)
claim theorem.ordered_maximum over chains:
  forall w x: vector, s: permutation.
    sorted(x, s) implies (join i: index. w[i] & kth_smallest(x, i)) = (join i: index. w[i] & x[s(i)])
claim theorem.extreme_statistics over lattices:
  forall x: vector, k: index. kth_smallest(x, 1) <= x[k] and x[k] <= kth_largest(x, 1)
claim theorem.statistics_are_terms:
  forall k: index. is_lp([x: vector -> kth_smallest(x, k)])

claim false.two_points:
  forall a b c d: element. a <= b and c <= d implies (exists p: wlp. p(const(a)) = c and p(const(b)) = d)
claim false.statistics:
  forall x: vector, k: index. kth_smallest(x, k) <= kth_largest(x, k)
claim false.possibility:
  forall m: measure, x: vector. sugeno(m, x) = join i: index. m({i}) & x[i]
claim false.interpolant:
  forall a: setfn. exists p: wlp. forall S: subset. p(e(S)) = a(S)
claim false.sortable:
  forall x: vector. exists s: permutation. sorted(x, s)
"""

SLOW = ("theorem.range_homogeneous", "theorem.idem_horizontal_chains", "theorem.hmp_compatible")
CLAIMS = {claim.name: claim for claim in parse_claims(TEXT + MORE)}
SMALL = [(chain(3), 1), (chain(2), 2), (boolean(2), 1), (boolean(2), 2)]


def attempt(claim):
    return prove_every_arity(claim, claim.over)


@pytest.mark.parametrize(
    "name", [name for name in CLAIMS if name.startswith("theorem") and name not in SLOW[1:]]
)
def test_a_theorem_is_proved_with_no_hints(name):
    proof = attempt(CLAIMS[name])
    assert isinstance(proof, EveryArityProof), proof
    assert not proof.written


@pytest.mark.parametrize(
    "name", ["strong_idem_alone", "possibility", "interpolant", "sortable", "two_points", "statistics"]
)
def test_a_false_neighbour_is_not(name):
    claim = CLAIMS[f"false.{name}"]
    small = (Evaluator(lattice, arity) for lattice, arity in SMALL if lattice.is_in(claim.over))
    assert not all(evaluator.value(claim.formula, {}) for evaluator in small)
    assert isinstance(attempt(claim), Stuck)


SEPARATELY = """
def mixed(T: subset, y x: vector) = [i: index -> if i in T then y[i] else x[i]]
lemma on_a_subset over lattices:
  forall h: function, x y: vector, T: subset.
    (forall z: vector, j: index, d: element. z[j] <= d implies h(z) <= h(z[j := d])) and x <= y
    implies h(x) <= h(mixed(T, y, x))
proof
  induction on T
  case empty:
    have mixed(T, y, x) = x
  case insert:
    have mixed(T, y, x) = mixed(R, y, x)[k := y[k]]
    have mixed(R, y, x)[k] <= y[k]
"""
RISES = """
claim rises:
  forall f: function. (forall x: vector, k: index, c: element. f(x) <= f(x[k := x[k] | c]))
    implies is_nondecreasing(f)
"""


def test_a_users_lemma_is_used_by_what_it_says():
    assert isinstance(attempt(load_claims(RISES)[0]), Stuck)
    assert attempt(parse_claims(SEPARATELY + RISES)[-1]).rests_on == ("on_a_subset",)


def test_a_false_lemma_is_not_used():
    lemma = "lemma wrong: forall f: function. is_nondecreasing(f) implies is_wlp(f)\n"
    claim = "claim c: forall g: function. (forall x y: vector. g(x) <= g(x | y)) implies is_wlp(g)"
    assert isinstance(attempt(parse_claims(lemma + claim)[-1]), Stuck)


def test_the_search_keeps_to_a_time_limit():
    with pytest.raises(OutOfTime), time_limit(0.05):
        attempt(CLAIMS[SLOW[1]])


@pytest.mark.parametrize("seed", range(4))
def test_the_clause_learner_agrees_with_truth_tables(seed):
    rng, variables = random.Random(seed), range(2, 9)

    def satisfies(true, clauses):
        return all(any((abs(v) in true) == (v > 0) for v in clause) for clause in clauses)

    tables = [set(itertools.compress(variables, bits)) for bits in itertools.product((0, 1), repeat=7)]
    for _ in range(10):
        solver, clauses = Clauses(), []
        while (true := solver.solve()) is not None:
            assert satisfies(set(true), clauses)
            clauses.append(
                [v * rng.choice((1, -1)) for v in rng.sample(variables, rng.choice((1, 3, 3, 3, 3)))]
            )
            solver.add(clauses[-1])
        assert not any(satisfies(table, [clauses[k] for k in solver.clash]) for table in tables)
