"""wlp-verify beside its first release and its peers, as ratios within one run. It prints Markdown.

With no argument it runs the groups that take about six minutes in all. The groups `functions`, `census`
and `searches` run when they are named, since the peers that they look for can take ten minutes more.
"""

from __future__ import annotations

import itertools
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import peers
from measuring import WLP, Measured, call, command, heading, row

from lattices import FuzzyMeasure, all_functions, chain, sugeno_integral
from lattices.functions.closure import closure

RELEASE = "99a57d6"
ROOT = Path(__file__).resolve().parents[1]
MONOTONE = "forall q: wlp, y z: vector. q(y & z) <= q(y) & q(z)"
H7_IMPLIES_H6 = (
    "(forall x y z: element. x & (y | x & z) = x & (y | x & (x & y | z & (x | y)))) implies "
    "(forall a b c: element. a & (b | a & c) = a & (a & (b | a & c) | c & (a | b)))"
)
ONE_SWEEP = """
import sys, time
from lattices import load_lattice
from proofs import load_claims
from verify.exhaustive import sweep
claim, lattice, arity, parts, symmetry = sys.argv[1:]
job = *load_claims(claim), load_lattice(lattice), int(arity)
start = time.perf_counter()
swept = sweep(*job, part=(int(parts) // 2, int(parts)), symmetry=symmetry == "symmetry")
print(swept.counterexample, swept.cases, time.perf_counter() - start)
"""
FUNCTIONS = 7_828_354
CASES = FUNCTIONS * 3**5 * 5
ON_CHAIN = ("--lattice", "chain:3", "--arity", "5", "--engine", "exhaustive")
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
    return command(WLP, "check", "decomposition.necessary", *ON_CHAIN, expect=f"{CASES:,} cases", runs=2)


def python_in(tree: Path | str, *words: str, expect: str = "", runs: int = 1) -> Measured:
    return command(sys.executable, "-P", *words, expect=expect, runs=runs, PYTHONPATH=str(tree))


def one_sweep(tree: Path | str, *job: str) -> tuple[int, float]:
    """The cases and the seconds of a sweep that holds, or of one part of it, in a fresh process."""
    _, cases, seconds = python_in(tree, "-c", ONE_SWEEP, *job, expect="None ").output.split()
    return int(cases), float(seconds)


def covered(run: Measured) -> set[tuple[str, ...]]:
    keys = "claim", "verdict", "over", "lattice", "max_size", "arity", "cases"
    return {tuple(str(result.get(key)) for key in keys) for result in json.loads(run.output)["results"]}


def release() -> None:
    """Each side has its kernels compiled beforehand. Ours must give every result that the release gives."""
    with tempfile.TemporaryDirectory() as old:
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x", "-C", old], input=archive.stdout, check=True)
        for tree in (old, ROOT):
            python_in(tree, "-m", "verify", "census", "lattices", "--size", "11", "--count", expect="37622")
        one_sweep(ROOT, MONOTONE, "M3", "2", "8", "symmetry")

        job = "decomposition.necessary", "chain:6", "4"
        (cases, ours), (some, theirs) = one_sweep(ROOT, *job, "1", "none"), one_sweep(old, *job, "32", "none")
        work = f"`decomposition.necessary`, `chain:6`, arity 4, no symmetry, one core: {cases:.1e} cases"
        line(work, ours, "the release, from one part in 32", theirs * cases / some)
        raw = cases * 5 * 5 / raw_rate()  # five planes, and the median's five operations
        line("... beside its ANDs and ORs alone", ours, "NumPy", raw, f"{raw / ours:.0%} of the raw rate")

        def both(work: str, *words: str) -> float:
            words = "-m", "verify", *words, "--timeout", "600", "--json"
            tries = [[python_in(tree, *words) for tree in (ROOT, old)] for _ in range(4)]
            # In turns, since a machine's speed drifts.
            new, before = (min(own, key=lambda run: run.seconds) for own in zip(*tries, strict=True))
            if missing := covered(before) - covered(new):
                raise RuntimeError(f"{work}: only the release gives {min(missing)}")
            line(work, new, "the release", before.seconds)
            return before.seconds

        on_m3 = "--lattice", "M3", "--arity", "2", "--engine", "exhaustive", "--jobs", "1"
        before = both(f"`{MONOTONE}` on M3, arity 2, one core", "check", MONOTONE, *on_m3)
        _, alone = one_sweep(ROOT, MONOTONE, "M3", "2", "1", "symmetry")
        line("... the call to the sweep alone", alone, "the release", before)
        to_13 = "--over", "lattices", "--max-size", "13"
        both("A search to size 13: Huntington's H7 implies H6", "search", H7_IMPLIES_H6, *to_13)
        both("`wlp paper`", "paper")


def sweeps() -> None:
    line("`decomposition.necessary`, `chain:3`, arity 5", first_row(), "plain loop", CASES / plain_rate())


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
        counted = command(WLP, "count", lattice, "--arity", str(arity), runs=1)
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


GROUPS = {group.__name__: group for group in (release, sweeps, counts, start, sugeno)}
WITH_PEERS = {group.__name__: group for group in (functions, census, searches)}

if __name__ == "__main__":
    heading("Work", "wlp-verify", "Memory", "Peer", "Ratio")
    for name in sys.argv[1:] or GROUPS:
        (GROUPS | WITH_PEERS)[name]()
