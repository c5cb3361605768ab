"""The written results. Each is proved when it is first cited, and then kept for the life of the process."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from lattices.errors import InternalError
from proofs.catalogue import CATALOGUES, catalogue
from proofs.every_arity.reader import Written, read
from proofs.every_arity.replay import Replay
from proofs.kernel.goals import statement
from proofs.kernel.theorem import Theorem, axiom
from proofs.kernel.vocabulary import axioms, side_conditions
from proofs.language.claim import Claim
from proofs.language.documents import Document
from proofs.language.files import _declared, prelude
from proofs.language.printer import to_text
from proofs.language.syntax import Source
from proofs.language.tree import Definition


@cache
def _files() -> tuple[dict[str, Definition], dict[str, Written]]:
    definitions, results = {**prelude(), **side_conditions()}, {}
    for path in sorted((files("proofs.every_arity") / "written").iterdir(), key=lambda path: path.name):
        if path.name.endswith(".proof"):
            text, found = read(path.read_text(encoding="utf-8"))
            definitions |= _declared(Document(Source(text, path.name)), definitions).definitions
            for result in found:
                if result.name in results or result.name in axioms():
                    raise InternalError(f"two results are named {result.name}")
                results[result.name] = result
    return definitions, results


def written() -> Mapping[str, Written]:
    return _files()[1]


@cache
def shipped() -> dict[str, Claim]:
    """The claims of the catalogue that have a written proof."""
    return {claim.name: claim for name in CATALOGUES for claim in catalogue(name) if claim.name in written()}


@cache
def claim_of(name: str) -> Claim:
    """What a written result says: a lemma's own statement, or the catalogue's."""
    text = written()[name].statement
    return _declared(Document(Source(text, name)), _files()[0]).results[name] if text else shipped()[name]


@cache
def theorem(name: str) -> Theorem:
    """An axiom, a lemma or a claim of the catalogue."""
    return axiom(name) if name in axioms() else replay(claim_of(name), written()[name])


def replay(claim: Claim, proof: Written) -> Theorem:
    """Try a written proof on a claim, whatever the claim now says."""
    return Replay(theorem, _files()[0]).proof(claim.name, shown(claim), statement(claim), proof.lines)


def shown(claim: Claim) -> str:
    return to_text(claim.formula)


@cache
def cited(name: str) -> tuple[str, ...]:
    """Every written result that the proof of this one rests on, each after those that it cites."""
    direct = [other for line in written()[name].lines for other, _ in line.citations if other in written()]
    return tuple(dict.fromkeys(result for other in direct for result in (*cited(other), other)))
