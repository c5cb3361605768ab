"""A proof that was found is printed, pasted into the user's file, and checked with the searches off."""

import pytest

from proofs.every_arity import own
from verify import prove

CLAIMS = {
    "by induction": "claim c over lattices: forall q: wlp, y z: vector. q(y & z) <= q(y)",
    "a shipped claim": "claim c: forall q: wlp, y: vector. q(y) = cnf(beta(q), y)",
    "by a law": "claim c over modular: forall u v w: element. u & (v | u & w) = u & v | u & w",
    "bit by bit": "claim c: forall q: wlp, y: vector. q(const(q(y))) = q(y)",
    "by closure": "claim c over lattices: forall q r: wlp, j: index. is_wlp([y: vector -> q(y[j := r(y)])])",
}


@pytest.mark.parametrize("text", CLAIMS.values(), ids=CLAIMS)
def test_a_shown_proof_checks_with_no_search(text, monkeypatch):
    (result,) = prove(text, show_proof=True, jobs=1)
    assert result.to_json()["proof"] == result.proof
    above, _, under = result.proof.rpartition("# Under the claim:")
    assert under.strip().startswith("proof")
    monkeypatch.setattr(own, "search", None)
    (again,) = prove(f"{above}\n{text}\n{under}", jobs=1)
    assert (again.verdict, again.claim.has_proof) == ("proved", True)


def test_a_shown_proof_cites_nothing_that_it_does_not_need():
    (result,) = prove("claim c: forall q: wlp, y: vector. q(const(0)) <= q(y)", show_proof=True, jobs=1)
    assert result.proof.count(",") <= 2
    assert "distributive_law" not in result.proof
