"""Claims aimed at the corners of the engines, each with a verdict that was worked out by hand."""

import json

import pytest

from lattices import InputError, Lattice, load_lattice
from lattices.lattice import CLASSES
from proofs import load_claims, parse_claims
from proofs.encodings import QUICK, RICH, attempt_in_class
from proofs.every_arity import Stuck, prove_every_arity
from verify import check, prove, replay, search

JOIN = "def J(f: function) = join c: element. f(const(c)) "
SAME = "def same(v: element) = join c: element where c = v. c "
OPTIONS = {"jobs": 1, "timeout": 30}


def diamond(width):
    atoms = [f"a{k}" for k in range(width)]
    return Lattice(["0", *atoms, "1"], [pair for a in atoms for pair in (["0", a], [a, "1"])])


LATTICES = {
    "M70": diamond(70),
    "upside down": Lattice(["1", "m", "0"], [["1", "m"], ["m", "0"]]),
    "inside": Lattice(["lo", "0", "1", "hi"], [["lo", "0"], ["lo", "1"], ["0", "hi"], ["1", "hi"]]),
}


def replayed(results):
    if results.status == 1:
        assert all(replay(json.loads(json.dumps(results.to_json()))))
    return results


ON_ONE_LATTICE = [
    # Each case of the leading indices has its own instances of the inner binders.
    ("forall k: index, x: vector. (forall b: element. x[k] <= b) implies x[2] = 0", "chain:3", 2, False),
    ("forall k: index, x: vector. (join a: setfn. a({}) & x[k]) = x[2]", "chain:3", 2, False),
    ("forall S: subset. is_lp([x: vector -> join i in S. x[i]])", "chain:2", 2, False),
    ("forall S: subset. exists a: element. a = 1 and const(a) = e(S)", "N5", 2, False),
    # The one-element lattice.
    ("0 = 1", "chain:1", 1, True),
    ("exists a b: element. a != b", "chain:1", 1, False),
    ("forall f: function. is_lp(f)", "chain:1", 3, True),
    ("forall S T: subset. e(S) = e(T) implies S = T", "chain:1", 1, False),
    ("forall m: measure, a: binary. m = a", "chain:1", 2, True),
    ("forall x: vector. {i: index. x[i] = 1} = N", "chain:1", 2, True),
    ("(join p: wlp. p(e({}))) < 1", "chain:1", 1, False),
    # Arity 1, and empty joins and meets.
    ("forall p: lp, x: vector. p(x) = x[1] and median(x) = x[1]", "M3", 1, True),
    ("forall m: measure, x: vector. sugeno(m, x) = x[1]", "N5", 1, True),
    ("forall x: vector. (join i in {}. x[i]) = 0 and (meet i in {}. x[i]) = 1", "N5", 2, True),
    ("(join a: element where a < a. 1) = 0 and (meet p: wlp where p < p. 0) = 1", "M3", 1, True),
    ("(exists i in {}. 0 = 0) or not (forall i in {}. 0 = 1)", "chain:2", 2, False),
    ("forall a: element. (join b: element where b < a. b) = a implies a = 0 or a = 1", "M3", 1, True),
    # Shadowed names.
    ("forall a: element. forall a: element. exists a: element. a = 1", "N5", 1, True),
    ("forall a: element where a = 0. forall a: element. a = 0", "chain:2", 1, False),
    ("forall i: index, x: vector. x[i] = (join i in {i}. x[i])", "chain:3", 2, True),
    ("forall alpha: wlp, median: vector. alpha(median) <= alpha(e(N))", "N5", 1, True),
    # Elements named 0 or 1 that are not the bounds.
    ("'1' = 0 and '0' = 1", "upside down", 1, True),
    ("'0' | '1' = 1 and '0' & '1' = 0 and 0 < '0'", "inside", 1, True),
    ("forall p: wlp. p(e({})) != '0'", "inside", 1, False),
    ("forall p: wlp. p(e({})) != 1", "upside down", 1, False),
    ("forall p: wlp. p(e(N)) != 0", "inside", 2, False),
    ("forall f: function. f != [x: vector -> x[1] & '1']", "inside", 1, False),
    # More than 64 join-irreducibles, or more than 255 elements.
    ("forall a b: element. a <= b or b <= a", "chain:300", 1, True),
    ("forall a b: element. a = '299' and b = '43' implies a = b", "chain:300", 1, False),
    ("forall a: element. a < '256' or '256' <= a", "chain:300", 1, True),
    ("forall p: wlp. p(e({})) != '257' or p(e(N)) != '298'", "chain:300", 1, False),
    ("forall p: wlp, x: vector. p(x) = median(p(e({})), x[1], p(e(N)))", "chain:70", 1, True),
    ("forall p: lp, x: vector. p(x) != '66' or x[1] = '66'", "chain:70", 2, False),
    ("forall m: measure. m({1}) != '290'", "chain:300", 2, False),
    ("forall a: element. exists b: element. a & b = 0 and a | b = 1", "boolean:9", 1, True),
    ("forall a b: element. a | b = 1 implies a = 1 or b = 1", "boolean:9", 1, False),
    ("forall a: binary. a({}) = 0", "boolean:9", 1, False),
    ("forall a b c: element. c <= a implies a & (b | c) = a & b | c", "M70", 1, True),
    ("forall a: element. a & ('a68' | 'a69') = a & 'a68' | a & 'a69'", "M70", 1, False),
    ("(join a: element where a != 'a69' and a < 1. a) = 1", "M70", 1, True),
    ("forall x: vector. x[1] != 'a69' or x[2] != 'a67'", "M70", 2, False),
    # The bits past the last assignment of a block read as the bottom, which is no value of these sorts.
    ("forall m: measure. m(N) = 1", "chain:3", 3, True),
    ("forall p: lp. p(e(N)) != 0", "chain:2", 4, True),
    ("forall m: measure. exists S: subset, a: element. 0 < a and a <= m(S)", "boolean:2", 3, True),
]


@pytest.mark.parametrize("engine", ["exhaustive", "z3"])
@pytest.mark.parametrize(("text", "lattice", "arity", "holds"), ON_ONE_LATTICE)
def test_on_one_lattice(text, lattice, arity, holds, engine):
    lattice = LATTICES.get(lattice) or load_lattice(lattice)
    (result,) = replayed(check(text, lattice, arity=arity, engine=engine, **OPTIONS))
    assert result.verdict == ("holds" if holds else "refuted"), result.reason


def test_a_function_on_a_long_chain_keeps_its_values():
    text = "forall f: function. f(const('280')) != '270'"
    (result,) = replayed(check(text, "chain:300", arity=1, **OPTIONS))
    assert result.counterexample.assignment["f"][("280",)] == "270"


def never_proved(text, over, arity):
    """Each method alone, since in `prove` a small counterexample would hide a wrong proof."""
    (claim,) = load_claims(text)
    attempts = [attempt_in_class(claim, over, arity, effort) for effort in (QUICK, RICH)]
    return not any(attempt.proof for attempt in attempts) and isinstance(
        prove_every_arity(claim, over), Stuck
    )


@pytest.mark.parametrize("over", CLASSES)
@pytest.mark.parametrize(
    "text",
    [
        "0 < 1",
        "exists a b: element. a != b",
        "forall S T: subset. e(S) = e(T) implies S = T",
        "forall m: measure. m({}) != m(N)",
        "not is_lp([x: vector -> 0])",
        "exists f: function. not is_wlp(f)",
        "forall p: lp. (if p(e({})) = 1 then 0 else 1) != 0",
    ],
)
def test_what_fails_in_the_one_element_lattice_alone(text, over):
    assert never_proved(text, over, 2)
    (result,) = replayed(prove(text, over=over, arity=2, **OPTIONS))
    assert len(result.counterexample.lattice) == 1


@pytest.mark.parametrize("over", CLASSES)
def test_each_case_has_its_own_instances_in_a_class(over):
    assert never_proved(
        "forall k: index, x: vector. (forall b: element. x[k] <= b) implies x[2] = 0", over, 2
    )


@pytest.mark.parametrize(
    ("text", "over"),
    [
        ("0 = 1 or (exists a: element. 0 < a and (forall b: element. b < a implies b = 0))", "boolean"),
        ("0 = 1 or (exists a: element. 0 < a and (forall b: element. b < a implies b = 0))", "chains"),
        ("forall f: function. is_nondecreasing(f) implies (exists c: element. f(const(c)) = c)", "chains"),
        ("forall f: function. is_nondecreasing(f) implies (exists c: element. f(const(c)) = c)", "lattices"),
        ("forall a: element. exists b: element. forall c: element. a & c = 0 iff c <= b", "distributive"),
        ("forall f: function. exists x: vector. forall y: vector. not f(x) < f(y)", "chains"),
        ("forall f: function, x: vector. f(x) <= (join y: vector. f(y))", "chains"),
        (JOIN + "claim c: forall f: function. J(f) = J(f)", "chains"),
        (JOIN + "claim c: forall f: function, a: element. exists t: element. t = J(f) | a", "chains"),
        (JOIN + SAME + "claim c: forall f: function. exists t: element. t = same(J(f))", "chains"),
        (JOIN + SAME + "def K(f: function) = same(J(f)) claim c: forall f: function. K(f) = K(f)", "chains"),
        (JOIN + "def K(a: element) = join c: element. c claim c: forall f: function. 1 = K(J(f))", "chains"),
    ],
)
def test_what_is_true_in_finite_lattices_only_is_not_proved(text, over):
    assert search(text, over=over, max_size=4, arity=1, **OPTIONS)
    assert never_proved(text, over, 1)


@pytest.mark.parametrize(
    ("text", "true", "false"),
    [
        ("c <= d implies (exists p: {}. p(const(0)) = c and p(const(1)) = d)", "wlp", "lp"),
        ("exists m: {}. m({{1}}) = c and m(N) = c", "isotone", "measure"),
    ],
)
def test_a_witness_made_of_elements_must_have_the_sort(text, true, false):
    true, false = (f"forall c d: element. {text.format(sort)}" for sort in (true, false))
    assert attempt_in_class(*load_claims(true), "distributive", 2, RICH).proof
    assert prove(false, arity=2, **OPTIONS)[0].verdict == "refuted"
    assert never_proved(false, "distributive", 2)


def test_a_definition_named_like_an_order_statistic_gets_none_of_its_laws():
    text = """def kth_smallest(x: vector, k: index) = x[k]
              claim c: forall x: vector. kth_smallest(x, 1) = meet i: index. x[i]"""
    assert prove(text, **OPTIONS)[0].verdict == "refuted"
    assert never_proved(text, "distributive", 2)


@pytest.mark.parametrize(
    ("text", "first_failure"),
    [
        ("forall i j: index. i = j", 2),
        ("forall s: permutation, i: index. s(s(i)) = i", 3),
        ("forall S: subset. card(S) <= 5", 6),
        ("card(N) * card(N) != 49", 7),
        ("forall i: index. i <= 3", 4),
        ("forall p: lp. exists i j: index. p(e({i, j})) = 1", 3),
    ],
)
def test_what_is_true_at_small_arities_only_is_not_proved_at_all(text, first_failure):
    assert isinstance(prove_every_arity(*load_claims(text), "chains"), Stuck)
    results = replayed(prove(text, over="chains", arity=f"{first_failure - 1}..{first_failure}", **OPTIONS))
    assert [result.verdict for result in results] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("claim c: forall x: vector. x[3] <= (join i: index. x[i])", [("proved", "all")]),
        ("claim c at arities 2..3: card(N) = 2", [("proved", 2), ("refuted", 3)]),
        ("claim c at even arities: card(N) != 1 and card(N) != 3", [("proved", "all")]),
        ("claim c at odd arities: card(N) != 3", [("refuted", 3)]),
        ("claim c at arities 3..: card(N) != 3", [("refuted", 3)]),
        ("claim c: card(N) <= 32", [("undecided", "all")]),
    ],
)
def test_a_claim_is_proved_at_its_own_arities(text, expected):
    assert [(result.verdict, result.arity) for result in prove(parse_claims(text), **OPTIONS)] == expected


def test_a_median_of_an_even_number_of_terms_is_never_proved():
    text = "forall x: vector. median(x) <= 1"
    assert isinstance(prove_every_arity(*load_claims(text), "chains"), Stuck)
    with pytest.raises(InputError, match="odd number"):
        prove(text, **OPTIONS)


def test_a_counterexample_in_a_chain_may_be_long():
    text = "forall x: vector. exists i j: index. i != j and x[i] = x[j]"
    attempt = attempt_in_class(*load_claims(text), "chains", 6)
    assert attempt.candidate.refutes() and len(attempt.candidate.lattice) >= 6


def test_a_model_of_a_chain_may_hold_negative_integers():
    text = "forall p: wlp, x: vector. p(e({})) = p(x)"
    assert attempt_in_class(*load_claims(text), "chains", 3).candidate.refutes()


@pytest.mark.parametrize(
    ("text", "over"),
    [
        ("forall p q: wlp. exists r: wlp. forall x: vector. r(x) = p(x) & q(x)", "lattices"),
        ("forall p q: lp, k: index. is_lp([x: vector -> p(x[k := q(x)])])", "lattices"),
        ("forall k: index. exists m: measure. forall x: vector. sugeno(m, x) = x[k]", "distributive"),
        ("forall a: setfn. exists b: setfn. forall x: vector. dnf(a, x) = cnf(b, x)", "distributive"),
        ("a <= b and a & c = b & c and a | c = b | c implies a = b", "modular"),
    ],
)
def test_an_obvious_witness_or_instance_is_found(text, over):
    assert attempt_in_class(*load_claims(text), over, 2, RICH).proof


@pytest.mark.parametrize(
    "text",
    [
        "forall p: wlp. is_lp([x: vector -> p(x) & x[1]])",
        "forall p: lp, c: element. is_lp([x: vector -> p(x[1 := c])])",
        "forall f: function. is_wlp([x: vector -> f(x) | x[1]])",
        "is_wlp([x: vector -> if x[1] = 1 then x[1] else x[1] & x[2]])",
        "forall p: wlp. exists q: lp. forall x: vector. q(x) = p(x) | x[1]",
    ],
)
def test_what_only_looks_like_a_polynomial_is_not_taken_for_one(text):
    assert never_proved(text, "distributive", 2)
    assert prove(text, arity=2, **OPTIONS).status == 1
