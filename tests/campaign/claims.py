"""Where claims come from. Each function takes a `Writer` and gives the text of a file, which may not parse.

Most random formulas fail at the first assignment, which tests little. So most of these start from something
true, or from what is true in a small lattice.
"""

import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from lattices import chain
from lattices.lattice import CLASSES, is_subclass
from proofs import load_claims, parse_claims
from proofs.language.syntax import Source

from .mutants import declared, mutated, nodes, parts, syntax_of
from .oracle import Oracle

HERE = Path(__file__).parent

_CLASS_WEIGHTS = {"lattices": 4, "modular": 1.5, "distributive": 3, "boolean": 1, "chains": 2}
_LARGE = [
    "not {0} <= {1} and not {1} <= {0}",
    "0 < {0} and {0} < {1} and {1} < 1",
    "0 < {0} & {1} and {0} | {1} < 1 and {0} != {1}",
    "{0} & {1} = 0 and {0} | {1} = 1 and 0 < {0} and {0} < 1",
]
_WIDER_SORTS = {
    "lp": "wlp", "wlp": "function", "measure": "isotone", "isotone": "setfn", "antitone": "setfn",
    "binary": "setfn",
}  # fmt: skip
_NARROWER_SORTS = {"function": ["wlp", "wlp", "lp"], "setfn": ["isotone", "measure", "binary"]}


@dataclass(frozen=True)
class Law:
    """A claim in pieces of text."""

    preamble: str
    over: str
    arities: str
    formula: str
    proof: str = ""

    def result(self, word="claim", name="random"):
        return f"{word} {name} over {self.over} {self.arities}: {self.formula}\n{self.proof}\n"

    def file(self):
        return self.preamble + self.result()


def _in_pieces(claim):
    syntax, proof, text = claim.origin.syntax, claim.origin.proof, claim.origin.file.document.source.text
    words = {"arities": "at arities {}", "parity": "at {} arities"}
    heading = [words[part.rule].format(*part.children) for part in parts(syntax) if part.rule in words]
    return Law(
        claim.text[: Source(claim.text, "").items[-1].start],
        claim.over,
        " ".join(heading),
        text[syntax.children[-1].start : syntax.children[-1].end],
        text[proof.start : proof.end] if proof else "",
    )


@cache
def laws():
    return [_in_pieces(claim) for claim in load_claims(HERE / "laws.wlp")]


@cache
def _catalogue():
    return [replace(_in_pieces(claim), proof="") for claim in load_claims(["paper", "beyond"])]


@cache
def _properties():
    """For each type, its properties: their names, and their definitions."""
    text, found = (HERE / "properties.wlp").read_text(encoding="utf-8"), {}
    for item in Source(text, "properties.wlp").items:
        (sort,) = declared(item.children[2], text).values()
        found.setdefault(sort, {})[str(item.children[1])] = text[item.start : item.end]
    return found


def some_class(random):
    return random.choices(list(_CLASS_WEIGHTS), list(_CLASS_WEIGHTS.values()))[0]


def changed(writer, law):
    """A law with a slip in it, or stated for a wider sort, another class or other arities."""
    random = writer.random

    def slip():
        if law.preamble and writer.chance(0.4):
            return replace(law, preamble=mutated(random, law.preamble, "file"))
        return replace(law, formula=mutated(random, law.formula, keep_quantifiers=writer.universal))

    def widened():
        return replace(law, over=random.choice([over for over in CLASSES if not is_subclass(over, law.over)]))

    def of_a_wider_sort():
        place = random.choice(narrow)
        return replace(
            law, formula=law.formula[: place.start()] + _WIDER_SORTS[place[0]] + law.formula[place.end() :]
        )

    narrow = list(re.finditer(rf"(?<=: )({'|'.join(_WIDER_SORTS)})\b", law.formula))
    return writer.pick(
        (4, slip),
        (5 * bool(narrow), of_a_wider_sort),
        (8 * (law.over in CLASSES and law.over != "lattices"), widened),
        (6 * bool(law.arities), lambda: replace(law, arities=_other_arities(random, law.arities))),
        (0.2, lambda: replace(law, arities=_other_arities(random, ""))),
    )


def _other_arities(random, old):
    wider = re.sub(r"\d+$", lambda last: f"{'' if '..' in old else last[0] + '..'}{int(last[0]) + 1}", old)
    return random.choice(
        [wider, "", "at odd arities", "at even arities", "at arities 2..", "at arities 1..3"]
    )


def _disguised(writer, law):
    """With a term for one of its leading variables, or with an alternative: a true law mostly stays true."""
    text, (top,) = law.formula, syntax_of(law.formula).children
    if top.rule != "binder" or top.children[0] != "forall":
        return law
    scope, body = declared(top.children[1], text), top.children[-1]
    name = writer.random.choice(list(scope))
    if writer.chance(0.4) or scope[name] not in ("element", "vector", "subset"):
        other, rest = writer.formula(scope, writer.random.choice([0, 1]), 1), text[body.start :]
        return replace(law, formula=f"{text[: body.start]} ({rest}) or {other}")
    term = f"({getattr(writer, scope[name])(scope, 1)})"
    uses = [node for node in nodes(body) if node.rule == "name" and node.children[0] == name]
    for use in reversed(uses):
        text = text[: use.start] + term + text[use.end :]
    return replace(law, formula=text)


def near_a_law(writer, among=laws):
    law = replace(writer.random.choice(_pool(writer, among)), proof="")
    for _ in range(writer.random.choice([0, 1, 1, 1, 2])):
        law = changed(writer, law)
    for _ in range(writer.random.choice([0, 0, 1, 1, 2])):
        law = _disguised(writer, law)
    return _file(writer, law)


def _file(writer, law):
    return "".join(f"{text}\n" for text, _, _ in writer.definitions) + law.file()


def _pool(writer, among):
    return [law for law in among() if not writer.elements_only or _is_about_elements(law)]


@cache
def _is_about_elements(law):
    return not parse_claims(replace(law, proof="").file())[-1].has_arity


def in_too_wide_a_class(writer):
    """A law outside its class. Unless that is the class of Boolean algebras, it holds up to size 3."""
    random = writer.random
    law = random.choice(
        [law for law in _pool(writer, laws) if law.over in CLASSES and law.over != "lattices"]
    )
    wider = [over for over in CLASSES if not is_subclass(over, law.over)]
    law = replace(law, over=random.choice([*wider, "lattices"]), proof="")
    return _file(writer, _disguised(writer, law) if writer.chance(0.75) else law)


def beyond_three_elements(writer):
    """Any formula about elements that no lattice with three elements or fewer has."""
    scope = {"a": "element", "b": "element"}
    if writer.chance(0.6):
        writer.tables_left = min(writer.tables_left, 1)
        scope["p"] = "wlp" if writer.chance(0.25) and not writer.elements_only else writer.sort()
    terms = [writer.element(scope, 1) if writer.chance(0.3) else name for name in "ab"]
    suppose = writer.random.choice(_LARGE).format(*terms)
    conclusion = writer.formula(scope, writer.random.choice([1, 2]), 1)
    return writer.file(f"{prefix(scope)}{suppose} implies {conclusion}", some_class(writer.random))


def about_quantifiers(writer):
    """A step from a quantified formula to an instance, or back, or to another such; with any quantifiers."""
    random, sort = writer.random, writer.random.choice(["element", writer.sort()])
    scope = {"a": "element", "b": sort, "c": writer.sort()}
    body = writer.formula({"a": "element", "c": scope["c"], "o": sort}, random.choice([0, 0, 1]), 0)

    def side():
        if writer.chance(0.35):
            return re.sub(r"\bo\b", "b" if writer.chance(0.6) else f"({writer.term(scope, sort)})", body)
        binders = [
            f"{random.choice(['forall', 'exists'])} {name}" for name in (f"o: {sort}. ", "a: element. ")
        ]
        return "".join(random.sample(binders, 2) if writer.chance(0.25) else binders[:1]) + body

    return writer.file(f"{prefix(scope)}({side()}) implies ({side()})", some_class(random))


def near_the_catalogue(writer):
    return near_a_law(writer, _catalogue)


def between_properties(writer, sort=None):
    """That some properties imply another: of each element, of one thing, or as the laws of a class."""
    random, weights = writer.random, {"element": 6, "operation(1)": 3, "operation(2)": 0.5}
    weights |= {} if writer.elements_only else {"function": 4, "setfn": 1}
    sort = sort or random.choices(list(weights), list(weights.values()))[0]
    names = random.sample(list(_properties()[sort]), random.choice([2, 2, 3] + [3, 4] * (sort != "element")))
    texts = [_properties()[sort][name] for name in names]
    if writer.chance(0.3):
        texts[-1] = mutated(random, texts[-1], "file")
    *given, shown = names
    over = "lattices" if sort == "element" and writer.chance(0.5) else some_class(random)
    if sort == "element" and writer.chance(0.5):
        sort, suppose = "", " and ".join(f"(forall b: element. {name}(b))" for name in given)
    else:
        suppose = " and ".join(f"{name}(a)" for name in given)
    if sort == "element" and writer.chance(0.3):
        conclusion = f"(forall b: element. {given[0]}(b) implies {shown}(a {random.choice('&|')} b))"
    else:
        conclusion = f"{shown}(a)" if sort else f"(forall b: element. {shown}(b))"
    if sort not in _NARROWER_SORTS and writer.chance(0.4):
        texts.append(f"class own = {over} {f'with a: {sort}' * bool(sort)} where {suppose}")
        return "\n".join([*texts, f"claim random over own: {conclusion}"])
    sort = random.choice([sort, sort, *_NARROWER_SORTS.get(sort, [])])
    formula = f"forall a: {sort}. " * bool(sort) + f"{suppose} implies {conclusion}"
    return "\n".join([*texts, f"claim random over {over}: {formula}"])


def about_operations(writer):
    return between_properties(writer, writer.random.choice(["operation(1)"] * 5 + ["operation(2)"]))


def prefix(scope):
    return "".join(f"forall {name}: {sort}. " for name, sort in scope.items())


def anything(writer):
    random, scope, binders = writer.random, {}, []
    for _ in range(random.choice([0, 1, 2, 2, 3, 3, 3, 4])):
        text, scope = writer.binder(scope, 1)
        binders.append(f"forall {text}. ")
    depth = random.choice([1, 2, 2])

    def near(text, *relations):
        first = f"{''.join(binders)}({text}) {random.choice(relations)} "
        both = mutated(random, f"{first}({text})", keep_quantifiers=writer.universal, after=len(first))
        return both.removeprefix("".join(binders))

    body = writer.pick(
        (3, lambda: writer.formula(scope, depth, 1)),
        (4, lambda: f"{writer.hypothesis(scope, depth)} implies {writer.formula(scope, depth - 1, 1)}"),
        (4, lambda: near(writer.formula(scope, depth, 0), "implies", "iff")),
        (2, lambda: near(writer.element(scope, depth + 1), "=", "<=")),
        (not writer.universal, lambda: writer.bound(scope, depth)),
    )
    return writer.file("".join(binders) + body, some_class(random))


def narrowly_true(writer):
    """The fewest of some random alternatives that make a claim true in a chain of two or three elements."""
    random = writer.random
    scope, arity = dict.fromkeys("abc"[: random.choice([2, 3, 3])], "element"), writer.arity
    if not writer.elements_only:
        table = random.choice(
            ["wlp", "wlp", "lp", "function", "isotone", "measure", "operation(1)", "matrix"]
        )
        scope = {"p": table, **random.choice([{"a": "element", "k": "index"}, {"x": "vector", "k": "index"}])}
    writer.tables_left, writer.ordered = 0, True
    oracle = Oracle(chain(3 if writer.elements_only or arity == 1 else 2), arity, 8000)
    alternatives = [
        writer.pick((4, lambda: writer.formula(scope, 1, 1)), (1, lambda: writer.distributes(scope)))
        for _ in range(8)
    ]
    (draft,) = parse_claims(
        writer.file(prefix(scope) + " or ".join(f"({a})" for a in alternatives), "lattices")
    )
    points, kept = list(oracle.assignments(draft.leading.values())), []
    left = points
    for text, node in zip(alternatives, draft.matrix.args, strict=True):
        rest = [env for env in left if not oracle.value(node, env)]
        if len(rest) < len(left) and (rest or not all(oracle.value(node, env) for env in points)):
            left, kept = rest, [*kept, text]
    return writer.file(prefix(scope) + " or ".join(kept), some_class(random))
