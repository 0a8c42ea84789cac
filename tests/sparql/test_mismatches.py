"""What the types in an expression rule out is named in a warning, and nothing else is."""

import pytest

from tests.sparql.triple_table import TripleTable

DATA = """:a :seen "2024-03-05T10:00:00"^^xsd:dateTime ; :day "2024-03-05"^^xsd:date ; :code "250.00" ; :n 5 ;
    :label "cat"@en ; :any 1, "x", :b ; :next :b ."""
PATTERN = "?s :seen ?t ; :day ?d ; :code ?c ; :n ?n ; :label ?l ; :any ?any ; :next ?o"


@pytest.fixture(scope="module")
def warnings():
    table = TripleTable(DATA)
    return lambda condition: table.output(f"SELECT * {{ {PATTERN} FILTER({condition}) }}").plan.warnings


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        (
            "?t >= '2024-01-01'",
            'holds for no row, since ?t is xsd:dateTime and "2024-01-01" is text; write "2024-01-01"^^',
        ),
        ("?c > 249", "?c is text and 249 is xsd:integer; write xsd:decimal(?c), or map it so"),
        ("?c IN ('E11', 250)", "?c = 250 holds for no row"),
        ("?c != 250", "cannot tell any rows apart"),
        ("?n = '5'", "leave out the quotes"),
        ("?c < ?d", "write xsd:date(?c)"),
        ("?l = 'cat'", "?l is text with a language"),
        ("?o = 'b'", "?o is an IRI"),
        ("?t - ?d < 30", "(?t - ?d) is xsd:dayTimeDuration and 30 is xsd:integer"),
        ("?t > '2024-01-01'^^xsd:dateTime", "is not a valid xsd:dateTime"),
        ("?d + 30 > ?t", "(?d + 30) is an error for every row"),
        ("?c * 2 > 1", "write xsd:decimal(?c)"),
        ("YEAR(?c) = 2024", "write xsd:dateTime(?c)"),
        ("STRSTARTS(?n, '2')", "?n is xsd:integer"),
        ("REGEX(?o, 'b')", "?o is an IRI"),
        ("REGEX(?c, '(')", "its regular expression, flags or replacement are invalid"),
        ("?d > xsd:date('2024-13-01')", 'xsd:date("2024-13-01") is an error'),
    ],
)
def test_what_is_ruled_out_is_named(warnings, condition, message):
    (warning,) = warnings(condition)
    assert message in warning


@pytest.mark.parametrize(
    "condition",
    [
        *("?t >= ?d", "?n < 5.5e0", "?any > 0", "?any = 'x'", "?any = :b", "?o != ?c", "?l != 'chat'@fr", "?s = ?o"),
        *("?unbound = 1", "xsd:decimal(?c) > 249", "STRLEN(?any) > 0", "isNumeric(?c)", "?l = 'dog'@en"),
        *("isNumeric(?c) && ?c > 1", "IF(isLiteral(?o), STRLEN(?o), 0) = 0", "!isNumeric(?c) || ?c > 1"),
    ],
)
def test_no_false_alarm(warnings, condition):
    assert not warnings(condition)
