import io

import pytest

import surnia
from surnia import model as m
from tests.support import EX, document

HP = "http://purl.obolibrary.org/obo/HP_0001627"
GROUP = "http://purl.obolibrary.org/obo/NCBITaxon_#species_group"
AXIOMS = f"""
    SubClassOf(:Heart :Organ)  SubClassOf(<{HP}> <urn:other#Organ>)  ClassAssertion(:Eagle :Eagle)
    AnnotationAssertion(rdfs:label :Heart "Herz"@de)  AnnotationAssertion(rdfs:label :Heart "the heart"@en-GB)
    AnnotationAssertion(<http://www.w3.org/2004/02/skos/core#prefLabel> <{HP}> "Abnormal heart")
    AnnotationAssertion(rdfs:label :Bird "Heart")  Declaration(Class(:Bird))
    Declaration(Class(<{GROUP}>))
    AnnotationAssertion(rdfs:label :NoEntity "ghost")
"""


@pytest.fixture(scope="module")
def ontology():
    return surnia.load(io.StringIO(document(AXIOMS)))


@pytest.mark.parametrize(
    ("name", "iri"),
    [
        (f"<{EX}Organ>", EX + "Organ"),
        ("urn:other#Organ", "urn:other#Organ"),
        (":Heart", EX + "Heart"),
        ("'Heart'", EX + "Bird"),
        ("the heart", EX + "Heart"),
        ("Herz", EX + "Heart"),
        ("HP:0001627", HP),
        ("HP_0001627", HP),
        ("NCBITaxon:species_group", GROUP),
        ("abnormal HEART", HP),
        ("owl:Thing", m.THING.iri),
    ],
)
def test_a_name(ontology, name, iri):
    assert ontology.entity(name) == m.Class(iri)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Organ", "ambiguous.*\n.*<urn:other#Organ>"),
        ("Heart", "ambiguous"),
        ("Eagle", r"\(class\) or .*\(named individual\)"),
        ("Abnormal hart", "did you mean 'Abnormal heart'"),
        ("ghost", "no entity called ghost"),
        ("", "no entity"),
        ("Gr\udcf6\udcdfe", "no entity"),
        (None, "expected the name of an entity"),
    ],
)
def test_no_name(ontology, name, message):
    with pytest.raises(surnia.UnknownNameError, match=message):
        ontology.entity(name)


def test_the_kind_decides_between_puns(ontology):
    assert ontology.entity("Eagle", m.NamedIndividual) == m.NamedIndividual(EX + "Eagle")
    with pytest.raises(surnia.UnknownNameError, match="another kind: class"):
        ontology.entity("Bird", m.ObjectProperty)


def test_a_kind_is_a_class_of_entities(ontology):
    with pytest.raises(surnia.InputError, match="no kind of entity"):
        ontology.entity("Bird", "class")


def test_the_label_shown(ontology):
    assert [ontology.label(each) for each in (":Heart", HP, ":Organ")] == ["the heart", "Abnormal heart", "Organ"]
