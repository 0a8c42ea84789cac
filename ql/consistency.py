"""Whether the data contradicts the ontology. In OWL 2 QL each contradiction rests on at most two rows."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import is_subtype
from surnia.datatypes.values import IllTypedError, in_datatype, value_of
from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.model.arrays import joined, mask_of, where
from surnia.model.vocabulary import OWL, RDF, XSD
from surnia.ql import facts, passes
from surnia.ql.origins import name_of, origins
from surnia.ql.passes import Conjunction
from surnia.ql.type_sets import nodes_of, rows_of, type_sets
from surnia.ql.unfolding import END, START, Source, Unfolding, branch, gathered, placed
from surnia.sparql import solutions
from surnia.sparql.literals import native, primitive
from surnia.sparql.schema import DIFFERENT_FROM
from surnia.sql import forms
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant

_MOST = 5
_STATED = "an assertion of the ontology"
_FLOATING = (XSD + "float", XSD + "double")
_ANY_TEXT = (XSD + "string", XSD + "anyURI", RDF + "PlainLiteral")
_SPELLED_AS = {RDF + "PlainLiteral": XSD + "string", OWL + "real": XSD + "decimal", OWL + "rational": XSD + "decimal"}
_DENYING = (
    *(m.DisjointClasses, m.DisjointUnion, m.DisjointObjectProperties, m.DisjointDataProperties, m.ObjectComplementOf),
    *(m.IrreflexiveObjectProperty, m.AsymmetricObjectProperty, m.DifferentIndividuals, m.DLSafeRule),
    *(m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion),
    *(m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality),
    *(m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality, m.FunctionalDataProperty),
    *(m.DataSomeValuesFrom, m.DataAllValuesFrom, m.DataPropertyRange, m.DatatypeDefinition),
)


class Violation(NamedTuple):
    cause: str
    axiom: int | None
    rows: list[str]
    individuals: tuple[str, ...] = ()
    mistyped: bool = False  # whether it is a literal that would be in its range, if it had the range's datatype

    @property
    def is_in_tables(self) -> bool:
        """Whether a mapped row takes part, and not only the ontology's own assertions."""
        return not self.rows or set(self.rows) != {_STATED}


def violations(unfolding: Unfolding) -> list[Violation]:
    """The first few."""
    tbox = unfolding.tbox
    if tbox.form.contradictions or tbox.unsatisfiable[tbox.top]:
        return [
            Violation(
                "the axioms contradict each other, whatever the data", next(iter(tbox.form.contradictions), None), []
            )
        ]
    if not tbox.has_constraints:
        return []
    check = _Check(unfolding)
    found: list[Violation] = []
    for each in chain(check.empty(), check.disjoint(), check.roles(), check.ranges()):
        found.append(each)
        if sum(violation.is_in_tables and not violation.mistyped for violation in found) == _MOST:
            break
    return sorted(found, key=lambda each: (each.mistyped, not each.is_in_tables))[:_MOST]


def may_miss_violations(unfolding: Unfolding) -> bool:
    """Whether an axiom outside QL could take part in a contradiction.

    Axioms that deny nothing hold, whatever the data, where there is one individual that has every class and value.
    """
    table, set_aside = unfolding.tbox.table, unfolding.tbox.form.set_aside
    if not len(set_aside):
        return False
    axioms = unfolding.tbox.store.logical_axioms
    if not table.are(where(table.inside(set_aside)), m.DataHasValue).any():  # so the data has all values
        axioms = joined(axioms[~table.are(axioms, m.DataPropertyRange)], set_aside)
    terms = where(table.inside(axioms))
    empty = [table.intern(each) for each in (m.NOTHING, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)]
    return bool(table.are(terms, *_DENYING).any() or np.isin(empty, terms).any() or DIFFERENT_FROM in unfolding.mapped)


class _Check:
    def __init__(self, unfolding: Unfolding) -> None:
        self._unfolding, self._tbox, self._database = unfolding, unfolding.tbox, unfolding.database

    def empty(self) -> Iterator[Violation]:
        for source in self._unfolding.sources:
            for found in self._unfolding.within(source, self._tbox.unsatisfiable):
                for (individual,) in rows_of(self._database, found.solutions(), [START], 1):
                    rows = self._rows(source.assertion, found, individual)
                    yield Violation(
                        f"{_shown(individual)} is put into a class that can have no members",
                        None,
                        rows,
                        _named(individual),
                    )

    def disjoint(self) -> Iterator[Violation]:
        tbox, unfolding = self._tbox, self._unfolding
        groups = tbox.form.disjoint
        among = mask_of(joined(*tbox.operands.values()), tbox.graph.size) & unfolding.asserted_nodes
        given = [(source, nodes) for source in unfolding.sources if (nodes := nodes_of(unfolding, source, among))]
        present = mask_of(joined(*(nodes for _, nodes in given)), tbox.graph.size)
        sides: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # each group and operand that a node is in
        for number, (group, _) in enumerate(groups):
            for operand in group:
                for node in tbox.operands[operand][present[tbox.operands[operand]]].tolist():
                    sides[node].append((number, operand))
        # Only sources whose terms could be equal can clash, and only where they fill two operands of one group.
        shapes = [self._unfolding.within(source, present)[0].bindings[START].terms[0].form for source, _ in given]
        offered: defaultdict[forms.Form, set[tuple[int, int]]] = defaultdict(set)
        for shape, (_, nodes) in zip(shapes, given, strict=True):
            offered[shape].update(side for node in nodes for side in sides[node])
        rivals: dict[forms.Form, defaultdict[int, set[int]]] = {shape: defaultdict(set) for shape in offered}
        for shape, own in rivals.items():
            for number, operand in set().union(*(offered[other] for other in offered if forms.overlap(shape, other))):
                own[number].add(operand)
        suspects = [
            (source, [node for node in nodes if any(len(rivals[shape][number]) > 1 for number, _ in sides[node])])
            for shape, (source, nodes) in zip(shapes, given, strict=True)
        ]
        for individual, nodes in type_sets(unfolding, suspects):
            first: dict[int, tuple[int, int]] = {}
            for node, number, operand in ((each, *side) for each in nodes for side in sides[each]):
                if first.setdefault(number, (operand, node))[0] != operand:
                    rows = [row for each in (first[number][1], node) for row in self._typing(individual, each, given)]
                    yield Violation(
                        f"{_shown(individual)} is in two disjoint classes", groups[number][1], rows, _named(individual)
                    )
                    break

    def roles(self) -> Iterator[Violation]:
        form = self._tbox.form
        loops = list(form.irreflexive)
        loops += [
            (a, axiom) for *pair, axiom in form.disjoint_roles for a, b in (pair, pair[::-1]) if b in form.reflexive
        ]
        for role, axiom in loops:
            for each in self._unfolding.entailed([role]):
                found = _pair(each).where(rdf.same_term(each.subject, each.object))
                for (individual,) in rows_of(self._database, found.solutions(), [START], 1):
                    yield Violation(
                        f"{_shown(individual)} is related to itself",
                        axiom,
                        self._rows(each, found, individual),
                        _named(individual),
                    )
        for first, second, axiom in form.disjoint_roles:
            sides = [list(self._unfolding.entailed([role])) for role in (first, second)]
            values = form.is_data(first)
            unions = [
                placed(gathered(_pair(each, values) for each in side), (START, START), (END, END)) for side in sides
            ]
            both = passes.solutions_of(passes.optimised(Conjunction(unions, frozenset([START, END]))))
            for start, end in rows_of(self._database, both, [START, END], 1):
                rows = [row for side in sides for each in side for row in self._rows(each, _pair(each), start, end)]
                yield Violation(
                    f"{_shown(start)} is related to {_shown(end)} in two ways that exclude each other",
                    axiom,
                    rows,
                    _named(start),
                )

    def ranges(self) -> Iterator[Violation]:
        for role, ranges in self._tbox.form.ranges.items():
            for each in self._unfolding.entailed([role]) if ranges else ():
                doubtful = [
                    (datatype, axiom) for datatype, axiom in ranges if not is_subtype([each.object.kind], datatype)
                ]
                if not doubtful or not each.object.is_literal:
                    continue
                values = solutions.distinct(_pair(each).solutions().only([END]))
                yield from self._outside(each, (value for (value,) in rows_of(self._database, values, [END])), doubtful)

    def _outside(
        self, assertion: Assertion, values: Iterator[Constant | None], ranges: list[tuple[str, int]]
    ) -> Iterator[Violation]:
        """The first value that is wrong, or else the first that only has the wrong datatype."""
        lenient = all(_spells_all(assertion.object.kind, datatype) for datatype, _ in ranges)
        worst: tuple[Constant, int, bool] | None = None
        for value in filter(None, values):
            for datatype, axiom in ranges:
                if _is_outside(value, datatype) and (worst is None or worst[2]):
                    mistyped = _would_fit(value, datatype)
                    worst = worst if worst and mistyped else (value, axiom, mistyped)
            if worst and (lenient or not worst[2]):
                break
        if worst:
            value, axiom, mistyped = worst
            rows = self._rows(assertion, _pair(assertion), None, value)
            having = (found := _pair(assertion)).placing(value, found.bindings[END]).solutions()
            subjects = _named(*(each for (each,) in rows_of(self._database, having, [START], 1)))
            yield Violation(f"{_shown(value)} is outside a property's range", axiom, rows, subjects, mistyped)

    def _typing(self, individual: Constant, node: int, given: list[tuple[Source, list[int]]]) -> list[str]:
        only = mask_of([node], self._tbox.graph.size)
        for source in (source for source, nodes in reversed(given) if node in nodes):  # mapped rows first
            if rows := self._rows(source.assertion, self._unfolding.within(source, only)[0], individual):
                return rows
        return []

    def _rows(
        self, assertion: Assertion, rows: Branch, start: Constant | None, end: Constant | None = None
    ) -> list[str]:
        """One row that gives these terms, by the columns that the mapping uses."""
        for variable, constant in ((START, start), (END, end)):
            rows = rows.placing(constant, rows.bindings[variable]) if constant and constant.kind != BLANK else rows
        found = origins(self._database, assertion, rows, 1)
        return [_STATED if assertion.name == facts.NAME else row for _, row in found]


def _named(*terms: Constant | None) -> tuple[str, ...]:
    return tuple(name_of(each) for each in terms if each)


def _pair(assertion: Assertion, by_value: bool = False) -> Branch:
    target = assertion.object
    if by_value and primitive(target.kind) in (rdf.INTEGER, rdf.DECIMAL):
        target = rdf.literal(rdf.DECIMAL, native(target))
    return branch(assertion, {START: assertion.subject, END: target})


def _is_outside(literal: Constant, datatype: str) -> bool:
    try:
        value = value_of(literal.text, literal.kind, literal.kind[1:] if literal.kind[0] == "@" else "")
    except IllTypedError:
        return True
    return value is not None and not in_datatype(value, datatype)


def _spells_all(kind: str, datatype: str) -> bool:
    """Whether the text of any literal of a kind is also a value of the datatype."""
    return datatype in _ANY_TEXT or (
        datatype in _FLOATING and primitive(kind) in (rdf.INTEGER, rdf.DECIMAL, *_FLOATING)
    )


def _would_fit(literal: Constant, datatype: str) -> bool:
    text = literal.text
    if literal.kind in _FLOATING and re.fullmatch(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]{1,3})?", text):
        text = f"{Decimal(text).normalize():f}"
    return not _is_outside(literal._replace(text=text, kind=_SPELLED_AS.get(datatype, datatype)), datatype)


def _shown(term: Constant | None) -> str:
    assert term is not None
    if term.kind in (IRI, BLANK):
        return f"<{term.text}>" if term.kind == IRI else "an anonymous individual"
    return f'"{term.text}"' + (term.kind if term.kind[0] == "@" else f"^^<{term.kind}>")
