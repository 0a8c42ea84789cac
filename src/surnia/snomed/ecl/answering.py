"""From a parsed constraint and a release to the result."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

import numpy as np

from surnia.errors import InputError
from surnia.model.arrays import is_among, where
from surnia.model.reason import Reason
from surnia.monitoring.monitor import Monitor
from surnia.results.columns import Column
from surnia.results.result import Provenance
from surnia.snomed.ecl.evaluation import Evaluation
from surnia.snomed.ecl.index import Index
from surnia.snomed.ecl.parser import parse
from surnia.snomed.ecl.result import EclResult
from surnia.snomed.ecl.syntax import Expression, MemberOf
from surnia.snomed.rf2.release import Release, release_of, unreported_warnings

if TYPE_CHECKING:
    from surnia.model.store import AxiomStore
    from surnia.reasoning.revisions import Revisions

_NOT_RELEASED = "ECL leaves out an axiom that is neither in the release nor in a delta"
_INDEXES = weakref.WeakKeyDictionary[Release, Index]()


def index_of(release: Release) -> Index:
    """It lasts as long as the release."""
    return _INDEXES.get(release) or _INDEXES.setdefault(release, Index(cast(Release, weakref.proxy(release))))


def parsed(text: object) -> Expression:
    """What a caller from Python gave."""
    if not isinstance(text, str):
        raise InputError(f"expected the text of an expression constraint, not {type(text).__name__}")
    return parse(text)


def answer_in(revisions: Revisions, text: str) -> EclResult:
    """Over the release that a knowledge base was loaded from."""
    expression = parsed(text)
    release, left_out = revisions.derived(answer_in, lambda: release_in(revisions.store))
    return answer(release, expression, revisions.monitor, left_out)


def new_warnings(revisions: Revisions) -> list[Reason]:
    """About the tables that have been read since the last call."""
    reported = revisions.derived(new_warnings, set[Reason])
    reported.update(found := [each for each in unreported_warnings(revisions.store) if each not in reported])
    return found


def release_in(store: AxiomStore) -> tuple[Release, list[Reason]]:
    """With a reason for each axiom about classes or properties that it does not have."""
    if not (release := release_of(store)) or not release.loaded:
        hint = "load its zip or its folder, or the database that `tabulate` wrote of it"
        raise InputError("ECL needs a SNOMED CT release in RF2, and this ontology was not read from one", hint=hint)
    change = store.since(release.loaded)
    if len(change.removed):
        cause = "ECL is answered over the release, and some of its axioms have been removed"
        raise InputError(cause, hint="load the release with a delta that retires them")
    added = change.added[is_among(change.added, store.schema)] if len(change.added) else change.added
    return release, store.reasons_for(added, [_NOT_RELEASED] * len(added))


def answer(release: Release, expression: Expression, monitor: Monitor, left_out: Sequence[Reason] = ()) -> EclResult:
    with (index := index_of(release)).used_with(monitor), monitor.phase("evaluating"):
        release.prefetch("concept", "relationship", "description", "language")
        evaluation = Evaluation(index)
        if isinstance(expression, MemberOf) and expression.fields:
            columns = _with_terms(index, evaluation.members.table(expression))
        else:
            positions = where(evaluation.concepts(expression).mask & index.is_present)
            columns = {"id": index.ids.take(positions), "term": index.terms(positions)}
        provenance = Provenance("ecl", index.inferred.origin, index.inferred.reasons).qualified(left_out)
        return EclResult(columns, provenance, evaluation.warnings())


def _with_terms(index: Index, columns: dict[str, Column]) -> dict[str, Column]:
    first = next(iter(columns.values()))
    if first.dtype != np.int64 or "term" in columns:
        return columns
    (positions, is_real), terms = index.find(first), np.empty(len(first), dtype=object)
    terms[is_real] = index.terms(positions[is_real])
    return {**columns, "term": terms}
