"""A claim file that holds one claim and all that it needs, so that a result can be read without its files.

Claims are told apart by this text, in caches and in journals, so it must say exactly what the claim says.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable

from proofs.language.checker import BUILT_IN
from proofs.language.tree import Calls, Definition, UserClass


def excerpt(text: str, calls: Calls, user_class: UserClass | None, prelude: Collection[Definition]) -> str:
    """The claim's ``text`` under its definitions and classes, each after those that it uses.

    Two files may give one name to different things. So a definition gets a new name if another that is
    needed has its own, or if it hides a word of the language.
    """
    laws: list[Definition] = []
    while user_class:
        laws, user_class = [user_class.laws.data, *laws], user_class.parent
    used = list(_in_order([*(call for law in laws for call in law.calls), *calls], {}))
    taken = set(re.findall(r"\w+", " ".join([text, *(each.text for each in (*used, *laws))])))
    kept, names = set(BUILT_IN), dict[Definition, str]()
    for each in dict.fromkeys([*(called for _, called in calls), *used]):
        numbered = (f"{each.name}_{number}" for number in itertools.count(2))
        names[each] = next(name for name in numbered if name not in taken) if each.name in kept else each.name
        kept.add(names[each])
        taken.add(names[each])

    def renamed(words: str, places: Calls) -> str:
        for offset, called in sorted(places, key=lambda call: -call[0]):
            words = words[:offset] + names[called] + words[offset + len(called.name) :]
        return words

    texts = [
        renamed(each.text, (*each.calls, (each.name_at, each)))
        for each in used
        if each not in prelude or names[each] != each.name
    ]
    return "\n\n".join([*texts, *(renamed(law.text, law.calls) for law in laws), renamed(text, calls)])


def _in_order(
    calls: Iterable[tuple[int, Definition]], seen: dict[Definition, None]
) -> dict[Definition, None]:
    for _, definition in calls:
        if definition not in seen:
            _in_order(definition.calls, seen)
            seen[definition] = None
    return seen
