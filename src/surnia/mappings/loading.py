"""Reads mapping files, whose language is told by their content."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import IO

from surnia.errors import InputError
from surnia.formats.source import Source, from_path, from_stream
from surnia.mappings.assertions import Mappings
from surnia.mappings.logical_tables import LogicalTables
from surnia.sql.confinement import AllowedPaths
from surnia.sql.database import Database

MappingSource = Source | str | os.PathLike[str] | IO[str] | IO[bytes]


def load_mappings(
    sources: Sequence[MappingSource],
    database: Database,
    allowed: Sequence[str | os.PathLike[str]] = (),
    encoding: str | None = None,
) -> Mappings:
    """A mapping's SQL may read the tables' files, its own folder, the working folder, and what is `allowed`."""
    tables, found = LogicalTables(database), Mappings([], {})
    for given in sources:
        source = mapping_source(given, encoding)
        database.warnings += map(str, source.warnings)
        text = source.data.decode()
        if re.search(r"(?m)^\s*\[MappingDeclaration\]", text):
            from surnia.mappings.obda import read
        else:
            from surnia.mappings.r2rml import read
        tables.paths = AllowedPaths([*allowed, *database.paths, ".", os.path.dirname(source.path or "") or "."])
        assertions, prefixes = read(text, source.name, tables)
        found = Mappings(found.assertions + assertions, prefixes | found.prefixes)
    return found


def mapping_source(given: MappingSource, encoding: str | None) -> Source:
    if isinstance(given, Source):
        return given
    if not isinstance(given, str | os.PathLike) and not hasattr(given, "read"):
        raise InputError(f"a mapping must be a path or an open file, not {type(given).__name__}")
    return from_path(given, encoding) if isinstance(given, str | os.PathLike) else from_stream(given, encoding)
