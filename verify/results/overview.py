"""Many results on one screen: a row for each claim, with its strongest verdict and what was covered."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from lattices.lattice import CLASSES
from proofs.language.claim import Claim
from verify.results.facts import Facts
from verify.results.text import arities_words, arity_words, counted, describe, kind

_NAMED_UP_TO = 8


@dataclass(frozen=True)
class Row:
    claim: Claim
    results: tuple[Facts, ...]

    @property
    def proof(self) -> Facts | None:
        return next((result for result in self.results if result.verdict == "proved"), None)

    @property
    def finite(self) -> list[Facts]:
        """The checks on single lattices."""
        return [result for result in self.results if result.over is None]

    @property
    def searches(self) -> list[Facts]:
        return [result for result in self.results if result.max_size]

    @property
    def verdict(self) -> str:
        """A finding beside a proof does not outweigh it, and a proof does not hide a check left undecided."""
        counting = [result for result in self.results if not (self.proof and result.finding)]
        verdicts = {result.verdict for result in counting}
        return next(verdict for verdict in ("refuted", "undecided", "proved", "holds") if verdict in verdicts)

    def covered(self) -> Iterator[str]:
        proofs = [result for result in self.results if result.over and not result.max_size]
        for result in proofs:
            words = (
                f"{result.over}, {arity_words(result, result.arity)}" if self.claim.has_arity else result.over
            )
            yield f"{words}" if result.verdict == self.verdict else f"{result.verdict}: {words}"
        for result in self.searches:
            if example := result.counterexample:
                least = "first " if result.smallest else ""
                yield f"{result.over}: {least}fails on {kind(example.lattice)} at arity {example.arity}"
            else:
                yield f"{result.over}: {result.verdict} up to size {result.max_size}"
        failing = {result.lattice for result in self.finite if result.verdict == "refuted"}
        for verdict in ("refuted", "undecided", "holds"):
            own = [
                r
                for r in self.finite
                if r.verdict == verdict and (verdict != "holds" or r.lattice not in failing)
            ]
            if own:
                yield f"{'fails' if verdict == 'refuted' else verdict} on {_lattices(own)}"


def _lattices(results: Sequence[Facts]) -> str:
    arities: dict[str | None, set[int]] = {}
    for result in results:
        arities.setdefault(result.lattice, set()).update(
            [result.arity] if isinstance(result.arity, int) else []
        )
    groups: dict[str, list[str]] = {}
    for name, own in arities.items():
        groups.setdefault(f" at {arities_words(sorted(own))}" if own else "", []).append(str(name))
    return ", ".join(
        (" and ".join(names) if len(names) <= 2 else counted(len(names), "lattice")) + at
        for at, names in groups.items()
    )


def rows_of(results: Iterable[Facts]) -> list[Row]:
    grouped: dict[Claim, list[Facts]] = {}
    for result in results:
        grouped.setdefault(result.claim, []).append(result)
    return [Row(claim, tuple(own)) for claim, own in grouped.items()]


def totals(rows: Sequence[Row]) -> str:
    counts = Counter(
        "finding"
        if row.verdict == "refuted" and all(r.finding for r in row.results if r.counterexample)
        else row.verdict
        for row in rows
    )
    words = {
        "proved": "proved",
        "holds": "holding in the scope named",
        "refuted": "refuted",
        "finding": "refuted only outside their class",
        "undecided": "undecided",
    }
    return f"{counted(len(rows), 'claim')}: " + ", ".join(
        f"{counts[v]} {word}" for v, word in words.items() if counts[v]
    )


def findings(rows: Sequence[Row]) -> Iterator[str]:
    """For each lattice on which claims fail outside their own class, that this is nothing against them."""
    failing: dict[str, set[Claim]] = {}
    for result in (result for row in rows for result in row.finite):
        if result.finding:
            failing.setdefault(str(result.lattice), set()).add(result.claim)
    for name, claims in failing.items():
        widest = max((claim.over for claim in claims), key=CLASSES.index)
        what = {"chains": "a chain", "boolean": "Boolean"}.get(widest, widest)
        these = (
            "claim that fails on it is a finding"
            if len(claims) == 1
            else f"{len(claims)} claims that fail on it are findings"
        )
        yield f"{name} is not {what}, so the {these} about the lattice, not about the paper."


def overview(results: Sequence[Facts]) -> str:
    """The table, and under it each counterexample on a single lattice and each reason for ``undecided``."""
    rows = rows_of(results)
    cells = [("In the paper", "Claim", "Verdict", "Covered")]
    cells += [(row.claim.place, row.claim.name, row.verdict, "; ".join(row.covered())) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    table = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]
    details = [
        describe(replace(result, finding=None))
        for result in results
        if not result and not (result.max_size and result.counterexample)
    ]
    return "\n\n".join(["\n".join(table), *details, "\n".join([f"{totals(rows)}.", *_footnotes(rows)])])


def _footnotes(rows: Sequence[Row]) -> Iterator[str]:
    finite = [result for row in rows for result in row.finite]
    names = list(dict.fromkeys(str(result.lattice) for result in finite))
    if finite:
        methods = Counter(
            result.method + " for the lattice's class" * ("class" in result.shortcuts) for result in finite
        )
        yield f"Lattices: {', '.join(names) if len(names) <= _NAMED_UP_TO else f'{names[0]} to {names[-1]}'}."
        yield "Finite checks: " + ", ".join(f"{count:,} {method}" for method, count in methods.items()) + "."
    yield from findings(rows)
    if any(row.searches for row in rows):
        yield "--json and --report give each counterexample."
