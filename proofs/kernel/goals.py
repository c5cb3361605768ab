"""What has to be proved: the goals of a claim, and the cases of an induction."""

from __future__ import annotations

from collections.abc import Sequence

from lattices.limits import MAX_ARITY
from proofs.kernel.bounds import by_bounds
from proofs.kernel.vocabulary import NotProved, family
from proofs.language.claim import Claim
from proofs.language.tree import TRUE, Node, Variable, walk

_ALL = Node("all", "subset")
_ARITY = Node("card", "number", (_ALL,))


def statement(claim: Claim) -> Node:
    """The claim at each arity that its heading allows. If that gives no last arity, there is none."""
    return by_bounds(_under(claim.prefix, _at_arities(claim.arities, claim.matrix)))


def meaningful(claim: Claim) -> list[Node]:
    """That each median of the claim has an odd number of terms, whatever its variables are."""
    goals = []
    for node in walk(claim.formula):
        if node.op in ("median", "dual_median") and any(arg.type != "element" for arg in node.args):
            domains = [family(arg)[0] for arg in node.args if arg.type == "family"]
            domains += [_ALL for arg in node.args if arg.type == "vector"]
            counts = [Node("card", "number", (domain,)) for domain in domains]
            total = Node("plus", "number", (*counts, _number(len(node.args) - len(domains))))
            goal = _at_arities(claim.arities, _formula("odd", total))
            goals.append(_forall(list(_free(total)), goal))
    return goals


def cases(goal: Node, variable: Variable, *, strong: bool = False) -> dict[str, Node]:
    """The cases of an induction on one of a goal's leading variables. Those before it stay fixed.

    A ``wlp`` is a projection, a constant, a meet or a join; an ``lp`` is the same without constants. A subset
    is empty or has one more member than another; with ``strong``, the goal is assumed of each subset that
    has one member less.
    """
    outer = []
    while goal.op == "forall" and goal.data is not variable:
        outer.append(goal)
        goal = goal.args[1]
    if goal.op != "forall" or variable.sort not in ("wlp", "lp", "subset"):
        raise NotProved(f"there is no induction on {variable.name}")
    guard, body = goal.args
    claimed = body if guard is TRUE else _formula("implies", guard, body)

    def holds(value: Node) -> Node:
        return Node("let", "formula", (value, claimed), variable)

    k = Variable("k", "index")
    if variable.sort == "subset":
        subset, single = Variable("R", "subset"), Node("set", "subset", (_use(k),))
        inside = _formula("in", _use(k), _use(subset))
        if strong:
            smaller = _formula("implies", inside, holds(Node("minus", "subset", (_use(subset), single))))
            found = {
                "step": _forall([subset], _formula("implies", _forall([k], smaller), holds(_use(subset))))
            }
        else:
            known = _formula("and", _formula("not", inside), holds(_use(subset)))
            step = _formula("implies", known, holds(Node("join", "subset", (_use(subset), single))))
            found = {"empty": holds(Node("set", "subset")), "insert": _forall([subset, k], step)}
    else:
        x, c = Variable("x", "vector"), Variable("c", "element")
        f, g = Variable("f", variable.sort), Variable("g", variable.sort)

        def holds_of(term: Node) -> Node:
            return holds(Node("map", "function", (TRUE, term), x))

        found = {"projection": _forall([k], holds_of(_at(x, k)))}
        if variable.sort == "wlp":
            found["constant"] = _forall([c], holds_of(_use(c)))
        for op in ("meet", "join"):
            known = _formula("and", holds(_use(f)), holds(_use(g)))
            step = _formula("implies", known, holds_of(Node(op, "element", (_at(f, x), _at(g, x)))))
            found[op] = _forall([f, g], step)
    return {name: _under(outer, case) for name, case in found.items()}


def _at_arities(arities: range, body: Node) -> Node:
    if arities.step == 2:
        odd = _formula("odd", _ARITY)
        body = _formula("implies", odd if arities.start % 2 else _formula("not", odd), body)
    if arities.stop <= MAX_ARITY:
        body = _formula("implies", _formula("<=", _ARITY, _number(arities[-1])), body)
    if arities.start > 1:
        body = _formula("implies", _formula(">=", _ARITY, _number(arities.start)), body)
    return body


def _free(node: Node) -> dict[Variable, None]:
    if node.op == "var":
        return {node.data: None}
    return {variable: None for arg in node.args for variable in _free(arg) if variable is not node.data}


def _under(binders: Sequence[Node], body: Node) -> Node:
    for binder in reversed(binders):
        body = Node("forall", "formula", (binder.args[0], body), binder.data)
    return body


def _forall(variables: Sequence[Variable], body: Node) -> Node:
    for variable in reversed(variables):
        body = Node("forall", "formula", (TRUE, body), variable)
    return body


def _formula(op: str, *args: Node) -> Node:
    return Node(op, "formula", args)


def _use(variable: Variable) -> Node:
    return Node("var", variable.type, data=variable)


def _at(table: Variable, argument: Variable) -> Node:
    return Node("at", "element", (_use(table), _use(argument)))


def _number(value: int) -> Node:
    return Node("literal", "number", data=value)
