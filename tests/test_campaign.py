"""Random claims, put to every engine and compared with the plain evaluator. WLP_CAMPAIGN=N runs N of each."""

import json
import math
import os
from contextlib import contextmanager
from functools import cache

import pytest
from hypothesis import Phase, assume, event, given, note, settings
from hypothesis import strategies as st
from random_claims import claim_texts, random_claim, truth

from lattices import M3, N5, Lattice, LimitError, boolean, census, chain, load_lattice
from lattices.lattice import CLASSES
from lattices.limits import time_limit
from proofs import parse_claims
from proofs.counterexamples import confirmed
from proofs.encodings import FULL, QUICK, RICH, attempt_in_class, counterexample_on
from proofs.encodings.encoding import decide
from proofs.encodings.finite import Tabulated
from proofs.encodings.models import certain
from proofs.every_arity import EveryArityProof, prove_every_arity
from proofs.ground.problem import Problem
from proofs.language.evaluator import Evaluator
from verify import Result, Results, prove, replay, search
from verify.exhaustive import sweep
from verify.methods import Open, Question, factors

MISNAMED = Lattice(["1", "0", "m"], [["1", "0"], ["0", "m"]])
SETTINGS = [
    (chain(1), 1), (chain(1), 2), (chain(2), 1), (chain(2), 2), (chain(2), 2), (chain(2), 3), (chain(3), 1),
    (chain(3), 2), (MISNAMED, 2), (chain(3), 3), (chain(4), 1), (boolean(2), 1), (boolean(2), 2), (N5, 1),
    (M3, 1), (N5, 2), (M3, 2), (load_lattice("chain:3*chain:2"), 1), (boolean(3), 1),
]  # fmt: skip
STEPS = 60_000
SECONDS = 4
RANDOM = st.randoms(use_true_random=True)


def campaign(quick, *strategies):
    """Runs a test on ``quick`` claims, or on as many as the campaign asks. A seed has no simpler form."""
    count = settings.default.max_examples if "WLP_CAMPAIGN" in os.environ else quick
    return lambda test: settings(max_examples=count, phases=[Phase.generate])(given(*strategies)(test))


def parsed(text):
    note(text)
    return parse_claims(text)[0]


def settled(random):
    """A claim, a lattice and an arity, with what the plain evaluator says."""
    lattice, arity = random.choice(SETTINGS)
    claim = parsed(random_claim(random, names=lattice.elements * (random.random() < 0.3), arity=arity))
    note(f"on {lattice.to_json()} at arity {arity}")
    holds = truth(claim, lattice, arity, STEPS)
    assume(holds is not None)
    event(f"holds: {holds}")
    return claim, lattice, arity, holds


@contextmanager
def unless_too_large():
    try:
        with time_limit(SECONDS):
            yield
    except LimitError as error:
        event(f"limit: {str(error)[:30]}")


@cache
def domain_size(lattice, arity, sort):
    if sort == "function":
        return len(lattice) ** len(lattice) ** arity
    if sort == "setfn":
        return len(lattice) ** 2**arity
    return sum(1 for _ in Evaluator(lattice, arity).domain(sort))


def assignments(claim, lattice, arity):
    return math.prod(domain_size(lattice, arity, variable.sort) for variable in claim.leading.values())


def assert_replays(results):
    assert all(replay(json.loads(json.dumps(Results(results).to_json()))))


def assert_answer(candidate, holds):
    assert (candidate is None) == holds
    if candidate:
        example = confirmed(candidate)
        assert example and str(example)
        assert_replays([Result(example.claim, "refuted", "test", example.arity, counterexample=example)])


@contextmanager
def sweeping(way):
    changes = {
        "packed": {"sweep._FEW_LANES": 0, "sweep._PACKING_COST": 0},
        "dense": {"sweep._MAX_PLANES": 0},
        "tiny blocks": {"sweep._MAX_COLUMNS": 3, "runs._ROW_WORDS": range(1, 2)},
        "blocks of two words": {"sweep._MAX_COLUMNS": 67, "runs._ROW_WORDS": range(1, 2)},
        "coefficients": {"domains._CHEAP_PAIRS": -1},
        "eager pruning": {"search._WORTH_PRUNING": 0, "schedule._MAX_INSTANCES": 0},
    }
    with pytest.MonkeyPatch.context() as patch:
        for name, value in changes.get(way, {}).items():
            module, _, attribute = name.partition(".")
            owner = __import__(f"verify.exhaustive.{module}", fromlist=["*"])
            *classes, attribute = attribute.split(".")
            patch.setattr(getattr(owner, *classes) if classes else owner, attribute, value)
        yield


@campaign(20, RANDOM)
def test_the_sweep_agrees_with_the_evaluator_however_it_is_run(random):
    claim, lattice, arity, holds = settled(random)
    ways = ["plain", "packed", "dense", "tiny blocks", "blocks of two words", "coefficients", "eager pruning"]
    for way in ways:
        for symmetry, parts in [(True, 1), (False, 1), (True, 3)] if way == "plain" else [(True, 1)]:
            note(f"{way}, symmetry {symmetry}, {parts} parts")
            with unless_too_large(), sweeping(way):
                swept = [
                    sweep(claim, lattice, arity, part=(k, parts), symmetry=symmetry) for k in range(parts)
                ]
                found = [part.counterexample for part in swept if part.counterexample]
                assert (not found) == holds
                assert all(example.refutes() for example in found)
                if holds:
                    assert sum(part.cases for part in swept) == assignments(claim, lattice, arity)
                elif way in ("coefficients", "plain") and parts == 1:
                    assert_answer(found[0], holds)


@campaign(20, RANDOM)
def test_z3_agrees_with_the_evaluator(random):
    claim, lattice, arity, holds = settled(random)
    with unless_too_large():
        assert_answer(counterexample_on(claim, lattice, arity), holds)
    for size in (len(lattice), None):
        with unless_too_large():
            problem = Problem(claim, arity, size=size)
            found = decide(Tabulated(problem.graph, problem.failure, lattice, problem.unknowns.values()))
            assert_answer(None if isinstance(found, str) else certain(problem, found), holds)


@cache
def small(over):
    sizes = 8 if over == "boolean" else 6
    return [lattice for size in range(1, sizes + 1) for lattice in census(over, size)]


def assert_holds_throughout(claim, over, arity):
    """By the plain evaluator as far as it is quick, and from there by the sweep as far as that is."""
    steps = STEPS // 3
    for lattice in small(over):
        note(f"on {lattice.to_json()} at arity {arity}")
        if (holds := truth(claim, lattice, arity, steps)) is None:
            try:
                with time_limit(0.2):
                    holds, steps = sweep(claim, lattice, arity).counterexample is None, 0
            except LimitError:
                return
        assert holds


def in_class(random, classes=CLASSES, **options):
    over, arity = random.choice(list(classes)), random.choice([1, 2, 2, 2, 3])
    note(f"over {over} at arity {arity}")
    return parsed(random_claim(random, arity=arity, **options)), over, arity


def assert_sound(attempt, claim, over, arity):
    event("proved" if attempt.proof else "refuted" if attempt.candidate else "undecided")
    if attempt.proof:
        assert_holds_throughout(claim, over, arity)
    elif attempt.candidate:
        assert attempt.candidate.lattice.is_in(over)
        with unless_too_large():
            assert_answer(attempt.candidate, False)


@campaign(15, RANDOM)
def test_an_attempt_in_a_class_is_sound(random):
    case, effort = in_class(random), random.choice([QUICK, RICH])
    with unless_too_large():
        assert_sound(attempt_in_class(*case, effort), *case)


@campaign(20, RANDOM)
def test_a_universal_claim_is_decided(random):
    over = random.choice(["chains", "boolean", "distributive", "lattices"])
    case = in_class(random, [over], universal=True, elements_only=over == "lattices")
    with unless_too_large():
        attempt = attempt_in_class(*case, FULL)
        assert attempt.proof or attempt.candidate, attempt.obstacle
        assert_sound(attempt, *case)


@campaign(5, RANDOM)
def test_what_the_kernel_proves_holds_at_each_arity(random):
    claim, over, _ = in_class(random)
    with unless_too_large():
        proved = isinstance(prove_every_arity(claim, over), EveryArityProof)
        event(f"proved: {proved}")
        for arity in claim.arities[:3] if proved else ():
            assert_holds_throughout(claim, over, arity)


@campaign(12, RANDOM)
def test_prove_is_sound(random):
    claim, over, arity = in_class(random)
    results = prove(claim, over=over, arity=random.choice(["all", arity]), timeout=1.5, jobs=1)
    for result in results:
        event(f"{result.verdict} by {result.method}")
        if result.verdict == "proved":
            for number in claim.arities[:3] if result.arity == "all" else [result.arity]:
                assert_holds_throughout(claim, over, number)
        elif result.verdict == "refuted":
            assert result.counterexample.lattice.is_in(over)
            assert_replays([result])


@campaign(20, RANDOM)
def test_a_search_agrees_with_checking_each_lattice(random):
    claim, over, arity = in_class(random, [*CLASSES, "lattices"], elements_only=random.random() < 0.5)
    size = 5 if claim.has_arity else 6
    lattices = [lattice for lattice in small(over) if len(lattice) <= size]
    verdicts = []
    for lattice in lattices:
        verdicts.append(truth(claim, lattice, arity, STEPS // 2))
        if verdicts[-1] is None:
            size = len(lattice) - 1
            break
    failing = [len(lattice) for lattice, holds in zip(lattices, verdicts, strict=False) if holds is False]
    failing = [count for count in failing if count <= size]
    assume(size)
    event(f"smallest: {min(failing, default=None)}")
    options = {"over": over, "max_size": size, "arity": arity, "jobs": 1, "timeout": SECONDS}
    (first,), every = search(claim, **options), search(claim, every=True, **options)
    assume(all(result.verdict != "undecided" for result in (first, *every)))
    assert [len(result.counterexample.lattice) for result in every if not result] == failing
    assert first.verdict == ("refuted" if failing else "holds")
    if failing:
        assert len(first.counterexample.lattice) == failing[0]
        assert_replays(every)


@campaign(
    40,
    claim_texts(arity=1) | claim_texts(elements_only=True),
    st.sampled_from(["boolean:2", "chain:3*chain:2", "N5*chain:2", "M3*chain:2"]).map(load_lattice),
)
def test_the_shortcut_for_products_agrees_with_the_whole_sweep(text, lattice):
    claim = parsed(text)
    with unless_too_large():
        inferred = factors.sweep_each(
            Question(claim, "exhaustive", (1,), 60, lattice, budget=SECONDS, earlier=(Open(seconds=1e9),))
        )
        event(f"taken: {inferred is not None}")
        if inferred is not None:
            swept = sweep(claim, lattice, 1)
            assert (swept.counterexample, swept.cases) == (None, inferred.cases)
