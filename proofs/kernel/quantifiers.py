"""A second way to put a step to Z3: each quantified formula is an atom, tied to a few of its instances.

Z3 then has no trigger to miss and none to follow for ever. An atom is a symbol that means the quantified
formula, with no axiom to say so, and each law that is added is true of what it means.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from lattices.limits import check_time
from proofs.kernel.terms import Symbol, Term, formula, fresh, lift

Assertion = tuple[str, Term]
"""A comment, and a formula."""


@dataclass(frozen=True)
class Hint:
    """Atoms with values for their variables, and perhaps an atom whose witnesses the step asks for."""

    instances: tuple[tuple[Term, tuple[Term, ...]], ...] = ()
    chosen: Term | None = None


def with_atoms(
    cited: Sequence[Assertion], others: Sequence[Assertion], step: Term, hint: Hint | None
) -> list[Assertion]:
    """The assertions in their opaque form. With a hint, also some laws, and that the step as a whole fails.

    The laws are true whatever the hint is, once their new constants are chosen well.
    """
    found = [(comment, opaque(fact)) for comment, fact in (*cited, *others)]
    # A cited theorem keeps the variables that were left to Z3.
    found += [(comment, _inside(fact)) for comment, fact in cited if fact.head == "forall" and not hint]
    if hint:
        laws = [_law(atom, values, "forall") for atom, values in hint.instances]
        if hint.chosen:
            witnesses = variables(hint.chosen)
            laws += [_law(hint.chosen, witnesses, "exists"), _law(opaque(step), witnesses, "forall")]
        found += [("A law of a quantifier", law) for law in laws]
        found += [("The negation of the step", formula("not", opaque(step)))]
    return found


@lru_cache(maxsize=4096)
def opaque(term: Term) -> Term:
    """The formula with its definitions written out, and an atom for each quantified part."""
    if term.sort != "formula":
        return term
    if kind(term) == "call":
        return body(term, ())
    return lift(_inside(term)) if term.bound else _inside(term)


def _inside(term: Term) -> Term:
    return replace(term, args=tuple(map(opaque, term.args)))


def kind(term: Term) -> object:
    """``forall`` or ``exists`` for an atom, and ``call`` for a definition."""
    return term.head.meaning.head if isinstance(term.head, Symbol) else None


def variables(atom: Term) -> tuple[Term, ...]:
    """New ones, one for each variable that the atom binds."""
    assert isinstance(atom.head, Symbol)
    return tuple(fresh(variable.sort) for variable in atom.head.meaning.bound)


def body(atom: Term, values: Sequence[Term]) -> Term:
    """What an atom says of these values, or a definition of its arguments."""
    assert isinstance(atom.head, Symbol)
    meaning = atom.head.meaning
    given = zip((*atom.head.parameters, *meaning.bound), (*atom.args, *values), strict=True)
    return put(opaque(meaning.args[0]), dict(given))


def put(term: Term, values: Mapping[Term, Term]) -> Term:
    """Substitution in an opaque term, which binds nothing."""
    check_time()
    if isinstance(term.head, int):
        return values.get(term, term)
    return Term(term.head, term.sort, tuple(put(arg, values) for arg in term.args))


def _law(atom: Term, values: Sequence[Term], stronger: str) -> Term:
    """For any values, ``forall`` implies its body, which implies ``exists``. For some, the converse holds."""
    if kind(atom) not in ("forall", "exists"):
        raise TypeError("only a quantified formula has instances")
    sides = atom, body(atom, values)
    return formula("=>", *(sides if kind(atom) == stronger else sides[::-1]))
