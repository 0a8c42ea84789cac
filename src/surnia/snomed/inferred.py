"""The inferred relationships of a release: as it gives them, or computed where they are missing or out of date."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.release import Release

if TYPE_CHECKING:
    from surnia.reasoning.tasks import Tasks


class Inferred(NamedTuple):
    """The SQL names of two tables with the columns of RF2. Only their active rows count."""

    relationship: str
    concrete_value: str
    reasons: tuple[Reason, ...]
    origin: str


def inferred_tables(release: Release, monitor: Monitor, tasks: Tasks | None = None) -> Inferred:
    """`tasks` are those of the release's axioms, if they have been loaded."""
    release.prefetch("concept", "relationship", "concrete_value")
    if release.is_tabulated or not (release.delta_changes_axioms or _has_unclassified_concepts(release)):
        tables = release.table("relationship"), release.table("concrete_value")
        return Inferred(*tables, release.reasons, "over the release's inferred relationships")
    from surnia.reasoning.knowledge_base import KnowledgeBase
    from surnia.snomed.normal_form.inference import normal_form
    from surnia.snomed.normal_form.storing import stored
    from surnia.snomed.rf2.axioms import logical_store

    if tasks is None:
        with monitor.phase("loading"):
            tasks = KnowledgeBase(logical_store(release), monitor).tasks
    form = normal_form(tasks)
    origin = "over the normal form of the axioms, as the inferred relationships are missing or out of date"
    return Inferred(*stored(form.relationships, release.database), form.reasons, origin)


def _has_unclassified_concepts(release: Release) -> bool:
    """Whether one has an axiom and no parent, as in a release or an extension without inferred relationships."""
    orphans = f"""SELECT id FROM {release.table("concept")} WHERE active AND id <> {sct.ROOT} AND id NOT IN
        (SELECT sourceId FROM {release.table("relationship")} WHERE active AND typeId = {sct.IS_A})"""
    if not release.database.execute(f"{orphans} LIMIT 1"):
        return False
    defined = f"""SELECT referencedComponentId FROM {release.table("owl")} WHERE active AND refsetId = {sct.OWL_AXIOMS}
        UNION ALL SELECT sourceId FROM {release.table("stated_relationship")} WHERE active"""
    return bool(release.database.execute(f"{orphans} AND id IN ({defined}) LIMIT 1"))
