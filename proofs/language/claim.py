"""A claim: a named, checked formula with its class and the arities at which it applies."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from lattices.limits import MAX_ARITY
from proofs.language.documents import Document
from proofs.language.syntax import Syntax
from proofs.language.tree import Definition, Node, UserClass, Variable, operands, walk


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
    """A claim file that holds this claim and the definitions and classes that it needs, with no proof."""
    formula: Node = field(repr=False, compare=False)
    arities: range = field(repr=False, default=range(1, MAX_ARITY + 1))
    user_class: UserClass | None = field(repr=False, compare=False, default=None)
    """The class that ``over`` names, if a file defines it. Its operations and laws are in the formula."""
    is_lemma: bool = field(repr=False, compare=False, default=False)
    origin: Origin | None = field(repr=False, compare=False, default=None)

    def applies_at(self, arity: int) -> bool:
        return arity in self.arities

    @property
    def base(self) -> str:
        """The one of the five classes that its lattices come from."""
        return self.user_class.base if self.user_class else self.over

    @property
    def has_proof(self) -> bool:
        return bool(self.origin and self.origin.proof)

    @cached_property
    def has_arity(self) -> bool:
        """False for a claim about elements and operations alone, which says the same at every arity."""
        types = {
            node.data.type if isinstance(node.data, Variable) else "element" for node in walk(self.formula)
        }
        types |= {node.type for node in walk(self.formula)}
        return any(type_ not in ("element", "formula") and not operands(type_) for type_ in types)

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


@dataclass(frozen=True, eq=False)
class File:
    """What a document declares. Its definitions and classes include those that it imports."""

    document: Document
    imports: tuple[File, ...]
    definitions: dict[str, Definition] = field(default_factory=dict)
    classes: dict[str, UserClass] = field(default_factory=dict)
    results: dict[str, Claim] = field(default_factory=dict)
    """Its own lemmas and claims, in order."""
    imported: dict[str, Claim] = field(default_factory=dict)

    @cached_property
    def is_plain(self) -> bool:
        """Whether it has only definitions, and claims with no proofs. Each claim's text then says it all."""
        helped = (claim.is_lemma or claim.has_proof for claim in self.results.values())
        return not (self.imports or self.classes or any(helped))


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a claim stands: its file, its syntax and that of its proof, and the definitions before it."""

    file: File
    syntax: Syntax
    proof: Syntax | None
    definitions: Mapping[str, Definition]

    @property
    def name(self) -> str:
        return str(self.syntax.children[1])
