"""A release's inferred relationships as arrays, in which a concept is its position among the sorted ids.

A tabulated file stores the numbered tables, so that a process reads the columns that it needs and joins nothing.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surnia.model.arrays import Ids, Lists, Mask, Numbers, ids
from surnia.monitoring.interruption import interruptible
from surnia.monitoring.monitor import Monitor
from surnia.snomed import identifiers as sct
from surnia.snomed.inferred import Inferred, inferred_tables

if TYPE_CHECKING:
    from decimal import Decimal

    from surnia.results.columns import Column
    from surnia.snomed.rf2.release import Release

# Each may use those before it. A concept that only relationships mention has a position, so that paths pass it.
TABLES = {
    "ecl_concept": """
        SELECT (row_number() OVER (ORDER BY id) - 1)::INTEGER AS position, id,
            active IS NOT NULL AS is_present, coalesce(active, false) AS is_active
        FROM (SELECT id FROM {concept} UNION SELECT sourceId FROM {relationship} WHERE active
            UNION SELECT destinationId FROM {relationship} WHERE active
            UNION SELECT sourceId FROM {concrete_value} WHERE active)
        LEFT JOIN {concept} USING (id) ORDER BY id""",
    "ecl_is_a": """
        SELECT DISTINCT t.position AS target, s.position AS source
        FROM {relationship} JOIN ecl_concept s ON s.id = sourceId JOIN ecl_concept t ON t.id = destinationId
        WHERE active AND typeId = {is_a} ORDER BY ALL""",
    "ecl_value": """
        SELECT ((SELECT count(*) FROM ecl_concept) + row_number() OVER (ORDER BY value) - 1)::INTEGER AS position, value
        FROM (SELECT DISTINCT value FROM {concrete_value} WHERE active) ORDER BY position""",
    "ecl_group": """
        SELECT (row_number() OVER (ORDER BY source, number))::INTEGER AS position, source, number
        FROM (SELECT DISTINCT position AS source, relationshipGroup AS number
            FROM {attributes} JOIN ecl_concept ON id = sourceId WHERE relationshipGroup <> 0) ORDER BY position""",
    "ecl_attribute": """
        SELECT DISTINCT typeId, coalesce(t.position, v.position) AS target, s.position AS source,
            coalesce(g.position, 0) AS role_group
        FROM {attributes} a JOIN ecl_concept s ON s.id = sourceId
        LEFT JOIN ecl_concept t ON t.id = destinationId LEFT JOIN ecl_value v ON v.value = a.value
        LEFT JOIN ecl_group g ON g.source = s.position AND g.number = relationshipGroup
        WHERE coalesce(t.position, v.position) IS NOT NULL ORDER BY ALL""",
    "ecl_type": "SELECT DISTINCT typeId FROM ecl_attribute ORDER BY typeId",
}


class Relationships(NamedTuple):
    """Of one type. A target past the concepts is a concrete value. Group 0 stands for all that is ungrouped."""

    sources: Ids
    targets: Ids
    groups: Ids


class Index:
    """Each array is read when it is first needed."""

    def __init__(self, release: Release) -> None:
        self.release, self.monitor, self._lock = release, release.monitor, threading.RLock()
        self._made = set[str]()
        self._relationships: dict[int, Relationships] = {}
        self._reference_sets: dict[str, Numbers] = {}
        self._members: dict[tuple[str, int, tuple[str, ...]], list[Numbers]] = {}
        self._has_read_terms = False

    @contextmanager
    def used_with(self, monitor: Monitor) -> Iterator[None]:
        """Reasoners that share a release take turns, each within its own limits."""
        with self._lock:
            self.monitor = monitor
            yield

    @cached_property
    def inferred(self) -> Inferred:
        return inferred_tables(self.release, self.monitor)

    def table(self, name: str) -> str:
        """The SQL name of one of the `TABLES`."""
        if self.release.is_tabulated:
            return self.release.table(name)
        for each in list(TABLES)[: list(TABLES).index(name) + 1]:
            if each not in self._made:
                self.fetch(f"CREATE TABLE IF NOT EXISTS {each} AS {TABLES[each].format(**self._sources())}")
                self._made.add(each)
        return name

    def fetch(self, sql: str, given: Mapping[str, Numbers] | None = None) -> list[Column]:
        """The columns of a query, which may read each given array as a table with the column `id`."""
        from surnia.sql.duckdb.stopping import stopper

        with self.release.database.cursor(self.monitor) as cursor, interruptible(stopper(cursor)):
            for name, members in (given or {}).items():
                cursor.register(name, {"id": members})
            return list(cursor.execute(sql).fetchnumpy().values())

    @property
    def ids(self) -> Numbers:
        return self._concepts[0]

    @property
    def is_present(self) -> Mask:
        """Whether the concept file has it."""
        return self._concepts[1]

    @property
    def is_active(self) -> Mask:
        return self._concepts[2]

    def find(self, wanted: Numbers) -> tuple[Ids, Mask]:
        """The positions of some ids, and which of those are real."""
        if not len(self.ids):
            return ids(np.zeros(len(wanted))), np.zeros(len(wanted), dtype=np.bool_)
        positions = ids(np.minimum(self.ids.searchsorted(wanted), len(self.ids) - 1))
        return positions, self.ids[positions] == wanted

    @cached_property
    def children(self) -> Lists:
        is_a = self.relationships(sct.IS_A)
        return Lists.sized(np.bincount(is_a.targets, minlength=len(self.ids)), is_a.sources)

    @cached_property
    def parents(self) -> Lists:
        return self.children.inverted(len(self.ids))

    @cached_property
    def types(self) -> Numbers:
        """Of all relationships but is-a."""
        return self.fetch(f"FROM {self.table('ecl_type')}")[0]

    def relationships(self, type_id: int) -> Relationships:
        """Sorted by target."""
        if type_id not in self._relationships:
            if type_id == sct.IS_A:
                sources, targets = self.fetch(f"SELECT source, target FROM {self.table('ecl_is_a')}")
                columns = [sources, targets, np.zeros(len(sources), dtype=np.int32)]
            else:
                table = self.table("ecl_attribute")
                columns = self.fetch(f"SELECT source, target, role_group FROM {table} WHERE typeId = {type_id}")
            self._relationships[type_id] = Relationships(*columns)
        return self._relationships[type_id]

    @cached_property
    def group_sources(self) -> Ids:
        """The concept of each group, from group 1 on."""
        return self.fetch(f"SELECT source FROM {self.table('ecl_group')}")[0]

    @cached_property
    def values(self) -> list[str]:
        """The concrete values, as RF2 writes them."""
        return list(self.fetch(f"SELECT value FROM {self.table('ecl_value')}")[0])

    @cached_property
    def numbers(self) -> list[Decimal | None]:
        """Of each concrete value, if it is one."""
        from decimal import Decimal

        numerals = (re.fullmatch(r"#([+-]?[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]{1,4})?)", each) for each in self.values)
        return [Decimal(each[1]) if each else None for each in numerals]

    @cached_property
    def languages(self) -> frozenset[str]:
        """Of the descriptions, in lower case."""
        (codes,) = self.fetch(f"SELECT DISTINCT languageCode FROM {self.release.table('description')}")
        return frozenset(str(each).lower() for each in codes.tolist())

    def reference_sets(self, layout: str) -> Numbers:
        """Those that have members in one of the release's tables."""
        if layout not in self._reference_sets:
            self._reference_sets[layout] = self.fetch(f"SELECT DISTINCT refsetId FROM {self.release.table(layout)}")[0]
        return self._reference_sets[layout]

    def members(self, layout: str, reference_set: int, *fields: str) -> list[Numbers]:
        """Fields that hold ids, of the active members, sorted."""
        if (key := (layout, reference_set, fields)) not in self._members:
            cells = ", ".join(f"coalesce(TRY_CAST({each} AS BIGINT), 0) AS {each}" for each in fields)
            rows = f"SELECT {cells} FROM {self.release.table(layout)} WHERE refsetId = {reference_set} AND active"
            self._members[key] = self.fetch(f"{rows} ORDER BY ALL")
        return self._members[key]

    def terms(self, positions: Ids) -> Column:
        """A process that asks once reads only these. One that asks again reads all, and keeps them."""
        if self._has_read_terms:
            return self._all_terms.take(positions)
        self._has_read_terms = True
        return self._read_terms(self.ids[positions]).take(positions)

    @cached_property
    def _all_terms(self) -> Column:
        return self._read_terms(None)

    def _read_terms(self, wanted: Numbers | None) -> Column:
        """By position, with None for the others."""
        among, given = (None, {}) if wanted is None else ("FROM wanted", {"wanted": wanted})
        found, texts = self.fetch(f"SELECT id, term FROM {self.release.terms(among)} WHERE term IS NOT NULL", given)
        (positions, is_real), terms = self.find(found), np.empty(len(self.ids), dtype=object)
        terms[positions[is_real]] = texts[is_real]
        return terms

    @cached_property
    def _concepts(self) -> list[Column]:
        return self.fetch(f"SELECT id, is_present, is_active FROM {self.table('ecl_concept')}")

    def _sources(self) -> dict[str, object]:
        relationship, concrete_value = self.inferred[:2]
        common = "sourceId, typeId, relationshipGroup"
        attributes = f"""(
            SELECT {common}, destinationId, NULL AS value FROM {relationship} WHERE active AND typeId <> {sct.IS_A}
            UNION ALL SELECT {common}, NULL, value FROM {concrete_value} WHERE active)"""
        tables = {"relationship": relationship, "concrete_value": concrete_value, "attributes": attributes}
        return {"concept": self.release.table("concept"), "is_a": sct.IS_A, **tables}
