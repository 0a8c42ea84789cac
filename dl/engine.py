"""The DL engine: answers subsumption questions by searching for models."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from surnia import model as m
from surnia.datatypes.opaque import Opaque
from surnia.dl.compilation import GLOBAL_AXIOMS, Compilation, Options
from surnia.dl.usable import may_be_unusable, require_dl, unusable_axioms
from surnia.errors import LimitError
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined, mask_of
from surnia.model.engine import Engine, Outcome
from surnia.model.probes import MARKED_VALUE, Subsumption
from surnia.model.reason import Reason
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore, Change
from surnia.monitoring.monitor import Monitor

# An overlay works on each pair of a subject and a new expression. Beyond so many, a new prover is cheaper.
_MOST_PAIRS = 2_000
# An explanation's trials go back and forth between a few role boxes, so small compilations are kept for later.
_MOST_SPARES, _MOST_SPARE_AXIOMS = 7, 3_000
# A question that has only these has no bearing on which unknown datatypes matter.
_WITHOUT_DATA = (
    *(m.Class, m.Individual, m.ObjectPropertyExpression, m.ObjectIntersectionOf, m.ObjectUnionOf),
    *(m.ObjectComplementOf, m.ObjectSomeValuesFrom, m.ObjectAllValuesFrom, m.ObjectHasValue),
)


class DlEngine(Engine):
    set_aside: dict[int, str]  # the axioms that it cannot use, each with the cause
    entities: Ids  # the classes and named individuals, ascending
    _non_simple: Ids | None  # the roles, once a question or an edit has needed them

    def __init__(self, store: AxiomStore, monitor: Monitor, *, alone: bool = False, sharing: bool = False) -> None:
        """`alone` has the tableau test every class, even those that saturation could finish. `sharing` has it
        work from the start as it does once trees have proved too large."""
        super().__init__(store, monitor)
        self._options = Options(monitor.limits.threads, not alone, sharing)
        self._nothing = self.table.intern(m.NOTHING)
        self._compilations: list[Compilation] = []  # the last is the engine's own
        self._check_axioms(store)
        self._begin_revision()

    def revise(self, change: Change) -> Ids:
        """The clauses follow when they are next needed."""
        table = self.table
        is_global = table.are(joined(change.added, change.removed), *GLOBAL_AXIOMS).any()
        if is_global or (len(change.added) and self._may_be_unusable(table.subterms(change.added))):
            self._check_axioms(change.store)
        elif self.set_aside:
            removed = set(change.removed.tolist())
            self.set_aside = {axiom: cause for axiom, cause in self.set_aside.items() if axiom not in removed}
        self.store = change.store
        self._begin_revision()
        return self.entities

    def is_consistent(self) -> Outcome[bool]:
        with self._asking(ids()) as (compilation, reasons):
            return Outcome(compilation.is_consistent(self.monitor), "dl", reasons)

    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        overlay = len(subjects) * int((~self.table.are(candidates, m.Class)).sum()) <= _MOST_PAIRS
        with self._asking(joined(subjects, candidates)) as (compilation, reasons):
            return Outcome(compilation.subsumers(subjects, candidates, self.monitor, overlay=overlay), "dl", reasons)

    def subsumed(
        self, expression: int, sort: type[m.Class | m.NamedIndividual], among: Ids | None = None
    ) -> Outcome[Ids]:
        """`among` has the classes or individuals to consider, if not all."""
        if among is None:
            among = self.store.with_extremes(m.Class) if sort is m.Class else self.store.entities(sort)
        monitor, candidates = self.monitor, ids(list(dict.fromkeys([self._nothing, expression])))
        with self._asking(joined(among, [expression])) as (compilation, reasons):
            possible = compilation.possibly_subsumed(expression, among, monitor)
            if sort is m.Class and len(possible) <= _MOST_PAIRS:  # a refutation needs no model
                proved = compilation.holds(
                    [(each, expression) for each in possible.tolist()], ids(), monitor, overlay=True
                )
            else:
                proved = compilation.subsumers(possible, candidates, monitor, overlay=sort is not m.Class).lengths > 0
            return Outcome(possible[proved], "dl", reasons)

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        by_given = defaultdict(list)
        for question in questions:
            by_given[question.given].append(question)
        answers: dict[Subsumption, bool] = {}
        all_reasons: dict[Reason, None] = {}
        for given, alike in (by_given or {(): []}).items():
            pairs = [(sub, sup) for sub, sup, _ in alike]
            with self._asking(ids(pairs).ravel(), ids(given)) as (compilation, reasons):
                axioms = self.table.only(ids(given), m.LogicalAxiom) if compilation in self._compilations else ids()
                found = compilation.holds(pairs, axioms, self.monitor, overlay=len(pairs) <= _MOST_PAIRS)
            answers |= dict(zip(alike, found.tolist(), strict=True))
            all_reasons |= dict.fromkeys(reasons)
        return Outcome([answers[question] for question in questions], "dl", tuple(all_reasons))

    def _check_axioms(self, store: AxiomStore) -> None:
        with self.monitor.phase("clausifying"):
            self.set_aside = unusable_axioms(self.table, store.logical_axioms)
        self._non_simple = None

    def _may_be_unusable(self, terms: Ids) -> bool:
        if self._non_simple is None:
            self._non_simple = ids(list(RoleHierarchy(self.table, self.store.logical_axioms).non_simple))
        return may_be_unusable(self.table, terms, self._non_simple)

    def _begin_revision(self) -> None:
        axioms, extremes = self.store.logical_axioms, [self._nothing, self.table.intern(m.THING)]
        self._axioms = axioms[~is_among(axioms, ids(list(self.set_aside)))]
        self.entities = distinct(joined(extremes, self.store.entities(m.Class, m.NamedIndividual)))
        self._is_compiled = False
        self._own_reasons: tuple[Reason, ...] | None = None

    @contextmanager
    def _asking(self, terms: Ids, given: Ids = ids()) -> Iterator[tuple[Compilation, tuple[Reason, ...]]]:  # noqa: B008
        """A compilation that can take the question, and the reasons of its answer. Unless that is the engine's own,
        it has the axioms `given` already."""
        table, asked = self.table, terms[~self.table.are(terms, m.Class)]
        asked = asked[self.entities.take(self.entities.searchsorted(asked), mode="clip") != asked]
        parts, is_global = table.only(table.subterms(joined(asked, given)), m.Term), False
        axioms = joined(self._axioms, table.only(given, m.LogicalAxiom)) if len(given) else self._axioms
        if len(parts):
            is_global = bool(table.are(given, *GLOBAL_AXIOMS, m.DisjointDataProperties).any())
            if is_global or self._may_be_unusable(parts):
                require_dl(table, axioms, asked)
            is_global |= table.intern(MARKED_VALUE) in parts or self._extends_rules(parts)
        with self.monitor.phase("clausifying"):
            if is_global:
                mentioned = joined(asked, given)
                compilation = Compilation(table, axioms, self.entities, mentioned, self._options, self.monitor)
            else:
                compilation = self._compiled(table.only(parts, m.ObjectProperty, m.DataProperty))
        if compilation.is_opaque(parts) or (compilation.has_opaque and not table.are(parts, *_WITHOUT_DATA).all()):
            reasons = self._reasons(compilation, axioms, table.only(asked, m.ClassExpression), has_opaque=True)
        else:
            if self._own_reasons is None:
                self._own_reasons = self._reasons(compilation, self._axioms, ids(), has_opaque=compilation.has_opaque)
            reasons = self._own_reasons
        try:
            yield compilation, reasons
        except LimitError as error:
            error.reasons += reasons
            raise
        except (KeyboardInterrupt, MemoryError):  # which may have come while a question was being taken back
            self._compilations = []
            raise

    def _extends_rules(self, parts: Ids) -> bool:
        """Whether a question names an individual that keys or rules would have to reach."""
        named = self.table.only(parts, m.NamedIndividual)
        return (
            bool(len(named) and len(self.store.of(m.HasKey, m.DLSafeRule))) and not is_among(named, self.entities).all()
        )

    def _compiled(self, properties: Ids) -> Compilation:
        """The engine's own compilation, up to date, and covering these properties."""
        table, kept = self.table, self._compilations
        if kept and not kept[-1].translation.roles.covers(properties):
            # Where one was missing others will be, so they are all taken at once.
            properties = joined(properties, self.store.entities(m.ObjectProperty, m.DataProperty))
        elif kept and self._is_compiled:
            return kept[-1]
        covered = kept[-1].translation.roles.covered if kept else ids()
        self._compilations = []  # an interrupted revision leaves none
        suitable = (each for each in kept[::-1] if each.translation.roles.covers(properties))
        compilation = next((each for each in suitable if each.revise(self._axioms, self.entities, self.monitor)), None)
        kept = [each for each in kept if each is not compilation and each.size <= _MOST_SPARE_AXIOMS][-_MOST_SPARES:]
        if not compilation:
            properties = joined(properties, covered)  # as axioms that are gone may come back
            roles = table.only(properties, m.ObjectProperty)
            mentioned = joined(properties, table.make_all(m.ObjectSomeValuesFrom, roles, table.intern(m.THING)))
            compilation = Compilation(table, self._axioms, self.entities, mentioned, self._options, self.monitor)
        for spare in kept:
            spare.drop_prover()
        self._compilations, self._is_compiled = [*kept, compilation], True
        return compilation

    def _reasons(self, compilation: Compilation, axioms: Ids, asked: Ids, *, has_opaque: bool) -> tuple[Reason, ...]:
        """What is set aside; and the literals and data ranges that are not understood, where that could matter."""
        table, domain, causes, unplaced = self.table, compilation.translation.domain, dict(self.set_aside), []
        by_cause = defaultdict(list)
        for term in Opaque(table, axioms, asked, domain).consequential if has_opaque else ():
            by_cause[domain.problem(term) or ""].append(term)
        for cause, terms in sorted(by_cause.items()):
            holders = self._axioms[table.containing(mask_of(terms, len(table)))[self._axioms]]
            causes = dict.fromkeys(holders.tolist(), cause) | causes
            unplaced += [Reason(cause, detail=str(table.term(term))) for term in terms if not len(holders)]
        return *self.store.reasons_for(ids(list(causes)), list(causes.values())), *unplaced
