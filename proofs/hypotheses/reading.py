"""From a goal to clauses that have no model, each with the steps by which a proof reaches its instances."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import TypeVar

from lattices.limits import check_time
from proofs.hypotheses.terms import Citation, Clause, Failure, Operation, Pair, Step, Term, Terms, Witness
from proofs.kernel.theorem import Theorem
from proofs.kernel.vocabulary import NotProved, median
from proofs.language.tree import (
    COMPARISONS,
    TRUE,
    Node,
    Variable,
    free,
    operands,
    substituted,
    unfolded,
    value,
    walk,
)

MAX_CLAUSES = 500
"""A disjunction that takes more clauses than this is not read."""
MAX_PARTS = 20_000
"""The most terms and formulas that are read, since nested definitions can double them again and again."""
MAX_DEPTH = 80
"""Of a term, where ``a & b & c`` is two levels."""
MAX_WAYS = 24
"""A conclusion that can fail in more ways than this gets one search for all of them."""
_MAX_FIXINGS = 12
"""The most ways to put the goal's own operations or vectors into one fact."""
_LISTED_MEDIAN = 5
"""A median of more elements than this is not written out."""
_T = TypeVar("_T")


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
        self._leading: list[Variable] = []
        self._laws: list[Node] = []
        """The definitions that are assumed of leading variables, such as the laws of a user's class."""
        self._parts = 0

    def deny(self, goal: Node) -> list[Failure]:
        """Fix the leading variables, assume the hypotheses, and list the ways for the conclusion to fail."""
        named: dict[Variable, Node] = {}
        while goal.op in ("forall", "implies", "let"):
            first = substituted(goal.args[0], named)
            if goal.op == "let":
                named[goal.data] = first
            else:
                self._leading += [goal.data] if goal.op == "forall" else []
                self._in_force(first, _Scope(), None, stated=True)
            goal = goal.args[1]
        return self._ways(substituted(goal, named), False, _Scope())

    def _ways(self, formula: Node, holds: bool, scope: _Scope) -> list[Failure]:
        """Each way for a formula to hold, or to fail, gets a search of its own with fewer terms."""
        self._count()
        node = _opened(formula)
        op, args = node.op, node.args
        if op == "not":
            return self._ways(args[0], not holds, scope)
        if op == ("exists" if holds else "forall") and (block := _block(node)):
            said = _implication(formula, block[1], holds)
            return self._ways(block[1], holds, self._after(said, scope, block[0]))
        if op == "=" and not holds and args[0].type == "element":
            op, args = "and", tuple(Node("<=", "formula", sides) for sides in (args, args[::-1]))
        ways: list[Failure] = []
        for together in _alternatives(op, args, holds):
            parts = [self._ways(*part, scope) for part in together]
            ways += (
                Failure(_distinct(way.supposed for way in chosen), _distinct(way.clauses for way in chosen))
                for chosen in itertools.islice(itertools.product(*parts), MAX_WAYS + 1)
            )
        if 0 < len(ways) <= MAX_WAYS:
            return ways
        supposed = Step(formula if holds else Node("not", "formula", (formula,)), (), scope.steps)
        return [Failure((supposed,), tuple(self._clauses(self._read(formula, holds, scope), denies=True)))]

    def cite(self, fact: Node, theorem: Callable[[], Theorem]) -> None:
        self._in_force(fact, _Scope(), Citation(theorem), stated=False)

    def rely_on(self, fact: Node, theorem: Callable[[], Theorem]) -> None:
        """The theorem is the goal with this fact for its conclusion."""
        scope = self._after(fact, _Scope(), (), Citation(theorem, tuple(map(value, self._leading))))
        self._in_force(fact, scope, None, stated=True)

    def _in_force(self, fact: Node, scope: _Scope, cited: Citation | None, *, stated: bool) -> None:
        """``stated`` is whether the kernel has the fact as it stands, so that it takes no step."""
        self._count()
        if _is_law(fact) and stated and not scope.variables:
            self._laws.append(fact)
        node = _opened(fact)
        if node.op == "and":
            for part in node.args:
                self._in_force(part, scope, cited, stated=stated)
        elif node.op == "implies" and any(_same(node.args[0], law) for law in self._laws):
            self._in_force(node.args[1], scope, cited, stated=False)
        elif node.op == "forall":
            variables, body = _run(node)
            for fixed in itertools.islice(self._fixings(variables, body), _MAX_FIXINGS):
                values = tuple(fixed.get(variable) or value(variable) for variable in variables)
                inner = self._for_each(tuple(each for each in variables if each not in fixed), scope)
                given = cited and Citation(cited.theorem, cited.values or values)
                self._in_force(substituted(body, fixed), inner, given, stated=False)
        elif node.op == "exists" and (block := _block(node)):
            self._in_force(block[1], self._after(block[1], scope, block[0], cited), None, stated=True)
        else:
            scope = scope if stated else self._after(fact, scope, (), cited)
            self.clauses += self._clauses(self._read(fact, True, scope))

    def _fixings(self, variables: tuple[Variable, ...], body: Node) -> Iterator[dict[Variable, Node]]:
        """The goal's own variables, for those that a law constrains and for those that are no elements."""
        premise, by_law = body.args[0] if body.op == "implies" else TRUE, {}
        if _is_law(premise) and (laws := [law for law in self._laws if law.data is premise.data]):
            pairs = zip(premise.args, laws[0].args, strict=True)
            if any(operands(arg.type) for arg in premise.args):
                by_law = {own.data: arg for own, arg in pairs if own.data in variables}
        others = [variable for variable in variables if variable.sort != "element" and variable not in by_law]
        choices = ([value(own) for own in self._leading if own.type == variable.sort] for variable in others)
        for chosen in itertools.product(*choices):
            yield by_law | dict(zip(others, chosen, strict=True))

    def _for_each(self, variables: tuple[Variable, ...], scope: _Scope) -> _Scope:
        self._variables.update(dict.fromkeys(variables))
        values = {**scope.values, **{variable: self.terms.make(variable) for variable in variables}}
        return _Scope(scope.variables + variables, scope.steps, values)

    def _after(
        self, said: Node, scope: _Scope, witnesses: tuple[Variable, ...], cited: Citation | None = None
    ) -> _Scope:
        step = Step(said, scope.variables, scope.steps, witnesses, cited)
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
        if op in ("and", "or", "implies", "iff"):  # each way for the opposite to be so is ruled out
            return [
                part
                for together in _alternatives(op, args, not holds)
                for part in _either([self._read(arg, not sign, scope) for arg, sign in together])
            ]
        if op in ("forall", "exists") and (block := _block(node)):
            variables, body = block
            said = _implication(formula, body, holds)
            if (op == "forall") == holds:
                return self._read(body, holds, self._after(said, self._for_each(variables, scope), ()))
            return self._read(body, holds, self._after(said, scope, variables))
        if op in COMPARISONS and args[0].type == "element":
            left, right = (self._term(arg, scope) for arg in args)
            if max(left.depth, right.depth) > MAX_DEPTH:
                raise NotProved(f"it has a term that is nested more than {MAX_DEPTH} deep")
            return self._compared(op, left, right, holds, scope.steps)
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
                self.clauses += self._clauses(_either([self._read(condition, not taken, scope), equal]))

    def _clauses(self, parts: Iterable[_Part], *, denies: bool = False) -> Iterator[Clause]:
        for part in parts:
            halves = [((pair,),) for pair in part.cases[0]] if len(part.cases) == 1 else [part.cases]
            for cases in halves:
                sides = [side for pairs in (part.premises, *cases) for pair in pairs for side in pair]
                used = frozenset().union(*(side.variables for side in sides))
                variables = tuple(variable for variable in self._variables if variable in used)
                yield Clause(variables, part.premises, cases, part.steps, denies)

    def _count(self) -> None:
        check_time()
        self._parts += 1
        if self._parts > MAX_PARTS:
            raise NotProved(f"with its definitions written out, it has more than {MAX_PARTS:,} parts")


def _opened(formula: Node) -> Node:
    while formula.op in ("call", "let"):
        if formula.op == "let":
            formula = substituted(formula.args[1], {formula.data: formula.args[0]})
        else:
            formula = unfolded(formula)
    return formula


def _is_law(fact: Node) -> bool:
    return fact.op == "call" and all(arg.op == "var" for arg in fact.args)


def _same(fact: Node, law: Node) -> bool:
    return _is_law(fact) and [part.data for part in (fact, *fact.args)] == [p.data for p in (law, *law.args)]


def _run(node: Node) -> tuple[tuple[Variable, ...], Node]:
    """New variables for a run of one quantifier, and what it says of them."""
    node, op = substituted(node, {}), node.op
    variables, guards = [], []
    while node.op == op:
        variables.append(node.data)
        guards += [node.args[0]] * (node.args[0].op != "true")
        node = node.args[1]
    if guards:
        guard = Node("and", "formula", tuple(guards)) if guards[1:] else guards[0]
        node = Node("implies" if op == "forall" else "and", "formula", (guard, node))
    return tuple(variables), node


def _block(node: Node) -> tuple[tuple[Variable, ...], Node] | None:
    """The same, if all the variables are elements."""
    variables, body = _run(node)
    return (variables, body) if all(variable.sort == "element" for variable in variables) else None


def _implication(quantified: Node, body: Node, holds: bool) -> Node:
    return Node("implies", "formula", (quantified, body) if holds else (body, quantified))


def _alternatives(op: str, args: tuple[Node, ...], holds: bool) -> list[list[tuple[Node, bool]]]:
    """The ways for a connective to hold, or to fail. Each says of some arguments whether they hold."""
    if op == "iff":
        return [[(args[0], sign), (args[1], sign == holds)] for sign in (True, False)]
    if op not in ("and", "or", "implies"):
        return []
    signed = list(zip(args, [not holds, holds] if op == "implies" else [holds] * len(args), strict=True))
    return [signed] if (op == "and") == holds else [[part] for part in signed]


def _either(disjuncts: list[list[_Part]]) -> list[_Part]:
    if len(disjuncts) > 1 and math.prod(map(len, disjuncts)) > MAX_CLAUSES:
        return []
    return [
        _Part(
            _distinct(part.premises for part in parts),
            _distinct(part.cases for part in parts),
            _distinct(part.steps for part in parts),
        )
        for parts in itertools.product(*disjuncts)
    ]


def _distinct(groups: Iterable[Iterable[_T]]) -> tuple[_T, ...]:
    return tuple(dict.fromkeys(itertools.chain(*groups)))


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
