"""The least provider: one table of triples, and no reasoning."""

import pyoxigraph as ox

from surnia.sparql import solutions as o
from surnia.sparql.output import Output
from surnia.sparql.parser import parse_query
from surnia.sparql.translation import translate
from surnia.sql import scalars as s
from surnia.sql import terms as k
from surnia.sql import tree as t
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.duckdb.database import DuckDb

PREFIXES = {"": "http://example.org/", "xsd": "http://www.w3.org/2001/XMLSchema#"}


def constant(term):
    if isinstance(term, ox.Literal):
        return Constant(f"@{term.language}" if term.language else term.datatype.value, term.value)
    return term and Constant(IRI if isinstance(term, ox.NamedNode) else BLANK, term.value)


class TripleTable:
    joins_by_value = False

    def __init__(self, turtle, database=None):
        self.store = ox.Store()
        self.store.load("".join(f"@prefix {p}: <{n}> ." for p, n in PREFIXES.items()) + turtle, ox.RdfFormat.TURTLE)
        self._triples = [[constant(term) for term in quad.triple] for quad in self.store]
        self.database = database or DuckDb()
        cells = {f"c{i}{j}": [row[i][j] for row in self._triples] for i in range(3) for j in range(2)}
        self._table = self.database.store("triples", cells)

    def match(self, triples, graph, wanted, counted):
        found = o.ONE
        for triple in triples:
            scan = t.scan(self._table)
            one = o.Solutions(scan, {})
            fitting = [row for row in self._triples if row[1] == triple[1] or not isinstance(triple[1], Constant)]
            for at, slot in enumerate(triple):
                kind, text = scan.columns[2 * at : 2 * at + 2]
                kinds = sorted({row[at].kind for row in fitting})
                value = k.Value(tuple(k.Term(each, (text,), when=s.equal(kind, s.text(each))) for each in kinds), True)
                if isinstance(slot, Constant):
                    one = one.where(k.same_value(value, k.value_of(k.constant(slot))))
                else:
                    one = o.join(one, o.Solutions(t.UNIT, {slot: value}))
            found = o.join(found, one)
        return found

    def kinds(self, triple, graph):
        return {}

    def graphs(self, name):
        return o.NONE

    def is_closed(self, predicate):
        return False

    def output(self, query):
        return Output(self.database, translate(parse_query(query, PREFIXES), self))
