"""An RF2 release as tables in DuckDB, each read when it is first needed."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from typing import TYPE_CHECKING, Any

from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.layouts import LAYOUTS, MEMBER, Layout
from surnia.snomed.rf2.packages import files_of
from surnia.snomed.rf2.reading import Origins, read_table

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from surnia.model.store import AxiomStore
    from surnia.sql.duckdb.database import DuckDb

Path = str | os.PathLike[str]


class Release:
    """Editions and extensions, of whose rows the latest wins, and `deltas`, which win whatever their dates."""

    def __init__(
        self,
        paths: Sequence[Path],
        deltas: Sequence[Path] = (),
        *,
        as_of: str | int | None = None,
        dialect: str | None = None,
        monitor: Monitor | None = None,
    ) -> None:
        self.paths, self.deltas = list(map(os.fsdecode, paths)), list(map(os.fsdecode, deltas))
        self.as_of, self.monitor = int(as_of) if as_of else None, monitor or Monitor()
        self.dialect = dialect or "en-us"
        self.files = [file for path in self.paths for file in files_of(path, has_date=bool(as_of))]
        self.files += [file for path in self.deltas for file in files_of(path, wins=True)]
        self.layouts = LAYOUTS | {file.layout.name: file.layout for file in self.files}
        self.warnings: list[Reason] = []
        """About the tables that have been read so far."""
        self._reads: dict[str, Future[Origins]] = {}
        self._readers = ThreadPoolExecutor(self.monitor.limits.threads)
        self._lock = threading.RLock()
        self._database: DuckDb | None = None

    @property
    def database(self) -> DuckDb:
        """Its statements keep to the monitor's limits. Tables of one's own may be made in it."""
        with self._lock:
            if self._database is None:
                from surnia.sql.duckdb.database import DuckDb

                self._database = DuckDb(monitor=self.monitor)
            return self._database

    @property
    def connection(self) -> DuckDBPyConnection:
        return self.database.connection

    def prefetch(self, *names: str) -> None:
        """Begin to read some tables, in other threads."""
        with self._lock:
            for name in names:
                if name not in self._reads:
                    self._reads[name] = self._readers.submit(self._read, self.layouts[name])

    def table(self, name: str) -> str:
        """The SQL name of one of the `layouts`: the current row of each id, active or not. It may be empty."""
        self.origins(name)
        return name

    def origins(self, name: str) -> Origins:
        self.prefetch(name)
        return self._reads[name].result()

    @property
    def reference_sets(self) -> list[Layout]:
        """A layout for each pattern of reference set that the release has files of."""
        present = {file.layout.name for file in self.files}
        return [each for each in self.layouts.values() if each.is_reference_set and each.name in present]

    def members(self, *fields: str) -> str:
        """A subquery for the members of all reference sets that have these fields, with those and the common ones."""
        wanted = {field.lower() for field in fields}
        names = [each.name for each in self.reference_sets if wanted <= set(map(str.lower, each.columns))]
        self.prefetch(*names)
        extra = [f'"{field}"' for field in fields if field.lower() not in map(str.lower, MEMBER)]
        selects = [f"SELECT {', '.join([*MEMBER, *extra])} FROM {self.table(name)}" for name in names]
        empty = [*(f"NULL::{each} AS {name}" for name, each in MEMBER.items()), *(f"NULL AS {each}" for each in extra)]
        return f"({' UNION ALL BY NAME '.join(selects) or 'SELECT ' + ', '.join(empty) + ' WHERE false'})"

    def terms(self, concepts: str | None = None) -> str:
        """A subquery for (id, term): the preferred term of each concept, or of those that a query gives."""
        self.prefetch("description", "language")
        among = f"AND conceptId IN ({concepts})" if concepts else ""
        return f"""(
            SELECT conceptId AS id, arg_min(term, (l.id IS NULL, typeId <> {sct.SYNONYM}, d.id)) AS term
            FROM {self.table("description")} d LEFT JOIN {self.table("language")} l
            ON l.referencedComponentId = d.id AND l.active AND l.acceptabilityId = {sct.PREFERRED}
                AND l.refsetId = {sct.DIALECTS[self.dialect]}
            WHERE d.active AND typeId <> {sct.DEFINITION} {among} GROUP BY conceptId)"""

    def preferred_terms(self, concepts: Iterable[int]) -> dict[int, str]:
        listed = ", ".join(map(str, map(int, concepts)))
        return dict(self.database.execute(f"FROM {self.terms(f'SELECT unnest([{listed}]::BIGINT[])')}"))

    @cached_property
    def never_grouped(self) -> frozenset[int]:
        """The attributes that stand outside role groups, by the MRCM's rules for precoordinated content."""
        rules = self.database.execute(f"""
            SELECT referencedComponentId, bool_or(grouped = 0) FROM {self.table("attribute_domain")}
            WHERE active AND contentTypeId IN ({sct.ALL_CONTENT}, {sct.ALL_PRECOORDINATED_CONTENT}) GROUP BY ALL""")
        return frozenset(attribute for attribute, is_ungrouped in rules if is_ungrouped) if rules else sct.NEVER_GROUPED

    @cached_property
    def delta_changes_axioms(self) -> bool:
        """If so, the inferred relationships may be out of date."""
        touched = {file.layout.name for file in self.files if file.wins} & {"owl", "stated_relationship", "concept"}
        return any(self.origins(name).is_changed for name in sorted(touched))

    @cached_property
    def reasons(self) -> tuple[Reason, ...]:
        """What makes all results incomplete: the modules that are needed and missing."""
        return ()

    def _read(self, layout: Layout) -> Origins:
        def execute(sql: str) -> list[tuple[Any, ...]]:
            with self.database.cursor() as cursor:
                return cursor.execute(sql).fetchall()

        files = [file for file in self.files if file.layout.name == layout.name]
        return read_table(execute, layout, files, self.as_of, self.monitor)


def release_of(store: AxiomStore) -> Release | None:
    """The release that some of a store's axioms were read from."""
    return next((each.release for each in store.documents if isinstance(each.release, Release)), None)
