from pathlib import Path

import pytest

from lattices.limits import OutOfTime, time_limit
from proofs import hypotheses, load_claims, parse_claims
from proofs.every_arity.steps import check_written
from proofs.hypotheses import LONG, MEDIUM, SHORT, search
from proofs.kernel.goals import statement
from proofs.kernel.theorem import Unconfirmed, axiom
from proofs.kernel.vocabulary import NotProved
from verify import prove

DATA = Path(__file__).parents[2] / "data" / "claims"
CLAIMS = {
    f"{name}:{claim.name}": claim
    for name in ("huntington", "textbook", "course")
    for claim in load_claims(DATA / f"{name}.wlp")
}
RESIDUATED = """
class residuated = lattices with m l: operation(2) where
  forall a b c: element. m(a, b) <= c iff b <= l(a, c)
"""


def found(claim, work=SHORT, over=None):
    return search(claim.name, "", statement(claim), over or claim.base, work=work)


def one(formula, over="lattices"):
    return parse_claims(f"claim c over {over}: {formula}")[0]


@pytest.mark.parametrize("name", [name for name in CLAIMS if ":theorem." in name])
def test_a_theorem_is_proved_with_no_hints(name):
    claim = CLAIMS[name]
    assert found(claim, MEDIUM if name.startswith("course") else SHORT).holds_over(claim.base)


@pytest.mark.parametrize("name", [name for name in CLAIMS if ":theorem." not in name])
def test_the_search_offers_the_kernel_no_proof_of_a_false_claim(name):
    with pytest.raises(NotProved, match="no instance"):
        found(CLAIMS[name], 20_000)


@pytest.mark.parametrize(
    "name",
    ["huntington:theorem.LAT176", "textbook:theorem.heyting", "textbook:theorem.pentagon",
     "textbook:theorem.upper_semimodular", "course:theorem.de_morgan_exists", "course:theorem.linear"],
)  # fmt: skip
def test_a_proof_that_is_shown_checks_with_no_search(name):
    (result,) = prove(CLAIMS[name], show_proof=True, jobs=1)
    (pasted,) = parse_claims(f"{CLAIMS[name].text}\n{result.proof}")
    assert check_written(pasted, lambda citation: axiom(citation.result.name)).holds_over(pasted.base)


def test_only_the_instances_that_are_needed_are_stated():
    assert len(found(CLAIMS["huntington:theorem.LAT138"]).derivation.steps) == 1
    assert len(found(CLAIMS["textbook:theorem.join_of_distributive"]).derivation.steps) <= 4


def test_a_law_of_the_class_counts_only_if_it_is_used():
    assert found(one("forall a b: element. a & (a | b) = a"), over="boolean").holds_over("lattices")
    assert not found(CLAIMS["textbook:theorem.upper_semimodular"]).holds_over("lattices")


@pytest.mark.parametrize(
    "formula",
    [
        "forall a b: element. (if a <= b then a else a & b) = a & b",
        "forall a: element. (forall x: element. x = 0 or x = 1) and a > 0 implies a >= 1",
        "forall a b: element. (forall t: element where t < a. t <= b) and not a <= b implies a & b < a",
        "forall a: element. exists b c: element where b <= c. a = b & c",
        "forall a: element. not (exists b: element. b < a) implies a = 0",
        "forall a: element. (join c: element. c & a) = a",
        # Values of functions are atoms, equal at equal elements, and a fact about vectors is used at x.
        "forall f: function, x: vector, k: index, a b: element. a = b and is_wlp(f) implies"
        " f(x[k := a & b]) = f(x[k := b])",
        "forall f: function, x: vector. (forall y: vector, c: element. f(y & c) = f(y) & c) implies"
        " f(x & f(x)) = f(x)",
    ],
)
def test_each_kind_of_formula_is_read(formula):
    assert found(one(formula)).holds_over("lattices")


def test_equal_elements_need_not_have_equal_witnesses():
    claim = one(
        "forall f: operation(1), a b: element. a = b and (forall x: element. exists y: element. f(y) = x)"
        " implies exists y: element. f(y) = a and f(y) = b"
    )
    assert found(claim).holds_over("lattices")


@pytest.mark.parametrize("name", ["textbook:theorem.cancellation", "course:theorem.two_covers"])
def test_each_conclusion_can_be_stated_when_z3_needs_it(name, monkeypatch):
    tries, deduce = [], hypotheses.deduce

    def refusing_once(*arguments, **options):
        tries.append(arguments[3])
        if len(tries) == 1:
            raise Unconfirmed("too much for one step")
        return deduce(*arguments, **options)

    monkeypatch.setattr(hypotheses, "deduce", refusing_once)
    assert len(found(CLAIMS[name]).derivation.steps) > len(tries[0])


def test_a_lemma_is_used_only_if_it_is_proved(tmp_path):
    law = "forall a b c: element. m(a, b | c) = m(a, b) | m(a, c)"
    goal = "forall a b: element. m(a, b) <= m(b, a)"
    (path := tmp_path / "mine.wlp").write_text(
        f"{RESIDUATED}\nlemma joins over residuated: {law}\n"
        f"lemma turn over residuated: forall a b: element. m(a, b) = m(b, a)\nclaim c over residuated: {goal}"
    )
    joins, turn, claim = load_claims([f"{path}#{name}" for name in ("joins", "turn", "c")])

    class Known:
        def __init__(self, claim):
            self.formula, self.theorem = statement(claim), lambda: found(claim, 10_000)

    with pytest.raises(NotProved):
        search("c", "", statement(claim), "lattices", [Known(turn)], work=10_000)
    cited = search("again", "", statement(joins), "lattices", [Known(joins)], work=1000)
    assert [use.theorem.name for step in cited.derivation.steps for use in step.reason.uses] == ["joins"]


def test_the_search_keeps_to_the_time_limit_and_declines_what_is_too_large():
    with pytest.raises(OutOfTime), time_limit(0.05):
        found(CLAIMS["huntington:false.LAT104"], LONG)
    names = [f"a{k}" for k in range(150)]
    with pytest.raises(NotProved, match="nested"):
        found(one(f"forall {' '.join(names)}: element. {' & '.join(names)} <= a7"))
    with pytest.raises(NotProved, match="not about elements"):
        found(one("forall f: function. is_wlp(f)"))


def test_a_usual_law_of_an_operation_is_proved_before_it_is_used(monkeypatch):
    monkeypatch.setattr(hypotheses, "MEDIUM", 0)
    monkeypatch.setattr(hypotheses, "SHORT", 0)
    goal = "forall a b c d: element. m(a, b | c | d) = m(a, d) | m(a, c) | m(a, b)"
    (claim,) = parse_claims(f"{RESIDUATED}claim c over residuated: {goal}")
    laws = [use.theorem for step in found(claim, 50_000).derivation.steps for use in step.reason.uses]
    assert laws
    assert all(law.name.startswith("c-law") and law.derivation.steps for law in laws)
