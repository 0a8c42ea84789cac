"""Axioms about classes and datatypes, and class assertions: from tables 16 and 18 of the mapping."""

from __future__ import annotations

from collections.abc import Callable

from surnia import model as m
from surnia.formats.operands import plain_meaning
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.expressions import DEFINING, RESTRICTING, TOO_FEW, Expressions
from surnia.formats.rdf.kinds import CLASS, DATA, DATATYPE, OBJECT
from surnia.formats.rdf.misspellings import MISSPELT, misspelt
from surnia.formats.rdf.patterns import CHARACTERISTICS, CLASS_RELATIONS, NODE_TYPES
from surnia.formats.rdf.triple_status import USED, Unmapped
from surnia.model.arrays import Ids, where
from surnia.model.term import GROUP


def each_row(expressions: Expressions, rows: Ids, read: Callable[[Expressions, int], list[int]]) -> None:
    """State the axioms that each row is read as, or report why there are none."""
    status, stating, axioms = expressions.status, [], []
    for row in status.open(rows).tolist():
        try:
            found = read(expressions, row)
        except Unmapped as failure:
            status.drop([row], failure.cause, failure.severity)
        else:
            axioms += found
            stating += [row] * len(found)
    status.state(stating, axioms)


def read_class_axioms(expressions: Expressions) -> None:
    graph, status = expressions.graph, expressions.status
    rows = graph.rows(vocab.EQUIVALENT_CLASS)
    sides = expressions.kinds[graph.subjects[rows]] | expressions.kinds[graph.objects[rows]]
    each_row(expressions, rows[sides & DATATYPE > 0], _definition)
    for predicate, constructor in CLASS_RELATIONS.items():
        rows = status.open(graph.rows(predicate))
        first, second = _classes(expressions, graph.subjects, rows), _classes(expressions, graph.objects, rows)
        whole = (first >= 0) & (second >= 0)
        status.state(rows[whole], graph.table.make_all(constructor, first[whole], second[whole]))
    each_row(expressions, graph.rows(vocab.DISJOINT_UNION_OF), _disjoint_union)
    each_row(expressions, graph.rows(vocab.HAS_KEY), _key)
    rows = graph.rows(*DEFINING)
    each_row(expressions, rows[graph.named[graph.subjects[rows]]], _named_expression)
    _class_assertions(expressions)


def _classes(expressions: Expressions, column: Ids, rows: Ids) -> Ids:
    """The class expression in a column of each row; or a negative number, and the row is reported."""
    nodes = column[rows]
    terms = expressions.shapes.terms[nodes]
    for position in where(terms < 0).tolist():
        try:
            terms[position] = expressions.read(nodes.item(position), OBJECT, rows.item(position))
        except Unmapped as failure:
            expressions.status.drop(expressions.status.open(rows[position : position + 1]), failure.cause)
    return terms


def _class_assertions(expressions: Expressions) -> None:
    graph, status = expressions.graph, expressions.status
    rows = graph.rows(vocab.TYPE)
    types = graph.objects[rows]
    status.drop(rows[misspelt(graph, types, (*CHARACTERISTICS, *NODE_TYPES))], MISSPELT)
    rows = status.open(rows[(types < vocab.TYPES.start) | (types >= vocab.TYPES.stop)])
    classes = _classes(expressions, graph.objects, rows)
    rows, classes = rows[classes >= 0], classes[classes >= 0]
    individuals = graph.values(m.NamedIndividual, graph.subjects[rows])
    status.state(rows, graph.table.make_all(m.ClassAssertion, classes, individuals))


def _definition(expressions: Expressions, row: int) -> list[int]:
    """A datatype definition. Nothing, if the IRI is a class too and this is about the class."""
    subject, _, value = expressions.graph.triple(row)
    if not expressions.side(subject) & expressions.side(value) & DATA:
        return []
    if expressions.kinds[subject] & CLASS and expressions.side(value) & OBJECT:
        return []
    if expressions.graph.blank[subject] or subject in vocab.DATATYPES:
        expressions.status.note([row], "a datatype definition is written backwards")
        subject, value = value, subject
    if not expressions.graph.named[subject]:
        return []
    parts = (expressions.read(node, DATA, row) for node in (subject, value))
    return [expressions.table.make(m.DatatypeDefinition, *parts)]


def _disjoint_union(expressions: Expressions, row: int) -> list[int]:
    table, status, subject = expressions.table, expressions.status, expressions.graph.subjects.item(row)
    union, *operands = (expressions.read(node, OBJECT, row) for node in (subject, *expressions.members(row)))
    if len(operands) < 2:
        status.note([row], TOO_FEW)
        return [plain_meaning(table, m.DisjointUnion, (union, *operands))]
    if expressions.graph.named[subject]:
        return [table.make(m.DisjointUnion, union, *operands)]
    status.note([row], "a disjoint union has no IRI")
    whole = table.make(m.EquivalentClasses, union, table.make(m.ObjectUnionOf, *operands))
    return [whole, table.make(m.DisjointClasses, *operands)]


def _key(expressions: Expressions, row: int) -> list[int]:
    groups: dict[int, list[int]] = {OBJECT: [], DATA: []}
    for node in expressions.members(row):
        kind = OBJECT if expressions.property_kinds(node) & OBJECT else DATA
        groups[kind].append(expressions.property(node, kind))
    keyed = expressions.read(expressions.graph.subjects.item(row), OBJECT, row)
    table = expressions.table
    return [table.make(m.HasKey, keyed, *(table.add(GROUP, group) for group in groups.values()))]


def _named_expression(expressions: Expressions, row: int) -> list[int]:
    """An IRI that is built like an expression is equivalent to it. OWL 1 allowed that for Boolean classes."""
    graph, status = expressions.graph, expressions.status
    subject, predicate, _ = graph.triple(row)
    kind = DATA if expressions.kinds[subject] & (CLASS | DATATYPE) == DATATYPE else OBJECT
    about = graph.about(subject)
    rows = [typing for each, typing in about.get(vocab.TYPE, ()) if each == vocab.RESTRICTION]
    defined = expressions.run(expressions.definition(row, about, kind, rows), row)
    if kind == DATA or predicate in RESTRICTING:
        others = [other for each in about if each in DEFINING for _, other in about[each]]  # axioms of their own
        expressions.unknown.check(subject, about, rows + others)
        status.note([row], "a restriction or data range has an IRI, and is read as its definition")
    status.states[rows] = USED
    named = expressions.read(subject, kind, row)
    return [graph.table.make(m.DatatypeDefinition if kind == DATA else m.EquivalentClasses, named, defined)]
