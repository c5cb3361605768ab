"""List the claims that ship, or show what some claims say and what their proofs may cite."""

from __future__ import annotations

import argparse
import os

from verify.cli.options import add_json, print_json
from verify.cli.verdicts import CLAIMS_HELP


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claims", metavar="CLAIMS", nargs="*", help=CLAIMS_HELP)
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from proofs.catalogue import CATALOGUES, with_lemmas
    from proofs.kernel.vocabulary import axioms
    from proofs.language.documents import shipped, shipped_names
    from proofs.language.printer import to_text

    word = " ".join(args.claims)
    if word in shipped_names() and not (word in CATALOGUES or args.json or os.path.exists(word)):
        print(shipped(word).source.text, end="")
        return 0
    loaded = with_lemmas(args.claims or CATALOGUES)
    files = [claim.origin.file for claim, _ in loaded if claim.origin]
    own = [file for file in files if not file.document.shipped]
    imported = {name: result for file in own for name, result in file.imported.items()}
    built_in = axioms() if any(not file.is_plain for file in own) else {}
    groups = {
        "claims": [claim for claim, asked in loaded if asked],
        "lemmas": [claim for claim, asked in loaded if not asked],
        "imported": list(imported.values()),
        "axioms": list(built_in.values()),
    }
    if args.json:
        keys = ("name", "over", "place", "description", "text")
        listed = ((group, claims) for group, claims in groups.items() if claims)
        print_json(
            {group: [{key: getattr(c, key) for key in keys} for c in claims] for group, claims in listed}
        )
    elif args.claims:
        print(*(claim.text for claim, _ in loaded), sep="\n\n")
        for group, title in (("imported", "Imported, for proofs to cite"), ("axioms", "Axioms")):
            if groups[group]:
                lines = (
                    f"# {claim.name} over {claim.over}: {to_text(claim.formula)}" for claim in groups[group]
                )
                print(f"\n# {title}:", *lines, sep="\n")
    else:
        for claim in groups["claims"]:
            print(
                f"{claim.name:<27}{claim.over:<14}{claim.place or 'beyond the paper':<23}{claim.description}"
            )
    return 0
