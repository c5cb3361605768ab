"""Finite lattices and their weighted lattice polynomial (w.l.p.) functions."""

from typing import TYPE_CHECKING

from lattices.lazy import on_demand

if TYPE_CHECKING:
    from lattices.by_name import dual, format_lattice, join_irreducibles, product, witnesses, write_lattice
    from lattices.classes import census, census_count, random_lattice
    from lattices.constructions import completion, downsets
    from lattices.drawing import Mark, draw, save_drawing
    from lattices.errors import InputError, InternalError, LimitError, WlpError
    from lattices.functions.enumeration import all_functions, count_functions
    from lattices.functions.wlp import WLP, NotWLPError, constant, interpolate, variables
    from lattices.lattice import Lattice
    from lattices.specs import load_lattice, load_lattices
    from lattices.sugeno import FuzzyMeasure, read_measure, score_table, sugeno_integral
    from lattices.zoo import M3, N5, boolean, chain, divisors, free_distributive, partitions, subspaces

__all__ = [  # noqa: RUF022 (by subject)
    "WlpError", "InputError", "LimitError", "InternalError",
    "Lattice", "load_lattice", "load_lattices", "witnesses",
    "M3", "N5", "boolean", "chain", "divisors", "free_distributive", "partitions", "subspaces",
    "completion", "downsets", "dual", "join_irreducibles", "product",
    "census", "census_count", "random_lattice",
    "draw", "save_drawing", "Mark", "format_lattice", "write_lattice",
    "WLP", "NotWLPError", "variables", "constant", "interpolate", "all_functions", "count_functions",
    "FuzzyMeasure", "read_measure", "score_table", "sugeno_integral",
]  # fmt: skip

if not TYPE_CHECKING:
    _HOMES = (
        "errors", "zoo", "by_name", "specs", "constructions", "functions.wlp", "functions.enumeration",
        "classes", "drawing", "sugeno",
    )  # fmt: skip
    __getattr__, __dir__ = on_demand(__name__, __all__, _HOMES), __all__.copy
