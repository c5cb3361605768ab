"""Obligations as files that any SMT solver can check."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from lattices.errors import InputError
from lattices.files import PathLike, write_text
from proofs.solvers import Obligation

FORMAT = 1


def export_obligations(
    folder: PathLike, proofs: Iterable[tuple[str, str, int | str, Sequence[Obligation]]]
) -> None:
    """A ``.smt2`` file for each obligation, and ``index.json``. Other files in the folder are left alone.

    Each proof is a claim's name, a class, an arity and obligations. One that several share is written once.
    """
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot make the folder {folder}: {getattr(error, 'strerror', error)}") from None
    written: dict[tuple[str, str], dict[str, Any]] = {}
    index = []
    for claim, over, arity, obligations in proofs:
        files: dict[str, str] = {}
        for obligation in obligations:
            if (key := (obligation.name, obligation.script)) not in written:
                name = f"{len(written) + 1:04}-{re.sub(r'[^A-Za-z0-9_.-]', '_', obligation.name)[:80]}.smt2"
                uses = [files[used] for used in obligation.uses]
                written[key] = {"file": name, "shows": obligation.shows, "uses": uses, "expect": "unsat"}
                write_text(Path(folder, name), _with_heading(obligation))
            files[obligation.name] = written[key]["file"]
        index.append({"claim": claim, "over": over, "arity": arity, "files": list(files.values())})
    document = {"format": FORMAT, "proofs": index, "obligations": list(written.values())}
    write_text(Path(folder, "index.json"), json.dumps(document, indent=2, ensure_ascii=False) + "\n")


def _with_heading(obligation: Obligation) -> str:
    comment = "" if obligation.script.startswith(";") else f"; {re.sub(r'[^ -~]', '?', obligation.shows)}\n"
    status = "" if "(set-info :status" in obligation.script else "(set-info :status unsat)\n"
    return comment + status + obligation.script
