"""From text to a syntax tree, with errors that point at a line and a column."""

from __future__ import annotations

import hashlib
import os
import pickle
import re
import zlib
from bisect import bisect
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib.resources import files
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

import lark
from lark import Lark, Token, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from lattices.errors import InputError, LimitError
from lattices.limits import MAX_NESTING

MAX_CHARACTERS = 2**22
TOO_DEEP = f"this is nested more than {MAX_NESTING} deep, which is the limit"
TOO_MANY = f"this has too many variables: each is a level of nesting, and the limit is {MAX_NESTING}"

_CHAINS = {
    "comparison": "comparisons cannot be chained; join them with 'and' (& and ∧ are the meet)",
    "iff": "a chain of 'iff' needs parentheses",
}
_COMPARISONS = {"RELATION", "EQUALS", "IN"}
_SPELLINGS = {  # what other notations write, and the word here
    "'implies'": r"->|→|=>|⟶|⊃|\\(implies|Rightarrow|Longrightarrow|to|rightarrow)\b",
    "'iff'": r"<->|<=>|↔|⟷|\\(iff|Leftrightarrow|Longleftrightarrow|leftrightarrow)\b",
    "& for the meet, or 'and' between formulas": r"\^|/\\|&&|⊓|\\(wedge|land|cap|sqcap)\b",
    "| for the join, or 'or' between formulas": r"v\b|\\/|\|\||⊔|\\(vee|lor|cup|sqcup)\b",
    "'meet', as in meet i: index. x[i]": r"\\bigwedge",
    "'join', as in join i: index. x[i]": r"\\bigvee",
    "<=": r"=<|≦|\\(leq?|leqslant|subseteq)\b",
    ">=": r"≧|\\(geq?|geqslant|supseteq)\b",
    "!=": r"<>|/=|~=|\\neq?\b",
    "=": r"==",
    "'not'": r"~(?!=)|!(?!=)|\\(neg|lnot)\b",
    "'forall'": r"\\forall\b",
    "'exists'": r"\\exists\b",
    "'in'": r"\\in\b",
    "0": r"⊥|\\bot\b",
    "1": r"⊤|\\top\b",
}
_CLOSERS = {"RPAR": "')'", "RSQB": "']'", "RBRACE": "'}'", "_THEN": "'then'", "_ELSE": "'else'", "DOT": "'.'"}


@dataclass(frozen=True)
class Syntax:
    """A rule of the grammar, its children, and where it starts and ends in the text."""

    rule: str
    children: list[Any]
    start: int
    end: int
    depth: int


@dataclass(frozen=True)
class Source:
    text: str
    name: str
    keep: bool = field(default=False, compare=False)
    """Whether to keep its syntax beside the bytecode, as for the shipped files that each run reads."""

    @cached_property
    def items(self) -> list[Syntax]:
        """What a file holds."""
        if not self.keep:
            return self.parse("file").children
        kept = _kept(f"{hashlib.sha256(self.text.encode()).hexdigest()[:16]}.syntax")
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads(kept.read_bytes())
        items, draft = self.parse("file").children, kept.with_suffix(f".{os.getpid()}.tmp")
        with suppress(OSError):
            draft.write_bytes(pickle.dumps(items))
            draft.replace(kept)
        return items

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def place(self, offset: int) -> str:
        line = bisect(self._line_starts, offset)
        return f"{self.name}:{line}:{offset - self._line_starts[line - 1] + 1}"

    def error(self, at: Syntax | Token | int, message: str) -> InputError:
        """An error that shows the line, with a caret under the place."""
        offset = at if isinstance(at, int) else at.start if isinstance(at, Syntax) else at.start_pos or 0
        begin = max(self.text.rfind("\n", 0, offset) + 1, offset - 60)
        line = re.sub(r"[\x00-\x1f\x7f]", " ", self.text[begin : offset + 40].split("\n")[0]).rstrip()
        return InputError(f"{self.place(offset)}: {message}\n  {line}\n  {' ' * (offset - begin)}^")

    def parse(self, start: str) -> Syntax:
        if len(self.text) > MAX_CHARACTERS:
            raise LimitError(f"{self.name} is longer than the limit of {MAX_CHARACTERS:,} characters")
        try:
            return _parser().parse(self.text, start=start)  # type: ignore[return-value]
        except _Refused as error:
            raise self.error(*error.args) from None
        except UnexpectedInput as error:
            raise self._explain(error) from None

    def _explain(self, error: UnexpectedInput) -> InputError:
        offset, expected = error.pos_in_stream or 0, set()
        found = "the end of the text"
        if isinstance(error, UnexpectedToken):
            expected = set(error.accepts or error.expected)
            if error.token.type == "$END":
                offset = error.token.end_pos or 0
            elif spelt := self._misspelt(offset):
                return spelt
            elif error.token.type in _COMPARISONS and expected & {"_AND", "$END"}:
                return self.error(offset, _CHAINS["comparison"])
            elif error.token.type == "IFF" and expected & {"_AND", "$END"}:
                return self.error(offset, _CHAINS["iff"])
        if word := re.compile(r"\w{1,40}|\S").match(self.text, offset):
            found = repr(word[0])
        if isinstance(error, UnexpectedCharacters) and self.text[offset] in "'\"‘“":
            is_prime = self.text[offset] == "'" and self.text[offset - 1 : offset].isalnum()
            hint = "; a name has no prime, and a complement is an operation, as in neg(a)" * is_prime
            return self.error(offset, f"this quotation is not closed{hint}")
        if isinstance(error, UnexpectedCharacters) and (spelt := self._misspelt(offset)):
            return spelt
        wanted = [text for terminal, text in _CLOSERS.items() if terminal in expected]
        if "NUMBER" in expected:
            wanted = ["a term or a formula"]
        elif "COLON" in expected:
            wanted = ["':'" + " (variables of one sort are written a b: element)" * (found == "','")]
        elif "_AND" in expected:
            wanted.insert(0, "an operator")
        elif expected & {"NAME", "CLAIM_NAME"}:
            wanted = ["a name"]
        elif "HAVE" in expected:
            wanted = ["a line of a proof ('let', 'have', 'qed', 'induction on', 'case')"]
        elif "CLAIM" in expected:
            wanted = ["'claim NAME over CLASS:'", "'lemma'", "'def'", "'class'", "'import'"]
        return self.error(
            offset, f"expected {' or '.join(wanted)}, found {found}" if wanted else f"unexpected {found}"
        )

    def _misspelt(self, offset: int) -> InputError | None:
        """The parser stops at or inside a symbol of another notation, such as at the ``>`` of ``=>``."""
        for start in range(max(0, offset - 2), offset + 1):
            for ours, theirs in _SPELLINGS.items():
                if (found := re.compile(theirs).match(self.text, start)) and found.end() > offset:
                    return self.error(start, f"{found[0]} is not in the language; write {ours}")
        return None


class _Refused(Exception):
    """An offset and a message, from inside the parser."""


class _Builder:
    """Lark calls the attribute named after each rule as it reduces, so nothing recurses."""

    def __getattr__(self, rule: str) -> Any:
        if rule.startswith("_") or rule.isupper():
            raise AttributeError(rule)
        return partial(_build, str(rule))


def _build(rule: str, children: list[Any]) -> Syntax:
    parts = [child for child in children if child is not None]
    if not parts:
        return Syntax(rule, children, 0, 0, 0)
    start = parts[0].start if isinstance(parts[0], Syntax) else parts[0].start_pos
    end = parts[-1].end if isinstance(parts[-1], Syntax) else parts[-1].end_pos
    depth = max((part.depth + 1 for part in parts if isinstance(part, Syntax)), default=0)
    if depth > 2 * MAX_NESTING + 8:  # a level may be an operator and its parentheses
        raise _Refused(start, TOO_DEEP)
    if rule in _CHAINS and _ends_in_quantifier(parts[0]):  # only a chain in its body can have ended it
        raise _Refused(parts[1].start_pos, _CHAINS[rule])
    return Syntax(rule, children, start, end, depth)


def _ends_in_quantifier(part: Syntax | Token) -> bool:
    while isinstance(part, Syntax):
        if part.rule == "binder" and part.children[0].type == "QUANTIFIER":
            return True
        part = part.children[-1]
    return False


@cache
def _grammar() -> str:
    return (files("proofs.language") / "grammar.lark").read_text(encoding="utf-8")


def _kept(name: str) -> Path:
    """A place beside this module's bytecode, for what depends on the grammar."""
    version = f"{lark.__version__}-{zlib.crc32(_grammar().encode()):x}"
    return Path(cache_from_source(__file__)).with_suffix(f".{version}.{name}")


@cache
def _parser() -> Lark:
    """The parser. Its tables are kept where that can be written."""
    build = partial(Lark, _grammar(), parser="lalr", start=["file", "formula"], transformer=_Builder())
    kept = _kept("tables")
    if os.access(kept, os.R_OK):
        return build(cache=str(kept))
    if not os.access(kept.parent, os.W_OK):
        return build()
    draft = kept.with_suffix(f".{os.getpid()}.tmp")  # Lark writes in place, and workers start together
    parser = build(cache=str(draft))
    with suppress(OSError):
        draft.replace(kept)
    return parser
