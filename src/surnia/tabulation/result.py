"""A classified terminology as tables."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import Any

from surnia import model as m
from surnia.errors import InputError, OutputError
from surnia.formats.saving import write_file, write_files
from surnia.monitoring.interruption import interruptible
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.tasks import Tasks
from surnia.results.columns import Columns, arrow_table, pandas_frame
from surnia.results.result import Result
from surnia.results.taxonomy import Taxonomy
from surnia.results.writing import Writer
from surnia.tabulation.releases import add_release, hierarchy_reasons, infer_with
from surnia.tabulation.tables import terminology_tables
from surnia.tabulation.targets import Target


class Tabulation(Result):
    """Classes with their codes, labels, synonyms, parents and ancestors. Iterating gives the names of the tables."""

    def __init__(
        self, taxonomy: Taxonomy[m.Class], turn: Callable[[], AbstractContextManager[Tasks]] | None = None
    ) -> None:
        """`turn` gives the tasks that made the taxonomy, as they are then."""
        store, self.provenance = taxonomy.names.store, taxonomy.provenance
        self._released = store if any(each.release for each in store.documents) else None
        self._turn = turn if self._released else None
        if self._released:
            self.provenance = self.provenance._replace(reasons=hierarchy_reasons(store, taxonomy.reasons))
        self._tables = terminology_tables(taxonomy, self.reasons)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_turn": None}

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __repr__(self) -> str:
        return self._described(f"of {len(self._tables['classes']['code']):,} classes")

    def to_pandas(self, table: str = "classes") -> Any:
        """One of the tables, as a pandas DataFrame."""
        return pandas_frame(self._columns(table))

    def to_arrow(self, table: str = "classes") -> Any:
        """One of the tables, as a pyarrow Table."""
        return arrow_table(self._columns(table))

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write a DuckDB file, or a folder of Parquet or CSV files, as `format` or else the extension says.

        It is written whole or not at all. OutputError says if other tables or files there would be lost.
        A DuckDB file also keeps the RF2 release that the ontology was read from.
        """
        with interruptible():
            self.write(Target.of(os.fsdecode(path), format), Monitor())

    def write(self, target: Target, monitor: Monitor) -> None:
        """For Surnia's own use: `save`, within some limits."""
        writer = Writer(monitor)
        if target.syntax == "duckdb":
            if self._turn:
                with self._turn() as tasks:
                    if tasks.store is self._released:
                        infer_with(tasks)
            adding = partial(add_release, self._released, monitor) if self._released else None
            return write_file(target.path, writer.database(self._tables, adding))
        files = {target.file_for(name): writer.table(each, target.syntax) for name, each in self._tables.items()}
        is_new = not os.path.isdir(target.path)
        try:
            if is_new:
                os.mkdir(target.path)
            return write_files(files)
        except OSError as error:
            raise OutputError(f"{target.path}: cannot be written: {error.strerror}") from None
        finally:
            if is_new:
                with suppress(OSError):  # unless it is still empty
                    os.rmdir(target.path)

    def _columns(self, table: str) -> Columns:
        if table not in self._tables:
            raise InputError(f"there is no table {table}", hint="use " + ", ".join(self._tables))
        return self._tables[table]
