"""Annotation assertions as clauses: with their property's own tag where that fits, and else as `property_value`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.formats.obo.common_tags import OBSOLESCENCE_REASON, TERMS_MERGED
from surnia.formats.obo.document import OF_MERGED, Note, OboDocument
from surnia.formats.obo.spelling import is_trimmed, is_word, quoted, unquoted, xref
from surnia.formats.obo.tags import CHARACTERISTICS, FLAGS, SCOPES, TERM, TYPEDEF, TYPEDEF_FLAGS, property_of
from surnia.formats.templating import are_plain
from surnia.model.arrays import Ids, Mask, distinct, ids, where
from surnia.model.term import ANNOTATED

_XREF, _LABEL = property_of("xref"), property_of("name")
_COMMON = ("name", "namespace", "def", "comment", "xref", "created_by", "creation_date", *SCOPES)
_TEMPLATES = ("expand_assertion_to", "expand_expression_to")
_MANY = ("alt_id", "subset", "synonym", "xref", "replaced_by", "consider", *_TEMPLATES)


class _Assertion(NamedTuple):
    axiom: int
    subject: str
    value: int
    text: str
    is_plain: bool


_Clause = tuple[str, list[Note]] | None  # its value, and the annotations that are not part of that
_Form = Callable[[OboDocument, str, _Assertion, list[Note]], _Clause]


def write(obo: OboDocument, preference: dict[int, int]) -> None:
    """`preference` has the approximations that are no axioms themselves, and is lower for those to be shown first."""
    table, axioms = obo.table, obo.shown.axioms
    axioms = axioms[table.are(table.bare(axioms), m.AnnotationAssertion)]
    axioms = axioms[table.are(table.argument(table.bare(axioms), 1), m.IRI)]
    properties, obsolete = table.argument(table.bare(axioms), 0), obo.flagged("is_obsolete")
    for property in distinct(properties).tolist():
        iri = table.string(property)
        key, form = _FORMS.get(iri, ("", None))
        tag, taken = "synonym" if key in SCOPES else key, set[str]()
        chosen = axioms[properties == property]
        if key in _COMMON:
            chosen = _in_bulk(obo, key, tag, chosen)
        found = list(_assertions(obo, chosen))
        if form and tag not in _MANY and len({each.subject for each in found}) < len(found):
            found.sort(key=lambda each: (preference.get(each.axiom, 0), each.text, sorted(obo.notes(each.axiom))))
        for each in found:
            kind, notes = TERM if each.subject in obo.classes else TYPEDEF, obo.notes(each.axiom)
            if key in ("id", "shorthand") and not notes and _is_heading(obo, key, each):
                obo.open(kind, each.subject, each.axiom)
                continue
            if each.subject in taken and each.axiom in preference:
                continue
            fits = form and each.subject not in taken and _fits(obo, tag, kind, each, obsolete)
            clause = form(obo, key, each, notes) if form and fits else None
            if clause and (end := obo.qualifiers(clause[1])) is not None:
                if key not in OF_MERGED:
                    obo.use(key)
                obo.add(kind, each.subject, tag, clause[0] + end, each.axiom)
                if tag not in _MANY:
                    taken.add(each.subject)
                if len(clause[1]) < len(notes):
                    _use_tags(obo, tag, notes, clause[1])
                if tag == "name":
                    obo.labels[each.subject] = each.text
                elif tag == "alt_id":
                    _merge(obo, each)
            elif (value := property_value(obo, iri, each.value)) and (end := obo.qualifiers(notes)) is not None:
                related = kind == TERM and iri in obo.metadata and table.constructor(each.value) is m.IRI
                obo.add(kind, each.subject, "relationship" if related else "property_value", value + end, each.axiom)


def _in_bulk(obo: OboDocument, key: str, tag: str, axioms: Ids) -> Ids:
    """Write the clauses of terms that are a plain text, and for a definition or synonym its xrefs. Return the rest."""
    table, bare, listing = obo.table, obo.table.bare(axioms), tag in ("def", "synonym")
    subjects, values = table.argument(bare, 1), table.argument(bare, 2)
    simple = obo.are_terms(subjects) & are_plain(table, values) & (listing | (axioms == bare))
    if tag not in _MANY:
        simple &= np.bincount(subjects)[subjects] == 1
    owners, notes = table.all_arguments(axioms)
    simple[owners[table.tags[notes] == ANNOTATED]] = False
    chosen = simple[owners] & (axioms != bare)[owners] & table.are(notes, m.Annotation)
    owners, notes = owners[chosen], notes[chosen]
    xrefs = table.argument(notes, 1)
    usable = (table.argument(notes, 0) == table.named(m.AnnotationProperty, _XREF)) & _are_trimmed(table.strings(xrefs))
    simple[owners[~usable]] = False
    if not listing:
        simple &= _are_trimmed(table.strings(values))
    texts = list(map(quoted if listing else xref if tag == "xref" else unquoted, table.strings(values[simple])))
    owners, xrefs = owners[simple[owners]], xrefs[simple[owners]]
    if listing:
        listed = list(map(xref, table.strings(xrefs)))
        spans = pairwise([0, *np.cumsum(np.bincount(owners, minlength=len(axioms))[simple]).tolist()])
        scope = f" {key}" if key in SCOPES else ""
        texts = [f"{text}{scope} [{_xref_list(listed[a:b])}]" for text, (a, b) in zip(texts, spans, strict=True)]
    obo.add_to_terms(subjects[simple], tag, texts, axioms[simple])
    if simple.any():
        obo.use(key)
    if len(xrefs):
        obo.use("xref")
    if tag == "name":
        obo.labels.update(zip(table.strings(subjects[simple]), table.strings(values[simple]), strict=True))
    return ids(axioms[~simple])


def _xref_list(xrefs: list[str]) -> str:
    return ", ".join(sorted(sorted(xrefs), key=str.lower) if len(xrefs) > 1 else xrefs)


def _are_trimmed(texts: list[str]) -> Mask:
    return np.fromiter(map(is_trimmed, texts), dtype=np.bool_, count=len(texts))


def property_value(obo: OboDocument, property: str, value: int) -> str | None:
    table, identifier = obo.table, obo.naming.identifier
    if table.constructor(value) is m.Literal:
        text, datatype, _ = map(table.string, table.arguments_of(value))
        words = [identifier(property), quoted(text), identifier(datatype)]
    elif table.constructor(value) is m.IRI and property not in obo.all_roles:  # or it would be read as a fact
        words = [identifier(property), identifier(table.string(value))]
    else:
        return None
    return " ".join(filter(None, words)) if all(words) else None


def _assertions(obo: OboDocument, axioms: Ids) -> Iterator[_Assertion]:
    """Those about something that can have a stanza."""
    table, bare = obo.table, obo.table.bare(axioms)
    subjects, values = table.strings(table.argument(bare, 1)), table.argument(bare, 2)
    known = [iri in obo.classes or iri in obo.roles or iri in obo.metadata for iri in subjects]
    kept = where(np.array(known, dtype=np.bool_))
    subjects, values = [subjects[position] for position in kept.tolist()], values[kept]
    columns = axioms[kept].tolist(), subjects, values.tolist(), table.strings(values), are_plain(table, values).tolist()
    return map(_Assertion, *columns)


def _is_heading(obo: OboDocument, key: str, each: _Assertion) -> bool:
    if not each.is_plain or each.text != obo.naming.identifier(each.subject):
        return False
    return key == "id" or (each.subject not in obo.classes and obo.naming.is_shorthand(each.text))


def _fits(obo: OboDocument, tag: str, kind: str, each: _Assertion, obsolete: set[str]) -> bool:
    """Whether the tag would be read as this annotation, in this stanza, and change nothing else."""
    if tag == "alt_id":
        if kind != TERM or not is_word(each.text):
            return False
        merged = obo.naming.expanded(each.text)
        return merged in obsolete or merged not in obo.classes
    if kind == TERM:
        return tag not in TYPEDEF_FLAGS and tag not in _TEMPLATES
    if tag == "xref":
        return obo.naming.keeps_identity(each.subject, each.text)
    # A stanza has a flag once, and one that is true has made it what it is.
    is_true = each.value == obo.boolean("true")
    if tag in ("is_metadata_tag", "is_class_level"):
        return is_true == (each.subject in (obo.metadata if tag == "is_metadata_tag" else obo.class_level))
    return not is_true or each.subject in obo.metadata or tag not in CHARACTERISTICS


def _use_tags(obo: OboDocument, tag: str, notes: list[Note], rest: list[Note]) -> None:
    for each in notes:
        if each not in rest:
            obo.use("name" if tag == "xref" else "has_synonym_type" if each.is_iri else "xref")
            if each.description:
                obo.use("name")


def _merge(obo: OboDocument, each: _Assertion) -> None:
    table, old = obo.table, obo.naming.expanded(each.text)
    obo.declare_class(old)
    obo.implied |= {
        obo.assertion(property_of("is_obsolete"), old, obo.boolean("true")),
        obo.assertion(property_of("replaced_by"), old, table.named(m.IRI, each.subject)),
        obo.assertion(OBSOLESCENCE_REASON, old, table.named(m.IRI, TERMS_MERGED)),
    }


def _text(obo: OboDocument, key: str, each: _Assertion, notes: list[Note]) -> _Clause:
    return (unquoted(each.text), notes) if each.is_plain and is_trimmed(each.text) else None


def _reference(obo: OboDocument, key: str, each: _Assertion, notes: list[Note]) -> _Clause:
    name = obo.table.constructor(each.value) is m.IRI and obo.naming.identifier(each.text)
    return (name, notes) if name else None


def _flag(obo: OboDocument, key: str, each: _Assertion, notes: list[Note]) -> _Clause:
    if key in ("is_metadata_tag", "is_class_level") and notes:
        return None
    return (each.text, notes) if each.text in ("true", "false") and each.value == obo.boolean(each.text) else None


def _definition(obo: OboDocument, key: str, each: _Assertion, notes: list[Note]) -> _Clause:
    """Or a synonym, which has its scope and perhaps a type before the xrefs."""
    if not each.is_plain:
        return None
    words, listed, rest = [quoted(each.text), key] if key in SCOPES else [quoted(each.text)], [], []
    for note in notes:
        if note.property == _XREF and is_trimmed(note.text):
            listed.append(f"{xref(note.text)} {quoted(note.description)}" if note.description else xref(note.text))
        elif note.is_iri and len(words) == 2 and (name := obo.naming.identifier(note.text)):
            words.append(name)
        else:
            rest.append(note)
    return f"{' '.join(words)} [{_xref_list(listed)}]", rest


def _xref(obo: OboDocument, key: str, each: _Assertion, notes: list[Note]) -> _Clause:
    if not each.is_plain or not is_trimmed(each.text):
        return None
    if notes and (label := min((note for note in notes if note.property == _LABEL and note.text), default=None)):
        return f"{xref(each.text)} {quoted(label.text)}", [note for note in notes if note != label]
    return xref(each.text), notes


_BY_TAG: dict[str, _Form] = {
    **dict.fromkeys(("id", "shorthand"), lambda *_: None),
    **dict.fromkeys(("name", "namespace", "alt_id", "comment", "created_by", "creation_date"), _text),
    **dict.fromkeys(("subset", "replaced_by", "consider"), _reference),
    **dict.fromkeys((*FLAGS, *TYPEDEF_FLAGS), _flag),
    **dict.fromkeys(("def", *_TEMPLATES, *SCOPES), _definition),
    "xref": _xref,
}
_FORMS: dict[str, tuple[str, _Form | None]] = {property_of(tag): (tag, form) for tag, form in _BY_TAG.items()}
