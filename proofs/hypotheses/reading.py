"""From a goal to clauses that have no model, each with the steps by which a proof reaches its instances."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial, reduce

from lattices.limits import check_time
from proofs.hypotheses.terms import Clause, Operation, Pair, Step, Term, Terms, Witness
from proofs.kernel.theorem import Theorem
from proofs.kernel.vocabulary import NotProved, median
from proofs.language.tree import COMPARISONS, TRUE, Node, Variable, free, substituted, value, walk

MAX_CLAUSES = 500
"""A disjunction that takes more clauses than this is not read."""
MAX_PARTS = 20_000
"""The most terms and formulas that are read, since nested definitions can double them again and again."""
_LISTED_MEDIAN = 5


@dataclass(frozen=True)
class _Scope:
    variables: tuple[Variable, ...] = ()
    steps: tuple[Step, ...] = ()
    values: Mapping[Variable, Term] = field(default_factory=dict)


@dataclass(frozen=True)
class _Part:
    """A clause, or some of its disjuncts."""

    premises: tuple[Pair, ...] = ()
    cases: tuple[tuple[Pair, ...], ...] = ()
    steps: tuple[Step, ...] = ()


class Reader:
    """Gathers `clauses`. A formula that is not about elements counts as true, and so says nothing."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.clauses: list[Clause] = []
        self._operations: dict[Hashable, Operation] = {}
        self._choices: set[Term] = set()
        self._variables: dict[Variable, None] = {}
        self._parts = 0

    def deny(self, goal: Node) -> Node:
        """Fix the leading variables, assume the hypotheses, and deny the conclusion, which is returned."""
        named: dict[Variable, Node] = {}
        while goal.op in ("forall", "implies", "let"):
            first = substituted(goal.args[0], named)
            if goal.op == "let":
                named[goal.data] = first
            else:
                self.assume(first)
            goal = goal.args[1]
        conclusion = substituted(goal, named)
        self._keep(self._read(conclusion, False, _Scope()), denies=True)
        return conclusion

    def assume(self, fact: Node, axiom: Theorem | None = None) -> None:
        self._in_force(fact, _Scope(), axiom, stated=axiom is None)

    def _in_force(self, fact: Node, scope: _Scope, axiom: Theorem | None, *, stated: bool) -> None:
        """``stated`` is whether the kernel has the fact as it stands, so that it takes no step."""
        self._count()
        node = _opened(fact)
        if node.op == "and":
            for part in node.args:
                self._in_force(part, scope, axiom, stated=stated)
        elif node.op == "forall" and (block := _block(node)):
            self._in_force(block[1], self._for_each(block[0], scope), axiom, stated=False)
        elif node.op == "exists" and (block := _block(node)):
            self._in_force(block[1], self._after(block[1], scope, block[0], axiom), None, stated=True)
        else:
            scope = scope if stated else self._after(fact, scope, (), axiom)
            self._keep(self._read(fact, True, scope))

    def _for_each(self, variables: tuple[Variable, ...], scope: _Scope) -> _Scope:
        self._variables.update(dict.fromkeys(variables))
        values = {**scope.values, **{variable: self.terms.make(variable) for variable in variables}}
        return _Scope(scope.variables + variables, scope.steps, values)

    def _after(
        self, said: Node, scope: _Scope, witnesses: tuple[Variable, ...], axiom: Theorem | None = None
    ) -> _Scope:
        step = Step(said, scope.variables, scope.steps, witnesses, axiom)
        args = [scope.values[variable] for variable in scope.variables]
        named = {variable: self.terms.make(Witness(step, variable), *args) for variable in witnesses}
        return replace(scope, steps=(*scope.steps, step), values={**scope.values, **named})

    def _read(self, formula: Node, holds: bool, scope: _Scope) -> list[_Part]:
        """Clauses that follow if the formula holds, or if it fails."""
        self._count()
        node = _opened(formula)
        op, args = node.op, node.args
        if op == "true":
            return [] if holds else [_Part(steps=scope.steps)]
        if op == "not":
            return self._read(args[0], not holds, scope)
        if op in ("and", "or", "implies"):
            signs = [not holds, holds] if op == "implies" else [holds] * len(args)
            parts = [self._read(arg, sign, scope) for arg, sign in zip(args, signs, strict=True)]
            return list(itertools.chain(*parts)) if (op == "and") == holds else _either(parts)
        if op == "iff":
            sides = [
                [self._read(args[0], sign, scope), self._read(args[1], sign != holds, scope)]
                for sign in (False, True)
            ]
            return [*_either(sides[0]), *_either(sides[1])]
        if op in ("forall", "exists") and (block := _block(node)):
            variables, body = block
            said = Node("implies", "formula", (formula, body) if holds else (body, formula))
            if (op == "forall") == holds:
                return self._read(body, holds, self._after(said, self._for_each(variables, scope), ()))
            return self._read(body, holds, self._after(said, scope, variables))
        if op in COMPARISONS and args[0].type == "element":
            return self._compared(op, *(self._term(arg, scope) for arg in args), holds, scope.steps)  # type: ignore[call-arg, arg-type]
        return []

    @staticmethod
    def _compared(op: str, left: Term, right: Term, holds: bool, steps: tuple[Step, ...]) -> list[_Part]:
        up, down = ((right, left), (left, right))[:: 1 if op in (">", ">=") else -1]
        if op in ("<", ">"):
            if holds:
                return [_Part((), ((up,),), steps), _Part((down,), (), steps)]
            return [_Part((up,), ((down,),), steps)]
        pairs = (up, down) if op in ("=", "!=") else (up,)
        return [_Part((), (pairs,), steps) if holds != (op == "!=") else _Part(pairs, (), steps)]

    def _term(self, node: Node, scope: _Scope) -> Term:
        self._count()
        node = unfolded(node)
        op, args = node.op, node.args
        if op == "var" and node.data in scope.values:
            return scope.values[node.data]
        if op in ("bottom", "top"):
            return self.terms.make(op)
        if op in ("meet", "join"):
            return reduce(partial(self.terms.make, op), (self._term(arg, scope) for arg in args))
        types = tuple(arg.type for arg in args)
        if op in ("median", "dual_median") and set(types) == {"element"} and len(args) <= _LISTED_MEDIAN:
            return self._term(Node("call", "element", args, median(op, types)), scope)
        inner: dict[Variable, Node] = {}
        shape, key = _hollowed(node, {}, inner, top=True)
        operation = self._operations.setdefault(key, Operation(shape, tuple(inner)))
        term = self.terms.make(operation, *(self._term(part, scope) for part in inner.values()))
        if op == "if" and term not in self._choices:
            self._choices.add(term)
            self._define_choice(term, node, replace(scope, steps=()))
        return term

    def _define_choice(self, term: Term, node: Node, scope: _Scope) -> None:
        condition, *branches = node.args
        if not any(part.op in ("forall", "exists") for part in walk(condition)):
            for branch, taken in zip(branches, (True, False), strict=True):
                equal = self._compared("=", term, self._term(branch, scope), True, ())
                self._keep(_either([self._read(condition, not taken, scope), equal]))

    def _keep(self, parts: Iterable[_Part], *, denies: bool = False) -> None:
        for part in parts:
            halves = [((pair,),) for pair in part.cases[0]] if len(part.cases) == 1 else [part.cases]
            for cases in halves:
                sides = [side for pairs in (part.premises, *cases) for pair in pairs for side in pair]
                used = frozenset().union(*(side.variables for side in sides))
                variables = tuple(variable for variable in self._variables if variable in used)
                self.clauses.append(Clause(variables, part.premises, cases, part.steps, denies))

    def _count(self) -> None:
        check_time()
        self._parts += 1
        if self._parts > MAX_PARTS:
            raise NotProved(f"with its definitions written out, it has more than {MAX_PARTS:,} parts")


def unfolded(node: Node) -> Node:
    """The same value, with no call at the top and no ``[v -> t]`` applied there."""
    if node.op == "call":
        return unfolded(substituted(node.data.body, dict(zip(node.data.parameters, node.args, strict=True))))
    if node.op == "at" and (table := unfolded(node.args[0])).op == "map":
        return unfolded(substituted(table.args[1], {table.data: node.args[1]}))
    return node


def _opened(formula: Node) -> Node:
    while formula.op in ("call", "let"):
        if formula.op == "let":
            formula = substituted(formula.args[1], {formula.data: formula.args[0]})
        else:
            formula = unfolded(formula)
    return formula


def _block(node: Node) -> tuple[tuple[Variable, ...], Node] | None:
    """New variables for a run of one quantifier, and what it says of them. None unless all are elements."""
    node, op = substituted(node, {}), node.op
    variables, guards = [], []
    while node.op == op:
        variables.append(node.data)
        guards += [node.args[0]] * (node.args[0].op != TRUE.op)
        node = node.args[1]
    if any(variable.sort != "element" for variable in variables):
        return None
    if guards:
        guard = Node("and", "formula", tuple(guards)) if guards[1:] else guards[0]
        node = Node("implies" if op == "forall" else "and", "formula", (guard, node))
    return tuple(variables), node


def _either(disjuncts: list[list[_Part]]) -> list[_Part]:
    if math.prod(map(len, disjuncts)) > MAX_CLAUSES:
        return []
    return [
        _Part(
            tuple(_distinct(part.premises for part in parts)),
            tuple(_distinct(part.cases for part in parts)),
            tuple(_distinct(part.steps for part in parts)),
        )
        for parts in itertools.product(*disjuncts)
    ]


def _distinct(groups: Iterable[Iterable[Hashable]]) -> Iterator:  # type: ignore[type-arg]
    return iter(dict.fromkeys(itertools.chain(*groups)))


def _hollowed(
    node: Node, bound: Mapping[Variable, int], inner: dict[Variable, Node], *, top: bool = False
) -> tuple[Node, Hashable]:
    """A term with a hole for each largest element in it, and a key that ignores its binders' names."""
    if not top and node.type == "element" and not free(node) & bound.keys():
        inner[hole := Variable("_", "element")] = node
        return value(hole), "_"
    if node.op == "var":
        return node, bound.get(node.data, node.data)
    data = node.data
    if isinstance(data, Variable):
        bound, data = {**bound, data: len(bound)}, data.sort
    parts = [_hollowed(arg, bound, inner) for arg in node.args]
    shape = Node(node.op, node.type, tuple(part for part, _ in parts), node.data)
    meant = data if node.op not in ("median", "dual_median", "const", "tuple") else None
    return shape, (node.op, node.type, meant, *(key for _, key in parts))
