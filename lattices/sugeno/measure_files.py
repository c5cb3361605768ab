"""Fuzzy measures in tables, in JSON, and as R, Python and NumPy print them."""

from __future__ import annotations

import json
import math
import os
import re
from collections.abc import Iterable
from typing import Any

from lattices.errors import InputError, LimitError
from lattices.files import PathLike
from lattices.formats import literals
from lattices.formats.table import is_spaced, read_content, split_rows
from lattices.formats.workbook import find_workbook
from lattices.specs import LatticeLike, load_lattice
from lattices.sugeno.measure import FuzzyMeasure
from lattices.sugeno.measure_tables import MOBIUS, Values, of_entries, of_mobius, of_rows
from lattices.sugeno.reals import is_real, real

_R_VECTOR = re.compile(r"(?:\s++|[>#][^\n]*+)*+\[1\][ \t]++(?=\S++[ \t]++\S)")
_R_INDEX = re.compile(r"^[ \t]*\[[0-9]+\][ \t]+(?=\S)", re.MULTILINE)
_OTHER_TRANSFORM = re.compile(r"shapley|interaction|banzhaf", re.IGNORECASE)


def read_measure(
    source: PathLike,
    *,
    order: str | None = None,
    criteria: Iterable[str] | None = None,
    lattice: LatticeLike | None = None,
    column: str | None = None,
    notes: list[str] | None = None,
) -> FuzzyMeasure:
    """The measure in a file, or in a bare list written with commas. Guesses go to ``notes``.

    A table has a subset and its value in each row, or a bare list in one row or column; ``column`` names the
    values' column where there are several. A JSON file has an object from subsets to values,
    ``[subset, value]`` pairs or a bare list, alone or under ``measure``. The other arguments are those of
    `FuzzyMeasure`.

    >>> read_measure("0, .3, .6, 1", order="kappalab", criteria=["price", "speed"])
    <FuzzyMeasure on price, speed>
    """
    notes = [] if notes is None else notes
    lattice = None if lattice is None else load_lattice(lattice)
    if isinstance(source, str) and _is_written_out(source):
        text, name = source, "the list"
    else:
        text, name = read_content(source, notes), str(source)
    if printed := _R_VECTOR.match(text):
        text = "[" + _R_INDEX.sub("", text[printed.end() :]) + "]"
    is_listed = name.lower().endswith(".json") or re.match(r'\s*\{\s*"', text) or _is_literal(text)
    spaced = is_spaced(text)
    rows = [] if is_listed else list(split_rows(text, name, notes, spaced=spaced))
    try:
        if is_listed:
            (values, heading), title = _of_listing(text), ""
        else:
            values, heading = of_rows(rows, lattice, column, notes, spaced=spaced)
            title = " ".join(text.split("\n", rows[0][0] - 1)[:-1])
        if column is not None and heading.casefold() != column.casefold():
            raise InputError(f"it has no column of values named {column!r}")
        if _OTHER_TRANSFORM.search(heading):
            raise InputError(
                f"{heading!r} is a transform of a measure; give its values, or its Möbius masses"
            )
        if "card.capacity" in title + heading and isinstance(values, list):
            order = "size"
        if lattice is None and (MOBIUS.search(heading) or (MOBIUS.search(title) and _add_up_to_one(values))):
            values = of_mobius(values, order)
            notes.append("the values were taken as Möbius masses, and summed to give the measure")
        measure = FuzzyMeasure(values, order=order, criteria=criteria, lattice=lattice)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if lattice is None and measure.bounds != (0, 1):
        notes.append(f"the measure runs {measure.scale}, so that is the scale of the data")
    return measure


def _is_written_out(word: str) -> bool:
    is_file = os.path.exists(word) or find_workbook(word) or re.search(r"\.[a-z]{3,4}$", word, re.IGNORECASE)
    return "," in word and not is_file


def _is_literal(text: str) -> bool:
    """A row such as ``[a],0.3`` is none, and nor is a first line that is only the empty set."""
    return literals.is_literal(text) and not re.match(r"\s*(\{\}|\(\)|\[\])[\s,;]", text)


def _add_up_to_one(values: Values) -> bool:
    texts = list(values.values() if isinstance(values, dict) else values)
    return all(map(is_real, texts)) and math.isclose(sum(map(real, texts)), 1, abs_tol=1e-3)


class _Object(list[tuple[Any, Any]]):
    """A JSON object or a dictionary, which keeps a key given twice."""


def _of_listing(text: str) -> tuple[Values, str]:
    """The values, and the key that they stand under."""
    try:  # numbers stay text, since they may be names
        found = json.loads(text, object_pairs_hook=_Object, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        try:
            found = _plain(literals.parse(text))
        except (InputError, LimitError):
            raise InputError(f"this is not JSON, or a list as Python or R prints it: {error}") from None
        found = found[0] if len(found) == 1 else found
    heading = ""
    if isinstance(found, _Object):
        wrappers = [(k, inner) for k, inner in found if isinstance(k, str) and isinstance(inner, list)]
        named = [(key, inner) for key, inner in wrappers if key == "measure"]
        heading, found = (named or wrappers)[0] if named or len(wrappers) == len(found) == 1 else ("", found)
    if isinstance(found, list) and not any(isinstance(entry, list | tuple) for entry in found):
        return found, heading
    if isinstance(found, list) and all(isinstance(e, list | tuple) and len(e) == 2 for e in found):
        found = [[field for _, field in entry] if isinstance(entry, _Object) else entry for entry in found]
        subsets = (subset if isinstance(subset, list) else [subset] for subset, _ in found)
        if all(isinstance(name, str) for subset in subsets for name in subset):
            return of_entries([("", subset, value) for subset, value in found]), heading
    raise InputError("a measure is an object from subsets to values, [subset, value] pairs, or a bare list")


def _plain(value: literals.Value) -> Any:
    if isinstance(value, str):
        return value
    items = list(map(_plain, value.items))
    return _Object(zip(map(_plain, value.keys), items, strict=True)) if value.keys else items
