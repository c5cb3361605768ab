"""The subsets and the values of a measure among the columns of a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import compress
from typing import Any

import numpy as np

from lattices.errors import InputError, nearest
from lattices.formats.cells import element_of
from lattices.formats.reading import listed, one_spelling
from lattices.formats.table import INDEX_NAME, Row, is_of_pandas, is_running, rejoined
from lattices.functions.normal_forms import subsets_by_size
from lattices.lattice import Lattice
from lattices.limits import check_points
from lattices.order import bits
from lattices.sugeno.measure import FuzzyMeasure, masks_of_list
from lattices.sugeno.reals import is_real, real

Values = dict[tuple[str, ...], Any] | list[Any]

MOBIUS = re.compile(r"m(o|ö|oe)bius", re.IGNORECASE)

_SEPARATORS = (",", ";", "+", "|", "&", None)
_MISTYPED = re.compile(r"^[\W\d]|[.,][0-9]|^(na|n/a|nan|inf)$", re.IGNORECASE)  # a value, not a heading
_MEASURE = re.compile(
    r"weights?|values?|(fuzzy.)?measure|capacity|importance|mu|μ|[mvg]|(mu|μ|[mvg])\(\w\)", re.IGNORECASE
)
_DERIVED = re.compile(rf"{MOBIUS.pattern}|shapley|interaction|banzhaf", re.IGNORECASE)
_PRINTED_ERROR = 1e-4
"""How far a sum of Möbius masses may be off, since kappalab prints each to six places."""


def of_rows(
    rows: list[Row], lattice: Lattice | None, column: str | None, notes: list[str], *, spaced: bool
) -> tuple[Values, str]:
    """The values by subset or as a bare list, and their heading."""

    def is_value(cell: str) -> bool:
        return any(map(is_real, cell.split())) if lattice is None else element_of(lattice, cell) is not None

    if not rows:
        raise InputError("the file holds no measure")
    head, last = rows[0][1], rows[0][1][-1]
    if len(rows) == 2 and len(head) == len(rows[1][1]) > 3 and is_of_pandas(head):
        return rows[1][1][head.index("0") :], ""
    if (
        len(rows) == 2
        and len(head) == len(rows[1][1]) > 2
        and all(map(is_value, rows[1][1]))
        and not is_value(last)
    ):
        with suppress(InputError):  # the subsets across, as R prints a named vector
            return _whole(of_entries([("", *entry) for entry in zip(head, rows[1][1], strict=True)])), ""
        return rows[1][1], ""
    body = [cells for _, cells in rows[1:]]
    heading = ""
    numbered = len(body) > 2 and is_running([cells[0] for cells in body])
    is_series = head == ["", "0"] and (numbered or any(not _members(cells[0], ",") for cells in body))
    if body and ((not is_value(last) and not _MISTYPED.search(last)) or is_series):
        rows, heading = [(line, rejoined(cells)) for line, cells in rows[1:]], last
        if numbered and all(len(cells) == len(head) + 1 for cells in body):
            head = ["", *head]  # R gives the rows' numbers no heading
        if (
            len(head) > 1
            and all(len(cells) <= len(head) for _, cells in rows)
            and (found := _by_columns(head, rows, is_value, column, notes))
        ):
            return found
    wrapped = (
        spaced
        and all(is_value(cell) for _, cells in rows for cell in cells)
        and len(rows[0][1]) > max(2, len(rows[-1][1]) - 1)
    )
    if len(rows) == 1 or wrapped or all(len(cells) == 1 for _, cells in rows):
        cells = [cell for _, row in rows for cell in row]
        return cells if lattice else [word for cell in cells for word in cell.split() or [""]], heading
    for line, cells in rows:
        if len(cells) < 2:
            raise InputError(f"line {line} has only {cells[0]!r}, where a subset and its value belong")
    if (
        len(rows) > 3
        and is_running([cells[0] for _, cells in rows])
        and all(len(cells) == 2 for _, cells in rows)
    ):
        return [cells[1] for _, cells in rows], heading
    if all(len(cells) > 2 and is_real(cells[-2]) for _, cells in rows):
        raise InputError(
            "each row has several numbers; give the table a header, and choose a column (--column)"
        )
    glue = " " if spaced else ","
    return of_entries(
        [(f" (line {line})", glue.join(cells[:-1]), cells[-1]) for line, cells in rows]
    ), heading


def _by_columns(
    head: list[str], rows: list[Row], is_value: Callable[[str], bool], wanted: str | None, notes: list[str]
) -> tuple[Values, str] | None:
    """The measure under a header; None if no column holds its values. Other columns must be no measure's."""
    columns = [[cells[k] if k < len(cells) else "" for _, cells in rows] for k in range(len(head))]
    places = [f" (line {line})" for line, _ in rows]
    kept = [
        k
        for k, cells in enumerate(columns)
        if (head[k] or any(cells)) and not (len(cells) > 2 and is_running(cells))
    ]
    flags = [
        k
        for k in kept[:-1]
        if set(columns[k]) <= {"0", "1"}
        or {cell.lower() for cell in columns[k]} in ({"x", ""}, {"true", "false"})
    ]
    subsets: Sequence[str | list[str]] | None = None
    if len(flags) > 1 and len(rows) >= 2 ** len(flags) - 2:  # a column for each criterion
        marks = zip(
            *([cell.lower() in ("1", "x", "true") for cell in columns[k]] for k in flags), strict=True
        )
        subsets = [list(compress((head[k] for k in flags), row)) for row in marks]
        kept = [k for k in kept if k not in flags]
    else:
        for k in sorted(
            kept, key=lambda k: (all(map(is_real, columns[k])), bool(INDEX_NAME.fullmatch(head[k])))
        ):
            with suppress(InputError):
                _whole(
                    of_entries([(place, cell, "") for place, cell in zip(places, columns[k], strict=True)])
                )
                subsets, kept = columns[k], [other for other in kept if other != k]
                break
    valued = [k for k in kept if 2 * sum(map(is_value, columns[k])) > len(rows)]
    if subsets is None and (others := [k for k in kept if k not in valued] or kept[:-1] * (len(rows) < 3)):
        subsets, valued = (
            columns[others[0]],
            [k for k in valued if k != others[0]],
        )  # incomplete, as will be said

    def values(k: int) -> Values:
        return (
            columns[k] if subsets is None else of_entries(list(zip(places, subsets, columns[k], strict=True)))
        )

    if wanted is not None:
        if not (named := [k for k in kept if head[k].casefold() == wanted.casefold()]):
            raise InputError(f"it has no column of values named {wanted!r}{nearest(wanted, head)}")
        return values(named[0]), head[named[0]]
    if not valued:
        return None
    sizes = [str(len(subset)) for subset in values(valued[0])] if subsets is not None else []
    rivals = [
        k
        for k in valued
        if [re.sub(r"[.,]0+$", "", cell) for cell in columns[k]] != sizes
        and not INDEX_NAME.fullmatch(head[k])
    ] or valued
    rivals = [k for k in rivals if not _DERIVED.search(head[k])] or rivals
    if len(named := [k for k in rivals if _MEASURE.fullmatch(head[k])]) == 1:
        rivals = [k for k in rivals if k in named or _is_measure(values(k))]
    if len({tuple(columns[k]) for k in rivals}) > 1:
        raise InputError(
            f"the columns {listed(head[k] for k in rivals)} could each hold the values; choose one (--column)"
        )
    if len(valued) > 1:
        notes.append(f"the measure's values are the column {head[rivals[0]]!r}")
    return values(rivals[0]), head[rivals[0]]


def _is_measure(values: Values) -> bool:
    """Whether the values might be a measure's. Only reals that are not isotone surely are not."""
    try:
        FuzzyMeasure(values)
    except InputError as error:
        return "not isotone" not in str(error)
    return True


def _whole(values: dict[tuple[str, ...], Any]) -> dict[tuple[str, ...], Any]:
    """The values, if there is one for every subset but the empty and the whole."""
    if len(values) < 2 ** len({name for subset in values for name in subset}) - 2:
        raise InputError("some subsets have no value")
    return values


def of_entries(entries: Sequence[tuple[str, str | list[str], Any]]) -> dict[tuple[str, ...], Any]:
    """From places, subsets and values. Subsets are split at the mark that leaves the fewest criteria."""
    texts = [subset for _, subset, _ in entries if isinstance(subset, str)]
    names = {mark: {name for text in texts for name in _members(text, mark)} for mark in _SEPARATORS}
    separator = min(names, key=lambda mark: len(names[mark]))
    subsets = [_members(subset, separator) if isinstance(subset, str) else subset for _, subset, _ in entries]
    letters = set("".join(names[separator]))
    if texts and letters < names[separator] and len(entries) >= 2 ** len(letters) - 2 and len(letters) > 1:
        subsets = [list("".join(members)) for members in subsets]  # 12 for {1, 2}, or ab
    spelling = one_spelling((name for members in subsets for name in members), [])
    values: dict[tuple[str, ...], Any] = {}
    places: dict[frozenset[str], str] = {}
    for (place, _, value), members in zip(entries, subsets, strict=True):
        members = [spelling.get(name, name) for name in members]
        if (key := frozenset(members)) in places:
            raise InputError(f"the subset {{{', '.join(members)}}}{places[key]} is given again{place}")
        places[key], values[tuple(members)] = place, value
    return values


def _members(subset: str, separator: str | None) -> list[str]:
    subset = re.sub(r"^(?:(?:frozen)?set|c)\((.*)\)$", r"\1", subset.strip(" ,"))
    if subset[:1] + subset[-1:] in ("{}", "()", "[]"):
        subset = subset[1:-1]
    names = (
        []
        if subset.lower() in ("∅", "ø", "\\emptyset")
        else (part.strip() for part in subset.split(separator))
    )
    return [re.sub(r"""^(['"])(.+)\1$""", r"\2", name) for name in names if name]


def of_mobius(masses: Values, order: str | None) -> Values:
    """The measure whose value at a set is the sum of the masses of its subsets. A missing mass is 0."""
    if isinstance(masses, dict):
        names = list(dict.fromkeys(name for subset in sorted(masses, key=len) for name in subset))
        masks: Sequence[int] = [sum(1 << names.index(name) for name in set(subset)) for subset in masses]
        arity, given = len(names), list(masses.values())
    else:
        masks, given = masks_of_list(len(masses), order), masses
        arity = len(masses).bit_length() - 1
    check_points(2**arity, "the measure")
    sums = np.zeros(2**arity)
    sums[list(masks)] = list(map(real, given))
    halves = [sums.reshape(-1, 2, 2**i) for i in range(arity)]
    for half in halves:
        half[:, 1] += half[:, 0]
    for half in halves:
        np.maximum(half[:, 1], half[:, 0], out=half[:, 1], where=half[:, 0] - half[:, 1] < _PRINTED_ERROR)
    sums[
        abs(sums - 1) < _PRINTED_ERROR * (abs(sums[-1] - 1) < _PRINTED_ERROR) * (sums >= min(1, sums[-1]))
    ] = 1
    values = sums.round(12).tolist()
    if isinstance(masses, dict):
        return {tuple(names[i] for i in bits(mask)): values[mask] for mask in subsets_by_size(arity)}
    return [values[mask] for mask in masks]
