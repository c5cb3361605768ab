"""Mace4's models, in its standard and portable forms, with or without a log around them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from lattices.errors import InputError
from lattices.formats.algebra import lattice_of, names_remark, remarked_names, size_of, table_rows
from lattices.formats.json_files import decode
from lattices.formats.reading import line_at, located, quoted
from lattices.lattice import Lattice

_STANDARD = re.compile(r"\binterpretation\s*+\(\s*+(?=[0-9])", re.IGNORECASE)
_PORTABLE = re.compile(r'\[\s*+[0-9]++\s*+,\s*+\[\s*+["\]]')
_HEAD = re.compile(r"([0-9]++)\s*+,\s*+(?:\[[^\[\]]*+\]\s*+,\s*+)?\[")
_ENTRY = re.compile(
    r"\s*+(function|relation|predicate)\s*+\(([^\[\]]*+)\[([^\[\]]*+)\]\s*+\)\s*+,?", re.IGNORECASE
)
_END = re.compile(r"\s*+\]\s*+\)")
_BINARY = re.compile(r"(.+)\(_,_\),|_(.+)_,")

Tables = dict[str, dict[str, str]]


def read(text: str) -> list[Lattice]:
    """Every model of the file. Its elements are named by their numbers."""
    bare = re.sub(r"%.*", lambda comment: " " * len(comment[0]), text)
    models = _standard(bare) if _STANDARD.search(bare) else _portable(bare)
    found: list[Lattice] = []
    line, counted = 1, 0
    for start, end, size, tables in models:
        line, counted = line + text.count("\n", counted, start), start
        with located(f"line {line}, model {len(found) + 1}"):
            names = remarked_names(text[start:end], size_of(size))
            found.append(lattice_of(names, tables["function"], tables["relation"]))
    if not found:
        raise InputError(
            "no Mace4 model was found: there is no interpretation(...), "
            "and the tabular form of print_models_tabular is not read"
        )
    return found


def write(lattice: Lattice) -> str:
    """The standard form. The bottom is 0 and the top is 1, as the constants of a Mace4 formula expect."""
    order = list(dict.fromkeys([0, len(lattice) - 1, *range(len(lattice))]))
    functions = ",\n".join(
        f"    function({symbol}(_,_), [\n        "
        + ",\n        ".join(table_rows(lattice, operation, order))
        + "])"
        for symbol, operation in (("^", "meet"), ("v", "join"))
    )
    remark = names_remark([lattice.elements[element] for element in order])
    return f"interpretation( {len(lattice)}, [number = 1,seconds = 0], [\n    % {remark}\n{functions}]).\n"


def _standard(text: str) -> Iterator[tuple[int, int, str, Tables]]:
    for start in _STANDARD.finditer(text):
        head = _HEAD.match(text, start.end())
        position = head.end() if head else start.end()
        tables: Tables = {"function": {}, "relation": {}}
        while head and (entry := _ENTRY.match(text, position)):
            if symbol := _BINARY.fullmatch("".join(entry[2].split())):
                _add(tables, entry[1], (symbol[1] or symbol[2]).strip('"'), entry[3])
            position = entry.end()
        if not head or not _END.match(text, position):
            rest = text[position:].lstrip()
            found = quoted(rest.partition("\n")[0]) if rest else "the end of the file"
            raise _fault(
                text, len(text) - len(rest), f"expected a whole table or the model's end, not {found}"
            )
        yield start.start(), position, head[1], tables


def _portable(text: str) -> Iterator[tuple[int, int, str, Tables]]:
    decoder, position = json.JSONDecoder(), 0
    while start := _PORTABLE.search(text, position):
        model, position = decode(decoder, text, start.start())
        tables: Tables = {"function": {}, "relation": {}}
        if len(model) != 3 or not isinstance(model[2], list) or not all(map(_is_entry, model[2])):
            raise _fault(
                text, start.start(), "a portable model is [size, [...], [[kind, symbol, arity, table], ...]]"
            )
        for kind, symbol, arity, table in model[2]:
            if arity == 2:
                _add(tables, kind, symbol, re.sub(r"[\[\]]", "", json.dumps(table)))
        yield start.start(), position, str(model[0]), tables
    opening = re.match(r"\s*+\[\s*+\[", text)
    if position and opening and not text[position:].lstrip().startswith("]"):
        raise _fault(text, position, "the list of models is cut short")


def _is_entry(entry: Any) -> bool:
    return isinstance(entry, list) and len(entry) == 4 and all(isinstance(part, str) for part in entry[:2])


def _add(tables: Tables, kind: str, symbol: str, entries: str) -> None:
    table = tables["function" if kind.lower() == "function" else "relation"]
    if symbol in table:
        raise InputError(f"a model has two tables for {quoted(symbol)}")
    table[symbol] = entries


def _fault(text: str, position: int, cause: str) -> InputError:
    return InputError(f"{line_at(text, position)}: {cause}")
