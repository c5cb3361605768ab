"""Running a program on a block: laying out the machine's memory, metering it, and compiling it in time."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from lattices.compiling import Kernel, compile_as, compiled, seconds_to_get
from lattices.errors import InternalError, LimitError
from lattices.limits import check_time, time_left
from lattices.order import Array
from lattices.tables import Tables
from verify.exhaustive import machine
from verify.exhaustive.meter import Meter
from verify.exhaustive.packing import pack
from verify.exhaustive.program import Program

_FIRST_STEPS, _STEPS = 2**12, 2**17  # between two readings of the meter, doubling from one to the other
_PLAIN_SLOWNESS = 30  # how many times longer than the meter says a sweep then takes, at the least
_PLAIN_STEPS = 2**11  # between two looks at the clock, while the machine is not compiled
_CHUNK_WORDS = 2**15  # of all registers together, to stay in the processor's cache
_ROW_WORDS = range(64, 257)  # fewer are not worth an instruction
_MEMORY_WORDS = 2**24
_NO_PLANES = np.zeros((1, 1), np.uint64), np.zeros((1, 1), bool)


class _Interpreter:
    """The machine of this process. Plain or compiled, it takes the same steps to the same result.

    It stays plain until that has taken, or is sure to take, as long as getting the compiled one would.
    """

    def __init__(self) -> None:
        self.compiled: Kernel | None = None
        self.plain_seconds = 0.0

    def run(
        self, program: Program, meter: Meter, steps: int, scalars: Array, where: Array, *rest: Any
    ) -> int:
        """It returns the steps that are left over."""
        plain: Kernel = machine.execute
        while self.compiled is None:
            check_time()
            seconds = max(self.plain_seconds, _PLAIN_SLOWNESS * meter.to_come * (meter.steps > _FIRST_STEPS))
            if seconds >= min(seconds_to_get(plain), time_left()):
                compile_as(machine.WHEN_COMPILED)
                self.compiled = compiled(plain, machine.SIGNATURE)
                break
            start, lists = time.process_time(), (scalars.tolist(), where.tolist())
            left = plain(program.flat, *lists, *rest, _PLAIN_STEPS)
            scalars[:], where[:] = lists
            self.plain_seconds += time.process_time() - start
            if left or not (steps := steps - _PLAIN_STEPS):
                return left and left + steps - _PLAIN_STEPS
        return self.compiled(program.array, scalars, where, *rest, steps)


_interpreter = _Interpreter()


def expect_long_run() -> None:
    """Count a second of plain work as done, so that a compiled machine that is cached is loaded at once."""
    _interpreter.plain_seconds = max(_interpreter.plain_seconds, 1)


def run(
    program: Program,
    inputs: Sequence[Array],
    points: Array,
    width: int,
    meter: Meter,
    stack: tuple[Array, Array] | None = None,
) -> Array:
    """The program's output, with a column for each of ``width`` lanes and a row for each of the ``points``.

    ``inputs`` are rows of positions or of bools, in the order of the program's layout. Unless the output is
    `EACH` there is one row, or one for each lattice in a ``stack`` of meet tables and of join tables.
    """
    t, packed = program.domains.tables, program.layout.packed
    per_word = 64 if packed else 4
    words = max(_ROW_WORDS.start, min(_CHUNK_WORDS // (program.rows + 1) // 16 * 16, _ROW_WORDS[-1]))
    words = max(1, min(words, -(-width // per_word), _MEMORY_WORDS // (program.rows + 1)))
    chunks = -(-width // (per_word * words))
    memory = _memory(program, inputs, width * (64 // per_word), chunks, words)
    cost = 0.05 * min(t.size, 10 * program.planes) if packed else 0.2
    meter.charge(40_000 + cost * sum(rows.size for rows in inputs))

    meets, joins = (tables.reshape(-1) for tables in stack or _operations(t))
    lattices, orders = len(meets) // t.size**2, _planes(t) if packed else _NO_PLANES
    out = np.zeros((len(points) if program.output == machine.EACH else lattices, chunks * words), np.uint64)
    scalars, where = np.array(program.scalars, np.int64), np.array(program.registers, np.int64) * words
    shape = t.size, program.planes, words, per_word * words, width, program.rows * words
    cursor, steps, work = np.zeros(6, np.int64), _FIRST_STEPS, 0.0
    rest = memory, points, out.reshape(-1), meets, joins, *orders, shape, cursor
    while cursor[machine.LATTICE] < lattices:
        meter.steps += steps - _interpreter.run(program, meter, steps, scalars, where, *rest)
        steps, before, work = min(2 * steps, _STEPS), work, int(cursor[machine.WORK]) / 100
        done = _progress(program, scalars, cursor, len(points), chunks) / lattices
        meter.charge(work - before, ahead=work * (1 / max(done, 1e-200) - 1))
    if (visited := int(cursor[machine.VISITED])) != (due := lattices * len(points) * width):
        raise InternalError(f"the machine visited {visited:,} of the {due:,} assignments of a block")

    if packed:
        return np.unpackbits(out.view(np.uint8), axis=1, count=width, bitorder="little").view(bool)
    values = out.view(np.uint16)[:, :width]
    return values != 0 if program.gives_truth else values.astype(t.dtype)


def _memory(program: Program, inputs: Sequence[Array], live_bits: int, chunks: int, words: int) -> Array:
    """The registers, and then each row of the inputs by chunk and plane."""
    if sys.byteorder != "little":
        raise LimitError("the sweep needs a little-endian processor")
    first = program.rows * words
    memory = _aligned(first + (1 + sum(map(len, inputs))) * chunks * program.planes * words)
    place = memory[first:].reshape(-1, chunks, program.planes, words)
    _mark_live(place[0, :, 0], live_bits)
    place = place[1:]
    for rows in inputs:
        if program.layout.packed:
            pack(rows, place[: len(rows)], program.domains.tables, _interpreter.compiled is not None)
        else:
            _widen(rows, place[: len(rows)])
        place = place[len(rows) :]
    return memory


def _progress(program: Program, scalars: Array, cursor: Array, points: int, chunks: int) -> float:
    """How many lattices are done, with the fraction of the one in hand."""
    place, point, chunk, lattice = cursor[: machine.VISITED].tolist()
    done, size = 1.0 if place else 0.0, program.domains.tables.size
    for instructions, counter in program.loops if place else ():
        if place in instructions:
            done = (int(scalars[counter]) + done) / size
    if place < program.first_of_point:  # what comes before the points is done once for all of them
        return lattice + (chunk + done) / chunks
    return lattice + (chunk + (point + done) / points) / chunks


def _aligned(words: int) -> Array:
    """Zeros that start at a line of the cache."""
    spare = np.zeros(words + 8, np.uint64)
    start = -spare.__array_interface__["data"][0] % 64 // 8
    return spare[start : start + words]


def _mark_live(row: Array, bits: int) -> None:
    """Set so many bits of a row in chunks. Only the last chunk is not full."""
    whole, rest = divmod(bits - 64 * row[:-1].size, 64)
    row[:-1] = row[-1, :whole] = machine.ONES
    row[-1, whole : whole + 1] = 2**rest - 1


def _widen(rows: Array, place: Array) -> None:
    lanes = place.reshape(len(rows), math.prod(place.shape[1:])).view(np.uint16)
    lanes[:, : rows.shape[1]] = rows * np.uint16(0xFFFF) if rows.dtype == bool else rows


@lru_cache(maxsize=8)
def _operations(tables: Tables) -> tuple[Array, Array]:
    return np.ascontiguousarray(tables.meet, np.uint16), np.ascontiguousarray(tables.join, np.uint16)


@lru_cache(maxsize=8)
def _planes(tables: Tables) -> tuple[Array, Array]:
    below = tables.leq[tables.join_irreducibles]
    return below * machine.ONES, np.ascontiguousarray(~below[:, tables.meet_irreducibles])
