"""Codes as they stand in columns. They are resolved in the mapping's assertions, so they mean the same to every engine.

The database gives a column's distinct codes once. If each already makes the right IRI, its assertion stays as it is.
Otherwise the assertion is joined with a table of the codes and their classes.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Literal

import numpy as np

from surnia import model as m
from surnia.mappings.assertions import Assertion, Mappings
from surnia.mappings.branches import Branch, CodeTable
from surnia.mappings.class_names import ClassNames, is_iri
from surnia.mappings.distinct_codes import Codes, distinct_codes, has_more_rows, iris_in, is_one_of, raw_code
from surnia.mappings.templates import whole_cell
from surnia.mappings.unknown_codes import UnknownCodes
from surnia.model.arrays import joined
from surnia.model.store import AxiomStore, Change
from surnia.model.vocabulary import OWL, RDFS
from surnia.monitoring.polling import poll
from surnia.sparql import schema
from surnia.sparql.algebra import TYPE
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database
from surnia.sql.terms import Term

_Place = Literal["subject", "object"]
_SCANS: dict[_Place, int] = {"object": -3, "subject": -4}  # of the tables of codes, after those of `assertions`
_MOST_COMPARED = 200_000  # rows of a hierarchy, among whose classes near matches are looked for
_METACLASSES = [rdf.constant(Constant(IRI, each)) for each in (OWL + "Class", RDFS + "Class")]


class ColumnCodes:
    """For one state of the tables. It follows the edits of the axioms."""

    def __init__(self, given: Mappings, database: Database, check: bool) -> None:
        """Without `check`, a column is not read only to count its unknown codes."""
        self._given, self._database, self._check = given, database, check
        self.mappings, self.unknown = given, list[UnknownCodes]()
        self.typings = [each for each in given.assertions if _is_type(each) and each.object.arguments]  # by codes
        self._is_needed = self.typings or any(whole_cell(_term(e, p)) for e in given.assertions for p in _SCANS)
        self._names: ClassNames | None = None
        self._store: AxiomStore | None = None
        self._counted: dict[Hashable, Codes] = {}
        self._tables: dict[Hashable, CodeTable] = {}

    def resolve(self, store: AxiomStore) -> None:
        """`mappings` stays the same object as long as every code keeps its class."""
        if store is self._store or not self._is_needed:
            return
        if not (self._store and self._names and _has_same_names(store.since(self._store), self._store, self._names)):
            names, given = ClassNames(store, self._given.prefixes), self._given.assertions
            with self._database.monitor.phase("mapping"):
                classes = [{p: self._classes(each, p, names) for p in _class_places(each)} for each in given]
                cells = (cell for own in classes for codes in own.values() for cell in codes.cells if ":" in cell)
                prefixes = sorted({cell.partition(":")[0] for cell in cells if names.expanded(cell)} | names.obo.keys())
                found = [e for pair in zip(given, classes, strict=True) for e in self._variants(*pair, prefixes, names)]
                typed = [
                    (e.name, own.get("object", Codes())) for e, own in zip(given, classes, strict=True) if _is_type(e)
                ]
                self.unknown = list(dict.fromkeys(self._unknown(typed, found, names)))
            if list(map(_identity, found)) != list(map(_identity, self.mappings.assertions)):
                self.mappings = self._given._replace(assertions=found)
            self._names = names
        self._store = store

    @property
    def names(self) -> ClassNames | None:
        """If rows get their classes from codes."""
        return self._names if self.typings else None

    @property
    def has_classes(self) -> bool:
        """Whether an ontology, or a table, has any classes that codes could name."""
        return self._names is not None and self._has_classes(self._names)

    def classes_in(self, typing: Assertion) -> list[str] | None:
        """At least the IRIs that an assertion of `mappings` has as its objects, if they have been read."""
        table, term = typing.rows.scans.get(number := _SCANS["object"]), typing.object
        if isinstance(table, CodeTable) and term.arguments == table.columns(number)[1:]:
            return list(table.iris.values())
        codes = self._counted.get((*typing.rows.scans.items(), typing.rows.conditions, term))
        return None if codes is None else list(codes.iris)

    def _classes(self, each: Assertion, place: _Place, names: ClassNames) -> Codes:
        """All codes in a place where a class stands, with their classes; or none, if they need not be read."""
        if whole_cell(term := _term(each, place)):
            return _resolved(self._codes(each.rows, term), names)
        if not (term.arguments and _is_type(each)):
            return Codes()
        if names.classes.redirections:
            codes = self._codes(each.rows, term)
            return codes._replace(iris=list(map(names.current, codes.iris)))
        return self._codes(each.rows, term) if self._check and self._has_classes(names) else Codes()

    def _has_classes(self, names: ClassNames) -> bool:
        return bool(names.iris) or any(map(_is_axiom, self._given.assertions))

    def _variants(
        self, each: Assertion, classes: dict[_Place, Codes], prefixes: list[str], names: ClassNames
    ) -> list[Assertion]:
        """Where no class stands, a cell changes only if it is a CURIE with a prefix that classes have."""
        poll()
        found = [each]
        for place in _SCANS:
            term, new = _term(each, place), classes.get(place, Codes())
            old = self._codes(each.rows, term) if new.cells else new
            if place not in classes and prefixes and (whole := whole_cell(term)):
                pattern = sql.text(f"^({'|'.join(prefix.replace('.', '[.]') for prefix in prefixes)}):")
                old = self._codes(each.rows.where(sql.test("matches", whole[0], pattern)), term)
                new = _resolved(old, names)
            if old.cells and old.iris != new.iris:
                found = [e for one in found for e in self._recoded(one, place, old, new, place in classes, names)]
        is_fixed = self.typings and "object" in classes and _is_type(each) and not each.object.arguments
        if is_fixed and (iri := names.current(each.object.texts[0])) != each.object.texts[0]:
            found += [one._replace(object=rdf.constant(Constant(IRI, iri))) for one in found]
        return found

    def _codes(self, rows: Branch, term: Term) -> Codes:
        if (key := (*rows.scans.items(), rows.conditions, term)) not in self._counted:
            self._counted[key] = distinct_codes(self._database, rows, term)
        return self._counted[key]

    def _recoded(
        self, each: Assertion, place: _Place, old: Codes, new: Codes, is_total: bool, names: ClassNames
    ) -> Iterator[Assertion]:
        """`is_total` says that the codes are those of all rows."""
        raw = raw_code(_term(each, place))
        if raw.type == sql.INTEGER and any(abs(int(cell)) >> 63 for cell in old.cells):
            raw = rdf.lexical(raw)
        value = int if raw.type == sql.INTEGER else str
        # A cell that is no IRI stays with the mapping's own term, whose error it is.
        order = sorted(range(len(new.cells)), key=new.cells.__getitem__)
        classes = {value(new.cells[at]): new.iris[at] for at in order if is_iri(new.iris[at])}
        kept = [cell for at in order if (cell := value(new.cells[at])) not in classes]
        number, has_all = _SCANS[place], is_total and not kept
        table = self._tables.setdefault((has_all, *classes.items()), CodeTable(classes, raw.type, has_all))
        code, iri = table.columns(number)
        lead = forms.shared_prefix(list(classes.values()))
        rows = Branch({**each.rows.scans, number: table}, [*each.rows.conditions, sql.equal(raw, code)], {})
        yield _placed(each._replace(rows=rows), place, Term(IRI, (iri,), lead=lead))
        rest = sql.listed(raw, kept) if is_total else sql.negation(sql.listed(raw, list(classes)))
        if rest != sql.FALSE:
            yield each._replace(rows=each.rows.where(rest))
        if _is_type(each) and place == "object" and names.obsolete:
            for at in order:
                if names.is_in_use(own := names.expanded(old.cells[at]) or old.iris[at]) and own != new.iris[at]:
                    rows = each.rows.where(sql.listed(raw, [value(old.cells[at])]))
                    yield each._replace(rows=rows, object=rdf.constant(Constant(IRI, own)))

    def _unknown(
        self, typed: list[tuple[str, Codes]], assertions: list[Assertion], names: ClassNames
    ) -> Iterator[UnknownCodes]:
        if not self._has_classes(names):
            return
        absent = {iri for _, codes in typed for iri in codes.iris if iri not in names.iris}
        absent = {each for each in absent if not each.startswith((OWL, RDFS))}
        # The classes of mapped axioms, such as a table of ancestors.
        columns = [(e.rows, _term(e, place)) for e in filter(_is_axiom, assertions) for place in _class_places(e)]
        for rows, term in columns:
            absent -= iris_in(self._database, rows.where(is_one_of(term, absent)), term) if absent else set()
        small = (each for each in columns if absent and not has_more_rows(self._database, each[0], _MOST_COMPARED))
        mapped = sorted(set[str]().union(*(iris_in(self._database, *each) for each in small)))
        absent |= names.obsolete
        for name, codes in typed:
            if not absent.isdisjoint(codes.iris):
                yield UnknownCodes.among(name, absent, codes, names, mapped)


def _resolved(codes: Codes, names: ClassNames) -> Codes:
    return codes._replace(iris=list(map(names.of_cell, codes.cells, codes.iris)))


def _term(each: Assertion, place: _Place) -> Term:
    return each.subject if place == "subject" else each.object


def _placed(each: Assertion, place: _Place, term: Term) -> Assertion:
    return each._replace(subject=term) if place == "subject" else each._replace(object=term)


def _is_type(each: Assertion) -> bool:
    return each.predicate == rdf.constant(TYPE) and each.object not in _METACLASSES


def _is_axiom(each: Assertion) -> bool:
    return not _is_type(each) and bool(_class_places(each))


def _class_places(each: Assertion) -> list[_Place]:
    places: list[_Place] = []
    if each.predicate == rdf.constant(TYPE):
        places = ["subject" if each.object in _METACLASSES else "object"]
    elif not each.predicate.arguments and each.predicate.texts[0] in schema.BETWEEN_CLASSES:
        places = ["subject", "object"]
    return [place for place in places if _term(each, place).kind == IRI]


def _identity(each: Assertion) -> Hashable:
    return *each.rows.scans.items(), each.rows.conditions, each.subject, each.predicate, each.object


def _has_same_names(change: Change, earlier: AxiomStore, names: ClassNames) -> bool:
    """An edit of the logical axioms matters only where it is about an obsolete class."""
    later, table, classes = change.store, earlier.table, names.classes
    return (
        not table.are(joined(change.entered, change.left), m.Class).any()
        and np.array_equal(earlier.of(m.AnnotationAssertion), later.of(m.AnnotationAssertion))
        and earlier.prefixes == later.prefixes
        and not np.isin(table.closed(joined(change.added, change.removed)), classes.classes[classes.obsolete]).any()
    )
