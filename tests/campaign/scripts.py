"""The kernel's scripts, read back and evaluated in one finite lattice at one arity."""

import itertools
import math
import random
import re
from functools import cache

from proofs.counterexamples import OutOfSteps
from proofs.kernel.script import _Writer
from proofs.kernel.terms import Symbol, fresh
from proofs.kernel.translation import translate
from proofs.language.evaluator import Evaluator


def read(text):
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", text)):
        if token == "(":
            stack.append([])
        else:
            done = tuple(stack.pop()) if token == ")" else token
            stack[-1].append(done)
    return stack[0]


class Model:
    """The intended meaning of each name. A set function or a function is the tuple of its values.

    A sort with more than ``most`` values is sampled, which suits only formulas that must hold for all.
    It raises `OutOfSteps` after so many ``steps``.
    """

    def __init__(self, lattice, n, most=math.inf, steps=math.inf):
        self.plain = plain = Evaluator(lattice, n)
        self.most, self.steps, self.domains, self.constants = most, steps, {}, {}
        indices, bottom, top = plain.indices, plain.bottom, plain.top
        place = {
            value: k for type_ in ("setfn", "function") for k, value in enumerate(plain.arguments(type_))
        }

        def pointwise(f, g):
            return all(map(plain.leq, f, g))

        def has(sort):
            return cache(lambda f: self.charged(plain.has_sort(lambda x: f[place[x]], sort), 100))

        self.names = {
            "true": True, "bottom": bottom, "top": top, "empty": frozenset(), "all": frozenset(indices),
            "not": lambda a: not a, "=": lambda a, b: a == b, "<=": int.__le__, ">=": int.__ge__,
            "+": lambda *terms: sum(terms), "*": lambda *terms: math.prod(terms), "mod": int.__mod__,
            "ite": lambda condition, a, b: a if condition else b,
            "element.le": plain.leq, "vector.le": pointwise, "setfn.le": pointwise, "function.le": pointwise,
            "subset.le": frozenset.issubset, "index.le": int.__le__,
            "element.meet": lambda *pair: plain.meet(pair), "element.join": lambda *pair: plain.join(pair),
            "vector.meet": lambda x, y: tuple(map(plain.meet, zip(x, y, strict=True))),
            "vector.join": lambda x, y: tuple(map(plain.join, zip(x, y, strict=True))),
            "subset.meet": frozenset.intersection, "subset.join": frozenset.union,
            "subset.minus": frozenset.difference, "single": lambda i: frozenset([i]),
            "member": lambda i, s: i in s, "card": len,
            "position": lambda i: i, "numbered": lambda k: k if k in indices else 1,
            "vector.at": lambda x, i: x[i - 1], "permutation.at": lambda s, i: s[i - 1],
            "setfn.at": lambda a, s: a[place[s]], "function.at": lambda f, x: f[place[x]],
            "update": lambda x, k, c: (*x[: k - 1], c, *x[k:]), "constant": lambda c: (c,) * n,
            "characteristic": lambda s: tuple(top if i in s else bottom for i in indices),
            "matrix.at": lambda rows, i, j: rows[i - 1][j - 1],
            "operation1.at": lambda f, *args: f(args), "operation2.at": lambda f, *args: f(args),
            "is_wlp": has("wlp"), "is_lp": has("lp"),
        }  # fmt: skip

    def domain(self, sort):
        if sort not in self.domains:
            self.domains[sort] = self.values(sort)
        return self.domains[sort]

    def values(self, sort):
        if sort == "Int":
            return range(-2, self.plain.arity + 3)
        if sort not in ("setfn", "function"):
            return list(map(self.charged, self.plain.domain(re.sub(r"(\d)$", r"(\1)", sort))))
        elements, size = self.domain("element"), len(self.plain.arguments(sort))
        if len(elements) ** size <= self.most:
            return list(map(self.charged, itertools.product(elements, repeat=size)))
        choose = random.Random(0).choices
        return [(0,) * size, *(tuple(choose(elements, k=size)) for _ in range(self.most))]

    def charged(self, item, steps=1):
        self.steps -= steps
        if self.steps < 0:
            raise OutOfSteps
        return item

    def assignments(self, variables, env):
        for values in itertools.product(*(self.domain(sort) for _, sort in variables)):
            yield env | {name: value for (name, _), value in zip(variables, values, strict=True)}

    def value(self, term, env):
        if isinstance(term, str):
            if term in self.constants:
                return self.constants[term]()
            return int(term) if term.isdigit() else env[term] if term in env else self.names[term]
        head, *args = self.charged(term)
        match head:
            case "assert" | "!":
                return self.value(args[0], env)
            case "forall" | "exists":
                values = (self.value(args[1], inner) for inner in self.assignments(args[0], env))
                return all(values) if head == "forall" else any(values)
            case "and" | "or":
                return (all if head == "and" else any)(self.value(arg, env) for arg in args)
            case "=>":
                return not self.value(args[0], env) or self.value(args[1], env)
        return self.names[head](*(self.value(arg, env) for arg in args))

    def load(self, formula, sign, free=()):
        """The formula as the kernel writes it, and the axioms of its symbols, which get their meanings.

        The names of its ``free`` variables are left in ``self.free``.
        """
        writer, env = _Writer(), {variable: fresh(variable.type) for variable in free}
        (written,) = read(writer.text(translate(formula, env), sign, frozenset()))
        self.free = [writer.variable(term) for term in env.values()]
        laws = [line for line in read("\n".join(writer.declarations)) if line[0] == "assert"]
        for symbol, name in list(writer.names.items()):
            if isinstance(symbol, Symbol):
                (self.names if symbol.parameters else self.constants)[name] = self.meaning(symbol, writer)
        return written, laws

    def meaning(self, symbol, writer):
        variables = frozenset([*symbol.parameters, *symbol.meaning.bound])
        parts = [read(writer.text(arg, 0, variables))[0] for arg in symbol.meaning.args]
        bound = [(writer.variable(variable), variable.sort) for variable in symbol.meaning.bound]

        @cache
        def apply(*values):
            env = dict(zip(map(writer.variable, symbol.parameters), values, strict=True))
            if symbol.meaning.head == "call":
                return self.value(parts[0], env)
            if symbol.meaning.head == "if":
                return self.value(("ite", *parts), env)
            found = [
                (inner[bound[0][0]], self.value(parts[1], inner))
                for inner in self.assignments(bound, env)
                if self.value(parts[0], inner)
            ]
            if symbol.meaning.head == "comprehension":
                return frozenset(index for index, inside in found if inside)
            combine = {"map": tuple, "bigjoin": self.plain.join, "bigmeet": self.plain.meet}
            return combine[symbol.meaning.head](value for _, value in found)

        return apply
