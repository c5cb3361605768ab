"""The settings of a process that is ours: the command, or a worker. A user's program keeps its own."""

import atexit
import gc
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""With Python's 700, a fifth of a short run goes to looking through modules and terms that stay."""


def prepare() -> None:
    """Call it before importing anything large."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy starts sooner, and the cores are for workers
    sys.set_int_max_str_digits(0)  # a count of cases can have thousands of digits
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # nor need they be looked through at the end
