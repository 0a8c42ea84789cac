"""Makes frames and Parquet of any database's answers. A column gets a type only if that holds all its values."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, NamedTuple

from surnia.monitoring.interruption import interruptible
from surnia.monitoring.monitor import Monitor
from surnia.sql import scalars as sql
from surnia.sql.database import Rows, own_name
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.database import Connection, DuckDb
from surnia.sql.duckdb.stopping import stopper
from surnia.sql.statements import Statement

MIXED = "mixed"  # of doubles and exact numbers

_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)"
_DOUBLE = f"{_DECIMAL}([eE][+-]?[0-9]+)?|[+-]?INF|NaN"
_DAY, _CLOCK = "[0-9]{4}-[0-9]{2}-[0-9]{2}", r"([01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}(\.[0-9]{1,6}0*)?"
_MOMENT = f"{_DAY}T({_CLOCK}|24:00:00)"
# The types to try in turn, each with the lexical forms whose whole value it keeps.
_CANDIDATES = {
    sql.INTEGER: {"BIGINT": "[+-]?[0-9]+", "DECIMAL(38, 0)": "[+-]?[0-9]+"},
    sql.DOUBLE: {"DOUBLE": _DOUBLE},
    MIXED: {"DOUBLE": _DOUBLE},
    sql.BOOLEAN: {"BOOLEAN": "true|false|0|1"},
    sql.DATE: {"DATE": _DAY},
    sql.TIME: {"TIME": _CLOCK},
    sql.TIMESTAMP: {"TIMESTAMP": _MOMENT, "TIMESTAMPTZ": _MOMENT + "(Z|[+-][0-9]{2}:[0-9]{2})"},
}
_DIGITS, _PLACES = 38, 12  # the most that a decimal holds; and its places, unless it needs others


class Column(NamedTuple):
    name: str
    type: str  # that it should have: a key of _CANDIDATES, DECIMAL or TEXT
    is_spelled: bool  # whether it comes as lexical forms
    is_rounded: bool = False  # as a quotient is, so that a double does it no harm


class Answers(NamedTuple):
    """The statement has the columns c0, c1 and so on."""

    database: DuckDb
    statement: Statement
    columns: Sequence[Column]
    monitor: Monitor

    def to_arrow(self) -> Any:
        with self._typed() as (cursor, (text, parameters), _):
            return cursor.sql(text, params=parameters).to_arrow_table()

    def to_pandas(self) -> Any:
        with self._typed(as_floats=True) as (cursor, (text, parameters), exact):
            frame = cursor.sql(text, params=parameters).df()
        for at, column in enumerate(self.columns):
            cells = frame.iloc[:, at]
            if at in exact:
                import pandas  # type: ignore[import-untyped]

                number = int if column.type == sql.INTEGER else Decimal
                numbers = [number(cell) if isinstance(cell, str) else None for cell in cells]
                frame.isetitem(at, pandas.Series(numbers, dtype=object))
            elif getattr(cells.dtype, "tz", None):
                frame.isetitem(at, cells.dt.tz_convert("UTC"))
        return frame

    def to_parquet(self) -> Iterator[bytes]:
        import tempfile

        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "answers.parquet")
            with self._typed() as (cursor, (text, parameters), _):
                cursor.execute(f"COPY ({text}) TO $target (FORMAT parquet)", {**parameters, "target": path})
            with open(path, "rb") as file:
                yield from iter(lambda: file.read(1 << 20), b"")

    @contextmanager
    def _typed(self, *, as_floats: bool = False) -> Iterator[tuple[Connection, Statement, list[int]]]:
        """With `as_floats`, decimals become doubles; the columns that would suffer are listed, and come as text."""
        text, parameters = self.statement
        cells, exact, source = [f"c{at}" for at in range(len(self.columns))], [], f"({text}\n)"
        doubtful = [at for at, column in enumerate(self.columns) if _is_doubtful(column, as_floats)]
        with self.database.cursor(self.monitor) as cursor, interruptible(stopper(cursor)):
            table = own_name("answers")
            try:
                if doubtful:
                    cursor.execute(f"CREATE TEMP TABLE {table} AS {text}", parameters)
                    source, parameters = table, {}
                for at in doubtful:
                    column, probe = self.columns[at], _ColumnProbe(cursor, table, cells[at])
                    chosen = probe.type_for(column)
                    if as_floats and chosen.startswith("DECIMAL"):
                        is_exact = column.type == sql.INTEGER or not (column.is_rounded or probe.fits_doubles())
                        exact += [at] if is_exact else []
                        cells[at] = probe.text if is_exact else f"CAST({probe.text} AS DOUBLE)"
                    else:
                        cells[at] = f"CAST({cells[at]} AS {chosen})"
                named = (f"{cell} AS {quoted(column.name)}" for cell, column in zip(cells, self.columns, strict=True))
                yield cursor, Statement(f"SELECT {', '.join(named) or '1 AS one'} FROM {source}", parameters), exact
            finally:
                cursor.execute(f"DROP TABLE IF EXISTS {table}")


@contextmanager
def received(database: DuckDb, width: int, batches: Iterable[Rows]) -> Iterator[Statement]:
    """The statement for another database's rows of texts, in their order."""
    table, texts = own_name("answers"), {f"c{at}": sql.TEXT for at in range(max(width, 1))}
    database.execute(f"CREATE TABLE {table} ({', '.join(f'{column} VARCHAR' for column in texts)})")
    try:
        for batch in batches:
            select, lists = database.dialect.rows(texts, list(zip(*batch, strict=True)))
            database.execute(f"INSERT INTO {table} {select.format(*'?' * len(lists))}", lists)
        yield Statement(f"SELECT * FROM {table}", {})
    finally:
        database.execute(f"DROP TABLE {table}")


def _is_doubtful(column: Column, as_floats: bool) -> bool:
    """Whether its type depends on its values. DuckDB's integers have up to 128 bits."""
    if column.is_spelled:
        return column.type != sql.TEXT
    return column.type == sql.INTEGER or (column.type == sql.DECIMAL and as_floats)


class _ColumnProbe:
    """Questions about all the cells of one column."""

    def __init__(self, cursor: Connection, table: str, cell: str) -> None:
        self._cursor, self._table, self._cell, self.text = cursor, table, cell, f"CAST({cell} AS VARCHAR)"

    def type_for(self, column: Column) -> str:
        if column.type == sql.DECIMAL:
            return self._decimal() if not column.is_spelled or self._all(self._matches(_DECIMAL)) else "VARCHAR"
        for candidate, pattern in _CANDIDATES[column.type].items():
            is_valid = self._matches(pattern) if column.is_spelled else "true"
            if self._all(f"{is_valid} AND TRY_CAST({self._cell} AS {candidate}) IS NOT NULL"):
                return candidate if column.type != MIXED or column.is_rounded or self.fits_doubles() else "VARCHAR"
        return "VARCHAR"

    def fits_doubles(self) -> bool:
        """Whether each number is a double already, or the nearest double is written as it is."""
        again = f"CAST(TRY_CAST({self.text} AS DOUBLE) AS VARCHAR)"
        ours, theirs = (f"trim(replace({text}, '.', ''), '+-0')" for text in (self.text, again))
        return self._all(f"length({ours}) <= 15 OR contains(lower({self.text}), 'e') OR {ours} = {theirs}")

    def _decimal(self) -> str:
        digits = f"trim(ltrim({self.text}, '+-') || CASE WHEN contains({self.text}, '.') THEN '' ELSE '.' END, '0')"
        whole, places = self._row(*(f"coalesce(max(length(split_part({digits}, '.', {side}))), 0)" for side in (1, 2)))
        if whole + places > _DIGITS:
            return "VARCHAR"
        return f"DECIMAL({_DIGITS}, {min(max(places, _PLACES), _DIGITS - whole)})"

    def _matches(self, pattern: str) -> str:
        return f"regexp_full_match({self._cell}, '{pattern}')"

    def _all(self, condition: str) -> bool:
        return self._row(f"bool_and({condition})")[0] is not False

    def _row(self, *aggregates: str) -> tuple[Any, ...]:
        query = f"SELECT {', '.join(aggregates)} FROM {self._table} WHERE {self._cell} IS NOT NULL"
        return self._cursor.execute(query).fetchall()[0]
