"""Violations as users see them. The objects of one are made only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from surnia import model as m
from surnia.model.arrays import Lists, ids
from surnia.model.printing import speller
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.profiles.findings import Evidence, Finding


class Violation(NamedTuple):
    """One place where an ontology leaves a profile."""

    axiom: m.Axiom | None = None
    """Without its annotations, unless the cause is formal. None if the fault lies in no axiom."""
    expression: m.Term | None = None
    """The offending part, where that is less than the axiom."""
    file: str | None = None
    line: int | None = None
    because: tuple[m.Axiom, ...] = ()
    """The other axioms that are to blame, such as those that make a property non-simple or a chain irregular."""
    detail: str | None = None
    """What is at fault, where that is no term: a triple, the ontology's IRI."""


class ViolationGroup:
    """The violations that have one cause."""

    cause: str
    profiles: frozenset[str]
    """Those that the cause rules out. What rules out DL rules out all."""
    formal: bool
    """Whether the cause is a matter of names, declarations, annotations or syntax, and not of logical content."""
    count: int
    """Of axioms; for a formal cause, of entities, literals or places in a file."""
    is_undeclared: bool
    """Whether the cause is that entities are not declared."""

    def __init__(
        self, store: AxiomStore, source: Finding | list[Reason], profiles: frozenset[str], *, formal: bool
    ) -> None:
        """The `source` is what a check has found, or what readers have noted with one cause."""
        self._store, self._source, self.profiles, self.formal = store, source, profiles, formal
        if isinstance(source, Finding):
            self.cause, self.count, self.is_undeclared = source.cause, len(source.items), source.undeclared
        else:
            self.cause, self.count, self.is_undeclared = source[0].cause, len(source), False

    def occurrences(self, limit: int | None = None) -> list[Violation]:
        """All the violations, or the first few."""
        if isinstance(self._source, Finding):
            return [Violation(*row) for row in _rows(self._store, self._source, limit, self._store.table.terms)]
        return [Violation(each.axiom, None, each.file, each.line, (), each.detail) for each in self._source[:limit]]

    def as_json(self) -> list[dict[str, Any]]:
        """The fields of all violations, with terms in functional syntax. Making no objects is several times quicker."""
        if isinstance(self._source, Finding):
            table = self._store.table
            rows = _rows(self._store, self._source, None, lambda terms: table.evaluate(terms, speller(table)))
        else:
            rows = [(axiom and str(axiom), *rest) for axiom, *rest in self.occurrences()]
        return [dict(zip(Violation._fields, row, strict=True)) for row in rows]

    def __getstate__(self) -> dict[str, object]:
        """A check's way to find the evidence cannot be pickled, so all of it is found now."""
        source = self._source
        if isinstance(source, Finding):
            evidence = map(source.explain, source.items.tolist())
            terms = Lists.from_lists([(holder, part, *because) for holder, part, because in evidence])
            terms = terms._replace(members=self._store.ids_when_pickled(terms.members))
            source = source._replace(items=ids(range(self.count)), explain=partial(_recorded, terms))
        return {**vars(self), "_source": source}

    def __str__(self) -> str:
        if not self.is_undeclared:
            return f"{self.cause} ({self.count:,})"
        kind = self.cause.removeprefix("an undeclared ")
        plural = kind[:-1] + "ies" if kind.endswith("y") else kind + ("es" if kind.endswith("s") else "s")
        return f"1 {kind} is undeclared" if self.count == 1 else f"{self.count:,} {plural} are undeclared"

    def __repr__(self) -> str:
        return f"<ViolationGroup: {self}>"


def _recorded(evidence: Lists, position: int) -> Evidence:
    holder, part, *because = evidence.of(position).tolist()
    return Evidence(holder, part, because)


def _rows(
    store: AxiomStore, finding: Finding, limit: int | None, convert: Callable[[list[int]], list[Any]]
) -> list[tuple[Any, ...]]:
    evidence = [finding.explain(item) for item in finding.items[:limit].tolist()]
    wanted = [term for holder, part, because in evidence for term in (holder, part, *because)]
    terms = dict(zip(wanted, convert(wanted), strict=True))
    origins = store.origins(ids([each.holder for each in evidence]))
    rows = []
    for (holder, part, because), (file, line) in zip(evidence, origins, strict=True):
        axiom = terms[holder]
        if store.table.constructor(holder) is m.Annotation:
            axiom, file = None, next((each.name for each in store.documents if holder in each.annotations), None)
        blamed = tuple(terms[other] for other in because)
        rows.append((axiom, None if part == holder else terms[part], file, line, blamed, None))
    return rows
