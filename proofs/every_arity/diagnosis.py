"""What to tell the author of a step that does not go through: whether it is false, and what might help."""

from __future__ import annotations

import math
import textwrap
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from lattices.classes import census
from lattices.errors import InputError, LimitError
from lattices.limits import check_time, time_left, time_limit
from proofs.counterexamples import Counterexample, confirmed
from proofs.encodings import counterexample_on
from proofs.every_arity import library
from proofs.every_arity.steps import Step
from proofs.every_arity.written import citable
from proofs.kernel.theorem import LAWS
from proofs.language.claim import Claim
from proofs.language.printer import to_text
from proofs.language.tree import TRUE, Node, Variable, walk

_REFUTING_SECONDS = 4
_ARITIES_TRIED = 3
_SUGGESTIONS = 4
_FACT_WIDTH = 200
_EVERYWHERE = {"var", "true", "forall", "implies", "and", "<=", "=", "element", "call", "at"}
"""Words that nearly every statement has."""


def refuted(step: Step, claim: Claim, over: str, sizes: range) -> Counterexample | None:
    """Values on a small lattice at which all that is in force holds, and the step does not."""
    formula = _with_parity(step.closed(), claim.arities.start % 2 == 1)
    own = Claim(step.name, over, "", "", to_text(formula), formula, claim.arities)
    written = max((n.data for n in walk(formula) if n.op == "literal" and n.type == "index"), default=1)
    arities = [arity for arity in claim.arities if arity >= written][: _ARITIES_TRIED if own.has_arity else 1]
    with suppress(LimitError, InputError), time_limit(min(_REFUTING_SECONDS, time_left() / 4)):
        for size in sizes:
            for arity in arities:
                for lattice in census(over, size):
                    if (found := counterexample_on(own, lattice, arity)) and (found := confirmed(found)):
                        return found
    check_time()
    return None


def _with_parity(node: Node, odd: bool) -> Node:
    """The kernel asks whether the arity is odd, and the arities that are tried settle that."""
    if node.op == "odd":
        return TRUE if odd else Node("not", "formula", (TRUE,))
    return replace(node, args=tuple(_with_parity(arg, odd) for arg in node.args)) if node.args else node


def explained(step: Step, claim: Claim, over: str, example: Counterexample | None, *, late: bool) -> str:
    what = "this step" if step.line.formula else "the conclusion"
    where = f"in case {step.case}, " if step.case else ""
    unfound = f"may be true, but no proof was found{' in its share of the time' * late}"
    verdict = "is false" if example else unfound
    lines = [f"to show: {to_text(step.conclusion)}"]
    facts = [to_text(_with_parity(fact, True)) for fact in step.facts if not _is_of_parity(fact)]
    lines += [f"in force: {textwrap.shorten(fact, _FACT_WIDTH)}" for fact in facts]
    if example:
        at = f" at arity {example.arity}" if example.claim.has_arity else ""
        shown = (line for line in str(example).splitlines() if not line.endswith("is true, but"))
        lines += [f"counterexample{at}:", *(f"  {line}" for line in shown)]
    elif suggestions := _suggestions(step, claim, over):
        lines += ["these might help:", *(f"  {suggestion}" for suggestion in suggestions)]
    return "\n  ".join([f"{step.line.place}: {where}{what} {verdict}", *lines])


def _is_of_parity(fact: Node) -> bool:
    return any(node.op == "odd" for node in walk(fact))


def _suggestions(step: Step, claim: Claim, over: str) -> list[str]:
    """The results that share the most of the step's rarer words, and have the fewest others."""
    own = citable(claim)
    cited = {citation.result.name for citation in step.line.citations}
    known = {
        name: (result, _words(result.formula))
        for name, result in (library.results() | own).items()
        if result.base in LAWS[over] and name not in (*cited, claim.name)
    }
    counts = Counter(word for _, words in known.values() for word in words)
    shown, in_force = _words(step.conclusion), _words(step.closed())

    def score(name: str) -> float:
        weights = {word: math.log(1 + len(known) / counts[word]) for word in known[name][1]}
        shared = sum(weight * ((word in shown) + (word in in_force)) for word, weight in weights.items())
        return shared - 2 * sum(weight for word, weight in weights.items() if word not in in_force)

    best = sorted((name for name in known if known[name][1] & shown), key=score, reverse=True)[:_SUGGESTIONS]
    return [
        f"{name}{'' if name in own else f' (import {library.home(known[name][0])})'}: "
        + textwrap.shorten(to_text(known[name][0].formula), _FACT_WIDTH)
        for name in best
    ]


def _words(formula: Node) -> set[str]:
    words = {node.data.sort if isinstance(node.data, Variable) else node.op for node in walk(formula)}
    return (words | {node.op for node in walk(formula)}) - _EVERYWHERE
