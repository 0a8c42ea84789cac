"""What the commands, the Python interface, the release steps, explanations and the server all go through."""

from __future__ import annotations

from surnia.mappings.data import Data
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.planner.plan import require_engine
from surnia.reasoning.planner.questions import Planner
from surnia.reasoning.revisions import Revisions
from surnia.reasoning.tasks import Tasks

_TABLES_UNREAD = Reason("the mapped tables were not read, as they are by a query")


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

    @property
    def planner(self) -> Planner:
        return Planner(self, self.engine)

    @property
    def tasks(self) -> Tasks:
        return Tasks(self.planner, (_TABLES_UNREAD,) if self.data.is_given else ())

    def over(self, store: AxiomStore, engine: str | None = None) -> KnowledgeBase:
        """Another one, of other axioms and no tables, within the same limits."""
        return KnowledgeBase(store, self.monitor, engine or self.engine)
