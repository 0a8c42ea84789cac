"""The options that name tables and mappings."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from surnia.errors import InputError

if TYPE_CHECKING:
    from surnia.querying.data import Data


def add_data_options(parser: argparse.ArgumentParser, *, mapping: bool = True, querying: bool = False) -> None:
    add = parser.add_argument_group("data").add_argument
    if mapping:
        add("--mapping", action="append", default=[], metavar="M", help="R2RML, or an .obda file of Ontop")
    if querying:
        add("--named-only", action="store_true", help="let no variable match an individual that is only implied")
        add("--assume-consistent", action="store_true", help="do not check the data against the ontology first")
    add("--table", action="append", default=[], metavar="NAME=PATH", help="CSV, TSV, Parquet or JSON; a glob; gzip")
    add("--db", metavar="PATH_OR_URL", help="a DuckDB or SQLite file, or postgresql://user@host/name; it is only read")
    add("--spark", metavar="MASTER", help="run on Spark, such as local[*] or spark://host:7077")
    add(
        "--key",
        action="append",
        default=[],
        metavar="TABLE=COLUMNS",
        help="columns, with commas, that no two rows share",
    )


def data_of(options: argparse.Namespace) -> Data:
    from surnia.querying.data import Data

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
    return Data(getattr(options, "mapping", ()), tables, options.db, keys, check, options.spark)
