"""Points as the kernel can have them. A point is a pair (w, u): a is true if w <= a, and false if a <= u.

No first-order axiom gives a pair that decides every element. But any pair can be narrowed to decide one more,
and what was true or false stays so. The lemmas are in ``library/points.wlp``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from proofs.every_arity.formulas import at, formula, have, quantified
from proofs.every_arity.library import claim_of, theorem
from proofs.kernel.theorem import Reason, Use, deduce
from proofs.language.printer import to_text
from proofs.language.tree import TRUE, Node, Variable, free, substituted, value, walk

EFFORT = 400_000
"""Z3's steps for one step."""

Pair = tuple[Node, Node]
Narrowing = tuple[Node, Use]
"""What is true of a narrower pair, and perhaps of a witness, and the theorem that says that there is one."""

_DECIDE = {1: "decide_element", 2: "decide_two", 4: "decide_four"}
AT_ONCE = max(_DECIDE)


@cache
def _definition(name: str) -> object:
    lemmas = ("decide_element", "true_or_false", "values_entail")
    calls = (node.data for lemma in lemmas for node in walk(claim_of(lemma).formula) if node.op == "call")
    return next(definition for definition in calls if definition.name == name)


def narrows(new: Pair, old: Pair) -> Node:
    return Node("call", "formula", (*new, *old), _definition("narrows"))


def true_in(pair: Pair, vector: Node) -> Node:
    return Node("call", "subset", (pair[0], vector), _definition("true_in"))


def bit(pair: Pair, term: Node, true: bool) -> Node:
    return formula("<=", pair[0], term) if true else formula("<=", term, pair[1])


def deciding(new: Pair, old: Pair, terms: Sequence[Node]) -> Narrowing:
    """For a vector, or up to `AT_ONCE` elements."""
    type_ = terms[0].type
    decided = (Node("call", "formula", (*new, term), _definition(f"decides_{type_}")) for term in terms)
    count = min(count for count in _DECIDE if count >= len(terms))
    lemma = "decide_vector" if type_ == "vector" else _DECIDE[count]
    padded = [*terms, *terms][:count]
    return formula("and", narrows(new, old), *decided), Use(theorem(lemma), (*old, *padded))


def entry(new: Pair, old: Pair, i: Node, x: Node, y: Node) -> Narrowing:
    """The entry at i is true in x and false in y, if any is."""
    falls = formula("and", bit(new, at(x, i), True), bit(new, at(y, i), False))
    none = Node("call", "formula", (*new, x, y), _definition("entails_each"))
    said = formula("and", narrows(new, old), formula("or", none, falls))
    return said, Use(theorem("falling_entry"), (*old, x, y))


def extreme(new: Pair, old: Pair, least: bool, found: Node, table: Node, start: Node) -> Narrowing:
    """A least set inside ``start`` at which the table is true, or a greatest outside where it is false."""
    lemma = theorem("least_true" if least else "greatest_false")
    said, values = lemma.formula, {}
    for given in (*old, table, start, *new, found):
        values[said.data], said = given, said.args[1]
    return substituted(said, values), Use(lemma, (*old, table, start))


def term(name: str, new: Pair, old: Pair, witness: Node, big: Node) -> Narrowing:
    """If a big join is true, so is its term at the witness. If a big meet is false, so is that term."""
    true, (guard, body), bound = big.op == "bigjoin", big.args, big.data
    before = tuple(value(Variable(name, "element")) for name in ("w0", "u0"))
    start: Pair = before[0], before[1]
    neutral = Node("bottom" if true else "top", "element")
    cell = body if guard.op == "true" else Node("if", "element", (guard, body, neutral))
    table = Node("map", "vector" if bound.type == "index" else "setfn", (TRUE, cell), bound)
    whole = Node(big.op, "element", (TRUE, at(table, value(other := Variable("v", bound.type)))), other)
    names = (*(side.data for side in new), witness.data)

    def said(pair: Pair) -> Node:
        there = bit(new, substituted(body, {bound: witness}), true)
        if guard.op != "true":
            there = formula("and", substituted(guard, {bound: witness}), there)
        return formula(
            "and", narrows(new, pair), formula("or", formula("<=", *new), bit(new, big, not true), there)
        )

    def within(part: Node, limit: Node) -> Node:
        return formula("<=", *((part, limit) if true else (limit, part)))

    def each(binder: Node) -> Node:
        """Z3 compares the terms of a run of binders, not those of the first."""
        if binder.op != big.op:
            return within(binder, at(table, value(bound)))
        return Node("forall", "formula", (binder.args[0], each(binder.args[1])), binder.data)

    lemma = f"{'true' if true else 'false'}_of_{'entries' if bound.type == 'index' else 'values'}"
    found = formula(
        "and",
        narrows(new, start),
        formula("or", bit(new, whole, not true), bit(new, at(table, witness), true)),
    )
    steps = [
        have(each(big)),
        have(within(big, whole)),
        have(some(names, found), Use(theorem(lemma), (*start, table))),
    ]
    variables = (*sorted(free(big), key=lambda variable: variable.name), *(side.data for side in start))
    goal = quantified("forall", variables, some(names, said(start)))
    proved = deduce(name, to_text(goal), goal, steps, Reason((), (*new, witness)), effort=EFFORT)
    return said(old), Use(proved, (*map(value, variables[:-2]), *old))


def some(variables: Sequence[Variable], body: Node) -> Node:
    """``exists``, with a guard that is always true on an index or a subset, by which Z3 finds the witness."""
    for variable in reversed(variables):
        relation = {"index": "in", "subset": "<="}.get(variable.type)
        mark = "binder" if relation == "in" else None
        guard = (
            Node(relation, "formula", (value(variable), Node("all", "subset")), mark) if relation else TRUE
        )
        body = Node("exists", "formula", (guard, body), variable)
    return body
