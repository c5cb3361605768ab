"""Which instances a step speaks of. A poor hint can lose a proof, but cannot make one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from proofs.kernel.quantifiers import Hint, body, kind, put, variables
from proofs.kernel.terms import Term

_Opened = tuple[tuple[Term, tuple[Term, ...]], ...]
"""The atoms on the way to a part of a fact, each with its variables."""


def hint_for(facts: Sequence[Term], step: Term, conclusion: Term) -> Hint | None:
    """If a step is an instance of a fact or a law of a quantifier, or its conclusion follows at once.

    With Q for ``forall x. F``, the laws are ``Q implies F[t]`` and ``exists x. (F implies Q)``. With Q for
    ``exists x. F``, they are ``F[t] implies Q`` and ``exists x. (Q implies F)``.
    """
    if kind(step) == "exists":
        inside = body(step, bound := variables(step))
        for atom, wanted in (
            zip(inside.args, ("exists", "forall"), strict=True) if inside.head == "=>" else ()
        ):
            outside = kind(atom) == wanted and not atom.free.intersection(bound)
            if outside and [own.sort for own in variables(atom)] == [own.sort for own in bound]:
                return Hint(chosen=atom)
    if any(_detaches(fact, conclusion, facts) for fact in facts):
        return Hint()
    tries = [(_parts(fact), step) for fact in facts]
    if step.head == "=>":
        premise, consequence = step.args
        if kind(premise) == "forall":
            tries.insert(0, (_parts(premise), consequence))
        if kind(consequence) == "exists":
            opened = ((consequence, variables(consequence)),)
            tries.insert(0, ([(opened, body(*opened[0]))], premise))
    for parts, target in tries:
        for opened, part in parts:
            values: dict[Term, Term] = {}
            if _matches(part, target, {own for _, bound in opened for own in bound}, values):
                pairs = ((put(atom, values), [put(own, values) for own in bound]) for atom, bound in opened)
                return Hint(tuple((atom, tuple(chosen)) for atom, chosen in pairs))
    return None


def _detaches(fact: Term, conclusion: Term, facts: Sequence[Term]) -> bool:
    """Whether the fact says that some of the facts imply the conclusion."""
    if fact.head != "=>":
        return False
    premise, rest = fact.args
    if rest != conclusion and not _detaches(rest, conclusion, facts):
        return False
    return premise in facts or (premise.head == "and" and all(part in facts for part in premise.args))


@lru_cache(maxsize=1024)
def _parts(fact: Term) -> list[tuple[_Opened, Term]]:
    def parts(part: Term, opened: _Opened) -> Iterator[tuple[_Opened, Term]]:
        yield opened, part
        if kind(part) == "forall":
            bound = variables(part)
            yield from parts(body(part, bound), (*opened, (part, bound)))
        for conjunct in part.args if part.head == "and" else ():
            yield from parts(conjunct, opened)

    return list(parts(fact, ()))


def _matches(pattern: Term, target: Term, open_: set[Term], values: dict[Term, Term]) -> bool:
    if pattern in open_:
        return pattern.sort == target.sort and values.setdefault(pattern, target) == target
    if pattern.head != target.head or len(pattern.args) != len(target.args):
        return False
    return all(_matches(*pair, open_, values) for pair in zip(pattern.args, target.args, strict=True))
