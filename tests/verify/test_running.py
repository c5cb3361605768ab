"""Workers, a cluster and the journal: the same results however a run is cut up or cut off."""

import os
import pty
import signal
import socket
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress

import pytest

from lattices import InputError
from proofs import load_claims
from verify import Result, check, search
from verify.running import Done, Piece, Runner, cluster, runner

FAILS_OFTEN = {"claims": "self_substitution", "over": "lattices", "max_size": 7, "arity": 1, "every": True}
LONG = [
    "search",
    "decomposition.sufficient",
    "--over",
    "lattices",
    "--max-size",
    7,
    "--arity",
    "1..2",
    "--json",
]
BLANK = Result(*load_claims("pp.dnf"), "undecided", "exhaustive", 1, lattice="N5")


@pytest.fixture(scope="module")
def alone():
    return search(**FAILS_OFTEN, jobs=1).to_json()


@pytest.fixture
def at_once(monkeypatch):
    """No piece is tried in this process first."""
    monkeypatch.setattr(runner, "_HERE", 0)


def until(condition):
    for _ in range(2400):
        with suppress(sqlite3.Error):
            if condition():
                return
        time.sleep(0.05)
    raise AssertionError("it never came to pass")


def pieces_in(journal):
    with closing(sqlite3.connect(f"file:{journal}?mode=ro", uri=True)) as database:
        return dict(database.execute("SELECT key, rowid FROM pieces"))


def test_any_number_of_workers(alone, at_once):
    assert search(**FAILS_OFTEN, jobs=3).to_json() == alone


def test_a_worker_that_dies_is_never_a_pass(at_once):
    pieces = [Piece("a", os._exit, (1,), BLANK), Piece("b", Done, ([],), BLANK)]
    with Runner(jobs=2) as running:
        (lost,), after = (done.results for done in running.run(pieces, 2, "dying"))
    assert (lost.verdict, after) == ("undecided", [])
    assert "died" in lost.reason


def test_bad_input_in_a_worker_is_bad_input(at_once):
    with pytest.raises(InputError, match="odd number"):
        check("forall x: vector. median(x) <= 1", ["N5", "M3"], jobs=2)


def test_a_script_needs_no_main_guard(tmp_path):
    script = "import verify.running.runner\nverify.running.runner._HERE = 0\n"
    script += "print(verify.check('pp', 'N5', jobs=2).status)"
    (tmp_path / "script.py").write_text(script)
    assert subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True).stdout == b"1\n"


def test_a_cluster_with_a_worker_killed_midway(alone, tmp_path):
    from distributed import Client, LocalCluster

    journal = tmp_path / "journal"
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as local, Client(local, set_as_default=False) as client:
        victim, at_death = min(client.run(os.getpid).values()), []

        def kill():
            until(lambda: len(pieces_in(journal)) >= 5)
            os.kill(victim, signal.SIGKILL)
            at_death.append(len(pieces_in(journal)))

        killer = threading.Thread(target=kill)
        killer.start()
        results = search(**FAILS_OFTEN, scheduler=local.scheduler_address, journal=journal)
        killer.join()
    assert at_death[0] < len(pieces_in(journal))
    assert results.to_json() == alone


@pytest.mark.parametrize("victim", ["scheduler", "worker"])
def test_a_cluster_that_is_killed_leaves_the_search_undecided(tmp_path, monkeypatch, capfd, victim):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address, journal = f"tcp://127.0.0.1:{port}", tmp_path / "journal"
    words = {
        "scheduler": ["--port", str(port), "--dashboard-address", "127.0.0.1:0"],
        "worker": [address, "--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0"],
    }
    started = {
        role: subprocess.Popen(
            [
                sys.executable,
                "-m",
                f"distributed.cli.dask_{role}",
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                *own,
            ],
            stderr=subprocess.DEVNULL,
        )
        for role, own in words.items()
    }

    def kill():
        until(lambda: pieces_in(journal))
        monkeypatch.setattr(cluster, "_PATIENCE", 1)
        started[victim].kill()

    monkeypatch.setattr(cluster, "_PATIENCE", 60)
    (killer := threading.Thread(target=kill)).start()
    try:
        (result,) = search(
            "a & (a | b) = a", over="lattices", max_size=16, scheduler=address, journal=journal
        )
    finally:
        for process in started.values():
            process.kill()
            process.wait()
        killer.join()
    assert result.verdict == "undecided"
    assert ("has not answered" if victim == "scheduler" else "has had no worker") in result.reason
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_nothing_finished_is_lost(start, wlp, tmp_path, stop, status):
    journal = tmp_path / "journal"
    first = start(*LONG, "--journal", journal, "--jobs", 2)
    until(lambda: len(pieces_in(journal)) >= 12)
    os.killpg(first.pid, stop)
    out, err = first.communicate(timeout=60)  # the pipes close only when each worker has gone too
    assert (first.returncode, "interrupted" in out) == (status, stop == signal.SIGINT)
    assert "Traceback" not in err
    sqlite3.connect(journal).execute("SELECT count(*) FROM pieces").connection.close()  # undoes a torn write
    before = pieces_in(journal)
    resumed = wlp(*LONG, "--journal", journal)
    assert before.items() < pieces_in(journal).items()
    (result,) = resumed.json["results"]
    assert (result["verdict"], [size["holds"] for size in result["sizes"]]) == (
        "holds",
        [1, 1, 1, 2, 5, 15, 53],
    )


def test_a_resumed_run_gives_the_same_document(alone, tmp_path):
    for _ in range(2):
        assert search(**FAILS_OFTEN, jobs=1, journal=tmp_path / "journal").to_json() == alone


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"claims": "pp.dnf"}, "claims"),
        ({"max_size": 5}, "max size"),
        ({"over": "modular"}, "class"),
        ({"arity": 2}, "arities"),
    ],
)
def test_the_journal_of_another_run_is_refused(tmp_path, change, cause):
    run = {**FAILS_OFTEN, "max_size": 3, "journal": tmp_path / "journal"}
    search(**run)
    kept = (tmp_path / "journal").read_bytes()
    with pytest.raises(InputError, match=f"another run: it differs in its {cause}"):
        search(**run | change)
    assert (tmp_path / "journal").read_bytes() == kept


def test_a_file_that_is_no_journal_is_left_alone(tmp_path):
    (tmp_path / "notes").write_text("my notes\n" * 100)
    with closing(sqlite3.connect(tmp_path / "other")) as database:
        database.execute("CREATE TABLE mine (a)")
    for name in ("notes", "other"):
        kept = (tmp_path / name).read_bytes()
        with pytest.raises(InputError, match="journal"):
            check("pp", "N5", journal=tmp_path / name)
        assert (tmp_path / name).read_bytes() == kept


def test_a_damaged_piece_is_not_believed(tmp_path):
    check("pp.dnf", "N5", journal=tmp_path / "journal")
    with closing(sqlite3.connect(tmp_path / "journal")) as database, database:
        database.execute("UPDATE pieces SET results = replace(results, 'refuted', 'holds')")
    assert check("pp.dnf", "N5", journal=tmp_path / "journal").status == 1


def test_an_undecided_piece_is_tried_again(tmp_path):
    assert check("pp.dnf", "chain:3", journal=tmp_path / "journal", timeout=1e-6).status == 3
    assert check("pp.dnf", "chain:3", journal=tmp_path / "journal").status == 0


def test_progress_on_a_terminal(start):
    ours, theirs = pty.openpty()
    process = start("paper", "--jobs", 1, stderr=theirs)
    os.close(theirs)
    shown = b""
    while b" left" not in shown:
        shown += os.read(ours, 1000)
    process.kill()
    os.close(ours)
    assert b"/72" in shown


def test_a_closed_pipe_is_no_crash(start):
    process = start("census", "lattices", "--size", 10)
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)
