"""The reader and the writer of functional syntax. The fixtures in `constructs` cover the grammar itself."""

import random

import pytest

from surnia import InputError, Ontology, OutputError
from surnia import model as m
from surnia.formats.limits import MAX_DEPTH
from surnia.formats.saving import serialise
from tests.differential import generator, subject
from tests.support import EX, document, objects, parse, read, store_of


def written(store):
    return b"".join(serialise(store, "functional"))


def test_layout_and_comments_do_not_matter():
    text = f"# first\nPrefix( : = <{EX}> )Ontology\n(SubClassOf #(\n\t(:A<{EX}B#x>)) # last"
    assert objects(read(text)) == {m.SubClassOf(m.Class(EX + "A"), m.Class(EX + "B#x"))}


@pytest.mark.parametrize(
    ("spelling", "literal"),
    [
        (r'"a \"b\" \\ # )"', m.Literal('a "b" \\ # )')),
        ('"two\nlines"', m.Literal("two\nlines")),
        ('""^^xsd:string', m.Literal("")),
        ('"Käse"@DE-ch', m.Literal("Käse", language="de-ch")),
        ('"a@en"^^rdf:PlainLiteral', m.Literal("a", language="en")),
        ('"x" ^^ :type', m.Literal("x", m.Datatype(EX + "type"))),
    ],
)
def test_literals(spelling, literal):
    store = store_of(f"DataPropertyAssertion(:p :a {spelling})")
    assert [axiom.target for axiom in objects(store) | objects(read(written(store)))] == [literal]


def test_an_operand_twice_is_kept_apart_from_one_operand():
    assert b"DisjointClasses(:A :A)" in written(store_of("DisjointClasses(:A :A)"))
    assert len(parse("SubClassOf(ObjectUnionOf(:A) :B)")) == 1


@pytest.mark.parametrize(
    ("axioms", "place", "message"),
    [
        ("SubclassOf(:A :B)", (3, 1), "unknown keyword SubclassOf\n  hint: did you mean SubClassOf?"),
        ("\nSubClassOf(:A)", (4, 1), "SubClassOf takes 2 arguments, but has 1"),
        ("SubClassOf(:A :B :C)", (3, 1), "takes 2 arguments, but has 3"),
        ("DisjointUnion()", (3, 1), "DisjointUnion takes 3"),
        ("SubClassOf(:é ex:B)", (3, 15), "the prefix ex: is not declared"),
        ("SubClassOf(A :B)", (3, 12), "a name needs a prefix, as in :A"),
        ('SubClassOf(:A "B")', (3, 15), "a class expression here"),
        ("SubClassOf(:A ObjectInverseOf(:r))", (3, 15), "a class expression here"),
        ("SubClassOf(:A ObjectMinCardinality(:r :B))", (3, 36), "a number here"),
        ("Declaration(:A)", (3, 13), "such as Class(:A)"),
        ("ObjectUnionOf(:A :B)", (3, 1), "an axiom"),
        ("SubClassOf(:A <urn:B)", (3, 15), "no closing >"),
        ('DataPropertyAssertion(:p :a "1)', (3, 29), "no closing quote"),
        ('DataPropertyAssertion(:p :a "1"^xsd:int)', (3, 32), "^^"),
        ('DataPropertyAssertion(:p :a "1"@)', (3, 33), "language tag"),
        ("SubClassOf(:A :B))", (4, 1), "one ) too many"),
    ],
)
def test_an_error_gives_the_place_and_the_cause(axioms, place, message):
    with pytest.raises(InputError) as caught:
        store_of(axioms)
    assert message in str(caught.value)
    assert (caught.value.file, caught.value.line, caught.value.column) == ("<stream>", *place)


def test_every_truncation_is_refused():
    text = document(
        '<urn:o> SubClassOf(Annotation(rdfs:label "é"@fr) :A ObjectMinCardinality(2 :r)) HasKey(:A (:r) ())'
    )
    for length in range(len(text.rstrip())):
        with pytest.raises(InputError):
            read(text[:length])


def test_the_limit_on_nesting():
    def nested(depth):
        return store_of(f"SubClassOf(:A {'ObjectComplementOf(' * depth}:B{')' * depth})")

    assert written(nested(MAX_DEPTH - 1)).count(b"ObjectComplementOf") == MAX_DEPTH - 1
    with pytest.raises(InputError, match="nested more than"):
        nested(MAX_DEPTH + 1)


def test_the_text_depends_on_the_axioms_alone():
    for seed in range(20):
        axioms = generator.ontology("everything", seed)
        store = store_of(subject.shown(axioms))
        random.Random(seed).shuffle(axioms)
        assert written(store_of(subject.shown(axioms))) == written(store)
        assert objects(read(written(store))) == objects(store)


@pytest.mark.parametrize("local", ["a(b)", "a b", "", "a#b", 'a"b', "a.", "a=b", "a^b", "a@b", "é"])
def test_an_odd_iri_survives(local):
    axioms = {m.Declaration(m.Class(EX + local))}
    assert objects(read(written(Ontology(axioms, prefixes={"": EX}).store))) == axioms


@pytest.mark.parametrize(
    "ontology",
    [
        Ontology([m.Declaration(m.Class("urn:a>b"))]),
        Ontology(iri="urn:a>b"),
        Ontology([m.ClassAssertion(m.THING, m.AnonymousIndividual("a b"))]),
        Ontology(
            [m.AnnotationAssertion(m.AnnotationProperty("urn:p"), m.IRI("urn:a"), m.Literal("a", language="en US"))]
        ),
    ],
)
def test_a_name_that_cannot_be_written_is_refused(ontology):
    with pytest.raises(OutputError, match="cannot express"):
        written(ontology.store)


def test_a_prefix_that_cannot_be_written_is_left_out():
    assert "odd" not in read(written(Ontology(prefixes={"odd": "urn:a>b"}).store)).prefixes
