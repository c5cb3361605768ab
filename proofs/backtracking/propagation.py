"""The search for a solution of a `Network`. It is plain Python on lists, and Numba compiles it for arrays.

The values that a variable may still take are a bit set, its *domain*. A *decision* gives a cell one value.
Then each lookup drops the values that cannot take part in it, until nothing changes or a domain is empty.
Beside each domain is its *blame*: the set of the decisions that its losses follow from. After a
contradiction the search goes back to the last decision that is to blame, and drops that value instead.
"""

from __future__ import annotations

from typing import Any

NONE, FOUND, PAUSED = range(3)
LEVEL, TRAIL, WORK, PATIENCE, CONFLICTS = range(5)
"""The places in ``state``. A level of -1 begins a search."""
SIGNATURE = f"(int64, int64, {'int64[::1], ' * 15})"

_DEEP = 62  # the decisions from this level on share one bit of blame
_FIRST_PATIENCE = 100  # contradictions before the search starts afresh, with the weights that it has learnt


def solve(
    work: int,
    fixed_entries: int,
    lookups: Any,
    first_watcher: Any,
    watchers: Any,
    cells: Any,
    mentions: Any,
    entries: Any,
    twins: Any,
    domain: Any,
    blame: Any,
    weight: Any,
    trail: Any,
    decisions: Any,
    queue: Any,
    queued: Any,
    state: Any,
) -> int:
    """Go on for about so much ``work``, counted in entries of tables that are read.

    ``watchers`` holds for each variable its lookups, each with the x and y at which it matters, as sets.
    ``twins`` holds for each element those that an automorphism exchanges with it alone.
    """
    count = len(queued)
    level, top, head, waiting = state[LEVEL], state[TRAIL], 0, 0
    if level < 0:
        level, top, waiting = 0, 0, count
        state[PATIENCE], state[CONFLICTS] = _FIRST_PATIENCE, 0
        for c in range(count):
            queue[c], queued[c] = c, 1
    spent, outcome = 0, PAUSED
    # The narrowings that are due: of z, x, y and one entry, or of one cell, which then stands for z.
    z = x = y = entry = for_z = for_x = for_y = why = due = 0
    settled = -1  # a lookup that these narrowings need not wake
    while True:
        failed = False
        for k in range(due):
            variable = z if k == 0 else x if k == 1 else y if k == 2 else entry
            kept = domain[variable] & (for_x if k == 1 else for_y if k == 2 else for_z)
            if not kept:
                failed = True
                why |= blame[variable]
                break
            if kept == domain[variable]:
                continue
            trail[top], trail[top + 1], trail[top + 2] = variable, domain[variable], blame[variable]
            top += 3
            domain[variable] = kept
            blame[variable] |= why
            for at in range(first_watcher[variable], first_watcher[variable + 1], 3):
                c = watchers[at]
                if queued[c] or c == settled:
                    continue
                if watchers[at + 1] < 0 or (
                    domain[lookups[5 * c + 1]] & watchers[at + 1]
                    and domain[lookups[5 * c + 2]] & watchers[at + 2]
                ):
                    queue[head + waiting - (count if head + waiting >= count else 0)], queued[c] = c, 1
                    waiting += 1
        due, settled, floor = 0, -1, top

        if failed:
            weight[z] += 1
            weight[x] += 1
            weight[y] += 1
            weight[entry] += 1
            for k in range(waiting):
                queued[queue[(head + k) % count]] = 0
            head = waiting = 0
            if not why:
                outcome = NONE
                break
            level = level - 1 if why >> _DEEP else why.bit_length() - 1
            if level <= _DEEP:
                why &= ~(1 << level)
            z = decisions[3 * level]
            value, mentioned = decisions[3 * level + 1], mentions[z]
            for k in range(level):
                if why >> min(k, _DEEP) & 1:
                    mentioned |= mentions[decisions[3 * k]] | decisions[3 * k + 1]
            if not value & mentioned:  # the same contradiction follows from each twin that is not mentioned
                value |= twins[(value - 1).bit_count()] & ~mentioned
            for_z, due, floor = ~value, 1, decisions[3 * level + 2]
            weight[z] += 1
            state[CONFLICTS] += 1
        elif waiting:
            c = queue[head]
            head = head + 1 if head + 1 < count else 0
            waiting -= 1
            queued[c] = 0
            z, x, y, start = lookups[5 * c], lookups[5 * c + 1], lookups[5 * c + 2], lookups[5 * c + 3]
            why = blame[z] | blame[x] | blame[y]
            for_z = for_x = for_y = read = 0
            xs, wanted = domain[x], domain[z]
            while xs:
                a = xs & -xs
                xs ^= a
                ys, row = domain[y], start + (a - 1).bit_count() * lookups[5 * c + 4]
                while ys:
                    b = ys & -ys
                    ys ^= b
                    entry = entries[row + (b - 1).bit_count()]
                    why |= blame[entry]
                    read += 1
                    if domain[entry] & wanted:
                        for_z |= domain[entry]
                        for_x |= a
                        for_y |= b
            for_z &= wanted
            spent += read + 2
            due = 4 if read == 1 else 3
            if start < fixed_entries and z != x and z != y and x != y:
                settled = c
        elif spent >= work:
            break
        elif level and state[CONFLICTS] >= state[PATIENCE]:
            level, floor = 0, decisions[2]
            state[PATIENCE], state[CONFLICTS] = 2 * state[PATIENCE], 0
        else:
            z, fewest = -1, 0
            for cell in cells:
                choices = domain[cell].bit_count()
                if choices > 1 and (z < 0 or choices * weight[z] < fewest * weight[cell]):
                    z, fewest = cell, choices
            spent += len(cells)
            if z < 0:
                outcome = FOUND
                break
            for_z = domain[z] & -domain[z]
            why, due = 1 << min(level, _DEEP), 1
            decisions[3 * level], decisions[3 * level + 1], decisions[3 * level + 2] = z, for_z, top
            level += 1
        while top > floor:
            top -= 3
            domain[trail[top]], blame[trail[top]] = trail[top + 1], trail[top + 2]
    state[LEVEL], state[TRAIL], state[WORK] = level, top, spent
    return outcome
