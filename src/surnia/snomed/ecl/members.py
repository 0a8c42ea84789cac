"""The members of reference sets: `^`, its fields, `^R` and history supplements."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from surnia.errors import InputError, did_you_mean
from surnia.snomed.ecl.concept_set import ConceptSet
from surnia.snomed.ecl.filters import Evaluate, Selection, is_listed
from surnia.snomed.ecl.index import Index
from surnia.snomed.ecl.syntax import Containing, Expression, Filter, MemberOf, Wildcard
from surnia.snomed.rf2.layouts import MEMBER, Layout
from surnia.sql.dialect import quoted

if TYPE_CHECKING:
    from surnia.results.columns import Column

_COMPONENT, _TARGET = "referencedComponentId", "targetComponentId"


class Members:
    def __init__(self, index: Index, evaluate: Evaluate) -> None:
        self._index, self._evaluate = index, evaluate

    def concepts(self, of: MemberOf) -> ConceptSet:
        """What the members refer to, or have in the one field that is selected."""
        columns = self.table(of._replace(fields=of.fields or (_COMPONENT,)), is_for_concepts=True)
        if len(columns) > 1:
            raise InputError("several fields can be selected only as the last step of an expression")
        ((name, values),) = columns.items()
        if values.dtype != np.int64:
            raise InputError(f"the field {name} holds no concepts, so it can be selected only as the last step")
        return ConceptSet.of_ids(self._index, values)

    def table(self, of: MemberOf, *, is_for_concepts: bool = False) -> dict[str, Column]:
        """The selected fields of each member, sorted. A column of mixed or missing values is text."""
        named = () if of.fields == ("*",) else of.fields
        holders = self._holders(of.reference_sets, named, of.filters, is_for_concepts)
        layouts = [layout for layout, _ in holders] or self._index.release.layouts.values()
        spelling = {name.lower(): name for layout in layouts for name in layout.columns}
        wanted = named or (_COMPONENT, *(name for layout, _ in holders for name in layout.fields))
        fields = list(dict.fromkeys(spelling.get(name.lower(), name) for name in wanted))
        if not holders:
            return {name: np.zeros(0, dtype=np.int64) for name in fields}
        selection = Selection(self._index, self._evaluate)
        rows = self._rows(holders, fields, selection.passes(of.filters))
        ending = f"WHERE {quoted(fields[0])} IS NOT NULL" if is_for_concepts else "ORDER BY ALL"
        return dict(zip(fields, map(_filled, selection.fetch(f"FROM ({rows}) {ending}")), strict=True))

    def containing(self, of: Containing) -> ConceptSet:
        holders = self._holders(Wildcard(), (), of.filters, True)
        return self._linked(holders, _COMPONENT, self._evaluate(of.concepts), "refsetId", of.filters)

    def history(self, concepts: ConceptSet, associations: Expression) -> ConceptSet:
        """What the associations link to these."""
        return self._linked(self._holders(associations, (_TARGET,), None, True), _TARGET, concepts, _COMPONENT, ())

    def _linked(
        self, holders: _Holders, key: str, concepts: ConceptSet, field: str, filters: Sequence[Filter]
    ) -> ConceptSet:
        """A field of the members whose key is one of the concepts."""
        selection, found = Selection(self._index, self._evaluate), np.zeros(0, dtype=np.int64)
        if holders:
            conditions = f"{selection.passes(filters)} AND {selection.is_in(key, concepts)}"
            (found,) = selection.fetch(f"SELECT DISTINCT * FROM ({self._rows(holders, [field], conditions)})")
        return ConceptSet.of_ids(self._index, found)

    def _rows(self, holders: _Holders, fields: Sequence[str], conditions: str) -> str:
        def select(layout: Layout, reference_sets: list[int]) -> str:
            cells = ", ".join(quoted(name) for name in fields if _has(layout, [name]))
            table = self._index.release.table(layout.name)
            return f"SELECT {cells} FROM {table} WHERE {is_listed('refsetId', reference_sets)} AND {conditions}"

        union = " UNION ALL BY NAME ".join(select(*each) for each in holders)
        return f"SELECT {', '.join(map(quoted, fields))} FROM ({union})"

    def _holders(
        self, reference_sets: Expression, fields: Sequence[str], filters: Sequence[Filter] | None, is_for_concepts: bool
    ) -> _Holders:
        """The tables that have the fields and some of the reference sets, with those.

        It is an error if none has a field that is written in the expression, which `filters` being None denies.
        """
        chosen = None if isinstance(reference_sets, Wildcard) else self._evaluate(reference_sets)
        needed, layouts = [*fields, *(each.field for each in filters or ())], self._index.release.reference_sets
        if is_for_concepts and set(fields) <= {_COMPONENT}:  # the members of that table are descriptions
            layouts = [each for each in layouts if each.name != "language"]

        def holding(candidates: Sequence[Layout]) -> _Holders:
            self._index.release.prefetch(*(each.name for each in candidates))
            held = [(each, self._index.reference_sets(each.name)) for each in candidates]
            listed = [(each, chosen.among(self._index, ids) if chosen else ids.tolist()) for each, ids in held]
            return [each for each in listed if each[1]]

        holders = holding([each for each in layouts if _has(each, needed)])
        if not holders and filters is not None and (others := holding(layouts)):
            raise _missing_field(needed, [layout for layout, _ in others])
        return holders


_Holders = list[tuple[Layout, list[int]]]


def _has(layout: Layout, fields: Sequence[str]) -> bool:
    return set(map(str.lower, fields)) <= set(map(str.lower, layout.columns))


def _missing_field(needed: Sequence[str], layouts: Sequence[Layout]) -> InputError:
    known = list(dict.fromkeys([_COMPONENT, *(name for layout in layouts for name in layout.fields)]))
    for name in needed:
        if not any(_has(layout, [name]) for layout in layouts):
            hint = did_you_mean(name[:50], [*known, *MEMBER]) or f"they have {', '.join(known)}"
            return InputError(f"none of these reference sets has the field {name}", hint=hint)
    return InputError(f"none of these reference sets has all of the fields {', '.join(needed)}")


def _filled(column: Column) -> Column:
    if not hasattr(column, "mask"):
        return column
    return np.fromiter((None if each is None else str(each) for each in column.tolist()), dtype=object)
