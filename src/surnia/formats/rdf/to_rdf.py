"""From axioms to RDF, by section 2 of the W3C "Mapping to RDF Graphs". The result is the same for every syntax."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from surnia import model as m
from surnia.formats.rdf import patterns
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.ordering import ranks_of
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, mask_of, rows, where
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.model.term import ANNOTATED
from surnia.model.vocabulary import XSD

# A number is a term: the text of an IRI, a literal or an anonymous individual. A list is an RDF list.
Node: TypeAlias = "int | Blank | Label | list[Node]"
Pairs: TypeAlias = list[tuple[int, Node]]


class Blank(NamedTuple):
    """A blank node that is described where it stands. Each occurrence is a node of its own."""

    pairs: Pairs


class Label(NamedTuple):
    """A blank node that is mentioned more than once, and described elsewhere."""

    number: int


Description: TypeAlias = tuple[int | Label | None, Pairs]  # None is a blank node that nothing refers to


def _inverted(*tables: Any) -> dict[type[m.Term], int]:
    return {
        constructor: key
        for table in tables
        for key, entry in table.items()
        for constructor in (entry if isinstance(entry, tuple) else [entry])
    }


_KINDS = _inverted(patterns.DECLARATIONS)
_QUANTIFIERS = _inverted(patterns.QUANTIFIERS)
_COMPLEMENTS = {vocab.COMPLEMENT_OF: m.ObjectComplementOf, vocab.DATATYPE_COMPLEMENT_OF: m.DataComplementOf}
_CONNECTIVES = _inverted(patterns.CONNECTIVES, _COMPLEMENTS)
_CARDINALITIES, _GROUPS = _inverted(patterns.CARDINALITIES), _inverted(patterns.GROUPS)
_CHARACTERISTICS = _inverted(patterns.CHARACTERISTICS)
_ATOMS = {constructor: (kind, predicates) for kind, (constructor, predicates) in patterns.ATOMS.items()}
_RELATIONS = _inverted(
    patterns.CLASS_RELATIONS,
    patterns.INDIVIDUAL_RELATIONS,
    patterns.PROPERTY_RELATIONS,
    patterns.BOUNDS,
    patterns.ANNOTATION_RELATIONS,
    {vocab.EQUIVALENT_CLASS: m.DatatypeDefinition, vocab.DISJOINT_UNION_OF: m.DisjointUnion},
)
ASSERTIONS = (m.AnnotationAssertion, m.ObjectPropertyAssertion, m.DataPropertyAssertion)
_BATCH = 50_000  # axioms whose subterms are kept at a time

MAX_NESTING = 24
"""How deep a writer nests descriptions. Deeper blank nodes get labels, which also bounds its recursion."""


class _Value(NamedTuple):
    """A term, and what it maps to."""

    term: int
    node: Any


class _Annotation(NamedTuple):
    property: int
    value: int
    annotations: list[_Annotation]


class _Statement(NamedTuple):
    subject: int | None  # whose description it joins
    pair: tuple[int, Node] | None
    others: list[Description]


class RdfMapping:
    """The graph of an ontology as descriptions of subjects, in an order that depends on the axioms alone."""

    def __init__(self, table: TermTable, axioms: Ids, header: Document) -> None:
        """The axioms are in the forms of `expressible`."""
        self.table, self._axioms, self._header = table, axioms, header
        self.iris: list[int] = table.texts(vocab.IRIS).tolist()  # by node of the vocabulary
        self._ranks = ranks_of(table, joined(axioms, header.annotations))
        self._unbounded = {table.intern(m.THING), table.intern(TOP_DATATYPE)}
        self.terms = where(table.inside(joined(axioms, header.annotations)))
        self._leaves = np.full(len(table), -1, dtype=np.int32)  # the nodes of the terms that need no description
        names = table.only(self.terms, m.Entity, m.IRI)
        values = table.only(self.terms, m.Literal, m.AnonymousIndividual)
        self._leaves[names], self._leaves[values] = table.argument(names, 0), values
        self._labels = count(1)
        # An axiom that stands both with and without annotations gets an empty reification for the latter.
        self._reified = mask_of(table.bare(axioms[table.tags[axioms] == ANNOTATED]), len(table))

    def label(self) -> Label:
        return Label(next(self._labels))

    def descriptions(self) -> Iterator[Description]:
        self._labels = count(1)
        yield from self._ontology()
        table, ranks = self.table, self._ranks
        bare = table.bare(self._axioms)
        order = np.lexsort((ranks[self._axioms], ranks[bare], table.tags[bare]))
        axioms = self._axioms[order]
        subjects, predicates, objects = self._flat_triples(axioms)
        statements = self._existentials(axioms, subjects)
        nested = where(subjects < 0)
        for start in range(0, len(nested), _BATCH):
            positions = nested[start : start + _BATCH].tolist()
            for position, value in zip(positions, table.evaluate(axioms[positions], self._mapped), strict=True):
                statements[position] = value.node
                subjects[position] = -1 if value.node.subject is None else value.node.subject

        grouped = where(subjects >= 0)
        grouped = grouped[np.lexsort((predicates[grouped] != self.iris[vocab.TYPE], ranks[subjects[grouped]]))]
        current, pairs, others = -1, Pairs(), list[Description]()
        annotations, ends = self._flat_annotations(axioms[grouped], predicates[grouped] >= 0)
        reified, start, typing = self._reified[bare[order][grouped]], 0, self._type(vocab.AXIOM)
        source, property, target = (self.iris[each] for each in vocab.REIFYING)
        columns = grouped, subjects[grouped], predicates[grouped], objects[grouped], reified, ends
        for position, subject, predicate, value, is_reified, end in zip(*(c.tolist() for c in columns), strict=True):
            if subject != current:
                yield from _described(current, pairs, others)
                current, pairs, others = subject, [], []
            if predicate >= 0:
                pairs.append((predicate, value))
                if is_reified:
                    ends_of = typing, (source, subject), (property, predicate), (target, value)
                    others.append((None, [*ends_of, *annotations[start:end]]))
                    start = end
            else:
                _, pair, more = statements[position]
                pairs += [pair] if pair else []
                others += more
        yield from _described(current, pairs, others)
        for variable in sorted(table.strings(table.only(self.terms, m.Variable))):
            yield table.text(variable), [self._type(vocab.VARIABLE)]
        for position in where(subjects < 0).tolist():
            yield from statements[position].others

    def _ontology(self) -> Iterator[Description]:
        header, text = self._header, self.table.text
        pairs = [self._type(vocab.ONTOLOGY)]
        if header.iri and header.version_iri:
            pairs.append((self.iris[vocab.VERSION_IRI], text(header.version_iri)))
        pairs += [(self.iris[vocab.IMPORTS], text(iri)) for iri in sorted(set(header.imports))]
        annotations = sorted(distinct(header.annotations).tolist(), key=self._ranks.item)
        mapped = [value.node for value in self.table.evaluate(annotations, self._mapped)]
        yield from self._annotated(pairs, mapped, text(header.iri) if header.iri else None)

    def _flat_triples(self, annotated: Ids) -> Ids:
        """The main triples that have no blank nodes, of the axioms with no nested annotations; -1 for the rest."""
        table, iris, leaves = self.table, self.iris, self._leaves
        triples = np.full((3, len(annotated)), -1, dtype=np.int32)
        axioms = table.bare(annotated)
        columns: tuple[Ids | int, ...]
        for constructor in (m.Declaration, m.SubClassOf, m.ClassAssertion, *ASSERTIONS):
            positions = where(table.are(axioms, constructor))
            parts = [leaves[table.argument(axioms[positions], index)] for index in range(len(constructor.FIELDS))]
            if constructor is m.Declaration:
                kinds = np.zeros(256, dtype=np.int32)
                kinds[[each.TAG for each in _KINDS]] = [iris[kind] for kind in _KINDS.values()]
                columns = (parts[0], iris[vocab.TYPE], kinds[table.tags[table.argument(axioms[positions], 0)]])
            elif constructor is m.SubClassOf:
                columns = (parts[0], iris[vocab.SUB_CLASS_OF], parts[1])
            elif constructor is m.ClassAssertion:
                columns = (parts[1], iris[vocab.TYPE], parts[0])
            else:
                columns = (parts[1], parts[0], parts[2])
            triples[:, positions] = np.broadcast_arrays(*columns)
        owners, parts_of_all = table.all_arguments(annotated)
        triples[:, owners[table.tags[parts_of_all] == ANNOTATED]] = -1
        triples[:, (triples < 0).any(axis=0)] = -1
        return triples

    def _flat_annotations(self, axioms: Ids, wanted: Mask) -> tuple[Pairs, Ids]:
        """The annotations of the wanted axioms, one axiom after another, and where those of each axiom end."""
        table = self.table
        chosen = where(wanted & (table.tags[axioms] == ANNOTATED))
        owners, notes = table.all_arguments(axioms[chosen])
        kept = table.are(notes, m.Annotation)
        owners, notes = chosen[owners[kept]], notes[kept]
        notes = notes[np.lexsort((self._ranks[notes], owners))]
        properties, values = (self._leaves[table.argument(notes, position)].tolist() for position in range(2))
        return list(zip(properties, values, strict=True)), ids(np.cumsum(np.bincount(owners, minlength=len(axioms))))

    def _existentials(self, axioms: Ids, subjects: Ids) -> dict[int, _Statement]:
        """By position, the statements for plain A ⊑ ∃r.B, the commonest with a blank node. Fills in `subjects`."""
        table, leaves = self.table, self._leaves
        positions = where(table.are(axioms, m.SubClassOf) & ~self._reified[axioms])
        positions = positions[table.are(table.argument(axioms[positions], 1), m.ObjectSomeValuesFrom)]
        subs, supers = (table.argument(axioms[positions], side) for side in range(2))
        found = rows(positions, leaves[subs], *(leaves[table.argument(supers, side)] for side in range(2)))
        found = found[(found >= 0).all(axis=1)]
        subjects[found[:, 0]] = found[:, 1]
        below, on, some = (self.iris[each] for each in (vocab.SUB_CLASS_OF, vocab.ON_PROPERTY, vocab.SOME_VALUES_FROM))
        typing = self._type(vocab.RESTRICTION)
        return {
            position: _Statement(subject, (below, Blank([typing, (on, role), (some, filler)])), [])
            for position, subject, role, filler in found.tolist()
        }

    def _mapped(self, constructor: type[m.Term], values: list[Any], term: int) -> _Value:
        if constructor in (m.Literal, m.AnonymousIndividual):
            return _Value(term, term)
        if constructor.FIELDS[0].name == "iri":
            return _Value(term, self.table.arguments_of(term)[0])
        parts = [self._nodes(field.collection, value) for field, value in zip(constructor.FIELDS, values, strict=False)]
        if constructor.LEAST == 2 and len(parts[-1]) == 1:  # a set cannot hold an operand twice, but a list must
            parts[-1] *= 2
        if not constructor.ANNOTATABLE:
            return _Value(term, self._expression(constructor, parts, values))
        annotations = self._nodes(frozenset, values[-1])
        if constructor is m.Annotation:
            whole = self.table.annotated(term, [value.term for value in values[-1]])
            return _Value(whole, _Annotation(parts[0], parts[1], annotations))
        if (pairs := self._axiom_node(constructor, parts)) is not None:
            return _Value(term, _Statement(None, None, self._annotated(pairs, annotations, None)))
        triple = self._main_triple(constructor, parts, values)
        return _Value(term, self._statement(*triple, annotations if self._reified[term] else None))

    def _nodes(self, collection: object, value: Any) -> Any:
        if collection is None:
            return value.node if isinstance(value, _Value) else value
        ordered = sorted(value, key=lambda each: self._ranks.item(each.term)) if collection is frozenset else value
        return [each.node for each in ordered]

    def _type(self, kind: int) -> tuple[int, Node]:
        return self.iris[vocab.TYPE], self.iris[kind]

    def _pairs(self, kind: int, *pairs: tuple[int, Node]) -> Pairs:
        return [self._type(kind), *((self.iris[predicate], value) for predicate, value in pairs)]

    def _literal(self, text: str, datatype: str) -> int:
        return self.table.literal(text, self.table.named(m.Datatype, XSD + datatype), "")

    def _expression(self, constructor: type[m.Term], parts: list[Any], values: list[Any]) -> Node:
        """Table 1, for all that is not an axiom."""
        pairs: list[tuple[int, Node]]
        kind = vocab.DATATYPE if issubclass(constructor, m.DataRange) else vocab.RESTRICTION
        if constructor is m.ObjectPropertyChain:
            return list(parts[0])
        if constructor is m.ObjectInverseOf:
            return Blank([(self.iris[vocab.INVERSE_OF], parts[0])])
        if constructor is m.FacetRestriction:
            return Blank([(parts[0], parts[1])])
        if constructor in _ATOMS:
            kind, predicates = _ATOMS[constructor]
            pairs = list(zip(predicates, parts, strict=True))
        elif constructor in _CONNECTIVES:
            kind, pairs = vocab.CLASS if kind == vocab.RESTRICTION else kind, [(_CONNECTIVES[constructor], parts[0])]
        elif constructor is m.DatatypeRestriction:
            pairs = [(vocab.ON_DATATYPE, parts[0]), (vocab.WITH_RESTRICTIONS, parts[1])]
        elif constructor is m.ObjectHasSelf:
            pairs = [(vocab.ON_PROPERTY, parts[0]), (vocab.HAS_SELF, self._literal("true", "boolean"))]
        elif constructor in _QUANTIFIERS:
            on = parts[0][0] if isinstance(parts[0], list) and len(parts[0]) == 1 else parts[0]
            predicate = vocab.ON_PROPERTIES if isinstance(on, list) else vocab.ON_PROPERTY
            pairs = [(predicate, on), (_QUANTIFIERS[constructor], parts[1])]
        else:
            predicate, number = _CARDINALITIES[constructor], self._literal(str(parts[0]), "nonNegativeInteger")
            pairs = [(vocab.ON_PROPERTY, parts[1]), (predicate, number)]
            if values[2].term not in self._unbounded:
                qualifier = vocab.ON_DATA_RANGE if constructor.FIELDS[2].sort == "DataRange" else vocab.ON_CLASS
                pairs[1:] = [(patterns.QUALIFIED[predicate], number), (qualifier, parts[2])]
        return Blank(self._pairs(kind, *pairs))

    def _axiom_node(self, constructor: type[m.Term], parts: list[Any]) -> Pairs | None:
        """The description of an axiom that has a node of its own."""
        if constructor in _GROUPS and len(parts[0]) > 2:
            return self._pairs(_GROUPS[constructor], (vocab.MEMBERS, parts[0]))
        if constructor is m.DLSafeRule:
            return self._pairs(vocab.IMP, (vocab.BODY, parts[0]), (vocab.HEAD, parts[1]))
        if constructor in (m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion):
            target = vocab.TARGET_VALUE if constructor is m.NegativeDataPropertyAssertion else vocab.TARGET_INDIVIDUAL
            ends = (vocab.SOURCE_INDIVIDUAL, parts[1]), (vocab.ASSERTION_PROPERTY, parts[0]), (target, parts[2])
            return self._pairs(vocab.NEGATIVE_PROPERTY_ASSERTION, *ends)
        return None

    def _main_triple(self, constructor: type[m.Term], parts: list[Any], values: list[Any]) -> tuple[Node, int, Node]:
        iris = self.iris
        if constructor in ASSERTIONS:
            return parts[1], parts[0], parts[2]
        if constructor is m.Declaration:
            return parts[0], *self._type(_KINDS[self.table.constructor(values[0].term)])
        if constructor in _CHARACTERISTICS:
            return parts[0], *self._type(_CHARACTERISTICS[constructor])
        if constructor is m.ClassAssertion:
            return parts[1], iris[vocab.TYPE], parts[0]
        if constructor is m.HasKey:
            return parts[0], iris[vocab.HAS_KEY], parts[1] + parts[2]
        if constructor is m.SubObjectPropertyOf and isinstance(parts[0], list):
            return parts[1], iris[vocab.PROPERTY_CHAIN_AXIOM], parts[0]
        first, second = parts if len(parts) == 2 else parts[0]
        return first, iris[_RELATIONS[constructor]], second

    def _statement(
        self, subject: Node, predicate: int, value: Node, annotations: list[_Annotation] | None
    ) -> _Statement:
        """A main triple, reified unless `annotations` is None (section 2.3.1)."""
        others: list[Description] = []
        if annotations is not None and not isinstance(value, int):
            value = self.shared(value, others)
        pair = (predicate, value)
        source: int | Label | None = subject if isinstance(subject, int) else None
        if isinstance(subject, Blank):
            source = None if annotations is None else self.label()
            others.insert(0, (source, [*subject.pairs, pair]))
        if source is not None and annotations is not None:
            others += self._annotated(self._reification(vocab.AXIOM, source, predicate, value), annotations, None)
        return _Statement(subject, pair, others) if isinstance(subject, int) else _Statement(None, None, others)

    def shared(self, node: Node, descriptions: list[Description]) -> int | Label:
        """A name for a node, whose description is added to the others."""
        if isinstance(node, Blank):
            descriptions.append((label := self.label(), node.pairs))
            return label
        if not isinstance(node, list):
            return node
        cells: list[int | Label] = [*(self.label() for _ in node), self.iris[vocab.NIL]]
        for cell, member, rest in zip(cells, node, cells[1:], strict=False):
            descriptions.append((cell, [(self.iris[vocab.FIRST], member), (self.iris[vocab.REST], rest)]))
        return cells[0]

    def _reification(self, kind: int, source: Node, predicate: int, value: Node) -> Pairs:
        return self._pairs(kind, *zip(vocab.REIFYING, (source, predicate, value), strict=True))

    def _annotated(self, pairs: Pairs, annotations: Sequence[_Annotation], name: int | None) -> list[Description]:
        """A node with its annotations, and the nodes that annotate those (table 2)."""
        found: list[Description] = []
        waiting = [(pairs, annotations, name)]
        for own, said, given in waiting:
            # One that stands both with and without annotations gets an empty reification for the latter.
            reified = {annotation[:2] for annotation in said if annotation.annotations}
            nested = [annotation for annotation in said if annotation[:2] in reified]
            subject = self.label() if nested and given is None else given
            found.append((subject, own + list(dict.fromkeys((each.property, each.value) for each in said))))
            if subject is not None:
                waiting += [
                    (self._reification(vocab.ANNOTATION, subject, each.property, each.value), each.annotations, None)
                    for each in nested
                ]
        return found


def _described(subject: int, pairs: Pairs, others: list[Description]) -> Iterator[Description]:
    if others:  # axioms that differ only in their annotations share a triple
        pairs = list({pair if isinstance(pair[1], int) else index: pair for index, pair in enumerate(pairs)}.values())
    if pairs:
        yield subject, pairs
    yield from others
