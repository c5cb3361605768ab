"""The Sugeno integral, on real numbers or on any finite lattice."""

from lattices.sugeno.integral import sugeno_integral
from lattices.sugeno.measure import FuzzyMeasure
from lattices.sugeno.measure_files import read_measure
from lattices.sugeno.scores import Scores, score_table

__all__ = ["FuzzyMeasure", "Scores", "read_measure", "score_table", "sugeno_integral"]
