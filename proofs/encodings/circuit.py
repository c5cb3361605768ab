"""Formulas for a solver, each built once, and their text in standard SMT-LIB 2. No user's text gets in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from lattices.errors import LimitError
from lattices.limits import check_time

TRUE, FALSE = 1, -1
MAX_GATES = 2_500_000

_BINDERS = ("forall", "exists")


class Circuit:
    """A gate is a positive number, and its negative is its negation."""

    def __init__(self) -> None:
        self._gates: list[tuple[str, tuple[int, ...]]] = [("", ()), ("true", ())]
        self._numbers: dict[tuple[str, tuple[int, ...]], int] = {}
        self._variables: dict[int, str] = {}
        self.limit = MAX_GATES

    @property
    def names(self) -> list[str]:
        return [f"v{variable}" for variable in self._variables]

    def variable(self, sort: str = "Bool") -> int:
        number = self.gate("variable", (len(self._gates),))
        self._gates[number], self._variables[number] = ("variable", ()), sort
        return number

    def gate(self, op: str, args: tuple[int, ...]) -> int:
        """``op`` is ``and``, ``ite`` or ``<=``, or a quantifier of its variables and then its body."""
        if (number := self._numbers.get(key := (op, args))) is None:
            number = self._numbers[key] = len(self._gates)
            self._gates.append(key)
            if not number % 4096:
                check_time()
                if number > self.limit:
                    raise LimitError(f"the query for Z3 has more than {self.limit:,} parts")
        return number

    def all(self, gates: Iterable[int]) -> int:
        kept = set(gates)
        kept.discard(TRUE)
        if FALSE in kept or any(-gate in kept for gate in kept):
            return FALSE
        return self.gate("and", tuple(sorted(kept))) if len(kept) > 1 else kept.pop() if kept else TRUE

    def any(self, gates: Iterable[int]) -> int:
        return -self.all([-gate for gate in gates])

    def implies(self, premise: int, conclusion: int) -> int:
        return -self.all((premise, -conclusion))

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        return self.any((self.all((condition, then)), self.all((-condition, otherwise))))

    def quantify(self, op: str, variables: Sequence[int], body: int) -> int:
        return self.gate(op, (*variables, body)) if variables and abs(body) != TRUE else body

    def script(self, formula: int, logic: str, check: str = "(check-sat)") -> str:
        declarations = (f"(declare-const v{number} {sort})\n" for number, sort in self._variables.items())
        return f"(set-logic {logic})\n{''.join(declarations)}(assert\n{self._text(formula)})\n{check}\n"

    def _name(self, gate: int) -> str:
        if abs(gate) == TRUE:
            return "true" if gate == TRUE else "false"
        name = f"{'v' if abs(gate) in self._variables else 'g'}{abs(gate)}"
        return name if gate > 0 else f"(not {name})"

    def _text(self, root: int) -> str:
        """One ``let`` for each level of gates, so that sharing is kept and nesting stays shallow."""
        check_time()
        reached, stack = {abs(root)}, [abs(root)]
        while stack:
            op, args = self._gates[stack.pop()]
            fresh = {abs(arg) for arg in args if op not in _BINDERS} - reached
            reached |= fresh
            stack += fresh
        depths: dict[int, int] = {}
        levels: dict[int, list[str]] = {}
        for gate in sorted(reached):
            op, args = self._gates[gate]
            if op in _BINDERS:
                bound = " ".join(f"(v{variable} Bool)" for variable in args[:-1])
                depths[gate], text = 1, f"({op} ({bound}) {self._text(args[-1])})"
            elif args:
                depths[gate] = 1 + max(depths.get(abs(arg), 0) for arg in args)
                text = f"({op} {' '.join(map(self._name, args))})"
            else:
                continue
            levels.setdefault(depths[gate], []).append(f"(g{gate} {text})")
        lets = "".join("(let (" + "\n".join(levels[depth]) + ")\n" for depth in sorted(levels))
        return lets + self._name(root) + ")" * len(levels)

    def values(self, model: Mapping[str, int]) -> dict[int, int]:
        """The value of each gate and its negation, given the variables. A quantifier's means nothing."""
        values = {TRUE: 1, FALSE: 0}
        for gate, (op, args) in enumerate(self._gates[2:], 2):
            if op == "and":
                value = int(all(values[arg] for arg in args))
            elif op == "ite":
                value = values[args[1] if values[args[0]] else args[2]]
            else:
                value = int(values[args[0]] <= values[args[1]]) if op == "<=" else model.get(f"v{gate}", 0)
            values[gate], values[-gate] = value, int(not value)
        return values
