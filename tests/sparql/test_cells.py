"""Whatever a term has in it, it is one cell, and text stays text."""

import csv
import io
import sqlite3

import pyoxigraph as ox
import pytest

import surnia
from surnia import model as m
from tests.support import EX

FORMULAS = ["=1+1", "+1+1", "-2+3", "@SUM(1)", " =1", "\t=1", "\r=1", '=HYPERLINK("a","b")', "-5"]
HARMLESS = ["a=1", "a;=1", "a\t=1", 'a,"b"\n=1', "'a", "é"]
ODD_IRIS = [f"{EX}a\tb\nc", f"{EX}a> <{EX}p> <{EX}o> . <{EX}b", f"{EX}a\x1b[31m\x9b\u202e", f"{EX}a\\u0041"]
SELECT = "SELECT ?v { ?x :note ?v }"


def saved(result, folder, syntax):
    result.save(folder / "out", syntax)
    return (folder / "out").read_bytes().decode()


def column(text, **dialect):
    return sorted(cell for (cell,) in list(csv.reader(io.StringIO(text, newline=""), **dialect))[1:])


@pytest.fixture(params=["duckdb", "sqlite"])
def notes(request, tmp_path):
    """A reasoner over a table of texts, which a term map turns into terms."""

    def notes(texts, term="{v}"):
        mapping = f"[PrefixDeclaration]\n: {EX}\n[MappingDeclaration] @collection [[\n"
        mapping += f"mappingId m\ntarget :x :note {term} .\nsource SELECT v FROM t\n]]"
        if request.param == "duckdb":
            import duckdb

            connection = db = duckdb.connect()
        else:
            connection = sqlite3.connect(db := tmp_path / "notes.db", isolation_level=None)
        connection.execute("CREATE TABLE t (v TEXT)")
        connection.executemany("INSERT INTO t VALUES (?)", [[text] for text in texts])
        return surnia.Reasoner(mapping=io.StringIO(mapping), db=db)

    return notes


def test_no_text_in_csv_is_a_formula(notes, tmp_path):
    text = saved(notes(FORMULAS + HARMLESS).query(SELECT), tmp_path, "csv")
    assert column(text) == column(text, delimiter=";") == sorted([f"'{each}" for each in FORMULAS] + HARMLESS)


def test_sparql_csv_changes_no_text(notes, tmp_path):
    text = saved(notes(FORMULAS + HARMLESS).query(SELECT), tmp_path, "sparql-csv")
    assert column(text) == sorted(FORMULAS + HARMLESS) and "\r\na;=1\r\n" in text


def test_numbers_in_csv_stay_numbers_unless_they_are_none(tmp_path):
    values = '-5 +7 -1.5 -1e3 "-INF"^^xsd:double "=1+1"^^xsd:integer "-2+3"^^xsd:double "-P1D"^^xsd:duration'
    result = surnia.Reasoner(surnia.Ontology()).query(f"SELECT ?v {{ VALUES ?v {{ {values} }} }}")
    expected = ["-5", "+7", "-1.5", "-1e3", "-INF", "'=1+1", "'-2+3", "'-P1D"]
    assert column(saved(result, tmp_path, "csv")) == sorted(expected)


@pytest.mark.parametrize("syntax", ["tsv", "json", "ntriples", "turtle"])
def test_control_codes_are_escaped_where_the_format_can(notes, tmp_path, syntax):
    text = "a\x1b[31m\x07\x7f\x9b\u202e\t\r\n"
    written = saved(notes([text]).query("CONSTRUCT WHERE { ?x :note ?v }"), tmp_path, syntax)
    assert not set(written) & set("\x1b\x07\x7f\x9b\u202e\r")
    if syntax in ("tsv", "json"):
        rows = ox.parse_query_results(written, ox.QueryResultsFormat.from_extension(syntax))
    else:
        rows = ox.parse(written, ox.RdfFormat.TURTLE)
    assert [row[2].value for row in rows] == [text]


@pytest.mark.parametrize("syntax", ["tsv", "ntriples", "turtle"])
def test_an_iri_adds_no_cell_row_or_triple(tmp_path, syntax):
    note, x = m.ObjectProperty(EX + "note"), m.NamedIndividual(EX + "x")
    ontology = surnia.Ontology([m.ObjectPropertyAssertion(note, x, m.NamedIndividual(iri)) for iri in ODD_IRIS])
    written = saved(surnia.Reasoner(ontology).query(f"CONSTRUCT WHERE {{ ?x <{EX}note> ?v }}"), tmp_path, syntax)
    if syntax == "tsv":
        assert [line.count("\t") for line in written.splitlines()] == [2] * (1 + len(ODD_IRIS))
        written = "".join(f"{line} .\n" for line in written.splitlines()[1:])
    assert sorted(each.object.value for each in ox.parse(written, ox.RdfFormat.TURTLE, lenient=True)) == sorted(
        ODD_IRIS
    )
