"""The finished pieces of one run, in SQLite. Each is committed at once, so a kill loses none."""

from __future__ import annotations

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lattices.errors import InputError
from lattices.files import PathLike, check_output
from proofs.language.claim import Claim
from verify.results.result import Result, from_json

FORMAT = 1

_APPLICATION = int.from_bytes(b"wlpv")
_SCHEMA = (
    "CREATE TABLE run (scope TEXT NOT NULL)",
    "CREATE TABLE pieces (key TEXT PRIMARY KEY, results TEXT NOT NULL, checksum TEXT NOT NULL)",
    f"PRAGMA application_id = {_APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
)


class Journal:
    """A file that is not the journal of this very run is refused, and left as it is."""

    def __init__(self, path: PathLike, scope: dict[str, Any]) -> None:
        check_output(path, "journal")
        self.path = path
        with self._errors():
            self._database = sqlite3.connect(os.path.abspath(path), isolation_level=None, timeout=30)
            try:
                self._open(json.loads(json.dumps(scope)))
            except BaseException:
                self.close()
                raise

    def _open(self, scope: dict[str, Any]) -> None:
        run = self._database.execute
        run("BEGIN IMMEDIATE")
        application, version = (
            run(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
        )
        if not application and not run("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            for statement in _SCHEMA:
                run(statement)
            run("INSERT INTO run VALUES (?)", [json.dumps(scope)])
        elif application != _APPLICATION:
            raise InputError(f"{self.path} is a database, but not a journal of wlp-verify")
        elif version != FORMAT:
            raise InputError(
                f"{self.path} is a journal in format {version}; this release reads format {FORMAT}"
            )
        theirs = json.loads(run("SELECT scope FROM run").fetchone()[0])
        if differing := [key for key in {**scope, **theirs} if scope.get(key) != theirs.get(key)]:
            raise InputError(
                f"{self.path} is the journal of another run: "
                f"it differs in its {differing[0].replace('_', ' ')}; name a new file"
            )
        run("COMMIT")

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, json.JSONDecodeError, TypeError, AttributeError) as error:
            raise InputError(f"cannot use {self.path} as a journal: {error}") from None

    def recall(self, key: str, claim: Claim) -> list[Result] | None:
        """A damaged piece is run again."""
        query = "SELECT CAST(results AS BLOB), CAST(checksum AS BLOB) FROM pieces WHERE key = ?"
        with self._errors():
            row = self._database.execute(query, [key]).fetchone()
        text, checksum = ((field or b"").decode(errors="replace") for field in row or (None, None))
        if _checksum(key, text) != checksum:
            return None
        return [from_json(claim, document) for document in json.loads(text)]

    def record(self, key: str, results: list[Result]) -> None:
        documents = [
            {name: x for name, x in result.to_json().items() if name != "text"} for result in results
        ]
        text = json.dumps(documents)
        with self._errors():
            self._database.execute("REPLACE INTO pieces VALUES (?, ?, ?)", [key, text, _checksum(key, text)])

    def close(self) -> None:
        self._database.close()


def _checksum(key: str, text: str) -> str:
    return hashlib.sha256(f"{key}\n{text}".encode()).hexdigest()
