"""Reading and writing text files: the one place that decodes, and the one place that replaces a file."""

from __future__ import annotations

import codecs
import os
import re
import secrets
from collections.abc import Iterator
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
        raise InputError(f"{path} is a workbook or an archive, not text; save it as CSV, or unpack it")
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


@contextmanager
def writing(path: PathLike) -> Iterator[TextIO]:
    """A UTF-8 file that appears whole when the block ends, or not at all."""
    target = Path(path)
    try:
        in_place = target.exists() and not target.is_file()  # a device or a pipe cannot be replaced
        if not in_place:
            target = target.resolve()
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None
    draft = target if in_place else target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with open(draft, "w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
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
