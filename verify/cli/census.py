"""List every lattice of a class and a size, once up to isomorphism.

Each line gives the covers of one lattice, and is printed as soon as it is found.
"""

from __future__ import annotations

import argparse
import json

from verify.cli.options import add_json, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("over", metavar="CLASS", help="chains, boolean, distributive, modular or lattices")
    parser.add_argument("--size", type=int, metavar="K", required=True, help="the number of elements")
    parser.add_argument("--count", action="store_true", help="print only how many there are")
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from lattices.classes import census_count, census_json

    if args.count:
        count = census_count(args.over, args.size)
        print_json({"count": count} if args.json else count)
        return 0
    lattices = census_json(args.over, args.size)
    if args.json:
        print('{"lattices": [', end="")
        for number, lattice in enumerate(lattices):
            print("," if number else "", json.dumps(lattice), sep="\n", end="")
        print("\n]}")
    else:
        for lattice in lattices:
            print(" ".join(map("<".join, lattice["covers"])) or lattice["elements"][0])
    return 0
