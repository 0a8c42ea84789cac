"""The options that name tables and mappings."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from surnia.cli.parser import Parser
from surnia.errors import InputError
from surnia.mappings.data import Data

if TYPE_CHECKING:
    from surnia.sql.files.options import Table


def add_data_options(parser: Parser, *, mapping: bool = True, querying: bool = False, checking: bool = False) -> None:
    add = parser.group("data")
    if mapping:
        add("--mapping", action="append", default=[], metavar="M", help="R2RML, or an .obda file of Ontop")
        text = "a file or folder that a mapping's SQL may read, beside its own folder and the working folder"
        add("--allow-path", action="append", default=[], metavar="PATH", help=text)
    if querying:
        add("--named-only", action="store_true", help="let no variable match an individual that is only implied")
    if querying or checking:
        add("--assume-consistent", action="store_true", help="do not check the data against the ontology first")
    add("--table", action="append", default=[], metavar="NAME=PATH", help="CSV, TSV, Parquet, JSON or xlsx; a glob")
    add(
        "--table-option",
        action="append",
        default=[],
        metavar="NAME.KEY=VALUE",
        help="how to read a table's file: header, skip, comment, totals, delimiter, quote, encoding, null, decimal, "
        "date_format, types (as COLUMN:TYPE) or sheet",
    )
    add("--db", metavar="PATH_OR_URL", help="a DuckDB or SQLite file, or postgresql://user@host/name; it is only read")
    add("--spark", metavar="MASTER", help="run on Spark, such as local[*] or spark://host:7077")
    text = "columns, with commas, that no two rows share"
    add("--key", action="append", default=[], metavar="TABLE=COLUMNS", help=text)


def data_of(options: argparse.Namespace) -> Data:
    tables: dict[str, str] = {}
    for given in options.table:
        name, sign, path = given.partition("=")
        if not sign or os.path.isfile(given):
            name, path = os.path.basename(given).split(".")[0], given
        if not name or not path or (not sign and any(each in name for each in "*?[")):
            raise InputError(f"--table {given} does not name a table", hint="write --table NAME=PATH")
        if name in tables:
            raise InputError(f"there are two tables named {name}", hint="to read several files as one, use a glob")
        tables[name] = path
    keys: dict[str, list[list[str]]] = {}
    for given in options.key:
        name, sign, columns = given.partition("=") if "=" in given else given.rpartition(".")
        if not (name and columns):
            raise InputError(f"--key {given} does not name a table and columns", hint="write --key TABLE=COLUMN,COLUMN")
        keys.setdefault(name, []).append([column.strip() for column in columns.split(",")])
    check = not getattr(options, "assume_consistent", False)
    mappings, allowed = getattr(options, "mapping", ()), getattr(options, "allow_path", ())
    sources = _with_options(tables, options.table_option) if tables or options.table_option else {}
    return Data(mappings, sources, options.db, keys, check, options.spark, allowed, options.encoding)


def _with_options(paths: dict[str, str], given: list[str]) -> dict[str, Table]:
    from surnia.sql.files.options import table_of_texts

    settings: dict[str, list[tuple[str, str]]] = {name.lower(): [] for name in paths}
    for each in given:
        left, sign, value = each.partition("=")
        name, _, key = left.rpartition(".")
        if not (name and sign):
            raise InputError(f"--table-option {each} does not name a table and an option", hint="write NAME.KEY=VALUE")
        if name.lower() not in settings:
            hint = f"the tables are {', '.join(paths)}" if paths else None
            raise InputError(f"--table-option {each} is for the table {name}, which no --table gives", hint=hint)
        settings[name.lower()].append((key, value))
    return {name: table_of_texts(name, path, settings[name.lower()]) for name, path in paths.items()}
