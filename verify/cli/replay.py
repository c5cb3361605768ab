"""Evaluate saved counterexamples again, with no solver.

The exit status is 0 if each one is real, and 1 if not.
"""

from __future__ import annotations

import argparse
import math

from verify.cli.options import add_json, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT.json", help="what a command printed with --json")
    parser.add_argument("--timeout", metavar="SECONDS", type=float, default=math.inf, help="for each one")
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from dataclasses import asdict

    from verify.api.replay import replay
    from verify.results import FORMAT

    replayed = replay(args.result, timeout=args.timeout)
    if args.json:
        print_json({"format": FORMAT, "replayed": [asdict(one) for one in replayed]})
    else:
        print(*replayed, sep="\n")
    return 0 if all(replayed) else 1
