"""A search accounts for each lattice, can be bounded or cut off, and says what it has cleared."""

import json
import os
import signal
from dataclasses import replace

import pytest

from lattices import InternalError, census_count
from lattices.classes import listing
from lattices.limits import OutOfTime
from verify import search
from verify.api import search as searching
from verify.methods import TOO_MANY, Open, Refuted, Step
from verify.running import Runner, runner
from verify.searching import field, sifting, walk

ABSORBS = "a & (a | b) = a"
LAW = "a & (b | c) = a & b | a & c"


def stopping(monkeypatch, size, error):
    def summed(self, outcomes):
        if self.size == size:
            raise error
        return real(self, outcomes)

    real = sifting.Sifting._summed
    monkeypatch.setattr(sifting.Sifting, "_summed", summed)


def too_hard(monkeypatch, when):
    def deciding(claim, lattice, arity, *more):
        result, outcome = real(claim, lattice, arity, *more)
        return (
            (replace(result, verdict="undecided"), Open("too hard"))
            if when(lattice, arity)
            else (result, outcome)
        )

    real = sifting.decide
    monkeypatch.setattr(sifting, "decide", deciding)


@pytest.mark.parametrize("change", [lambda rows: rows[1:], lambda rows: rows[[0, *range(len(rows))]]])
def test_a_lattice_that_is_skipped_or_met_twice_is_an_internal_error(monkeypatch, change):
    real = sifting.census_blocks
    monkeypatch.setattr(
        sifting, "census_blocks", lambda *args: (change(b) if len(b) > 4 else b for b in real(*args))
    )
    with pytest.raises(InternalError, match="lattices of size 5, but there are 5"):
        search(ABSORBS, over="lattices", max_size=6, jobs=1)


@pytest.mark.parametrize("claim", [ABSORBS, "forall x: vector. x[1] & x[1] <= x[1]"])
def test_the_lattices_of_a_worker_that_dies_twice_are_undecided(monkeypatch, claim):
    def run(self, pieces, *more):
        fatal = (
            replace(p, function=os._exit, args=(1,)) if "size 7 arities [1] piece 0" in p.key else p
            for p in pieces
        )
        for piece in fatal:
            if piece.function is os._exit:
                with Runner(jobs=2) as workers:
                    yield from real(workers, [piece], 2, "dying")
            else:
                yield from real(self, [piece], *more)

    real = Runner.run
    monkeypatch.setattr(Runner, "run", run)
    monkeypatch.setattr(runner, "_HERE", 0)
    monkeypatch.setattr(searching, "SEARCH", ())
    (result,) = search(claim, over="lattices", max_size=7, arity=1, jobs=1)
    last = result.sizes[-1]
    assert (result.verdict, last.holds + last.undecided) == ("undecided", 53)
    assert last.undecided == (53 if claim == ABSORBS else field._BATCH)
    assert "died twice" in result.reason


def test_lattices_left_undecided_at_different_arities_are_both_counted(monkeypatch):
    monkeypatch.setattr(searching, "SEARCH", ())
    too_hard(monkeypatch, lambda lattice, arity: len(lattice) == 4 and arity == 2 + lattice.is_chain)
    (result,) = search("forall f: function, x: vector. f(x) <= f(x) | x[1]", max_size=4, jobs=1)
    assert (result.sizes[-1].holds, result.sizes[-1].undecided) == (0, 2)
    assert result.reason.startswith("at size 4 and arity 2: too hard; try --max-size 3, or --arity 1, or ")
    assert result.reason.endswith(
        "with up to 3 elements at arities 1..3, and with up to 4 elements at arity 1"
    )


def test_a_time_limit_gives_what_was_cleared(wlp, monkeypatch):
    stopping(monkeypatch, 4, OutOfTime())
    ran = wlp("search", ABSORBS, "a <= b", "--time-limit", 1000, "--json", "--jobs", 1)
    cut, refuted = ran.json["results"]
    assert (cut["verdict"], len(cut["sizes"]), refuted["verdict"]) == ("undecided", 3, "refuted")
    assert cut["reason"].startswith("the time limit ran out at size 4; try a larger --time-limit")
    assert "--max-size 3" in cut["reason"]


@pytest.mark.parametrize("limit", [1e-9, 0.05])
def test_a_time_limit_is_never_a_pass(limit):
    (result,) = search(ABSORBS, over="lattices", max_size=16, time_limit=limit, jobs=1)
    assert (result.verdict, result.reason[:22]) == ("undecided", "the time limit ran out")
    assert all(tally.holds == census_count("lattices", tally.size) for tally in result.sizes)


@pytest.mark.parametrize("limit", [0, -1, "nan"])
def test_a_time_limit_is_above_zero(wlp, limit):
    assert wlp("search", ABSORBS, f"--time-limit={limit}").status == 2


def test_an_interrupt_keeps_each_claims_state(monkeypatch):
    stopping(monkeypatch, 4, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt) as stop:
        search(["a <= b", ABSORBS, LAW], jobs=1)
    done, cut, waiting = stop.value.results
    assert (done.verdict, cut.verdict, waiting.verdict, waiting.sizes) == (
        "refuted",
        "undecided",
        "undecided",
        (),
    )
    assert cut.reason.endswith("So far: it holds in every distributive lattice with up to 3 elements")


def test_a_long_search_shows_what_is_cleared_and_reports_it_after_ctrl_c(start):
    process = start("search", ABSORBS, "--over", "lattices", "--max-size", 16, "--json", "--jobs", 1)
    assert "it holds in every lattice with up to" in process.stderr.readline()
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=60)
    (result,) = json.loads(out)["results"]
    assert (process.returncode, result["verdict"], "Traceback" in err) == (130, "undecided", False)
    assert f"up to {result['sizes'][-1]['size']} elements" in result["reason"]


def test_a_proof_clears_slow_lattices_and_says_so(monkeypatch):
    monkeypatch.setattr(walk, "_PATIENCE", 0)
    (result,) = search("decomposition.sufficient", over="lattices", max_size=7, jobs=1)
    assert (result.verdict, result.shortcuts) == ("holds", ("class",))
    assert [(t.holds, t.inferred) for t in result.sizes] == [(n, n) for n in (1, 1, 1, 2, 5, 15, 53)]
    assert "a proof for the class" in str(result)


def test_a_proof_in_another_class_or_at_another_arity_clears_nothing(monkeypatch, conjectures):
    monkeypatch.setattr(walk, "_PATIENCE", 0)
    outside, later = search("pp.dnf", over="lattices", jobs=1) + search(
        conjectures["preserves_meets"], jobs=1
    )
    found = [(len(r.counterexample.lattice), r.arity, r.smallest) for r in (outside, later)]
    assert found == [(5, 1, True), (2, 2, True)]


def test_a_proof_covers_the_lattices_that_were_undecided(monkeypatch):
    too_hard(monkeypatch, lambda lattice, arity: len(lattice) == 2)
    (result,) = search("pp.dnf", max_size=4, jobs=1)
    assert (result.verdict, [tally.holds for tally in result.sizes]) == ("holds", [1, 1, 1, 2])


@pytest.mark.parametrize(("first", "smallest"), [(4, False), (5, True)])
def test_a_counterexample_from_elsewhere_is_smallest_only_if_all_below_is_cleared(
    monkeypatch, first, smallest
):
    example = search(LAW, over="lattices")[0].counterexample
    monkeypatch.setattr(searching, "SEARCH", [Step("drawn", lambda question: Refuted(example), (TOO_MANY,))])
    monkeypatch.setattr(field.Field, "is_cut_in_more_than", lambda self, pieces, size: size >= first)
    (result,) = search(LAW, over="lattices", jobs=1)
    assert (result.verdict, result.method, result.smallest) == ("refuted", "drawn", smallest)
    assert search(LAW, over="lattices", max_size=4, jobs=1)[0].verdict == "holds"


def test_a_census_in_pieces_is_counted_in_other_pieces(monkeypatch):
    monkeypatch.setitem(listing._TREES, "lattices", listing._TREES["lattices"]._replace(whole=7, height=3))
    (result,) = search(ABSORBS, over="lattices", max_size=8, jobs=1)
    assert (listing.piece_count("lattices", 8), result.sizes[-1].holds) == (9, 222)
    monkeypatch.setattr(
        sifting, "census_blocks", lambda *args: listing.census_blocks(*args) if args[2] != 1 else []
    )
    with pytest.raises(InternalError, match="of size 8, but there are 222"):
        search(ABSORBS, over="lattices", max_size=8, jobs=1)


def test_a_proof_reaches_sizes_that_are_too_many_to_count(monkeypatch):
    monkeypatch.setattr(walk, "_PATIENCE", 0)
    monkeypatch.setattr(field.Field, "is_cut_in_more_than", lambda self, pieces, size: size > 4)
    (result,) = search("pp.dnf", max_size=32, jobs=1)
    assert (result.verdict, result.max_size, result.sizes, result.shortcuts) == ("holds", 32, (), ("class",))
