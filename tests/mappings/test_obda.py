"""The terms of an .obda target."""

import pytest

from surnia.errors import InputError
from tests.sql.tables import answers, reasoner


def made(term, source="SELECT 1 AS id"):
    return answers(reasoner(f":r :p {term} .", source), "SELECT ?o { :r :p ?o }")


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (r'"caf\u00e9"', '"café"'),
        (r'"\U0001F600\ud83d\ude00"', '"😀😀"'),
        (r'"\u007Bid\u007D \{id\} {id}"', '"{id} {id} 1"'),
        (r'"a\\n\tb\"\\u0041"', '"a\\n\tb"\\u0041"'),
        (r"<http://example.org/caf\u00e9{id}>", ":café1"),
        ('"{id}"', '"1"'),
        ("{id}", "1^integer"),
        ('"{id}"^^xsd:integer', "1^integer"),
        ("1.0E0", "1.0E0^double"),
    ],
)
def test_terms(term, expected):
    assert made(term) == [expected]


def test_half_a_surrogate_pair():
    with pytest.raises(InputError, match="is no character"):
        made(r'"\ud83d"')


@pytest.mark.parametrize("sql_type", ["DECIMAL(10, 2)", "DOUBLE", "FLOAT"])
def test_a_whole_number_of_any_type_is_plain_in_an_iri(sql_type):
    assert made(":{v}", f"SELECT CAST(unnest([42, 250.5, 100]) AS {sql_type}) AS v") == [":100", ":250.5", ":42"]
