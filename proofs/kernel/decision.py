"""The kernel's one door to the encodings, for a cited lemma that nothing else proves."""

from lattices.limits import MAX_ARITY
from proofs.encodings import attempt_in_class
from proofs.kernel.goals import statement
from proofs.kernel.theorem import _KEY, Decision, Refutation, Theorem
from proofs.kernel.vocabulary import NotProved
from proofs.language.claim import Claim


def decision(claim: Claim, over: str) -> Theorem:
    """A claim with no arity or with a last one, once an encoding proves it at each."""
    if claim.has_arity and claim.arities.stop > MAX_ARITY:
        raise NotProved("no proof for every arity was found")
    arities, evidence = claim.arities if claim.has_arity else claim.arities[:1], []
    for arity in arities:
        attempt = attempt_in_class(claim, over, arity)
        if not attempt.proof:
            raise NotProved(attempt.obstacle or "it has a counterexample")
        evidence += [Refutation(each.name, each.shows, each.script, ()) for each in attempt.proof]
    return Theorem(claim.name, statement(claim), frozenset([over]), tuple(evidence), Decision(arities), _KEY)
