"""What the claim language means: precedence, symbols, scope and headings."""

import pytest

from lattices import N5, chain
from proofs import load_claims, parse_claims
from proofs.language.evaluator import Evaluator
from proofs.language.parser import parse_formula, prelude

HEAD = "forall a b c: element, x y: vector, i j: index, S T: subset, p: wlp. "


def shape(node):
    """The tree in prefix notation, with no help from the printer."""
    if node.op == "var":
        return node.data.name
    if node.op in ("named", "literal"):
        return repr(node.data)
    name = f"{node.op}:{node.data.name}" if hasattr(node.data, "name") else node.op
    parts = [shape(arg) for arg in node.args if arg.op != "true"]
    return f"({name} {' '.join(parts)})" if parts else name


def body(text):
    return parse_formula(f"{HEAD}not ({text})").matrix.args[0]


def holds(text, lattice, arity=2):
    (claim,) = load_claims(text)
    return Evaluator(lattice, arity).value(claim.formula, {})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a | b & c = a & b | c", "(= (join a (meet b c)) (join (meet a b) c))"),
        ("N - S & T | S = {}", "(= (join (meet (minus all S) T) S) set)"),
        ("N - S - T = N - (S - T)", "(= (minus all S T) (minus all (minus S T)))"),
        ("not a = b and i in S or a < c", "(or (and (not (= a b)) (in i S)) (< a c))"),
        ("a = b implies b = c implies a = c", "(implies (= a b) (implies (= b c) (= a c)))"),
        ("a = b or a = c implies b = c iff a = a", "(iff (implies (or (= a b) (= a c)) (= b c)) (= a a))"),
        ("a = b and exists d: element. d = a iff d = b", "(and (= a b) (exists:d (iff (= d a) (= d b))))"),
        ("not forall k in S. k = i or k = j", "(not (forall:k (in k S) (or (= k i) (= k j))))"),
        ("join k in S. x[k] & a | b <= c", "(<= (bigjoin:k (in k S) (join (meet (at x k) a) b)) c)"),
        ("a & meet k: index. x[k] | b = c", "(= (meet a (bigmeet:k (join (at x k) b))) c)"),
        ("if a = b then a else b | c = 0", "(= (if (= a b) a (join b c)) bottom)"),
        ("p(x[1 := 1][i := 0]) >= x[1]", "(>= (at p (update (update x 1 top) i bottom)) (at x 1))"),
        ("x & a = y | e({1, j})", "(= (meet x (const a)) (join y (characteristic (set 1 j))))"),
        ("1 = i and 1 = a and 1 = card(S)", "(and (= 1 i) (= top a) (= 1 (card S)))"),
        ("2 * card(S) + 1 > 3", "(> (plus (times 2 (card S)) 1) 3)"),
        (r"'1' != 'it\'s # 1'", """(!= '1' "it's # 1")"""),
    ],
)
def test_precedence(text, expected):
    assert shape(body(text)) == expected


@pytest.mark.parametrize(
    ("symbols", "plain"),
    [
        ("a∧b ≤ a∨c", "a & b <= a | c"),
        (
            "∀d: element. ∃k ∈ S. d ≥ x[k] ⇒ ¬ d ≠ a",
            "forall d: element. exists k in S. d >= x[k] implies not d != a",
        ),
        ("⋁U: subset. ⋀k∈U. x[k] ⩽ ‘top’", "join U: subset. meet k in U. x[k] <= 'top'"),
        ("S ∩ T ⊆ N ∖ S ∪ ∅ ⟺ i ∈ S", "S & T <= N - S | {} iff i in S"),
        ("a # a remark\n\t=\r\nb", "a = b"),
    ],
)
def test_other_spellings(symbols, plain):
    assert shape(body(symbols)) == shape(body(plain))


@pytest.mark.parametrize(
    "name",
    [
        "claim",
        "def",
        "over",
        "at",
        "where",
        "odd",
        "median",
        "alpha",
        "element",
        "inside",
        "order",
        "μ",
        "x_1",
    ],
)
def test_any_other_name_may_be_a_variable(name):
    bare = parse_formula(f"{name} & b <= {name}")
    assert list(bare.leading) == [name, "b"]
    assert holds(bare.text, N5)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("forall a: element. exists a: element. a = 0", True),
        ("exists a: element. forall a: element. a = 0", False),
        ("forall a: element. (join a: element. a) & a = a", True),
        ("forall i: index. exists i in N - {i}. i = i", True),
        ("forall i: index. forall i j in {i}. i = j", True),
        ("def up(a: element) = exists b: element. a < b\nclaim c: exists b: element. up(b)", True),
        ("def alpha(a: element) = 0\nclaim c: alpha(1) = 0", True),
        ("def alpha(a: element) = 0\nclaim c: forall p: lp. alpha_star(p) != [S: subset -> 0]", True),
        ("forall a b: element. a < b iff not a >= b", False),
    ],
)
def test_scope(text, expected):
    assert holds(text, N5) == expected


def test_a_shadowed_leading_variable_keeps_a_name():
    assert list(parse_formula("forall a: element, a: index. a = 1").leading) == ["a′", "a"]


@pytest.mark.parametrize(
    ("heading", "formula", "arities"),
    [
        ("", "forall x: vector. x[3] = 0", range(3, 33)),
        ("at arity 2", "0 = 0", [2]),
        ("at arities 2..4 over chains", "0 = 0", [2, 3, 4]),
        ("at arities 30.. at odd arities", "0 = 0", [31]),
        ("at even arities at arities 1..6", "3 in N", [4, 6]),
    ],
)
def test_arities(heading, formula, arities):
    assert list(parse_claims(f"claim c {heading}: {formula}")[0].arities) == list(arities)


def test_a_heading_and_its_text():
    text = (
        "def one(a: element) = a = 1\ndef unused(a: element) = a\n"
        'claim my.first-try over chains from "Lemma 2":\n  "The \\"top\\" is\n  $\\nu$." one(1)  # so\n'
        "claim second: 0 = 0"
    )
    first, second = parse_claims(text)
    assert (first.name, first.over, first.place) == ("my.first-try", "chains", "Lemma 2")
    assert (first.description, second.over) == ('The "top" is $\\nu$.', "distributive")
    assert "unused" not in first.text
    assert parse_claims(first.text) == [first]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    text = "# Déjà vu\nclaim c over chains: # a remark\n  “Déjà vu.”\n  forall a: element. a <= 1\n"
    (path := tmp_path / "c.wlp").write_bytes(text.replace("\n", newline).encode(encoding))
    assert load_claims(path) == parse_claims(text)


def test_long_flat_formulas_are_not_nested():
    assert holds(" & ".join(["a"] * 5000) + " <= a", chain(2))
    assert holds(" and ".join(["a <= 1"] * 2000), chain(2))


def test_nesting_up_to_the_limit_is_evaluated():
    assert holds("(a & " * 190 + "a" + ")" * 190 + " = a", chain(2))
    assert holds("not " * 190 + "a = a", chain(2))


def test_the_manual_shows_the_prelude(request):
    page = (request.config.rootpath / "docs" / "language.md").read_text(encoding="utf-8")
    assert [name for name, definition in prelude().items() if definition.text not in page] == []
