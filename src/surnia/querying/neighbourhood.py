"""The mapped facts near some individuals, as assertions that know their rows. Only those rows leave the database."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from surnia import model as m
from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.model.mapped_row import MappedRow
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.vocabulary import OWL
from surnia.monitoring.polling import poll
from surnia.ql.origins import individual_named, origins
from surnia.querying.row_names import individual_terms, iri_of, is_reserved
from surnia.sparql.algebra import TYPE
from surnia.sparql.schema import DIFFERENT_FROM, DISJOINT_CLASS, EQUALITY, INDIVIDUALS, SAME_AS, SUBCLASS
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.database import Database

Picker = Callable[[Assertion, Branch, rdf.Term], Iterable[Constant]]

_SHARES = 20  # of the facts, so that one individual with many neighbours leaves room for what lies beyond them
_MOST_COMPARED = 50  # terms, each by its columns. More are looked up by their text
_UNUSED = "a mapped triple in OWL's vocabulary is not used in an explanation"
_EQUALITIES = {SAME_AS: m.SameIndividual, DIFFERENT_FROM: m.DifferentIndividuals}
_BETWEEN_CLASSES = {OWL + "equivalentClass": m.EquivalentClasses, DISJOINT_CLASS: m.DisjointClasses}
_SCOPE = "-row"  # keeps the blank nodes apart from those of the ontology


class Fact(NamedTuple):
    subject: Constant
    predicate: str
    object: Constant
    row: MappedRow


class Facts(NamedTuple):
    documents: list[Document]  # one for each row, which is its name
    individuals: frozenset[str]  # their IRIs
    is_whole: bool  # whether no other row can bear on these individuals, in data that is consistent


class Neighbourhoods:
    def __init__(self, names: Names, assertions: Iterable[Assertion], database: Database) -> None:
        self._names, self._store, self._database = names, names.store, database
        self._assertions = [each for each in assertions if not each.graph and not each.rows.is_impossible]

    @property
    def has_axioms(self) -> bool:
        """Whether the rows may say something about classes or properties."""
        for each in self._assertions:
            is_typing = (word := iri_of(each.predicate)) == TYPE.text
            word = (iri_of(each.object) or "") if is_typing else word
            if word is None or (is_reserved(word) and word not in (*EQUALITY, *INDIVIDUALS) and self._is_logical(word)):
                return True
        return False

    def has(self, iri: str) -> bool:
        """Whether a row has this individual."""
        wanted = [Constant(IRI, iri)]
        terms = ((each, term) for each in self._assertions for term in individual_terms(each))
        return any(self._read(each, each.rows.where(_among(term, wanted)), 1) for each, term in terms)

    def around(self, individuals: Iterable[str], most: int, witnesses: Picker | None = None) -> Facts:
        """Breadth first, up to about `most` facts. What an individual points to comes before what points to it.

        Of a great many neighbours only some are read, and those that `witnesses` picks.
        """
        found, is_whole = self._connected(start := set(map(individual_named, individuals)), most, witnesses)
        if is_whole and (not start or self._reaches_beyond_links):
            return self.everything(most) or self._facts(found, is_whole=False)
        return self._facts(found, is_whole=is_whole)

    def everything(self, most: int) -> Facts | None:
        """None if there are more facts than that."""
        found = list[Fact]()
        for each in self._assertions:
            found += self._read(each, each.rows, most + 1 - len(found))
        return self._facts(found, is_whole=True) if len(found) <= most else None

    def _facts(self, found: list[Fact], *, is_whole: bool) -> Facts:
        named = frozenset(end.text for each in found for end in _individuals(each) if end.kind == IRI)
        return Facts(list(self._documents(found)), named, is_whole)

    @property
    def _reaches_beyond_links(self) -> bool:
        """Whether individuals can bear on each other with no chain of assertions between them."""
        store = self._store
        of_classes = store.table.argument(store.of(m.ClassAssertion), 0)
        has_nominals = store.table.are(store.table.subterms(of_classes), m.Individual).any()
        return bool(
            store.facts_bear_on_schema or has_nominals or len(store.of(m.HasKey, m.DLSafeRule)) or self.has_axioms
        )

    def _connected(self, start: set[Constant], most: int, witnesses: Picker | None) -> tuple[list[Fact], bool]:
        table, found, is_whole = self._store.table, dict[tuple[object, ...], Fact](), True
        links = self._store.of(m.ObjectPropertyAssertion, m.SameIndividual)
        linked = {Constant(IRI, each) for each in table.strings(table.only(table.subterms(links), m.NamedIndividual))}
        seen, waiting = set[Constant](), (set[Constant](), set[Constant]())  # to be looked up as subjects, as objects
        while True:
            new = (start | linked if start & linked else start) - seen
            for each in (seen, *waiting):
                each |= new
            if len(found) >= most or not any(waiting):
                return list(found.values()), is_whole and not any(waiting)
            end, start = 0 if waiting[0] else 1, set()
            wanted = sorted(waiting[end])
            waiting[end].clear()
            share = min(most, len(wanted) * most // _SHARES)
            for assertion in self._assertions:
                if end < len(terms := individual_terms(assertion)):
                    rows = assertion.rows.where(_among(terms[end], wanted))
                    facts = self._read(assertion, rows, share + 1)
                    is_whole &= len(facts) <= share
                    if len(facts) > share and terms[1:] and witnesses:
                        picked = set(witnesses(assertion, rows, other := terms[1 - end]))
                        facts += self._read(assertion, rows.where(_among(other, picked)), share)
                    found |= {tuple(each): each for each in facts}
                    start.update(individual for each in facts for individual in _individuals(each))

    def _read(self, assertion: Assertion, rows: Branch, limit: int) -> list[Fact]:
        poll()
        if rows.is_impossible or limit <= 0:
            return []
        kinds = assertion.subject.kind, assertion.object.kind
        found = origins(self._database, assertion, rows, limit)
        return sorted(Fact(Constant(kinds[0], s), p, Constant(kinds[1], o), row) for (s, p, o), row in found)

    def _documents(self, facts: Iterable[Fact]) -> Iterator[Document]:
        by_row, axioms, unused = defaultdict[MappedRow, list[int]](list), list[m.Axiom](), dict[str, Reason]()
        is_logical = cache(self._is_logical)
        for each in facts:
            if axiom := _axiom(each, is_logical):
                by_row[each.row].append(len(axioms))
                axioms.append(axiom)
            elif is_logical(word := each.object.text if each.predicate == TYPE.text else each.predicate):
                unused.setdefault(word, Reason(_UNUSED, file=each.row, detail=word))
        terms = self._store.table.intern_all(axioms)
        yield from (Document(row, axioms=terms[places]) for row, places in by_row.items())
        yield Document(None, reasons=tuple(unused.values()))

    def _is_logical(self, word: str) -> bool:
        return not self._names.candidates(f"<{word}>", m.AnnotationProperty)


def _axiom(fact: Fact, is_logical: Callable[[str], bool]) -> m.Axiom | None:
    subject, word, target = _individual(fact.subject), fact.predicate, fact.object
    if word == TYPE.text and target.kind == IRI:
        if target.text in INDIVIDUALS:
            return m.ClassAssertion(m.THING, subject)
        is_class = not is_reserved(target.text) or target.text == m.NOTHING.iri
        return m.ClassAssertion(m.Class(target.text), subject) if is_class else None
    if word in _EQUALITIES and target.kind in (IRI, BLANK):
        return _EQUALITIES[word](frozenset([subject, _individual(target)]))
    if word in (SUBCLASS, *_BETWEEN_CLASSES) and fact.subject.kind == target.kind == IRI:
        classes = m.Class(fact.subject.text), m.Class(target.text)
        return m.SubClassOf(*classes) if word == SUBCLASS else _BETWEEN_CLASSES[word](frozenset(classes))
    if is_reserved(word) or not is_logical(word):
        return None
    if target.kind in (IRI, BLANK):
        return m.ObjectPropertyAssertion(m.ObjectProperty(word), subject, _individual(target))
    is_tagged = target.kind[0] == "@"
    value = (
        m.Literal(target.text, language=target.kind[1:])
        if is_tagged
        else m.Literal(target.text, m.Datatype(target.kind))
    )
    return m.DataPropertyAssertion(m.DataProperty(word), subject, value)


def _individuals(fact: Fact) -> Sequence[Constant]:
    is_link = fact.predicate != TYPE.text and fact.object.kind in (IRI, BLANK)
    return (fact.subject, fact.object) if is_link else (fact.subject,)


def _individual(term: Constant) -> m.Individual:
    return (
        m.NamedIndividual(term.text) if term.kind == IRI else m.AnonymousIndividual(forms.iri_safe(term.text) + _SCOPE)
    )


def _among(term: rdf.Term, wanted: Collection[Constant]) -> sql.Scalar:
    prefix = term.form.prefix
    alike = [each for each in wanted if each.kind == term.kind and each.text.startswith(prefix)]
    if term.kind == IRI and len(alike) <= _MOST_COMPARED:
        return sql.any_of(rdf.same_term(term, rdf.constant(each)) for each in alike)
    return sql.listed(term.text, [each.text for each in alike]) if alike else sql.FALSE
