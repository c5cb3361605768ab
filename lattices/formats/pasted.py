"""The order in a list or a dictionary that a program printed, or that networkx or pandas wrote as JSON."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from lattices.errors import InputError
from lattices.formats import csv_files, matrix, operation_tables
from lattices.formats.choice import Reading, Request, how_to_say, settled
from lattices.formats.direction import Clue, oriented, upwards
from lattices.formats.graphs import of_nodes
from lattices.formats.headers import named_columns
from lattices.formats.literals import Group, Value, name_of, parse
from lattices.formats.pairs import of_chains, of_lists
from lattices.formats.reading import Order, listed, quoted
from lattices.lattice import Lattice

_ELEMENTS = ("elements", "nodes", "vertices")
_PAIRS = ("covers", "cover_relations", "relations", "edges", "links", "pairs", "order", "leq", "adjacency")


def read(text: str, request: Request) -> list[Order | Lattice]:
    """One order for each list of lists or dictionary. Flat lists that stand together are the rows of one."""
    whole = parse(text)
    reader = _Reader(request)
    if whole.keys or not all(isinstance(item, Group) for item in whole.items):
        stray = next((item for item in [*whole.keys, *whole.items] if isinstance(item, str)), "")
        raise InputError(f"{quoted(stray)} stands outside the list")
    groups = [item for item in whole.items if isinstance(item, Group)]
    with_commas = len(groups) > 1 and "," in text[groups[0].span.stop : groups[1].span.start]
    if with_commas or (all(map(_is_flat, groups)) and (len(groups) > 1 or len(groups[0].items) == 2)):
        return [reader.order(whole)]
    return list(map(reader.order, groups))


def _is_flat(value: Value) -> bool:
    return isinstance(value, Group) and not value.keys and all(isinstance(item, str) for item in value.items)


def _fields(value: Value) -> dict[str, Value]:
    """A dictionary's entries, by its keys in lower case; none for anything else."""
    pairs = zip(value.keys, value.items, strict=False) if isinstance(value, Group) else ()
    return {key.lower(): item for key, item in pairs if isinstance(key, str)}


class _Reader:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.name = partial(name_of, spellings={})

    def names(self, value: Value) -> list[str]:
        """The keys of a dictionary, the items of a list, or one name."""
        return [value] if isinstance(value, str) else list(map(self.name, value.keys or value.items))

    def order(self, group: Group) -> Order | Lattice:
        if group.keys:
            return self.of_dictionary(group)
        rows = [item for item in group.items if isinstance(item, Group)]
        if not rows or len(rows) < len(group.items):
            raise InputError(
                f"{group.place}: expected a list of pairs, or of each element's upper covers, "
                f"not {quoted(group.text)}"
            )
        if len(rows) == 2 and (rows[1].items or "(" in group.opener) and self.is_ground_set(*rows):
            return self.on_elements(rows[0], rows[1])
        if all(row.keys for row in rows):
            header = self.names(rows[0])
            records = (dict(zip(self.names(row), map(self.name, row.items), strict=True)) for row in rows)
            return self.of_table([header, *([record.get(key, "") for key in header] for record in records)])
        if any(row.keys for row in rows):
            raise InputError(f"{group.place}: the list holds both lists and dictionaries")
        return self.of_rows(rows)

    def is_ground_set(self, first: Group, second: Group) -> bool:
        """Whether two lists are the elements and the pairs, as in SageMath's ``Poset((elements, pairs))``."""
        elements = set(self.names(first))
        return bool(elements) and all(
            isinstance(pair, Group)
            and len(pair.items) == 2
            and (_is_flat(first) or set(self.names(pair)) <= elements)
            for pair in second.items
        )

    def on_elements(self, elements: Value, pairs: Group) -> Order:
        order = self.order(pairs) if pairs.items else Order([], [])
        if isinstance(order, Lattice):
            raise InputError(f"{pairs.place}: expected the pairs of the order, not a table")
        order.elements = self.names(elements)
        return order

    def of_rows(self, groups: Sequence[Group]) -> Order | Lattice:
        rows, request = list(map(self.names, groups)), self.request
        widths = set(map(len, rows))
        if "chains" in request:
            return of_chains(rows, [])
        if "lists" in request:
            return of_lists([row for row in rows if row], [])
        if widths == {len(rows)} and (widths != {2} or request.prefixes) and "pairs" not in request:
            table = list(enumerate(rows, 1))
            if square := operation_tables.read(table, "", request) or matrix.read(table, [], request):
                return square
        labelled = widths == {3} and all(re.fullmatch(r"\{.*\}|None|null|.*\..*", row[2]) for row in rows)
        if widths == {2} or labelled or ("pairs" in request and min(widths) >= 2):
            if named_columns(rows[0], rows[1:]):
                return self.of_table(rows)
            return self.of_pairs(rows, stated=groups[0].opener != "(")
        if (
            (
                all(re.fullmatch(r"[0-9]{1,9}", name) for row in rows for name in row)
                and min(widths) < 2
                and groups[0].opener == "["
            )
            or "from0" in request
            or "from1" in request
        ):
            return settled([Reading((f"from{k}",), partial(_by_position, rows, k)) for k in (0, 1)], request)
        odd = next(group for group in groups if len(group.items) != 2)
        ways = how_to_say("lists", "chains", *["pairs"] * (min(widths) > 1))
        raise InputError(f"{odd.place}: {quoted(odd.text)} is not a pair [lower, upper]; {ways}")

    def of_pairs(self, rows: list[list[str]], *, stated: bool) -> Order:
        """A list ``[lower, upper]`` is what JSON, SageMath and Macaulay2 mean; a tuple may be any edge."""
        edges = [(row[0], row[1]) for row in rows]
        clue = Clue(True, "the default for a list") if stated else upwards(edges, "a list", numerals=False)
        notes = ["only the first two entries of each were read"] * (len(rows[0]) > 2)
        return oriented(
            list(dict.fromkeys(name for edge in edges for name in edge)), edges, clue, "each pair was", notes
        )

    def of_table(self, rows: list[list[str]]) -> Order | Lattice:
        """A data frame, whose first row is known to be its header. JSON's ``null`` is an empty cell."""
        table = [(line, ["" if cell == "null" else cell for cell in row]) for line, row in enumerate(rows, 1)]
        request = (
            self.request
            if named_columns(rows[0], rows[1:])
            else Request(self.request.poset, frozenset({"header"}))
        )
        return csv_files.of_rows(table, [], request)

    def of_dictionary(self, group: Group) -> Order | Lattice:
        fields, keys = _fields(group), self.names(group)
        elements = next((fields[key] for key in _ELEMENTS if key in fields), None)
        pairs = [found for key in _PAIRS if isinstance(found := fields.get(key), Group)]
        if isinstance(elements, Group) and "edges" in _fields(elements):  # Cytoscape's form
            return self.of_graph(fields | _fields(elements), elements)
        if (
            len(pairs) == 1
            and isinstance(elements, Group)
            and any(map(_fields, [*elements.items, *pairs[0].items]))
        ):
            return self.of_graph(fields, group)
        if len(pairs) == 1 and (elements is not None or not _is_flat(pairs[0])):
            return self.order(pairs[0]) if elements is None else self.on_elements(elements, pairs[0])
        if isinstance(data := fields.get("data"), Group) and "columns" in fields:
            return self.of_table([self.names(fields["columns"]), *map(self.names, data.items)])
        if elements is not None or pairs:
            raise InputError('a lattice in JSON is {"elements": [...], "covers": [[lower, upper], ...]}')
        columns = [item for item in group.items if isinstance(item, Group)]
        if len(columns) == len(keys) > 1 and len({len(column.items) for column in columns}) == 1:
            body = [list(map(self.name, row)) for row in zip(*(c.items for c in columns), strict=True)]
            indexed = all(c.keys and all(isinstance(item, str) for item in c.items) for c in columns)
            if named_columns(keys, body) or (
                indexed and (len(keys) == 2 or set(self.names(columns[0])) != set(keys))
            ):
                return self.of_table([keys, *body])
        return self.of_neighbours(group, keys)

    def of_neighbours(self, group: Group, keys: list[str]) -> Order:
        """Each key with what is above it: a list, networkx's dictionary of dictionaries, or one name."""
        for item in group.items:
            if isinstance(item, Group) and item.keys and not all(isinstance(i, Group) for i in item.items):
                raise InputError(f"{item.place}: expected a list of upper covers, not {quoted(item.text)}")
        rows = [[key, *self.names(item)] for key, item in zip(keys, group.items, strict=True)]
        if all(
            isinstance(key, Group) for key in group.keys
        ):  # a tuple that is a key is one name as a value too
            rows = [
                [row[0], self.name(item)] if self.name(item) in keys else row
                for row, item in zip(rows, group.items, strict=True)
            ]
        lone = [isinstance(item, str) for item in group.items]
        targets = {name for row in rows for name in row[1:]}
        if any(lone) and (not all(lone) or targets.isdisjoint(keys)):
            raise InputError(
                f"{group.place}: a dictionary with the keys {listed(keys)} is no order; "
                'it gives each element a list of its upper covers, or has "elements" and "covers"'
            )
        if all(lone):
            rows = [row[:1] if row[1] in ("None", "null") and row[1] not in keys else row for row in rows]
        return of_lists(rows, [], numerals=False)

    def of_graph(self, fields: dict[str, Value], group: Group) -> Order:
        """networkx's node-link, adjacency and Cytoscape forms."""

        def records(value: Value | None) -> list[dict[str, Value]]:
            found = [
                _fields(item) or {"id": item} for item in (value.items if isinstance(value, Group) else ())
            ]
            return [record | _fields(record.get("data", "")) for record in found]

        def field(record: dict[str, Value], *keys: str) -> str:
            if (key := next((key for key in keys if key in record), None)) is None:
                raise InputError(f"{group.place}: a node or an edge of this graph has no {keys[0]!r}")
            return self.name(record[key])

        nodes = records(fields.get("nodes") or fields.get("vertices") or fields.get("elements"))
        ids = [field(node, "id", "name") for node in nodes]
        labels = {
            own: field(n, "label", "name")
            for own, n in zip(ids, nodes, strict=True)
            if n.keys() & {"label", "name"}
        }
        if isinstance(lists := fields.get("adjacency"), Group) and len(lists.items) == len(ids):
            edges = [
                (a, field(b, "id")) for a, row in zip(ids, lists.items, strict=True) for b in records(row)
            ]
        else:
            links = records(next((fields[key] for key in _PAIRS if key in fields), None))
            edges = [(field(e, "source", "from", "lower"), field(e, "target", "to", "upper")) for e in links]
        directed = str(fields.get("directed")).lower() != "false"
        return of_nodes(ids, labels, edges, directed, "a graph in JSON")


def _by_position(rows: list[list[str]], first: int) -> Order:
    """The k-th list holds what is above the element k. Either every list holds its own element, or none."""
    names = [str(k + first) for k in range(len(rows))]
    if stray := {name for row in rows for name in row} - set(names):
        raise InputError(f"{len(rows)} lists counted from {first} have no element {listed(sorted(stray))}")
    if len({name in row for name, row in zip(names, rows, strict=True)}) > 1:
        raise InputError(f"counted from {first}, some of the lists hold their own element, and some do not")
    note = f"the lists were taken as the neighbours of the elements {names[0]} to {names[-1]}"
    return of_lists([[name, *row] for name, row in zip(names, rows, strict=True)], [note], numerals=False)
