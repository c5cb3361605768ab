"""How much work a sweep has done, and so how much it has left. It counts steps and never reads the clock."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from lattices.errors import LimitError
from lattices.limits import check_time

_PILOT = 0.25  # a counterexample that is this near is found however large the sweep
_GLANCE, _GLANCE_STEPS = 0.05, 2**15  # the pilot of a budget under a second, short enough to need no compiler


class TooLarge(LimitError):
    """The sweep would take about ``seconds``."""

    def __init__(self, seconds: float, message: str = "the sweep is too large") -> None:
        super().__init__(message)
        self.seconds = seconds


class Meter:
    """Work is in seconds of a typical core. After a pilot, a sweep that would overrun ``budget`` stops."""

    def __init__(self, budget: float) -> None:
        self.budget = budget
        self.work, self.steps = 0.0, 0
        self.to_come = 0.0
        """The work that is expected before the sweep ends or stops. It only guides the choice to compile."""
        self._done, self._share = 0.0, 1.0

    def charge(self, nanoseconds: float, ahead: float = 0) -> None:
        """``ahead`` is what the step in hand is expected to take still."""
        self.work += nanoseconds * 1e-9
        check_time()
        projected = (self.work + ahead * 1e-9) / max(min(self._done + self._share, 1), 1e-200)
        pilot = _PILOT if self.budget >= 1 else 0
        self.to_come = (projected if projected <= self.budget else pilot) - self.work
        glanced = self.budget < 1 and (self.work > _GLANCE or self.steps > _GLANCE_STEPS)
        if projected > self.budget and (glanced or self.work > _PILOT):
            raise TooLarge(min(projected, 1e250))

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """The block does this fraction of the work of the block around it."""
        done, outer = self._done, self._share
        self._share = outer * fraction
        try:
            yield
        finally:
            self._done, self._share = done + outer * fraction, outer
