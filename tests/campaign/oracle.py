"""What the plain evaluator says of a claim on the small lattices of its class."""

import itertools
from dataclasses import dataclass, field
from functools import cache

from lattices import M3, N5, Lattice, LimitError, boolean, census, chain
from proofs.counterexamples import OutOfSteps
from proofs.counterexamples.counterexample import Counting
from proofs.language.claim import Claim
from proofs.language.evaluator import Evaluator
from verify.exhaustive import sweep

_LISTED = ("wlp", "lp", "isotone", "antitone", "measure")
_MAX_LISTED = 1500
_MAX_POINTS = 36  # of a polynomial that is to be listed
_TEST_STEPS = 100  # about what a test of being a polynomial costs
_SWEEP_SECONDS = 0.004  # as the meter counts them
_LARGEST = 6


class Oracle(Counting):
    """The plain evaluator, with each long list counted in its steps. It never reads the clock."""

    def domain(self, sort):
        if sort not in _LISTED:
            return super().domain(sort)
        return self._as_far_as_listed(_listed(self.lattice, self.arity, sort))

    def _as_far_as_listed(self, values):
        yield from values
        if len(values) in (0, _MAX_LISTED):
            raise OutOfSteps

    def arguments(self, type_):
        self.steps -= len(found := super().arguments(type_))
        return found

    def has_sort(self, value, sort):
        self.steps -= _TEST_STEPS
        return super().has_sort(value, sort)

    def assignments(self, variables):
        domains = [list(itertools.islice(self.domain(v.sort), _MAX_LISTED)) for v in variables]
        for values in itertools.product(*domains):
            if (steps := self.steps - 1) < 0:
                raise OutOfSteps
            self.steps = steps
            yield dict(zip(variables, values, strict=True))


@cache
def _listed(lattice, arity, sort):
    if sort in ("wlp", "lp") and len(lattice) ** arity > _MAX_POINTS:
        return []
    return list(itertools.islice(Evaluator(lattice, arity).domain(sort), _MAX_LISTED))


@cache
def count(lattice, arity, sort):
    """How many values a sort has, by the evaluator's own list where it has a side condition; None if many."""
    plain = Evaluator(lattice, arity)
    if sort == "matrix":
        return len(lattice) ** arity**2
    if sort in ("function", "setfn") or sort.startswith("operation"):
        return len(lattice) ** len(plain.arguments(sort))
    if sort in ("element", "vector"):
        return len(lattice) ** (arity if sort == "vector" else 1)
    listed = _listed(lattice, arity, sort) if sort in _LISTED else list(plain.domain(sort))
    return None if sort in _LISTED and len(listed) in (0, _MAX_LISTED) else len(listed)


@cache
def ladder(over):
    """The lattices of a class by size. Within a size, those that break most laws come first."""
    if over != "lattices":
        return [lattice for lattice in [*ladder("lattices"), boolean(3)] if lattice.is_in(over)]
    fives = [N5, M3, *(lattice for lattice in census("lattices", 5) if lattice.is_distributive)]
    return [chain(1), chain(2), chain(3), boolean(2), chain(4), *fives, *census("lattices", _LARGEST)]


@dataclass
class Truth:
    """The lattices and arities at which a claim was seen to hold, and the first at which it fails."""

    claim: Claim
    arities: tuple[int, ...]
    held: list[tuple[Lattice, int]] = field(default_factory=list)
    failed: tuple[Lattice, int] | None = None

    @property
    def border(self):
        """The last place where it holds and the first where it fails, each with whether it holds."""
        return [(*place, True) for place in self.held[-1:]] + ([(*self.failed, False)] if self.failed else [])

    @property
    def cleared(self):
        """The size up to which it holds in each lattice of the class, at each of the arities."""
        done = set(self.held)
        rest = (
            len(one) for one in ladder(self.claim.base) if any((one, n) not in done for n in self.arities)
        )
        return min(next(rest, _LARGEST + 1) - 1, _LARGEST)

    def by_evaluator(self, steps, rungs=None):
        """Up so many rungs of the ladder, with so many steps for each arity."""
        left = dict.fromkeys(self.arities, steps)
        for lattice, arity in itertools.product(ladder(self.claim.base)[:rungs], self.arities):
            if left[arity] > 0:
                oracle = Oracle(lattice, arity, left[arity])
                try:
                    if not oracle.value(self.claim.formula, {}):
                        self.failed = lattice, arity
                        break
                    self.held.append((lattice, arity))
                    left[arity] = oracle.steps
                except OutOfSteps:
                    left[arity] = 0
        return self

    def by_sweep(self):
        """Further up, where a prover is under test. A failure counts once the evaluator has confirmed it."""
        for arity in self.arities:
            rungs = [one for one in ladder(self.claim.base) if (one, arity) not in self.held]
            for lattice in [one for one in rungs if len(one) <= 5][: 0 if self.failed else 5]:
                try:
                    example = sweep(self.claim, lattice, arity, budget=_SWEEP_SECONDS).counterexample
                    if example and example.refutes(50_000):
                        self.failed = lattice, arity
                        break
                except (LimitError, OutOfSteps):
                    break
        return self
