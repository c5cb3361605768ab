"""wlp-verify beside its peers, as ratios within one run. It prints Markdown, and says who is missing."""

from __future__ import annotations

import itertools
import sys
import tempfile
from collections.abc import Callable

import numpy as np
import peers
from measuring import WLP, Measured, call, command, heading, row

from lattices import FuzzyMeasure, all_functions, chain, sugeno_integral
from lattices.functions.closure import closure
from proofs import load_claims
from verify.exhaustive import sweep

FUNCTIONS = 7_828_354
CASES = FUNCTIONS * 3**5 * 5
ON_CHAIN = ("--lattice", "chain:3", "--arity", "5", "--engine", "exhaustive")
FIRST_VARIABLE = "forall p: wlp, x: vector. p(x) = median(p(x[1 := 0]), x[1], p(x[1 := 1]))"
TWO_DISTRIBUTIVE = "x & (a | b | c) = x & (a | b) | x & (a | c) | x & (b | c)"
BLOCKS = """
import time
from lattices import chain
from lattices.functions.coefficients import set_functions
from lattices.functions.splicing import spliced_blocks
start = time.perf_counter()
count = sum(block.shape[1] for block in spliced_blocks(set_functions(chain(3).tables, 5, "wlp")))
print(count, time.perf_counter() - start)
"""


def plain_rate() -> float:
    """Cases a second of the median decomposition in a plain loop, over tables that are ready."""
    points = list(itertools.product(range(3), repeat=5))
    sample = itertools.islice(all_functions(chain(3), 5), 0, 3000, 10)
    tables = [dict(zip(points, map(int, p.table().values()), strict=True)) for p in sample]

    def loop() -> None:
        for p in tables:
            for x in points:
                for k in range(5):
                    low, high = p[(*x[:k], 0, *x[k + 1 :])], p[(*x[:k], 2, *x[k + 1 :])]
                    assert p[x] == max(min(low, x[k]), min(x[k], high), min(low, high))

    return len(tables) * len(points) * 5 / call(loop, 3)


def raw_rate() -> float:
    """Bits a second of NumPy's AND and OR on one core, in the processor's cache."""
    a, b, c = np.ones((3, 2**13), np.uint64)

    def loop() -> None:
        for _ in range(10_000):
            np.bitwise_or(np.bitwise_and(a, b, out=c), a, out=c)

    return 20_000 * a.size * 64 / call(loop, 3)


def line(work: str, ours: Measured | float, peer: str, theirs: float | None, ratio: str = "") -> None:
    seconds, memory = (ours, "") if isinstance(ours, float) else (ours.seconds, f"{ours.mebibytes:.0f} MiB")
    if theirs is None:
        row(work, f"{seconds:.2f} s", memory, f"{peer}: not found", "")
        return
    speed = f"{theirs / seconds:,.{0 if theirs > 10 * seconds else 1}f} times as fast"
    row(work, f"{seconds:.2f} s", memory, f"{peer}: {theirs:,.{2 if theirs < 10 else 0}f} s", ratio or speed)


def timed(peer: Callable[[], peers.Run | None], answer: int) -> float | None:
    run = peer()
    if run and run.answer != answer:
        raise RuntimeError(f"a peer answered {run.answer}, not {answer}")
    return run.seconds if run else None


def first_row() -> Measured:
    return command(WLP, "check", "decomposition.necessary", *ON_CHAIN, expect=f"{CASES:,} cases")


def sweeps() -> None:
    rate = plain_rate()
    line("`decomposition.necessary`, `chain:3`, arity 5", first_row(), "plain loop", CASES / rate)
    pinned = command(WLP, "check", FIRST_VARIABLE, *ON_CHAIN, expect=f"{CASES // 5:,} cases")
    line("The same for `x[1]` alone, a fifth of the cases", pinned, "plain loop", CASES / 5 / rate)
    (claim,) = load_claims("decomposition.necessary")
    unreduced = call(lambda: sweep(claim, chain(3), 5, symmetry=False))
    line("The first with no symmetry, on one core", unreduced, "plain loop", CASES / rate)
    raw = CASES * 2 * 5 / raw_rate()  # two planes, and the median's five operations
    line(
        "... beside its ANDs and ORs alone", unreduced, "NumPy", raw, f"{raw / unreduced:.0%} of the raw rate"
    )


def functions() -> None:
    blocks = command(sys.executable, "-c", BLOCKS, expect=f"{FUNCTIONS} ")
    blocks = Measured(float(blocks.output.split()[1]), blocks.mebibytes, "")
    line("Its 7,828,354 functions, in blocks", blocks, "SageMath", timed(peers.sage_functions, FUNCTIONS))
    assert closure(chain(3).tables, 4).shape[1] == 7581
    closed = call(lambda: closure(chain(3).tables, 4), 3)
    line("The 7,581 at arity 4, by closure", closed, "UACalc", timed(peers.uacalc_closure, 7581))


def census() -> None:
    sage, twelve = timed(peers.sage_lattices, 5994), (WLP, "census", "lattices", "--size", "12", "--count")
    line("All lattices of size 12", command(*twelve, expect="262776"), "SageMath, size 10", sage)
    with tempfile.TemporaryDirectory() as empty:
        first = command(*twelve, expect="262776", runs=1, NUMBA_CACHE_DIR=empty)
    line("... the first time, when Numba compiles", first, "SageMath, size 10", sage)
    eight = command(WLP, "census", "lattices", "--size", "8", "--count", expect="222")
    line("All lattices of size 8", eight, "Mace4 and isofilter", timed(peers.mace4_lattices, 222))


def searches() -> None:
    modular = command(WLP, "search", TWO_DISTRIBUTIVE, "--over", "modular", expect="with 16 elements")
    mace4 = timed(lambda: peers.mace4_counterexample(modular=True), 16)
    line("Smallest modular lattice that is not 2-distributive", modular, "Mace4", mace4)
    general = command(WLP, "search", TWO_DISTRIBUTIVE, "--over", "lattices", expect="with 9 elements")
    line("Smallest such lattice of any kind", general, "Mace4", timed(peers.mace4_counterexample, 9))


def counts() -> None:
    swept = first_row()
    for lattice, arity in [
        ("chain:2", 7),
        ("chain:8", 5),
        ("chain:8*chain:7", 5),
        ("free-distributive:2", 5),
    ]:
        counted = command(WLP, "count", lattice, "--arity", str(arity), runs=2)
        line(f"Count on `{lattice}`, arity {arity}", counted, "the first row", swept.seconds)


def start() -> None:
    networkx = command(sys.executable, "-c", "import networkx", runs=7).seconds
    for words in (["--help"], ["show", "N5"]):
        line(f"`wlp {' '.join(words)}`", command(WLP, *words, runs=7), "`import networkx`", networkx)


def sugeno() -> None:
    data = np.random.default_rng(0).random((10**6, 10))
    measure = FuzzyMeasure([mask.bit_count() / 10 for mask in range(1024)], order="rfmtool")
    integral, sort = call(lambda: sugeno_integral(measure, data), 5), call(lambda: np.sort(data, axis=1), 5)
    line(
        "Sugeno integrals, 10^6 rows of 10",
        integral,
        "sorting them",
        sort,
        f"{integral / sort:.1f} times the time",
    )


GROUPS = {group.__name__: group for group in (sweeps, functions, census, searches, counts, start, sugeno)}

if __name__ == "__main__":
    heading("Work", "wlp-verify", "Memory", "Peer", "Ratio")
    for name in sys.argv[1:] or GROUPS:
        GROUPS[name]()
