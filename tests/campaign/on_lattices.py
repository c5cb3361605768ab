"""The kinds of case for the engines that say ``holds``: each is compared with the plain evaluator."""

import math
import sqlite3
import tempfile
from contextlib import closing
from functools import cache
from pathlib import Path

from lattices import LimitError, census, load_lattice
from lattices.classes import lattice_of
from proofs import backtracking, parse_claims
from proofs.encodings import QUICK, counterexample_on
from proofs.encodings.encoding import decide
from proofs.encodings.finite import Tabulated
from proofs.encodings.models import candidates, certain, failing_case
from proofs.encodings.refinement import Refinement
from proofs.ground.problem import Problem
from proofs.sampling import Sampler, can_sample
from verify import check, search
from verify.exhaustive import grounded, sweep
from verify.exhaustive.sieve import failing
from verify.methods import ONE_ARITY, Open, Question, factors
from verify.methods.sampling import briefly

from . import claims, settings
from .cases import SOURCES, expect
from .oracle import Oracle, count, ladder
from .planting import only_on, planted

LATTICES_OF_SIZE = [0, 1, 1, 1, 2, 5, 15, 53]
"""OEIS A006966."""

_TO_FILL_IN = {"operation(1)": 30, "operation(2)": 15, "function": 5, "wlp": 0, "lp": 0}
_WRITTEN_OUT = {
    "index": 12,
    "subset": 5,
    "setfn": 5,
}  # the first two make cases, which grounding must keep apart


def _cases(claim, lattice, arity):
    counts = [count(lattice, arity, variable.sort) for variable in claim.leading.values()]
    if None in counts:
        raise LimitError("too many to count")
    return math.prod(counts)


def _places(case, truth):
    for lattice, arity, holds in truth.border:
        case.note(f"it {'holds' if holds else 'fails'} on {lattice.to_json()} at arity {arity}")
        yield (truth.claim, lattice, arity), holds


def _swept(case, job, holds, compiled, *, cases=None, unique=False):
    """One sweep, whole or in parts, under random settings."""
    random = case.random
    chosen, parts, symmetry = settings.some_sweep(random), random.choice([1, 1, 2, 3, 5]), case.chance(0.8)
    with case.asking(f"a sweep in {parts} parts, symmetry {symmetry}, {settings.described(chosen)}"):
        swept = []
        for k in random.sample(range(parts), parts):
            if case.chance(0.2):  # as in a fresh process
                grounded.cache_clear()
            with settings.changed(chosen | settings.machines(compiled) | settings.some_width(random)):
                swept.append(
                    sweep(*job, part=(k, parts), symmetry=symmetry, budget=0.1 if compiled else 0.02)
                )
        found = [part.counterexample for part in swept if part.counterexample]
        for candidate in found or [None]:
            case.answered(candidate, holds)
        expect(len(found) <= 1 or not unique, f"{len(found)} parts found the one counterexample")
        if holds:
            covered, due = sum(part.cases for part in swept), cases or _cases(*job)
            expect(covered == due, f"it covered {covered} cases of {due}")


def sweeping(case, *, compiled):
    for job, holds in _places(case, case.draw()):
        _swept(case, job, holds, compiled)


@cache
def _products():
    return [*map(load_lattice, ["boolean:2", "chain:3*chain:2", "N5*chain:2", "chain:2*N5", "chain:2*M3"])]


def multiplying(case):
    """What is inferred from the direct factors of a lattice, beside a sweep of the whole."""
    truth, lattice = case.draw(steps=(5000,)), case.random.choice(_products())
    claim, (arity,) = truth.claim, truth.arities
    with case.asking(f"a sweep of each direct factor of {lattice.name} at arity {arity}"):
        too_long = (Open(seconds=1e9),)
        question = Question(claim, "exhaustive", (arity,), 2, lattice, budget=0.02, earlier=too_long)
        if inferred := factors.sweep_each(question):
            swept = sweep(claim, lattice, arity, budget=0.02)
            if swept.counterexample:
                case.refuted(swept.counterexample)
            case.answered(None, not swept.counterexample)
            expect(inferred.cases == swept.cases, f"it claims {inferred.cases} cases of {swept.cases}")


def planted_in_a_sweep(case, *, compiled):
    plant = planted(case, case.random.choice([300, 3000, 30_000] if compiled else [100, 1000, 5000]))
    job = plant.claim, plant.lattice, plant.arity
    _swept(case, job, plant.holds, compiled, cases=plant.cases, unique=plant.unique)


def _tabulated(claim, lattice, arity, size=None):
    problem = Problem(claim, arity, size=size)
    found = decide(Tabulated(problem.graph, problem.failure, lattice, problem.unknowns.values()), QUICK)
    return None if isinstance(found, str) else certain(problem, found)


def _written_out(claim, lattice, arity):
    return _tabulated(claim, lattice, arity, len(lattice))


def _refined(claim, lattice, arity):
    problem = Problem(claim, arity)
    values = Refinement(problem.graph, lattice, QUICK, 12).solution(
        problem.failure, list(problem.unknowns.values()), {}
    )
    return None if values is None else failing_case(problem, candidates(problem, lattice, values))


def _by_z3(case, job, holds):
    engine = case.random.choice([counterexample_on, counterexample_on, _tabulated, _written_out, _refined])
    with case.asking(f"Z3 by {engine.__name__}"):
        case.answered(engine(*job), holds)


def solving(case):
    *_, (job, holds) = _places(case, case.draw())
    _by_z3(case, job, holds)


def planted_for_z3(case):
    plant = planted(case, 10**6, favoured=_WRITTEN_OUT if case.chance(0.6) else None)
    _by_z3(case, (plant.claim, plant.lattice, plant.arity), plant.holds)


def _backtracked(case, job, holds):
    compiled = case.chance(0.5)
    with case.asking(f"backtracking, compiled {compiled}"), settings.changed(settings.machines(compiled)):
        case.answered(backtracking.counterexample_on(*job, 2_000_000), holds)


def _has_tables(claim):
    return any(variable.sort.startswith(("operation", "function")) for variable in claim.leading.values())


def filling_in(case):
    sources = {claims.about_operations: 10, **SOURCES}
    for job, holds in _places(case, case.draw(sources, wanted=_has_tables, patience=2)):
        _backtracked(case, job, holds)


def planted_in_tables(case):
    plant = planted(case, 3000, favoured=_TO_FILL_IN)
    _backtracked(case, (plant.claim, plant.lattice, plant.arity), plant.holds)


def _checked(case, result, holds, cases):
    if result.verdict == "undecided":
        case.limited = case.limited or not result.non_members
        expect(
            holds or not result.non_members,
            "it says that the lattice is not in the class, but the claim fails",
        )
        return
    case.answered(result.counterexample, holds)
    expect(not holds or result.cases in (None, cases()), f"it reports {result.cases} cases")
    if not holds:
        case.replayed([result])


def checking(case):
    *_, ((claim, lattice, arity), holds) = _places(case, case.draw())
    with case.asking("check"):
        (result,) = check(claim, lattice, arity=arity, jobs=1, timeout=1)
        _checked(case, result, holds, lambda: _cases(claim, lattice, arity))


def _forget(random, journal):
    """Leave the journal as a run that was stopped would have."""
    with closing(sqlite3.connect(journal)) as database, database:
        keys = [key for (key,) in database.execute("SELECT key FROM pieces ORDER BY key")]
        assert not keys or " of " in keys[0], "the settings no longer cut a small sweep into parts"
        database.executemany(
            "DELETE FROM pieces WHERE key = ?", [[key] for key in keys if random.random() < 0.5]
        )


def planted_in_a_long_run(case, *, jobs):
    """Through `check`: cut into parts, kept in a journal, and taken up again on ``jobs`` processes."""
    plant = planted(case, 5000, least=200)
    options = {"arity": plant.arity, "engine": "exhaustive", "timeout": 60}
    with tempfile.TemporaryDirectory() as folder:
        for workers in (1, jobs):
            chosen = (
                settings.IN_PARTS
                | settings.some_width(case.random)
                | (settings.ON_WORKERS if workers > 1 else {})
            )
            with (
                case.asking(f"check in parts, with a journal and {workers} jobs", 30),
                settings.changed(chosen),
            ):
                journal = Path(folder, "journal")
                (result,) = check(plant.claim, plant.lattice, journal=journal, jobs=workers, **options)
                _checked(case, result, plant.holds, lambda: plant.cases)
                _forget(case.random, journal)


def searching(case):
    truth = case.draw(wanted=lambda claim: not claim.element_names)
    claim, smallest = truth.claim, case.failing_size
    size = smallest + case.chance(0.3) if smallest else truth.cleared
    with case.asking(f"search to size {size} at arity {truth.arities[0]}"):
        (result,) = search(claim, max_size=size, arity=truth.arities[0], jobs=1, timeout=1)
        _checked(case, result, not smallest, lambda: None)
        if result.counterexample:
            found = len(result.counterexample.lattice)
            expect(
                found == smallest or not result.smallest, f"its smallest has {found} elements, not {smallest}"
            )
        elif result and result.sizes:
            seen = sum(tally.holds for tally in result.sizes) + (result.non_members or 0)
            due = sum(len(lattice) <= size for lattice in ladder(claim.base))
            expect(seen == due, f"it accounts for {seen} lattices of {due}")


def sampling(case):
    """The lattices that are drawn beyond the census: the sieve's word on each, and the method's answer."""
    sources = SOURCES | {claims.near_the_catalogue: 0}
    truth = case.draw(sources, elements_only=True, wanted=lambda claim: can_sample(claim, claim.base))
    claim = truth.claim
    with case.asking("sampling"), settings.changed(settings.FEW_DRAWS):
        for rows in Sampler(claim, claim.base).draw(8)[-1:]:
            fails, lattice = failing(claim, rows, 1)[0], lattice_of(rows[0])
            holds = Oracle(lattice, 1, 30_000).value(claim.formula, {})
            expect(fails != holds, f"the sieve is wrong about {lattice.to_json()}")
            case.settled = True
        if found := briefly(Question(claim, ONE_ARITY, truth.arities, 2, over=claim.base)):
            case.refuted_in_its_class(found.counterexample, truth)


def planted_in_the_census(case):
    size = case.random.choice([4, 5, 5, 6, 6, 6, 7, 7])
    lattice = case.random.choice(list(census("lattices", size)))
    (claim,) = parse_claims(text := only_on(case.random, lattice))
    case.about(claim, text, size)
    chosen = settings.census_in_pieces() if case.chance(0.5) else {}
    with case.asking(f"search for every failure, {len(chosen)} settings"), settings.changed(chosen):
        results = search(claim, max_size=size, every=True, jobs=1, timeout=2)
        if any(result.verdict == "undecided" for result in results):
            case.limited = True
            return
        case.answered(results[0].counterexample, False)
        expect(len(results) == 1, f"it fails on one lattice, and {len(results)} are reported")
        seen = [tally.holds + tally.fails for tally in results[0].sizes]
        expect(seen == LATTICES_OF_SIZE[1 : size + 1], f"it went through {seen} lattices")
