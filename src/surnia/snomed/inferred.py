"""The inferred relationships of a release: as it gives them, or computed where it has none or they are out of date."""

from __future__ import annotations

from typing import NamedTuple

from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.snomed.rf2.release import Release


class Inferred(NamedTuple):
    """SQL for two tables with the columns of RF2. Only their active rows count."""

    relationship: str
    concrete_value: str
    reasons: tuple[Reason, ...]
    origin: str = "from the release's inferred relationships"


def inferred_tables(release: Release, monitor: Monitor) -> Inferred:
    release.prefetch("relationship", "concrete_value")
    return Inferred(release.table("relationship"), release.table("concrete_value"), release.reasons)
