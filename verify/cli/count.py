"""Count the w.l.p. functions, l.p. functions or Sugeno integrals on a lattice."""

from __future__ import annotations

import argparse

from verify.cli.options import LATTICE_HELP, add_json, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lattice", metavar="L", help=LATTICE_HELP)
    parser.add_argument("--arity", metavar="N", type=int, required=True, help="the number of variables")
    parser.add_argument(
        "--kind",
        choices=["wlp", "lp", "sugeno"],
        default="wlp",
        help="w.l.p. functions (the default), those without constants, or Sugeno integrals",
    )
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from lattices.functions.enumeration import count_functions

    count = count_functions(args.lattice, args.arity, kind=args.kind)
    if args.json:
        print_json({"count": count, "lattice": args.lattice, "arity": args.arity, "kind": args.kind})
    else:
        print(count)
    return 0
