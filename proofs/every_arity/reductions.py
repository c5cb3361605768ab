"""Ways to reduce a goal to others: by its form, by a witness, or by a proved result that concludes it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from proofs.every_arity.formulas import Goal, at, conditions, formula, likeness, quantified
from proofs.every_arity.library import claim_of
from proofs.every_arity.results import shipped
from proofs.every_arity.tableau import Expressions, Fact
from proofs.every_arity.tableau.expressions import ARGUMENTS, Expr, written
from proofs.every_arity.written import leading
from proofs.kernel.theorem import Reason, Use
from proofs.language.files import prelude
from proofs.language.tree import TRUE, Node, Variable, free, substituted, unfolded, value, walk

ALL = 100
"""More choices than a search has."""

MAX_ALIKE = 3
_MAX_ENDS = 4
"""How many of a goal's elements are tried, two at a time, as the ends of a polynomial's range."""

TABLES = ("vector", "setfn", "function")
_ENDS = tuple(Node("const", "vector", (Node(end, "element"),)) for end in ("bottom", "top"))


@dataclass(frozen=True)
class Reduction:
    """Under the goal's own hypotheses, these formulas give its conclusion, for this reason."""

    parts: Sequence[Node]
    reason: Callable[[], Reason] = Reason
    choices: int = 1
    """How many of the search's choices it uses up."""


def split(conclusion: Node) -> list[Node]:
    """Simpler formulas that together say the same."""
    conclusion = unfolded(conclusion)
    op, args = conclusion.op, conclusion.args
    match op:
        case "and":
            return [part for arg in args for part in split(arg)]
        case "iff":
            return [formula("implies", *args), formula("implies", *args[::-1])]
        case "=" | "<=" | ">=" if args[0].type in TABLES:
            place = Variable(
                {"vector": "i", "setfn": "S", "function": "x"}[args[0].type], ARGUMENTS[args[0].type]
            )
            return [quantified("forall", (place,), formula(op, *(at(side, value(place)) for side in args)))]
        case "=" if args[0].type == "element":
            return [formula("<=", *args), formula("<=", *args[::-1])]
    return [conclusion]


def by_results(made: Expressions, goal: Goal, results: Sequence[Fact]) -> Iterator[Reduction]:
    """For each result that concludes what the goal does, once definitions are written out: its hypotheses."""
    wanted = made.read(goal.conclusion)
    for result in results:
        said = Goal.of(result.formula)
        variables = {v: made.bound(v.name, v.sort, -100 - k) for k, v in enumerate(said.variables)}
        for conclusion, given in _conclusions(said.conclusion):
            values: dict[Expr, Expr | None] = dict.fromkeys(variables.values())
            if not made.matches(made.read(conclusion, variables), wanted, values):
                continue
            terms = {
                v: written(term)
                for v, bound in variables.items()
                if (term := values[bound]) and not term.free
            }
            for v in said.variables:  # one that only the hypotheses have
                if v not in terms and len(own := [o for o in goal.variables if o.type == v.type]) == 1:
                    terms[v] = value(own[0])
            if len(terms) == len(variables):
                parts = [substituted(part, terms) for part in (*_asked(said), *given)]
                yield Reduction(parts, _citing(result, [terms[v] for v in said.variables]))


def by_likeness(goal: Goal, results: Sequence[Fact]) -> Iterator[Reduction]:
    """For the results that look most like the goal: their hypotheses, and the goal from their conclusions.

    So the tableau has only to see through the difference in wording.
    """
    claimed = goal.closed
    for result in sorted(results, key=lambda result: -likeness(claimed, result.formula))[:MAX_ALIKE]:
        said = Goal.of(result.formula)
        options: list[list[Node | None]] = [
            [value(o) for o in goal.variables if o.type == v.type] or [None] for v in said.variables
        ]
        distinct = (terms for terms in itertools.product(*options) if _are_distinct(terms))
        sides = said.conclusion.args
        readings = [sides, sides[::-1]] if said.conclusion.op == "iff" else [(said.conclusion,)]
        for terms, (*given, found) in itertools.product(itertools.islice(distinct, 2), readings):
            values = {v: term for v, term in zip(said.variables, terms, strict=True) if term}
            rest = tuple(v for v in said.variables if v not in values)  # these stay bound
            asked = [each for each in (*_asked(said), *given) if free(each).isdisjoint(rest)]
            others = tuple(each for each in (*said.hypotheses, *given) if each not in asked)
            *asked, found = (substituted(part, values) for part in (*asked, Goal(rest, others, found).closed))
            yield Reduction([*asked, formula("implies", found, goal.conclusion)], _citing(result, terms), ALL)


def _are_distinct(terms: Sequence[Node | None]) -> bool:
    variables = [term.data for term in terms if term]
    return len(set(variables)) == len(variables)


def _asked(said: Goal) -> list[Node]:
    return [
        *(condition for variable in said.variables for condition in conditions(variable)),
        *said.hypotheses,
    ]


def by_equations(goal: Goal) -> Iterator[Reduction]:
    """To show ``is_wlp(f)`` where a hypothesis gives its values, show it of the function that has them."""
    if goal.conclusion.op == "is_wlp" and (f := goal.conclusion.args[0]).op == "var":
        for fact in goal.facts:
            for table in _prescribed(f.data, fact, set(goal.variables) - {f.data}):
                if table.type == "function":
                    parts = [formula("is_wlp", table), *split(formula("=", f, table))]
                    yield Reduction(parts, _citing(shipped("like_wlp"), (table, f)))


def _citing(result: Fact, terms: Sequence[Node | None]) -> Callable[[], Reason]:
    return lambda: Reason((Use(result.theorem(), tuple(terms[: len(leading(result.formula, "forall"))])),))


def _conclusions(conclusion: Node) -> Iterator[tuple[Node, tuple[Node, ...]]]:
    """What can be concluded from a formula, and on which conditions."""
    yield conclusion, ()
    inside = unfolded(conclusion)
    if inside.op == "and":
        yield from (found for part in inside.args for found in _conclusions(part))
    if inside.op in ("iff", "implies"):
        for condition, consequence in (inside.args, inside.args[::-1])[: 1 + (inside.op == "iff")]:
            yield from ((found, (condition, *given)) for found, given in _conclusions(consequence))
    if inside.op == "=":
        yield formula("=", *inside.args[::-1]), ()


def by_witnesses(goal: Goal) -> Iterator[Reduction]:
    """For a conclusion that begins with ``exists``."""
    (guard, body), variable = goal.conclusion.args, goal.conclusion.data
    for witness in _witnesses(goal, variable, body):
        parts = [
            substituted(part, {variable: witness})
            for part in (body, guard, *conditions(variable))
            if part is not TRUE
        ]
        yield Reduction(parts, partial(Reason, (), (witness,)))


def _witnesses(goal: Goal, variable: Variable, body: Node) -> Iterator[Node]:
    """The values that the field's theorems use: coefficients, weights and normal forms."""
    functions, setfns, elements = (
        [value(v) for v in goal.variables if v.type == type_] for type_ in ("function", "setfn", "element")
    )
    x = Variable("x", "vector")
    constants = [Node("map", "function", (TRUE, c), x) for c in elements]
    tables = list(_prescribed(variable, body, set(goal.variables)))
    yield from (table for table in tables if table.type == variable.type)
    corners = [_call("alpha", f) for f in functions]
    match variable.type:
        case "element":
            yield from (at(f, end) for f in functions for end in _ENDS)
        case "vector":
            i = Variable("i", "index")
            single = Node("set", "subset", (value(i),))
            for subset in (single, Node("minus", "subset", (Node("all", "subset"), single))):
                yield from (Node("map", "vector", (TRUE, at(a, subset)), i) for a in (*corners, *setfns))
        case "setfn":
            yield from (*corners, *setfns, *(_call("beta", f) for f in functions))
            S = Variable("S", "subset")
            rest = Node("minus", "subset", (Node("all", "subset"), value(S)))
            yield from (Node("map", "setfn", (TRUE, at(a, rest)), S) for a in setfns)
            if variable.sort == "measure":
                clipped = next(
                    part
                    for part in walk(claim_of("is_measure").formula)
                    if part.type == "setfn" and part.op == "call"
                )
                yield from (Node("call", "setfn", (f,), clipped.data) for f in (*functions, *constants))
        case "function":
            coefficients = [table for table in tables if table.type == "setfn"] or [*setfns, *corners]
            yield from (Node("map", "function", (TRUE, _call("dnf", a, value(x))), x) for a in coefficients)
            yield from (*functions, *constants)
            first = at(value(x), Node("literal", "index", data=1))
            for low, high in itertools.permutations(elements[:_MAX_ENDS], 2):
                clip = Node("join", "element", (low, Node("meet", "element", (high, first))))
                yield Node("map", "function", (TRUE, clip), x)


def _prescribed(variable: Variable, body: Node, known: set[Variable]) -> Iterator[Node]:
    """The table of t, where the body says ``forall v. variable(...) = t``."""
    body = unfolded(body)
    if body.op == "and":
        yield from (table for part in body.args for table in _prescribed(variable, part, known))
    if body.op == "forall" and (equation := unfolded(body.args[1])).op == "=":
        types = [type_ for type_, argument in ARGUMENTS.items() if argument == body.data.sort]
        for side, other in (equation.args, equation.args[::-1]):
            if (
                types
                and side.op == "at"
                and side.args[0].data is variable
                and free(other) <= {*known, body.data}
            ):
                if (
                    other.op == "at"
                    and other.args[1].data is body.data
                    and body.data not in free(other.args[0])
                ):
                    yield other.args[0]
                else:
                    yield Node("map", types[0], (TRUE, other), body.data)


def _call(name: str, *args: Node) -> Node:
    definition = prelude()[name]
    return Node("call", definition.body.type, args, definition)
