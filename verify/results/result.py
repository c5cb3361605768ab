"""One verdict with exactly what it covers, and the verdicts of one run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lattices.files import PathLike, write_text
from proofs.counterexamples import Counterexample, stored
from proofs.language.claim import Claim
from proofs.solvers import Obligation

FORMAT = 1

_PLAIN = ("lattice", "over", "max_size", "cases", "smallest", "reason", "rechecked_by", "finding")
_LISTS = ("rests_on", "shortcuts")
_MAX_DIGITS = 4000  # Python's JSON reader refuses a longer number


class Tally(NamedTuple):
    """What a search found among the lattices of one size."""

    size: int
    holds: int = 0
    inferred: int = 0
    """How many of those on which it holds were not evaluated, since it holds on their quotients."""
    fails: int = 0
    undecided: int = 0


@dataclass(frozen=True, repr=False)
class Result:
    """``proved``, ``holds``, ``refuted`` or ``undecided``, for a ``lattice`` or ``over`` a class.

    >>> from verify import check
    >>> (result,) = check("pp.dnf", "chain:3", arity=2)
    >>> result.verdict, result.method, result.cases
    ('holds', 'exhaustive', 180)
    >>> print(result)
    pp.dnf: holds on chain:3 at arity 2 (exhaustive, 180 cases)
    """

    claim: Claim
    verdict: str
    method: str
    arity: int | str
    """A number, ``"all"``, or a range such as ``"1..3"``."""
    lattice: str | None = None
    over: str | None = None
    max_size: int | None = None
    cases: int | None = None
    counterexample: Counterexample | None = None
    smallest: bool | None = None
    """For a counterexample in a class: whether the claim was shown to hold in each smaller lattice."""
    reason: str | None = None
    """Why it is undecided, and what to try."""
    rests_on: tuple[str, ...] = ()
    shortcuts: tuple[str, ...] = ()
    sizes: tuple[Tally, ...] = ()
    rechecked_by: str | None = None
    finding: bool | None = None
    """In `paper`: it is refuted outside the class that the paper states it for."""
    _obligations: tuple[Obligation, ...] = field(default=(), compare=False)
    _projected: float | None = field(default=None, compare=False)
    """How many seconds a sweep that was not run would take."""

    def to_json(self) -> dict[str, Any]:
        """One entry of ``results``. With a counterexample it has all that `replay` needs."""
        document = {
            "claim": self.claim.name,
            "verdict": self.verdict,
            "method": self.method,
            "arity": self.arity,
        }
        optional = {key: getattr(self, key) for key in _PLAIN} | {
            key: list(getattr(self, key)) or None for key in _LISTS
        }
        if self.cases and self.cases >= 10**_MAX_DIGITS:
            optional["cases"] = None
        if self.sizes:
            optional["sizes"] = [tally._asdict() for tally in self.sizes]
        if self.counterexample:
            optional["counterexample"] = stored.to_json(self.counterexample)
        return document | {key: x for key, x in optional.items() if x is not None} | {"text": self.claim.text}

    def __str__(self) -> str:
        from verify.results.text import describe

        return describe(self)

    def __repr__(self) -> str:
        from verify.results.text import headline

        return f"<Result {headline(self)}>"

    def __bool__(self) -> bool:
        """True for ``proved`` and ``holds`` alone, so that ``assert result`` is a check."""
        return self.verdict in ("proved", "holds")

    def _repr_svg_(self) -> str | None:
        return self.counterexample._repr_svg_() if self.counterexample else None

    def _repr_html_(self) -> str:
        return Results([self])._repr_html_()


def from_json(claim: Claim, document: dict[str, Any]) -> Result:
    """A result that `Result.to_json` wrote."""
    fields: dict[str, Any] = {key: document.get(key) for key in ("verdict", "method", "arity", *_PLAIN)}
    fields |= {key: tuple(document.get(key, ())) for key in _LISTS}
    if example := document.get("counterexample"):
        fields["counterexample"] = stored.from_json(claim, example)
    return Result(claim, sizes=tuple(Tally(**tally) for tally in document.get("sizes", ())), **fields)


class Results(tuple[Result, ...]):
    """The results of one run. It is true only if the `status` is 0, so ``assert check(...)`` is a check.

    >>> from verify import check
    >>> results = check("a <= b or b <= a", ["chain:3", "N5"])
    >>> [result.verdict for result in results], results.status, bool(results)
    (['holds', 'refuted'], 1, False)
    """

    notes: tuple[str, ...]
    """What was left out or guessed, such as a claim that does not apply at the arity."""

    def __new__(cls, results: Iterable[Result] = (), notes: Iterable[str] = ()) -> Results:
        made = super().__new__(cls, results)
        made.notes = tuple(dict.fromkeys(notes))
        return made

    @property
    def status(self) -> int:
        """The command's exit status: 1 if anything is refuted, else 3 if anything is undecided, else 0."""
        verdicts = {result.verdict for result in self if not result.finding}
        return 1 if "refuted" in verdicts else 3 if "undecided" in verdicts else 0

    def __bool__(self) -> bool:
        return len(self) > 0 and self.status == 0

    def to_json(self) -> dict[str, Any]:
        """The document that ``--json`` prints, and that `replay` reads."""
        return {"format": FORMAT, "results": [result.to_json() for result in self], "notes": list(self.notes)}

    def save_report(self, path: PathLike, *, command: str = "") -> None:
        """Write one self-contained HTML page. ``command`` is shown as the way to reproduce it."""
        from verify.results.report import page

        write_text(path, page(self, command))

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def _repr_html_(self) -> str:
        from verify.results.report import fragment

        return fragment(self)
