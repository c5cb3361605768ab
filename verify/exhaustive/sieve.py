"""A claim about elements alone, on many lattices of one size at once."""

from __future__ import annotations

import numpy as np

from lattices.classes.blocks import block_tables
from lattices.order import Array
from lattices.zoo import chain
from proofs.language.claim import Claim
from verify.exhaustive import grounded
from verify.exhaustive.algebras import Dense
from verify.exhaustive.domains import Domains
from verify.exhaustive.frames import Block, Frame
from verify.exhaustive.meter import Meter
from verify.exhaustive.sweep import Sweep


def failing(claim: Claim, rows: Array, budget: float) -> Array:
    """Which rows of a census block the claim fails on. It raises `TooLarge` past ``budget`` seconds."""
    problem = grounded(claim, claim.arities[0])
    formula = problem.failure
    for unknown in problem.unknowns.values():
        formula = problem.graph.make("exists", (formula,), unknown)
    algebra = Dense(*block_tables(rows), len(rows))
    # The chain only tells the sweep the size: each operation goes through the algebra.
    setting = Sweep(problem.graph, Domains(chain(rows.shape[1]), problem.arity), Meter(budget))
    return algebra.bools(Frame(setting, algebra, Block({}, np.arange(len(rows)))).value(formula))
