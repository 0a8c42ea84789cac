"""Answers basic graph patterns over the named individuals, each of whose classes is unfolded into joins."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from surnia import model as m
from surnia.mappings.assertions import Mappings
from surnia.model.arrays import where
from surnia.model.engine import Engine
from surnia.model.roles import HIERARCHY_AXIOMS
from surnia.model.store import store_of
from surnia.ql import passes
from surnia.ql.facts import Facts
from surnia.ql.normalisation import NormalForm
from surnia.ql.passes import Conjunction, Union
from surnia.ql.relevance import mapping_gaps
from surnia.ql.rewriting import Stated, VirtualGraph
from surnia.ql.tbox import TBox
from surnia.ql.type_sets import rows_of
from surnia.ql.unfolding import END, START
from surnia.reasoning.unfolding.abstraction import PROPERTY_CONSTRAINTS, Abstraction, NotUnfoldableError
from surnia.reasoning.unfolding.conditions import in_range
from surnia.reasoning.unfolding.joins import Join, Relation, branches
from surnia.reasoning.unfolding.members import Members
from surnia.reasoning.unfolding.places import Places
from surnia.sparql import schema
from surnia.sparql.algebra import TYPE, Slot, Triple, Variable, expression_of, mentioned
from surnia.sparql.impossible_joins import Kinds
from surnia.sparql.solutions import Solutions
from surnia.sql import scalars as sql
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database


class UnfoldedGraph:
    """What all queries share. Raises NotUnfoldableError."""

    def __init__(
        self,
        abstraction: Abstraction,
        engine: Callable[[], Engine],
        mappings: Mappings,
        facts: Facts,
        database: Database,
    ) -> None:
        store = abstraction.store
        axioms = store.of(*HIERARCHY_AXIOMS, *PROPERTY_CONSTRAINTS, m.ReflexiveObjectProperty)
        properties = store_of(store.table, axioms).declaring(store.entities(m.ObjectProperty, m.DataProperty))
        # It has the axioms about properties alone, and so costs little however large the terminology is.
        self.stated = VirtualGraph(TBox(store, NormalForm(properties)), mappings.assertions, facts, database)
        if mapping_gaps(unfolding := self.stated.default.unfolding):
            raise NotUnfoldableError("a mapping makes axioms")
        self._store, self._places = store, Places(unfolding, facts)
        self.members = Members(abstraction, self._places, engine)

    def require_consistency(self) -> None:
        """But for the constraints on properties that OWL 2 QL has. Another plan is left to name a contradiction."""
        store, table, places = self._store, self._store.table, self._places
        kinds = (m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion, m.DataAllValuesFrom)
        constrains_chains = self.stated.tbox.roles.chains and len(store.of(m.DisjointObjectProperties))
        is_denied = schema.DIFFERENT_FROM in places.unfolding.mapped
        if constrains_chains or is_denied or len(table.only(where(table.inside(store.logical_axioms)), *kinds)):
            raise NotUnfoldableError("a constraint cannot be checked in SQL")
        suspects = branches(self.members.of(table.intern(m.NOTHING)), (START,))
        for role, data_range in map(table.arguments_of, store.of(m.DataPropertyRange).tolist()):
            for each in places.rows(role) if self.stated.tbox.form.datatypes(data_range) is None else ():
                suspects.append(each.where(sql.negation(in_range(table, each.bindings[END].terms[0], data_range))))
        functional = table.argument(store.of(m.FunctionalDataProperty), 0).tolist()
        if any([*rows_of(self.stated.database, each.solutions(), [], 1)] for each in suspects) or any(
            places.has_several_ends(places.rows(role)) for role in functional
        ):
            raise NotUnfoldableError("the data may contradict the ontology")


class Unfolder:
    """The provider for one query. Raises NotUnfoldableError."""

    joins_by_value = False

    def __init__(self, graph: UnfoldedGraph, stated: Stated) -> None:
        self._members, self._atoms, self._stated = graph.members, graph.stated.default, stated
        self._tbox = graph.stated.tbox

    def is_closed(self, predicate: str) -> bool:
        return False

    def graphs(self, name: Slot) -> Solutions:
        raise NotUnfoldableError("the query has GRAPH")

    def match(
        self, triples: Sequence[Triple], graph: Slot | None, wanted: frozenset[Variable], counted: bool
    ) -> Solutions:
        unions = [self._branches(each) for each in dict.fromkeys(triples)]
        return passes.solutions_of(passes.optimised(Conjunction(unions, mentioned(*triples) if counted else wanted)))

    def kinds(self, triple: Triple, graph: Slot | None) -> Kinds:
        found = self._branches(triple)
        return {name: {t.kind for each in found for t in each.bindings[name].terms} for name in mentioned(*triple)}

    def _branches(self, triple: Triple) -> Union:
        subject, predicate, target = triple
        if not is_unfoldable(triple):
            raise NotUnfoldableError("a pattern asks about the vocabulary")
        assert isinstance(predicate, Constant)
        found = []
        if predicate == TYPE and isinstance(target, Constant):
            if (expression := expression_of(target)) is not None:
                return branches(self._members.of(self._known(expression)), (subject,))
            node = self._tbox.class_named(target.text) if target.kind == IRI else None
            if node is not None and (self._tbox.is_class[node] or node == self._tbox.form.bottom):
                return branches(self._members.of(node), (subject,)) + self._stated(triple)
        for role in self._tbox.properties_named(predicate.text):
            chains: Relation = [each for each in self._members.pairs(role) if isinstance(each, Join)]
            found += branches(chains, (subject, target))
        return self._atoms.branches(triple, None, {}) + found + self._stated(triple)

    def _known(self, expression: int) -> int:
        tbox, table = self._tbox, self._tbox.table
        terms = table.subterms([expression])
        classes = set(table.only(terms, m.Class).tolist()) - {tbox.top, tbox.form.bottom}
        if table.intern(m.TOP_OBJECT_PROPERTY) in terms:
            raise NotUnfoldableError("a pattern may match among implied individuals alone")
        if not all(each < tbox.graph.size and tbox.is_class[each] for each in classes):
            raise NotUnfoldableError("a pattern has a class that only the data may know")
        return expression


def is_unfoldable(triple: Triple) -> bool:
    """Whether it is about individuals or annotations, with its class and property given."""
    _, predicate, target = triple
    if isinstance(predicate, Variable) or (predicate == TYPE and isinstance(target, Variable)):
        return False
    word = schema.word_of(triple)
    return word not in schema.RESERVED or word in (schema.SAME_AS, m.THING.iri, m.NOTHING.iri)
