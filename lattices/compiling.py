"""Plain Python kernels as machine code. Numba, which is slow to import, waits until one is wanted."""

from __future__ import annotations

import hashlib
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from lattices.limits import off_the_clock

Kernel = Callable[..., Any]

_LOADING_SECONDS, _COMPILING_SECONDS = 0.3, 4.0


@cache
def compiled(function: Kernel, signature: str, *helpers: Kernel) -> Kernel:
    """The function compiled to run without the GIL, from Numba's cache where that can be trusted.

    ``helpers`` are the plain functions that it calls. They belong in its own file, since the cache
    notices a change in no other. Numba runs whatever its cache files hold, so a checksum is left
    beside them, and files that do not match it are thrown away. A cache that cannot be used only
    costs the time to compile, and that counts against no time limit.

    >>> compiled(lambda mask: mask.bit_count(), "(int64,)")(0b1011)
    3
    """
    with off_the_clock(), _ctrl_c_afterwards():
        from numba.extending import register_jitable

        _teach_masks()
        for helper in helpers:
            register_jitable(helper)
        return partial(_interruptible, _loaded(function, signature))


@contextmanager
def _ctrl_c_afterwards() -> Iterator[None]:
    """LLVM calls back into Python while it compiles, and drops a `KeyboardInterrupt` that is raised there."""
    before, pressed = signal.getsignal(signal.SIGINT), list[int]()
    if not callable(before) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda number, frame: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
        if pressed:
            before(signal.SIGINT, None)


def _interruptible(kernel: Kernel, *args: Any) -> Any:
    """Numba reports Ctrl-C as a `SystemError` when it strikes as a kernel hands back an array."""
    try:
        return kernel(*args)
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        raise (cause if isinstance(cause, KeyboardInterrupt) else error) from None


def compile_as(forms: Mapping[Kernel, Kernel]) -> None:
    """In the kernels that are compiled from now on, each of these functions stands for its other form."""
    with off_the_clock():
        from numba.extending import overload

        for plain, form in forms.items():
            overload(plain, strict=False)(_giving(form))


def _giving(form: Kernel) -> Kernel:
    return lambda *types: form


@cache
def _is_cached(function: Kernel) -> bool:
    """A guess, made without Numba, from the places where it keeps its files."""
    source, seal = Path(function.__code__.co_filename), f"{_stem(function)}.sha256"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        seals = list(Path(chosen).glob(f"*/{seal}"))
    else:
        shared = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "numba")
        seals = [*source.parent.glob(f"__pycache__/{seal}"), *shared.glob(f"*/{seal}")]
    with suppress(OSError):
        return any(path.stat().st_mtime >= source.stat().st_mtime for path in seals)
    return False


def seconds_to_get(function: Kernel) -> float:
    """About how long `compiled` will take. A job that needs less does better with the plain function."""
    if not _is_cached(function):
        return _COMPILING_SECONDS
    return 0 if "numba" in sys.modules else _LOADING_SECONDS


def _stem(function: Kernel) -> str:
    stem = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
    return stem.replace("<", "").replace(">", "")  # as Numba does


def _loaded(function: Kernel, signature: str) -> Kernel:
    import numba

    try:
        kernel = numba.njit(cache=True, nogil=True)(function)
        folder, stem = Path(kernel.stats.cache_path), _stem(function)
        seal, pattern = folder / f"{stem}.sha256", f"{stem}-*.nb[ic]"
        if not seal.exists() or seal.read_bytes() != _checksum(folder, pattern):
            for path in folder.glob(pattern):
                path.unlink(missing_ok=True)
        kernel.compile(signature)
        with suppress(OSError):
            if kernel.stats.cache_misses:
                seal.write_bytes(_checksum(folder, pattern))
            elif not _is_cached(function):  # the source was written again, unchanged
                seal.touch()
    except Exception:  # a fault in the function itself is raised again here
        return numba.njit(signature, nogil=True)(function)
    kernel.disable_compile()
    return kernel


def _checksum(folder: Path, pattern: str) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.glob(pattern)):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest().encode()


@cache
def _teach_masks() -> None:
    """Numba lacks these two methods of int. They are meant for masks, and read a sign as the 64th bit."""
    import numba
    from numba.extending import intrinsic, overload_method

    @intrinsic
    def ones(typing_context: Any, mask: Any) -> Any:
        return mask(mask), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])

    @intrinsic
    def leading_zeros(typing_context: Any, mask: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.ctlz(arguments[0], context.get_constant(numba.boolean, False))

        return mask(mask), emit

    integer, int64 = numba.types.Integer, numba.int64
    overload_method(integer, "bit_count")(lambda mask: lambda mask: ones(int64(mask)))
    overload_method(integer, "bit_length")(lambda mask: lambda mask: 64 - leading_zeros(int64(mask)))
