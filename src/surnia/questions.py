"""Where a question goes: to the ontology's own tasks, or to those that see the mapped rows too.

A knowledge base without tables, and a question that rows cannot bear on, import and read nothing more.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from surnia import model as m
from surnia.errors import InputError
from surnia.model.names import Names
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Tasks

if TYPE_CHECKING:
    from surnia.querying.row_patterns import Warn
    from surnia.querying.row_tasks import RowTasks

_T = TypeVar("_T")


class Questions:
    def __init__(self, kb: KnowledgeBase, warn: Warn) -> None:
        """`warn` is told what is odd about the data."""
        self._kb, self._warn = kb, warn

    def read(self, parse: Callable[[Names], _T]) -> _T:
        """With the ontology's names; and if those do not do, with the mapping's and the rows' too."""
        try:
            return parse(self._kb.names)
        except InputError:
            if not self._kb.data.is_given:
                raise
        return parse(self._with_rows.names)

    @property
    def about_individuals(self) -> Tasks | RowTasks:
        return self._with_rows if self._kb.data.is_given else self._kb.tasks

    def about(self, axioms: Sequence[m.Axiom]) -> Tasks | RowTasks:
        """For whether they follow."""
        if self._kb.data.is_given and (rows := self._with_rows).bears_on(axioms):
            return rows
        return self._kb.with_mapped_axioms().tasks

    def grounds(self, axiom: m.Axiom | None) -> Tasks:
        """For explaining an axiom, or else whatever is wrong. The rows that matter are among their assertions."""
        tasks = self.about_individuals if axiom is None else self.about([axiom])
        return tasks if isinstance(tasks, Tasks) else tasks.grounds(axiom)

    @property
    def _with_rows(self) -> RowTasks:
        from surnia.querying.row_tasks import RowTasks

        return RowTasks(self._kb.with_mapped_axioms(), self._warn)
