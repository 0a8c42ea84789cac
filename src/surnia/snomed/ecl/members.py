"""The members of reference sets: `^`, its fields, `^R` and history supplements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from surnia.errors import InputError, did_you_mean
from surnia.model.arrays import Numbers
from surnia.snomed.ecl.concept_set import ConceptSet
from surnia.snomed.ecl.filters import Evaluate, Selection, is_listed
from surnia.snomed.ecl.index import Index
from surnia.snomed.ecl.syntax import Containing, Expression, Filter, MemberOf, Wildcard
from surnia.snomed.rf2.layouts import MEMBER, Layout
from surnia.sql.dialect import quoted

if TYPE_CHECKING:
    from surnia.results.columns import Column

_COMPONENT, _TARGET = "referencedComponentId", "targetComponentId"

_Holders = list[tuple[Layout, list[int]]]  # tables, each with some of its reference sets


class Members:
    def __init__(self, index: Index, evaluate: Evaluate) -> None:
        self._index, self._evaluate = index, evaluate

    def concepts(self, of: MemberOf) -> ConceptSet:
        """What the members refer to, or have in the one field that is selected."""
        if not (of.fields or of.filters):
            return self._set_of([components for (components,) in self._active(of.reference_sets, _COMPONENT)])
        columns = self.table(of._replace(fields=of.fields or (_COMPONENT,)), is_for_concepts=True)
        if len(columns) > 1:
            raise InputError("several fields can be selected only as the last step of an expression")
        ((name, values),) = columns.items()
        if values.dtype != np.int64:
            raise InputError(f"the field {name} holds no concepts, so it can be selected only as the last step")
        return self._set_of([values])

    def table(self, of: MemberOf, *, is_for_concepts: bool = False) -> dict[str, Column]:
        """The selected fields of each member, sorted. A column of mixed or missing values is text."""
        named = () if of.fields == ("*",) else of.fields
        holders = self._checked_holders(of.reference_sets, named, of.filters, is_for_concepts)
        layouts = [layout for layout, _ in holders] or self._index.release.layouts.values()
        spelling = {name.lower(): name for layout in layouts for name in layout.columns}
        wanted = named or (_COMPONENT, *(name for layout, _ in holders for name in layout.fields))
        fields = list(dict.fromkeys(spelling.get(name.lower(), name) for name in wanted))
        if not holders:
            return {name: np.zeros(0, dtype=np.int64) for name in fields}
        selection = Selection(self._index, self._evaluate)
        rows = self._rows(holders, fields, selection.passes(of.filters))
        ending = f"WHERE {quoted(fields[0])} IS NOT NULL" if is_for_concepts else "ORDER BY ALL"
        return dict(zip(fields, map(_filled, selection.fetch(f"{rows} {ending}")), strict=True))

    def containing(self, of: Containing) -> ConceptSet:
        concepts, selection = self._evaluate(of.concepts), Selection(self._index, self._evaluate)
        if not (holders := self._checked_holders(Wildcard(), (), of.filters, True)):
            return self._set_of([])
        conditions = f"{selection.passes(of.filters)} AND {selection.is_in(_COMPONENT, concepts)}"
        return self._set_of(selection.fetch(f"{self._rows(holders, ['refsetId'], conditions)} GROUP BY refsetId"))

    def history(self, concepts: ConceptSet, associations: Expression) -> ConceptSet:
        """What the associations link to these."""
        links = self._active(associations, _TARGET, _COMPONENT)
        return self._set_of([components[concepts.has(self._index, targets)] for targets, components in links])

    def _active(self, reference_sets: Expression, *fields: str) -> Iterator[list[Numbers]]:
        """The fields, for each reference set that has them."""
        for layout, held in self._holders(self._chosen(reference_sets), fields, fields == (_COMPONENT,)):
            yield from (self._index.members(layout.name, each, *fields) for each in held)

    def _set_of(self, parts: Sequence[Numbers]) -> ConceptSet:
        return ConceptSet.of_ids(self._index, np.concatenate([np.zeros(0, dtype=np.int64), *parts]))

    def _rows(self, holders: _Holders, fields: Sequence[str], conditions: str) -> str:
        def select(layout: Layout, reference_sets: list[int]) -> str:
            cells = ", ".join(quoted(name) for name in fields if _has(layout, [name]))
            table = self._index.release.table(layout.name)
            return f"SELECT {cells} FROM {table} WHERE {is_listed('refsetId', reference_sets)} AND {conditions}"

        union = " UNION ALL BY NAME ".join(select(*each) for each in holders)
        return f"SELECT {', '.join(map(quoted, fields))} FROM ({union})"

    def _chosen(self, reference_sets: Expression) -> ConceptSet | None:
        """None for all, even those that the release does not have as concepts."""
        return None if isinstance(reference_sets, Wildcard) else self._evaluate(reference_sets)

    def _checked_holders(
        self, reference_sets: Expression, fields: Sequence[str], filters: Sequence[Filter], is_for_concepts: bool
    ) -> _Holders:
        """It is an error if the reference sets have members, but none has the fields that are written."""
        chosen, needed = self._chosen(reference_sets), [*fields, *(each.field for each in filters)]
        must_be_concepts = is_for_concepts and set(fields) <= {_COMPONENT}
        holders = self._holders(chosen, needed, must_be_concepts)
        if not holders and (others := self._holders(chosen, (), must_be_concepts)):
            raise _missing_field(needed, [layout for layout, _ in others])
        return holders

    def _holders(self, chosen: ConceptSet | None, fields: Sequence[str], must_be_concepts: bool) -> _Holders:
        """The tables that have the fields. Where members must be concepts, that of languages is left unread."""
        index, layouts = self._index, self._index.release.reference_sets
        layouts = [
            each for each in layouts if _has(each, fields) and not (must_be_concepts and each.name == "language")
        ]
        index.release.prefetch(*(each.name for each in layouts))
        held = ((each, index.reference_sets(each.name)) for each in layouts)
        listed = ((each, (ids[chosen.has(index, ids)] if chosen else ids).tolist()) for each, ids in held)
        return [each for each in listed if each[1]]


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
