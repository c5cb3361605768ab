"""Fuzzy measures in CSV and JSON files."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Iterable
from typing import Any

from lattices.errors import InputError
from lattices.files import PathLike, read_text
from lattices.formats.table import Row, split_rows
from lattices.lattice import Lattice
from lattices.specs import LatticeLike, load_lattice
from lattices.sugeno.measure import FuzzyMeasure
from lattices.sugeno.reals import is_real

Values = dict[tuple[str, ...], Any] | list[Any]

_SEPARATORS = (",", ";", "+", "|", "&", None)
_MISTYPED = re.compile(r"^[\W\d]|[.,][0-9]|^(na|n/a|nan|inf)$", re.IGNORECASE)  # a value, not a heading
_BRACKETS = ("{}", "()", "[]")


def read_measure(
    source: PathLike,
    *,
    order: str | None = None,
    criteria: Iterable[str] | None = None,
    lattice: LatticeLike | None = None,
    notes: list[str] | None = None,
) -> FuzzyMeasure:
    """The measure in a CSV or JSON file, or in a bare list written with commas. Guesses go to ``notes``.

    A CSV file has a subset and its value in each row, or a bare list in one row or column. A JSON file has
    an object from subsets to values, ``[subset, value]`` pairs or a bare list, alone or under ``measure``.
    The other arguments are those of `FuzzyMeasure`.

    >>> read_measure("0, .3, .6, 1", order="kappalab", criteria=["price", "speed"])
    <FuzzyMeasure on price, speed>
    """
    notes = [] if notes is None else notes
    lattice = None if lattice is None else load_lattice(lattice)
    if isinstance(source, str) and _is_written_out(source):
        text, name = source, "the list"
    else:
        text, name = read_text(source, notes), str(source)
    is_json = name.lower().endswith(".json") or re.match(r'\s*(\[|\{\s*")', text)
    rows = [] if is_json else list(split_rows(text, name, notes))
    try:
        values = _of_json(text) if is_json else _of_rows(rows, lattice)
        measure = FuzzyMeasure(values, order=order, criteria=criteria, lattice=lattice)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if lattice is None and measure.by_mask[[0, -1]].tolist() != [0, 1]:
        notes.append(f"the measure runs {measure.scale}, so that is the scale of the data")
    return measure


def _is_written_out(word: str) -> bool:
    return "," in word and not os.path.exists(word) and not re.search(r"\.[a-z]{3,4}$", word, re.IGNORECASE)


def _of_rows(rows: list[Row], lattice: Lattice | None) -> Values:
    def is_value(cell: str) -> bool:
        return any(map(is_real, cell.split())) if lattice is None else cell in lattice.tables.position

    if len(rows) > 1 and not is_value(last := rows[0][1][-1]) and not _MISTYPED.search(last):
        rows = _under_header(rows[0][1], rows[1:], is_value)
    if not rows:
        raise InputError("the file holds no measure")
    if len(rows) == 1 or all(len(cells) == 1 for _, cells in rows):
        listed = [cell for _, cells in rows for cell in cells]
        return listed if lattice else [word for cell in listed for word in cell.split() or [""]]
    for line, cells in rows:
        if len(cells) < 2:
            raise InputError(f"line {line} has only {cells[0]!r}, where a subset and its value belong")
    return _of_entries([(f" (line {line})", ",".join(cells[:-1]), cells[-1]) for line, cells in rows])


def _under_header(header: list[str], rows: list[Row], is_value: Callable[[str], bool]) -> list[Row]:
    """Just the subsets and the values, if the rows keep to the header's columns and one has the values."""
    if len(header) < 2 or any(len(cells) > len(header) for _, cells in rows):
        return rows
    padded = [(line, cells + [""] * (len(header) - len(cells))) for line, cells in rows]
    for value in reversed(range(len(header))):
        if all(is_value(cells[value]) for _, cells in padded):
            subset = next((k for k, name in enumerate(header) if name and k != value), 0)
            return [(line, [cells[subset], cells[value]]) for line, cells in padded]
    return rows


class _Object(list[tuple[str, Any]]):
    """A JSON object that keeps a key given twice."""


def _of_json(text: str) -> Values:
    try:  # numbers stay text, since they may be names
        found = json.loads(text, object_pairs_hook=_Object, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not JSON: {error}") from None
    if isinstance(found, _Object) and isinstance(inner := dict(found).get("measure"), list):
        found = inner
    if isinstance(found, list) and not any(isinstance(entry, list | tuple) for entry in found):
        return found
    if isinstance(found, list) and all(isinstance(e, list | tuple) and len(e) == 2 for e in found):
        subsets = (subset if isinstance(subset, list) else [subset] for subset, _ in found)
        if all(isinstance(name, str) for subset in subsets for name in subset):
            return _of_entries([("", subset, value) for subset, value in found])
    raise InputError("a measure is an object from subsets to values, [subset, value] pairs, or a bare list")


def _of_entries(entries: list[tuple[str, str | list[str], Any]]) -> Values:
    """From places, subsets and values. Subsets are split at the mark that leaves the fewest criteria."""
    texts = [subset for _, subset, _ in entries if isinstance(subset, str)]
    separator = min(_SEPARATORS, key=lambda mark: len({name for t in texts for name in _members(t, mark)}))
    values: dict[tuple[str, ...], Any] = {}
    places: dict[frozenset[str], str] = {}
    for place, subset, value in entries:
        members = _members(subset, separator) if isinstance(subset, str) else subset
        if (key := frozenset(members)) in places:
            raise InputError(f"the subset {{{', '.join(members)}}}{places[key]} is given again{place}")
        places[key], values[tuple(members)] = place, value
    return values


def _members(subset: str, separator: str | None) -> list[str]:
    subset = subset.strip(" ,")
    if subset[:1] + subset[-1:] in _BRACKETS:
        subset = subset[1:-1]
    return [] if subset == "∅" else [name for part in subset.split(separator) if (name := part.strip())]
