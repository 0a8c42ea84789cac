"""The rows under an ontology, as far as unfolding can tell: what all queries share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain, islice

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.model.arrays import Ids, ids, is_among, joined
from surnia.model.roles import HIERARCHY_AXIOMS
from surnia.model.store import AxiomStore, store_of
from surnia.ql.facts import Facts
from surnia.ql.normalisation import NormalForm
from surnia.ql.origins import name_of
from surnia.ql.passes import Union
from surnia.ql.relevance import mapping_gaps
from surnia.ql.rewriting import VirtualGraph
from surnia.ql.tbox import TBox
from surnia.ql.type_sets import rows_of
from surnia.ql.unfolding import END, START
from surnia.reasoning.mapped_data import MappedData
from surnia.reasoning.unfolding.abstraction import MOST_REWRITTEN, Abstraction, Bound, to_abstract
from surnia.reasoning.unfolding.joins import Join, branches, where
from surnia.reasoning.unfolding.members import Members
from surnia.reasoning.unfolding.narrowing import Narrowing, module
from surnia.reasoning.unfolding.places import Counted, Places
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.reasoning.unfolding.types import Types
from surnia.sparql import schema
from surnia.sparql.literals import typed
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.terms import Term

_MOST_SUSPECTS = 3
_MOST_KEPT = 2  # graphs for a part of the axioms, each of which has a saturation
# These add no class and no link to any individual, and are checked as in OWL 2 QL.
_ON_LINKS = (
    m.DisjointObjectProperties,
    m.DisjointDataProperties,
    m.IrreflexiveObjectProperty,
    m.AsymmetricObjectProperty,
)


class UnfoldedGraphs:
    """One for all axioms; or where that fails, for those that can touch a query. Raises NotUnfoldableError."""

    def __init__(self, engine: ElEngine, mapped: MappedData, facts: Facts, counted: Counted) -> None:
        """`engine` is the knowledge base's."""
        self._engine, self._store, self._table = engine, (store := engine.store), (table := engine.table)
        axioms = store.of(*HIERARCHY_AXIOMS, *_ON_LINKS, m.DataPropertyRange, m.ReflexiveObjectProperty)
        properties = store_of(table, axioms).declaring(store.entities(m.ObjectProperty, m.DataProperty))
        # It has the axioms about properties alone, and so costs little however large the terminology is.
        tbox = TBox(store, NormalForm(properties))
        self.stated = VirtualGraph(tbox, mapped.mappings.assertions, facts, mapped.database)
        if mapping_gaps(unfolding := self.stated.default.unfolding):
            raise NotUnfoldableError("a mapping makes axioms")
        self._hard = to_abstract(store, engine.fragment.set_aside)
        asserted = table.argument(table.only(self._hard, m.ClassAssertion), 0)
        self._places = Places(unfolding, facts, asserted, counted)
        self._narrowed: dict[bytes, UnfoldedGraph | None] = {}

    def for_names(self, asked: Callable[[], Ids]) -> Iterator[UnfoldedGraph]:
        """To be tried in turn, for a query with some classes and properties."""
        if self.whole:
            yield self.whole
        if not len(self._hard) and self.whole:
            return
        names = asked()
        for graph in reversed(self._narrowed.values()):
            if graph and not is_among(graph.undecided, names).any():
                yield graph
        if graph := self._narrowed_to(names):
            yield graph

    @cached_property
    def suspects(self) -> tuple[str, ...] | None:
        """A few individuals that may contradict the axioms; or None if unfolding cannot tell."""
        for graph in self.for_names(ids):
            with suppress(NotUnfoldableError):
                return graph.suspects()
        return None

    @cached_property
    def whole(self) -> UnfoldedGraph | None:
        return self._graph(self._store, self._hard, None)

    def _narrowed_to(self, names: Ids) -> UnfoldedGraph | None:
        """None if that is no new one."""
        table, (axioms, stated) = self._table, self._module
        if is_among(self._hard, axioms).sum() > MOST_REWRITTEN:
            return None
        narrowing = Narrowing(table, axioms, self._hard, stated, names)
        undecided = ids(sorted(narrowing.undecided))
        if (key := undecided.tobytes()) in self._narrowed or (
            len(axioms) == len(self._store.logical_axioms) and not key
        ):
            return None
        store = store_of(table, narrowing.axioms).declaring(stated)
        for old in [each for each, graph in self._narrowed.items() if graph][: 1 - _MOST_KEPT]:
            del self._narrowed[old]
        self._narrowed[key] = self._graph(store, narrowing.hard, undecided)
        return self._narrowed[key]

    @cached_property
    def _module(self) -> tuple[Ids, Ids]:
        """With the classes and properties that have rows."""
        unfolding, table = self._places.unfolding, self._table
        roles = [each for each in unfolding.tbox.form.properties if unfolding.asserted(table.string(each))]
        stated = joined(self._places.mapped_classes, roles)
        return module(self._store, stated), stated

    def _graph(self, store: AxiomStore, hard: Ids, undecided: Ids | None) -> UnfoldedGraph | None:
        def engine() -> ElEngine:
            is_same = abstraction.el_store is self._store
            return self._engine if is_same else ElEngine(abstraction.el_store, self._engine.monitor)

        with self._engine.monitor.phase("unfolding"), suppress(NotUnfoldableError):
            abstraction = Abstraction(store, hard)
            return UnfoldedGraph(abstraction, self.stated, self._places, engine, undecided)
        return None


class UnfoldedGraph:
    """Raises NotUnfoldableError."""

    def __init__(
        self,
        abstraction: Abstraction,
        stated: VirtualGraph,
        places: Places,
        engine: Callable[[], ElEngine],
        undecided: Ids | None,
    ) -> None:
        """`undecided` is None if no axiom was left out."""
        self._abstraction, self._table, self._places = abstraction, abstraction.table, places
        self.stated, self.undecided = stated, ids() if undecided is None else undecided
        self.members = Members(abstraction, places, engine, self.undecided)
        self.types = Types(self.members, places, undecided is None)
        roles = {role for role, _ in abstraction.at_most_one if self._table.constructor(role) is not m.DataProperty}
        if any(places.has_several_ends(self._pairs(role)) for role in roles) or not all(
            map(self._holds, abstraction.keys)
        ):
            raise NotUnfoldableError("a functional property or a key may make individuals equal")

    def suspects(self) -> tuple[str, ...]:
        """A few individuals that may break a constraint, other than those on properties that OWL 2 QL has."""
        abstraction, table, members = self._abstraction, self._table, self.members
        constrained = table.only(table.subterms(abstraction.store.of(*_ON_LINKS)), m.ObjectProperty, m.DataProperty)
        is_derived = any(members.paths.has_rules(r) or members.paths.chains(r) for r in constrained.tolist())
        if is_derived or schema.DIFFERENT_FROM in self._places.unfolding.mapped:
            raise NotUnfoldableError("a constraint cannot be checked in SQL")
        suspects = branches(members.of(abstraction.bottom), (START,))
        ranges = [Bound(*table.arguments_of(each)) for each in abstraction.store.of(m.DataPropertyRange).tolist()]
        for role, filler in ranges + members.scope.datatypes:
            is_ql = Bound(role, filler) in ranges and self.stated.tbox.form.datatypes(filler) is not None
            if members.paths.ends(role):
                pairs = [each for each in members.pairs(role) if isinstance(each, Join) or not is_ql]
                suspects += branches(where(pairs, partial(self._is_outside, filler)), (START,))
        bounded = sorted({role for role, _ in abstraction.at_most_one if table.constructor(role) is m.DataProperty})
        found = (each for one in suspects for (each,) in rows_of(self.stated.database, one.solutions(), [START], 1))
        several = (each for role in bounded for each in self._places.with_several_ends(self._pairs(role)))
        return tuple(name_of(each) for each in islice(chain(found, several), _MOST_SUSPECTS) if each)

    def _is_outside(self, data_range: int, term: Term) -> sql.Scalar:
        return sql.negation(self._abstraction.ranges.test(term, data_range))

    def _pairs(self, role: int) -> Union:
        return branches(self.members.pairs(role), (START, END)) if self.members.paths.ends(role) else []

    def _holds(self, key: list[int]) -> bool:
        """Whether no two individuals share a value of one of its properties, which is more than a key needs."""
        for role in key:
            pairs = branches(self.members.pairs(role), (END, START))
            terms = [term for each in pairs for term in each.bindings[START].terms if term.is_literal]
            has_one_spelling = all(term.kind == rdf.STRING or typed(term) for term in terms)
            if has_one_spelling and len({term.kind for term in terms}) < 2 and not self._places.has_several_ends(pairs):
                return True
        return False
