"""A derivation that the kernel checks. It holds at each arity of the claim."""

from dataclasses import replace

from proofs.every_arity import EveryArityProof, library, prove_every_arity
from proofs.hypotheses import LONG, MEDIUM
from verify.methods import Open, Proved, Question

_ADVICE = "a written `proof` under the claim, with lemmas of your own or those of `import paper`"


def derive(question: Question, *, work: int = 0) -> Proved | Open:
    """From the claim's written proof if it has one, and else by search."""
    claim = question.claim
    proof = prove_every_arity(claim, question.over, work=work)
    if isinstance(proof, EveryArityProof):
        return Proved(proof.obligations, proof.rests_on)
    if claim.has_proof and not library.is_shipped(claim):
        return Open(f"{proof.reason}\nits written proof does not go through".replace("\n", "\n  "))
    return Open(proof.reason, (_ADVICE,))


def derive_again(question: Question) -> Proved | Open | None:
    """A longer search for instances of the hypotheses of a claim about elements."""
    return None if question.claim.has_arity else derive(question, work=MEDIUM)


def derive_at_length(question: Question) -> Proved | Open | None:
    return None if question.claim.has_arity else derive(question, work=LONG)


def derive_unaided(question: Question) -> Proved | Open:
    """The same with nothing from the user's proofs, which `check` and `search` ignore."""
    claim = question.claim
    return derive(
        question if library.is_shipped(claim) else replace(question, claim=replace(claim, origin=None))
    )
