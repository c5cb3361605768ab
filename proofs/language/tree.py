"""The checked, immutable tree of a claim. Every engine is an interpretation of it.

A node has an ``op``, a ``type`` and ``args``; ``data`` is shown in brackets.

==================  ===========================================================================
any type            ``var`` [Variable]; ``call`` [Definition] of its arguments
element             ``bottom``, ``top``, ``named`` [str]; ``meet``, ``join`` of two or more;
                    ``if`` (formula, then, else); ``at`` (vector, index), (setfn, subset) or
                    (function, vector); ``bigmeet``, ``bigjoin`` [Variable] (guard, body);
                    ``median``, ``dual_median`` [place] of elements, vectors and families;
                    ``operate`` (operation, K elements); ``cell`` (matrix, index, index)
vector              ``update`` (vector, index, element); ``characteristic`` (subset);
                    ``const`` (element); ``meet``, ``join``; ``tuple`` [place] of n elements
vector, setfn,      ``map`` [Variable] (guard, body); only a family has a guard other than
function, family    ``true``
subset              ``set`` of indices; ``all``; ``meet``, ``join``; ``minus`` (from the left);
                    ``comprehension`` [Variable] (guard, formula)
index               ``literal`` [int, from 1]; ``last``; ``at`` (permutation, index)
number              ``literal`` [int]; ``card`` (subset); ``plus``, ``times``
formula             ``true``; ``=``, ``!=``, ``<=``, ``<``, ``>=``, ``>`` of two of one type;
                    ``in`` (index, subset); ``is_wlp``, ``is_lp`` (function); ``not``, ``and``,
                    ``or``, ``implies``, ``iff``; ``forall``, ``exists`` [Variable] (guard, body)
==================  ===========================================================================
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from lattices.limits import MAX_ARITY

_OPERANDS = {f"operation({count})": count for count in range(1, MAX_ARITY + 1)}

SORTS = {
    "element": "element",
    "vector": "vector",
    "index": "index",
    "subset": "subset",
    "permutation": "permutation",
    "setfn": "setfn",
    "binary": "setfn",
    "isotone": "setfn",
    "antitone": "setfn",
    "measure": "setfn",
    "function": "function",
    "wlp": "function",
    "lp": "function",
    "matrix": "matrix",
    **{sort: sort for sort in _OPERANDS},
}
"""The type of each sort. A sort may be a part of its type: ``binary`` set functions take only 0 and 1."""

FINITE_SORTS = ("index", "subset", "permutation")
"""The sorts that depend on the arity alone, whatever the lattice."""

COMPARISONS = ("=", "!=", "<=", "<", ">=", ">")


@dataclass(frozen=True, eq=False)
class Variable:
    """Each binder makes its own, so two variables of one name never clash."""

    name: str
    sort: str

    @property
    def type(self) -> str:
        return SORTS[self.sort]


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    op: str
    type: str
    args: tuple[Node, ...] = ()
    data: Any = None
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", max((part.depth + 1 for part in self.parts), default=0))

    @property
    def parts(self) -> tuple[Node, ...]:
        """The arguments, and the body of a definition that is called."""
        return (*self.args, self.data.body) if self.op == "call" else self.args


@dataclass(frozen=True, eq=False)
class Definition:
    """``def name(parameters) = body``. The body has no free variable but the parameters."""

    name: str
    parameters: tuple[Variable, ...]
    body: Node
    text: str
    name_at: int = 0
    calls: Calls = ()
    """With `name_at`, the offsets in the text at which definitions are named."""


Calls = tuple[tuple[int, Definition], ...]


@dataclass(frozen=True, eq=False)
class UserClass:
    """The lattices of ``base``, one of the five classes, with operations and constants that obey ``laws``."""

    name: str
    base: str
    operations: tuple[Variable, ...]
    laws: Node
    """A formula in the ``operations``. It calls a definition that has the name of the class."""
    parent: UserClass | None


TRUE = Node("true", "formula")


def operands(sort: str) -> int | None:
    """The K of ``operation(K)``; None for any other sort."""
    return _OPERANDS.get(sort)


def value(variable: Variable) -> Node:
    return Node("var", variable.type, data=variable)


def has_infinite_join(root: Node) -> bool:
    """Whether it has a join or meet over elements, vectors or functions, which need not exist."""
    return any(
        node.op in ("bigjoin", "bigmeet") and node.data.sort not in FINITE_SORTS for node in walk(root)
    )


def free(node: Node) -> set[Variable]:
    if node.op == "var":
        return {node.data}
    return {variable for arg in node.args for variable in free(arg) if variable is not node.data}


def substituted(node: Node, values: Mapping[Variable, Node]) -> Node:
    """Each binder gets a new variable, so that it captures nothing."""
    if node.op == "var":
        return values.get(node.data, node)
    data = node.data
    if isinstance(data, Variable):
        data = Variable(data.name, data.sort)
        values = {**values, node.data: value(data)}
    args = tuple(substituted(arg, values) for arg in node.args)
    return Node(node.op, node.type, args, data) if args else node


def unfolded(node: Node) -> Node:
    """The same value, with no call at the top and no ``[v -> t]`` applied there."""
    if node.op == "call":
        return unfolded(substituted(node.data.body, dict(zip(node.data.parameters, node.args, strict=True))))
    if node.op == "at" and (table := unfolded(node.args[0])).op == "map":
        return unfolded(substituted(table.args[1], {table.data: node.args[1]}))
    return node


def walk(root: Node) -> Iterator[Node]:
    """Each node under ``root`` once, through the definitions that it calls."""
    seen, stack = {root}, [root]
    while stack:
        node = stack.pop()
        yield node
        fresh = [part for part in node.parts if part not in seen]
        seen.update(fresh)
        stack.extend(reversed(fresh))
