"""The exceptions of all three packages."""

from collections.abc import Iterable
from difflib import get_close_matches


class WlpError(Exception):
    """The root of every error that wlp-verify raises on purpose."""


class InputError(WlpError, ValueError):
    """The input is wrong. The message names the cause and the place."""


class LimitError(WlpError):
    """The job is too large, or its time ran out. A check reports this as ``undecided``."""


class InternalError(WlpError):
    """Two parts of wlp-verify disagree, so neither is believed."""


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint to append to a message about an unknown name; empty when nothing is near.

    >>> nearest("chian", ["chain", "boolean"])
    "; did you mean 'chain'?"
    """
    by_case = {candidate.lower(): candidate for candidate in known}
    close = get_close_matches(name.lower()[:200], by_case, n=1)
    return f"; did you mean {by_case[close[0]]!r}?" if close else ""
