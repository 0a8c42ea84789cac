"""Asks the engines whether something follows from a part of the ontology."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_SPACE
from surnia.errors import LimitError, UnknownAnswerError
from surnia.explain.term_copier import TermCopier
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.engine import Engine
from surnia.model.probes import Subsumption
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.entailment.conclusion import open_questions
from surnia.reasoning.knowledge_base import KnowledgeBase

_FEW = 2_000  # axioms, which the tableau decides before the router has chosen, or a database has started
_TERMS_PER_AXIOM = 100  # a table with more than this is worth copying from
_UNKNOWN_DATATYPE = "an unknown datatype"


class Entailment(NamedTuple):
    """A bare axiom, and the subsumptions that all hold exactly if it follows; None if there are no such."""

    axiom: int
    questions: tuple[Subsumption, ...] | None

    @classmethod
    def of(cls, table: TermTable, axiom: m.Axiom) -> Entailment:
        bare = table.bare(ids([table.intern(axiom)])).item()
        try:
            return cls(bare, tuple(open_questions(AxiomStore(table, []), [axiom])))
        except UnknownAnswerError:
            return cls(bare, None)

    @classmethod
    def empty(cls, table: TermTable, expression: int) -> Entailment:
        """That a class is unsatisfiable. For owl:Thing, that the ontology is inconsistent."""
        nothing = table.intern(m.NOTHING)
        return cls(table.make(m.SubClassOf, expression, nothing), (Subsumption(expression, nothing),))

    def is_inconsistency(self, table: TermTable) -> bool:
        return self.questions == (Subsumption(table.intern(m.THING), table.intern(m.NOTHING)),)

    @property
    def terms(self) -> Ids:
        return ids([self.axiom, *(term for sub, sup, given in self.questions or () for term in (sub, sup, *given))])


class Trial(NamedTuple):
    """What is proved is true. What is not is false only if there are no reasons."""

    proved: bool
    reasons: tuple[Reason, ...] = ()


class EntailmentOracle:
    def __init__(self, table: TermTable, monitor: Monitor, definitions: Ids | None = None) -> None:
        """`definitions` are those of the datatypes of the whole ontology."""
        self.table, self.monitor = table, monitor
        self._defined = set() if definitions is None else set(table.strings(table.argument(definitions, 0)))
        self._copier = TermCopier(table)

    def follows(self, axioms: Ids, entailment: Entailment, budget: Monitor | None = None) -> Trial:
        """`budget` is for this trial alone."""
        if entailment.axiom in axioms or entailment.questions == ():
            return Trial(True)
        if entailment.questions is None:
            return Trial(False, (Reason("the conclusion has anonymous individuals that OWL 2 DL forbids"),))
        store, copy = self._part(axioms)
        asked = () if entailment.is_inconsistency(self.table) else entailment.questions
        questions = [Subsumption(copy([sub])[0], copy([sup])[0], tuple(copy(given))) for sub, sup, given in asked]
        subjects = ids([each.sub for each in questions])
        others = ids([term for _, sup, given in questions for term in (sup, *given)])
        reasons: tuple[Reason, ...] = ()
        for engine, checker, refutes in self._routes(store, subjects, others, budget or self.monitor):
            try:
                proved, reasons = _proves(engine, checker, questions)
                if proved:
                    return Trial(True)
                if not (found := self._relevant(reasons)) and refutes:
                    return Trial(False)
            except LimitError:
                raise
            except UnknownAnswerError as error:
                found = (Reason(str(error)),)
            reasons = reasons or found
        return Trial(False, reasons)

    def unsatisfiable(self, axioms: Ids, classes: Ids) -> tuple[Ids, tuple[Reason, ...]]:
        """The classes that are proved unsatisfiable by some consistent axioms, and reasons about the others."""
        store, copy = self._part(axioms)
        subjects, nothing = ids(copy(classes.tolist())), ids([store.table.intern(m.NOTHING)])
        proved, reasons = set[int](), tuple[Reason, ...]()
        for engine, checker, refutes in self._routes(store, subjects, nothing, self.monitor):
            if refutes:
                above, _, reasons = engine.subsumers(subjects, nothing)
                proved.update(where(above.lengths > 0).tolist())
                reasons += checker.is_consistent().reasons if checker else ()
                if len(proved) == len(classes) or not (found := self._relevant(reasons)):
                    return classes[sorted(proved)], ()
                reasons = reasons or found
        return classes[sorted(proved)], reasons

    def _part(self, axioms: Ids) -> tuple[AxiomStore, Callable[[Sequence[int]], list[int]]]:
        """A store of the axioms, and the way into its table."""
        self.monitor.limits.check()
        roomy = _TERMS_PER_AXIOM * (len(axioms) + 100)
        if len(self.table) <= roomy:
            return AxiomStore(self.table, [Document(None, axioms=axioms)]), list
        if len(self._copier.table) > roomy:
            self._copier = TermCopier(self.table)
        copies = self._copier.copies
        return AxiomStore(self._copier.table, [Document(None, axioms=ids(copies(axioms.tolist())))]), copies

    def _routes(
        self, store: AxiomStore, subjects: Ids, others: Ids, monitor: Monitor
    ) -> Iterator[tuple[Engine, Engine | None, bool]]:
        """The best one first. The others matter if it sets aside an axiom that they can use."""
        few = len(store.axioms) <= _FEW
        planner = KnowledgeBase(store, monitor).planner
        if not few:
            chosen = planner.plan(subjects, others)
            yield planner.engine(chosen.answer), chosen.check and planner.engine(chosen.check), True
        el = planner.el
        covered = el.covers(joined(subjects, others))
        if few and covered and not len(el.fragment.set_aside):
            yield el, None, True
        if few or chosen.answer.engine != "dl":
            yield planner.engine(planner.dl_step()), None, True
        if covered and len(el.fragment.set_aside):
            yield el, None, True
        if few and ((chosen := planner.plan(subjects, others)).check or chosen.answer.engine in ("rl", "ql")):
            yield planner.engine(chosen.answer), chosen.check and planner.engine(chosen.check), True
        # Forward chaining may prove what a rule with a built-in leads to, but refutes nothing.
        if chosen.answer.engine != "rl" and len(store.of(m.DLSafeRule)):
            yield planner.rl, None, False

    def _relevant(self, reasons: Sequence[Reason]) -> tuple[Reason, ...]:
        return tuple(each for each in reasons if not self._is_left_undefined(each))

    def _is_left_undefined(self, reason: Reason) -> bool:
        """A datatype without its definition is a name for any set of values, which is just how the tableau takes it."""
        if not self._defined or reason.cause != _UNKNOWN_DATATYPE:
            return False
        if reason.axiom is None:
            return reason.detail in {f"<{iri}>" for iri in self._defined}
        table = TermTable()
        inside = where(table.inside([table.bare(ids([table.intern(reason.axiom)])).item()]))
        return all(
            iri in self._defined or iri in DATATYPE_SPACE for iri in table.strings(table.only(inside, m.Datatype))
        )


def _proves(
    engine: Engine, checker: Engine | None, questions: Sequence[Subsumption]
) -> tuple[bool, tuple[Reason, ...]]:
    unchecked: tuple[Reason, ...] = ()
    # The tableau proves anything from inconsistent axioms, so it need not be prepared twice.
    if checker or not (questions and type(engine).__name__ == "HybridEngine"):
        is_consistent, _, unchecked = (checker or engine).is_consistent()
        if not is_consistent or not questions:
            return not is_consistent, unchecked
    answers, _, reasons = engine.holds(questions)
    return all(answers), (*reasons, *(unchecked if checker else ()))
