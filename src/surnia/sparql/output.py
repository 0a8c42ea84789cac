"""Runs a plan, and streams its rows: as terms, as typed columns, or in a result format."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from surnia.errors import InputError
from surnia.formats.saving import encoded
from surnia.formats.xml_text import IN_TEXT, escaped
from surnia.monitoring.interruption import interruptible
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.polling import polling
from surnia.printable import escaped_pieces
from surnia.sparql import cells
from surnia.sparql.algebra import Variable
from surnia.sparql.literals import NUMERIC, SQL_TYPES, native, primitive, typed
from surnia.sparql.parser import shallow
from surnia.sparql.translation import Plan
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.database import Database
from surnia.sql.forms import WHOLE
from surnia.sql.passes import optimised
from surnia.sql.rendering import render
from surnia.sql.scalars import Scalar
from surnia.sql.statements import Statement, formatted
from surnia.sql.terms import Term, Value

if TYPE_CHECKING:
    from surnia.sql.duckdb.answers import Answers

Row = tuple[Constant | None, ...]
FORMATS = {
    "tsv": "tsv",
    "csv": "csv",
    "sparql-csv": "sparql-csv",
    "json": "json",
    "srj": "json",
    "xml": "xml",
    "srx": "xml",
    "parquet": "parquet",
}


class Output:
    """Each method runs the query anew. Without a `monitor` of its own, it is taken to serve a check or a plan."""

    def __init__(self, database: Database, plan: Plan, monitor: Monitor | None = None) -> None:
        self.database, self.plan, self._monitor = database, plan, monitor or database.monitor
        self._is_internal = monitor is None
        self.names = [variable.name for variable in plan.variables]
        self.values = [plan.solutions.bindings.get(variable, rdf.UNBOUND) for variable in plan.variables]

    def watched_by(self, monitor: Monitor) -> Output:
        return Output(self.database, self.plan, monitor)

    def select(self, scalars: Sequence[Scalar], names: Sequence[str] | None = None) -> Statement:
        """The statement that computes some scalars for each solution."""
        if self._is_internal:
            self.database.watch.note_reading()
        names = names or [f"c{at}" for at in range(len(scalars))]
        columns = tuple(sql.column(name, scalar.type) for name, scalar in zip(names, scalars, strict=True))
        with shallow(), self._monitor.phase("translating"), polling(self._monitor.limits):
            root = self.database.prepared(optimised(tree.Project(self.plan.solutions.node, columns, tuple(scalars))))
            assert isinstance(root, tree.Project)
            fetch = partial(self.database.fetch, monitor=self._monitor)
            return render(root, names, self.database.dialect.fitted(root, fetch))

    def sql(self) -> str:
        with polling(self._monitor.limits):
            return formatted(self.typed(), self.database.dialect)

    def holds(self) -> bool:
        return any(self.database.batches(*self.select([]), self._monitor))

    def rows(self) -> Iterator[Row]:
        scalars = [scalar for value in self.values for scalar in (kind_of(value), text_of(value))]
        places = range(0, len(scalars), 2)
        batches = self.database.batches(*self.select(scalars), self._monitor)
        while True:
            with interruptible():  # and not around a yield, where the caller's own code runs
                if (batch := next(batches, None)) is None:
                    return
            for row in batch:
                yield tuple([None if row[at] is None else Constant(row[at], row[at + 1]) for at in places])

    @contextmanager
    def answers(self) -> Iterator[Answers]:
        """DuckDB makes frames and Parquet. It gets another database's answers as text, so that types are the same."""
        from surnia.sql.duckdb.answers import MIXED, Answers, Column, received
        from surnia.sql.duckdb.database import local_to

        local, output = local_to(self.database), self._as_table()
        scalars, columns = [], []
        for name, value in zip(output.names, output.values, strict=True):
            sql_type, kinds = _type_of(value), {primitive(term.kind) for term in value.terms}
            stored = _stored(value, sql_type) if local is self.database else None
            scalars.append(stored or _marked(value))
            sql_type = MIXED if sql_type == sql.DOUBLE and kinds & {rdf.INTEGER, rdf.DECIMAL} else sql_type
            is_rounded = sql_type in (sql.DECIMAL, MIXED) and _has_quotient(output.plan.solutions.node, value)
            columns.append(Column(name, sql_type, not stored, is_rounded))
        statement = output.select(scalars)
        if local is self.database:
            yield Answers(local, statement, columns, self._monitor)
            return
        with received(local, len(columns), self.database.batches(*statement, self._monitor)) as statement:
            yield Answers(local, statement, columns, self._monitor)

    def spark_frame(self) -> Any:
        from surnia.sql.spark.database import Spark

        if not isinstance(self.database, Spark):
            raise InputError("the query does not run on Spark", hint="give the reasoner `spark`")
        with self.database.running(self._monitor):
            return self.database.frame(*self.typed(_exactly))

    def written(self, syntax: str, extra: dict[str, Any] | None = None) -> Iterator[bytes]:
        """`syntax` is one of FORMATS, or "ntriples" for triples. `extra` goes at the top of JSON."""
        if syntax in ("json", "xml"):
            pieces = encoded(self._json(extra or {}) if syntax == "json" else self._xml())
            yield from escaped_pieces(pieces) if syntax == "json" else pieces
        elif syntax == "parquet":
            with self.answers() as answers:
                yield from answers.to_parquet()
        elif self.plan.form == "ASK":
            yield b"true\n" if self.holds() else b"false\n"
        elif syntax == "ntriples":
            yield from escaped_pieces(self._lines(cells.in_ntriples, " ", " .\n"))
        elif syntax == "tsv":
            yield ("\t".join(f"?{name}" for name in self.names) + "\n").encode()
            yield from escaped_pieces(self._lines(cells.in_ntriples, "\t", "\n"))
        else:
            yield (",".join(self.names) + "\r\n").encode()
            yield from self._lines(cells.in_csv if syntax == "csv" else cells.in_sparql_csv, ",", "\r\n")

    def typed(self, read: Callable[[Term, str], Scalar] | None = None) -> Statement:
        """The statement with one column for each variable, as people would have it."""
        output = self._as_table()
        scalars = [_typed(value, read) if read else _readable(value) for value in output.values]
        return output.select([sql.call("shown", each.type, each) for each in scalars], output.names)

    def _as_table(self) -> Output:
        """An ASK gives one row, with its answer."""
        if self.plan.form != "ASK":
            return self
        answer, holds = Variable("answer"), rdf.value_of(Term(rdf.BOOLEAN, (tree.exists(self.plan.solutions.node),)))
        solutions = self.plan.solutions._replace(node=tree.UNIT, bindings={answer: holds})
        return Output(self.database, Plan("SELECT", (answer,), solutions), self._monitor)

    def _lines(self, spell: Callable[[Term], Scalar], separator: str, end: str) -> Iterator[bytes]:
        """The database builds the lines, which is several times faster than Python."""
        parts: list[Scalar] = []
        for value in self.values:
            cell = sql.cases([(term.when, spell(term)) for term in value.terms], sql.TEXT)
            parts += [sql.text(separator), cell if value.certain else sql.coalesce(cell, sql.text(""))]
        statement = self.select([sql.concatenation([*parts[1:], end])])
        for batch in self.database.batches(*statement, self._monitor):
            yield "".join([row[0] for row in batch]).encode()

    def _json(self, extra: dict[str, Any]) -> Iterator[str]:
        if self.plan.form == "ASK":
            yield json.dumps({"head": {}, **extra, "boolean": self.holds()}) + "\n"
            return
        yield json.dumps({"head": {"vars": self.names}, **extra})[:-1] + ', "results": {"bindings": ['
        encode = json.JSONEncoder(ensure_ascii=False).encode
        for at, row in enumerate(self.rows()):
            bound = {name: _described(cell) for name, cell in zip(self.names, row, strict=True) if cell}
            yield ("," if at else "") + "\n" + encode(bound)
        yield "\n]}}\n"

    def _xml(self) -> Iterator[str]:
        yield '<?xml version="1.0" encoding="utf-8"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n<head>'
        yield "".join(f'<variable name="{escaped(name)}"/>' for name in self.names) + "</head>\n"
        if self.plan.form == "ASK":
            yield f"<boolean>{str(self.holds()).lower()}</boolean>\n</sparql>\n"
            return
        yield "<results>\n"
        for row in self.rows():
            line = "<result>"
            for name, cell in zip(self.names, row, strict=True):
                if cell:
                    described = _described(cell)
                    tag, text = described.pop("type"), escaped(described.pop("value"), IN_TEXT)
                    attributes = "".join(f' {key}="{escaped(value)}"' for key, value in described.items())
                    line += f'<binding name="{escaped(name)}"><{tag}{attributes}>{text}</{tag}></binding>'
            yield line + "</result>\n"
        yield "</results>\n</sparql>\n"


def kind_of(value: Value) -> Scalar:
    return sql.cases([(term.when, sql.text(term.kind)) for term in value.terms], sql.TEXT)


def text_of(value: Value) -> Scalar:
    return sql.cases([(term.when, cells.bare(term)) for term in value.terms], sql.TEXT)


def _type_of(value: Value) -> str:
    """Numbers, truth values or dates if the variable can be nothing else, and otherwise text."""
    kinds = {primitive(term.kind) for term in value.terms}
    if kinds and kinds <= set(NUMERIC):
        return SQL_TYPES[max(kinds, key=NUMERIC.index)]
    is_typed = len(kinds) == 1 and kinds <= {rdf.BOOLEAN, rdf.DATE, rdf.TIME, rdf.DATE_TIME}
    return SQL_TYPES[kinds.pop()] if is_typed else sql.TEXT


def _typed(value: Value, read: Callable[[Term, str], Scalar]) -> Scalar:
    if (sql_type := _type_of(value)) == sql.TEXT:
        return _marked(value)
    return sql.cases([(term.when, read(term, sql_type)) for term in value.terms], sql_type)


def _readable(value: Value) -> Scalar:
    """SQL's types of the calendar have no room for a zone, which a literal that is held as text may have."""
    may_have_zone = _type_of(value) in (sql.DATE, sql.TIME, sql.TIMESTAMP) and not all(map(typed, value.terms))
    return _marked(value) if may_have_zone else _typed(value, _nearly)


def _nearly(term: Term, sql_type: str) -> Scalar:
    return rdf.cast(native(term), sql_type)


def _exactly(term: Term, sql_type: str) -> Scalar:
    """Where a column's type is settled before its values are seen, one that does not fit ends the query."""
    value = _nearly(term, sql_type)
    if term.texts == WHOLE and term.arguments[0].type != sql.TEXT:
        return value
    has_zone = sql.matches(term.text, "(Z|[+-][0-9]{2}:[0-9]{2})$")
    fits = sql.all_of([sql.not_null(value), sql.negation(has_zone) if sql_type in (sql.DATE, sql.TIME) else sql.TRUE])
    refusal = sql.failure(term.text, f" does not fit a column of type {sql_type}; select it with STR()")
    return sql.cases([(fits, value), (sql.TRUE, rdf.cast(refusal, sql_type))], sql_type)


def _marked(value: Value) -> Scalar:
    return sql.cases([(term.when, cells.marked(term)) for term in value.terms], sql.TEXT)


def _stored(value: Value, sql_type: str) -> Scalar | None:
    """The value itself, if the database has it in that type."""
    match value.terms:
        case (Term(arguments=(scalar,)) as term,) if term.texts == WHOLE and sql_type != sql.TEXT:
            if scalar.type == sql_type or (scalar.type, sql_type) == (sql.INSTANT, sql.TIMESTAMP):
                return sql.only_if(term.when, rdf.spellable(scalar))
    return None


def _has_quotient(root: tree.Node, value: Value) -> bool:
    """Whether a division of decimals, such as an average, goes into the value."""
    sources = defaultdict[Scalar, list[Scalar]](list)
    for node in tree.subtree(root):
        for each in node.children if isinstance(node, tree.Union) else [node]:
            if isinstance(node, tree.Union | tree.Project | tree.Group) and isinstance(each, tree.Project | tree.Group):
                made = each.values if isinstance(each, tree.Project) else each.aggregates
                for column, scalar in zip(node.columns, made, strict=True):
                    sources[column].append(scalar)
    scalars, seen = [argument for term in value.terms for argument in term.arguments], set()
    for scalar in scalars:
        if isinstance(scalar, sql.Call) and id(scalar) not in seen:
            seen.add(id(scalar))
            scalars += scalar.arguments
        elif isinstance(scalar, sql.Column):
            scalars += sources.pop(scalar, [])
    return any(sql.is_call(scalar, "decimal /") for scalar in scalars)


def _described(term: Constant) -> dict[str, str]:
    if term.kind in (IRI, BLANK):
        return {"type": "uri" if term.kind == IRI else "bnode", "value": term.text}
    more = {"xml:lang": term.kind[1:]} if term.kind[0] == "@" else {"datatype": term.kind}
    return {"type": "literal", "value": term.text, **({} if term.kind == rdf.STRING else more)}
