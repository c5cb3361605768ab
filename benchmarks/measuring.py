"""Clock time and peak memory of a whole command, or of a call."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

WLP = str(Path(sys.executable).with_name("wlp"))

# An installed package has its bytecode, so the commands may keep theirs.
_BYTECODE = tempfile.TemporaryDirectory()
_ENVIRONMENT = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": _BYTECODE.name}
# A child's peak memory starts at its parent's, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print(status, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


@dataclass(frozen=True)
class Measured:
    seconds: float
    mebibytes: float
    """The peak of the largest process."""
    output: str


def command(*words: str, expect: str = "", runs: int = 3, **environment: str) -> Measured:
    """The quickest of some runs. Each must print ``expect``, so that no wrong answer is timed."""
    found = []
    for _ in range(runs):
        line = [sys.executable, "-S", "-c", _MEASURE, *words]
        text = subprocess.run(line, env=_ENVIRONMENT | environment, stdout=subprocess.PIPE, text=True).stdout
        output, _, last = text.rstrip("\n").rpartition("\n")
        status, seconds, mebibytes = map(float, last.split())
        if status not in (0, 1) or expect not in output:
            raise RuntimeError(f"{' '.join(words)} gave status {status:g} and:\n{output[:2000]}")
        found.append(Measured(seconds, mebibytes, output))
    return min(found, key=lambda measured: measured.seconds)


def call(function: Callable[[], object], runs: int = 1) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")
