"""Z3 and cvc5, each in a process that can be ended. A solver can overrun its own time limit."""

from __future__ import annotations

import atexit
import importlib.util
import json
import math
import os
import select
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import IO

from lattices.errors import InputError, InternalError, LimitError
from lattices.limits import check_time, time_left

_SOON_SECONDS = 0.1  # a reply within this time needs no timer
_PIPE_BYTES = 16_000  # a request this short fits a pipe, so writing it never waits
_TINY_SCRIPT = 50
"""Characters. Such a script only asserts ``false``, as most do for the one-element lattice, so it recurs."""


@dataclass(frozen=True)
class Obligation:
    """A script in SMT-LIB 2 that must be ``unsat``, what that shows, and the results that it assumes."""

    name: str
    shows: str
    script: str
    uses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answer:
    status: str
    """``sat``, ``unsat`` or ``unknown``."""
    values: dict[str, int]
    """After ``sat``, the value of each name that was asked for; true is 1."""
    output: str = field(default="", repr=False)
    """After ``unsat``, what Z3 replied to the command ``then``."""


def solve(
    script: str, names: Sequence[str] = (), *, solver: str = "z3", effort: int = 0, then: str = ""
) -> Answer:
    """Run a script that ends with one ``(check-sat)``, within the current time limit.

    ``effort`` bounds Z3's steps, so that a mere attempt gives up at the same point on every machine.

    >>> solve("(declare-const a Bool) (assert a) (check-sat)", ["a"])
    Answer(status='sat', values={'a': 1})
    >>> solve("(declare-const n Int) (assert (= (+ n 12) 0)) (check-sat)", ["n"]).values
    {'n': -12}
    """
    check_time()
    require(solver)
    answer = _remembered if len(script) <= _TINY_SCRIPT else _answer
    return answer(script, tuple(names), solver, effort, then)


def _answer(script: str, names: tuple[str, ...], solver: str, effort: int, then: str) -> Answer:
    seconds = min(time_left(), threading.TIMEOUT_MAX, 1e8)
    request = {"solver": solver, "script": script, "names": names, "effort": effort, "then": then}
    line = _ask(json.dumps({**request, "seconds": math.ceil(seconds)}), seconds)
    if not line:
        check_time()
        raise LimitError(f"{solver} stopped without an answer, perhaps for lack of memory")
    reply = json.loads(line)
    if "error" in reply:
        raise InternalError(f"{solver} rejected a script: {reply['error'][:500]}")
    return Answer(reply["status"], reply["values"], reply["output"])


_remembered = lru_cache(maxsize=16)(_answer)


def require(solver: str) -> None:
    if solver == "cvc5" and importlib.util.find_spec("cvc5") is None:
        raise InputError("cvc5 is not installed; install wlp-verify with its extra, [cvc5]")


_local = threading.local()

_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}
"""Each query has a new context. With these, glibc reuses the last one's memory, which halves that cost."""


def _ask(request: str, seconds: float) -> bytes:
    """The child's reply, or nothing if it died or had to be ended."""
    if getattr(_local, "owner", None) != os.getpid() or _local.child.poll() is not None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("child.py"))]
        # Its own session keeps Ctrl-C from it, which Z3 would report as `unknown`.
        _local.child = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_KEEP_MEMORY | dict(os.environ),
            start_new_session=True,
        )
        _local.owner = os.getpid()
        atexit.register(_end, _local.child)
    child, line = _local.child, b""
    timer, end = None, time.monotonic() + seconds + 0.001
    try:
        timer = _ending(child, end) if len(request) > _PIPE_BYTES else None  # even the writing may wait
        with suppress(OSError):
            child.stdin.write(request.encode() + b"\n")
            child.stdin.flush()
            if not timer and not _replies_soon(child.stdout, seconds):
                timer = _ending(child, end)
            line = child.stdout.readline()
    finally:
        if timer:
            timer.cancel()
        if not line.endswith(b"\n") or time_left() <= 0:
            _end(child)
    return line if line.endswith(b"\n") else b""


def _ending(child: subprocess.Popen[bytes], end: float) -> threading.Timer:
    timer = threading.Timer(max(0, end - time.monotonic()), child.kill)
    timer.daemon = True
    timer.start()
    return timer


def _replies_soon(replies: IO[bytes], seconds: float) -> bool:
    """Most queries take less time than a timer's thread would cost them."""
    if not hasattr(select, "poll"):
        return False
    waiting = select.poll()
    waiting.register(replies, select.POLLIN)
    return bool(waiting.poll(1000 * max(0, min(seconds, _SOON_SECONDS))))


def _end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()
    for pipe in (child.stdin, child.stdout):
        with suppress(OSError):
            assert pipe
            pipe.close()
