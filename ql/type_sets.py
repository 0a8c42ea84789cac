"""Which class expressions the data gives one and the same individual, found by SQL."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from surnia.mappings.branches import Branch
from surnia.model.arrays import Mask, mask_of, where
from surnia.ql.unfolding import CLASS, START, Source, Unfolding, gathered, placed
from surnia.sparql import solutions
from surnia.sparql.aggregates import grouped as aggregated
from surnia.sparql.algebra import Aggregate, Variable
from surnia.sparql.output import Output, Row
from surnia.sparql.solutions import Solutions
from surnia.sparql.translation import Plan
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import Constant
from surnia.sql.database import Database

_FEW = 10_000


def rows_of(
    database: Database, found: Solutions, variables: Sequence[Variable], limit: int | None = None
) -> Iterator[Row]:
    if tree.is_empty(found.node):
        return iter(())
    node = found.node if limit is None else tree.Slice(found.node, (), limit, 0)
    return Output(database, Plan("SELECT", tuple(variables), found._replace(node=node))).rows()


def nodes_of(unfolding: Unfolding, source: Source, among: Mask) -> list[int]:
    """Those that a source gives. For codes in a column, the data is asked which occur."""
    if source.leads is not None or source.node is not None:
        return [node for node in source.leads or [source.node or 0] if among[node]]
    tbox, each = unfolding.tbox, source.assertion
    classes = where(among & tbox.is_class)
    # A few classes show whether the template can give any, which saves reading the table.
    if not source.is_coded or (len(classes) <= _FEW and not unfolding.within(source, among)):
        return []
    codes = solutions.distinct(
        Branch(each.rows.scans, each.rows.conditions, {CLASS: rdf.value_of(each.object)}).solutions()
    )
    if tree.is_empty(codes.node):
        return []
    statement = Output(unfolding.database, Plan("SELECT", (), codes)).select([codes.bindings[CLASS].terms[0].text])
    found = tbox.classes_named(iri for batch in unfolding.database.batches(*statement) for (iri,) in batch)
    return list(found[among[found]].tolist())


def type_sets(
    unfolding: Unfolding, sources: Sequence[tuple[Source, list[int]]]
) -> Iterator[tuple[Constant, list[int]]]:
    """Each set of two or more of the given nodes that some individual has, with one such individual."""
    branches = []
    for source, nodes in sources:
        if nodes and (typed := unfolding.typed(source)):
            rows, node = typed
            chosen = sql.TRUE if isinstance(node, sql.Const) else sql.listed(node, nodes)
            if source.leads is not None:
                rows = unfolding.within(source, mask_of(nodes, unfolding.tbox.graph.size))[0]
            branches.append(rows.where(chosen).placing(CLASS, rdf.value_of(rdf.Term(rdf.INTEGER, (node,)))))
    branches = gathered(branches)

    def grouped(rows: Solutions, *operators: tuple[str, str]) -> tuple[Solutions, list[sql.Column]]:
        projection, stored = solutions.store(rows)
        node, keys = stored[CLASS].terms[0].arguments[0], tuple(sorted(tree.used(*stored[START].scalars)))
        columns = [sql.column(operator, sql_type) for operator, sql_type in operators]
        calls = tuple(sql.call(operator, sql_type, node) for operator, sql_type in operators)
        return Solutions(tree.Group(projection, keys, tuple(columns), calls), {START: stored[START]}), columns

    def everything() -> Solutions:
        return solutions.union(each.solutions() for each in placed(branches, (START, START), (CLASS, CLASS)))

    if not branches or (len(branches) == 1 and tree.is_key((only := everything()).node, _plain(only.bindings[START]))):
        return
    # Finding the individuals with two types first is much cheaper than listing the types of all.
    bounds, (least, greatest) = grouped(everything(), ("min", sql.INTEGER), ("max", sql.INTEGER))
    if not any(rows_of(unfolding.database, bounds.where(sql.test("<>", least, greatest)), [START], 1)):
        return
    listed, (members,) = grouped(everything(), ("number_set", sql.TEXT))
    listed = listed.where(sql.test("contains", members, sql.text(" ")))
    sets = Solutions(listed.node, {CLASS: rdf.value_of(rdf.Term(rdf.STRING, (members,)))})
    examples = aggregated(sets, [CLASS], [(START, Aggregate("MIN", False, START, ""), [listed.bindings[START]])])
    for individual, numbers in rows_of(unfolding.database, examples, [START, CLASS]):
        assert individual and numbers
        yield individual, [int(each) for each in numbers.text.split()]


def _plain(value: rdf.Value) -> set[sql.Column]:
    return {each for each in value.scalars if isinstance(each, sql.Column)}
