"""Does a claim hold in a whole class, infinite lattices included?"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Unpack

from lattices.errors import InternalError
from lattices.files import PathLike
from lattices.lattice import check_class
from lattices.limits import OutOfTime, check_time, time_limit
from proofs.catalogue import ClaimsLike, load_claims
from proofs.counterexamples import Counterexample
from proofs.encodings import FULL, QUICK, RICH, Attempt, attempt_in_class
from proofs.encodings.encoding import Effort
from proofs.every_arity import EveryArityProof, prove_every_arity
from proofs.language.claim import Claim
from proofs.solvers import require, solve
from proofs.solvers.export import export_obligations
from verify.engines import refuted, within
from verify.results import Result, Results
from verify.results.text import CLASS_WORDS, arities_words
from verify.running import Options, Piece, Runner
from verify.scope import Arities, ArityLike, check_names, is_unbounded
from verify.searching import Field, run_search

_GLANCE = 5
_GLANCE_ARITY = 3
_ELEMENT_SIZES = {"chains": 12, "boolean": 16, "distributive": 12, "modular": 16, "lattices": 10}
_SIZES = {"chains": 8, "boolean": 8, "distributive": 8, "modular": 7, "lattices": 6}
_SMALL_ARITIES = 4


def prove(
    claims: ClaimsLike,
    *,
    over: str | None = None,
    arity: ArityLike = "all",
    export: PathLike | None = None,
    cvc5: bool = False,
    **options: Unpack[Options],
) -> Results:
    """Prove claims in every bounded lattice of a class, at one arity, at each of a range, or at ``"all"``.

    ``export`` is a folder for the obligations in SMT-LIB 2, and ``cvc5`` has that solver check them again.

    >>> print(prove("decomposition.necessary", arity=3))
    decomposition.necessary: proved for every bounded distributive lattice at arity 3 (z3)
    >>> [result.verdict for result in prove("a <= b or b <= a", over="chains") + prove("a <= b or b <= a")]
    ['proved', 'refuted']
    """
    chosen, notes = load_claims(claims), list[str]()
    arities = None if arity is None or str(arity).strip().lower() == "all" else Arities.read(arity)
    if arities:
        chosen, notes = arities.applying(chosen)
    if over is not None:
        check_class(over)
    check_names(chosen, None)
    if cvc5:
        require("cvc5")
    scope = {
        "command": "prove",
        "claims": [c.text for c in chosen],
        "class": over,
        "arities": str(arity),
        "cvc5": cvc5,
    }
    with Runner(scope, **options) as runner:
        pieces = [
            proof_piece(f"prove {at}", claim, over or claim.over, arities, runner.timeout, cvc5)
            for at, claim in enumerate(chosen)
        ]
        if export is not None:  # a journal keeps no obligations
            pieces = [replace(piece, key="") for piece in pieces]
        results = Results((r for own in runner.run(pieces, len(pieces), "proving") for r in own), notes)
    if export is not None:
        proved = (result for result in results if result.verdict == "proved")
        export_obligations(export, [(r.claim.name, str(r.over), r.arity, r._obligations) for r in proved])
    return results


def proof_piece(
    key: str, claim: Claim, over: str, arities: Arities | None, timeout: float, cvc5: bool = False
) -> Piece:
    blank = Result(claim, "undecided", "z3", arities.label(claim) if arities else "all", over=over)
    return Piece(key, proofs_of, (claim, over, arities, timeout, cvc5), blank)


def proofs_of(
    claim: Claim, over: str, arities: Arities | None, timeout: float, cvc5: bool, *, quick: bool = False
) -> list[Result]:
    """One result for every arity, or one for each arity up to the first that is refuted."""
    scopes: list[tuple[int | str, list[int]]]
    if not claim.has_arity:
        scopes = [(arities.label(claim) if arities else "all", (arities or Arities()).of(claim))]
    elif arities or not is_unbounded(claim):
        scopes = [(number, [number]) for number in (arities.of(claim) if arities else claim.arities)]
    else:
        scopes = [("all", list(claim.arities[:_SMALL_ARITIES]))]
    results: list[Result] = []
    for label, numbers in scopes:
        prover = _Prover(Result(claim, "undecided", "z3", label, over=over), numbers, timeout)
        result = within(timeout, prover.blank, partial(prover.run, quick))
        if result.verdict == "undecided" and prover.progress:
            result = replace(result, reason=f"{result.reason}. So far: {prover.progress}")
        if cvc5 and result.verdict == "proved":
            result = within(timeout, prover.blank, partial(_rechecked, result))
        results.append(result)
        if result.verdict == "refuted":
            break
    return results


def quickly_proved(claim: Claim, over: str, timeout: float) -> list[Result] | None:
    """Proofs at all of the claim's arities, if the cheap methods give them."""
    results = proofs_of(claim, over, None, timeout, False, quick=True)
    return results if all(results) else None


class _Prover:
    """The methods in order of cost. Each that settles the claim returns its result."""

    def __init__(self, blank: Result, numbers: list[int], timeout: float) -> None:
        self.blank, self.claim, self.over, self.timeout = blank, blank.claim, str(blank.over), timeout
        self.numbers, self.every_arity = numbers, blank.arity == "all" and blank.claim.has_arity
        self.attempts: dict[int, Attempt] = {}
        self.stuck, self.searched, self._cleared = "", "", 0

    def run(self, quick: bool) -> Result:
        for method in islice(self._methods(), (2 if self.every_arity else 3) if quick else None):
            check_time()
            if (result := method()) is not None:
                return result
        if self.every_arity:
            return replace(
                self.blank, method="induction", reason=f"{self.stuck}; try one arity, with --arity"
            )
        reason = f"{self.attempts[self.numbers[0]].obstacle}; try `wlp search` with a larger --max-size"
        return replace(self.blank, reason=reason)

    @property
    def progress(self) -> str:
        proved = [number for number, attempt in self.attempts.items() if attempt.proof]
        return "; ".join(
            filter(None, [f"proved at {arities_words(proved)}" if proved else "", self.searched])
        )

    def _methods(self) -> Iterator[Callable[[], Result | None]]:
        # The glance comes first even for a theorem: no proof stands against a small counterexample.
        glanced = [number for number in self.numbers[:2] if number <= _GLANCE_ARITY]
        yield lambda: self._search(_GLANCE, glanced)
        if self.every_arity:
            yield self._induction
        yield lambda: self._decide(QUICK)
        if not self.every_arity:
            yield self._induction
        yield lambda: self._decide(RICH)
        yield lambda: self._search(self._reach, self._open[:_GLANCE_ARITY])
        if not self.every_arity:
            yield lambda: self._decide(FULL)

    @property
    def _reach(self) -> int:
        return (_SIZES if self.claim.has_arity else _ELEMENT_SIZES)[self.over]

    @property
    def _open(self) -> list[int]:
        return [number for number in self.numbers if not self.attempts.get(number, Attempt()).proof]

    def _induction(self) -> Result | None:
        proof = prove_every_arity(self.claim, self.over)
        if not isinstance(proof, EveryArityProof):
            self.stuck = proof.reason
            return None
        return replace(
            self.blank,
            verdict="proved",
            method="induction",
            rests_on=proof.rests_on,
            _obligations=proof.obligations,
        )

    def _decide(self, effort: Effort) -> Result | None:
        for number in self._open:
            if effort is FULL and not self.attempts[number].limited:
                continue
            attempt = attempt_in_class(self.claim, self.over, number, effort)
            if attempt.candidate:
                return self._smallest(attempt.candidate)
            if attempt.proof or effort is not RICH:
                self.attempts[number] = attempt
            if attempt.proof and not self.every_arity:
                return replace(self.blank, verdict="proved", _obligations=attempt.proof)
        return None

    def _smallest(self, candidate: Counterexample) -> Result:
        size, self._cleared = len(candidate.lattice), 0
        if (smaller := self._search(min(size - 1, self._reach), [candidate.arity])) is not None:
            return smaller
        return replace(
            refuted(self.blank, candidate),
            arity=self._arity(candidate.arity),
            smallest=self._cleared >= size - 1,
        )

    def _search(self, size: int, numbers: list[int]) -> Result | None:
        """A look through small lattices, in at most a third of the time."""
        if not numbers or size < 1:
            return None
        arities = Arities(range(numbers[0], numbers[-1] + 1), True)
        with (
            suppress(OutOfTime),
            time_limit(self.timeout / 3),
            Runner(jobs=1, timeout=self.timeout / 6) as runner,
        ):
            (result,) = run_search(runner, self.claim, Field(self.over, size), arities)
            if example := result.counterexample:
                return replace(
                    self.blank,
                    verdict="refuted",
                    method=result.method,
                    arity=self._arity(example.arity),
                    counterexample=example,
                    smallest=result.smallest,
                )
            if result.verdict == "holds":
                self._cleared = size
                at = f" at {arities_words(arities.of(self.claim))}" if self.claim.has_arity else ""
                self.searched = f"it holds{at} in every {CLASS_WORDS[self.over]} with up to {size} elements"
        return None

    def _arity(self, number: int) -> int | str:
        return number if self.claim.has_arity or self.blank.arity == "all" else self.blank.arity


def _rechecked(proved: Result) -> Result:
    for obligation in proved._obligations:
        status = solve(obligation.script, solver="cvc5").status
        if status == "sat":
            raise InternalError(f"Z3 and cvc5 disagree on the obligation {obligation.name}")
        if status != "unsat":
            reason = f"Z3 has a proof, but cvc5 cannot confirm {obligation.name}; try without --cvc5"
            return replace(proved, verdict="undecided", reason=reason)
    return replace(proved, rechecked_by="cvc5")
