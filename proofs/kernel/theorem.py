"""Theorems, and the only ways to get one: `axiom`, `induction`, `deduce`, and that of ``decision.py``."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass
from functools import cache, lru_cache

from proofs.kernel.goals import cases, meaningful, statement
from proofs.kernel.matching import hint_for
from proofs.kernel.quantifiers import opaque, with_atoms
from proofs.kernel.script import script
from proofs.kernel.terms import TRUTH, Term, canonical, formula, fresh
from proofs.kernel.translation import Environment, bind, enter, instance, translate
from proofs.kernel.vocabulary import NotProved, axioms
from proofs.language.claim import Claim
from proofs.language.tree import Node, Variable, operands
from proofs.solvers import solve

LAWS = {
    "lattices": {"lattices"},
    "modular": {"lattices", "modular"},
    "distributive": {"lattices", "modular", "distributive"},
    "boolean": {"lattices", "modular", "distributive", "boolean"},
    "chains": {"lattices", "modular", "distributive", "chains"},
}
"""For each class, the classes that contain it, whose laws it therefore obeys."""

_SEARCH = "(check-sat-using (using-params smt :mbqi false :auto_config false))\n"
"""Z3 follows the triggers and looks for no model, so that a wrong step fails soon."""
_CLOSURE = _SEARCH.replace("))", " :qi.max_multi_patterns 2 :qi.eager_threshold 40))")
"""It also follows every trigger of the lattice laws, and further. They make no new terms, so that ends."""

_DENIAL = "The negation of what is to be shown"

_KEY = object()


@dataclass(frozen=True, eq=False)
class Refutation:
    """A script that Z3 found ``unsat``, and the earlier ones whose results it assumes."""

    name: str
    shows: str
    script: str
    uses: tuple[Refutation, ...]


@dataclass(frozen=True, eq=False)
class Theorem:
    """A closed formula that holds at every arity in each bounded lattice that lies in all of ``classes``."""

    name: str
    formula: Node
    classes: frozenset[str]
    evidence: tuple[Refutation, ...]
    derivation: Deduction | Induction | Decision | None
    """How the kernel came by it, for whoever prints or exports the proof. An axiom has none."""
    key: InitVar[object]

    def __post_init__(self, key: object) -> None:
        if key is not _KEY:
            raise TypeError("only the kernel makes theorems")

    def holds_over(self, over: str) -> bool:
        return self.classes <= LAWS[over]


@dataclass(frozen=True)
class Use:
    """A theorem, with values for its leading variables. None, or no value, leaves one quantified."""

    theorem: Theorem
    values: tuple[Node | None, ...] = ()


@dataclass(frozen=True)
class Reason:
    """What a step uses beside the earlier steps, and values for its leading ``exists``."""

    uses: tuple[Use, ...] = ()
    witnesses: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Let:
    """A name for a term, in the later steps."""

    variable: Variable
    value: Node


@dataclass(frozen=True)
class Have:
    """A step. The later steps may use its formula, and the variables of its leading ``exists``."""

    text: str
    formula: Node
    reason: Reason


@dataclass(frozen=True)
class Deduction:
    steps: tuple[Let | Have, ...]
    reason: Reason


@dataclass(frozen=True)
class Induction:
    """``parts`` has a theorem for each of the `cases`, in their order."""

    variable: Variable
    strong: bool
    parts: tuple[Theorem, ...]


@dataclass(frozen=True)
class Decision:
    """An encoding proved it at each of these arities, by the representation theorem of its class."""

    arities: range


class Unconfirmed(NotProved):
    """Z3 did not confirm the step at this ``position``, or the goal if that is past the last step."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


@cache
def axiom(name: str) -> Theorem:
    claim = axioms()[name]
    return Theorem(name, claim.formula, frozenset([claim.over]), (), None, _KEY)


def induction(
    name: str, goal: Node, variable: Variable, proved: Sequence[Theorem], *, strong: bool = False
) -> Theorem:
    """The goal, from a theorem for each of its `cases`."""
    needed = cases(goal, variable, strong=strong)
    parts = tuple(_matching(case, proved) for case in needed.values())
    return Theorem(name, goal, _classes(parts), _evidence(parts), Induction(variable, strong, parts), _KEY)


def deduce(
    name: str, text: str, goal: Node, steps: Sequence[Let | Have], reason: Reason, *, effort: int
) -> Theorem:
    """The goal, once Z3 refutes the negation of each step and then of the goal itself.

    The goal's leading variables are fixed and its hypotheses are assumed throughout.
    """
    used: list[Theorem] = []
    done: list[Refutation] = []
    position = 0
    by_hand: bool

    def refute(
        label: str, shows: str, whole: Term, assumed: list[Term], shown: Term, why: Reason, env: Environment
    ) -> None:
        """``whole`` holds if ``shown`` follows from what is ``assumed``."""
        nonlocal by_hand
        theorems = [use.theorem for use in why.uses]
        if not all(type(theorem) is Theorem for theorem in theorems):
            raise TypeError("only a theorem can be used")
        cited = [(f"By {use.theorem.name}", _used(use, env)) for use in why.uses]
        denial = [*(("Suppose", fact) for fact in assumed), (_DENIAL, formula("not", shown))]
        ways = [([*cited, *facts, *denial], _SEARCH)]
        known = [opaque(fact) for _, fact in (*cited, *facts[::-1], *denial)]
        hint = hint_for(known, opaque(whole), opaque(shown))
        if by_hand := by_hand or hint is not None:  # a proof that gives its own instances needs no triggers
            ways.insert(0, (with_atoms(cited, [*facts, *denial], whole, hint), _CLOSURE))
        for assertions, check in ways:
            if _is_unsatisfiable(query := script(f"{label}: {shows}", assertions), check, effort):
                break
        else:
            raise Unconfirmed(f"Z3 did not confirm {label}: {shows}", position)
        used.extend(theorems)
        done.append(Refutation(label, shows, query, (*_evidence(theorems), *done)))

    conclusion, fixed, hypotheses = _fix(goal, {})
    facts, env = [("Assume", fact) for fact in hypotheses], fixed
    by_hand = all(variable.sort == "element" or operands(variable.sort) for variable in fixed)
    for position, step in enumerate(steps):  # noqa: B007
        if isinstance(step, Let):
            env = bind(env, step.variable, translate(step.value, env))
            continue
        label, node = f"{name}-{len(done) + 1}", step.formula
        shown, inner, assumed = _fix(node, env)
        witnessed = _witnessed(shown, inner, step.reason, inner)
        refute(label, step.text, translate(node, env), assumed, witnessed, step.reason, inner)
        while node.op == "exists":
            env, condition = enter(node, env, fresh(node.data.type))
            facts += [(f"From {label}", condition)] * (condition != TRUTH)
            node = node.args[1]
        facts.append((f"From {label}", translate(node, env)))
    position = len(steps)
    witnessed = _witnessed(conclusion, fixed, reason, env)
    refute(name, text, translate(conclusion, fixed), [], witnessed, reason, env)
    return Theorem(name, goal, _classes(used), (done[-1],), Deduction(tuple(steps), reason), _KEY)


@lru_cache(maxsize=512)  # a proof that is mended at one step repeats the steps before it
def _is_unsatisfiable(query: str, check: str, effort: int) -> bool:
    asked = query.removesuffix("(check-sat)\n").replace("\n(set-info :status unsat)", "") + check
    return solve(asked, effort=effort).status == "unsat"


def certify(claim: Claim, over: str, theorems: Sequence[Theorem]) -> tuple[Refutation, ...]:
    """The evidence for a claim, if the theorems say that it has a meaning and holds in this class."""
    parts = [_matching(goal, theorems) for goal in (*meaningful(claim), statement(claim))]
    if not all(part.holds_over(over) for part in parts):
        raise NotProved(f"the proof uses a law that does not hold over {over}")
    return _evidence(parts)


def meaning(goal: Node) -> Term:
    """Equal for two closed formulas only when they say the same."""
    return canonical(translate(goal, {}))


def _matching(goal: Node, theorems: Iterable[Theorem]) -> Theorem:
    wanted = meaning(goal)
    for theorem in theorems:
        if type(theorem) is Theorem and meaning(theorem.formula) == wanted:
            return theorem
    raise NotProved("no theorem says what is needed")


def _fix(goal: Node, env: Environment) -> tuple[Node, Environment, list[Term]]:
    """Fix the leading variables and assume the hypotheses. Returns what is left, the values and the facts."""
    facts = []
    while goal.op in ("forall", "implies", "let"):
        if goal.op == "forall":
            env, condition = enter(goal, env, fresh(goal.data.type))
            facts.append(condition)
        elif goal.op == "implies":
            facts.append(translate(goal.args[0], env))
        else:
            env = bind(env, goal.data, translate(goal.args[0], env))
        goal = goal.args[1]
    return goal, env, [fact for fact in facts if fact != TRUTH]


def _used(use: Use, env: Environment) -> Term:
    return instance(
        use.theorem.formula, {}, "forall", [translate(value, env) if value else None for value in use.values]
    )


def _witnessed(goal: Node, fixed: Environment, reason: Reason, env: Environment) -> Term:
    return instance(goal, fixed, "exists", [translate(witness, env) for witness in reason.witnesses])


def _classes(theorems: Iterable[Theorem]) -> frozenset[str]:
    return frozenset().union(*(theorem.classes for theorem in theorems))


def _evidence(theorems: Iterable[Theorem]) -> tuple[Refutation, ...]:
    return tuple(dict.fromkeys(refutation for theorem in theorems for refutation in theorem.evidence))
