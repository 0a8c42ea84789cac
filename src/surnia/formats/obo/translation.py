"""The state of one file's translation: what its stanzas are about, and the axioms made so far."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from surnia import model as m
from surnia.formats.obo.clauses import ABSENT, Clauses, Scan
from surnia.formats.obo.identifiers import Identifiers, escaped
from surnia.formats.obo.tags import HEADER, LOGICAL_QUALIFIERS, OBO_IN_OWL, PROPERTIES, TERM, TYPEDEF, VIEW
from surnia.model.arrays import Ids, Mask, first_positions, ids, joined, mask_of, where
from surnia.model.expressions import STRING
from surnia.model.reason import Reason
from surnia.model.term import ANNOTATED
from surnia.model.vocabulary import RDFS

Notes: TypeAlias = "tuple[Ids, Ids]"
"""Annotations for a batch of terms: the position of each one's term, and the annotation."""


class Translation:
    def __init__(self, scan: Scan) -> None:
        self.scan, self.table = scan, scan.table
        self.reasons: list[Reason] = []
        self.beyond_owl: list[Reason] = []  # further reasons, as `Document` has them
        self.warnings: list[Reason] = []
        self.stanza_ids = _stanza_ids(scan)
        self.identifiers = Identifiers(scan, self.stanza_ids)
        self._axioms: list[Ids] = []
        self._lines: list[Ids] = []
        self._embedded: list[tuple[Ids, Ids]] = []
        self._properties: dict[str, int] = {}

        relations = scan.clauses(TYPEDEF, "id")
        self._relation_ids = frozenset(relations.strings())
        metadata, class_level = (scan.clauses(TYPEDEF, tag) for tag in ("is_metadata_tag", "is_class_level"))
        self.annotation_properties = self.subjects(metadata[metadata.truth()])
        named = self.subjects(relations)
        self.object_properties = named[~np.isin(named, self.annotation_properties, kind="table")]
        self.class_level = self.subjects(class_level[class_level.truth()])
        views = scan.clauses(HEADER, VIEW)
        views.refuse(views.value() != views.value()[:1], f"there can be only one {VIEW}")
        names = list(filter(None, views.strings()))
        self.view = self.table.named(m.ObjectProperty, self.identifiers.iri(names[0])) if names else None

    def subjects(self, clauses: Clauses) -> Ids:
        """The IRIs, as texts, of the stanzas that the clauses are in."""
        return self.identifiers.iris(self.stanza_ids[clauses.stanzas])

    def subject(self, kind: type[m.Term], clauses: Clauses) -> Ids:
        return self.table.make_all(kind, self.subjects(clauses))

    def named(self, kind: type[m.Term], identifiers: Ids) -> Ids:
        return self.table.make_all(kind, self.identifiers.iris(identifiers))

    def is_metadata(self, identifiers: Ids) -> Mask:
        return np.isin(self.identifiers.iris(identifiers), self.annotation_properties, kind="table")

    def strings(self, texts: Ids) -> Ids:
        """String literals."""
        return self.table.make_all(m.Literal, texts, self.table.named(m.Datatype, STRING.iri), self.table.text(""))

    def property(self, tag: str, line: int) -> int:
        """The annotation property for a tag or qualifier, which its first use declares and labels."""
        if tag not in self._properties:
            table = self.table
            iri, label = PROPERTIES.get(tag) or (OBO_IN_OWL + escaped(tag), None)
            if tag not in PROPERTIES and (":" in tag or tag in self._relation_ids):
                iri = self.identifiers.iri(tag)
            self._properties[tag] = table.named(m.AnnotationProperty, iri)
            self.add([table.make(m.Declaration, self._properties[tag])], line)
            if label:
                labelling = table.named(m.AnnotationProperty, RDFS + "label"), table.named(m.IRI, iri)
                self.add([table.make(m.AnnotationAssertion, *labelling, table.literal(label, -1, ""))], line)
        return self._properties[tag]

    def notes(self, clauses: Clauses, owners: Ids, tag: str, values: Ids) -> Notes:
        """Annotations with a tag's property, for the clauses at some positions."""
        if not len(owners):
            return owners, values
        return owners, self.table.make_all(m.Annotation, self.property(tag, clauses[owners[:1]].lines[0]), values)

    def qualifier_notes(self, clauses: Clauses) -> Notes:
        owners, names, values = clauses.qualifiers()
        if len(owners):
            kept = ~np.isin(names, [self.table.find_text(name) for name in LOGICAL_QUALIFIERS])
            owners, values = owners[kept], values[kept]
            names, first, which = np.unique(names[kept], return_index=True, return_inverse=True)
            properties = ids(list(map(self.property, self.table.strings(names), clauses.lines[owners[first]])))
            values = self.table.make_all(m.Annotation, properties[which], self.strings(values))
        return owners, values

    def annotated(self, terms: Ids, *notes: Notes) -> Ids:
        owners, annotations = joined(*(each[0] for each in notes)), joined(*(each[1] for each in notes))
        if not len(owners):
            return terms
        counts = np.bincount(owners, minlength=len(terms))
        chosen, result = where(counts > 0), terms.copy()
        members = joined(terms[chosen], annotations)[np.argsort(joined(chosen, owners), kind="stable")]
        result[chosen] = self.table.add_lists(ANNOTATED, ids(counts[chosen] + 1), members)
        return result

    def state(
        self, clauses: Clauses, kind: type[m.Axiom], *columns: np.typing.ArrayLike, notes: tuple[Notes, ...] = ()
    ) -> None:
        """One axiom for each clause, annotated with the clause's qualifiers."""
        if len(clauses):
            axioms = self.table.make_all(kind, *columns)
            self.add(self.annotated(axioms, self.qualifier_notes(clauses), *notes), clauses.lines)

    def declare(self, entities: Ids, lines: Ids) -> None:
        first = first_positions(entities)
        self.add(self.table.make_all(m.Declaration, entities[first]), lines[first])

    def add(self, axioms: np.typing.ArrayLike, lines: np.typing.ArrayLike) -> None:
        self._axioms.append(ids(axioms))
        self._lines.append(np.broadcast_to(ids(lines), self._axioms[-1].shape))

    def embed(self, axioms: Ids, lines: np.typing.ArrayLike) -> None:
        """Add axioms of `owl-axioms`, which take the place of their approximations."""
        self._embedded.append((axioms, np.broadcast_to(ids(lines), axioms.shape)))

    def are_approximations(self, terms: Ids, exact: Ids) -> Mask:
        if not len(exact):
            return np.zeros(len(terms), dtype=np.bool_)
        from surnia.formats.obo.approximations import approximations

        shown = approximations(self.table, exact)
        return mask_of(shown[shown != exact], len(self.table))[terms]

    def reasons_for(self, clauses: Clauses, cause: str) -> list[Reason]:
        """A reason or warning for each clause."""
        found = []
        for position, line in enumerate(clauses.lines.tolist()):
            values = " ".join(self.table.strings(clauses[ids([position])].values()))
            found.append(Reason(cause, None, self.scan.source.name, line, f"{clauses.tag}: {values}".strip()[:200]))
        return found

    def result(self) -> tuple[Ids, Ids]:
        """The axioms in the order of the file, and their lines."""
        axioms, exact = joined(*self._axioms), joined(*(each[0] for each in self._embedded))
        kept = ~self.are_approximations(axioms, exact)
        lines = joined(joined(*self._lines)[kept], *(each[1] for each in self._embedded))
        order = np.argsort(lines, kind="stable")
        return joined(axioms[kept], exact)[order], lines[order]


def _stanza_ids(scan: Scan) -> Ids:
    """The identifier of each [Term] and [Typedef], and ABSENT for the other stanzas."""
    columns = scan.columns
    found = np.full(len(columns.stanza_kinds), ABSENT, dtype=np.int32)
    for kind in (TERM, TYPEDEF):
        clauses = scan.clauses(kind, "id").expecting("one identifier")
        clauses.refuse(~first_positions(clauses.stanzas), "this stanza has an id already", f"is a [{kind}] missing?")
        found[clauses.stanzas] = clauses.value()
        for stanza in where((columns.stanza_kinds == scan.table.find_text(kind)) & (found == ABSENT))[:1]:
            hint = "is the file truncated?" if stanza == len(found) - 1 else None
            raise scan.error(int(columns.stanza_lines[stanza]), f"this [{kind}] has no id", hint)
    return found
