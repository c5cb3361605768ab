"""The kernel's scripts, read back and evaluated in concrete lattices."""

import itertools
import random
from pathlib import Path

import pytest
from campaign.scripts import Model, read

from lattices import M3, N5, boolean, chain
from lattices.lattice import CLASSES, is_subclass
from proofs import load_claims
from proofs.kernel import background
from proofs.kernel.goals import cases, meaningful, statement
from proofs.kernel.theorem import LAWS
from proofs.kernel.vocabulary import axioms
from proofs.language.evaluator import Evaluator
from proofs.language.parser import parse_formula

LATTICES = {"one": chain(1), "two": chain(2), "three": chain(3), "2x2": boolean(2), "N5": N5, "M3": M3}
NEIGHBOURS = load_claims(Path(__file__).parents[2] / "neighbours.wlp")


@pytest.mark.parametrize("name", LATTICES)
def test_background_axioms_hold(name):
    laws = [line for line in read(background.TEXT) if line[0] == "assert"]
    assert len(laws) == background.TEXT.count("(assert")
    for n in (1, 2, 3) if len(LATTICES[name]) <= 2 else (1, 2):
        model = Model(LATTICES[name], n, most=16)
        assert [law for law in laws if not model.value(law, {})] == []


@pytest.mark.parametrize("name", LATTICES)
def test_cited_axioms_hold_in_their_classes(name):
    lattice = LATTICES[name]
    for claim in (claim for claim in axioms().values() if lattice.is_in(claim.over)):
        costly = claim.name.startswith("wlp") and len(lattice) > 3
        for n in (1,) if costly else (1, 2, 3) if len(lattice) <= 2 else (1, 2):
            plain = Evaluator(lattice, n)
            every = list(itertools.product(*(plain.domain(binder.data.sort) for binder in claim.prefix)))
            for values in random.Random(0).sample(every, min(len(every), 300)):
                assert plain.value(claim.matrix, dict(zip(claim.leading.values(), values, strict=True))), (
                    claim.name
                )


def test_a_class_obeys_the_laws_of_the_classes_that_contain_it():
    assert {narrow: {wide for wide in CLASSES if is_subclass(narrow, wide)} for narrow in CLASSES} == LAWS


def agrees(claim, lattice, n):
    expected = Evaluator(lattice, n).value(claim.formula, {})
    for sign in (1, -1):
        model = Model(lattice, n)
        assert model.value(model.load(claim.formula, sign)[0], {}) == expected, (claim.name, lattice, n)


@pytest.mark.parametrize("claims", ["paper", "beyond", NEIGHBOURS], ids=["paper", "beyond", "neighbours"])
def test_claims_translate_to_what_the_evaluator_says(claims):
    for claim in load_claims(claims):
        for lattice, n in [(chain(1), 1), (chain(3), 1), (chain(2), 2)]:
            if claim.applies_at(n):
                agrees(claim, lattice, n)


@pytest.mark.parametrize(
    "text",
    [
        "forall f: operation(2), a b: element. f(a, b) = f(b, a) implies f(a, a) = a",
        "exists f: operation(2), g: operation(1). forall a b: element. f(g(a), b) = a & b and g(a) != a",
        "exists X: matrix. X[1, n] < X[n, 1]",
        "forall X: matrix, i j: index. X[i, j] = X[j, i]",
        "forall p: function, x: vector. p(x[1], x[n]) = p(x)",
        "forall p: function, x: vector. p(x[n], x[1]) = p(x)",
        "forall x: vector. kth_smallest(x, n) = x[1] | x[2]",
    ],
)
def test_operations_and_matrices_translate_to_what_the_evaluator_says(text):
    for lattice in (chain(1), chain(2)):
        agrees(parse_formula(text), lattice, 2)


TERMS = [
    "median(a, b, x[i])",
    "dual_median(a, b, x[i], x[1], 1)",
    "median(x, x & b, a)",
    "dual_median(x, [j: index -> x[s(j)] | b], a)",
    "median([j in S -> x[j]], [j in S -> b], a)",
    "dual_median([j in S -> x[j]], [j in N - S -> a], x[i := b], a)",
    "median(x, [j in N - {1} -> x[j] & a])",
    "join j in S. meet k: index where k != j. x[k] | a",
    "meet j k: index where j < k. x[j] | x[k] & b",
    "join t: permutation, T: subset where T <= S. x[t(i)] & (meet j in T. e(S)[t(j)])",
    "if a < b then x[i] else if S > {i} or card(S) * 2 + 1 >= card(N) then b else const(a)[i]",
    "if (exists j in S. x[j] > a) iff x >= e(S) then a else b",
    "if {j in S. j <= s(i)} = S & {1, i} | {} then (x | b)[i] else [T: subset -> e(T)[i]](S - {1} - {i})",
    "if [T: subset -> e(T)[i]] < [T: subset -> a] or x != const(b) then 0 else [y: vector -> y[i]](x)",
]


@pytest.mark.parametrize("text", TERMS)
def test_terms_translate_to_the_same_values(text):
    claim = parse_formula(
        f"forall a b: element, x: vector, i: index, S: subset, s: permutation, c: element. c = ({text})"
    )
    choose = random.Random(text).choice
    for lattice, n in [(chain(1), 2), (boolean(2), 3), (N5, 2), (M3, 3)]:
        model = Model(lattice, n)
        (_, variables, (_, _, term)), _ = model.load(claim.formula, -1)
        for _ in range(25):
            values = [choose(model.domain(sort)) for _, sort in variables]
            env = dict(zip(claim.leading.values(), values, strict=True))
            named = {name: value for (name, _), value in zip(variables, values, strict=True)}
            assert model.value(term[1], named) == model.plain.value(claim.matrix.args[1], env)


@pytest.mark.parametrize("name", ["one", "three", "2x2", "N5", "M3"])
def test_the_axioms_that_define_symbols_hold(name):
    claim = parse_formula(
        "forall p: function, m: measure, x: vector, s: permutation, S: subset, c: element. "
        "sorted(x, s) implies "
        "(meet i in tail(s, 1). x[i]) | (join i in S. x[i]) = (if c < p(x) then alpha(p)(S) else x[1])"
    )
    model = Model(LATTICES[name], 2, most=3)
    _, laws = model.load(claim.formula, -1)
    assert len(laws) > 10
    assert [law for law in laws if not model.value(law, {})] == []


@pytest.mark.parametrize(
    ("text", "strong", "failing"),
    [
        ("forall p: wlp. p(const(0)) = 0", False, {"constant"}),
        ("forall p: lp. p(const(0)) = 0", False, set()),
        ("forall p: wlp, x y: vector. p(x & y) = p(x) & p(y)", False, {"join"}),
        ("forall p: lp, x y: vector. p(x | y) = p(x) | p(y)", False, {"meet"}),
        ("forall x y: vector, p: wlp. p(x) = p(y)", False, {"projection"}),
        ("forall S: subset. S != {}", False, {"empty"}),
        ("forall S: subset where card(S) > 0. S != N", False, {"insert"}),
        ("forall S: subset. S != {}", True, {"step"}),
        ("forall S: subset. S != N", True, {"step"}),
        ("forall k: index, S: subset. card(S - {k}) < 2", True, set()),
    ],
)
def test_a_false_goal_has_a_false_case(text, strong, failing):
    claim = parse_formula(text)
    variable = claim.leading.get("p") or claim.leading["S"]
    model = Model(chain(2), 2)
    found = cases(claim.formula, variable, strong=strong)
    assert {name for name, case in found.items() if not model.value(model.load(case, -1)[0], {})} == failing
    assert model.plain.value(claim.formula, {}) == (not failing)


@pytest.mark.parametrize(
    "heading",
    [
        *("", "at odd arities", "at even arities", "at arities 3..", "at odd arities at arities 2.."),
        *("at arity 3", "at arities 2..4", "at odd arities at arities 2..6"),
    ],
)
def test_the_goal_covers_each_arity_of_the_claim(heading):
    (claim,) = load_claims(f"claim absurd {heading}: forall x: vector. median(x) != median(x)")
    for n in range(1, 7):
        model = Model(chain(1), n)
        assert model.value(model.load(statement(claim), -1)[0], {}) != claim.applies_at(n)
        odd, _ = meaningful(claim)
        assert model.value(model.load(odd, -1)[0], {}) == (n % 2 == 1 or not claim.applies_at(n))
