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


def annotate(work: Translation, clauses: Clauses, tag: str, values: np.typing.ArrayLike, *notes: Notes) -> None:
    """Give each clause's stanza a value of a tag's property."""
    if len(clauses):
        columns = work.property(tag, clauses.lines[0]), work.subject(m.IRI, clauses), values
        work.state(clauses, m.AnnotationAssertion, *columns, notes=notes)


def text(work: Translation, clauses: Clauses) -> None:
    """A value of several words, such as a chain of metadata tags, is one text."""
    texts = clauses.value()
    for at in where(clauses.counts > 1).tolist():
        texts[at] = work.table.text(" ".join(work.table.strings(clauses[ids([at])].values())))
    annotate(work, clauses, clauses.tag, work.strings(texts))


def unknown(work: Translation, clauses: Clauses) -> None:
    if not report_if_misplaced(work, clauses):
        work.warnings += work.remarks(clauses[ids([0])], "an unknown tag is kept as an annotation")
    text(work, clauses)


def report_if_misplaced(work: Translation, clauses: Clauses) -> bool:
    """For a tag that has no rule where it stands: give reasons if it was meant to say something logical."""
    if clauses.tag in UNMAPPED:
        cause = "a tag has no mapping to OWL"
    elif letters(clauses.tag) in map(letters, BEARING) or letters(clauses.tag).startswith("treatxref"):
        cause = "a tag is misspelt or out of place"
    else:
        return False
    work.reasons += work.remarks(clauses, f"{cause}, and is only kept as an annotation")
    return True


def reference(work: Translation, clauses: Clauses) -> None:
    annotate(work, clauses, clauses.tag, work.named(m.IRI, clauses.value()))


def flag(work: Translation, clauses: Clauses) -> None:
    annotate(work, clauses, clauses.tag, _booleans(work, clauses.truth()))


def definition(work: Translation, clauses: Clauses) -> None:
    clauses.expecting("a quoted text and a list of xrefs")
    annotate(work, clauses, clauses.tag, work.strings(clauses.value()), _xref_notes(work, clauses))


def xref(work: Translation, clauses: Clauses) -> None:
    described = where(clauses.expecting("an identifier and a quoted description", 1, 2).counts == 2)
    labels = work.notes(clauses, described, "name", work.strings(clauses[described].value(1)))
    annotate(work, clauses, "xref", work.strings(clauses.value()), labels)


def synonym(work: Translation, clauses: Clauses) -> None:
    """`synonym: "text" SCOPE TYPE [xrefs]`, or `exact_synonym: "text" TYPE [xrefs]`."""
    table, scope = work.table, SCOPED_SYNONYMS.get(clauses.tag)
    longest = 2 if scope else 3
    counts = clauses.expecting("a quoted text, a scope, a type and a list of xrefs", 1, longest).counts
    scopes = np.full(len(clauses), table.text(scope or "RELATED"), dtype=np.int32)
    if not scope:
        scopes[counts > 1] = clauses[counts > 1].value(1)
    scopes, first, which = np.unique(scopes, return_index=True, return_inverse=True)
    used = zip(table.strings(scopes), clauses.lines[first], strict=True)
    properties = ids([scope_property(work, name, line) for name, line in used])
    typed = where(counts == longest)
    types = work.notes(clauses, typed, "has_synonym_type", work.named(m.IRI, clauses[typed].value(longest - 1)))
    columns = properties[which], work.subject(m.IRI, clauses), work.strings(clauses.value())
    work.state(clauses, m.AnnotationAssertion, *columns, notes=(types, _xref_notes(work, clauses)))


def scope_property(work: Translation, scope: str, line: int) -> int:
    if scope in SCOPES:
        return work.property(scope, line)
    return work.table.named(m.AnnotationProperty, work.identifiers.iri(scope))


def property_value(work: Translation, clauses: Clauses) -> None:
    """An annotation; but with an object property and an identifier, an assertion about two individuals."""
    values = property_values(work, clauses)
    facts = np.isin(work.identifiers.iris(clauses.value()), work.object_properties, kind="table") & work.table.are(
        values, m.IRI
    )
    asserted, rest = clauses[facts], clauses[~facts]
    individuals = work.subject(m.NamedIndividual, asserted), work.named(m.NamedIndividual, asserted.value(1))
    work.state(asserted, m.ObjectPropertyAssertion, work.named(m.ObjectProperty, asserted.value()), *individuals)
    properties = work.named(m.AnnotationProperty, rest.value())
    work.state(rest, m.AnnotationAssertion, properties, work.subject(m.IRI, rest), values[~facts])


def property_values(work: Translation, clauses: Clauses) -> Ids:
    """The value of each `property_value`: a literal if it has a datatype or cannot be an identifier, else an IRI."""
    table = work.table
    typed = clauses.expecting("a property and an identifier, or a property, a value and a datatype", 2, 3).counts == 3
    values = clauses.value(1)
    literals = zip(clauses[typed].strings(1), work.named(m.Datatype, clauses[typed].value(2)).tolist(), strict=True)
    values[typed] = [table.literal(lexical, datatype, "") for lexical, datatype in literals]
    prose = ~typed
    prose[~typed] = [len(value.split()) != 1 for value in clauses[~typed].strings(1)]
    values[prose] = work.strings(values[prose])
    values[~typed & ~prose] = work.named(m.IRI, values[~typed & ~prose])
    return values


def metadata_relationship(work: Translation, clauses: Clauses) -> Clauses:
    """State the relationships whose relation is a metadata tag, and return the others."""
    metadata = work.is_metadata(clauses.expecting("a relation and an identifier", 2).value())
    chosen = clauses[metadata]
    ends = work.subject(m.IRI, chosen), work.named(m.IRI, chosen.value(1))
    work.state(chosen, m.AnnotationAssertion, work.named(m.AnnotationProperty, chosen.value()), *ends)
    return clauses[~metadata]


def merged_entities(work: Translation, clauses: Clauses, kind: type[m.Entity]) -> None:
    """Each `alt_id` is an obsolete entity of its own, replaced by the stanza's."""
    table, old = work.table, clauses.expecting("one identifier").value()
    work.declare(work.named(kind, old), clauses.lines)
    subjects = work.named(m.IRI, old)
    for iri, value in (
        (PROPERTIES["is_obsolete"][0], _booleans(work, np.ones(1, dtype=np.bool_))),
        (PROPERTIES["replaced_by"][0], work.subject(m.IRI, clauses)),
        (OBSOLESCENCE_REASON, table.named(m.IRI, TERMS_MERGED)),
    ):
        property = table.named(m.AnnotationProperty, iri)
        work.add(table.make_all(m.AnnotationAssertion, property, subjects, value), clauses.lines)


def _booleans(work: Translation, truth: Mask) -> Ids:
    boolean = work.table.named(m.Datatype, XSD + "boolean")
    return ids(np.where(truth, work.table.literal("true", boolean, ""), work.table.literal("false", boolean, "")))


def _xref_notes(work: Translation, clauses: Clauses) -> Notes:
    owners, xrefs, described, descriptions = clauses.xrefs()
    _, notes = work.notes(clauses, owners, "xref", work.strings(xrefs))
    _, labels = work.notes(clauses, owners[described], "name", work.strings(descriptions))
    return owners, work.annotated(notes, (described, labels))


RULES: dict[str, Rule] = {
    **dict.fromkeys(("id", "alt_id", "name", "comment", "namespace", "created_by", "creation_date"), text),
    **dict.fromkeys(("subset", "replaced_by", "consider"), reference),
    **dict.fromkeys(("synonym", *SCOPED_SYNONYMS), synonym),
    **dict.fromkeys(FLAGS, flag),
    **dict.fromkeys(XREFS, xref),
    "def": definition,
    "property_value": property_value,
}
