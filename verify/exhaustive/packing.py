"""From rows of positions to the machine's planes of bits."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from lattices.compiling import Kernel, compiled
from lattices.order import Array
from lattices.tables import Tables

_FEW_ELEMENTS = 24
_MANY_BYTES = 2**20
_SIGNATURE = "(Array(uint8, 2, 'A', True), uint64[:, :, :, ::1], boolean[:, :])"

reached: Any = None  # in compiled code: which of the 64 bytes at an address are at least a position


def pack(rows: Array, planes: Array, tables: Tables, may_compile: bool) -> None:
    """Fill in ``planes[row, chunk, j, word]``, which are zero. Rows of bools take the first plane only."""
    entries, chunks, _, words = planes.shape

    def bits(bools: Array) -> Array:
        packed = np.zeros((entries, 8 * chunks * words), np.uint8)
        packed[:, : -(-rows.shape[1] // 8)] = np.packbits(bools, axis=1, bitorder="little")
        return packed.view(np.uint64).reshape(entries, chunks, words)

    below = tables.leq[tables.join_irreducibles]
    changes = below[:, 1:] != below[:, :-1]  # comparing is far quicker than looking up, and changes are few
    if rows.dtype == bool:
        planes[:, :, 0] = bits(rows)
    elif tables.size > _FEW_ELEMENTS:
        for j, above in enumerate(below):
            planes[:, :, j] = bits(above.take(rows))
    elif may_compile and rows.size > _MANY_BYTES and rows.strides[1] == 1:
        _kernel()(rows, planes, changes)
    else:
        for before, changing in enumerate(changes.T):
            planes[:, :, changing] ^= bits(rows > before)[:, :, None]


def flip(rows: Array, planes: Array, changes: Array) -> None:
    """Where ``changes[j, before]``, flip plane j in the lanes whose position is past ``before``."""
    entries, chunks, _, words = planes.shape
    past = np.zeros(words, np.uint64)
    for entry in range(entries):
        for chunk in range(chunks):
            start = 64 * chunk * words
            count, address = min(64 * words, rows.shape[1] - start), np.int64(rows[entry].ctypes.data) + start
            for before in range(changes.shape[1]):
                for word in range(count // 64):
                    past[word] = reached(address + 64 * word, before + 1)
                past[count // 64 :] = 0
                for lane in range(count // 64 * 64, count):
                    past[lane // 64] |= np.uint64(rows[entry, start + lane] > before) << np.uint64(lane % 64)
                for j in range(len(changes)):
                    for word in range(words if changes[j, before] else 0):
                        planes[entry, chunk, j, word] ^= past[word]


@cache
def _kernel() -> Kernel:
    from llvmlite import ir
    from numba import int64, uint64
    from numba.extending import intrinsic

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, places = ir.VectorType(ir.IntType(8), 64), ir.VectorType(ir.IntType(32), 64)
        loaded = builder.load(builder.inttoptr(arguments[0], vector.as_pointer()), align=1)
        one = builder.insert_element(
            vector(None), builder.trunc(arguments[1], vector.element), ir.IntType(32)(0)
        )
        least = builder.shuffle_vector(one, one, places(None))
        return builder.bitcast(builder.icmp_unsigned(">=", loaded, least), ir.IntType(64))

    global reached
    reached = intrinsic(lambda typing_context, address, position: (uint64(int64, int64), emit))
    return compiled(flip, _SIGNATURE)
