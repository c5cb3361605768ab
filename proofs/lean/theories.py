"""What equality and arithmetic have against a set of literals."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise

from proofs.lean.declarations import applied
from proofs.lean.ground import Entry, Ground, Nogood, hypothesis
from proofs.solvers import solve

EFFORT = 1_000_000
"""Z3's steps for one set of linear inequalities."""

_ARITHMETIC = ("+", "*", "mod", "<=")


def objections(ground: Ground, literals: Collection[int]) -> list[Nogood]:
    """Nogoods that are new. If there is none, the literals can all hold."""
    classes = _Classes(ground, literals)
    return list(classes.conflicts()) or _Numbers(classes).conflicts()


class _Classes:
    """The congruence closure of the equations among the literals, as a forest that remembers its reasons."""

    def __init__(self, ground: Ground, literals: Collection[int]) -> None:
        self.ground, self.entries, self.literals = ground, ground.entries, literals
        self.leader = list(range(len(self.entries)))
        self.parent: dict[int, tuple[int, int]] = {}  # the next term, and the equation; 0 for a congruence
        for literal in literals:
            if literal > 0 and self._is_equation(literal):
                a, b = self.entries[literal].args
                self._merge(a, b, literal)
        terms = [k for k, entry in enumerate(self.entries) if entry.sort != "formula" and _is_applied(entry)]
        size = 0
        while size < len(self.parent):
            size, first = len(self.parent), dict[object, int]()
            for term in terms:
                self._merge(first.setdefault(self._signature(term), term), term, 0)

    def find(self, term: int) -> int:
        while self.leader[term] != term:
            term = self.leader[term]
        return term

    def _is_equation(self, atom: int) -> bool:
        return self.entries[atom].head == "=" and not self.ground.connective(atom)

    def _signature(self, term: int) -> object:
        return self.entries[term].head, *map(self.find, self.entries[term].args)

    def _merge(self, a: int, b: int, equation: int) -> None:
        if self.find(a) != self.find(b):
            self.leader[self.find(b)] = self.find(a)
            link: tuple[int, int] | None = a, equation
            while link:  # b becomes the root of its tree, and hangs from a
                old, self.parent[b] = self.parent.get(b), link
                b, link = (old[0], (b, old[1])) if old else (b, None)

    def _path(self, term: int) -> list[int]:
        path = [term]
        while path[-1] in self.parent:
            path.append(self.parent[path[-1]][0])
        return path

    def explain(self, a: int, b: int, used: dict[int, None]) -> str:
        """A proof of a = b. The equations that it needs are added to ``used``."""
        up, down = self._path(a), self._path(b)
        while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
            up.pop()
            down.pop()
        path, proofs = up + down[-2::-1], []
        for left, right in pairwise(path):
            equation = self.parent[left if left in up[:-1] else right][1]
            if equation:
                used[equation] = None
                forwards = self.entries[equation].args[0] == left
                proofs.append(f"h{equation}" if forwards else f"h{equation}.symm")
            else:
                proofs.append(self._congruence(left, right, used))
        return _chain([f"t{term}" for term in path], proofs)

    def _congruence(self, a: int, b: int, used: dict[int, None]) -> str:
        entry = self.entries[a]
        args, terms, proofs = [f"t{arg}" for arg in entry.args], [f"t{a}"], []
        for k, (old, new) in enumerate(zip(entry.args, self.entries[b].args, strict=True)):
            if old != new:
                context = f"(fun z => {self.ground.applied(entry, [*args[:k], 'z', *args[k + 1 :]])})"
                proofs.append(applied("inside", f"t{old}", f"t{new}", context, self.explain(old, new, used)))
                args[k] = f"t{new}"
                terms.append(self.ground.applied(entry, args))
        return _chain(terms, proofs)

    def conflicts(self) -> Iterator[Nogood]:
        atoms = [k for k in self.literals if not self.ground.connective(abs(k))]
        true = {self._signature(k): k for k in reversed(atoms) if k > 0 and _is_applied(self.entries[k])}
        for atom in (-k for k in atoms if k < 0):
            args, used = self.entries[atom].args, {-atom: None}
            if self._is_equation(atom) and self.find(args[0]) == self.find(args[1]):
                proof = self.explain(args[0], args[1], used)
            elif other := true.get(self._signature(atom)):
                used[other] = None
                proof = applied("Eq.mp", self._congruence(other, atom, used), f"h{other}")
            else:
                continue
            yield Nogood(tuple(used), applied(f"n{atom}", proof).__str__)


def _is_applied(entry: Entry) -> bool:
    return bool(entry.args) and entry.head not in _ARITHMETIC


def _chain(terms: Sequence[str], proofs: Sequence[str]) -> str:
    if len(proofs) < 2:
        return proofs[0] if proofs else applied("Eq.refl", terms[0])
    return applied("chain", terms[0], terms[1], terms[-1], proofs[0], _chain(terms[1:], proofs[1:]))


class _Numbers:
    """Z3 picks the comparisons of numbers that contradict each other, and Lean's ``omega`` confirms it."""

    def __init__(self, classes: _Classes) -> None:
        self.classes, self.ground, self.entries = classes, classes.ground, classes.entries

    def conflicts(self) -> list[Nogood]:
        given = [k for k in self.classes.literals if self._compares(self.entries[abs(k)])]
        if not given:
            return []
        equal = defaultdict(list)
        for k, entry in enumerate(self.entries):
            if entry.sort == "number":
                equal[self.classes.find(k)].append(k)
        pairs = [(first, other) for first, *others in equal.values() for other in others]
        literals = list(dict.fromkeys(given + [self.ground.add("=", "formula", *pair) for pair in pairs]))
        numbered = [entry.args[0] for entry in self.entries if entry.head == "numbered"]
        unknowns: dict[int, str] = {}
        lines = [f"(assert (! {self._text(k, unknowns)} :named {hypothesis(k)}))" for k in literals]
        lines += [f"(declare-const m{k} Int) (assert (= m{k} {self._text(k, unknowns)}))" for k in numbered]
        head = ["(set-option :produce-unsat-cores true)", "(set-option :smt.core.minimize true)"]
        script = "\n".join([*head, *(f"(declare-const {v} Int)" for v in unknowns.values()), *lines])
        names = [f"m{k}" for k in numbered]
        answer = solve(f"{script}\n(check-sat)", names, effort=EFFORT, then="(get-unsat-core)")
        if answer.status == "unsat":
            core = re.findall(r"\w+", answer.output)
            return [self._lemma([k for k in literals if hypothesis(k) in core], given)]
        # Two numbers that may be equal give one index then, so the search has to decide whether they are.
        open_ = (
            self.ground.add("=", "formula", a, b)
            for a, b in combinations(numbered if answer.values else (), 2)
            if answer.values[f"m{a}"] == answer.values[f"m{b}"]
            and self.classes.find(a) != self.classes.find(b)
        )
        return [Nogood((k, -k), f"(n{k} h{k})".__str__) for k in open_]

    def _compares(self, entry: Entry) -> bool:
        return entry.head in ("=", "<=") and self.entries[entry.args[0]].sort == "number"

    def _is_unknown(self, term: int) -> bool:
        """Whether it is more than arithmetic says. So is a product of unknowns."""
        head, sort, args = self.entries[term]
        if head == "*":
            return sum(not self._is_constant(arg) for arg in args) > 1
        return sort == "number" and head not in _ARITHMETIC and not str(head).isdigit()

    def _is_constant(self, term: int) -> bool:
        return not self._is_unknown(term) and all(map(self._is_constant, self.entries[term].args))

    def _text(self, term: int, unknowns: dict[int, str], *, lean: bool = False) -> str:
        if term < 0:
            return applied("Not" if lean else "not", self._text(-term, unknowns, lean=lean))
        if self._is_unknown(term):
            return unknowns.setdefault(term, f"k{len(unknowns)}")
        entry = self.entries[term]
        args = [self._text(arg, unknowns, lean=lean) for arg in entry.args]
        return self.ground.applied(entry, args) if lean else applied(str(entry.head), *args)

    def _lemma(self, core: Sequence[int], given: Collection[int]) -> Nogood:
        used: dict[int, None] = dict.fromkeys(k for k in core if k in given)
        proofs = []
        for k in core:
            a, b = self.entries[abs(k)].args
            proofs.append(hypothesis(k) if k in given else self.classes.explain(a, b, used))

        def proof() -> str:
            unknowns: dict[int, str] = {}
            premises = [f"(_ : {self._text(k, unknowns, lean=True)})" for k in core]
            text = " ".join([*(f"({name} : Nat)" for name in unknowns.values()), *premises])
            name = self.ground.scope.declarations.add("theorem", "arithmetic", f"{text} : False := by omega")
            return applied(name, *(f"t{k}" for k in unknowns), *proofs)

        return Nogood(tuple(used), proof)
