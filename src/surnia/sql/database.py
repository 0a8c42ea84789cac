"""What engines need of any database: its tables with their keys, and running statements within the limits."""

from __future__ import annotations

import re
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any, NamedTuple

from surnia.errors import InputError, LimitError
from surnia.monitoring.monitor import Monitor
from surnia.sql import scalars as sql
from surnia.sql.changes import Watch
from surnia.sql.columns import UserTable
from surnia.sql.confinement import AllowedPaths
from surnia.sql.dialect import Dialect, quoted
from surnia.sql.tree import ROW_ID, Node, Table

Keys = Mapping[str, str | Sequence[str] | Sequence[Sequence[str]]]
Rows = list[tuple[Any, ...]]
Columns = Mapping[str, Sequence[str] | Sequence[int]]

BATCH = 20_000
_NUMBERS = count(1)


class RejectedError(InputError):
    """The database was reached, and would not run a statement."""

    def __init__(self, said: str) -> None:
        super().__init__(f"the database could not answer: {said}")
        self.said = said


class ForeignKey(NamedTuple):
    columns: list[str]
    table: tuple[str, ...]
    targets: list[str]


class Database(ABC):
    """Nothing is written to it. `connecting.connect` makes the right one."""

    dialect: Dialect
    is_local = True  # whether its rows are on this machine, so that reading them all moves nothing
    is_shared = True  # whether others may write to it while it is read
    has_duckdb_syntax = False

    def __init__(self, monitor: Monitor | None) -> None:
        self.monitor = monitor or Monitor()
        self.origins: dict[str, str] = {}  # the file behind each table, by its name in lower case
        self.files: dict[str, UserTable] = {}  # those tables and the frames, likewise
        self.paths: list[str] = []  # the files that are tables
        self.warnings: list[str] = []
        self.watch = Watch()
        self.location: Any = None  # the `db` that opens it again, in any working folder
        self._tables: dict[tuple[str, ...], UserTable] = {}
        self._unchecked: list[tuple[str, UserTable, list[str]]] = []  # keys that the user declares

    @abstractmethod
    def batches(self, sql: str, parameters: Any = None, monitor: Monitor | None = None) -> Iterator[Rows]:
        """The rows of a query. Several may be open at once, in any threads. A stream that breaks raises."""

    @abstractmethod
    def table_names(self) -> list[tuple[str, ...]]:
        """Without a schema, where none is needed."""

    @abstractmethod
    def source(self, query: str) -> tuple[list[str], UserTable]:
        """For a mapping's SQL: the names that it gives its columns, and it as a table, whose names all differ."""

    @abstractmethod
    def _read_table(self, name: tuple[str, ...]) -> UserTable | None:
        """With the keys that the catalogue declares; None if there is no such table."""

    def foreign_keys(self, table: Table) -> list[ForeignKey]:
        return []

    def is_ambiguous(self, name: Sequence[str]) -> bool:
        """Whether the names of several tables differ from this one only by case."""
        return False

    def require_confined(self, query: str, paths: AllowedPaths) -> None:  # noqa: B027
        """Raise if a mapping's SQL would read a file that it may not. The error's cause follows the mapping's name."""

    def scoped(self, query: str, *, hidden: bool) -> str:
        """A mapping's SQL, in which each file or frame has its name, and shows its hidden columns only if asked."""
        definitions = []
        for name, table in self.mentioned(query).items():
            columns = list(table.types) if hidden else table.visible
            if self._stored_name(table)[-1].lower() != name or len(columns) < len(table.types):
                is_numbered = table.numbered and ROW_ID in query.lower()
                source = quoted(*self._stored_name(table, numbered=bool(is_numbered)))
                listed = ", ".join(map(quoted, [*columns, ROW_ID] if is_numbered else columns))
                definitions.append(f"{quoted(name)} AS (SELECT {listed} FROM {source})")
        return f"WITH {', '.join(definitions)} SELECT * FROM ({query}\n) AS source" if definitions else query

    def mentioned(self, query: str) -> dict[str, UserTable]:
        """The files and frames that some SQL may read."""
        text = query.lower().replace('""', '"')
        names = (name for name in self.files if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text))
        return {name: self.files[name] for name in names}

    def prepared(self, root: Node) -> Node:
        """The tree as this database runs it best, and without what the dialect cannot say in one statement."""
        return root

    def keep(self) -> None:
        """The mappings have been read, and it is to serve more than one question."""
        self.watch.keep()

    def close(self) -> None:  # noqa: B027
        """Let go of what would outlast the process, or hold a server's resources until then."""

    def fetch(self, sql: str, parameters: Any = None, monitor: Monitor | None = None) -> Rows:
        return [row for batch in self.batches(sql, parameters, monitor) for row in batch]

    def store(self, stem: str, columns: Columns, key: Iterable[str] = ()) -> Table:
        """A table of an engine's own, with no NULL in it. Unless the database can keep it, statements carry it."""
        types = {
            name: sql.INTEGER if cells and isinstance(cells[0], int) else sql.TEXT for name, cells in columns.items()
        }
        table = Table((own_name(stem),), types, [frozenset(key)] if key else [], types)
        table.cells = list(columns.values())
        return table

    def table(self, *name: str) -> UserTable:
        """A table or view, with the keys that the catalogue or the user declares. Each has one object."""
        if name[:-1] in ((), ("main",)) and name[-1].lower() in self.files:
            return self.files[name[-1].lower()]
        if name not in self._tables:
            try:
                found = self._read_table(name)
            except RejectedError as error:
                raise InputError(f"the table {'.'.join(name)} cannot be read: {error.said}") from None
            if found is None:
                known = [".".join(each) for each in self.table_names()]
                hint = near(".".join(name), known) or (f"the tables are {', '.join(known[:20])}" if known else None)
                cause = f"there is no table {'.'.join(name)}"
                raise InputError(cause, hint=hint or f"give it with --table {name[-1]}=PATH, or give --db")
            self._tables[name] = self._tables.setdefault(self._identity(found.name), found)
        return self._tables[name]

    def require_new(self, name: object) -> None:
        """Of a file or frame that is to become a table."""
        if not isinstance(name, str) or not name or "\0" in name:
            raise InputError(f"{name!r} cannot name a table")
        if name.lower() in self.origins or self._has_stored(name):
            raise InputError(f"there are two tables named {name}", hint="to read several files as one, use a glob")

    def declare(self, name: str, declared: list[Any]) -> None:
        """One key, or a list of them. It is checked now, unless that would scan a table on another machine."""
        table = self.table(*([name] if name.lower() in self.files else name.split(".")))
        spelled = {column.lower(): column for column in table.visible}
        for key in [declared] if all(isinstance(each, str) for each in declared) else declared:
            if not key:
                raise InputError(f"a key of {name} has no columns")
            for column in key:
                if column.lower() not in spelled:
                    hint = near(column, table.visible) or f"the columns are {', '.join(table.visible)}"
                    raise InputError(f"a key names the column {column}, which {name} does not have", hint=hint)
            columns = [each if each in table.types else spelled[each.lower()] for each in key]
            if not any(known <= set(columns) for known in table.keys):
                self._add_key(name, table, columns)

    def check_keys(self) -> None:
        """Those that were declared, and not yet checked."""
        for name, table, columns in self._unchecked:
            self._require_unique(name, table, columns)

    def _add_key(self, name: str, table: UserTable, columns: list[str]) -> None:
        keys = [frozenset(columns), table.as_written(columns)]
        self.watch.note_reading()
        if not (self.is_local or name.lower() in self.files):
            self._unchecked.append((name, table, columns))
        elif keys[0] == keys[1]:
            self._require_unique(name, table, columns)
        elif self._repeated(table, columns):  # codes such as 250.0 and 250.00 differ only as they are written
            self._require_unique(name, table, sorted(keys[1]))
            keys = keys[1:]
        table.keys += tuple(dict.fromkeys(keys))

    def _require_unique(self, name: str, table: UserTable, columns: list[str]) -> None:
        if row := self._repeated(table, columns):
            cells = ", ".join(f"{column} = {cell}" for column, cell in zip(columns, row[1:], strict=True))
            cause = f"the key of {name} does not hold: {row[0]:,} rows have {cells}"
            hint = "declare as a key only columns that no two rows share"
            raise InputError(cause, self.origins.get(name.lower()), hint=hint)

    def _repeated(self, table: UserTable, columns: list[str]) -> tuple[Any, ...] | None:
        """How many rows share some values of the columns, and those as text. A NULL joins nothing."""
        cells = [table.readers.get(column, "{0}").format(quoted(column)) for column in columns]
        texts = ", ".join(f"CAST({cell} AS {self.dialect.types[sql.TEXT]})" for cell in cells)
        filled = " AND ".join(f"{cell} IS NOT NULL" for cell in cells)
        source = f"{quoted(*table.name)} WHERE {filled} GROUP BY {', '.join(cells)}"
        return next(iter(self.fetch(f"SELECT count(*), {texts} FROM {source} HAVING count(*) > 1 LIMIT 1")), None)

    def _stored_name(self, table: UserTable, *, numbered: bool = False) -> tuple[str, ...]:
        """Of a file or frame, where a subquery may have taken its plain name."""
        return table.name

    def _identity(self, name: tuple[str, ...]) -> tuple[str, ...]:
        """The same for all spellings of a table's name."""
        return tuple(part.lower() for part in (name[1:] if name[:-1] == ("main",) else name))

    def _has_stored(self, name: str) -> bool:
        """Whether it has a table of its own that a file or frame of this name would hide."""
        return False


def own_name(stem: str) -> str:
    return f"surnia_{stem}_{next(_NUMBERS)}"


@contextmanager
def watched(monitor: Monitor, interrupt: Callable[[], object]) -> Iterator[None]:
    """Interrupt the database when time or memory runs out; over and over, for it may not have begun yet."""
    done, lock, overrun = threading.Event(), threading.Lock(), list[LimitError]()

    def watch() -> None:
        while not done.wait(0.05):
            try:
                monitor.limits.check()
            except LimitError as error:
                overrun[:] = overrun or [error]
                with lock:  # or it could stop the connection's next statement
                    if not done.is_set():
                        interrupt()

    (watcher := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield
    except Exception as error:
        if overrun:
            raise overrun[0] from None
        if isinstance(cause := error.__cause__ or error.__context__, KeyboardInterrupt | SystemExit | LimitError):
            raise cause from None
        monitor.limits.check()  # a driver may have swallowed the error of a timer
        raise
    finally:
        with lock:
            done.set()
        # Or it could be the one to free the connection, while Python ends.
        if watcher is not threading.current_thread() and not sys.is_finalizing():
            watcher.join()


def brief(error: object) -> str:
    """A database's message, without its quotation of the statement."""
    return " ".join(str(error).strip().split("\n\n")[0].split())


def near(name: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    spelled = {each.lower(): each for each in known}
    found = get_close_matches(name.lower(), spelled, 3)
    return f"did you mean {' or '.join(spelled[each] for each in found)}?" if found else None
