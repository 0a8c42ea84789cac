"""The branches that answer one triple pattern, among the named individuals."""

from __future__ import annotations

from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, Mask, distinct, ids, joined, mask_of, where
from surnia.ql.anchors import few
from surnia.ql.candidates import Candidates
from surnia.ql.terminology import QlTerminology
from surnia.ql.type_sets import nodes_of
from surnia.ql.unfolding import CLASS, END, GRAPH, START, Source, Unfolding, branch, gathered, placed
from surnia.sparql import schema, solutions
from surnia.sparql.algebra import TYPE, Slot, Triple, Variable
from surnia.sparql.solutions import Solutions
from surnia.sql import forms, tree
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant

SMALL = 1_000  # classes, whose ancestors cost less to list than to ask the data which occur


class Atoms:
    def __init__(self, unfolding: Unfolding) -> None:
        self.unfolding, self._tbox = unfolding, unfolding.tbox
        self._schema = schema.SchemaPatterns(self._tbox.store, QlTerminology(self._tbox))
        self._all_types: list[Branch] | None = None
        # Only the names of the ontology and the mappings are kept, for queries may bring any number of others.
        self._classes: dict[int, list[Branch]] = {}
        self._properties: dict[str, list[Branch]] = {}

    def branches(self, triple: Triple, graph: Slot | None, candidates: Candidates) -> list[Branch]:
        subject, predicate, target = triple
        if isinstance(predicate, Variable):
            return self._any_predicate(triple, graph)
        if predicate == TYPE and isinstance(target, Variable):
            types = self._types(candidates.get(target), few(subject, candidates))
            return placed(types, (START, subject), (CLASS, target), (GRAPH, graph))
        if predicate == TYPE and isinstance(target, Constant):
            found = placed(self._members(target.text) if target.kind == IRI else [], (START, subject), (GRAPH, graph))
            if target.text in schema.ENTITY_KINDS:
                found += self.of_schema(graph, [subject], self._schema.instances(target.text, self._end(subject)))
        else:
            found = self._pairs(subject, predicate.text, target, graph)
            if predicate.text in (*schema.BETWEEN_CLASSES, *schema.FROM_PROPERTIES):
                pairs = self._schema.pairs(self._end(subject), predicate.text, self._end(target))
                found += self.of_schema(graph, [subject, target], *pairs.T)
            elif predicate.text == schema.SAME_AS:
                found += placed(self.unfolding.loops(), (START, subject), (END, target), (GRAPH, graph))
        return found

    def graphs(self, name: Slot) -> Solutions:
        graphs = placed(gathered(branch(each, {}) for each in self.unfolding.assertions), (GRAPH, name))
        return solutions.distinct(solutions.union(each.solutions() for each in graphs))

    def _end(self, slot: Slot) -> int | None:
        return schema.node_of(self._tbox.table, slot) if isinstance(slot, Constant) else None

    def of_schema(self, graph: Slot | None, slots: list[Slot], *entities: Ids) -> list[Branch]:
        """With a column of entities for each slot. The ontology's axioms hold in every named graph."""
        if not len(entities[0]):
            return []
        iris = [self._tbox.table.strings(ids(each)) for each in entities]
        columns = tuple(sql.column("iri", sql.TEXT) for _ in iris)
        terms = (rdf.Term(IRI, (each,), lead=forms.shared_prefix(own)) for each, own in zip(columns, iris, strict=True))
        bindings = dict(zip((START, END), map(rdf.value_of, terms), strict=False))
        listed = Branch({}, (), bindings, (tree.Values(columns, tuple(zip(*iris, strict=True))),))
        axioms = placed([listed], *zip(bindings, slots, strict=True))
        if graph is None or not axioms:
            return axioms
        names = Branch.of(self.graphs(graph))
        return [] if names.is_impossible else [each.joined(names) for each in axioms]

    def _members(self, iri: str) -> list[Branch]:
        node = self._tbox.top if iri in schema.INDIVIDUALS else self._tbox.class_named(iri)
        if node is None or not (self._tbox.is_class[node] or node == self._tbox.top):
            return self.unfolding.members([], iri)
        if node not in self._classes:
            self._classes[node] = self.unfolding.members([node], iri)
        return self._classes[node]

    def _pairs(self, subject: Slot, iri: str, target: Slot, graph: Slot | None) -> list[Branch]:
        if (pairs := self._properties.get(iri)) is None:
            pairs = self.unfolding.pairs(iri)
            if self._tbox.properties_named(iri) or iri in self.unfolding.mapped:
                self._properties[iri] = pairs
        return placed(pairs, (START, subject), (END, target), (GRAPH, graph))

    def _any_predicate(self, triple: Triple, graph: Slot | None) -> list[Branch]:
        subject, predicate, target = triple
        types = placed(self._types(None, few(subject, {})), (START, subject), (CLASS, target), (GRAPH, graph))
        found = [each.placing(predicate, rdf.value_of(rdf.constant(TYPE))) for each in types]
        for iri in self.unfolding.predicates:
            value = rdf.value_of(rdf.constant(Constant(IRI, iri)))
            found += [each.placing(predicate, value) for each in self._pairs(subject, iri, target, graph)]
        made = (branch(e, {START: e.subject, CLASS: e.predicate, END: e.object}) for e in self.unfolding.templated)
        return found + placed(made, (START, subject), (CLASS, predicate), (END, target), (GRAPH, graph))

    def _types(self, candidates: frozenset[str] | None, subjects: list[Constant] | None) -> list[Branch]:
        """Binds START and CLASS, at least where they are among the subjects and the candidates."""
        tbox, sources = self._tbox, self.unfolding.sources
        if len(tbox.classes) <= SMALL:
            subjects = None
        if candidates is None and subjects is None:
            if self._all_types is None:
                self._all_types = self.unknown_types() + self._known_types(tbox.is_class, sources)
            return self._all_types
        nodes = [tbox.class_named(iri) for iri in candidates or ()]
        known = [node for node in nodes if node is not None and tbox.is_class[node]]
        classes = tbox.is_class if candidates is None else mask_of(known, tbox.graph.size)
        unknown = [] if candidates is not None and len(known) == len(nodes) else self.unknown_types(subjects)
        if subjects is not None:
            sources = [each for source in sources if not (each := source.about(subjects)).assertion.rows.is_impossible]
        return unknown + self._known_types(classes, sources)

    def unknown_types(self, subjects: list[Constant] | None = None) -> list[Branch]:
        """Classes that the ontology does not know stand for themselves. Only those of the subjects may matter."""
        tbox, found = self._tbox, []
        for each in self.unfolding.asserted(TYPE.text):
            known = tbox.is_class
            if subjects is not None and (source := Source(each, None).about(subjects)).is_coded:
                each, known = source.assertion, mask_of(nodes_of(self.unfolding, source, known), len(known))
            own = branch(each, {START: each.subject, CLASS: each.object})
            if each.object.kind != IRI:
                found.append(own)
            elif each.object.arguments:
                found.append(own.where(sql.negation(self.unfolding.codes.among(each.object, known))))
            elif (node := tbox.class_named(each.object.texts[0])) is None or not tbox.is_class[node]:
                found.append(own)
        return found

    def _known_types(self, classes: Mask, sources: list[Source]) -> list[Branch]:
        """A join with the pairs of an asserted class expression and a class above it."""
        tbox, unfolding = self._tbox, self.unfolding
        useful, is_whole = tbox.graph.below(where(classes)), classes is tbox.is_class and sources is unfolding.sources
        asserted = unfolding.asserted_nodes
        if len(tbox.classes) > SMALL and (classes is tbox.is_class or sources is not unfolding.sources):
            asserted = mask_of(joined(ids(), *(nodes_of(unfolding, each, useful) for each in sources)), len(useful))
        seeds = where(useful & (asserted | mask_of([tbox.top], len(useful))))
        owners, reached = tbox.graph.pairs_above(seeds)
        lower, upper = seeds[owners[classes[reached]]], reached[classes[reached]]
        if not len(upper):
            return []
        names = distinct(upper)
        spelled = tbox.table.strings(names)
        nodes, places, lead = lower.tolist(), names.searchsorted(upper).tolist(), forms.shared_prefix(spelled)
        node, superclass = sql.column("class", sql.INTEGER), sql.column("superclass", sql.TEXT)
        iris = [] if is_whole else [spelled[at] for at in places]
        found: list[Branch] = []
        by_node: dict[sql.Scalar, list[Branch]] = {}
        for source in sources:
            each = source.assertion
            if not is_whole and source.is_coded:
                if pairs := unfolding.codes.pairs(each.object, nodes, superclass, iris):
                    terms = {START: each.subject, CLASS: rdf.Term(IRI, (superclass,), lead=lead)}
                    found.append(branch(each, terms).joined(pairs))
            elif (source.is_coded or unfolding.within(source, useful)) and (typed := unfolding.typed(source)):
                by_node.setdefault(typed[1], []).append(typed[0])
        if useful[tbox.top]:
            by_node[sql.integer(tbox.top)] = unfolding.members([tbox.top])
        if is_whole:  # all pairs are kept for later queries, with each IRI once
            store, number = unfolding.database.store, superclass.number
            scans = {
                node.number: store("hierarchy", {"class": nodes, "above": places}, ["class", "above"]),
                number: store("classes", {"place": list(range(len(names))), "superclass": spelled}, ["place"]),
            }
            ends = sql.Column(node.number, "above", sql.INTEGER), sql.Column(number, "place", sql.INTEGER)
            above = Branch(scans, [sql.equal(*ends)], {})
        else:
            above = Branch({}, (), {}, (tree.Values((node, superclass), tuple(zip(nodes, iris, strict=True))),))
        above = above.placing(CLASS, rdf.value_of(rdf.Term(IRI, (superclass,), lead=lead)))
        return found + [
            rows.joined(above.where(sql.equal(node, given)))
            for given, alike in by_node.items()
            for rows in gathered(alike)
        ]
