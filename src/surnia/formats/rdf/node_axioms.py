"""Axioms that have a node of their own: disjoint groups, negative assertions and SWRL rules."""

from __future__ import annotations

from functools import partial

from surnia import model as m
from surnia.formats.operands import self_disjointness
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.class_axioms import each_row
from surnia.formats.rdf.expressions import Expressions, constructor_for
from surnia.formats.rdf.kinds import DATA, LOGICAL, OBJECT
from surnia.formats.rdf.patterns import ATOMS, GROUPS
from surnia.formats.rdf.triple_status import PART, USED, Severity, Unmapped
from surnia.model.arrays import Mask
from surnia.model.term import GROUP


def read_node_axioms(expressions: Expressions) -> None:
    graph = expressions.graph
    rows = graph.typed(*GROUPS, vocab.NEGATIVE_PROPERTY_ASSERTION)
    expressions.status.note(rows[graph.named[graph.subjects[rows]]], "the node of an axiom has an IRI")
    each_row(expressions, graph.typed(*GROUPS), _group)
    each_row(expressions, graph.typed(vocab.NEGATIVE_PROPERTY_ASSERTION), _negative_assertion)
    each_row(expressions, graph.typed(vocab.IMP), partial(_rule, graph.instances(vocab.VARIABLE)))
    expressions.status.states[graph.typed(vocab.VARIABLE, vocab.BUILTIN_TYPE)] = USED


def _group(expressions: Expressions, row: int) -> list[int]:
    node, _, group = expressions.graph.triple(row)
    about, rows, kind = expressions.graph.about(node), [row], OBJECT
    is_legacy = group == vocab.ALL_DIFFERENT and vocab.DISTINCT_MEMBERS in about
    members = expressions.listed(about, vocab.DISTINCT_MEMBERS if is_legacy else vocab.MEMBERS, rows)
    expressions.unknown.check(node, about, rows, is_axiom=True)
    if group == vocab.ALL_DIFFERENT:
        operands = [expressions.individual(member) for member in members]
    elif group == vocab.ALL_DISJOINT_CLASSES:
        operands = [expressions.read(member, OBJECT, row) for member in members]
    else:
        kind = DATA if any(expressions.property_kinds(member) & LOGICAL == DATA for member in members) else OBJECT
        operands = [expressions.property(member, kind) for member in members]
    if len(operands) < 2:
        expressions.status.drop(rows, "a list of disjoint or different things has fewer than two", Severity.IRREGULAR)
        return []
    expressions.status.states[rows] = USED
    table, constructor = expressions.table, constructor_for(GROUPS[group], kind)
    return [table.make(constructor, *operands), *self_disjointness(table, constructor, operands)]


def _negative_assertion(expressions: Expressions, row: int) -> list[int]:
    node = expressions.graph.subjects.item(row)
    about, rows = expressions.graph.about(node), [row]
    kind, target = (DATA, vocab.TARGET_VALUE) if vocab.TARGET_VALUE in about else (OBJECT, vocab.TARGET_INDIVIDUAL)
    axiom = expressions.table.make(
        m.NegativeDataPropertyAssertion if kind == DATA else m.NegativeObjectPropertyAssertion,
        expressions.property(expressions.sole(about, vocab.ASSERTION_PROPERTY, rows), kind),
        expressions.individual(expressions.sole(about, vocab.SOURCE_INDIVIDUAL, rows)),
        expressions.value(expressions.sole(about, target, rows), kind),
    )
    expressions.unknown.check(node, about, rows, is_axiom=True)
    expressions.status.states[rows] = USED
    return [axiom]


def _rule(variables: Mask, expressions: Expressions, row: int) -> list[int]:
    """The RDF syntax of section 6 of the SWRL submission."""
    rule = expressions.graph.subjects.item(row)
    about, rows, sides = expressions.graph.about(rule), [row], []
    for side in (vocab.BODY, vocab.HEAD):
        atoms = [_atom(variables, expressions, node, row) for node in expressions.listed(about, side, rows)]
        sides.append(expressions.table.add(GROUP, atoms))
    expressions.unknown.check(rule, about, rows, is_axiom=True)
    expressions.status.states[rows] = USED
    return [expressions.table.make(m.DLSafeRule, *sides)]


def _atom(variables: Mask, expressions: Expressions, node: int, row: int) -> int:
    about = expressions.graph.about(node)
    types = [each for each in about.get(vocab.TYPE, ()) if each[0] in ATOMS]
    if len(types) != 1:
        raise Unmapped("an atom of a rule is of no known type")
    (constructor, predicates), rows = ATOMS[types[0][0]], [types[0][1]]
    arguments: list[int] = []
    for field, predicate in zip(constructor.FIELDS, predicates, strict=True):
        value = expressions.sole(about, predicate, rows)
        nodes = expressions.members(rows[-1]) if field.collection else [value]
        if not nodes:
            raise Unmapped("a built-in of a rule has no arguments")
        arguments += (_argument(variables, expressions, each, field.sort, row) for each in nodes)
    expressions.unknown.check(node, about, rows)
    expressions.status.states[rows] = PART
    return expressions.table.make(constructor, *arguments)


def _argument(variables: Mask, expressions: Expressions, node: int, sort: str, row: int) -> int:
    graph, kind = expressions.graph, DATA if sort.startswith("Data") else OBJECT
    match sort:
        case "ClassExpression" | "DataRange":
            return expressions.read(node, kind, row)
        case "ObjectPropertyExpression" | "DataProperty":
            return expressions.property(node, kind)
        case "IRI" if graph.named[node]:
            return graph.entity(m.IRI, node)
        case "IRI":
            raise Unmapped("a built-in of a rule has no IRI")
    if not variables[node]:
        return expressions.value(node, kind)
    if graph.named[node]:
        return graph.entity(m.Variable, node)
    return graph.table.named(m.Variable, f"urn:swrl:blank#node{node}")
