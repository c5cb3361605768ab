"""One step of a deduction as a Lean term. It is put to Z3 in the two ways in which the kernel puts it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from proofs.kernel.matching import hint_for
from proofs.kernel.quantifiers import Hint, body, opaque, put
from proofs.kernel.terms import Symbol, Term, formula
from proofs.kernel.vocabulary import NotProved
from proofs.lean.declarations import Fact, Scope, applied, choices
from proofs.lean.ground import Ground
from proofs.lean.instances import Script
from proofs.lean.resolution import contradiction

EFFORTS = (1_000_000, 1_000_000, 3_000_000, 3_000_000, 10_000_000)
"""Z3's steps for each try, which has a seed of its own. Recording a proof changes its search."""

_TRIGGERS = ":mbqi false"
_CLOSURE = ":mbqi false :qi.max_multi_patterns 2 :qi.eager_threshold 40"
_MODELS = ":mbqi true"
"""The kernel never asks so. It is for a step that the kernel owed to a lucky choice of Z3's."""


@dataclass
class Step:
    """``whole`` is the step as it is stated. What is left of it, once its variables are fixed, is ``shown``.

    In Lean, ``never`` is the negation of the one and ``no`` that of the other.
    """

    scope: Scope
    cited: Sequence[Fact]
    facts: Sequence[Fact]
    whole: Term
    shown: Term

    @cached_property
    def _given(self) -> list[Fact]:
        return [*self.cited, *self.facts, Fact(formula("not", self.shown), "no")]

    @cached_property
    def hint(self) -> Hint | None:
        known = [opaque(fact.formula) for fact in (*self.cited, *self._given[::-1])]
        known += [part for fact in known if fact.head == "and" for part in fact.args]
        return hint_for(known, opaque(self.whole), opaque(self.shown))

    def lines(self, label: str, *, atoms_first: bool) -> list[str]:
        """A term of type ``False``."""
        if self.hint and (lines := contradiction(Ground(self.scope, self._with_atoms, {}))):
            return lines
        ways = [_CLOSURE, _TRIGGERS] if atoms_first else [_TRIGGERS, _CLOSURE]
        for (seed, effort), way in product(enumerate(EFFORTS), [*ways, _MODELS]):
            script = Script(self.scope.declarations, self._with_atoms if way == _CLOSURE else self._given)
            found = script.instances(effort, f"{way} :random_seed {seed}")
            for instances in () if found is None else (found, script.with_unspoken(found)):
                if lines := contradiction(Ground(self.scope, script.facts, instances)):
                    return lines
        raise NotProved(f"the instances that prove {label} were not found again")

    @cached_property
    def _with_atoms(self) -> list[Fact]:
        """An atom is the formula that it stands for, so each fact keeps its proof."""
        facts = [Fact(opaque(fact.formula), fact.proof) for fact in self._given]
        if self.hint:
            return [*facts, *self._laws(self.hint), Fact(formula("not", opaque(self.whole)), "never")]
        general = (fact for fact in self.cited if fact.formula.head == "forall")
        return facts + [Fact(replace(f.formula, args=(opaque(f.formula.args[0]),)), f.proof) for f in general]

    def _laws(self, hint: Hint) -> Iterator[Fact]:
        fixed = self.whole.free.union(*(fact.formula.free for fact in self._given))
        for atom, values in hint.instances:  # a variable that the step does not speak of may be anything
            any_ = {v: Term("some", v.sort) for term in (atom, *values) for v in term.free - fixed}
            yield self._law(put(atom, any_), [put(value, any_) for value in values], chosen=False)
        if (wanted := hint.chosen) and isinstance(wanted.head, Symbol):
            values = tuple(Term(one, one.meaning.sort, wanted.args) for one in choices(wanted.head))
            yield self._law(wanted, values, chosen=True)
            yield self._law(opaque(self.whole), values, chosen=False)

    def _law(self, atom: Term, values: Sequence[Term], *, chosen: bool) -> Fact:
        assert isinstance(atom.head, Symbol)
        rule = self.scope.declarations.rule(atom.head, chosen=chosen)
        proof = applied(rule, "K", *map(self.scope.text, atom.args if chosen else (*atom.args, *values)))
        sides = atom, body(atom, values)
        return Fact(
            formula("=>", *sides[:: 1 if (atom.head.meaning.head == "forall") != chosen else -1]), proof
        )
