"""The reasoning tasks, each reduced to the subsumption questions that every engine answers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from surnia import model as m
from surnia.errors import LimitError
from surnia.model.arrays import Ids, Lists, distinct, ids, joined, mask_of, where
from surnia.model.hierarchy import BOTTOM, Hierarchy
from surnia.model.names import Names
from surnia.model.probes import MARKED, MARKED_VALUE, Subsumption
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.planner import Engine, Route, Router
from surnia.results.realization import Realization
from surnia.results.result import Provenance
from surnia.results.taxonomy import Taxonomy

if TYPE_CHECKING:
    from surnia.reasoning.modules.locality import Locality
    from surnia.results.answers import Answer
    from surnia.rl.engine import RlEngine

_T = TypeVar("_T")


class Verdict(NamedTuple):
    """Whether something was proved. If not, it is false only where the provenance has no reasons."""

    proved: bool
    provenance: Provenance


class Tasks:
    """One ontology's tasks, over the ids of terms. For one thread at a time."""

    def __init__(
        self,
        store: AxiomStore,
        names: Names,
        engine: str,
        monitor: Monitor,
        *,
        rl: RlEngine | None = None,
        unread: Sequence[Reason] = (),
    ) -> None:
        """`rl` shares a closure. `unread` tells of facts outside the store, which answers about individuals lack."""
        self.store, self.table, self.names = store, store.table, names
        self.monitor, self._unread, self._engine = monitor, unread, engine
        self._router = Router(store, engine, monitor, rl)
        self._bottom, self._top = self.table.intern(m.NOTHING), self.table.intern(m.THING)

    @property
    def rl(self) -> RlEngine:
        return self._router.rl

    def about_individuals(self, provenance: Provenance) -> Provenance:
        return provenance._replace(reasons=(*provenance.reasons, *self._unread))

    @cached_property
    def inconsistency(self) -> Verdict:
        return Verdict(*self._answered(self._router.route(ids(), ids()), lambda engine: not engine.is_consistent()))

    def require_consistency(self) -> None:
        """Raise InconsistentOntologyError, with the clash if the engine can name it."""
        if self.inconsistency.proved:
            raise self._router.refusal(self._router.route(ids(), ids()).engine)

    @cached_property
    def taxonomy(self) -> Taxonomy[m.Class]:
        classes = self._with_extremes(m.Class, m.NOTHING, m.THING)
        return self._hierarchy(classes, classes, classes)

    @cached_property
    def object_property_taxonomy(self) -> Taxonomy[m.ObjectProperty]:
        """r ⊑ s exactly if ∃r.M ⊑ ∃s.M for a class M that the ontology knows nothing of."""
        roles = self._with_extremes(m.ObjectProperty, m.BOTTOM_OBJECT_PROPERTY, m.TOP_OBJECT_PROPERTY)
        probes = self.table.make_all(m.ObjectSomeValuesFrom, roles, self.table.intern(MARKED))
        return self._hierarchy(roles, joined([self._bottom], probes[1:]), joined([self._bottom, self._top], probes[2:]))

    @cached_property
    def data_property_taxonomy(self) -> Taxonomy[m.DataProperty]:
        roles = self._with_extremes(m.DataProperty, m.BOTTOM_DATA_PROPERTY, m.TOP_DATA_PROPERTY)
        probes = self.table.make_all(m.DataSomeValuesFrom, roles[2:], self.table.intern(MARKED_VALUE))
        probes = joined([self._bottom, self._top], probes)
        return self._hierarchy(roles, probes, probes)

    @cached_property
    def realization(self) -> Realization:
        """Which types are direct depends on the taxonomy, so what that may lack counts here too."""
        self.require_consistency()
        taxonomy = self.taxonomy
        types, provenance = self.subsumers(self.individuals, taxonomy._entities)
        provenance = provenance._replace(reasons=tuple(dict.fromkeys((*provenance.reasons, *taxonomy.reasons))))
        return Realization(taxonomy, self.individuals, types, self.about_individuals(provenance))

    @cached_property
    def unsatisfiable_classes(self) -> tuple[Ids, Provenance]:
        """Other than owl:Nothing. Raises InconsistentOntologyError."""
        if "taxonomy" in vars(self):
            return self.taxonomy._entities[self.taxonomy._unsatisfiable], self.taxonomy._provenance
        self.require_consistency()
        classes = self.store.entities(m.Class)
        classes = classes[classes != self._bottom]
        positions, provenance = self.subsumed_by(self._bottom, classes)
        return classes[positions], provenance

    @cached_property
    def locality(self) -> Locality:
        from surnia.reasoning.modules.locality import Locality

        return Locality(self.table, self.store.logical_axioms)

    @cached_property
    def individuals(self) -> Ids:
        return self.store.entities(m.NamedIndividual)

    @cached_property
    def literals(self) -> Ids:
        """Those of the logical axioms, and those that a data range can force unnamed."""
        return self._possible_values(self.table.intern(m.TOP_DATA_PROPERTY))[0]

    @cached_property
    def _possible_values(self) -> Callable[[int], tuple[Ids, Ids]]:
        from surnia.reasoning.entailment.values import possible_values

        return cache(partial(possible_values, self.store))

    def data_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        """The literals that must be an individual's values of a data property."""
        table = self.table
        literals, unspelled = self._possible_values(role)
        restrictions = (
            table.make_all(m.DataHasValue, role, literals),
            table.make_all(m.DataSomeValuesFrom, role, unspelled),
        )
        positions, provenance = self.subsuming(subject, joined(*restrictions))
        if (positions >= len(literals)).any() or role == table.intern(m.TOP_DATA_PROPERTY):
            provenance = provenance._replace(reasons=(*provenance.reasons, Reason("not every value could be listed")))
        return distinct(
            joined(literals[positions[positions < len(literals)]], self._computed(subject, role))
        ), provenance

    def _computed(self, subject: int, role: int) -> Ids:
        """The values that forward chaining finds, if rules may compute some. No other engine has the built-ins."""
        atoms = where(self.table.inside(self.store.of(m.DLSafeRule)))
        if self._engine not in ("auto", "rl") or not len(self.table.only(atoms, m.BuiltInAtom)):
            return ids()
        return self.rl.values(subject, role)

    def entailment(self, axioms: Sequence[m.Axiom]) -> Verdict:
        """Whether all the axioms follow. Their anonymous individuals are existential."""
        from surnia.reasoning.entailment.conclusion import open_questions

        return self.all_hold(open_questions(self.store, axioms))

    def look_up(self, axiom: m.Axiom) -> Verdict | None:
        """The verdict on an inclusion that is in the taxonomy, if that has been computed."""
        if "taxonomy" not in vars(self) or not isinstance(axiom, m.SubClassOf):
            return None
        taxonomy, sub, sup = self.taxonomy, axiom.sub_class, axiom.super_class
        if not isinstance(sub, m.Class) or self.table.intern(sub) not in taxonomy._entities:
            return None
        return Verdict(True, taxonomy._provenance) if sup in taxonomy.ancestors(sub) else None

    def all_hold(self, questions: Sequence[Subsumption]) -> Verdict:
        if self.inconsistency.proved:
            return self.inconsistency
        subjects = ids([question.sub for question in questions])
        others = ids([term for _, sup, given in questions for term in (sup, *given)])
        route = self._router.route(subjects, others, yes_or_no=True)
        return Verdict(*self._answered(route, lambda engine: all(engine.holds(questions))))

    def unsatisfiability(self, expression: int) -> Verdict:
        return self.all_hold([Subsumption(expression, self._bottom)])

    def subsumed_by(self, expression: int, subjects: Ids) -> tuple[Ids, Provenance]:
        """The positions of the subjects that the expression subsumes. The unsatisfiable ones are among them."""
        found, provenance = self.subsumers(subjects, ids(list(dict.fromkeys([self._bottom, expression]))))
        return where(found.lengths > 0), provenance

    def subsuming(self, subject: int, candidates: Ids) -> tuple[Ids, Provenance]:
        """The positions of the candidates, which are distinct and not owl:Nothing, that subsume an individual."""
        found, provenance = self.subsumers(ids([subject]), joined([self._bottom], candidates))
        return found.members - 1, provenance

    def placement(self, expression: int) -> Answer:
        from surnia.results.answers import Answer

        taxonomy = self.taxonomy
        order, classes = taxonomy._order, taxonomy._entities
        # With the expression among the candidates too, an engine prepares once for all three questions.
        found, provenance = self.subsumers(ids([expression]), ids(list(dict.fromkeys([*classes.tolist(), expression]))))
        provenance = self.about_individuals(provenance)
        if BOTTOM in found.members:
            equal, none = taxonomy._objects(order.members.of(BOTTOM)), frozenset[Any]()
            leaves, rest = taxonomy.parents(m.NOTHING), taxonomy.ancestors(m.NOTHING)
            return Answer(False, equal, leaves, none, rest, none, none, none, provenance, self.names)
        above = mask_of(found.members[found.members < len(classes)], len(classes))
        below = mask_of(self.subsumed_by(expression, classes)[0], len(classes)) & (order.node != BOTTOM)
        ancestors, descendants, strictly_below = where(above & ~below), where(below & ~above), below & ~above
        owners, their_parents = order.parents.pairs(order.node[descendants])
        children = np.delete(descendants, owners[strictly_below[their_parents]])
        instances = direct = self.subsumed_by(expression, self.individuals)[0]
        if len(instances) and len(descendants):
            owners, types = self.realization._types.pairs(instances)
            direct = np.delete(instances, owners[strictly_below[types]])
        return Answer(
            satisfiable=True,
            equivalents=taxonomy._objects(where(above & below)),
            parents=taxonomy._objects(order.expanded(order.lowest(Lists.from_lists([ancestors])).members)),
            children=taxonomy._objects(children),
            ancestors=taxonomy._objects(ancestors),
            descendants=taxonomy._objects(descendants),
            instances=frozenset(self.table.terms(self.individuals[instances].tolist())),
            direct_instances=frozenset(self.table.terms(self.individuals[direct].tolist())),
            _provenance=provenance,
            _names=self.names,
        )

    def _with_extremes(self, kind: type[m.Entity], bottom: m.Entity, top: m.Entity) -> Ids:
        extremes, entities = [self.table.intern(bottom), self.table.intern(top)], self.store.entities(kind)
        return joined(extremes, entities[(entities != extremes[0]) & (entities != extremes[1])])

    def _hierarchy(self, entities: Ids, subjects: Ids, candidates: Ids) -> Taxonomy[Any]:
        above, provenance = self.subsumers(subjects, candidates)
        return Taxonomy(self.table, self.names, entities, Hierarchy(above, self.monitor), provenance)

    def subsumers(self, subjects: Ids, candidates: Ids) -> tuple[Lists, Provenance]:
        """As `Engine.subsumers`. Raises InconsistentOntologyError."""
        route = self._router.route(subjects, candidates)
        if not (checker := route.checker or route.engine).is_consistent():
            raise self._router.refusal(checker)
        return self._answered(route, lambda engine: engine.subsumers(subjects, candidates))

    def _answered(self, route: Route, ask: Callable[[Engine], _T]) -> tuple[_T, Provenance]:
        try:
            answer = ask(route.engine)
        except LimitError as error:
            if route.engine.name == "dl":  # which knows what it set aside without further work
                error.reasons += tuple(route.engine.reasons())
            raise
        reasons = (*self.store.reasons, *route.engine.reasons(), *(route.checker.reasons() if route.checker else ()))
        return answer, Provenance(route.engine.name, route.why, reasons)
