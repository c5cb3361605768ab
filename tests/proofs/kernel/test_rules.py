"""The rules give a theorem only for a valid argument."""

import dataclasses
import re
from pathlib import Path

import pytest

import proofs
from proofs import load_claims
from proofs.kernel.background import TEXT
from proofs.kernel.goals import cases
from proofs.kernel.script import script
from proofs.kernel.theorem import Have, Let, Reason, Theorem, Use, axiom, certify, deduce, induction
from proofs.kernel.translation import translate
from proofs.kernel.vocabulary import NotProved, axioms
from proofs.language.parser import parse_formula
from proofs.language.tree import TRUE, Node
from proofs.solvers import solve

FALSE = Node("not", "formula", (TRUE,))
TOP = Node("top", "element")


def formula(text):
    return parse_formula(text).formula


def prove(goal, *uses, steps=(), witnesses=()):
    return deduce("goal", "", goal, steps, Reason(uses, witnesses), effort=200_000)


def test_theorems_cannot_be_made_or_changed_outside_the_kernel():
    with pytest.raises(TypeError):
        Theorem("false", FALSE, frozenset(), (), object())
    with pytest.raises((TypeError, ValueError)):
        dataclasses.replace(axiom("onto"), formula=FALSE)
    with pytest.raises(dataclasses.FrozenInstanceError):
        axiom("onto").formula = FALSE
    with pytest.raises(TypeError):
        prove(FALSE, Use(parse_formula("0 != 0")))


def test_nothing_outside_the_kernel_touches_its_key():
    sources = Path(proofs.__file__).parent.rglob("*.py")
    holders = {path.parts[-2:] for path in sources if re.search(r"\b_KEY\b", path.read_text("utf-8"))}
    assert holders == {("kernel", "theorem.py"), ("kernel", "decision.py")}


@pytest.mark.parametrize("goal", [FALSE, formula("0 != 1"), formula("0 = 1"), formula("card(N) = 1")])
def test_the_axioms_together_prove_no_falsehood(goal):
    with pytest.raises(NotProved):
        prove(goal, *(Use(axiom(name)) for name in axioms()))


def test_a_full_search_finds_no_contradiction_in_all_the_axioms():
    cited = script("", [(name, translate(claim.formula, {})) for name, claim in axioms().items()])
    own = [
        line for line in cited.splitlines() if line not in TEXT.splitlines() and not line.startswith("(set-")
    ]
    assert solve(TEXT + "\n".join(own), effort=300_000).status != "unsat"


def test_a_theorem_remembers_the_laws_that_it_uses():
    (claim,) = load_claims("a & (b | c) <= a & b | c")
    with pytest.raises(NotProved):
        prove(claim.formula)
    theorem = prove(claim.formula, Use(prove(claim.formula, Use(axiom("distributive_law")))))
    assert theorem.classes == {"distributive"}
    assert certify(claim, "chains", [theorem]) == certify(claim, "boolean", [theorem]) == theorem.evidence
    with pytest.raises(NotProved, match="does not hold over modular"):
        certify(claim, "modular", [theorem])


def test_a_theorem_certifies_only_what_it_says():
    theorem = prove(formula("a & b <= a"))
    assert certify(parse_formula("c & d <= c"), "lattices", [theorem])
    with pytest.raises(NotProved):
        certify(parse_formula("a | b <= a"), "lattices", [theorem])


def test_induction_needs_every_case():
    goal = formula("forall p: wlp. p(const(0)) = 0")
    proved = [prove(case) for name, case in cases(goal, goal.data).items() if name != "constant"]
    with pytest.raises(NotProved):
        induction("goal", goal, goal.data, proved)


@pytest.mark.parametrize("sort", ["function", "setfn", "element", "index"])
def test_there_is_no_induction_on_other_sorts(sort):
    goal = formula(f"forall v: {sort}. v = v")
    with pytest.raises(NotProved):
        induction("goal", goal, goal.data, [])


def test_a_step_is_proved_before_it_is_used():
    with pytest.raises(NotProved, match="goal-1"):
        prove(FALSE, steps=[Have("", FALSE, Reason())])


def test_steps_cannot_change_the_variables_of_the_goal():
    goal = formula("forall a: element. a = 1")
    some = Have("", Node("exists", "formula", goal.args, goal.data), Reason(witnesses=(TOP,)))
    for step in (Let(goal.data, TOP), some):
        with pytest.raises(NotProved, match="confirm goal:"):
            prove(goal, steps=[step])


def test_the_hypothesis_of_a_step_stays_in_it():
    with pytest.raises(NotProved, match="confirm goal:"):
        prove(formula("0 = 1"), steps=[Have("", formula("0 = 1 implies 0 = 1"), Reason())])


def test_values_and_witnesses_must_be_of_their_sorts():
    with pytest.raises(NotProved, match="of type permutation"):
        prove(TRUE, Use(axiom("onto"), (TOP,)))
    ones = formula("[S: subset -> 1] = [S: subset -> 1]").args[0]
    assert prove(formula("exists a: isotone. a({}) = 1"), witnesses=(ones,))
    with pytest.raises(NotProved):
        prove(formula("exists a: measure. a({}) = 1"), witnesses=(ones,))
