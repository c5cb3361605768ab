"""What the kernel says in the claim language itself: the cited axioms, the sorts and the median."""

from __future__ import annotations

import itertools
from functools import cache
from importlib.resources import files

from lattices.errors import WlpError
from proofs.language.claim import Claim, File
from proofs.language.documents import Document
from proofs.language.files import declared, prelude
from proofs.language.syntax import Source
from proofs.language.tree import Definition, Node

MAX_LISTED_TERMS = 9


class NotProved(WlpError):
    """A rule does not apply, or Z3 did not confirm a step. It says nothing about the truth of the goal."""


@cache
def _axioms_file() -> File:
    text = (files("proofs.kernel") / "axioms.wlp").read_text(encoding="utf-8")
    return declared(Document(Source(text, "<axioms>", keep=True)))


def axioms() -> dict[str, Claim]:
    return dict(_axioms_file().results)


def side_conditions() -> dict[str, Definition]:
    """What each sort that is only a part of its type asks of a value."""
    of_set_functions = {sort: prelude()[sort] for sort in ("binary", "isotone", "antitone", "measure")}
    return of_set_functions | _axioms_file().definitions


def family(part: Node) -> tuple[Node, Node]:
    """The subset D and the vector [i: index -> t] of a family [i in D -> t]."""
    if part.op != "map" or part.args[0].op != "in":
        raise NotProved("a family must be written inside its median, not through a definition")
    guard, body = part.args
    return guard.args[1], Node("map", "vector", (Node("true", "formula"), body), part.data)


@cache
def median(op: str, types: tuple[str, ...]) -> Definition:
    """The median of elements, vectors and families: the join, over all majorities, of their meets.

    A family takes two parameters, its subset and its vector.

    >>> print(median("median", ("element",) * 3).text)
    def m(c0: element, c1: element, c2: element) = (c0 & c1) | (c0 & c2) | (c1 & c2)
    >>> print(median("median", ("vector",)).text)
    def m(x0: vector) = (join S0: subset where 2 * (card(S0) + 0) > card(N) + 0. (meet i in S0. x0[i]))
    """
    outer, inner, big, small = ("|", "&", "join", "meet") if op == "median" else ("&", "|", "meet", "join")
    headings = {"element": "c{0}: element", "vector": "x{0}: vector", "family": "D{0}: subset, x{0}: vector"}
    listed = [f"c{k}" for k, type_ in enumerate(types) if type_ == "element"]
    indexed = {
        k: "N" if type_ == "vector" else f"D{k}" for k, type_ in enumerate(types) if type_ != "element"
    }
    if len(types) > MAX_LISTED_TERMS:
        raise NotProved(f"a median lists more than {MAX_LISTED_TERMS} arguments")

    def majorities(chosen: tuple[str, ...]) -> str:
        """Those that hold exactly these of the listed elements."""
        terms = f" {inner} ".join([*chosen, *(f"({small} i in S{k}. x{k}[i])" for k in indexed)])
        if not indexed:
            return f"({terms})"
        count = " + ".join([*(f"card(S{k})" for k in indexed), str(len(chosen))])
        total = " + ".join([*(f"card({domain})" for domain in indexed.values()), str(len(listed))])
        inside = "".join(f"S{k} <= {domain} and " for k, domain in indexed.items() if domain != "N")
        names = " ".join(f"S{k}" for k in indexed)
        return f"({big} {names}: subset where {inside}2 * ({count}) > {total}. {terms})"

    sizes = range(len(listed) + 1) if indexed else [len(listed) // 2 + 1]
    body = f" {outer} ".join(
        majorities(some) for size in sizes for some in itertools.combinations(listed, size)
    )
    parameters = ", ".join(headings[type_].format(k) for k, type_ in enumerate(types))
    return declared(Document(Source(f"def m({parameters}) = {body}", "<median>"))).definitions["m"]
