"""Answers basic graph patterns over the named individuals, each of whose classes is unfolded into joins."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined, where
from surnia.ql import passes
from surnia.ql.anchors import few, with_anchored
from surnia.ql.candidates import Candidates, candidates_of
from surnia.ql.passes import Conjunction, Union
from surnia.ql.rewriting import Stated
from surnia.ql.tbox import TBox
from surnia.ql.unfolding import CLASS, START, placed
from surnia.reasoning.unfolding.anywhere import class_anywhere
from surnia.reasoning.unfolding.graph import UnfoldedGraph
from surnia.reasoning.unfolding.joins import Join, Relation, branches
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.reasoning.unfolding.types import Subsumers
from surnia.sparql import schema
from surnia.sparql.algebra import TYPE, Basic, Query, Slot, Triple, Variable, expression_of, mentioned, parts
from surnia.sparql.impossible_joins import Kinds
from surnia.sparql.solutions import Solutions
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant

Rows = list[tuple[int, tuple[Constant, ...]]]
_MOST_MEMBERS = 300  # expressions, each of which is a branch of the statement
_WORDS = (schema.SAME_AS, schema.SUBCLASS, m.THING.iri, m.NOTHING.iri)


class Unfolder:
    """The provider for one query. Raises NotUnfoldableError."""

    joins_by_value = False

    def __init__(self, graph: UnfoldedGraph, query: Query, stated: Stated, subsumers: Subsumers) -> None:
        self._members, self._types, self._atoms = graph.members, graph.types, graph.stated.default
        self._tbox, self._stated, self._subsumers = graph.stated.tbox, stated, subsumers
        self._hierarchy = cache(self._between)
        self._candidates = candidates_of(query, self._subclasses)

    def is_closed(self, predicate: str) -> bool:
        return predicate == schema.SUBCLASS

    def graphs(self, name: Slot) -> Solutions:
        raise NotUnfoldableError("the query has GRAPH")

    def match(
        self, triples: Sequence[Triple], graph: Slot | None, wanted: frozenset[Variable], counted: bool
    ) -> Solutions:
        candidates = self._candidates.get(id(triples), {})
        database = self._atoms.unfolding.database
        candidates = with_anchored(candidates, triples, lambda each: self._branches(each, {}), database)
        unions = [self._branches(each, candidates) for each in dict.fromkeys(triples)]
        return passes.solutions_of(passes.optimised(Conjunction(unions, mentioned(*triples) if counted else wanted)))

    def kinds(self, triple: Triple, graph: Slot | None) -> Kinds:
        if triple.predicate == TYPE:
            return {name: {IRI, BLANK} for name in mentioned(*triple)}
        found = self._branches(triple, {})
        return {name: {t.kind for each in found for t in each.bindings[name].terms} for name in mentioned(*triple)}

    def members(self, subject: Slot, variables: tuple[Variable, ...], rows: Rows) -> Solutions:
        """For the expressions that a pattern was rolled up into, beside which it is matched as it stands."""
        if len(rows) > _MOST_MEMBERS:
            raise NotUnfoldableError("a pattern was rolled up into too many class expressions")
        table, found = self._tbox.table, []
        self._members.settle_anywhere([self._known(expression) for expression, _ in rows])
        for expression, constants in rows:
            kind, operands = table.constructor(expression), table.arguments_of(expression)
            is_one_step = kind is m.ObjectSomeValuesFrom and table.constructor(operands[1]) is m.Class
            for each in branches(self._members.of(expression, by_rows=not is_one_step), (subject,)):
                for name, constant in zip(variables, constants, strict=True):
                    each = each.placing(name, rdf.value_of(rdf.constant(constant)))
                found.append(each)
        return passes.solutions_of(Conjunction([found], mentioned(subject, *variables)))

    def may_be_implied(self, triples: Sequence[Triple], wanted: frozenset[Variable]) -> bool:
        """Whether a variable that is not wanted may have to match an implied individual or value."""
        hidden = mentioned(*triples) - wanted
        for subject, predicate, target in triples:
            if predicate == TYPE:
                hidden -= mentioned(target)
            elif isinstance(predicate, Constant) and predicate.text != schema.SAME_AS:
                ends, roles = mentioned(subject, target), self._tbox.properties_named(predicate.text)
                if hidden & ends and all(map(self._members.scope.is_only_stated, roles)):
                    hidden -= ends
        return bool(hidden)

    def _branches(self, triple: Triple, candidates: Candidates) -> Union:
        subject, predicate, target = triple
        if not (is_unfoldable(triple) and isinstance(predicate, Constant)):
            raise NotUnfoldableError("a pattern asks about the vocabulary")
        if (expression := expression_of(target)) is not None:
            return branches(self._members.of(self._known(expression)), (subject,))
        if predicate == TYPE and isinstance(target, Variable):
            found = self._typings(subject, target, candidates.get(target), few(subject, candidates))
        elif predicate == TYPE and (node := self._class(target)) not in (None, self._tbox.top):
            found = branches(self._members.of(node or 0), (subject,))
        elif predicate.text == schema.SUBCLASS:
            ends = (None if isinstance(end, Variable) else end for end in (subject, target))
            found = self._atoms.of_schema(None, [subject, target], *self._hierarchy(*ends))
        else:
            pairs = (each for role in self._tbox.properties_named(predicate.text) for each in self._members.pairs(role))
            chains: Relation = [each for each in pairs if isinstance(each, Join)]
            found = self._atoms.branches(triple, None, {}) + branches(chains, (subject, target))
        return found + self._stated(triple)

    def _typings(
        self, subject: Slot, target: Variable, candidates: frozenset[str] | None, among: list[Constant] | None
    ) -> Union:
        classes = where(self._tbox.is_class) if candidates is None else self._tbox.classes_named(candidates)
        found = [
            each.only(mentioned(subject)).placing(target, each.bindings[CLASS])
            for each in self._types.of(subject, classes, among)
        ]
        if candidates is None or len(classes) < len(candidates):
            found += placed(self._atoms.unknown_types(among), (START, subject), (CLASS, target))
        return found

    def _subclasses(self, predicate: Constant, superclass: Constant) -> frozenset[str] | None:
        if predicate.text != schema.SUBCLASS or superclass.text == m.THING.iri:
            return None
        return frozenset(self._tbox.table.strings(self._hierarchy(None, superclass)[0]))

    def _between(self, lower: Constant | None, upper: Constant | None) -> tuple[Ids, Ids]:
        def classes(end: Constant | None) -> Ids:
            node = end and self._class(end)
            return where(self._tbox.is_class) if end is None else ids([] if node is None else [node])

        if not (lower or upper):
            raise NotUnfoldableError("a pattern asks for the whole hierarchy")
        return self._types.subclasses(classes(lower), classes(upper), self._subsumers)

    def _class(self, slot: Slot) -> int | None:
        """One of the ontology's, or owl:Thing or owl:Nothing."""
        tbox = self._tbox
        node = tbox.class_named(slot.text) if isinstance(slot, Constant) and slot.kind == IRI else None
        return node if node is not None and (tbox.is_class[node] or node in (tbox.top, tbox.form.bottom)) else None

    def _known(self, expression: int) -> int:
        tbox, table = self._tbox, self._tbox.table
        terms = table.subterms([expression])
        classes = set(table.only(terms, m.Class).tolist()) - {tbox.top, tbox.form.bottom}
        if table.intern(m.TOP_OBJECT_PROPERTY) in terms and not class_anywhere(table, expression):
            raise NotUnfoldableError("a pattern may match among implied individuals alone")
        if not all(each < tbox.graph.size and tbox.is_class[each] for each in classes):
            raise NotUnfoldableError("a pattern has a class that only the data may know")
        return expression


def is_unfoldable(triple: Triple) -> bool:
    """Whether its property is given, and it is about individuals, annotations or the hierarchy of classes."""
    word = schema.word_of(triple)
    return isinstance(triple.predicate, Constant) and (word not in schema.RESERVED or word in _WORDS)


def names_in(query: Query, tbox: TBox) -> Ids:
    """The classes and properties that a query may ask about."""
    table, candidates = tbox.table, candidates_of(query, lambda *_: None)
    iris = [each.text for each in parts(query.select) if isinstance(each, Constant) and each.kind == IRI]
    found = [tbox.classes_named(iris), ids([role for iri in iris for role in tbox.properties_named(iri)])]
    for triples in (each.triples for each in parts(query.select) if isinstance(each, Basic)):
        for _, predicate, target in triples:
            if (expression := expression_of(target)) is not None:
                found.append(table.subterms([expression]))
            elif predicate == TYPE and isinstance(target, Variable) and target not in candidates.get(id(triples), {}):
                found.append(tbox.classes)
    return joined(*found)
