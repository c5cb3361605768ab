"""Say what a lattice is, or save it in another format.

Where a property fails, the elements that show it are named. Without L, the names of lattices are listed.
"""

from __future__ import annotations

import argparse
import sys

from lattices.errors import InputError
from verify.cli.options import LATTICE_HELP, add_json, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lattice", nargs="?", metavar="L", help=LATTICE_HELP)
    add_json(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="save the lattice as .json, .csv, .dot, .mace4 or .ua"
    )
    parser.add_argument(
        "--to", metavar="FORMAT", help="json, csv, dot, mace4 or uacalc; without -o, print just that text"
    )


def run(args: argparse.Namespace) -> int:
    if args.lattice is None:
        return _list_zoo(args)
    from lattices.files import check_output
    from lattices.formats import describe, format_lattice, summary, write_lattice
    from lattices.specs import load_lattice

    converts = args.to is not None and args.output is None
    if converts and args.json:
        raise InputError("--to and --json both need standard output; add -o FILE, or leave one out")
    if args.output is not None:
        check_output(args.output, "lattice", others=[args.lattice])
    lattice = load_lattice(args.lattice)
    if args.output is not None:
        write_lattice(lattice, args.output, args.to)
    if converts:
        sys.stdout.write(format_lattice(lattice, args.to))
        sys.stderr.writelines(f"note: {note}\n" for note in lattice.notes)
    elif args.json:
        print_json(describe(lattice))
    else:
        print(summary(lattice))
    return 0


def _list_zoo(args: argparse.Namespace) -> int:
    from lattices.specs import ZOO

    if args.output is not None or args.to is not None:
        raise InputError("name the lattice to write, as in `wlp show N5 -o pentagon.csv`")
    if args.json:
        print_json({"zoo": ZOO})
    else:
        print("\n".join(f"{name:<21}{meaning}" for name, meaning in ZOO.items()))
    return 0
