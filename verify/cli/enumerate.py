"""List the w.l.p. functions, l.p. functions or Sugeno integrals on a lattice.

Each comes once, as an expression on a line, as soon as it is found.
"""

from __future__ import annotations

import argparse
import json

from verify.cli import count

configure = count.configure


def run(args: argparse.Namespace) -> int:
    from lattices.functions.enumeration import all_functions

    listed = 0
    for listed, function in enumerate(all_functions(args.lattice, args.arity, kind=args.kind), 1):
        if args.json:  # nothing is printed before the first one, so a refusal leaves no half document
            print('{"functions": [' if listed == 1 else ",", json.dumps(function.to_json()), sep="\n", end="")
        else:
            print(function)
    if args.json:
        print(f'\n], "count": {listed}}}')
    return 0
