"""What the OBO writer puts in stanzas, and that the reader and OWLAPI get everything back."""

import io
import random
import subprocess
from pathlib import Path

import pytest

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.loading import load_store
from surnia.formats.obo.approximations import approximations
from surnia.formats.obo.document import property_of
from surnia.formats.obo.tags import FLAGS, OBO, OBO_IN_OWL, PROPERTIES, SCOPES, TYPEDEF_FLAGS
from surnia.formats.saving import serialise
from tests.formats import generator
from tests.formats.normalising import as_owlapi_holds, difference, without_what_obo_adds
from tests.support import objects, read, shared

BEYOND_OWL = ("treat-xrefs-as-", "equivalent_to_chain", "is_anti_symmetric")  # in OWL, these are mere annotations
SAMPLE = Path(__file__).with_name("sample.obo")
PREFIXES = f"Prefix(:=<{OBO}X_>) Prefix(obo:=<{OBO}>) Prefix(o:=<{OBO_IN_OWL}>) Prefix(dc:=<http://purl.org/dc/terms/>)"
HEADER = f"<{OBO}x.owl> <{OBO}x/2020-01-01/x.owl>"

ONTOLOGY = """
Annotation(rdfs:comment "a remark") Annotation(dc:license <http://example.org/licence>)
SubAnnotationPropertyOf(<http://purl.obolibrary.org/obo/x#slim> o:SubsetProperty)
AnnotationAssertion(rdfs:comment <http://purl.obolibrary.org/obo/x#slim> "The slim")
AnnotationAssertion(rdfs:label :1 "heart")
AnnotationAssertion(rdfs:label :2 "organ")
AnnotationAssertion(Annotation(o:hasDbXref "PMID:2") Annotation(o:hasDbXref "A:a,b") obo:IAO_0000115 :1 "A \\"pump\\".")
AnnotationAssertion(o:hasExactSynonym :1 "cor")
AnnotationAssertion(Annotation(rdfs:label "Heart") o:hasDbXref :1 "MESH:1")
AnnotationAssertion(o:inSubset :1 <http://purl.obolibrary.org/obo/x#slim>)
AnnotationAssertion(dc:date :1 "2020-01-01"^^xsd:date)
SubClassOf(Annotation(o:source "me") :1 :2)
SubClassOf(:1 ObjectSomeValuesFrom(obo:BFO_0000050 :3))
SubClassOf(:1 ObjectMinCardinality(2 obo:BFO_0000051 :4))
SubClassOf(ObjectIntersectionOf(:1 ObjectSomeValuesFrom(obo:BFO_0000050 :4)) :3)
EquivalentClasses(:5 ObjectIntersectionOf(:2 ObjectSomeValuesFrom(obo:BFO_0000050 :1)))
AnnotationAssertion(o:shorthand obo:BFO_0000050 "part_of")
AnnotationAssertion(o:hasDbXref obo:BFO_0000050 "BFO:0000050")
TransitiveObjectProperty(obo:BFO_0000050)
InverseObjectProperties(obo:BFO_0000050 obo:BFO_0000051)
"""
EXPECTED = """format-version: 1.2
data-version: 2020-01-01
subsetdef: slim "The slim"
idspace: dc http://purl.org/dc/terms/
remark: a remark
ontology: x
property_value: dc:license http://example.org/licence

[Term]
id: X:1
name: heart
def: "A \\"pump\\"." [A:a\\,b, PMID:2]
subset: slim
synonym: "cor" EXACT []
xref: MESH:1 "Heart"
property_value: dc:date "2020-01-01" xsd:date
is_a: X:2 {source="me"} ! organ
is_a: X:3 {gci_filler="X:4", gci_relation="part_of"}
relationship: BFO:0000051 X:4 {minCardinality="2"}
relationship: part_of X:3

[Term]
id: X:2
name: organ

[Term]
id: X:5
intersection_of: X:2 ! organ
intersection_of: part_of X:1 ! heart

[Typedef]
id: part_of
xref: BFO:0000050
is_transitive: true
inverse_of: BFO:0000051
"""


def store_of(axioms, header=HEADER):
    return read(f"{PREFIXES} Ontology({header}\n{axioms}\n)")


def written(store):
    return b"".join(serialise(store, "obo")).decode()


def notes_of(store):
    return set(store.table.terms(store.documents[0].annotations))


def is_implied_by_a_clause(axiom):
    """What alt_id, default-namespace, a relation's shorthand and a subset without a text stand for."""
    tags = ("is_obsolete", "replaced_by", "namespace", "shorthand")
    return (
        isinstance(axiom, m.AnnotationAssertion)
        and not axiom.annotations
        and (axiom.property.iri in (*map(property_of, tags), OBO + "IAO_0000231") or axiom.value == m.Literal(""))
    )


def assert_survives(store):
    back, stated = read(text := written(store)), objects(store)
    found = {
        each
        for each in without_what_obo_adds(objects(back), stated)
        if each in stated or not is_implied_by_a_clause(each)
    }
    assert found == stated, difference(found, stated) + "\n" + text
    assert without_what_obo_adds(notes_of(back), notes_of(store)) == notes_of(store)
    assert all(reason.detail.startswith(BEYOND_OWL) for reason in back.reasons)
    return text


def test_an_ontology_in_the_usual_shapes_is_all_stanzas():
    assert assert_survives(store_of(ONTOLOGY)) == EXPECTED


@pytest.mark.parametrize(
    ("axioms", "lines"),
    [
        ('AnnotationAssertion(rdfs:label :1 "Herz"@de) AnnotationAssertion(rdfs:label :1 "heart"@en)', ["name: heart"]),
        ('AnnotationAssertion(rdfs:label :1 "heart") AnnotationAssertion(rdfs:label :1 "heart"@en)', ["name: heart"]),
        ('AnnotationAssertion(rdfs:label :1 " heart ")', ["name: heart"]),
        ('AnnotationAssertion(rdfs:comment :1 "a\r\nb")', ["comment: a\\nb"]),
        ("SubClassOf(Annotation(dc:source <urn:me>) :1 :2)", ['is_a: X:2 {dc:source="urn:me"}']),
        ("SubClassOf(:1 owl:Thing) SubClassOf(:1 ObjectUnionOf(:2 :3))", []),
        (
            "EquivalentClasses(:1 ObjectIntersectionOf(:2 :3)) EquivalentClasses(:1 ObjectIntersectionOf(:2 :4))",
            ["intersection_of: X:2", "intersection_of: X:3"],
        ),
    ],
)
def test_what_fits_no_clause_is_in_the_header_and_a_stanza_has_the_nearest(axioms, lines):
    header, stanza = assert_survives(store_of("Declaration(Class(:1))\n" + axioms)).split("\n\n")
    assert "\nowl-axioms: " in header
    assert stanza.splitlines() == ["[Term]", "id: X:1", *lines]


def test_the_description_of_a_listed_xref_is_its_label():
    lines = 'def: "a" [A:1 "b, \\"c\\" [d]", A:2, A:3 "e"]\nsynonym: "f" EXACT [A:1 "g"]\n'
    store = read(f"[Term]\nid: X:1\n{lines}")
    note = 'Annotation(Annotation(rdfs:label "g") o:hasDbXref "A:1")'
    assert objects(store_of(f'AnnotationAssertion({note} o:hasExactSynonym :1 "f")')) <= objects(store)
    text = assert_survives(store)
    assert text.endswith(lines) and "owl-axioms" not in text


def test_a_second_name_is_a_property_value():
    text = assert_survives(
        store_of('Declaration(Class(:1)) AnnotationAssertion(rdfs:label :1 "b") AnnotationAssertion(rdfs:label :1 "a")')
    )
    assert text.endswith('name: a\nproperty_value: rdfs:label "b" xsd:string\n')


def test_a_merged_class_has_no_stanza_and_its_properties_stay_declared():
    axioms = """Declaration(Class(:1)) Declaration(Class(:2)) Declaration(AnnotationProperty(obo:IAO_0100001))
        AnnotationAssertion(o:hasAlternativeId :1 "X:2") AnnotationAssertion(owl:deprecated :2 "true"^^xsd:boolean)
        AnnotationAssertion(obo:IAO_0100001 :2 :1) AnnotationAssertion(obo:IAO_0000231 :2 obo:IAO_0000227)"""
    assert assert_survives(store_of(axioms)).split("\n\n")[1:] == ["[Term]\nid: X:1\nalt_id: X:2\n"]


def test_an_xref_does_not_turn_a_relation_into_another():
    text = assert_survives(store_of('TransitiveObjectProperty(:r) AnnotationAssertion(o:hasDbXref :r "RO:1")'))
    assert "\nxref:" not in text


@pytest.mark.parametrize("header", ["<urn:x> <urn:x:1>", f"<{OBO}x/y.owl> <{OBO}x/releases/1/y.owl>", HEADER])
def test_names_and_versions_survive(header):
    document = read(written(store_of("", header))).documents[0]
    assert f"<{document.iri}> <{document.version_iri}>" == header


@pytest.mark.parametrize("header", ["<relative>", "<urn:x> <mailto:someone>"])
def test_a_name_that_would_change_is_refused(header):
    with pytest.raises(OutputError, match="an OBO header cannot express"):
        written(store_of("", header))


def test_the_sample_survives():
    assert_survives(load_store([SAMPLE]))


@pytest.mark.parametrize("name", ["envo", "cl-2018"])
def test_a_published_obo_file_comes_back_exactly(name):
    store = load_store([shared(f"ontologies/{name}.obo.gz")])
    back = load_store([io.StringIO(written(store))], table=store.table)
    assert set(back.axioms.tolist()) == set(store.axioms.tolist())
    assert notes_of(back) == notes_of(store)


TEXTS = [
    "a",
    "b c",
    "X:1",
    "X:9",
    "RO:1",
    "BFO:1",
    "r",
    "part_of",
    "true",
    "é",
    "a!b {c=d}",
    'a\\"b\\\\',
    "[a], b",
    "x\ny",
]
ODD_TEXTS = ["", " a", "a\r", "\u00a0a", "\\\\n", "{", "a\tb", "1.2"]
TAGS = [*PROPERTIES, *FLAGS, *TYPEDEF_FLAGS, "source", "cardinality", "r", "date", "default-namespace"]
USUAL_TAGS = ["name", "def", "comment", "xref", "subset", "source", "namespace", *SCOPES]


def random_ontology(seed, usual=False):
    """Few names, in the shapes and with the properties that OBO has a meaning for. `usual` leaves out the abuses."""
    choice = (source := random.Random(seed)).choice
    classes = [":1", ":2", ":3", "<http://example.org/C>", f"<{OBO}X_#a_b>", *([] if usual else ["owl:Thing", ":r"])]
    roles = ["obo:RO_1", "obo:BFO_1", f"<{OBO}x#r>", ":r", "dc:relation"]

    def note():
        property = choice(
            [f"<{property_of(choice(USUAL_TAGS if usual else choice([TAGS, USUAL_TAGS])))}>"] * 5 + ["dc:note"]
        )
        text = choice(TEXTS if usual else TEXTS + ODD_TEXTS)
        values = [f'"{text}"'] * 6 + [f'"{text}"@en', choice(classes), '"true"^^xsd:boolean', '"false"^^xsd:boolean']
        return property if usual or source.random() < 0.95 else choice(roles), choice(values)

    def notes():
        found = ["Annotation({} {})".format(*note()) for _ in range(choice([0, 0, 0, 1, 2]))]
        if not usual and source.random() < 0.1:
            found.append(f"Annotation(Annotation(rdfs:label {note()[1]}) o:hasDbXref {note()[1]})")
        return " ".join(found)

    def restriction(role=None, filler=None):
        role, filler, n = role or choice(roles), filler or choice(classes), choice("012")
        forms = [f"ObjectSomeValuesFrom({role} {filler})"] * 4 + [f"ObjectAllValuesFrom({role} {filler})"]
        forms += [f"Object{kind}Cardinality({n} {role} {filler})" for kind in ("Min", "Max", "Exact")]
        return choice(
            [*forms, f"ObjectAllValuesFrom({role} ObjectComplementOf({filler}))", f"ObjectHasValue({role} {filler})"]
        )

    def expression():
        pair = choice(roles), choice(classes)
        both = sorted({restriction(*pair), restriction(*pair)})
        return choice(
            [
                *source.sample(classes, 3),
                restriction(),
                f"ObjectIntersectionOf({choice(classes)} {restriction()})",
                f"ObjectIntersectionOf({' '.join(both)})" if len(both) == 2 else both[0],
                f"ObjectUnionOf({' '.join(source.sample(classes, 2))})",
            ]
        )

    def assertion():
        property, value = note()
        return f"AnnotationAssertion({notes()} {property} {choice([*classes, *roles, 'dc:note'])} {value})"

    def axiom():
        r, s, t = source.sample(roles, 3)
        return choice(
            [
                f"SubClassOf({notes()} {expression()} {expression()})",
                f"SubClassOf({notes()} {choice(classes)} {expression()})",
                f"{choice(['EquivalentClasses', 'DisjointClasses'])}({notes()} :4 {expression()})",
                f"SubObjectPropertyOf({notes()} {choice([r, f'ObjectPropertyChain({r} {s})'])} {choice([r, t])})",
                f"{choice(['Inverse', 'Equivalent', 'Disjoint'])}ObjectProperties({notes()} {r} {s})",
                f"{choice(['Transitive', 'Functional', 'Irreflexive'])}ObjectProperty({notes()} {r})",
                f"ObjectProperty{choice(['Domain', 'Range'])}({notes()} {r} {choice(classes)})",
            ]
        )

    special = [
        f'AnnotationAssertion(o:is_class_level {choice(roles)} "true"^^xsd:boolean)',
        'AnnotationAssertion(o:is_metadata_tag dc:note "true"^^xsd:boolean)',
        'AnnotationAssertion(o:shorthand obo:RO_1 "r") AnnotationAssertion(o:hasDbXref obo:RO_1 "RO:1")',
        f"SubAnnotationPropertyOf(dc:note o:{choice(['SubsetProperty', 'SynonymTypeProperty'])})",
        'AnnotationAssertion(Annotation(o:hasSynonymType dc:note) o:hasBroadSynonym :1 "s")',
    ]
    header = [] if usual else ["Annotation({} {})".format(*note()) for _ in range(3)]
    count = 150 if usual else 15
    header += [f"Declaration(AnnotationProperty(<{property_of(tag)}>))" for tag in source.sample(TAGS, 8)]
    return "\n".join(
        [*header, *source.sample(special, 2), *(make() for make in (axiom, assertion, assertion) for _ in range(count))]
    )


def test_random_ontologies_in_the_shapes_of_obo_survive():
    for seed in range(70):
        assert_survives(store_of(random_ontology(seed)))


def test_the_order_of_the_input_does_not_show():
    for seed in range(15):
        axioms = sorted(objects(store_of(random_ontology(seed))), key=str)
        assert written(generator.store(axioms)) == written(generator.store(axioms[::-1]))


def logical_and_annotations(axioms):
    return as_owlapi_holds({each for each in axioms if not isinstance(each, m.Declaration)})


@pytest.mark.peers
@pytest.mark.parametrize("name", ["sample", "random", "pato-base.owl.gz", "cl-blood.owl.gz"])
def test_owlapi_loses_nothing(name, tmp_path):
    if name == "random":
        store = store_of(random_ontology(0, usual=True))
    else:
        store = load_store([SAMPLE if name == "sample" else shared("ontologies") / name])
    (tmp_path / "ours.obo").write_text(written(store), encoding="utf-8")
    subprocess.run([shared("peers/peer"), "convert", tmp_path / "ours.obo", tmp_path / "theirs.ofn"], check=True)
    stated, found = (logical_and_annotations(objects(each)) for each in (store, load_store([tmp_path / "theirs.ofn"])))
    simpler = logical_and_annotations(store.table.terms(approximations(store.table, store.axioms)))
    found = {
        each
        for each in without_what_obo_adds(found, stated)
        if each in stated or not (each in simpler or is_implied_by_a_clause(each))
    }
    assert not found ^ stated, difference(found, stated)
