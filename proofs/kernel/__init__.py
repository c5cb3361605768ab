"""The trusted part of the proofs for every arity. `theorem` holds the only ways to make a `Theorem`."""
