"""Size after size, and arity after arity, up to the first lattice on which a claim fails."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace

from lattices.errors import InternalError, LimitError
from lattices.limits import OutOfTime, check_time, time_limit
from proofs.language.claim import Claim
from verify.exhaustive import grounded
from verify.methods import ONE_ARITY, TOO_MANY, Open, Question, Step
from verify.methods.backtracking import has_operations
from verify.methods.settling import settle, why
from verify.results import Result, Tally
from verify.results.text import arities_words, counted, member_words
from verify.running import Done, Piece, Runner
from verify.scope import Arities
from verify.searching.field import Field
from verify.searching.sifting import Sifting

_PATIENCE = 5  # seconds of checking single lattices, before a proof for the class is tried
_MANY_PIECES = 9  # a census of more pieces takes minutes, so a counterexample is first sought directly


class Walk:
    """One claim's search. It has `results` at any time, so it may be cut off.

    The methods of ``table`` are asked when the lattices get slow or too many.
    """

    def __init__(
        self,
        runner: Runner,
        claim: Claim,
        field: Field,
        arities: Arities,
        *,
        every: bool = False,
        key: str = "",
        table: Sequence[Step] = (),
    ) -> None:
        self._runner, self._claim, self._field, self._every, self._key = runner, claim, field, every, key
        self._table, self._numbers = table, tuple(arities.of(claim))
        self._over = claim.over if claim.user_class else field.over
        self._blank = Result(claim, "undecided", "search", arities.label(claim), lattice=field.name)
        if field.listed is None:
            self._blank = replace(self._blank, over=self._over, max_size=field.max_size)
        self._tallies: list[Tally] = []
        self._found: list[Result] = []
        self._candidate: Result | None = None
        """A counterexample that did not come from the walk, and so may not be the smallest."""
        self._cleared = dict.fromkeys(self._numbers, 0)
        """At each arity, the size up to which it holds on every lattice."""
        self._proved: set[int] = set()
        self._stuck: dict[int, str] = {}
        """At each arity that is not proved, the first lattice that was left undecided."""
        self._rests_on: set[str] = set()
        self._at, self._non_members, self._finished = "", 0, False
        self._asked: set[str] = set() if table and not claim.element_names else {ONE_ARITY, TOO_MANY}
        self._slow_from = math.inf

    def run(self) -> list[Result]:
        self._slow_from = time.monotonic() + _PATIENCE
        horn = self._field.listed is None and _is_horn(self._claim, self._numbers, self._runner.timeout)
        for size in self._field.sizes:
            if self._field.is_cut_in_more_than(_MANY_PIECES, size):
                if len(self._proved) == len(self._numbers):
                    self._tallies, self._non_members = [], 0  # too many to count, and a part would mislead
                    break
                if not self._every and self._candidate is None:
                    self._ask(TOO_MANY, size)
                if self._candidate is not None:
                    return self.results()
            self._size(size, infer=horn and size > 1 and not self._stuck and not self._found)
            if self._runner.lost:
                return self.results(
                    f"{self._runner.lost}, so the search ended", "again, with --journal to keep what is done"
                )
            if self._found and not self._every:
                break
            self._runner.tell(f"{self._claim.name}: {self._so_far() or f'size {size} is done'}")
        self._finished = True
        return self.results()

    @property
    def cleared(self) -> int:
        """The size up to which it holds on every lattice, at each arity."""
        return min(self._cleared.values())

    def _size(self, size: int, infer: bool) -> None:
        clean, stuck, lost = not self._stuck and not self._found, set[tuple[int, int]](), 0
        passes: list[tuple[Tally, int]] = []
        for some in (*([self._numbers] if self._every else [(number,) for number in self._numbers]), ()):
            if not some and (passes or not self._claim.user_class):
                break  # else a proof has cleared this size, but does not tell which lattices are members
            self._at = self._place(size, some or self._numbers)
            sifting = Sifting(self._claim, size, some, self._runner.timeout, self._every, infer)
            if (finished := self._sifted(sifting, clean)) is None:
                continue
            if self._runner.lost or (self._found and not self._every):
                return
            summaries = [done.results[-1] for done in finished]
            tallies = [tally for summary in summaries for tally in summary.sizes]
            tally = Tally(size, *(sum(tally[column] for tally in tallies) for column in range(1, 5)))
            passes.append((tally, sum(summary.non_members or 0 for summary in summaries)))
            lost += self._missing(*passes[-1], are_all=len(tallies) == len(finished))
            stuck |= {(at, place) for at, done in enumerate(finished) for place in done.outcomes}
            for number in set(some) - self._stuck.keys() if not self._found else ():
                self._cleared[number] = max(size, self._cleared[number])
        self._count(size, passes, len(stuck) + lost)
        if self._stuck:
            self._ask(ONE_ARITY, size)

    def _count(self, size: int, passes: list[tuple[Tally, int]], stuck: int) -> None:
        """A lattice counts as ruled out only if the claim holds on it at each arity."""
        non_members = min((outside for _, outside in passes), default=0)
        self._non_members += non_members
        if count := self._field.count(self._runner, self._blank, size) - non_members:
            fails = sum(tally.fails for tally, _ in passes)
            holds = max(0, count - fails - stuck)
            inferred = min([holds, *(tally.inferred for tally, _ in passes)])
            self._tallies.append(Tally(size, holds, inferred, fails, count - holds - fails))

    def _sifted(self, sifting: Sifting, clean: bool) -> list[Done] | None:
        """What each piece found, or None if a proof has made them needless."""
        finished: list[Done] = []
        if (self._claim.has_arity or has_operations(self._claim)) and self._may_ask(ONE_ARITY):
            try:
                with time_limit(self._slow_from - time.monotonic()):
                    return self._go_on(sifting, clean, finished)
            except OutOfTime:
                check_time()
                self._ask(ONE_ARITY, sifting.size)
        is_needless = sifting.arities and self._proved.issuperset(sifting.arities)
        return None if is_needless else self._go_on(sifting, clean, finished)

    def _go_on(self, sifting: Sifting, clean: bool, finished: list[Done]) -> list[Done]:
        size = sifting.size
        key = f"{self._key} size {size} arities {list(sifting.arities)}"
        pieces, total = self._field.pieces(sifting, key, len(finished))
        with closing(self._runner.run(pieces, total, f"{self._claim.name}, size {size}")) as running:
            for done in running:
                *refutations, summary = done.results
                if not summary and not self._runner.lost:
                    check_time()  # a limit around the search, not the lattices, may have made it undecided
                    arities = [summary.arity] if isinstance(summary.arity, int) else sifting.arities
                    for number in set(sifting.arities) - self._proved:
                        self._stuck.setdefault(number, f"{self._place(size, arities)}: {summary.reason}")
                finished.append(done)
                self._rests_on.update(summary.rests_on)
                smallest = clean and self._field.listed is None
                self._found += [replace(result, smallest=smallest) for result in refutations]
                if self._runner.lost or (self._found and not self._every):
                    break
        return finished

    def _missing(self, tally: Tally, non_members: int, are_all: bool) -> int:
        """The lattices of pieces that were lost. If none was, the pieces must have met each lattice once."""
        count = self._field.count(self._runner, self._blank, tally.size)
        missing = count - non_members - tally.holds - tally.fails - tally.undecided
        if missing < 0 or (missing and are_all):
            raise InternalError(
                f"{self._claim.name}: the search met {count - missing:,} lattices of size {tally.size}, "
                f"but there are {count:,}"
            )
        return missing

    def _may_ask(self, mode: str) -> bool:
        """Once in each mode. A proof would not tell whether a class has members, so one must be known."""
        return not (mode in self._asked or self._found or (self._claim.user_class and not self._tallies))

    def _ask(self, mode: str, size: int) -> None:
        if not self._may_ask(mode):
            return
        self._asked.add(mode)
        field, timeout = self._field, self._runner.timeout * (2 / 3 if mode == ONE_ARITY else 1 / 3)
        sizes = range(size, field.max_size + 1)
        question = Question(self._claim, mode, self._numbers, timeout, over=field.over, sizes=sizes)
        blank = Result(self._claim, "undecided", "search", self._blank.arity, over=self._over)
        piece = Piece(f"{self._key} {mode}", _settled, (question, self._table, blank), blank)
        (((result,), outcomes),) = self._runner.run([piece], 1, f"{self._claim.name}, the whole class")
        if result.verdict == "proved":
            self._proved.update(self._numbers)
            self._rests_on.update(result.rests_on)
        elif outcomes and isinstance(outcomes[0], Open):
            self._proved.update(outcomes[0].proved_at)
        elif (example := result.counterexample) and field.listed is None and not self._every:
            self._candidate = result if len(example.lattice) <= field.max_size else None
        self._cleared |= dict.fromkeys(self._proved, field.max_size)
        self._stuck = {number: cause for number, cause in self._stuck.items() if number not in self._proved}

    def results(self, stop: str = "", *advice: str) -> list[Result]:
        """``stop`` says why the walk was cut off, if it was."""
        found = self._found
        if not self._stuck:  # a proof has covered any that were undecided
            self._tallies = [_settled_by_proof(tally) for tally in self._tallies]
        if not found and self._candidate is not None and (example := self._candidate.counterexample):
            if self._cleared[example.arity] >= len(example.lattice):
                raise InternalError(f"{self._claim.name}: the search passed over {example.lattice.to_json()}")
            found = [replace(self._candidate, smallest=self.cleared >= len(example.lattice) - 1)]
        listed = [self._reported(result, is_last=result is found[-1]) for result in found]
        if found and not self._every:
            return listed
        summary = replace(
            self._blank,
            sizes=tuple(self._tallies),
            rests_on=tuple(sorted(self._rests_on)),
            shortcuts=("class",) * bool(self._proved),
            non_members=self._non_members or None,
        )
        if self._stuck or not self._finished:
            causes = [
                *list(self._stuck.values())[:1],
                *[f"{stop} {self._at or 'before its turn'}"] * bool(stop),
            ]
            left = Open(". Then ".join(causes), (*advice, *self._advice()), self._so_far())
        elif not self._tallies and not self._proved:
            wider = "a larger --max-size" if self._field.listed is None else "other lattices"
            left = Open(f"the class {self._over} has no member among the lattices searched", (wider,))
        else:
            return listed or [replace(summary, verdict="holds")]
        return [*listed, replace(summary, reason=why(left))]

    def _reported(self, refutation: Result, is_last: bool) -> Result:
        example = refutation.counterexample
        assert example
        return replace(
            refutation,
            over=self._over,
            max_size=self._blank.max_size,
            lattice=example.lattice.name or None,
            arity=refutation.arity if self._claim.has_arity else self._blank.arity,
            sizes=tuple(self._tallies) * is_last,
        )

    def _place(self, size: int, arities: Sequence[int]) -> str:
        return f"at size {size}" + f" and {arities_words(arities)}" * self._claim.has_arity

    def _so_far(self) -> str:
        parts = []
        for size in sorted(set(self._cleared.values()) - {0}):
            arities = [number for number, cleared in self._cleared.items() if cleared >= size]
            parts.append(
                f"with up to {counted(size, 'element')}"
                + f" at {arities_words(arities)}" * self._claim.has_arity
            )
        each = member_words(self._over) if self._field.listed is None else "lattice searched"
        return f"it holds in every {each} {', and '.join(parts)}" if parts and self._tallies else ""

    def _advice(self) -> list[str]:
        """Scopes that would finish, and ways to reach further."""
        size, advice = self.cleared, ["a larger --timeout"] * bool(self._stuck)
        whole = [number for number, cleared in self._cleared.items() if cleared == self._field.max_size]
        if whole and whole == list(self._numbers[: len(whole)]):
            advice.insert(0, f"--arity {whole[0]}" + f"..{whole[-1]}" * (len(whole) > 1))
        if size and self._field.listed is None:
            advice.insert(0, f"--max-size {size}")
        return advice + ["`wlp prove`, which takes a written proof and covers all sizes"] * (not self._found)


def _settled(question: Question, table: Sequence[Step], blank: Result) -> Done:
    result, outcome = settle(question, table, blank)
    return Done([result], [outcome])


def _settled_by_proof(tally: Tally) -> Tally:
    return Tally(tally.size, tally.holds + tally.undecided, tally.inferred + tally.undecided, tally.fails)


def _is_horn(claim: Claim, arities: Sequence[int], timeout: float) -> bool:
    with suppress(LimitError, RecursionError), time_limit(timeout):
        return all(grounded(claim, arity).is_horn for arity in arities)
    return False
