"""Filters on concepts, descriptions and members, as conditions that DuckDB tests on the release's tables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from surnia.model.arrays import Numbers
from surnia.snomed.ecl import search
from surnia.snomed.ecl.concept_set import ConceptSet
from surnia.snomed.ecl.index import Index
from surnia.snomed.ecl.syntax import (
    Boolean,
    Dialects,
    Expression,
    Filter,
    FilterConstraint,
    Languages,
    Number,
    Strings,
    Times,
    Wildcard,
)
from surnia.sql.dialect import quoted

if TYPE_CHECKING:
    from surnia.results.columns import Column

Evaluate = Callable[[Expression], ConceptSet]

_METADATA = ("moduleId", "typeId", "definitionStatusId", "refsetId", "acceptabilityId")
_MOST_LISTED = 50  # ids that are spelled out, which lets DuckDB skip blocks of rows


class Selection:
    """One query: its conditions, and the sets of ids that they need."""

    def __init__(self, index: Index, evaluate: Evaluate, table: str = "member") -> None:
        self._index, self._evaluate, self._table, self._given = index, evaluate, table, dict[str, Numbers]()

    def fetch(self, sql: str) -> list[Column]:
        return self._index.fetch(sql, self._given)

    def is_in(self, cell: str, concepts: ConceptSet) -> str:
        if len(ids := concepts.ids(self._index)) <= _MOST_LISTED:
            return is_listed(cell, ids.tolist())
        self._given[name := f"given_{len(self._given)}"] = ids
        return f"{cell} IN (FROM {name})"

    def passes(self, filters: Sequence[Filter]) -> str:
        """Descriptions and members must be active, unless a filter is about that."""
        conditions = [self._condition(each) for each in filters]
        if self._table != "concept" and not any(each.field == "active" for each in filters):
            conditions.append("active")
        return " AND ".join(f"({each})" for each in conditions)

    def _condition(self, given: Filter) -> str:
        """A cast changes nothing where the field has the type of the value. An empty field equals nothing."""
        cell, operator = quoted(given.field), "=" if given.operator == "!=" else given.operator
        match given.value:
            case Number(value):
                return f"TRY_CAST({cell} AS DOUBLE) {given.operator} '{value}'::DOUBLE"
            case Boolean(value):
                holds = "true" if value is None else f"TRY_CAST({cell} AS BOOLEAN) = {value}"
            case Times(times):
                time = f"TRY_CAST({cell} AS BIGINT)"
                is_unset = f"coalesce({cell}::VARCHAR, '') = ''" if "=" in operator else "false"
                holds = " OR ".join(f"{time} {operator} {each}" if each else is_unset for each in times)
            case Strings() as strings if self._table == "description":
                holds = _term_matches(strings, self._index.languages)
            case Strings() as strings:
                holds = search.matches(f"coalesce({cell}::VARCHAR, '')", strings)
            case Languages(codes):
                holds = _is_in_language(codes)
            case Dialects(dialects):
                either = " OR ".join(self._in_dialect(*each) for each in dialects)
                table = self._index.release.table("language")
                holds = f"id IN (SELECT referencedComponentId FROM {table} WHERE active AND ({either}))"
            case expression:
                holds = self._is_one_of(f"TRY_CAST({cell} AS BIGINT)", expression, given.field)
        return f"({holds}) IS NOT TRUE" if given.operator == "!=" else holds

    def _in_dialect(self, dialect: Expression, acceptability: Expression | None) -> str:
        is_member = self._is_one_of("refsetId", dialect, "refsetId")
        return f"{is_member} AND {self._is_one_of('acceptabilityId', acceptability or Wildcard(), 'acceptabilityId')}"

    def _is_one_of(self, cell: str, expression: Expression, field: str) -> str:
        """Any value of metadata will do for `*`, even one that the release does not have as a concept."""
        if isinstance(expression, Wildcard) and field in _METADATA:
            return "true"
        return self.is_in(cell, self._evaluate(expression))


def filtered(index: Index, evaluate: Evaluate, concepts: ConceptSet, constraint: FilterConstraint) -> ConceptSet:
    selection = Selection(index, evaluate, constraint.table)
    conditions, concept = selection.passes(constraint.filters), "id" if constraint.table == "concept" else "conceptId"
    if np.count_nonzero(concepts.mask) < len(concepts.mask) // 4:  # for more, the join costs more than it saves
        conditions += f" AND {selection.is_in(concept, concepts)}"
    (found,) = selection.fetch(f"SELECT {concept} FROM {index.release.table(constraint.table)} WHERE {conditions}")
    return concepts & ConceptSet.of_ids(index, found)


def is_listed(cell: str, ids: Iterable[int]) -> str:
    return f"{cell} IN ({listed})" if (listed := ", ".join(map(str, ids))) else "false"


def _term_matches(strings: Strings, languages: frozenset[str]) -> str:
    """By the alphabet of each description's language. Each pattern takes time to compile, so none is there in vain."""
    usual, cases = search.matches("term", strings), ""
    for codes, alphabet in search.ALPHABETS.items():
        if languages.intersection(codes) and (own := search.matches("term", strings, alphabet)) != usual:
            cases += f" WHEN {_is_in_language(codes)} THEN {own}"
    return f"CASE{cases} ELSE {usual} END" if cases else usual


def _is_in_language(codes: Iterable[str]) -> str:
    return f"lower(languageCode) IN ({', '.join(map(repr, codes))})"
