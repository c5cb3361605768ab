"""A Dask cluster as the workers. Each of its workers needs this same release of wlp-verify."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from lattices.errors import InputError
from verify.running.processes import WorkerDied

_PATIENCE = 10  # seconds, for the scheduler to answer and to have a worker
_LOGS = (
    "distributed.client",
    "distributed.core",
    "distributed.comm.tcp",
    "distributed.batched",
    "tornado.application",
)


class Cluster:
    """Dask runs a lost piece again by itself. One that it gives up on is reported as not finished.

    So is every piece, once the scheduler has been silent or without workers for a while: it is then `lost`.
    """

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("Dask is not installed; install wlp-verify with its extra, [cluster]") from None
        try:
            self._client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError, RuntimeError, AssertionError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self.lost = ""
        self._pending: set[Future[Any]] = set()
        self._lock, self._ended = threading.Lock(), threading.Event()
        self._quiet = lambda record: False  # Dask logs pages of tracebacks for what `lost` says in a line
        for name in _LOGS:
            logging.getLogger(name).addFilter(self._quiet)
        ours = version("wlp-verify")
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE)
            theirs = self._client.run(version, "wlp-verify", on_error="return")
            if others := [worker for worker, release in theirs.items() if release != ours]:
                raise InputError(f"the Dask worker {others[0]} does not have wlp-verify {ours}")
        except (InputError, OSError) as error:
            self.shutdown()
            raise InputError(f"{address}: {error}") from None
        self.threads = max(1, sum(self._client.nthreads().values()))
        self._dropped = (
            distributed.KilledWorker,
            distributed.client.FutureCancelledError,
            CancelledError,
            OSError,
        )
        threading.Thread(target=self._watch, args=(address,), daemon=True).start()

    def _watch(self, address: str) -> None:
        well = time.monotonic()
        while not self._ended.wait(0.5):
            try:
                fault = "" if self._client.nthreads(callback_timeout=_PATIENCE / 2) else "has had no worker"
            except Exception:
                fault = "has not answered"
            if not fault:
                well = time.monotonic()
            elif time.monotonic() - well > _PATIENCE:
                with self._lock:
                    self.lost = f"the Dask scheduler at {address} {fault} for {_PATIENCE:g} s"
                for local in list(self._pending):
                    with suppress(InvalidStateError):
                        local.set_exception(WorkerDied(self.lost))
                return

    def submit(self, function: Callable[..., Any], *args: Any) -> Future[Any]:
        local: Future[Any] = Future()
        with self._lock:
            if self.lost:
                local.set_exception(WorkerDied(self.lost))
                return local
            self._pending.add(local)
        local.add_done_callback(self._pending.discard)
        try:
            remote = self._client.submit(function, *args, pure=False)
        except Exception:
            if self._client.status == "running":
                raise
            return local  # `_watch` ends it

        def finish(remote: Any) -> None:
            with suppress(InvalidStateError):  # it was cancelled here meanwhile
                try:
                    outcome = remote.result()
                    if isinstance(outcome, BaseException):  # how Dask hands over a cancellation
                        raise outcome
                except self._dropped:
                    if self._client.status == "running":
                        local.set_exception(WorkerDied("the cluster lost this piece"))
                except Exception as error:
                    if self._client.status == "running":
                        local.set_exception(error)
                else:
                    local.set_result(outcome)

        remote.add_done_callback(finish)
        local.add_done_callback(lambda local: remote.release())  # `cancel` would wait for the scheduler
        return local

    def shutdown(self) -> None:
        self._ended.set()
        with suppress(Exception):
            self._client.close(timeout=_PATIENCE / 5)
        for name in _LOGS:
            logging.getLogger(name).removeFilter(self._quiet)
