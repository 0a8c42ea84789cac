"""Values on which databases are known to differ, and queries about them. DuckDB's answers are the standard."""

import io
from collections import Counter

import duckdb

import surnia
from tests.support import EX

XSD = "http://www.w3.org/2001/XMLSchema#"
TEXTS = [
    "",
    "a",
    "B",
    "ab",
    "Zoë é/",
    "ßŉǅ İΣς",
    "a b+c*~%20",
    "\U0001f600\ufffd",
    "\ufffd",
    "x\ny\n",
    "q\"'\\,",
    "_1",
    "K",
]
SPELLED = [
    *("1", " +12 ", "-0", "007", "1.50", ".5", "5.", "-2.5", "1e3", "1e-7", "INF", "-INF", "NaN", "true", "0", "x", ""),
    *("2020-02-29", "2021-02-29", "2020-01-02+02:00", "2020-13-01", "10:00:00", "23:59:59.1234567Z", "25:00:00"),
    *("2020-01-01T24:00:00", "2020-03-04T05:06:07.50-02:30", "2020-03-04T05:06:60", "2020-03-04T00:00:00.1234567Z"),
]
NUMBERS = [
    (0, "0", 0.0),
    (-3, "-2.5", -0.4),
    (7, "0.000001", 2.5),
    (2147483647, "12345.678", 1e15),
    (10, "100", 1e-5),
    (1, "3", 1.2345678901234567e18),
    (2, "-0.5", float("inf")),
    (3, "7.25", 0.1),
]
MOMENTS = [
    ("2020-02-29", "05:06:07.5", "2020-03-04 05:06:07.5", "2020-03-04 23:30:00-02", True, b"\0\xff"),
    ("0999-12-31", "00:00:00", "1999-12-31 00:00:00", "2021-01-01 00:00:00.000001+00", False, b""),
    (None,) * 6,
]
MAPPING = f"""[PrefixDeclaration]
: {EX}
xsd: {XSD}
[MappingDeclaration] @collection [[
mappingId texts
target :t{{id}} :text {{t}} ; :iri :x/{{t}} ; :any {{t}} ; :blank _:{{t}} .
source SELECT * FROM texts

mappingId spelled
target :s{{id}} :spelled {{t}} .
source SELECT id, t FROM spelled

mappingId numbers
target :n{{id}} :i {{i}} ; :d {{d}} ; :f {{f}} ; :any {{i}}, {{d}}, {{f}} ; :whole {{d}}^^xsd:integer ; :next :n{{i}} .
source SELECT * FROM numbers

mappingId moments
target :m{{id}} :day {{day}} ; :clock {{clock}}^^xsd:time ; :at {{at}}, {{zoned}} ;
    :flag {{flag}} ; :bytes {{bytes}} ; :on :d/{{at}} .
source SELECT * FROM moments
]]"""


def each(pattern, expressions):
    """One query for all, as a statement is dear on Spark."""
    columns = " ".join(f"({expression} AS ?r{at})" for at, expression in enumerate(expressions))
    return f"SELECT ?s {columns} {{ {pattern} }}"


def applied(functions, argument="?v"):
    return [f"{name}({argument})" for name in functions.split()]


CASTS = "xsd:integer xsd:decimal xsd:double"
QUERIES = {
    "terms": "SELECT * { ?s ?p ?o }",
    "text": each("?s :text ?v", [
        *applied("STRLEN UCASE LCASE ENCODE_FOR_URI MD5 SHA256"), "?v < 'a'", "?v >= '\ufffd'", "?v = 'A'",
        *applied("CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER", "?v, 'b'"),
        *applied("CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER", "?v, ''"),
        "SUBSTR(?v, 2)", "SUBSTR(?v, 0, 2)", "SUBSTR(?v, -5, 3)", "SUBSTR(?v, 1.5, 1e0)", "IRI(?v)",
    ]),
    "regex": each("?s :text ?v", [
        r"REGEX(?v, '^\\w+$')", r"REGEX(?v, 'y$')", "REGEX(?v, '^y$', 'm')", "REGEX(?v, 'x.y')", "REGEX(?v, '(')",
        "REGEX(?v, 'x.y', 's')", "REGEX(?v, 'Ë|σ$|k', 'i')", "REGEX(?v, 'c*~', 'q')", r"REGEX(?v, '\\bb')",
        r"REGEX(?v, '^[^\\s\\p{Lu}]{2}$')", "REGEX(?v, '[^a-c]', 'i')", r"REPLACE(?v, '(.)(.*)', '$2\\$$10')",
        r"REPLACE(?v, '[a-z]+|\\s', '\\\\&$0')",
    ]),
    "casts": each("?s :spelled ?v", applied(f"{CASTS} xsd:boolean xsd:date xsd:time xsd:byte")),
    "calendar": each("?s :spelled ?v", [
        *applied("DAY HOURS SECONDS TZ TIMEZONE xsd:date", "xsd:dateTime(?v)"), "MONTH(xsd:date(?v))",
        "SECONDS(xsd:time(?v))", "xsd:dateTime(?v) > '2020-03-04T07:36:07.4Z'^^xsd:dateTime",
        "xsd:dateTime(?v) = '2020-01-02T00:00:00'^^xsd:dateTime",
    ]),
    "moments": each("?s :at ?v ; :day ?d ; :clock ?c ; :flag ?b", [
        *applied("YEAR HOURS MINUTES SECONDS TZ xsd:date"), "xsd:dateTime(?d)", "?d < '2000-01-01'^^xsd:date",
        "MINUTES(?c)", "?c > '01:00:00'^^xsd:time", "?v < NOW()", *applied(f"{CASTS} !", "?b"),
    ]),
    **{
        f"numbers {name}": each(f"?s :{name} ?v", [
            *applied("ABS CEIL FLOOR ROUND - xsd:string xsd:integer xsd:decimal xsd:double xsd:boolean"),
            "?v * 3", "?v / 3", "1 / ?v", "?v - 0.1", "?v * 1.5e0", "?v > 2.4999", "?v IN (0, 2.5, 1e-5)",
        ])
        for name in "idf"
    },
    "mixed": each("?s :i ?i ; :d ?d ; :f ?f", [
        "?i * ?i", "?i + 1 > ?d", "?d * ?d", "?f - ?f", "?f / ?i", "?f - ?f < 1", "?i = ?d", "?d < ?f", "?i / ?d",
    ]),
    "aggregates": each("?x :i ?i ; :d ?d ; :f ?f BIND(:all AS ?s)", [
        *applied("SUM AVG MIN MAX", "?i"), *applied("SUM MIN", "?d"), "MAX(?f)", "SUM(?f)", "SUM(DISTINCT ?i * 0 + 1)",
    ]) + " GROUP BY ?s",
    "extremes": each("?s :any|:flag|:at ?v", ["MIN(?v)", "MAX(?v)", "COUNT(DISTINCT ?v)"]) + " GROUP BY ?s",
    "least text": "SELECT (MIN(?v) AS ?a) (MAX(?v) AS ?b) (MAX(?v > 'a') AS ?c) { ?s :text ?v FILTER(?v != '') }",
    "order": "SELECT ?v { ?s :any ?v FILTER(!isNumeric(?v) || ?v != 0 && ?v != 3) } ORDER BY DESC(?v) OFFSET 1",
    "order of iris": "SELECT ?s ?v { ?s :any ?t OPTIONAL { ?s :iri ?v } BIND(2 AS ?k) } ORDER BY ?k ?v ?s LIMIT 30",
    "paths": "SELECT * { { ?s :next+ ?o } UNION { :n4 :next* ?o } }",
    "lists": "SELECT * { ?s :text ?v VALUES ?v { " + str([*"abcdefghij"])[1:-1].replace(",", "")
    + r" 'q\"\'\\,' UNDEF } }",
    "once": "SELECT (COUNT(DISTINCT ?a) AS ?n) { ?s :i ?i BIND(STRUUID() AS ?a) BIND(RAND() AS ?r) FILTER(?r = ?r) }",
}  # fmt: skip


def connection(*, with_times=True):
    """Spark reads no time of day from Parquet."""
    made = duckdb.connect(config={"threads": 1})
    clock = "TIME" if with_times else "VARCHAR"
    tables = {
        "texts (id INT PRIMARY KEY, t VARCHAR)": [(each,) for each in (*TEXTS, None)],
        "spelled (id INT, t VARCHAR)": [(each,) for each in SPELLED],
        "numbers (id INT PRIMARY KEY, i INT, d DECIMAL(18, 6), f DOUBLE)": NUMBERS,
        f'moments (id INT, day DATE, clock {clock}, "at" TIMESTAMP, zoned TIMESTAMPTZ, flag BOOL, bytes BLOB)': MOMENTS,
    }
    for table, rows in tables.items():
        made.execute(f"CREATE TABLE {table}")
        insert = f"INSERT INTO {table.split()[0]} VALUES (?{', ?' * len(rows[0])})"
        made.executemany(insert, [(number, *row) for number, row in enumerate(rows)])
    return made


def reasoner(**options):
    return surnia.Reasoner(mapping=io.StringIO(MAPPING), **options)


def differences(ours, standard, query):
    """Rows are compared term by term, and in order where the query has one."""
    found, expected = (list(each.query(query)._output.rows()) for each in (ours, standard))
    assert expected
    if "ORDER BY" in query:
        return [pair for pair in zip(found, expected, strict=True) if pair[0] != pair[1]]
    extra, missing = (sorted(Counter(a) - Counter(b), key=str) for a, b in ((found, expected), (expected, found)))
    if len(extra) != len(missing):
        return [extra, missing]
    pairs = zip(extra, missing, strict=True)
    return [(a[0], at - 1, x, y) for a, b in pairs for at, (x, y) in enumerate(zip(a, b, strict=True)) if x != y]
