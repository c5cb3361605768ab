"""Obligations as files that any SMT solver can check."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lattices.errors import InputError
from lattices.files import PathLike, check_output, read_text, write_text
from proofs.solvers import Obligation

FORMAT = 1

_FILE = re.compile(r"[0-9]{4,}-[A-Za-z0-9_.-]*\.smt2")


def check_folder(folder: PathLike) -> set[str]:
    """Refuse, before any work, a place that cannot take an export. It gives an earlier export's files."""
    check_output(folder, "folder")
    if not os.path.lexists(index := Path(folder, "index.json")):
        return set()
    try:
        names = {obligation["file"] for obligation in json.loads(read_text(index))["obligations"]}
        if not all(map(_FILE.fullmatch, names)):
            raise ValueError
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"cannot write {index}: it is not the index of an export; name a new folder"
        ) from None
    for path in (index, *(Path(folder, name) for name in names)):
        if path.exists() and not path.stat().st_mode & 0o222:
            raise InputError(f"cannot write {path}: it is write-protected")
    return names


def export_obligations(
    folder: PathLike, proofs: Iterable[tuple[str, str, int | str, Sequence[Obligation]]]
) -> None:
    """A ``.smt2`` file for each obligation, and ``index.json``, in place of an earlier export.

    Other files in the folder are left alone. Each proof is a claim's name, a class, an arity and
    obligations. One that several share is written once.
    """
    earlier = check_folder(folder)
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
                while name not in earlier and os.path.lexists(Path(folder, name)):
                    name = name.removesuffix(".smt2") + "_.smt2"
                uses = [files[used] for used in obligation.uses]
                written[key] = {"file": name, "shows": obligation.shows, "uses": uses, "expect": "unsat"}
                write_text(Path(folder, name), _with_heading(obligation))
            files[obligation.name] = written[key]["file"]
        index.append({"claim": claim, "over": over, "arity": arity, "files": list(files.values())})
    document = {"format": FORMAT, "proofs": index, "obligations": list(written.values())}
    write_text(Path(folder, "index.json"), json.dumps(document, indent=2, ensure_ascii=False) + "\n")
    for name in earlier - {entry["file"] for entry in written.values()}:
        with suppress(OSError):
            Path(folder, name).unlink()


def _with_heading(obligation: Obligation) -> str:
    comment = "" if obligation.script.startswith(";") else f"; {re.sub(r'[^ -~]', '?', obligation.shows)}\n"
    status = "" if "(set-info :status" in obligation.script else "(set-info :status unsat)\n"
    return comment + status + obligation.script
