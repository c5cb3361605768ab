"""The lattices of a class and a size: every one of them, or one at random."""

from lattices.classes.listing import (
    MAX_CENSUS,
    census,
    census_blocks,
    census_count,
    census_json,
    check_census,
    lattice_of,
    piece_count,
)
from lattices.classes.sampling import MAX_RANDOM, random_lattice

__all__ = [
    "MAX_CENSUS",
    "MAX_RANDOM",
    "census",
    "census_blocks",
    "census_count",
    "census_json",
    "check_census",
    "lattice_of",
    "piece_count",
    "random_lattice",
]
