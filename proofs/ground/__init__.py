"""A claim at one arity, as a shared graph of terms. The exhaustive engine and the Z3 encodings both read it."""
