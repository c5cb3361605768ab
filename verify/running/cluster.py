"""A Dask cluster as the workers. Each of its workers needs this same release of wlp-verify."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from lattices.errors import InputError
from verify.running.processes import WorkerDied

_PATIENCE = 10  # seconds, for the scheduler to answer and to have a worker


class Cluster:
    """Dask runs a lost piece again by itself. One that it gives up on is reported as not finished."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("Dask is not installed; install wlp-verify with its extra, [cluster]") from None
        try:
            self._client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError, RuntimeError, AssertionError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        ours = version("wlp-verify")
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE)
            theirs = self._client.run(version, "wlp-verify", on_error="return")
            if others := [worker for worker, release in theirs.items() if release != ours]:
                raise InputError(f"the Dask worker {others[0]} does not have wlp-verify {ours}")
        except (InputError, TimeoutError) as error:
            self.shutdown()
            raise InputError(f"{address}: {error}") from None
        self.threads = max(1, sum(self._client.nthreads().values()))
        self._lost = (distributed.KilledWorker, distributed.client.FutureCancelledError)

    def submit(self, function: Callable[..., Any], *args: Any) -> Future[Any]:
        local: Future[Any] = Future()
        remote = self._client.submit(function, *args, pure=False)

        def finish(remote: Any) -> None:
            with suppress(InvalidStateError):  # it was cancelled here meanwhile
                try:
                    outcome = remote.result()
                    if isinstance(outcome, BaseException):  # how Dask hands over a cancellation
                        raise outcome
                except self._lost:
                    local.set_exception(WorkerDied("the cluster lost this piece"))
                except Exception as error:
                    local.set_exception(error)
                else:
                    local.set_result(outcome)

        remote.add_done_callback(finish)
        local.add_done_callback(lambda local: remote.cancel() if local.cancelled() else None)
        return local

    def shutdown(self) -> None:
        self._client.close()
