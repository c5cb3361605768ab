"""Is a saved counterexample real? Only the parser and the plain evaluator take part."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lattices.errors import InputError
from lattices.files import PathLike, read_text
from lattices.formats import split_number
from lattices.lattice import CLASSES
from lattices.limits import time_limit
from proofs.catalogue import CATALOGUES, catalogue
from proofs.counterexamples import Counterexample, stored
from proofs.counterexamples.counterexample import is_of_sort
from proofs.counterexamples.stored import Flaw
from proofs.language.claim import Claim
from proofs.language.evaluator import Evaluator
from proofs.language.parser import parse_claims
from proofs.language.printer import to_text
from verify.results import FORMAT
from verify.results.text import kind


@dataclass(frozen=True)
class Replayed:
    """Whether one saved counterexample is ``real``: where it is, or what is wrong with it."""

    claim: str
    real: bool
    detail: str

    def __bool__(self) -> bool:
        return self.real

    def __str__(self) -> str:
        return f"{self.claim}: {'real' if self.real else 'rejected'}: {self.detail}"


def replay(saved: PathLike | Mapping[str, Any], *, timeout: float = float("inf")) -> list[Replayed]:
    """Evaluate again each counterexample of a ``--json`` document, or of a file that holds one.

    >>> from verify import check
    >>> saved = check("a <= b or b <= a", "N5").to_json()
    >>> print(*replay(saved))
    formula: real: the claim is false on N5 (5 elements)
    >>> saved["results"][0]["counterexample"]["assignment"]["a"] = "0"
    >>> print(*replay(saved))
    formula: rejected: the claim is true at this assignment
    """
    replayed = []
    for result in _refutations(saved):
        with time_limit(timeout):
            try:
                replayed.append(Replayed(str(result.get("claim")), True, _confirm(result)))
            except InputError as flaw:
                replayed.append(Replayed(str(result.get("claim")), False, str(flaw)))
    return replayed


def saved_counterexample(spec: str) -> Counterexample | None:
    """The counterexample that ``FILE`` or ``FILE#3`` names, if that is a saved result."""
    path, number = split_number(spec)
    with suppress(InputError, IndexError):
        result = _refutations(path)[0 if number is None else number - 1]
        return stored.from_json(_claim(result)[0], result.get("counterexample"))
    return None


def _refutations(saved: PathLike | Mapping[str, Any]) -> list[dict[str, Any]]:
    source = "the result" if isinstance(saved, Mapping) else os.fspath(saved)
    try:
        document = saved if isinstance(saved, Mapping) else json.loads(read_text(saved))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid JSON: {error}") from None
    results = document.get("results") if isinstance(document, Mapping) else None
    if not isinstance(results, list) or not all(isinstance(result, dict) for result in results):
        raise InputError(f"{source} is not a saved result: it has no list of results; save one with --json")
    if document.get("format") != FORMAT:
        raise InputError(
            f"{source} is in format {document.get('format')!r}; this release reads format {FORMAT}"
        )
    refuted = [
        result for result in results if result.get("verdict") == "refuted" or result.get("counterexample")
    ]
    if not refuted:
        raise InputError(f"{source} holds no counterexample to replay")
    return refuted


def _confirm(result: dict[str, Any]) -> str:
    claim, remark = _claim(result)
    example = stored.from_json(claim, result.get("counterexample"))
    lattice, over, arity = example.lattice, result.get("over"), result.get("arity")
    base = claim.base if over == claim.over else over
    if base is not None and (base not in CLASSES or not lattice.is_in(base)):
        raise Flaw(f"its lattice is outside the class {over}")
    if isinstance(size := result.get("max_size"), int) and len(lattice) > size:
        raise Flaw(f"its lattice has more than the {size} elements that were searched")
    if isinstance(arity, int) and arity != example.arity:
        raise Flaw(f"its arity is {example.arity}, but the result's is {arity}")
    evaluator, env = Evaluator(lattice, example.arity), example.environment()
    for name, variable in claim.leading.items():
        if not is_of_sort(evaluator, variable.sort, example.values[name], env[variable]):
            raise Flaw(f"{name} is not of the sort {variable.sort}")
    if claim.user_class and not evaluator.value(claim.user_class.laws, env):
        broken = "operations break" if claim.user_class.operations else "lattice breaks"
        raise Flaw(f"its {broken} the laws of the class {claim.over}")
    if not example.refutes():
        raise Flaw("the claim is true at this assignment")
    at = f" at arity {example.arity}" if claim.has_arity else ""
    outside = (
        "" if lattice.is_in(claim.base) or claim.name == "formula" else f", outside its class, {claim.over}"
    )
    return f"the claim is false on {kind(lattice)}{at}{outside}{remark}"


def _claim(result: dict[str, Any]) -> tuple[Claim, str]:
    """The claim of the saved text. Only a result with no text is looked up by name."""
    name, text = result.get("claim"), result.get("text")
    shipped = next((claim for part in CATALOGUES for claim in catalogue(part) if claim.name == name), None)
    if text is None and shipped:
        return shipped, ""
    if not isinstance(text, str):
        raise Flaw("the text of its claim is missing")
    claim = parse_claims(text, source="its text")[0]
    if claim.name != name:
        raise Flaw(f"its text is that of the claim {claim.name}")
    differs = shipped and to_text(shipped.formula) != to_text(claim.formula)
    return claim, "; this is not the catalogue's claim of that name" if differs else ""
