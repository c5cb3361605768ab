import itertools
import subprocess
import sys
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest

from lattices import InputError, Lattice, LimitError
from lattices.classes import (
    MAX_CENSUS,
    census,
    census_blocks,
    census_count,
    check_census,
    lattice_of,
    listing,
    piece_count,
)
from lattices.constructions import letter_names
from lattices.errors import InternalError
from lattices.lattice import CLASSES
from lattices.limits import MAX_ELEMENTS, OutOfTime, time_limit

# OEIS A006966, A006981 and A006982, from size 1
PUBLISHED = {
    "lattices": [1, 1, 1, 2, 5, 15, 53, 222, 1078, 5994, 37622, 262776],
    "modular": [1, 1, 1, 2, 4, 8, 16, 34, 72, 157, 343, 766, 1718, 3899, 8898, 20475],
    "distributive": [1, 1, 1, 2, 3, 5, 8, 15, 26, 47, 82, 151, 269, 494, 891, 1639, 2978, 5483, 10006, 18428],
    "chains": [1] * 9,
    "boolean": [1, 1, 0, 1, 0, 0, 0, 1, 0],
}
SAMPLES = [("lattices", 9), ("modular", 11), ("distributive", 15)]


def rows(over, size, piece=None):
    return [tuple(row) for block in census_blocks(over, size, piece) for row in block.tolist()]


def retune(monkeypatch, over, **changes):
    monkeypatch.setitem(listing._TREES, over, listing._TREES[over]._replace(**changes))


@pytest.mark.parametrize("over", CLASSES)
def test_counts_are_the_published_ones(over):
    sizes = range(1, len(PUBLISHED[over]) + 1)
    assert [census_count(over, size) for size in sizes] == PUBLISHED[over]
    assert [sum(map(len, census_blocks(over, size))) for size in sizes] == PUBLISHED[over]


@pytest.mark.parametrize(
    ("over", "largest"),
    [("lattices", 8), ("modular", 11), ("distributive", 13), ("chains", 5), ("boolean", 8)],
)
def test_members_are_in_the_class_and_no_two_are_isomorphic(over, largest):
    for size in range(1, largest + 1):
        alike = defaultdict(list)
        for lattice in census(over, size):
            assert lattice.is_in(over)
            assert (list(lattice.elements), lattice.name) == (letter_names(size), "")
            graph = lattice.to_graph()
            degrees = sorted((len(nx.ancestors(graph, a)), len(nx.descendants(graph, a))) for a in graph)
            alike[tuple(degrees)].append(graph)
        assert sum(map(len, alike.values())) == PUBLISHED[over][size - 1]
        for graphs in alike.values():
            assert not any(nx.is_isomorphic(*pair) for pair in itertools.combinations(graphs, 2))


@pytest.mark.parametrize(("over", "size"), [("lattices", 12), ("modular", 16), ("distributive", 20)])
def test_a_row_is_the_order_of_its_lattice(over, size):
    for block in census_blocks(over, size):
        assert block.dtype == np.int64 and block.shape[1] == size
        for row in block[:: 1 + len(block) // 10]:
            lattice = lattice_of(row)
            rebuilt = Lattice(lattice.elements, lattice.covers)
            assert rebuilt.is_in(over)
            assert list(rebuilt.tables.poset.above) == row.tolist()


@pytest.mark.parametrize(("over", "size"), SAMPLES)
def test_compiling_changes_nothing(monkeypatch, over, size):
    retune(monkeypatch, over, uncompiled=size)
    plain = rows(over, size)
    retune(monkeypatch, over, uncompiled=0)
    assert rows(over, size) == plain


@pytest.mark.parametrize("steps", [1, 7, 100])
@pytest.mark.parametrize(("over", "size"), SAMPLES)
def test_pausing_changes_nothing_and_bounds_a_block(monkeypatch, over, size, steps):
    retune(monkeypatch, over, uncompiled=0, whole=size - 1, height=4)
    whole = rows(over, size)
    monkeypatch.setattr(listing, "_STEPS", steps)
    assert rows(over, size) == whole
    assert all(0 < len(block) <= steps + 1 for block in census_blocks(over, size))


@pytest.mark.parametrize(("over", "size"), SAMPLES)
def test_the_pieces_share_out_the_undivided_census(monkeypatch, over, size):
    undivided = rows(over, size)
    retune(monkeypatch, over, whole=size - 2, height=3)
    assert piece_count(over, size) > 1
    pieces = [row for piece in range(piece_count(over, size)) for row in rows(over, size, piece)]
    assert pieces == rows(over, size)
    assert sorted(pieces) == sorted(undivided)


@pytest.mark.parametrize(
    ("over", "size", "published"),
    [("lattices", 13, 2018305), ("modular", 17, 47321), ("distributive", 24, 210189)],
)
def test_the_pieces_of_a_large_census_add_up(over, size, published):
    pieces = range(piece_count(over, size))
    assert len(pieces) > 1
    assert sum(len(block) for piece in pieces for block in census_blocks(over, size, piece)) == published


def test_chains_and_boolean_algebras_need_no_blocks():
    assert [lattice.is_chain and len(lattice) for lattice in census("chains", 300)] == [300]
    assert [lattice.is_boolean and len(lattice) for lattice in census("boolean", 128)] == [128]
    assert list(census("boolean", 100)) == []
    assert lattice_of(next(census_blocks("chains", 63))[0]).is_chain
    with pytest.raises(LimitError, match="63"):
        census_blocks("chains", 64)


def test_a_small_census_does_not_import_numba():
    script = (
        "import sys; from lattices.classes import census, piece_count\n"
        "print(len(list(census('lattices', 9))), piece_count('lattices', 15) > 1, 'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == [
        "1078",
        "True",
        "False",
    ]


@pytest.mark.parametrize("function", [census, census_count, census_blocks, piece_count, check_census])
def test_a_bad_census_is_refused_at_the_call(function):
    for over, size in [("groups", 3), ("lattices", 0), ("modular", 2.0), ("chains", True)]:
        with pytest.raises(InputError):
            function(over, size)
    for over, size in [
        ("lattices", 60),
        ("chains", MAX_ELEMENTS + 1),
        ("modular", MAX_CENSUS["modular"] + 1),
    ]:
        with pytest.raises(LimitError, match="limit"):
            function(over, size)


@pytest.mark.parametrize("piece", [-1, 1])
def test_a_piece_must_exist(piece):
    with pytest.raises(InputError, match="from 0 to 0"):
        census_blocks("lattices", 5, piece)


def test_a_census_stops_when_the_time_is_up():
    with time_limit(-1), pytest.raises(OutOfTime):
        census_count("lattices", 16)


def test_the_pieces_are_counted_against_another_cut(monkeypatch):
    monkeypatch.setitem(listing._TREES, "lattices", listing._TREES["lattices"]._replace(whole=8, height=3))
    listed = [sum(map(len, census_blocks("lattices", 9, piece))) for piece in range(9)]
    recounted = [census_count("lattices", 9, piece) for piece in range(9)]
    assert sum(listed) == sum(recounted) == 1078
    assert listed != recounted
    roots = listing._roots
    monkeypatch.setattr(listing, "_roots", lambda *args: roots(*args)[1:])
    with pytest.raises(InternalError, match="of 1,078"):
        list(census_blocks("lattices", 9))
