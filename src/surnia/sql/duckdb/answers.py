"""Takes in the answers of another database, to make frames and Parquet of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from surnia.sql import scalars as s
from surnia.sql.database import Rows, own_name
from surnia.sql.dialect import quoted

if TYPE_CHECKING:
    from surnia.sql.duckdb.database import DuckDb


@contextmanager
def received(database: DuckDb, names: Sequence[str], types: Sequence[str], batches: Iterable[Rows]) -> Iterator[str]:
    """The query for rows of lexical forms as typed columns, in their order."""
    table, texts = own_name("answers"), {f"c{at}": s.TEXT for at in range(max(len(names), 1))}
    database.execute(f"CREATE TABLE {table} ({', '.join(f'{column} VARCHAR' for column in texts)})")
    try:
        for batch in batches:
            select, lists = database.dialect.rows(texts, list(zip(*batch, strict=True)))
            database.execute(f"INSERT INTO {table} {select.format(*'?' * len(lists))}", lists)
        cells = [
            f"CAST(c{at} AS {_spelled(database, table, f'c{at}', sql_type)}) AS {quoted(name)}"
            for at, (name, sql_type) in enumerate(zip(names, types, strict=True))
        ]
        yield f"SELECT {', '.join(cells) or '1 AS one'} FROM {table}"
    finally:
        database.execute(f"DROP TABLE {table}")


def _spelled(database: DuckDb, table: str, column: str, sql_type: str) -> str:
    if sql_type != s.DECIMAL:
        return database.dialect.types[sql_type]
    sides = (f"coalesce(max(length(split_part(ltrim({column}, '-0'), '.', {side}))), 0)" for side in (1, 2))
    ((whole, places),) = database.execute(f"SELECT {', '.join(sides)} FROM {table}")
    return f"DECIMAL(38, {max(min(max(places, 12), 38 - whole), 0)})"
