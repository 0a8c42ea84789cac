"""The ontology's own assertions as tables, and as the mapping assertions that read them."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.mappings.assertions import CHILD, Assertion, assertion
from surnia.model.arrays import Ids, distinct, joined, where
from surnia.model.store import AxiomStore
from surnia.sparql.algebra import TYPE
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.database import Database
from surnia.sql.forms import shared_prefix

NAME = "the ontology"
_SUBJECT, _OBJECT = (sql.Column(CHILD, name, sql.TEXT) for name in ("subject", "object"))
_PART, NODE = sql.Column(CHILD, "part", sql.INTEGER), sql.Column(CHILD, "class", sql.INTEGER)


class Facts:
    """Each table is made when it is first needed."""

    def __init__(self, store: AxiomStore, database: Database) -> None:
        self._store, self._table, self._database = store, store.table, database

    @cached_property
    def types(self) -> list[tuple[Assertion, dict[int, str]]]:
        """Rows of an individual and, in NODE, a class expression's id; and for each id, how its members begin."""
        table, axioms = self._table, self._store.of(m.ClassAssertion)
        named = self._store.entities(m.NamedIndividual)
        top = np.full(len(named), table.intern(m.THING))
        classes, members = joined(table.argument(axioms, 0), top), joined(table.argument(axioms, 1), named)
        found = []
        for kind, sort in ((IRI, m.NamedIndividual), (BLANK, m.AnonymousIndividual)):
            if len(chosen := where(table.are(members, sort))):
                nodes, texts = classes[chosen].tolist(), table.strings(members[chosen])
                stored = self._database.store("types", {"subject": texts, "class": nodes})
                by_class = defaultdict(list)
                for node, text in zip(nodes, texts, strict=True):
                    by_class[node].append(text)
                terms = (rdf.Term(kind, (_SUBJECT,)), rdf.constant(TYPE), rdf.Term(rdf.INTEGER, (NODE,)))
                leads = {node: shared_prefix(each) for node, each in by_class.items()}
                found.append((assertion(NAME, {CHILD: stored}, sql.TRUE, *terms), leads))
        return found

    def of(self, predicate: str) -> list[Assertion]:
        annotations = self._annotations.get(predicate, []) if predicate in self._annotating else []
        return self._relations.get(predicate, []) + annotations

    def spellings(self, datatype: str) -> list[str]:
        """The lexical forms of the data values that have it."""
        table = self._table
        literals = distinct(table.argument(self._store.of(m.DataPropertyAssertion), 2))
        return table.strings(literals[table.argument(literals, 1) == table.named(m.Datatype, datatype)])

    @property
    def predicates(self) -> list[str]:
        return [*self._relations, *sorted(self._annotating)]

    @property
    def relating(self) -> list[str]:
        """The predicates that are not annotation properties."""
        return list(self._relations)

    @cached_property
    def _annotating(self) -> set[str]:
        return set(self._table.strings(distinct(self._table.argument(self._store.of(m.AnnotationAssertion), 0))))

    @cached_property
    def _relations(self) -> dict[str, list[Assertion]]:
        return self._stored("facts", self._store.of(m.ObjectPropertyAssertion, m.DataPropertyAssertion))

    @cached_property
    def _annotations(self) -> dict[str, list[Assertion]]:
        return self._stored("annotations", self._store.of(m.AnnotationAssertion))

    def _stored(self, name: str, axioms: Ids) -> dict[str, list[Assertion]]:
        table = self._table
        roles, subjects, objects = (table.argument(axioms, place).copy() for place in range(3))
        inverse = table.are(roles, m.ObjectInverseOf)
        roles[inverse] = table.argument(roles[inverse], 0)
        subjects[inverse], objects[inverse] = objects[inverse], subjects[inverse]
        return self.stored(name, subjects, roles, objects)

    def stored(self, name: str, subjects: Ids, roles: Ids, objects: Ids) -> dict[str, list[Assertion]]:
        """A part is the triples of one property whose subjects are of one kind, and whose objects are."""
        if not len(roles):
            return {}
        table = self._table
        parts: dict[tuple[int, str, str], list[int]] = defaultdict(list)
        for row, key in enumerate(zip(roles.tolist(), self._kinds(subjects), self._kinds(objects), strict=True)):
            parts[key].append(row)
        order = joined(*parts.values())
        starts, ends = table.strings(subjects[order]), table.strings(objects[order])
        numbers = [number for number, rows in enumerate(parts.values()) for _ in rows]
        stored = self._database.store(name, {"part": numbers, "subject": starts, "object": ends})
        found, at = defaultdict(list), 0
        for number, ((role, first, second), rows) in enumerate(parts.items()):
            own, at = slice(at, at + len(rows)), at + len(rows)
            subject = rdf.Term(first, (_SUBJECT,), lead=shared_prefix(starts[own]))
            target = rdf.Term(second, (_OBJECT,), lead=shared_prefix(ends[own]) if second == IRI else "")
            predicate = rdf.constant(Constant(IRI, iri := table.string(role)))
            found[iri].append(
                assertion(NAME, {CHILD: stored}, sql.equal(_PART, sql.integer(number)), subject, predicate, target)
            )
        return dict(found)

    def _kinds(self, terms: Ids) -> list[str]:
        table = self._table
        kinds = np.where(table.are(terms, m.AnonymousIndividual), BLANK, IRI).astype(object)
        literals = where(table.are(terms, m.Literal))
        datatypes, languages = (table.strings(table.argument(terms[literals], place)) for place in (1, 2))
        kinds[literals] = [f"@{tag.lower()}" if tag else iri for iri, tag in zip(datatypes, languages, strict=True)]
        return list(kinds)
