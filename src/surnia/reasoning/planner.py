"""Chooses, for each question, the cheapest engine that is complete for it and for the ontology."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.errors import InconsistentOntologyError, InputError, UnknownAnswerError
from surnia.model.arrays import Ids, Lists, ids, joined, where
from surnia.model.probes import Subsumption
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    from surnia.dl.engine import DlEngine
    from surnia.ql.engine import QlEngine
    from surnia.rl.engine import RlEngine

ENGINES = ("auto", "el", "ql", "rl", "dl")

_MANY_FACTS = 2_000  # below this, the DL engine is done before a database has started
_SAMPLE = 100
# Only a short cut, which spares importing the QL engine: that engine decides what it takes.
_NEVER_QL = (
    *(m.ObjectUnionOf, m.ObjectAllValuesFrom, m.ObjectMaxCardinality, m.ObjectExactCardinality, m.DisjointUnion),
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty, m.ObjectPropertyChain, m.DLSafeRule),
)


class Engine(Protocol):
    """Every reasoning task comes down to these three. An individual stands for the class that has only it."""

    name: str

    def is_consistent(self) -> bool: ...

    def subsumers(self, subjects: Ids, candidates: Ids) -> Lists:
        """For each class expression, the positions of the candidates that subsume it.

        The candidates are distinct and begin with owl:Nothing, and an unsatisfiable subject gets that one alone.
        """

    def holds(self, questions: Sequence[Subsumption]) -> list[bool]: ...

    def reasons(self) -> list[Reason]:
        """Why the last answer may lack something."""


class Route(NamedTuple):
    engine: Engine
    why: str
    checker: Engine | None = None  # of consistency, if the engine does not see the whole ontology


def require_engine(name: str) -> None:
    if name not in ENGINES:
        raise InputError(f"there is no engine {name!r}", hint=f"use {', '.join(ENGINES)}")


class Router:
    def __init__(self, store: AxiomStore, engine: str, monitor: Monitor, rl: RlEngine | None = None) -> None:
        require_engine(engine)
        self._store, self._table, self._forced, self._monitor = store, store.table, engine, monitor
        if rl:
            self.rl = rl

    def route(self, subjects: Ids, others: Ids, *, yes_or_no: bool = False) -> Route:
        """`others` are the candidates, and any axioms that the question brings. Consistency has neither."""
        question = joined(subjects, others)
        about_facts = self._table.are(subjects, m.Individual).all()
        if self._forced == "dl":
            return Route(self._tableau, "it was asked for")
        if self._forced == "rl" and (about_facts or yes_or_no):
            return Route(self.rl, "it was asked for")
        if self._forced in ("el", "ql"):
            engine = self._el if self._forced == "el" else self._ql
            if not engine.covers(question):
                raise UnknownAnswerError(
                    f"the question is beyond the {engine.name.upper()} engine, which was asked for"
                )
            return Route(engine, "it was asked for")

        outside = len(self._el.fragment.set_aside) or len(self._el.partly_used)
        if not outside:
            if self._el.covers(question):
                return Route(self._el, "saturation is complete for every axiom")
            return Route(self._split, "the question is outside OWL 2 EL")
        has_facts = self._fact_count or len(self._store.of(m.DLSafeRule))  # a rule may apply to a bare name
        if about_facts and has_facts and self.rl.is_complete and self.rl.covers(others):
            return Route(self.rl, "the question is about individuals, and the RL rules capture every axiom")
        needs_database = 0 < self._fact_count < _MANY_FACTS and self._store.of(m.DisjointClasses).size
        if not needs_database and self._is_ql and self._ql.covers(question):
            return Route(self._ql, "every axiom is in OWL 2 QL")
        why = f"{outside:,} {'axiom is' if outside == 1 else 'axioms are'} outside OWL 2 EL"
        if not about_facts and self._terminology and not self._has_individuals(question):
            return Route(self._terminology, why, checker=self.rl)
        return Route(self._split, why)

    def plan(self) -> dict[str, tuple[str, str]]:
        """For each kind of question, the engine that it would get and why."""
        table = self._table
        cls, individual = (ids([table.intern(each)]) for each in (m.THING, m.NamedIndividual("individual")))
        routes = {
            "consistency": self.route(ids(), ids()),
            "classification": self.route(cls, cls),
            "realisation": self.route(individual, cls),
        }
        plan = {kind: (route.engine.name, route.why) for kind, route in routes.items()}
        if self._forced == "auto":
            plan["other questions"] = ("dl", "unless they stay within the profile of an engine above")
        return plan

    def refusal(self, engine: Engine) -> InconsistentOntologyError:
        """The error for an ontology that an engine found inconsistent. Forward chaining can say why."""
        clash = self.rl.clash if engine.name == "rl" else None
        return clash.error() if clash else InconsistentOntologyError("the ontology is inconsistent")

    @cached_property
    def rl(self) -> RlEngine:
        from surnia.rl.engine import RlEngine

        return RlEngine(self._store, self._monitor)

    @cached_property
    def _el(self) -> ElEngine:
        return ElEngine(self._store, self._monitor)

    @cached_property
    def _ql(self) -> QlEngine:
        return self._ql_for(self._store)

    @cached_property
    def _tableau(self) -> DlEngine:
        from surnia.dl.engine import DlEngine

        return DlEngine(self._store, self._monitor, alone=True)

    @cached_property
    def _split(self) -> Engine:
        return self._split_for(self._store, self._el)

    @cached_property
    def _terminology(self) -> Engine | None:
        """Without nominals, the facts of a consistent ontology have no bearing on its classes. If the RL rules can
        decide consistency, and do so faster or more completely than the tableau, it need not see the facts."""
        store = self._store
        if not (self._fact_count >= _MANY_FACTS or len(store.of(m.DLSafeRule))) or not self.rl.is_complete:
            return None
        if store.facts_bear_on_schema:
            return None
        store = store.restricted_to(store.schema)
        return self._split_for(store, ElEngine(store, self._monitor))

    @cached_property
    def _fact_count(self) -> int:
        return len(self._store.of(m.Assertion))

    @cached_property
    def _is_ql(self) -> bool:
        """Most ontologies that are not show it by their constructors, or in a few axioms."""
        store, outside = self._store, self._el.fragment.set_aside
        if self._table.are(where(self._table.inside(outside)), *_NEVER_QL).any():
            return False
        axioms = store.logical_axioms
        sample = joined(outside[:_SAMPLE], axioms[:: len(axioms) // _SAMPLE + 1])
        return not len(self._ql_for(store.restricted_to(sample)).set_aside) and not len(self._ql.set_aside)

    def _has_individuals(self, terms: Ids) -> bool:
        inside = where(self._table.inside(terms))
        return bool(self._table.are(inside, m.Individual).any()) or self._table.intern(m.TOP_OBJECT_PROPERTY) in inside

    def _ql_for(self, store: AxiomStore) -> QlEngine:
        from surnia.ql.engine import QlEngine

        return QlEngine(store, self._monitor)

    def _split_for(self, store: AxiomStore, plain: ElEngine) -> Engine:
        from surnia.reasoning.hybrid import SplitEngine

        return SplitEngine(store, plain, self._monitor)
