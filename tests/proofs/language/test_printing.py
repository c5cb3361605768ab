"""A printed formula reads back as the same tree."""

import html
import pickle
import random
import re

import pytest

from proofs import load_claims
from proofs.language.notation import to_html
from proofs.language.parser import parse_formula
from proofs.language.printer import to_text
from proofs.language.tree import Variable

HEAD = "forall a b: element, x: vector, i j: index, S: subset, p: wlp, m: setfn, s: permutation. "
RULES = {  # F formula, E element, V vector, I index, U subset, K number
    "F": "a = b; <E> <= <E>; <V> < <V>; <U> >= <U>; <I> != i; <I> in <U>; card(<U>) = <K>; not <F>;"
    "<F> and <F>; <F> or <F>; <F> implies <F>; <F> iff <F>; forall a b: element. <F>; exists i j in <U>. <F>;"
    "forall i j in <U> where <F>. <F>; exists S: subset where <F>. <F>; is_wlp([x: vector -> <E>])",
    "E": r"a; b; 0; 1; 'a\'\\\n'; <E> & <E>; <E> | <E>; <V>[<I>]; p(<V>); m(<U>); if <F> then <E> else <E>;"
    "join i in <U>. <E>; meet a: element, j in <U> where <F>. <E>; median(<E>, <V>, [i in <U> -> <E>]);"
    "alpha(p)(<U>); [S: subset -> <E>](<U>)",
    "V": "x; <V>[<I> := <E>]; e(<U>); const(<E>); <V> & <E>; <E> | <V>; <V> & <V>; [i: index -> <E>]",
    "I": "i; j; 2; s(<I>)",
    "U": "S; N; {}; {<I>, <I>}; <U> - <U>; <U> & <U>; <U> | <U>; {i in <U>. <F>}; {j: index. <F>}",
    "K": "3; card(<U>); <K> + <K>; <K> * <K>",
}


def generated(kind, depth, rng):
    rules = RULES[kind].split(";")
    rule = rng.choice(rules) if depth else rules[0]
    return re.sub(r"<([A-Z])>", lambda hole: f"({generated(hole[1], depth - 1, rng)})", rule)


def shape(node, binders=()):
    """The tree with each variable as the depth of its binder, so that a capture shows."""
    if node.op == "var":
        return binders.index(node.data)
    data = None if node.op.endswith("median") else node.data
    if isinstance(data, Variable):
        data, binders = data.sort, (*binders, data)
    return node.op, node.type, data, [shape(arg, binders) for arg in node.args]


def test_random_formulas():
    rng = random.Random(0)
    for _ in range(250):
        formula = parse_formula(HEAD + generated("F", 4, rng)).formula
        assert shape(parse_formula(to_text(formula)).formula) == shape(formula), to_text(formula)


def test_the_paper():
    for claim in load_claims("paper"):
        assert shape(parse_formula(to_text(claim.formula)).formula) == shape(claim.formula)


@pytest.mark.parametrize(
    ("text", "paper"),
    [
        ("forall a b: element. a | (a & b) != 0", "∀a ∈ L ∀b ∈ L. a ∨ (a ∧ b) ≠ 0"),
        ("exists S: subset. N - S < (S | {})", "∃S ⊆ [n]. [n] ∖ S ⊊ S ∪ ∅"),
        ("forall p: wlp. alpha_star(p) <= alpha(p)", "∀p w.l.p. α*_(p) ≤ α_(p)"),
        (
            "forall x: vector, S: subset. (meet i in S. x[i]) > '<b>'",
            "∀x ∈ Ln ∀S ⊆ [n]. (⋀_(i ∈ S) x_(i)) > ‘<b>’",
        ),
    ],
)
def test_the_notation_of_the_paper(text, paper):
    formula = parse_formula(text).formula
    page = to_html(formula)
    assert page == to_html(pickle.loads(pickle.dumps(formula)))
    assert html.unescape(re.sub("<[^>]*>", "", page.replace("<sub>", "_(").replace("</sub>", ")"))) == paper
