"""The tokens of a query, and the RDF terms among them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from surnia.errors import InputError
from surnia.formats.iris import resolve
from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI
from surnia.model.vocabulary import XSD, is_absolute
from surnia.monitoring.polling import poll
from surnia.sparql.algebra import Variable
from surnia.sql.constants import IRI, Constant

_LOCAL = r"(?:[\w:\u00b7\u0300-\u036f-]|%[0-9A-Fa-f]{2}|\\[_~.!$&'()*+,;=/?\#@%-])"
_TOKEN = re.compile(
    rf"""(?P<space>(?:\s|\#[^\n\r]*)+)
    |(?P<iri><(?:[^<>"{{}}|^`\\\x00-\x20]|\\[uU])*>)
    |(?P<string>\"\"\"(?:"{{0,2}}(?:[^"\\]|\\.))*\"\"\"|'''(?:'{{0,2}}(?:[^'\\]|\\.))*'''
        |"(?:[^"\\\n\r]|\\.)*"|'(?:[^'\\\n\r]|\\.)*')
    |(?P<variable>[?$]\w[\w\u00b7\u0300-\u036f]*)
    |(?P<blank>_:\w(?:[\w.-]*[\w-])?)
    |(?P<double>(?:[0-9]++\.?[0-9]*+|\.[0-9]+)[eE][+-]?[0-9]+)|(?P<decimal>[0-9]*\.[0-9]+)|(?P<integer>[0-9]+)
    |(?P<name>(?:[^\W\d_](?:[\w.-]*[\w-])?)?:(?:(?!-){_LOCAL}(?:\.*{_LOCAL})*)?)
    |(?P<language>@[A-Za-z]+(?:-[A-Za-z0-9]+)*)
    |(?P<word>[A-Za-z]\w*)
    |(?P<sign>\^\^|&&|\|\||[!<>]=|.)""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", re.DOTALL)
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_NUMBERS = ("integer", "decimal", "double")
_T = TypeVar("_T")


class Token(NamedTuple):
    sort: str
    text: str
    start: int


class Tokens:
    def __init__(self, text: str, prefixes: Mapping[str, str], file: str) -> None:
        self._text, self._file, self._position = text, file, 0
        self.prefixes = dict(prefixes)
        self.base: str | None = None
        self._tokens = []
        for match in _TOKEN.finditer(text):
            poll()
            if match.lastgroup != "space":
                self._tokens.append(Token(match.lastgroup or "", match[0], match.start()))
        self._tokens += [Token("end", "", len(text))] * 2
        if bad := re.search("[\ud800-\udfff]", text):
            raise self.error("the query is not valid Unicode", Token("", "", bad.start()))

    @property
    def next(self) -> Token:
        return self._tokens[self._position]

    @property
    def word(self) -> str:
        """The next keyword in capitals, or the next sign."""
        return self.next.text.upper() if self.next.sort in ("word", "sign") else ""

    def take(self) -> Token:
        poll()
        token = self.next
        self._position += token.sort != "end"
        return token

    def accept(self, *words: str) -> str:
        if (word := self.word) not in words:
            return ""
        self.take()
        return word

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected(word)

    def separated(self, sign: str, operand: Callable[[], _T], combine: Callable[[str, tuple[_T, ...]], _T]) -> _T:
        """One operand, or several with a sign between them."""
        operands = [operand()]
        while self.accept(sign):
            operands.append(operand())
        return combine(sign, tuple(operands)) if len(operands) > 1 else operands[0]

    def unexpected(self, wanted: str) -> InputError:
        return self.error(f"expected {wanted}, but found {self.next.text[:40] or 'the end of the query'}")

    def error(self, cause: str, at: Token | None = None, hint: str | None = None) -> InputError:
        start = (at or self.next).start
        line, column = self._text.count("\n", 0, start) + 1, start - self._text.rfind("\n", 0, start)
        return InputError(cause, self._file, line, column, hint)

    @property
    def at_variable(self) -> bool:
        return self.next.sort == "variable"

    def variable(self) -> Variable:
        if not self.at_variable:
            raise self.unexpected("a variable")
        return Variable(self.take().text[1:])

    def iri(self) -> str:
        if self.next.sort not in ("iri", "name"):
            raise self.unexpected("an IRI")
        token = self.take()
        if token.sort == "iri":
            iri = self._unescaped(token.text[1:-1], token)
            if bad := re.search(ILLEGAL_IN_IRI, iri):
                raise self.error(f"an IRI cannot have the character {bad[0]!r}", token)
            return resolve(self.base, iri) if self.base else iri
        prefix, local = token.text.split(":", 1)
        if prefix not in self.prefixes:
            raise self.error(f"the prefix {prefix}: is not declared", token, f"add PREFIX {prefix}: <...>")
        return self.prefixes[prefix] + local.replace("\\", "")

    @property
    def at_signed_number(self) -> bool:
        after = self._tokens[self._position + 1]
        return self.word in ("+", "-") and after.sort in _NUMBERS and after.start == self.next.start + 1

    def constant(self) -> Constant:
        sign = self.take().text if self.at_signed_number else ""
        if (sort := self.next.sort) in _NUMBERS:
            return Constant(XSD + sort, sign + self.take().text)
        if sort in ("iri", "name"):
            return Constant(IRI, self.iri())
        if truth := self.accept("TRUE", "FALSE"):
            return Constant(XSD + "boolean", truth.lower())
        if sort != "string":
            raise self.unexpected("a term")
        text = self.string()
        if self.next.sort == "language":
            return Constant(self.take().text.lower(), text)
        if not self.accept("^^"):
            return Constant(XSD + "string", text)
        start, datatype = self.next, self.iri()
        if fault := datatype_fault(datatype):
            raise self.error(fault, start)
        return Constant(datatype, text)

    def string(self) -> str:
        if self.next.sort != "string":
            raise self.unexpected("a string")
        token = self.take()
        quotes = 3 if token.text[:3] in ('"""', "'''") else 1
        return self._unescaped(token.text[quotes:-quotes], token)

    def _unescaped(self, text: str, token: Token) -> str:
        def character(match: re.Match[str]) -> str:
            if len(match[1]) > 1 and (code := int(match[1][1:], 16)) < 0x110000 and not 0xD800 <= code < 0xE000:
                return chr(code)
            if match[1] not in _ESCAPED:
                raise self.error(f"{match[0]} is not an escape sequence", token, "write \\\\ for a backslash")
            return _ESCAPED[match[1]]

        return _ESCAPE.sub(character, text)


def datatype_fault(iri: str) -> str | None:
    """A relative IRI could be taken for another kind of term."""
    return None if is_absolute(iri) else f"the datatype <{iri}> is not an absolute IRI"
