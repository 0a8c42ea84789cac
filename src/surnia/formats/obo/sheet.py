"""The state of one file's writing: its stanzas so far, and which axioms the reader will get from them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from surnia import model as m
from surnia.formats.obo.spelling import Naming, quoted
from surnia.formats.obo.tags import OBO_IN_OWL, PROPERTIES, TERM, TYPEDEF
from surnia.model.arrays import Ids, ids, joined
from surnia.model.store import AxiomStore
from surnia.model.term import ANNOTATED
from surnia.model.vocabulary import RDFS, STANDARD_PREFIXES, XSD

# The order of tags that the OBO 1.4 specification recommends, for both kinds of stanza.
_ORDER = """is_anonymous name namespace alt_id def comment subset synonym xref builtin property_value domain range
    holds_over_chain is_anti_symmetric is_cyclic is_reflexive is_symmetric is_asymmetric is_transitive is_functional
    is_inverse_functional is_a intersection_of union_of equivalent_to disjoint_from inverse_of transitive_over
    equivalent_to_chain disjoint_over relationship created_by creation_date is_obsolete replaced_by consider
    expand_assertion_to expand_expression_to is_metadata_tag is_class_level"""
_RANKS = {tag: rank for rank, tag in enumerate(_ORDER.split())}
_RESERVED = tuple(STANDARD_PREFIXES.values())


class Note(NamedTuple):
    """An annotation of a stand-in."""

    property: str
    text: str
    is_iri: bool


def property_of(tag: str) -> str:
    return PROPERTIES[tag][0] if tag in PROPERTIES else OBO_IN_OWL + tag


class Sheet:
    """Entities are known by their IRIs."""

    def __init__(self, shown: AxiomStore, ontology: str | None, prefixes: Mapping[str, str]) -> None:
        """`shown` has the stand-in of each axiom."""
        self.shown, self.table, self.naming = shown, shown.table, Naming(ontology, prefixes)
        self.stated: list[int] = []  # the axioms that the clauses are written for
        self.implied: set[int] = set()  # those that the reader adds by itself
        self.labels: dict[str, str] = {}
        self._assertions = shown.of(m.AnnotationAssertion)
        self._clauses = {kind: defaultdict[str, list[tuple[int, str, int]]](list) for kind in (TERM, TYPEDEF)}
        self._tags: set[str] = set()
        self._qualifiers: dict[str, str | None] = {}
        self._notes: dict[int, Note] = {}

        classes, roles, notes = (
            {iri for iri in self.table.strings(shown.entities(kind)) if not iri.startswith(_RESERVED)}
            for kind in (m.Class, m.ObjectProperty, m.AnnotationProperty)
        )
        self.all_roles = set(self.table.strings(shown.entities(m.ObjectProperty)))
        metadata = (notes & self.flagged("is_metadata_tag")) - self.all_roles - classes
        wishes, short = self.values("id"), self.values("shorthand")
        xrefs = self.values("xref", (roles | metadata) - classes)
        self.naming.name_relations({iri: wishes.get(iri, []) + short.get(iri, []) for iri in roles | metadata}, xrefs)
        self.classes, self.roles, self.metadata = (
            {iri: name for iri in iris if (name := self.naming.identifier(iri, wishes.get(iri, ())))}
            for iris in (classes, roles, metadata)
        )
        self.class_level = (self.flagged("is_class_level") & self.roles.keys()) - classes

    def values(self, tag: str, subjects: set[str] | None = None) -> dict[str, list[str]]:
        """The plain strings that each subject has for a tag's property."""
        table, found = self.table, defaultdict(list)
        chosen = self._having(tag)
        chosen = chosen[table.are(table.argument(chosen, 2), m.Literal)]
        chosen = chosen[table.argument(table.argument(chosen, 2), 1) == table.named(m.Datatype, XSD + "string")]
        for subject, text in zip(*(table.strings(table.argument(chosen, part)) for part in (1, 2)), strict=True):
            if subjects is None or subject in subjects:
                found[subject].append(text)
        return {subject: sorted(texts) for subject, texts in found.items()}

    def flagged(self, tag: str) -> set[str]:
        """The subjects that have the value true, in an assertion without annotations."""
        table, chosen = self.table, self._having(tag, self.table.only(self.shown.axioms, m.AnnotationAssertion))
        return set(table.strings(table.argument(chosen[table.argument(chosen, 2) == self.boolean("true")], 1)))

    def boolean(self, word: str) -> int:
        return self.table.literal(word, self.table.named(m.Datatype, XSD + "boolean"), "")

    def notes(self, axiom: int) -> list[Note]:
        if self.table.tag_of(axiom) != ANNOTATED:
            return []
        table, found = self.table, []
        for each in table.arguments_of(axiom)[1:]:
            if each not in self._notes:
                property, value = table.arguments_of(each)
                self._notes[each] = Note(table.string(property), table.string(value), table.tag_of(value) == m.IRI._tag)
            found.append(self._notes[each])
        return found

    def qualifiers(self, notes: Sequence[Note], logical: Sequence[tuple[str, str]] = ()) -> str | None:
        """What ends a clause; None if the annotations cannot all be qualifiers. The clause must then be written."""
        if not notes and not logical:
            return ""
        for each in notes:
            if each.property not in self._qualifiers:
                self._qualifiers[each.property] = self.naming.qualifier(
                    each.property, has_stanza=each.property in self.metadata
                )
            if each.is_iri or not self._qualifiers[each.property]:
                return None
        pairs = sorted((self._qualifiers[each.property] or "", each.text) for each in notes)
        for each in notes:
            self.use(self._qualifiers[each.property] or "", each.property)
        return " {" + ", ".join(f"{name}={quoted(text)}" for name, text in (*logical, *pairs)) + "}"

    def use(self, tag: str, iri: str | None = None) -> None:
        """A tag or qualifier is in the file, so the reader declares its property and may label it."""
        if tag not in self._tags:
            self._tags.add(tag)
            table, iri = self.table, iri or property_of(tag)
            self.declare(m.AnnotationProperty, iri)
            if label := PROPERTIES.get(tag, (None, None))[1]:
                self.implied.add(self.assertion(RDFS + "label", iri, table.literal(label, -1, "")))

    def declare(self, kind: type[m.Entity], iri: str) -> None:
        self.implied.add(self.table.make(m.Declaration, self.table.named(kind, iri)))

    def assertion(self, property: str, subject: str, value: int) -> int:
        table = self.table
        return table.make(
            m.AnnotationAssertion, table.named(m.AnnotationProperty, property), table.named(m.IRI, subject), value
        )

    def add(self, kind: str, subject: str, tag: str, text: str, axiom: int) -> None:
        self._clauses[kind][subject].append((_RANKS[tag], f"{tag}: {text}\n", axiom))
        self.stated.append(axiom)

    def open(self, kind: str, subject: str, axiom: int) -> None:
        """An axiom that the stanza's heading and id say."""
        self._clauses[kind][subject].append((-1, "", axiom))
        self.stated.append(axiom)

    def comment(self, *iris: str) -> str:
        """The names of what a clause refers to, for people."""
        if iris[-1] not in self.labels:
            return ""
        return " ! " + " ".join(" ".join(self.labels.get(iri, "") for iri in iris).replace("\\", " ").split())

    def stanzas(self) -> Iterator[str]:
        """Not those that say only what the reader adds anyway, such as that an alt_id is obsolete."""
        for kind, names in (TERM, self.classes), (TYPEDEF, self.roles | self.metadata):
            for iri, clauses in sorted(self._clauses[kind].items(), key=lambda each: names[each[0]]):
                if any(clause[2] not in self.implied for clause in clauses):
                    clauses.sort()
                    yield f"\n[{kind}]\nid: {names[iri]}\n{''.join([clause[1] for clause in clauses])}"

    def close(self) -> None:
        """Note what the stanzas that will be written imply by being there."""
        for kind, sort, names in (
            (TERM, m.Class, self.classes),
            (TYPEDEF, m.ObjectProperty, self.roles),
            (TYPEDEF, m.AnnotationProperty, self.metadata),
        ):
            written = [
                iri
                for iri, clauses in self._clauses[kind].items()
                if iri in names and any(clause[2] not in self.implied for clause in clauses)
            ]
            self.stated += self.table.make_all(m.Declaration, self._named(sort, written)).tolist()
            if written:
                self.use("id")
            if kind == TYPEDEF and any(self.naming.is_shorthand(names[iri]) for iri in written):
                self.use("shorthand")

    def expressed(self) -> Ids:
        return joined(self.stated, list(self.implied))

    def _named(self, kind: type[m.Term], iris: Iterable[str]) -> Ids:
        return self.table.make_all(kind, self.table.texts(iris))

    def _having(self, tag: str, assertions: Ids | None = None) -> Ids:
        table, chosen = self.table, self._assertions if assertions is None else assertions
        chosen = chosen[table.argument(chosen, 0) == table.named(m.AnnotationProperty, property_of(tag))]
        return ids(chosen[table.are(table.argument(chosen, 1), m.IRI)])
