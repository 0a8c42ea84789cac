"""The regular expressions and replacements of XPath (Functions and Operators 3.1, section 5.6) in RE2's syntax."""

from __future__ import annotations

import re

from surnia.errors import InputError

_PIECE = re.compile(r"\\[pP]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\(\?<?[=!]|\(\?(?!P?<)|\{[0-9,]+\}|.", re.DOTALL)
_ESCAPE = re.compile(r"\\[pP]\{[^}]*\}|\\.", re.DOTALL)
# RE2's own \d and \w are of ASCII alone.
_CLASSES = {r"\d": r"\p{Nd}", r"\D": r"\P{Nd}", r"\w": r"\p{L}\p{M}\p{N}\p{S}", r"\W": r"\p{P}\p{Z}\p{C}"}
# RE2 would call these invalid, which in a FILTER drops every row without a word.
_LACKING = re.compile(r"\\[1-9icIC]|\\[pP]\{(Is.*|Cn)\}|\[.*[^\\]-\[.*|\(\?<?[=!]", re.DOTALL)
_MOST_REPEATS = 1000


def pattern(text: str, *, spaced: bool = False) -> str:
    """`spaced` is the flag x."""
    pieces = [each for each in _PIECE.findall(text) if not (spaced and each.isspace())]
    for piece in pieces:
        counts = re.findall("[0-9]{1,9}", piece) if piece[0] == "{" else []
        if any(map(_LACKING.fullmatch, (piece, *_ESCAPE.findall(piece)))) or any(
            int(n) > _MOST_REPEATS for n in counts
        ):
            raise InputError(f"{piece} is not supported in a regular expression", "query")
    return "".join(
        f"[{_CLASSES[each]}]" if each in _CLASSES else _ESCAPE.sub(lambda match: _CLASSES.get(match[0], match[0]), each)
        for each in pieces
    )


def groups(text: str) -> int:
    """How many a pattern captures."""
    return _PIECE.findall(text).count("(")


def replacement(text: str, count: int) -> str | None:
    """For a pattern with `count` groups. None if it is invalid."""

    def spelled(match: re.Match[str]) -> str:
        if match[1]:
            return "$" if match[1] == "$" else "\\\\"
        number, rest = match[2], ""
        while int(number) > max(count, 9):  # the digits that name no group are text
            number, rest = number[:-1], number[-1] + rest
        if int(number) > 9:
            raise InputError(f"${number} is not supported in a replacement: the last group is $9", "query")
        return f"\\{int(number)}" * (int(number) <= count) + rest

    if not re.fullmatch(r"(?:\\[\\$]|\$[0-9]|[^\\$])*", text):
        return None
    return re.sub(r"\\([\\$])|\$([0-9]{1,9})", spelled, text)
