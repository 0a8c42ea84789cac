"""Puts one input for a whole release in the place of its zips and folders."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from surnia.errors import InputError
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.snomed.rf2.recognition import is_release


class ReleaseOptions(NamedTuple):
    deltas: Sequence[str | os.PathLike[str]] = ()
    as_of: object = None
    dialect: str | int | None = None
    has_terms: bool = True  # if not, descriptions are read only for labels, when one is needed


class _ReleaseInput(NamedTuple):
    paths: Sequence[str | os.PathLike[str]]
    options: ReleaseOptions

    def read_documents(self, table: TermTable, monitor: Monitor, encoding: str | None) -> list[Document]:
        from surnia.snomed.rf2.ontology import ontology_documents
        from surnia.snomed.rf2.release import Release

        deltas, as_of, dialect, has_terms = self.options
        release = Release(self.paths, deltas, as_of=as_of, dialect=dialect, encoding=encoding, monitor=monitor)
        return ontology_documents(release, table, has_terms=has_terms)


def with_release(inputs: Sequence[Any], options: ReleaseOptions | None = None) -> list[Any]:
    """An extension replaces rows of its edition, so all are read together, where the first of them stands."""
    options, places = options or ReleaseOptions(), [place for place, each in enumerate(inputs) if is_release(each)]
    if not places:
        given = {"a delta": options.deltas or None, "a date": options.as_of, "a dialect": options.dialect}
        names = [name for name, value in given.items() if value is not None]
        # An input that is not there has an error of its own.
        if names and all(os.path.exists(each) for each in inputs if isinstance(each, str | os.PathLike)):
            raise InputError(f"{names[0]} is given, but no input is an RF2 release", hint="name its zip or its folder")
        return list(inputs)
    release = _ReleaseInput([inputs[place] for place in places], options)
    return [release if place == places[0] else each for place, each in enumerate(inputs) if place not in places[1:]]
