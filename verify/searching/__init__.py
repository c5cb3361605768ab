"""Going through the lattices of a class by size, for `search` and for the small lattices of `prove`."""
