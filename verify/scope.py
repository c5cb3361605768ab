"""What a run is asked to cover: its arities and its lattices, as users write them."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lattices.errors import InputError
from lattices.lattice import Lattice
from lattices.limits import MAX_ARITY, check_arity
from lattices.specs import LatticeLike, load_lattices
from proofs.language.claim import Claim

ArityLike = int | str | range | None
LatticesLike = LatticeLike | Iterable[LatticeLike]


@dataclass(frozen=True)
class Arities:
    """One arity or a range. If none was ``given``, 1..3, or a claim's first arity if that is later."""

    numbers: range = range(1, 4)
    given: bool = False

    @classmethod
    def read(cls, arity: ArityLike) -> Arities:
        """
        >>> Arities.read("2..4").numbers, Arities.read(3).numbers
        (range(2, 5), range(3, 4))
        """
        if arity is None:
            return cls()
        ends: Sequence[int] = [arity] if isinstance(arity, int) else []
        if isinstance(arity, range) and arity and arity.step == 1:
            ends = arity[0], arity[-1]
        elif isinstance(arity, str) and re.fullmatch(r"\s*[0-9]{1,99}(\s*\.\.\s*[0-9]{1,99})?\s*", arity):
            ends = [int(end) for end in arity.split("..")]
        if not ends or ends[0] > ends[-1]:
            only = "; only `wlp prove` covers all arities" if arity == "all" else ""
            raise InputError(f"an arity is a number or a range such as 1..3, not {arity!r}{only}")
        for end in ends:
            check_arity(end)
        return cls(range(ends[0], ends[-1] + 1), True)

    def of(self, claim: Claim) -> list[int]:
        """Those at which the claim applies. One is enough for a claim about elements alone."""
        own = [arity for arity in self.numbers if claim.applies_at(arity)]
        own = own if own or self.given else [claim.arities[0]]
        return own if claim.has_arity else own[:1]

    def label(self, claim: Claim) -> int | str:
        """The ``arity`` of a result that covers them all."""
        if self.of(claim)[0] not in self.numbers or len(self.numbers) == 1:
            return self.of(claim)[0]
        return f"{self.numbers[0]}..{self.numbers[-1]}"

    def applying(self, claims: Sequence[Claim]) -> tuple[list[Claim], list[str]]:
        """The claims that apply at one of them, and a note on each other claim."""
        notes = [
            f"{claim.name} is left out: it applies {_own(claim)}" for claim in claims if not self.of(claim)
        ]
        if len(notes) == len(claims):
            raise InputError(f"nothing to check at this arity: {claims[0].name} applies {_own(claims[0])}")
        return [claim for claim in claims if self.of(claim)], notes


def is_unbounded(claim: Claim) -> bool:
    """Whether the claim's heading gives no last arity."""
    return claim.arities.stop > MAX_ARITY


def _own(claim: Claim) -> str:
    listed = ", ".join(map(str, claim.arities[:3])) + ", ..." * (len(claim.arities) > 3)
    return f"only at {'arity' if len(claim.arities) == 1 else 'arities'} {listed}"


def read_lattices(lattices: LatticesLike) -> tuple[list[Lattice], list[str]]:
    """Every lattice that is meant, each with a name, and their readers' notes."""
    specs = lattices if isinstance(lattices, Iterable) and not isinstance(lattices, str) else [lattices]
    found = [lattice for spec in specs for lattice in load_lattices(spec)]
    if not found:
        raise InputError("no lattice was given")
    found = [
        lattice if lattice.name else lattice.named(f"lattice {at}") for at, lattice in enumerate(found, 1)
    ]
    return found, [f"{lattice.name}: {note}" for lattice in found for note in lattice.notes]


def check_names(claims: Iterable[Claim], lattices: Sequence[Lattice] | None) -> None:
    """Each element that a claim names is in each lattice. A class, which is None, has no names."""
    for claim in claims:
        for name in claim.element_names:
            if lattices is None:
                raise InputError(
                    f"{claim.name} names the element {name!r}, which a whole class does not have; "
                    "quantify over it, or use `wlp check` with a lattice"
                )
            for lattice in lattices:
                lattice.index(name)


def fingerprint(lattices: Iterable[Lattice]) -> str:
    digest = hashlib.sha256()
    for lattice in lattices:
        digest.update(json.dumps([lattice.name, lattice.elements, lattice.covers]).encode())
    return digest.hexdigest()
