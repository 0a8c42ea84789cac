"""Codes as they stand in columns. They are resolved in the mapping's assertions, so they mean the same to every engine.

The database gives a column's distinct codes once. If each already makes the right IRI, its assertion stays as it is.
Otherwise the assertion is joined with a table of the codes and their classes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Literal

import numpy as np

from surnia import model as m
from surnia.mappings.assertions import Assertion, Mappings
from surnia.mappings.branches import Branch, CodeTable
from surnia.mappings.class_names import ClassNames, is_iri
from surnia.mappings.templates import whole_cell
from surnia.mappings.unknown_codes import Code, UnknownCodes
from surnia.model.arrays import joined
from surnia.model.store import AxiomStore, Change
from surnia.model.vocabulary import OWL, RDFS
from surnia.monitoring.polling import poll
from surnia.sparql import schema
from surnia.sparql.algebra import TYPE, Variable
from surnia.sparql.output import Output
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import Plan
from surnia.sql import forms, tree
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database
from surnia.sql.terms import Term

_Place = Literal["subject", "object"]
_SCANS: dict[_Place, int] = {"object": -3, "subject": -4}  # of the tables of codes, after those of `assertions`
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
        self._counted: dict[Hashable, list[Code]] = {}
        self._tables: dict[Hashable, CodeTable] = {}

    def resolve(self, store: AxiomStore) -> None:
        """`mappings` stays the same object as long as every code keeps its class."""
        if store is self._store or not self._is_needed:
            return
        if not (self._store and self._names and _has_same_names(store.since(self._store), self._store, self._names)):
            names, given = ClassNames(store, self._given.prefixes), self._given.assertions
            with self._database.monitor.phase("mapping"):
                classes = [{p: self._classes(each, p, names) for p in _class_places(each)} for each in given]
                cells = (code.cell for own in classes for codes in own.values() for code in codes if ":" in code.cell)
                prefixes = sorted({cell.partition(":")[0] for cell in cells if names.expanded(cell)} | names.obo.keys())
                found = [e for pair in zip(given, classes, strict=True) for e in self._variants(*pair, prefixes, names)]
                typed = [(e.name, own.get("object", [])) for e, own in zip(given, classes, strict=True) if _is_type(e)]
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

    def _classes(self, each: Assertion, place: _Place, names: ClassNames) -> list[Code]:
        """All codes in a place where a class stands, with their classes; or none, if they need not be read."""
        if whole_cell(term := _term(each, place)):
            return [Code(cell, names.of_cell(cell, iri), rows) for cell, iri, rows in self._codes(each.rows, term)]
        if not (term.arguments and _is_type(each)):
            return []
        if names.classes.redirections:
            return [Code(cell, names.current(iri), rows) for cell, iri, rows in self._codes(each.rows, term)]
        return self._codes(each.rows, term) if self._check and self._has_classes(names) else []

    def _has_classes(self, names: ClassNames) -> bool:
        return bool(names.iris) or any(map(_is_axiom, self._given.assertions))

    def _variants(
        self, each: Assertion, classes: dict[_Place, list[Code]], prefixes: list[str], names: ClassNames
    ) -> list[Assertion]:
        """Where no class stands, a cell changes only if it is a CURIE with a prefix that classes have."""
        poll()
        found = [each]
        for place in _SCANS:
            term, new = _term(each, place), classes.get(place, [])
            old = self._codes(each.rows, term) if new else []
            if place not in classes and prefixes and (whole := whole_cell(term)):
                pattern = sql.text(f"^({'|'.join(prefix.replace('.', '[.]') for prefix in prefixes)}):")
                old = self._codes(each.rows.where(sql.test("matches", whole[0], pattern)), term)
                new = [Code(cell, names.of_cell(cell, iri), rows) for cell, iri, rows in old]
            if old != new:
                found = [e for one in found for e in self._recoded(one, place, old, new, place in classes, names)]
        is_fixed = self.typings and "object" in classes and _is_type(each) and not each.object.arguments
        if is_fixed and (iri := names.current(each.object.texts[0])) != each.object.texts[0]:
            found += [one._replace(object=rdf.constant(Constant(IRI, iri))) for one in found]
        return found

    def _codes(self, rows: Branch, term: Term) -> list[Code]:
        """The distinct cells, each with the IRI that the mapping makes of it by itself."""
        if (key := (*rows.scans.items(), rows.conditions, term)) not in self._counted:
            cell, iri = whole_cell(term) or (rdf.lexical(_raw(term)), term.text)
            counts, size = Counter[tuple[str, str]](), sql.column("rows", sql.INTEGER)
            if not rows.is_impossible:
                node = Branch(rows.scans, rows.conditions, {Variable("code"): rdf.value_of(term)}).solutions().node
                groups = tree.Group(node, tuple(sorted(tree.used(iri))), (size,), (sql.call("count_rows", size.type),))
                for text, made, times in self._fetch(groups, [cell, iri, size]):
                    counts[text, made] += int(times)
            self._counted[key] = [Code(text, made, times) for (text, made), times in sorted(counts.items())]
        return self._counted[key]

    def _recoded(
        self, each: Assertion, place: _Place, old: list[Code], new: list[Code], is_total: bool, names: ClassNames
    ) -> Iterator[Assertion]:
        """`is_total` says that the codes are those of all rows."""
        raw = _raw(_term(each, place))
        if raw.type == sql.INTEGER and any(abs(int(code.cell)) >> 63 for code in old):
            raw = rdf.lexical(raw)
        value = int if raw.type == sql.INTEGER else str
        # A cell that is no IRI stays with the mapping's own term, whose error it is.
        classes = {value(code.cell): code.iri for code in new if is_iri(code.iri)}
        kept = [value(code.cell) for code in new if not is_iri(code.iri)]
        number, has_all = _SCANS[place], is_total and not kept
        table = self._tables.setdefault((has_all, *classes.items()), CodeTable(classes, raw.type, has_all))
        code, iri = table.columns(number)
        lead = forms.shared_prefix(list(classes.values()))
        rows = Branch({**each.rows.scans, number: table}, [*each.rows.conditions, sql.equal(raw, code)], {})
        yield _placed(each._replace(rows=rows), place, Term(IRI, (iri,), lead=lead))
        rest = sql.listed(raw, kept) if is_total else sql.negation(sql.listed(raw, list(classes)))
        if rest != sql.FALSE:
            yield each._replace(rows=each.rows.where(rest))
        if _is_type(each) and place == "object":
            for before, after in zip(old, new, strict=True):
                if names.is_in_use(own := names.expanded(before.cell) or before.iri) and own != after.iri:
                    rows = each.rows.where(sql.listed(raw, [value(before.cell)]))
                    yield each._replace(rows=rows, object=rdf.constant(Constant(IRI, own)))

    def _unknown(
        self, typed: list[tuple[str, list[Code]]], assertions: list[Assertion], names: ClassNames
    ) -> Iterator[UnknownCodes]:
        if not self._has_classes(names):
            return
        iris, obsolete = names.iris, names.obsolete
        undeclared = sorted({code.iri for _, codes in typed for code in codes if code.iri not in iris})
        undeclared = [each for each in undeclared if not each.startswith((OWL, RDFS))]
        absent = set(undeclared)
        for each in filter(_is_axiom, assertions if undeclared else ()):
            for place in _class_places(each):
                absent -= self._mentioned(each, _term(each, place), undeclared)
        for name, codes in typed:
            if unknown := [code for code in codes if code.iri in absent or code.iri in obsolete]:
                yield UnknownCodes.among(name, unknown, codes, names)

    def _mentioned(self, each: Assertion, term: Term, iris: list[str]) -> set[str]:
        """Those that are classes by a mapped axiom, such as a row of a table of ancestors."""
        if not term.arguments:
            return {term.texts[0]}
        raw, values = _raw(term), list[str | int](iris)
        if whole := whole_cell(term):
            raw = whole[1]
        elif term.arguments == (raw,):
            values = [found[0] for iri in iris if (found := forms.split(term.form, iri))]
            values = [value for value in values if isinstance(value, str) or not abs(value) >> 63]
        return {code.iri for code in self._codes(each.rows.where(sql.listed(raw, values)), term)}

    def _fetch(self, node: tree.Node, scalars: Sequence[sql.Scalar]) -> list[tuple[str, str, int]]:
        return self._database.fetch(*Output(self._database, Plan("SELECT", (), Solutions(node, {}))).select(scalars))


def _term(each: Assertion, place: _Place) -> Term:
    return each.subject if place == "subject" else each.object


def _placed(each: Assertion, place: _Place, term: Term) -> Assertion:
    return each._replace(subject=term) if place == "subject" else each._replace(object=term)


def _raw(term: Term) -> sql.Scalar:
    """What tells a term's IRI, and is quickest to compare: the column itself, where that will do."""
    if whole := whole_cell(term):
        cell = whole[0]
        return cell.arguments[0] if isinstance(cell, sql.Call) and cell.operator == "integer_text" else cell
    return term.arguments[0] if term.form.types in ((sql.TEXT,), (sql.INTEGER,)) else term.text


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
