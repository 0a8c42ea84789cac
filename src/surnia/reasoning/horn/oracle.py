"""What the classes of an individual imply of it, by a terminology alone. It is asked once for each kind."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Lists, distinct, ids, joined, where
from surnia.model.store import Change, Document, store_of
from surnia.model.table import TermTable
from surnia.model.term import tag
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.polling import poll
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.results.result import Provenance


class Kinds(NamedTuple):
    """Individuals with the same set of classes are of one kind."""

    classes: Lists  # by kind
    of: Ids  # by individual

    @classmethod
    def found(cls, owners: Ids, classes: Ids, count: int) -> Kinds:
        """From pairs of one of `count` individuals and a class, by refining a partition class by class."""
        pairs = distinct(owners.astype(np.int64) << 32 | classes)
        lists = Lists.sized(np.bincount(pairs >> 32, minlength=count), ids(pairs & 0xFFFF_FFFF))
        kinds, lengths, used = np.zeros(count, dtype=np.int64), lists.lengths, 1
        longer = where(lengths > 0)
        for place in range(lengths.max(initial=0)):
            poll()
            keys, kind = np.unique(
                kinds[longer] << 32 | lists.members[lists.starts[longer] + place], return_inverse=True
            )
            kinds[longer], used = used + kind, used + len(keys)
            longer = longer[lengths[longer] > place + 1]
        _, examples, kind = np.unique(kinds, return_index=True, return_inverse=True)
        return cls(Lists.sized(lengths[examples], lists.pairs(ids(examples))[1]), ids(kind))


class Oracle:
    """Its engines go on from one terminology to the next, as they do after an edit."""

    def __init__(self, table: TermTable, monitor: Monitor) -> None:
        self._kb = KnowledgeBase(store_of(table, ids()), monitor)
        self._parts: list[Ids] = []

    def revise(self, change: Change) -> None:
        """Each question brings its terminology."""

    def implied(self, terminology: Sequence[Ids], kinds: Lists, asked: Ids) -> tuple[Lists, Provenance]:
        """As `Engine.subsumers`, for the intersection of each list of classes. Raises InconsistentOntologyError."""
        table, lengths = self._kb.table, kinds.lengths
        self._use(terminology)
        subjects, several = np.full(len(lengths), table.intern(m.THING), dtype=np.int32), where(lengths > 1)
        subjects[lengths == 1] = kinds.members[kinds.starts[:-1][lengths == 1]]
        subjects[several] = table.add_lists(tag(m.ObjectIntersectionOf), lengths[several], kinds.pairs(several)[1])
        self._kb.monitor.statistics.counts["kinds"] += len(subjects)
        return self._kb.tasks.subsumers(subjects, asked)

    def _use(self, parts: Sequence[Ids]) -> None:
        known, self._parts = self._parts, []
        if not known or len(known) > len(parts) or any(old is not new for old, new in zip(known, parts, strict=False)):
            self._kb.move_to(store_of(self._kb.table, joined(*parts)))
        elif len(more := joined(*parts[len(known) :])):
            self._kb.add([Document(None, axioms=more)])
        self._parts = list(parts)
