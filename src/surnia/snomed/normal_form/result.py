"""The necessary normal form as a result, and the formats in which it is written."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from surnia.errors import OutputError
from surnia.formats.saving import EXTENSIONS, choose_format, serialise, write_file
from surnia.monitoring.interruption import interruptible
from surnia.monitoring.monitor import Monitor
from surnia.results.columns import Columns, Tabular
from surnia.results.inferences import as_ontology, caveat
from surnia.results.result import Provenance, Result
from surnia.results.wording import counted
from surnia.snomed.normal_form.archive import archive_of
from surnia.snomed.normal_form.axioms import Inclusions
from surnia.snomed.normal_form.tables import Relationships
from surnia.snomed.rf2.release import release_of

FORMATS = {"zip": "zip", "tsv": "tsv", "csv": "csv", "parquet": "parquet", **EXTENSIONS}


class NormalForm(Result, Tabular):
    """The inferred relationships of a release. As a frame it is `relationships`."""

    def __init__(
        self,
        relationships: Relationships,
        delta: Relationships,
        equivalents: tuple[tuple[int, ...], ...],
        inclusions: Inclusions,
        provenance: Provenance,
    ) -> None:
        self.relationships = relationships
        """All active rows, with the ids of those that the release has already."""
        self.delta = delta
        """The rows that are new, active again, moved out of group 0, or retired."""
        self.equivalents = equivalents
        """Each set of equivalent concepts, as ascending identifiers."""
        self._store, self._inclusions, self.provenance = inclusions.store, inclusions, provenance

    def __repr__(self) -> str:
        return self._described(f"of {counted(len(self.relationships), 'row')}, {counted(len(self.delta), 'change')}")

    def columns(self) -> Columns:
        return self.relationships.columns()

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the delta as a zip of RF2 files; or the whole form as TSV, CSV, Parquet or OWL in any syntax.

        `format`, or else the extension, says which. The file is written whole or not at all.
        """
        name, release = os.fsdecode(path), release_of(self._store)
        require_no_input(name, [*release.paths, *release.deltas] if release else [])
        with interruptible():
            write_file(name, self.written(choose_format(name, format, FORMATS, "zip"), Monitor()))

    def written(self, syntax: str, monitor: Monitor) -> Iterator[bytes]:
        """For Surnia's own use: the bytes of a file in one of the `FORMATS`."""
        if syntax == "zip":
            yield from archive_of(self.delta, self.equivalents, monitor)
        elif syntax == "tsv":
            yield from self.relationships.lines()
        elif syntax in ("csv", "parquet"):
            from surnia.results.writing import Writer

            yield from Writer(monitor).table(self.columns(), syntax)
        else:
            yield from serialise(as_ontology(self._store, self._inclusions.axioms(), caveat(self.reasons)), syntax)


def require_no_input(path: str, inputs: Iterable[str]) -> None:
    """The result holds none of what it was computed from, and so cannot take the place of that."""
    if os.path.isfile(path) and any(os.path.exists(each) and os.path.samefile(path, each) for each in inputs):
        raise OutputError(f"{path}: cannot be written: it is an input, which would be lost")
