"""Files and data frames as tables."""

from __future__ import annotations

import os
from typing import Any

import duckdb

from surnia.errors import InputError
from surnia.sql.changes import anchored
from surnia.sql.columns import ColumnInfo, UserTable
from surnia.sql.database import RejectedError, brief
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.database import DuckDb
from surnia.sql.files.options import Table, require_applicable
from surnia.sql.files.paths import PARQUET, file_list, folder_columns, matching_files, sort_of
from surnia.sql.tree import ROW_ID


def add(database: DuckDb, name: str, source: Any, encoding: str | None) -> None:
    database.require_new(name)
    options = source if isinstance(source, Table) else Table(source)
    origin = os.fspath(options.source) if isinstance(options.source, str | os.PathLike) else None
    stored = database.private_name(name)
    try:
        infos, numbered = _create(database, name, stored, options, origin, encoding)
        table = UserTable((stored,), ((*each, None) for each in database.describe(f"FROM {quoted(stored)}")))
    except (duckdb.Error, RejectedError) as error:
        raise InputError(f"cannot be read as a table: {brief(getattr(error, 'said', error))}", origin or name) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", origin or name) from None
    table.infos = infos
    if ROW_ID not in map(str.lower, table.types):
        table.numbered = (database.private_name(f"surnia_numbered_{name}"),) if numbered else table.name
        if numbered:
            database.create("VIEW", table.numbered[0], numbered)
    database.files[name.lower()] = table
    database.origins |= dict.fromkeys((name.lower(), stored.lower()), origin or name)
    database.file_names.append(name)


def _create(
    database: DuckDb, name: str, stored: str, options: Table, origin: str | None, encoding: str | None
) -> tuple[dict[str, ColumnInfo], str | None]:
    """Gives what is known of the columns; and for a view, the query that has its rows with their numbers."""
    if origin is None:
        from surnia.sql.duckdb.frames import add_frame

        require_applicable(options, "a frame", name)
        infos = add_frame(database, name, stored, options.source)
        return infos, f"SELECT *, row_number() OVER () - 1 AS {ROW_ID} FROM {quoted(stored)}"
    database.watch.add_files(anchored(origin), is_copied=sort_of(matching_files(origin)) != PARQUET)
    database.paths += (files := matching_files(origin))  # listed after the fingerprint, so that it misses none
    require_applicable(options, sort := sort_of(files), origin)
    if sort == PARQUET:
        return {}, _add_parquet(database, stored, files)
    from surnia.sql.duckdb.text_files import TextTable

    return TextTable(database, name, origin, options, encoding).load(stored, files, sort), None


def _add_parquet(database: DuckDb, stored: str, files: list[str]) -> str:
    """A folder such as year=2024 adds a column, but never replaces one that the files have."""
    listed = file_list(files) + (", union_by_name = true" if len(files) > 1 else "")
    reader, columns = f"read_parquet({listed}, hive_partitioning = false)", ["*"]
    if folders := folder_columns([os.path.abspath(path) for path in files]):
        taken = {name.lower() for name, _ in database.describe(f"FROM {reader}")}
        if taken.isdisjoint(map(str.lower, folders)):
            reader = f"read_parquet({listed})"  # which can skip the folders that a query rules out
        else:
            columns += [f"{cell} AS {quoted(key)}" for key, cell in folders.items() if key.lower() not in taken]
    database.create("VIEW", stored, f"SELECT {', '.join(columns)} FROM {reader}")
    number = "file_row_number" if len(files) == 1 else "(CAST(file_index AS BIGINT) << 40) + file_row_number"
    return f"SELECT {', '.join(columns)}, {number} AS {ROW_ID} FROM {reader}"
