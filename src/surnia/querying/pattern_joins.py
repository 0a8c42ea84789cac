"""The matches of triple patterns as tables of ids, and their join."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, permutations
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, mask_of
from surnia.monitoring.polling import poll
from surnia.rl.literals import Literals
from surnia.rl.tables import Tables
from surnia.sparql.algebra import Triple, Variable, expression_of
from surnia.sparql.output import Output
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import Plan
from surnia.sql import scalars as sql
from surnia.sql import tree
from surnia.sql.constants import BLANK, IRI, Constant

Matches = dict[Variable, Ids]  # the columns of a pattern's table; one without variables has a dummy

_HOLDS = Variable(" holds")
_NUMBERS = count()


class Shown(NamedTuple):
    """Where a variable is in a join, and at least the nodes that are there."""

    column: sql.Column
    nodes: Ids


class PatternJoins:
    def __init__(self, tables: Tables, literals: Literals) -> None:
        self._tables, self._literals, self._table = tables, literals, literals.table

    def matches(self, triple: Triple, ends: Sequence[int | None], rows: Ids) -> Matches:
        first: dict[Variable, int] = {}
        for place, (slot, end) in enumerate(zip(triple, ends, strict=True)):
            if isinstance(slot, Constant) and slot.kind not in (IRI, BLANK) and expression_of(slot) is None:
                rows = rows[self._have_value(rows[:, place], slot)]
                rows = rows[np.unique(rows[:, :2], axis=0, return_index=True)[1]]  # it may have several spellings
            elif end is not None:
                rows = rows[rows[:, place] == end]
            elif isinstance(slot, Variable) and first.setdefault(slot, place) != place:
                rows = rows[rows[:, place] == rows[:, first[slot]]]
        return {name: rows[:, place] for name, place in first.items()} or {_HOLDS: np.zeros_like(rows[:1, 0])}

    def _have_value(self, nodes: Ids, literal: Constant) -> Mask:
        literals = distinct(self._table.only(nodes, m.Literal))
        return np.isin(nodes, literals[self._literals.equal_to(literals, literal.text, literal.kind)])

    def _values(self, nodes: Ids) -> Ids:
        """One node for all the literals that have one value."""
        literal = self._table.are(nodes, m.Literal)
        if not literal.any():
            return nodes
        keys, (spelled, positions) = nodes.copy(), np.unique(nodes[literal], return_inverse=True)
        keys[literal] = self._literals.canonical(ids(spelled))[0][positions]
        return keys

    def joined(self, matches: Sequence[Matches], counted: bool) -> tuple[tree.Node, dict[Variable, Shown]]:
        """A variable is joined by value, and spelled as in the shortest table that has it."""
        matches = self._narrowed(sorted(matches, key=_length))
        if not all(map(_length, matches)):
            return tree.EMPTY, {}
        scans, conditions, shown = [], [], dict[Variable, Shown]()
        keys: dict[Variable, sql.Column] = {}
        for each in matches:
            poll()
            shared = [name for name in each if sum(name in other for other in matches) > 1]
            columns = {(name, True): self._values(each[name]) for name in shared}
            columns |= {(name, False): each[name] for name in each if name not in shown}
            rows = np.column_stack(list(columns.values()))
            if counted and any(name in shown and (columns[name, True] != each[name]).any() for name in shared):
                rows = np.unique(rows, axis=0)
            scans.append(scan := self._stored(rows))
            for (variable, is_key), column in zip(columns, scan.columns, strict=True):
                if not is_key:
                    shown[variable] = Shown(column, each[variable])
                elif keys.setdefault(variable, column) != column:
                    conditions.append(sql.equal(column, keys[variable]))
        return tree.join(scans, *conditions), shown

    def _narrowed(self, matches: list[Matches]) -> list[Matches]:
        """Without the rows that a semi-join shows to have no partner: it costs less than storing them."""
        for this, other in permutations(range(len(matches)), 2):
            poll()
            for name in matches[this].keys() & matches[other].keys():
                offered = self._values(matches[this][name])
                keys = self._values(matches[other][name])
                kept = mask_of(offered, len(self._table))[keys]
                matches[other] = {variable: column[kept] for variable, column in matches[other].items()}
        return matches

    def _stored(self, rows: Ids) -> tree.Scan:
        name, columns = f"pattern_{next(_NUMBERS)}", [f"c{at}" for at in range(rows.shape[1])]
        self._tables.create(name, columns)
        table = tree.Table((name,), dict.fromkeys(columns, sql.INTEGER), required=columns)
        self._tables.database.entrust(name, table)
        self._tables.insert(name, rows)
        return tree.scan(table)

    def count(self, matches: Sequence[Matches], visible: Sequence[Variable]) -> int:
        """How many distinct answers there are."""
        node, shown = self.joined(matches, False)
        if tree.is_empty(node):
            return 0
        plan = Plan("SELECT", (), Solutions(node, {}))
        columns = [shown[name].column for name in visible]
        text, parameters = Output(self._tables.database, plan).select(columns or [sql.TRUE])
        return int(self._tables.run(f"SELECT count(*) FROM (SELECT DISTINCT * FROM ({text}) f) f", parameters)[0][0])


def _length(matches: Matches) -> int:
    return len(next(iter(matches.values())))
