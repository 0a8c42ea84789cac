"""The W3C's SPARQL query tests. Each test's data is in a table, with a mapping and no ontology.

`python -m tests.querying.databases DATABASE:w3c[:PATTERN]` runs the tests whose ids match.
"""

import csv
import re
import struct
import tempfile
from collections import Counter, defaultdict
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

import pyoxigraph as ox

from surnia.model.vocabulary import XSD
from surnia.sparql.parser import parse_query
from surnia.sql.constants import BLANK, IRI, Constant
from tests.querying.quads import QuadTable
from tests.sparql.triple_table import constant
from tests.support import manifest, shared

FOLDER = "conformance/sparql-query/"
BASE = "http://example.org/w3c/"
RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
CASES = {case["id"]: case for case in manifest(FOLDER + "manifest.tsv")}
EVALUATION = [name for name, case in CASES.items() if case["kind"] == "evaluation"]

# Exceptions, each with what allows it. The tests are still run, and must differ in just the way that is said.
#
# Section 18.7 lets an entailment regime match basic graph patterns. In those with datatypes (SPARQL 1.1 Entailment
# Regimes, sections 5 to 7) a literal stands for its value, so these subjects, which spell 1 in other ways, match too.
MATCHED_BY_VALUE = {"sparql10/expr-equals/eq-graph-1": ["xi3"], "sparql10/expr-equals/eq-graph-2": ["xd2", "xd3"]}
# Section 17.3.1 lets an extension give a value in place of a type error. A date is ordered with a dateTime here, so
# there is one more solution, with this subject.
DATE_WITH_TIME = {
    "sparql10/open-world/date-3": "http://example/dt1",
    "sparql10/open-world/open-cmp-02": "http://example/x5",
}
# The expected result has "0.0" for the data's "0E1", though a match binds the data's own term (section 18.3.1).
RESPELLED = {"sparql11/cast/cast-decimal": {"v"}}
# Refused by name, since the database cannot compute what the section defines.
REFUSED = {
    ("postgresql", "sparql11/functions/sha1-01"): "SHA1 is not supported",  # 17.4.6.2
    ("postgresql", "sparql11/functions/sha1-02"): "SHA1 is not supported",
    ("postgresql", "sparql11/functions/replace03"): "can match in several ways",  # 17.4.3.15
}


def text_of(case):
    return f"BASE <{BASE}{case['query']}> " + shared(FOLDER + case["query"]).read_bytes().decode()


def parsed(case):
    return parse_query(text_of(case), {})


class Suite:
    def __init__(self, copy):
        datasets = {_dataset(CASES[name]) for name in EVALUATION}
        self.reasoner = lru_cache(2)(QuadTable({each: _quads(*each) for each in sorted(datasets)}, copy).reasoner)

    def check(self, name):
        case = CASES[name]
        result = self.reasoner(_dataset(case)).query(text_of(case))
        assert result.complete, result.reasons
        compare(case, _found(case, result), _expected(case))


def compare(case, found, expected):
    """Each is a truth value, or a list of solutions."""
    if isinstance(expected, bool):
        assert found == expected, f"{found}, not {expected}"
        return
    computed = set(re.findall(r"(?i)\bAS\s+[?$](\w+)", text_of(case))) | RESPELLED.get(case["id"], set())
    more = MATCHED_BY_VALUE.get(case["id"], ())
    expected = expected + [{"x": Constant(IRI, f"http://example.org/things#{name}")} for name in more]
    if subject := DATE_WITH_TIME.get(case["id"]):
        (extra,) = (row for row in found if row["x"].text == subject)
        expected = [*expected, extra]
    found, expected = (
        [frozenset((name, by_value(term) if name in computed else term) for name, term in row.items()) for row in rows]
        for rows in (found, expected)
    )
    if case["cardinality"] == "lax":
        assert not Counter(found) - Counter(expected)
        found, expected = set(found), set(expected)
    ours, theirs = (Counter(map(_masked, rows)) for rows in (found, expected))
    assert ours == theirs, f"extra: {_shown(ours - theirs)}; missing: {_shown(theirs - ours)}"
    assert _canonical(found) == _canonical(expected), "the blank nodes differ"
    if (query := parsed(case)).select.order and query.form == "SELECT":
        keys = [key for key, _ in query.select.order]
        # Solutions with equal keys may come in any order.
        names = {each.name for each in (keys if set(keys) <= set(query.select.variables) else query.select.variables)}
        ours, theirs = ([[c for c in _masked(row) if c[0] in names] for row in rows] for rows in (found, expected))
        assert ours == theirs, f"the order is {_shown(ours)}"


def by_value(term):
    """A computed number may be spelled in any way."""
    if term.kind in (XSD + "decimal", XSD + "integer"):
        return term._replace(text=f"{Decimal(term.text).normalize() + 0:f}")
    if term.kind == XSD + "float":
        return term._replace(text=repr(struct.unpack("f", struct.pack("f", float(term.text)))[0]))
    return term._replace(text=repr(float(term.text))) if term.kind == XSD + "double" else term


def _dataset(case):
    return case["data"], case["graphs"]


def _read(file):
    return ox.parse(path=shared(FOLDER + file), base_iri=BASE + file, lenient=True, rename_blank_nodes=True)


def _quads(data, graphs):
    default = [quad for file in data.split(",") if file for quad in _read(file)]
    return default + [ox.Quad(*q.triple, ox.NamedNode(BASE + f)) for f in graphs.split(",") if f for q in _read(f)]


def _found(case, result):
    """The tests of a result format read what is written in it."""
    if (suffix := Path(case["result"]).suffix) in (".csv", ".tsv", ".srj", ".srx"):
        with tempfile.TemporaryDirectory() as folder:
            result.save(path := Path(folder, "found" + suffix))
            return _table(path)
    if parsed(case).form == "ASK":
        return bool(result)
    return [
        {name: cell for name, cell in zip(result.variables, row, strict=True) if cell} for row in result._output.rows()
    ]


def _expected(case):
    if (path := shared(FOLDER + case["result"])).suffix not in (".ttl", ".rdf"):
        return _table(path)
    triples = {tuple(map(constant, quad.triple)) for quad in _read(case["result"])}
    if parsed(case).form == "CONSTRUCT":
        return [dict(zip(("subject", "predicate", "object"), each, strict=True)) for each in triples]
    about = defaultdict(lambda: defaultdict(list))
    for subject, predicate, target in triples:
        about[predicate.text.removeprefix(RS)][subject].append(target)
    for (answer,) in about["boolean"].values():
        return answer.text == "true"
    solutions = [each for listed in about["solution"].values() for each in listed]
    solutions.sort(key=lambda each: [int(index.text) for index in about["index"][each]])
    return [{about["variable"][b][0].text: about["value"][b][0] for b in about["binding"][each]} for each in solutions]


def _table(path):
    if path.suffix == ".csv":
        with open(path, encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        return [{name: Constant(BLANK if c[:2] == "_:" else "", c) for name, c in row.items() if c} for row in rows]
    read = ox.parse_query_results(path=path)
    if isinstance(read, ox.QueryBoolean):
        return bool(read)
    names = [each.value for each in read.variables]
    return [{name: constant(row[name]) for name in names if row[name] is not None} for row in read]


def _masked(row):
    return tuple(sorted((name, term._replace(text="") if term.kind == BLANK else term) for name, term in row))


def _canonical(rows):
    """The solutions that have blank nodes, as a graph in which those have canonical labels."""
    graph = ox.Dataset()
    for row, times in Counter(rows).items():
        node = ox.BlankNode()
        for name, term in row:
            if term.kind == BLANK:
                label = ox.BlankNode("b" + term.text.encode().hex())
                graph.add(ox.Quad(node, ox.NamedNode(f"urn:{name.encode().hex()}"), label))
                graph.add(ox.Quad(node, ox.NamedNode("urn:row"), ox.Literal(repr((_masked(row), times)))))
    graph.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(graph)


def _shown(rows):
    cells = ((f"?{name}={term.text!r}^^{term.kind.removeprefix(XSD)}" for name, term in row) for row in rows)
    return " | ".join(map(" ".join, cells))
