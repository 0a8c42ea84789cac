"""The simpler axiom that a stanza shows in place of one that OBO can only nearly express.

A label with a language still gives a `name`, and a subclass axiom with an IRI in an annotation an `is_a`. The exact
axiom is then in the header's `owl-axioms`, and the reader drops its approximation.
"""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.formats.obo.tags import SCOPES, property_of, property_term
from surnia.formats.templating import are_plain
from surnia.model.arrays import Ids, Mask, ids, where
from surnia.model.table import TermTable
from surnia.model.term import ANNOTATED


def approximations(table: TermTable, terms: Ids) -> Ids:
    """For each axiom or ontology annotation, its approximation, which is nearly always itself.

    Its text has no language or carriage return, and that of a name or comment no white space at its ends. Its
    annotations have none of their own, except the description of a listed xref, and but for a synonym's type their
    values are plain strings.
    """
    found, bare = terms.copy(), table.bare(terms)
    simplified = bare.copy()
    annotating = where(table.are(bare, m.AnnotationAssertion, m.Annotation))
    annotating = annotating[table.are(table.argument(bare[annotating], -1), m.Literal)]
    values = table.argument(bare[annotating], -1)
    unquoted = [property_term(table, tag) for tag in ("name", "comment")]
    trimmed = np.isin(table.argument(bare[annotating], 0), unquoted) & ~_are_typed(table, values)
    odd = (table.argument(values, 2) != table.text("")) | _have_returns(table, values)
    odd[trimmed] |= np.array([text != text.strip() for text in table.strings(values[trimmed])], dtype=np.bool_)
    for position, value, trim in zip(
        annotating[odd].tolist(), values[odd].tolist(), trimmed[odd].tolist(), strict=True
    ):
        text, (_, datatype, language) = _without_returns(table.string(value)), table.arguments_of(value)
        literal = table.literal(text.strip() if trim else text, -1 if table.string(language) else datatype, "")
        arguments = table.arguments_of(bare[position])
        simplified[position] = table.add(table.tag_of(bare[position]), [*arguments[:-1], literal])
    changed = simplified != bare
    annotated = where(terms != bare)
    owners, notes = table.all_arguments(terms[annotated])
    rest = notes != bare[annotated][owners]
    owners, notes = annotated[owners[rest]], notes[rest]
    odd = ~_are_simple(table, notes)
    for owner, note in zip(owners[odd].tolist(), notes[odd].tolist(), strict=True):
        changed[owner] |= not _is_described_xref(table, bare[owner], note)
    for position in where(changed).tolist():
        simple = [new for each in table.annotations_of(terms[position]) for new in _simple(table, each)]
        found[position] = table.annotated(simplified[position], simple)
    return found


def _are_typed(table: TermTable, literals: Ids) -> Mask:
    return ~are_plain(table, literals) & np.equal(table.argument(literals, 2), table.text(""))


def _have_returns(table: TermTable, terms: Ids) -> Mask:
    if b"\r" not in table.concatenate(terms):
        return np.zeros(len(terms), dtype=np.bool_)
    return np.array(["\r" in text for text in table.strings(terms)], dtype=np.bool_)


def _without_returns(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _are_simple(table: TermTable, notes: Ids) -> Mask:
    simple = table.are(notes, m.Annotation)
    properties, values = (table.argument(notes[simple], position) for position in range(2))
    typing = (properties == property_term(table, "has_synonym_type")) & table.are(values, m.IRI)
    simple[where(simple)] = typing | (are_plain(table, values) & ~_have_returns(table, values))
    return simple


def _is_described_xref(table: TermTable, axiom: int, note: int) -> bool:
    """Whether it is an xref with just a label, on a definition or a synonym."""
    parts = ids(table.arguments_of(note))
    if table.constructor(axiom) is not m.AnnotationAssertion or table.tag_of(note) != ANNOTATED or len(parts) != 2:
        return False
    if not _are_simple(table, parts).all() or not all(table.strings(table.argument(parts, 1))):
        return False
    listing, *properties = table.strings(table.argument(ids([axiom, *parts]), 0))
    return properties == [property_of("xref"), property_of("name")] and listing in map(property_of, ("def", *SCOPES))


def _simple(table: TermTable, note: int) -> list[int]:
    bare = table.arguments_of(note)[0] if table.tag_of(note) == ANNOTATED else note
    property, value = table.arguments_of(bare)
    if table.constructor(value) is m.AnonymousIndividual:
        return []
    if property == property_term(table, "has_synonym_type") and table.constructor(value) is m.IRI:
        return [bare]
    return [table.make(m.Annotation, property, table.literal(_without_returns(table.string(value)), -1, ""))]
