"""Reads the text of an expression constraint piece by piece, and says where it is wrong."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TypeVar

from surnia.errors import InputError
from surnia.printable import printable

MAX_LENGTH = 4_000_000
"""Characters, which is room for some 50,000 concepts with their terms."""
MAX_DEPTH = 64
"""Levels of brackets and filters inside one another."""
MAX_STRING = 4096
"""Characters between quotes, as many as the longest description has."""

INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"
"""What comes along unseen when text is copied from a web page or a document."""

STRING = r'"((?:[^"\\]|\\.)*+)"'
_COMMENT = r"/\*.*?\*/"
_SPACE = re.compile(rf"(?:[\s{INVISIBLE}]+|{_COMMENT})*+", re.DOTALL)
# The grammar needs no space after some keywords, nor before NOT.
_WORD = re.compile(
    r"""(?![a-z][a-z0-9-]*+\#)  # an alternate identifier
    (?: (?:r|reverseof|memberof|refsetcontainingany)(?=any|memberof|refsetc|descendant|child|ancestor|parent|top|bottom)
      | (?:any|true|false)(?=and|or|minus|not)
      | [a-z]+?(?=not(?![a-z]))
      | [a-z]+ )""",
    re.ASCII | re.IGNORECASE | re.VERBOSE,
)
_CONTEXT = 60  # characters that are shown on each side of the caret

_T = TypeVar("_T")


class Scanner:
    """`at` is always past white space and comments. Keywords are given in lower case, and match any."""

    def __init__(self, text: str, file: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"it has {len(text):,} characters, and the limit is {MAX_LENGTH:,}", file)
        self.text, self.file, self.at, self._depth = text, file, 0, 0
        self.move_to(0)

    def move_to(self, position: int) -> None:
        space = _SPACE.match(self.text, position)
        self.at = space.end() if space else position
        if self.sees("/*"):
            raise self.error("this comment is never closed")

    def sees(self, *symbols: str) -> bool:
        return self.text.startswith(symbols, self.at)

    def symbol(self, *symbols: str) -> str | None:
        """Take the first of these that is next."""
        for each in symbols:
            if self.text.startswith(each, self.at):
                self.move_to(self.at + len(each))
                return each
        return None

    def require(self, symbol: str, alternatives: str = "") -> None:
        if not self.symbol(symbol):
            raise self.expected(f"{alternatives} or '{symbol}'" if alternatives else f"'{symbol}'")

    @property
    def word(self) -> str:
        """The letters that are next, if any."""
        found = _WORD.match(self.text, self.at)
        return found[0] if found else ""

    def keyword(self, keywords: Container[str]) -> str | None:
        if (word := self.word.lower()) not in keywords:
            return None
        self.move_to(self.at + len(word))
        return word

    def peek(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern, re.DOTALL).match(self.text, self.at)

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := self.peek(pattern):
            self.move_to(found.end())
        return found

    def one_or_set(self, item: Callable[[], _T]) -> tuple[_T, ...]:
        """An item, or several in brackets with only space between them."""
        if not self.symbol("("):
            return (item(),)
        items = [item()]
        while not self.symbol(")"):
            items.append(item())
        return tuple(items)

    @contextmanager
    def looking_ahead(self) -> Iterator[None]:
        start = self.at
        try:
            yield
        finally:
            self.at = start

    def skip_brackets(self) -> None:
        """Go past the bracket that closes the next one, or else to the end."""
        self.move_to(self._closing.get(self.at, len(self.text)))

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.error(f"this is nested more than {MAX_DEPTH} levels deep")
        yield
        self._depth -= 1

    def expected(self, what: str, hint: str | None = None) -> InputError:
        found = self.peek(r"\w{1,30}|.")
        if found and not found[0].isascii() and len(found[0]) == 1:
            from unicodedata import name

            character = f"U+{ord(found[0]):04X} {name(found[0], '')}".rstrip()
            hint = f"this is {character}; ECL is written with straight quotes, hyphens and other ASCII signs"
        return self.error(f"expected {what}, but found {repr(found[0]) if found else 'the end'}", hint=hint)

    def error(self, cause: str, at: int | None = None, hint: str | None = None) -> InputError:
        """With the line, and a caret below the place."""
        at = min(self.at if at is None else at, len(self.text.rstrip()))
        start = self.text.rfind("\n", 0, at) + 1
        before = printable(self.text[max(start, at - _CONTEXT) : at])
        after = printable(self.text[at : at + _CONTEXT].partition("\n")[0].rstrip())
        shown = f"{cause}\n  {before}{after}\n  {' ' * len(before)}^"
        return InputError(shown, self.file, self.text.count("\n", 0, at) + 1, at - start + 1, hint)

    @cached_property
    def _closing(self) -> dict[int, int]:
        """Where each round bracket ends, by where it starts. What is never closed runs to the end."""
        ends, opened = {}, []
        for found in re.finditer(r'[()]|\|[^|]*\|?|"(?:[^"\\]|\\.)*+"?|/\*.*?(?:\*/|\Z)', self.text, re.DOTALL):
            if found[0] == "(":
                opened.append(found.start())
            elif found[0] == ")" and opened:
                ends[opened.pop()] = found.end()
        return ends
