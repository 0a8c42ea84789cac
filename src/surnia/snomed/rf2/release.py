"""An RF2 release: its tables, and what they say of the whole."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from surnia.errors import InputError
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2 import stored
from surnia.snomed.rf2.checks import check_table
from surnia.snomed.rf2.dependencies import missing_parts
from surnia.snomed.rf2.dialects import dialect_named, require_dialect, terms_query
from surnia.snomed.rf2.packages import package_at
from surnia.snomed.rf2.reading import Origins
from surnia.snomed.rf2.recognition import is_database
from surnia.snomed.rf2.tables import Tables

if TYPE_CHECKING:
    from surnia.model.store import AxiomStore

Path = str | os.PathLike[str]

_UNREAD = "a zip inside the release is not read: name it as a further input, or move it away"


class Release(Tables):
    """Editions and extensions, of whose rows the latest wins, and `deltas`, which win in turn whatever their dates.

    Or else one database that `tabulate` wrote.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        deltas: Sequence[Path] = (),
        *,
        as_of: object = None,
        dialect: str | int | None = None,
        encoding: str | None = None,
        monitor: Monitor | None = None,
    ) -> None:
        self.paths, self.deltas = list(dict.fromkeys(map(os.fsdecode, paths))), list(map(os.fsdecode, deltas))
        self.dialect = None if dialect is None else dialect_named(dialect)
        date, databases = None if as_of is None else _date(as_of), list(filter(is_database, self.paths + self.deltas))
        if databases and (len(self.paths) > 1 or self.deltas or date):
            cause = "a tabulated release cannot be given with another, with a delta or with a date"
            raise InputError(cause, databases[0], hint="name the RF2 files themselves")
        packages = [package_at(path, has_date=bool(date)) for path in self.paths if not databases]
        packages += [package_at(path, rank=rank) for rank, path in enumerate(self.deltas, 1)]
        super().__init__([file for each in packages for file in each.files], date, encoding, monitor or Monitor())
        given = set(map(os.path.realpath, self.paths + self.deltas))
        inner = dict.fromkeys(entry.name for each in packages for entry in each.unread)
        self._unread = [Reason(_UNREAD, file=name) for name in inner if os.path.realpath(name) not in given]
        self._stored = stored.attach(self.database, databases[0]) if databases else None
        self.loaded: AxiomStore | None = None
        """Its axioms, if it was loaded as an ontology."""
        self._checked: dict[str, list[Reason]] = {}
        if self._stored:
            self.present, self.dialect = self._stored.layouts, self.dialect or self._stored.dialect

    @property
    def is_tabulated(self) -> bool:
        return self._stored is not None

    def prefetch(self, *names: str) -> None:
        if not self._stored:
            super().prefetch(*names)

    def table(self, name: str) -> str:
        if not self._stored:
            return super().table(name)
        table = f"{stored.ATTACHED}.{stored.SCHEMA}.{name}"
        return f"(SELECT *, rowid AS _row FROM {table})" if name in self.layouts else table

    def origins(self, name: str) -> Origins:
        return Origins() if self._stored else super().origins(name)

    def terms(self, concepts: str | None = None) -> str:
        """A subquery for (id, term): the preferred term of each concept, or of those that a query gives."""
        if self._stored and self.dialect == self._stored.dialect:
            return f"(FROM {self.table(stored.TERMS)} {f'WHERE id IN ({concepts})' if concepts else ''})"
        self.prefetch("description", "language")
        return terms_query(self, self.known_dialect, concepts)

    def preferred_terms(self, concepts: Iterable[int]) -> dict[int, str]:
        listed = f"SELECT unnest('{list(map(int, concepts))}'::BIGINT[])"  # DuckDB casts far faster than it parses
        return dict(self.database.execute(f"FROM {self.terms(listed)}"))

    @cached_property
    def known_dialect(self) -> int | None:
        """The `dialect`, once it is seen to be in the release."""
        if self.dialect:
            require_dialect(self, self.dialect)
        return self.dialect

    @cached_property
    def date(self) -> int | None:
        """Of the version that was read."""
        if self._stored:
            return self._stored.date
        if not self.as_of and (named := [file.date for file in self.files if file.date]):
            return max(named)
        dates = " UNION ALL ".join(f"SELECT effectiveTime FROM {self.table(name)}" for name in ("concept", "owl"))
        latest: int | None = self.database.execute(f"SELECT max(effectiveTime) FROM ({dates})")[0][0]
        return latest

    @cached_property
    def never_grouped(self) -> frozenset[int]:
        """The attributes that stand outside role groups, by the MRCM's rules for precoordinated content."""
        if "attribute_domain" not in self.present:
            return sct.NEVER_GROUPED
        rules = self.database.execute(f"""
            SELECT referencedComponentId, bool_or(grouped = 0) FROM {self.table("attribute_domain")}
            WHERE active AND contentTypeId IN ({sct.ALL_CONTENT}, {sct.ALL_PRECOORDINATED_CONTENT}) GROUP BY ALL""")
        return frozenset(attribute for attribute, is_ungrouped in rules if is_ungrouped) if rules else sct.NEVER_GROUPED

    @cached_property
    def delta_changes_axioms(self) -> bool:
        """If so, the inferred relationships may be out of date."""
        touched = {file.layout.name for file in self.files if file.rank} & {"owl", "stated_relationship", "concept"}
        if any(self.origins(name).is_changed for name in sorted(touched)):
            return True
        is_touched = any(file.rank and file.layout.name == "concrete_value" for file in self.files)
        return is_touched and self._has_rows("stated_concrete_value") and self.origins("concrete_value").is_changed

    def _has_rows(self, name: str) -> bool:
        return bool(self.database.execute(f"SELECT 1 FROM {self.table(name)} LIMIT 1"))

    @cached_property
    def reasons(self) -> tuple[Reason, ...]:
        """What makes all results incomplete, such as a module that is needed and missing."""
        return self._stored.reasons if self._stored else (*self._unread, *missing_parts(self))

    @property
    def warnings(self) -> list[Reason]:
        """About the tables that have been read so far."""
        for name in self.tables_read:
            if name not in self._checked:
                self._checked[name] = list(check_table(self, name))
        return [warning for name in self.layouts for warning in self._checked.get(name, ())]


def release_of(store: AxiomStore) -> Release | None:
    """The release that some of a store's axioms were read from."""
    return next((each.release for each in store.documents if isinstance(each.release, Release)), None)


def unreported_warnings(store: AxiomStore) -> list[Reason]:
    """About the tables of its release that have been read since it was loaded."""
    release = release_of(store)
    return [each for each in release.warnings if each not in store.warnings] if release else []


def _date(given: object) -> int:
    found = re.fullmatch("([12][0-9]{3})(-?)(0[1-9]|1[0-2])\\2(0[1-9]|[12][0-9]|3[01])( .*)?", str(given).strip())
    if not found:
        raise InputError(f"{given} is not a date such as 20260131 or 2026-01-31")
    return int(found[1] + found[3] + found[4])
