"""Inequalities in distributive lattices, proved bit by bit.

To show A <= B, narrow (A, B) to a pair (w, u) that decides each atom a of the goal: w <= a, "a is true", or
a <= u, "a is false". Unless w <= u, which ends the proof, meets and joins of atoms then follow their truth
tables and w.l.p. functions are monotone in the bits. What is left for Z3 is nearly propositional.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache

from proofs.every_arity.formulas import Goal, at, formula, free, mentioned, quantified, unfolded, value
from proofs.every_arity.library import claim_of, theorem
from proofs.kernel.terms import Term, fresh
from proofs.kernel.theorem import Have, Reason, Theorem, Use, deduce
from proofs.kernel.translation import translate
from proofs.kernel.vocabulary import NotProved
from proofs.language.printer import to_text
from proofs.language.tree import TRUE, Definition, Node, Variable, walk

EFFORT = 400_000
"""Z3's steps for one inequality."""

MAX_ATOMS = 24
MAX_GOALS = 40
MAX_PARTS = 2000
"""The most variables and operations in an inequality and its hypotheses, with the definitions written out."""

_ARGUMENTS = {"vector": "index", "setfn": "subset", "function": "vector"}
_TABLES = {"index": "vector", "subset": "setfn"}
_W, _U = Variable("w", "element"), Variable("u", "element")
_PAIR = (value(_W), value(_U))


def bit_by_bit(name: str, shows: str, claimed: Node) -> Theorem:
    """A theorem that says ``claimed``, if its conclusion comes apart into inequalities."""
    numbers = iter(range(1, MAX_GOALS + 1))

    def prove(name_: str, text: str, closed: Node) -> Theorem:
        goal = Goal((), (), TRUE).showing(closed)
        if goal.conclusion.op == "<=" and goal.conclusion.args[0].type == "element":
            return _inequality(name_, text, closed, goal)
        uses = []
        for part in _parts(goal.conclusion):
            if (number := next(numbers, None)) is None:
                raise NotProved("the claim has too many inequalities")
            proved = prove(f"{name}-part{number}", f"Part of: {shows}", goal.showing(part).closed)
            uses.append(Use(proved, tuple(map(value, goal.variables))))
        return deduce(name_, text, closed, (), Reason(tuple(uses)), effort=EFFORT)

    return prove(name, shows, claimed)


def _parts(conclusion: Node) -> Sequence[Node]:
    """Simpler formulas that together imply this one."""
    op, args = conclusion.op, conclusion.args
    match op:
        case "call":
            return [unfolded(conclusion)]
        case "and":
            return args
        case "iff":
            return [formula("implies", *args), formula("implies", *args[::-1])]
        case "=":
            return [formula("<=", *args), formula("<=", *args[::-1])]
        case ">=":
            return [formula("<=", *args[::-1])]
        case "<=" if args[0].type in _ARGUMENTS:
            place = Variable("v", _ARGUMENTS[args[0].type])
            return [quantified("forall", (place,), formula("<=", *(at(side, value(place)) for side in args)))]
    raise NotProved("the conclusion is not made of inequalities")


def _inequality(name: str, shows: str, closed: Node, goal: Goal) -> Theorem:
    parts = _walked([goal.conclusion, *goal.hypotheses])
    atoms = _distinct(goal, [atom for part in parts if (atom := _atom(part, goal))])
    if len(atoms) > MAX_ATOMS:
        raise NotProved("an inequality has too many atoms")
    atoms.sort(key=lambda atom: atom.type)
    sides = goal.conclusion.args
    narrowing = Use(_narrowing(tuple(atom.type for atom in atoms)), (*sides, *atoms))
    steps = [
        Have("Some pair decides each atom.", _decidable(_W, _U, sides, atoms), Reason((narrowing,))),
        *(_entries_decided(atom) for atom in atoms if atom.op == "map"),
        *_same_entries(goal),
    ]
    reason = Reason(tuple(_monotony(goal)))
    about_sets = any(part.op == "var" and part.type == "subset" for part in parts)
    with suppress(NotProved):
        corners = _corners(goal, parts) if about_sets else ()
        return deduce(name, shows, closed, [*steps, *corners], reason, effort=EFFORT)
    return deduce(name, shows, closed, [*steps, _operations_decided(goal, parts)], reason, effort=EFFORT)


def _walked(roots: Sequence[Node]) -> list[Node]:
    """Every part of some formulas, with the definitions written out."""
    found: list[Node] = []
    stack = list(roots)
    while stack:
        if len(found) == MAX_PARTS:
            raise NotProved("an inequality is too long")
        found.append(unfolded(stack.pop()))
        stack += found[-1].args
    return found


def _atom(part: Node, goal: Goal) -> Node | None:
    """What to decide for this part: itself, or the table of its values if it has one bound variable."""
    if not (
        (part.op == "var" and part.type in ("element", "vector", "setfn"))
        or (part.op == "at" and part.args[0].type == "function")
        or part.op in ("bigjoin", "bigmeet")
    ):
        return None
    match list(free(part).difference(goal.variables)):
        case []:
            return part
        case [bound] if bound.sort in _TABLES:
            return Node("map", _TABLES[bound.sort], (TRUE, part), bound)
    return None


def _distinct(goal: Goal, terms: Sequence[Node]) -> list[Node]:
    """One of each of the terms that have no variable but the goal's."""
    env = {variable: fresh(variable.type) for variable in goal.variables}
    found: dict[Term, Node] = {translate(term, env): term for term in terms if free(term) <= env.keys()}
    return list(found.values())


@cache
def _definitions() -> dict[str, Definition]:
    """Those in which the lemmas are stated."""
    lemmas = ("decide_element", "decide_vector", "decide_setfn", "corner_above")
    calls = (node for lemma in lemmas for node in walk(claim_of(lemma).formula) if node.op == "call")
    return {call.data.name: call.data for call in calls}


def _call(name: str, *args: Node) -> Node:
    definition = _definitions()[name]
    return Node("call", definition.body.type, args, definition)


def _decidable(w: Variable, u: Variable, sides: Sequence[Node], atoms: Sequence[Node]) -> Node:
    """Some pair (w, u) narrows the two sides and decides the atoms."""
    pair = value(w), value(u)
    decided = (_call(f"decides_{atom.type}", *pair, atom) for atom in atoms)
    return quantified("exists", (w, u), formula("and", TRUE, _call("narrows", *pair, *sides), *decided))


@cache
def _narrowing(types: tuple[str, ...]) -> Theorem:
    """Any two sides can be narrowed to a pair that decides any atoms of these types."""
    variables = tuple(Variable(f"a{k}", type_) for k, type_ in enumerate(("element", "element", *types)))
    values = tuple(map(value, variables))
    sides, atoms = values[:2], values[2:]
    steps, reason = [], Reason((Use(theorem("narrows_itself"), sides),), sides)
    if types:
        w, u = Variable("w1", "element"), Variable("u1", "element")
        between = value(w), value(u)
        first = Use(_narrowing(types[:-1]), values[:-1])
        last = Use(theorem(f"decide_{types[-1]}"), (*between, atoms[-1]))
        steps = [
            Have("A pair decides the other atoms.", _decidable(w, u, sides, atoms[:-1]), Reason((first,))),
            Have(
                "A narrower one decides the last.", _decidable(_W, _U, between, atoms[-1:]), Reason((last,))
            ),
        ]
        reason = Reason((), _PAIR)
    name = "decide_" + "".join(type_[0] for type_ in types)
    goal = quantified("forall", variables, _decidable(_W, _U, sides, atoms))
    return deduce(name, to_text(goal), goal, steps, reason, effort=EFFORT)


def _entries_decided(table: Node) -> Have:
    """That a table is decided, said of the term that it tabulates."""
    use = Use(theorem(f"decided_{table.type}"), (*_PAIR, table, value(table.data)))
    return _have(quantified("forall", (table.data,), _call("decides_element", *_PAIR, table.args[1])), use)


def _operations_decided(goal: Goal, parts: Sequence[Node]) -> Have:
    """That meets and joins of atoms are decided too. Z3 may miss it in a long term."""
    terms = [part for part in parts if part.type == "element" and part.op in ("meet", "join")]
    decided = (_call("decides_element", *_PAIR, term) for term in _distinct(goal, terms))
    return _have(formula("and", TRUE, *decided))


def _same_entries(goal: Goal) -> Iterator[Have]:
    """A trivial step. With it, Z3 reads the hypotheses at each index where it reads a vector variable."""
    compared = [
        side for part in _walked(goal.hypotheses) if part.op in ("=", "<=", ">=") for side in part.args
    ]
    vectors = [side for side in compared if side.type == "vector" and side.op != "var"]
    if vectors := _distinct(goal, vectors):
        vectors += [value(variable) for variable in goal.variables if variable.type == "vector"]
        i = Variable("i", "index")
        yield _have(quantified("forall", (i,), mentioned([at(vector, value(i)) for vector in vectors])))


def _corners(goal: Goal, parts: Sequence[Node]) -> Iterator[Have]:
    """A trivial step. With it, Z3 tries the sets where a vector is true, and where it is false."""
    arguments = [part.args[0] for part in parts if part.op == "at" and part.args[0].type == "vector"]
    arguments += [part.args[1] for part in parts if part.op == "at" and part.args[0].type == "function"]
    sets = [_call("true_in", value(_W), vector) for vector in _distinct(goal, arguments)]
    sets += [Node("minus", "subset", (Node("all", "subset"), subset)) for subset in sets]
    tables = [value(variable) for variable in goal.variables if variable.type == "setfn"]
    tables += [part.args[0] for part in parts if part.op == "at" and part.args[0].type == "setfn"]
    terms = [at(table, subset) for table in _distinct(goal, tables) for subset in sets]
    functions = [value(variable) for variable in goal.variables if variable.type == "function"]
    terms += [at(f, Node("characteristic", "vector", (subset,))) for f in functions for subset in sets]
    if terms:
        yield _have(mentioned(terms))


def _monotony(goal: Goal) -> Iterator[Use]:
    for variable in goal.variables:
        if variable.type == "function":
            yield Use(theorem("bits_rise"), (*_PAIR, value(variable)))
        if variable.sort == "lp":
            yield Use(theorem("lp_is_wlp"), (value(variable),))
            yield Use(theorem("lp_true"), (value(_W), value(variable)))
            yield Use(theorem("lp_false"), (value(_U), value(variable)))


def _have(step: Node, *uses: Use) -> Have:
    return Have(to_text(step), step, Reason(uses))
