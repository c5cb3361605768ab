"""Hasse diagrams of posets. This package knows no `Lattice`, so that a lattice can draw itself."""
