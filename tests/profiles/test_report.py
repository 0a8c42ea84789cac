import pytest
import rdflib

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.loading import load_store
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import OWL
from surnia.profiles.checking import check_profiles
from tests.support import EX, document, parse, read, store_of

ALL = {"EL", "QL", "RL", "DL"}


def report(axioms):
    return check_profiles(store_of(axioms), {})


def beyond_declarations(found):
    return [group for group in found.violations("DL") if "undeclared" not in group.cause]


def test_an_empty_ontology_is_in_every_profile():
    found = report("")
    assert (found.profiles, found.complete, found.violations("EL")) == (ALL, True, [])
    assert repr(found) == "<ProfileReport: EL, QL, RL, DL; EL>"


def test_missing_declarations_are_formal_and_counted_by_entity():
    found = report(
        """Declaration(Class(:A)) AnnotationAssertion(rdfs:label :A "a") ClassAssertion(owl:Nothing :i)
        AnnotationAssertion(:note :A "b") AnnotationAssertion(:note :A "c")
        SubClassOf(Annotation(:source "d") :A :B)"""
    )
    assert (found.profiles, found.profiles_ignoring_undeclared, found.axioms_outside("EL")) == (set(), ALL, 0)
    properties, classes = found.violations("EL")
    assert [str(properties), str(classes)] == ["2 annotation properties are undeclared", "1 class is undeclared"]
    assert properties.formal
    assert [(each.expression.iri, each.line) for each in properties.occurrences()] == [
        (EX + "note", 4),
        (EX + "source", 5),
    ]


def test_a_declaration_that_a_reader_supplied_does_not_count():
    store = store_of("Declaration(Class(:A))")
    supplied = store.documents[0]._replace(added=store.axioms)
    assert check_profiles(AxiomStore(store.table, [supplied]), {}).profiles == set()
    assert check_profiles(AxiomStore(store.table, [supplied, *store.documents]), {}).profiles == ALL


@pytest.mark.parametrize(
    ("axioms", "cause", "formal"),
    [
        ("Declaration(Class(:A)) Declaration(Datatype(:A)) DatatypeDefinition(:A xsd:int)", "a class and a data", True),
        ("Declaration(ObjectProperty(:p)) Declaration(DataProperty(:p))", "one IRI", True),
        ("Annotation(:p :o) Declaration(ObjectProperty(:p))", "one IRI", True),
        ('AnnotationAssertion(:p :a "") DataPropertyAssertion(:p :a "")', "one IRI", True),
        ("SubClassOf(:A rdf:List)", "reserved vocabulary as a class", True),
        ("ObjectPropertyAssertion(rdf:type :a :b)", "reserved vocabulary as an object property", True),
        ("FunctionalDataProperty(rdfs:label)", "reserved vocabulary as a data property", True),
        ('Annotation(owl:note "")', "reserved vocabulary as an annotation property", True),
        ("ClassAssertion(:A owl:Thing)", "reserved vocabulary as a named individual", True),
        ("Declaration(Class(<A>))", "relative IRI", True),
        ("<http://www.w3.org/2002/07/owl#mine>", "IRI for the ontology", True),
        ("DataPropertyRange(:p xsd:date)", "neither in OWL 2 nor defined", False),
        ("DataPropertyRange(:p :T)", "neither in OWL 2 nor defined", False),
        ('AnnotationAssertion(:p :a "2020-01-01"^^xsd:date)', "neither in OWL 2 nor defined", True),
        ('DatatypeDefinition(:T xsd:int) DataPropertyAssertion(:p :a "1"^^:T)', "literal of a defined", False),
        ('DataPropertyAssertion(:p :a "x"^^xsd:int)', "ill-typed", False),
        ('AnnotationAssertion(:p :a "x"^^xsd:int)', "ill-typed", True),
        ('DataPropertyRange(:p DatatypeRestriction(xsd:int xsd:length "1"^^xsd:int))', "facet", False),
        ('DataPropertyRange(:p DatatypeRestriction(xsd:string xsd:length "-1"^^xsd:int))', "facet", False),
        ('DataPropertyRange(:p DatatypeRestriction(xsd:float xsd:minInclusive "1"^^xsd:int))', "facet", False),
        ("SameIndividual(:a _:x)", "equality", False),
        ("DifferentIndividuals(:a _:x)", "equality", False),
        ("NegativeObjectPropertyAssertion(:r :a _:x)", "negative assertion", False),
        ('NegativeDataPropertyAssertion(:p _:x "")', "negative assertion", False),
        ("SubClassOf(:A ObjectHasValue(:r _:x))", "class expression", False),
        ("SubClassOf(:A ObjectOneOf(_:x))", "class expression", False),
        ("ObjectPropertyAssertion(:r _:x _:x)", "cycle", False),
        ("ObjectPropertyAssertion(:r _:x _:y) ObjectPropertyAssertion(:s _:x _:y)", "cycle", False),
        ("HasKey(:A () ())", "key without", False),
        ("DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))", "SWRL", False),
        ("TransitiveObjectProperty(:r) FunctionalObjectProperty(:r)", "non-simple", False),
        ("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(:t :r)", "irregular", False),
    ],
)
def test_what_is_outside_owl_2_dl(axioms, cause, formal):
    found = report(axioms)
    [group] = beyond_declarations(found)
    assert cause in group.cause
    assert (group.formal, group.profiles, group.count, len(group.occurrences())) == (formal, ALL, 1, 1)
    assert (found.profiles_ignoring_undeclared, found.axioms_outside("DL")) == (set(), 0 if formal else 1)


@pytest.mark.parametrize(
    "axioms",
    [
        "ClassAssertion(:A :A) ObjectPropertyAssertion(:A :A :A)",
        "ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:r _:x :b) ObjectPropertyAssertion(:r _:x _:y)",
        'DataPropertyRange(:p DatatypeRestriction(rdf:PlainLiteral rdf:langRange "en" xsd:length "1"^^xsd:byte))',
        # The specification's order exists here, although no automaton does.
        """SubObjectPropertyOf(ObjectPropertyChain(:a :b) :c) SubObjectPropertyOf(:c :d)
        SubObjectPropertyOf(ObjectPropertyChain(:d :e) :f) SubObjectPropertyOf(:f :a)""",
    ],
)
def test_what_is_inside_owl_2_dl(axioms):
    assert "DL" in report(axioms).profiles_ignoring_undeclared


def test_a_cycle_of_anonymous_individuals_is_shown():
    path = "ObjectPropertyAssertion(:r _:x _:y) ObjectPropertyAssertion(:r _:z _:y)"
    [group] = beyond_declarations(
        report(f"{path} ObjectPropertyAssertion(:r _:x _:w) ObjectPropertyAssertion(:r _:z _:x)")
    )
    assert set(group.occurrences()[0].because) == parse(path)


def test_violations_name_their_file_and_line_across_documents(tmp_path):
    files = [tmp_path / "a.ofn", tmp_path / "b.ofn"]
    files[0].write_text(document("Declaration(ObjectProperty(:r))\nTransitiveObjectProperty(:r)"))
    files[1].write_text(document('\n\nSubClassOf(Annotation(rdfs:label "x") owl:Thing ObjectHasSelf(:r))'))
    [group] = check_profiles(load_store(files), {}).violations("dl")
    [violation] = group.occurrences()
    assert (violation.file, violation.line) == (str(files[1]), 5)
    assert violation.expression == m.ObjectHasSelf(m.ObjectProperty(EX + "r"))
    assert set(violation.because) == parse("TransitiveObjectProperty(:r)")


def test_an_axiom_with_two_faults_is_outside_once():
    found = report("SubClassOf(ObjectUnionOf(:A :B) ObjectComplementOf(:C)) SubClassOf(:A ObjectUnionOf(:B :C))")
    assert [str(group) for group in found.violations("EL")] == [
        "a union (2)",
        "a complement (1)",
        "3 classes are undeclared",
    ]
    assert found.axioms_outside("EL") == 2
    assert len(found.violations("EL")[0].occurrences(1)) == 1


def test_a_missing_import_leaves_the_verdict_uncertain():
    found = check_profiles(read("Ontology(<urn:a> Import(<urn:missing>))"), {})
    assert (found.profiles, found.complete) == (ALL, False)
    assert [reason.detail for reason in found.reasons] == ["urn:missing"]


def test_a_missing_import_of_a_graph_is_no_violation():
    found = check_profiles(read(f"<urn:a> a <{OWL}Ontology> ; <{OWL}imports> <urn:missing> ."), {})
    assert (found.profiles, found.complete) == (ALL, False)


def test_in_rdf_alone_a_transitive_property_is_thereby_declared():
    graph = rdflib.Graph().parse(data=f"<urn:a> a <{OWL}Ontology> . <urn:r> a <{OWL}TransitiveProperty> .")
    assert check_profiles(load_store([graph]), {}).profiles == {"EL", "RL", "DL"}
    assert report("TransitiveObjectProperty(:r)").profiles == set()


def test_what_a_reader_notes_rules_out_dl():
    store = store_of("")
    odd, unmapped, unread = Reason("odd", detail="x"), Reason("unmapped", detail="y"), Reason("unread", detail="z")
    noted = store.documents[0]._replace(departures=(odd, unmapped), reasons=(unmapped, unread))
    found = check_profiles(AxiomStore(store.table, [noted]), {})
    assert [(group.cause, group.formal) for group in found.violations("DL")] == [("unmapped", False), ("odd", True)]
    assert found.reasons == (unread,)
    assert found.profiles == set()


def test_an_unknown_profile_is_refused():
    with pytest.raises(InputError, match="no profile called Lite"):
        report("").violations("Lite")


@pytest.mark.parametrize(
    ("logic", "axioms"),
    [
        ("EL", "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ClassAssertion(:A :a) Declaration(DataProperty(:p))"),
        ("ELH", "SubObjectPropertyOf(:r :s)"),
        ("EL+", "TransitiveObjectProperty(:r)"),
        ("EL++", "SubClassOf(:A owl:Nothing)"),
        ("EL++", "SubClassOf(:A ObjectHasValue(:r :a))"),
        ("ALC", "SubClassOf(:A ObjectUnionOf(:B ObjectAllValuesFrom(:r :C)))"),
        ("ALCHI", "SubObjectPropertyOf(:r ObjectInverseOf(:s))"),
        ("ALCON", "SubClassOf(ObjectOneOf(:a) ObjectMinCardinality(2 :r))"),
        ("ALCQ(D)", "SubClassOf(:A DataMinCardinality(2 :p xsd:int))"),
        ("SHIF(D)", "TransitiveObjectProperty(:r) SubDataPropertyOf(:p :q) InverseFunctionalObjectProperty(:s)"),
        (
            "SROIQ(D)",
            """SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SymmetricObjectProperty(:r)
            SubClassOf(DataHasValue(:p "") ObjectMaxCardinality(1 :r ObjectOneOf(:a)))""",
        ),
        ("ALC with rules", "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))"),
    ],
)
def test_the_name_of_the_logic(logic, axioms):
    assert report(axioms).logic == logic


def test_boxes_and_engines():
    store = store_of(
        """SubClassOf(:A :B) SubClassOf(Annotation(:note "") :A :B) ObjectPropertyDomain(:r :A) Declaration(Class(:A))
        TransitiveObjectProperty(:r) ClassAssertion(:A :a) ClassAssertion(:A :b) SameIndividual(:a :b)"""
    )
    found = check_profiles(store, {"classify": ("el", "all axioms are in EL")})
    assert found.axiom_counts == {"TBox": 2, "RBox": 1, "ABox": 3, "rules": 0}
    assert found.engines == {"classify": ("el", "all axioms are in EL")}
