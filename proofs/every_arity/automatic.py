"""A short search for a proof that nobody has written: direct, by induction, or from known results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from lattices.lattice import is_subclass
from proofs.every_arity.library import theorem, written
from proofs.every_arity.replay import leading
from proofs.kernel.goals import cases
from proofs.kernel.theorem import Reason, Theorem, Use, deduce, induction
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import Node, Variable, walk

EFFORT = 100_000
"""Z3's steps for one attempt."""

_LAWS = (
    ("modular", ["modular_law"]),
    ("distributive", ["distributive_law", "dual_distributive_law"]),
    ("boolean", ["distributive_law", "dual_distributive_law", "complement_law"]),
    ("chains", ["chain_law"]),
)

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


def search(name: str, shows: str, goal: Node, over: str) -> tuple[Theorem, list[str]]:
    """A theorem that says ``goal``, and the names of the results that it cites."""
    for names, variable in _attempts(goal, over):
        reason = Reason(tuple(Use(theorem(cited)) for cited in names))
        with suppress(NotProved):
            if variable is None:
                return deduce(name, shows, goal, (), reason, effort=EFFORT), names
            proved = [
                deduce(f"{name}-{case}", f"Case {case} of: {shows}", part, (), reason, effort=EFFORT)
                for case, part in cases(goal, variable).items()
            ]
            return induction(name, goal, variable, proved), names
    raise NotProved("neither a direct proof nor an induction on terms was found")


def _attempts(goal: Node, over: str) -> Iterator[tuple[list[str], Variable | None]]:
    """What to cite, and the variable of the induction if there is one. The cheapest come first."""
    words = {node.op for node in walk(goal)} | {node.data.sort for node in walk(goal) if node.op == "var"}
    basic = [name for needs, names in _HELP if needs & words for name in names]
    laws = [names for class_, names in _LAWS if class_ == over]
    if over == "chains":
        laws.append(dict(_LAWS)["distributive"])
    terms = [variable for variable in leading(goal, "forall") if variable.sort in ("wlp", "lp")][:2]
    for names in [[], *laws]:
        for variable in [None, *terms]:
            yield [*basic, *names], variable
    if words & {"wlp", "lp", "is_wlp", "is_lp"}:
        for needs, names in _RESULTS:
            if needs & words and _hold(names, over):
                yield [*basic, *names], None


def _hold(names: Sequence[str], over: str) -> bool:
    return all(is_subclass(over, written()[name].over) for name in names)
