"""Filling in tables, beside published counts, the plain evaluator and Z3."""

import random

import numpy as np
import pytest

from lattices import M3, N5, boolean, chain
from lattices.classes import census_blocks, lattice_of
from lattices.errors import LimitError
from proofs import backtracking, encodings, load_claims
from proofs.language.evaluator import Evaluator
from verify import check, search

CLASSES = """
class ortho = lattices with neg: operation(1) where
  forall a b: element. neg(neg(a)) = a and a & neg(a) = 0 and (a <= b implies neg(b) <= neg(a))
class orthomodular = ortho where forall a b: element. a <= b implies b = a | neg(a) & b
class heyting = lattices with to: operation(2) where forall a b c: element. a & b <= c iff a <= to(b, c)
class residuated = lattices with times to: operation(2) where forall a b c: element.
  times(a, b) = times(b, a) and times(times(a, b), c) = times(a, times(b, c)) and times(a, 1) = a
  and (times(a, b) <= c iff a <= to(b, c))
"""


def members(over, size):
    (none,) = load_claims(f"{CLASSES} claim none over {over}: 0 < 0")
    rows = np.concatenate(list(census_blocks("lattices", size)))
    return rows, backtracking.failing(none, rows, np.inf)


def test_the_heyting_lattices_are_the_distributive_ones():
    rows, found = members("heyting", 7)
    assert found.tolist() == [lattice_of(row).is_distributive for row in rows]


def test_the_small_orthomodular_lattices():
    """2, 2^2, MO2, then 2^3 and MO3."""
    assert [members("orthomodular", size)[1].sum() for size in range(1, 9)] == [1, 1, 0, 1, 0, 1, 0, 2]


@pytest.mark.parametrize(
    ("over", "law", "size"),
    [
        ("ortho", "a <= b implies b = a | neg(a) & b", 6),
        ("residuated", "a & (b | c) = a & b | a & c", 6),
        ("residuated", "times(a, a) = a", 3),
        ("heyting", "to(a, b) | to(b, a) = 1", 5),
    ],
)
def test_the_smallest_counterexample(over, law, size):
    (result,) = search(f"{CLASSES} claim law over {over}: forall a b c: element. {law}", jobs=1)
    assert (len(result.counterexample.lattice), result.smallest) == (size, True)


def random_claim(rng, operations):
    def term(names, depth):
        kind = rng.choice(["&", "|", "if", *operations * 3]) if rng.random() < depth / 2 else None
        if kind is None:
            return rng.choice(names * 4 + "01")
        if kind == "if":
            return f"(if {atom(names, 0)} then {term(names, depth - 1)} else {term(names, depth - 1)})"
        parts = [term(names, depth - 1) for _ in range({"f": 1, "h": 3}.get(kind, 2))]
        return f"({f' {kind} '.join(parts)})" if kind in "&|" else f"{kind}({', '.join(parts)})"

    def atom(names, depth):
        return f"{term(names, depth)} {rng.choice(['=', '=', '<=', '<=', '!='])} {term(names, depth - 1)}"

    def law():
        body = f" {rng.choice(['or', 'iff', 'implies'])} ".join(
            atom("xya", 2) for _ in range(rng.randint(1, 2))
        )
        return f"(forall x: element. {rng.choice(['forall', 'forall', 'exists'])} y: element. {body})"

    declared = ", ".join(f"{name}: operation({'fgh'.index(name) + 1})" for name in operations)
    laws = " and ".join(law() for _ in range(rng.randint(1, 2)))
    return f"forall {declared}, a b: element. {laws} implies {rng.choice([atom('ab', 2), law()])}"


@pytest.mark.parametrize(("operations", "lattice"), [("f", M3), ("fg", boolean(2)), ("h", chain(2))])
def test_it_agrees_with_z3(operations, lattice):
    rng, verdicts = random.Random(1), set()
    for _ in range(15):
        (claim,) = load_claims(random_claim(rng, operations))
        found = backtracking.counterexample_on(claim, lattice, 1)
        assert found.refutes() if found else encodings.counterexample_on(claim, lattice, 1) is None, (
            claim.text
        )
        verdicts.add(found is None)
    assert verdicts == {True, False}


@pytest.mark.parametrize("lattice", [chain(1), chain(3)])
@pytest.mark.parametrize(
    "text",
    [
        "forall f: operation(1), X: matrix. f(X[1, 2]) = f(X[2, 1])",
        "forall f: operation(1), m: measure. f(m({})) = f(0) and f(m(N)) = f(1)",
        "forall f: operation(1), k: index. (forall x: vector. x[k] <= f(x[1])) implies k = 1 or f(0) = 1",
        "forall f: operation(1). (meet a: element. f(a)) <= f(1) and f(0) <= join a: element. f(f(a))",
    ],
)
def test_other_sorts_beside_the_plain_evaluator(text, lattice):
    (claim,) = load_claims(text)
    found = backtracking.counterexample_on(claim, lattice, 2)
    assert found.refutes() if found else Evaluator(lattice, 2).value(claim.formula, {})


@pytest.mark.parametrize("atom", "abc")
def test_twins_are_not_exchanged_where_the_claim_names_one(atom):
    (result,) = check(f"forall f: operation(1). f(0) | f(0) = f(1) implies f(1) != '{atom}'", M3, jobs=1)
    assert (result.verdict, result.method) == ("refuted", "backtracking")


def test_a_permutation_of_twins_is_found():
    claim = """forall f: operation(1). exists a: element.
      0 < a and a < 1 and (f(a) = a or f(a) = 0 or f(a) = 1 or f(f(f(a))) != a)"""
    assert backtracking.counterexample_on(*load_claims(claim), M3, 1).refutes()


@pytest.mark.parametrize("bits", [0, 1, 2])
def test_more_decisions_than_bits_of_blame(monkeypatch, bits):
    rng = random.Random(2)
    claims = [load_claims(random_claim(rng, "f"))[0] for _ in range(25)]
    holds = [backtracking.counterexample_on(claim, M3, 1) is None for claim in claims]
    monkeypatch.setattr(backtracking._Search, "uncompiled_work", -np.inf)
    monkeypatch.setattr(backtracking.propagation, "_DEEP", bits)
    assert [backtracking.counterexample_on(claim, M3, 1) is None for claim in claims] == holds


def test_too_large_a_table_is_refused():
    (claim,) = load_claims("forall f: operation(9), a: element. f(a, a, a, a, a, a, a, a, a) = a")
    with pytest.raises(LimitError, match="1,953,125 entries"):
        backtracking.counterexample_on(claim, N5, 1)
