"""A step with no quantifier left: its terms, numbered, and the sets of literals that its facts rule out.

In a piece of Lean text, ``t7`` is term or formula 7, ``h7`` is a proof of it, and ``n7`` of its negation.
The literals are 7 and -7.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

from proofs.kernel.terms import Symbol, Term
from proofs.lean.declarations import Fact, Scope, applied, choices, conjoined, conjunct, is_quantifier, named
from proofs.lean.instances import ORDERED, Instances, signs

MAX_WAYS = 12
"""The most sets of literals that one formula is multiplied out into. Past that, its parts count as atoms."""

Literals = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Nogood:
    """Literals that cannot all hold, and a proof of ``False`` from them, which is written only if needed."""

    literals: Literals
    proof: Callable[[], str]


class Entry(NamedTuple):
    head: str | Symbol | Term
    """A Term is one with no parts: a fixed variable, or an arbitrary value."""
    sort: str
    args: tuple[int, ...] = ()


def hypothesis(literal: int) -> str:
    return f"h{literal}" if literal > 0 else f"n{-literal}"


class Ground:
    def __init__(self, scope: Scope, facts: Iterable[Fact], instances: Instances) -> None:
        self.scope, self.instances = scope, instances
        self.entries: list[Entry] = [Entry("true", "formula")]  # no literal is 0
        self.numbers: dict[Entry, int] = {}
        self.closed: dict[Term, int] = {}
        self.nogoods: list[Nogood] = []
        self.seen: set[tuple[str, int]] = set()
        for fact in facts:
            self._assume(self.number(fact.formula, {}), fact.proof)

    def add(self, head: str | Symbol | Term, sort: str, *args: int) -> int:
        entry = Entry(head, sort, args)
        if entry not in self.numbers:
            self.numbers[entry] = len(self.entries)
            self.entries.append(entry)
        return self.numbers[entry]

    def number(self, term: Term, env: Mapping[Term, int]) -> int:
        if not env and term in self.closed:
            return self.closed[term]
        if isinstance(term.head, int) or term.head == "some":
            return env.get(term) or self.add(term, term.sort)
        flat = named(term) if term.bound else term
        assert not isinstance(flat.head, int)
        found = self.add(flat.head, flat.sort, *(self.number(arg, env) for arg in flat.args))
        if not env:
            self.closed[term] = found
        return found

    def connective(self, formula: int) -> str | None:
        head, _, args = self.entries[formula]
        if head == "=":
            return "iff" if self.entries[args[0]].sort == "formula" else None
        return head if isinstance(head, str) and head in ("true", "not", "and", "or", "=>") else None

    def _is_new(self, task: str, literal: int) -> bool:
        is_new = (task, literal) not in self.seen
        self.seen.add((task, literal))
        return is_new

    # From facts to nogoods

    def _assume(self, formula: int, proof: str, *, look: bool = True) -> None:
        if not self._is_new("assume", formula):
            return
        head, _, args = self.entries[formula]
        if head == "and":
            for k, part in enumerate(args):
                self._assume(part, conjunct(proof, k, len(args)))
            return
        if isinstance(head, Symbol) and head.meaning.head == "forall" and self._is_new("look", formula):
            for values in self._values(head, args):
                self._assume(self._body(formula, values), applied(proof, *(f"t{v}" for v in values)))
        for way in self._ways(-formula):
            self._forbid(way, partial(self._refute, formula, proof, way))
        if look:
            self._look(formula)

    def _values(self, quantifier: Symbol, args: Sequence[int]) -> list[list[int]]:
        env = dict(zip(quantifier.parameters, args, strict=True))
        return [
            [self.number(value, {} if value.free.isdisjoint(env) else env) for value in values]
            for values in self.instances.get(quantifier, ())
        ]

    def _body(self, formula: int, values: Sequence[int]) -> int:
        symbol, _, args = self.entries[formula]
        assert isinstance(symbol, Symbol)
        env = dict(zip((*symbol.parameters, *symbol.meaning.bound), (*args, *values), strict=True))
        return self.number(symbol.meaning.args[0], env)

    def _look(self, literal: int) -> None:
        """Assume what is known of the quantified formulas and the equations in a formula, which may hold."""
        if not self._is_new("look", literal):
            return
        formula, sign = abs(literal), 1 if literal > 0 else -1
        head, _, args = self.entries[formula]
        if self.connective(formula):
            for part, its_sign in zip(args, signs(head, len(args), sign), strict=True):
                for each in (its_sign,) if its_sign else (1, -1):
                    self._look(each * part)
        elif head == "=" and sign < 0 and (sort := self.entries[args[0]].sort) in ORDERED:
            both = self.add(
                "and", "formula", *(self.add(f"{sort}.le", "formula", *args[::s]) for s in (1, -1))
            )
            self._assume(self.add("=", "formula", formula, both), f"({sort}_eq K t{args[0]} t{args[1]})")
        elif isinstance(head, Symbol) and is_quantifier(head):
            chosen = (head.meaning.head == "forall") == (sign < 0)
            picked = [[self.add(one, one.meaning.sort, *args) for one in choices(head)]] if chosen else []
            for values in picked or self._values(head, args):
                body = self._body(formula, values)
                rule = self.scope.declarations.rule(head, chosen=chosen)
                proof = applied(rule, "K", *(f"t{v}" for v in (args if chosen else (*args, *values))))
                self._assume(self.add("=>", "formula", *(formula, body)[::sign]), proof, look=False)
                self._look(sign * body)

    def _forbid(self, literals: Literals, proof: Callable[[], str]) -> None:
        if not any(-literal in literals for literal in literals):
            self.nogoods.append(Nogood(literals, proof))

    def _cases(self, literal: int) -> list[list[int]]:
        """The literal holds just when all the literals of one of these lists do."""
        args, sign = self.entries[abs(literal)].args, 1 if literal > 0 else -1
        match self.connective(abs(literal)):
            case "iff":
                return [[args[0], sign * args[1]], [-args[0], -sign * args[1]]]
            case "not":
                return [[-sign * args[0]]]
            case "=>":
                parts, every = [-sign * args[0], sign * args[1]], sign < 0
            case connective:
                parts, every = [sign * arg for arg in args], (connective == "or") == (sign < 0)
        return [parts] if every else [[part] for part in parts]

    def _ways(self, literal: int) -> list[Literals]:
        """The sets of literals, each of which makes this one hold."""
        if not self.connective(abs(literal)):
            return [(literal,)]
        found: list[Literals] = []
        for parts in self._cases(literal):
            factors = [self._ways(part) for part in parts]
            if math.prod(map(len, factors)) > max(MAX_WAYS, *map(len, [*factors, []])):
                factors = [self._as_atom(part, ways) for part, ways in zip(parts, factors, strict=True)]
            found += (tuple(dict.fromkeys(sum(way, ()))) for way in product(*factors))
        return found

    def _as_atom(self, literal: int, ways: list[Literals]) -> list[Literals]:
        if len(ways) < 2:
            return ways
        if self._is_new("atom", literal):
            for way in ways:
                self._forbid((-literal, *way), partial(self._against, literal, way))
        return [(literal,)]

    # Lean terms, from literals that decide a formula

    def _holds(self, literal: int, known: Collection[int]) -> bool:
        if literal in known or not self.connective(abs(literal)):
            return literal in known
        return any(all(self._holds(part, known) for part in parts) for parts in self._cases(literal))

    def _against(self, literal: int, known: Collection[int]) -> str:
        if literal > 0:
            return applied(f"n{literal}", self._prove(literal, known))
        return self._refute(-literal, f"h{-literal}", known)

    def _refute(self, formula: int, proof: str, known: Collection[int]) -> str:
        """``False``, from a proof of a formula that the known literals make false."""
        if -formula in known:
            return applied(f"n{formula}", proof)
        args, connective = self.entries[formula].args, self.connective(formula)
        match connective:
            case "not":
                return applied(proof, self._prove(args[0], known))
            case "and":
                k = next(k for k, part in enumerate(args) if self._holds(-part, known))
                return self._refute(args[k], conjunct(proof, k, len(args)), known)
            case "or":
                text, rest = "", proof
                for part in args[:-1]:
                    text += (
                        f"(Or.elim {rest} (fun a{part} => {self._refute(part, f'a{part}', known)}) fun b => "
                    )
                    rest = "b"
                return text + (self._refute(args[-1], rest, known) if args else rest) + ")" * (len(args) - 1)
            case "iff":
                forwards = self._holds(args[0], known) and self._holds(-args[1], known)
                args, proof = (args, f"{proof}.mp") if forwards else (args[::-1], f"{proof}.mpr")
        return self._refute(args[1], applied(proof, self._prove(args[0], known)), known)

    def _prove(self, formula: int, known: Collection[int]) -> str:
        if formula in known:
            return f"h{formula}"
        args = self.entries[formula].args
        match self.connective(formula):
            case "not":
                return f"(fun a{args[0]} => {self._refute(args[0], f'a{args[0]}', known)})"
            case "or":
                k = next(k for k, part in enumerate(args) if self._holds(part, known))
                proof = self._prove(args[k], known)
                return "(Or.inr " * k + (applied("Or.inl", proof) if k < len(args) - 1 else proof) + ")" * k
            case "=>":
                return self._implies(args[0], args[1], known)
            case "iff":
                return applied("Iff.intro", *(self._implies(a, b, known) for a, b in (args, args[::-1])))
        return conjoined([self._prove(part, known) for part in args])

    def _implies(self, condition: int, conclusion: int, known: Collection[int]) -> str:
        if self._holds(conclusion, known):
            return f"(fun _ => {self._prove(conclusion, known)})"
        return f"(fun a{condition} => False.elim {self._refute(condition, f'a{condition}', known)})"

    def applied(self, entry: Entry, args: Sequence[str]) -> str:
        if isinstance(entry.head, Term):
            return self.scope.text(entry.head)
        sort = self.entries[entry.args[0]].sort if args else ""
        return self.scope.declarations.operation(entry.head, args, sort)

    def spelled(self, lines: Sequence[str]) -> list[str]:
        """The lines with their terms written out. One that is needed twice is named first."""
        term = re.compile(r"\bt(\d+)\b")
        uses = Counter(int(number) for line in lines for number in term.findall(line))
        for number in reversed(range(len(self.entries))):
            uses.update(self.entries[number].args if uses[number] else ())
        texts: dict[int, str] = {}
        lets: list[str] = []
        for number in sorted(uses):
            entry = self.entries[number]
            texts[number] = self.applied(entry, [texts[arg] for arg in entry.args])
            if uses[number] > 1 and entry.args and entry.sort != "formula":
                lets.append(f"let t{len(lets)} := {texts[number]};")
                texts[number] = f"t{len(lets) - 1}"
        return [*lets, *(term.sub(lambda found: texts[int(found[1])], line) for line in lines)]
