"""Check claims on finite lattices, whatever class they were stated for."""

from __future__ import annotations

import argparse

from verify.cli.verdicts import add_claims, add_lattices, add_run_options, claims_of, finish, run_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_claims(parser)
    add_lattices(parser, required=True)
    parser.add_argument(
        "--engine",
        choices=["auto", "exhaustive", "z3", "both"],
        default="auto",
        help="auto, the default, sweeps when that is quick and else asks Z3",
    )
    add_run_options(parser)


def run(args: argparse.Namespace) -> int:
    from verify.api.check import check

    return finish(
        args, check(claims_of(args), args.lattice, arity=args.arity, engine=args.engine, **run_options(args))
    )
