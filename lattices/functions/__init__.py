"""W.l.p. functions: one at a time, with its normal forms, or all of them, listed or counted."""

from lattices.functions.enumeration import count_functions, functions
from lattices.functions.wlp import WLP, NotWLPError, constant, interpolate, variables

__all__ = ["WLP", "NotWLPError", "constant", "count_functions", "functions", "interpolate", "variables"]
