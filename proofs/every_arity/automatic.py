"""A short search for a proof that nobody has written: direct, by induction, from results, by a tactic."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from lattices.lattice import is_subclass
from proofs.every_arity.bitwise import bit_by_bit
from proofs.every_arity.closure import by_closure
from proofs.every_arity.formulas import free, mentioned
from proofs.every_arity.library import holds_over, theorem
from proofs.every_arity.written import leading, opened
from proofs.hypotheses import is_about_elements
from proofs.hypotheses import search as by_instances
from proofs.kernel.goals import cases
from proofs.kernel.theorem import Have, Reason, Theorem, Use, deduce, induction
from proofs.kernel.vocabulary import NotProved
from proofs.language.printer import to_text
from proofs.language.tree import Node, Variable, walk

EFFORT = 100_000
"""Z3's steps for one attempt."""

_LAWS = (
    ("modular", ["modular_law"]),
    ("modular", ["modular_backwards"]),
    ("chains", ["chain_law", "chain_picks"]),
    ("chains", ["chain_picks"]),
    ("distributive", ["meet_by_cases", "join_by_cases"]),
    ("distributive", ["distributive_law", "dual_distributive_law"]),
    ("boolean", ["distributive_law", "complement_law"]),
)
"""The laws of a class, in groups that are tried one at a time."""

_HELP = (
    (
        {"card"},
        ["card_empty", "card_bounds", "card_complement", "card_single", "card_remove", "card_monotone"],
    ),
    ({"permutation"}, ["one_to_one", "onto"]),
    ({"lp"}, ["lp_is_wlp"]),
    ({"is_lp"}, ["lp_projection", "lp_meet", "lp_join"]),
    ({"is_wlp"}, ["wlp_projection", "wlp_constant", "wlp_meet", "wlp_join"]),
)
"""What is always worth trying on a goal that has one of these operations or sorts."""

_RESULTS = (
    ({"wlp", "lp", "is_wlp", "is_lp"}, ["nondecreasing", "range"]),
    ({"update"}, ["decomposition.necessary", "self_substitution", "nondecreasing"]),
    ({"const"}, ["meet_constant", "join_constant", "range"]),
    ({"bigjoin", "characteristic"}, ["pp.dnf"]),
    ({"bigmeet"}, ["pp.cnf"]),
    ({"setfn"}, ["coefficients.dnf", "smaller_corners"]),
    ({"setfn"}, ["coefficients.cnf"]),
    ({"is_wlp"}, ["compatible.necessary", "compatible.sufficient"]),
)
"""Results about w.l.p. functions. Each group is tried alone, if the goal has one of its words."""

_NORMAL_FORMS = (
    ("bigjoin", ["dnf_rises", "dnf_of_isotone", "sugeno_idempotent"]),
    ("bigmeet", ["cnf_rises", "cnf_of_antitone"]),
)
"""Results about the functions that a set function defines."""


def search(name: str, shows: str, goal: Node, over: str, known: Sequence[object] = ()) -> Theorem:
    """A theorem that says ``goal``."""
    if is_about_elements(goal):
        with suppress(NotProved):
            return by_instances(name, shows, goal, over, known)
    seen = _candidates(goal)
    for names, variable in _attempts(goal, over):
        reason = Reason(tuple(_use(theorem(cited), goal) for cited in names))
        with suppress(NotProved):
            if variable is None:
                steps = _directions(goal, reason)
                return deduce(name, shows, goal, steps, Reason() if steps else reason, effort=EFFORT)
            proved = [
                deduce(f"{name}-{case}", f"Case {case} of: {shows}", part, seen, reason, effort=EFFORT)
                for case, part in cases(goal, variable).items()
            ]
            return induction(name, goal, variable, proved)
    for tactic in [by_closure, bit_by_bit] if is_subclass(over, "distributive") else [by_closure]:
        with suppress(NotProved):
            return tactic(name, shows, goal)
    if not is_about_elements(goal):
        with suppress(NotProved):
            return by_instances(name, shows, goal, over, known)
    raise NotProved("neither a direct proof nor an induction on terms was found")


def _candidates(goal: Node) -> list[Have]:
    """Trivial steps that show Z3 the values under an ``exists``, in which it may find a witness."""
    conclusion, scope = opened(goal, {})
    if conclusion.op != "exists":
        return []
    values = [part for part in walk(conclusion) if part.op == "at" and part.type == "element"]
    step = mentioned([part for part in values if free(part) <= set(scope.values())])
    return [Have(to_text(step), step, Reason())] if step.args[1:] else []


def _terms(goal: Node) -> list[Variable]:
    """The variables for an induction on terms."""
    return [variable for variable in leading(goal, "forall") if variable.sort in ("wlp", "lp")][:2]


def _use(result: Theorem, goal: Node) -> Use:
    """A result, about the goal's own set function if it has just one. Z3 finds the other values."""
    own = [Node("var", "setfn", data=bound) for bound in leading(goal, "forall") if bound.type == "setfn"]
    wanted = leading(result.formula, "forall")
    return Use(result, tuple(own[0] if len(own) == 1 and bound.type == "setfn" else None for bound in wanted))


def _directions(goal: Node, reason: Reason) -> list[Have]:
    """The two halves of a goal that concludes with an equivalence."""
    conclusion, _ = opened(goal, {})
    if conclusion.op != "iff":
        return []
    halves = (Node("implies", "formula", conclusion.args[::step]) for step in (1, -1))
    return [Have(to_text(half), half, reason) for half in halves]


def _attempts(goal: Node, over: str) -> Iterator[tuple[list[str], Variable | None]]:
    """What to cite, and the variable of the induction if there is one. The cheapest come first."""
    words = {node.op for node in walk(goal)} | {node.data.sort for node in walk(goal) if node.op == "var"}
    basic = [name for needs, names in _HELP if needs & words for name in names]
    laws = [
        names
        for class_, names in _LAWS
        if is_subclass(over, class_) and (over == "modular" or class_ != "modular")
    ]
    for names in [[], *laws]:
        for variable in [None, *_terms(goal)]:
            yield [*basic, *names], variable
    if words & {"wlp", "lp", "is_wlp", "is_lp"}:
        for needs, names in _RESULTS:
            if needs & words and _hold(names, over):
                yield [*basic, *names], None
    if any(node.type == "setfn" for node in walk(goal)):
        yield from (([*basic, *names], None) for word, names in _NORMAL_FORMS if word in words)


def _hold(names: Sequence[str], over: str) -> bool:
    return all(holds_over(name, over) for name in names)
