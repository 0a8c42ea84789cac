"""Which kind of entity each IRI names: as declared in any document, or else as all the graphs use it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from surnia import model as m
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.graph import Graph
from surnia.formats.rdf.patterns import CHARACTERISTICS, DECLARATIONS, PROPERTY_RELATIONS
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, mask_of, where
from surnia.model.roles import reachable
from surnia.model.vocabulary import OWL, RDF, RDFS, XSD

# The kinds, as bits: an IRI may have several.
OBJECT, DATA, ANNOTATION, CLASS, DATATYPE = 1, 2, 4, 8, 16
LOGICAL = OBJECT | DATA
PROPERTY = LOGICAL | ANNOTATION
GUESSED = 32  # nothing settles the kind of this property
UNDECLARED = 64  # as a property

PROPERTIES: dict[int, type[m.Entity]] = {
    OBJECT: m.ObjectProperty,
    DATA: m.DataProperty,
    ANNOTATION: m.AnnotationProperty,
}
ENTITIES = PROPERTIES | {CLASS: m.Class, DATATYPE: m.Datatype}
BUILT_IN = {
    OBJECT: vocab.OBJECT_PROPERTIES,
    DATA: vocab.DATA_PROPERTIES,
    ANNOTATION: vocab.ANNOTATION_PROPERTIES,
    CLASS: vocab.CLASSES,
    DATATYPE: vocab.DATATYPES,
}

# What the use of a property shows, beside OBJECT and DATA, which are for uses that only that kind allows.
_IN_OWL = 4  # it is in a construct that annotation properties cannot be in
_IN_SCHEMA = 8  # it has a domain, a range, or a relation to another property
_TO_RESOURCE, _TO_LITERAL = 16, 32
_DESCRIPTIVE = 64  # it is said of classes, properties, axioms or ontologies, or comes from a vocabulary for that
_BESIDE_ANNOTATION = 128  # it is related to an annotation property

METADATA = (
    "http://purl.org/dc/",
    "http://www.w3.org/2004/02/skos/core#",
    "http://www.geneontology.org/formats/oboInOwl#",
    "http://purl.obolibrary.org/obo/IAO_",
    OWL,
    RDF,
    RDFS,
)


class Evidence:
    """What one graph shows about its IRIs, by their texts in the table. It does not depend on other documents."""

    def __init__(self, graph: Graph) -> None:
        subjects, objects = graph.subjects, graph.objects
        uses = np.zeros(graph.size, dtype=np.uint8)
        classes, ranges = _type_uses(graph)
        _use_in_assertions(graph, uses, classes | ranges)
        _use_in_constructs(graph, uses)
        bounded, bounds = _bounds(graph)
        anonymous = graph.blank[bounds]
        uses[bounded[anonymous & classes[bounds]]] |= OBJECT
        uses[bounded[anonymous & ranges[bounds]]] |= DATA
        rows = graph.rows(*PROPERTY_RELATIONS)
        uses[subjects[rows[graph.blank[objects[rows]]]]] |= OBJECT
        uses[objects[rows[graph.blank[subjects[rows]]]]] |= OBJECT
        uses[joined(subjects[rows], objects[rows], subjects[graph.rows(vocab.DOMAIN, vocab.RANGE)])] |= _IN_SCHEMA
        links = [(subjects[rows], objects[rows])]
        for members in _listed(graph, vocab.MEMBERS, graph.instances(vocab.ALL_DISJOINT_PROPERTIES)):
            uses[members] |= _IN_OWL | OBJECT if graph.blank[members].any() else _IN_OWL
            links.append((members[1:], members[:-1]))

        # OWL 1 DL asked for declarations but for no header, and its ontologies remain valid (OWL 2 overview, 3).
        declared = graph.instances(*DECLARATIONS) & graph.named & ~graph.within(OWL, RDF, RDFS, XSD)
        self.is_ontology = len(graph.typed(vocab.ONTOLOGY)) > 0 or bool(declared.any())
        nodes = where((uses > 0) & graph.named)
        self.properties, self.uses = graph.terms[nodes], uses[nodes]
        self.classes = graph.terms[classes & graph.named]
        written = distinct(graph.table.argument(graph.terms[graph.literal], 1))
        self.datatypes = joined(graph.terms[ranges & graph.named], graph.table.argument(written, 0))
        self.built_in = {kind: graph.terms[ids(members)] for kind, members in BUILT_IN.items()}
        self.built_in[DATATYPE] = joined(self.built_in[DATATYPE], graph.terms[graph.within(XSD)])
        self.links = _named_pairs(graph, *(joined(*column) for column in zip(*links, strict=True)))
        self.bounds = _named_pairs(graph, bounded, bounds)


def kinds_of(graph: Graph, known: Ids, evidence: Sequence[Evidence]) -> Ids:
    """The kinds of each node. `known` are the entities of all documents, and `evidence` that of all graphs."""
    table = graph.table
    by_text = np.zeros(len(table), dtype=np.int32)
    for kind, constructor in ENTITIES.items():
        by_text[table.argument(table.only(known, constructor), 0)] |= kind
        for each in evidence:
            by_text[each.built_in[kind]] |= kind
    untyped = by_text & (CLASS | DATATYPE) == 0
    for each in evidence:
        by_text[each.datatypes[untyped[each.datatypes]]] |= DATATYPE
    for each in evidence:
        by_text[each.classes[by_text[each.classes] & DATATYPE == 0]] |= CLASS
    _infer_properties(by_text, evidence)
    return ids(np.where(graph.named, by_text[np.maximum(graph.terms, 0)], 0))


def _infer_properties(kinds: Ids, evidence: Sequence[Evidence]) -> None:
    uses = np.zeros(len(kinds), dtype=np.int32)
    for each in evidence:
        uses[each.properties] |= each.uses
        properties, bounds = each.bounds
        uses[properties[kinds[bounds] & (CLASS | DATATYPE) == CLASS]] |= OBJECT
        uses[properties[kinds[bounds] & (CLASS | DATATYPE) == DATATYPE]] |= DATA
    undeclared = (uses > 0) & (kinds & PROPERTY == 0)
    punned = (kinds & PROPERTY == ANNOTATION) & (uses & _IN_OWL > 0)
    pending = set(where(undeclared | punned).tolist())
    if not pending:
        return
    kinds[undeclared] |= UNDECLARED
    # Related properties are of one kind, so each connected group is decided together.
    related: defaultdict[int, list[int]] = defaultdict(list)
    for each in evidence:
        for first, second in zip(*(column.tolist() for column in each.links), strict=True):
            for one, other in ((first, second), (second, first)):
                if one in pending and other in pending:
                    related[one].append(other)
                elif one in pending:
                    uses[one] |= kinds[other] & LOGICAL or _BESIDE_ANNOTATION
    while pending:
        group = ids(list(reachable([pending.pop()], related)))
        pending.difference_update(group.tolist())
        shared = _kind_for(int(np.bitwise_or.reduce(uses[group])))
        own = uses[group] & LOGICAL
        kinds[group] |= np.where(own > 0, own, shared)


def _kind_for(uses: int) -> int:
    if uses & LOGICAL:
        return uses & LOGICAL
    if uses & _BESIDE_ANNOTATION and not uses & _IN_OWL:
        return ANNOTATION
    valued = (OBJECT if uses & _TO_RESOURCE else 0) | (DATA if uses & _TO_LITERAL else 0)
    if uses & (_IN_OWL | _IN_SCHEMA):
        return valued or OBJECT | GUESSED
    return GUESSED | (ANNOTATION if uses & _DESCRIPTIVE or valued in (0, LOGICAL) else valued)


def _type_uses(graph: Graph) -> tuple[Mask, Mask]:
    """The nodes that are used or built as only classes can be, and those as only data ranges can."""
    subjects, objects = graph.subjects, graph.objects
    ranges = graph.instances(vocab.DATATYPE, vocab.DATA_RANGE)
    built = (vocab.ON_DATATYPE, vocab.DATATYPE_COMPLEMENT_OF)
    ranges[subjects[graph.rows(*built)]] = True
    ranges[objects[graph.rows(*built, vocab.ON_DATA_RANGE, vocab.DATA_RANGE_PREDICATE)]] = True
    classes = graph.instances(vocab.CLASS, vocab.RDFS_CLASS, vocab.RESTRICTION, vocab.DEPRECATED_CLASS)
    both = (vocab.SUB_CLASS_OF, vocab.DISJOINT_WITH, vocab.COMPLEMENT_OF)
    classes[subjects[graph.rows(*both, vocab.ON_PROPERTY, vocab.DISJOINT_UNION_OF, vocab.HAS_KEY)]] = True
    classes[objects[graph.rows(*both, vocab.TYPE, vocab.DOMAIN, vocab.ON_CLASS, vocab.CLASS_PREDICATE)]] = True
    if len(rows := graph.rows(vocab.ONE_OF)):
        first = graph.sole(vocab.FIRST)[objects[rows]]
        ranges[subjects[rows[(first >= 0) & graph.literal[first]]]] = True
        classes[subjects[rows]] = True
    rows = graph.rows(vocab.EQUIVALENT_CLASS)
    rows = rows[(ranges | graph.within(XSD) | mask_of(vocab.DATATYPES, graph.size))[objects[rows]]]
    ranges[subjects[rows[~classes[subjects[rows]]]]] = True
    classes[vocab.RESOURCE] = False  # literals are resources too
    return classes & ~ranges, ranges


def _use_in_assertions(graph: Graph, uses: np.ndarray, types: Mask) -> None:
    rows = where(graph.predicates >= len(vocab.PREDICATES))
    predicates, literal = graph.predicates[rows], graph.literal[graph.objects[rows]]
    uses[mask_of(predicates[literal], graph.size)] |= _TO_LITERAL
    uses[mask_of(predicates[~literal], graph.size)] |= _TO_RESOURCE
    described = types | graph.instances(*(kind for kind in vocab.TYPES if kind != vocab.NAMED_INDIVIDUAL))
    described[graph.subjects[graph.rows(vocab.DOMAIN, vocab.RANGE, vocab.ANNOTATED_SOURCE, *PROPERTY_RELATIONS)]] = True
    descriptive = mask_of(predicates[described[graph.subjects[rows]]], graph.size)
    uses[descriptive | (graph.within(*METADATA) & (uses > 0))] |= _DESCRIPTIVE
    uses[graph.subjects[graph.typed(vocab.PROPERTY)]] |= _IN_SCHEMA


def _use_in_constructs(graph: Graph, uses: np.ndarray) -> None:
    subjects, objects = graph.subjects, graph.objects
    uses[subjects[graph.typed(vocab.FUNCTIONAL_PROPERTY, vocab.INVERSE_FUNCTIONAL_PROPERTY)]] |= _IN_SCHEMA
    only_object = set(CHARACTERISTICS) - {vocab.FUNCTIONAL_PROPERTY, vocab.INVERSE_FUNCTIONAL_PROPERTY}
    uses[subjects[graph.typed(*only_object)]] |= _IN_OWL | OBJECT
    uses[subjects[graph.rows(vocab.INVERSE_OF, vocab.PROPERTY_CHAIN_AXIOM)]] |= _IN_OWL | OBJECT
    uses[objects[graph.rows(vocab.INVERSE_OF)]] |= _IN_OWL | OBJECT
    for predicate, kind in ((vocab.PROPERTY_CHAIN_AXIOM, OBJECT), (vocab.ON_PROPERTIES, DATA), (vocab.HAS_KEY, 0)):
        uses[joined(*_listed(graph, predicate))] |= _IN_OWL | kind
    rows = graph.rows(vocab.ON_PROPERTY, vocab.ASSERTION_PROPERTY, vocab.PROPERTY_PREDICATE)
    uses[objects[rows]] |= _IN_OWL
    valued = graph.rows(vocab.HAS_VALUE)
    literal = graph.literal[objects[valued]]
    for kind, parts, values, atom in (
        (OBJECT, (vocab.HAS_SELF, vocab.ON_CLASS, vocab.TARGET_INDIVIDUAL), ~literal, vocab.INDIVIDUAL_PROPERTY_ATOM),
        (DATA, (vocab.ON_DATA_RANGE, vocab.TARGET_VALUE), literal, vocab.DATAVALUED_PROPERTY_ATOM),
    ):
        marked = mask_of(subjects[joined(graph.rows(*parts), valued[values], graph.typed(atom))], graph.size)
        uses[objects[rows[marked[subjects[rows]]]]] |= kind


def _bounds(graph: Graph) -> tuple[Ids, Ids]:
    """Properties, each with a range or a filler."""
    ranged, filled = graph.rows(vocab.RANGE), graph.rows(vocab.SOME_VALUES_FROM, vocab.ALL_VALUES_FROM)
    restricted = graph.sole(vocab.ON_PROPERTY)[graph.subjects[filled]]
    properties, bounds = joined(graph.subjects[ranged], restricted), graph.objects[joined(ranged, filled)]
    return properties[properties >= 0], bounds[properties >= 0]


def _listed(graph: Graph, predicate: int, owners: Mask | None = None) -> Iterable[Ids]:
    """The members of the lists that are objects of a predicate. Faults in a list are found when it is interpreted."""
    rows = graph.rows(predicate)
    heads = graph.objects[rows if owners is None else rows[owners[graph.subjects[rows]]]].tolist()
    firsts, rests = (graph.sole(vocab.FIRST), graph.sole(vocab.REST)) if heads else (ids(), ids())
    seen = set()
    for cell in heads:
        members = []
        while cell >= 0 and cell not in seen and firsts[cell] >= 0:
            seen.add(cell)
            members.append(firsts[cell])
            cell = rests.item(cell)
        yield ids(members)


def _named_pairs(graph: Graph, firsts: Ids, seconds: Ids) -> tuple[Ids, Ids]:
    named = graph.named[firsts] & graph.named[seconds]
    return graph.terms[firsts[named]], graph.terms[seconds[named]]
