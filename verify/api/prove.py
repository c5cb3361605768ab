"""Does a claim hold in a whole class, infinite lattices included?"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Unpack

from lattices.errors import InternalError, LimitError
from lattices.files import PathLike
from lattices.lattice import is_subclass
from lattices.limits import time_limit
from proofs.catalogue import ClaimsLike, with_lemmas
from proofs.every_arity.own import has_own_proof
from proofs.every_arity.showing import shown_proof
from proofs.every_arity.written import written
from proofs.language.claim import Claim
from proofs.language.files import restated
from proofs.language.parser import parse_claims
from proofs.language.tree import has_infinite_join
from proofs.lean import check_lean_folder
from proofs.solvers import require, solve
from proofs.solvers.export import check_folder, export_obligations
from verify.api.derivations import base_of, theorems_of, write_lean
from verify.methods import (
    EVERY_ARITY,
    ONE_ARITY,
    Open,
    Outcome,
    Proved,
    Question,
    Refuted,
    Step,
    small_lattices,
)
from verify.methods.prove_table import PROVE, QUICKLY, WRITTEN
from verify.methods.settling import result_of, settle
from verify.results import Result, Results
from verify.running import Done, Options, Piece, Runner
from verify.scope import Arities, ArityLike, check_names, is_unbounded

_SMALL_ARITIES = 4
_VACUITY_SECONDS = 5


class _Job(NamedTuple):
    claim: Claim
    over: str
    arities: Arities | None
    quiet: bool = False


def prove(
    claims: ClaimsLike,
    *,
    over: str | None = None,
    arity: ArityLike = "all",
    export: PathLike | None = None,
    cvc5: bool = False,
    show_proof: bool = False,
    lean: PathLike | None = None,
    **options: Unpack[Options],
) -> Results:
    """Prove claims in every bounded lattice of a class, at one arity, at each of a range, or at ``"all"``.

    ``export`` is a folder for the obligations in SMT-LIB 2, and ``cvc5`` has that solver check them again.
    With ``show_proof``, each proved result has its ``proof``, as text to paste under the claim. ``lean`` is a
    folder for a project in which Lean 4 checks each proved claim; the ``notes`` name any that it lacks.

    >>> print(prove("decomposition.necessary", arity=3))
    decomposition.necessary: proved for every bounded distributive lattice at arity 3 (z3)
    >>> [result.verdict for result in prove("a <= b or b <= a", over="chains") + prove("a <= b or b <= a")]
    ['proved', 'refuted']
    """
    loaded, notes = with_lemmas(claims), list[str]()
    arities = None if arity is None or str(arity).strip().lower() == "all" else Arities.read(arity)
    if arities:
        notes = arities.applying([claim for claim, asked in loaded if asked])[1]
    # A lemma that was not asked for is proved as it is stated, and reported only if that fails.
    jobs = [
        _Job(restated(claim, over), over or claim.over, arities)
        if asked
        else _Job(claim, claim.over, None, True)
        for claim, asked in loaded
        if not (asked and arities) or arities.of(claim)
    ]
    chosen = [job.claim for job in jobs]
    check_names(chosen, None)
    for claim in filter(has_own_proof, chosen):
        written(claim)  # a mistake in a proof's text is bad input, and is found before any work
    if export is not None:
        check_folder(export)
    if lean is not None:
        check_lean_folder(lean, others=[export, options.get("journal")])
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
            proof_piece(_key(at, job), job.claim, job.over, job.arities, runner.timeout, cvc5)
            for at, job in enumerate(jobs)
        ]
        if export is not None:  # a journal keeps no obligations
            pieces = [replace(piece, key="") for piece in pieces]
        finished = list(runner.run(pieces, len(pieces), "proving"))
    if export is not None:
        asked_for = (done for job, done in zip(jobs, finished, strict=True) if not job.quiet)
        outcomes = (pair for done in asked_for for pair in zip(*done, strict=False))
        proofs = [
            (r.claim.name, str(r.over), r.arity, o.obligations) for r, o in outcomes if isinstance(o, Proved)
        ]
        export_obligations(export, proofs)
    if lean is not None:
        runs = [(job.claim, done.results) for job, done in zip(jobs, finished, strict=True) if not job.quiet]
        notes += write_lean(lean, runs, runner.timeout)
    pairs = zip(jobs, finished, strict=True)
    results = [r for job, done in pairs for r in done.results if not (job.quiet and r)]
    in_own_class = {r.claim.user_class: r.claim for r in results if r and r.claim.user_class}
    notes += [note for claim in in_own_class.values() if (note := _vacuity(claim, runner.timeout))]
    if show_proof:
        results = [_with_proof(result, runner.timeout, notes) if result else result for result in results]
    return Results(results, notes)


def _vacuity(claim: Claim, timeout: float) -> str | None:
    """Laws that contradict each other prove everything, and their author should hear of it."""
    trivial = parse_claims(f"{claim.text}\nclaim {claim.name}.trivial over {claim.over}: 1 <= 0")[-1]
    if all(proofs_of(trivial, claim.over, None, min(timeout, _VACUITY_SECONDS), False, QUICKLY).results):
        return (
            f"the class {claim.over} has no member with more than one element, so a proof over it says little"
        )
    return None


def _with_proof(proved: Result, timeout: float, notes: list[str]) -> Result:
    claim, text = proved.claim, None
    if theorems := theorems_of(claim, base_of(claim, proved.over), timeout):
        with suppress(LimitError), time_limit(timeout):
            text = shown_proof(claim, base_of(claim, proved.over), theorems)
    if text is None:
        notes.append(f"{claim.name}: the language cannot say this proof; --export writes its obligations")
    return replace(proved, proof=text)


def _key(at: int, job: _Job) -> str:
    """A journal holds a verdict for the proofs and the imports as they stood."""
    kind = "lemma" if job.quiet else "prove"
    if has_infinite_join(job.claim.formula):  # release 1.0.0 could prove such a claim wrongly
        kind = f"{kind} by bounds"
    file = job.claim.origin and job.claim.origin.file
    return f"{kind} {at}" + ("" if not file or file.is_plain else f" of {file.document.digest}")


def proof_piece(
    key: str,
    claim: Claim,
    over: str,
    arities: Arities | None,
    timeout: float,
    cvc5: bool = False,
    table: Sequence[Step] = (),
) -> Piece:
    blank = Result(claim, "undecided", "z3", arities.label(claim) if arities else "all", over=over)
    return Piece(key, proofs_of, (claim, over, arities, timeout, cvc5, table), blank)


def proofs_of(
    claim: Claim, over: str, arities: Arities | None, timeout: float, cvc5: bool, table: Sequence[Step] = ()
) -> Done:
    """One result for every arity, or one for each arity up to the first that is refuted."""
    scopes: list[tuple[int | str, list[int]]]
    if not claim.has_arity:
        scopes = [(arities.label(claim) if arities else "all", (arities or Arities()).of(claim))]
    elif arities or not is_unbounded(claim):
        scopes = [(number, [number]) for number in (arities.of(claim) if arities else claim.arities)]
    else:
        scopes = [("all", list(claim.arities[:_SMALL_ARITIES]))]
    base = base_of(claim, over)
    table = table or (WRITTEN if has_own_proof(claim) and is_subclass(base, claim.base) else PROVE)
    results: list[Result] = []
    outcomes: list[Outcome] = []
    for label, numbers in scopes:
        every = label == "all" and claim.has_arity
        question = Question(claim, EVERY_ARITY if every else ONE_ARITY, tuple(numbers), timeout, over=base)
        blank = Result(claim, "undecided", "induction" if every else "z3", label, over=over)
        result, outcome = settle(question, table, blank)
        if isinstance(outcome, Refuted) and outcome.smallest is None:
            result = result_of(blank, small_lattices.smallest(question, outcome))
        if cvc5 and isinstance(outcome, Proved):
            result, outcome = settle(question, [Step(result.method, partial(_rechecked, outcome))], blank)
        results.append(result)
        outcomes.append(outcome)
        if result.verdict == "refuted":
            break
    return Done(results, outcomes)


def _rechecked(proof: Proved, question: Question) -> Proved | Open:
    for obligation in proof.obligations:
        status = solve(obligation.script, solver="cvc5").status
        if status == "sat":
            raise InternalError(f"Z3 and cvc5 disagree on the obligation {obligation.name}")
        if status != "unsat":
            return Open(f"Z3 has a proof, but cvc5 cannot confirm {obligation.name}", ("without --cvc5",))
    return replace(proof, rechecked_by="cvc5")
