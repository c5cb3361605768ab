"""A counterexample as JSON, and back. Reading trusts nothing: a value that is not of its sort is a `Flaw`."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from lattices.errors import InputError
from lattices.functions.expression import Expression, all_points, evaluate
from lattices.functions.shortening import short_expression
from lattices.functions.wlp import WLP
from lattices.lattice import Lattice
from lattices.limits import MAX_ARITY, check_points
from proofs.counterexamples.counterexample import Counterexample, Table
from proofs.language.claim import Claim
from proofs.language.polynomials import parse_polynomial
from proofs.language.tree import Variable, operands


class Flaw(InputError):
    """What was stored is not a counterexample."""


def to_json(example: Counterexample) -> dict[str, Any]:
    assignment = {}
    for name, value in example.assignment.items():
        variable = example.claim.leading[name]
        if isinstance(value, WLP):
            value = value.to_json()
        elif isinstance(example.values[name], Table):
            rows = [[list(point), element] for point, element in value.items()]
            whole = example.lists_whole(variable)
            value = {"table": rows} if whole else {"rows": rows, "otherwise": example.lattice.bottom}
            if (whole and variable.sort == "function") and (
                found := _through(example.lattice, example.arity, example.values[name], True)
            ):
                value["expression"] = str(WLP(example.lattice, example.arity, found))
        elif variable.sort == "matrix":
            value = [list(row) for row in value]
        elif isinstance(value, dict):
            value = [[sorted(subset), element] for subset, element in value.items()]
        elif isinstance(value, tuple | frozenset):
            value = sorted(value) if isinstance(value, frozenset) else list(value)
        assignment[name] = value
    return {
        "lattice": example.lattice.to_json(),
        "arity": example.arity,
        "assignment": assignment,
        "steps": list(example.steps),
        "sides": [{"term": term, "value": value} for term, value in example.sides],
    }


def from_json(claim: Claim, stored: Any) -> Counterexample:
    """It has the right shape and each function is what it is said to be. The claim is not evaluated."""
    try:
        lattice = Lattice(stored["lattice"]["elements"], stored["lattice"]["covers"])
        arity, given = stored["arity"], stored["assignment"]
        if type(arity) is not int or not claim.applies_at(arity):
            raise Flaw(f"the claim does not apply at arity {arity!r}; the limit is {MAX_ARITY}")
        if set(given) != set(claim.leading):
            raise Flaw(f"the assignment must give exactly {', '.join(claim.leading) or 'no variable'}")
        for name in claim.element_names:
            lattice.index(name)
        steps = tuple(map(str, stored.get("steps", ())))
        sides = tuple((str(side["term"]), str(side["value"])) for side in stored.get("sides", ()))
    except InputError as error:
        raise Flaw(str(error)) from None
    except (KeyError, TypeError, AttributeError):
        raise Flaw(
            "a counterexample has a lattice with elements and covers, an arity and an assignment"
        ) from None
    values = {}
    for name, variable in claim.leading.items():
        try:
            values[name] = _Reader(lattice, arity).value(variable, given[name])
        except InputError as error:
            raise Flaw(f"{name}: {error}") from None
        except (KeyError, TypeError, ValueError, AttributeError):
            raise Flaw(f"{name} is not written as a value of the sort {variable.sort} is") from None
    return Counterexample(claim, lattice, arity, values, steps, sides)


def _through(lattice: Lattice, arity: int, table: Table, constants: bool) -> Expression | None:
    points = all_points(lattice.tables, arity)
    values = np.array([table(tuple(point)) for point in points.tolist()], points.dtype)
    found = short_expression(lattice.tables, points, values, constants=constants)
    return found if isinstance(found, Expression) else None


class _Reader:
    def __init__(self, lattice: Lattice, arity: int) -> None:
        self.lattice, self.arity = lattice, arity

    def value(self, variable: Variable, stored: Any) -> Any:
        if variable.type == "function":
            return self.function(variable.sort, stored)
        if count := operands(variable.sort):
            return _Reader(self.lattice, count).function("function", stored)
        return getattr(self, variable.type)(stored)

    def element(self, stored: Any) -> int:
        return self.lattice.index(stored)

    def vector(self, stored: Any) -> tuple[int, ...]:
        if not isinstance(stored, list) or len(stored) != self.arity:
            raise InputError(f"a vector, a row or a point is a list of {self.arity} elements")
        return tuple(map(self.element, stored))

    def matrix(self, stored: Any) -> tuple[tuple[int, ...], ...]:
        if not isinstance(stored, list) or len(stored) != self.arity:
            raise InputError(f"a matrix is a list of {self.arity} rows")
        return tuple(map(self.vector, stored))

    def index(self, stored: Any) -> int:
        if type(stored) is not int or not 1 <= stored <= self.arity:
            raise InputError(f"{stored!r} is not an index from 1 to {self.arity}")
        return stored

    def subset(self, stored: Any) -> frozenset[int]:
        if not isinstance(stored, list):
            raise InputError("a subset is a list of indices")
        return frozenset(map(self.index, stored))

    def permutation(self, stored: Any) -> tuple[int, ...]:
        if not len(self.subset(stored)) == len(stored) == self.arity:
            raise InputError("a permutation lists each index once")
        return tuple(stored)

    def setfn(self, stored: Any) -> tuple[int, ...]:
        rows = {sum(1 << i - 1 for i in self.subset(subset)): self.element(value) for subset, value in stored}
        if not len(rows) == len(stored) == 2**self.arity:
            raise InputError("a set function gives each subset once")
        return tuple(rows[mask] for mask in range(len(rows)))

    def function(self, sort: str, stored: Any) -> Expression | Table:
        lattice, arity = self.lattice, self.arity
        expression = (
            parse_polynomial(stored["expression"], lattice, arity) if "expression" in stored else None
        )
        if expression and "table" not in stored and "rows" not in stored:
            return expression
        listed = stored["table"] if "table" in stored else stored["rows"]
        rows = {self.vector(point): self.element(value) for point, value in listed}
        if len(rows) != len(listed) or ("table" in stored and len(rows) != len(lattice) ** arity):
            raise InputError("a table gives each point once")
        if "table" not in stored and (otherwise := self.element(stored["otherwise"])):
            check_points(len(lattice) ** arity, "the table of a function")
            rows = dict.fromkeys(itertools.product(range(len(lattice)), repeat=arity), otherwise) | rows
        table = Table(rows)
        if expression:
            points = all_points(lattice.tables, arity)
            for point, value in zip(
                points.tolist(), evaluate(expression, lattice.tables, points), strict=True
            ):
                if table(tuple(point)) != value:
                    at = ", ".join(lattice.elements[a] for a in point)
                    raise InputError(f"its table and its expression differ at ({at})")
        if sort == "function":
            return table
        if (expression := expression or _through(lattice, arity, table, sort == "wlp")) is None:
            raise InputError(f"its table is that of no {'w.l.p.' if sort == 'wlp' else 'l.p.'} function")
        return expression
