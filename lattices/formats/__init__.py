"""Lattices and posets in the files of other tools."""
