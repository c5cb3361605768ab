"""The three routes to all functions, against each other and against published counts."""

import itertools

import numpy as np
import pytest

from lattices import InputError, LimitError, load_lattice
from lattices.classes import census
from lattices.functions import splicing
from lattices.functions.closure import closure
from lattices.functions.coefficients import disjunctive_tables, set_functions
from lattices.functions.enumeration import all_functions, count_functions
from lattices.functions.pairs import by_pairs
from lattices.functions.splicing import spliced_blocks

SMALL = [lattice for size in range(1, 7) for lattice in census("lattices", size)]
DISTRIBUTIVE = [lattice for lattice in SMALL if lattice.is_distributive]

KNOWN = {
    ("chain:2", "wlp"): [3, 6, 20, 168, 7581, 7828354],
    ("chain:3", "wlp"): [6, 20, 168, 7581, 7828354],
    ("chain:4", "wlp"): [10, 50, 887, 160948, 2208001624],
    ("boolean:2", "wlp"): [9, 36, 400],
    ("N5", "wlp"): [24, 3729],
    ("M3", "wlp"): [178, 129157925],
    ("chain:3", "sugeno"): [1, 9, 129],
    ("chain:4", "sugeno"): [1, 16, 571],
    ("boolean:2", "sugeno"): [1, 16, 324],
    ("chain:3", "lp"): [1, 4, 18],
    ("chain:4", "lp"): [1, 4, 18],
    ("boolean:2", "lp"): [1, 4, 18],
    ("N5", "lp"): [1, 4, 99],
    ("M3", "lp"): [1, 4, 28],
}


def listed(blocks):
    return sorted(tuple(table) for block in blocks for table in block.T.tolist())


def by_definition(lattice, arity, constants):
    points = list(itertools.product(range(len(lattice)), repeat=arity))
    found = set(zip(*points, strict=True))
    found |= {(c,) * len(points) for c in range(len(lattice)) if constants}
    operations, fresh = (lattice.tables.meet.tolist(), lattice.tables.join.tolist()), found
    while fresh:
        pairs = [list(zip(f, g, strict=True)) for f in fresh for g in found]
        fresh = {tuple(op[a][b] for a, b in pair) for pair in pairs for op in operations} - found
        found = found | fresh
    return sorted(found)


@pytest.mark.parametrize(("spec", "kind"), KNOWN)
def test_known_counts(spec, kind):
    for arity, expected in enumerate(KNOWN[spec, kind], 1):
        assert count_functions(spec, arity, kind=kind) == expected
        if expected < 1000:
            tables = [tuple(p.table().values()) for p in all_functions(spec, arity, kind=kind)]
            assert len(tables) == len(set(tables)) == expected


@pytest.mark.parametrize(
    ("spec", "arity", "constants"),
    [("chain:3", 2, True), ("boolean:2", 2, True), ("N5", 1, True), ("M3", 1, True), ("M3", 3, False)],
)
def test_closure_and_stream_are_the_definition(spec, arity, constants):
    lattice = load_lattice(spec)
    expected = by_definition(lattice, arity, constants)
    assert listed([closure(lattice.tables, arity, constants=constants)]) == expected
    stream = all_functions(lattice, arity, kind="wlp" if constants else "lp")
    assert sorted(tuple(map(lattice.index, p.table().values())) for p in stream) == expected


@pytest.mark.parametrize(("arity", "constants"), [(1, True), (2, False), (3, False)])
def test_pairs_agree_with_closure_on_every_small_lattice(arity, constants):
    for lattice in SMALL if arity < 3 else SMALL[:10]:
        pairs = by_pairs(lattice.tables, arity, constants)
        expected = listed([closure(lattice.tables, arity, constants=constants)])
        assert listed(pairs.blocks()) == expected
        assert count_functions(lattice, arity, kind="wlp" if constants else "lp") == len(expected)


def test_pairs_agree_with_closure_on_the_binary_functions_of_the_pentagon():
    t = load_lattice("N5").tables
    assert listed(by_pairs(t, 2, True).blocks()) == listed([closure(t, 2)])


@pytest.mark.parametrize("kind", ["wlp", "lp", "sugeno"])
@pytest.mark.parametrize("arity", [1, 2, 3])
def test_coefficients_agree_with_pairs_and_closure(arity, kind):
    for t in (lattice.tables for lattice in DISTRIBUTIVE if len(lattice) * arity <= 12):
        expected = listed([closure(t, arity, constants=kind != "lp")])
        assert listed(by_pairs(t, arity, kind != "lp").blocks()) == expected
        if kind == "sugeno":
            expected = [table for table in expected if (table[0], table[-1]) == (0, t.top)]
        assert (
            listed(disjunctive_tables(t, arity, b) for b in set_functions(t, arity, kind).blocks())
            == expected
        )


def test_pairs_admit_the_functions_and_no_other_table():
    t = load_lattice("M3").tables
    every = np.array(list(itertools.product(range(5), repeat=5)), t.dtype).T
    assert listed([every[:, by_pairs(t, 1, True).admits(every)]]) == listed([closure(t, 1)])


def test_parts_and_narrow_blocks_make_up_the_whole():
    pairs = by_pairs(load_lattice("N5").tables, 2, True)
    whole = listed(pairs.blocks())
    assert listed(block for k in range(3) for block in pairs.blocks((k, 3))) == whole
    assert listed(pairs.blocks(narrow=True)) == whole


def test_set_functions_made_of_halves_are_the_isotone_ones():
    t = load_lattice("chain:4").tables
    block = np.hstack([b for k in range(2) for b in spliced_blocks(set_functions(t, 4, "wlp"), (k, 2))])
    assert block.shape[1] == len(np.unique(4 ** np.arange(16) @ block)) == 160948
    assert all((block[s] <= block[s | 1 << i]).all() for s in range(16) for i in range(4))


def test_fourteen_unary_functions_of_the_pentagon_have_a_normal_form():
    t = load_lattice("N5").tables
    every = np.array(list(itertools.product(range(5), repeat=2)), t.dtype).T
    assert len(set(listed([disjunctive_tables(t, 1, every)]))) == 14


@pytest.mark.parametrize("spec", ["N5", "M3"])
def test_sugeno_integrals_need_no_distributivity(spec):
    lattice = load_lattice(spec)
    found = list(all_functions(lattice, 2, kind="sugeno"))
    assert len(set(found)) == count_functions(lattice, 2, kind="sugeno") == 25
    assert set_functions(lattice.tables, 3, "sugeno").count() == len(
        list(all_functions(lattice, 3, kind="sugeno"))
    )


def test_a_product_is_counted_by_its_factors():
    lattice = load_lattice("N5*chain:2")
    assert count_functions(lattice, 1) == closure(lattice.tables, 1).shape[1] == 24 * 3


@pytest.mark.parametrize("kind", ["wlp", "lp", "sugeno"])
def test_one_element_has_one_function(kind):
    assert [str(p) for p in all_functions("chain:1", 30, kind=kind)] == ["x1"]
    assert count_functions("chain:1", 30, kind=kind) == 1


def test_bad_arguments_are_refused_before_the_stream_starts():
    with pytest.raises(InputError, match="did you mean 'sugeno'"):
        all_functions("chain:2", 1, kind="sugneo")
    with pytest.raises(InputError, match="from 1 up"):
        all_functions("chain:2", 0)
    with pytest.raises(LimitError, match="limit of 32"):
        all_functions("chain:2", 40)


@pytest.mark.parametrize("held", [0, 2**24])
@pytest.mark.parametrize(
    ("lattice", "arity", "constants"), [("N5", 2, True), ("N5", 3, False), ("chain:3", 3, True)]
)
def test_spliced_tables_are_those_that_are_filled_in(lattice, arity, constants, held, monkeypatch):
    knobs = {"_MANY": 0, "_KEPT_BYTES": 0, "_TAILS_OF_A_HEAD": 0, "_GROUPS_OF_A_PART": 1, "BLOCK_BYTES": 999}
    for name, value in (knobs | {"_HELD_BYTES": held}).items():
        monkeypatch.setattr(splicing, name, value)
    pairs = by_pairs(load_lattice(lattice).tables, arity, constants).restricted(slice(None))  # in no cache
    assert splicing.is_spliced(pairs)
    assert listed(b for k in range(3) for b in spliced_blocks(pairs, (k, 3))) == listed(pairs.blocks())
