"""Which rows the normal form has, for ontologies that are in no release."""

import pickle

import pytest

import surnia
from tests.snomed.normal_form.terminologies import reasoner_of, spelled


def rows_of(text, concept=None):
    form = reasoner_of(text).normal_form()
    assert form.complete
    return [
        row.removeprefix("new ") for row in spelled(form.relationships.of(concept) if concept else form.relationships)
    ]


def attributes_of(text, concept=1):
    return [row.partition(" ")[2] for row in rows_of(text, concept) if " isa " not in row]


def test_a_concept_has_its_direct_parents_and_their_attributes():
    text = "2 < 3; 4 == [3 90=7]; 1 < [2 3 90=8 {91=5 92=6}]; 8 < 7; 2 < {93=5}"
    assert rows_of(text, 1) == ["1 isa 2 0", "1 isa 4 0", "1 90 8 0", "1 91 5 1", "1 92 6 1", "1 93 5 2"]


def test_a_general_inclusion_gives_parents_and_no_attributes():
    assert rows_of("[3 90=7] < 2; 1 < [3 90=7]; [3 90=7] < 91=8") == ["1 isa 2 0", "1 isa 3 0", "1 90 7 0"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 < {90=5 91=6}; 5 < 6; SubObjectPropertyOf(90 91)", ["90 5 1"]),
        ("1 < {90=6 91=5}; 5 < 6; SubObjectPropertyOf(90 91)", ["90 6 1", "91 5 1"]),
        ("1 < [{90=5 91=7} {90=6}]; 5 < 6", ["90 5 1", "91 7 1"]),
        ("1 < [{90=5} {90=6 91=7}]; 5 < 6", ["90 5 1", "90 6 2", "91 7 2"]),
        ("1 < [90=6 {90=5 91=7}]; 5 < 6", ["90 5 1", "91 7 1"]),
        ("1 < [2 90=6]; 2 < 90=5; 5 == 6", ["90 6 0"]),
        ("1 < [[3 [4 90=5]] {[91=6 [92=7 93=8]]}]", ["90 5 0", "91 6 1", "92 7 1", "93 8 1"]),
        ("1 < [2 90=#1.50]; 2 < [90=#1.5 90=#2]", ["90 #2 0", "90 #1.50 0"]),
    ],
)
def test_the_hierarchies_make_attributes_and_groups_redundant(text, expected):
    assert attributes_of(text) == expected


CHAIN = "SubObjectPropertyOf(ObjectPropertyChain(90 91) {})"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 < [90=5 90=6]; 5 < 90=6; TransitiveObjectProperty(90)", ["90 5 0"]),
        ("1 < [90=5 90=6]; 5 < 90=6", ["90 5 0", "90 6 0"]),
        (f"1 < [2 {{90=5}}]; 2 < {{90=8}}; 5 < 91=6; 6 < 91=7; 7 < 8; {CHAIN.format(90)}", ["90 5 1"]),
        (f"1 < {{89=5 92=6}}; 5 < 4; 4 < 91=6; SubObjectPropertyOf(89 90); {CHAIN.format(92)}", ["89 5 1"]),
        # The chain gives the superproperty only.
        (f"1 < {{89=5 89=6}}; 5 < 91=6; SubObjectPropertyOf(89 90); {CHAIN.format(90)}", ["89 5 1", "89 6 1"]),
        # These do not follow: in no step, in two steps, and by a step inside a role group.
        (f"1 < [90=5 92=5]; {CHAIN.format(92)}", ["90 5 0", "92 5 0"]),
        (f"1 < [90=5 92=7]; 5 < 91=6; 6 < 91=7; {CHAIN.format(92)}", ["90 5 0", "92 7 0"]),
        (f"1 < [90=5 90=6]; 5 < {{91=6}}; {CHAIN.format(90)}", ["90 5 0", "90 6 0"]),
        (f"1 < [90=5 92=7]; 5 < 91=6; 6 < 91=7; TransitiveObjectProperty(91); {CHAIN.format(92)}", ["90 5 0"]),
        (f"1 < [90=5 92=5]; ReflexiveObjectProperty(91); {CHAIN.format(92)}", ["90 5 0"]),
        (f"1 < [90=5 90=6]; 5 < 91=6; 6 < 91=5; {CHAIN.format(90)}", ["90 5 0"]),
    ],
)
def test_chains_make_them_redundant_where_that_loses_nothing(text, expected):
    assert attributes_of(text) == expected


def test_equivalent_concepts_share_their_attributes_and_the_least_has_the_parents():
    text = "2 == [9 90=5]; 3 == [9 90=5]; 3 < 91=6; 1 < 3"
    assert [row for row in rows_of(text) if " isa " in row] == ["1 isa 2 0", "2 isa 9 0", "3 isa 2 0"]
    assert attributes_of(text, 1) == attributes_of(text, 2) == attributes_of(text, 3) == ["90 5 0", "91 6 0"]
    assert reasoner_of(text).normal_form().equivalents == ((2, 3),)


def test_attributes_are_concepts_with_parents_too():
    text = """SubObjectPropertyOf(1 2); SubObjectPropertyOf(2 3); SubObjectPropertyOf(1 3); 3 < 4; 2 < 3
        SubDataPropertyOf(5 6); SubAnnotationPropertyOf(7 8); SubAnnotationPropertyOf(8 rdfs:label)"""
    assert rows_of(text) == ["1 isa 2 0", "2 isa 3 0", "3 isa 4 0", "5 isa 6 0", "7 isa 8 0"]


@pytest.mark.parametrize(
    ("literal", "value"),
    [
        ('"-5"^^xsd:integer', "#-5"),
        ('"+.50"^^xsd:decimal', "#0.5"),
        ('"a \\"b\\" é"', '"a "b" é"'),
        ('"1"^^xsd:boolean', "true"),
    ],
)
def test_concrete_values_are_spelled_as_in_rf2(literal, value):
    assert attributes_of(f"1 < DataHasValue(90 {literal})") == [f"90 {value} 0"]


@pytest.mark.parametrize(
    "part",
    [
        "ObjectSomeValuesFrom(91 [6 92=7])",
        "ObjectSomeValuesFrom(91 owl:Thing)",
        "ObjectSomeValuesFrom(ObjectInverseOf(91) 6)",
        "ObjectAllValuesFrom(91 6)",
        "ObjectUnionOf(6 7)",
        "ObjectSomeValuesFrom(609096000 6)",
        'DataHasValue(93 "1.5"^^xsd:double)',
        'DataHasValue(93 "two\tcells")',
        'DataHasValue(93 "word"@en)',
    ],
)
def test_what_no_row_can_say_makes_the_result_incomplete(part):
    with pytest.warns(surnia.IncompleteWarning):
        form = reasoner_of(f"1 < [2 90=5 {part}]; 3 < 2").normal_form()
    assert spelled(form.relationships) == ["new 1 isa 2 0", "new 1 90 5 0", "new 3 isa 2 0"]
    (reason,) = form.reasons
    assert (reason.cause, reason.line) == ("part of a definition cannot be written as a relationship", 2)


def test_what_the_engine_sets_aside_does_so_too():
    form = reasoner_of("1 < 2; FunctionalObjectProperty(90); 1 < [90=3 90=4]", engine="el").normal_form()
    assert [type(each.axiom) for each in form.reasons] == [surnia.model.FunctionalObjectProperty]


def test_unsatisfiable_concepts_are_an_error_that_names_them():
    with pytest.raises(
        surnia.UnsatisfiableConceptError, match=r"12 concepts are unsatisfiable:\n  1\n(.*\n){9}  and 2 more"
    ) as raised:
        reasoner_of("1 < [2 3]; DisjointClasses(2 3);" + ";".join(f"{10 + i} < 1" for i in range(11))).normal_form()
    assert len(pickle.loads(pickle.dumps(raised.value)).concepts) == 12


def test_a_class_that_is_no_concept_is_an_error():
    with pytest.raises(surnia.InputError, match="<urn:other> is not a SNOMED CT concept"):
        reasoner_of("SubClassOf(1 <urn:other>)").normal_form()


def test_an_ontology_without_axioms_has_no_rows(tmp_path):
    form = reasoner_of("").normal_form()
    for extension in ("zip", "tsv", "ofn"):
        form.save(tmp_path / f"empty.{extension}")
    assert (len(form.relationships), len(form.delta), len(form.to_arrow())) == (0, 0, 0)


def test_it_follows_edits_and_an_earlier_result_stays_and_pickles(tmp_path):
    reasoner = reasoner_of("9 < 8; 1 < [2 {90=5 91=#3}]; 2 < {90=6}; SubAnnotationPropertyOf(70 71)")
    reasoner.remove("SubClassOf(:9 :8)")
    before = reasoner.normal_form()
    reasoner.add("SubClassOf(:5 :6)")
    assert (len(before.relationships.of(1)), len(reasoner.normal_form().relationships.of("1"))) == (4, 3)
    copy = pickle.loads(pickle.dumps(before))
    assert list(copy.delta) == list(before.delta)
    copy.save(tmp_path / "copy.ofn")
    before.save(tmp_path / "before.ofn")
    assert set(surnia.load(tmp_path / "copy.ofn")) == set(surnia.load(tmp_path / "before.ofn"))
