"""Tells the files of a release from ontologies. Every load asks, so this imports nothing."""

from __future__ import annotations

import os
import re


def is_release(given: object) -> bool:
    """Whether an input is the path of a folder, a zip, one RF2 file or a DuckDB database."""
    if not isinstance(given, str | os.PathLike):
        return False
    path = os.fsdecode(given)
    is_zip_or_table = re.match(rb"PK\x03\x04|PK\x05\x06|(\xef\xbb\xbf)?\w+\teffectiveTime\t", _head(path))
    return bool(is_zip_or_table) or os.path.isdir(path) or is_database(path)


def is_database(path: str) -> bool:
    return _head(path)[8:12] == b"DUCK"


def _head(path: str) -> bytes:
    """Nothing for a pipe, which can be read only once."""
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(64)
    except OSError:
        pass
    return b""
