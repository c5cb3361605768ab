"""A claim: a named, checked formula with its class and the arities at which it applies."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from lattices.limits import MAX_ARITY
from proofs.language.tree import Node, Variable, walk


@dataclass(frozen=True)
class Claim:
    """A statement about every lattice of a class. `parse_claims` and `load_claims` make them.

    >>> from proofs import load_claims
    >>> (claim,) = load_claims("example")
    >>> claim.over, claim.place, claim.applies_at(2), claim.applies_at(3)
    ('chains', 'Example 9', True, False)
    """

    name: str
    over: str
    description: str = field(repr=False)
    place: str = field(repr=False)
    """Where the statement stands in its source, such as ``Lemma 7``; empty when not given."""
    text: str = field(repr=False)
    """A claim file that holds this claim and the definitions of its own that it needs."""
    formula: Node = field(repr=False, compare=False)
    arities: range = field(repr=False, default=range(1, MAX_ARITY + 1))

    def applies_at(self, arity: int) -> bool:
        return arity in self.arities

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.name, self.over, self.description, self.place, self.text, self.arities)

    @cached_property
    def has_arity(self) -> bool:
        """False for a claim about elements alone, which says the same at every arity."""
        return any(
            node.type not in ("element", "formula")
            or (isinstance(node.data, Variable) and node.data.sort != "element")
            for node in walk(self.formula)
        )

    @cached_property
    def element_names(self) -> tuple[str, ...]:
        """The names that it writes in quotes, which tie it to lattices that have them."""
        return tuple(dict.fromkeys(node.data for node in walk(self.formula) if node.op == "named"))

    @cached_property
    def prefix(self) -> tuple[Node, ...]:
        """The leading ``forall`` binders, outermost first. A counterexample gives their variables."""
        binders, node = [], self.formula
        while node.op == "forall":
            binders.append(node)
            node = node.args[1]
        return tuple(binders)

    @property
    def matrix(self) -> Node:
        """What follows the `prefix`."""
        return self.prefix[-1].args[1] if self.prefix else self.formula

    @cached_property
    def leading(self) -> dict[str, Variable]:
        """The variables of the `prefix` by name. One that a later variable shadows gets a prime."""
        found: dict[str, Variable] = {}
        for binder in reversed(self.prefix):
            name = binder.data.name
            while name in found:
                name += "′"
            found[name] = binder.data
        return dict(reversed(found.items()))


@lru_cache(maxsize=256)
def _rebuilt(name: str, over: str, description: str, place: str, text: str, arities: range) -> Claim:
    """A claim goes to another process as its text."""
    from proofs.language.parser import parse_claims

    return Claim(name, over, description, place, text, parse_claims(text, source=name)[0].formula, arities)
