"""Files and data frames as tables."""

from __future__ import annotations

import glob
import os
from typing import TYPE_CHECKING, Any

import duckdb

from surnia.errors import InputError
from surnia.sql.database import RejectedError, brief
from surnia.sql.dialect import quoted
from surnia.sql.files import matching_files, sort_of
from surnia.sql.tree import ROW_ID

if TYPE_CHECKING:
    from surnia.sql.duckdb.database import DuckDb


def add(database: DuckDb, name: str, source: Any) -> None:
    is_path = isinstance(source, str | os.PathLike)
    database.origins[name.lower()] = origin = os.fspath(source) if is_path else name
    try:
        if is_path:
            _add_files(database, name, matching_files(origin))
        else:
            _add_frame(database, name, source)
    except (duckdb.Error, RejectedError) as error:
        raise InputError(f"cannot be read as a table: {brief(getattr(error, 'said', error))}", origin) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", origin) from None


def _add_frame(database: DuckDb, name: str, frame: Any) -> None:
    if type(frame).__module__.split(".")[0] not in ("pandas", "polars", "pyarrow"):
        raise InputError(
            f"the table {name} must be a path or a pandas, Polars or Arrow frame, not {type(frame).__name__}"
        )
    if type(frame).__module__.startswith("pandas") and hasattr(frame, "columns"):
        frame = _with_integers(frame)
    # A stream can be read only once, and a query may scan a table twice.
    database.register(name, frame.read_all() if hasattr(frame, "read_all") else frame)
    _number(database, name, f"SELECT *, row_number() OVER () - 1 AS {ROW_ID} FROM {quoted(name)}")


def _with_integers(frame: Any) -> Any:
    """pandas stores integers as floats once one is missing. As floats they would make other IRIs, and join nothing."""

    def was_integer(column: Any) -> bool:
        given = column.dropna()
        return 0 < len(given) < len(column) and bool(((given == given.round()) & (given.abs() <= 2**53)).all())

    types = {name: "Int64" for name, column in frame.items() if column.dtype == "float64" and was_integer(column)}
    return frame.astype(types) if types and frame.columns.is_unique else frame


def _add_files(database: DuckDb, name: str, files: list[str]) -> None:
    if (sort := sort_of(files[0])) == "parquet":
        reader = f"read_parquet({file_list(files)}{', union_by_name = true' * (len(files) > 1)})"
        database.create("VIEW", name, f"SELECT * FROM {reader}")
        number = "file_row_number" if len(files) == 1 else "(CAST(file_index AS BIGINT) << 40) + file_row_number"
        _number(database, name, f"SELECT *, {number} AS {ROW_ID} FROM {reader}")
    elif sort == "json":
        # Only ISO dates are read as dates: DuckDB would guess the order of day and month.
        options = "union_by_name = true, sample_size = -1, dateformat = 'iso', timestampformat = 'iso'"
        database.create("TABLE", name, f"SELECT * FROM read_json({file_list(files)}, {options})")
    else:
        from surnia.sql.duckdb.delimited import load

        load(database, name, files)


def _number(database: DuckDb, name: str, query: str) -> None:
    database.create("VIEW", view := f"surnia_numbered_{name}", query)
    database.number_rows(name, view)


def file_list(files: list[str]) -> str:
    """Paths as SQL, for a view cannot have parameters. DuckDB must not take them for patterns or URLs."""
    return "[" + ", ".join("'" + glob.escape(os.path.abspath(path)).replace("'", "''") + "'" for path in files) + "]"
