"""Mapping assertions: each makes one triple from every row of a query over the tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from surnia.mappings.branches import Branch
from surnia.mappings.fields import Field
from surnia.sparql.schema import BETWEEN_CLASSES
from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.constants import IRI
from surnia.sql.terms import Term

CHILD, PARENT = -1, -2  # the numbers of an assertion's scans


class Assertion(NamedTuple):
    name: str  # for messages
    rows: Branch
    subject: Term
    predicate: Term
    object: Term
    graph: Term | None = None
    field: Field | None = None  # the column that the object is, if the mapping leaves its datatype open

    @property
    def is_class_axiom(self) -> bool:
        """Whether each row relates two named classes, as in a table of ancestors."""
        is_relation = not self.predicate.arguments and self.predicate.texts[0] in BETWEEN_CLASSES
        return is_relation and self.subject.kind == self.object.kind == IRI and not self.graph


class Mappings(NamedTuple):
    assertions: list[Assertion]
    prefixes: dict[str, str]


def assertion(
    name: str,
    scans: Mapping[int, tree.Table],
    condition: sql.Scalar,
    subject: Term,
    predicate: Term,
    target: Term | Field,
    graph: Term | None = None,
) -> Assertion:
    """A row with NULL in a column that the terms use makes no triple."""
    term, field = (target.literal(), target) if isinstance(target, Field) else (target, None)
    columns = sorted(tree.used(*(a for each in (subject, predicate, term, graph) if each for a in each.arguments)))
    checks = [sql.not_null(column) for column in columns if column.name not in scans[column.number].required]
    return Assertion(name, Branch(scans, [condition, *checks], {}), subject, predicate, term, graph, field)
