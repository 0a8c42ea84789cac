import io
import json
import xml.etree.ElementTree as ET
from collections import Counter
from itertools import takewhile

import pytest

import surnia
from surnia import model as m
from surnia.cli import main
from surnia.explain.countermodel import completion_graph
from surnia.formats.limits import MAX_DEPTH
from surnia.logic import parse
from tests.differential import generator, subject
from tests.oracles.finite_models import Search
from tests.support import EX, ROOT, document, manifest, shared

CLINICAL = str(ROOT / "datasets/clinical.ofn")
NUMBERS = """
    SubClassOf(:N ObjectSomeValuesFrom(:next :N)) InverseFunctionalObjectProperty(:next)
    SubClassOf(:Zero ObjectIntersectionOf(:N ObjectMaxCardinality(0 ObjectInverseOf(:next)))) Declaration(Class(:B))
"""


def reasoner(axioms, **options):
    return surnia.Reasoner(surnia.load(io.StringIO(document(axioms))), **options)


def verified(reasoner, axiom):
    """The counterexample, which must be finite, satisfy the ontology and break the axiom."""
    found = reasoner.why_not(axiom)
    assert found.interpretation is not None, found.to_text()
    assert found.interpretation.violations(reasoner.ontology) == []
    assert not found.interpretation.satisfies(found.axiom)
    assert found.complete and not found.only_infinite
    return found


def test_the_text():
    found = reasoner("""EquivalentClasses(:Mother ObjectIntersectionOf(:Woman ObjectSomeValuesFrom(:child :Person)))
        SubClassOf(:Woman :Person) SubClassOf(:Parent ObjectSomeValuesFrom(:child :Person))""").why_not(
        "Parent SubClassOf Mother"
    )
    assert str(found).splitlines()[:11] == [
        "not entailed",
        "",
        "Parent SubClassOf Mother is false in this model of the ontology (2 elements)",
        "  x1 is in Parent, but not in Mother, as it is not in:",
        "    - Woman",
        "  x1:",
        "    - Type Parent",
        "    - child x2",
        "  x2:",
        "    - Type Person",
        "",
    ]
    assert "child(x1, x2)" in found.to_text(notation="dl")
    assert found.witnesses == ("x1",)
    assert found.as_json()["model"]["object_properties"] == {EX + "child": [["x1", "x2"]]}


def test_nothing_is_found_for_what_follows():
    assert reasoner("SubClassOf(:A :B)").why_not("A SubClassOf B") is None
    assert reasoner("SubClassOf(:A :B) SubClassOf(owl:Thing owl:Nothing)").why_not("B SubClassOf A") is None


@pytest.mark.parametrize(
    ("axioms", "question", "size"),
    [
        ("SubClassOf(:A ObjectSomeValuesFrom(:r :A)) Declaration(Class(:B))", "A SubClassOf B", 2),
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:A ObjectSomeValuesFrom(:r :C)) SubClassOf(:C :B)",
            "A SubClassOf B",
            2,
        ),
        ("SubClassOf(:A ObjectAllValuesFrom(owl:topObjectProperty :B))", "B SubClassOf A", 1),
        ("ObjectPropertyAssertion(:r :a :b)", "b r a", 2),
        ("ObjectPropertyAssertion(:r :a :b)", "a DifferentFrom b", 1),
        ("Declaration(ObjectProperty(:r))", "Transitive: r", 3),
        ("Declaration(Class(:A)) Declaration(DataProperty(:p))", "A HasKey p", 2),
        ("ClassAssertion(:A :a) Declaration(ObjectProperty(:r))", "a r _:x", 1),
        ("ClassAssertion(:A :x1)", "A SubClassOf {x1}", 2),
        (NUMBERS, "N SubClassOf B", 1),
    ],
)
def test_models_are_small(axioms, question, size):
    assert len(verified(reasoner(axioms), question).interpretation.domain) <= size


@pytest.mark.parametrize(
    "data_range",
    [
        "xsd:integer[> 1000, < 1004]",
        "xsd:negativeInteger",
        "xsd:decimal[> 0.001, < 0.002]",
        "owl:rational and not xsd:decimal",
        "xsd:double[> 1.5, < 1.6]",
        "xsd:float[< -3]",
        'xsd:string[pattern "[A-Z]{2}-[0-9]+", minLength 7]',
        "xsd:NCName[length 3]",
        'rdf:PlainLiteral[langRange "de"]',
        'xsd:dateTime[> "2031-05-05T10:00:00Z"^^xsd:dateTime, < "2031-05-05T11:00:00Z"^^xsd:dateTime]',
        "xsd:hexBinary[length 2]",
        "xsd:base64Binary[minLength 4]",
        "xsd:anyURI",
        "xsd:boolean or {7}",
        "not (xsd:string or owl:real)",
    ],
)
def test_data_values_are_found(data_range):
    found = verified(reasoner("Declaration(DataProperty(:p))"), f"p min 3 ({data_range}) SubClassOf Nothing")
    assert len(found.interpretation.extension("p")) == 3


def test_a_value_that_no_literal_has_leaves_a_pattern():
    found = reasoner("Declaration(DataProperty(:p))").why_not("p some owl:real SubClassOf p some owl:rational")
    assert found.interpretation is None and not found.only_infinite
    assert "could not be completed and verified" in str(found) and "p (some value)" in str(found)


def test_a_rule_with_a_built_in_is_satisfied():
    rule = """DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:n))
        BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> Variable(:n) "17"^^xsd:integer))
        Head(ClassAtom(:Adult Variable(:x))))"""
    facts = 'DataPropertyAssertion(:age :a "30"^^xsd:integer) DataPropertyAssertion(:age :b "3"^^xsd:integer)'
    assert verified(reasoner(rule + facts), "b Type Adult").interpretation.extension("Adult") == {"a"}


def test_an_axiom_that_was_set_aside_is_checked_too():
    axioms = """TransitiveObjectProperty(:r) IrreflexiveObjectProperty(:r) Declaration(Class(:B))
        SubClassOf(:A ObjectSomeValuesFrom(:r :A))"""
    verified(reasoner(axioms), "B SubClassOf A")
    found = reasoner(axioms).why_not("A SubClassOf B")
    assert not found.complete and "every axiom but 1 that the reasoner set aside" in str(found)


@pytest.mark.parametrize(
    ("axioms", "question"),
    [
        (NUMBERS, "Zero SubClassOf B"),
        (NUMBERS + "ClassAssertion(:Zero :z)", "z Type B"),
        ("SubClassOf(:A ObjectMinCardinality(2 :r :A)) InverseFunctionalObjectProperty(:r)", "A SubClassOf Nothing"),
        (
            "FunctionalObjectProperty(:f) SubObjectPropertyOf(:f :r) TransitiveObjectProperty(:r) "
            "Declaration(Class(:A))",
            "(inverse f some A) and (inverse r only (inverse f some A)) SubClassOf A",
        ),
    ],
)
def test_only_infinite_models(axioms, question):
    found = reasoner(axioms).why_not(question)
    assert found.interpretation is None and found.only_infinite
    assert "only in infinite models" in str(found) and "continues like" in str(found)
    assert "style=dashed" in found.to_dot() and found.as_json()["pattern"]["repeats"]


def test_infinity_is_not_claimed_without_a_proof(monkeypatch):
    monkeypatch.setattr("surnia.explain.countermodel.search.reversed_cycles", lambda *_: [])
    found = reasoner(NUMBERS).why_not("Zero SubClassOf B")
    assert not found.only_infinite and "no finite one was found" in str(found)


def test_unknown_literals_that_may_be_equal_leave_it_incomplete():
    asked = reasoner('DataPropertyAssertion(:p :a "P1D"^^xsd:QName) Declaration(Class(:A))')
    assert not asked.why_not('a p "PT24H"^^xsd:QName').complete
    verified(asked, "a Type A")


def test_one_finite_failure_is_enough():
    verified(reasoner(NUMBERS), "Zero EquivalentTo B")


def test_a_model_that_the_checker_rejects_is_not_given(monkeypatch):
    monkeypatch.setattr(completion_graph, "closure", lambda *_: {})
    found = reasoner("SubClassOf(:A ObjectSomeValuesFrom(:r :B))").why_not("A SubClassOf B")
    assert found.interpretation is None and "verified every" not in str(found)


def test_a_question_that_the_chosen_engine_cannot_prove():
    found = reasoner("SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :C)", engine="el").why_not("A SubClassOf C")
    assert found.interpretation is None and not found.complete and "no model" in str(found)
    assert ET.fromstring(found.to_svg()).tag.endswith("svg")


def test_a_deep_expression():
    depth = MAX_DEPTH // 20
    found = reasoner("Declaration(ObjectProperty(:r)) Declaration(Class(:A))").why_not(
        "r some " * depth + "A SubClassOf A"
    )
    assert not found.interpretation.satisfies(found.axiom)


def test_labels_are_text():
    found = reasoner('SubClassOf(:A :B) AnnotationAssertion(rdfs:label :B "<b>&")').why_not("B SubClassOf A")
    assert "<b>" not in found._repr_html_()
    assert "<b>&" in "".join(ET.fromstring(found.to_svg()).itertext())


@pytest.mark.parametrize("flavour", generator.FLAVOURS)
def test_every_finite_counter_model_satisfies_the_ontology_and_breaks_the_axiom(flavour):
    counts = Counter()
    for seed in takewhile(lambda _: counts.total() < 4, range(100)):
        source = generator.Generator(flavour, seed)
        axioms = source.ontology()
        source.features -= {"anonymous"}
        asked = subject.reasoner(axioms, timeout=300)
        for question in (source.term("axiom"), ("SubClassOf", source.term("C"), source.term("C"))):
            try:
                follows = asked.entails(axiom := subject.axiom(question))
            except surnia.UnknownAnswerError:
                continue
            if follows:
                assert asked.why_not(axiom) is None
            elif asked.why_not(axiom).interpretation is None:
                assert Search(axioms, [question], sizes=(1, 2, 3)).entails(question), f"{seed}: {axiom}"
            else:
                counts[verified(asked, axiom).to_text().startswith("not entailed")] += 1
    assert counts[True] >= 4 and not counts[False]


def test_the_textbook_cases():
    folder, infinite = shared("conformance/textbook"), set()
    for case in manifest("conformance/textbook/manifest.tsv"):
        asked = surnia.Reasoner(surnia.load(folder / case["premise"]))
        for axiom in surnia.load(folder / case["not_entailed"]) if case["not_entailed"] else ():
            if case["id"] == "no-finite-model":
                infinite.add(asked.why_not(axiom).only_infinite)
            else:
                # That D19 is not D20 shows only twenty links away.
                most = 50 if case["id"] == "binary-tree-depth-20" else 12
                assert len(verified(asked, axiom).interpretation.domain) <= most, case["id"]
    assert infinite == {True}


@pytest.mark.parametrize(
    ("file", "question", "size"),
    [
        ("pizza.owl", "American SubClassOf SpicyPizza", 15),
        ("wine.owl", "Chianti SubClassOf WhiteWine", 260),
        ("galen-undoctored.owl", "Heart SubClassOf Liver", 1000),
    ],
)
def test_real_ontologies(file, question, size):
    found = verified(surnia.Reasoner(surnia.load(shared(f"ontologies/{file}.gz"))), question)
    assert len(found.interpretation.domain) <= size
    assert len(str(found).splitlines()) < 150


def test_the_command(tmp_path, capsys):
    def run(*more):
        return main(["explain", CLINICAL, "--axiom", "Asthma SubClassOf HeartDisease", *more]), capsys.readouterr().out

    status, text = run("--notation", "dl")
    assert status == 1 and text.startswith("not entailed\n") and "∃'has site'.heart" in text
    content = json.loads(run("--json")[1])
    assert (content["entailed"], content["complete"], content["pattern"]) == (False, True, None)
    assert content["witnesses"][0] in content["model"]["classes"]["http://example.org/clinical/Asthma"]
    assert parse(content["text"], surnia.load(CLINICAL)).super_class == m.Class(EX + "clinical/HeartDisease")
    for name, start in (("m.svg", "<svg"), ("m.dot", "digraph"), ("m.md", "## not entailed")):
        assert run("-o", str(tmp_path / name)) == (1, "")
        assert (tmp_path / name).read_text().startswith(start)
