"""A claim about elements alone, on many lattices of one size in one run of the machine."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lattices.classes.blocks import block_tables
from lattices.errors import LimitError
from lattices.order import Array
from lattices.zoo import chain
from proofs.ground.graph import Graph, Term, Unknown, conjuncts, subterms
from proofs.language.claim import Claim
from proofs.language.tree import Node, Variable
from verify.exhaustive import grounded
from verify.exhaustive.blocks import Block, point_blocks
from verify.exhaustive.domains import Domains
from verify.exhaustive.kinds import SEARCHES, Kinds
from verify.exhaustive.machine import FIRST
from verify.exhaustive.meter import Meter
from verify.exhaustive.program import Layout, Program
from verify.exhaustive.runs import run
from verify.exhaustive.sweep import as_rows

_MAX_LANES = 1024
_MAX_POINTS = 2**14
_FEW_ROWS, _MANY_ROWS, _FEW_ASSIGNMENTS = 128, 4096, 2**17
_GLANCE = 48  # assignments, drawn once, among which most lattices that have a witness show one


class _Test(NamedTuple):
    """Whether some assignment makes a formula true, and whether the claim's failure ``wants`` one."""

    program: Program
    lanes: Block
    points: Array
    wants: bool
    whole: bool
    """If not, only a few assignments are tried, and only a hit says anything."""


def failing(claim: Claim, rows: Array, budget: float) -> Array:
    """Which rows of a census block the claim fails on. It raises `TooLarge` past ``budget`` seconds."""
    fails, meter = np.ones(len(rows), bool), Meter(budget)
    meets, joins = (np.ascontiguousarray(table, np.uint16) for table in block_tables(rows)[1:])
    for program, lanes, points, wants, whole in _tests(claim, rows.shape[1]):
        if len(left := np.flatnonzero(fails)):
            stack = (meets, joins) if len(left) == len(rows) else (meets[left], joins[left])
            hits = run(program, list(lanes.values.values()), points, len(lanes), meter, stack).any(axis=1)
            fails[left] = hits == wants if whole else ~hits
    return fails


def at_once(claim: Claim, size: int) -> int:
    """How many rows to give `failing`: enough to be worth a call, and few enough that it soon returns."""
    return _MANY_ROWS if size ** _depth(claim.formula) <= _FEW_ASSIGNMENTS else _FEW_ROWS


@lru_cache(maxsize=1024)
def _depth(node: Node) -> int:
    """How many binders are nested in it."""
    binds = node.op != "var" and isinstance(node.data, Variable)
    return binds + max(map(_depth, node.parts), default=0)


@lru_cache(maxsize=8)
def _tests(claim: Claim, size: int) -> list[_Test]:
    """The hypotheses come first, each on its own, since most lattices soon break one."""
    problem = grounded(claim, claim.arities[0])
    # The chain only tells the program the size: each operation looks up the tables of the lattice in hand.
    g, domains = problem.graph, Domains(chain(size), problem.arity)
    kinds, leading = Kinds(g, domains), list(problem.unknowns.values())
    if (
        claim.element_names
        or kinds.of(problem.failure) == SEARCHES
        or any(u.sort != "element" for u in leading)
    ):
        raise LimitError("the sieve takes only claims about elements alone")
    laws = [f for f in conjuncts(problem.failure) if f.op == "forall" and not f.free]
    rest = g.all(f for f in conjuncts(problem.failure) if f not in laws)
    glances, tests = [], []
    for unknowns, formula, wants in [*(([], g.negate(law), False) for law in laws), (leading, rest, True)]:
        lanes, points, formula = _shared_out(g, [u for u in unknowns if u.bit & formula.free], formula, size)
        tests.append(_test(formula, _grid(lanes, size), _grid(points, size), wants, True, domains, kinds))
        if not wants and size > 2 and size ** len(lanes + points) > 4 * _GLANCE:
            drawn = np.random.default_rng(0).integers(
                1, size - 1, (len(lanes + points), 1, _GLANCE), np.uint8
            )
            some = Block.of(dict(zip(lanes + points, drawn, strict=True)))
            glances.append(_test(formula, some, _grid([], size), wants, False, domains, kinds))
    return glances + tests


def _shared_out(
    graph: Graph, unknowns: list[Unknown], formula: Term, size: int
) -> tuple[list[Unknown], list[Unknown], Term]:
    """The variables for the lanes and those for the points. The formula binds any others itself."""
    while formula.op == "exists" and formula.data.sort == "element":
        unknowns, formula = [*unknowns, formula.data], formula.args[0]
    terms = subterms(formula)  # a term of the lanes alone is computed once for all the points
    unknowns = sorted(unknowns, key=lambda unknown: -sum(bool(term.free & unknown.bit) for term in terms))
    lanes, points = (sum(size**k <= most for k in range(1, 11)) for most in (_MAX_LANES, _MAX_POINTS))
    for unknown in unknowns[lanes + points :]:
        formula = graph.make("exists", (formula,), unknown)
    return unknowns[:lanes], unknowns[lanes : lanes + points], formula


def _grid(unknowns: list[Unknown], size: int) -> Block:
    ((grid, _),) = point_blocks(size, dict.fromkeys(unknowns, 1), size ** len(unknowns), {})
    return grid


def _test(
    formula: Term, lanes: Block, points: Block, wants: bool, whole: bool, domains: Domains, kinds: Kinds
) -> _Test:
    layout = Layout.of([(unknown, 1) for unknown in lanes.values], list(points.values), packed=False)
    return _Test(Program(formula, FIRST, layout, domains, kinds), lanes, as_rows(points), wants, whole)
