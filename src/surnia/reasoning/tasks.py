"""The reasoning tasks, each reduced to the subsumption questions that every engine answers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from surnia import model as m
from surnia.errors import InconsistentOntologyError
from surnia.model.arrays import Ids, Lists, distinct, ids, joined, where
from surnia.model.engine import Engine, Outcome
from surnia.model.hierarchy import Hierarchy
from surnia.model.names import Names
from surnia.model.probes import MARKED, MARKED_VALUE, Subsumption
from surnia.model.reason import Reason
from surnia.reasoning.planner.plan import Plan, Step
from surnia.reasoning.planner.questions import RL, Planner
from surnia.reasoning.revisions import View, per_revision
from surnia.results.realization import Realization
from surnia.results.result import Provenance
from surnia.results.taxonomy import Taxonomy

if TYPE_CHECKING:
    from surnia.reasoning.modules.locality import Locality
    from surnia.results.answers import Answer

_T = TypeVar("_T")


class Verdict(NamedTuple):
    """Whether something was proved. If not, it is false only where the provenance has no reasons."""

    proved: bool
    provenance: Provenance


class Tasks(View):
    """A knowledge base's tasks, over the ids of terms."""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner.revisions)
        self.planner = planner

    def names_for(self, individuals: Ids) -> Names:
        """Those of a result."""
        return self.names

    @per_revision
    def inconsistency(self) -> Verdict:
        plan = self.planner.consistency
        is_consistent, provenance = self._traced(plan, self.planner.engine(plan.answer).is_consistent())
        return Verdict(not is_consistent, provenance)

    def require_consistency(self) -> None:
        """Raise InconsistentOntologyError, with the clash if the engine can name it."""
        if self.inconsistency.proved:
            raise self._refusal(self.planner.consistency.answer)

    @per_revision
    def taxonomy(self) -> Taxonomy[m.Class]:
        plan = self.planner.classification
        hierarchy, provenance = self._answered(plan, lambda _: self.planner.classifier(plan.answer).hierarchy())
        return Taxonomy(self.names, hierarchy, provenance)

    @per_revision
    def object_property_taxonomy(self) -> Taxonomy[m.ObjectProperty]:
        """r ⊑ s exactly if ∃r.M ⊑ ∃s.M for a class M that the ontology knows nothing of."""
        roles = self.store.with_extremes(m.ObjectProperty)
        probes = self.table.make_all(m.ObjectSomeValuesFrom, roles, self.table.intern(MARKED))
        return self._hierarchy(
            roles, joined([self._bottom], probes[1:]), joined([self._bottom, self.table.intern(m.THING)], probes[2:])
        )

    @per_revision
    def data_property_taxonomy(self) -> Taxonomy[m.DataProperty]:
        roles = self.store.with_extremes(m.DataProperty)
        probes = self.table.make_all(m.DataSomeValuesFrom, roles[2:], self.table.intern(MARKED_VALUE))
        probes = joined([self._bottom, self.table.intern(m.THING)], probes)
        return self._hierarchy(roles, probes, probes)

    @per_revision
    def realization(self) -> Realization:
        """Which types are direct depends on the taxonomy, so what that may lack counts here too."""
        self.require_consistency()
        taxonomy, plan = self.taxonomy, self.planner.realisation
        typing, provenance = self._answered(
            plan, lambda _: self.planner.classifier(plan.answer).typing(taxonomy.hierarchy)
        )
        return Realization(taxonomy, typing, provenance.qualified(taxonomy.reasons))

    @per_revision
    def unsatisfiable_classes(self) -> tuple[Ids, Provenance]:
        """Other than owl:Nothing. Raises InconsistentOntologyError."""
        if self._is_classified:
            hierarchy = self.taxonomy.hierarchy
            return hierarchy.entities[hierarchy.unsatisfiable], self.taxonomy.provenance
        self.require_consistency()
        classes = self.store.entities(m.Class)
        classes = classes[classes != self._bottom]
        positions, provenance = self.subsumed_by(self._bottom, classes)
        return classes[positions], provenance

    @property
    def locality(self) -> Locality:
        from surnia.reasoning.modules.locality import Locality

        return self.revisions.living(Locality, lambda: Locality(self.table, self.store.logical_axioms))

    @property
    def individuals(self) -> Ids:
        return self.store.entities(m.NamedIndividual)

    @per_revision
    def literals(self) -> Ids:
        """Those of the logical axioms, and those that a data range can force unnamed."""
        return self._possible_values(self.table.intern(m.TOP_DATA_PROPERTY))[0]

    @per_revision
    def _possible_values(self) -> Callable[[int], tuple[Ids, Ids]]:
        from surnia.reasoning.entailment.values import possible_values

        step = self.planner.dl_step_for(ids(), ids())  # whose instances of rules have the values that they compute
        is_grounded = step.grounds_rules and not self.planner.rl.is_complete
        return cache(partial(possible_values, self.planner.classifier(step).store if is_grounded else self.store))

    def object_values(self, subject: int, role: int) -> tuple[Ids, Provenance]:
        """The named individuals that must be an individual's values of an object property."""
        positions, provenance = self.subsuming(subject, self.table.make_all(m.ObjectHasValue, role, self.individuals))
        return self.individuals[positions], provenance

    def same_individuals(self, subject: int) -> tuple[Ids, Provenance]:
        others = self.individuals[self.individuals != subject]
        positions, provenance = self.subsuming(subject, others)
        return others[positions], provenance

    def different_individuals(self, subject: int) -> tuple[Ids, Provenance]:
        table, nominals = self.table, self.table.make_all(m.ObjectOneOf, self.individuals)
        both = table.make_all(m.ObjectIntersectionOf, table.make(m.ObjectOneOf, subject), nominals)
        positions, provenance = self.subsumed_by(self._bottom, both)
        return self.individuals[positions], provenance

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
            provenance = provenance.qualified([Reason("not every value could be listed")])
        return distinct(
            joined(literals[positions[positions < len(literals)]], self._computed(subject, role))
        ), provenance

    def _computed(self, subject: int, role: int) -> Ids:
        """The values that forward chaining finds, if rules may compute some."""
        atoms = where(self.table.inside(self.store.of(m.DLSafeRule)))
        if self.planner.asked not in ("auto", "rl") or not len(self.table.only(atoms, m.BuiltInAtom)):
            return ids()
        return self.planner.rl.values(subject, role)

    def entailment(self, axioms: Sequence[m.Axiom]) -> Verdict:
        """Whether all the axioms follow. Their anonymous individuals are existential."""
        from surnia.reasoning.entailment.conclusion import open_questions

        return self.all_hold(open_questions(self.store, axioms))

    def look_up(self, axiom: m.Axiom) -> Verdict | None:
        """The verdict on an inclusion that is in the taxonomy, if that has been computed."""
        if not self._is_classified or not isinstance(axiom, m.SubClassOf):
            return None
        taxonomy, sub, sup = self.taxonomy, axiom.sub_class, axiom.super_class
        if not isinstance(sub, m.Class) or self.table.intern(sub) not in taxonomy.hierarchy.entities:
            return None
        return Verdict(True, taxonomy.provenance) if sup in taxonomy.ancestors(sub) else None

    def all_hold(self, questions: Sequence[Subsumption]) -> Verdict:
        if self.inconsistency.proved:
            return self.inconsistency
        subjects = ids([question.sub for question in questions])
        others = ids([term for _, sup, given in questions for term in (sup, *given)])
        plan = self.planner.plan(subjects, others, yes_or_no=True)
        answers, provenance = self._traced(plan, self.planner.engine(plan.answer).holds(questions))
        return Verdict(all(answers), provenance)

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

    def instances(self, expression: int) -> tuple[Ids, Provenance]:
        return self._subsumed(expression, m.NamedIndividual)

    def classes_of(self, individuals: Ids) -> tuple[Lists, Provenance]:
        return self._answered(self.planner.realisation, lambda engine: engine.superclasses(individuals))

    def position(self, expression: int) -> tuple[Ids | None, Ids, Provenance]:
        """The classes above an expression, or None if it is unsatisfiable; and those below."""
        taxonomy, planner, term = self.taxonomy, self.planner, ids([expression])
        plan = planner.plan(term, planner.any_of(m.Class))
        above, provenance = self._answered(plan, lambda engine: engine.superclasses(term))
        provenance = provenance.qualified(taxonomy.reasons)
        if self._bottom in above.members:
            return None, ids(), provenance
        below, of_classes = self._subsumed(expression, m.Class)
        return above.members, below, provenance.qualified(of_classes.reasons)

    def placement(self, expression: int) -> Answer:
        from surnia.results.answers import Answer

        above, below, provenance = self.position(expression)
        instances, types = ids(), Lists.from_lists([])
        if above is not None and len(self.individuals):
            instances, of_instances = self.instances(expression)
            types, of_types = self.classes_of(instances)
            provenance = provenance.qualified((*of_instances.reasons, *of_types.reasons))
        return Answer(self.taxonomy, above, below, instances, types, provenance)

    def subsumers(self, subjects: Ids, candidates: Ids) -> tuple[Lists, Provenance]:
        """As `Engine.subsumers`. Raises InconsistentOntologyError."""
        plan = self.planner.plan(subjects, candidates)
        return self._answered(plan, lambda engine: engine.subsumers(subjects, candidates))

    @property
    def _bottom(self) -> int:
        return self.table.intern(m.NOTHING)

    @property
    def _is_classified(self) -> bool:
        return self.revisions.has_derived(Tasks.taxonomy)

    def _subsumed(self, expression: int, sort: type[m.Class | m.NamedIndividual]) -> tuple[Ids, Provenance]:
        plan = self.planner.plan(self.planner.any_of(sort), ids([expression]))
        return self._answered(plan, lambda engine: engine.subsumed(expression, sort))

    def _hierarchy(self, entities: Ids, subjects: Ids, candidates: Ids) -> Taxonomy[Any]:
        above, provenance = self.subsumers(subjects, candidates)
        return Taxonomy(self.names, Hierarchy.reduced(entities, above, self.monitor), provenance)

    def _answered(self, plan: Plan, ask: Callable[[Engine], Outcome[_T]]) -> tuple[_T, Provenance]:
        """For a question that makes no sense of an inconsistent ontology."""
        checker = plan.check or plan.answer
        if not self.revisions.derived(checker, lambda: self.planner.engine(checker).is_consistent().value):
            raise self._refusal(checker)
        return self._traced(plan, ask(self.planner.engine(plan.answer)))

    def _traced(self, plan: Plan, outcome: Outcome[_T]) -> tuple[_T, Provenance]:
        unchecked = self.planner.engine(plan.check).is_consistent().reasons if plan.check else ()
        reasons = (*self.store.reasons, *outcome.reasons, *unchecked)
        return outcome.value, Provenance(outcome.engine, plan.why, reasons, plan.steps)

    def _refusal(self, checker: Step) -> InconsistentOntologyError:
        """Forward chaining can say why."""
        clash = self.planner.rl.clash if checker == RL else None
        return clash.error() if clash else InconsistentOntologyError("the ontology is inconsistent")
