"""The state of one file's writing: its stanzas so far, and which axioms the reader will get from them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from surnia import model as m
from surnia.formats.obo.spelling import Naming, quoted
from surnia.formats.obo.tags import PROPERTIES, TERM, TYPEDEF, property_of, property_term
from surnia.formats.templating import are_plain
from surnia.model.arrays import Ids, Mask, ids, joined, mask_of
from surnia.model.store import AxiomStore
from surnia.model.term import ANNOTATED
from surnia.model.vocabulary import RDFS, RESERVED, XSD

# The order of tags that the OBO 1.4 specification recommends, for both kinds of stanza.
_ORDER = """is_anonymous name namespace alt_id def comment subset synonym xref builtin property_value domain range
    holds_over_chain is_anti_symmetric is_cyclic is_reflexive is_symmetric is_asymmetric is_transitive is_functional
    is_inverse_functional is_a intersection_of union_of equivalent_to disjoint_from inverse_of transitive_over
    equivalent_to_chain disjoint_over relationship created_by creation_date is_obsolete replaced_by consider
    expand_assertion_to expand_expression_to is_metadata_tag is_class_level"""
_RANKS = {tag: 2 * rank + 1 for rank, tag in enumerate(_ORDER.split())}
OF_MERGED = ("is_obsolete", "replaced_by")
"""The tags that an alt_id implies, whose clauses may yet be dropped."""


class Note(NamedTuple):
    """An annotation of an approximation."""

    property: str
    text: str
    is_iri: bool
    description: str = ""  # of an xref


class OboDocument:
    """Entities are known by their IRIs."""

    def __init__(self, shown: AxiomStore, ontology: str | None, prefixes: Mapping[str, str]) -> None:
        """`shown` has the approximation of each axiom."""
        self.shown, self.table, self.naming = shown, shown.table, Naming(ontology, prefixes)
        self.stated: list[int] = []  # the axioms that the clauses and their tags stand for
        self.implied: set[int] = set()  # those that a clause implies about another class than its stanza's
        self.labels: dict[str, str] = {}
        self._assertions = self.table.only(shown.axioms, m.AnnotationAssertion)
        self._clauses = {kind: defaultdict[str, list[tuple[int, str, int]]](list) for kind in (TERM, TYPEDEF)}
        self._tags: set[str] = set()
        self._qualifiers: dict[str, str | None] = {}
        self._notes: dict[int, Note] = {}

        classes, roles, notes = (
            {iri for iri in self.table.strings(shown.entities(kind)) if not iri.startswith(RESERVED)}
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
        self._are_terms = mask_of(self.table.texts(self.classes), len(self.table))
        self.class_level = (self.flagged("is_class_level") & self.roles.keys()) - classes

    def values(self, tag: str, subjects: set[str] | None = None) -> dict[str, list[str]]:
        """The plain strings that each subject has for a tag's property, in assertions without annotations."""
        table, chosen, found = self.table, self._having(tag), defaultdict(list)
        chosen = chosen[are_plain(table, table.argument(chosen, 2))]
        for subject, text in zip(*(table.strings(table.argument(chosen, part)) for part in (1, 2)), strict=True):
            if subjects is None or subject in subjects:
                found[subject].append(text)
        return {subject: sorted(texts) for subject, texts in found.items()}

    def flagged(self, tag: str) -> set[str]:
        """The subjects that have the value true, in an assertion without annotations."""
        table, chosen = self.table, self._having(tag)
        return set(table.strings(table.argument(chosen[table.argument(chosen, 2) == self.boolean("true")], 1)))

    def boolean(self, word: str) -> int:
        return self.table.literal(word, self.table.named(m.Datatype, XSD + "boolean"), "")

    def notes(self, axiom: int) -> list[Note]:
        table, found = self.table, []
        for each in table.annotations_of(axiom):
            if each not in self._notes:
                bare, *labels = table.arguments_of(each) if table.tag_of(each) == ANNOTATED else [each]
                property, value = table.arguments_of(bare)
                is_iri, description = table.tag_of(value) == m.IRI.TAG, table.strings(table.argument(ids(labels), 1))
                self._notes[each] = Note(table.string(property), table.string(value), is_iri, *description)
            found.append(self._notes[each])
        return found

    def qualifiers(self, notes: Sequence[Note], logical: Sequence[tuple[str, str]] = ()) -> str | None:
        """What ends a clause; None if the annotations cannot all be qualifiers. The clause must then be written."""
        if not notes and not logical:
            return ""
        for each in notes:
            if (iri := each.property) not in self._qualifiers:
                self._qualifiers[iri] = self.naming.qualifier(iri, has_stanza=iri in self.metadata)
            if each.is_iri or each.description or not self._qualifiers[iri]:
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
            self.stated.append(table.make(m.Declaration, table.named(m.AnnotationProperty, iri)))
            if label := PROPERTIES.get(tag, (None, None))[1]:
                self.stated.append(self.assertion(RDFS + "label", iri, table.literal(label, -1, "")))

    def declare_class(self, iri: str) -> None:
        self.implied.add(self.table.make(m.Declaration, self.table.named(m.Class, iri)))

    def assertion(self, property: str, subject: str, value: int) -> int:
        ends = self.table.named(m.AnnotationProperty, property), self.table.named(m.IRI, subject)
        return self.table.make(m.AnnotationAssertion, *ends, value)

    def add(self, kind: str, subject: str, tag: str, text: str, axiom: int, *, first: bool = False) -> None:
        """`first` puts it before the other clauses of its tag."""
        self._clauses[kind][subject].append((_RANKS[tag] - first, f"{tag}: {text}\n", axiom))
        self.stated.append(axiom)

    def add_to_terms(self, subjects: Ids, tag: str, texts: Iterable[str], axioms: Ids) -> None:
        """Many clauses at once."""
        clauses, rank, stated = self._clauses[TERM], _RANKS[tag], axioms.tolist()
        for subject, text, axiom in zip(self.table.strings(subjects), texts, stated, strict=True):
            clauses[subject].append((rank, f"{tag}: {text}\n", axiom))
        self.stated += stated

    def are_terms(self, names: Ids) -> Mask:
        """Which entities or IRIs have the IRI of a class that can have a stanza."""
        return self._are_terms[self.table.argument(names, 0)]

    def open(self, kind: str, subject: str, axiom: int) -> None:
        """An axiom that the stanza's heading and id say."""
        self._clauses[kind][subject].append((-1, "", axiom))
        self.stated.append(axiom)

    def comment(self, *iris: str) -> str:
        """The names of what a clause refers to, for people."""
        if iris[-1] not in self.labels:
            return ""
        if len(iris) == 2 and ":" not in self.roles.get(iris[0], ":"):  # a shorthand speaks for itself
            iris = iris[1:]
        return " ! " + " ".join(" ".join(self.labels.get(iri, "") for iri in iris).replace("\\", " ").split())

    def close(self) -> Ids:
        """Drop the stanzas that other clauses imply, such as that of an alt_id. Return all that the reader will get."""
        table = self.table
        for stanzas in self._clauses.values():
            for iri in [iri for iri, clauses in stanzas.items() if all(each[2] in self.implied for each in clauses)]:
                del stanzas[iri]
        ranks = {each[0] for stanzas in self._clauses.values() for clauses in stanzas.values() for each in clauses}
        for tag in [tag for tag in OF_MERGED if _RANKS[tag] in ranks] + (["id"] if ranks else []):
            self.use(tag)
        if any(self.naming.is_shorthand(self.naming.identifier(iri) or "") for iri in self._clauses[TYPEDEF]):
            self.use("shorthand")
        declared = [
            table.make_all(sort, table.texts(iri for iri in self._clauses[kind] if iri in names))
            for kind, sort, names in (
                (TERM, m.Class, self.classes),
                (TYPEDEF, m.ObjectProperty, self.roles),
                (TYPEDEF, m.AnnotationProperty, self.metadata),
            )
        ]
        return joined(self.stated, list(self.implied), table.make_all(m.Declaration, joined(*declared)))

    def stanzas(self) -> Iterator[str]:
        for kind, names in (TERM, self.classes), (TYPEDEF, self.roles | self.metadata):
            for iri, clauses in sorted(self._clauses[kind].items(), key=lambda each: names[each[0]]):
                clauses.sort(key=lambda each: (each[0], each[1].lower(), each[1]))  # as other writers do
                yield f"\n[{kind}]\nid: {names[iri]}\n{''.join([clause[1] for clause in clauses])}"

    def _having(self, tag: str) -> Ids:
        table, chosen = self.table, self._assertions
        chosen = chosen[table.argument(chosen, 0) == property_term(table, tag)]
        return ids(chosen[table.are(table.argument(chosen, 1), m.IRI)])
