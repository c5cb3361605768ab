import json
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from proofs import load_claims
from verify.cli import main

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **_COMMON)
settings.register_profile("campaign", max_examples=int(os.environ.get("WLP_CAMPAIGN", "1")), **_COMMON)
settings.load_profile("campaign" if "WLP_CAMPAIGN" in os.environ else "quick")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def wlp(capsys):
    """Runs the command in this process: ``wlp("show", "N5").status``."""

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def start():
    """Starts the command as a process of its own, in a process group of its own, with 4 GiB of memory."""
    started = []

    def limited():
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    def run(*words, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        command = [sys.executable, "-m", "verify", *map(str, words)]
        started.append(subprocess.Popen(command, preexec_fn=limited, start_new_session=True, **pipes))
        return started[-1]

    yield run
    for process in started:
        with process:
            process.kill()


@pytest.fixture(scope="session")
def conjectures():
    return {claim.name: claim for claim in load_claims(Path(__file__).parent / "data" / "conjectures.wlp")}
