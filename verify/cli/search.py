"""Find the smallest lattice on which a claim fails.

It goes by size, then by arity. With no counterexample the verdict is `holds`, up to that size.
"""

from __future__ import annotations

import argparse

from verify.cli.verdicts import (
    add_claims,
    add_lattices,
    add_over,
    add_run_options,
    claims_of,
    finish,
    run_options,
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_claims(parser)
    add_over(parser)
    parser.add_argument(
        "--max-size",
        metavar="K",
        type=int,
        help="the most elements (default: 8; for a claim about elements alone 16, or 10 over all lattices)",
    )
    parser.add_argument("--all", action="store_true", help="list every failing lattice, not only the first")
    add_lattices(parser)
    parser.add_argument(
        "--random", metavar="COUNT", type=int, help="draw this many lattices of K/2 to K elements"
    )
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="for --random (default: 0)")
    parser.add_argument("--time-limit", metavar="SECONDS", type=float, help="for the whole search")
    add_run_options(parser)


def run(args: argparse.Namespace) -> int:
    from verify.api.search import Interrupted, search

    options = run_options(args)
    options["progress"] = options["progress"] or "lines"
    try:
        results = search(
            claims_of(args),
            over=args.over,
            max_size=args.max_size,
            arity=args.arity,
            every=args.all,
            lattices=args.lattice,
            random=args.random,
            seed=args.seed,
            time_limit=args.time_limit,
            **options,
        )
    except Interrupted as stop:
        finish(args, stop.results)
        raise
    return finish(args, results)
