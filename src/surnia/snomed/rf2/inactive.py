"""The inactive concepts of a release, and those that its historical associations put in their place."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.release import Release


class InactiveConcepts(Mapping[str, tuple[str, ...]]):
    """By IRI: the targets of SAME AS and REPLACED BY, which are read when first asked for."""

    def __init__(self, release: Release) -> None:
        self._release = release

    def __getitem__(self, iri: str) -> tuple[str, ...]:
        if iri not in self._iris:
            raise KeyError(iri)
        return self._successors.get(iri, ())

    def __iter__(self) -> Iterator[str]:
        return iter(self._iris)

    def __len__(self) -> int:
        return len(self._iris)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    @cached_property
    def _iris(self) -> dict[str, None]:
        query = f"SELECT '{sct.NAMESPACE}' || id FROM {self._release.table('concept')} WHERE NOT active ORDER BY id"
        return {iri: None for (iri,) in self._release.database.execute(query)}

    @cached_property
    def _successors(self) -> dict[str, tuple[str, ...]]:
        found = self._release.database.execute(f"""
            SELECT '{sct.NAMESPACE}' || referencedComponentId, list(DISTINCT '{sct.NAMESPACE}' || targetComponentId)
            FROM {self._release.table("association")}
            WHERE active AND refsetId IN ({sct.SAME_AS}, {sct.REPLACED_BY}) GROUP BY referencedComponentId""")
        return {old: tuple(sorted(new)) for old, new in found}
