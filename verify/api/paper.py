"""Does the paper hold, and are its hypotheses needed?"""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from lattices.classes import census
from lattices.constructions import downsets_of
from lattices.errors import InputError, InternalError
from lattices.lattice import Lattice, is_subclass
from lattices.order import Poset
from lattices.specs import load_lattice
from proofs.catalogue import catalogue
from proofs.language.claim import Claim
from verify.api.check import Check, run_checks
from verify.api.prove import proof_piece, proofs_of
from verify.methods import ONE_ARITY, Question, Step, encodings
from verify.methods.prove_table import CHECKED_APART, QUICKLY
from verify.methods.settling import settle
from verify.results import Result, Results
from verify.results.text import headline
from verify.running import Done, Options, Piece, Runner
from verify.scope import Arities, ArityLike, LatticesLike, fingerprint, read_lattices
from verify.searching.field import Field
from verify.searching.walk import Walk

DEEP_SIZE = 8

_NAMED = ("chain:1", "chain:2", "chain:3", "chain:4", "boolean:2")
_BOTH_ENGINES_UP_TO = 3
_WIDER = {"distributive": 8, "modular": 7, "lattices": 6}
"""The classes beyond chains, each with the size to which `sharpness` searches it."""


def paper(
    lattices: LatticesLike | None = None,
    *,
    arity: ArityLike = None,
    deep: bool = False,
    sharpness: bool = False,
    **options: Unpack[Options],
) -> Results:
    """Prove each claim of the paper, and check it with both engines on fixed lattices of its class.

    ``deep`` checks it on every distributive lattice of its class with up to 8 elements instead. With
    ``lattices``, each claim is only checked, on each of them. ``sharpness`` only finds the widest class
    in which each is proved, and searches the next. A refutation outside a claim's class is a `finding`.

    >>> results = paper("N5", arity=1)
    >>> [result.claim.name for result in results if result.finding][:3], results.status
    (['normal_forms.dnf', 'normal_forms.cnf', 'pp.dnf'], 0)
    """
    if deep and lattices is not None:
        raise InputError("--deep has lattices of its own, so it does not go with --lattice")
    arities = Arities.read(arity)
    claims, notes = arities.applying(catalogue("paper"))
    given, reading_notes = ([], []) if lattices is None else read_lattices(lattices)
    own = [] if given or (sharpness and not deep) else _deep() if deep else _standard()
    engine = "both" if not deep and arities.numbers[-1] <= _BOTH_ENGINES_UP_TO else "auto"
    scope = {
        "command": "paper",
        "claims": [claim.text for claim in claims],
        "lattices": fingerprint(given + own),
        "arities": list(arities.numbers),
        "sharpness": sharpness,
    }
    found: dict[Claim, list[Result]] = {claim: [] for claim in claims}
    with Runner(scope, **options) as runner:
        pieces = [
            proof_piece(f"prove {claim.name}", claim, claim.over, None, runner.timeout, table=CHECKED_APART)
            for claim in claims
        ]
        if sharpness:
            pieces = [
                Piece(
                    f"sharpness {claim.name}", _sharpness, (claim, arities, runner.timeout), piece.unfinished
                )
                for claim, piece in zip(claims, pieces, strict=True)
            ]
        pieces = pieces if sharpness or not given else []
        for claim in claims if own and engine == "both" else ():
            blank = Result(claim, "undecided", "z3", arities.label(claim), over=claim.over)
            pieces.append(Piece(f"arities {claim.name}", _by_z3, (blank, arities, runner.timeout), blank))
        if pieces:
            runner.start_workers()
        proved_at: dict[Claim, list[int]] = {}
        for piece, (results, _) in zip(pieces, runner.run(pieces, len(pieces), "proving"), strict=True):
            if piece.function is _by_z3:
                proved_at[piece.unfinished.claim] = [int(result.arity) for result in results if result]
            else:
                found[piece.unfinished.claim] += results
        checks = [Check(claim, lattice, "auto") for claim in claims for lattice in given]
        checks += [
            Check(claim, lattice, engine, proved_at.get(claim, ()))
            for claim in claims
            for lattice in own
            if lattice.is_in(claim.over)
        ]
        for check, results in zip(checks, run_checks(runner, checks, arities, long=bool(own)), strict=True):
            found[check.claim] += results
    for results in found.values():
        _compare(results)
    return Results(
        (_judged(result) for results in found.values() for result in results), reading_notes + notes
    )


def _standard() -> list[Lattice]:
    """Chains, Boolean algebras, and the down-sets of the two smallest posets that give neither."""
    return [
        *map(load_lattice, _NAMED),
        downsets_of(Poset.generated("abc", [("a", "b"), ("a", "c")])).named("downsets of V"),
        downsets_of(Poset.generated("abc", [("b", "a"), ("c", "a")])).named("downsets of Λ"),
    ]


def _deep() -> list[Lattice]:
    return [
        lattice.named(f"distributive {size}#{number}")
        for size in range(1, DEEP_SIZE + 1)
        for number, lattice in enumerate(census("distributive", size), 1)
    ]


def _by_z3(blank: Result, arities: Arities, timeout: float) -> Done:
    """Without the kernel, at each arity. One query for the class does for all its lattices."""
    claim, table = blank.claim, [Step("z3", encodings.quick)]
    questions = (Question(claim, ONE_ARITY, (n,), timeout, over=claim.over) for n in arities.of(claim))
    return Done([settle(question, table, replace(blank, arity=question.arity))[0] for question in questions])


def _sharpness(claim: Claim, arities: Arities, timeout: float) -> Done:
    """The proof in the widest class that has one, and a search of the next class."""
    results = proofs_of(claim, claim.over, None, timeout, False).results
    for over, size in _WIDER.items() if all(results) else ():
        if is_subclass(over, claim.over):
            continue
        if not all(wider := proofs_of(claim, over, None, timeout, False, QUICKLY).results):
            with Runner(jobs=1, timeout=timeout) as runner:
                return Done(results + Walk(runner, claim, Field(over, size), arities).run())
        results = wider
    return Done(results)


def _judged(result: Result) -> Result:
    example = result.counterexample
    return (
        replace(result, finding=True) if example and not example.lattice.is_in(result.claim.over) else result
    )


def _compare(results: list[Result]) -> None:
    for proof in (result for result in results if result.verdict == "proved"):
        for other in results:
            if other.counterexample and other.counterexample.lattice.is_in(str(proof.over)):
                raise InternalError(f"two methods disagree:\n  {headline(proof)}\n  {headline(other)}")
