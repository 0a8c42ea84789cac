"""Axioms about properties, from table 16 of the mapping; and the declarations that RDFS implies."""

from __future__ import annotations

from surnia import model as m
from surnia.formats.operands import AS_KEY
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.class_axioms import each_row
from surnia.formats.rdf.expressions import TOO_FEW, Expressions, constructor_for
from surnia.formats.rdf.kinds import ANNOTATION, CLASS, DATA, DATATYPE, LOGICAL, OBJECT, PROPERTIES, UNDECLARED
from surnia.formats.rdf.patterns import ANNOTATION_RELATIONS, BOUNDS, CHARACTERISTICS, PROPERTY_RELATIONS
from surnia.formats.rdf.triple_status import Severity, Unmapped
from surnia.model.term import GROUP

# By table 6, these declare an object property, as they did in OWL 1.
_DECLARING = (vocab.INVERSE_FUNCTIONAL_PROPERTY, vocab.TRANSITIVE_PROPERTY, vocab.SYMMETRIC_PROPERTY)
_NO_EFFECT = "an annotation property is in an axiom that OWL 2 does not have for it"


def read_property_axioms(expressions: Expressions) -> None:
    graph = expressions.graph
    each_row(expressions, graph.rows(*PROPERTY_RELATIONS), _relation)
    each_row(expressions, graph.rows(*BOUNDS), _bound)
    each_row(expressions, graph.typed(*CHARACTERISTICS), _characteristic)
    each_row(expressions, graph.rows(vocab.PROPERTY_CHAIN_AXIOM), _chain)
    rows = graph.typed(vocab.PROPERTY, vocab.RDFS_CLASS, vocab.DATA_RANGE)
    each_row(expressions, rows[graph.named[graph.subjects[rows]]], _rdfs_declaration)


def _each(kinds: int) -> list[int]:
    """What is said of an IRI that is both an object and a data property holds for both."""
    return [kind for kind in (OBJECT, DATA) if kinds & kind]


def _relation(expressions: Expressions, row: int) -> list[int]:
    first, predicate, second = expressions.graph.triple(row)
    if predicate == vocab.INVERSE_OF and expressions.graph.blank[first] and expressions.inverted(first)[1] == row:
        expressions.property(first, OBJECT)
        return []
    below, above = expressions.property_kinds(first), expressions.property_kinds(second)
    make, pair = expressions.table.make, PROPERTY_RELATIONS[predicate]
    if kinds := below & above & (OBJECT if predicate == vocab.INVERSE_OF else LOGICAL):
        return [
            make(constructor_for(pair, kind), expressions.property(first, kind), expressions.property(second, kind))
            for kind in _each(kinds)
        ]
    if predicate == vocab.SUB_PROPERTY_OF and below & above:
        return [make(m.SubAnnotationPropertyOf, *(expressions.property(node, ANNOTATION) for node in (first, second)))]
    if above == ANNOTATION and (below == ANNOTATION or predicate == vocab.SUB_PROPERTY_OF):
        raise Unmapped(_NO_EFFECT, Severity.IRREGULAR)
    raise Unmapped("properties of different kinds are related")


def _bound(expressions: Expressions, row: int) -> list[int]:
    graph, make = expressions.graph, expressions.table.make
    node, predicate, bound = graph.triple(row)
    kinds = expressions.property_kinds(node)
    if kinds == ANNOTATION:
        if not graph.named[bound]:
            raise Unmapped(_NO_EFFECT, Severity.IRREGULAR)
        role = expressions.property(node, ANNOTATION)
        return [make(ANNOTATION_RELATIONS[predicate], role, graph.entity(m.IRI, bound))]
    if predicate == vocab.RANGE and kinds & LOGICAL == LOGICAL:
        kinds = DATA if expressions.side(bound) == DATA else OBJECT
    if predicate == vocab.RANGE and kinds & DATA and bound == vocab.RESOURCE:
        raise Unmapped("a data property has the range rdfs:Resource, which says nothing", Severity.IRREGULAR)
    axioms = []
    for kind in _each(kinds):
        role = expressions.property(node, kind)
        expression = expressions.read(bound, kind if predicate == vocab.RANGE else OBJECT, row)
        axioms.append(make(constructor_for(BOUNDS[predicate], kind), role, expression))
    return axioms


def _characteristic(expressions: Expressions, row: int) -> list[int]:
    node, _, characteristic = expressions.graph.triple(row)
    table, pair, kinds = expressions.table, CHARACTERISTICS[characteristic], expressions.property_kinds(node)
    if kinds == ANNOTATION:
        raise Unmapped(_NO_EFFECT, Severity.IRREGULAR)
    axioms = []
    if kinds & DATA and characteristic == vocab.INVERSE_FUNCTIONAL_PROPERTY:
        expressions.status.note([row], AS_KEY, Severity.LOST)
        key = table.add(GROUP, [expressions.property(node, DATA)])
        axioms.append(table.make(m.HasKey, table.intern(m.THING), table.add(GROUP, []), key))
        kinds &= ~DATA
    elif kinds & OBJECT and pair.data is None:
        kinds = OBJECT
    axioms += [table.make(constructor_for(pair, kind), expressions.property(node, kind)) for kind in _each(kinds)]
    undeclared = kinds == OBJECT and expressions.kinds[node] & UNDECLARED
    if undeclared and characteristic in _DECLARING and row < expressions.graph.stated:
        axioms.append(table.make(m.Declaration, expressions.property(node, OBJECT)))
    return axioms


def _chain(expressions: Expressions, row: int) -> list[int]:
    table = expressions.table
    chain = [expressions.property(node, OBJECT) for node in expressions.members(row)]
    implied = expressions.property(expressions.graph.subjects.item(row), OBJECT)
    if not chain:
        raise Unmapped("a property chain is empty")
    if len(chain) == 1:
        expressions.status.note([row], TOO_FEW)
    below = table.make(m.ObjectPropertyChain, *chain) if len(chain) > 1 else chain[0]
    return [table.make(m.SubObjectPropertyOf, below, implied)]


def _rdfs_declaration(expressions: Expressions, row: int) -> list[int]:
    """An IRI that only RDFS types is an entity all the same, and must be in the signature."""
    graph, status = expressions.graph, expressions.status
    node, _, kind = graph.triple(row)
    kinds = expressions.kinds.item(node)
    if kind == vocab.PROPERTY:
        constructors = [constructor for each, constructor in PROPERTIES.items() if each & kinds]
    else:
        constructors = [m.Datatype if kinds & (CLASS | DATATYPE) == DATATYPE else m.Class]
    if node in vocab.PREDICATES or node in vocab.TYPES:
        raise Unmapped("the vocabulary of RDF or OWL itself is declared", Severity.IRREGULAR)
    status.note([row], "an entity has an RDFS type in place of an OWL declaration")
    declarations = [graph.table.make(m.Declaration, graph.entity(constructor, node)) for constructor in constructors]
    status.added += declarations
    return declarations
