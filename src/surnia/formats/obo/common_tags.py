"""The tags that [Term] and [Typedef] stanzas share, nearly all of which become annotation assertions."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from surnia import model as m
from surnia.formats.obo.clauses import Clauses
from surnia.formats.obo.tags import BEARING, FLAGS, OBO, PROPERTIES, SCOPED_SYNONYMS, SCOPES, UNMAPPED, XREFS, letters
from surnia.formats.obo.translation import Notes, Translation
from surnia.model.arrays import Ids, Mask, ids, where
from surnia.model.vocabulary import XSD

Rule: TypeAlias = Callable[[Translation, Clauses], None]

OBSOLESCENCE_REASON, TERMS_MERGED = OBO + "IAO_0000231", OBO + "IAO_0000227"


def annotate(obo: Translation, clauses: Clauses, tag: str, values: np.typing.ArrayLike, *notes: Notes) -> None:
    """Give each clause's stanza a value of a tag's property."""
    if len(clauses):
        columns = obo.property(tag, clauses.lines[0]), obo.subject(m.IRI, clauses), values
        obo.state(clauses, m.AnnotationAssertion, *columns, notes=notes)


def text(obo: Translation, clauses: Clauses) -> None:
    """A value of several words, such as a chain of metadata tags, is one text."""
    texts = clauses.value()
    for at in where(clauses.counts > 1).tolist():
        texts[at] = obo.table.text(" ".join(obo.table.strings(clauses[ids([at])].values())))
    annotate(obo, clauses, clauses.tag, obo.strings(texts))


def unknown(obo: Translation, clauses: Clauses) -> None:
    if not report_if_misplaced(obo, clauses):
        obo.warnings += obo.reasons_for(clauses[ids([0])], "an unknown tag is kept as an annotation")
    text(obo, clauses)


def report_if_misplaced(obo: Translation, clauses: Clauses) -> bool:
    """For a tag that has no rule where it stands: give reasons if it was meant to say something logical."""
    if clauses.tag in UNMAPPED:
        cause = "a tag has no mapping to OWL"
    elif letters(clauses.tag) in map(letters, BEARING) or letters(clauses.tag).startswith("treatxref"):
        cause = "a tag is misspelt or out of place"
    else:
        return False
    obo.reasons += obo.reasons_for(clauses, f"{cause}, and is only kept as an annotation")
    return True


def reference(obo: Translation, clauses: Clauses) -> None:
    annotate(obo, clauses, clauses.tag, obo.named(m.IRI, clauses.value()))


def flag(obo: Translation, clauses: Clauses) -> None:
    annotate(obo, clauses, clauses.tag, _booleans(obo, clauses.truth()))


def definition(obo: Translation, clauses: Clauses) -> None:
    clauses.expecting("a quoted text and a list of xrefs")
    annotate(obo, clauses, clauses.tag, obo.strings(clauses.value()), _xref_notes(obo, clauses))


def xref(obo: Translation, clauses: Clauses) -> None:
    described = where(clauses.expecting("an identifier and a quoted description", 1, 2).counts == 2)
    labels = obo.notes(clauses, described, "name", obo.strings(clauses[described].value(1)))
    annotate(obo, clauses, "xref", obo.strings(clauses.value()), labels)


def synonym(obo: Translation, clauses: Clauses) -> None:
    """`synonym: "text" SCOPE TYPE [xrefs]`, or `exact_synonym: "text" TYPE [xrefs]`."""
    table, scope = obo.table, SCOPED_SYNONYMS.get(clauses.tag)
    longest = 2 if scope else 3
    counts = clauses.expecting("a quoted text, a scope, a type and a list of xrefs", 1, longest).counts
    scopes = np.full(len(clauses), table.text(scope or "RELATED"), dtype=np.int32)
    if not scope:
        scopes[counts > 1] = clauses[counts > 1].value(1)
    scopes, first, which = np.unique(scopes, return_index=True, return_inverse=True)
    used = zip(table.strings(scopes), clauses.lines[first], strict=True)
    properties = ids([scope_property(obo, name, line) for name, line in used])
    typed = where(counts == longest)
    types = obo.notes(clauses, typed, "has_synonym_type", obo.named(m.IRI, clauses[typed].value(longest - 1)))
    columns = properties[which], obo.subject(m.IRI, clauses), obo.strings(clauses.value())
    obo.state(clauses, m.AnnotationAssertion, *columns, notes=(types, _xref_notes(obo, clauses)))


def scope_property(obo: Translation, scope: str, line: int) -> int:
    if scope in SCOPES:
        return obo.property(scope, line)
    return obo.table.named(m.AnnotationProperty, obo.identifiers.iri(scope))


def property_value(obo: Translation, clauses: Clauses) -> None:
    """An annotation; but with an object property and an identifier, an assertion about two individuals."""
    values = property_values(obo, clauses)
    facts = np.isin(obo.identifiers.iris(clauses.value()), obo.object_properties, kind="table")
    facts &= obo.table.are(values, m.IRI)
    asserted, rest = clauses[facts], clauses[~facts]
    individuals = obo.subject(m.NamedIndividual, asserted), obo.named(m.NamedIndividual, asserted.value(1))
    obo.state(asserted, m.ObjectPropertyAssertion, obo.named(m.ObjectProperty, asserted.value()), *individuals)
    properties = obo.named(m.AnnotationProperty, rest.value())
    obo.state(rest, m.AnnotationAssertion, properties, obo.subject(m.IRI, rest), values[~facts])


def property_values(obo: Translation, clauses: Clauses) -> Ids:
    """The value of each `property_value`: a literal if it has a datatype or cannot be an identifier, else an IRI."""
    table = obo.table
    typed = clauses.expecting("a property and an identifier, or a property, a value and a datatype", 2, 3).counts == 3
    values = clauses.value(1)
    literals = zip(clauses[typed].strings(1), obo.named(m.Datatype, clauses[typed].value(2)).tolist(), strict=True)
    values[typed] = [table.literal(lexical, datatype, "") for lexical, datatype in literals]
    prose = ~typed
    prose[~typed] = [len(value.split()) != 1 for value in clauses[~typed].strings(1)]
    values[prose] = obo.strings(values[prose])
    values[~typed & ~prose] = obo.named(m.IRI, values[~typed & ~prose])
    return values


def metadata_relationship(obo: Translation, clauses: Clauses) -> Clauses:
    """State the relationships whose relation is a metadata tag, and return the others."""
    metadata = obo.is_metadata(clauses.expecting("a relation and an identifier", 2).value())
    chosen = clauses[metadata]
    ends = obo.subject(m.IRI, chosen), obo.named(m.IRI, chosen.value(1))
    obo.state(chosen, m.AnnotationAssertion, obo.named(m.AnnotationProperty, chosen.value()), *ends)
    return clauses[~metadata]


def merged_entities(kind: type[m.Entity], obo: Translation, clauses: Clauses) -> None:
    """Each `alt_id` is an obsolete entity of its own, replaced by the stanza's."""
    table, old = obo.table, clauses.expecting("one identifier").value()
    obo.declare(obo.named(kind, old), clauses.lines)
    subjects = obo.named(m.IRI, old)
    for iri, value in (
        (PROPERTIES["is_obsolete"][0], _booleans(obo, np.ones(1, dtype=np.bool_))),
        (PROPERTIES["replaced_by"][0], obo.subject(m.IRI, clauses)),
        (OBSOLESCENCE_REASON, table.named(m.IRI, TERMS_MERGED)),
    ):
        property = table.named(m.AnnotationProperty, iri)
        obo.add(table.make_all(m.AnnotationAssertion, property, subjects, value), clauses.lines)


def _booleans(obo: Translation, truth: Mask) -> Ids:
    boolean = obo.table.named(m.Datatype, XSD + "boolean")
    return ids(np.where(truth, obo.table.literal("true", boolean, ""), obo.table.literal("false", boolean, "")))


def _xref_notes(obo: Translation, clauses: Clauses) -> Notes:
    owners, xrefs, described, descriptions = clauses.xrefs()
    _, notes = obo.notes(clauses, owners, "xref", obo.strings(xrefs))
    _, labels = obo.notes(clauses, owners[described], "name", obo.strings(descriptions))
    return owners, obo.annotated(notes, (described, labels))


RULES: dict[str, Rule] = {
    **dict.fromkeys(("id", "alt_id", "name", "comment", "namespace", "created_by", "creation_date"), text),
    **dict.fromkeys(("subset", "replaced_by", "consider"), reference),
    **dict.fromkeys(("synonym", *SCOPED_SYNONYMS), synonym),
    **dict.fromkeys(FLAGS, flag),
    **dict.fromkeys(XREFS, xref),
    "def": definition,
    "property_value": property_value,
}
