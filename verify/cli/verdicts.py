"""What the commands that give verdicts share: their options, and how their results come out."""

from __future__ import annotations

import argparse
import os
import shlex
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from lattices.errors import InputError
from lattices.files import check_output
from verify.cli.options import LATTICE_HELP, add_json, print_json

if TYPE_CHECKING:
    from verify.results import Results
    from verify.running import Options

CLAIMS_HELP = "a claim's name, a group such as pp, a .wlp file or a formula; `wlp claims` lists the names"


def add_claims(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claims", metavar="CLAIMS", nargs="*", help=CLAIMS_HELP)


def claims_of(args: argparse.Namespace) -> list[str]:
    """In ``--lattice N5 pp``, the last word is not a lattice."""
    if not args.claims and len(getattr(args, "lattice", None) or ()) > 1:
        return [args.lattice.pop()]
    if not args.claims:
        raise InputError(f"give the claims: {CLAIMS_HELP}")
    return args.claims


def add_lattices(parser: argparse.ArgumentParser, *, required: bool = False) -> None:
    parser.add_argument(
        "--lattice", metavar="L", nargs="+", action="extend", required=required, help=LATTICE_HELP
    )


def add_over(parser: argparse.ArgumentParser) -> None:
    classes = "chains, boolean, distributive, modular, lattices, or a class of the claim's file"
    parser.add_argument("--over", metavar="CLASS", help=f"{classes}, in place of the claim's own class")


def add_run_options(
    parser: argparse.ArgumentParser, arity: str = "one arity, or a range (default: 1..3)"
) -> None:
    parser.add_argument("--arity", metavar="N", help=arity)
    add_json(parser)
    parser.add_argument("--report", metavar="FILE.html", help="also write one self-contained page")
    run = parser.add_argument_group("how it runs")
    run.add_argument(
        "--timeout", metavar="SECONDS", type=float, default=60, help="for each check (default: 60)"
    )
    run.add_argument("--jobs", metavar="J", type=int, help="local processes (default: one for each core)")
    run.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    run.add_argument("--journal", metavar="FILE", help="keep each finished piece here, and resume from it")


def run_options(args: argparse.Namespace) -> Options:
    """An output place that will not do is refused before the work, not after it."""
    folders = [folder for name in ("export", "lean") if (folder := getattr(args, name, None))]
    others = [*getattr(args, "claims", ()), *(getattr(args, "lattice", None) or ()), *folders]
    others += [os.path.join(folder, "index.json") for folder in folders]
    if args.report is not None:
        check_output(args.report, "report", others=[*others, args.journal])
    if args.journal is not None:
        check_output(args.journal, "journal", others=others)
    return {
        "timeout": args.timeout,
        "jobs": args.jobs,
        "scheduler": args.scheduler,
        "journal": args.journal,
        "progress": sys.stderr.isatty(),
    }


def finish(args: argparse.Namespace, results: Results, text: Callable[[Results], str] = str) -> int:
    sys.stderr.writelines(f"note: {note}\n" for note in results.notes)
    try:
        if args.json:
            print_json(results.to_json())
        else:
            print(text(results))
    finally:
        if args.report is not None:
            results.save_report(args.report, command=shlex.join(["wlp", *args.words]))
    return results.status
