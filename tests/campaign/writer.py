"""Random well-sorted terms and formulas over the whole language, as text."""

from proofs.language.tree import FINITE_SORTS, SORTS

_NAMES = "abcdfgpqxyzSTijk"
_RELATIONS = ["<=", "<=", "<=", ">=", "=", "=", "=", "!=", "<", ">"]
_SCATTERED = [
    "{0} = {1} or {0} = {2}",
    "{0} < 1 and {0} != {1}",
    "{0} & {1} = 0",
    "{0} | {1} = 1",
    "not {1} <= {0}",
]
_WEIGHTS = {
    "element": 9, "vector": 6, "index": 5, "subset": 4, "permutation": 1, "wlp": 4, "lp": 2, "function": 2,
    "setfn": 1, "binary": 1, "isotone": 1, "antitone": 1, "measure": 1, "operation(1)": 4, "operation(2)": 1,
    "matrix": 2,
}  # fmt: skip


class Writer:
    """Each method writes a text of one type. A scope maps names to sorts, and ``depth`` bounds the nesting.

    ``sign`` is 1 where a formula is claimed, -1 where it is assumed, and 0 where it is both.
    A ``universal`` writer quantifies over lattice-valued sorts by ``forall`` alone, once negations are pushed
    in. ``names`` are the elements that it may write in quotes. The text is meant for this ``arity``.
    """

    def __init__(self, random, arity, *, universal=False, elements_only=False, names=()):
        self.random, self.universal, self.elements_only = random, universal, elements_only
        self.names, self.arity = names, arity
        self.ordered = random.random() < 0.3  # otherwise the claim treats all indices alike
        self.listing = random.random() < 0.4  # whether it may write p(a, b), which fixes the arity
        self.tables_left = random.choice([0, 1, 1, 1, 2, 2])
        self.definitions, self.odd = [], False

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, *options):
        """The text of one of the (weight, writer) pairs."""
        weights, writers = zip(*options, strict=True)
        return self.random.choices(writers, [float(weight) for weight in weights])[0]()

    def of_type(self, scope, type_):
        return [name for name, sort in scope.items() if SORTS[sort] == type_]

    def variable(self, scope, type_, weight):
        names = self.of_type(scope, type_)
        return weight * bool(names), lambda: self.random.choice(names + names[-1:])

    def declare(self, scope, sort):
        taken = scope and self.chance(0.08)
        name = self.random.choice(list(scope) if taken else [n for n in _NAMES if n not in scope] or _NAMES)
        return name, {**{other: s for other, s in scope.items() if other != name}, name: sort}

    def sort(self, finite=False):
        if self.elements_only:
            return "element"
        small = FINITE_SORTS if finite else (*FINITE_SORTS, "element", "vector")
        sorts = list(small if finite or not self.tables_left else _WEIGHTS)
        sort = self.random.choices(sorts, [_WEIGHTS[sort] for sort in sorts])[0]
        self.tables_left -= sort not in small
        return sort

    def binder(self, scope, depth, finite=False):
        sort = self.sort(finite)
        name, inner = self.declare(scope, sort)
        within = sort == "index" and self.chance(0.4)
        text = f"{name} in {self.subset(scope, depth - 1)}" if within else f"{name}: {sort}"
        return text + (f" where {self.formula(inner, min(depth, 1) - 1, 0)}" * self.chance(0.2)), inner

    def file(self, formula, over):
        heading = f"claim random over {over}" + " at odd arities" * self.odd
        return "\n".join([*(text for text, _, _ in self.definitions), f"{heading}: {formula}"])

    def distributes(self, scope):
        a, b, c = (self.element(scope, self.random.choice([0, 0, 1])) for _ in range(3))
        return f"{a} & ({b} | {self.random.choice([c, f'{a} & {c}'])}) <= {a} & {b} | {a} & {c}"

    def hypothesis(self, scope, depth):
        """Often a law of a function, which lets the sweep drop it while it is only partly filled in."""
        functions = self.of_type(scope, "function")
        if not self.universal and self.chance(0.7 if self.of_type(scope, "operation(1)") else 0.15):
            inner = {**scope, "u": "element", "v": "element"}
            return f"(forall u v: element. {self.formula(inner, min(depth, 1), -1)})"
        if self.universal or not functions or self.chance(0.3):
            return self.formula(scope, depth, -1)
        f, inner = self.random.choice(functions), {**scope, "v": "vector"}
        relation = self.random.choice(_RELATIONS)
        return self.pick(
            (1, lambda: f"{self.random.choice(['is_nondecreasing', 'is_idempotent', 'is_wlp'])}({f})"),
            (3, lambda: f"(forall v: vector. {f}(v) {relation} {self.element(inner, depth)})"),
        )

    def formula(self, scope, depth, sign):
        deep, rich = depth > 0, not self.elements_only

        def part(factor=1):
            return self.formula(scope, depth - 1, sign * factor)

        def quantified():
            word = self.random.choice(["forall", "exists"])
            finite = self.universal and sign != (1 if word == "forall" else -1)
            if finite and self.elements_only:
                return part()
            text, inner = self.binder(scope, depth, finite)
            return f"({word} {text}. {self.formula(inner, depth - self.chance(0.6), sign)})"

        def compared(write, relations=_RELATIONS):
            return f"{write(scope, depth)} {self.random.choice(relations)} {write(scope, depth - 1)}"

        indexed = rich and self.has_index(scope)
        tables = rich and not self.universal
        return self.pick(
            (8, lambda: compared(self.element)),
            (0.5 * deep * (sign == 1), lambda: self.distributes(scope)),
            (1.5 * rich, lambda: compared(self.vector)),
            (0.5 * rich, lambda: compared(self.subset)),
            (0.5 * deep * (not self.universal), lambda: self.bound(scope, depth)),
            (0.5 * rich, lambda: self.numbers(scope, depth)),
            (0.4 * rich, lambda: compared(self.setfn)),
            (0.4 * tables, lambda: compared(self.function)),
            (0.7 * tables, lambda: f"is_{self.random.choice(['wlp', 'lp'])}({self.function(scope, depth)})"),
            (0.5 * indexed, lambda: f"{self.index(scope)} in {self.subset(scope, depth)}"),
            (0.5 * bool(self.of_type(scope, "index")), lambda: self.indices(scope)),
            (2 * deep, lambda: f"({part()} and {part()})"),
            (3 * deep, lambda: f"({part()} or {part()})"),
            (2 * deep, lambda: f"({part(-1)} implies {part()})"),
            (deep, lambda: f"({part(0)} iff {part(0)})"),
            (deep, lambda: f"(not {part(-1)})"),
            (8 * deep, quantified),
            (0.7 * deep, lambda: self.call(scope, depth, "formula")),
        )

    def bound(self, scope, depth):
        """A comparison with a join or meet over all elements, which need not exist in an infinite lattice."""

        sides = [
            self.big(scope, depth - 1),
            (self.big if self.chance(0.2) else self.element)(scope, depth - 1),
        ]
        self.random.shuffle(sides)
        return f" {'=' if self.chance(0.7) else self.random.choice(_RELATIONS)} ".join(sides)

    def big(self, scope, depth):
        """A join or meet over all elements; often over some that have no greatest and no least among them."""
        name, inner = self.declare(scope, "element")
        scattered = self.random.choice(_SCATTERED).format(
            name, self.element(inner, 0), self.element(inner, 0)
        )
        guard = self.random.choice(["", f" where {self.formula(inner, 0, 0)}", *[f" where {scattered}"] * 2])
        body = self.pick(
            (5, lambda: name),
            (4, lambda: self.element(inner, depth)),
            (1, lambda: self.big(inner, depth - 1)),
        )
        return f"({self.random.choice(['meet', 'join'])} {name}: element{guard}. {body})"

    def call(self, scope, depth, type_):
        known = [(name, sorts) for text, name, sorts in self.definitions if name.startswith(type_)]
        if not known or self.chance(0.3):
            choices = (
                ["element"] if self.elements_only else ["element", "vector", "subset", "function", "setfn"]
            )
            sorts = dict(zip("ab", self.random.choices(choices, k=self.random.randint(1, 2)), strict=False))
            body = self.formula(sorts, depth - 1, 0) if type_ == "formula" else self.element(sorts, depth - 1)
            name = f"{type_}{len(self.definitions)}"
            parameters = ", ".join(f"{parameter}: {sort}" for parameter, sort in sorts.items())
            self.definitions.append((f"def {name}({parameters}) = {body}", name, list(sorts.values())))
            known = [self.definitions[-1][1:]]
        name, sorts = self.random.choice(known)
        return f"{name}({', '.join(getattr(self, sort)(scope, depth - 1) for sort in sorts)})"

    def element(self, scope, depth):
        deep, rich = depth > 0, not self.elements_only

        def part():
            return self.element(scope, depth - 1)

        def big():
            text, inner = self.binder(scope, depth, self.universal)
            return f"({self.random.choice(['meet', 'join'])} {text}. {self.element(inner, depth - 1)})"

        def tables(type_):
            return rich * (depth > -2) * (5 * bool(self.of_type(scope, type_)) + 0.3 * deep)

        def operated(count):
            operation = self.random.choice(self.of_type(scope, f"operation({count})"))
            return f"{operation}({', '.join(part() for _ in range(count))})"

        def listed():
            return f"{self.function(scope, 0)}({', '.join(part() for _ in range(self.arity))})"

        def cell():
            matrix = self.random.choice(self.of_type(scope, "matrix"))
            return f"{matrix}[{self.index(scope)}, {self.index(scope)}]"

        def kth():
            word = self.random.choice(["smallest", "largest"])
            return f"kth_{word}({self.vector(scope, depth - 1)}, {self.index(scope)})"

        def has(type_):
            return (depth > -2) * bool(self.of_type(scope, type_))

        indexed = rich and self.has_index(scope)
        entry = indexed * (4 * bool(self.of_type(scope, "vector")) + 0.3 * deep)
        return self.pick(
            self.variable(scope, "element", 5),
            (0.6, lambda: self.random.choice("01")),
            (0.6 * bool(self.names), lambda: f"'{self.random.choice(self.names)}'"),
            (entry, lambda: f"{self.vector(scope, depth - 1)}[{self.index(scope)}]"),
            (
                tables("function"),
                lambda: f"{self.function(scope, depth - 1)}({self.vector(scope, depth - 1)})",
            ),
            (tables("setfn"), lambda: f"{self.setfn(scope, depth - 1)}({self.subset(scope, depth - 1)})"),
            (5 * has("operation(1)"), lambda: operated(1)),
            (3 * has("operation(2)"), lambda: operated(2)),
            (4 * has("function") * self.listing, listed),
            (6 * has("matrix") * indexed, cell),
            (0.5 * has("vector") * indexed * self.ordered, kth),
            (7 * deep, lambda: f"({part()} {self.random.choice('&|')} {part()})"),
            (deep, lambda: f"(if {self.formula(scope, depth - 1, 0)} then {part()} else {part()})"),
            (2 * deep * (rich or not self.universal), big),
            (deep, lambda: f"{self.random.choice(['', 'dual_'])}median({self.odd_terms(scope, depth - 1)})"),
            (0.5 * deep, lambda: self.call(scope, depth, "element")),
            (0.5 * deep * rich, lambda: self.normal_form(scope, depth - 1)),
        )

    def normal_form(self, scope, depth):
        return (
            f"{self.random.choice(['dnf', 'cnf'])}({self.setfn(scope, depth)}, {self.vector(scope, depth)})"
        )

    def odd_terms(self, scope, depth):
        def one_vector():
            self.odd = True
            return self.vector(scope, depth)

        def families():
            subset = self.random.choice(self.of_type(scope, "subset") or ["{}"])
            inner = {**scope, "w": "index"}
            halves = (f"[w in {s} -> {self.element(inner, depth)}]" for s in (subset, f"N - {subset}"))
            return f"{', '.join(halves)}, {self.vector(scope, depth)}, {self.element(scope, depth)}"

        rich = not self.elements_only
        return self.pick(
            (4, lambda: ", ".join(self.element(scope, depth) for _ in range(3))),
            (
                rich,
                lambda: ", ".join(write(scope, depth) for write in (self.vector, self.element, self.vector)),
            ),
            (rich * (self.arity % 2), one_vector),
            (rich * (not self.universal), families),
        )

    def mapped(self, scope, depth, sort):
        name, inner = self.declare(scope, sort)
        return f"[{name}: {sort} -> {self.element(inner, depth - 1)}]"

    def vector(self, scope, depth):
        deep = depth >= 0

        def part():
            return self.vector(scope, depth - 1)

        def combined():
            other = part() if self.chance(0.5) else self.element(scope, depth - 1)
            return f"({part()} {self.random.choice('&|')} {other})"

        return self.pick(
            self.variable(scope, "vector", 9),
            (1, lambda: f"e({self.subset(scope, depth - 1)})"),
            (1, lambda: f"const({self.element(scope, depth - 1)})"),
            (2 * deep, combined),
            (
                2 * deep * self.has_index(scope),
                lambda: f"{part()}[{self.index(scope)} := {self.element(scope, depth - 1)}]",
            ),
            (0.7 * deep, lambda: self.mapped(scope, depth, "index")),
        )

    def function(self, scope, depth):
        def section():
            return f"section({self.function(scope, 0)}, {self.index(scope)}, {self.element(scope, 0)})"

        return self.pick(
            self.variable(scope, "function", 8),
            (1, lambda: self.mapped(scope, depth + 1 if depth > 0 else depth, "vector")),
            (0.5 * (depth > 0) * self.has_index(scope), section),
        )

    def setfn(self, scope, depth):
        corners = self.random.choice(["alpha", "beta", "alpha_star", "beta_star"])
        return self.pick(
            self.variable(scope, "setfn", 8),
            (1, lambda: self.mapped(scope, depth, "subset")),
            (2 * bool(self.of_type(scope, "function")), lambda: f"{corners}({self.function(scope, 0)})"),
        )

    def subset(self, scope, depth):
        def comprehension():
            name, inner = self.declare(scope, "index")
            over = ": index" if self.chance(0.7) else f" in {self.subset(scope, -1)}"
            return f"{{{name}{over}. {self.formula(inner, depth - 1, 0)}}}"

        def combined():
            left, right = self.subset(scope, depth - 1), self.subset(scope, depth - 1)
            return f"({left} {self.random.choice('&|-')} {right})"

        return self.pick(
            self.variable(scope, "subset", 6),
            (1.5, lambda: self.random.choice(["{}", "N"])),
            (2 * self.has_index(scope), lambda: f"{{{self.index(scope)}}}"),
            (0.5 * self.has_index(scope), lambda: f"{{{self.index(scope)}, {self.index(scope)}}}"),
            (1.5 * (depth >= 0), combined),
            (1.5 * (depth >= 0), comprehension),
        )

    def has_index(self, scope):
        return self.ordered or bool(self.of_type(scope, "index"))

    def index(self, scope):
        plain = self.pick(
            self.variable(scope, "index", 3),
            (self.ordered, lambda: self.random.choice("112n" if self.arity != 1 else "1n")),
        )
        permutations = self.of_type(scope, "permutation")
        return f"{self.random.choice(permutations)}({plain})" if permutations and self.chance(0.6) else plain

    def term(self, scope, sort):
        """A small term of a sort's type, which need not be of the sort; None if there is none."""
        type_ = SORTS[sort]
        if type_ in ("element", "vector", "subset", "setfn", "function"):
            return getattr(self, type_)(scope, self.random.choice([0, 0, 1]))
        return self.random.choice(self.of_type(scope, type_) + ["1", "n"] * (type_ == "index") or [None])

    def indices(self, scope):
        relation = self.random.choice(_RELATIONS if self.ordered else ["=", "!="])
        return f"{self.random.choice(self.of_type(scope, 'index'))} {relation} {self.index(scope)}"

    def numbers(self, scope, depth):
        def card():
            return f"card({self.subset(scope, depth)})"

        left = self.pick((3, card), (1, lambda: f"{card()} {self.random.choice('+*')} {card()}"))
        right = self.pick((1, card), (2, lambda: self.random.choice("0123n")))
        return f"{left} {self.random.choice(_RELATIONS)} {right}"
