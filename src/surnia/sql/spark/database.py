"""A Spark session as a database. The work is done in a clone, so that the session's views and settings stay."""

from __future__ import annotations

import glob
import hashlib
import logging
import re
import struct
import sys
import traceback
import warnings
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count, islice
from typing import Any

from surnia.errors import InputError
from surnia.monitoring.monitor import Monitor
from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.columns import UserTable
from surnia.sql.confinement import AllowedPaths
from surnia.sql.database import BATCH, Columns, Database, RejectedError, Rows, brief, own_name, watched
from surnia.sql.dialect import quoted
from surnia.sql.rendering import render
from surnia.sql.spark.dialect import SETTINGS, SparkDialect
from surnia.sql.spark.session import lost, start
from surnia.sql.statements import Statement

Frame = Any  # a DataFrame; pyspark may not be installed

_SHORT = 4  # rounds in which paths grow by an edge, after which they double
_MOST_PATHS = 256  # that are remembered; a statement runs right after it is prepared
_FILE_NAME = r'(?:\.|\*/|\n)\s*(?=`((?:[^`]|``)*)`|"((?:[^"]|"")*)")'  # or a column's, which is a harmless path
_BEYOND_TABLES = r"(?is)\b((?:try_)?reflect|java_method|identifier(?=\s*[(/-])|transform(?=.*\busing\b[^(]*'))\b"
_TYPES = (
    (r"string|(var)?char\(.*", sql.TEXT, None),
    ("string collate .*", sql.TEXT, "collate({0}, 'UTF8_BINARY')"),
    ("(tiny|small|big)?int", sql.INTEGER, None),
    (r"decimal\(.*", sql.DECIMAL, None),
    ("double", sql.DOUBLE, None),
    ("float", sql.SINGLE, None),
    ("boolean", sql.BOOLEAN, None),
    ("date", sql.DATE, None),
    (r"time\(.*", sql.TIME, "CAST({0} AS STRING)"),
    ("timestamp_ntz", sql.TIMESTAMP, None),
    ("timestamp", sql.INSTANT, None),
    ("binary", sql.BINARY, None),
    ("(?s).*", sql.OTHER, None),
)


class Spark(Database):
    """`given` is a session, or the master for which to start one. Spark knows no keys."""

    dialect = SparkDialect()
    is_local = False

    def __init__(self, given: Any, monitor: Monitor | None = None) -> None:
        super().__init__(monitor)
        original = start(given) if isinstance(given, str) else given
        if not hasattr(type(original), "sparkContext") or "connect" in type(original).__module__:
            what = "a session of Spark Connect" if hasattr(original, "client") else f"a {type(original).__name__}"
            raise InputError(f"spark must be a SparkSession or a master such as local[*], not {what}")
        self._context = original.sparkContext
        self._paths = OrderedDict[str, tuple[Statement, Statement | None]]()
        with self.running():
            self.session = _clone(original)
            for setting, value in SETTINGS.items():
                self.session.conf.set(setting, value)

    def batches(self, sql: str, parameters: Any = None, monitor: Monitor | None = None) -> Iterator[Rows]:
        with self.running(monitor):
            frame = self.frame(sql, parameters)
        yield from self.rows(frame, monitor)

    def rows(self, frame: Frame, monitor: Monitor | None = None) -> Iterator[Rows]:
        """The driver holds a partition at a time."""
        tag = own_name("job")
        with self._guarded(tag, monitor):
            with self._tagged(tag):
                rows = frame.toLocalIterator()
            yield from iter(lambda: list(map(tuple, islice(rows, BATCH))), [])

    def frame(self, sql: str, parameters: Any = None) -> Frame:
        """Spark has no recursion that ends on a cycle, so the paths that a statement reads are found first."""
        if not (paths := {name for name in re.findall("surnia_paths_[0-9a-f]+", sql) if name in self._paths}):
            return self.session.sql(sql, args=parameters or None)
        views = {name: own_name("reached") for name in paths}
        try:
            for name, view in views.items():
                edges, first = (each and self.settled(self.frame(*each).distinct()) for each in self._paths[name])
                self.reached(edges, first).createTempView(view)
                sql = sql.replace(name, view)
            return self.session.sql(sql, args=parameters or None)
        finally:
            for view in views.values():
                self.session.catalog.dropTempView(view)

    def reached(self, edges: Frame, first: Frame | None = None) -> Frame:
        """The paths of one or more edges, that begin with one of `first`. Half the columns are an edge's start."""
        names, half = edges.columns, len(edges.columns) // 2
        paths = latest = edges if first is None else first
        for number in count():
            self.monitor.limits.check()
            left, right = latest.alias("a"), (paths if first is None and number >= _SHORT else edges).alias("b")
            meet = " AND ".join(f"a.{end} <=> b.{start}" for start, end in zip(names[:half], names[half:], strict=True))
            longer = left.crossJoin(right).where(meet)
            longer = longer.select(*(f"{'ab'[at >= half]}.{name}" for at, name in enumerate(names)))
            if (latest := self.settled(longer.subtract(paths))).isEmpty():
                break
            paths = paths.union(latest) if (number + 1) % 8 else self.settled(self.compact(paths.union(latest)))
        return paths

    def settled(self, frame: Frame) -> Frame:
        """The rows, computed now and kept by the executors; on disk, if the session has a folder for checkpoints.

        The frame forgets its plan and its estimates, which would multiply from round to round.
        """
        kept = frame.checkpoint() if self._context.getCheckpointDir() else frame.localCheckpoint()
        own, session = kept._jdf, self.session._jsparkSession  # noqa: SLF001  pyspark has no public way to do this
        plain = session.internalCreateDataFrame(own.queryExecution().toRdd(), own.schema(), False)
        return type(kept)(plain, self.session)

    def adopted(self, frame: Frame) -> Frame:
        """A DataFrame of any session, as one of this."""
        frame.createGlobalTempView(view := own_name("frame"))
        try:
            return self.session.table(f"{self.session.conf.get('spark.sql.globalTempDatabase')}.{view}")
        finally:
            self.session.catalog.dropGlobalTempView(view)

    def apart(self) -> Spark:
        """The same cluster, with views of its own."""
        return Spark(self.session, monitor=self.monitor)

    def compact(self, frame: Frame) -> Frame:
        """A union has the partitions of all its parts."""
        return frame.coalesce(int(self.session.conf.get("spark.sql.shuffle.partitions")))

    def upload(self, columns: Mapping[str, Any]) -> Frame:
        """Lists or arrays of the driver's."""
        import pyarrow as pa  # type: ignore[import-untyped]

        with warnings.catch_warnings(action="ignore", category=FutureWarning):  # about pandas, which has no part
            return self.session.createDataFrame(pa.table(dict(columns)))

    def store(self, stem: str, columns: Columns, key: Iterable[str] = ()) -> tree.Table:
        table = super().store(stem, columns, key)
        if all(columns.values()):
            with self.running():
                self.upload(columns).createTempView(table.name[0])
            table.cells = None
        return table

    def prepared(self, root: tree.Node) -> tree.Node:
        if not isinstance(node := tree.rebuilt(root, self.prepared), tree.Closure):
            return node
        inner = node.edges.columns
        names = [f"c{at}" for at in range(len(inner))]
        seeded = tree.Project(tree.join([node.edges], node.seed), inner, inner)
        first = None if node.seed == sql.TRUE else render(seeded, names, self.dialect)
        parts = render(node.edges, names, self.dialect), first
        self._paths[name := f"surnia_paths_{hashlib.sha256(repr(parts).encode()).hexdigest()[:24]}"] = parts
        self._paths.move_to_end(name)
        if len(self._paths) > _MOST_PATHS:
            self._paths.popitem(last=False)
        scan = tree.scan(tree.Table((name,), {each: column.type for each, column in zip(names, inner, strict=True)}))
        return tree.Project(scan, node.columns, scan.columns)

    def table_names(self) -> list[tuple[str, ...]]:
        listed = {name.lower(): name for _, name, _ in self.fetch("SHOW TABLES") if not name.startswith("surnia_")}
        return [(name,) for name in sorted(listed.values())]

    def source(self, query: str) -> tuple[list[str], UserTable]:
        if not self._reads_only_files(query):
            self.watch_unknown()
        columns = self._describe(f"({query}\n)")
        return [name for name, *_ in columns], UserTable(("source",), columns, query)

    def watch_unknown(self) -> None:
        """For a source that has no fingerprint: a DataFrame, a URL or a table of the session's."""
        self.watch.add("unknown", object)

    def require_confined(self, query: str, paths: AllowedPaths) -> None:
        """Spark's SQL names a file as format.`path`, and can call Java and programs."""
        if found := re.search(_BEYOND_TABLES, query):
            raise InputError(f"has a source that uses {found[1]}, which can read more than the tables")
        for name in (each for pair in re.findall(_FILE_NAME, query) for each in pair if re.search(r"/|\.\.", each)):
            paths.require(name.removeprefix("file://"), partial(glob.glob, recursive=True))

    @contextmanager
    def running(self, monitor: Monitor | None = None) -> Iterator[None]:
        """For calls to Spark, whose jobs the limits then stop, and whose errors become ours."""
        with self._guarded(tag := own_name("job"), monitor), self._tagged(tag):
            yield

    def _reads_only_files(self, query: str) -> bool:
        """Those that were given as tables, as far as DuckDB's parser can tell."""
        from surnia.sql.duckdb.database import local_to
        from surnia.sql.duckdb.file_access import nodes, table_name

        tree = local_to(self).syntax_tree(query)
        names = (".".join(table_name(node)).lower() for node in nodes(tree) if node.get("type") == "BASE_TABLE")
        return not tree["error"] and all(name in self.files for name in names)

    def _read_table(self, name: tuple[str, ...]) -> UserTable | None:
        if name[-1].lower() not in self.origins:
            self.watch_unknown()
        try:
            return UserTable(name, self._describe(quoted(*name)))
        except RejectedError as error:
            if "TABLE_OR_VIEW_NOT_FOUND" in error.said:
                return None
            raise

    def _describe(self, source: str) -> Sequence[tuple[str, str, str | None]]:
        with self.running():
            columns = self.session.sql(f"SELECT * FROM {source} AS source").dtypes
        return [(name, *next(row[1:] for row in _TYPES if re.fullmatch(row[0], given))) for name, given in columns]

    @contextmanager
    def _tagged(self, tag: str) -> Iterator[None]:
        if self._context._jsc is None:  # noqa: SLF001  pyspark has no public way to tell
            raise InputError("the Spark session has been stopped")
        self._context.addJobTag(tag)
        try:
            yield
        finally:
            with suppress(Exception):
                self._context.removeJobTag(tag)

    @contextmanager
    def _guarded(self, tag: str, monitor: Monitor | None) -> Iterator[None]:
        from py4j.protocol import Py4JError  # type: ignore[import-untyped]
        from pyspark.errors import PySparkException

        cancel, is_done = partial(self._cancel, tag), False
        # pyspark and py4j would log each error with its stack, beside raising it.
        loggers = (logging.getLogger("SQLQueryContextLogger"), logging.getLogger())

        def silent(record: logging.LogRecord) -> bool:
            return record.name == "root" and "py4j" not in record.pathname

        for logger in loggers:
            logger.addFilter(silent)
        try:
            with watched(monitor or self.monitor, cancel):
                yield
            is_done = True
        except (Py4JError, PySparkException) as error:
            if hasattr(error, "java_exception") or isinstance(error, PySparkException):
                raise RejectedError(_said(error)) from None
            raise lost() from None
        except (ConnectionError, EOFError, struct.error) as error:  # the last, of a stream that ends within a number
            _forget(error)
            raise lost() from None
        finally:
            for logger in loggers:
                logger.removeFilter(silent)
            if not is_done:
                cancel()

    def _cancel(self, tag: str) -> None:
        with suppress(Exception):  # Java may have gone
            self._context.cancelJobsWithTag(tag)


def _clone(session: Any) -> Any:
    return type(session)(session.sparkContext, session._jsparkSession.cloneSession())  # noqa: SLF001  only Java's has it


def _forget(error: BaseException) -> None:
    """Free the stream that broke. pyspark's fails again as it is closed, and Python would print that with its stack."""
    earlier, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        traceback.clear_frames(error.__traceback__)
    finally:
        sys.unraisablehook = earlier


def _said(error: Exception) -> str:
    """The innermost cause that Spark has a name for, without Java's stack or the plan."""
    text = str(error)
    named = re.findall(r"\[[A-Z][A-Z_.]+\] .*", text)
    line = named[-1] if named else next((each for each in text.splitlines() if "calling o" not in each), text)
    python = re.findall(r"(?m)^\w+Error: .*", text)  # raised on an executor
    return brief(re.sub(r"^\[USER_RAISED_EXCEPTION\] |^: [\w.]+: | ?SQLSTATE.*", "", python[-1] if python else line))
