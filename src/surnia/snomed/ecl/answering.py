"""From a parsed constraint and a release to the result."""

from __future__ import annotations

import weakref
from typing import cast

import numpy as np

from surnia.model.arrays import where
from surnia.monitoring.monitor import Monitor
from surnia.results.columns import Column
from surnia.results.result import Provenance
from surnia.snomed.ecl.evaluation import Evaluation
from surnia.snomed.ecl.index import Index
from surnia.snomed.ecl.result import EclResult
from surnia.snomed.ecl.syntax import Expression, MemberOf
from surnia.snomed.rf2.release import Release

_INDEXES = weakref.WeakKeyDictionary[Release, Index]()


def index_of(release: Release) -> Index:
    """It lasts as long as the release."""
    return _INDEXES.get(release) or _INDEXES.setdefault(release, Index(cast(Release, weakref.proxy(release))))


def answer(release: Release, expression: Expression, monitor: Monitor) -> EclResult:
    with (index := index_of(release)).used_with(monitor), monitor.phase("evaluating"):
        evaluation = Evaluation(index)
        if isinstance(expression, MemberOf) and expression.fields:
            columns = _with_terms(index, evaluation.members.table(expression))
        else:
            positions = where(evaluation.concepts(expression).mask & index.is_present)
            columns = {"id": index.ids.take(positions), "term": index.terms(positions)}
        inferred = index.inferred
        return EclResult(columns, Provenance("ecl", inferred.origin, inferred.reasons), evaluation.warnings())


def _with_terms(index: Index, columns: dict[str, Column]) -> dict[str, Column]:
    first = next(iter(columns.values()))
    if first.dtype != np.int64 or "term" in columns:
        return columns
    (positions, is_real), terms = index.find(first), np.empty(len(first), dtype=object)
    terms[is_real] = index.terms(positions[is_real])
    return {**columns, "term": terms}
