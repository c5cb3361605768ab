"""Reading and writing files: the one place that decodes, and the one place that replaces a file."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from lattices.errors import InputError, LimitError
from lattices.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
# The five bytes that Windows-1252 leaves undefined stay distinct, so that two names never become one.
_WINDOWS = "".join(bytes([byte]).decode("cp1252", errors="ignore") or chr(byte) for byte in range(256))

_OUTPUTS = {
    "report": (".html .htm", rb"\s*<!doctype html>.*<title>wlp-verify"),
    "journal": ("", rb"SQLite format 3\0"),
    "lattice": (
        ".json .csv .dot .gv .mace4 .interps .model .out .ua",
        rb'\{\s*"elements"|lower,upper\n|digraph lattice |interpretation\(|<\?xml[^>]*>\s*<algebra>',
    ),
    "drawing": (".svg .tex .tikz .dot .gv", rb"(%[^\n]*\n)*\\begin\{tikzpicture}|<svg |digraph "),
    "table of scores": (
        ".csv .tsv .json",
        rb'\{"scores"|[^\n]*,sugeno\S*\n',
    ),
}
"""Each kind of file that is written: the extensions that it may have, and how it begins."""
_NEVER_WRITTEN = re.compile(rb'\0|\\documentclass|\A\s*\{[^[]*"results"\s*:\s*\[')
"""What shows another kind under any extension: binary data, a whole LaTeX document, a saved result."""


def read_text(path: PathLike, notes: list[str] | None = None) -> str:
    """The text of a file with ``\\n`` line ends, whatever its encoding. A guess is added to ``notes``."""
    try:
        with open(path, "rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(raw) > MAX_FILE_BYTES:
        raise LimitError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    if raw.startswith(_PACKED):
        raise InputError(
            f"{path} is a workbook or an archive, not text; only .xlsx is read, and only for tables, "
            "so save it as that or as CSV, or unpack it"
        )
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and raw[:200].count(0) > max(1, len(raw[:200]) // 16):
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    if encoding is None and (declared := re.match(rb"<\?xml[^>]*encoding=[\"']([\w.-]+)", raw)):
        encoding = None if declared[1].lower().startswith(b"utf") else declared[1].decode()
    try:
        text = raw.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"{path} is not text in the encoding {encoding}; save it as UTF-8") from None
        text = codecs.charmap_decode(raw, "strict", _WINDOWS)[0]
        if notes is not None:
            notes.append("the file is not UTF-8, so it was read as Windows-1252")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{path} is not a text file: it holds zero bytes")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def check_output(path: PathLike, kind: str, *, others: Iterable[object] = ()) -> None:
    """Refuse, before any work, a place that cannot take a file of this kind, or where it would destroy one.

    ``kind`` is ``report``, ``journal``, ``lattice``, ``drawing``, ``table of scores``, or ``folder`` for a
    folder that will be made if it is missing. ``others`` are the run's inputs and its other outputs, as the
    user gave them: ``dual:mine.csv#2`` counts as ``mine.csv``, and what names no file is passed over.
    """
    if not os.fspath(path):
        raise InputError(f"the name of the {kind} is empty")
    try:
        fault = _fault(Path(path), kind, others) if _descriptor(path) is None else ""
        if not fault and kind != "folder" and os.fspath(path).endswith(os.sep):
            fault = "it is the name of a folder"
    except (OSError, ValueError, RuntimeError) as error:
        fault = str(getattr(error, "strerror", error))
    if fault:
        raise InputError(f"cannot write {path}: {fault}")


def _fault(target: Path, kind: str, others: Iterable[object]) -> str:
    if kind != "folder" and target.exists() and not target.is_file():
        return "it is a folder" if target.is_dir() else "it is no ordinary file" * (kind == "journal")
    place = Path(os.path.realpath(target))
    with suppress(FileNotFoundError):
        place.stat()  # raises for a ring of links, or a name that is too long
    for other in map(Path, _files_among(others)):
        if other.resolve() == place or (place.exists() and os.path.exists(other) and place.samefile(other)):
            return "this run also uses it as an input or as another output; name a new file"
    folder = next(up for up in (place, *place.parents) if up.exists()) if kind == "folder" else place.parent
    if not folder.is_dir():
        return f"{folder} is not a folder" if folder.exists() else f"there is no folder {target.parent}"
    if _is_protected(folder):
        return f"the folder {folder} is write-protected"
    if not place.is_file():
        return ""
    if _is_protected(place):
        return "it is write-protected"
    with open(place, "rb") as file:
        start = file.read(4096)
    extensions, opening = _OUTPUTS[kind]
    if not start or re.match(opening, start, re.DOTALL):
        return ""
    if kind == "table of scores" and re.match(rb"[^\n]*,[-0-9.e]+\n", start) and b"\0" not in start:
        return ""  # with no header, it has no sign but a last column of numbers
    is_another = _NEVER_WRITTEN.search(start) or any(
        re.match(sign, start, re.DOTALL) for _, sign in _OUTPUTS.values()
    )
    if place.suffix.lower() in extensions.split() and not is_another:
        return ""
    return f"it exists and is not a {kind}; remove it, or name a new file"


def _files_among(words: Iterable[object]) -> Iterator[str]:
    """Each word that may name a file, and the files inside a name such as ``chain:2*dual:mine.csv#3``."""
    for word in words:
        if isinstance(word, str | os.PathLike) and (text := os.fspath(word)) and "\0" not in text:
            if len(text) < 4096 and all(len(part.encode(errors="replace")) < 256 for part in text.split("/")):
                yield text
            for factor in text.split("*"):
                bare = re.sub(r"^\s*(\w\w+:)*", "", factor).strip()
                yield from filter(os.path.isfile, (bare, bare.rpartition("#")[0]))


def _is_protected(place: Path) -> bool:
    """The mode bits count too, since the system lets an administrator write anywhere."""
    return not os.access(place, os.W_OK) or not place.stat().st_mode & 0o222


def _descriptor(path: PathLike) -> int | None:
    """The open stream that a name such as ``/dev/stdout`` stands for. Opening it anew would empty a log."""
    place = os.path.abspath(path)
    streams = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(8):  # links to links
        folder, name = os.path.split(place)
        if name.isdecimal() and os.path.realpath(folder) in streams:
            return int(name)
        if not os.path.islink(place):
            break
        place = os.path.join(folder, os.readlink(place))
    return None


@contextmanager
def writing(path: PathLike) -> Iterator[TextIO]:
    """A UTF-8 file that appears whole when the block ends, or not at all."""
    target = Path(path)
    try:
        stream = _descriptor(path)
        # A device or a pipe cannot be replaced.
        in_place = stream is not None or (target.exists() and not target.is_file())
        if not in_place:
            target = target.resolve()
            if target.exists() and _is_protected(target):
                raise PermissionError(0, "it is write-protected")
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None
    draft = target if in_place else target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        if stream is not None and sys.stdout:
            sys.stdout.flush()
        opened = draft if stream is None else os.dup(stream)
        with open(opened, "w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            yield file
        if not in_place:
            with suppress(OSError):
                draft.chmod(target.stat().st_mode)
            os.replace(draft, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not in_place:
            with suppress(OSError):
                draft.unlink()


def write_text(path: PathLike, text: str) -> None:
    """Write a UTF-8 file whole, or not at all."""
    with writing(path) as file:
        file.write(text)
