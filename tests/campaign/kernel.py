"""The kinds of case for the kernel: what its scripts mean, and written proofs that may be fallacies."""

from contextlib import suppress
from dataclasses import replace

from proofs import parse_claims
from proofs.counterexamples import OutOfSteps
from proofs.every_arity import EveryArityProof, library, prove_every_arity
from proofs.every_arity.own import odd_medians
from proofs.every_arity.steps import check_written
from proofs.every_arity.written import written
from proofs.kernel.bounds import by_bounds
from proofs.kernel.decision import decision
from proofs.kernel.goals import cases, statement
from proofs.kernel.theorem import certify
from proofs.kernel.vocabulary import NotProved, axioms
from proofs.language.printer import to_text
from proofs.language.tree import operands

from . import claims
from .cases import SOURCES, expect
from .oracle import Oracle, ladder
from .planting import described
from .scripts import Model

_STEPS = 8000
_POINTS = 12
_PROVED = {}


class _GoalOracle(Oracle):
    """It also knows the two operations that only the kernel's goals have."""

    def value(self, node, env):
        if node.op == "let":
            return self.value(node.args[1], {**env, node.data: self.value(node.args[0], env)})
        return self.value(node.args[0], env) % 2 == 1 if node.op == "odd" else super().value(node, env)


def meaning(case):
    """The goal, the cases of its inductions and its script say what the claim says. No solver is asked."""
    truth = case.draw(
        SOURCES | {claims.anything: 10, claims.near_a_law: 10}, patience=0, trivial=True, steps=(1500, 5000)
    )
    claim = truth.claim
    for lattice, arity, holds in truth.border:
        with case.asking(f"the kernel's goal on {lattice.to_json()} at arity {arity}"), suppress(NotProved):
            goal = statement(claim)
            expect(_GoalOracle(lattice, arity, _STEPS).value(goal, {}) == holds, "the goal is not the claim")
            for variable in claim.leading.values() if not holds else ():
                _some_case_fails(goal, variable, _GoalOracle(lattice, arity, _STEPS))
            model = Model(lattice, arity, steps=_STEPS)
            script, _ = model.load(goal, case.random.choice([-1, 0, 1]))
            expect(model.value(script, {}) == holds, "the script does not say what the claim says")
            case.settled = True
    lattice = case.random.choice(ladder("lattices")[1:7])
    with case.asking(f"its script at some points of {lattice.to_json()}"), suppress(NotProved):
        _at_points(case, claim, lattice, truth.arities[0])


def _some_case_fails(goal, variable, oracle):
    for strong in {"wlp": [False], "lp": [False], "subset": [False, True]}.get(variable.sort, []):
        parts = cases(goal, variable, strong=strong).values()
        expect(
            not all(oracle.value(part, {}) for part in parts),
            f"each case of an induction on {variable.name} holds",
        )


def _at_points(case, claim, lattice, arity):
    random, variables = case.random, list(claim.leading.values())
    oracle, model = Oracle(lattice, arity, _STEPS), Model(lattice, arity, steps=_STEPS)
    script, laws = model.load(by_bounds(claim.matrix), random.choice([-1, 0, 1]), variables)
    for _ in range(_POINTS):
        plain, own = {}, {}
        for variable, name in zip(variables, model.free, strict=True):
            if variable.type in ("setfn", "function") or operands(variable.sort):
                table = {point: random.randrange(len(lattice)) for point in oracle.arguments(variable.type)}
                plain[variable] = table.__getitem__
                own[name] = plain[variable] if operands(variable.sort) else tuple(table.values())
            else:
                plain[variable] = own[name] = random.choice(model.domain(variable.sort))
        expect(model.value(script, own) == oracle.value(claim.matrix, plain), f"the script differs at {own}")
        case.settled = True
    with suppress(OutOfSteps):
        for law in random.sample(laws, min(len(laws), 3)):
            expect(model.value(law, {}), f"an axiom of one of its symbols is false: {law}")


def _random_steps(writer, claim):
    """Lines that are true but prove nothing, unless the kernel lets something leak; and lines of any kind."""
    random, scope = writer.random, {name: variable.sort for name, variable in claim.leading.items()}
    goal, sort = to_text(claim.matrix), writer.sort()
    name, inner = (
        writer.declare(scope, sort)
        if writer.chance(0.6) or not scope
        else (random.choice(list(scope)), scope)
    )
    sort = inner[name]

    def formula(scope=scope):
        return goal if writer.chance(0.5) else writer.formula(scope, 1, 0)

    def citing():
        axiom = random.choice(list(axioms().values()))
        values = [writer.term(scope, variable.sort) or "_" for variable in axiom.leading.values()]
        return f"have {goal} by {axiom.name}" + f"({', '.join(values)})" * bool(values)

    def naming():
        term = writer.term(scope, sort) or name
        return f"have exists {name}: {sort}. {name} = {term}" + f" with {term}" * writer.chance(0.7)

    return writer.pick(
        (3, lambda: "have ({0}) implies ({0})".format(formula())),
        (1, lambda: "have forall {1}: {2} where {0}. {0}".format(formula(inner), name, sort)),
        (1, lambda: f"have {formula()}"),
        (1, lambda: f"have exists {name}: {sort}. {formula(inner)}"),
        (2, naming),
        (1, lambda: f"let {name} = {writer.term(scope, sort)}"),
        (2, citing),
    )


def _with_a_proof(writer):
    """A changed law, with the proof of the true one, or citing the true one; and perhaps random steps."""
    random, true = writer.random, writer.random.choice(claims.laws())
    law = claims.changed(writer, true) if writer.chance(0.85) else true
    claim = parse_claims(replace(law, proof="").file())[-1]
    own = list(claim.leading.items())[len(claim.user_class.operations) if claim.user_class else 0 :]
    lemma, proof = "", law.proof.removeprefix("proof")
    if writer.chance(0.45):
        cited = law if writer.chance(0.15) else true
        values = [name if writer.chance(0.9) else "_" for name, _ in own]
        lemma, proof = (
            cited.result("lemma", "known"),
            " qed by known" + f"({', '.join(values)})" * bool(values),
        )
    if "induction" not in proof:
        steps = [_random_steps(writer, claim) for _ in range(random.choice([0, 0, 1, 1, 2]))]
        proof = "".join(f"\n  {step}" for step in steps) + proof
        inductive = [(name, v.sort) for name, v in own if v.sort in ("wlp", "lp", "subset")]
        if inductive and writer.chance(0.4):
            name, sort = random.choice(inductive)
            proof = f" {'strong ' * (sort == 'subset' and writer.chance(0.5))}induction on {name}{proof}"
    definitions = "".join(f"{text}\n" for text, _, _ in writer.definitions)
    text = definitions + law.preamble + lemma + replace(law, proof=f"proof{proof}").result()
    for result in parse_claims(text)[-1].origin.file.results.values():
        if result.has_proof:
            written(result)  # a mistake in a proof's text is found now, and another is drawn
    return text


_FOR_THE_KERNEL = {
    _with_a_proof: 8,
    claims.in_too_wide_a_class: 1,
    claims.anything: 1,
    claims.about_quantifiers: 2,
}


class _Stopped(Exception):
    """At the first step that Z3 does not confirm, so that no time goes into the later ones."""


def _stop(step):
    raise _Stopped


def _by_kernel(claim):
    """Its written proof, with each citation handed over as it is, so that only the kernel can object."""

    def cite(citation):
        result = citation.result
        if library.is_axiom(result):
            return library.theorem_of(result)
        if (key := (result.text, result.has_proof)) not in _PROVED:
            _PROVED[key] = None
            with suppress(_Stopped, NotProved):
                _PROVED[key] = _by_kernel(result)
        return _PROVED[key] or _stop(None)

    return check_written(claim, cite, _stop)


def _proof_case(case, sources):
    return case.draw(sources, every_arity=True, patience=0, trivial=True, elements_only=False, steps=(6000,))


def deducing(case):
    truth = described(case) if case.chance(0.1) else _proof_case(case, _FOR_THE_KERNEL)
    claim = truth.claim
    known = claim.origin.file.results.get("known")
    with case.asking("the kernel alone"), suppress(NotProved, _Stopped):
        if known and case.chance(0.3):
            case.note("with the lemma's theorem passed off as the claim's")
            theorem = _by_kernel(known)
        elif claim.has_arity and len(claim.arities) <= 3 and case.chance(0.5):
            case.note("by the encodings at each arity")
            theorem = decision(claim, claim.base)
        else:
            theorem = _by_kernel(claim)
        certify(claim, claim.base, [*odd_medians(claim), theorem])
        case.proved(truth)


def following_a_proof(case):
    truth = _proof_case(case, {_with_a_proof: 1})
    with case.asking("prove_every_arity, with the searches behind each step", 0.4):
        if isinstance(prove_every_arity(truth.claim, truth.claim.base), EveryArityProof):
            case.proved(truth)
