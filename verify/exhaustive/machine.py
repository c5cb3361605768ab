"""The interpreter of register programs. It is plain Python with NumPy, and Numba can compile it.

A *scalar* holds one position in the lattice, or a truth value as 0 or 1. A *register* holds a value for
each of the assignments in a chunk, its *lanes*, as rows of 64-bit words in one of two ways:

- *Packed.* A lane is a bit. An element has a row for each join-irreducible, set where that is below it.
- *Dense.* A lane has 16 bits. An element has one row, of positions, and operations look up tables.

Either way a truth value is one row, with all bits of a lane set or none. The lanes past the last
assignment mean nothing. The *inputs* lie in memory after the registers, and the first marks the live lanes.

It is all in one file because Numba's cache notices a change only in the file of the function that is called.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from lattices.order import Array

# An instruction is (operation, d, a, b, c, cost). It writes the scalar or the register d.
(
    SET,  # scalars: a
    TABLE_MEET,
    TABLE_JOIN,
    BELOW,  # whether a <= b, negated if c is 1
    BOTH,
    EITHER,
    PICK,  # a if c, else b
    DIGIT,  # a * size + b, a step towards the number of a point
    REPEAT,  # count d up, and go to a while it is an element
    SKIP,  # go to a if the scalar b is c
    SKIP_LANES,  # go to a if each live lane of b is c
    INPUT,  # registers: the input whose number is a plus the scalar b
    AND,  # of c rows each
    OR,
    NOT,
    MERGE,  # a, in the lanes where b is true
    SPREAD_TRUTH,  # the scalar a in each lane
    SPREAD_PACKED,
    EXCEEDS_PACKED,  # whether a is not below b
    CLOSE,  # the join of the join-irreducibles in a; b has a spare row for each meet-irreducible
    CORNER,  # the normal form with the coefficients from input a on, at the c scalars from b on
    SPREAD_DENSE,
    EXCEEDS_DENSE,
    MEET_DENSE,
    JOIN_DENSE,
    DIGIT_DENSE,
    GATHER,  # in each lane, the input whose number is a plus that lane of b
    POINT,  # the first scalars become the next point
    OUTPUT,  # hand over the register b as c says, and go to a for the next point, or else to the next chunk
) = range(29)

EACH, SOME, FIRST = range(3)
"""The output is the value at each point; or where it is true at some; or that, as far as the first hit."""

PLACE, POINT_AT, CHUNK, LATTICE, VISITED, WORK = range(6)
"""The cursor. ``VISITED`` counts the assignments that were output, or that a hit made needless."""

STEP_COST = 300
"""A cost is in hundredths of a nanosecond: this for any instruction, and its own for each word of a row."""

ZERO, ONES = np.uint64(0), np.uint64(2**64 - 1)
_TABLE = "Array(uint16, 1, 'C', True)"
SIGNATURE = (
    "(int64[::1], int64[::1], int64[::1], uint64[::1], uint16[:, ::1], uint64[::1], "
    f"{_TABLE}, {_TABLE}, uint64[:, ::1], boolean[:, ::1], UniTuple(int64, 6), int64[::1], int64)"
)


# `for i in span(n): memory[at(d, i)] = ...` is one operation on a slice here, and a loop once it is compiled.
def span(count: int) -> Any:
    return (count,)


def at(start: int, i: int) -> Any:
    return slice(start, start + i)


def lane(i: int) -> Any:
    return np.arange(i)


def union(words: Any) -> Any:
    return np.bitwise_or.reduce(words)


WHEN_COMPILED: dict[Callable[..., Any], Callable[..., Any]] = {
    span: lambda count: range(count),
    at: lambda start, i: np.uint64(start + i),  # Numba vectorizes only where no index can be negative
    lane: lambda i: i,
    union: lambda words: words,
}


def execute(
    code: Any,
    scalars: Any,
    where: Any,
    memory: Array,
    points: Array,
    out: Array,
    meets: Array,
    joins: Array,
    below: Array,
    outside: Array,
    shape: tuple[int, int, int, int, int, int],
    cursor: Array,
    steps: int,
) -> int:
    """Run the code for each lattice, chunk and point, or pause after ``steps``. It returns those left over.

    ``where`` is the address of each register. ``meets`` and ``joins`` hold the tables of the lattices end to
    end. Packed code is for one lattice: ``below[j, a]`` is all ones if the jth join-irreducible is below a,
    and ``outside[j, m]`` says that it is not below the mth meet-irreducible.
    """
    size, planes, words, per_chunk, width, inputs = shape
    lanes, whole = memory.view(np.uint16), planes * words
    chunks, lattices = -(-width // per_chunk), len(meets) // (size * size)
    stride = chunks * whole
    place, point, chunk = int(cursor[PLACE]), int(cursor[POINT_AT]), int(cursor[CHUNK])
    lattice, work = int(cursor[LATTICE]), 0
    table, live, count = (
        lattice * size * size,
        inputs + chunk * whole,
        min(per_chunk, width - chunk * per_chunk),
    )
    while steps > 0 and lattice < lattices:
        k = 6 * place
        op, d, a, b, c = code[k], code[k + 1], code[k + 2], code[k + 3], code[k + 4]
        work += STEP_COST + code[k + 5] * words
        place += 1
        steps -= 1
        if op == SET:
            scalars[d] = a
        elif op == TABLE_MEET:
            scalars[d] = int(meets[table + scalars[a] * size + scalars[b]])
        elif op == TABLE_JOIN:
            scalars[d] = int(joins[table + scalars[a] * size + scalars[b]])
        elif op == BELOW:
            scalars[d] = int(meets[table + scalars[a] * size + scalars[b]] == scalars[a]) ^ c
        elif op == BOTH:
            scalars[d] = scalars[a] & scalars[b]
        elif op == EITHER:
            scalars[d] = scalars[a] | scalars[b]
        elif op == PICK:
            scalars[d] = scalars[a] if scalars[c] else scalars[b]
        elif op == DIGIT:
            scalars[d] = scalars[a] * size + scalars[b]
        elif op == REPEAT:
            scalars[d] += 1
            if scalars[d] < size:
                place = a
        elif op == SKIP:
            if scalars[b] == c:
                place = a
        elif op == SKIP_LANES:
            b, others, settled = where[b], ZERO, ONES if c else ZERO
            for i in span(words):
                others |= union((memory[at(b, i)] ^ settled) & memory[at(live, i)])
            if others == ZERO:
                place = a
        elif op == INPUT:
            where[d] = live + (a + scalars[b]) * stride
        elif op == AND:
            d, a, b = where[d], where[a], where[b]
            if d == a:  # on its own, so that the compiler sees that it is safe to vectorize
                for i in span(c * words):
                    memory[at(d, i)] &= memory[at(b, i)]
            else:
                for i in span(c * words):
                    memory[at(d, i)] = memory[at(a, i)] & memory[at(b, i)]
        elif op == OR:
            d, a, b = where[d], where[a], where[b]
            if d == a:
                for i in span(c * words):
                    memory[at(d, i)] |= memory[at(b, i)]
            else:
                for i in span(c * words):
                    memory[at(d, i)] = memory[at(a, i)] | memory[at(b, i)]
        elif op == NOT:
            d, a = where[d], where[a]
            for i in span(words):
                memory[at(d, i)] = ~memory[at(a, i)]
        elif op == MERGE:
            d, a, b = where[d], where[a], where[b]
            for j in range(0, whole, words):
                for i in span(words):
                    memory[at(d + j, i)] ^= (memory[at(d + j, i)] ^ memory[at(a + j, i)]) & memory[at(b, i)]
        elif op == SPREAD_TRUTH:
            d, word = where[d], ONES if scalars[a] else ZERO
            for i in span(words):
                memory[at(d, i)] = word
        elif op == SPREAD_PACKED:
            d = where[d]
            for j in range(planes):
                word = below[j, scalars[a]]
                for i in span(words):
                    memory[at(d + j * words, i)] = word
        elif op == EXCEEDS_PACKED:
            d, a, b = where[d], where[a], where[b]
            for i in span(words):
                memory[at(d, i)] = memory[at(a, i)] & ~memory[at(b, i)]
            for j in range(words, whole, 2 * words):
                k = min(j + words, whole - words)  # two planes at a time, or the last one twice
                for i in span(words):
                    one = memory[at(a + j, i)] & ~memory[at(b + j, i)]
                    memory[at(d, i)] |= one | memory[at(a + k, i)] & ~memory[at(b + k, i)]
        elif op == CLOSE:
            # j is below the join unless some meet-irreducible is above all of a and not above j
            d, a, b = where[d], where[a], where[b]
            for i in span(outside.shape[1] * words):
                memory[at(b, i)] = ZERO
            for i in span(whole):
                memory[at(d, i)] = ONES
            for m in range(outside.shape[1]):
                for j in range(planes):
                    for i in span(words if outside[j, m] else 0):
                        memory[at(b + m * words, i)] |= memory[at(a + j * words, i)]
                for j in range(planes):
                    for i in span(words if outside[j, m] else 0):
                        memory[at(d + j * words, i)] &= memory[at(b + m * words, i)]
        elif op == CORNER:  # in a distributive lattice each plane is a lattice of two elements
            d = where[d]
            for j in range(planes):
                mask = 0
                for k in range(c):
                    mask |= int(below[j, scalars[b + k]] != ZERO) << k
                start = live + (a + mask) * stride + j * words
                for i in span(words):
                    memory[at(d + j * words, i)] = memory[at(start, i)]
        elif op == SPREAD_DENSE:
            d, position = 4 * where[d], scalars[a]
            for i in span(count):
                lanes[at(d, i)] = position
        elif op == EXCEEDS_DENSE:
            d, a, b = 4 * where[d], 4 * where[a], 4 * where[b]
            for i in span(count):
                left = np.int64(lanes[at(a, i)])
                lanes[at(d, i)] = (meets[np.uint64(table + left * size + lanes[at(b, i)])] != left) * 0xFFFF
        elif op == MEET_DENSE:
            d, a, b = 4 * where[d], 4 * where[a], 4 * where[b]
            for i in span(count):
                lanes[at(d, i)] = meets[np.uint64(table + np.int64(lanes[at(a, i)]) * size + lanes[at(b, i)])]
        elif op == JOIN_DENSE:
            d, a, b = 4 * where[d], 4 * where[a], 4 * where[b]
            for i in span(count):
                lanes[at(d, i)] = joins[np.uint64(table + np.int64(lanes[at(a, i)]) * size + lanes[at(b, i)])]
        elif op == DIGIT_DENSE:
            d, a, b = 4 * where[d], 4 * where[a], 4 * where[b]
            for i in span(count):
                lanes[at(d, i)] = lanes[at(a, i)] * size + lanes[at(b, i)]
        elif op == GATHER:
            d, a, b = 4 * where[d], 4 * (live + a * stride), 4 * where[b]
            for i in span(count):
                lanes[at(d, i)] = lanes[np.uint64(a + np.int64(lanes[at(b, i)]) * 4 * stride + lane(i))]
        elif op == POINT:
            for k in range(points.shape[1]):
                scalars[k] = int(points[point, k])
        elif op == OUTPUT:
            d, b = (((point if c == EACH else lattice) * chunks) + chunk) * words, where[b]
            hit = missed = ZERO
            for i in span(words):
                hit |= union(memory[at(b, i)] & memory[at(live, i)])
            if hit != ZERO:
                for i in span(words):
                    out[at(d, i)] |= memory[at(b, i)] & memory[at(live, i)]
                    missed |= union(out[at(d, i)] ^ memory[at(live, i)])
            cursor[VISITED] += count
            point, place, done = point + 1, a, c == FIRST and hit != ZERO
            if point == len(points) or done or (c == SOME and hit != ZERO and missed == ZERO):
                cursor[VISITED] += (len(points) - point) * count
                point, place, chunk = 0, 0, chunk + 1
                if chunk == chunks or done:
                    cursor[VISITED] += len(points) * max(0, width - chunk * per_chunk)
                    chunk, lattice = 0, lattice + 1
                table, live = lattice * size * size, inputs + chunk * whole
                count = min(per_chunk, width - chunk * per_chunk)
    cursor[PLACE], cursor[POINT_AT], cursor[CHUNK], cursor[LATTICE] = place, point, chunk, lattice
    cursor[WORK] += work
    return steps
