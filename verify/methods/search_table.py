"""What `search` tries, once each, when going lattice by lattice gets slow, or the lattices get too many."""

from verify.methods import ONE_ARITY, TOO_MANY, Step, encodings, kernel, sampling

SEARCH = (
    Step("z3", encodings.before_the_kernel, (ONE_ARITY,), share=1 / 6),
    Step("induction", kernel.derive_unaided, (ONE_ARITY,), share=4 / 5),
    Step("z3", encodings.after_the_kernel, (ONE_ARITY,), share=1 / 2),
    Step("z3", encodings.rich, (ONE_ARITY,)),
    Step("sampling", sampling.at_length, (TOO_MANY,), share=3 / 4),
)
