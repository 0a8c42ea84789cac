"""The verdicts on the W3C's conformance cases, and on published ontologies as OWLAPI judges them."""

import pytest
from rdflib import OWL, RDF, Graph

from surnia import model as m
from surnia.formats.loading import load_store
from surnia.model.arrays import ids
from surnia.model.store import AxiomStore, Document
from surnia.profiles.checking import check_profiles
from tests.support import manifest, shared

NAMED_ONLY = "Profiles 2.2.1 and 3.2.1: EL and QL have no anonymous individuals, and the premise has one"
IN_RL = "Profiles 4.2.3: a class, DataHasValue and DataAllValuesFrom of xsd:integer are superclass expressions"
IMPLIED = "Mapping to RDF, table 6: the property's type implies its declaration. Two cases labelled DL rely on that"

# Where the suite's labels contradict the specifications: the right profiles, and why.
SUITE_ERRORS = {
    "Plus-and-Minus-Zero-are-Distinct": ("RL DL", "Profiles 2.2.1: xsd:float must not be used in EL"),
    "consistent-integer-filler": ("RL DL", IN_RL),
    "inconsistent-integer-filler": ("RL DL", IN_RL),
    "functionality-clash": ("EL RL DL", "Profiles 2.2.3 and 2.2.5: EL has DataHasValue and FunctionalDataProperty"),
    "WebOnt-I4.6-004": ("EL RL DL", "Profiles 2.2.5: EL has EquivalentClasses and SameIndividual, and may pun"),
    "WebOnt-I5.26-001": ("RL DL", NAMED_ONLY),
    "WebOnt-I5.26-002": ("RL DL", NAMED_ONLY),
    "WebOnt-description-logic-104": ("RL DL", NAMED_ONLY),
    "WebOnt-I5.26-010": (
        "EL QL RL DL",
        "Mapping to RDF, table 13 consumes an expression that is in no axiom, as in I5.5-005; earlier exports agree",
    ),
    # quirks.tsv does not list the last three. The tests below show what is wrong with their labels.
    "New-Feature-ReflexiveProperty-001": (
        "EL QL DL",
        "Profiles 4.1 and 4.2.5 both exclude reflexive properties from RL by name, and its grammar lacks them",
    ),
    "WebOnt-InverseFunctionalProperty-001": ("DL", IMPLIED),
    "WebOnt-SymmetricProperty-003": ("QL DL", IMPLIED),
}

# Where OWLAPI does: the right values of the two columns, and why.
OWLAPI_ERRORS = {
    "inoh-event": (
        ("none", "EL,DL"),
        "Structural specification 5.8.1: sourceOntology occurs in axioms, as their annotation, and is not declared",
    ),
    "sio": (
        ("none", "none"),
        "Structural specification 5.2: xsd:date is reserved and not in the datatype map, so declaring it does not help",
    ),
    "wine": (
        ("none", "DL"),
        "`White owl:sameAs White` has two operands; WebOnt-miscellaneous-002 has the same triples and is labelled DL",
    ),
}


def members(listed):
    return set(listed.replace(",", " ").split()) - {"none", "FULL"}


def conformance_cases():
    for case in manifest("conformance/owl2/manifest.tsv"):
        for syntax in ("rdf", "ofn"):
            if case["status"] == "Approved" and f"premise.{syntax}" in case["files"].split(","):
                yield pytest.param(case, syntax, id=f"{case['id']}.{syntax}")


def with_declarations_of(premise, store):
    declarations = ids([store.table.intern(each) for each in premise.table.terms(premise.of(m.Declaration))])
    return AxiomStore(store.table, [*store.documents, Document(None, axioms=declarations)])


@pytest.mark.parametrize(("case", "syntax"), list(conformance_cases()))
def test_conformance_labels(case, syntax):
    """A label covers all the ontologies of a case, and every Approved case has a label for each profile."""
    folder = shared("conformance/owl2/cases") / case["id"]
    premise = load_store([folder / f"premise.{syntax}"])
    others = [load_store([file], context=premise) for file in folder.glob(f"*conclusion.{syntax}")]
    reports = [check_profiles(each, {}) for each in [premise, *(with_declarations_of(premise, it) for it in others)]]
    expected = members(f"{case['profiles_in']} {case['species']}")
    if case["id"] in SUITE_ERRORS:
        assert members(SUITE_ERRORS[case["id"]][0]) != expected
        expected = members(SUITE_ERRORS[case["id"]][0])
    assert frozenset.intersection(*(report.profiles for report in reports)) == expected
    assert all(report.complete for report in reports)


def premise_and_label(name):
    [case] = [case for case in manifest("conformance/owl2/manifest.tsv") if case["id"] == name]
    return shared("conformance/owl2/cases") / name / "premise.rdf", members(f"{case['profiles_in']} {case['species']}")


@pytest.mark.parametrize(
    ("kind", "accepted", "rejected"),
    [
        (OWL.InverseFunctionalProperty, "WebOnt-SymmetricProperty-002", "WebOnt-InverseFunctionalProperty-001"),
        (OWL.SymmetricProperty, "WebOnt-TransitiveProperty-002", "WebOnt-SymmetricProperty-003"),
    ],
)
def test_the_suite_contradicts_itself_about_implied_declarations(kind, accepted, rejected):
    """Both premises type their property in the same way, and the one labelled as not DL has nothing else amiss."""
    for name in (accepted, rejected):
        path, label = premise_and_label(name)
        graph = Graph().parse(path, format="xml")
        [subject] = graph.subjects(RDF.type, kind)
        assert set(graph.objects(subject, RDF.type)) == {kind}
        assert ("DL" in label) == (name == accepted)
    assert set(graph.objects(None, RDF.type)) == {kind, OWL.Ontology, OWL.Thing}
    assert set(graph.predicates()) == {RDF.type, subject}


def test_the_suite_puts_a_reflexive_property_in_rl():
    path, label = premise_and_label("New-Feature-ReflexiveProperty-001")
    assert "RL" in label
    assert (None, RDF.type, OWL.ReflexiveProperty) in Graph().parse(path, format="xml")


@pytest.mark.parametrize("row", manifest("ontologies/manifest.tsv"), ids=lambda row: row["name"])
def test_published_ontologies(row):
    report = check_profiles(load_store([shared("ontologies") / row["file"]]), {})
    expected = (row["profiles"], row["profiles_ignoring_undeclared"])
    if row["name"] in OWLAPI_ERRORS:
        assert OWLAPI_ERRORS[row["name"]][0] != expected
        expected = OWLAPI_ERRORS[row["name"]][0]
    assert (report.profiles, report.profiles_ignoring_undeclared) == tuple(map(members, expected))
    assert (report.axioms_outside("EL") == 0) == (row["non_el_axioms"] == "0")
    assert report.complete == (row["unresolved_imports"] == "-")
