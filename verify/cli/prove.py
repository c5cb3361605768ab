"""Prove claims in a whole class of lattices, infinite ones included."""

from __future__ import annotations

import argparse

from verify.cli.verdicts import add_claims, add_over, add_run_options, claims_of, finish, run_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_claims(parser)
    add_over(parser)
    parser.add_argument("--export", metavar="DIR", help="write each obligation as SMT-LIB 2, with an index")
    parser.add_argument("--lean", metavar="DIR", help="write the proofs as a project that Lean 4 checks")
    parser.add_argument("--cvc5", action="store_true", help="have cvc5 check each obligation again")
    parser.add_argument(
        "--show-proof", action="store_true", help="print each proof, to paste under its claim"
    )
    add_run_options(parser, "one arity, a range such as 1..3, or all (the default)")


def run(args: argparse.Namespace) -> int:
    from verify.api.prove import prove

    options = run_options(args)
    results = prove(
        claims_of(args),
        over=args.over,
        arity=args.arity,
        export=args.export,
        lean=args.lean,
        cvc5=args.cvc5,
        show_proof=args.show_proof,
        **options,
    )
    return finish(args, results)
