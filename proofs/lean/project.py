"""The folder of an export: a Lake project and its index."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from lattices.errors import InputError
from lattices.files import PathLike, check_output, write_text

MARK = "-- Written by wlp-verify. The next export to this folder replaces or removes this file.\n"

_LAKEFILE = f"""\
#{MARK[2:]}name = "wlp"
defaultTargets = ["Wlp"]

[[lean_lib]]
name = "Wlp"
"""
_TOOLCHAIN = "leanprover/lean4:v4.33.0\n"
_INDEX = '{\n  "format": 1,\n  "theorems":'
_OPENINGS = {
    "index.json": _INDEX,
    "lakefile.toml": _LAKEFILE.splitlines()[0],
    "lean-toolchain": "leanprover/lean4:",
}


def check_lean_folder(folder: PathLike, *, others: Iterable[object] = ()) -> None:
    """Refuse, before any work, a folder in which an export would fail or would destroy something.

    ``others`` are the inputs and the other outputs of the run.
    """
    check_output(folder, "folder", others=others)
    for inner in ("Wlp", "Wlp/Proofs"):
        check_output(Path(folder, inner), "folder")
    names = [
        "lakefile.lean",
        "Wlp.lean",
        *(f"Wlp/{n}.lean" for n in ("Definitions", "Background", "Statements")),
    ]
    _check_files(Path(folder), [*_OPENINGS, *names])


def _check_files(folder: Path, names: Iterable[str]) -> None:
    for path in (folder / name for name in names):
        if path.is_symlink() or (path.exists() and not _is_ours(path)):
            raise InputError(f"cannot write {folder}: {path} is not from a Lean export; name a new folder")


def _is_ours(path: Path) -> bool:
    with suppress(OSError), open(path, encoding="utf-8", errors="replace") as file:
        return file.read(len(MARK)).startswith(_OPENINGS.get(path.name, MARK))
    return False


def write_project(folder: PathLike, modules: Mapping[str, str], index: Mapping[str, object]) -> None:
    """What did not change is not written again, and the modules of an earlier export are removed."""
    root = Path(folder)
    texts = {f"{module.replace('.', '/')}.lean": MARK + text for module, text in modules.items()}
    texts |= {"lakefile.toml": _LAKEFILE, "lean-toolchain": _TOOLCHAIN}
    texts["index.json"] = json.dumps({"format": 1, **index}, indent=2, ensure_ascii=False) + "\n"
    _check_files(root, texts)
    try:
        (root / "Wlp" / "Proofs").mkdir(parents=True, exist_ok=True)
        (root / "index.json").unlink(missing_ok=True)  # so that an export that breaks off claims nothing
        for path in (root / "Wlp" / "Proofs").glob("*.lean"):
            if path.relative_to(root).as_posix() not in texts and _is_ours(path):
                path.unlink()
        for name, text in texts.items():
            if not (root / name).exists() or (root / name).read_bytes() != text.encode(errors="replace"):
                write_text(root / name, text)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
