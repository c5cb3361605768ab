"""One verdict with exactly what it covers, and the verdicts of one run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from lattices.files import PathLike, check_output, write_text
from proofs.counterexamples import stored
from proofs.language.claim import Claim
from verify.results.facts import Facts, Tally
from verify.results.text import describe, headline

FORMAT = 1

_PLAIN = (
    "lattice", "over", "max_size", "cases", "smallest", "reason",
    "rechecked_by", "finding", "non_members", "witness", "proof",
)  # fmt: skip
_LISTS = ("rests_on", "shortcuts")
MAX_CASES = 10**4000  # Python's JSON reader refuses a longer number


@dataclass(frozen=True, repr=False)
class Result(Facts):
    """``proved``, ``holds``, ``refuted`` or ``undecided``, for a ``lattice`` or ``over`` a class.

    >>> from verify import check
    >>> (result,) = check("pp.dnf", "chain:3", arity=2)
    >>> result.verdict, result.method, result.cases
    ('holds', 'exhaustive', 180)
    >>> print(result)
    pp.dnf: holds on chain:3 at arity 2 (exhaustive, 180 cases)
    """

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
        if self.cases and self.cases >= MAX_CASES:
            optional["cases"] = None
        if self.claim.user_class:
            optional["class"] = self.claim.over
        if self.sizes:
            optional["sizes"] = [tally._asdict() for tally in self.sizes]
        if self.counterexample:
            optional["counterexample"] = stored.to_json(self.counterexample)
        return document | {key: x for key, x in optional.items() if x is not None} | {"text": self.claim.text}

    def __str__(self) -> str:
        return describe(self)

    def __repr__(self) -> str:
        return f"<Result {headline(self)}>"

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

        check_output(path, "report")
        write_text(path, page(self, self.notes, command))

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def _repr_html_(self) -> str:
        from verify.results.report import fragment

        return fragment(self)
