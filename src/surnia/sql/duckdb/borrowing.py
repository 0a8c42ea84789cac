"""A user's own connection. Its settings change no answer, and it gets them back, with all its tables."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import NamedTuple
from weakref import WeakValueDictionary

import duckdb

from surnia.errors import InputError
from surnia.sql.dialect import quoted

# Those that bear on what a statement means, as `current_setting` spells them.
SETTINGS = {
    "TimeZone": "UTC",
    "Calendar": "gregorian",
    "default_collation": "",
    "default_order": "ASCENDING",
    "default_null_order": "NULLS_LAST",
    "integer_division": "false",
    "ieee_floating_point_ops": "true",
    "disable_timestamptz_casts": "false",
    "dialect_compatibility_mode": "NONE",
    "preserve_identifier_case": "preserve_case",
    "preserve_insertion_order": "true",
    "scalar_subquery_error_on_multiple_rows": "true",
    "binary_as_string": "false",
    "errors_as_json": "false",
    "file_search_path": "",
    "pandas_analyze_sample": str(1 << 60),  # a column of objects is typed from all of them
}
_NUMBERS = count(1)
_LIVING: WeakValueDictionary[int, Borrowed] = WeakValueDictionary()
_LOCKS: WeakValueDictionary[int, threading.RLock] = WeakValueDictionary()  # by connection, which their holders keep
_TEMPORARY = (
    "SELECT 'TABLE', table_name FROM duckdb_tables() WHERE temporary "
    "UNION ALL SELECT 'VIEW', view_name FROM duckdb_views() WHERE temporary AND NOT internal"
)


class Location(NamedTuple):
    connection: duckdb.DuckDBPyConnection
    search_path: str | None = None  # if not the one that it has now


class Borrowed:
    def __init__(self, connection: duckdb.DuckDBPyConnection, search_path: str | None = None) -> None:
        self._connection, self._number, self._has_settings = connection, next(_NUMBERS), False
        self._lock = _LOCKS.setdefault(id(connection), threading.RLock())
        _LIVING[self._number] = self
        with self._lock:
            # Names go on meaning the tables that they mean now.
            self._wanted = SETTINGS | self._current(["search_path"])
            self._wanted |= {} if search_path is None else {"search_path": search_path}
            if self._current(["lock_configuration"]) == {"lock_configuration": "true"}:
                del self._wanted["pandas_analyze_sample"]  # which is never as we want it, and only for frames
            self._drop_abandoned()

    @property
    def location(self) -> Location:
        return Location(self._connection, self._wanted["search_path"])

    def private_name(self, name: str) -> str:
        return f"surnia_{self._number}_{name.removeprefix('surnia_')}"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other threads out, and sets what must be set until it ends."""
        with self._lock:
            if self._has_settings:
                yield
                return
            theirs = {name: value for name, value in self._current(self._wanted).items() if value != self._wanted[name]}
            if theirs.get("TimeZone") in ("Etc/UTC", "GMT"):
                del theirs["TimeZone"]
            try:
                self._has_settings = True
                self._set({name: self._wanted[name] for name in theirs})
                yield
            finally:
                self._has_settings = False
                with suppress(duckdb.Error):  # of a transaction that has failed
                    self._restore(theirs)

    def _restore(self, theirs: dict[str, str]) -> None:
        """A setting that they made for the whole database shows again once ours is gone."""
        if theirs:
            self._connection.execute("; ".join(f"RESET SESSION {name}" for name in theirs))
            self._set({name: theirs[name] for name, value in self._current(theirs).items() if value != theirs[name]})

    def _current(self, names: dict[str, str] | list[str]) -> dict[str, str]:
        asked = ", ".join(f"CAST(current_setting('{name}') AS VARCHAR)" for name in names)
        return dict(zip(names, self._connection.execute(f"SELECT {asked}").fetchall()[0], strict=True))

    def _set(self, values: dict[str, str]) -> None:
        for name, value in values.items():
            try:
                self._connection.execute(f"SET SESSION {name} = ?", [value])
            except duckdb.InvalidInputException:
                hint = f"run SET {name} = '{value}' before you lock it, or put {name} in allowed_configs"
                cause = f"the connection's setting {name} is locked, and may change answers"
                raise InputError(cause, hint=hint) from None

    def _drop_abandoned(self) -> None:
        """What earlier reasoners made. It is not dropped as they go, since that could end a result of the owner's."""
        for sort, name in self._connection.execute(_TEMPORARY).fetchall():
            if (owner := re.match("surnia_([0-9]+)_", name)) and int(owner[1]) not in _LIVING:
                self._connection.unregister(name)
                self._connection.execute(f"DROP {sort} IF EXISTS {quoted('temp', 'main', name)}")
