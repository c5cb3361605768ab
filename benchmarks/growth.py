"""How time and memory grow with size. It prints Markdown, and draws the plot into the file named."""

from __future__ import annotations

import sys
from functools import partial

from matplotlib.figure import Figure
from measuring import WLP, call, command, heading, row

from lattices import census_count
from lattices.classes import piece_count
from proofs import load_claims
from proofs.encodings import attempt_in_class
from verify.searching.sifting import Sifting

Curves = dict[str, list[tuple[float, float]]]

HALF_MEDIAN = "a & b | b & c | c & a <= (a | b) & (b | c) & (c | a)"
PROOFS = {
    "pp.dnf": 9,
    "decomposition.necessary": 10,
    "decomposition.sufficient": 8,
    "mainalpha.dnf_sufficient": 5,
}
SWEEPS = [
    ("decomposition.necessary", ["chain:4", "chain:5", "chain:6"], 4),
    ("mainalpha.dnf_sufficient", ["chain:4", "chain:5", "chain:6"], 3),
    ("nondecreasing", ["N5", "M3"], 2),
    ("forall a b: element. a & (a | b) = a", ["chain:410", "chain:4096"], 1),
]


def sweeps() -> Curves:
    heading("Sweep", "Lattice", "Arity", "Cases", "Time", "Memory")
    curves: Curves = {}
    for claim, lattices, arity in SWEEPS:
        name = claim if " " not in claim else "absorption"
        for lattice in lattices:
            options = [
                "--lattice",
                lattice,
                "--arity",
                str(arity),
                "--engine",
                "exhaustive",
                "--timeout",
                "600",
            ]
            run = command(WLP, "check", claim, *options, "--json", expect='"holds"', runs=2)
            cases = int(run.output.split('"cases": ')[1].split(",")[0])
            row(
                name,
                f"`{lattice}`",
                arity,
                f"{cases:.1e}",
                f"{run.seconds:.1f} s",
                f"{run.mebibytes:.0f} MiB",
            )
            curves.setdefault(name, []).append((cases, run.seconds))
    return curves


def proofs() -> Curves:
    heading("Proof at one arity, seconds", *map(str, range(2, 11)))
    curves: Curves = {}
    for name, last in PROOFS.items():
        (claim,) = load_claims(name)

        def prove(arity: int, claim=claim) -> None:
            assert attempt_in_class(claim, claim.over, arity).proof

        prove(1)
        curves[name] = [(arity, call(partial(prove, arity))) for arity in range(2, last + 1)]
        row(f"`{name}`", *(f"{seconds:.2f}" for _, seconds in curves[name]), *[""] * (10 - last))
    return curves


def censuses() -> Curves:
    sizes = {"lattices": range(11, 14), "modular": range(13, 18), "distributive": range(17, 27)}
    census_count("lattices", 11)  # loads the compiled kernel
    return {over: [(k, call(partial(census_count, over, k))) for k in own] for over, own in sizes.items()}


def size_15() -> None:
    """Two pieces of the search of all lattices of size 15, as a worker runs them."""
    heading("Piece of size 15", "Lattices", "Evaluated", "Time")
    sifting = Sifting(*load_claims(HALF_MEDIAN), 15, (1,), 600, every=False, infer=True)
    for piece in (0, 400):
        found = []
        seconds = call(
            lambda piece=piece, found=found: found.extend(sifting.piece("lattices", piece).results)
        )
        (tally,) = found[-1].sizes
        which = f"{piece + 1} of {piece_count('lattices', 15)}"
        row(which, f"{tally.holds:,}", f"{tally.holds - tally.inferred:,}", f"{seconds:.1f} s")


def main(path: str) -> None:
    panels = {"Sweep: cases": sweeps(), "Proof: arity": proofs(), "Census: elements": censuses()}
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    for axes, (title, curves) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        for (name, points), marker in zip(curves.items(), "os^d", strict=False):
            axes.plot(*zip(*points, strict=True), marker=marker, label=name)
        what, size = title.split(": ")
        axes.set(
            title=what,
            xlabel=size,
            ylabel="seconds",
            yscale="log",
            xscale="log" if size == "cases" else "linear",
        )
        axes.legend(fontsize=8)
    figure.savefig(path, dpi=90)
    size_15()


if __name__ == "__main__":
    main(sys.argv[1])
