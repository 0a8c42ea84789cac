"""Rules with built-ins, beside axioms that forward chaining cannot use."""

import io

import pytest

import surnia
from tests.support import EX, document

PARCELS = """
DLSafeRule(Body(ClassAtom(:Parcel Variable(:p)) DataPropertyAtom(:kg Variable(:p) Variable(:k))
    BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> Variable(:k) "30"^^xsd:integer))
    Head(ClassAtom(:Heavy Variable(:p))))
SubClassOf(:Parcel ObjectSomeValuesFrom(:sentTo :Address))
EquivalentClasses(:Freight ObjectIntersectionOf(:Heavy ObjectSomeValuesFrom(:sentTo :Address)))
ClassAssertion(:Parcel :crate) DataPropertyAssertion(:kg :crate "42"^^xsd:integer) ClassAssertion(:Parcel :box)
"""


def names(entities):
    return sorted(each.iri.removeprefix(EX) for each in entities)


@pytest.fixture
def parcels():
    return surnia.Reasoner(surnia.load(io.StringIO(document(PARCELS))))


def test_the_tasks_use_the_rule(parcels):
    realization = parcels.realize()
    assert realization.complete and names(realization.types("crate", direct=True)) == ["Freight", "Parcel"]
    assert parcels.is_consistent() and parcels.classify().complete and not parcels.entails("box Type Heavy")
    with parcels.assuming("box kg 31"):
        assert names(parcels.instances("Freight")) == ["box", "crate"]
    assert names(parcels.instances("Freight")) == ["crate"]


def test_an_explanation_has_the_rule_as_it_is_stated(parcels):
    explanation = parcels.explain("crate Type Freight")
    assert explanation.complete and len(axioms := explanation.justifications[0].axioms) == 5
    assert all(each in parcels.ontology for each in axioms)


@pytest.mark.parametrize("axiom", ["box Type Heavy or not (kg value 50)", "{box} and kg value 50 SubClassOf Heavy"])
def test_a_value_that_the_question_assumes_is_not_overlooked(parcels, axiom):
    try:
        assert parcels.entails(axiom)
    except surnia.UnknownAnswerError as error:
        assert "a rule uses a built-in" in str(error)
