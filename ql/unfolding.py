"""The triples of a class or property as branches over the tables, with the hierarchies compiled in (T-mappings)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.model.arrays import Mask, mask_of
from surnia.ql.codes import Codes
from surnia.ql.facts import NAME, NODE, Facts
from surnia.ql.tbox import TBox
from surnia.sparql.algebra import TYPE, Slot, Variable
from surnia.sparql.value_tests import in_datatype, is_testable
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database
from surnia.sql.terms import Term

# What the branches that are made here bind, until they are placed in a pattern.
START, END, CLASS, GRAPH = (Variable(f" {name}") for name in ("start", "end", "class", "graph"))
_T = TypeVar("_T")


class Source(NamedTuple):
    """Where the data puts individuals into one class expression, or into those that a term names."""

    assertion: Assertion  # whose subject is the individual
    node: int | None
    leads: dict[int, str] | None = None  # for the ontology's own class assertions

    @property
    def is_coded(self) -> bool:
        return self.node is None and self.leads is None and bool(self.assertion.object.arguments)

    def about(self, individuals: Iterable[Constant]) -> Source:
        each = self.assertion
        is_one = sql.any_of(rdf.same_term(each.subject, rdf.constant(individual)) for individual in individuals)
        return self._replace(assertion=each._replace(rows=each.rows.where(is_one)))


class Unfolding:
    """It serves either the default graph, or all the named graphs."""

    def __init__(self, tbox: TBox, assertions: Iterable[Assertion], facts: Facts | None, database: Database) -> None:
        self.tbox, self.database, self.codes, self._facts = tbox, database, Codes(tbox, database), facts
        self.mapped: defaultdict[str, list[Assertion]] = defaultdict(list)
        self.templated: list[Assertion] = []  # with a predicate that is made from columns
        self.assertions = list(assertions)
        self._analyses: dict[Hashable, Any] = {}
        for each in self.assertions:
            (self.templated if each.predicate.arguments else self.mapped[each.predicate.texts[0]]).append(each)

    def analysed(self, key: Hashable, compute: Callable[[], _T]) -> _T:
        """Something about its axioms and rows, which never change, that is worked out for the first query alone."""
        if key not in self._analyses:
            self._analyses[key] = compute()
        return cast("_T", self._analyses[key])

    @property
    def predicates(self) -> list[str]:
        """All that may have triples, but for rdf:type and the unknown ones that a template makes."""
        known = [self.tbox.table.string(role) for role in (*self.tbox.form.properties, *self.tbox.annotation_subs)]
        found = dict.fromkeys([*self.mapped, *(self._facts.predicates if self._facts else ()), *known])
        return [iri for iri in found if iri != TYPE.text]

    def asserted(self, predicate: str) -> list[Assertion]:
        found = self.mapped.get(predicate, []) + (self._facts.of(predicate) if self._facts else [])
        for each in self.templated:
            if (same := rdf.same_term(each.predicate, rdf.constant(Constant(IRI, predicate)))) != sql.FALSE:
                found.append(each._replace(rows=each.rows.where(same)))
        return found

    def entailed(self, roles: Iterable[int]) -> Iterator[Assertion]:
        """The assertions of some roles and those below them, turned round where an inverse asks for it."""
        subs = {self.tbox.spelled(sub) for role in roles for sub in self.tbox.roles.subs(role)}
        for predicate, inverse in sorted(subs):
            for each in self.asserted(predicate):
                if not (inverse and each.object.is_literal):
                    yield each._replace(subject=each.object, object=each.subject) if inverse else each

    def pairs(self, predicate: str) -> list[Branch]:
        """Binds START and END."""
        roles = self.tbox.properties_named(predicate)
        remarks = (each for iri in self.tbox.annotating(predicate) for each in self.asserted(iri))
        found = [branch(e, {START: e.subject, END: e.object}) for e in (self.entailed(roles) if roles else remarks)]
        return gathered(found) + (self.loops() if not self.tbox.form.reflexive.isdisjoint(roles) else [])

    def loops(self) -> list[Branch]:
        return [each.placing(END, each.bindings[START]) for each in self._individuals]

    def members(self, nodes: Iterable[int], iri: str | None = None) -> list[Branch]:
        """Binds START to the members of some class expressions, or of a class that only the data may know."""
        below = self.tbox.graph.below(list(nodes))
        if below[self.tbox.top]:
            return self._individuals
        found = [each for source in self.sources for each in self.within(source, below)]
        for source in self.sources if iri and not below.any() else ():
            if source.leads is None and source.assertion.predicate == rdf.constant(TYPE):
                same = rdf.same_term(source.assertion.object, rdf.constant(Constant(IRI, iri or "")))
                found.append(branch(source.assertion, {START: source.assertion.subject}).where(same))
        return gathered(found)

    def within(self, source: Source, nodes: Mask) -> list[Branch]:
        """The individuals that a source puts directly into one of the class expressions."""
        each, subject = source.assertion, source.assertion.subject
        if source.leads is not None:
            chosen = [node for node in source.leads if nodes[node]]
            subject = subject._replace(lead=forms.shared_prefix([source.leads[node] for node in chosen]))
            condition = sql.listed(NODE, chosen)
        elif source.node is None:
            condition = self.codes.among(each.object, nodes) if each.object.arguments else sql.FALSE
        else:
            condition = sql.TRUE if nodes[source.node] else sql.FALSE
        return [] if condition == sql.FALSE else [branch(each, {START: subject}).where(condition)]

    def typed(self, source: Source) -> tuple[Branch, sql.Scalar] | None:
        """Binds START, and gives the id of the class expression that the source puts it into."""
        each = source.assertion
        if source.leads is not None:
            lead = forms.shared_prefix(list(source.leads.values()))
            return branch(each, {START: each.subject._replace(lead=lead)}), NODE
        rows = branch(each, {START: each.subject})
        if source.node is not None:
            return rows, sql.integer(source.node)
        lookup = self.codes.lookup(each.object) if each.object.arguments else None
        return lookup and (rows.joined(lookup[0]), lookup[1])

    @cached_property
    def sources(self) -> list[Source]:
        tbox, form = self.tbox, self.tbox.form
        found = [Source(each, None, leads) for each, leads in (self._facts.types if self._facts else ())]
        for each in self.asserted(TYPE.text):
            if each.object.kind == IRI:
                node = None if each.object.arguments else tbox.class_named(each.object.texts[0])
                found.append(Source(each._replace(predicate=rdf.constant(TYPE)), node))
        for role in form.properties:
            for each in self.asserted(tbox.table.string(role)):
                found.append(Source(each, form.some(role)))
                if not form.is_data(role) and not each.object.is_literal:
                    found.append(Source(each._replace(subject=each.object), form.some(tbox.roles.inverse(role))))
        for node, (role, datatypes) in form.data_tests.items():
            for each in self.entailed([role]):
                rows = each.rows.where(*(self._in_datatype(each, datatype) for datatype in datatypes))
                found += [] if rows.is_impossible else [Source(each._replace(rows=rows), node)]
        return found

    @cached_property
    def untested(self) -> list[str]:
        """The mappings whose literals an ∃p.D asks about, and SQL cannot decide."""
        tests = self.tbox.form.data_tests.values()
        asked = ((each, datatype) for role, wanted in tests for each in self.entailed([role]) for datatype in wanted)
        return sorted({e.name for e, datatype in asked if e.name != NAME and not is_testable(e.object.kind, datatype)})

    def _in_datatype(self, assertion: Assertion, datatype: str) -> sql.Scalar:
        own = self._facts.spellings if self._facts and assertion.name == NAME else None
        return in_datatype(assertion.object, datatype, own)

    @cached_property
    def asserted_nodes(self) -> Mask:
        """The class expressions that the data may put an individual into."""
        nodes = [node for source in self.sources for node in source.leads or [source.node] if node is not None]
        coded = any(source.is_coded for source in self.sources)
        return np.logical_or(mask_of(nodes, self.tbox.graph.size), self.tbox.is_class & coded)

    @cached_property
    def _individuals(self) -> list[Branch]:
        ends = [(source.assertion, source.assertion.subject) for source in self.sources]
        relating = [self._facts.of(iri) for iri in self._facts.relating] if self._facts else []
        for predicate, each in [
            *((p, e) for p, own in self.mapped.items() for e in own),
            *(("", e) for own in (self.templated, *relating) for e in own),
        ]:
            ends.append((each, each.subject))
            if predicate != TYPE.text and not each.object.is_literal:
                ends.append((each, each.object))
        # The ontology's named individuals are all in its table of types.
        kept = [
            (each, end)
            for each, end in ends
            if not (end.kind == IRI and end.lead and any(each in own for own in relating))
        ]
        return gathered(branch(each, {START: end}) for each, end in kept)


def branch(assertion: Assertion, terms: dict[Variable, Term]) -> Branch:
    terms = terms | ({GRAPH: assertion.graph} if assertion.graph else {})
    return Branch(
        assertion.rows.scans,
        assertion.rows.conditions,
        {name: rdf.Value((term,), True) for name, term in terms.items()},
    )


def placed(branches: Iterable[Branch], *pairs: tuple[Variable, Slot | None]) -> list[Branch]:
    """Branches with scans of their own, in which each of the variables above is a slot of a pattern."""
    found = []
    for each in branches:
        fresh = each.fresh()
        result = fresh.only(frozenset())
        for variable, slot in pairs:
            result = result if slot is None else result.placing(slot, fresh.bindings[variable])
        found += [] if result.is_impossible else [result]
    return found


def gathered(branches: Iterable[Branch]) -> list[Branch]:
    """One branch for those that make the same terms from the same table, with the disjunction of their conditions."""
    groups: dict[object, list[Branch]] = {}
    for each in branches:
        if not each.is_impossible:
            key = (*each.scans.items(), *each.bindings.items(), each.conditions if each.size > 1 else ())
            groups.setdefault(key, []).append(each)
    found = []
    for first, *others in groups.values():
        weakest: list[tuple[sql.Scalar, ...]] = []
        for conditions in sorted((each.conditions for each in (first, *others)), key=len):
            weakest += [] if any(set(kept) <= set(conditions) for kept in weakest) else [conditions]
        shared = [each for each in weakest[0] if all(each in conditions for conditions in weakest)]
        either = sql.any_of(sql.all_of(each for each in conditions if each not in shared) for conditions in weakest)
        found.append(Branch(first.scans, [*shared, either], first.bindings))
    return found
