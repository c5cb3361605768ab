"""Draw a lattice's Hasse diagram as SVG, TikZ or DOT.

For a saved result, the counterexample's assignment and the two values that differ are marked.
"""

from __future__ import annotations

import argparse
import sys

from verify.cli.options import LATTICE_HELP


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lattice", metavar="L", help=LATTICE_HELP)
    parser.add_argument(
        "-o", "--output", metavar="FILE", required=True, help="ends in .svg, .tex or .tikz, .dot or .gv"
    )


def run(args: argparse.Namespace) -> int:
    from lattices.drawing import save_drawing
    from lattices.specs import load_lattice
    from verify.api.replay import saved_counterexample

    lattice = load_lattice(args.lattice)
    if example := saved_counterexample(args.lattice):
        example.save_drawing(args.output)
    else:
        save_drawing(lattice, args.output)
    sys.stderr.writelines(f"note: {note}\n" for note in lattice.notes)
    return 0
