"""Which proved results a search is offered. What they say matters, and none is proved unless it is used."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from lattices.lattice import is_subclass
from proofs.catalogue import CATALOGUES, catalogue
from proofs.every_arity.formulas import Goal, formula, likeness, quantified, words
from proofs.every_arity.library import claim_of, holds_over, theorem
from proofs.every_arity.tableau import Expressions, Fact
from proofs.every_arity.tableau.expressions import Rewording
from proofs.kernel.goals import statement
from proofs.kernel.theorem import Reason, Theorem, Use, deduce
from proofs.language.printer import to_text
from proofs.language.tree import Node, Variable, value

_CRITERIA = (
    "dnf_is_wlp", "cnf_is_wlp", "wlp_from_congruences", "decomposition.sufficient", "wlp_from_corners",
    "lp_from_corners", "compared_at_corners", "statistic_is_lp",
)  # fmt: skip
"""What to reduce a goal to, before the catalogue is tried. Its results on ``is_wlp`` ask for more."""

STATISTICS = (
    "first_statistic", "last_statistic", "statistics_rise", "sorted_statistic", "statistic_symmetric",
    "statistic_idempotent", "largest_statistics",
)  # fmt: skip
"""The laws of the order statistics. Each takes counting, which no search here does."""

_LAWS = (
    ("lp", ("lp_is_wlp", "lp_idempotent", "lp_corners")),
    ("is_lp", ("lp_is_wlp", "lp_idempotent", "lp_corners")),
    ("permutation", ("one_to_one", "onto")),
    ("index order", ("index_order",)),
    ("order statistic", STATISTICS),
)
"""What the tableau is told on a goal with one of these `words`."""

_BEYOND_THE_TABLEAU = {"permutation", "size", "long median"}
"""Words whose laws take an induction, so that only a proved result will help."""

_CHOICES = ("least_entry", "greatest_entry")
"""For a goal about level sets."""

_MUCH_ALIKE = 0.7

_REWORDINGS = ("sorted_together", "sorted_alone")

_MAX_LISTED = 4
"""The largest last arity at which the tableau is told the indices."""


@cache
def shipped(name: str) -> Fact:
    return Fact(statement(claim_of(name)), partial(theorem, name), name in _CHOICES)


def _among(names: tuple[str, ...], over: str) -> list[Fact]:
    return [shipped(name) for name in names if holds_over(name, over)]


def criteria(over: str) -> list[Fact]:
    return _among(_CRITERIA, over)


@cache
def _catalogued(over: str) -> list[Fact]:
    claims = (claim for name in CATALOGUES for claim in catalogue(name))
    facts = _among(tuple(claim.name for claim in claims if claim.has_proof and not claim.is_lemma), over)
    return [fact for fact in facts if Goal.of(fact.formula).conclusion.op != "is_wlp"]


def related(claimed: Node, over: str) -> list[Fact]:
    """The catalogue's results that look much like the goal, or are on just its hard subjects."""
    subjects = words(claimed) & _BEYOND_THE_TABLEAU
    types = {variable.type for variable in Goal.of(claimed).variables}
    return [
        fact
        for fact in _catalogued(over)
        if words(fact.formula) & _BEYOND_THE_TABLEAU == subjects
        and all(variable.type in types for variable in Goal.of(fact.formula).variables)
        and (subjects or likeness(claimed, fact.formula) > _MUCH_ALIKE)
    ]


def laws(claimed: Node, over: str) -> list[Fact]:
    has = words(claimed)
    names = [name for word, names in _LAWS if word in has for name in names]
    if has & {"wlp", "lp", "is_wlp", "is_lp"} and not is_subclass(over, "distributive"):
        names.append("nondecreasing")
    if over == "boolean":
        names.append("complement_law")
    return [*_among(tuple(dict.fromkeys(names)), over), *_indices(claimed)]


def choices(claimed: Node, over: str) -> list[Fact]:
    return _among(_CHOICES, over) if "comprehension" in words(claimed) else []


def _indices(claimed: Node) -> Iterator[Fact]:
    """Where the arity is at most 2, each index is 1 or 2."""
    for hypothesis in Goal.of(claimed).hypotheses:
        if hypothesis.op == "<=" and [arg.op for arg in hypothesis.args] == ["card", "literal"]:
            size, most = hypothesis.args
            if size.args[0].op == "all" and 0 < most.data <= _MAX_LISTED:
                i = Variable("i", "index")
                numerals = [Node("literal", "index", data=k + 1) for k in range(most.data)]
                cases = [formula("=", value(i), numeral) for numeral in numerals]
                listed = formula("implies", hypothesis, formula("or", *cases) if cases[1:] else cases[0])
                yield Fact(said := quantified("forall", (i,), listed), partial(_listed, said))


def _listed(said: Node) -> Theorem:
    reason = Reason((Use(theorem("first_index"), (value(said.data),)),))
    return deduce("indices", to_text(said), said, (), reason, effort=100_000)


def rewordings(made: Expressions, claimed: Node) -> Iterator[Rewording]:
    for name in _REWORDINGS if "permutation" in words(claimed) else ():
        said = Goal.of(claim_of(name).formula)
        variables = {v: made.bound(v.name, v.sort, -100 - k) for k, v in enumerate(said.variables)}
        hard, easy = (made.read(side, variables) for side in said.conclusion.args)
        yield Rewording(name, tuple(variables.values()), hard, easy)
