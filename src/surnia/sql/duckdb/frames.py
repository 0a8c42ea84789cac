"""pandas, Polars and Arrow frames as tables. Those that can be changed in place are copied."""

from __future__ import annotations

import datetime
import re
from typing import Any

from surnia.errors import InputError
from surnia.sql.columns import WITH_ZONE, ColumnInfo, Zoned
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.database import DuckDb
from surnia.sql.duckdb.watching import watch_rows

_UTC = ("UTC", "ETC/UTC", "+00:00", "Z")


def add_frame(database: DuckDb, name: str, stored: str, frame: Any) -> dict[str, ColumnInfo]:
    packages = (each.__module__.split(".")[0] for each in type(frame).__mro__)
    library = next((each for each in packages if each in ("pandas", "polars", "pyarrow")), "")
    if not library or not any(hasattr(type(frame), each) for each in ("columns", "schema")):
        cause = f"the table {name} must be a path or a pandas, Polars or Arrow frame, not {type(frame).__name__}"
        raise InputError(cause)
    if hasattr(frame, "read_all"):  # a stream can be read only once, and a query may scan a table twice
        frame = frame.read_all()
    frame = _watched(database, stored, frame, library)
    if library == "pandas":
        frame = _with_index(frame)
    zones = {column: zone for column, zone in _zones(frame, library).items() if zone.upper() not in _UTC}
    hidden = [f"{_lexical(database, quoted(c), zone)} AS {quoted(c + WITH_ZONE)}" for c, zone in zones.items()]
    if library == "pandas" and frame.columns.is_unique:
        written = {f"{c}{WITH_ZONE}": cells.map(_spelled, "ignore") for c, cells in frame.items() if _has_zones(cells)}
        frame = _retyped(frame).assign(**written)
        zones |= {column.removesuffix(WITH_ZONE): "" for column in written}
    database.register(registered := database.private_name(f"surnia_frame_{name}"), frame)
    database.create("VIEW", stored, f"SELECT {', '.join(['*', *hidden])} FROM {quoted(registered)}")
    return {column: Zoned() for column in zones}


def _watched(database: DuckDb, stored: str, frame: Any, library: str) -> Any:
    """The frame to read. A copy shares the columns that are Arrow's, and comparing is far cheaper than a checksum."""

    def shape(each: Any) -> object:
        return (list(each.dtypes.items()), list(each.index.names)) if library == "pandas" else each.schema

    if not hasattr(type(frame), "equals"):  # it is lazy, and reads files
        watch_rows(database, quoted(stored))
    elif library != "pyarrow":
        copy = frame.copy() if library == "pandas" else frame.clone()
        key = "frame", stored
        database.watch.add(key, lambda: shape(frame) == shape(copy) and frame.equals(copy), is_copied=True)
        return copy
    return frame


def _with_index(frame: Any) -> Any:
    """An index that has a name is a column too, after the others."""
    names = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.assign(**{str(name): frame.index.get_level_values(name) for name in names}) if names else frame


def _retyped(frame: Any) -> Any:
    types = {name: wanted for name, column in frame.items() if (wanted := _readable_type(column))}
    return frame.astype(types) if types else frame


def _readable_type(column: Any) -> str | None:
    """For a column that DuckDB would refuse, or take for floats where pandas has integers with gaps."""
    own = getattr(getattr(column.dtype, "categories", None), "dtype", column.dtype)
    if own.name.startswith(("period", "interval", "complex")):
        return "string"
    if own.name.startswith("Sparse"):
        return str(own.subtype)
    if own is not column.dtype:
        return "Int64" if own.kind == "i" else None
    if own != "float64":
        return None
    given = column.dropna()
    is_whole = 0 < len(given) < len(column) and ((given == given.round()) & (given.abs() <= 2**53)).all()
    return "Int64" if is_whole else None


def _zones(frame: Any, library: str) -> dict[str, str]:
    """The zone of each column that has one, which DuckDB would forget."""
    if library == "pandas":
        types = {name: getattr(each, "pyarrow_dtype", each) for name, each in getattr(frame, "dtypes", {}).items()}
    elif library == "polars":
        types = dict(frame.collect_schema()) if hasattr(frame, "collect_schema") else {}
    else:
        types = {field.name: field.type for field in getattr(frame, "schema", ())}
    found = {str(name): getattr(each, "tz", None) or getattr(each, "time_zone", None) for name, each in types.items()}
    zones = {name: str(zone).replace("tzutc()", "UTC") for name, zone in found.items() if zone}
    # dateutil names a zone by its file.
    return {name: re.sub(r".*zoneinfo/(.*)'\)", r"\1", zone) for name, zone in zones.items()}


def _lexical(database: DuckDb, cell: str, zone: str) -> str:
    utc = f"timezone('UTC', {cell})"
    if fixed := re.search("([-+])([0-9]{2}):([0-9]{2})$", zone):
        local = f"({utc} {fixed[1]} INTERVAL {int(fixed[2]) * 60 + int(fixed[3])} MINUTE)"
    else:
        local = f"timezone({database.dialect.literal(zone)}, {cell})"
    minutes = f"date_sub('minute', {utc}, {local})"
    offset = f"printf('%s%02d:%02d', if({minutes} < 0, '-', '+'), abs({minutes}) // 60, abs({minutes}) % 60)"
    # An offset with seconds, as before standard time, loses them; the clock moves with it, so the instant stays.
    return f"replace(CAST({utc} + to_minutes({minutes}) AS VARCHAR), ' ', 'T') || if({minutes} = 0, 'Z', {offset})"


def _has_zones(cells: Any) -> bool:
    """Whether it is a column of objects that are timestamps, some with a zone."""
    if cells.dtype != object:
        return False
    given = cells.dropna()
    return all(isinstance(each, datetime.datetime) for each in given) and any(each.utcoffset() for each in given)


def _spelled(moment: datetime.datetime) -> str:
    return re.sub(r"(\.[0-9]*?[1-9])0+(?![0-9])", r"\1", moment.isoformat()).replace("+00:00", "Z")
