import io

import pytest

import surnia
from surnia.model.codes import ClassCodes, code_in
from surnia.model.vocabulary import OBO


def codes_of(text):
    return ClassCodes(surnia.load(io.StringIO(text)).store)


def redirections(text):
    found = codes_of(text)
    return {old: (found.codes[new.target], new.is_alternative) for old, new in found.redirections.items()}


def term(identifier, *clauses):
    return "\n".join(["\n[Term]", f"id: {identifier}", *clauses, ""])


def replaced(identifier, *by):
    return term(identifier, "is_obsolete: true", *(f"replaced_by: {each}" for each in by))


@pytest.mark.parametrize(
    ("iri", "code"),
    [
        (OBO + "HP_0001627", "HP:0001627"),
        (OBO + "APOLLO_SV_00000001", "APOLLO_SV:00000001"),
        (OBO + "X_#a_b", "X:a_b"),
        (OBO + "ana#some_thing", "some_thing"),
        ("http://snomed.info/id/73211009", "73211009"),
        ("http://example.org/icd#I21.4", "I21.4"),
        ("http://example.org/HP_1", "HP_1"),
        ("http://example.org/A%2FB%20C", "A/B C"),
    ],
)
def test_the_code_in_an_iri(iri, code):
    assert code_in(iri) == code


def test_no_two_classes_have_one_code():
    iris = ["http://a.org/X", "http://b.org/X", "http://c.org/http%3A%2F%2Fa.org%2FX", "http://a.org/Y"]
    found = codes_of("Ontology(" + " ".join(f"Declaration(Class(<{iri}>))" for iri in iris) + ")")
    assert found.codes == [*iris[:3], "Y"]


def test_old_identifiers_lead_to_the_one_class_at_the_end():
    text = "format-version: 1.2\n" + "".join(
        [
            term("X:1", "alt_id: X:10", "alt_id: X:2", "alt_id: X:11"),
            term("Y:1", "alt_id: X:11"),
            replaced("X:3", "X:4"),
            replaced("X:4", "X:10", "X:1"),
            replaced("X:5", "X:1", "Y:1"),
            replaced("X:6", "X:7"),
            replaced("X:7", "X:6"),
            replaced("X:8", "Z:1"),
            term("X:9", "replaced_by: X:1"),
        ]
    )
    expected = {"X:10": ("X:1", True), "X:2": ("X:1", True), "X:3": ("X:1", False), "X:4": ("X:1", False)}
    assert redirections(text) == expected


def test_in_owl_an_identifier_may_be_text_and_a_class_in_use_keeps_its_own():
    text = f"""Prefix(:=<{OBO}>) Prefix(o:=<http://www.geneontology.org/formats/oboInOwl#>) Ontology(
    Declaration(Class(:X_1)) Declaration(Class(:X_2)) Declaration(Class(:X_3))
    AnnotationAssertion(o:hasAlternativeId :X_1 "X:10") AnnotationAssertion(o:hasAlternativeId :X_1 "X:2")
    AnnotationAssertion(owl:deprecated :X_3 "true"^^xsd:boolean) AnnotationAssertion(:IAO_0100001 :X_3 "X:2"))"""
    assert redirections(text) == {"X:10": ("X:1", True), "X:3": ("X:2", False)}
