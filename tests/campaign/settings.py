"""The engines' private thresholds, set so that a small job takes the paths of a large one.

This is the one place that names them. A name that is gone is an error.
"""

import math
from contextlib import ExitStack, contextmanager
from importlib import import_module
from unittest.mock import patch

from verify.exhaustive import runs

_SWEEP = "verify.exhaustive"
_PACKED = {f"{_SWEEP}.sweep:_FEW_LANES": 0, f"{_SWEEP}.sweep:_PACKING_COST": 0}
_EAGER = {f"{_SWEEP}.search:_WORTH_PRUNING": 0}
_CHOICES = [
    [{}, _PACKED, {f"{_SWEEP}.sweep:_MAX_PLANES": 0}],
    [{}, {f"{_SWEEP}.runs:_ROW_WORDS": range(1, 2)}],
    [{}, {f"{_SWEEP}:_ENOUGH_COLUMNS": 2}, {f"{_SWEEP}:_ENOUGH_COLUMNS": 2, f"{_SWEEP}:_POINTS_AT_ONCE": 7}],
    [{}, _EAGER, _EAGER | {f"{_SWEEP}.schedule:_MAX_INSTANCES": 0}],
    [{}, {f"{_SWEEP}.domains:_CHEAP_PAIRS": -1}],
    [{}, {"lattices.functions.splicing:_MANY": 0}],
    [{}, {f"{_SWEEP}.blocks:_BEGINNINGS": 2, f"{_SWEEP}.search:_BEGINNINGS": 2}],
]  # fmt: skip

_COMPILED = runs._Interpreter()

IN_PARTS = {"verify.methods.sweep:IN_ONE_PIECE": 1e-9, f"{_SWEEP}.meter:_GLANCE": 0}
FEW_DRAWS = {"proofs.sampling:_TRIES_IN_A_DRAW": 1500}
ON_WORKERS = {"verify.running.runner:_HERE": 0}


@contextmanager
def changed(settings):
    with ExitStack() as stack:
        for name, value in settings.items():
            module, attribute = name.split(":")
            stack.enter_context(patch.object(import_module(module), attribute, value))
        yield


def some_sweep(random):
    """Packed or dense lanes, short chunks, few columns, eager pruning, coefficients, splicing, early cuts."""
    return {name: value for options in _CHOICES for name, value in random.choice(options).items()}


def some_width(random):
    """The width of a block may differ from one part of a sweep to the next, as it would between machines."""
    return {
        f"{_SWEEP}.sweep:_MAX_COLUMNS": random.choice(
            [random.randint(30, 140), random.randint(140, 900), 2**18]
        )
    }


def machines(compiled):
    """The sweep's machine and the backtracking, as machine code or as plain Python."""

    def seconds_to_get(kernel):
        return 0 if compiled else math.inf

    return {
        f"{_SWEEP}.runs:_interpreter": _COMPILED if compiled else runs._Interpreter(),
        f"{_SWEEP}.runs:seconds_to_get": seconds_to_get,
        "proofs.backtracking:seconds_to_get": seconds_to_get,
    }


def census_in_pieces():
    """The census of all lattices is cut into pieces from size 6 on."""
    trees = import_module("lattices.classes.listing")._TREES
    return {
        "lattices.classes.listing:_TREES": trees
        | {"lattices": trees["lattices"]._replace(whole=5, growth=2, height=1)}
    }


def described(settings):
    return ", ".join(f"{name.split('.')[-1]} = {value}" for name, value in settings.items())
