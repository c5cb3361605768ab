"""Results in words."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lattices.functions.expression import quote
from lattices.lattice import Lattice
from lattices.limits import magnitude
from proofs.language.claim import Claim
from proofs.language.printer import to_text
from verify.results.facts import Facts

CLASS_WORDS = {
    "chains": "chain",
    "boolean": "Boolean algebra",
    "distributive": "distributive lattice",
    "modular": "modular lattice",
    "lattices": "lattice",
}
_MAX_ROWS = 64


def member_words(over: str) -> str:
    return CLASS_WORDS.get(over, f"member of {over}")


def counted(number: int, noun: str) -> str:
    return f"{magnitude(number)} {noun}{'s' * (number != 1)}"


def title(result: Facts) -> str:
    """A bare formula has no name but its own text."""
    claim = result.claim
    return textwrap.shorten(to_text(claim.matrix), 70) if claim.name == "formula" else claim.name


def headline(result: Facts) -> str:
    return f"{title(result)}: {result.verdict} {scope(result)} ({how(result)})"


def scope(result: Facts) -> str:
    """What the verdict is about: the lattices, and the arity if the claim has one."""
    example = result.counterexample
    if result.over and example:
        where = f"over {result.over}, on {kind(example.lattice)}"
    elif result.over and result.max_size and result.verdict == "holds":
        where = f"in every {member_words(result.over)} with up to {counted(result.max_size, 'element')}"
    elif result.verdict == "proved" and result.over:
        bounded = result.over in CLASS_WORDS and result.over != "boolean"
        where = f"for every {'bounded ' * bounded}{member_words(result.over)}"
    elif result.over:
        where = f"over {result.over}" + (f" up to size {result.max_size}" if result.max_size else "")
    else:
        where = f"on {result.lattice}" + f", with the laws of {result.claim.over}" * bool(
            result.claim.user_class
        )
    arity = example.arity if example else result.arity
    return f"{where} at {arity_words(result, arity)}" if result.claim.has_arity else where


def arity_words(result: Facts, arity: int | str) -> str:
    own = result.claim.arities
    parity = "" if own.step == 1 else "odd " if own.start % 2 else "even "
    if arity == "all":
        return f"every {parity}arity" + (f" from {own.start}" if own.start > own.step else "")
    if isinstance(arity, int):
        return f"arity {arity}"
    low, high = map(int, arity.split(".."))
    return arities_words([n for n in own if low <= n <= high])


def arities_words(arities: Sequence[int]) -> str:
    """
    >>> arities_words([2]), arities_words([1, 2, 3]), arities_words([1, 3])
    ('arity 2', 'arities 1..3', 'arities 1, 3')
    """
    if len(arities) == 1:
        return f"arity {arities[0]}"
    unbroken = list(arities) == list(range(arities[0], arities[-1] + 1))
    return "arities " + (f"{arities[0]}..{arities[-1]}" if unbroken else ", ".join(map(str, arities)))


def kind(lattice: Lattice) -> str:
    if lattice.name and not lattice.is_chain:
        return f"{lattice.name} ({counted(len(lattice), 'element')})"
    if len(lattice) == 5 and not lattice.is_distributive:
        return f"{'M3' if lattice.is_modular else 'N5'} (5 elements)"
    what = "the chain" if lattice.is_chain else "the Boolean algebra" if lattice.is_boolean else "a lattice"
    return f"{what} with {counted(len(lattice), 'element')}"


def how(result: Facts) -> str:
    parts = [result.method]
    if result.cases is not None:
        parts.append(counted(result.cases, "case"))
    if result.sizes and result.verdict == "holds":
        parts.append(counted(sum(tally.holds for tally in result.sizes), "lattice"))
    if result.rechecked_by:
        parts.append(f"checked again by {result.rechecked_by}")
    return ", ".join(parts)


def remarks(result: Facts) -> list[str]:
    """All that qualifies the verdict, apart from a counterexample."""
    lines = [result.reason] if result.reason else []
    if result.witness:
        lines.append(f"witness: {', '.join(_witnessed(result.claim, result.witness))}")
    if result.finding:
        lines.append(f"this lattice is outside the class that the claim is stated over, {result.claim.over}")
    if result.smallest:
        lines.append(
            "no smaller lattice of the class is a counterexample"
            + (" at the arities tried" * result.claim.has_arity)
        )
    elif result.smallest is not None:
        lines.append("there may be a smaller counterexample")
    if "class" in result.shortcuts and result.method == "search":
        lines.append(
            "once the lattices got slow, a proof for the class cleared all sizes at one arity or more"
        )
    elif "class" in result.shortcuts:
        lines.append("it follows from a proof for a class that the lattice is in")
    passed = [tally for tally in result.sizes if tally.holds]
    if passed:
        lines.append(f"lattices ruled out, by size: {_by_size((t.size, t.holds) for t in passed)}")
    if inferred := sum(tally.inferred for tally in passed):
        proof = "follows from that proof, or " * ("class" in result.shortcuts)
        lines.append(
            f"{inferred:,} of these were not evaluated: each {proof}embeds in a product of smaller ones"
        )
    if result.non_members and result.method == "search":
        lines.append(f"passed over as not in the class: {counted(result.non_members, 'lattice')}")
        if [tally.size for tally in result.sizes] == [1]:
            lines.append("the only member met has one element")
    if open_ := [(tally.size, tally.undecided) for tally in result.sizes if tally.undecided]:
        lines.append(f"lattices left undecided, by size: {_by_size(open_)}")
    if "product" in result.shortcuts:
        lines.append("the cases follow from a sweep of each direct factor")
    if result.rests_on:
        lines.append(f"rests on {', '.join(result.rests_on)}")
    return lines


def _witnessed(claim: Claim, witness: dict[str, Any]) -> Iterator[str]:
    types, node = {}, claim.formula
    while node.op == "exists":
        types[node.data.name], node = node.data.type, node.args[1]
    for name, value in witness.items():
        yield f"{name} = {_written(value, types.get(name.rstrip('′'), ''))}"


def _written(value: Any, type_: str = "") -> str:
    """A value of the JSON, much as a claim would write it."""
    if isinstance(value, dict):
        return value.get("expression") or _written(value.get("table", value.get("rows")), "table")
    if not isinstance(value, list):
        return quote(value) if isinstance(value, str) else str(value)
    if type_ in ("setfn", "table"):
        rows = [f"{_written(at, 'subset' * (type_ == 'setfn'))} -> {quote(to)}" for at, to in value]
        return f"[{', '.join(rows[:_MAX_ROWS] + ['...'] * (len(rows) > _MAX_ROWS))}]"
    return ("{%s}" if type_ == "subset" else "(%s)") % ", ".join(map(_written, value))


def _by_size(counts: Iterable[tuple[int, int]]) -> str:
    return ", ".join(f"{size}: {count:,}" for size, count in counts)


def describe(result: Facts) -> str:
    example = str(result.counterexample).splitlines() if result.counterexample else []
    return "\n  ".join([headline(result), *example, *remarks(result), *(result.proof or "").splitlines()])
