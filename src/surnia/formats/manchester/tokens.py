"""Splits Manchester syntax into tokens, and keeps a parser's place among them."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from surnia.errors import InputError, did_you_mean
from surnia.model.names import CONCEPT_REFERENCE

NAME, STRING, END = "name", "string", "end"

# What follows the < of a facet is a space, = or a literal.
FULL_IRI = r"""<(?![=\s"]|[-+.]?\d)[^<>\x00-\x1f]*+>"""
WORD = r"""(?![?'#])(?:[^\s()\[\]{},<>"^@\\\x00-\x1f]++|\\\S)++"""
STRING_LITERAL = r'"(?:[^"\\]++|\\[\s\S])*+"(?:@[A-Za-z0-9_-]++)?'
# A quote within a word does not end a label: 'Crohn's disease'.
LABEL = r"""'(?:[^'\\\n]++|\\.|'(?![\s()\[\]{},]|$))*+'"""
_WHOLE = (FULL_IRI, STRING_LITERAL, LABEL, CONCEPT_REFERENCE)
_MARKS = frozenset([*"()[]{},?^<>", "^^", "->", "<=", ">="])
_UNFINISHED = {
    '"': ("this string has no closing quote", "is the text cut short?"),
    "'": ("this label has no closing quote", "write a quote within a label as \\'"),
    "@": ("a language tag must follow its string directly", None),
}
_LOOK_AHEAD = 4


class Cursor:
    """The `tokens` of a text, the `keys` that say what each is, and the position `at` of the next one.

    A key is a keyword in its usual spelling, a punctuation mark, NAME (which includes numbers), STRING or END.
    """

    def __init__(self, text: str, file: str | None, keywords: Mapping[str, str], prefixes: Collection[str]) -> None:
        self.text, self.file, self.at = text, file, 0
        # SubClassOf:A is two tokens, unless there is a prefix of that name.
        headings = sorted({word for word in keywords.values() if word[-1] == ":" and word[:-1] not in prefixes})
        token = "|".join([*_WHOLE, "->", f"(?=[A-Z])(?:{'|'.join(headings)})", WORD, r"\^\^|[<>]=|\S"])
        self.tokens: list[str] = []
        self.offsets: list[int] = []
        for match in re.finditer(rf"(?:\s++|#.*+)*+({token}|\Z)", text):
            self.tokens.append(match[1])
            self.offsets.append(match.start(1))
            if match[1] in _UNFINISHED:
                cause, hint = _UNFINISHED[match[1]]
                raise self.error(cause, len(self.tokens) - 1, hint)
        self.tokens += [""] * _LOOK_AHEAD
        self.offsets += [len(text)] * _LOOK_AHEAD
        keys = {token: keywords.get(token.lower()) or _key(token) for token in set(self.tokens)}
        self.keys = list(map(keys.__getitem__, self.tokens))

    def take(self, key: str) -> bool:
        """Step over the next token if it has this key."""
        found = self.keys[self.at] == key
        self.at += found
        return found

    def expect(self, key: str, wanted: str | None = None) -> None:
        if not self.take(key):
            raise self.unexpected(wanted or key)

    def unexpected(self, wanted: str, hint: str | None = None) -> InputError:
        token = self.tokens[self.at]
        if not token:
            cut = "is it truncated?" if self.file else None
            return self.error(f"the {'file' if self.file else 'text'} ends where {wanted} should be", hint=hint or cut)
        if token == "<":
            hint = "does an IRI lack its closing >?"
        return self.error(f"expected {wanted}, but found {token[:60]!r}", hint=hint)

    def error(self, cause: str, at: int | None = None, hint: str | None = None) -> InputError:
        return self.placed(InputError(cause, hint=hint), self.at if at is None else at)

    def placed(self, error: InputError, at: int) -> InputError:
        """The error, pointing at a token: by line and column in a file, and with a caret in a question."""
        offset = min(self.offsets[at], len(self.text.rstrip()))
        start = self.text.rfind("\n", 0, offset) + 1
        error.column = offset - start + 1
        if self.file is not None:
            error.file, error.line = self.file, self.text.count("\n", 0, offset) + 1
        else:
            first = max(start, offset - 80)
            excerpt = self.text[first : offset + 80].partition("\n")[0].replace("\t", " ")
            error.cause += f" (column {error.column})\n  {excerpt}\n  {' ' * (offset - first)}^"
        return error


def _key(token: str) -> str:
    if not token:
        return END
    if token in _MARKS or token == "\\" or token < " ":
        return token
    return STRING if token[0] == '"' else NAME


def similar(word: str, known: Collection[str]) -> str | None:
    """A hint for a misspelt keyword."""
    return did_you_mean(word[:60], list(known), cutoff=0.75)
