"""Bad text gives our own error, with its line and column, and soon."""

import random
import re
import time

import pytest

from lattices import InputError, LimitError
from proofs import load_claims, parse_claims
from proofs.language.parser import parse_formula
from proofs.language.printer import to_text


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("a = ^", "expected a term or a formula, found the end of the text"),
        ("(a = a^", "expected ')'"),
        ("a ^$ a", "unexpected '$'"),
        ("a = ^'b", "quotation is not closed"),
        ("a & a^' = 0", "a complement is an operation"),
        ("^neg(a) = a", "forall neg: operation(1)"),
        ("card(N) = ^n - card(N)", "numbers have no minus"),
        ("a <= a ^<= a", "cannot be chained"),
        ("a <= a ∧ a ^<= a", "cannot be chained"),
        ("a = a iff a = a ^iff a = a", "needs parentheses"),
        ("a = a and exists a: element. a = 0 iff a = 1 ^iff a = a", "needs parentheses"),
        ("forall b ^. b = a", "expected ':'"),
        ("forall b: ^elemnt. b = a", "did you mean 'element'"),
        ("^mediam(a, a, a) = a", "did you mean 'median'"),
        ("^zz = a", "write 'zz' for an element"),
        ("x = ^a", "expected a vector here, but this is an element"),
        ("^a & a", "expected a formula"),
        ("a & ^N = a", "has no meet with a subset"),
        ("x[^0] = a", "indices count from 1"),
        ("a = ^2", "write '2'"),
        ("^median(a, a) = a", "odd number"),
        ("^dnf(x) = a", "takes 2"),
        ("^alpha = a", "needs its arguments"),
        ("forall ^e: element. a = a", "is taken"),
        ("{^S: subset. a = a} = N", "of sort index"),
    ],
)
def test_an_error_in_a_formula_points_at_its_place(marked, message):
    line = "  " + marked.replace("^", "")
    with pytest.raises(InputError) as caught:
        parse_claims(f"claim c:\r\n  forall a: element, x: vector.\r\n{line}", source="f.wlp")
    first, shown, caret = str(caught.value).split("\n")
    column = 3 + len(marked[: marked.index("^")].rstrip() if marked.endswith("^") else marked.split("^")[0])
    assert first.startswith(f"f.wlp:3:{column}: ")
    assert message in first
    assert (shown.strip(), caret) == (line.strip(), " " * (column + 1) + "^")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no claim"),
        ("\ufeff# only a remark\n", "holds no claim"),
        ("def f(a: element) = a", "holds no claim"),
        ("0 = 0", "expected 'claim NAME over CLASS:'"),
        ("claim c over modlar: 0 = 0", "did you mean 'modular'"),
        ("claim c over chains over chains: 0 = 0", "twice"),
        ("claim c: 0 = 0\nclaim c: 0 = 0", ":2:7: there is already a claim named c"),
        ("claim c: a = a", "unknown name 'a'"),
        ("claim c at arity 1: 2 in N", "no arity"),
        ("claim c: 40 in N", "no arity"),
        ("def f(a: element) = f(a)", "unknown name 'f'"),
        ("def f(a a: element) = a", "two parameters"),
        ("def f(p: wlp) = p", "write function"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_claims(text)


def test_with_any_binder_a_bare_formula_declares_its_names():
    with pytest.raises(InputError, match="unknown name 'b'"):
        parse_formula("forall a: element. a = b")


HUGE = {
    "parentheses": ("(" * 50000 + "a" + ")" * 50000 + " = a", "nested more than 200"),
    "unclosed": ("(" * 50000, "found the end of the text"),
    "not": ("not " * 20000 + "a = a", "nested more than 200"),
    "implies": ("a = a implies " * 5000 + "a = a", "nested more than 200"),
    "updates": ("forall x: vector. x = x" + "[1 := 0]" * 5000, "nested more than 200"),
    "variables": (" & ".join(f"a{i}" for i in range(300)) + " = 0", "too many variables"),
    "length": (" " * 5_000_000, "longer than the limit"),
}


@pytest.mark.parametrize("case", HUGE)
def test_what_is_too_large_is_refused_quickly(case):
    (text, message), start = HUGE[case], time.process_time()
    with pytest.raises((InputError, LimitError), match=message) as caught:
        parse_formula(text)
    assert len(str(caught.value)) < 400
    assert time.process_time() - start < 2


def test_definitions_count_towards_nesting():
    text = "def f0(a: element) = a\n" + "".join(f"def f{i + 1}(a: element) = f{i}(a)\n" for i in range(300))
    with pytest.raises(InputError, match="nested more than 200"):
        parse_claims(text)


def test_any_text_gives_claims_or_our_error():
    rng = random.Random(0)
    samples = [re.findall(r'"[^"]*"|\w+|[:<>!-]?[=>]|\S', claim.text) for claim in load_claims("paper")]
    words = [word for sample in samples for word in sample] + [*"'\\\"#∅⋁¬+*\0\ud800²", "def", "9" * 30] * 10
    accepted = 0
    for _ in range(1200):
        tokens = list(rng.choice(samples))
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(tokens))
            tokens[at : at + rng.randint(0, 2)] = rng.choices(words, k=rng.randint(0, 2))
        try:
            claims = parse_claims(re.sub(r"(?<=^claim )(\w+) \. ", r"\1.", " ".join(tokens)))
        except InputError as error:
            assert str(error).startswith("<text>")
            continue
        accepted += 1
        for claim in claims:
            text = to_text(claim.formula)
            assert to_text(parse_claims(f"claim c: {text}")[0].formula) == text
    assert accepted > 50
