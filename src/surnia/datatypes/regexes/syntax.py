"""Parses the regular expressions of XSD 1.1 (appendix G) and of XPath (Functions and Operators 3.1, section 5.6.1).

XPath adds anchors, lazy quantifiers, back-references and flags. Where it has an error and other engines agree on a
meaning, that is taken too: `\\b`, `\\B`, flags in front as in `(?i)`, `\\xA0`, and any punctuation after a backslash.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from surnia.datatypes.intervals import Intervals, complement, intersection, union
from surnia.datatypes.regexes.characters import CODE_POINTS, escaped, in_any_case, listed, with_property
from surnia.datatypes.values import NotUnderstoodError
from surnia.monitoring.polling import poll

INVALID = "an invalid pattern"
TOO_LARGE = "a pattern too large to handle"
MAX_SIZE = 100_000  # of a pattern, and of a count in it

_SINGLE_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"} | {character: character for character in "\\|.?*+(){}-[]^"}
_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_QUANTITY = re.compile(r"\{([0-9]+)(,([0-9]*))?\}")
_PROPERTY = re.compile(r"\{([^}]*)\}")
_HEXADECIMAL = re.compile("[0-9A-Fa-f]{2}")


class Characters(NamedTuple):
    members: Intervals  # code points


class Anchor(NamedTuple):
    place: str  # "start", "end", "line start", "line end", "word boundary" or "non-boundary"


class BackReference(NamedTuple):
    number: int
    ignores_case: bool


class Group(NamedTuple):
    branches: list[list[Piece]]
    number: int | None  # None if it captures nothing


class Piece(NamedTuple):
    atom: Characters | Anchor | BackReference | Group
    least: int = 1
    most: int | None = 1
    lazy: bool = False


class Regex(NamedTuple):
    branches: list[list[Piece]]
    groups: int  # how many capture


@lru_cache(256)
def parse(pattern: str, flags: str | None = None) -> Regex:
    """A pattern of XSD; or with flags, which may be empty, one of XPath. Raises NotUnderstoodError."""
    if len(pattern) > MAX_SIZE:
        raise NotUnderstoodError(TOO_LARGE)
    reader = _Reader(pattern, None) if flags is None else _Reader(*_without_flags(pattern, flags))
    opened = [Group([[]], None)]
    closed: set[int | None] = set()
    count = 0
    while reader.peek():
        if reader.skip("("):
            captures = flags is None or not reader.skip("?:")
            count += captures
            opened.append(Group([[]], count if captures else None))
        elif reader.skip("|"):
            opened[-1].branches.append([])
        else:
            atom = opened.pop() if len(opened) > 1 and reader.skip(")") else reader.atom(count)
            if isinstance(atom, Group):
                closed.add(atom.number)
            _require(not isinstance(atom, BackReference) or atom.number in closed)
            opened[-1].branches[-1].append(Piece(atom, *reader.quantifier(), flags is not None and reader.skip("?")))
    _require(len(opened) == 1)
    return Regex(opened[0].branches, count)


def parse_replacement(text: str, groups: int) -> list[str | int]:
    """That of fn:replace, for a pattern with so many groups: texts, and the numbers of groups. 0 is the whole match."""
    parts: list[str | int] = []
    for plain, quoted, digits in re.findall(r"([^\\$]+)|\\([\\$])|\$([0-9]{1,9})|.", text, re.DOTALL):
        if not (plain or quoted or digits):
            raise NotUnderstoodError("an invalid replacement")
        while digits and int(digits) > max(groups, 9):  # the digits that name no group are text
            digits, plain = digits[:-1], digits[-1] + plain
        if digits and int(digits) <= groups:
            parts.append(int(digits))
        if plain or quoted:
            parts.append(plain or quoted)
    return parts


def _without_flags(pattern: str, flags: str) -> tuple[str, str]:
    """The pattern after the flags `q` and `x`, and the flags with any that it has in front."""
    _require(set(flags) <= set("smixq"))
    if "q" in flags:
        return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", pattern), flags
    if inline := re.match(r"\(\?([smix]+)\)", pattern):
        pattern, flags = pattern[inline.end() :], flags + inline[1]
    if "x" not in flags:
        return pattern, flags
    kept, depth, is_escaped = [], 0, False
    for character in pattern:
        if depth > 0 or character not in " \t\n\r":
            kept.append(character)
            depth += 0 if is_escaped else {"[": 1, "]": -1}.get(character, 0)
            is_escaped = character == "\\" and not is_escaped
    return "".join(kept), flags


def _require(condition: object) -> None:
    if not condition:
        raise NotUnderstoodError(INVALID)


def _number(digits: str) -> int:
    digits = digits.lstrip("0")
    if len(digits) > len(str(MAX_SIZE)):
        raise NotUnderstoodError(TOO_LARGE)
    return int(digits or "0")


class _Reader:
    """The parts of a pattern that do not nest as groups do."""

    def __init__(self, pattern: str, flags: str | None) -> None:
        self._text, self._at = pattern, 0
        self._is_xpath, self._flags = flags is not None, flags or ""

    def peek(self, length: int = 1) -> str:
        return self._text[self._at : self._at + length]

    def skip(self, expected: str) -> bool:
        found = self._text.startswith(expected, self._at)
        self._at += len(expected) if found else 0
        return found

    def quantifier(self) -> tuple[int, int | None]:
        if self.peek() in _QUANTIFIERS:
            return _QUANTIFIERS[self._next()]
        if self.peek() != "{":
            return 1, 1
        first, comma, last = self._match(_QUANTITY).groups()
        least = _number(first)
        most = _number(last) if last else None if comma else least
        _require(most is None or least <= most)
        return least, most

    def atom(self, groups: int) -> Characters | Anchor | BackReference:
        """`groups` have been opened so far."""
        if self._is_xpath:
            line = "line " if "m" in self._flags else ""
            places = {"^": line + "start", "$": line + "end", r"\b": "word boundary", r"\B": "non-boundary"}
            if written := next(filter(self.skip, places), None):
                return Anchor(places[written])
            if re.fullmatch(r"\\[1-9]", self.peek(2)):
                self.skip("\\")
                digits = self._next()
                while re.fullmatch("[0-9]", self.peek()) and int(digits + self.peek()) <= groups:
                    digits += self._next()
                return BackReference(int(digits), "i" in self._flags)
        return Characters(self._characters())

    def _characters(self) -> Intervals:
        if self.skip("["):
            return self._class()
        if self.skip("."):
            return complement(listed("" if "s" in self._flags else "\n\r"), CODE_POINTS)
        _require(self.peek() not in "?*+{})")
        found = self._character_or_set()
        return self._range(found, found) if isinstance(found, str) else found

    def _range(self, first: str, last: str) -> Intervals:
        members = ord(first), ord(last) + 1
        return in_any_case(members) if "i" in self._flags else members

    def _next(self) -> str:
        poll()
        character = self.peek()
        _require(character)
        self._at += 1
        return character

    def _match(self, expression: re.Pattern[str]) -> re.Match[str]:
        found = expression.match(self._text, self._at)
        if found is None:
            raise NotUnderstoodError(INVALID)
        self._at = found.end()
        return found

    def _character_or_set(self) -> str | Intervals:
        character = self._next()
        _require(character not in "[]")
        if character != "\\":
            return character
        letter = self._next()
        if letter in _SINGLE_ESCAPES:
            return _SINGLE_ESCAPES[letter]
        if self._is_xpath and letter.isascii() and not letter.isalnum():
            return letter
        if self._is_xpath and letter == "x":
            return chr(int(self._match(_HEXADECIMAL)[0], 16))
        members = with_property(self._match(_PROPERTY)[1]) if letter in "pP" else escaped(letter)
        if members is None:
            raise NotUnderstoodError(INVALID)
        return complement(members, CODE_POINTS) if letter == "P" else members

    def _class(self) -> Intervals:
        """What follows an opening bracket: groups, each less all that comes after it."""
        groups = [self._group()]
        while self.skip("-["):
            groups.append(self._group())
        _require(self.skip("]" * len(groups)))
        members = groups.pop()
        while groups:
            members = intersection((groups.pop(), complement(members, CODE_POINTS)), CODE_POINTS)
        return members

    def _group(self) -> Intervals:
        negated = self.skip("^")
        parts = {tuple(self._part())}
        while self.peek() != "]" and self.peek(2) != "-[":
            parts.add(tuple(self._part()))
        return complement(union(parts), CODE_POINTS) if negated else union(parts)

    def _part(self) -> Intervals:
        bare_hyphen = self.peek() == "-"
        first = self._character_or_set()
        if not isinstance(first, str):
            return first
        if self.peek(2) in ("-[", "-]") or self.peek(3) == "--[" or not self.skip("-"):
            return self._range(first, first)
        _require(not bare_hyphen and self.peek() != "-")
        last = self._character_or_set()
        if not isinstance(last, str) or last < first:
            raise NotUnderstoodError(INVALID)
        return self._range(first, last)
