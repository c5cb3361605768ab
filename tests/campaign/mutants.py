"""Slight changes to a text of the claim language. The result may not parse."""

import re
from functools import lru_cache

from proofs.language.syntax import Source, Syntax
from proofs.language.tree import SORTS

_ALIKE = [
    ["&", "|"], ["0", "1"], ["<=", ">=", "=", "<", "!="], ["and", "or"], ["meet", "join"], ["{}", "N"],
    ["alpha", "beta"], ["dnf", "cnf"], ["median", "dual_median"], ["kth_smallest", "kth_largest"], ["n", "2"],
]  # fmt: skip
_OTHER_QUANTIFIERS = [["forall", "exists"], ["implies", "iff"], ["is_wlp", "is_lp"]]
_SORTS = [["lp", "wlp", "function"], ["setfn", "binary", "isotone", "antitone", "measure"]]
_CONSTANTS = {"element": ["0", "1"], "index": ["1", "n"], "subset": ["{}", "N"]}
_WORDS = re.compile(r"operation\(\d+\)|\"[^\"]*\"|'[^']*'|->|:=|[<>!]=|\{\}|\w+|\S")


def mutated(random, text, start="formula", *, keep_quantifiers=False, after=0):
    """One change: first its kind is drawn and then its place, so that the rare kinds come often enough."""
    kinds = [
        later
        for name, edits in _edits(text, start).items()
        if not keep_quantifiers or name in ("word", "variable", "constant")
        if (later := [edit for edit in edits if edit[0] >= after])
    ]
    if not kinds:
        return text
    begin, end, new = random.choice(random.choices(kinds, [len(kind) ** 0.5 for kind in kinds])[0])
    return text[:begin] + new + text[end:]


@lru_cache(maxsize=512)
def syntax_of(text, start="formula"):
    return Source(text, "<mutant>").parse(start)


def parts(syntax):
    return [child for child in syntax.children if isinstance(child, Syntax)]


def nodes(syntax):
    yield syntax
    for part in parts(syntax):
        yield from nodes(part)


def declared(syntax, text):
    """The sort of each variable that is declared anywhere in it."""
    return {
        str(name): "index" if node.rule == "member" else text[node.children[-1].start : node.children[-1].end]
        for node in nodes(syntax)
        if node.rule in ("typed", "member")
        for name in node.children[: -2 if node.rule == "member" else -1]
    }


@lru_cache(maxsize=512)
def _edits(text, start):
    """For each kind of change, the spans and what they may become."""
    found = {}

    def add(kind, begin, end, new):
        found.setdefault(kind, []).append((begin, end, new))

    def of(node):
        return f"({text[node.start : node.end]})"

    for word in _WORDS.finditer(text):
        for kind, groups in (("word", _ALIKE), ("quantifier", _OTHER_QUANTIFIERS), ("sort", _SORTS)):
            for other in (other for group in groups if word[0] in group for other in group):
                if other != word[0]:
                    add(kind, *word.span(), other)
    sorts = declared(syntax := syntax_of(text, start), text)
    for node in nodes(syntax):
        span, own = (node.start, node.end), parts(node)
        if node.rule == "name" and (name := str(node.children[0])) in sorts:
            for other, sort in sorts.items():
                if other != name and SORTS[sort] == SORTS[sorts[name]]:
                    add("variable", *span, other)
            for constant in _CONSTANTS.get(sorts[name], ()):
                add("constant", *span, constant)
        if node.rule in ("and", "or", "meet", "join", "minus", "implies", "negation"):
            for part in own[node.rule == "implies" :]:
                add("dropped", *span, of(part))
        if (
            node.rule in ("implies", "minus", "cell", "conditional", "apply")
            and len(own) > (node.rule == "apply") + 1
        ):
            first, second = own[-2:]
            add("swapped", first.start, second.end, of(second) + text[first.end : second.start] + of(first))
        if node.rule == "member":
            add("guard", node.children[-2].start_pos, node.end, ": index")
        if node.rule == "binder":
            _, binders, guard, body = node.children
            if guard:
                add("guard", binders.end, guard.end, "")
            if body.rule == "binder":
                inner = body.children[-1].start
                add("order", node.start, inner, text[body.start : inner] + text[node.start : body.start])
    return found
