"""Search terms as regular expressions, in the syntax of DuckDB's RE2.

Matching is the asymmetric search at secondary strength that the specification recommends (Unicode TS 10): case is
ignored, a plain letter also matches its accented forms, and an accented one matches only itself.
"""

from __future__ import annotations

import unicodedata
from functools import cache

from surnia.snomed.ecl.syntax import SearchTerm, Strings

OWN_LETTERS = {"da fi nb nn no sv": "åäöø", "et": "õäöüšž", "es": "ñ"}
"""What some languages take for letters of their alphabets, and not for accented forms."""

_STROKED = {"ø": "o", "ł": "l", "đ": "d", "ħ": "h"}  # Unicode does not decompose these
# Spaces, punctuation and symbols. The class of all that is no letter would take RE2 far longer to compile.
_WORD_START = r"(?:^|[\x00-/:-@\[-`{-\xB1\xB4\xB6-\xBF\xD7\xF7\x{2000}-\x{206F}\x{2190}-\x{2BFF}\x{3000}-\x{303F}])"
_UNSPACED = "\u2e80"  # the scripts from here on put no space between words


def matches(cell: str, strings: Strings, own_letters: str = "") -> str:
    """The SQL condition that a text matches one of the alternatives."""
    return f"({' OR '.join(_matches(cell, term, own_letters) for term in strings.alternatives)})"


def _matches(cell: str, term: SearchTerm, own_letters: str) -> str:
    if term.technique == "exact":
        return f"regexp_full_match({cell}, '{''.join(map(_literal, term.parts[0]))}')"
    parts = [unicodedata.normalize("NFC", part) for part in term.parts]
    patterns = ["".join(_letter(each, own_letters) for each in part) for part in parts]
    if term.technique == "wild":
        anchored = f"^{'.*'.join(patterns)}$".removeprefix("^.*")  # so that RE2 may start from the end
        return f"regexp_matches({cell}, '(?is){anchored}')"
    starts = [_WORD_START if part[0].isalnum() and part[0] < _UNSPACED else "" for part in parts]
    words = (f"regexp_matches({cell}, '(?i){start}{pattern}')" for start, pattern in zip(starts, patterns, strict=True))
    return f"({' AND '.join(words)})"


def _letter(character: str, own_letters: str) -> str:
    accented = "".join(each for each in _accented().get(character.lower(), "") if each not in own_letters)
    return f"[{character}{accented}]" if accented else _literal(character)


def _literal(character: str) -> str:
    """Nothing in it is special to RE2 or to SQL."""
    return character if character.isascii() and character.isalnum() else f"\\x{{{ord(character):X}}}"


@cache
def _accented() -> dict[str, str]:
    """The small Latin and Greek letters with marks, by their base letters."""
    forms: dict[str, str] = {}
    for letter in map(chr, (*range(0xC0, 0x250), *range(0x390, 0x3CF), *range(0x1E00, 0x1F00))):
        if letter.islower() and (base := _STROKED.get(letter) or unicodedata.normalize("NFD", letter)[0]) != letter:
            forms[base] = forms.get(base, "") + letter
    return forms
