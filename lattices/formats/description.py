"""What a lattice is, with the elements that show each property that it lacks."""

from __future__ import annotations

from typing import Any

from lattices.lattice import Lattice
from lattices.structure import witnesses

_MOST_COVERS = 100


def describe(lattice: Lattice) -> dict[str, Any]:
    """The lattice's properties, `witnesses` and notes. As JSON it is a lattice file too.

    >>> from lattices import N5
    >>> describe(N5)["modular"], describe(N5)["witnesses"]["N5"]
    (False, ['0', 'a', 'b', 'c', '1'])
    """
    return {
        "name": lattice.name,
        "size": len(lattice),
        "bottom": lattice.bottom,
        "top": lattice.top,
        "chain": lattice.is_chain,
        "boolean": lattice.is_boolean,
        "distributive": lattice.is_distributive,
        "modular": lattice.is_modular,
        "witnesses": {kind: list(elements) for kind, elements in witnesses(lattice).items()},
        "notes": list(lattice.notes),
        **lattice.to_json(),
    }


def summary(lattice: Lattice) -> str:
    """What `describe` finds, for a person to read.

    >>> from lattices import chain
    >>> print(summary(chain(3)))
    chain:3: 3 elements, bottom '0', top '2'
    chain         yes
    boolean       no: '1' has no complement
    distributive  yes
    modular       yes
    covers        '0' < '1'
                  '1' < '2'
    """
    size = f"{len(lattice):,} element{'s' * (len(lattice) > 1)}"
    lines = [f"{lattice.name or 'a lattice'}: {size}, bottom {lattice.bottom!r}, top {lattice.top!r}"]
    rows = [(kind, f"no: {why}" if why else "yes") for kind, why in _objections(lattice).items()]
    rows += [("" if number else "covers", text) for number, text in enumerate(_covers(lattice))]
    rows += [("note", note) for note in lattice.notes]
    return "\n".join([*lines, *(f"{heading:<14}{text}" for heading, text in rows)])


def _objections(lattice: Lattice) -> dict[str, str]:
    """For each property, why the lattice lacks it; empty if it has it."""
    found = witnesses(lattice)

    def told(kind: str, sentence: str) -> str:
        return sentence.format(*map(repr, found[kind])) if kind in found else ""

    pentagon = told("N5", "{1} < {2} and {3} form a pentagon (N5) between {0} and {4}")
    diamond = told("M3", "{1}, {2} and {3} form a diamond (M3) between {0} and {4}")
    undistributive = diamond or (pentagon and "it is not modular")
    return {
        "chain": told("incomparable", "{0} and {1} are incomparable"),
        "boolean": told("uncomplemented", "{0} has no complement")
        or (undistributive and "it is not distributive"),
        "distributive": undistributive,
        "modular": pentagon,
    }


def _covers(lattice: Lattice) -> list[str]:
    names, upper_covers = lattice.elements, lattice.tables.upper_covers
    if (count := sum(map(len, upper_covers))) > _MOST_COVERS:
        return [f"{count:,}, too many to list here"]
    return [
        f"{name!r} < {', '.join(repr(names[upper]) for upper in uppers)}"
        for name, uppers in zip(names, upper_covers, strict=True)
        if uppers
    ]
