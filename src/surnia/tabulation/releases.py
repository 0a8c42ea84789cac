"""Adds the RF2 release that an ontology was read from to its database, so that ECL needs nothing else."""

from __future__ import annotations

from contextlib import suppress

from surnia.errors import InputError
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.tasks import Tasks
from surnia.snomed.ecl.answering import index_of, release_in
from surnia.snomed.ecl.index import TABLES
from surnia.snomed.inferred import inferred_tables
from surnia.snomed.rf2.layouts import LAYOUTS, Layout
from surnia.snomed.rf2.ontology import NO_AXIOMS
from surnia.snomed.rf2.release import Release, release_of
from surnia.snomed.rf2.stored import CONTENTS, SCHEMA, TERMS, Contents


def hierarchy_reasons(store: AxiomStore, reasons: tuple[Reason, ...]) -> tuple[Reason, ...]:
    """The hierarchy of a release alone needs no axioms, as its inferred relationships have all of it."""
    with suppress(InputError):
        if not release_in(store)[1]:
            return tuple(each for each in reasons if each.cause != NO_AXIOMS)
    return reasons


def infer_with(tasks: Tasks) -> None:
    """Where inferred relationships must be computed, this spares a second classification of the same axioms."""
    store = tasks.store
    if release_of(store) and all(each.cause != NO_AXIOMS for each in store.reasons):
        try:
            release, left_out = release_in(store)
        except InputError:  # axioms have been removed, so the release is not kept
            return
        with (index := index_of(release)).used_with(tasks.monitor):
            if not left_out and "inferred" not in vars(index):
                index.inferred = inferred_tables(release, tasks.monitor, tasks)


def add_release(store: AxiomStore, monitor: Monitor, target: str) -> None:
    """`target` is the path of the database, as SQL."""
    try:
        release, left_out = release_in(store)
    except InputError:  # axioms have been removed, so ECL would answer from what no longer holds
        return
    release.prefetch(*release.layouts)
    with (index := index_of(release)).used_with(monitor):
        inferred = index.inferred
        sources = {"relationship": inferred.relationship, "concrete_value": inferred.concrete_value}
        queries = {name: _sorted(release, layout, sources.get(name)) for name, layout in release.layouts.items()}
        queries |= {name: f"FROM {index.table(name)}" for name in TABLES}
        queries[TERMS] = f"FROM {release.terms()} ORDER BY id"
        present = {**release.present, **{name: LAYOUTS[name] for name in sources}}
        contents = Contents(present, release.dialect, release.date, (*inferred.reasons, *left_out))
        queries[CONTENTS] = contents.select([*queries, CONTENTS])
        release.database.execute(f"ATTACH {target} AS target (TYPE duckdb); CREATE SCHEMA target.{SCHEMA}")
        try:
            for name, query in queries.items():
                monitor.limits.check()
                release.database.execute(f"CREATE TABLE target.{SCHEMA}.{name} AS {query}")
            release.database.execute("CHECKPOINT target")
        finally:
            release.connection.execute("DETACH target")


def _sorted(release: Release, layout: Layout, source: str | None) -> str:
    """What is asked for together lies together, so that a scan can skip the rest."""
    leading = [name for name in ("refsetId", "typeId") if name in layout.columns and layout.name != "description"]
    last = [name for name in layout.content if name not in leading] if source else layout.key
    order = ", ".join(dict.fromkeys([*leading, layout.subject, *last]))
    columns = ", ".join(f'"{name}"' for name in layout.columns)
    rows = f"SELECT {columns} FROM {source or release.table(layout.name)}"
    return rows if layout.name == "owl" else f"{rows} ORDER BY {order}"  # axioms are large, and are read all at once
