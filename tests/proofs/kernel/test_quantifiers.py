"""Steps that give their own instances. A step that only looks like one must fail, whatever the hint."""

import pytest

from proofs import parse_claims
from proofs.every_arity.steps import check_written
from proofs.kernel import theorem
from proofs.kernel.quantifiers import Hint, kind, variables
from proofs.kernel.vocabulary import NotProved

GIVEN = "(forall x: element. exists y: element. forall z: element. f(x, z) <= y)"
ALL, SOME = "(forall x: element. f(x, a) = a)", "(exists x: element. f(x, a) = a)"


def check(step):
    text = f"claim c over lattices: forall f: operation(2), a b: element. {GIVEN} implies a = a\nproof\n"
    (claim,) = parse_claims(f"{text}  have {step}")
    return check_written(claim, cite=None)


@pytest.mark.parametrize(
    "step",
    [
        "exists y: element. forall z: element. f(a & b, z) <= y",
        f"{ALL} implies f(a | b, a) = a",
        f"f(b, a) = a implies {SOME}",
        f"exists x: element. f(x, a) = a implies {ALL}",
        f"exists x: element. {SOME} implies f(x, a) = a",
    ],
)
def test_an_instance_or_a_law_of_a_quantifier_needs_no_trigger(step):
    assert check(step).holds_over("lattices")


FALSE = [
    f"f(b, a) = a implies {ALL}",
    f"{SOME} implies f(b, a) = a",
    f"{SOME} implies {ALL}",
    f"{ALL} implies f(a, b) = b",
    f"exists x: element. f(a, x) = a implies {ALL}",
    f"exists x: element. {SOME} implies f(a, x) = a",
    "exists y: element. (forall x: element. f(x, y) = a) and y = b",
    f"exists x: element. not (f(x, a) = a implies {ALL})",
]


@pytest.mark.parametrize("step", FALSE)
def test_a_false_step_fails(step):
    with pytest.raises(NotProved):
        check(step)


@pytest.mark.parametrize("step", FALSE)
def test_no_hint_makes_it_pass(step, monkeypatch):
    def parts(term):
        return [term, *(part for arg in term.args for part in parts(arg))]

    def lavish(facts, whole, conclusion):
        seen = [part for fact in (whole, *facts) for part in parts(fact)]
        atoms = [part for part in dict.fromkeys(seen) if kind(part) in ("forall", "exists")]
        elements = {part for part in seen if part.sort == "element"}
        instances = tuple((atom, (value,) * len(variables(atom))) for atom in atoms for value in elements)
        return Hint(instances, atoms[-1] if kind(whole) else None)

    monkeypatch.setattr(theorem, "hint_for", lavish)
    with pytest.raises(NotProved):
        check(step)
