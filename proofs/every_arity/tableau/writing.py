"""A closed tableau as the steps of a proof. They give the kernel the witnesses and the instances, no more."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from lattices.lattice import is_subclass
from proofs.every_arity.formulas import Goal, conjunction, formula, have, quantified
from proofs.every_arity.library import theorem
from proofs.every_arity.tableau import points
from proofs.every_arity.tableau.expressions import Expr, Expressions, Literal, parts, written
from proofs.every_arity.tableau.laws import Closed, Congruence, Instance, Nested, Rise, Valid, Witnessed
from proofs.every_arity.tableau.model import application
from proofs.every_arity.tableau.rules import plain, run, shape
from proofs.kernel.theorem import Have, Reason, Theorem, Use, deduce
from proofs.kernel.vocabulary import NotProved
from proofs.language.printer import to_text
from proofs.language.tree import Node, Variable, free, value, walk

_Reason = TypeVar("_Reason")

_AT_A_POINT = ("bit", "least", "greatest")

EFFORT = 2_000_000
"""Z3's steps for putting the instances together."""

GLANCE = 100_000
"""The same, with no points: a shorter proof, where it will do."""


@dataclass(frozen=True, eq=False)
class Fact:
    """A proved result that the tableau is given. ``theorem`` is called only if the proof needs it."""

    formula: Node
    theorem: Callable[[], Theorem]
    is_choice: bool = False
    """It says that a finite set has a least member or the like. No finite model would ask for that."""


def proved(
    name: str, shows: str, goal: Node, made: Expressions, closed: Closed, over: str,
    hypotheses: Sequence[Expr] = (), names: dict[Expr, Node] | None = None,
) -> Theorem:  # fmt: skip
    """The goal, which has these hypotheses. ``names`` are for the witnesses that it speaks of."""

    def attempt(with_points: bool, effort: int) -> Theorem:
        writer = _Writer(name, made, closed, over, hypotheses, dict(names or {}), with_points)
        return deduce(name, shows, goal, *writer.proof(), effort=effort)

    if not is_subclass(over, "distributive"):
        return attempt(False, 4 * GLANCE)
    if not _needs_points(closed):
        with suppress(NotProved):
            return attempt(False, GLANCE)
    return attempt(True, EFFORT)


def _needs_points(closed: Closed) -> bool:
    return any(
        isinstance(reason, Rise) or (isinstance(reason, Witnessed) and reason.formula.op in _AT_A_POINT)
        for reason in closed.reasons
    ) or any(part.op == "true_in" for expr in closed.formulas for part in parts(expr, set()))


class _NoPoint(NotProved):
    """A step speaks of a point, in a proof that has none."""


class _Writer:
    def __init__(
        self, name: str, made: Expressions, closed: Closed, over: str, hypotheses: Sequence[Expr],
        names: dict[Expr, Node], with_points: bool,
    ) -> None:  # fmt: skip
        self.name, self.made, self.closed, self.over, self.with_points = name, made, closed, over, with_points
        self.names = names
        self.steps: list[Have] = []
        self.uses: list[Use] = []
        self.pairs: dict[Expr, points.Pair] = {}
        self.levels: dict[Expr, points.Pair] = {}
        self.taken = {v.name for expr in closed.formulas for v in self._constants(expr)}
        self.taken |= {node.data.name for node in names.values() if node.op == "var"}
        self.opened: set[Expr] = set()
        self.given: set[Literal] = set()
        for hypothesis in hypotheses:
            self._give(hypothesis, True)
        self.facts = {plain(made, made.read(each.formula), True): each for each in self._each(Fact)}

    def _each(self, kind: type[_Reason]) -> list[_Reason]:
        return [reason for reason in self.closed.reasons if isinstance(reason, kind)]

    def _constants(self, expr: Expr) -> list[Variable]:
        return [part.data for part in parts(expr, set()) if part.op == "var" and not part.witnesses]

    def _give(self, expr: Expr, holds: bool) -> None:
        """What a hypothesis says outright need not be repeated in front of its instances."""
        self.given.add(literal := plain(self.made, expr, holds))
        if (
            literal[0].op in ("and", "or", "implies")
            and (found := shape(self.made, *literal))
            and found.every
        ):
            for part in found.literals:
                self._give(*part)

    def proof(self) -> tuple[list[Have], Reason]:
        for reason in self.closed.reasons:
            with suppress(_NoPoint):
                match reason:
                    case Witnessed(terms=(first, *_)) if first.type != "point":
                        self.node(first)
                    case Instance():
                        self._instance(reason)
                    case Valid():
                        self._valid(reason)
                    case Congruence():
                        self._congruence(reason.left, reason.right)
        for rise in self._each(Rise):
            (p, x), y = map(self.node, rise.true.args), self.node(rise.false.args[1])
            self.uses.append(Use(theorem("values_entail"), (*self.levels[rise.entry], x, y, p)))
        cited = {use.theorem for use in self.uses}
        self.uses += [Use(each.theorem()) for each in self._each(Fact) if each.theorem() not in cited]
        for expr in self.closed.formulas:
            with suppress(_NoPoint):
                self._lemma(expr)
        if self.with_points:
            self._decide()
            for nested in self._each(Nested):
                self.uses.append(Use(theorem("chain_law"), tuple(self._pair(p)[0] for p in nested.points)))
        elif self.over == "chains":
            self.uses.append(Use(theorem("chain_law")))
        elif not is_subclass(self.over, "distributive"):
            self.uses += [*self._comparisons(), *[Use(theorem("modular_law"))] * (self.over == "modular")]
        return self.steps, Reason(tuple(self.uses))

    def node(self, expr: Expr) -> Node:
        """First it writes the steps that name the witnesses in the expression."""
        return written(expr, self._special)

    def _special(self, expr: Expr) -> Node | None:
        if expr.op == "true_in":
            point, vector = expr.args[0], self.node(expr.args[1])
            if expr not in self.levels:
                self.levels[expr] = self._narrow(point, lambda new, old: points.deciding(new, old, [vector]))
            return points.true_in(self.levels[expr], vector)
        if expr.op != "var" or not expr.witnesses:
            return None
        if expr not in self.names:
            self._witness(self.closed.sources[expr])
        return self.names[expr]

    def _variable(self, stem: str, sort: str) -> Variable:
        stem = stem.rstrip("0123456789")
        names = (f"{stem}{k}" for k in range(1, len(self.taken) + 2))
        self.taken.add(name := next(name for name in names if name not in self.taken))
        return Variable(name, sort)

    def _pair(self, point: Expr) -> points.Pair:
        if not self.with_points:
            raise _NoPoint
        if point not in self.pairs:
            low, high = self.closed.sources[point].formula.args
            self.pairs[point] = self.node(low), self.node(high)
        return self.pairs[point]

    def _narrow(
        self,
        point: Expr,
        narrowing: Callable[[points.Pair, points.Pair], points.Narrowing],
        *witness: Variable,
    ) -> points.Pair:
        old, (w, u) = self._pair(point), (self._variable(stem, "element") for stem in "wu")
        new = self.pairs[point] = value(w), value(u)
        said, use = narrowing(new, old)
        self.steps.append(have(points.some((w, u, *witness), said), use))
        return new

    def _witness(self, source: Witnessed) -> None:
        expr, holds = source.formula, source.holds
        if expr.op in _AT_A_POINT or any(part.op == "bit" for part in parts(expr, set())):
            return self._witness_at_point(source)
        if expr.op == "<=":
            found = shape(self.made, expr, True) if expr.args[0].type != "element" else None
            found = found or shape(self.made, expr, False, distributive=False).signed(False)  # type: ignore[union-attr]
            body = self.made.formula(
                "or", *(e if sign else self.made.formula("not", e) for e, sign in found.literals)
            )
            each = self.made.make("forall", "formula", self.made.true, body, data=found.variables[0])
            self.steps.append(have(formula("implies", self.node(each), self.node(expr))))
            expr = each
        whole, binders = self.node(expr), run(expr)
        outright = holds and (expr, holds) in self.given
        variables = [
            self._variable(b.data.data.name, b.data.data.sort if outright else b.data.type) for b in binders
        ]
        self.names.update(zip(source.terms, map(value, variables), strict=True))
        inside = self._inside(expr, source.terms)
        if not outright:
            inside = formula("implies", *((whole, inside) if holds else (inside, whole)))
        self.steps.append(have(quantified("exists", tuple(variables), inside)))

    def _witness_at_point(self, source: Witnessed) -> None:
        (witness,) = source.terms
        variable = self._variable(witness.data.name, witness.type)
        named = value(variable)
        if source.formula.op == "bit":
            point, big = source.formula.args[0], self.node(source.formula.args[1])
            if witness.type not in ("index", "subset"):
                raise NotProved("no term of a join over permutations can be chosen")
            self._narrow(
                point, lambda new, old: points.term(f"{self.name}-term", new, old, named, big), variable
            )
        elif source.formula.op in _AT_A_POINT:
            point, table, start = source.formula.args
            said = source.formula.op == "least", named, self.node(table), self.node(start)
            self._narrow(point, lambda new, old: points.extreme(new, old, *said), variable)
        else:
            low, high = source.formula.args[1].args[0], source.formula.args[1].args[1].args[0]
            x, y = (self.node(bit.args[1].args[0]) for bit in (low, high))
            self.levels[source.formula] = self._narrow(
                low.args[0], lambda new, old: points.entry(new, old, named, x, y), variable
            )
        self.names[witness] = named

    def _inside(self, quantifier: Expr, terms: Sequence[Expr]) -> Node:
        """What a run of binders says of these terms."""
        binders = run(quantifier)
        values = dict(zip((binder.data for binder in binders), terms, strict=True))
        asked = [condition for binder in binders for condition in self.made.conditions(binder)]
        *conditions, body = (
            self.node(self.made.substituted(e, values)) for e in (*asked, binders[-1].args[1])
        )
        if quantifier.op == "exists" or not conditions:
            return conjunction(*conditions, body)
        return formula("implies", conjunction(*conditions), body)

    def _instance(self, instance: Instance) -> None:
        made, expr, terms = self.made, instance.formula, instance.terms
        if terms[0].type == "point":
            return
        if expr.op == "bit":
            big = expr.args[1]
            guard, body = (self.node(made.substituted(arg, {big.data: terms[0]})) for arg in big.args)
            step = formula("<=", *(body, self.node(big))[:: 1 if big.op == "bigjoin" else -1])
            self.steps.append(have(step if guard.op == "true" else formula("implies", guard, step)))
        elif expr.op == "<=":
            sides = (
                made.formula("in", terms[0], s) if s.type == "subset" else made.at(s, terms[0])
                for s in expr.args
            )
            there = formula("implies" if expr.args[0].type == "subset" else "<=", *map(self.node, sides))
            if self.with_points or terms[0].type != "index":
                self.steps.append(have(formula("implies", self.node(expr), there)))
        elif fact := self.facts.get((expr, instance.holds)):
            self.uses.append(Use(fact.theorem(), tuple(map(self.node, terms))))
        elif not instance.holds:
            step = formula("implies", self._inside(expr, terms), self.node(expr))
            self.steps.append(have(step, witnesses=tuple(map(self.node, terms))))
        else:
            step = self._inside(expr, terms)
            outright = (expr, True) in self.given and step.op != "exists"
            self.steps.append(have(step if outright else formula("implies", self.node(expr), step)))

    def _valid(self, valid: Valid) -> None:
        """A step with a proof of its own, unless Z3 needs none."""
        step, asked = (
            self.node(valid.formula),
            [each for each in valid.closed.reasons if isinstance(each, Expr)],
        )
        hypotheses = tuple(map(self.node, asked))
        variables = sorted(free(formula("and", step, *hypotheses)), key=lambda variable: variable.name)
        goal, uses = Goal(tuple(variables), hypotheses, step), []
        bound = [binder.data.data for binder in run(valid.formula)] if valid.terms else []
        try:
            deduce(self.name, "", goal.closed, (), Reason(), effort=GLANCE // 10)
        except NotProved:
            goal = goal.showing(step)
            names = self.names | dict(zip(valid.terms, map(value, bound), strict=True))
            shows = to_text(goal.closed)
            law = proved(
                f"{self.name}-law", shows, goal.closed, self.made, valid.closed, self.over, asked, names
            )
            uses = [Use(law, tuple(map(value, goal.variables)))]
        self.steps.append(have(step, *uses))

    def _congruence(self, left: Expr, right: Expr) -> None:
        """Z3 sees for itself that equal arguments give equal values, once it looks whether they are equal."""
        pairs = zip(application(left)[1], application(right)[1], strict=True)
        same = [
            formula("=", self.node(a), self.node(b)) for a, b in pairs if a is not b and a.type != "index"
        ]
        if same and len(same) == sum(a is not b for a, b in zip(left.args, right.args, strict=True)):
            self.steps.append(
                have(formula("implies", conjunction(*same), formula("=", self.node(left), self.node(right))))
            )

    def _lemma(self, expr: Expr) -> None:
        if expr.op == "exists" and (easier := self.made.reworded(expr)):
            self.uses.append(Use(theorem(easier[1].name), tuple(map(self.node, easier[2]))))
        if expr.op == "bit" and (term := expr.args[1]).op == "if" and term not in self.opened:
            self.opened.add(term)
            (condition, then, otherwise), whole = map(self.node, term.args), self.node(term)
            self._open(condition, formula("=", whole, then), formula("=", whole, otherwise))
        if expr.op == "in" and (subset := expr.args[1]).op == "comprehension":
            asked = (
                self.node(self.made.substituted(arg, {subset.data: expr.args[0]})) for arg in subset.args
            )
            member = self.node(expr)
            self._open(
                conjunction(*(each for each in asked if each.op != "true")), member, formula("not", member)
            )
        if expr.op == "in" and (level := expr.args[1]).op == "true_in":
            self.node(level)
            values = *self.levels[level], self.node(level.args[1]), self.node(expr.args[0])
            self.uses.append(Use(theorem("true_or_false"), values))

    def _open(self, condition: Node, then: Node, otherwise: Node) -> None:
        """The steps treat a quantified formula as an atom, which is not tied to its copy inside a term."""
        if any(part.op in ("forall", "exists") for part in walk(condition)):
            self.steps.append(have(formula("implies", condition, then)))
            self.steps.append(have(formula("implies", formula("not", condition), otherwise)))

    def _comparisons(self) -> Iterator[Use]:
        """With no distributive law, all that is left of a point is the two sides that it was to part."""
        for expr in self.closed.formulas:
            if expr.op == "bit" and expr.args[1].op in ("meet", "join", "bigmeet", "bigjoin"):
                with suppress(_NoPoint):
                    (low, high), term = self.closed.sources[expr.args[0]].formula.args, expr.args[1]
                    pair = (low, term) if term.op.endswith("meet") else (term, high)
                    yield Use(theorem("compare"), tuple(map(self.node, pair)))

    def _decide(self) -> None:
        """Narrow each point for the last time, to decide the atoms that are asked about there."""
        atoms: dict[Expr, dict[Expr, None]] = {}
        for expr in self.closed.formulas:
            if expr.op == "bit" and expr.args[1].op not in ("meet", "join", "if", "top", "bottom"):
                atoms.setdefault(expr.args[0], {})[expr.args[1]] = None
        asked = {point: list(map(self.node, terms)) for point, terms in atoms.items()}
        for point, terms in asked.items():
            for start in range(0, len(terms), points.AT_ONCE):
                some = terms[start : start + points.AT_ONCE]
                self._narrow(point, lambda new, old: points.deciding(new, old, some))  # noqa: B023
