"""Search terms as regular expressions, in the syntax of DuckDB's RE2.

Matching is the asymmetric search at secondary strength that the specification recommends (Unicode TS 10): case is
ignored, a plain letter also matches its accented forms, and an accented one matches only itself.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from surnia.snomed.ecl.syntax import SearchTerm, Strings


class Alphabet(NamedTuple):
    """How a language departs from the root collation."""

    own_letters: str = ""  # which it does not take for accented forms
    variants: Mapping[str, str] = {}  # what a letter matches, as a pattern


ALPHABETS = {
    ("fi", "sv"): Alphabet("åäöø", {"ä": "[äæ]", "ö": "[öøœ]"}),
    ("da", "nb", "nn", "no"): Alphabet("åäöø", {"æ": "[æä]", "ø": "[øö]", "å": "(?:å|aa)", "aa": "(?:å|aa)"}),
    ("et",): Alphabet("õäöüšž"),
    ("es",): Alphabet("ñ"),
}
ROOT = Alphabet()

# A word processor puts one of these in the place of another, in a search term or in a description.
_LOOK_ALIKES = ("'\u2018\u2019", '"\u201c\u201d', "-\u2010\u2011\u2013\u2014", " \u00a0\u202f")
_STROKED = {"ø": "o", "ł": "l", "đ": "d", "ħ": "h"}  # Unicode does not decompose these
# Spaces, punctuation and symbols. The class of all that is no letter would take RE2 far longer to compile.
_WORD_START = r"(?:^|[\x00-/:-@\[-`{-\xB1\xB4\xB6-\xBF\xD7\xF7\x{2000}-\x{206F}\x{2190}-\x{2BFF}\x{3000}-\x{303F}])"
_UNSPACED = "\u2e80"  # the scripts from here on put no space between words


def matches(cell: str, strings: Strings, alphabet: Alphabet = ROOT) -> str:
    """The SQL condition that a text matches one of the alternatives."""
    return f"({' OR '.join(_matches(cell, term, alphabet) for term in strings.alternatives)})"


def _matches(cell: str, term: SearchTerm, alphabet: Alphabet) -> str:
    if term.technique == "exact":
        return f"regexp_full_match({cell}, '{''.join(map(_literal, term.parts[0]))}')"
    parts = [unicodedata.normalize("NFC", part) for part in term.parts]
    letters = "(?is)aa|." if "aa" in alphabet.variants else "(?s)."
    patterns = ["".join(_letter(each, alphabet) for each in re.findall(letters, part)) for part in parts]
    if term.technique == "wild":
        anchored = f"^{'.*'.join(patterns)}$".removeprefix("^.*")  # so that RE2 may start from the end
        has_case = any(each.lower() != each.upper() for each in parts)
        flags = "(?is)" if has_case or ".*" in anchored else ""  # without them DuckDB compares a literal as it is
        return f"regexp_matches({cell}, '{flags}{anchored}')"
    starts = [_WORD_START if part[0].isalnum() and part[0] < _UNSPACED else "" for part in parts]
    words = (f"regexp_matches({cell}, '(?i){start}{pattern}')" for start, pattern in zip(starts, patterns, strict=True))
    return f"({' AND '.join(words)})"


def _letter(letter: str, alphabet: Alphabet) -> str:
    if variants := alphabet.variants.get(letter.lower()):
        return variants
    if alike := next((each for each in _LOOK_ALIKES if letter in each), ""):
        return f"[{''.join(map(_literal, alike))}]"
    accented = "".join(each for each in _accented().get(letter.lower(), "") if each not in alphabet.own_letters)
    return f"[{letter}{accented}]" if accented else _literal(letter)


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
