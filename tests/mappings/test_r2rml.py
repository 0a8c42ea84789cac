"""The W3C's R2RML test cases."""

import duckdb
import pyoxigraph as ox
import pytest

import surnia
from surnia.sql.constants import BLANK, IRI, Constant
from tests.sparql.triple_table import constant
from tests.support import manifest, shared

FOLDER = "conformance/r2rml"
# DuckDB ignores the case of identifiers, and does not pad CHAR(n).
BEYOND_DUCKDB = ("R2RMLTC0002f", "R2RMLTC0018a")
CASES = [row for row in manifest(f"{FOLDER}/manifest.tsv") if row["id"] not in BEYOND_DUCKDB]


def mapped(case, copy=lambda connection: {"db": connection}):
    connection = duckdb.connect()
    connection.execute(shared(f"{FOLDER}/{case['sql_duckdb']}").read_text())
    reasoner = surnia.Reasoner(mapping=shared(f"{FOLDER}/{case['mapping']}"), **copy(connection))
    return list(reasoner.query("SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }")._output.rows())


def canonical(quads):
    def term(cell):
        if cell is None or cell.kind in (IRI, BLANK):
            return cell and (ox.NamedNode if cell.kind == IRI else ox.BlankNode)(cell.text)
        return ox.Literal(repr(cell))

    dataset = ox.Dataset(ox.Quad(*map(term, quad)) for quad in quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    check(case, mapped)


def check(case, mapped):
    if case["outcome"] == "error":
        with pytest.raises(surnia.InputError):
            mapped(case)
        return
    quads = ox.parse(path=shared(f"{FOLDER}/{case['expected']}"), format=ox.RdfFormat.N_QUADS, lenient=True)
    expected = [
        (
            *map(constant, quad.triple),
            Constant(IRI, quad.graph_name.value) if isinstance(quad.graph_name, ox.NamedNode) else None,
        )
        for quad in quads
    ]
    found = mapped(case)
    assert canonical(found) == canonical(expected)
    assert len(found) == len(set(found))
