"""A solver that does not answer is ended in time, and the next query gets its own answer."""

import signal

import pytest

from lattices.limits import OutOfTime, time_limit
from proofs import solvers

SATISFIABLE = "(declare-const a Bool) (assert (and a a a a a a a a)) (check-sat)"


@pytest.mark.parametrize("padding", [0, 200_000], ids=["fits the pipe", "does not"])
def test_a_stopped_solver_runs_out_of_time(padding):
    assert solvers.solve(SATISFIABLE).status == "sat"
    solvers._local.child.send_signal(signal.SIGSTOP)
    with pytest.raises(OutOfTime), time_limit(0.2):
        solvers.solve(" " * padding + SATISFIABLE.replace("(and", "(and false"))
    assert solvers.solve(SATISFIABLE, ["a"]).values == {"a": 1}
