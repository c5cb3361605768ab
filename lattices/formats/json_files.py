"""JSON: ``elements`` and ``covers``, alone, in a census or in a saved result."""

from __future__ import annotations

import json
import re
from typing import Any

from lattices.errors import InputError
from lattices.formats.reading import Order, line_at, located
from lattices.lattice import Lattice
from lattices.limits import check_size

_SPACE = re.compile(r"\s*")
_KEYS = ("elements", "covers", "lattices", "results", "counterexample", "lattice", "format")


def read(text: str) -> list[Order]:
    """The orders of one JSON document, or of several in a row. Numbers keep their spelling."""
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    found: list[Any] = []
    position = 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        document, position = decode(decoder, text, space.end())
        found += _lattices(document)
    orders = []
    for number, content in enumerate(found, 1):
        place = f"lattice {number}" if len(found) > 1 else ""
        with located(place):
            orders.append(_order(content, place))
    return orders


def write(lattice: Lattice) -> str:
    """One line for the elements, and one for each cover."""
    covers = ",".join(f"\n    {_dumped(cover)}" for cover in lattice.covers)
    return f'{{\n  "elements": {_dumped(lattice.elements)},\n  "covers": [{covers}\n  ]\n}}\n'


def decode(decoder: json.JSONDecoder, text: str, start: int) -> tuple[Any, int]:
    """The JSON value at a position, and where it ends."""
    try:
        return decoder.raw_decode(text, start)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: not valid JSON at column {error.colno}: {error.msg}"
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{line_at(text, start)}: a number has too many digits") from None


def _dumped(names: tuple[str, ...]) -> str:
    return json.dumps(names, ensure_ascii=not "".join(names).isprintable())


def _object(items: list[tuple[str, Any]]) -> dict[str, Any]:
    """The keys that matter, in any letter case."""
    kept: dict[str, Any] = {}
    for key, value in items:
        if (key := key.strip().lower()) in _KEYS:
            if key in kept and key in _KEYS[:4]:
                raise InputError(f"the key {key!r} is given twice in one object")
            kept[key] = value
    return kept


def _lattices(document: Any) -> list[Any]:
    if isinstance(document, list):
        return [{"covers": document}] if document and isinstance(document[0], list) else document
    if not isinstance(document, dict) or "covers" in document:
        return [document]
    if isinstance(document.get("lattices"), list):
        return document["lattices"]
    if isinstance(document.get("results"), list):
        if document.get("format", "1") != "1":
            raise InputError("this result is not in format 1, the only one that this version reads")
        examples = [
            result.get("counterexample") for result in document["results"] if isinstance(result, dict)
        ]
        found = [example.get("lattice") for example in examples if isinstance(example, dict)]
        if not found:
            raise InputError("this result has no counterexample, so it holds no lattice")
        return found
    return [document.get("lattice", document)]


def _order(content: Any, place: str) -> Order:
    if not isinstance(content, dict) or not isinstance(content.get("covers"), list):
        raise InputError('a lattice in JSON is {"elements": [...], "covers": [[lower, upper], ...]}')
    pairs = []
    for number, cover in enumerate(content["covers"], 1):
        if not isinstance(cover, list) or len(cover) != 2 or not all(isinstance(end, str) for end in cover):
            raise InputError(f"cover {number} is not a pair of names [lower, upper]")
        pairs.append((cover[0], cover[1]))
    elements = content.get("elements", list(dict.fromkeys(name for pair in pairs for name in pair)))
    if not isinstance(elements, list):
        raise InputError('"elements" is not a list of names')
    check_size(len(elements), "the order")
    for number, name in enumerate(elements, 1):
        if not isinstance(name, str):
            raise InputError(f"element {number} is not a name; write it as a string")
    return Order(elements, pairs, place=place)
