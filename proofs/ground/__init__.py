"""A claim at one arity, as a shared graph of terms. Both engines read it."""
