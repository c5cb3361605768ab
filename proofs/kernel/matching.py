"""Which instances a step speaks of. A poor hint can lose a proof, but cannot make one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from proofs.kernel.quantifiers import Hint, body, kind, put, variables
from proofs.kernel.terms import Term


@dataclass(frozen=True)
class _Part:
    """What a fact says, for all values of the variables of the ``atoms`` that lead to it."""

    formula: Term
    atoms: tuple[tuple[Term, tuple[Term, ...]], ...] = ()
    premises: tuple[Term, ...] = ()


def hint_for(facts: Sequence[Term], step: Term, conclusion: Term) -> Hint | None:
    """If a step is an instance of a fact or a law of a quantifier, or its conclusion follows at once.

    With Q for ``forall x. F``, the laws are ``Q implies F[t]`` and ``exists x. (F implies Q)``. With Q for
    ``exists x. F``, they are ``F[t] implies Q`` and ``exists x. (Q implies F)``.
    """
    if kind(step) == "exists" and (inside := body(step, bound := variables(step))).head == "=>":
        for atom, wanted in zip(inside.args, ("exists", "forall"), strict=True):
            outside = kind(atom) == wanted and not atom.free.intersection(bound)
            if outside and [own.sort for own in variables(atom)] == [own.sort for own in bound]:
                return Hint(chosen=atom)
    parts = [part for fact in facts for part in _parts(fact)]
    known = {part.formula for part in parts if not part.atoms and not part.premises}
    tries = [(part, conclusion) for part in parts if part.premises and not part.atoms]
    if step.head == "=>":
        premise, consequence = step.args
        if kind(consequence) == "exists":
            opened = consequence, variables(consequence)
            tries.append((_Part(body(*opened), (opened,)), premise))
        if kind(premise) == "forall":
            tries += ((part, consequence) for part in _parts(premise))
    for part, target in (*tries, *((part, step) for part in parts)):
        values: dict[Term, Term] = {}
        open_ = {own for _, bound in part.atoms for own in bound}
        if _matches(part.formula, target, open_, values) and all(
            _is_known(put(premise, values), known) for premise in part.premises
        ):
            pairs = ((put(atom, values), [put(own, values) for own in bound]) for atom, bound in part.atoms)
            return Hint(tuple((atom, tuple(chosen)) for atom, chosen in pairs))
    return None


def _is_known(formula: Term, known: set[Term]) -> bool:
    return formula in known or (formula.head == "and" and all(_is_known(arg, known) for arg in formula.args))


@lru_cache(maxsize=1024)
def _parts(fact: Term) -> list[_Part]:
    def parts(part: _Part) -> Iterator[_Part]:
        yield part
        formula = part.formula
        if kind(formula) == "forall":
            bound = variables(formula)
            yield from parts(_Part(body(formula, bound), (*part.atoms, (formula, bound)), part.premises))
        elif formula.head == "=>":
            yield from parts(_Part(formula.args[1], part.atoms, (*part.premises, formula.args[0])))
        for conjunct in formula.args if formula.head == "and" else ():
            yield from parts(replace(part, formula=conjunct))

    return list(parts(_Part(fact)))


def _matches(pattern: Term, target: Term, open_: set[Term], values: dict[Term, Term]) -> bool:
    if pattern in open_:
        return pattern.sort == target.sort and values.setdefault(pattern, target) == target
    if pattern.head != target.head or len(pattern.args) != len(target.args):
        return False
    return all(_matches(*pair, open_, values) for pair in zip(pattern.args, target.args, strict=True))
