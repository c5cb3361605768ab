"""Score the rows of a table by their Sugeno integrals.

The result is the table with one more column, as CSV.
"""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import nullcontext

from verify.cli.options import LATTICE_HELP, add_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "measure", metavar="MEASURE", help="a table or JSON file of subsets and their values, or a bare list"
    )
    parser.add_argument(
        "data", metavar="DATA", help="a table (CSV, text or .xlsx) with a column for each criterion"
    )
    parser.add_argument(
        "--order",
        type=str.lower,
        choices=["kappalab", "rfmtool", "size"],
        help="the order of a bare list: by size then lexicographically (kappalab), by bit mask (rfmtool), "
        "or one value for each size from 0 to n (size)",
    )
    parser.add_argument("--column", metavar="NAME", help="the column of MEASURE that holds its values")
    parser.add_argument(
        "--criteria",
        metavar="A,B,...",
        type=lambda text: [name.strip() for name in text.split(",")],
        help="the columns of DATA that are the criteria 1, 2, ... of a measure that has no names",
    )
    parser.add_argument("--lattice", metavar="L", help=f"the values, if not real numbers: {LATTICE_HELP}")
    parser.add_argument("-o", "--output", metavar="FILE", help="write to this file, not to standard output")
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from lattices.files import check_output, writing
    from lattices.sugeno import read_measure, score_table

    if args.output is not None:
        check_output(args.output, "table of scores", others=[args.measure, args.data, args.lattice])
    notes: list[str] = []
    measure = read_measure(
        args.measure,
        order=args.order,
        criteria=args.criteria,
        lattice=args.lattice,
        column=args.column,
        notes=notes,
    )
    scores = score_table(measure, args.data, notes=notes)
    for note in notes:
        print(f"wlp: note: {note}", file=sys.stderr)
    with writing(args.output) if args.output else nullcontext(sys.stdout) as file:
        if args.json:
            print(json.dumps(scores.to_json()), file=file)
        else:
            scores.write_csv(file)
    return 0
