"""``wlp count`` and ``wlp enumerate``."""

import json
import subprocess
import sys
import time

import pytest

from lattices import N5
from verify import forms


def test_count(wlp):
    assert wlp("count", "chain:3", "--arity", 3)[:2] == (0, "168\n")
    assert wlp("count", "M3", "--arity", 3, "--kind", "lp", "--json").json["count"] == 28


def test_each_listed_expression_has_its_table(wlp):
    found = wlp("enumerate", "N5", "--arity", 1, "--json").json
    assert found["count"] == len({json.dumps(p["table"]) for p in found["functions"]}) == 24
    assert wlp("enumerate", "N5", "--arity", 1).out.splitlines() == [
        p["expression"] for p in found["functions"]
    ]
    for p in found["functions"]:
        assert forms(N5, p["expression"]).function.table() == {tuple(x): value for x, value in p["table"]}


@pytest.mark.parametrize("command", ["count", "enumerate"])
@pytest.mark.parametrize("spec", ["chain:2", "chain:3", "N5"])
@pytest.mark.parametrize("arity", [12, 40])
def test_a_hopeless_job_is_refused_at_once(wlp, command, spec, arity):
    start = time.process_time()
    ran = wlp(command, spec, "--arity", arity, "--json")
    assert (ran.status, ran.out) == (2, "")
    assert time.process_time() - start < 3


def test_json_streams_and_a_closed_pipe_is_no_crash():
    words = [sys.executable, "-m", "verify", "enumerate", "chain:2", "--arity", "7", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        head = [process.stdout.readline() for _ in range(2)]
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, "")
    assert json.loads(head[1].rstrip(",\n"))["expression"] == "0"
