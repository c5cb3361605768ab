"""The results of pieces in their own order, whichever worker ran each and whenever it finished."""

from __future__ import annotations

import itertools
import math
import os
import shutil
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict, Unpack

from lattices.errors import InputError
from lattices.files import PathLike
from lattices.limits import OutOfTime, check_time, time_left, time_limit
from verify.results import Result
from verify.running.processes import Processes, WorkerDied
from verify.running.ticker import Ticker

if TYPE_CHECKING:
    from verify.running.cluster import Cluster
    from verify.running.journal import Journal

DEFAULT_TIMEOUT = 60.0

_HERE = 0.7  # seconds: a job that is this short is over before workers could start
_MAX_JOBS = 1024
_MAX_AHEAD = 4096


class Options(TypedDict, total=False):
    """What `check`, `prove`, `search` and `paper` all take."""

    timeout: float
    """Seconds for each check."""
    jobs: int | None
    """How many local processes; by default one for each core."""
    scheduler: str | None
    """The address of a Dask scheduler, to use its workers instead."""
    journal: PathLike | None
    """A file that keeps each finished piece, so that the same run can go on later."""
    progress: bool | Literal["lines"]
    """Whether to show progress and time left on standard error; ``"lines"``, for a log, draws no bar."""


class Done(NamedTuple):
    """What a piece returns."""

    results: list[Result]
    outcomes: Sequence[Any] = ()
    """What the methods said, for each result. A journal does not keep it."""


@dataclass(frozen=True)
class Piece:
    """A call that any worker can make."""

    key: str
    """Names the piece in a journal; empty to keep it out."""
    function: Callable[..., Done]
    args: tuple[Any, ...]
    unfinished: Result
    """An ``undecided`` result with the piece's claim and scope, for when its worker dies."""


class Runner:
    """A context manager. ``scope`` describes the whole run, so that a journal of another run is refused."""

    def __init__(self, scope: dict[str, Any] | None = None, **options: Unpack[Options]) -> None:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unknown option {min(unknown)!r}")
        self.timeout, jobs = options.get("timeout", DEFAULT_TIMEOUT), options.get("jobs")
        if not isinstance(self.timeout, int | float) or not self.timeout > 0:
            raise InputError(f"a timeout is a number of seconds above 0, not {self.timeout!r}")
        if jobs is not None and (not isinstance(jobs, int) or not 1 <= jobs <= _MAX_JOBS):
            raise InputError(f"the number of jobs is a whole number from 1 to {_MAX_JOBS}, not {jobs!r}")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.workers = jobs or cores or 1
        self._progress, self._here = options.get("progress", False), _HERE
        self._executor: Processes | Cluster | None = None
        self._cluster: Cluster | None = None
        self._journal: Journal | None = None
        self._ticker: Ticker | None = None
        if (path := options.get("journal")) is not None:
            from verify.running.journal import Journal

            self._journal = Journal(path, scope or {})
        if (address := options.get("scheduler")) is not None:
            from verify.running.cluster import Cluster

            try:
                self._executor = self._cluster = Cluster(address)
            except BaseException:
                self.__exit__()
                raise
            self.workers = self._cluster.threads

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *error: object) -> None:
        if self._executor:
            self._executor.shutdown()
        if self._journal:
            self._journal.close()
        if self._ticker:
            self._ticker.close()

    @property
    def lost(self) -> str:
        """Why no more pieces can be run, if that is so."""
        return self._cluster.lost if self._cluster else ""

    def start_workers(self) -> None:
        """For a run that is known to be long, so that no piece is tried here first."""
        self._here = 0

    def tell(self, line: str) -> None:
        """How far the run has come, to be shown if it goes on for long."""
        if self._progress:
            self._ticker = self._ticker or Ticker()
            self._ticker.line = line

    def run(self, pieces: Iterable[Piece], total: int, what: str) -> Generator[Done, None, None]:
        """Each piece's results. Closing the generator abandons the pieces that are still running."""
        remaining = iter(pieces)
        with self._bar(total, what) as tick:
            while self._executor is None:
                if (piece := next(remaining, None)) is None:
                    return
                if (results := self._recalled(piece)) is None:
                    results = self._run_here(
                        piece, math.inf if self.workers == 1 or total == 1 else self._here
                    )
                if results is None:
                    self._executor, remaining = Processes(self.workers), itertools.chain([piece], remaining)
                else:
                    tick()
                    yield results
            yield from self._run_there(self._executor, remaining, tick)

    def _run_here(self, piece: Piece, seconds: float) -> Done | None:
        """None if it takes longer than that: what a piece says once this limit has passed is not used."""
        if not seconds:
            return None
        start, results = time.monotonic(), None
        with time_limit(seconds), suppress(*[OutOfTime] * (seconds < math.inf)):
            results = piece.function(*piece.args)
        spent = time.monotonic() - start
        self._here = max(0, self._here - spent)
        return self._kept(piece, results) if results is not None and spent < seconds else None

    def _run_there(
        self, executor: Processes | Cluster, pieces: Iterator[Piece], tick: Callable[[], None]
    ) -> Iterator[Done]:
        waiting: deque[list[Done]] = deque()  # a slot for each piece, empty until it has finished
        running: dict[Future[Done], tuple[Piece, list[Done]]] = {}
        try:
            while True:
                check_time()
                while len(running) < 2 * self.workers and len(waiting) < _MAX_AHEAD:
                    if (piece := next(pieces, None)) is None:
                        break
                    waiting.append([] if (results := self._recalled(piece)) is None else [results])
                    if results is None:
                        running[executor.submit(piece.function, *piece.args)] = piece, waiting[-1]
                    else:
                        tick()
                if not waiting:
                    return
                for future in wait(
                    running, 0 if waiting[0] else min(time_left(), 3600), FIRST_COMPLETED
                ).done:
                    piece, slot = running.pop(future)
                    try:
                        slot.append(self._kept(piece, future.result()))
                    except WorkerDied as death:
                        slot.append(Done([replace(piece.unfinished, reason=f"{death}; run it again")]))
                    tick()
                while waiting and waiting[0]:
                    yield waiting.popleft()[0]
        finally:
            begun = [future for future in running if not future.cancel()]
            if begun and isinstance(executor, Processes):
                executor.shutdown()
                self._executor = None

    def _recalled(self, piece: Piece) -> Done | None:
        kept = self._journal and piece.key and self._journal.recall(piece.key, piece.unfinished.claim)
        return Done(kept) if kept else None

    def _kept(self, piece: Piece, done: Done) -> Done:
        """An undecided piece is not finished: a later run may have more time."""
        if self._journal and piece.key and all(result.verdict != "undecided" for result in done.results):
            self._journal.record(piece.key, done.results)
        return done

    @contextmanager
    def _bar(self, total: int, what: str) -> Iterator[Callable[[], None]]:
        if self._progress in (False, "lines"):
            yield lambda: None
            return
        from tqdm import tqdm

        shape = "{desc}: {percentage:3.0f}% |{bar}| {n_fmt}/{total_fmt}, {remaining} left"
        columns, lines = shutil.get_terminal_size()  # unlike tqdm, it copes with a terminal of no size
        look = {"bar_format": shape, "ncols": min(columns - 1, 100), "nrows": lines, "leave": False}
        with tqdm(total=total, desc=what, delay=0.5, smoothing=0.05, **look) as bar:
            yield bar.update
