"""Local workers. Each is a fresh Python that never imports the caller's script, and ends with its parent."""

from __future__ import annotations

import os
import pickle
import select
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from lattices.errors import InternalError, WlpError

_TRIES = 2
_START = f"from verify.startup import prepare; prepare(); from {__name__} import serve; serve()"


class WorkerDied(WlpError):
    """The piece was not finished."""


class Processes:
    """A worker that dies is replaced, and its piece is tried once more."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count)
        self._own = threading.local()
        self._lock = threading.Lock()
        self._children: list[subprocess.Popen[bytes]] = []
        self._closed = False

    def submit(self, function: Callable[..., Any], *args: Any) -> Future[Any]:
        return self._threads.submit(self._call, pickle.dumps((function, args)))

    def _call(self, request: bytes) -> Any:
        for _ in range(_TRIES):
            child = self._child()
            assert child.stdin and child.stdout
            try:
                pickle.dump(request, child.stdin)
                child.stdin.flush()
                failed, reply = pickle.load(child.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                child.kill()
                child.wait()
                continue
            if failed:
                raise reply
            return reply
        raise WorkerDied("its worker died twice, perhaps for lack of memory")

    def _child(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise WorkerDied("the run has ended")
            if not hasattr(self._own, "child") or self._own.child.poll() is not None:
                start = f"import sys; sys.path[:] = {sys.path!r}; {_START}"
                self._own.child = subprocess.Popen(
                    [sys.executable, "-P", "-c", start],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                    start_new_session=True,  # Ctrl-C is for the parent, which then ends its workers
                )
                self._children.append(self._own.child)
            return self._own.child

    def shutdown(self) -> None:
        with self._lock:
            self._closed = True
        for child in self._children:
            child.kill()
        self._threads.shutdown(cancel_futures=True)
        for child in self._children:
            with suppress(OSError), child:  # closes its pipes, and waits for it
                pass


def _end_with_parent() -> None:
    """Even in the middle of a piece. Nothing else wakes this thread, so it costs the pieces no time."""
    waiting = select.poll()
    waiting.register(sys.stdin, select.POLLHUP)
    waiting.poll()
    os._exit(0)


def serve() -> None:
    replies, sys.stdout = sys.stdout.buffer, sys.stderr

    if hasattr(select, "poll"):
        threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            os._exit(0)
        try:
            function, args = pickle.loads(request)
            reply = pickle.dumps((False, function(*args)))
        except WlpError as error:
            reply = pickle.dumps((True, error))
        except Exception:
            reply = pickle.dumps((True, InternalError(f"in a worker:\n{traceback.format_exc()}")))
        try:
            replies.write(reply)
            replies.flush()
        except OSError:
            os._exit(0)
