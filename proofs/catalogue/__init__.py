"""The claims that ship, and how a user's word for some claims becomes a list of them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from functools import cache

from lattices.errors import InputError, nearest
from proofs.language.claim import Claim
from proofs.language.documents import CATALOGUES as CATALOGUES
from proofs.language.documents import Document, read_document, shipped, text_document
from proofs.language.files import declared
from proofs.language.parser import claims_in, parse_formula

ClaimsLike = Claim | str | os.PathLike[str] | Iterable[Claim | str | os.PathLike[str]]


@cache
def catalogue(name: str) -> tuple[Claim, ...]:
    """The claims of the ``paper``, in its order, or those ``beyond`` it."""
    files = declared(shipped(name)).imports
    return tuple(claim for file in files for claim in file.results.values() if not claim.is_lemma)


def load_claims(claims: ClaimsLike) -> list[Claim]:
    """The claims of a name, a group, ``paper``, ``beyond``, a ``.wlp`` file, a formula, or a list of them.

    ``FILE#NAME`` is one claim, lemma or group of a file.

    >>> [claim.name for claim in load_claims("pp")]
    ['pp.dnf', 'pp.cnf', 'pp.determined']
    >>> load_claims("a & b <= a")
    [Claim(name='formula', over='distributive')]
    """
    return [claim for claim, asked in with_lemmas(claims) if asked]


def with_lemmas(claims: ClaimsLike) -> list[tuple[Claim, bool]]:
    """The same with the lemmas of each whole file in their places, and whether each was asked for."""
    found: dict[object, tuple[Claim, bool]] = {}
    for claim, asked in _loaded(claims):
        key = claim, claim.origin.file.document if claim.origin and not claim.origin.file.is_plain else None
        found[key] = claim, asked or found.get(key, (claim, False))[1]
    if not found:
        raise InputError("no claim was given")
    return list(found.values())


def _loaded(claims: ClaimsLike) -> list[tuple[Claim, bool]]:
    if not isinstance(claims, Claim | str | os.PathLike):
        return [pair for item in claims for pair in _loaded(item)]
    found = [claims] if isinstance(claims, Claim) else _meant(claims)
    if not isinstance(found, Document):
        return [(claim, True) for claim in found]
    asked = {claim.name for claim in claims_in(found)}
    return [(claim, name in asked) for name, claim in declared(found).results.items()]


def _meant(claims: str | os.PathLike[str]) -> Document | list[Claim]:
    word = os.fspath(claims)
    if isinstance(claims, str) and (found := _shipped(word.strip())):
        return found
    path, _, name = word.rpartition("#")
    if not os.path.exists(word) and re.fullmatch(r"[\w.*-]+", name) and _is_path(path):
        results = declared(read_document(path)).results
        if found := _group(name, results.values()):
            return found
        hint = nearest(name, results) or f"; `wlp claims {path}` lists its claims"
        raise InputError(f"{path} has no claim, lemma or group named {name!r}{hint}")
    if not isinstance(claims, str) or _is_path(word):
        return read_document(word)
    if re.fullmatch(r"[\w.*-]+", word.strip()):
        names = [claim.name for name in CATALOGUES for claim in catalogue(name)]
        hint = nearest(word, [*names, *(name.split(".")[0] for name in names), *CATALOGUES])
        raise InputError(f"no claim or file is named {word!r}{hint or '; `wlp claims` lists the names'}")
    if re.match(r"""(\s|#.*\n)*((claim|def|lemma|class)\s+(?!in\b)\w|import\s*["“]|import\s+\w)""", word):
        return text_document(word, "<text>")
    return [parse_formula(word)]


def _shipped(word: str) -> list[Claim]:
    if word in CATALOGUES:
        return list(catalogue(word))
    if re.fullmatch(r"[\w.]+(\.\*)?", word) and not word.endswith(".wlp"):
        for name in CATALOGUES:
            if found := _group(word, catalogue(name)):
                return found
    return []


def _group(word: str, claims: Iterable[Claim]) -> list[Claim]:
    return [claim for claim in claims if f"{claim.name}.".startswith(word.removesuffix(".*") + ".")]


def _is_path(word: str) -> bool:
    return (
        os.path.exists(word)
        or word.lower().endswith(".wlp")
        or bool(re.fullmatch(r"[\w.~-]*/[\w./-]*", word))
    )
