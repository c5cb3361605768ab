"""What it takes to refute a claim at one arity: values of its leading variables that make a formula true."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lattices.zoo import chain
from proofs.ground.graph import BINDERS, POLYNOMIALITY, Graph, Term, Unknown, subterms
from proofs.ground.grounding import Environment, Grounder, finite_count
from proofs.language.claim import Claim
from proofs.language.evaluator import Evaluator
from proofs.language.tree import FINITE_SORTS, Variable, operands, walk


@dataclass(frozen=True)
class Case:
    """Values of the leading indices, subsets and permutations, and when the claim fails at them."""

    values: dict[Variable, Any]
    failure: Term
    interchangeable: tuple[int, ...] = ()
    """Each slot i of a vector that may be swapped with slot i + 1 without changing the values."""


class Problem:
    """The negation of a claim, in `cases`.

    With ``symmetry``, it keeps one case of each orbit under renaming the indices that the claim
    treats alike. ``size`` is as for `Grounder`.
    """

    def __init__(self, claim: Claim, arity: int, *, symmetry: bool = False, size: int | None = None) -> None:
        self.claim, self.arity, self.graph = claim, arity, Graph(arity)
        allowed = _swaps(claim, arity) if symmetry else []
        self.swaps, self.symmetric = allowed, bool(allowed)
        grounder, plain = Grounder(self.graph, size), Evaluator(chain(1), arity)
        variables = [binder.data for binder in claim.prefix]
        finite = [variable for variable in variables if variable.sort in FINITE_SORTS]
        if any(variable.type == "setfn" for variable in variables):
            grounder.check_copies(2**arity)
        self.unknowns: dict[Variable, Unknown] = {
            variable: self.graph.unknown(variable.sort) for variable in variables if variable not in finite
        }
        self.finite_cases = math.prod(finite_count(variable.sort, arity) for variable in finite)
        self.cases: list[Case] = []
        env = {variable: self.graph.value(unknown) for variable, unknown in self.unknowns.items()}
        grounder.check_copies(self.finite_cases)
        choices = itertools.product(*(plain.domain(variable.sort) for variable in finite))
        chosen = [dict(zip(finite, choice, strict=True)) for choice in choices]
        swaps = [_interchangeable(values, arity, allowed) for values in chosen]
        with grounder.copies(len(swaps) - swaps.count(None)):
            for values, slots in zip(chosen, swaps, strict=True):
                if slots is not None:
                    own = {v: grounder.subset(x) if v.sort == "subset" else x for v, x in values.items()}
                    self.cases.append(Case(values, self._failure(grounder, env | own), slots))

    def _failure(self, grounder: Grounder, env: Environment) -> Term:
        g = self.graph
        guards = g.all(grounder.value(binder.args[0], env) for binder in self.claim.prefix)
        return (
            guards if guards is g.false else g.all([guards, g.negate(grounder.value(self.claim.matrix, env))])
        )

    @cached_property
    def failure(self) -> Term:
        return self.graph.any(case.failure for case in self.cases)

    @cached_property
    def is_horn(self) -> bool:
        """Whether a failure in a finite lattice is always a failure in a subdirectly irreducible image of it.

        A homomorphism onto a lattice keeps each formula without negation true, and one such image
        keeps any single a <= b false. An arbitrary function or operation does not pass to an image.
        """
        for term in subterms(self.failure):
            unknown = term.data if term.op in (*BINDERS, "apply") else None
            arbitrary = unknown and (unknown.sort == "function" or operands(unknown.sort))
            if arbitrary or term.op in ("if", "named", *POLYNOMIALITY):
                return False
        return separations(self.failure) <= 1


def separations(formula: Term, free: frozenset[Term] = frozenset()) -> float:
    """At most how many atoms a <= b must be false for the formula to be true, not counting ``free`` ones."""
    needed: dict[Term, float] = {}
    for term in subterms(formula):
        parts = [needed[arg] for arg in term.args]
        if term.op == "nleq":
            needed[term] = term not in free
        elif term.op == "forall":
            needed[term] = math.inf if parts[0] else 0
        else:
            needed[term] = sum(parts) if term.op == "and" else max(parts, default=0)
    return needed[formula]


def _swaps(claim: Claim, arity: int) -> list[int]:
    """Each slot i such that the claim says the same with the indices i + 1 and i + 2 exchanged.

    That is so if it writes neither as a number or as n, never asks which of two indices is smaller, and
    never lists a function's arguments.
    """
    nodes = list(walk(claim.formula))
    if any(node.op in ("<", "<=", ">", ">=") and node.args[0].type == "index" for node in nodes):
        return []
    if any(node.op == "tuple" for node in nodes):
        return []
    written = {node.data for node in nodes if node.op == "literal" and node.type == "index"}
    written |= {arity for node in nodes if node.op == "last"}
    return [i for i in range(arity - 1) if not written & {i + 1, i + 2}]


def _interchangeable(values: dict[Variable, Any], arity: int, swaps: list[int]) -> tuple[int, ...] | None:
    """None unless the indices that may be swapped are in order of their role, as in a case of each orbit."""
    sets = [{x} if v.sort == "index" else x for v, x in values.items() if v.sort != "permutation"]
    roles = [[i not in members for members in sets] for i in range(1, arity + 1)]
    if any(roles[i] > roles[i + 1] for i in swaps):
        return None
    return tuple(i for i in swaps if roles[i] == roles[i + 1])
