"""Whether an expression or a table is a w.l.p. function, and its forms if it is."""

from __future__ import annotations

import itertools
import os
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lattices.errors import InputError, LimitError
from lattices.files import PathLike
from lattices.functions.expression import all_points, quote
from lattices.functions.interpolation import Conflict, interpolate, least_images
from lattices.functions.intervals import distinct_rows
from lattices.functions.shortening import short_expression
from lattices.functions.table_files import read_table
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice
from lattices.limits import check_arity, magnitude
from lattices.order import Array
from lattices.specs import LatticeLike, load_lattice
from proofs.language.evaluator import Evaluator
from proofs.language.parser import parse_term
from proofs.language.polynomials import as_expression, has_polynomial_form
from proofs.language.tree import walk

_MAX_EVALUATED_POINTS = 2**18
_ALL_ORDERS_UP_TO = 3
_SET_FUNCTIONS = {
    "alpha": "alpha", "alpha_star": "alpha*", "beta": "beta", "beta_star": "beta*", "measure": "measure",
}  # fmt: skip


class Row(NamedTuple):
    """A point and its value, with its line if it comes from a file."""

    line: int | None
    point: tuple[str, ...]
    value: str

    def __str__(self) -> str:
        return f"{f'line {self.line}: ' if self.line else ''}f({', '.join(self.point)}) = {self.value}"


@dataclass(frozen=True)
class Forms:
    """What `forms` finds: a ``function``, or a ``conflict`` of two rows and the ``reason``."""

    lattice: Lattice
    arity: int
    function: WLP | None
    conflict: tuple[Row, ...] = ()
    reason: str = ""
    partial: bool = False
    """The table leaves points out, so other functions may have its rows too."""
    notes: tuple[str, ...] = ()

    @property
    def is_wlp(self) -> bool:
        return self.function is not None

    def to_json(self) -> dict[str, Any]:
        """The document of ``wlp forms --json``. It has only the forms that are valid on the lattice."""
        document = {"is_wlp": self.is_wlp, "arity": self.arity, "partial": self.partial}
        p, indices = self.function, range(1, self.arity + 1)
        if p is None:
            rows = [{"line": row.line, "point": list(row.point), "value": row.value} for row in self.conflict]
            return {**document, "conflict": rows, "reason": self.reason}
        found = p.to_json()
        if self.lattice.is_distributive:
            for name in _SET_FUNCTIONS:
                found[name] = [[sorted(subset), value] for subset, value in getattr(p, name)().items()]
            found["dnf"], found["cnf"] = str(p.dnf()), str(p.cnf())
            found["decomposition"] = [
                "median({}, x{k}, {})".format(*p.decomposition(k), k=k) for k in indices
            ]
        if self.lattice.is_chain:
            orders = itertools.permutations(indices) if self.arity <= _ALL_ORDERS_UP_TO else [tuple(indices)]
            found["sorted_forms"] = [{"order": list(order), **p.sorted_forms(order)} for order in orders]
        return document | found

    def __str__(self) -> str:
        where = f"of arity {self.arity} on {self.lattice.name or 'this lattice'}"
        if self.function is None:
            rows = "".join(f"  {row}\n" for row in self.conflict)
            return f"Not a w.l.p. function {where}. None has both of these rows:\n{rows}{self.reason}"
        found = self.to_json()
        through = ", through the rows of this partial table; there may be others" if self.partial else ""
        parts = [f"A w.l.p. function {where}{through}:\n  {found['expression']}"]
        if (bounds := (self.lattice.bottom, self.lattice.top)) != ("0", "1"):
            parts[0] += "\nIn expressions, 0 and 1 are the bounds {} and {}.".format(*map(quote, bounds))
        if not self.lattice.is_distributive:
            return f"{parts[0]}\nThe lattice is not distributive, so the normal forms do not apply."
        parts += [
            f"Shortest normal forms:\n  disjunctive  {found['dnf']}\n  conjunctive  {found['cnf']}",
            _set_functions(found)
            + ("" if self.lattice.is_chain else "\nalpha* and beta* bound the coefficients on chains only."),
            "\n  ".join(["Median decompositions:", *found["decomposition"]]),
        ]
        for form in found.get("sorted_forms", ()):
            order = " <= ".join(f"x{i}" for i in form["order"])
            heading = f"Sorted forms, where {order}:" if self.arity > 1 else "Sorted forms:"
            parts.append("\n  ".join([heading, form["join"], form["meet"], form["median"]]))
        return "\n\n".join(parts)


def _set_functions(found: dict[str, Any]) -> str:
    columns = [["S", *("{" + ", ".join(map(str, subset)) + "}" for subset, _ in found["alpha"])]]
    columns += [[title, *(value for _, value in found[name])] for name, title in _SET_FUNCTIONS.items()]
    widths = [max(map(len, column)) for column in columns]
    rows = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*columns, strict=True))
    return "\n  ".join(["Set functions, by the names of elements:", *rows])


def forms(lattice: LatticeLike, function: PathLike, *, arity: int | None = None) -> Forms:
    """Examine an expression in ``x1``, ``x2``, ..., or the whole or partial table in a CSV file.

    >>> print(forms("chain:3", "(x1 | x2) & (x1 | '1')").function.dnf())
    x1 | ('1' & x2)
    >>> print(forms("chain:3", "if x1 = 1 then 1 else 0"))
    Not a w.l.p. function of arity 1 on chain:3. None has both of these rows:
      f(1) = 0
      f(2) = 2
    Each w.l.p. function with f(2) = 2 has f(1) >= 1.
    """
    lattice = load_lattice(lattice)
    if arity is not None:
        check_arity(arity)
    notes = list(lattice.notes)
    if isinstance(function, str) and not _is_path(function):
        return _of_expression(lattice, function, arity, notes)
    lines, points, values = read_table(lattice, function, notes)
    if arity not in (None, shown := points.shape[1]):
        raise InputError(f"{function} is a table of arity {shown}, not {arity}")
    return _of_rows(lattice, points, values, lines, notes)


def _is_path(word: str) -> bool:
    if re.fullmatch(r"x[0-9]+|[01]", word):
        return False
    return os.path.exists(word) or bool(
        re.fullmatch(r"[^'‘#]*(\.(csv|tsv|txt|xlsx(#.*)?)|/[\w.-]*)", word, re.I)
    )


def _of_expression(lattice: Lattice, text: str, arity: int | None, notes: list[str]) -> Forms:
    term, variables, arity = parse_term(text, arity)
    nodes = list(walk(term))
    for node in nodes:
        if node.op == "named":
            lattice.index(node.data)
    for op, numeral, bound in (("bottom", "0", lattice.bottom), ("top", "1", lattice.top)):
        if numeral != bound and numeral in lattice.elements and any(node.op == op for node in nodes):
            notes.append(
                f"a bare {numeral} is the {op}, {quote(bound)}; the element {numeral} is '{numeral}'"
            )
    if has_polynomial_form(term):
        p = WLP(lattice, arity, as_expression(term, variables, lattice))
        return Forms(lattice, arity, p.simplified(), notes=tuple(notes))
    if (size := len(lattice) ** arity) > _MAX_EVALUATED_POINTS:
        raise LimitError(
            f"an expression with more than meets, joins and medians is evaluated at every point, "
            f"and {magnitude(size)} points are above the limit of {_MAX_EVALUATED_POINTS:,}"
        )
    points, evaluator = all_points(lattice.tables, arity), Evaluator(lattice, arity)
    values = [
        evaluator.value(term, {v: tuple(x) if i is None else x[i] for v, i in variables.items()})
        for x in points.tolist()
    ]
    return _of_rows(lattice, points, np.array(values, points.dtype), None, notes)


def _of_rows(lattice: Lattice, points: Array, values: Array, lines: Array | None, notes: list[str]) -> Forms:
    t, names, arity = lattice.tables, lattice.elements, points.shape[1]
    order = np.lexsort(points.T[::-1])  # low points first: fewer terms, whatever the order in the file
    points, values = points[order], values[order]
    partial = len(distinct_rows(points)[0]) < t.size**arity
    found = (short_expression if partial or not t.distributive else interpolate)(t, points, values)
    if not isinstance(found, Conflict):
        p = WLP(lattice, arity, found).simplified()
        return Forms(lattice, arity, p, partial=partial, notes=tuple(notes))
    rows = {
        at: Row(
            None if lines is None else int(lines[order[at]]),
            tuple(names[a] for a in points[at]),
            names[values[at]],
        )
        for at in sorted(found, key=order.__getitem__)
    }
    x, y = tuple(points[found.high].tolist()), tuple(points[found.low].tolist())
    high, least = rows[found.high], least_images(t, x, y, True)[0][values[found.high]]
    reason = (
        "A function has one value at a point."
        if x == y
        else f"Each w.l.p. function with f({', '.join(high.point)}) = {high.value} "
        f"has f({', '.join(rows[found.low].point)}) >= {names[least]}."
    )
    return Forms(lattice, arity, None, tuple(rows.values()), reason, partial, tuple(notes))
