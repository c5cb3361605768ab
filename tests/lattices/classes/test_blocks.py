"""The tables and the test of subdirect irreducibility for a whole block, against one lattice at a time."""

import itertools

import numpy as np
import pytest

from lattices.classes import census_blocks, lattice_of
from lattices.classes.blocks import block_tables, subdirectly_irreducible


def congruence(t, a, b):
    """The pairs of the least congruence that relates a and b."""
    block = list(range(t.size))
    pending = [(a, b)]
    while pending:
        a, b = pending.pop()
        if block[a] != block[b]:
            block = [block[a] if own == block[b] else own for own in block]
            pending += [(table[a, c], table[b, c]) for table in (t.meet, t.join) for c in range(t.size)]
    return {(a, b) for a, b in itertools.combinations(range(t.size), 2) if block[a] == block[b]}


@pytest.mark.parametrize(("over", "size"), [*(("lattices", size) for size in range(2, 9)), ("modular", 10)])
def test_a_block_agrees_with_its_lattices(over, size):
    rows = np.concatenate(list(census_blocks(over, size)))
    for row, leq, meet, join, irreducible in zip(
        rows, *block_tables(rows), subdirectly_irreducible(rows), strict=True
    ):
        t = lattice_of(row).tables
        assert (leq == t.leq).all()
        assert (meet == t.meet).all()
        assert (join == t.join).all()
        covers = [(a, b) for a, uppers in enumerate(t.upper_covers) for b in uppers]
        assert irreducible == bool(set.intersection(*(congruence(t, a, b) for a, b in covers)))
