"""Options and output that several commands share."""

from __future__ import annotations

import argparse
import json
from typing import Any

LATTICE_HELP = "a name such as chain:3 or N5, or a file; `wlp show` lists the names"


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document and nothing else")


def print_json(document: Any) -> None:
    print(json.dumps(document))
