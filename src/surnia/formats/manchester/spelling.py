"""The text of each constructor in Manchester syntax, shared by the file writer and by messages to people.

A compound expression is spelt with its parentheses, which `plain` takes off where it stands alone.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from surnia import model as m
from surnia.formats.manchester import keywords
from surnia.formats.manchester.expressions import BARE_LITERAL
from surnia.formats.manchester.keywords import VARIABLES, Constructor, Kind
from surnia.model.printing import quoted
from surnia.model.table import TermTable
from surnia.model.vocabulary import SWRLB, XSD

FRAME_OF = {kind: word for word, kind in keywords.FRAMES.items()}
_RESTRICTIONS = {each: word for word, constructors in keywords.RESTRICTIONS.items() for each in constructors}
_CHARACTERISTICS = {each: word for word, each in keywords.CHARACTERISTICS.items()}
_LISTS = {each: word for word, constructors in keywords.LISTS.items() for each in constructors}
_PAIRS = {
    constructor: (kind, section)
    for kind, sections in keywords.PAIRS.items()
    for section, constructor in reversed(sections.items())
}
_FACETS = {f"<{iri}>": word for word, iri in keywords.FACETS.items()}
_COMPOUND = ("(", "{", "inverse ")
_BARE = {XSD + "integer": r"0|-?[1-9][0-9]*", XSD + "decimal": r"-?[0-9]+\.[0-9]+", XSD + "boolean": "true|false"}


class Clause(NamedTuple):
    """An axiom as an item of a section. A declaration has no section; an axiom outside frames has no subject."""

    kind: Kind | None
    subject: str
    section: str
    item: str
    annotations: str = ""


def plain(text: str) -> str:
    return text[1:-1] if text[0] == "(" else text


def is_plain_word(word: str) -> bool:
    """Whether a word is read as a name wherever it stands."""
    reserved = word.lower() in keywords.IN_QUESTIONS or BARE_LITERAL.fullmatch(word)
    return not reserved and re.fullmatch(r"\w[\w.-]*", word) is not None


def annotations_of(annotations: list[str]) -> str:
    return f"Annotations: {', '.join(sorted(annotations))} " if annotations else ""


class Speller:
    """A `combine` for `unfold`: text for an expression, and a Clause for an axiom."""

    def __init__(self, table: TermTable, name: Callable[[Kind, str], str], in_frames: bool = False) -> None:
        self.table, self._name, self._in_frames = table, name, in_frames

    def __call__(self, constructor: Constructor, values: list[Any], term: int) -> str | Clause:
        if issubclass(constructor, m.Entity):
            return self._name(constructor, values[0])
        if issubclass(constructor, m.Axiom):
            return self._clause(constructor, values[:-1], term)._replace(annotations=annotations_of(values[-1]))
        if constructor is m.Literal:
            return self._literal(term, *values)
        if constructor is m.DatatypeRestriction:
            return f"{values[0]}[{', '.join(self._facets(term, values[1]))}]"
        if constructor in _RESTRICTIONS:
            return f"({self._restriction(constructor, values, term)})"
        return atom(constructor, values) if issubclass(constructor, m.Atom) else _expression(constructor, values)

    def _literal(self, term: int, text: str, datatype: str, language: str) -> str:
        iri = self.table.string(self.table.arguments_of(term)[1])
        if iri in _BARE and re.fullmatch(_BARE[iri], text):
            return text
        return quoted(text) + (f"@{language}" if language else "" if iri == XSD + "string" else f"^^{datatype}")

    def _facets(self, term: int, facets: list[str]) -> list[str]:
        """Lower bounds first. A bare bound is read as of the restricted datatype, so any other names its own."""
        table, spelt = self.table, []
        datatype, *restrictions = table.arguments_of(term)
        for restriction, text in zip(restrictions, facets, strict=True):
            own = table.arguments_of(table.arguments_of(restriction)[1])[1]
            if own != datatype and (bare := re.fullmatch(r"([<>]=?) ([-\d.]+)", text)):
                text = f'{bare[1]} "{bare[2]}"^^{self._name(m.Datatype, table.string(own))}'
            spelt.append(text)
        return sorted(spelt, key=lambda facet: (facet[0] == "<", facet))

    def _restriction(self, constructor: Constructor, values: list[Any], term: int) -> str:
        word = _RESTRICTIONS[constructor]
        if constructor.FIELDS[0].sort != "int":
            on = ", ".join(values[0]) if isinstance(values[0], list) else values[0]
            return " ".join([on, word, *values[1:]])
        number, on, filler = values
        last = self.table.arguments_of(term)[-1]
        unqualified = self.table.constructor(last) is m.Class and self.table.string(last) == m.THING.iri
        return f"{on} {word} {number}" if unqualified else f"{on} {word} {number} {filler}"

    def _clause(self, constructor: Constructor, values: list[Any], term: int) -> Clause:
        if constructor in _LISTS:
            operands = in_order(values[0])
            if len(operands) > 2 or (self._in_frames and operands[0].startswith(_COMPOUND)):
                return Clause(None, "", _LISTS[constructor], ", ".join(map(plain, operands)))
            values = operands
        if constructor is m.SubObjectPropertyOf and self._first(term) is m.ObjectPropertyChain:
            return Clause(m.ObjectProperty, values[1], "SubPropertyChain:", values[0])
        if constructor is m.ClassAssertion:
            return Clause(m.NamedIndividual, values[1], "Types:", plain(values[0]))
        if constructor in _PAIRS:
            kind, section = _PAIRS[constructor]
            return Clause(kind, plain(values[0]), section, plain(values[1]))
        if constructor in _CHARACTERISTICS:
            return Clause(m.ObjectProperty, values[0], "Characteristics:", _CHARACTERISTICS[constructor])
        match constructor:
            case m.Declaration:
                return Clause(self._first(term), values[0], "", "")
            case m.FunctionalDataProperty:
                return Clause(m.DataProperty, values[0], "Characteristics:", "Functional")
            case m.DisjointUnion:
                return Clause(m.Class, values[0], "DisjointUnionOf:", ", ".join(map(plain, in_order(values[1]))))
            case m.HasKey:
                return Clause(m.Class, plain(values[0]), "HasKey:", ", ".join(sorted(values[1]) + sorted(values[2])))
            case m.AnnotationAssertion:
                return Clause(m.NamedIndividual, values[1], "Annotations:", f"{values[0]} {values[2]}")
            case m.DLSafeRule:
                return Clause(None, "", "Rule:", " -> ".join(map(conjunction, values)).strip())
        negation = "not " if constructor in keywords.FACTS[True] else ""
        return Clause(m.NamedIndividual, values[1], "Facts:", f"{negation}{values[0]} {values[2]}")

    def _first(self, term: int) -> Any:
        return self.table.constructor(self.table.arguments_of(term)[0])


def in_order(
    texts: Iterable[str], late: tuple[str, ...] = _COMPOUND, last: tuple[str, ...] = ("((", "({")
) -> list[str]:
    """Operands: names first, then those that begin as one of `late`, or of `last`. A sole one is written twice."""
    ordered = sorted(texts, key=lambda text: (text.startswith(late), text.startswith(last), text))
    return ordered * 2 if len(ordered) == 1 else ordered


def with_short_built_ins(text: str) -> str:
    """For a rule or an atom that people read. Questions know the prefix swrlb, but files may not."""
    return re.sub(rf"<{SWRLB}(\w+)>\(", r"swrlb:\1(", text)


def _expression(constructor: Constructor, values: list[Any]) -> str:
    first = values[0]
    match constructor:
        case m.ObjectIntersectionOf | m.DataIntersectionOf:
            return f"({' and '.join(in_order(first))})"
        case m.ObjectUnionOf | m.DataUnionOf:
            return f"({' or '.join(in_order(first))})"
        case m.ObjectComplementOf | m.DataComplementOf:
            return f"(not {first})"
        case m.ObjectOneOf | m.DataOneOf:
            return f"{{{', '.join(sorted(first))}}}"
        case m.ObjectInverseOf:
            return f"inverse {first}"
        case m.ObjectPropertyChain:
            return " o ".join(first)
        case m.FacetRestriction:
            return f"{_FACETS.get(first, first)} {values[1]}"
        case m.Annotation:
            return f"{annotations_of(values[2])}{first} {values[1]}"
        case m.AnonymousIndividual:
            return f"_:{first}"
        case m.Variable:
            name = first.removeprefix(VARIABLES)
            return f"?{name}" if name != first and re.fullmatch(r"\w+", name) else f"?<{first}>"
    return f"<{first}>"


def conjunction(atoms: list[str], separator: str = ", ") -> str:
    """Built-ins come after the atoms that bind their variables."""
    return separator.join(sorted(atoms, key=lambda each: (each.startswith(f"<{SWRLB}"), each)))


def atom(constructor: Constructor, values: list[Any]) -> str:
    predicate, *arguments = values
    if constructor is m.BuiltInAtom:
        [arguments] = arguments
    elif constructor in (m.SameIndividualAtom, m.DifferentIndividualsAtom):
        predicate, arguments = "SameAs" if constructor is m.SameIndividualAtom else "DifferentFrom", values
    elif predicate[0] == "{" or predicate[-1] == "]":
        predicate = f"({predicate})"
    return f"{predicate}({', '.join(arguments)})"
