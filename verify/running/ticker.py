"""Lines on standard error that say how far a long run has come. A short run prints none."""

import sys
import threading
from contextlib import suppress

_SECONDS = 3


class Ticker:
    """Every few seconds it prints the latest line, if that is new."""

    def __init__(self) -> None:
        self.line = ""
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True)
        self._thread.start()

    def _tick(self) -> None:
        shown = ""
        while not self._ended.wait(_SECONDS):
            if (line := self.line) != shown:
                from tqdm import tqdm

                with suppress(OSError, ValueError, AttributeError):  # standard error may be closed
                    tqdm.write(shown := line, file=sys.stderr)  # above the bar, if there is one

    def close(self) -> None:
        self._ended.set()
        self._thread.join()
