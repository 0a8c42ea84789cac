"""Queries as users ask them, from Python and from the command line."""

import io
import json
import re

import duckdb
import pandas
import polars
import pyarrow
import pytest
import rdflib

import surnia
from surnia.cli import main
from tests.support import EX, ROOT, document

CLINIC = ROOT / "datasets" / "clinic"
TABLES = [word for name in ("patients", "diagnoses") for word in ("--table", f"{name}={CLINIC / name}.csv")]
DATA = [str(ROOT / "datasets" / "clinical.ofn"), "--mapping", str(CLINIC / "clinic.obda"), *TABLES]
HEART = "Pericarditis Myocarditis BacterialEndocarditis MyocardialInfarction AorticStenosis HeartFailure"
VISITS = {"id": [1, 2, 3], "patient": [7, 7, 8], "code": ["Flu", "Gout", None], "fee": [1.5, None, 3.0]}
TARGET = ":v{id} a :{code} ; :of :p{patient} ; :fee {fee} ."


def reasoner(axioms="", target=TARGET, source="SELECT * FROM visits", **options):
    mapping = f"[PrefixDeclaration]\n: {EX}\n[MappingDeclaration] @collection [[\n"
    mapping += f"mappingId visit\ntarget {target}\nsource {source}\n]]"
    options = {"tables": {"visits": pyarrow.table(VISITS)}} | options
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), mapping=io.StringIO(mapping), **options)


def rewriting_is_complete(subject, query):
    """If it is not, unfolding or the closure answers, or the result says so."""
    result = subject.query(query)
    return result.engine == "ql" and result.complete and "become joins" not in result.engine_reason


def short(result):
    return sorted(" ".join(str(cell).removeprefix(EX) for cell in row) for row in result)


def test_the_clinic(capsys):
    assert main(["query", *DATA, "--query", str(CLINIC / "heart.rq"), "--format", "csv"]) == 0
    rows = pandas.read_csv(CLINIC / "diagnoses.csv")
    found = pandas.read_csv(io.StringIO(capsys.readouterr().out))
    assert sorted(int(iri.split("/")[-1]) for iri in found.patient) == sorted(
        set(rows[rows.code.isin(HEART.split())].patient_id)
    )


@pytest.mark.parametrize("make", [pandas.DataFrame, polars.DataFrame, pyarrow.table])
def test_frames_in_and_out(make):
    result = reasoner(tables={"visits": make(VISITS)}).query("SELECT ?v ?fee { ?v :fee ?fee } ORDER BY ?fee")
    expected = {"v": [EX + "v1", EX + "v3"], "fee": [1.5, 3.0]}
    assert result.to_pandas().to_dict("list") == result.to_arrow().to_pydict() == expected
    assert [(v, fee.value) for v, fee in result] == [(rdflib.URIRef(EX + "v1"), 1.5), (rdflib.URIRef(EX + "v3"), 3)]


@pytest.mark.parametrize("syntax", ["tsv", "json", "xml"])
def test_result_formats_read_back(tmp_path, syntax):
    result = reasoner().query(r"""SELECT * { ?v :of ?p OPTIONAL { ?v a ?c } BIND("a\t\"<é>\\\n"@en AS ?text) }""")
    result.save(tmp_path / f"out.{syntax}")
    with open(tmp_path / f"out.{syntax}", "rb") as file:
        assert set(map(tuple, rdflib.query.Result.parse(file, format=syntax))) == set(result)


def test_parquet_and_graphs(tmp_path):
    reasoner().query("SELECT ?fee { ?v :fee ?fee }").save(tmp_path / "out.parquet")
    assert duckdb.sql(f"SELECT sum(fee) FROM '{tmp_path}/out.parquet'").fetchall() == [(4.5,)]
    result = reasoner().query("CONSTRUCT { ?p :had ?v } { ?v :of ?p }")
    for name in ("out.nt", "out.ttl", "out.rdf"):
        result.save(tmp_path / name)
        assert set(rdflib.Graph().parse(tmp_path / name)) == set(result) and len(set(result)) == 3


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT * { ?v a ?c }", ["v1 Flu", "v1 Illness", "v1 Infection", "v2 Gout"]),
        ("SELECT ?v ?c { ?v a ?c VALUES ?c { :Illness :Gout } }", ["v1 Illness", "v2 Gout"]),
        ("SELECT ?c { ?v a ?c . ?c rdfs:subClassOf :Infection }", ["Flu", "Infection"]),
        ("SELECT DISTINCT ?v { ?v a/rdfs:subClassOf* :Illness }", ["v1"]),
        ("SELECT ?c { :Flu rdfs:subClassOf+ ?c }", ["Flu", "Illness", "Infection"]),
        ("SELECT ?u { :v2 a ?c . ?c rdfs:subClassOf* ?u }", ["Gout"]),
        ("SELECT ?p { :v3 ?p :p8 }", ["about", "of"]),
        ("SELECT ?p { ?p rdfs:subPropertyOf :about }", ["about", "of"]),
        ("SELECT ?x { :v1 (:of/^:of)+ ?x }", ["v1", "v2"]),
        ("SELECT ?v { ?v :fee 3.0e0 }", ["v3"]),
    ],
)
def test_variables_as_classes_and_properties(query, expected):
    assert (
        short(
            reasoner(
                "SubClassOf(:Flu :Infection) SubClassOf(:Infection :Illness) SubObjectPropertyOf(:of :about)"
            ).query(query)
        )
        == expected
    )


@pytest.mark.parametrize(
    ("target", "options", "scans"),
    [(TARGET, {}, 3), (TARGET, {"keys": {"visits": "id"}}, 1), (TARGET.replace("{id}", "{rowid}"), {}, 1)],
)
def test_self_joins_are_merged(target, options, scans):
    result = reasoner("Declaration(Class(:Flu))", target, **options).query("SELECT * { ?v a :Flu ; :of ?p ; :fee ?f }")
    assert result.sql.count("visits") == scans and len(list(result)) == 1
    assert "||" not in result.sql[result.sql.index("\nFROM") :]


def test_rows_are_counted_before_they_are_joined_with_the_hierarchy():
    visits = reasoner("SubClassOf(:Flu :Illness) SubClassOf(:Gout :Illness)", keys={"visits": "id"})
    result = visits.query("SELECT ?c (COUNT(?v) AS ?n) { VALUES ?c { :Flu :Illness :Illness } ?v a ?c } GROUP BY ?c")
    assert short(result) == ["Flu 1", "Illness 4"] and "sum(" in result.sql


def test_impossible_joins_and_redundant_branches_are_dropped():
    visits = reasoner("ObjectPropertyRange(:of :Patient)")
    assert "visits" not in visits.query("SELECT * { ?v :of ?p . ?p :fee ?f }").sql
    assert visits.query("SELECT * { ?v :of ?p . ?p a :Patient }").sql.count("visits") <= 2


def test_a_large_terminology_is_a_join():
    axioms = "SubClassOf(:Flu :C4999) " + " ".join(f"SubClassOf(:C{n} :C{n // 2})" for n in range(1, 5000))
    result = reasoner(axioms).query("SELECT ?v { ?v a :C1 }")
    assert short(result) == ["v1"] and "UNION" not in result.sql


DEFINED = (
    "EquivalentClasses(:Infection ObjectIntersectionOf(:Illness ObjectSomeValuesFrom(:cause :Germ))) "
    "SubClassOf(:Flu ObjectIntersectionOf(:Illness ObjectSomeValuesFrom(:cause :Germ))) "
    "SubClassOf(:Gout :Illness) SubClassOf(:Catching ObjectSomeValuesFrom(:cause :Germ))"
)


@pytest.mark.parametrize(
    ("axioms", "more", "pattern", "complete"),
    [
        (DEFINED, "", "?v a :Infection", True),
        (DEFINED, ":v{id} :cause :p{patient} .", "?v a :Infection", False),
        (DEFINED, ":v{id} :cause :p{patient} .", "?v a :Illness", True),
        (DEFINED, ":v{id} a :Catching .", "?v a :Infection", False),
        ("TransitiveObjectProperty(:of)", ":p{patient} :of :ward .", "?v :of ?p", False),
        ("TransitiveObjectProperty(:of)", ":p{patient} :of :ward .", "?v :fee ?p", True),
        ("TransitiveObjectProperty(:of)", "", "?v :of ?p", True),
        ("FunctionalObjectProperty(:of)", "", "?v :fee ?p", True),
        ("InverseFunctionalObjectProperty(:of)", "", "?v :fee ?p", False),
        ("SubClassOf(:Flu ObjectAllValuesFrom(:of :Ill))", "", "?v a :Ill", False),
        ("SubClassOf(:Flu ObjectAllValuesFrom(:of :Ill))", "", "?v a :Flu", True),
    ],
)
def test_only_axioms_that_could_add_answers_are_reasons(axioms, more, pattern, complete):
    visits = reasoner(axioms, f"{TARGET} {more}")
    assert rewriting_is_complete(visits, f"SELECT * {{ {pattern} }}") == complete


def test_the_inferred_hierarchy_is_used():
    assert short(reasoner(DEFINED).query("SELECT ?v { ?v a :Infection }")) == ["v1"]


def test_contradictions_name_the_rows():
    arguments = ("DisjointClasses(:Flu :Gout)", ":p{patient} a :{code} .")
    assert not reasoner(*arguments).is_consistent()
    with pytest.raises(surnia.InconsistentOntologyError) as raised:
        reasoner(*arguments).query("ASK {}")
    for code in ("Flu", "Gout"):
        assert f'mapping "visit", the row of visits with code = {code}, patient = 7' in str(raised.value)
    assert reasoner(*arguments, assume_consistent=True).query("ASK { :p7 a :Flu }")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"target": ":v{id} a :{cod} ."},
            r'(?s):5: mapping "visit" uses the column cod.*columns: id, .*did you mean code',
        ),
        ({"source": "SELECT cod FROM visits"}, r'mapping "visit" has a source that the database rejects.*"code"'),
        ({"source": "SELECT * FROM visit"}, r"(?s)there is no table visit.*did you mean visits"),
        ({"source": "DROP TABLE visits"}, "not one SELECT"),
        ({"target": "x:{id} a :A ."}, "prefix x:"),
        ({"target": ":v{id} :p {id}^^"}, "ends too early"),
        ({"target": ":v{id} :p {id}^^<iri> ."}, "not an absolute IRI"),
        ({"target": ":v{id} _:b{id} :x ."}, "blank node as a predicate"),
        ({"target": ":v{id} :p 1.2.3e4 ."}, "where a term should be"),
        ({"keys": {"visits": "ids"}}, "did you mean id"),
    ],
)
def test_mappings_are_checked_at_load(options, message):
    with pytest.raises(surnia.InputError, match=message):
        reasoner(**options)


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ('rr:column "id"; rr:datatype "blank"', "not an absolute IRI"),
        ("rr:column <<( <a> <b> <c> )>>", "cannot be a triple"),
        ('rr:constant "a b"; rr:termType rr:IRI', "an IRI cannot have"),
    ],
)
def test_odd_terms_in_r2rml_are_refused(term, message):
    text = f"""@prefix rr: <http://www.w3.org/ns/r2rml#> . <m> rr:logicalTable [ rr:tableName "visits" ];
        rr:subject <s>; rr:predicateObjectMap [ rr:predicate <p>; rr:objectMap [ {term} ] ] ."""
    with pytest.raises(surnia.InputError, match=message):
        surnia.Reasoner(mapping=io.StringIO(text), tables={"visits": pyarrow.table(VISITS)})


def test_a_pandas_column_of_integers_with_gaps_still_joins():
    frame = pandas.DataFrame({"id": [1, 2], "after": [None, 1]})
    visits = reasoner(target=":v{id} a :Visit ; :after :v{after} .", tables={"visits": frame})
    assert short(visits.query("SELECT ?v ?w { ?v :after ?w . ?w a :Visit }")) == ["v2 v1"]
    assert frame["after"].dtype == "float64"


def test_text_that_is_used_as_a_number_is_a_warning():
    result = reasoner(target=":v{id} :code {code} .").query("SELECT * { ?v :code ?c FILTER(?c > 5) }")
    assert "?c is text" in result.warnings[0]


@pytest.mark.parametrize(
    ("pattern", "warning"),
    [
        ("?v a :Ilness", "the class <http://example.org/Ilness> is not in the ontology, .*did you mean Illness"),
        ("?v a/rdfs:subClassOf* :Ilness", "did you mean Illness"),
        ("?c rdfs:subClassOf :Ilness", "did you mean Illness"),
        ("?v :of/:fees ?f", "the property <http://example.org/fees> .*did you mean fee"),
        ("?v <http://example.com/fee> ?f", "did you mean <http://example.org/fee>"),
        ("?c rdfs:subclassOf ?d", "did you mean <http://www.w3.org/2000/01/rdf-schema#subClassOf>"),
        ("?v a :Gout, :Illness, owl:Thing ; :fee ?f ; :of :nobody ; rdfs:label ?l", None),
    ],
)
def test_a_name_that_occurs_nowhere_is_a_warning(pattern, warning):
    *found, codes = reasoner("SubClassOf(:Flu :Illness)").query(f"SELECT * {{ {pattern} }}").warnings
    assert "no class: Gout" in codes
    assert len(found) == 1 and re.search(warning, found[0]) if warning else not found


def test_the_closure_warns_of_an_unknown_name_each_time():
    plain = surnia.Reasoner(surnia.load(io.StringIO(document("ClassAssertion(:Illness :a)"))))
    assert all("did you mean Illness" in plain.query("ASK { ?x a :Ilness }").warnings[0] for _ in range(2))
    assert not plain.query("ASK { ?x a :Illness }").warnings


def test_a_database_file_with_other_types(tmp_path):
    columns = "CAST(70.22 AS REAL) AS r, TIMESTAMPTZ '2024-01-01 01:00+01' AS t, [1] AS l"
    duckdb.connect(tmp_path / "d.db").execute(f"CREATE TABLE visits AS SELECT {columns}").close()
    visits = reasoner(target=":v{rowid} :p {r},{t},{l}.", tables=None, db=tmp_path / "d.db")
    assert short(visits.query("SELECT ?o { :v0 :p ?o }")) == ["2024-01-01T00:00:00Z", "7.022E1", "[1]"]


def test_odd_names_are_quoted():
    frame = pyarrow.table({'a"; --:b %(c)s $p0': ["x y/é"]})
    visits = reasoner(target=':v{"a""; --:b %(c)s $p0"} a :A .', tables={"visits": frame})
    assert short(visits.query("SELECT * { ?v a :A }")) == ["vx%20y%2Fé"]
    assert visits.query("ASK { <http://example.org/vx%20y%2Fé> a :A }")


def test_a_time_limit_stops_the_database():
    visits = reasoner(source="SELECT range AS id FROM range(100000000000)", target=":v{id} :n {id} .", timeout=1)
    with pytest.raises(surnia.LimitError):
        list(visits.query("SELECT (SUM(?n) AS ?all) { ?v :n ?n }"))


@pytest.mark.parametrize("name", ["start.ttl", "start.obda"])
def test_bootstrap(tmp_path, capsys, name):
    (tmp_path / "notes.csv").write_text("Ward Name,note\nA,x\nA,y\n")
    tables = [*TABLES, "--table", str(tmp_path / "notes.csv")]
    assert main(["bootstrap", *tables, "-o", str(tmp_path / name)]) == 0
    query = "SELECT (COUNT(*) AS ?n) { { ?d :patient/:birthYear ?y } UNION { ?x a :Notes ; :wardName 'A' } }"
    files = [str(tmp_path / "start.ontology.ofn"), "--mapping", str(tmp_path / name)]
    assert main(["query", *files, *tables, "--query", query, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["results"]["bindings"][0]["n"]["value"] == "22"


def test_a_failure_leaves_no_output(tmp_path, capsys):
    assert main(["query", *DATA, "--query", "SELECT * { ?s", "-o", str(tmp_path / "out.tsv")]) == 2
    assert "query:1:14" in capsys.readouterr().err and not list(tmp_path.iterdir())
