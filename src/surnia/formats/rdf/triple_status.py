"""The account of a graph's rows: which became axioms, and what there is to say about the others."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum, auto

import numpy as np

from surnia.formats.rdf.graph import Graph
from surnia.model.arrays import Ids, ids, joined
from surnia.model.reason import Reason

# The states of a row.
OPEN = 0
PART = 1  # of an expression or a list, which may yet turn out to be in no axiom
USED = 2
REPORTED = 3


class Severity(Enum):
    LOST = auto()  # a reason and a departure: it could change an answer
    IRREGULAR = auto()  # a warning and a departure: harmless, but the W3C mapping would reject the graph
    NOTABLE = auto()  # a warning


class Unmapped(Exception):
    """A triple cannot become an axiom."""

    def __init__(self, cause: str, severity: Severity = Severity.LOST) -> None:
        self.cause, self.severity = cause, severity


class TripleStatus:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.states = np.zeros(len(graph.subjects), dtype=np.uint8)
        self.reasons: list[Reason] = []
        self.warnings: list[Reason] = []
        self.departures: list[Reason] = []
        self.added: list[int] = []  # declarations that the graph only implies
        self._rows: list[Ids] = []
        self._axioms: list[Ids] = []
        self._noted: set[tuple[int, str]] = set()

    def open(self, rows: Ids) -> Ids:
        return ids(rows[self.states[rows] == OPEN])

    def state(self, rows: np.typing.ArrayLike, axioms: np.typing.ArrayLike) -> None:
        """Each row is the main triple of its axiom."""
        self._rows.append(ids(rows))
        self._axioms.append(ids(axioms))
        self.states[self._rows[-1]] = USED

    def stated(self) -> tuple[Ids, Ids]:
        """The main rows, and their axioms."""
        return joined(*self._rows), joined(*self._axioms)

    def note(self, rows: Iterable[int], cause: str, severity: Severity = Severity.IRREGULAR) -> None:
        """Report rows, whatever becomes of them."""
        graph = self.graph
        for row in map(int, rows):
            if (row, cause) in self._noted:
                continue
            self._noted.add((row, cause))
            reason = Reason(cause, None, graph.name, graph.line(row), graph.show(graph.triple(row)))
            (self.reasons if severity is Severity.LOST else self.warnings).append(reason)
            if severity is not Severity.NOTABLE:
                self.departures.append(reason)

    def drop(self, rows: np.typing.ArrayLike, cause: str, severity: Severity = Severity.LOST) -> None:
        """Report rows that become no axiom."""
        self.note(ids(rows).tolist(), cause, severity)
        self.states[ids(rows)] = REPORTED
