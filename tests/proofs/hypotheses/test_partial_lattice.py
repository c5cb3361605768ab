"""The partial lattice against the order encoding, and the sieve against the partial lattice."""

import itertools
import random

import pytest

from proofs import load_claims
from proofs.encodings import attempt_in_class
from proofs.hypotheses.partial_lattice import PartialLattice
from proofs.hypotheses.sieve import FILTER, IDEAL, Diagram, Sieve, blocks
from proofs.hypotheses.terms import Operation, Terms
from proofs.language.tree import TRUE, Variable

UNARY = Operation(TRUE, ())
NAMES = {Operation(TRUE, ()): name for name in "abcd"}


def drawn(chance, terms, leaves, depth):
    if not depth or chance.random() < 0.2:
        return terms.make(chance.choice(leaves))
    head = chance.choice(["meet", "join", "meet", "join", UNARY])
    return terms.make(head, *(drawn(chance, terms, leaves, depth - 1) for _ in range(2 - (head is UNARY))))


def text(term):
    if term.head is UNARY:
        return f"f({text(*term.args)})"
    if term.args:
        return "({} {} {})".format(
            text(term.args[0]), "&" if term.head == "meet" else "|", text(term.args[1])
        )
    return {**NAMES, "bottom": "0", "top": "1"}[term.head]


def follows(facts, pair):
    said = " implies ".join(f"{text(low)} <= {text(high)}" for low, high in (*facts, pair))
    (claim,) = load_claims(f"forall f: operation(1), a b c d: element. {said}")
    return bool(attempt_in_class(claim, "lattices", 1).proof)


def with_facts(seed):
    chance, terms = random.Random(seed), Terms()
    leaves = [*NAMES, *NAMES, "bottom", "top"]
    facts = [(drawn(chance, terms, leaves, 2), drawn(chance, terms, leaves, 2)) for _ in range(3)]
    lattice = PartialLattice(terms)
    for number, pair in enumerate(facts):
        lattice.suppose(*pair, 1 << number)
    return chance, terms, facts, lattice


@pytest.mark.parametrize("seed", range(12))
def test_it_knows_what_follows_and_from_which_facts(seed):
    chance, terms, facts, lattice = with_facts(seed)
    for _ in range(4):
        pair = drawn(chance, terms, [*NAMES], 2), drawn(chance, terms, [*NAMES], 2)
        for side in pair:
            lattice.add(side)
        if (support := lattice.holds(*pair)) is None:
            assert not follows(facts, pair)
        else:
            assert follows([fact for number, fact in enumerate(facts) if support >> number & 1], pair)


@pytest.mark.parametrize("seed", range(12))
def test_the_sieve_says_what_adding_the_terms_would(seed):
    chance, terms, _, lattice = with_facts(seed)
    variables = Variable("x", "element"), Variable("y", "element")
    x, y = map(terms.make, variables)
    low = terms.make("meet", x, terms.make("join", y, terms.make("meet", x, chance.choice(lattice.terms))))
    high = terms.make("join", terms.make("meet", x, y), chance.choice(lattice.terms))
    diagram = Diagram(lattice)
    (block,) = blocks(2, len(lattice), 10**6)
    sieve = Sieve(diagram, variables, block)
    tuples = [1 << at for at in range(len(block.tuples)) if sieve.all >> at & 1]
    assert len(tuples) == len(lattice) ** 2
    for bit in chance.sample(tuples, min(12, len(tuples))):
        ((s, t),), grown = terms.instances([(low, high)], next(sieve.each(bit))), lattice.copy()
        grown.add(s), grown.add(t)
        assert bool(sieve.below(low, high) & bit) == (grown.holds(s, t) is not None)
        for number in diagram.ranked:
            element = lattice.terms[number]
            assert bool(sieve.bounds(low, IDEAL)[number] & bit) == (grown.holds(element, s) is not None)
            assert bool(sieve.bounds(high, FILTER)[number] & bit) == (grown.holds(t, element) is not None)


@pytest.mark.parametrize(("length", "elements"), [(1, 3), (3, 24), (4, 12)])
def test_the_blocks_hold_each_tuple_once(length, elements):
    listed = [tuple(row) for block in blocks(length, elements, 10**6) for row in block.tuples.tolist()]
    assert sorted(row for row in listed if max(row) < elements) == [
        *itertools.product(range(elements), repeat=length)
    ]
