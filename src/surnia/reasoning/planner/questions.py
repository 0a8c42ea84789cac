"""Chooses, for a subsumption question, the cheapest engine that is complete for it and for the ontology."""

from __future__ import annotations

import weakref
from functools import partial
from typing import TYPE_CHECKING, cast

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.errors import InputError, UnknownAnswerError
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.engine import Engine
from surnia.model.probes import SOMEONE
from surnia.model.store import AxiomStore
from surnia.reasoning.classifier import Classifier
from surnia.reasoning.planner.plan import Plan, Step
from surnia.reasoning.revisions import Revisions, View, per_revision

if TYPE_CHECKING:
    from surnia.ql.engine import QlEngine
    from surnia.rl.engine import RlEngine

EL, QL, RL = Step("el"), Step("ql"), Step("rl")

_ASKED = "it was asked for"
_MANY_FACTS = 2_000  # below this, the DL engine is done before a database has started
_SMALL = 3_000  # axioms, which the DL engine takes whole in less time than it takes to split them
_NEARLY_EL = 0.1  # the largest share of other axioms at which EL saturation is likely to finish much
_SAMPLE = 100
# Only a short cut, which spares importing the QL engine: that engine decides what it takes.
_NEVER_QL = (
    *(m.ObjectUnionOf, m.ObjectAllValuesFrom, m.ObjectMaxCardinality, m.ObjectExactCardinality, m.DisjointUnion),
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty, m.ObjectPropertyChain, m.DLSafeRule),
)
_NEGATING = (
    *(m.Axiom, m.ObjectComplementOf, m.DataComplementOf, m.ObjectAllValuesFrom, m.DataAllValuesFrom),
    *(m.ObjectMaxCardinality, m.ObjectExactCardinality, m.DataMaxCardinality, m.DataExactCardinality),
)


class Planner(View):
    def __init__(self, revisions: Revisions, asked: str) -> None:
        """`asked` is the engine that the user chose, or "auto"."""
        super().__init__(revisions)
        self.asked = asked

    def plan(self, subjects: Ids, others: Ids, *, yes_or_no: bool = False) -> Plan:
        """`others` are the candidates, and any axioms that the question brings. Consistency has neither."""
        question = joined(subjects, others)
        if self.asked == "dl":
            return Plan(Step("dl", tableau_only=True), _ASKED)
        if self.asked in ("el", "ql"):
            if not (self.el if self.asked == "el" else self.ql).covers(question):
                raise UnknownAnswerError(f"the question is beyond the {self.asked.upper()} engine, which was asked for")
            return Plan(Step(self.asked), _ASKED)
        if self.asked == "rl" and (yes_or_no or self._are_individuals(subjects)):
            return Plan(RL, _ASKED)

        if not (outside := self._outside_el):
            if self.el.covers(question):
                return Plan(EL, "saturation is complete for every axiom")
            return Plan(self.dl_step(), "the question is outside OWL 2 EL")
        about_facts, store = self._are_individuals(subjects), self.store
        facts = len(store.of(m.Assertion))
        has_rules = len(store.of(m.DLSafeRule))  # which may apply to a bare name
        if about_facts and (facts or has_rules) and self.rl.is_complete and self.rl.covers(others):
            return Plan(RL, "the question is about individuals, and the RL rules capture every axiom")
        needs_database = 0 < facts < _MANY_FACTS and store.of(m.DisjointClasses).size
        if not needs_database and self.is_ql and self.ql.covers(question):
            return Plan(QL, "every axiom is in OWL 2 QL")
        why = f"{outside:,} {'axiom is' if outside == 1 else 'axioms are'} outside OWL 2 EL"
        # Without nominals, the facts of a consistent ontology have no bearing on its classes. If the RL rules can
        # decide consistency, and do so faster or more completely than the tableau, it need not see the facts.
        spares_facts = not about_facts and (facts >= _MANY_FACTS or has_rules) and self.rl.is_complete
        if spares_facts and not store.facts_bear_on_schema and not self._has_individuals(question):
            return Plan(self.dl_step(schema_only=True), why, check=RL)
        return Plan(self.dl_step_for(subjects, others), why)

    @per_revision
    def consistency(self) -> Plan:
        return self.plan(ids(), ids())

    @per_revision
    def classification(self) -> Plan:
        return self.plan(self.any_of(m.Class), self.any_of(m.Class))

    @per_revision
    def realisation(self) -> Plan:
        return self.plan(self.any_of(m.NamedIndividual), self.any_of(m.Class))

    def overview(self) -> dict[str, tuple[str, str, tuple[str, ...]]]:
        """For each kind of question, the engine, why, and the steps."""
        plans = {
            "consistency": self.consistency,
            "classification": self.classification,
            "realisation": self.realisation,
        }
        if self.asked == "auto":
            plans["other questions"] = Plan(self.dl_step(), "unless they stay within the profile of an engine above")
        return {kind: (plan.answer.engine, plan.why, plan.steps) for kind, plan in plans.items()}

    def require_materialising(self) -> None:
        if self.asked not in ("auto", "rl"):
            raise InputError(f"the {self.asked} engine does not materialise", hint="use auto or rl")

    def materialised_hierarchy(self, rl: RlEngine) -> str:
        """Outside RL the result is incomplete anyway, and whoever asked for rules should not wait for the tableau."""
        return "el" if self.asked == "rl" and not rl.is_complete else "auto"

    def any_of(self, sort: type[m.Class | m.NamedIndividual]) -> Ids:
        """A stand-in for all classes, or all named individuals, since a plan does not depend on which."""
        return ids([self.table.intern(m.THING if sort is m.Class else m.NamedIndividual(SOMEONE.node_id))])

    def dl_step(self, *, schema_only: bool = False) -> Step:
        axioms, outside = self.store.logical_axioms, self.el.fragment.set_aside
        if schema_only:
            axioms, outside = self.store.schema, outside[~self.table.are(outside, m.Assertion, m.DLSafeRule, m.HasKey)]
        is_large = len(axioms) > _SMALL
        return Step("dl", schema_only, bounds=is_large and len(outside) <= _NEARLY_EL * len(axioms), modules=is_large)

    def dl_step_for(self, subjects: Ids, others: Ids) -> Step:
        """Rules get instances for the ontology's values alone, so not where the question may bring another."""
        step, table = self.dl_step(), self.table
        if self.asked != "auto" or not self._has_built_ins:
            return step
        above = table.subterms(others)
        assumed = table.subterms(joined(subjects, others if table.are(above, *_NEGATING).any() else ids()))
        return step._replace(grounds_rules=not table.are(assumed, m.Literal).any())

    @per_revision
    def _has_built_ins(self) -> bool:
        return bool(self.table.are(self.table.subterms(self.store.of(m.DLSafeRule)), m.BuiltInAtom).any())

    def classifier(self, step: Step) -> Classifier:
        """The engine of a step, with what it has found."""
        found = self.revisions.living(step, lambda: Classifier(self.store, step.schema_only, step.grounds_rules))
        found.engine = found.engine or self._new_engine(step, found.store)
        return found

    def engine(self, step: Step) -> Engine:
        engine = self.classifier(step).engine
        assert engine
        return engine

    @property
    def el(self) -> ElEngine:
        return cast("ElEngine", self.engine(EL))

    @property
    def ql(self) -> QlEngine:
        return cast("QlEngine", self.engine(QL))

    @property
    def rl(self) -> RlEngine:
        return cast("RlEngine", self.engine(RL))

    def _new_engine(self, step: Step, store: AxiomStore) -> Engine:
        if step == EL:
            return ElEngine(store, self.monitor)
        if step == QL:
            from surnia.ql.engine import QlEngine

            return QlEngine(store, self.monitor)
        if step == RL:
            from surnia.rl.engine import RlEngine

            return RlEngine(store, self.monitor)
        if step.tableau_only:
            from surnia.dl.engine import DlEngine

            return DlEngine(store, self.monitor, alone=True)
        from surnia.reasoning.hybrid.engine import HybridEngine

        plain = None if step.schema_only else partial(_current_el, weakref.ref(self.revisions))
        return HybridEngine(store, self.monitor, plain, bounds=step.bounds, modules=step.modules)

    @per_revision
    def _outside_el(self) -> int:
        el = self.el
        return len(el.fragment.set_aside) or len(el.partly_used)

    @per_revision
    def is_ql(self) -> bool:
        """Most ontologies that are not show it by their constructors, or in a few axioms."""
        outside = self.el.fragment.set_aside
        if self.table.are(where(self.table.inside(outside)), *_NEVER_QL).any():
            return False
        from surnia.ql.engine import QlEngine

        axioms = self.store.logical_axioms
        sample = self.store.restricted_to(joined(outside[:_SAMPLE], axioms[:: len(axioms) // _SAMPLE + 1]))
        return not len(QlEngine(sample, self.monitor).set_aside) and not len(self.ql.set_aside)

    def _are_individuals(self, terms: Ids) -> bool:
        return bool(self.table.are(terms, m.Individual).all())

    def _has_individuals(self, terms: Ids) -> bool:
        inside = where(self.table.inside(terms))
        return bool(self.table.are(inside, m.Individual).any()) or self.table.intern(m.TOP_OBJECT_PROPERTY) in inside


def _current_el(revisions: weakref.ref[Revisions]) -> ElEngine | None:
    """For another engine, which must hold neither the knowledge base nor an EL engine that has been replaced."""
    return Planner(alive, "el").el if (alive := revisions()) else None
