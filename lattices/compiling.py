"""Plain Python kernels as machine code. Importing this module imports Numba, which takes a while."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.extending import intrinsic, overload_method, register_jitable

Kernel = Callable[..., Any]


@cache
def compiled(function: Kernel, signature: str, *helpers: Kernel) -> Kernel:
    """The function compiled to run without the GIL, from Numba's cache where that can be trusted.

    ``helpers`` are the plain functions that it calls. They belong in its own file, since the cache
    notices a change in no other. Numba runs whatever its cache files hold, so a checksum is left
    beside them, and files that do not match it are thrown away. A cache that cannot be used only
    costs the time to compile.

    >>> compiled(lambda mask: mask.bit_count(), "(int64,)")(0b1011)
    3
    """
    for helper in helpers:
        register_jitable(helper)
    try:
        kernel = numba.njit(cache=True, nogil=True)(function)
        folder = Path(kernel.stats.cache_path)
        stem = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
        stem = stem.replace("<", "").replace(">", "")  # as Numba does
        seal, pattern = folder / f"{stem}.sha256", f"{stem}-*.nb[ic]"
        if not seal.exists() or seal.read_bytes() != _checksum(folder, pattern):
            for path in folder.glob(pattern):
                path.unlink(missing_ok=True)
        kernel.compile(signature)
        if kernel.stats.cache_misses:
            with suppress(OSError):
                seal.write_bytes(_checksum(folder, pattern))
    except Exception:  # a fault in the function itself is raised again here
        return numba.njit(signature, nogil=True)(function)
    kernel.disable_compile()
    return kernel


def _checksum(folder: Path, pattern: str) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.glob(pattern)):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest().encode()


@intrinsic
def _ones(typing_context: Any, mask: Any) -> Any:
    return mask(mask), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@intrinsic
def _leading_zeros(typing_context: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], context.get_constant(numba.boolean, False))

    return mask(mask), emit


# Numba lacks these two methods of int. They are meant for masks, and read a sign as the 64th bit.
overload_method(numba.types.Integer, "bit_count")(lambda mask: lambda mask: _ones(numba.int64(mask)))
overload_method(numba.types.Integer, "bit_length")(
    lambda mask: lambda mask: 64 - _leading_zeros(numba.int64(mask))
)
