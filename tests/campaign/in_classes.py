"""The kinds of case for the methods that say ``proved``.

But for `proving`, each is called with no look at small lattices before it, which would hide a wrong proof.
"""

from contextlib import suppress

from proofs import hypotheses
from proofs.encodings import FULL, GUIDED, QUICK, RICH, attempt_in_class
from proofs.every_arity import EveryArityProof, prove_every_arity
from proofs.ground.graph import BINDERS, POLYNOMIALITY, subterms
from proofs.ground.problem import Problem
from proofs.kernel.goals import statement
from proofs.kernel.theorem import certify
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import has_infinite_join
from verify import prove

from . import claims
from .cases import SOURCES, expect
from .planting import described


def _is_decided(claim, arity):
    """Whether the manual promises a verdict: the claim is universal, and its encoding is complete."""
    if has_infinite_join(claim.formula):
        return False
    terms = subterms(Problem(claim, arity).failure)
    polynomials = any(term.op == "apply" and term.data.sort in ("wlp", "lp") for term in terms)
    if claim.base == "modular" or (claim.base == "lattices" and polynomials):
        return False
    return not any(term.op in (*BINDERS, *POLYNOMIALITY) for term in terms)


def encoding(case):
    _encoded(case, case.draw(universal=case.chance(0.4), patience=case.random.choice([0, 3, 3])))


def planted_in_a_class(case):
    _encoded(case, described(case))


def _encoded(case, truth):
    claim, (arity,) = truth.claim, truth.arities
    with case.asking(f"the encoding of {claim.base} at arity {arity}"):
        decided = _is_decided(claim, arity)
        attempt = attempt_in_class(
            claim,
            claim.base,
            arity,
            FULL if decided else case.random.choice([QUICK, QUICK, QUICK, RICH, GUIDED]),
        )
        if attempt.proof:
            case.proved(truth)
        elif attempt.candidate:
            case.refuted_in_its_class(attempt.candidate, truth)
        else:
            case.limited = attempt.limited
            expect(attempt.limited or not decided, f"a universal claim is not decided: {attempt.obstacle}")


def instances(case):
    """The search for instances of quantified hypotheses, with the kernel behind it."""
    sources = {
        claims.between_properties: 5,
        claims.near_a_law: 2,
        claims.anything: 1,
        claims.about_quantifiers: 1,
    }
    truth = case.draw(sources, elements_only=True, patience=2)
    claim = truth.claim
    with case.asking("the search for instances"), suppress(NotProved):
        theorem = hypotheses.search(claim.name, "", statement(claim), claim.base, work=30_000)
        certify(claim, claim.base, [theorem])
        case.proved(truth)


def deriving(case):
    truth = case.draw({**SOURCES, claims.near_the_catalogue: 2}, every_arity=True, patience=2)
    with case.asking("prove_every_arity", 0.4):
        if isinstance(prove_every_arity(truth.claim, truth.claim.base), EveryArityProof):
            case.proved(truth)


def proving(case):
    every_arity = case.chance(0.5)
    truth = case.draw(every_arity=every_arity)
    claim, arity = truth.claim, "all" if every_arity else truth.arities[0]
    with case.asking(f"prove at arity {arity}", 10):
        results = prove(claim, arity=arity, timeout=0.4, jobs=1)
        if all(result.verdict == "proved" for result in results):
            case.proved(truth)
        for result in (result for result in results if result.counterexample):
            case.refuted_in_its_class(result.counterexample, truth)
            case.replayed([result])
