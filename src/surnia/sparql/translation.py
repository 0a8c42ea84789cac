"""From the SPARQL algebra to a query tree, over a provider of basic graph patterns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import NamedTuple, Protocol

from surnia.errors import InputError
from surnia.sparql import algebra, solutions
from surnia.sparql.aggregates import grouped, with_empty_groups
from surnia.sparql.algebra import Variable, mentioned
from surnia.sparql.expressions import ROW, Evaluator
from surnia.sparql.impossible_joins import Kinds, mismatched_joins, mismatches_in
from surnia.sparql.order import sort_keys
from surnia.sparql.parser import shallow
from surnia.sparql.paths import Paths
from surnia.sparql.polarity import MIXED, NEGATIVE, POSITIVE, only_shows_counts, polarity_in
from surnia.sparql.solutions import Bindings, Solutions
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import BLANK, IRI, Constant

TRIPLE = (Variable("subject"), Variable("predicate"), Variable("object"))
_Order = tuple[tuple[sql.Scalar, bool], ...]


class Provider(Protocol):
    joins_by_value: bool  # within a basic graph pattern; if not, by term

    def match(
        self, triples: Sequence[algebra.Triple], graph: algebra.Slot | None, wanted: frozenset[Variable], counted: bool
    ) -> Solutions:
        """The matches of a basic graph pattern, in the default graph (None) or a named one, in fresh columns.

        Only the `wanted` variables are seen outside the pattern, and each must be bound for certain. If `counted`,
        there is one row for each way to bind all the variables; if not, repeats do not matter.
        """

    def graphs(self, name: algebra.Slot) -> Solutions:
        """One solution for each named graph that the slot matches."""

    def kinds(self, triple: algebra.Triple, graph: algebra.Slot | None) -> Kinds:
        """At least the kinds of term that each variable has in the matches of one pattern."""

    def is_closed(self, predicate: str) -> bool:
        """Whether its triples are reflexive and transitive as they are, so that a path needs no recursion."""


class Plan(NamedTuple):
    """An ASK has no variables, and at most one row. A CONSTRUCT has those of TRIPLE."""

    form: str
    variables: tuple[Variable, ...]
    solutions: Solutions
    warnings: tuple[str, ...] = ()
    prefixes: Mapping[str, str] = MappingProxyType({})  # for writing a graph
    must_be_complete: algebra.Query | None = None  # has the patterns of which a missing match can make a row false
    has_counts: bool = False  # which a missing match of another pattern makes too low
    unmatched: tuple[tuple[algebra.Triple, ...], ...] = ()  # the basic graph patterns that cannot match


def translate(query: algebra.Query, provider: Provider) -> Plan:
    context = _Context(provider, query, None, {}, [], [], [], [])
    with shallow():
        blank = any(variable.name.startswith(" ") for variable in mentioned(query.template))
        found = context.select(query.select, query.form == "SELECT" or blank)
        variables = query.select.variables
        if query.form == "ASK":
            variables, found = (), Solutions(tree.Slice(found.node, (), 1, 0), {})
        elif query.form == "CONSTRUCT":
            variables, found = TRIPLE, _constructed(found, query.template, blank)
    warnings, patterns = tuple(dict.fromkeys(context.warnings)), tuple(dict.fromkeys(context.must_be_complete))
    whole = algebra.Query("ASK", algebra.Select(algebra.Union(patterns), ())) if patterns else None
    return Plan(
        query.form, variables, found, warnings, query.prefixes, whole, bool(context.counts), (*context.unmatched,)
    )


class _Context(NamedTuple):
    """Within `GRAPH ?g`, `graph` is a variable that the query cannot name, so that all graphs are matched at once.

    Solutions either bind it for certain, or leave it out and hold in every graph.
    """

    provider: Provider
    query: algebra.Query
    graph: algebra.Slot | None
    outer: Bindings  # inside EXISTS, the solution that is being tested
    warnings: list[str]
    must_be_complete: list[algebra.Pattern]
    counts: list[algebra.Group]
    unmatched: list[tuple[algebra.Triple, ...]]
    polarity: int = POSITIVE

    def under(self, polarity: int) -> _Context:
        return self._replace(polarity=self.polarity * polarity)

    def pattern(self, pattern: algebra.Pattern, wanted: frozenset[Variable], counted: bool) -> Solutions:
        """`wanted` has the variables that occur outside the pattern."""
        match pattern:
            case algebra.Basic(triples):
                found = self._match(triples, wanted, counted) if triples else solutions.ONE
                if tree.is_empty(found.node):
                    self.unmatched.append(triples)
                    kinds = partial(self.provider.kinds, graph=self.graph)
                    self.warnings.extend(mismatches_in(triples, kinds, self.provider.joins_by_value))
                return found
            case algebra.PathPattern(start, path, end):
                return self._path(start, path, end, ())
            case algebra.Join(left, algebra.PathPattern(start, path, end) as right):
                first = self.pattern(left, wanted | mentioned(right), counted)
                return solutions.join(first, self._partner(self._path(start, path, end, _required(left)), first))
            case algebra.Join(left, right):
                first = self.pattern(left, wanted | mentioned(right), counted)
                return solutions.join(
                    first, self._partner(self.pattern(right, wanted | mentioned(left), counted), first)
                )
            case algebra.LeftJoin(left, right, condition):
                first = self.in_each_graph(self.pattern(left, wanted | mentioned(right, condition), counted))
                second = self.under(MIXED).pattern(right, wanted | mentioned(left, condition), counted)
                second = self._substituted(self._partner(second, first), first)
                return solutions.left_join(
                    first, second, lambda both: self._on(both).join_condition(condition or _TRUE)
                )
            case algebra.Minus(left, right):
                first = self.in_each_graph(self.pattern(left, wanted | mentioned(right), counted))
                second = self._partner(self.under(NEGATIVE).pattern(right, mentioned(left, *self.outer), False), first)
                return solutions.minus(first, self._substituted(second, first), mentioned(self.graph))
            case algebra.Union(branches):
                return solutions.union([self.in_each_graph(self.pattern(each, wanted, counted)) for each in branches])
            case algebra.Filter(inner, condition):
                if isinstance(inner, algebra.Group):
                    self.warnings.extend(
                        _UNGROUPED.format(v.name) for v in algebra.needed(condition) if v not in inner.keys
                    )
                found = self._ready_for(self.pattern(inner, wanted | mentioned(condition), counted), condition)
                holds = (evaluator := self._on(found.bindings, condition)).condition(condition)
                node = evaluator.source(found.node, holds)
                return solutions.NONE if tree.is_empty(node) else found._replace(node=node)
            case algebra.Extend(inner, variable, expression):
                return self._extend(inner, variable, expression, wanted, counted)
            case algebra.Data(variables, rows):
                return solutions.data(variables, rows)
            case algebra.Graph(name, inner):
                return self._graph(name, inner, wanted, counted)
            case algebra.Group():
                return self._group(pattern)
            case algebra.Select():
                outer = {name: value for name, value in self.outer.items() if name in pattern.variables}
                return self._replace(outer=outer).select(pattern, counted)

    def select(self, select: algebra.Select, counted: bool) -> Solutions:
        sliced = select.limit is not None or select.offset > 0
        variables = frozenset(select.variables) | mentioned(self.graph)
        cuts_by_rank = sliced and (bool(select.order) or self.polarity != POSITIVE)
        found = self.under(MIXED if cuts_by_rank else POSITIVE).pattern(
            select.pattern, variables | mentioned(select.order), (counted or sliced) and not select.distinct
        )
        found = self._ready_for(self._substituted(found) if sliced else found, select.order)
        if sliced and self.graph in found.bindings:  # it would have to count within each graph
            raise InputError("LIMIT or OFFSET within GRAPH and a variable is not supported", "query")
        if select.distinct and mentioned(select.order) <= variables:
            found = solutions.distinct(found.only(variables))
        evaluator = self._on(found.bindings)
        order = tuple((key, down) for each, down in select.order for key in sort_keys(evaluator.operand(each)))
        found = found._replace(node=evaluator.source(found.node))
        if select.distinct and not mentioned(select.order) <= variables:
            found, order = _first_occurrences(found.only(variables), order)
        if tree.is_empty(found.node) or not (order or sliced):
            return found.only(variables)
        if self.outer and order:  # SQLite's ORDER BY cannot read the columns around an EXISTS
            found, order = _with_keys(found, order)
        return Solutions(tree.Slice(found.node, order, select.limit, select.offset), found.bindings).only(variables)

    def _match(self, triples: tuple[algebra.Triple, ...], wanted: frozenset[Variable], counted: bool) -> Solutions:
        seen = (wanted & mentioned(triples)) | mentioned(self.graph)
        if isinstance(name := triples[0].predicate, Constant) and name in self.query.listed:
            self.must_be_complete.append(algebra.Basic(()))  # what was not read could take a pair off the list
            return solutions.listed(triples[0].subject, self.query.listed[name], triples[0].object).only(seen)
        if self.polarity != POSITIVE:
            pattern = algebra.Basic(triples)
            placed = pattern if self.graph is None else algebra.Graph(self.graph, pattern)
            self.must_be_complete.append(algebra.Select(placed, tuple(sorted(seen))))
        return self.provider.match(triples, self.graph, seen, counted).only(seen)

    def _partner(self, found: Solutions, left: Solutions) -> Solutions:
        """The right side of a join, with a warning if it can agree with no solution of the left."""
        self.warnings.extend(mismatched_joins(left.bindings, found.bindings))
        return found

    def _graph(
        self, name: algebra.Slot, inner: algebra.Pattern, wanted: frozenset[Variable], counted: bool
    ) -> Solutions:
        """Section 18.6: the inside does not see the graph's variable, and a graph that is not there has no solution."""
        if tree.is_empty(self.provider.graphs(active := algebra.fresh()).node):
            self.warnings.append(_NO_GRAPHS)
        if isinstance(name, Constant):
            found = self._replace(graph=name).pattern(inner, wanted, counted)
            return found if _required(inner) else solutions.join(found, self.provider.graphs(name))
        context = self._replace(graph=active)
        found = context.in_each_graph(context.pattern(inner, wanted | {name}, counted))
        return solutions.placed(found, (active, name)).only(found.bindings.keys() - {active} | {name})

    def in_each_graph(self, found: Solutions) -> Solutions:
        if isinstance(self.graph, Variable) and self.graph not in found.bindings:
            return solutions.join(found, self.provider.graphs(self.graph))
        return found

    def _ready_for(self, found: Solutions, expressions: object) -> Solutions:
        """An EXISTS is tested in the graph of its solution."""
        return (
            self.in_each_graph(found)
            if any(isinstance(e, algebra.Exists) for e in algebra.parts(expressions))
            else found
        )

    def _substituted(self, found: Solutions, left: Solutions = solutions.ONE) -> Solutions:
        """Within EXISTS, the tested solution's variables are constants (section 18.6).

        To compare with them at the end does the same, but for what is sliced, or is on the right of OPTIONAL or MINUS
        with a variable that the `left` may leave unbound.
        """
        free = {name: value for name, value in self.outer.items() if not left.bindings.get(name, rdf.UNBOUND).certain}
        return found.where(solutions.compatible(free, found.bindings)) if free else found

    def _on(self, bindings: Bindings, condition: algebra.Expression | None = None) -> Evaluator:
        """`condition` is that of a FILTER, if the evaluator is for one."""
        visible = solutions.merged(bindings, self.outer)

        def exists(pattern: algebra.Pattern) -> sql.Scalar:
            context = self._replace(outer=visible).under(polarity_in(condition, pattern))
            inner = context.pattern(pattern, frozenset(visible), False)
            self.warnings.extend(mismatched_joins(visible, inner.bindings))
            return solutions.exists(inner, solutions.compatible(visible, inner.bindings))

        return Evaluator(visible, exists, self.query.base, self.warnings)

    def _path(
        self, start: algebra.Slot, path: algebra.Path, end: algebra.Slot, beside: Sequence[algebra.Triple]
    ) -> Solutions:
        def match(triples: Sequence[algebra.Triple]) -> Solutions:
            return self._match(tuple(triples), mentioned(*triples), True)

        step = path.operands[0] if path.operator in "*+" else None
        if isinstance(step, Constant) and self.provider.is_closed(step.text):
            if path.operator == "+":
                return match([algebra.Triple(start, step, end)])
            path = algebra.Path("?", (step,))
        return Paths(match, self.in_each_graph, self.graph, beside).between(start, path, end)

    def _extend(
        self,
        inner: algebra.Pattern,
        variable: Variable,
        expression: algebra.Expression,
        wanted: frozenset[Variable],
        counted: bool,
    ) -> Solutions:
        calls = [part for part in algebra.parts(expression) if isinstance(part, algebra.Apply)]
        volatile = any(call.function in ("RAND", "UUID", "STRUUID", "BNODE") for call in calls)
        found = self.pattern(inner, wanted | mentioned(expression), counted or volatile)
        found = self.in_each_graph(found) if volatile else self._ready_for(found, expression)
        if ROW not in found.bindings and any(call.function == "BNODE" and call.arguments for call in calls):
            found = _with_row(found)
        value = (evaluator := self._on(found.bindings)).value(expression)
        found = Solutions(evaluator.source(found.node), {**found.bindings, variable: value})
        # A value that is built on other computed values is computed once, or chains of BIND would double in size.
        if tree.is_empty(found.node) or not (volatile or (calls and len(list(sql.leaves(*value.scalars))) > 4)):
            return found
        return Solutions(*solutions.store(found, once=True))

    def _group(self, group: algebra.Group) -> Solutions:
        aggregates = [each for _, each in group.aggregates]
        everything = algebra.in_scope(group.pattern) if any(e.distinct and not e.argument for e in aggregates) else []
        counted = not all(each.distinct or each.function in ("MIN", "MAX", "SAMPLE") for each in aggregates)
        is_shown = self.polarity == POSITIVE and only_shows_counts(self.query.select, group)
        if is_shown and any(each.function == "COUNT" for each in aggregates):
            self.counts.append(group)
        context = self.under(POSITIVE if is_shown else MIXED)
        found = context.pattern(group.pattern, mentioned(group.keys, *aggregates, *everything), counted)
        found = self._ready_for(found, tuple(aggregates))
        evaluator = self._on(found.bindings)

        def arguments(each: algebra.Aggregate) -> list[rdf.Value]:
            given = [each.argument] if each.argument is not None else everything if each.distinct else []
            values = [evaluator.operand(argument) for argument in given]
            if each.function in ("SUM", "AVG") and each.argument is not None:
                evaluator.expect_number(each.argument, values[0])
            return values

        graph = [name for name in mentioned(self.graph) if name in found.bindings]
        given = [(name, each, arguments(each)) for name, each in group.aggregates]
        found = grouped(found._replace(node=evaluator.source(found.node)), [*group.keys, *graph], given)
        if graph and not group.keys:
            return with_empty_groups(self.provider.graphs(graph[0]), found, group.aggregates)
        return found


_TRUE = Constant(rdf.BOOLEAN, "true")
_UNGROUPED = "?{} is unbound in HAVING, which sees only what is grouped by; write the aggregate itself there"
_NO_GRAPHS = "GRAPH matches nothing: only a mapping makes named graphs, and those of an RDF file are merged"


def _required(pattern: algebra.Pattern) -> tuple[algebra.Triple, ...]:
    """Triples that each solution matches."""
    match pattern:
        case algebra.Basic(triples):
            return triples
        case algebra.Join(left, right):
            return _required(left) + _required(right)
        case algebra.LeftJoin(inner) | algebra.Minus(inner) | algebra.Filter(inner) | algebra.Extend(inner):
            return _required(inner)
    return ()


def _with_row(found: Solutions) -> Solutions:
    row = rdf.value_of(rdf.Term(rdf.STRING, (sql.call("uuid", sql.TEXT),)))
    return Solutions(*solutions.store(Solutions(found.node, {**found.bindings, ROW: row}), once=True))


def _with_keys(found: Solutions, order: _Order) -> tuple[Solutions, _Order]:
    """The same order, by columns of the solutions."""
    projection, bindings = solutions.store(found)
    keys = {key: sql.column("key", key.type) for key, _ in order}
    node = tree.Project(found.node, (*projection.columns, *keys.values()), (*projection.values, *keys), once=True)
    return Solutions(node, bindings), tuple((keys[key], descending) for key, descending in order)


def _first_occurrences(found: Solutions, order: _Order) -> tuple[Solutions, _Order]:
    """DISTINCT where the order is by something else: each solution stays where it first stood."""
    projection, bindings = solutions.store(found)
    rank, first = sql.column("position", sql.INTEGER), sql.column("position", sql.INTEGER)
    keys = [sql.call("descending" if down else "ascending", key.type, key) for key, down in order]
    numbered = sql.call("number_by", sql.INTEGER, *keys) if keys else sql.integer(0)
    ranked = tree.Project(found.node, (*projection.columns, rank), (*projection.values, numbered), once=True)
    node = tree.Group(ranked, projection.columns, (first,), (sql.call("min", sql.INTEGER, rank),))
    return Solutions(node, bindings).where(sql.not_null(first)), ((first, False),)


def _constructed(found: Solutions, template: Sequence[algebra.Triple], blank: bool) -> Solutions:
    """Each solution is paired with the numbers of the template's triples, so that the pattern is matched once."""
    if not template or tree.is_empty(found.node):
        return solutions.NONE
    found = _with_row(found) if blank else found
    number = sql.column("triple", sql.INTEGER)
    numbers = tree.Values((number,), tuple((at,) for at in range(len(template))))

    def terms(slot: algebra.Slot) -> tuple[rdf.Term, ...]:
        if isinstance(slot, Constant):
            return (rdf.constant(slot),)
        if slot.name.startswith(" "):
            return (
                rdf.Term(BLANK, (sql.concatenation([found.bindings[ROW].terms[0].text, sql.text(slot.name[1:])]),)),
            )
        return found.bindings.get(slot, rdf.UNBOUND).terms

    values = []
    for place, kinds in enumerate(((IRI, BLANK), (IRI,), None)):
        legal = [
            term.provided(sql.equal(number, sql.integer(at)))
            for at, triple in enumerate(template)
            for term in terms(triple[place])
            if kinds is None or term.kind in kinds
        ]
        values.append(rdf.compact(rdf.Value(tuple(legal))))
    bindings = {name: value._replace(certain=True) for name, value in zip(TRIPLE, values, strict=True)}
    triples = Solutions(tree.join([found.node, numbers]), bindings)
    return solutions.distinct(triples.where(sql.all_of(value.bound for value in values)))
