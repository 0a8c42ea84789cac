"""XPath's regular expressions, by the examples and rules of Functions and Operators 3.1, section 5.6."""

import pytest

from surnia.datatypes.regexes.matching import matches, matches_whole, replace, tokenize
from surnia.datatypes.values import NotUnderstoodError
from surnia.errors import LimitError


@pytest.mark.parametrize(
    ("pattern", "flags", "matching", "other"),
    [
        ("^a.*a$", "", "abra", "abra\n"),
        ("^b$", "m", "a\nb\n", "ab"),
        ("a.b", "s", "a\nb", "ab"),
        ("a b[ ]", "x", "ab ", "a b "),
        ("a.b", "qi", "A.B", "axb"),
        ("[a-z-[k]]", "i", "A", "K\u212a"),
        (r"\p{Lu}", "i", "A", "a"),
        (r"^(a)?(b)\1\2$", "", "bb", "abb"),
        (r"^\w\i$", "", "é:", "_a"),
    ],
)
def test_matches(pattern, flags, matching, other):
    assert matches(matching, pattern, flags) and not matches(other, pattern, flags)


@pytest.mark.parametrize("pattern", ["(", "a**", r"(a\1)", "(?=a)", "[b-a]"])
def test_invalid(pattern):
    with pytest.raises(NotUnderstoodError):
        matches("", pattern)


def test_replace_and_tokenize():
    assert replace("abracadabra", "a.*?a", "*") == "*c*bra"
    assert replace("abcd", "(ab)|(a)", r"[1=$1][2=$2]$3\$$10") == "[1=ab][2=]$ab0cd"
    assert tokenize("1,15,,24,", "(,)") == ["1", "15", "", "24", ""]
    with pytest.raises(NotUnderstoodError, match="empty"):
        tokenize("abba", ".?")


def test_a_facet_too_large_for_an_automaton_is_still_matched():
    assert matches_whole("(a{400}){400}", "a" * 160_000) and not matches_whole("(a{400}){400}", "a")


def test_endless_backtracking_is_stopped(monkeypatch):
    monkeypatch.setattr("surnia.datatypes.regexes.matching.MAX_SECONDS", 0.05)
    with pytest.raises(LimitError, match="on one text"):
        matches("a" * 80 + "x", "(.*)*(.*)*(a|aa)*[yz]$")


def test_a_pattern_that_is_too_large_to_write_out_is_refused():
    with pytest.raises(NotUnderstoodError, match="too large"):
        matches("a", "((a{1000}){1000}){1000}")
