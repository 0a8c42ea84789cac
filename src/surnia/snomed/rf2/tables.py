"""The files of a release as tables in DuckDB, each read when it is first needed."""

from __future__ import annotations

import shutil
import tempfile
import threading
import weakref
from collections.abc import Sequence
from typing import TYPE_CHECKING

from surnia.errors import OutputError
from surnia.monitoring.monitor import Monitor
from surnia.snomed.rf2.layouts import LAYOUTS, MEMBER, Layout
from surnia.snomed.rf2.packages import ReleaseFile
from surnia.snomed.rf2.reading import Origins, TableReader
from surnia.sql.duckdb.database import DuckDb

if TYPE_CHECKING:
    from concurrent.futures import Future

    from duckdb import DuckDBPyConnection

_FILES_OF = {"stated_concrete_value": "concrete_value"}  # only the characteristic type tells their rows apart


class Tables:
    def __init__(self, files: Sequence[ReleaseFile], as_of: int | None, encoding: str | None, monitor: Monitor) -> None:
        self.files, self.as_of, self.monitor, self._encoding = files, as_of, monitor, encoding
        self.database = DuckDb(monitor=monitor)
        """Its statements keep to the monitor's limits. Tables of one's own may be made in it."""
        self.present: dict[str, Layout] = {}
        """The layouts that there are files of."""
        for file in files:
            self.present.setdefault(file.layout.name, file.layout)
        self._reads: dict[str, Future[Origins]] = {}
        self._lock = threading.Lock()

    @property
    def connection(self) -> DuckDBPyConnection:
        return self.database.connection

    @property
    def layouts(self) -> dict[str, Layout]:
        return LAYOUTS | self.present

    @property
    def reference_sets(self) -> list[Layout]:
        """A layout for each pattern of reference set that the release has."""
        return [each for each in self.present.values() if each.is_reference_set]

    @property
    def tables_read(self) -> list[str]:
        return [name for name, read in self._reads.items() if read.done() and not read.exception()]

    def prefetch(self, *names: str) -> None:
        """Begin to read some tables, in other threads."""
        from concurrent.futures import ThreadPoolExecutor

        with self._lock:
            if new := [name for name in dict.fromkeys(names) if name not in self._reads]:
                reader = TableReader(self.database, self._scratch_folder(), self.as_of, self._encoding, self.monitor)
                threads = ThreadPoolExecutor(self.monitor.limits.threads)
                for name in new:
                    files = [file for file in self.files if file.layout.name == _FILES_OF.get(name, name)]
                    self._reads[name] = threads.submit(reader.read, self.layouts[name], files)
                threads.shutdown(wait=False)

    def table(self, name: str) -> str:
        """The SQL name of one of the `layouts`: the current row of each id, active or not. It may be empty."""
        self.origins(name)
        return name

    def origins(self, name: str) -> Origins:
        self.prefetch(name)
        if error := self._reads[name].exception():
            del self._reads[name]  # a time limit holds for one call only
            raise error
        return self._reads[name].result()

    def members(self, *fields: str) -> str:
        """A subquery for the members of all reference sets that have these fields, with those and the common ones."""
        wanted = {field.lower() for field in fields}
        names = [each.name for each in self.reference_sets if wanted <= set(map(str.lower, each.columns))]
        self.prefetch(*names)
        extra = [f'"{field}"' for field in fields if field.lower() not in map(str.lower, MEMBER)]
        selects = [f"SELECT {', '.join([*MEMBER, *extra])} FROM {self.table(name)}" for name in names]
        empty = [*(f"NULL::{each} AS {name}" for name, each in MEMBER.items()), *(f"NULL AS {each}" for each in extra)]
        return f"({' UNION ALL BY NAME '.join(selects) or 'SELECT ' + ', '.join(empty) + ' WHERE false'})"

    def _scratch_folder(self) -> str:
        """It is made before any thread starts, so that one which outlives the process's end leaves nothing behind."""
        try:
            folder = tempfile.mkdtemp(prefix="surnia-")
        except OSError as error:
            raise OutputError(f"a temporary folder cannot be made: {error.strerror}") from None
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return folder
