import pytest

from lattices import M3, boolean, chain
from lattices.limits import time_limit
from proofs import load_claims
from proofs.every_arity import EveryArityProof, Stuck, prove_every_arity
from proofs.language.evaluator import Evaluator
from proofs.solvers import solve

TRUE = load_claims("""
claim diagonal:
  forall p: wlp, c: element. p(const(c)) = median(p(e({})), c, p(e(N)))
claim shannon2:
  forall p: wlp, x: vector, k: index. p(x) = (p(x[k := 0]) | x[k]) & p(x[k := 1])
claim unaryjoin:
  forall p: wlp, x: vector, k: index, a b: element. p(x[k := a | b]) = p(x[k := a]) | p(x[k := b])
claim rangeidem:
  forall p: wlp, x: vector. p(const(p(x))) = p(x)
claim medhom:
  forall p: wlp, x: vector, a b: element. median(a, p(x), b) = median(a, p((x | a & b) & (a | b)), b)
claim comp over lattices:
  forall p q: wlp, k: index. is_wlp([x: vector -> p(x[k := q(x)])])
claim sug:
  forall m: measure, S: subset. sugeno(m, e(S)) = m(S)
claim sugmono over lattices:
  forall m: setfn, x y: vector. x <= y implies sugeno(m, x) <= sugeno(m, y)
claim conserv over chains:
  forall p: lp, x: vector. exists i: index. p(x) = x[i]
claim diagonal_join:
  forall p: wlp, a b: element. p(const(a | b)) = p(const(a)) | p(const(b))
claim fixed:
  forall p: wlp, c: element. p(const(c)) = c iff p(e({})) <= c and c <= p(e(N))
claim interval:
  forall p: wlp, x: vector, a b: element. p(x & a | b) & a | b = p(x) & a | b
claim clipped:
  forall p: wlp, x: vector. p([i: index -> median(p(e({})), x[i], p(e(N)))]) = p(x)
claim big_entry:
  forall p: wlp, x y: vector, k: index. p(x[k := join i: index. y[i]]) = join i: index. p(x[k := y[i]])
claim big_distributes:
  forall x: vector, c: element. c & (join i: index. x[i]) = join i: index. c & x[i]
claim lp_median:
  forall p: lp, x: vector, a b: element. p([i: index -> median(a, x[i], b)]) = median(a, p(x), b)
claim two_places:
  forall p: wlp, x: vector, j k: index. p(x) = p(x[j := 0][k := 0]) | x[j] & p(x[j := 1][k := 0]) | x[k] &
    p(x[j := 0][k := 1]) | x[j] & x[k] & p(x[j := 1][k := 1])
claim corners_meet:
  forall p q r: wlp, x: vector. (forall S: subset. p(e(S)) & q(e(S)) <= r(e(S))) implies p(x) & q(x) <= r(x)
claim shifted over lattices:
  forall p: wlp, c: element. is_wlp([x: vector -> p(x & c)])
claim permuted over lattices:
  forall p: wlp, s: permutation. is_wlp([x: vector -> p([i: index -> x[s(i)]])])
claim cnf_mono over lattices:
  forall a b: setfn, x: vector. a <= b implies cnf(a, x) <= cnf(b, x)
claim shearing over modular:
  forall a b c: element. a & (b | c) = a & (b & (a | c) | c)
claim picks over chains:
  forall p: lp, x: vector. exists i: index. x[i] <= p(x)
""")

FALSE = load_claims("""
claim no_join:
  forall p: wlp, x y: vector. p(x | y) = p(x) | p(y)
claim no_diagonal:
  forall p: wlp, c: element. p(const(c)) = c
claim no_shannon:
  forall p: wlp, x: vector, k: index. p(x) = (p(x[k := 1]) | x[k]) & p(x[k := 0])
claim no_function:
  forall p: function, x: vector. p(x & p(x)) = p(x)
claim no_two:
  forall p: wlp, x: vector, j k: index, a b: element. p(x[j := a | b][k := a | b]) = p(x[j := a][k := b]) |
    p(x[j := b][k := a])
claim no_sugeno:
  forall m: setfn, x: vector, c: element. sugeno(m, x & c) = sugeno(m, x) & c
claim no_conserv:
  forall p: lp, x: vector. exists i: index. p(x) = x[i]
claim no_comp:
  forall p: wlp, q: function, k: index. is_wlp([x: vector -> p(x[k := q(x)])])
claim no_big:
  forall p: wlp, x: vector. p(x) = join i: index. p(e({i})) & x[i]
claim no_modular over modular:
  forall p: wlp, a b: element. p(const(a | b)) = p(const(a)) | p(const(b))
""")

CHECKED_TWICE = ("diagonal", "comp", "conserv", "big_entry", "corners_meet")


@pytest.mark.parametrize("claim", TRUE, ids=lambda claim: claim.name)
def test_a_true_claim_is_proved(claim):
    proof = prove_every_arity(claim, claim.over)
    assert isinstance(proof, EveryArityProof), proof
    assert not proof.written
    if claim.name in CHECKED_TWICE:
        for obligation in proof.obligations[-8:]:
            with time_limit(20):
                assert solve(obligation.script, solver="cvc5").status == "unsat", obligation.name


@pytest.mark.parametrize("claim", FALSE, ids=lambda claim: claim.name)
def test_a_false_variant_is_stuck(claim):
    small = [(chain(2), 1), (chain(2), 2), (chain(3), 1), (boolean(2), 1), (M3, 1), (boolean(2), 2)]
    assert not all(
        Evaluator(lattice, arity).value(claim.formula, {})
        for lattice, arity in small
        if lattice.is_in(claim.over)
    )
    assert isinstance(prove_every_arity(claim, claim.over), Stuck)


@pytest.mark.parametrize("conclusion", ["d12(a) <= b", "is_wlp([x: vector -> d12(x[1]) & f(x)])"])
def test_definitions_that_double_are_given_up_soon(conclusion):
    tower = "".join(f"def d{k + 1}(a: element) = d{k}(a) & d{k}(a | a)\n" for k in range(12))
    (claim,) = load_claims(
        f"def d0(a: element) = a\n{tower}claim c: forall a b: element, f: function. {conclusion}"
    )
    with time_limit(20):
        assert isinstance(prove_every_arity(claim, "distributive"), Stuck)
