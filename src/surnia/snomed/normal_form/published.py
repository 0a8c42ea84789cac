"""What a release says beside its axioms: the inferred relationships that it has already, and its concepts."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from surnia.model.arrays import Numbers
from surnia.snomed import identifiers as sct
from surnia.snomed.normal_form.rows import Rows, concatenated
from surnia.snomed.normal_form.values import ConcreteValues

if TYPE_CHECKING:
    from surnia.snomed.rf2.release import Release

TABLES = ("concept", "relationship", "concrete_value", "stated_relationship")

# Of rows that say the same, the first is used. An extension cannot retire a row of the International Edition.
_PREFERENCE = f"""active DESC, coalesce(moduleId IN ({sct.CORE_MODULE}, {sct.MODEL_MODULE}), false) DESC, id IS NULL,
    CASE WHEN active THEN 1 ELSE -1 END * coalesce(effectiveTime, 2147483647), id, _row"""

_NONE = np.zeros(0, dtype=np.int64)
_NO_ROWS = Rows.new(_NONE, 0, _NONE)


class Published(NamedTuple):
    rows: Rows = _NO_ROWS  # active or not, in the order of preference
    stated_in_group_zero: Rows = _NO_ROWS
    active_concepts: Numbers = _NONE
    inactive_concepts: Numbers = _NONE


def published_in(release: Release, values: ConcreteValues) -> Published:
    def fetched(query: str) -> list[Any]:
        with release.database.executing(query) as cursor:
            return list(cursor.fetchnumpy().values())

    def rows(table: str, target: str, condition: str = "true") -> Rows:
        return Rows._make(
            fetched(f"""SELECT sourceId, typeId, {target}, relationshipGroup, coalesce(id, 0), active
                FROM {release.table(table)} WHERE {condition} ORDER BY {_PREFERENCE}""")
        )

    release.prefetch(*TABLES)
    concrete = rows("concrete_value", "coalesce(value, '')")
    concepts, are_active = fetched(f"SELECT id, active FROM {release.table('concept')}")
    return Published(
        concatenated(rows("relationship", "destinationId"), concrete._replace(target=values.targets(concrete.target))),
        rows("stated_relationship", "destinationId", f"active AND relationshipGroup = 0 AND typeId <> {sct.IS_A}"),
        concepts[are_active],
        concepts[~are_active],
    )
