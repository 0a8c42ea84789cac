"""A release as an ontology: its axioms, its labels and its names."""

import pickle

import pytest

import surnia
from surnia.errors import UnknownNameError
from surnia.snomed import identifiers as sct
from surnia.snomed.rf2.release import Release
from tests.snomed.rf2.support import DRAGONS, GRAY_SCALE, TORN_WING, WING_DISORDER, axiom, concepts, load, logical
from tests.snomed.support import write_release

RELEASE = DRAGONS / "release"
US, GB, SE = (sct.DIALECTS[each] for each in ("en-us", "en-gb", "sv-se"))


@pytest.fixture(scope="module")
def dragons():
    return surnia.load(RELEASE)


def stated(*rows):
    columns = ("sourceId", "typeId", "destinationId", "relationshipGroup")
    return [{"id": 1000 + number, **dict(zip(columns, row, strict=False))} for number, row in enumerate(rows)]


def rule(attribute, grouped, content=sct.ALL_CONTENT):
    cells = {
        "refsetId": 723561005,
        "domainId": 1,
        "attributeCardinality": "0..*",
        "attributeInGroupCardinality": "0..0",
    }
    cells |= {"ruleStrengthId": 723597001, "contentTypeId": content}
    return {"id": attribute, "referencedComponentId": attribute, "grouped": grouped, **cells}


def group(text):
    return f"ObjectSomeValuesFrom(:{sct.ROLE_GROUP} {text})"


def test_stated_relationships_are_grouped_as_the_mrcm_says(tmp_path):
    rows = stated((1, sct.IS_A, 2), (1, 10, 3), (1, 11, 3), (1, 12, 3), (1, 10, 4, 1), (1, 11, 4, 1), (5, sct.IS_A, 2))
    rules = [rule(10, 0), rule(11, 1), rule(12, 0, content=723595009)]
    concept = concepts(1, definitionStatusId=sct.DEFINED) + concepts(5, active=0)
    found = load(write_release(tmp_path / "r", concept=concept, stated_relationship=rows, attribute_domain=rules))
    some = "ObjectSomeValuesFrom(:{} :{})".format
    parts = [
        some(10, 3),
        group(some(11, 3)),
        group(some(12, 3)),
        group(f"ObjectIntersectionOf({some(10, 4)} {some(11, 4)})"),
    ]
    assert len(logical(found)) == 1
    assert f"EquivalentClasses(:1 ObjectIntersectionOf(:2 {' '.join(parts)}))" in found


@pytest.mark.parametrize(
    ("top", "kind"), [(sct.OBJECT_ATTRIBUTE, "Object"), (sct.ATTRIBUTE, "Object"), (sct.DATA_ATTRIBUTE, "Data")]
)
def test_attributes_are_properties(tmp_path, top, kind):
    rows = stated((10, sct.IS_A, top), (11, sct.IS_A, 10), (top, sct.IS_A, 1))
    assert logical(load(write_release(tmp_path / "r", concept=concepts(top), stated_relationship=rows))) == {
        f"Sub{kind}PropertyOf(:10 :{top})",
        f"Sub{kind}PropertyOf(:11 :10)",
        f"SubClassOf(:{top} :1)",
    }


@pytest.mark.parametrize(
    ("value", "literal"),
    [
        ("#5", '"5"^^xsd:integer'),
        ("#2.5", '"2.5"^^xsd:decimal'),
        ('"a "b" \\"', r'"a \"b\" \\"'),
        ("true", '"true"^^xsd:boolean'),
    ],
)
def test_a_stated_definition_has_its_concrete_values_and_its_modifiers(tmp_path, value, literal):
    rows = stated((1, sct.IS_A, 2), (1, 10, 3, 1))
    rows[1]["modifierId"] = sct.UNIVERSAL
    inferred = {"id": 1, "sourceId": 1, "typeId": 12, "value": value, "relationshipGroup": 1}
    values = [inferred, {**inferred, "id": 2, "typeId": 11, "characteristicTypeId": sct.STATED}]
    concept = concepts(1, definitionStatusId=sct.DEFINED)
    found = load(write_release(tmp_path / "r", concept=concept, stated_relationship=rows, concrete_value=values))
    both = f"ObjectIntersectionOf(ObjectAllValuesFrom(:10 :3) DataHasValue(:11 {literal}))"
    assert f"EquivalentClasses(:1 ObjectIntersectionOf(:2 {group(both)}))" in found


def test_without_axioms_the_inferred_relationships_are_necessary_conditions(tmp_path):
    concept = concepts(1, 2, definitionStatusId=sct.DEFINED)
    ontology = load(write_release(tmp_path / "r", concept=concept, relationship=stated((1, sct.IS_A, 2))))
    assert logical(ontology) == {"SubClassOf(:1 :2)"}
    assert "has no axioms" in ontology.reasons[0].cause


def test_an_axiom_knows_its_file_and_line(run):
    out = run(f"explain {RELEASE} --axiom '{TORN_WING} SubClassOf {WING_DISORDER}' --json").out
    assert "sct2_sRefset_OWLExpressionSnapshot_9999999_20260101.txt" in out
    assert '"line": 28' in out


@pytest.mark.parametrize(("dialect", "label"), [(None, "Gray"), ("en-GB", "Grey"), (GB, "Grey"), ("en-us", "Gray")])
def test_labels_are_the_preferred_terms(dialect, label):
    ontology = surnia.load(RELEASE, dialect=dialect)
    assert ontology.label(str(GRAY_SCALE)) == f"{label} scale disease"
    assert pickle.loads(pickle.dumps(ontology)).label(str(GRAY_SCALE)) == f"{label} scale disease"
    (reasoner := surnia.Reasoner(ontology)).add(f'AnnotationAssertion(rdfs:label :{GRAY_SCALE} "other")')
    assert reasoner.ontology.label(str(GRAY_SCALE)) == f"{label} scale disease"


def test_a_dialect_falls_back_to_english_and_then_to_any_description(tmp_path):
    name, term = sct.FULLY_SPECIFIED_NAME, 'say "ah" \\ #1'
    terms = [(1, "hjärta", sct.SYNONYM), (1, "heart", sct.SYNONYM), (2, "lung (part)", name), (2, term, sct.SYNONYM)]
    terms += [
        (3, "hepar", sct.SYNONYM),
        (3, "liver (part)", name),
        (4, "a gland", sct.DEFINITION),
        (4, "spleen", sct.SYNONYM),
    ]
    description = [{"id": n, "conceptId": c, "term": t, "typeId": kind} for n, (c, t, kind) in enumerate(terms)]
    description[0]["languageCode"] = "sv"
    members = [(0, SE), (1, US), (2, SE), (3, US), (3, 999001251000000103), (3, 12345678901234107)]
    language = [{"id": n, "referencedComponentId": d, "refsetId": each} for n, (d, each) in enumerate(members)]
    owl = [axiom("a", "SubClassOf(:1 :2)")]
    path = write_release(
        tmp_path / "r", concept=concepts(1, 2, 3, 4), owl=owl, description=description, language=language
    )
    expected, ontology = {1: "hjärta", 2: term, 3: "liver (part)", 4: "spleen"}, load(path, dialect="sv-se")
    assert {each: ontology.label(str(each)) for each in expected} == expected
    assert Release([path], dialect="sv-se").preferred_terms(range(9)) == expected
    ontology.save(tmp_path / "out.ttl")  # whose parser takes only well-formed language tags
    assert set(surnia.load(tmp_path / "out.ttl")) == set(ontology)


@pytest.mark.parametrize(("dialect", "message"), [("en-gv", "did you mean en-gb"), ("sv-se", "it has en-gb, en-us")])
def test_a_dialect_must_be_in_the_release(run, dialect, message):
    status, _, err = run(f"classify {RELEASE} --dialect {dialect}")
    assert status == 2
    assert message in err


@pytest.mark.parametrize("name", ["{}", ":{}", "{} |Torn wing|", "{}|any (old) term, or 'none' = x|", "'Torn wing'"])
def test_a_concept_is_named_by_its_id_with_any_term(dragons, name):
    name, reasoner = name.format(TORN_WING), surnia.Reasoner(dragons)
    assert dragons.entity(name).iri == f"{sct.NAMESPACE}{TORN_WING}"
    assert reasoner.entails(f"{name} SubClassOf {WING_DISORDER} |Wing disorder|")
    assert reasoner.entails(f"{name} ⊑ ∃609096000 |Role group|.∃Site.Wing")
    assert reasoner.entails(f"{name} SubClassOf 609096000 |Role group| some (Site some Wing)")


def test_the_term_does_not_stand_in_for_an_unknown_id(dragons):
    with pytest.raises(UnknownNameError, match="73211009"):
        dragons.entity("73211009 |Torn wing|")


@pytest.mark.parametrize("frame", [False, True])
def test_a_column_of_long_ids_works_as_codes(dragons, frame):
    import pandas as pd

    table = pd.read_csv(DRAGONS / "diagnoses.csv") if frame else DRAGONS / "diagnoses.csv"
    reasoner = surnia.Reasoner(dragons, mapping=DRAGONS / "diagnoses.obda", tables={"diagnoses": table})
    query = f"SELECT ?d {{ ?d <http://example.org/dragons/hasDiagnosis> [ a :{WING_DISORDER} ] }}"
    # Dusk's code is of an inactive concept that is the same as Torn wing.
    assert {str(row[0]).rpartition("/")[2] for row in reasoner.query(query)} == {"Ashwing", "Cinder", "Dusk"}


def test_a_release_merges_with_an_ontology(write, run):
    write("more.ofn", f"SubClassOf(:Rip <{sct.NAMESPACE}{TORN_WING}>)", base="")
    assert run(f"entails more.ofn {RELEASE} --axiom 'Rip SubClassOf {WING_DISORDER}'").status == 0


@pytest.mark.parametrize(
    "command",
    [
        "check",
        "realize",
        "profile",
        "convert",
        "reason",
        "report -o r.html",
        "extract --term Wing",
        "ask --expression Wing",
    ],
)
def test_every_command_takes_a_release(run, command):
    name, _, options = command.partition(" ")
    status, _, err = run(f"{name} {RELEASE} --delta {DRAGONS}/edits --dialect en-gb --as-of 20260101 {options}")
    assert (status, err) == (0, "")
