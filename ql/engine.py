"""The QL engine for the reasoning tasks: subsumption is reachability, and consistency is a query."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.datatypes.ranges import Ranges, unknown_datatypes
from surnia.datatypes.values import in_datatype
from surnia.model.arrays import Ids, Lists, distinct, ids, joined, where
from surnia.model.engine import Engine, Outcome
from surnia.model.probes import MARKED, MARKED_VALUE
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.polling import polling
from surnia.ql.graph import Graph
from surnia.ql.normalisation import NormalForm
from surnia.ql.tbox import TBox

_EMPTY = (m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)
_OUTSIDE = "the axiom is outside OWL 2 QL"
_NO_VALUE = "a literal is ill-typed, or has an unknown datatype"


class QlEngine(Engine):
    def __init__(self, store: AxiomStore, monitor: Monitor) -> None:
        super().__init__(store, monitor)
        self._ranges = Ranges(store.table, {})
        with monitor.phase("normalising"):
            idle, self._with_invalid_literals = self._opaque_terms()
            self._tbox = TBox(store, NormalForm(store, idle))
        self._marks = (self.table.intern(MARKED), self.table.intern(MARKED_VALUE))

    @cached_property
    def set_aside(self) -> Ids:
        """The axioms that are not used in full. The engine is complete if there are none."""
        return distinct(joined(self._tbox.form.set_aside, self._with_invalid_literals))

    @cached_property
    def _reasons(self) -> tuple[Reason, ...]:
        causes = dict.fromkeys(self.set_aside.tolist(), _OUTSIDE) | dict.fromkeys(
            self._with_invalid_literals.tolist(), _NO_VALUE
        )
        return tuple(self.store.reasons_for(ids(list(causes)), list(causes.values())))

    def covers(self, terms: Ids) -> bool:
        """Whether a question may have these terms: classes, individuals, ∃r.⊤, and the probes for properties."""
        others = terms[~self.table.are(terms, m.Class, m.NamedIndividual)].tolist()
        top = (self.table.intern(m.TOP_OBJECT_PROPERTY), self.table.intern(m.TOP_DATA_PROPERTY))
        for term in others:
            if self.table.constructor(term) not in (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom):
                return False
            role, *filler = self.table.arguments_of(term)
            plain = term == self._tbox.form.some(role) and role not in top
            if not (plain or (len(filler) == 1 and filler[0] in self._marks)):
                return False
        return not (others and self._tbox.form.reflexive and self._marks[0] in terms)

    def is_consistent(self) -> Outcome[bool]:
        return Outcome(self._is_consistent, "ql", self._reasons)

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        with self.monitor.phase("classifying"):
            graph = self._graph(joined(subjects, candidates))
            position = np.full(graph.size, -1, dtype=np.int32)
            position[candidates] = np.arange(len(candidates))
            owners, reached = graph.pairs_above(subjects)
            empty = np.zeros(len(subjects), dtype=np.bool_)
            known = reached < self._tbox.graph.size
            empty[owners[known][self._tbox.unsatisfiable[reached[known]]]] = True
            kept = (position[reached] >= 0) & ~empty[owners]
            found = joined(position[reached[kept]], np.zeros(int(empty.sum()), dtype=np.int32))
            owners = joined(owners[kept], where(empty))
            order = np.lexsort((found, owners))
            return Outcome(Lists.grouped(owners[order], found[order], len(subjects)), "ql", self._reasons)

    @cached_property
    def _is_consistent(self) -> bool:
        tbox = self._tbox
        if tbox.form.contradictions or tbox.unsatisfiable[tbox.top]:
            return False
        if not tbox.has_constraints or not len(self.store.of(m.Assertion)):
            return True
        from surnia.ql.consistency import violations
        from surnia.ql.facts import Facts
        from surnia.ql.unfolding import Unfolding
        from surnia.sql.duckdb.database import DuckDb

        database = DuckDb(monitor=self.monitor)
        with self.monitor.phase("checking"), polling(self.monitor.limits):
            return not violations(Unfolding(tbox, [], Facts(self.store, database), database))

    def _opaque_terms(self) -> tuple[set[int], Ids]:
        """The data ranges for which rdfs:Literal can stand, and the assertions whose literals may matter unseen."""
        table, assertions = self.table, self.store.of(m.DataPropertyAssertion)
        literals = table.argument(assertions, 2)
        suspects = unknown_datatypes(table, self.store.entities(m.Datatype))
        suspects += (each for each in distinct(literals).tolist() if not self._ranges.value(each))
        if not suspects:
            return set(), ids()
        from surnia.datatypes.opaque import without_question

        opaque = without_question(table, self.store.logical_axioms, suspects)
        return opaque.idle, assertions[np.isin(literals, list(opaque.consequential))]

    def _graph(self, terms: Ids) -> Graph:
        """The TBox's graph, with the question's probes and individuals."""
        table, tbox, form = self.table, self._tbox, self._tbox.form
        edges = []
        for term in table.only(terms, m.ObjectSomeValuesFrom, m.DataSomeValuesFrom).tolist():
            role, filler = table.arguments_of(term)
            top = table.intern(m.TOP_DATA_PROPERTY if form.is_data(role) else m.TOP_OBJECT_PROPERTY)
            supers = tbox.roles.supers(role) | {top}
            edges += [
                (term, table.make(table.constructor(term), sup, filler)) for sup in supers if filler in self._marks
            ]
            edges.append((term, form.bottom if role in map(table.intern, _EMPTY) else form.some(role)))
        lower, upper = ids(edges).reshape(-1, 2).T
        if table.are(terms, m.NamedIndividual).any():
            members, classes = self._memberships()
            lower, upper = joined(lower, members), joined(upper, classes)
        everywhere = np.full(len(terms), tbox.top)
        return Graph(joined(tbox.graph.lower, lower, terms), joined(tbox.graph.upper, upper, everywhere), len(table))

    def _memberships(self) -> tuple[Ids, Ids]:
        table, form = self.table, self._tbox.form
        typings, edges = self.store.of(m.ClassAssertion), []
        for axiom in self.store.of(m.ObjectPropertyAssertion, m.DataPropertyAssertion).tolist():
            role, source, target = table.arguments_of(axiom)
            edges.append((source, form.some(role)))
            if not form.is_data(role):
                edges.append((target, form.some(form.roles.inverse(role))))
                continue
            for test, (tested, datatypes) in form.data_tests.items():
                value = self._ranges.value(target)
                if value and tested in form.roles.supers(role) and all(in_datatype(value, each) for each in datatypes):
                    edges.append((source, test))
        members, classes = ids(edges).reshape(-1, 2).T
        return joined(table.argument(typings, 1), members), joined(table.argument(typings, 0), classes)
