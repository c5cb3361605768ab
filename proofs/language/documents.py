"""The text of a claim file together with that of all it imports, as it stood when it was read."""

from __future__ import annotations

import hashlib
import os
import re
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from lattices.errors import InputError, nearest
from lattices.files import PathLike, read_text
from proofs.language.syntax import Source, Syntax

MAX_IMPORT_DEPTH = 50

CATALOGUES = ("paper", "beyond")

_SHIPPED = Path(__file__).parents[1] / "catalogue"


@dataclass(frozen=True, eq=False)
class Document:
    """Two are equal when all their texts are, so nothing that is kept about one outlives an edit."""

    source: Source
    imports: tuple[Document, ...] = ()
    shipped: str = field(default="", repr=False)
    """Its path in the catalogue, if it is there."""

    @cached_property
    def digest(self) -> str:
        """Of the texts alone, wherever the files are."""
        parts = [*(document.digest for document in self.imports), self.source.text]
        return hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Document) and self._key == other._key

    @property
    def _key(self) -> tuple[str, Source, str]:
        return self.digest, self.source, self.shipped

    def __reduce__(self) -> tuple[Any, ...]:
        if self.shipped:
            return _in_catalogue, (self.shipped,)
        return Document, (Source(self.source.text, self.source.name), self.imports)


def read_document(path: PathLike) -> Document:
    return _Reader().file(os.fspath(path))


def text_document(text: str, name: str) -> Document:
    """Its imports are relative to the folder in its name, if any."""
    return _Reader().resolved(Source(text, name))


def shipped_names() -> list[str]:
    """What may follow ``import`` without quotes."""
    return [*CATALOGUES, *sorted(path.stem for path in (_SHIPPED / "library").glob("*.wlp"))]


def import_hint(keyword: str, name: str) -> str:
    """For an error about an unknown name, if a shipped file declares it with this keyword, a pattern."""
    for folder in ("library", *CATALOGUES):
        for path in sorted((_SHIPPED / folder).glob("*.wlp")):
            if re.search(rf"(?m)^(?:{keyword}) {re.escape(name)}(?![\w.])", path.read_text(encoding="utf-8")):
                home = path.stem if folder == "library" else folder
                return f"; `import {home}` at the top of a claim file brings it"
    return ""


def shipped(name: str) -> Document:
    return _in_catalogue(name if name in CATALOGUES else f"library/{name}.wlp")


@cache
def _in_catalogue(place: str) -> Document:
    """A folder is a document that imports each of its files."""
    path = _SHIPPED / place
    if path.is_dir():
        names = sorted(file.name for file in path.glob("*.wlp"))
        text = "\n".join(f'import "{name}"' for name in names)
    else:
        text = path.read_text(encoding="utf-8")
    source, folder = Source(text, place, keep=True), place.partition("/")[0]
    imports = (
        shipped(word) if word.type == "NAME" else _in_catalogue(f"{folder}/{word[1:-1]}")
        for word in (item.children[1] for item in _imports(source))
    )
    return Document(source, tuple(imports), place)


def _imports(source: Source) -> list[Syntax]:
    return [item for item in source.items if item.rule == "import"]


class _Reader:
    def __init__(self) -> None:
        self.open: dict[str, str] = {}
        """The files that are being read, by their real paths, each importing the next."""
        self.done: dict[str, Document] = {}

    def file(self, path: str) -> Document:
        real = os.path.realpath(path)
        if real not in self.done:
            self.open[real] = path
            self.done[real] = self.resolved(Source(read_text(path), path))
            del self.open[real]
        return self.done[real]

    def resolved(self, source: Source) -> Document:
        return Document(source, tuple(self._imported(source, item) for item in _imports(source)))

    def _imported(self, source: Source, item: Syntax) -> Document:
        word = item.children[1]
        if word.type == "NAME":
            if word not in (names := shipped_names()):
                hint = nearest(word, names) or f"; they are {', '.join(names)}"
                raise source.error(
                    word, f'no shipped file is named {word}{hint} A file of your own is written "{word}.wlp"'
                )
            return shipped(word)
        path = os.path.join(os.path.dirname(source.name), word[1:-1])
        if "\0" in path or not os.path.isfile(path):
            raise source.error(word, f"cannot import {path}: there is no such file")
        if (real := os.path.realpath(path)) in self.open:
            ring = list(self.open.values())[list(self.open).index(real) :]
            raise source.error(word, f"the imports form a ring: {' imports '.join([*ring, path])}")
        if len(self.open) > MAX_IMPORT_DEPTH:
            raise source.error(word, f"imports are nested more than {MAX_IMPORT_DEPTH} deep")
        try:
            return self.file(path)
        except InputError as error:
            raise InputError(f"{error}\n  imported at {source.place(item.start)}") from None
