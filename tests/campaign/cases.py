"""One case of the campaign: its random numbers, its claim, and what came of it."""

import json
from contextlib import contextmanager, suppress
from random import Random

from lattices import InputError, LimitError
from lattices.limits import time_limit
from proofs import parse_claims
from proofs.counterexamples import OutOfSteps, confirmed
from proofs.ground.problem import Problem
from proofs.language.tree import FINITE_SORTS, walk
from verify import Result, Results, replay

from . import claims
from .oracle import Truth
from .writer import Writer

TRUE, EARLY, LATE = "true", "fails at 1-3", "fails at 4+"

SOURCES = {
    claims.near_a_law: 5,
    claims.in_too_wide_a_class: 3,
    claims.beyond_three_elements: 3,
    claims.between_properties: 4,
    claims.anything: 3,
    claims.about_quantifiers: 1,
    claims.narrowly_true: 1.5,
    claims.near_the_catalogue: 0.5,
}
_STEPS = (5_000, 8_000, 8_000, 8_000, 12_000, 25_000)
_RUNGS = (7, 7, 7, None)  # the seventh is M3
_LONGEST = 1200  # characters


class Disagreement(AssertionError):
    """An engine's answer is not the plain evaluator's."""


def expect(condition, message):
    if not condition:
        raise Disagreement(message)


class Case:
    """What it draws depends on its seed alone: never on the clock, nor on the cases before it."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.notes = []
        self.claim = None
        self.failing_size = None
        self.settled = False
        """Whether an engine gave a verdict, which was then compared."""
        self.limited = False

    @property
    def hardness(self):
        return TRUE if self.failing_size is None else LATE if self.failing_size >= 4 else EARLY

    def chance(self, probability):
        return self.random.random() < probability

    def note(self, text):
        self.notes.append(text)

    def about(self, claim, text, failing_size):
        self.claim, self.failing_size = claim, failing_size
        self.note(text.strip())

    def draw(
        self,
        sources=SOURCES,
        *,
        every_arity=False,
        patience=3,
        trivial=False,
        steps=_STEPS,
        wanted=None,
        **options,
    ):
        """A claim with its `Truth`. About ``patience`` times, one that fails below size 4 is passed over."""
        random = self.random
        patience *= self.chance(0.85)
        while True:
            arity, (source,) = (
                random.choice([1, 1, 2, 2, 2, 3]),
                random.choices(*zip(*sources.items(), strict=True)),
            )
            elements_only = source is not claims.near_the_catalogue and self.chance(0.35)
            writer = Writer(random, arity, **{"elements_only": elements_only, **options})
            with suppress(InputError, LimitError, OutOfSteps):
                if len(text := source(writer)) > _LONGEST:
                    continue
                claim = parse_claims(text)[-1]
                arities = [n for n in claim.arities[: 3 if claim.has_arity else 1] if n <= 4]
                if not arities or (wanted and not wanted(claim)):
                    continue
                arities = arities if every_arity else [arity if arity in arities else arities[0]]
                if not trivial and _is_trivial(claim, arities[-1]):
                    continue
                truth = Truth(claim, tuple(arities))
                truth.by_evaluator(random.choice(steps) / len(arities), random.choice(_RUNGS))
                size = len(truth.failed[0]) if truth.failed else None
                if size is None and truth.cleared < 2:
                    continue
                if size is not None and size < 4 and patience > 0:
                    patience -= 1 if size < 3 else 2
                    continue
                self.about(claim, text, size)
                return truth

    @contextmanager
    def asking(self, what, seconds=2):
        """A question to an engine. A limit is no answer, and nor is the refusal of an even median."""
        self.note(what)
        try:
            with time_limit(seconds):
                yield
        except (LimitError, OutOfSteps):
            self.limited = True
        except InputError as error:
            if "needs an odd number" not in str(error):
                raise

    def answered(self, candidate, holds):
        """An engine's verdict on one lattice: a candidate for a counterexample, or None."""
        expect(candidate or holds, "it found no counterexample, but there is one")
        if candidate:
            self.refuted(candidate)
            expect(not holds, "its counterexample is confirmed, but the claim was known to hold")
        self.settled = True

    def refuted(self, candidate):
        expect(candidate.refutes(200_000), f"its counterexample is none: {dict(candidate.values)}")
        self.settled = True
        if self.chance(0.05):
            example = confirmed(candidate)
            expect(example and str(example), "a counterexample was lost in shrinking")
            self.replayed([Result(example.claim, "refuted", "test", example.arity, counterexample=example)])

    def refuted_in_its_class(self, candidate, truth):
        expect(candidate.lattice.is_in(truth.claim.base), "its counterexample is not in the class")
        self.refuted(candidate)
        if not truth.failed:  # it counts as failing at the least size that has not been cleared
            self.failing_size = min(truth.cleared + 1, len(candidate.lattice))

    def proved(self, truth):
        """A proof for the claim's class, at each of the arities that ``truth`` has."""
        if truth.by_sweep().failed:
            lattice, arity = truth.failed
            self.failing_size = len(lattice)
            raise Disagreement(f"it is proved, but it fails at arity {arity} on {lattice.to_json()}")
        self.settled = True

    def replayed(self, results):
        document = json.loads(json.dumps(Results(results).to_json()))
        expect(all(replay(document)), "a counterexample does not replay from its JSON")


def _is_trivial(claim, arity):
    """Whether grounding leaves an engine nothing to do, and the evaluator sees no reason to doubt that."""
    problem = Problem(claim, arity)
    return problem.failure is problem.graph.false and not Truth(claim, (arity,)).by_evaluator(500, 3).failed


def forms(claim):
    """Which of the rarer parts of the language a claim has."""
    nodes = list(walk(claim.formula))
    ops, results = {node.op for node in nodes}, claim.origin.file.results.values()
    found = {
        "operations": "operate" in ops,
        "matrices": "cell" in ops,
        "p(a, b)": "tuple" in ops,
        "x[n]": "last" in ops,
        "order statistics": any(node.op == "call" and node.data.name.startswith("kth_") for node in nodes),
        "classes": claim.user_class,
        "quantified hypotheses": any(
            part.op == "forall" and part.data.sort == "element"
            for node in nodes
            if node.op == "implies"
            for part in walk(node.args[0])
        ),
        "joins over all elements": any(
            node.op in ("bigjoin", "bigmeet") and node.data.sort not in FINITE_SORTS for node in nodes
        ),
        "written proofs": claim.has_proof,
        "lemmas": any(result.is_lemma for result in results),
    }
    return {form: bool(present) for form, present in found.items()}
