"""Single searches of the tableau, for those who want to see the graph or the steps rather than the verdict."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.dl import _tableau
from surnia.dl.glossary import Glossary
from surnia.dl.usable import require_dl, unusable_axioms
from surnia.model.arrays import Ids, ids, is_among, joined
from surnia.model.probes import Subsumption
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor


class Outcome(IntEnum):
    MODEL = 0
    NO_MODEL = auto()
    GAVE_UP = auto()


class Event(IntEnum):
    """As in kernel/tableau/events.hpp, which gives the arguments."""

    ASSUMPTION = 0
    CLAUSE = auto()
    ATOM = auto()
    ROLE = auto()
    VALUES = auto()
    RULE = auto()
    MERGE = auto()
    BACKJUMP = auto()
    RESTART = auto()
    BLOCKED = auto()
    CHOICE = auto()
    NODE = auto()
    FACT = auto()
    EDGE = auto()
    EQUAL = auto()
    UNEQUAL = auto()
    CLASH = auto()


class Reuse(NamedTuple):
    """How a search for a finite model saves nodes. Both numbers count the nodes that are no individuals."""

    apart: int  # the first so many stand only for their like; if there are none, individuals are reused too
    most: int


class Findings(NamedTuple):
    """The tables that `_tableau.TracedSearch.search` describes."""

    outcome: Outcome
    effort: int
    subject: int  # the node that the question is about
    nodes: Ids
    facts: Ids
    edges: Ids
    groups: Ids
    events: Ids

    @property
    def size(self) -> int:
        """How many nodes are alive, data values aside."""
        return int(np.sum((self.nodes[:, 0] == np.arange(len(self.nodes))) & (self.nodes[:, 2] == 0)))


class TracedSearch:
    """Searches for models of some axioms in which a subsumption fails. All the questions have the same `given`."""

    def __init__(
        self, table: TermTable, axioms: Ids, questions: Sequence[Subsumption], named: Ids, monitor: Monitor
    ) -> None:
        """`axioms` are all usable. `named` has further individuals, which keys and rules must reach."""
        given, sides = ids(questions[0].given), ids([term for question in questions for term in question[:2]])
        self.axioms = joined(axioms, table.only(given, m.LogicalAxiom))
        require_dl(table, self.axioms, sides)
        self.glossary = Glossary(table, self.axioms, joined(named, sides, given), monitor)
        self._refutations = {question: self.glossary.refutation(*question[:2]) for question in questions}
        self.clauses = self.glossary.finished(monitor)
        self._kernel, self._monitor = _tableau.TracedSearch(self.clauses), monitor

    def search(self, question: Subsumption, effort: int, reuse: Reuse | None = None, events: int = 0) -> Findings:
        """A unit of `effort` is a fixed amount of work, of under a millisecond. `events` is how many to log."""
        individual, atom = self._refutations[question]
        outcome, spent, *tables = self._kernel.search(
            individual, atom, *(reuse or (0, 0)), effort, events, self._monitor
        )
        nodes, facts, edges, groups, log = (t.reshape(-1, n) for t, n in zip(tables, (4, 2, 3, 2, 4), strict=True))
        subject = individual if individual >= 0 else self.clauses.individual_count
        return Findings(Outcome(outcome), spent, subject, nodes, facts, edges, groups, log)


def usable(table: TermTable, axioms: Ids, whole: Ids) -> Ids:
    """Those of some axioms that the tableau does not set aside from the whole ontology."""
    return axioms[~is_among(axioms, ids(list(unusable_axioms(table, whole))))]
