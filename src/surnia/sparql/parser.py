"""Parses a query into the algebra, by section 18.2 of the SPARQL 1.1 query language.

rdflib's parser is not used: it takes a third of a second to import, rewrites lexical forms, and fails on `-1.5`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from surnia.errors import InputError
from surnia.sparql import algebra
from surnia.sparql.expression_parser import Expressions
from surnia.sparql.tokens import Tokens
from surnia.sparql.triple_parser import Triples
from surnia.sql.constants import IRI, Constant

_OPENINGS = ("BASE", "PREFIX", "SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH")
_EMPTY = algebra.Basic(())
_Projection = list[tuple[algebra.Variable, algebra.Expression | None]]


def parse_query(text: str, prefixes: Mapping[str, str], file: str = "query") -> algebra.Query:
    """`prefixes` serve where the query does not declare its own."""
    if file != "query" and not _may_be_sparql(text):  # an error would quote the file, whatever it holds
        raise InputError("this is no SPARQL query", file, hint="a query has SELECT, ASK or CONSTRUCT, and a pattern")
    with shallow(file):
        return _Parser(Tokens(text.removeprefix("\ufeff"), prefixes, file)).query()


def _may_be_sparql(text: str) -> bool:
    """Whether its first word, after any comments, is one that a query or an update can begin with."""
    first = re.match(r"(?:[\s\ufeff]|#[^\n\r]*)*+([A-Za-z]+)", text)
    return first is not None and first[1].upper() in (*_OPENINGS, *_UPDATES)


@contextmanager
def shallow(file: str = "query") -> Iterator[None]:
    """Queries are walked by recursion, as the databases walk them too."""
    try:
        yield
    except RecursionError:
        raise InputError("the query is nested too deeply", file, hint="split it, or use VALUES or IN") from None


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._triples = tokens, Triples(tokens)
        self._plain = Expressions(tokens, self._group)

    def query(self) -> algebra.Query:
        tokens = self._tokens
        while word := tokens.accept("BASE", "PREFIX"):
            if word == "BASE":
                tokens.base = tokens.iri()
            elif tokens.next.sort == "name" and tokens.next.text.index(":") == len(tokens.next.text) - 1:
                prefix = tokens.take().text[:-1]
                tokens.prefixes[prefix] = tokens.iri()
            else:
                raise tokens.unexpected("a prefix and a colon")
        if (form := tokens.word) in _UPDATES:
            raise tokens.error(f"SPARQL Update ({form}) is not supported: the data is only read")
        if form == "DESCRIBE":
            raise tokens.error("DESCRIBE is not supported", hint="use CONSTRUCT WHERE { <iri> ?p ?o }")
        template: tuple[algebra.Triple, ...] = ()
        if form == "SELECT":
            select = self._select()
        elif tokens.accept("ASK"):
            select = self._modified(self._where(), [], {}, False)
        elif tokens.accept("CONSTRUCT"):
            short = tokens.word != "{"
            if short:
                self._refuse_dataset()
                tokens.expect("WHERE")
            start, written = tokens.next, self._group()
            self._triples.forget_labels()
            if not isinstance(written, algebra.Basic):
                raise tokens.error("a CONSTRUCT template may hold only triples", start)
            template, pattern = written.triples, written if short else self._where()
            select = self._modified(pattern, [(each, None) for each in algebra.in_scope(written)], {}, False)
        else:
            raise tokens.unexpected("SELECT, ASK or CONSTRUCT")
        if tokens.next.sort != "end":
            raise tokens.unexpected("the end of the query")
        return algebra.Query(form, select, template, tokens.base, tokens.prefixes)

    def _select(self) -> algebra.Select:
        tokens = self._tokens
        tokens.expect("SELECT")
        distinct = bool(tokens.accept("DISTINCT", "REDUCED"))
        aggregates: dict[algebra.Aggregate, algebra.Variable] = {}
        if tokens.accept("*"):
            return self._modified(self._where(), None, aggregates, distinct)
        projection: _Projection = []
        while not projection or tokens.at_variable or tokens.word == "(":
            if tokens.accept("("):
                projection.append(self._assignment(Expressions(tokens, self._group, aggregates)))
            else:
                projection.append((tokens.variable(), None))
        return self._modified(self._where(), projection, aggregates, distinct)

    def _assignment(self, expressions: Expressions) -> tuple[algebra.Variable, algebra.Expression]:
        expression = expressions.expression()
        self._tokens.expect("AS")
        variable = self._tokens.variable()
        self._tokens.expect(")")
        return variable, expression

    def _refuse_dataset(self) -> None:
        if self._tokens.word == "FROM":
            raise self._tokens.error("FROM is not supported", hint="use GRAPH for the named graphs of a mapping")

    def _where(self) -> algebra.Pattern:
        self._refuse_dataset()
        self._tokens.accept("WHERE")
        return self._group()

    def _modified(
        self,
        pattern: algebra.Pattern,
        projection: _Projection | None,
        aggregates: dict[algebra.Aggregate, algebra.Variable],
        distinct: bool,
    ) -> algebra.Select:
        tokens, start = self._tokens, self._tokens.next
        expressions = Expressions(tokens, self._group, aggregates)
        pattern, keys = self._keys(pattern)
        ungrouped = set(algebra.in_scope(pattern)) - set(keys) - {name for name, value in projection or () if value}
        having = [expressions.constraint()] if tokens.accept("HAVING") else []
        while having and expressions.at_constraint:
            having.append(expressions.constraint())
        order = self._order(expressions)
        bounds: dict[str, int] = {}
        while word := tokens.accept(*({"LIMIT", "OFFSET"} - bounds.keys())):
            if tokens.next.sort != "integer":
                raise tokens.unexpected("a whole number")
            bounds[word] = min(int(tokens.take().text.lstrip("0")[:20] or 0), 1 << 61)
        if grouped := bool(keys or aggregates):
            having = [expressions.sampled(each, ungrouped) for each in having]
            order = tuple((expressions.sampled(each, ungrouped), descending) for each, descending in order)
            pattern = algebra.Group(pattern, tuple(keys), tuple((name, each) for each, name in aggregates.items()))
        if having:
            pattern = algebra.Filter(pattern, algebra.Apply("&&", tuple(having)))
        if tokens.accept("VALUES"):
            pattern = algebra.Join(pattern, self._data())
        if projection is None:
            if grouped:
                raise tokens.error("SELECT * cannot be used with groups", start, "name the variables to select")
            projection = [(variable, None) for variable in algebra.in_scope(pattern)]
        for variable, expression in projection:
            for each in algebra.needed(variable if expression is None else expression) if grouped else ():
                if each not in algebra.in_scope(pattern):
                    raise tokens.error(f"?{each.name} is selected, but neither grouped by nor aggregated", start)
            if expression is not None:
                pattern = self._extended(pattern, variable, expression)
        variables = tuple(dict.fromkeys(variable for variable, _ in projection))
        return algebra.Select(pattern, variables, distinct, order, bounds.get("LIMIT"), bounds.get("OFFSET", 0))

    def _keys(self, pattern: algebra.Pattern) -> tuple[algebra.Pattern, list[algebra.Variable]]:
        tokens = self._tokens
        keys: list[algebra.Variable] = []
        if not tokens.accept("GROUP"):
            return pattern, keys
        tokens.expect("BY")
        while not keys or tokens.at_variable or self._plain.at_constraint:
            name = None
            if tokens.accept("("):
                key = self._plain.expression()
                name = tokens.variable() if tokens.accept("AS") else None
                tokens.expect(")")
            else:
                key = tokens.variable() if tokens.at_variable else self._plain.constraint()
            if name is None and isinstance(key, algebra.Variable):
                keys.append(key)
            else:
                keys.append(name or self._triples.fresh())
                pattern = self._extended(pattern, keys[-1], key)
        return pattern, keys

    def _order(self, expressions: Expressions) -> tuple[tuple[algebra.Expression, bool], ...]:
        tokens = self._tokens
        order: list[tuple[algebra.Expression, bool]] = []
        if not tokens.accept("ORDER"):
            return ()
        tokens.expect("BY")
        while not order or tokens.at_variable or tokens.word in ("ASC", "DESC") or expressions.at_constraint:
            descending = tokens.accept("ASC", "DESC") == "DESC"
            order.append((tokens.variable() if tokens.at_variable else expressions.constraint(), descending))
        return tuple(order)

    def _extended(
        self, pattern: algebra.Pattern, variable: algebra.Variable, expression: algebra.Expression
    ) -> algebra.Pattern:
        if variable in algebra.in_scope(pattern):
            raise self._tokens.error(f"?{variable.name} is assigned with AS, but is in use already")
        return algebra.Extend(pattern, variable, expression)

    def _group(self) -> algebra.Pattern:
        pattern, condition = self._group_and_filter()
        return pattern if condition is None else algebra.Filter(pattern, condition)

    def _group_and_filter(self) -> tuple[algebra.Pattern, algebra.Expression | None]:
        tokens = self._tokens
        tokens.expect("{")
        if tokens.word == "SELECT":
            select = self._select()
            tokens.expect("}")
            return select, None
        pattern: algebra.Pattern = _EMPTY
        block: list[algebra.Triple | algebra.PathPattern] = []
        labels: set[str] = set()  # of the block's blank nodes
        filters = []
        while not tokens.accept("}"):
            if tokens.accept("FILTER"):
                filters.append(self._plain.constraint())
            elif tokens.word in ("OPTIONAL", "MINUS", "BIND", "VALUES", "GRAPH", "SERVICE", "{"):
                pattern, block, labels = self._element(_with_block(pattern, block)), [], set()
            elif tokens.next.sort == "end":
                raise tokens.unexpected("}")
            else:
                block += self._triples.same_subject(labels)
                if tokens.next.sort != "word" and tokens.word not in (".", "{", "}"):
                    raise tokens.unexpected(". or }")
            tokens.accept(".")
        return _with_block(pattern, block), algebra.Apply("&&", tuple(filters)) if filters else None

    def _element(self, before: algebra.Pattern) -> algebra.Pattern:
        tokens = self._tokens
        if tokens.word == "SERVICE":
            raise tokens.error("SERVICE is not supported: a query reaches only the data that it is given")
        if tokens.accept("OPTIONAL"):
            return algebra.LeftJoin(before, *self._group_and_filter())
        if tokens.accept("MINUS"):
            return algebra.Minus(before, self._group())
        if tokens.accept("BIND"):
            tokens.expect("(")
            return self._extended(before, *self._assignment(self._plain))
        if tokens.accept("VALUES"):
            return _joined(before, self._data())
        if tokens.accept("GRAPH"):
            name = tokens.variable() if tokens.at_variable else Constant(IRI, tokens.iri())
            return _joined(before, algebra.Graph(name, self._group()))
        return _joined(before, tokens.separated("UNION", self._group, lambda _, branches: algebra.Union(branches)))

    def _data(self) -> algebra.Data:
        tokens = self._tokens
        variables = [] if (bracketed := tokens.accept("(")) else [tokens.variable()]
        while bracketed and not tokens.accept(")"):
            start, variable = tokens.next, tokens.variable()
            if variable in variables:
                raise tokens.error(f"VALUES lists ?{variable.name} twice", start)
            variables.append(variable)
        tokens.expect("{")
        rows = []
        while not tokens.accept("}"):
            if bracketed:
                tokens.expect("(")
            rows.append(tuple(None if tokens.accept("UNDEF") else tokens.constant() for _ in variables))
            if bracketed:
                tokens.expect(")")
        return algebra.Data(tuple(variables), tuple(rows))


def _joined(left: algebra.Pattern, right: algebra.Pattern) -> algebra.Pattern:
    return right if left is _EMPTY else algebra.Join(left, right)


def _with_block(pattern: algebra.Pattern, block: list[algebra.Triple | algebra.PathPattern]) -> algebra.Pattern:
    if triples := tuple(each for each in block if isinstance(each, algebra.Triple)):
        pattern = _joined(pattern, algebra.Basic(triples))
    for each in block:
        if isinstance(each, algebra.PathPattern):
            pattern = _joined(pattern, each)
    return pattern
