"""Draw a lattice's Hasse diagram as SVG, TikZ or DOT.

For a saved result, the counterexample's assignment and the two values that differ are marked.
In a poset that is no lattice, two elements with no join or meet are.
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
    parser.add_argument(
        "--latex-names",
        action="store_true",
        help=r"in TikZ, take names such as $\alpha_1$ as LaTeX, not as text",
    )


def run(args: argparse.Namespace) -> int:
    from lattices.drawing import load_drawable, save_drawing
    from lattices.files import check_output
    from lattices.lattice import Lattice
    from proofs.counterexamples.display import marks_of
    from verify.api.replay import saved_counterexample

    check_output(args.output, "drawing", others=[args.lattice])
    found = load_drawable(args.lattice)
    if example := saved_counterexample(args.lattice):
        save_drawing(example.lattice, args.output, marks=marks_of(example), latex=args.latex_names)
    else:
        save_drawing(found, args.output, latex=args.latex_names)
    notes = found.notes if isinstance(found, Lattice) else found.graph["notes"]
    sys.stderr.writelines(f"note: {note}\n" for note in notes)
    return 0
