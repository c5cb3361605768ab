"""Orderly generation: a tree in which each finite order occurs exactly once.

An order grows by one maximal element at a time. Its *code* lists, for each element in turn, the
bit mask of those strictly below it. Of the codes of one order, one for each linear extension, the
lexicographically first is *canonical*. It never decreases, or two neighbours could be swapped, and
so it runs level by level. Each prefix of it is canonical too, or the prefix could be improved. So
extending canonical codes, and keeping the canonical results, reaches each order once and never
has to remember another.

- A lattice less a few last elements is a meet-semilattice. Those are grown, and the top comes last.
- A modular lattice is one that is semimodular both ways, which is tested level by level.
- A distributive lattice is the down-sets of just one poset. Posets grow until they have enough.

This is plain Python that Numba can also compile. It is all in one file because Numba's cache
notices a change only in the file of the function that is called.
"""

import numpy as np

from lattices.order import Array

LATTICES, MODULAR, DISTRIBUTIVE = range(3)
CODES, ROWS, NOTHING = range(3)
SIGNATURE = "(int64, int64, int64[:, ::1], int64, int64, int64[::1], int64)"


def grow(
    kind: int, size: int, roots: Array, stop: int, output: int, cursor: Array, steps: int
) -> tuple[int, Array]:
    """Walk from each root towards the lattices of ``size``, as far as the nodes of size ``stop`` or more.

    A root is a code padded with -1. The result is the number of nodes reached and, end to end,
    ``size`` numbers for each: its padded code, its row of the census, or nothing, as ``output`` says.

    The walk pauses after trying ``steps`` nodes. ``cursor`` says where it goes on, as a padded code
    and then the index of a root, and is moved. That index is past the last root once the walk is over.
    """
    below = [0] * size  # the code
    start, lacking = [0] * size, [0] * size
    sizes = [0] * (size + 1)  # the size of the lattice, or of its part so far, before each element
    first = [0] * (size + 1)  # the choices left for element k are choices[first[k] : last[k]]
    last = [0] * (size + 1)
    choices = [0]
    scratch = [0] * ((size + 1) * (size + 4))
    found = [0] * 0
    count = 0
    for root in range(cursor[size], len(roots)):
        k, first[0], last[0] = 0, 0, 1
        sizes[0] = int(kind == DISTRIBUTIVE)
        while k >= 0:
            if first[k] == last[k]:
                k -= 1
                continue
            is_top = kind != DISTRIBUTIVE and k == size - 1
            at = last[k] - 1 if is_top else first[k]
            first[k] = at + 1
            new = below[k] = choices[at]
            given = roots[root, k] >= 0
            if given and new != roots[root, k]:
                continue
            if cursor[k] >= 0:  # on the way back to where the walk paused
                if new != cursor[k]:
                    continue
                cursor[k] = -1
            elif steps == 0:
                for x in range(k + 1):
                    cursor[x] = below[x]
                cursor[size] = root
                return count, np.array(found, np.int64)
            else:
                steps -= 1
            if kind == MODULAR and k > 0 and not stays_modular(below, start, lacking, k, size):
                continue
            reached = sizes[k] + 1
            if kind == DISTRIBUTIVE:  # each down-set that holds `new` gets a copy with k in it
                for other in range(at + 1, last[k]):
                    reached += choices[other] & new == new
            if reached > size or not (given or is_top or is_canonical(below, k + 1, scratch)):
                continue
            if reached < stop:
                first[k + 1] = last[k]
                last[k + 1] = next_choices(kind, below, k, choices, at, last[k])
                k += 1
                sizes[k] = reached
                continue
            count += 1
            if output == ROWS:
                append_row(kind, below, k + 1, scratch, found)
            elif output == CODES:
                for x in range(size):
                    found.append(below[x] if x <= k else -1)
    cursor[size] = len(roots)
    return count, np.array(found, np.int64)


def next_choices(kind: int, below: list[int], k: int, choices: list[int], start: int, end: int) -> int:
    """Write from ``end`` on, in order, what can lie below element k + 1, and return where that ends.

    Such a set is, apart from k, one that was still a choice for k. If it holds k it holds all below
    k. If not, the two elements need a meet: what is below both must have a greatest member.
    """
    while len(choices) < end + 2 * (end - start):
        choices.append(0)
    free = end
    for at in range(start, end):
        common = choices[at] & below[k]
        meet = common.bit_length() - 1
        if kind == DISTRIBUTIVE or (common != 0 and common == below[meet] | 1 << meet):
            choices[free] = choices[at]
            free += 1
    for at in range(start, end):
        if choices[at] & below[k] == below[k]:
            choices[free] = choices[at] | 1 << k
            free += 1
    return free


def is_canonical(below: list[int], count: int, scratch: list[int]) -> bool:
    """Whether no other linear extension of the first ``count`` elements has an earlier code.

    The search relabels from the bottom up, and follows only what ties with the given code. Elements
    with the same set below them are bound to come together, so they are placed as one *cell*, in an
    order that is left open. A later element gets its least mask by having the elements below it
    come first in each cell, and placing it splits the cells accordingly.
    """
    # At `frame` lie the elements placed, the ties still to try, the number of cells, and the cells.
    peers, stride = 0, count + 3
    x = 0
    while x < count:
        end = x + 1
        while end < count and below[end] == below[x]:
            end += 1
        for y in range(x, end):
            scratch[peers + y] = (1 << end) - (1 << x)
        x = end
    frame = count
    scratch[frame], scratch[frame + 1], scratch[frame + 2] = 0, 1, 0
    while frame >= count:
        if scratch[frame + 1] == 0:
            frame -= stride
            continue
        x = scratch[frame + 1].bit_length() - 1
        scratch[frame + 1] ^= 1 << x
        placed = scratch[frame] | scratch[x]
        waiting = (1 << count) - 1 - placed
        if waiting == 0:
            continue
        cells = end = frame + stride + 3
        for at in range(frame + 3, frame + 3 + scratch[frame + 2]):
            inside = scratch[at] & below[x]
            if inside != 0 and inside != scratch[at]:
                scratch[end], scratch[end + 1] = inside, scratch[at] ^ inside
                end += 2
            else:
                scratch[end] = scratch[at]
                end += 1
        scratch[end] = scratch[x]
        position, ties = placed.bit_count(), 0
        while waiting:
            y = waiting.bit_length() - 1
            waiting ^= scratch[y]
            if below[y] & ~placed:
                continue
            mask = shift = 0
            for at in range(cells, end + 1):
                mask |= ((1 << (scratch[at] & below[y]).bit_count()) - 1) << shift
                shift += scratch[at].bit_count()
            if mask < below[position]:
                return False
            if mask == below[position]:
                longer = scratch[y].bit_count() - scratch[position].bit_count()
                if longer > 0:
                    return False
                if longer == 0:
                    ties |= 1 << y
        frame += stride
        scratch[frame], scratch[frame + 1], scratch[frame + 2] = placed, ties, end + 1 - cells
    return True


def stays_modular(below: list[int], start: list[int], lacking: list[int], k: int, size: int) -> bool:
    """Whether a modular lattice of ``size`` may go on with element k. Once k is the top, this is exact.

    A graded lattice is modular when two elements have a common lower cover just if they have a
    common upper one. The level of x begins at ``start[x]``, and after x it needs ``lacking[x]`` more
    elements at the least; both are filled in for k.
    """
    highest = below[k].bit_length() - 1
    start[k] = k if highest >= start[k - 1] else start[k - 1]
    if start[k] == k and lacking[k - 1] > 0:
        return False
    previous, generated = start[highest], 0
    before = start[previous - 1] if previous > 0 else 0
    for a in range(previous, highest + 1):
        if below[k] >> a & 1:
            generated |= below[a] | 1 << a
            for b in range(previous, a):
                if below[k] >> b & 1 and (below[a] & below[b]) >> before == 0:
                    return False
    if generated != below[k]:
        return False
    # Elements of this level with no common lower cover need different upper covers.
    covered = apart = 0
    for z in range(start[k], k + 1):
        apart += (below[z] & covered) >> previous == 0
        covered |= below[z]
    lacking[k] = int(covered != (1 << start[k]) - 1)
    # The covers of c are points, and every two must lie on a line in this level. Unless one line
    # holds them all, there are no fewer lines than points (de Bruijn and Erdős).
    for c in range(before, previous):
        points = lines = pairs = 0
        for a in range(previous, start[k]):
            points |= (below[a] >> c & 1) << a
        for z in range(start[k], k + 1):
            on = (below[z] & points).bit_count()
            lines += on > 1
            pairs += on * (on - 1)
        number = points.bit_count()
        if pairs < number * (number - 1):
            lacking[k] = max(lacking[k], 1, number - lines if lines else 0)
    higher = 0 if start[k] == k and lacking[k] == 0 else apart + (apart > 1)
    return k + lacking[k] + higher < size


def append_row(kind: int, below: list[int], count: int, sets: list[int], found: list[int]) -> None:
    """The lattice is a family of sets under inclusion: all down-sets, or the principal ones."""
    size = 0
    if kind == DISTRIBUTIVE:
        sets[0], size = 0, 1
        for x in range(count):
            for at in range(size):
                if sets[at] & below[x] == below[x]:
                    sets[size] = sets[at] | 1 << x
                    size += 1
    else:
        for x in range(count):
            sets[x] = below[x] | 1 << x
        size = count
    for a in range(size):
        above = 0
        for b in range(a, size):
            above |= (sets[a] & sets[b] == sets[a]) << b
        found.append(above)


HELPERS = next_choices, is_canonical, stays_modular, append_row
