"""What the commands, the Python interface, the release steps, explanations and the server all go through."""

from __future__ import annotations

import gc
from functools import lru_cache
from typing import TYPE_CHECKING

from surnia.mappings.data import Data
from surnia.model.names import Names
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.planner.plan import require_engine
from surnia.reasoning.planner.questions import Planner
from surnia.reasoning.revisions import Revisions
from surnia.reasoning.tasks import Tasks

if TYPE_CHECKING:
    from surnia.mappings.column_codes import ColumnCodes
    from surnia.reasoning.mapped_data import MappedData


class KnowledgeBase(Revisions):
    """Owns the axioms, the mapped tables, the engines, and all that is derived from them."""

    def __init__(
        self,
        store: AxiomStore,
        monitor: Monitor | None = None,
        engine: str = "auto",
        data: Data | None = None,
        names: Names | None = None,
    ) -> None:
        """`engine` is the one that the user chose. `names` are the store's, if they are at hand."""
        require_engine(engine)
        super().__init__(store, monitor or Monitor(), names)
        self.engine, self.data = engine, data or Data()
        self._mapped: MappedData | None = None
        self.codes: ColumnCodes  # those of the last `mapped_data`

    @property
    def planner(self) -> Planner:
        return Planner(self, self.engine)

    @property
    def tasks(self) -> Tasks:
        return Tasks(self.planner)

    def mapped_data(self) -> MappedData:
        """The tables as they are now. If a fingerprint differs, all that was derived from their rows is dropped."""
        from surnia.mappings.column_codes import ColumnCodes
        from surnia.reasoning.mapped_data import MappedData

        if self._mapped and self._mapped.database.watch.has_changed():
            self._mapped.database.close()
            holds_rows, self._mapped = not self._mapped.database.is_shared, None  # also if opening fails
            del self.codes
            if holds_rows:
                gc.collect()  # or DuckDB's copies of many states could pile up, since Python does not see their size
        if not self._mapped:
            self.data = self.data.read()
            self._mapped = MappedData.opened(self.store, self.monitor, self.data)
            self.data = self._mapped.data
            self.codes = ColumnCodes(self._mapped.mappings, self._mapped.database, self.data.check)
        self.codes.resolve(self.store)
        if (mappings := self.codes.mappings) is not self._mapped.mappings:  # a code has another class
            self._mapped = MappedData(self.store, self.monitor, self.data, self._mapped.database, mappings)
        if self._mapped.store is not self.store:
            self._mapped.move_to(self.store)
        return self._mapped

    def with_mapped_axioms(self, about: frozenset[str] | None = None) -> KnowledgeBase:
        """This one; or if a table holds a hierarchy, one that has those rows as axioms, as they are now.

        With `about`, it need only be right about consistency, facts, and the members of the classes with these IRIs.
        """
        if not self.data.mappings or not (self._mapped or self.mapped_data()).class_axioms:
            return self
        mapped = self.mapped_data()

        def make(classes: frozenset[str] | None) -> KnowledgeBase:
            return _WithMappedAxioms(mapped.axioms_read(classes), self)

        latest = mapped.derived(_WithMappedAxioms, lambda: lru_cache(4)(make))
        return latest(about if mapped.is_read_in_parts else None)

    def over(self, store: AxiomStore, engine: str | None = None) -> KnowledgeBase:
        """Another one, of other axioms and no tables, within the same limits."""
        return KnowledgeBase(store, self.monitor, engine or self.engine)


class _WithMappedAxioms(KnowledgeBase):
    """For one revision of another, and one state of its tables, which that one watches."""

    def __init__(self, mapped: MappedData, given: KnowledgeBase) -> None:
        super().__init__(mapped.store, given.monitor, given.engine, given.data, mapped.names)
        self._rows, self.codes = mapped, given.codes

    def mapped_data(self) -> MappedData:
        if self._rows.store is not self.store:
            self._rows.move_to(self.store)
        return self._rows

    def with_mapped_axioms(self, about: frozenset[str] | None = None) -> KnowledgeBase:
        return self
