"""Operations, matrices, listed arguments, classes and the last index: what they mean, and their misuse."""

import itertools

import pytest

from lattices import M3, N5, boolean, chain
from lattices.errors import InputError
from proofs import load_claims, parse_claims
from proofs.kernel.bounds import by_bounds
from proofs.language.evaluator import Evaluator
from proofs.language.files import restated
from proofs.language.printer import to_text
from proofs.language.tree import FINITE_SORTS, walk

CLASSES = """
class involutive = lattices with neg: operation(1) where forall a: element. neg(neg(a)) = a
class reversing = involutive where forall a b: element. a <= b implies neg(b) <= neg(a)
class narrow = lattices where forall a b: element. a <= b or b <= a
"""


def holds(text, lattice, arity=1):
    (claim,) = load_claims(text)
    return Evaluator(lattice, arity).value(claim.formula, {})


@pytest.mark.parametrize(
    ("text", "arity", "truth"),
    [
        ("forall f: operation(2), a b: element. f(a, b) = f(b, a)", 1, False),
        ("exists f: operation(2). forall a b: element. f(a, b) = a & b", 3, True),
        ("forall X: matrix, i j: index. X[i, j] = X[j, i]", 1, True),
        ("forall X: matrix, i j: index. X[i, j] = X[j, i]", 2, False),
        ("forall X: matrix, j: index. (meet i j in N. X[i, j]) <= join i in N. X[i, j]", 2, True),
        ("forall p: function, x: vector. p(x[1], x[2]) = p(x)", 2, True),
        ("forall p: function, x: vector. p(x[2], x[1]) = p(x)", 2, False),
        ("forall x: vector. x[n] = x[3]", 3, True),
        ("forall x: vector. x[n] = x[3]", 4, False),
        ("forall i: index. i <= n and n >= i and n >= 1 and 1 <= n and card({i, n}) <= n", 3, True),
        ("forall x: vector, n: index. x[n] = x[2]", 2, False),
        ("n <= 0", 1, False),
    ],
)  # fmt: skip
def test_what_the_forms_mean(text, arity, truth):
    assert holds(text, chain(2), arity) is truth
    assert holds(to_text(load_claims(text)[0].formula), chain(2), arity) is truth


def test_order_statistics_sort_a_vector():
    (claim,) = load_claims("forall x: vector, k: index. kth_smallest(x, k) <= kth_largest(x, k)")
    evaluator, (x, k) = Evaluator(chain(3), 4), claim.leading.values()
    for vector, index in itertools.product(itertools.product(range(3), repeat=4), range(1, 5)):
        found = [evaluator.value(side, {x: vector, k: index}) for side in claim.matrix.args]
        assert found == [sorted(vector)[index - 1], sorted(vector)[-index]]


def test_listed_arguments_fix_the_arity():
    arities = {
        "forall p: wlp, a b: element. p(a, b) <= 1": [2],
        "forall p: wlp, a: element. p(0) <= p(a)": [1],
        "claim c at arity 1: forall p: wlp. p(0) <= p(1)": [1],
        "def d(p: function) = p(0, 0, 1) claim c at odd arities: forall p: lp. d(p) <= 1": [3],
    }
    assert {text: list(load_claims(text)[0].arities) for text in arities} == arities


def test_a_class_is_its_operations_and_laws():
    text = CLASSES + "claim c over involutive: forall a b: element. neg(a | b) = neg(a) & neg(b)"
    (claim,) = parse_claims(text)
    assert (claim.over, claim.base, list(claim.leading), claim.has_arity) == (
        "involutive", "lattices", ["neg", "a", "b"], False,
    )  # fmt: skip
    narrower = restated(claim, "reversing")
    assert [Evaluator(boolean(2), 1).value(each.formula, {}) for each in (claim, narrower)] == [False, True]
    assert parse_claims(narrower.text) == [narrower]
    with pytest.raises(InputError, match="cannot be stated over lattices"):
        restated(claim, "lattices")


def test_a_class_may_have_no_operations():
    (claim,) = parse_claims(CLASSES + "claim c: forall a b: element. a & b = a or a & b = b")
    assert [Evaluator(N5, 1).value(c.formula, {}) for c in (claim, restated(claim, "narrow"))] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("a", "up(a, b)"),
        ("(meet c: element where a <= c | b. c)", "b"),
        ("(meet c: element where a < c. c)", "(join c: element where c < b. c)"),
        ("up(a, b)", "up(b, a)"),
        ("(join i: index, x: vector where x[i] < a. join c: element where c < b. c & x[i])", "a & b"),
    ],
)
def test_an_equation_with_a_join_over_all_elements_says_the_same_by_its_bounds(left, right):
    up = "def up(a b: element) = join c: element where c & a <= b. c"
    (claim,) = parse_claims(f"{up} claim c: forall a b: element. {left} = {right}")
    plain = by_bounds(claim.matrix)
    assert not any(n.op.startswith("big") and n.data.sort not in FINITE_SORTS for n in walk(plain))
    for lattice in (N5, M3):
        evaluator = Evaluator(lattice, 1)
        for values in itertools.product(range(5), repeat=2):
            env = dict(zip(claim.leading.values(), values, strict=True))
            assert evaluator.value(plain, env) == evaluator.value(claim.matrix, env)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("forall f: operation(0). 0 <= 1", r"1:11: an operation has from 1 to 32"),
        ("forall f: operation(999999). 0 <= 1", "an operation has from 1 to 32"),
        ("forall f: operation. 0 <= 1", r"as in operation\(2\)"),
        ("forall f: function(2). 0 <= 1", "only an operation takes a number"),
        ("forall f: operation(2). f(0) = 0", "this takes 2"),
        ("forall f g: operation(1). f = g", "but this is an operation"),
        ("forall X: matrix. X[1] = 0", "this is a matrix"),
        ("forall X: matrix. X(1, 1) = 0", r"an entry is written X\[i, j\]"),
        ("forall x: vector. x[1, 1] = 0", "expected a matrix"),
        ("forall p: wlp, a: element. p(a, a) = p(a, a, a)", "1:38: this gives a function 3 arguments"),
        ("forall p: wlp, x: vector. p(x[1], x[3]) = 0", "does not apply at arity 2"),
        ("forall p: wlp, x: vector. p(0) <= p(x)", r"1:27: .*const\(0\)"),
        ("forall f: isotone, x: vector. f(x) <= 1", r"isotone is a sort of set functions.*is_nondecreasing"),
        ("forall x: vector. min(x) <= 1", r"meet i: index\. x\[i\]"),
        ("forall x: vector. x[n - 1] <= 1", "indices have no arithmetic"),
        ("forall a, b: element. a <= b", "written a b: element"),
        ("forall f: operation(1). monotone(f)", "`import maps`"),
        ("claim c over heyting: 0 <= 1", "`import classes`"),
        ("a <= b <= c", "cannot be chained"),
        ("a <= b -> a <= 1", "write 'implies'"),
        ("a <= b → a <= 1", "write 'implies'"),
        ("a <= b => a <= 1", "write 'implies'"),
        ("a <= b <=> a <= 1", "write 'iff'"),
        ("a ^ b <= a", "write & for the meet"),
        (r"a \wedge b <= a", "write & for the meet"),
        ("a v b >= a", r"write \| for the join"),
        ("class chains = lattices claim c: 0 <= 1", "already a class named chains"),
        ("class k = latices claim c: 0 <= 1", "did you mean 'lattices'"),
        ("class k = lattices with x: vector claim c: 0 <= 1", "x is a vector"),
        ("class k = lattices where forall x: vector. x <= x claim c: 0 <= 1", "at no arity"),
        (CLASSES + "class k = involutive with neg: element claim c: 0 <= 1", "named neg"),
        (CLASSES + "claim c over reversng: 0 <= 1", "did you mean 'reversing'"),
        (CLASSES + "claim c over narrow: neg(0) = 1", "unknown name 'neg'"),
    ],
)
def test_a_misuse_is_an_error_with_its_place(text, message):
    with pytest.raises(InputError, match=message) as raised:
        load_claims(text)
    assert str(raised.value).split(":")[1].isdigit()
