"""Why a claim is false at a counterexample: down through its formula to the comparison that fails."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from lattices.functions.expression import all_points
from lattices.functions.interpolation import Conflict, interpolate
from proofs.counterexamples.counterexample import Counterexample
from proofs.counterexamples.display import written
from proofs.language.evaluator import Environment, Evaluator
from proofs.language.printer import ATOM, Printer, to_text
from proofs.language.tree import COMPARISONS, Node, Variable, operands

_MAX_STEPS = 40
_MAX_LISTED = 16


def explained(example: Counterexample) -> Counterexample:
    explainer = _Explainer(Evaluator(example.lattice, example.arity))
    explainer.explain(example.claim.matrix, example.environment(), False, 0)
    return replace(example, steps=tuple(explainer.steps), sides=explainer.sides)


class _Explainer:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.value = evaluator, evaluator.value
        self.steps: list[str] = []
        self.sides: tuple[tuple[str, str], ...] = ()

    def say(self, depth: int, line: str) -> None:
        if len(self.steps) <= _MAX_STEPS:
            self.steps.append("..." if len(self.steps) == _MAX_STEPS else "  " * depth + line)

    def explain(self, node: Node, env: Environment, truth: bool, depth: int) -> None:
        """``truth`` is the formula's value, which can be costly to find again."""
        op, args = node.op, node.args
        if len(self.steps) > _MAX_STEPS:
            return
        if op == "not":
            self.explain(args[0], env, not truth, depth)
        elif op in ("and", "or") and truth == (op == "or"):
            part = next(arg for arg in args if arg is args[-1] or self.value(arg, env) == truth)
            self.explain(part, env, truth, depth)
        elif op in ("and", "or"):
            for arg in args:
                self.explain(arg, env, truth, depth)
        elif op in ("implies", "iff"):
            left = (op == "implies" and not truth) or self.value(args[0], env)
            if left and not truth:
                self.say(depth, f"{to_text(args[0])} is true, but")
            else:
                self.explain(args[0], env, left, depth)
            if left or op == "iff":
                self.explain(args[1], env, left == truth, depth)
        else:
            self.say(depth, f"{to_text(node)} is {str(truth).lower()}")
            self._inside(node, env, truth, depth + 1)

    def _inside(self, node: Node, env: Environment, truth: bool, depth: int) -> None:
        op, args = node.op, node.args
        if op in COMPARISONS:
            self._comparison(node, env, truth, depth)
        elif op == "call":
            self.explain(*self._unfolded(node, env), truth, depth)
        elif op in ("is_wlp", "is_lp") and not truth:
            self._conflict(self.value(args[0], env), op == "is_wlp", depth)
        elif op in ("forall", "exists") and truth == (op == "exists"):
            chosen = []
            while node.op == op:
                instances = self.evaluator.instances(node, env)
                env = next(inner for inner in instances if self.value(node.args[1], inner) == truth)
                chosen.append(f"{node.data.name} = {self.show(env[node.data], node.data.type)}")
                node = node.args[1]
            self.say(depth, f"at {', '.join(chosen)}:")
            self.explain(node, env, truth, depth + 1)
        elif op == "exists":
            self.say(depth, f"every value of {node.data.name} was tried")

    def _unfolded(self, call: Node, env: Environment) -> tuple[Node, Environment]:
        """A definition's body in the caller's words. Its own variables get primes where they would clash."""
        taken = {variable.name for variable in env}
        renamed = {
            parameter: Variable(Printer().text(arg, ATOM), parameter.sort)
            for parameter, arg in zip(call.data.parameters, call.args, strict=True)
        }
        given = {new: self.value(arg, env) for new, arg in zip(renamed.values(), call.args, strict=True)}

        @cache
        def rewritten(node: Node) -> Node:
            data = node.data
            if isinstance(data, Variable):
                name = data.name
                while name in taken:
                    name += "′"
                data = renamed.setdefault(data, Variable(name, data.sort))
            return Node(node.op, node.type, tuple(map(rewritten, node.args)), data)

        return rewritten(call.data.body), {**env, **given}

    def _comparison(self, node: Node, env: Environment, truth: bool, depth: int) -> None:
        type_, values = node.args[0].type, [self.value(arg, env) for arg in node.args]
        texts = [to_text(arg) for arg in node.args]
        if type_ in ("setfn", "function") or operands(type_):
            relation = "=" if node.op in ("!=", "<", ">") or truth else node.op
            for at in self.evaluator.arguments(type_):
                if not self.evaluator.compare(relation, "element", *(value(at) for value in values)):
                    argument = self.show(at, "subset" if type_ == "setfn" else "vector").strip("()")
                    texts, values = [f"{text}({argument})" for text in texts], [v(at) for v in values]
                    type_ = "element"
                    break
        shown = [self.show(value, type_) for value in values]
        for arg, text, value in zip(node.args, texts, shown, strict=True):
            if arg.args or arg.type != type_ or text != value:
                step = self._one_step(arg, env)
                self.say(depth, " = ".join([text, *[step] * (step not in ("", text)), value]))
        if type_ == "element" and (not self.sides or shown[0] != shown[1]):
            names = self.evaluator.lattice.elements
            self.sides = tuple((text, names[value]) for text, value in zip(texts, values, strict=True))

    def _one_step(self, node: Node, env: Environment) -> str:
        """The term with the value of each of its operands written in, where it has several."""
        op = node.op
        if node.type != "element":
            return ""
        if op == "call" and node.data.body.op in ("bigmeet", "bigjoin"):
            inner = dict(zip(node.data.parameters, (self.value(arg, env) for arg in node.args), strict=True))
            return self._one_step(node.data.body, inner)
        if op == "operate":
            given = (self.show(self.value(arg, env), "element") for arg in node.args[1:])
            return f"{to_text(node.args[0])}({', '.join(given)})"
        if op in ("bigmeet", "bigjoin") and node.data.sort in ("index", "subset"):
            terms = list(self.evaluator.bodies(node, env))
        elif op in ("meet", "join", "median", "dual_median"):
            values = (self.value(arg, env) for arg in node.args)
            terms = [term for value in values for term in (value if isinstance(value, tuple) else [value])]
        else:
            return ""
        names = [self.show(term, "element") for term in terms] if 1 < len(terms) <= _MAX_LISTED else []
        if names and op.endswith("median"):
            return f"{op}({', '.join(names)})"
        return (" & " if op.endswith("meet") else " | ").join(names)

    def _conflict(self, function: Any, constants: bool, depth: int) -> None:
        t = self.evaluator.lattice.tables
        points = all_points(t, self.evaluator.arity)
        values = np.array(self.evaluator.components(function, "function"), t.dtype)
        if isinstance(found := interpolate(t, points, values, constants=constants), Conflict):
            rows = (
                f"{self.show(values[row], 'element')} at {self.show(points[row], 'vector')}"
                for row in dict.fromkeys(found)
            )
            self.say(depth, f"no {'w.' * constants}l.p. function is {' and '.join(rows)}")

    def show(self, value: Any, type_: str) -> str:
        match type_:
            case "element":
                return written(self.evaluator.lattice, self.evaluator.lattice.elements[value])
            case "vector" | "permutation":
                return (
                    f"({', '.join(self.show(a, 'element' if type_ == 'vector' else 'index') for a in value)})"
                )
            case "subset":
                return "{" + ", ".join(map(str, sorted(value))) + "}"
            case "matrix":
                return f"({', '.join(self.show(row, 'vector') for row in value)})"
            case _ if callable(value):
                arguments, of = self.evaluator.arguments(type_), "subset" if type_ == "setfn" else "vector"
                rows = [
                    f"{self.show(a, of)} -> {self.show(value(a), 'element')}" for a in arguments[:_MAX_LISTED]
                ]
                return "[" + ", ".join(rows + ["..."] * (len(arguments) > _MAX_LISTED)) + "]"
        return str(value)
