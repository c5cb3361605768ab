"""A derivation that the kernel checks. It holds at every arity."""

from proofs.every_arity import EveryArityProof, prove_every_arity
from verify.methods import EVERY_ARITY, Open, Proved, Question


def derive(question: Question) -> Proved | Open:
    proof = prove_every_arity(question.claim, question.over)
    if isinstance(proof, EveryArityProof):
        return Proved(proof.obligations, proof.rests_on)
    return Open(proof.reason, ("one arity, with --arity",)) if question.mode == EVERY_ARITY else Open()
