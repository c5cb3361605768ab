"""A claim file that holds one claim and all that it needs, so that a result can be read without its files."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterator, Sequence

from proofs.language.tree import Definition, Node, UserClass

_WORD = re.compile(r"'(?:[^'\\\n]|\\.)*'|‘[^’\n]*’|#.*|(?P<sort>:\s*\w+)|\w+")


def excerpt(text: str, formula: Node, user_class: UserClass | None, prelude: Collection[Definition]) -> str:
    """The claim's ``text`` under its definitions and classes, each after those that it uses.

    Two files may give one name to different things. Then those that the claim does not call get new names.
    """
    classes: list[UserClass] = []
    while user_class:
        classes, user_class = [user_class, *classes], user_class.parent
    laws = [each.laws.data for each in classes]
    used = [each for each in _in_order(formula, {}) if each not in laws]
    taken = set(re.findall(r"\w+", " ".join([text, *(d.text for d in used), *(c.text for c in classes)])))
    owners: dict[str, Definition] = {}
    names: dict[Definition, str] = {}
    for each in [*_called(formula), *used]:
        if each not in laws and owners.setdefault(each.name, each) is not each and each not in names:
            numbered = (f"{each.name}_{number}" for number in itertools.count(2))
            names[each] = next(name for name in numbered if name not in taken)
            taken.add(names[each])

    def renamed(words: str, body: Node) -> str:
        new = {each.name: names[each] for each in _called(body) if each in names}
        return _WORD.sub(lambda word: new.get(word[0], word[0]), words)

    texts = []
    for each in used:
        if each not in prelude or each in names:
            rest = each.text[each.text.index(each.name, len("def")) + len(each.name) :]
            texts.append(f"def {names.get(each, each.name)}{renamed(rest, each.body)}")
    texts += [renamed(each.text, each.laws.data.body) for each in classes]
    return "\n\n".join([*texts, text])


def _called(node: Node) -> Iterator[Definition]:
    """The definitions that a text names itself."""
    if node.op == "call":
        yield node.data
    for arg in node.args:
        yield from _called(arg)


def _in_order(node: Node, seen: dict[Definition, None]) -> Sequence[Definition]:
    for definition in _called(node):
        if definition not in seen:
            _in_order(definition.body, seen)
            seen[definition] = None
    return list(seen)
