"""Asks the engines whether something follows from a part of the ontology."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.entailment.conclusion import open_questions
from surnia.errors import LimitError, UnknownAnswerError
from surnia.explain.excerpt import Excerpt
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.probes import Subsumption
from surnia.model.progress import Progress
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.routing import Engine, Router

_T = TypeVar("_T")

_FEW = 2_000  # axioms, which the tableau decides before the router has chosen, or a database has started
_TERMS_PER_AXIOM = 100  # a table with more than this is worth copying from


class Claim(NamedTuple):
    """A bare axiom, and the subsumptions that all hold exactly if it follows; None if there are no such."""

    axiom: int
    questions: tuple[Subsumption, ...] | None

    @classmethod
    def of(cls, table: TermTable, axiom: m.Axiom) -> Claim:
        bare = table.bare(ids([table.intern(axiom)])).item()
        try:
            return cls(bare, tuple(open_questions(AxiomStore(table, []), [axiom])))
        except UnknownAnswerError:
            return cls(bare, None)

    @classmethod
    def empty(cls, table: TermTable, expression: int) -> Claim:
        """That a class is unsatisfiable. For owl:Thing, that the ontology is inconsistent."""
        nothing = table.intern(m.NOTHING)
        return cls(table.make(m.SubClassOf, expression, nothing), (Subsumption(expression, nothing),))

    @property
    def terms(self) -> Ids:
        return ids([self.axiom, *(term for sub, sup, given in self.questions or () for term in (sub, sup, *given))])


class Outcome(NamedTuple):
    """What is proved is true. What is not is false only if there are no doubts."""

    proved: bool
    doubts: tuple[Reason, ...] = ()


class Trials:
    def __init__(self, table: TermTable, progress: Progress, defined: Sequence[int] = ()) -> None:
        """`defined` are the datatypes that the whole ontology defines."""
        self.table, self.progress, self._defined = table, progress, defined
        self._excerpt = Excerpt(table)

    def follows(self, axioms: Ids, claim: Claim) -> Outcome:
        if claim.axiom in axioms:
            return Outcome(True)
        if claim.questions is None:
            return Outcome(False, (Reason("the conclusion has anonymous individuals that OWL 2 DL forbids"),))
        store, copy = self._part(axioms)
        questions = [Subsumption(*copy([sub, sup]), tuple(copy(given))) for sub, sup, given in claim.questions]
        subjects = ids([each.sub for each in questions])
        others = ids([term for _, sup, given in questions for term in (sup, *given)])
        if questions == [(store.table.intern(m.THING), store.table.intern(m.NOTHING), ())]:
            subjects, others, questions = ids(), ids(), []
        elif not questions:
            return Outcome(True)

        def ask(engine: Engine) -> bool:
            if not questions:
                return not engine.is_consistent()
            # The tableau answers the question itself in an inconsistent ontology, and so is prepared only once.
            return (engine.name != "dl" and not engine.is_consistent()) or all(engine.holds(questions))

        doubts: tuple[Reason, ...] = ()
        for proved, reasons in self._answers(store, subjects, others, ask):
            if proved or not (found := reasons()):
                return Outcome(bool(proved))
            doubts = doubts or found
        return Outcome(False, doubts)

    def unsatisfiable(self, axioms: Ids, classes: Ids) -> tuple[Ids, tuple[Reason, ...]]:
        """The classes that are proved unsatisfiable by some consistent axioms, and doubts about the others."""
        store, copy = self._part(axioms)
        subjects, nothing = ids(copy(classes.tolist())), ids([store.table.intern(m.NOTHING)])

        def ask(engine: Engine) -> Ids:
            return where(engine.subsumers(subjects, nothing).lengths > 0)

        proved, doubts = set[int](), tuple[Reason, ...]()
        for positions, reasons in self._answers(store, subjects, nothing, ask):
            proved.update(() if positions is None else positions.tolist())
            if len(proved) == len(classes) or not (found := reasons()):
                return classes[sorted(proved)], ()
            doubts = doubts or found
        return classes[sorted(proved)], doubts

    def _part(self, axioms: Ids) -> tuple[AxiomStore, Callable[[Sequence[int]], list[int]]]:
        """A store of the axioms, and the way into its table."""
        self.progress.check()
        roomy = _TERMS_PER_AXIOM * (len(axioms) + 100)
        if len(self.table) <= roomy:
            return AxiomStore(self.table, [Document(None, axioms=axioms)]), list
        if len(self._excerpt.table) > roomy:
            self._excerpt = Excerpt(self.table)
        copies = self._excerpt.copies
        return AxiomStore(self._excerpt.table, [Document(None, axioms=ids(copies(axioms.tolist())))]), copies

    def _answers(
        self, store: AxiomStore, subjects: Ids, others: Ids, ask: Callable[[Engine], _T]
    ) -> Iterator[tuple[_T | None, Callable[[], tuple[Reason, ...]]]]:
        """Each engine's answer, and its reasons for doubt."""
        for engine in self._engines(store, subjects, others):
            try:
                answer = ask(engine)
            except LimitError:
                raise
            except UnknownAnswerError as error:
                yield None, lambda cause=str(error): (Reason(cause),)  # type: ignore[misc]
            else:
                yield answer, lambda engine=engine: tuple(engine.reasons())  # type: ignore[misc]

    def _engines(self, store: AxiomStore, subjects: Ids, others: Ids) -> Iterator[Engine]:
        """The best one first. The others matter if it sets aside an axiom that they can use."""
        few, progress = len(store.axioms) <= _FEW, self.progress
        threads = 1 if few else progress.threads
        if not few:
            route = Router(store, "auto", threads, progress).route(subjects, others, yes_or_no=True)
            if not route.checker:
                yield route.engine
        el = ElEngine(store, threads, progress)
        covered = el.covers(joined(subjects, others))
        if covered and not len(el.fragment.set_aside):
            yield el
        from surnia.splitting import SplitEngine

        yield SplitEngine(store, el, threads, progress)
        if covered and len(el.fragment.set_aside):
            yield el
        from surnia.rl.engine import RlEngine

        yield RlEngine(store, threads, progress)
