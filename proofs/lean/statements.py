"""A claim as a statement in Lean. With ``Definitions.lean`` and ``names.py``, this is all that is trusted.

A run of binders is printed as one, with its conditions after it, which is how the kernel reads it too.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from lattices.limits import MAX_ARITY
from proofs.kernel.bounds import by_bounds
from proofs.kernel.vocabulary import NotProved, family, median, side_conditions
from proofs.language.claim import Claim
from proofs.language.tree import FINITE_SORTS, Definition, Node, Variable, operands, value, walk
from proofs.lean.names import comment, unused

CLASSES = {
    "lattices": ("[Lattice L]", "[BoundedOrder L]"),
    "modular": ("[Lattice L]", "[BoundedOrder L]", "[IsModularLattice L]"),
    "distributive": ("[DistribLattice L]", "[BoundedOrder L]"),
    "boolean": ("[DistribLattice L]", "[BoundedOrder L]", "[ComplementedLattice L]"),
    "chains": ("[LinearOrder L]", "[BoundedOrder L]"),
}

_HEADING = """\
import Wlp.Definitions
-- What each theorem says. `NeZero n` means that the arity is at least 1.
namespace Wlp.Claims
set_option autoImplicit false
set_option linter.unusedVariables false
set_option maxRecDepth 100000
attribute [local instance high] Classical.propDecidable strictOrder
universe u

section
variable {L : Type u} [Lattice L] [BoundedOrder L] {n : Nat} [NeZero n]"""

_TYPES = {
    "element": "L", "index": "Fin n", "vector": "Fin n → L", "subset": "Set (Fin n)",
    "permutation": "Perm (Fin n)", "setfn": "Set (Fin n) → L", "function": "(Fin n → L) → L",
    "matrix": "Fin n → Fin n → L", "number": "Nat", "formula": "Prop",
}  # fmt: skip

# How tightly a piece of text holds together. A piece in one of the same level is put in brackets.
_IFF, _BINDER, _CONNECTIVE, _RELATION, _OPERATOR, _APPLICATION, _ATOM = range(7)
_INFIX = {
    "iff": ("↔", _IFF), "and": ("∧", _CONNECTIVE), "or": ("∨", _CONNECTIVE),
    "=": ("=", _RELATION), "!=": ("≠", _RELATION), "<=": ("≤", _RELATION), "<": ("<", _RELATION),
    ">=": ("≥", _RELATION), ">": (">", _RELATION), "meet": ("⊓", _OPERATOR), "join": ("⊔", _OPERATOR),
    "minus": ("\\", _OPERATOR), "plus": ("+", _OPERATOR), "times": ("*", _OPERATOR),
}  # fmt: skip
_OF_SUBSETS = {"≤": "⊆", "<": "⊂", "≥": "⊇", ">": "⊃", "⊓": "∩", "⊔": "∪"}
_WORDS = {"bottom": "⊥", "top": "⊤", "all": "univ", "true": "True"}
_FUNCTIONS = {"const": "const", "characteristic": "e", "update": "update", "card": "card"}
_PREDICATES = {"is_wlp": "IsWLP", "is_lp": "IsLP"}
_UNTYPED = ("bottom", "top", "all", "set", "literal", "last", "const", "characteristic", "tuple")
"""What does not show its type to Lean."""

Names = Mapping[Variable, str]
Piece = tuple[str, int]


def _type(type_: str) -> str:
    return " → ".join("L" * (count + 1)) if (count := operands(type_)) else _TYPES[type_]


def _letters(types: set[str]) -> set[str]:
    """Which of the lattice and the arity these types speak of."""
    return {letter for letter in "Ln" for type_ in types if letter in _type(type_).replace("Fin", "")}


def _within(piece: Piece, level: int) -> str:
    return piece[0] if piece[1] > level else f"({piece[0]})"


def _joined(sign: str, level: int, pieces: Sequence[Piece]) -> Piece:
    if sign == "\\" and len(pieces) > 2:  # Lean does not read a run of these
        pieces = [_joined(sign, level, pieces[:-1]), pieces[-1]]
    texts = (_within(piece, max(level, _BINDER)) for piece in pieces)
    return pieces[0] if len(pieces) == 1 else (f" {sign} ".join(texts), level)


def _implied(conditions: Sequence[Piece], conclusion: Piece) -> str:
    texts = [*(_within(condition, _BINDER) for condition in conditions), _within(conclusion, _IFF)]
    return " → ".join(texts) if conditions else conclusion[0]


def _applied(*pieces: Piece) -> Piece:
    args = (_within(piece, _APPLICATION) for piece in pieces[1:])
    return " ".join([_within(pieces[0], _OPERATOR), *args]), _APPLICATION


def conditions_on_n(arities: range) -> list[str]:
    if len(arities) == 1 and arities.stop <= MAX_ARITY:
        return [f"n = {arities.start}"]
    return (
        [f"{arities.start} ≤ n"] * (arities.start > 1)
        + [f"n ≤ {arities[-1]}"] * (arities.stop <= MAX_ARITY)
        + [f"n % 2 = {arities.start % 2}"] * (arities.step == 2)
    )


class Statements:
    """The file of statements: first the definitions that the claims use, and then the claims."""

    def __init__(self) -> None:
        self.defined: dict[Definition, str] = {}
        self.definitions: dict[str, tuple[str, str]] = {}  # by name: the user's name, and the rest
        self.claims: list[str] = []

    def text(self) -> str:
        definitions = (f"noncomputable def {name} {rest}" for name, (_, rest) in self.definitions.items())
        return "\n\n".join([_HEADING, *definitions, "end", *self.claims, "end Wlp.Claims\n"])

    def add(self, name: str, claim: Claim, over: str) -> None:
        """State a claim about the lattices of one of the five classes, as ``NAME.Statement``."""
        formula = by_bounds(claim.formula)
        self._define(formula)
        lattice = f"∀ (L : Type u) {' '.join(CLASSES[over])}"
        conditions = [(text, _RELATION) for text in conditions_on_n(claim.arities) if claim.has_arity]
        lines = [
            *comment(claim.name + f" ({claim.place})" * bool(claim.place)),
            *comment(claim.description),
            *comment(
                "A join or meet that need not exist is read by its bounds." * (formula is not claim.formula)
            ),
            f"def {name}.Statement : Prop :=",
            f"  {lattice}{' (n : Nat) [NeZero n]' * claim.has_arity},",
            f"  {_implied(conditions, self._piece(formula, {}))}",
        ]
        self.claims.append("\n".join(lines))

    def _define(self, root: Node) -> None:
        """Name all that a formula calls, before any of its variables, which must not hide these names."""
        for node in walk(root):
            if node.op == "call":
                self._name(node.data)
            elif node.op in ("median", "dual_median"):
                self._median(node)
            elif isinstance(node.data, Variable) and node.data.type == "setfn" != node.data.sort:
                self._name(side_conditions()[node.data.sort])

    def _name(self, definition: Definition, label: str = "") -> str:
        if definition not in self.defined:
            self._define(definition.body)
            names, parameters = self._declare(definition.parameters, {})
            body = self._piece(definition.body, names, typed=True)[0]
            entry = label or definition.name, f"{parameters} : {_type(definition.body.type)} :=\n  {body}"
            others = {name for name, other in self.definitions.items() if other != entry}
            self.defined[definition] = name = unused(entry[0], others)
            self.definitions[name] = entry
        return self.defined[definition]

    def _median(self, node: Node) -> tuple[Definition, list[Node]]:
        shape = tuple(arg.type for arg in node.args)
        label = f"{node.op}{len(shape)}" if set(shape) == {"element"} else "_".join([node.op, "of", *shape])
        self._name(definition := median(node.op, shape), label)
        return definition, [
            part for arg in node.args for part in (family(arg) if arg.type == "family" else [arg])
        ]

    def _declare(self, variables: Sequence[Variable], names: Names) -> tuple[Names, str]:
        """No variable hides another name."""
        groups: list[tuple[list[str], str]] = []
        for variable in variables:
            names = {**names, variable: unused(variable.name, {*names.values(), *self.definitions})}
            if not groups or groups[-1][1] != variable.type:
                groups.append(([], variable.type))
            groups[-1][0].append(names[variable])
        return names, " ".join(f"({' '.join(group)} : {_type(type_)})" for group, type_ in groups)

    def _piece(self, node: Node, names: Names, *, typed: bool = False) -> Piece:
        """``typed`` says that Lean knows the type from the context."""
        op, args = node.op, node.args
        if op in _UNTYPED and node.type != "number" and not typed:
            return f"({self._piece(node, names, typed=True)[0]} : {_type(node.type)})", _ATOM
        if op == "implies":
            return _implied([self._piece(args[0], names)], self._piece(args[1], names)), _BINDER
        if op in _INFIX:
            sign, level = _INFIX[op]
            sign = _OF_SUBSETS.get(sign, sign) if args[0].type == "subset" else sign
            return _joined(sign, level, self._alike(args, names, typed and level == _OPERATOR))
        if op in _WORDS:
            return _WORDS[op], _ATOM
        if isinstance(node.data, Variable):
            return (names[node.data], _ATOM) if op == "var" else self._binder(node, names)

        def known(*parts: Node) -> list[Piece]:
            return [self._piece(part, names, typed=True) for part in parts]

        match op:
            case "call":
                return self._call(node.data, args, names)
            case "median" | "dual_median":
                return self._call(*self._median(node), names)
            case "at" | "operate" | "cell":
                return _applied(self._piece(args[0], names), *known(*args[1:]))
            case "const" | "characteristic":
                return _applied((_FUNCTIONS[op], _ATOM), *known(*args))
            case "update" | "card" | "is_wlp" | "is_lp":
                word = (_FUNCTIONS | _PREDICATES)[op]
                return _applied(
                    (word, _ATOM),
                    self._piece(args[0], names, typed=typed and op == "update"),
                    *known(*args[1:]),
                )
            case "tuple":
                vector = _applied(("const", _ATOM), *known(args[0]))
                for k, entry in enumerate(known(*args[1:]), 2):
                    vector = _applied(("update", _ATOM), vector, (f"nth {k}", _APPLICATION), entry)
                return vector
            case "literal":
                return (
                    (str(node.data), _ATOM) if node.type == "number" else (f"nth {node.data}", _APPLICATION)
                )
            case "last":
                return "nth (card (univ : Set (Fin n)))", _APPLICATION
            case "set":
                return _joined(
                    "∪", _OPERATOR, [(f"{{{i[0]}}}", _ATOM) for i in known(*args)] or [("∅", _ATOM)]
                )
            case "in":
                return _joined("∈", _RELATION, [self._piece(arg, names) for arg in args])
            case "not":
                return f"¬ {_within(known(*args)[0], _OPERATOR)}", _RELATION
            case "if":
                then, otherwise = (_within(piece, _BINDER) for piece in self._alike(args[1:], names, typed))
                return f"if {known(args[0])[0][0]} then {then} else {otherwise}", _BINDER
        raise NotProved(f"it has no statement in Lean, for its use of '{op}'")

    def _alike(self, parts: Sequence[Node], names: Names, typed: bool) -> list[Piece]:
        """Terms of one type, which the first must show."""
        return [self._piece(part, names, typed=typed or k > 0) for k, part in enumerate(parts)]

    def _call(self, definition: Definition, args: Sequence[Node], names: Names) -> Piece:
        nodes = list(walk(definition.body))
        used = {node.type for node in nodes} | {n.data.type for n in nodes if isinstance(n.data, Variable)}
        hidden = sorted(_letters(used - {"family"}) - _letters({arg.type for arg in args}))
        pieces = (self._piece(arg, names) for arg in args)
        return _applied((self._name(definition), _ATOM), *((f"({k} := {k})", _ATOM) for k in hidden), *pieces)

    def _binder(self, node: Node, names: Names) -> Piece:
        op, variables, conditions = node.op, [], []
        while node.op == op:
            variable, guard = node.data, node.args[0]
            if op in ("bigjoin", "bigmeet") and variable.sort not in FINITE_SORTS:
                raise NotProved(f"a join or meet over each {variable.sort} need not exist")
            variables.append(variable)
            conditions.append([part for part in (_side(variable), guard) if part and part.op != "true"])
            node = node.args[1]
        names, declared = self._declare(variables, names)
        each = ([self._piece(part, names) for part in parts] for parts in conditions if parts)
        asked = [_joined("∧", _CONNECTIVE, pieces) for pieces in each]
        guards = [_joined("∧", _CONNECTIVE, asked)] if asked else []
        body = self._piece(node, names)
        match op:
            case "forall":
                return (
                    f"∀ {declared}, {_implied(guards, body)}",
                    _BINDER,
                )
            case "exists":
                return f"∃ {declared}, {_joined('∧', _CONNECTIVE, [*guards, body])[0]}", _BINDER
            case "comprehension":
                return f"{{{declared[1:-1]} | {_joined('∧', _CONNECTIVE, [*guards, body])[0]}}}", _ATOM
            case "map" if not guards:
                return f"fun {declared} => {body[0]}", _BINDER
            case "bigjoin" | "bigmeet":
                sign = "⨆" if op == "bigjoin" else "⨅"
                ranges = ", ".join(f"{sign} {names[v]} : {_type(v.type)}" for v in variables)
                where = "".join(f" with {_within(guard, _BINDER)}" for guard in guards)
                return f"{ranges}{where}, {_within(body, _RELATION)}", _BINDER
        raise NotProved("a family has a meaning only inside a median")


def _side(variable: Variable) -> Node | None:
    """What the variable's sort asks beyond its type."""
    if variable.sort in ("wlp", "lp"):
        return Node(f"is_{variable.sort}", "formula", (value(variable),))
    if variable.sort != variable.type:
        return Node("call", "formula", (value(variable),), side_conditions()[variable.sort])
    return None
