"""Finite lattices and their weighted lattice polynomial (w.l.p.) functions."""

from lattices.constructions import completion, downsets, dual, join_irreducibles, product
from lattices.errors import InputError, InternalError, LimitError, WlpError
from lattices.lattice import Lattice
from lattices.specs import load_lattice, load_lattices
from lattices.structure import witnesses
from lattices.zoo import M3, N5, boolean, chain, divisors, free_distributive, partitions, subspaces
