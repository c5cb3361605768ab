"""Verify the paper, or see which of its claims hold on your lattice.

Each claim is proved for every arity, and checked by both engines on fixed lattices of its class.
A refutation outside a claim's own class is a finding, and leaves the exit status 0.
"""

from __future__ import annotations

import argparse

from verify.cli.verdicts import add_lattices, add_run_options, finish, run_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_lattices(parser)
    parser.add_argument(
        "--deep", action="store_true", help="check every distributive lattice of up to 8 elements"
    )
    parser.add_argument(
        "--sharpness",
        action="store_true",
        help="find each claim's widest class, and search the next wider one",
    )
    add_run_options(parser)


def run(args: argparse.Namespace) -> int:
    from verify.api.paper import paper
    from verify.results.overview import overview

    results = paper(
        args.lattice, arity=args.arity, deep=args.deep, sharpness=args.sharpness, **run_options(args)
    )
    return finish(args, results, overview)
