import json
import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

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
