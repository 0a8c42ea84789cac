"""Property expressions, data ranges and class expressions: tables 11 to 15 of the mapping."""

from __future__ import annotations

import re
from functools import partial
from typing import TypeAlias

from surnia import model as m
from surnia.formats.operands import is_short, plain_meaning
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.common_shapes import read_common_shapes
from surnia.formats.rdf.kinds import CLASS, DATA, DATATYPE, LOGICAL, OBJECT, PROPERTIES, PROPERTY
from surnia.formats.rdf.legacy_vocabulary import FACETS
from surnia.formats.rdf.lists import members_of
from surnia.formats.rdf.nesting import Evaluator, Reader, Result, Steps
from surnia.formats.rdf.patterns import CARDINALITIES, CONNECTIVES, QUALIFIED, QUANTIFIERS, Pair
from surnia.formats.rdf.triple_status import PART, Severity, TripleStatus, Unmapped
from surnia.formats.rdf.unknown_parts import UnknownParts
from surnia.model.arrays import Ids
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.vocabulary import OWL, XSD

About: TypeAlias = dict[int, list[tuple[int, int]]]

_COUNTS = CARDINALITIES | {QUALIFIED[predicate]: pair for predicate, pair in CARDINALITIES.items()}
_QUALIFIERS = {OBJECT: vocab.ON_CLASS, DATA: vocab.ON_DATA_RANGE}
RESTRICTING = (*QUANTIFIERS, vocab.HAS_SELF, *_COUNTS)
DEFINING = (*CONNECTIVES, vocab.COMPLEMENT_OF, vocab.DATATYPE_COMPLEMENT_OF, vocab.ON_DATATYPE, *RESTRICTING)
EXPRESSION_TYPES = (vocab.CLASS, vocab.RESTRICTION, vocab.DATATYPE, vocab.DATA_RANGE, vocab.RDFS_CLASS)

WRONG_KIND = "a property is used as a kind of property that it is not"
TOO_FEW = "a list has too few members"
_NOT_A_CLASS = "a datatype or a literal stands where a class must"
_NOT_A_RANGE = "a class or a literal stands where a data range must"
_MALFORMED = "an expression is incomplete or malformed"


def constructor_for(pair: Pair, kind: int) -> type[m.Term]:
    constructor = pair.object if kind == OBJECT else pair.data
    if constructor is None:
        raise Unmapped(WRONG_KIND)
    return constructor


class Expressions:
    """Gives the term for a node in each role. Its generators are the readers that `nesting` describes."""

    def __init__(self, status: TripleStatus, kinds: Ids) -> None:
        self.status, self.graph, self.table, self.kinds = status, status.graph, status.graph.table, kinds
        self.unknown = UnknownParts(self.graph, kinds)
        self.shapes = read_common_shapes(status, kinds, self.unknown.nodes)
        self.run = Evaluator(self.graph, self._known).run
        self._readers = {kind: partial(self._expression, kind) for kind in (OBJECT, DATA)}

    def read(self, node: int, kind: int, row: int) -> int:
        """A class expression if the kind is OBJECT, and a data range if it is DATA."""

        def steps() -> Steps:
            return (yield self._readers[kind], node)

        return int(self.run(steps(), row))

    def individual(self, node: int) -> int:
        if self.graph.literal[node]:
            raise Unmapped("a literal stands where an individual must")
        return self.graph.anonymous(node) if self.graph.blank[node] else self.graph.entity(m.NamedIndividual, node)

    def literal(self, node: int) -> int:
        if not self.graph.literal[node]:
            raise Unmapped("a resource stands where a literal must")
        return self.graph.terms.item(node)

    def value(self, node: int, kind: int) -> int:
        return self.individual(node) if kind == OBJECT else self.literal(node)

    def property_kinds(self, node: int) -> int:
        if node in vocab.PREDICATES:
            raise Unmapped("an axiom is about the vocabulary of RDF or OWL itself")
        return OBJECT if self.graph.blank[node] else self.kinds.item(node) & PROPERTY

    def property(self, node: int, kind: int) -> int:
        if not self.property_kinds(node) & kind:
            raise Unmapped(WRONG_KIND)
        if self.graph.named[node]:
            return self.graph.entity(PROPERTIES[kind], node)
        inverted, row = self.inverted(node)
        self.unknown.check(node, self.graph.about(node), ())
        self.status.states[row] = PART
        return self.table.make(m.ObjectInverseOf, self.property(inverted, OBJECT))

    def inverted(self, node: int) -> tuple[int, int]:
        """The property that a blank node is the inverse of, and the row that says so. Other such rows are axioms."""
        named = [each for each in self.graph.about(node).get(vocab.INVERSE_OF, ()) if self.graph.named[each[0]]]
        if not named:
            raise Unmapped("a blank node stands for a property, but is not the inverse of a named one")
        if len(named) > 1:  # one that is reified is an axiom
            rows = self.graph.rows(vocab.INVERSE_OF)
            reified = self.graph.objects[rows[(rows >= self.graph.stated) & (self.graph.subjects[rows] == node)]]
            named.sort(key=lambda each: (each[0] in reified, self.graph.string(each[0])))
        return named[0]

    def side(self, node: int) -> int:
        """OBJECT if a node is a class expression, DATA if it is a data range, and both if that does not show."""
        graph, stack, seen = self.graph, [node], {node}
        while stack:
            node = stack.pop()
            if self.shapes.terms[node] >= 0:
                return OBJECT
            if self.kinds[node] & (CLASS | DATATYPE) == DATATYPE:
                return DATA
            about = graph.about(node) if graph.blank[node] else {}
            is_typed = any(kind in (vocab.DATATYPE, vocab.DATA_RANGE) for kind, _ in about.get(vocab.TYPE, ()))
            if is_typed or vocab.ON_DATATYPE in about or vocab.DATATYPE_COMPLEMENT_OF in about:
                return DATA
            if vocab.ON_PROPERTY in about or vocab.ON_PROPERTIES in about or vocab.COMPLEMENT_OF in about:
                return OBJECT
            for predicate in CONNECTIVES:
                for _, row in about.get(predicate, ()):
                    members = self.members(row)
                    if predicate == vocab.ONE_OF and members:
                        return DATA if graph.literal[members[0]] else OBJECT
                    stack += [member for member in members if member not in seen]
                    seen.update(members)
        return LOGICAL

    def sole(self, about: About, predicate: int, rows: list[int]) -> int:
        """The one object of a predicate. Its row is added to `rows`."""
        found = about.get(predicate, ())
        if len(found) != 1:
            raise Unmapped(_MALFORMED)
        rows.append(found[0][1])
        return found[0][0]

    def members(self, row: int) -> list[int]:
        return members_of(self.status, self.unknown, row)

    def listed(self, about: About, predicate: int, rows: list[int]) -> list[int]:
        self.sole(about, predicate, rows)
        return self.members(rows[-1])

    def definition(self, row: int, about: About, kind: int, rows: list[int]) -> Steps:
        """The expression that a row with a DEFINING predicate makes of its subject. What it takes joins `rows`."""
        _, predicate, value = self.graph.triple(row)
        rows.append(row)
        if predicate in CONNECTIVES:
            return (yield from self._connective(row, kind))
        if kind == OBJECT and predicate in RESTRICTING:
            return (yield from self._restriction(row, about, rows))
        if kind == OBJECT and predicate == vocab.COMPLEMENT_OF:
            return self.table.make(m.ObjectComplementOf, (yield self._readers[OBJECT], value))
        if kind == DATA and predicate in (vocab.COMPLEMENT_OF, vocab.DATATYPE_COMPLEMENT_OF):
            if predicate == vocab.COMPLEMENT_OF:
                self.status.note([row], "owl:complementOf is read as owl:datatypeComplementOf")
            return self.table.make(m.DataComplementOf, (yield self._readers[DATA], value))
        if kind == DATA and predicate == vocab.ON_DATATYPE:
            return (yield from self._datatype_restriction(row, about, rows))
        raise Unmapped(_NOT_A_CLASS if kind == OBJECT else _NOT_A_RANGE)

    def _known(self, reader: Reader, node: int) -> Result | None:
        terms, depths, sizes = self.shapes
        if terms[node] >= 0 and reader == self._readers[OBJECT]:
            return Result(terms.item(node), depths.item(node), sizes.item(node))
        return None

    def _expression(self, kind: int, node: int) -> Steps:
        graph = self.graph
        if not graph.blank[node]:
            if graph.literal[node] or self.kinds[node] & (CLASS | DATATYPE) == (DATATYPE if kind == OBJECT else CLASS):
                raise Unmapped(_NOT_A_CLASS if kind == OBJECT else _NOT_A_RANGE)
            return graph.entity(m.Class if kind == OBJECT else m.Datatype, node)
        about = graph.about(node)
        defining = [row for predicate in about if predicate in DEFINING for _, row in about[predicate]]
        if not defining:
            raise Unmapped(_MALFORMED)
        rows: list[int] = []
        terms = []
        for row in defining:
            terms.append((yield from self.definition(row, about, kind, rows)))
        self.unknown.check(node, about, rows)
        types = {each: row for each, row in about.get(vocab.TYPE, ()) if each in EXPRESSION_TYPES}
        predicate = graph.predicates.item(defining[0])
        wanted = vocab.DATATYPE if kind == DATA else vocab.RESTRICTION if predicate in RESTRICTING else vocab.CLASS
        if wanted not in types and not (kind == DATA and predicate == vocab.ONE_OF and vocab.DATA_RANGE in types):
            # The W3C's conformance tests count a class that is built but not typed as OWL 2 DL.
            severity = Severity.NOTABLE if wanted == vocab.CLASS else Severity.IRREGULAR
            self.status.note(defining[:1], "an expression lacks its proper rdf:type", severity)
        self.status.states[[*rows, *types.values()]] = PART
        if len(terms) == 1:
            return terms[0]
        self.status.note(defining, "one blank node has several definitions, and is read as their intersection")
        return self.table.make(constructor_for(CONNECTIVES[vocab.INTERSECTION_OF], kind), *terms)

    def _connective(self, row: int, kind: int) -> Steps:
        predicate, terms = self.graph.predicates.item(row), []
        constructor = constructor_for(CONNECTIVES[predicate], kind)
        for member in self.members(row):
            terms.append(self.value(member, kind) if predicate == vocab.ONE_OF else (yield self._readers[kind], member))
        if not is_short(constructor, terms):
            return self.table.make(constructor, *terms)
        # OWL 1 allowed short lists, except in these.
        if kind == DATA and predicate != vocab.ONE_OF:
            self.status.note([row], TOO_FEW)
        return plain_meaning(self.table, constructor, terms)

    def _datatype_restriction(self, row: int, about: About, rows: list[int]) -> Steps:
        graph, datatype = self.graph, self.graph.objects.item(row)
        # The drafts of OWL 2 put the facets on the node itself.
        own = [predicate for predicate in about if graph.string(predicate) in FACETS]
        facets = [self._facet(facet, about, rows) for facet in own]
        if own:
            self.status.note([row], "a facet is not in a list of owl:withRestrictions")
        if vocab.WITH_RESTRICTIONS in about or not own:
            for node in self.listed(about, vocab.WITH_RESTRICTIONS, rows):
                if len(described := graph.about(node)) != 1 or node in graph.incomplete:
                    raise Unmapped(_MALFORMED)
                facets.append(self._facet(next(iter(described)), described, rows))
        if not graph.named[datatype]:
            raise Unmapped(_MALFORMED)
        restricted = yield self._readers[DATA], datatype
        if facets:
            return self.table.make(m.DatatypeRestriction, restricted, *facets)
        self.status.note([row], TOO_FEW)
        return restricted

    def _restriction(self, row: int, about: About, rows: list[int]) -> Steps:
        graph, make = self.graph, self.table.make
        _, predicate, value = graph.triple(row)
        if vocab.ON_PROPERTIES in about and predicate in (vocab.SOME_VALUES_FROM, vocab.ALL_VALUES_FROM):
            properties = [self.property(node, DATA) for node in self.listed(about, vocab.ON_PROPERTIES, rows)]
            if not properties:
                raise Unmapped(_MALFORMED)
            return make(constructor_for(QUANTIFIERS[predicate], DATA), *properties, (yield self._readers[DATA], value))
        node = self.sole(about, vocab.ON_PROPERTY, rows)
        if predicate == vocab.HAS_SELF:
            if not graph.literal[value] or graph.string(value).strip() not in ("true", "1"):
                raise Unmapped(_MALFORMED)
            if self._datatype(value) != XSD + "boolean":
                self.status.note([row], "the value of owl:hasSelf is not typed as a Boolean")
            return make(m.ObjectHasSelf, self.property(node, OBJECT))
        if predicate == vocab.HAS_VALUE:
            kind = DATA if graph.literal[value] else OBJECT
            role = self.property(node, kind)
            return make(constructor_for(QUANTIFIERS[predicate], kind), role, self.value(value, kind))
        if predicate in QUANTIFIERS:
            kind = self._kind(node, value)
            role = self.property(node, kind)
            return make(constructor_for(QUANTIFIERS[predicate], kind), role, (yield self._readers[kind], value))
        qualifier = next((each for each in _QUALIFIERS.values() if each in about), None)
        if predicate in CARDINALITIES and any(each in about for each in QUALIFIED.values()):
            qualifier = None
        if qualifier is None and predicate not in CARDINALITIES:
            raise Unmapped("a qualified cardinality lacks its owl:onClass or owl:onDataRange")
        if qualifier is None:
            kind = self._kind(node, None)
            filler = self.table.intern(m.THING if kind == OBJECT else TOP_DATATYPE)
        else:
            bound = self.sole(about, qualifier, rows)
            kind = self._kind(node, bound)
            filler = yield self._readers[kind], bound
        if qualifier != (None if predicate in CARDINALITIES else _QUALIFIERS[kind]):
            self.status.note([row], "a cardinality does not match its owl:onClass or owl:onDataRange")
        return make(constructor_for(_COUNTS[predicate], kind), self._count(row), self.property(node, kind), filler)

    def _kind(self, node: int, filler: int | None) -> int:
        """How a restriction uses its property, which may be both an object and a data property."""
        kinds = self.property_kinds(node) & LOGICAL
        if kinds == LOGICAL and filler is not None:
            kinds = self.side(filler)
        return DATA if kinds == DATA else OBJECT

    def _count(self, row: int) -> int:
        node = self.graph.objects.item(row)
        number = re.fullmatch(r"\s*(?:\+|-(?=0+\s*$))?([0-9]{1,1000})(\.0*)?\s*", self.graph.string(node))
        if not self.graph.literal[node] or not number:
            raise Unmapped("a cardinality is not a natural number")
        datatype = self._datatype(node).removeprefix(XSD).removeprefix(OWL)
        if not re.fullmatch(r"(?i)\w*(integer|int|long|short|byte)|decimal|rational", datatype):
            self.status.note([row], "a cardinality is not typed as an integer")
        return self.table.text(str(int(number[1])))

    def _datatype(self, literal: int) -> str:
        return self.table.string(self.table.arguments_of(self.graph.terms.item(literal))[1])

    def _facet(self, facet: int, about: About, rows: list[int]) -> int:
        value = self.literal(self.sole(about, facet, rows))
        return self.table.make(m.FacetRestriction, self.graph.entity(m.IRI, facet), value)
