"""Which way the edges of a file point. The wrong guess gives the dual, so every guess is shown."""

from __future__ import annotations

import re
from typing import NamedTuple

from lattices.formats.reading import Order, Pair, listed

_BOTTOMS = {"bottom", "bot", "⊥", "∅", "ø", "{}", "{ }", "empty", "emptyset", "\\emptyset", "\\bot", "zero"}
_TOPS = {"top", "⊤", "\\top"}
_SIGNS = {
    "up": r"< <= =< ≤ ⩽ ≺ ≼ ⪯ ⋖ <: ⊂ ⊆ ⊏ ⊑ \le \leq \leqslant \lt \prec \preceq \lessdot \subset \subseteq "
    "\\sqsubseteq leq le lt below isbelow lessthan "
    "coveredby iscoveredby isa subclassof subsetof partof childof divides",
    "down": r"> >= ≥ ⩾ ≻ ≽ ⪰ ⋗ :> ⊃ ⊇ ⊐ ⊒ \ge \geq \geqslant \gt \succ \succeq \gtrdot \supset \supseteq "
    "geq ge gt above isabove greaterthan covers contains superclassof parentof",
    "arrow": r"-> --> => → ⟶ \to \rightarrow",
    "back": "<- <-- ←",
}
SIGNS = {sign: way for way, signs in _SIGNS.items() for sign in signs.split()}
"""What may stand between two names. An arrow does not say which of them is the lower."""


class Clue(NamedTuple):
    """Whether edges go from lower to upper, and the reason to think so."""

    upward: bool
    reason: str


def by_names(edges: list[Pair]) -> Clue | None:
    """What the ends are called: ``bottom``, ``top``, ``∅``, or 0 and 1 together.

    >>> by_names([("1", "a"), ("a", "0")]).upward, by_names([("a", "b")])
    (False, None)
    """
    starts, ends = ({name.lower() for name in side} for side in _ends(edges))
    up = bool(starts & _BOTTOMS or ends & _TOPS or (starts, ends) == ({"0"}, {"1"}))
    down = bool(ends & _BOTTOMS or starts & _TOPS or (starts, ends) == ({"1"}, {"0"}))
    return None if up == down else Clue(up, "by the names of the ends")


def upwards(edges: list[Pair], format: str, *, numerals: bool = True) -> Clue:
    """Edges go up, unless the ends' names say otherwise.

    Without ``numerals``, 0 and 1 say nothing where every name is a number, as a program's labels are.
    """
    numbered = not numerals and all(name.isdecimal() for edge in edges for name in edge)
    return (None if numbered else by_names(edges)) or Clue(True, f"the default for {format}")


def by_numbers(edges: list[Pair]) -> Clue | None:
    """A weaker sign: one end is 0, or the names are numbers that grow along every edge, or shrink.

    >>> by_numbers([("6", "2"), ("2", "1")]).upward
    False
    """
    starts, ends = _ends(edges)
    if ["0"] in (starts, ends):
        return Clue(starts == ["0"], "since one end is named 0")
    if all(re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", name) for edge in edges for name in edge):
        grows = {float(a) < float(b) for a, b in edges if a != b}
        if len(grows) == 1:
            return Clue(grows.pop(), "so that larger numbers are higher")
    return None


def oriented(elements: list[str], edges: list[Pair], clue: Clue, what: str, notes: list[str]) -> Order:
    """The order that a clue gives, with a note that names its bottom and top."""
    pairs = [(a, b) if clue.upward else (b, a) for a, b in edges if a != b]
    lowest, highest = _ends(pairs)
    if lowest and highest:
        way = "lower to upper" if clue.upward else "upper to lower"
        named = by_names(edges)
        doubt = ", although the names suggest the opposite" if named and named.upward != clue.upward else ""
        notes = [
            *notes,
            f"{what} read from {way}, {clue.reason}{doubt}: bottom {listed(lowest)}, top {listed(highest)}; "
            "put dual: before the name for the other way up",
        ]
    return Order(elements, pairs, notes)


def _ends(edges: list[Pair]) -> tuple[list[str], list[str]]:
    """The nodes that edges only leave, and those that they only reach."""
    tails = dict.fromkeys(a for a, b in edges if a != b)
    heads = dict.fromkeys(b for a, b in edges if a != b)
    return [a for a in tails if a not in heads], [b for b in heads if b not in tails]
