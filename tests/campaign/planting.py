"""Claims with exactly one counterexample, at a random place, and their twins that have none.

Such a claim says "at this assignment, these facts are not all so". The facts are random, and the plain
evaluator has found them true there. It needs only that one assignment, so the sweep may be a large one.
"""

import itertools
import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from lattices import M3, N5, InputError, Lattice, LimitError, boolean, chain, load_lattice
from proofs import parse_claims
from proofs.counterexamples import OutOfSteps
from proofs.language.claim import Claim
from proofs.language.tree import SORTS, operands

from .claims import prefix, some_class
from .oracle import Oracle, Truth, count
from .writer import Writer

LATTICES = [
    chain(1), chain(2), chain(3), chain(3), Lattice(["1", "0", "m"], [["1", "0"], ["0", "m"]]), chain(4),
    boolean(2), N5, N5, M3, M3, boolean(3), chain(26),
    *map(load_lattice, ["chain:3*chain:2", "N5*chain:2", "partitions:4"]),
]  # fmt: skip

_SORTS = {
    "element": 7, "vector": 6, "index": 3, "subset": 2, "permutation": 0.7, "matrix": 1.5, "wlp": 3,
    "lp": 1.5, "function": 2, "operation(1)": 3, "operation(2)": 1, "setfn": 1, "binary": 0.5, "isotone": 1,
    "antitone": 0.5, "measure": 0.7,
}  # fmt: skip
_DESCRIBED = {"element": 12, "wlp": 8, "lp": 3, "operation(1)": 5}
_FILLED = ("function", "setfn", "operation(1)", "operation(2)")
_PARTS = {"function": ["wlp", "lp"], "setfn": ["binary", "isotone", "antitone", "measure"]}
_MAX_ENTRIES = 27
_FACT_STEPS = 3000


@dataclass
class Planted:
    claim: Claim
    lattice: Lattice
    arity: int
    holds: bool
    cases: int
    unique: bool
    """If not, its counterexamples differ only by a renaming of the indices."""


def planted(case, most, *, favoured=None, least=1):
    """A claim whose sweep has about ``most`` cases or fewer, beside those that pruning is sure to drop.

    ``favoured`` gives some sorts other weights.
    """
    while True:
        with suppress(InputError, LimitError, OutOfSteps):
            found = _Planter(case.random, most, _SORTS | favoured if favoured else _SORTS).plant()
            if found[0].cases >= least:
                case.about(found[0].claim, found[1], None if found[0].holds else len(found[0].lattice))
                case.note(f"on {found[0].lattice.to_json()} at arity {found[0].arity}")
                return found[0]


def described(case):
    """A `Truth` of the claim that a random assignment is impossible, as the order of some terms describes it.

    It names no element, so it is a claim about a class. A false law in a prover is likely to prove it.
    """
    random = case.random
    while True:
        over = some_class(random)
        lattice = random.choice([one for one in LATTICES if one.is_in(over) and 2 < len(one) <= 8])
        with suppress(InputError, LimitError, OutOfSteps):
            planter = _Planter(random, math.inf, _SORTS | _DESCRIBED, lattice)
            (claim,) = parse_claims(text := planter.diagram(over))
            if claim.applies_at(planter.arity):
                truth = Truth(claim, (planter.arity,)).by_evaluator(2000, 3)
                case.about(
                    claim,
                    text,
                    len(truth.failed[0]) if truth.failed else min(truth.cleared + 1, len(lattice)),
                )
                truth.failed = lattice, planter.arity
                return truth


class _Planter:
    def __init__(self, random, most, sorts, lattice=None):
        self.random, self.lattice = random, lattice or random.choice(LATTICES)
        self.symmetric, self.hidden = sorts is _SORTS and random.random() < 0.3, random.random() < 0.4
        self.arity = random.choice([3, 4, 5, 6] if self.symmetric else [1, 1, 2, 2, 2, 3, 4])
        self.oracle = Oracle(self.lattice, self.arity, _FACT_STEPS)
        self.names = [f"'{name}'" for name in self.lattice.elements]
        self.scope, self.cases = {}, 1
        if self.symmetric:
            wanted = [
                "vector",
                *random.choices(["index", "subset", "vector"], [5, 2, 1], k=random.randint(0, 3)),
            ]
        else:
            wanted = random.choices(list(sorts), list(sorts.values()), k=random.randint(2, 5))
        for name, sort in zip("abcdf", wanted, strict=False):
            if (number := self._count(sort)) and (
                swept := 1 if sort in _FILLED and not self.hidden else number
            ) <= most:
                self.scope[name], self.cases, most = sort, self.cases * number, most / swept
        if not self.scope or (self.symmetric and "a" not in self.scope):
            raise LimitError("nothing fits")

    def _count(self, sort):
        """None where the evaluator would take long to count."""
        size, n = len(self.lattice), self.arity
        if sort in ("element", "vector", "matrix", "index", "subset", "permutation"):
            return count(self.lattice, n, sort)
        entries = size ** (operands(sort) or n) if sort in _FILLED or sort in ("wlp", "lp") else 2**n
        if (sort in ("wlp", "lp") and entries > (16 if n > 1 else 10)) or (
            SORTS[sort] == "setfn" and size**2**n > 7000
        ):
            return None
        return count(self.lattice, n, sort) if entries <= _MAX_ENTRIES else None

    def plant(self):
        random, holds = self.random, self.random.random() < 0.35
        values, pins = zip(*(self._value(name, sort) for name, sort in self.scope.items()), strict=True)
        writer = Writer(random, self.arity, names=self.lattice.elements)
        writer.tables_left, writer.ordered = 0, random.random() < 0.6
        facts = self._facts(writer, values, random.choice([0, 1, 1, 2] if self.symmetric else [1, 2, 3, 4]))
        if self.symmetric:
            pins = self._orbit(values, holds)
        pin, all_facts = " and ".join(pins), " and ".join(facts) or "0 <= 1"
        if self.hidden and writer.chance(0.5):  # only trying values shows what it says
            pin = "({0} and {1} or {0} and not {1})".format(pin, f"({writer.formula(self.scope, 0, 0)})")
        elif self.hidden and len(self.lattice) > 1:  # pruning cannot see into a term
            pin = f"(if {pin} then 1 else 0) = 1"
        elif writer.chance(0.3):  # a prover sees it only in the instances that it makes
            pin = f"(forall o: element. {pin} and o & (o | {random.choice(self.names)}) <= o)"
        formula = f"{pin} implies {'not ' * (self.symmetric or not holds)}({all_facts})"
        text = writer.file(prefix(self.scope) + formula, "lattices")
        (claim,) = parse_claims(text)
        if not claim.applies_at(self.arity):
            raise LimitError("it is about another arity")
        return Planted(claim, self.lattice, self.arity, holds, self.cases, not self.symmetric), text

    def diagram(self, over):
        random, writer = self.random, Writer(self.random, self.arity, universal=True)
        writer.tables_left, leq = 0, self.oracle.leq
        values = [self._value(name, sort)[0] for name, sort in self.scope.items()]
        vectors = writer.of_type(self.scope, "vector")[:1]
        plain = [
            *writer.of_type(self.scope, "element"),
            *(f"{x}[{i}]" for x in vectors for i in self.oracle.indices),
        ]
        others = (writer.element(self.scope, random.choice([0, 0, 1])) for _ in range(random.randint(3, 5)))
        terms = dict.fromkeys([*plain[:4], *others])
        found = zip(terms, self._evaluated(writer, [(True, term) for term in terms], values), strict=True)
        facts = []
        for (s, a), (t, b) in itertools.combinations(found, 2):
            if a != b and writer.chance(0.2):
                facts.append(f"{s} != {t}")
            else:
                facts += [f"{'not ' * (not leq(a, b))}{s} <= {t}", f"{'not ' * (not leq(b, a))}{t} <= {s}"]
        return writer.file(f"{prefix(self.scope)}not ({' and '.join(facts)})", over)

    def _evaluated(self, writer, texts, values):
        parts = " and ".join(
            ["0 = 0", "0 = 0", *(f"({text}) = 0" if is_term else f"({text})" for is_term, text in texts)]
        )
        (draft,) = parse_claims(writer.file(prefix(self.scope) + parts, "lattices"))
        if not draft.applies_at(self.arity):
            raise LimitError("it is about another arity")
        env, nodes = dict(zip(draft.leading.values(), values, strict=True)), draft.matrix.args[2:]
        pairs = zip(texts, nodes, strict=True)
        return [self.oracle.value(node.args[0] if is_term else node, env) for (is_term, _), node in pairs]

    def _facts(self, writer, values, number):
        """Formulas that are true at the values, and terms with their values there."""
        texts, facts = [self._subject(writer, values) for _ in range(number)], []
        for (is_term, text), value in zip(texts, self._evaluated(writer, texts, values), strict=True):
            if not is_term:
                facts.append(f"({'not ' * (not value)}({text}))")
            elif writer.chance(0.25):
                facts.append(f"(forall o: element. o <= ({text}) iff o <= {self.names[value]})")
            else:
                facts.append(f"({text}) = {self.names[value]}")
        return facts

    def _subject(self, writer, values):
        """Whether it is a term or else a formula, and its text."""
        random, scope = self.random, self.scope
        tables = [name for name, sort in scope.items() if SORTS[sort] in _PARTS]
        indexed = bool(writer.of_type(scope, "index"))

        def of_a_sort():
            name = random.choice(tables)
            return f"exists o: {random.choice(_PARTS[SORTS[scope[name]]])}. o = {name}"

        def one_before_another():
            first, second = (self.names[entry] for entry in random.sample(values[0], 2))
            relation = random.choice(["<", "<=", ">", ">="])
            return f"exists t u: index. t {relation} u and a[t] = {first} and a[u] = {second}"

        return writer.pick(
            (5, lambda: (True, writer.element(scope, 2))),
            (5, lambda: (False, writer.formula(scope, 2, 0))),
            (3, lambda: (True, writer.big(scope, 1))),
            (
                8 * (len(self.lattice) == 1),
                lambda: (False, random.choice(["0 = 1", "0 < 1", "e({}) = e(N)"])),
            ),
            (2 * bool(tables), lambda: (False, of_a_sort())),
            (8 * self.symmetric * indexed * writer.ordered, lambda: (False, writer.indices(scope))),
            (16 * self.symmetric * writer.ordered, lambda: (False, one_before_another())),
            (4 * self.symmetric * writer.ordered, lambda: (True, f"a[{writer.index(scope)}]")),
        )

    def _orbit(self, values, impossible):
        """How many indices play each part. That fixes the values up to a renaming, and names no index."""

        def part(i):
            for (name, sort), value in zip(self.scope.items(), values, strict=True):
                if sort == "vector":
                    yield f"{name}[t] = {self.names[value[i - 1]]}"
                else:
                    inside = i == value if sort == "index" else i in value
                    yield f"{'not ' * (not inside)}t {'=' if sort == 'index' else 'in'} {name}"

        parts = Counter(" and ".join(part(i)) for i in self.oracle.indices)
        parts[next(iter(parts))] += impossible
        return [f"card({{t: index. {part}}}) = {number}" for part, number in parts.items()]

    def _value(self, name, sort):
        """A random value as the evaluator takes it, and a formula that says that the variable has it."""
        random, names, n = self.random, self.names, self.arity
        if sort in ("wlp", "lp"):
            text, function = self._polynomial(3, sort == "wlp")
            return function, f"{name} = [v: vector -> {text}]"
        if sort == "element":
            return (value := random.randrange(len(names))), f"{name} = {names[value]}"
        if sort == "index":
            return (value := random.randint(1, n)), f"{name} = {value}"
        if sort == "subset":
            value = frozenset(i for i in self.oracle.indices if random.random() < 0.5)
            return value, f"{name} = {_subset(value)}"
        if sort == "permutation":
            value = tuple(random.sample(range(1, n + 1), n))
            return value, " and ".join(f"{name}({i}) = {j}" for i, j in enumerate(value, 1))
        if sort in ("vector", "matrix"):
            places = list(itertools.product(map(str, self.oracle.indices), repeat=1 + (sort == "matrix")))
            flat = tuple(random.randrange(len(names)) for _ in places)
            pins = (f"{name}[{', '.join(place)}] = {names[a]}" for place, a in zip(places, flat, strict=True))
            return flat if sort == "vector" else tuple(
                flat[i : i + n] for i in range(0, n * n, n)
            ), " and ".join(pins)
        return self._table(name, sort)

    def _table(self, name, sort):
        random, names, arguments = self.random, self.names, self.oracle.arguments(SORTS[sort])
        if sort in _FILLED:
            value = {argument: random.randrange(len(names)) for argument in arguments}.__getitem__
        else:
            value = random.choice(list(self.oracle.domain(sort)))
        if sort == "operation(1)" and random.random() < 0.5:
            choices = "".join(f"if u = {names[a]} then {names[value((a,))]} else " for (a,) in arguments)
            return value, f"(forall u: element. {name}(u) = ({choices}0))"
        written = _subset if SORTS[sort] == "setfn" else lambda point: ", ".join(names[a] for a in point)
        return value, " and ".join(f"{name}({written(point)}) = {names[value(point)]}" for point in arguments)

    def _polynomial(self, depth, constants):
        random = self.random
        if depth and random.random() < 0.8:
            (left, f), (right, g) = (self._polynomial(depth - 1, constants) for _ in range(2))
            word, combine = random.choice([("&", self.oracle.meet), ("|", self.oracle.join)])
            return f"({left} {word} {right})", lambda x: combine([f(x), g(x)])
        if constants and random.random() < 0.5:
            constant = random.randrange(len(self.names))
            return self.names[constant], lambda x: constant
        i = random.randrange(self.arity)
        return f"v[{i + 1}]", lambda x: x[i]


def _subset(members):
    return f"{{{', '.join(map(str, sorted(members)))}}}"


def only_on(random, lattice):
    """A claim that fails on this lattice, and on no other that is as small: it describes the whole order."""
    inner, leq = list(range(1, len(lattice) - 1)), lattice.tables.leq
    random.shuffle(inner)
    conditions = []
    for at, a in enumerate(inner):
        pairs = (pair for b in inner[:at] for pair in ((a, b), (b, a)))
        order = (f"{'not ' * (not leq[x, y])}a{x} <= a{y}" for x, y in pairs)
        conditions.append(" and ".join([f"0 < a{a} and a{a} < 1", *order]))
    if random.random() < 0.5 and math.prod([len(lattice)] * len(inner)) < 20_000:
        formula = f"{prefix({f'a{a}': 'element' for a in inner})}not ({' and '.join(conditions)})"
    else:
        steps = (
            f"forall a{a}: element. {condition} implies "
            for a, condition in zip(inner, conditions, strict=True)
        )
        formula = "".join(steps) + "1 <= 0"
    return f"claim planted over lattices: {formula}"
