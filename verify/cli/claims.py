"""List the claims that ship, or show what some claims say."""

from __future__ import annotations

import argparse

from verify.cli.options import add_json, print_json
from verify.cli.verdicts import CLAIMS_HELP


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claims", metavar="CLAIMS", nargs="*", help=CLAIMS_HELP)
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from proofs.catalogue import CATALOGUES, load_claims

    claims = load_claims(args.claims or CATALOGUES)
    if args.json:
        keys = ("name", "over", "place", "description", "text")
        print_json({"claims": [{key: getattr(claim, key) for key in keys} for claim in claims]})
    elif args.claims:
        print(*(claim.text for claim in claims), sep="\n\n")
    else:
        for claim in claims:
            print(
                f"{claim.name:<27}{claim.over:<14}{claim.place or 'beyond the paper':<23}{claim.description}"
            )
    return 0
