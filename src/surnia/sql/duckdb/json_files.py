"""The fields of JSON records as cells of text. Objects and arrays keep their structure."""

from __future__ import annotations

import json
import re
from typing import Any

from surnia.errors import InputError
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.database import DuckDb
from surnia.sql.files.cells import Cells
from surnia.sql.files.paths import file_list

_MOST_FIELDS = 200  # an object with more is a map, and stays JSON
_DAY, _CLOCK = "[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}", "T([01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}"
_MOMENTS = {"DATE": _DAY, "TIMESTAMP": _DAY + _CLOCK, "TIMESTAMPTZ": f"{_DAY}{_CLOCK}Z"}
# A number after a key, which DuckDB would spell anew: 250.10, 1e2, 0.00001, or one with more digits than a double has.
_NUMBER = r"-?(?:[0-9]+\.[0-9]+0|[0-9.]+[eE][-+]?[0-9]+|0\.0000[0-9]+|[0-9.]{17,})"
_RESPELLED = rf"""([^\\\s:,\[{{]"\s*:\s*)({_NUMBER})(\s*[,}}])"""


def stage_json(
    database: DuckDb, cells: Cells, staging: str, files: list[str], folders: dict[str, str]
) -> tuple[list[str], set[str]]:
    """Makes the table of the cells of some files in UTF-8. Gives its columns, and those of them that are nested."""
    literal = database.dialect.literal
    options = "format = 'auto', hive_partitioning = false, compression = 'uncompressed'"
    records = f"read_json_objects({file_list(files)}, {options})"
    fields = _fields(database, records, cells.origin)
    keys = [key for spellings in fields.values() for key in spellings]
    in_quotes = f"""regexp_replace(json, '{_RESPELLED}', '\\1"\\2"\\3', 'g')"""
    exact = f"if(regexp_matches(json, '{_RESPELLED}'), {in_quotes}, CAST(json AS VARCHAR))"
    parts = f"json_extract_string({exact}, [{', '.join(literal(_pointer(key)) for key in keys)}])"
    parsed = f"(SELECT file_index, json, {parts} parts FROM {records})"
    places = {key: f"parts[{at}]" for at, key in enumerate(keys, 1)}
    columns = {name: cells.emptied(f"coalesce({', '.join(map(places.__getitem__, fields[name]))})") for name in fields}
    columns |= {key: cell for key, cell in folders.items() if key.lower() not in map(str.lower, fields)}

    def stage() -> None:
        items = ", ".join(f"{cell} AS {quoted(name)}" for name, cell in columns.items())
        database.create("TABLE", staging, f"SELECT {items} FROM {parsed}")

    stage()
    nested = set()
    for name, spellings in fields.items():
        if cells.first(quoted(name), " OR ".join(f"starts_with({quoted(name)}, '{sign}')" for sign in "[{")):
            value = f"coalesce({', '.join(f'json_extract(json, {literal(_pointer(key))})' for key in spellings)})"
            ((described,),) = database.execute(f"SELECT json_group_structure({value}) FROM {records}")
            if not isinstance(structure := _structure(json.loads(described)), str):
                structure = _dated(cells, quoted(name), structure, "$")
                columns[name] = f"json_transform({value}, {literal(json.dumps(structure))})"
                nested.add(name)
    if nested:
        stage()
    return list(columns), nested


def _fields(database: DuckDb, records: str, origin: str) -> dict[str, list[str]]:
    """The keys that each column has in the records: they may differ in case. The first record's come first."""
    query = f"SELECT json_keys(json) FROM {records} WHERE json <> 'null'"
    shapes = database.execute(f"{query} LIMIT 1") + database.execute(f"{query} GROUP BY ALL ORDER BY ALL")
    found: dict[str, dict[str, None]] = {}
    for (keys,) in shapes:
        for key in keys:
            found.setdefault(key.lower(), {})[key] = None
        if twice := [key for key in keys if len(found[key.lower()].keys() & keys) > 1]:
            raise InputError(f"a record has the keys {' and '.join(twice[:2])}", origin, hint="rename one")
    is_odd = f"SELECT 1 FROM {records} WHERE json_type(json) NOT IN ('OBJECT', 'NULL') LIMIT 1"
    if not found or (([],) in shapes and database.execute(is_odd)):
        cause = "has a record that is no object" if found else "has no records"
        raise InputError(cause, origin, hint="a table is an array of objects, or an object a line")
    return {next(iter(keys)) or f"column{at}": list(keys) for at, keys in enumerate(found.values(), 1)}


def _pointer(key: str) -> str:
    return "/" + key.replace("~", "~0").replace("/", "~1")


def _dated(cells: Cells, column: str, structure: Any, path: str) -> Any:
    """Nested strings are dates or timestamps if all are, and if their values give the same text back."""
    if isinstance(structure, list):
        return [_dated(cells, column, each, f"{path}[*]") for each in structure]
    if isinstance(structure, dict):
        return {
            key: _dated(cells, column, each, f'{path}."{key}"') if re.fullmatch(r"[\w -]+", key) else each
            for key, each in structure.items()
        }
    found = f"json_extract_string({column}, '{path}')"
    texts = f"list_filter({found if '[*]' in path else f'[{found}]'}, lambda text: text IS NOT NULL)"
    if structure != "VARCHAR" or not (first := cells.first(f"{texts}[1]", "true")):
        return structure
    for sql_type, shape in _MOMENTS.items():
        fits = f"{cells.like('text', shape)} AND TRY_CAST(text AS {sql_type}) IS NOT NULL"
        misfit = f"list_filter({texts}, lambda text: NOT ({fits}))[1]"
        if re.fullmatch(shape, first) and not cells.first(misfit, "true"):
            return sql_type
    return structure


def _structure(described: Any) -> Any:
    """Values of mixed kinds are their texts. An object whose keys cannot name fields stays JSON."""
    if isinstance(described, list):
        return [_structure(each) for each in described]
    if isinstance(described, dict):
        if not 0 < len(set(map(str.lower, described)) - {""}) == len(described) <= _MOST_FIELDS:
            return "JSON"
        return {name: _structure(each) for name, each in described.items()}
    return "VARCHAR" if described in ("JSON", "NULL") else described
