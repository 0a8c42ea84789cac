import io

import pytest

import surnia
from surnia.model.vocabulary import RDF, XSD
from surnia.results.answers import SETS
from tests.support import EX, document

AXIOMS = """SubClassOf(:Kitten :Cat) SubClassOf(:Cat :Animal) EquivalentClasses(:Cat :Feline) Declaration(Class(:Dog))
ClassAssertion(:Kitten :tom) ClassAssertion(:Cat :felix) SubDataPropertyOf(:age :says)
DataPropertyAssertion(:age :tom "1"^^xsd:integer) DataPropertyAssertion(:says :tom "miau"@de)
AnnotationAssertion(rdfs:label :Cat "cat") AnnotationAssertion(rdfs:label :tom "Tom")"""


@pytest.fixture(scope="module")
def reasoner():
    return surnia.Reasoner(surnia.load(io.StringIO(document(AXIOMS))))


def rows(result):
    """The header first, and without the namespace."""
    table, frame = result.to_arrow(), result.to_pandas()
    found = [table.column_names, *(list(row.values()) for row in table.to_pylist())]
    assert found == [list(frame.columns), *frame.astype(object).where(frame.notna(), None).values.tolist()]
    assert set(map(str, table.schema.types)) == {"string"}
    return [[cell and cell.removeprefix(EX) for cell in row] for row in found]


def test_a_taxonomy(reasoner):
    header, *found = rows(reasoner.classify())
    assert header == ["class", "relation", "other", "class_label", "other_label"] and len(found) == 8
    assert found[1:3] == [["Cat", "equivalentTo", "Feline", "cat", None], ["Cat", "subClassOf", "Animal", "cat", None]]
    assert rows(reasoner.classify_data_properties())[1] == ["age", "subPropertyOf", "says", None, None]
    assert rows(reasoner.classify_object_properties()) == [["property", *header[1:3], "property_label", header[4]]]


def test_a_realization(reasoner):
    assert rows(reasoner.realize()) == [
        ["individual", "type", "individual_label", "type_label"],
        ["felix", "Cat", None, "cat"],
        ["felix", "Feline", None, None],
        ["tom", "Kitten", "Tom", None],
    ]


@pytest.mark.parametrize("expression", ["Cat", "Animal", "Cat and Dog", "Cat and not Animal"])
def test_an_answer(reasoner, expression):
    answer, label = reasoner.ask(expression), {EX + "Cat": "cat", EX + "tom": "Tom"}.get
    expected = [[name, x.iri.removeprefix(EX), label(x.iri)] for name in SETS for x in sorted(getattr(answer, name))]
    assert rows(answer) == [["set", "iri", "label"], *expected]


def test_a_set(reasoner):
    header = ["value", "label", "datatype", "language"]
    assert rows(reasoner.instances("Cat")) == [header, ["felix", None, None, None], ["tom", "Tom", None, None]]
    assert rows(reasoner.instances("Dog")) == [header]
    literals = [["1", None, XSD + "integer", None], ["miau", None, RDF + "PlainLiteral", "de"]]
    assert rows(reasoner.values("tom", "says")) == [header, *literals]
