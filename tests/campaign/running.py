"""The kinds of case with their shares, and a run of them with its summary."""

import itertools
import traceback
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import partial

from lattices.errors import InternalError

from . import in_classes, kernel, on_lattices
from .cases import EARLY, LATE, TRUE, Case, Disagreement, forms

KINDS = {
    "sweep-plain": (60, partial(on_lattices.sweeping, compiled=False)),
    "sweep-compiled": (115, partial(on_lattices.sweeping, compiled=True)),
    "z3": (60, on_lattices.solving),
    "backtracking": (40, on_lattices.filling_in),
    "check": (15, on_lattices.checking),
    "search": (45, on_lattices.searching),
    "products": (15, on_lattices.multiplying),
    "sampling": (5, on_lattices.sampling),
    "planted-plain": (60, partial(on_lattices.planted_in_a_sweep, compiled=False)),
    "planted-compiled": (130, partial(on_lattices.planted_in_a_sweep, compiled=True)),
    "planted-z3": (30, on_lattices.planted_for_z3),
    "planted-backtracking": (40, on_lattices.planted_in_tables),
    "planted-census": (6, on_lattices.planted_in_the_census),
    "planted-journal": (6, partial(on_lattices.planted_in_a_long_run, jobs=1)),
    "planted-workers": (0.5, partial(on_lattices.planted_in_a_long_run, jobs=2)),
    "encodings": (60, in_classes.encoding),
    "planted-class": (40, in_classes.planted_in_a_class),
    "meaning": (130, kernel.meaning),
    "kernel": (90, kernel.deducing),
    "hypotheses": (30, in_classes.instances),
    "written": (8, kernel.following_a_proof),
    "every-arity": (10, in_classes.deriving),
    "prove": (4.5, in_classes.proving),
}
"""How many of each thousand cases are of a kind, and what such a case does. Dear kinds have small shares."""

WRONG, CRASH = "DISAGREEMENT", "CRASH"
_COLUMNS = ["cases", TRUE, EARLY, LATE, "compared", "at a limit", "wrong"]


def schedule(cases):
    """The kind and number of each case, evenly mixed. A longer run begins like a shorter one."""
    due = [
        ((k + 0.5) / share, kind, k)
        for kind, (share, _) in KINDS.items()
        for k in range(int(cases * share / 1000) + 2)
    ]
    return [(kind, number) for _, kind, number in itertools.islice(sorted(due), cases)]


def run_case(seed, kind, number):
    """The case, and a report if it went wrong. An engine that catches itself out has disagreed too."""
    case = Case(f"{seed} {kind} {number}")
    try:
        KINDS[kind][1](case)
    except (Disagreement, InternalError) as error:
        word, what = WRONG, str(error)
    except Exception as error:
        word, what = CRASH, f"{error!r}\n{traceback.format_exc(-6)}"
    else:
        return case, None
    return case, "\n  ".join("\n".join([f"{word} in case {kind}:{number}: {what}", *case.notes]).splitlines())


@dataclass
class Summary:
    rows: dict[str, Counter] = field(default_factory=lambda: defaultdict(Counter))
    forms: Counter = field(default_factory=Counter)
    texts: set[int] = field(default_factory=set)

    def add(self, kind, case, report):
        marks = {
            "cases": 1,
            case.hardness: 1,
            "compared": case.settled,
            "at a limit": case.limited,
            "wrong": bool(report),
        }
        for name in (kind, "all"):
            self.rows[name].update({column: int(mark) for column, mark in marks.items()})
        if case.claim:
            self.forms.update({form: int(present) for form, present in forms(case.claim).items()})
            self.texts.add(hash(case.notes[0]))

    def __str__(self):
        lines = [["kind", *_COLUMNS]]
        lines += [
            [kind, *(f"{self.rows[kind][c]:,}" for c in _COLUMNS)]
            for kind in (*KINDS, "all")
            if kind in self.rows
        ]
        table = [
            line[0].ljust(20)
            + "".join(cell.rjust(len(c) + 3) for cell, c in zip(line[1:], _COLUMNS, strict=True))
            for line in lines
        ]
        used = ", ".join(f"{form} {number:,}" for form, number in self.forms.items())
        return "\n".join([*table, f"Different claims: {len(self.texts):,}. Cases with {used}."])
