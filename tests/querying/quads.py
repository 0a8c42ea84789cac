"""RDF datasets as rows of one table, each with an R2RML mapping that gives its quads back."""

import io
import re

import duckdb

import surnia
from surnia.model.vocabulary import XSD
from surnia.sql.constants import BLANK, IRI
from tests.sparql.triple_table import constant

_COLUMNS = {"part": "INTEGER", "s": "VARCHAR", "s_number": "INTEGER", "o": "VARCHAR", "o_number": "INTEGER"}


class QuadTable:
    """A part is the quads of one dataset, graph and predicate whose subjects have one term map, as their objects do."""

    def __init__(self, datasets, copy):
        """`datasets` has lists of quads by name. `copy` makes a Reasoner's options of a DuckDB connection."""
        self._parts, rows = {}, []
        for name, quads in datasets.items():
            for quad in quads:
                (subject, first), (target, second) = _term_map(quad.subject, "s"), _term_map(quad.object, "o")
                key = (name, getattr(quad.graph_name, "value", None), subject, quad.predicate.value, target)
                rows.append({"part": self._parts.setdefault(key, len(self._parts)), **first, **second})
        connection = duckdb.connect()
        columns = ", ".join(f"unnest(${name}::{sql_type}[]) AS {name}" for name, sql_type in _COLUMNS.items())
        connection.execute(f"CREATE TABLE quads AS SELECT {columns}", {c: [r.get(c) for r in rows] for c in _COLUMNS})
        self._options = copy(connection)

    def mapping(self, name):
        maps = [_triples_map(part, *key) for (own, *key), part in self._parts.items() if own == name]
        maps = maps or [_triples_map(-1, None, 'rr:column "s"', "urn:none", 'rr:column "o"')]  # it must have one
        return io.StringIO("@prefix rr: <http://www.w3.org/ns/r2rml#> .\n" + "\n".join(maps))

    def reasoner(self, name):
        return surnia.Reasoner(mapping=self.mapping(name), timeout=600, **self._options)


def _triples_map(part, graph, subject, predicate, target):
    return f"""[] rr:logicalTable [ rr:sqlQuery "SELECT * FROM quads WHERE part = {part}" ] ;
        rr:subjectMap [ {subject} {f"; rr:graph <{graph}>" if graph else ""} ] ;
        rr:predicateObjectMap [ rr:predicate <{predicate}> ; rr:objectMap [ {target} ] ] ."""


def _term_map(term, column):
    """With the cell that it reads. Small integers, also at the end of an IRI, are in a column of integers."""
    kind, text = constant(term)
    numbered = re.fullmatch("(.*[^0-9]|)(0|[1-9][0-9]{0,8})", text)
    if numbered and (kind == IRI or (kind == XSD + "integer" and not numbered[1])):
        column += "_number"
        made = f'rr:template "{numbered[1]}{{{column}}}"' if kind == IRI else f'rr:column "{column}"'
        return made, {column: int(numbered[2])}
    if kind in (IRI, BLANK):
        return f'rr:column "{column}" ; rr:termType rr:{"IRI" if kind == IRI else "BlankNode"}', {column: text}
    tag = f'rr:language "{kind[1:]}"' if kind[0] == "@" else f"rr:datatype <{kind}>"
    return f'rr:column "{column}" ; {tag}', {column: text}
