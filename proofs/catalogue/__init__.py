"""The claims that ship, and how a user's word for some claims becomes a list of them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from lattices.errors import InputError, nearest
from lattices.files import read_text
from proofs.language.claim import Claim
from proofs.language.parser import parse_claims, parse_formula

ClaimsLike = Claim | str | os.PathLike[str] | Iterable[Claim | str | os.PathLike[str]]

CATALOGUES = ("paper", "beyond")


@cache
def catalogue(name: str) -> tuple[Claim, ...]:
    """The claims of the ``paper``, in its order, or those ``beyond`` it."""
    paths = sorted((files(__name__) / name).iterdir(), key=lambda path: path.name)
    texts = {path.name: path.read_text(encoding="utf-8") for path in paths if path.name.endswith(".wlp")}
    return tuple(claim for source, text in texts.items() for claim in parse_claims(text, source=source))


def load_claims(claims: ClaimsLike) -> list[Claim]:
    """The claims of a name, a group, ``paper``, ``beyond``, a ``.wlp`` file, a formula, or a list of them.

    >>> [claim.name for claim in load_claims("pp")]
    ['pp.dnf', 'pp.cnf', 'pp.determined']
    >>> load_claims("a & b <= a")
    [Claim(name='formula', over='distributive')]
    """
    if isinstance(claims, Claim):
        return [claims]
    if isinstance(claims, str) and (shipped := _shipped(claims.strip())):
        return shipped
    if isinstance(claims, os.PathLike) or (isinstance(claims, str) and _is_path(claims)):
        return parse_claims(read_text(claims), source=os.fspath(claims))
    if isinstance(claims, str):
        if re.fullmatch(r"[\w.*-]+", claims.strip()):
            names = [claim.name for name in CATALOGUES for claim in catalogue(name)]
            hint = nearest(claims, [*names, *(name.split(".")[0] for name in names), *CATALOGUES])
            raise InputError(
                f"no claim or file is named {claims!r}{hint or '; `wlp claims` lists the names'}"
            )
        if re.match(r"(\s|#.*\n)*(claim|def)\s+(?!in\b)\w", claims):
            return parse_claims(claims)
        return [parse_formula(claims)]
    found = [claim for item in claims for claim in load_claims(item)]
    if not found:
        raise InputError("no claim was given")
    return list(dict.fromkeys(found))


def _shipped(word: str) -> list[Claim]:
    if word in CATALOGUES:
        return list(catalogue(word))
    word = word.removesuffix(".*")
    if re.fullmatch(r"[\w.]+", word) and not word.endswith(".wlp"):
        for name in CATALOGUES:
            if found := [claim for claim in catalogue(name) if f"{claim.name}.".startswith(f"{word}.")]:
                return found
    return []


def _is_path(word: str) -> bool:
    return (
        os.path.exists(word)
        or word.lower().endswith(".wlp")
        or bool(re.fullmatch(r"[\w.~-]*/[\w./-]*", word))
    )
