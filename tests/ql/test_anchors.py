"""Under a large terminology, the classes of a few individuals are found from their codes alone."""

import io
from functools import cache

import duckdb
import pytest

import surnia
from tests.rl.support import lines, triples
from tests.support import EX, document

MAPPING = f"""[PrefixDeclaration]\n: {EX}\n[MappingDeclaration] @collection [[
mappingId rows\ntarget :d{{id}} a :{{code}} . :p{{patient}} :has :d{{id}} .\nsource SELECT * FROM t\n]]"""
TERMS = " ".join(f"SubClassOf(:C{at} :C{at // 100})" for at in range(1, 1200))
TERMS += " ObjectPropertyRange(:has :Finding) ClassAssertion(:C7 :d1) ClassAssertion(:C8 :e)"


@cache
def subject(more):
    (db := duckdb.connect()).execute("""CREATE TABLE t AS
        FROM (VALUES (1, 1, 'C1150'), (2, 1, 'Odd'), (3, 2, 'C999'), (4, 3, NULL)) t(id, patient, code)""")
    return surnia.Reasoner(surnia.load(io.StringIO(document(TERMS + more))), mapping=io.StringIO(MAPPING), db=db)


@pytest.mark.parametrize("more", ["", "EquivalentClasses(:Ill ObjectSomeValuesFrom(:has :C11))"])
@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (":d1 a ?c", "C0, C11, C1150, C7, Finding"),
        (":d4 a ?c", "Finding"),
        (":nobody a ?c", ""),
        (":p1 :has ?d . ?d a ?c", "C0, C11, C1150, C7, Finding, Odd"),
        (":p9 :has ?d . ?d a ?c", ""),
        ("VALUES ?d { :d2 :e } ?d a ?c", "C0, C8, Finding, Odd"),
    ],
)
def test_the_statement_has_no_other_code(more, pattern, expected):
    result = subject(more).query(f"SELECT DISTINCT ?c {{ {pattern} }}")
    assert (lines(result), result.complete) == (triples(expected), True)
    assert "C999" not in subject(more).query(f"SELECT * {{ {pattern} }}").sql  # where no individual may be implied


def test_the_classes_of_all():
    result = subject("").query("SELECT ?d (COUNT(?c) AS ?n) { ?d a ?c } GROUP BY ?d")
    assert lines(result) == triples("d1 5, d2 2, d3 4, d4 1, e 2")
