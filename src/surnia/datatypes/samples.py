"""Literals that are likely to be in some data ranges, or just outside them. None is irrational."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice, pairwise

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_SPACE, NUMBER_SPACES
from surnia.datatypes.intervals import Intervals, spans
from surnia.datatypes.ranges import Ranges
from surnia.datatypes.regexes.automata import automaton
from surnia.datatypes.spelling import spelled
from surnia.datatypes.values import NotUnderstoodError, Value, exact, floating, number
from surnia.model.vocabulary import OWL, RDF, XSD

_SAMPLES = {
    XSD + "integer": "1",
    XSD + "string": "a1",
    XSD + "decimal": "0.5",
    OWL + "rational": "1/3",
    XSD + "double": "1.0",
    XSD + "float": "1.0",
    XSD + "dateTime": "2000-01-01T00:00:00Z",
    XSD + "anyURI": "urn:example:1",
    XSD + "hexBinary": "10",
    XSD + "base64Binary": "AAA1",
    RDF + "XMLLiteral": "<a>1</a>",
    XSD + "date": "2000-01-01",
    XSD + "time": "00:00:00",
    XSD + "gYear": "2000",
    XSD + "gYearMonth": "2000-01",
    XSD + "gMonth": "--01",
    XSD + "gMonthDay": "--01-01",
    XSD + "gDay": "---01",
    XSD + "dayTimeDuration": "PT1S",
    XSD + "yearMonthDuration": "P1M",
    XSD + "duration": "P1MT1S",
}
_LONGEST = 10_000  # characters of a sample
_Spelling = tuple[str, str, str]  # a lexical form, a datatype and a language


def candidates(literals: Ranges, datatypes: Mapping[int, int], ranges: list[int], count: int) -> Iterator[int]:
    """The literals in the ranges, samples of every datatype, and then ever further variations on both."""
    table, inside = literals.table, dict.fromkeys(ranges)
    for term in (parts := list(inside)):  # which grows meanwhile
        if issubclass(table.constructor(term), m.DataRange | m.FacetRestriction):
            below = [datatypes[term]] if term in datatypes else table.arguments_of(term)
            parts += (new := [each for each in below if table.tag_of(each) and each not in inside])
            inside |= dict.fromkeys(new)
    mentioned = [term for term in inside if table.constructor(term) is m.Literal]
    yield from mentioned
    count += len(mentioned)
    iris = [table.string(term) for term in inside if table.constructor(term) is m.Datatype]
    unknown = [iri for iri in iris if iri not in DATATYPE_SPACE and iri != ANY_LITERAL]
    seeds = [(text, iri, "") for iri, text in _SAMPLES.items()] + [("a1", XSD + "string", "en")]
    seeds += [("1", iri, "") for iri in unknown if table.named(m.Datatype, iri) not in datatypes]
    spelt = [(table.string(a), table.string(b), table.string(c)) for a, b, c in map(table.arguments_of, mentioned)]
    values = [value for value in map(literals.value, mentioned) if value]
    facets = [table.arguments_of(term) for term in inside if table.constructor(term) is m.FacetRestriction]
    for text, iri, language in _spellings(seeds, spelt, values, [list(map(table.string, f)) for f in facets], count):
        literal = table.literal(text, -1 if language else table.named(m.Datatype, iri), language)
        if iri not in DATATYPE_SPACE or literals.value(literal):
            yield literal


def _spellings(
    seeds: list[_Spelling], mentioned: list[_Spelling], values: list[Value], facets: list[list[str]], count: int
) -> Iterator[_Spelling]:
    yield from seeds
    yield from ((word, XSD + "boolean", "") for word in ("true", "false"))
    yield from ((text, XSD + "duration", "") for text in ("PT0S", "-PT1S", "-P1M", "-P1MT1S"))
    lengths, languages, patterns = {0, 1, 2}, ["", "en"], []
    for facet, text in facets:
        if facet.endswith("ength") and re.fullmatch(r"\+?[0-9]{1,4}", text):
            lengths |= {max(0, int(text) + offset) for offset in (-1, 0, 1)}
        elif facet.endswith("langRange"):
            languages.append(text.replace("-*", "").replace("*", "en"))
        elif facet.endswith("pattern"):
            patterns.append(text)
    for text in (text for pattern in patterns for text in _matches(pattern, count + 20, max(lengths))):
        yield from ((text, XSD + "string", language) for language in languages)
        yield text, XSD + "anyURI", ""
    numbers = (number(value) for value in values if value.space in NUMBER_SPACES)
    bounds = sorted({Fraction(each) for each in (0, *numbers) if abs(each) < 10**300})
    for step in range(count + 1):
        for text, iri, language in (*mentioned, *seeds):
            yield from ((varied, iri, language) for varied in _varied(text, step + 1))
        for near in _near(bounds, step):
            yield from _numerals(near)
        for length in sorted(lengths):
            yield from _sequences(length, step, languages)


def _varied(text: str, distance: int) -> Iterator[str]:
    """The text with each of its last few numbers raised and lowered."""
    for found in list(re.finditer("[0-9]{1,30}", text[:_LONGEST]))[-8:]:
        for changed in (int(found[0]) + distance, int(found[0]) - distance):
            if changed >= 0:
                width = len(found[0]) if len(text) > len(found[0]) else 0
                yield f"{text[: found.start()]}{changed:0{width}}{text[found.end() :]}"


def _near(bounds: list[Fraction], step: int) -> Iterator[Fraction]:
    """Whole numbers beside each bound, and decimal and other fractions between the bounds."""
    for bound in bounds:
        yield from (Fraction(int(bound) + step), Fraction(int(bound) - step))
    scale = 10 ** len(str(step + 1))
    for low, high in pairwise([bounds[0] - 1, *bounds, bounds[-1] + 1]):
        yield from (low + (high - low) * Fraction(step + 1, parts) for parts in (scale, 7 * scale))


def _numerals(value: Fraction) -> Iterator[_Spelling]:
    for each in (Value("real", exact(value)), floating("double", value), floating("float", value)):
        with suppress(OverflowError):
            yield *spelled(each), ""


def _sequences(length: int, step: int, languages: list[str]) -> Iterator[_Spelling]:
    from base64 import b64encode

    letters = "".join(chr(ord("a") + step // 26 ** min(place, 9) % 26) for place in range(length))
    for text in (letters, *(odd + letters[1:] for odd in "1: \n" if length)):
        yield from ((text, XSD + "string", language) for language in languages)
    octets = (step % 256**length).to_bytes(length)
    yield letters, XSD + "anyURI", ""
    yield octets.hex().upper(), XSD + "hexBinary", ""
    yield b64encode(octets).decode(), XSD + "base64Binary", ""


def _matches(pattern: str, count: int, length: int) -> Iterator[str]:
    """Some texts of each length that match a pattern, the shortest first."""
    try:
        letters, moves, accepting, _ = automaton(pattern)
    except NotUnderstoodError:
        return
    characters = [_characters(members, count) for members in letters]
    reached = {0: [""]}
    for _ in range(min(length + len(moves) + count, _LONGEST)):
        following: dict[int, list[str]] = {}
        for state, texts in reached.items():
            yield from texts if accepting[state] else ()
            for letter, target in moves[state].items():
                longer = following.setdefault(target, [])
                longer += islice((text + c for text in texts for c in characters[letter]), count - len(longer))
        reached = following


def _characters(members: Intervals, count: int) -> list[str]:
    """Some of a set of characters, the letters and digits first."""
    some = [chr(code) for low, high in islice(spans(members), 20) for code in range(low, min(high, low + 128 + count))]
    return sorted(some, key=lambda c: (not c.isascii(), not c.islower(), not c.isalnum(), not c.isprintable()))[:count]
