"""A term of the claim language that is a w.l.p. function by its form, as an `Expression`."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping

from lattices.errors import InputError, LimitError
from lattices.functions.expression import Expression, combine, constant, variable
from lattices.lattice import Lattice
from lattices.limits import magnitude
from proofs.language.parser import parse_term
from proofs.language.tree import Node, Variable, walk

_MAX_MEDIAN_TERMS = 15
_POLYNOMIAL = ("var", "bottom", "top", "named", "meet", "join", "median", "dual_median")


def parse_polynomial(text: str, lattice: Lattice, arity: int) -> Expression:
    term, variables, _ = parse_term(text, arity)
    if not has_polynomial_form(term):
        raise InputError("the expression is not made of variables and constants by meets and joins")
    return as_expression(term, variables, lattice)


def has_polynomial_form(term: Node) -> bool:
    return all(node.type == "element" and node.op in _POLYNOMIAL for node in walk(term))


def as_expression(node: Node, variables: Mapping[Variable, int | None], lattice: Lattice) -> Expression:
    args = [as_expression(arg, variables, lattice) for arg in node.args]
    match node.op:
        case "var":
            return variable(variables[node.data] or 0)
        case "bottom" | "top" | "named":
            return constant(lattice.index(node.data if node.op == "named" else getattr(lattice, node.op)))
        case "meet" | "join":
            return combine(node.op, args)
    majority = len(args) // 2 + 1
    if len(args) > _MAX_MEDIAN_TERMS:
        raise LimitError(
            f"{node.data}: this median has {magnitude(math.comb(len(args), majority))} majorities to write "
            f"out; the limit is a median of {_MAX_MEDIAN_TERMS} terms"
        )
    outer, inner = ("join", "meet") if node.op == "median" else ("meet", "join")
    return combine(outer, (combine(inner, part) for part in itertools.combinations(args, majority)))
