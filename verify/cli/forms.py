"""Say whether an expression or a table is a w.l.p. function, and give its normal forms.

A table (CSV, text or .xlsx) has a point and then its value in each row; it may leave points out.
The exit status is 1 if no w.l.p. function has its rows.
"""

from __future__ import annotations

import argparse
import sys

from verify.cli.options import LATTICE_HELP, add_json, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lattice", metavar="L", help=LATTICE_HELP)
    parser.add_argument(
        "function", metavar="FUNCTION", help="an expression such as \"x1 | ('a' & x2)\", or a table's file"
    )
    parser.add_argument(
        "--arity", metavar="N", type=int, help="the number of variables (default: as many as FUNCTION shows)"
    )
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from verify.api.forms import forms

    found = forms(args.lattice, args.function, arity=args.arity)
    for note in found.notes:
        print(f"wlp: note: {note}", file=sys.stderr)
    if args.json:
        print_json(found.to_json())
    else:
        print(found)
    return 0 if found.is_wlp else 1
