"""SPARQL's semantics, against Oxigraph's on the same triples."""

import io
from collections import Counter

import pytest

import surnia
from surnia.errors import InputError
from surnia.sparql.parser import parse_query
from surnia.sql import passes
from tests.sparql.triple_table import PREFIXES, TripleTable, constant

XSD = PREFIXES["xsd"]
DATA = """
:a :n 1 ; :v 1, 2.5, "x", "chat"@fr, true, :b ; :p :b ; :name "Ann" ; :at "2020-03-04T05:06:07.5+02:00"^^xsd:dateTime .
:b :n 2 ; :v -3, 1.5e0, "" ; :p :c ; :name "Bob \\"B\\"" ; :at "2020-03-04T04:00:00Z"^^xsd:dateTime .
:c :n 2 ; :v "2020-01-02"^^xsd:date, "z"^^:odd ; :p :a, :d ; :q :e .
:d :n 10 ; :name "Zoë é/"@en-GB .
"""
UNARY = """STR LANG DATATYPE isIRI isBlank isLiteral isNumeric ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI
MD5 SHA1 SHA256 ! - + xsd:integer xsd:decimal xsd:double xsd:boolean xsd:string"""
EXPRESSIONS = [
    *(f"{name}(?v)" for name in UNARY.split() if name not in ("STR", "!")),
    *(f"?v {sign} {other}" for sign in ("+", "*", "/", "<", ">=") for other in ("2", "0", "-1.5")),
    "?v = :b",
    "?v IN (1, 2.5, :b)",
    "?s NOT IN (:a, :c)",
    "IF(?v > 1, 'big', ?s)",
    "COALESCE(?v + 1, ?nothing, 'none')",
    "?v > 1 || ?s = :a",
    "?v > 1 && ?s = :a",
    "sameTerm(?v, 1)",
    "CONCAT(?v, '-', ?v)",
    "CONCAT(?v, ?v)",
    "SUBSTR(?v, 2, 2)",
    "SUBSTR('abcd', xsd:integer(?v))",
    "SUBSTR('abcd', 1, xsd:integer(?v))",
    "STRBEFORE(?v, 'a')",
    "STRAFTER(?v, 'h')",
    "CONTAINS(?v, 'ha')",
    "REGEX(?v, '^C', 'i')",
    "REPLACE(?v, '(h)(a)', '$2$1')",
    "LANGMATCHES(LANG(?v), 'FR')",
    "STRLANG(?v, 'de')",
    "STRDT(?v, :t)",
    "IRI(CONCAT('http://x/', ?v))",
    "EXISTS { ?s :n ?n FILTER(?n = ?v) }",
]
QUERIES = [
    *(f"SELECT ?s ?v ({each} AS ?r) {{ ?s :v ?v }}" for each in EXPRESSIONS),
    *(f"SELECT ({f}(?t) AS ?r) {{ ?s :at ?t }}" for f in ("YEAR", "DAY", "HOURS", "SECONDS", "TZ", "TIMEZONE")),
    *(f"SELECT * {{ {ends.format(path)} }}" for ends in ("?x {} ?y", ":b {} ?y", "?x {} :d", "?x {} ?x")
      for path in (":p+", ":p*", ":p?", "(:p|:q)+", "^:p/:p", "(:p/:p)*", "!(:v|:n|^:p)")),
    *(f"SELECT ?s ({f} AS ?r) {{ ?s :v ?v FILTER isNumeric(?v) }} GROUP BY ?s"
      for f in ("SUM(?v)", "AVG(?v)", "MIN(?v)", "MAX(?v)", "COUNT(*)", "COUNT(DISTINCT ?v)")),
    "SELECT ?s (SUM(?v) AS ?r) { ?s :v ?v } GROUP BY ?s",
    "SELECT (SUM(DISTINCT ?n) AS ?r) (AVG(?n) AS ?m) (COUNT(DISTINCT *) AS ?c) (MAX(?s) AS ?x) { ?s :n ?n }",
    "SELECT (SUM(?n) AS ?r) (AVG(?n) AS ?m) (COUNT(*) AS ?c) (MIN(?n) AS ?x) { ?s :none ?n }",
    "SELECT ?k (GROUP_CONCAT(DISTINCT STR(?n); SEPARATOR='|') AS ?r) { ?s :n ?n } GROUP BY (?n * 2 AS ?k)",
    "SELECT ?n { ?s :n ?n } GROUP BY ?n HAVING (COUNT(?s) > 1)",
    "SELECT * { ?s :at ?t . ?z :at ?u FILTER(?t < ?u) }",
    "SELECT * { ?s :n ?n OPTIONAL { ?s :name ?m FILTER(?n < 5) } OPTIONAL { ?s :q ?m } }",
    "SELECT * { ?s :n ?n OPTIONAL { ?s :q ?m BIND(:k AS ?k) BIND(1 AS ?one) } FILTER(!BOUND(?k) || ?one = 1) }",
    "SELECT * { ?s :n ?n OPTIONAL { ?s :p ?o FILTER NOT EXISTS { ?o :name ?m } } }",
    "SELECT * { ?s :n ?n OPTIONAL { ?s :v ?v } ?z :n ?v }",
    "SELECT * { { ?s :n ?n } UNION { ?s :name ?m } UNION { BIND(:a AS ?n) } }",
    "SELECT * { ?s :n ?n MINUS { ?s :name ?m } }",
    "SELECT * { ?s :n ?n MINUS { ?x :name ?m } }",
    "SELECT * { ?s :n ?n FILTER NOT EXISTS { ?z :n ?m FILTER(?m > ?n) } }",
    "SELECT * { ?s :n ?n FILTER EXISTS { { ?s :q ?m } UNION { ?z :n ?m FILTER(?m < ?n) } } }",
    "SELECT * { ?s :n ?n VALUES (?s ?n) { (:a UNDEF) (UNDEF 2) (:z 1) (:a UNDEF) } }",
    "SELECT * { VALUES ?s { :a :b :a " + " ".join(f":c{n}" for n in range(60)) + "} ?s :n ?n }",
    "SELECT * { ?s :p ?o { SELECT ?o { ?o :n ?n } ORDER BY DESC(?n) ?o LIMIT 2 } }",
    "SELECT * { ?s :v ?x . ?x :p* ?y }",
    "SELECT * { ?y :n 2 . ?x (:p?/:q?) ?y }",
    "SELECT * { VALUES ?x { 1 2 3 4 5 6 true :a UNDEF 99999999999999999999 } }",
    "SELECT DISTINCT ?v { ?s ?p ?v }",
    "SELECT * { [ :p [ :n ?n ] ] }",
]  # fmt: skip
ORDERED = [
    "SELECT ?v { ?s :v ?v FILTER(isNumeric(?v) || isIRI(?v)) } ORDER BY ?v",
    "SELECT ?s ?m { ?s :n ?n OPTIONAL { ?s :q ?m } } ORDER BY DESC(?m) ?s LIMIT 3 OFFSET 1",
    "SELECT DISTINCT ?n { ?s :n ?n } ORDER BY DESC(?s)",
    "SELECT ?s { ?s :at ?t } ORDER BY ?t",
]


@pytest.fixture(scope="module")
def table():
    return TripleTable(DATA)


def by_value(row):
    numbers = (XSD + "decimal", XSD + "double")
    return tuple((c.kind, round(float(c.text), 9) + 0.0) if c and c.kind in numbers else c for c in row)


def both(table, query):
    output = table.output(query)
    expected = [[constant(row[name]) for name in output.names] for row in table.store.query(query, prefixes=PREFIXES)]
    return [by_value(row) for row in output.rows()], [by_value(row) for row in expected]


@pytest.mark.parametrize("query", QUERIES)
def test_solutions(table, query):
    found, expected = both(table, query)
    assert Counter(found) == Counter(expected)


@pytest.mark.parametrize("query", ORDERED)
def test_order(table, query):
    found, expected = both(table, query)
    assert found == expected


@pytest.mark.parametrize("count", range(len(passes.PASSES)))
def test_each_pass_keeps_the_rows(table, monkeypatch, count):
    monkeypatch.setattr(passes, "PASSES", passes.PASSES[:count])
    for query in QUERIES[-30:]:
        found, expected = both(table, query)
        assert Counter(found) == Counter(expected), query


def test_construct_drops_illegal_triples_and_makes_a_blank_node_for_each_solution(table):
    rows = list(table.output("CONSTRUCT { ?v :of ?s . [] :n ?s ; :k 1 } { ?s :v ?v FILTER(?s = :a) }").rows())
    assert Counter(row[1].text.rsplit("/")[-1] for row in rows) == {"of": 1, "n": 6, "k": 6}
    assert len({row[0] for row in rows}) == 7


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("REPLACE('abc', 'b', '$5')", "ac"),
        ("REPLACE('abc', '(b)', '$12')", "ab2c"),
        ("REPLACE('abc', 'b', '$')", None),
        (r"REPLACE('abc', '(b)', '\\1')", None),
        (r"REPLACE('a.c', '.', '$0\\', 'q')", "a$0\\c"),
        (r"REPLACE('é-٣_', '[\\w-]', 'x')", "xxx_"),
        (r"REPLACE('a٣\\d', '[^\\d\\\\]', '')", "٣\\"),
        ("REGEX('a', '(')", None),
        ("REGEX('a', UCASE('('))", None),
        ("REGEX(STRUUID(), '-')", "true"),
        ("<c>", "tag://h/a/c"),
        *((f"IRI(LCASE('{given}'))", f"tag://{whole}")
          for given, whole in {"c": "h/a/c", "#f": "h/a/b?q#f", "?r": "h/a/b?r", "/c": "h/c", "//g": "g"}.items()),
    ],
)  # fmt: skip
def test_values_by_xpath_and_rfc_3986(table, expression, expected):
    ((found,),) = table.output(f"BASE <tag://h/a/b?q> SELECT ({expression} AS ?r) {{}}").rows()
    assert (found and found.text) == expected


def test_a_path_with_dots_is_not_resolved_wrongly(table):
    with pytest.raises(InputError, match=r"not supported unless it is a constant: \.\./c"):
        list(table.output("BASE <http://h/a/b> SELECT (IRI(?x) AS ?r) { VALUES ?x { 'c' '../c' } }").rows())


def test_having_warns_of_a_name_that_select_gives_later(table):
    query = "SELECT ?s (SUM(?n) AS ?total) {{ ?s :n ?n }} GROUP BY ?s HAVING ({} > 5) (isIRI(?s))"
    assert "?total is unbound in HAVING" in table.output(query.format("?total")).plan.warnings[0]
    assert not table.output(query.format("SUM(?n)")).plan.warnings


def test_the_graph_is_no_shared_variable_of_a_minus(tmp_path):
    (tmp_path / "t.csv").write_text("id\n1\n")
    mapping = """@prefix rr: <http://www.w3.org/ns/r2rml#> . <urn:m> rr:logicalTable [ rr:tableName "t" ] ;
        rr:subjectMap [ rr:template "urn:{id}" ; rr:class <urn:A> ; rr:graph <urn:g> ] ."""
    reasoner = surnia.Reasoner(mapping=io.StringIO(mapping), tables={"t": tmp_path / "t.csv"})
    assert reasoner.query("ASK { GRAPH ?g { ?x a <urn:A> MINUS { ?y a <urn:A> } } }")
    assert not reasoner.query("ASK { GRAPH ?g { ?x a <urn:A> MINUS { ?x a <urn:A> } } }")
    with pytest.raises(InputError, match="LIMIT or OFFSET within GRAPH"):
        reasoner.query("SELECT * { GRAPH ?g { SELECT * { ?s ?p ?o } LIMIT 1 } }")


def test_a_file_that_is_no_query_is_not_quoted():
    with pytest.raises(InputError, match="this is no SPARQL query") as raised:
        parse_query("root:x:0:0:hunter2", {}, "passwd")
    assert "root" not in str(raised.value)
    assert parse_query("\ufeff# all\n ask{}", {}, "file.rq").form == "ASK"


def test_ask(table):
    assert table.output("ASK { :a :p+ :d }").holds()
    assert not table.output("ASK { :d :p+ :a }").holds()


def test_text_is_bound_and_the_printed_statement_runs(table):
    output = table.output("""SELECT ?s { ?s :name ?m FILTER(?m != "'); DROP TABLE x; -- $p0 :y {0} %s") }""")
    assert "DROP" not in output.select([]).text
    assert len(table.database.execute(output.sql())) == 3


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DESCRIBE :a", "DESCRIBE is not supported"),
        ("SELECT * FROM :g {}", "FROM is not supported"),
        ("SELECT * { SERVICE :s {} }", "SERVICE is not supported"),
        ("INSERT DATA {}", "SPARQL Update"),
        ("SELECT (:f(1) AS ?x) {}", "function <http://example.org/f> is not supported"),
        ("SELECT (SHA512('a') AS ?x) {}", "SHA512 is not supported"),
        ("SELECT *\n{ ?s x:p ?o }", "query:2:6: the prefix x: is not declared"),
        ("SELECT * { ?s :p ?o", "found the end of the query"),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s :p ?o }", "neither grouped by nor aggregated"),
        ("SELECT ?s (STR(?o) AS ?n) { ?s :p ?o } GROUP BY ?s", "o is selected, but neither grouped by nor aggregated"),
        ("SELECT ('x'^^<> AS ?x) {}", "datatype <> is not an absolute IRI"),
        ("SELECT (STRDT('x', <iri>) AS ?x) {}", "datatype <iri> is not an absolute IRI"),
        (r"SELECT (<a:\u003E> AS ?x) {}", "an IRI cannot have the character '>'"),
        ("BASE <http://[> SELECT (<c> AS ?x) {}", "cannot be resolved"),
        ("SELECT * { VALUES (?x ?x) { (1 2) } }", "lists .x twice"),
        *((f"ASK {{ FILTER REGEX('a', '{each}') }}", "not supported in a regular expression")
          for each in ("a(?!b)", "[[:alpha:]]")),
        ("SELECT * { FILTER(" + "(" * 5000, "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)  # fmt: skip
def test_refusals(table, query, message):
    with pytest.raises(InputError, match=message):
        table.output(query)
