"""Lists and dictionaries as Python, SageMath, GAP, Macaulay2, Mathematica or Clojure print them.

The text is only parsed. A call such as ``Poset(...)`` is known by its name and stands for what it holds.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from lattices.errors import InputError, LimitError
from lattices.formats.reading import line_at, quoted
from lattices.limits import MAX_ELEMENTS, MAX_NESTING, check_time

_CALLS = (
    "poset|latticeposet|finitelatticeposet|meetsemilattice|joinsemilattice|digraph|graph|digraphbyedges|"
    "digraphbyoutneighbours|outedgeview|outedgedataview|edgeview|adjacencyview|directededge|rule|"
    "array|matrix|list|tuple|dict|set|frozenset|c|u?int[0-9]*|float[0-9]*|str_"
)
_SETTINGS = ("cover_relations", "facade", "linear_extension", "dtype")
"""Keyword arguments that change nothing in the order."""
_CALL = rf"(?:(?:np|numpy|nx|networkx)\.)?(?:{_CALLS})[ \t]*+"
_TOKENS = rf"""(?:\s++|(?:\#(?!\{{)|--[ \t]|//)[^\n]*+|\\\n)*+(?:
    (?P<string>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|[‘“][^’”\n]*+[’”])
    |(?P<open>(?:{_CALL}|\#)?[\[({{])|(?P<close>[\])}}])|(?P<comma>[,;])|(?P<range>\.\.\.?)
    |(?P<maps>%s=>|->|→|=)|(?P<word>(?:(?!->|\.\.)[^\s\[\](){{}},;=→"%s])++)|(?P<end>\Z))"""
_USUAL = re.compile(_TOKENS % (":|", ":"), re.VERBOSE | re.IGNORECASE)
_CLOJURE = re.compile(_TOKENS % ("", ""), re.VERBOSE | re.IGNORECASE)
_LEAD = re.compile(
    r"(?:\s++|(?:\#(?!\{)|--[ \t]|//|(?:sage:|gap>|>>>|In ?\[\d+\]:|i\d+ :)(?=[^\n]*+\n\s*+\S))[^\n]*+)*+"
    r"(?:sage:|gap>|>>>|Out\[\d+\][:=])?[ \t]*+(?:[A-Za-z_]\w*+[ \t]*+(?::?=|<-)\s*+)?"
)
"""Comments, the prompts of a session with what was typed at them, and ``name =``."""
_TAIL = re.compile(r"\n\s*+o\d+ : \w+\s*+\Z")
_OPENING = re.compile(rf"(?:{_CALL})?[\[({{]", re.IGNORECASE)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|x[0-9a-fA-F]{2}|.)")
_CLOSERS = {"[": "]", "(": ")", "{": "}"}


@dataclass
class Group:
    """What stands between two brackets. ``keys`` has one for each item in a dictionary, and else none."""

    opener: str
    items: list[Value]
    keys: list[Value]
    span: slice
    source: str

    @property
    def text(self) -> str:
        return " ".join(self.source[self.span].split())

    @property
    def place(self) -> str:
        return line_at(self.source, self.span.start)


Value = str | Group


def is_literal(text: str) -> bool:
    """Whether the text is a list or a dictionary, rather than a table whose names have brackets.

    >>> is_literal("[(0, 1), (1, 2)]"), is_literal("(0,1), (1,2)"), is_literal("{},{a}")
    (True, True, False)
    """
    start = _start(text)
    if not _OPENING.match(text, start):
        return False
    lines = [line for line in text[start : start + 2**16].split("\n")[:50] if line.strip()]
    shapes = [_shape(line).strip() for line in lines]
    if re.fullmatch(r"\0[,;]*", shapes[0]) or re.search(r"[\[({]", shapes[0]):
        return True
    table = len(lines) > 1 and re.fullmatch(r"\0[\s,;|]+\0", shapes[0])
    return not table and text[start] != "{" and all(re.fullmatch(r"(\0[\s,;]*)+", shape) for shape in shapes)


def _shape(line: str) -> str:
    """The line with a zero byte for each group that ends in it."""
    line = re.sub(r"""("(?:[^"\\]|\\.)*+"|(?<!\w)'[^']*+')|\s#.*""", lambda found: "x" * bool(found[1]), line)
    for _ in range(8):
        line = re.sub(r"[\[({][^\[\](){}]*+[\])}]", "\0", line)
    return re.sub(rf"(?i)(?<!\w){_CALL}(?=\0)", "", line)


def _start(text: str) -> int:
    lead = _LEAD.match(text)
    return lead.end() if lead else 0


def parse(text: str, *, clojure: bool = False) -> Group:
    """All the values of a text, as the items of one group.

    >>> parse("P = Poset({0: [1 .. 3]})").items[0].items[0].items
    ['1', '2', '3']
    """
    parser = _Parser(_TAIL.sub("", text), _CLOJURE if clojure else _USUAL)
    return parser.group("", 0, 0)


def name_of(value: Value, spellings: dict[str, str]) -> str:
    """An element's name. One that is a tuple or a set keeps the first of its ``spellings``."""
    return value if isinstance(value, str) else spellings.setdefault(_key(value), value.text)


def _key(value: Value) -> str:
    if isinstance(value, str):
        return repr(value)
    parts = [*map(_key, value.keys), *map(_key, value.items)]
    return f"({','.join(sorted(parts) if 'set' in value.opener.lower() else parts)})"


class _Parser:
    def __init__(self, text: str, tokens: re.Pattern[str]) -> None:
        self.text, self.tokens, self.end = text, tokens, _start(text)
        self.advance()

    def advance(self) -> None:
        check_time()
        if not (token := self.tokens.match(self.text, self.end)):
            raise InputError(f"{line_at(self.text, self.end)}: a quote in the list is not closed")
        self.kind = token.lastgroup or ""
        self.token, self.start, self.end = token[self.kind], token.start(self.kind), token.end()

    def fault(self, wanted: str) -> InputError:
        found = "the end of the file" if self.kind == "end" else quoted(self.token)
        return InputError(f"{line_at(self.text, self.start)}: expected {wanted} in the list, not {found}")

    def value(self, depth: int) -> Value:
        kind, token, start = self.kind, self.token, self.start
        if kind not in ("string", "word", "open"):
            raise self.fault("a name or a bracket")
        end = self.end
        self.advance()
        if kind == "word" and self.kind == "open" and self.start == end:
            raise InputError(f"{line_at(self.text, start)}: {quoted(token)} is code, which is never run")
        if kind != "open":
            return token if kind == "word" else _unquoted(token)
        group = self.group(token, start, depth + 1)
        is_wrapper = len(token) > 2 and len(group.items) == 1 and not group.keys
        if is_wrapper and isinstance(inner := group.items[0], Group) and token[-1] != "{":
            return Group(token + inner.opener, inner.items, inner.keys, group.span, self.text)
        return group.items[0] if is_wrapper and re.search(r"(?i)int|float|str_", token) else group

    def group(self, opener: str, start: int, depth: int) -> Group:
        if depth > MAX_NESTING:
            raise LimitError("its content is nested too deeply")
        items: list[Value] = []
        keys: list[Value] = []
        commas, run_on = False, None
        while self.kind not in ("close", "end"):
            item = self.value(depth)
            if self.kind == "maps":
                self.advance()
                key, item = item, self.value(depth)
                if len(opener) < 3 or key not in _SETTINGS:
                    keys.append(key)
                    items.append(item)
            elif self.kind == "range":
                items += self.numbers(item, depth)
            else:
                items.append(item)
            if self.kind in ("word", "string") and isinstance(item, str):
                run_on = run_on or self.fault("a comma (a name with a space needs quotes)")
            while self.kind == "comma":
                commas = True
                self.advance()
        closer = _CLOSERS.get(opener[-1:], "")
        if self.token != closer:
            raise self.fault(repr(closer) if closer else "no more")
        if commas and run_on and self.tokens is _USUAL:
            raise run_on
        if keys and len(keys) < len(items):
            raise InputError(f"{line_at(self.text, start)}: some entries here have a key, and some have none")
        group = Group(opener, items, keys, slice(start, self.end), self.text)
        self.advance()
        return group

    def numbers(self, first: Value, depth: int) -> list[str]:
        """GAP prints a run of numbers as ``2 .. 5``."""
        fault = self.fault("all its entries")
        self.advance()
        ends = [first, self.value(depth) if self.kind == "word" else ""]
        numbers = [int(end) for end in ends if isinstance(end, str) and re.fullmatch(r"[0-9]{1,9}", end)]
        if len(numbers) < 2 or not 0 <= numbers[1] - numbers[0] < MAX_ELEMENTS:
            raise fault
        return list(map(str, range(numbers[0], numbers[1] + 1)))


def _unquoted(token: str) -> str:
    def character(escape: re.Match[str]) -> str:
        code = escape[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else {"n": "\n", "t": "\t", "r": "\r"}.get(code, code)

    if "\\" not in token:
        return token[1:-1]
    # JSON writes a rare character as two halves.
    return (
        _ESCAPE.sub(character, token[1:-1])
        .encode("utf-16", "surrogatepass")
        .decode("utf-16", "surrogatepass")
    )
