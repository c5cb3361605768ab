"""The order in which `prove` tries its methods, for one claim in one class."""

from verify.methods import EVERY_ARITY, ONE_ARITY, Step, encodings, kernel, sampling, small_lattices

_FIRST_PROOFS = (
    Step("z3", encodings.before_the_kernel),
    Step("induction", kernel.derive),
)
QUICKLY = (
    # The glance comes first even for a theorem: no proof stands against a small counterexample.
    Step("search", small_lattices.glance, share=1 / 3),
    *_FIRST_PROOFS,
)
PROVE = (
    *QUICKLY,
    Step("z3", encodings.after_the_kernel),
    Step("z3", encodings.rich),
    Step("search", small_lattices.at_named_arities, (EVERY_ARITY,), share=1 / 6),
    Step("search", small_lattices.look, share=1 / 3),
    Step("induction", kernel.derive_again, (ONE_ARITY,), share=1 / 3),
    Step("sampling", sampling.briefly, (ONE_ARITY,), share=1 / 3),
    Step("induction", kernel.derive_at_length, (ONE_ARITY,), share=2 / 3),
    Step("z3", encodings.guided, (ONE_ARITY,), share=1 / 2),
    Step("z3", encodings.full, (ONE_ARITY,)),
)

WRITTEN = (
    # For a claim with the user's own proof. If that is broken, no other proof may hide it.
    Step("search", small_lattices.peek, share=1 / 20),
    Step("induction", kernel.derive, share=9 / 10),
    Step("search", small_lattices.glance, share=1 / 3),
)

CHECKED_APART = (*_FIRST_PROOFS, *PROVE)
"""For `paper`, which checks each claim on small lattices anyway, and compares that with the proof."""
