"""What a release needs and lacks, by its module dependency reference set."""

from __future__ import annotations

from collections.abc import Iterator

from surnia.model.reason import Reason
from surnia.snomed.rf2.tables import Tables

_UNPUBLISHED = 2**31 - 1


def missing_parts(tables: Tables) -> Iterator[Reason]:
    if (own := [file for file in tables.files if not file.rank]) and all(file.version == "delta" for file in own):
        yield Reason("only a delta is given, and not the release that it changes", file=own[0].entry.name)
    if "module_dependency" not in tables.present:
        return
    origins, table = tables.origins("module_dependency"), tables.table("module_dependency")
    stated = f"SELECT moduleId, max(coalesce(sourceEffectiveTime, {_UNPUBLISHED})) FROM {table} GROUP BY ALL"
    versions: dict[int, int] = dict(tables.database.execute(stated))
    for module, needed, dependent, row in tables.database.execute(f"""
        SELECT DISTINCT ON (referencedComponentId)
            referencedComponentId, coalesce(targetEffectiveTime, 0) AS needed, moduleId, _row
        FROM {table} WHERE active ORDER BY referencedComponentId, needed DESC, _row"""):
        version = versions.get(module) or _version_of_files(tables, module)
        detail = f"{module}{f' of {needed}' if needed else ''}, which {dependent or 'a module'} depends on"
        if version is None:
            yield origins.reason("a module is missing", row, detail)
        elif version < needed:
            yield origins.reason("a module is older than needed", row, f"{detail}, is of {version}")


def _version_of_files(tables: Tables, module: int) -> int | None:
    """For a module that depends on none. Its rows may all be older than its release, so only a file's name tells."""
    for name in sorted(tables.present, key=lambda name: name != "concept"):
        origins = tables.origins(name)
        rows = tables.database.execute(f"""
            SELECT min(_row), max(_row), max(coalesce(effectiveTime, {_UNPUBLISHED})) FROM {tables.table(name)}
            WHERE moduleId = {module} HAVING count(*) > 0""")
        for first, last, latest in rows:
            return int(max(latest, *(origins.file(row).date or _UNPUBLISHED for row in (first, last))))
    return None
