"""A join or a constant that the types rule out is named in a warning."""

import io

import pytest

import surnia
from tests.querying.test_queries import reasoner
from tests.support import document

TARGET = ":v{id} a :Visit ; :id {id} ; :code {code} ; :fee {fee} ; :of :p{patient} ; :note {code}@en ."
FACTS = """ClassAssertion(:Visit :v1) DataPropertyAssertion(:id :v1 "1"^^xsd:integer)
    DataPropertyAssertion(:fee :v1 "1.5"^^xsd:double) ObjectPropertyAssertion(:of :v1 :p7)
    DataPropertyAssertion(:note :v1 "Flu"@en) DataPropertyAssertion(:code :v1 "1")"""


@pytest.fixture(scope="module", params=["tables", "closure"])
def subject(request):
    if request.param == "tables":
        return reasoner(target=TARGET)
    return surnia.Reasoner(surnia.load(io.StringIO(document(FACTS))))


@pytest.mark.parametrize(
    ("pattern", "warning"),
    [
        ("?v :id ?x . ?w :code ?x", "?x matches nothing: it is of type integer as a value of id, but text as a value"),
        ("?v :id ?x . ?x a :Visit", "as a member of a class"),
        ("?v :code/:of ?x", "a step of a path matches nothing: it is text as a value of code, but an IRI as a subject"),
        ("?v :id ?x OPTIONAL { ?w :code ?x }", "it is of type integer in one pattern, but text in another"),
        ("?v :id ?x MINUS { ?w :code ?x }", "the join on ?x"),
        ("?v :id ?x FILTER NOT EXISTS { ?w :code ?x }", "the join on ?x"),
        ("VALUES ?x { 250 401 } ?w :code ?x", "the join on ?x"),
        ("?v :code 250", '"250" matches nothing: it is of type integer, but a value of code is text'),
        ("?v :of 'p7'", "a value of of is an IRI"),
        ("?v :fee 1.5", "it is of type decimal, but a value of fee is of type double"),
        ("?v :note 'Flu'", "a value of note is text in @en"),
    ],
)
def test_a_mismatch_is_named(subject, pattern, warning):
    (found,) = subject.query(f"SELECT * {{ {pattern} }}").warnings
    assert warning in found


@pytest.mark.parametrize(
    "pattern",
    [
        "?v :id 99.0 ; :code 'none'^^xsd:token ; :of :nobody",
        "?v :of ?p . ?p :fee ?f",
        "?v a :Visit OPTIONAL { ?v :id ?x } OPTIONAL { ?v :code ?x }",
        "VALUES ?x { 1 'Flu' } ?v :code ?x",
        "?v :id|:code 'Flu'",
        "?v :id ?x ; ?p ?x ; rdfs:label ?x",
    ],
)
def test_ordinary_patterns_have_no_warning(subject, pattern):
    assert not subject.query(f"SELECT * {{ {pattern} }}").warnings
