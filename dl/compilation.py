"""An ontology's clauses, which outlast changes to its axioms, and the prover, which outlasts questions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.dl import _tableau
from surnia.dl.expressions import pure_definitions
from surnia.dl.model_graph import ModelGraph
from surnia.dl.program import DEFINITION, NOTHING, THING, Clauses
from surnia.dl.translation import Translation
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, is_among, joined, mask_of, where
from surnia.model.roles import HIERARCHY_AXIOMS
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.polling import polling

GLOBAL_AXIOMS = (*HIERARCHY_AXIOMS, m.DatatypeDefinition, m.HasKey, m.DLSafeRule)
"""Those on which the clauses of other axioms depend, or that depend on all individuals."""

_ABSENT = np.iinfo(np.int32).min


class Options(NamedTuple):
    """As `_tableau.Prover` takes them."""

    threads: int
    trusts_saturation: bool
    shares_first: bool


class Compilation:
    """It stays usable after an exception, unless that is from `revise`."""

    def __init__(
        self, table: TermTable, axioms: Ids, entities: Ids, mentioned: Ids, options: Options, monitor: Monitor
    ) -> None:
        """`entities` are the classes and named individuals, ascending. `mentioned` is as for a Translation."""
        self._table, self._options = table, options
        self.translation = Translation(table, axioms, joined(entities, mentioned), monitor)
        self._global = distinct(table.only(axioms, *GLOBAL_AXIOMS))
        self._translated, self._most = axioms, len(axioms) + len(entities)
        self._entities, self._subjects, self._candidates = ids(), ids(), ids()
        self._name(entities)
        self._origins = self.translation.origins(monitor)
        self._kept = self._in_force = self.translation.finished(monitor)
        self.has_opaque = self.is_opaque(self.translation.occurring)
        """Whether any axiom that it has had has a literal or a data range that is not understood."""
        self._prover: _tableau.Prover | None = None
        self._models: tuple[Ids, ModelGraph] | None = None  # with the subjects that it was made for

    def revise(self, axioms: Ids, entities: Ids, monitor: Monitor) -> bool:
        """Put these axioms in force. False if they need a new compilation."""
        table, translation = self._table, self.translation
        if not np.array_equal(distinct(table.only(axioms, *GLOBAL_AXIOMS)), self._global):
            return False
        wanted = mask_of(joined([DEFINITION], axioms), len(table))
        fresh = axioms[~mask_of(self._translated, len(table))[axioms]]
        terms = table.subterms(fresh)
        self._most = max(self._most, len(axioms) + len(entities))
        if not (
            all(wanted[axiom] for _, axiom in translation.definitions.values())
            and not self._has_pure_definition(fresh, axioms)
            and translation.roles.covers(table.only(terms, m.ObjectProperty, m.DataProperty))
            and (
                not self._kept.rules.members.size
                or table.only(entities, m.NamedIndividual).tolist() == translation.program.named
            )
            and self.size < 1.5 * self._most + 200  # or else too much is dead
        ):
            return False
        self.drop_prover()
        unnamed = entities[self._atoms(entities, self._subjects) == _ABSENT]
        if len(fresh) or len(unnamed):
            translation.add(fresh, monitor)
            self._name(unnamed)
            self._translated = joined(self._translated, fresh)
            self._origins = self._origins.extended(translation.origins(monitor), len(self._kept.bodies.starts) - 1)
            self._kept = self._kept.extended(translation.finished(monitor))
            self.has_opaque |= self.is_opaque(terms)
        self._in_force = self._origins.select(self._kept, wanted)
        return True

    @property
    def size(self) -> int:
        """How many axioms and entities it has had."""
        return len(self._translated) + len(self._entities)

    def drop_prover(self) -> None:
        self._prover = self._models = None

    def is_opaque(self, terms: Ids) -> bool:
        return any(map(self.translation.domain.problem, self._table.only(terms, m.Literal, m.DataRange).tolist()))

    def is_consistent(self, monitor: Monitor) -> bool:
        with self._searching(monitor) as prover:
            return prover.is_consistent(monitor)

    def subsumers(self, subjects: Ids, candidates: Ids, monitor: Monitor, *, overlay: bool) -> Lists:
        """As `Engine.subsumers`. Without `overlay`, new expressions get a prover of their own."""
        translation = self.translation
        below, above = self._atoms(subjects, self._subjects), self._atoms(candidates, self._candidates)
        new_below, new_above = where(below == _ABSENT), where(above == _ABSENT)
        probe, more = translation.probe if len(candidates) - len(new_above) > 1 else THING, None
        if len(new_below) or len(new_above):
            with self._posing(monitor, guarded=overlay):
                below[new_below] = list(map(translation.subject, subjects[new_below].tolist()))
                if len(new_above):
                    known_probe, probe = probe, translation.program.atom()
                    translation.program.clause([probe], [known_probe])
                    above[new_above] = [translation.candidate(term, probe) for term in candidates[new_above].tolist()]
                more = translation.finished(monitor)
        subject_of = np.full(len(candidates), -1, dtype=np.int32)
        if len(subjects) > 1:
            position = {term: at for at, term in enumerate(subjects.tolist())}
            subject_of = ids([position.get(term, -1) for term in candidates.tolist()])
        return self._subsumers(below, above, subject_of, probe, more, monitor, overlay=overlay)

    def holds(self, pairs: Sequence[tuple[int, int]], given: Ids, monitor: Monitor, *, overlay: bool) -> Mask:
        """`given` has no GLOBAL_AXIOMS. As it takes models away, it cannot be an overlay."""
        overlay = overlay and not len(given)
        with self._posing(monitor, guarded=overlay):
            self.translation.add(given, monitor)
            subjects = ids([self.translation.counterexample(*pair) for pair in pairs])
            more = self.translation.finished(monitor)
        return self._subsumers(subjects, ids([NOTHING]), ids([-1]), THING, more, monitor, overlay=overlay).lengths > 0

    def possibly_subsumed(self, expression: int, subjects: Ids, monitor: Monitor) -> Ids:
        """Those of some classes or individuals that no kept model shows to be outside the expression."""
        atoms = self._atoms(subjects, self._subjects)
        known, possible = where(atoms != _ABSENT), np.ones(len(subjects), dtype=np.bool_)
        if len(known) and self.is_consistent(monitor):
            graph = self._model_graph(atoms[known], monitor)
            with self._posing(monitor, guarded=True):
                possible[known] = graph.may_subsume(expression, atoms[known], monitor)
        return subjects[possible]

    def _model_graph(self, subjects: Ids, monitor: Monitor) -> ModelGraph:
        classes, earlier = subjects[subjects >= 0], self._models[0] if self._models else ids()
        if not self._models or 4 * np.count_nonzero(~mask_of(earlier, self._kept.atom_count)[classes]) > len(classes):
            self._models, classes = None, distinct(joined(earlier, classes))
            with self._searching(monitor, self._in_force) as prover:
                tables = prover.model_graph(classes, self._subjects[self._subjects >= 0], monitor)
            self._models = classes, ModelGraph(*tables, self.translation)
        return self._models[1]

    def _name(self, entities: Ids) -> None:
        translation = self.translation
        subjects = ids(list(map(translation.subject, entities.tolist())))
        candidates = np.where(subjects >= 0, subjects, _ABSENT)  # a class has one atom, unless it is an abbreviation
        for at in where(is_among(entities, ids(list(translation.definitions)))).tolist():
            candidates[at] = translation.candidate(int(entities[at]), translation.probe)
        order = np.argsort(everything := joined(self._entities, entities), kind="stable")
        self._entities = everything[order]
        self._subjects = joined(self._subjects, subjects)[order]
        self._candidates = joined(self._candidates, candidates)[order]

    def _atoms(self, terms: Ids, atoms: Ids) -> Ids:
        """The entries of `_subjects` or `_candidates` for some terms."""
        at = self._entities.searchsorted(terms)
        return ids(np.where(self._entities.take(at, mode="clip") == terms, atoms.take(at, mode="clip"), _ABSENT))

    def _has_pure_definition(self, fresh: Ids, axioms: Ids) -> bool:
        """Left as an axiom, it would be a disjunction at every node."""
        if not self._table.are(fresh, m.EquivalentClasses).any():
            return False
        return bool(is_among(ids([axiom for _, axiom in pure_definitions(self._table, axioms).values()]), fresh).any())

    @contextmanager
    def _posing(self, monitor: Monitor, *, guarded: bool) -> Iterator[None]:
        with monitor.phase("clausifying"), polling(monitor.limits), self.translation.provisionally(guarded=guarded):
            yield

    def _subsumers(
        self,
        subjects: Ids,
        candidates: Ids,
        subject_of: Ids,
        probe: int,
        more: Clauses | None,
        monitor: Monitor,
        *,
        overlay: bool,
    ) -> Lists:
        own = None
        if more and not (overlay and self._fits(more, monitor)):
            own, more = self._in_force.extended(more), None
        elif more and more.atom_count == self._kept.atom_count:
            more = None
        counts = monitor.statistics.counts
        counts["overlays"] += more is not None
        with self._searching(monitor, own) as prover:
            saturated = prover.saturated
            found = Lists(*prover.subsumers(subjects, candidates, subject_of, probe, more, monitor))
            counts["finished by the tableau"] += len(subjects) - (prover.saturated - saturated)
        return found

    def _fits(self, more: Clauses, monitor: Monitor) -> bool:
        """Whether guarded clauses can be an overlay."""
        if more.individual_count > self._kept.individual_count or len(more.loops):
            return False
        with self._searching(monitor) as prover:
            return more.atom_count <= prover.atom_capacity

    @contextmanager
    def _searching(self, monitor: Monitor, clauses: Clauses | None = None) -> Iterator[_tableau.Prover]:
        """The living prover, or one for other clauses. An interrupted one is dropped."""
        counts, prover = monitor.statistics.counts, None
        with monitor.phase("searching"):
            if not clauses:
                prover, self._prover = self._prover, None
            if not prover:
                prover = _tableau.Prover(clauses or self._in_force, *self._options)
                counts["provers built"] += 1
            tests, saturated = prover.tests, prover.saturated
            yield prover
        counts["finished by Horn saturation"] += prover.saturated - saturated
        counts["tableau tests"] += prover.tests - tests
        if not clauses:
            self._prover = prover
