"""Counterexamples beyond the census."""

import pytest

from lattices.classes import lattice_of
from proofs import load_claims
from proofs.sampling import Sampler, can_sample
from verify import replay, search
from verify.exhaustive.sieve import failing
from verify.methods import TOO_MANY, Question, sampling
from verify.searching import walk

H3_IMPLIES_H2 = """
(forall x y z: element. x & (y | x & z) = x & (y | z & (y | x & (z | x & y))))
implies (forall a b c: element. a & (b | a & c) = a & (b | c & (a & (b | c) | b & c)))
"""


def sampled(text, over, sizes):
    question = Question(*load_claims(text), TOO_MANY, (1,), 60, over=over, sizes=sizes)
    found = sampling.at_length(question)
    return found and found.counterexample


def test_a_search_ends_with_a_large_counterexample(monkeypatch):
    monkeypatch.setattr(walk.Field, "is_cut_in_more_than", lambda field, pieces, size: size > 6)
    results = search(H3_IMPLIES_H2, over="lattices", max_size=16, jobs=1)
    (result,) = results
    assert (result.method, len(result.counterexample.lattice), result.smallest) == ("sampling", 14, False)
    assert all(replay(results.to_json()))


@pytest.mark.parametrize(
    ("text", "over", "size"),
    [
        ("a & (b | c) = a & b | a & c", "modular", 5),
        ("a & b = 0 and a | b = 1 implies a = 0 or a = 1", "distributive", 4),
        ("(if a <= b then b else a) = a | b", "lattices", 4),
    ],
)
def test_it_keeps_to_the_class_and_shrinks(text, over, size):
    example = sampled(text, over, range(1, 9))
    assert example.refutes() and example.lattice.is_in(over) and len(example.lattice) == size


def test_it_keeps_to_the_sizes_and_ends_when_nothing_is_new():
    assert sampled(H3_IMPLIES_H2, "lattices", range(7, 9)) is None


def test_the_draws_are_lattices_and_the_same_each_time():
    (claim,) = load_claims("a & (b | c) = a & b | a & c")
    first, second = (Sampler(claim, "lattices").draw(7) for _ in range(2))
    assert [rows.tolist() for rows in first] == [rows.tolist() for rows in second]
    assert [rows.shape[1] for rows in first] == [5, 6, 7]
    assert all(failing(claim, rows, 10).all() and not lattice_of(rows[0]).is_distributive for rows in first)


@pytest.mark.parametrize(
    ("text", "over"),
    [("a = b", "chains"), ("forall f: operation(1). f(0) = 0", "lattices"), ("a = 'b'", "lattices")],
)
def test_what_is_not_sampled(text, over):
    assert not can_sample(*load_claims(text), over)
