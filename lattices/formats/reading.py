"""What the readers share: the order that they find, the names in it, and where an error lies."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from lattices.errors import InputError, LimitError
from lattices.limits import check_time
from lattices.order import Array, row_masks

Pair = tuple[str, str]


@dataclass
class Order:
    """Elements and ``(lower, upper)`` pairs from a file, not yet known to be a lattice or even a poset."""

    elements: list[str]
    pairs: list[Pair]
    notes: list[str] = field(default_factory=list)
    place: str = ""
    """Where it is, in a file that holds several."""
    advice: str = ""
    """What to add to the message, should it be no lattice."""

    def respelled(self) -> Order:
        """The same order with `one_spelling` for each name."""
        notes = list(self.notes)
        if not (
            new := one_spelling({*self.elements, *(name for pair in self.pairs for name in pair)}, notes)
        ):
            return self
        elements = list(dict.fromkeys(new.get(name, name) for name in self.elements))
        pairs = [(new.get(a, a), new.get(b, b)) for a, b in self.pairs]
        return Order(elements, pairs, notes, self.place, self.advice)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a file or a part of it before the message of an error."""
    try:
        yield
    except (InputError, LimitError) as error:
        message = str(error)
        if not place or message.startswith(f"{place}, line "):
            raise
        raise type(error)(f"{place}{', ' if message.startswith('line ') else ': '}{message}") from None


def line_at(text: str, position: int) -> str:
    return f"line {text.count(chr(10), 0, position) + 1}"


def quoted(name: str) -> str:
    """A name for a message, cut short if it is long."""
    return repr(name if len(name) <= 60 else name[:57] + "...")


def listed(names: Iterable[str], most: int = 6) -> str:
    """Some names for a message.

    >>> listed("abcd", most=2)
    "'a', 'b' and 2 more"
    """
    names = list(names)
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most} more" * (len(names) > most))


def lookalikes(names: Iterable[str]) -> str:
    """A remark on two names that may have been meant as one; empty if there are none.

    >>> lookalikes(["Top", "a", "top"])
    "'Top' and 'top' are different names"
    """
    seen: dict[str, str] = {}
    for name in names:
        first = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().strip(), name)
        if first != name:
            return f"{first[:60]!a} and {name[:60]!a} are different names"
    return ""


def one_spelling(names: Iterable[str], notes: list[str]) -> dict[str, str]:
    """Where a name comes with an accent both in its letter and after it, each spelling with the former.

    >>> one_spelling(["\\xe9", "e\\u0301", "o\\u0308"], []) == {"\\xe9": "\\xe9", "e\\u0301": "\\xe9"}
    True
    """
    spellings: dict[str, set[str]] = {}
    for name in names:
        spellings.setdefault(unicodedata.normalize("NFC", name), set()).add(name)
    if twice := sorted(name for name, found in spellings.items() if len(found) > 1):
        notes.append(f"the two spellings in Unicode of {listed(twice)} were taken as one name")
    return {spelling: name for name in twice for spelling in spellings[name]}


def names_of(ids: Mapping[str, str], labels: Mapping[str, str], notes: list[str]) -> dict[str, str]:
    """Each node's name: its label if the labels tell all nodes apart, else what ``ids`` gives."""
    shown = {node: labels.get(node, name) for node, name in ids.items()}
    if len(set(shown.values())) == len(ids) and all(labels.get(node, True) for node in ids):
        return shown
    if any(labels.get(node) for node in ids):
        notes.append("some labels are empty or repeated, so the elements are named by their ids")
    return dict(ids) if len(set(ids.values())) == len(ids) else {node: node for node in ids}


def pairs_of(names: Sequence[str], relation: Array) -> list[Pair]:
    """Pairs that generate the same order as a Boolean matrix: just the covers, if it is an order."""
    sizes = relation.sum(axis=1)
    ranked = np.argsort(-sizes, kind="stable")
    masks, sizes = row_masks(relation[np.ix_(ranked, ranked)]), sizes[ranked].tolist()
    names = [names[index] for index in ranked]
    pairs = []
    for a, mask in enumerate(masks):
        check_time()
        rest = mask & ~(1 << a)
        while rest:
            b = (rest & -rest).bit_length() - 1
            pairs.append((names[a], names[b]))
            # By induction on the size of a row, the pairs kept generate all of a smaller row.
            rest &= ~(1 << b | (masks[b] if sizes[b] < sizes[a] else 0))
    return pairs
