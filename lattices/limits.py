"""Limits on size and time. The manual's page of commands lists the same figures."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from lattices.errors import InputError, LimitError

MAX_ELEMENTS = 8192
MAX_ARITY = 32
MAX_FILE_BYTES = 256 * 2**20
MAX_NESTING = 200
MAX_POINTS = 2**22
"""The most points of a function's table, or subsets of a set function, that are ever held at once."""

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_spared: ContextVar[float] = ContextVar("spared", default=0.0)


class OutOfTime(LimitError):
    """The time given to `time_limit` has passed."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Make `check_time` raise inside the block after ``seconds``, or sooner if an outer limit says so."""
    token = _deadline.set(min(_deadline.get(), clock() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """The time that the block takes counts against no limit. It is for compiling, which is done only once."""
    start = clock()
    try:
        yield
    finally:
        _spared.set(time.monotonic() - start)


def clock() -> float:
    """The seconds that limits go by."""
    return time.monotonic() - _spared.get()


def time_left() -> float:
    """Seconds until the innermost limit; infinite when there is none."""
    return _deadline.get() - clock()


def check_time() -> None:
    """Every long loop calls this."""
    if clock() > _deadline.get():
        raise OutOfTime("the time ran out")


def check_size(size: float, what: str) -> None:
    """Refuse a lattice or poset with too many elements, before it is built."""
    if size > MAX_ELEMENTS:
        raise LimitError(f"{what} has more than {MAX_ELEMENTS:,} elements, which is the limit")


def check_arity(arity: int) -> None:
    if isinstance(arity, bool) or not isinstance(arity, int) or arity < 1:
        raise InputError(f"an arity is a whole number from 1 up, not {arity!r}")
    if arity > MAX_ARITY:
        raise LimitError(f"arity {arity} is above the limit of {MAX_ARITY}")


def check_points(points: int, what: str) -> None:
    if points > MAX_POINTS:
        raise LimitError(f"{what} has {magnitude(points)} entries, and the limit is {MAX_POINTS:,}")


def magnitude(number: float) -> str:
    """A count as people read it, however large.

    >>> magnitude(7828354), magnitude(4**1000)
    ('7,828,354', '1.1e602')
    """
    if number < 10**15:
        return f"{round(number):,}"
    exponent = math.log10(number)
    return f"{10 ** (exponent % 1):.1f}e{int(exponent)}"
