"""The kinds of case for the methods that say ``proved``.

But for `proving`, each is called with no look at small lattices before it, which would hide a wrong proof.
"""

from contextlib import suppress

from proofs import hypotheses
from proofs.encodings import FULL, QUICK, RICH, attempt_in_class
from proofs.every_arity import EveryArityProof, prove_every_arity
from proofs.ground.graph import BINDERS, POLYNOMIALITY, subterms
from proofs.ground.problem import Problem
from proofs.kernel.goals import statement
from proofs.kernel.theorem import certify
from proofs.kernel.vocabulary import NotProved
from verify import prove

from . import claims
from .cases import SOURCES, expect


def _is_decided(claim, arity):
    """Whether the manual promises a verdict: the claim is universal, and its encoding is complete."""
    terms = subterms(Problem(claim, arity).failure)
    polynomials = any(term.op == "apply" and term.data.sort in ("wlp", "lp") for term in terms)
    if claim.base == "modular" or (claim.base == "lattices" and polynomials):
        return False
    return not any(term.op in (*BINDERS, *POLYNOMIALITY) for term in terms)


def encoding(case):
    truth = case.draw(universal=case.chance(0.4), patience=case.random.choice([0, 0, 3]))
    claim, (arity,) = truth.claim, truth.arities
    with case.asking(f"the encoding of {claim.base} at arity {arity}"):
        decided = _is_decided(claim, arity)
        attempt = attempt_in_class(
            claim, claim.base, arity, FULL if decided else case.random.choice([QUICK, QUICK, RICH])
        )
        if attempt.proof:
            case.proved(truth)
        elif attempt.candidate:
            expect(attempt.candidate.lattice.is_in(claim.base), "its counterexample is not in the class")
            case.refuted(attempt.candidate)
            case.failing_size = case.failing_size or _unless_smaller_ones_are_open(truth, attempt.candidate)
        else:
            case.limited = attempt.limited
            expect(attempt.limited or not decided, f"a universal claim is not decided: {attempt.obstacle}")


def _unless_smaller_ones_are_open(truth, candidate):
    """The least size at which a claim may fail, now that it is known to fail somewhere."""
    return min(truth.cleared + 1, len(candidate.lattice))


def instances(case):
    """The search for instances of quantified hypotheses, with the kernel behind it."""
    sources = {claims.between_properties: 5, claims.near_a_law: 2, claims.anything: 1}
    truth = case.draw(sources, elements_only=True, patience=2)
    claim = truth.claim
    with case.asking("the search for instances"), suppress(NotProved):
        theorem = hypotheses.search(claim.name, "", statement(claim), claim.base, work=30_000)
        certify(claim, claim.base, [theorem])
        case.proved(truth)


def deriving(case):
    truth = case.draw({**SOURCES, claims.near_the_catalogue: 2}, every_arity=True, patience=2)
    with case.asking("prove_every_arity", 0.7):
        if isinstance(prove_every_arity(truth.claim, truth.claim.base), EveryArityProof):
            case.proved(truth)


def proving(case):
    every_arity = case.chance(0.5)
    truth = case.draw(every_arity=every_arity)
    claim, arity = truth.claim, "all" if every_arity else truth.arities[0]
    with case.asking(f"prove at arity {arity}", 10):
        results = prove(claim, arity=arity, timeout=0.7, jobs=1)
        if all(result.verdict == "proved" for result in results):
            case.proved(truth)
        for result in (result for result in results if result.counterexample):
            expect(result.counterexample.lattice.is_in(claim.base), "its counterexample is not in the class")
            case.refuted(result.counterexample)
            case.replayed([result])
            case.failing_size = case.failing_size or _unless_smaller_ones_are_open(
                truth, result.counterexample
            )
