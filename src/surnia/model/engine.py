"""What every engine answers. All reasoning tasks come down to three questions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, NamedTuple, NoReturn, TypeVar

from surnia import model as m
from surnia.model.arrays import Ids, Lists, ids
from surnia.model.probes import Subsumption
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Change
from surnia.monitoring.monitor import Monitor

_T = TypeVar("_T")


class Outcome(NamedTuple, Generic[_T]):
    """What an engine found. That holds in any case, and is all there is unless there are reasons."""

    value: _T
    engine: str
    reasons: tuple[Reason, ...] = ()

    def __bool__(self) -> NoReturn:
        raise TypeError("an outcome is neither true nor false: its `value` may be")


class Engine(ABC):
    """For one thread at a time. It stays usable after an interrupted question. Terms are ids in the store's table, and
    an individual stands for the class that has only it."""

    def __init__(self, store: AxiomStore, monitor: Monitor) -> None:
        self.store, self.table, self.monitor = store, store.table, monitor

    @abstractmethod
    def is_consistent(self) -> Outcome[bool]: ...

    @abstractmethod
    def subsumers(self, subjects: Ids, candidates: Ids) -> Outcome[Lists]:
        """For each class expression, the positions of the candidates that subsume it.

        The candidates are distinct and begin with owl:Nothing, and an unsatisfiable subject gets that one alone.
        """

    def holds(self, questions: Sequence[Subsumption]) -> Outcome[list[bool]]:
        """An engine that takes axioms `given` with a question overrides this."""
        position = {self.table.intern(m.NOTHING): 0}
        wanted = [position.setdefault(question.sup, len(position)) for question in questions]
        found, engine, reasons = self.subsumers(ids([question.sub for question in questions]), ids(list(position)))
        return Outcome([0 in found.of(at) or sup in found.of(at) for at, sup in enumerate(wanted)], engine, reasons)

    def revise(self, change: Change) -> Ids | None:
        """Go on with the changed store. An engine that cannot returns None, and is discarded, as is one that raises.

        The result has at least the classes and individuals whose named subsumers are different now, and all that are
        or were below those. With owl:Thing in it, everything is asked for again. Other terms are ignored.
        """
        return None

    # Two cases of `subsumers`, which an engine with an index can answer without going through the whole signature.

    def superclasses(self, subjects: Ids) -> Outcome[Lists]:
        """For each subject, the classes that subsume it, owl:Thing included; for an unsatisfiable one, owl:Nothing."""
        classes = self.store.with_extremes(m.Class)
        found, engine, reasons = self.subsumers(subjects, classes)
        return Outcome(Lists(found.starts, classes[found.members]), engine, reasons)

    def subsumed(self, expression: int, sort: type[m.Class | m.NamedIndividual]) -> Outcome[Ids]:
        """The classes or named individuals that an expression subsumes. Unsatisfiable classes may be left out."""
        subjects = self.store.with_extremes(m.Class) if sort is m.Class else self.store.entities(sort)
        candidates = ids(list(dict.fromkeys([self.table.intern(m.NOTHING), expression])))
        found, engine, reasons = self.subsumers(subjects, candidates)
        return Outcome(subjects[found.lengths > 0], engine, reasons)
