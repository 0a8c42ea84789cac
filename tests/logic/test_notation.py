import io
import random

import pytest

import surnia
from surnia import model as m
from surnia.formats.limits import MAX_DEPTH
from surnia.logic import parse, to_dl
from tests.differential import generator
from tests.formats import constructs
from tests.oracles.syntax import as_document
from tests.support import document

# These are printed as the subsumption that they stand for, or as another axiom that says the same.
REWORDED = (
    *(m.DisjointClasses, m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain, m.DataPropertyRange),
    *(m.InverseObjectProperties, m.EquivalentObjectProperties),
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty),
)


def load(text):
    return surnia.load(io.StringIO(text))


@pytest.mark.parametrize(
    ("text", "manchester"),
    [
        ("Mother ≡ Woman ⊓ ∃hasChild.⊤", "Mother EquivalentTo Woman and hasChild some Thing"),
        ("A ⊔ (B ⊓ ¬C)", "A or B and not C"),
        ("∀r⁻.(A ⊔ B)", "inverse r only (A or B)"),
        ("∃r.A ⊓ ∃s.B", "(r some A) and (s some B)"),
        ("≤1 s ⊓ ≥2 r.A", "r min 2 A and s max 1"),
        ("=3 r.∃s.Self", "r exactly 3 (s Self)"),
        ("∃r.{a} ⊑ {a, b}", "r value a SubClassOf {a, b}"),
        ("∃age.xsd:decimal[>= 1.5]", "age some xsd:decimal[>= 1.5]"),
        ("r ∘ s⁻ ⊑ t", "r o inverse s SubPropertyOf t"),
        ("r ⊑ s", "r SubPropertyOf s"),
        ("r ≡ s⁻", "r InverseOf s"),
        ("Trans(r)", "Transitive: r"),
        ("Func(r⁻)", "InverseFunctional: r"),
        ("Disjoint(A, B, C)", "DisjointClasses: A, B, C"),
        ("A ≡ B ⊎ C", "A DisjointUnionOf B, C"),
        ("A(a)", "a Type A"),
        ("(¬A)(a)", "a Type not A"),
        ("r(a, b)", "a r b"),
        ('¬p(a, "x")', 'not (a p "x")'),
        ("a = b", "a SameAs b"),
        ("a ≠ b", "a DifferentFrom b"),
        ("A(?x) ∧ r(?x, ?y) → B(?y)", "A(?x), r(?x, ?y) -> B(?y)"),
        ("'St. John' ⊑ 'a ⊓ b'", "'St. John' SubClassOf 'a ⊓ b'"),
    ],
)
def test_both_notations(text, manchester):
    assert parse(text) == parse(manchester)
    assert to_dl(manchester) == text


@pytest.mark.parametrize(
    ("text", "usual"),
    [
        ("a : ∃r", "(∃r.⊤)(a)"),
        ("¬A(a)", "(¬A)(a)"),
        ("A⊒B", "B ⊑ A"),
        ("⩾2r.A⊓B", "B ⊓ ≥2 r.A"),
        ("∃ r ⁻ . A", "∃r⁻.A"),
        ("∃p.xsd:integer[≥1, ≤ 5]", "∃p.xsd:integer[>= 1, <= 5]"),
    ],
)
def test_other_spellings(text, usual):
    assert to_dl(text) == usual


def test_labels_that_look_like_notation():
    labels = ["a.b", "∃ thing", "Self", "Crohn's disease", "x⁻", "Trans", "1.5"]
    named = " ".join(f'AnnotationAssertion(rdfs:label :C{i} "{label}")' for i, label in enumerate(labels))
    uses = " ".join(f"SubClassOf(:C{i} ObjectSomeValuesFrom(:r :C{i})) ClassAssertion(:C{i} :a)" for i in range(7))
    ontology = load(document(f'{named} {uses} AnnotationAssertion(rdfs:label :r "has.part")'))
    for axiom in ontology:
        assert parse(to_dl(axiom, ontology), ontology) == axiom


def check_round_trip(ontology):
    for axiom in ontology:
        if isinstance(axiom, m.LogicalAxiom):
            text = to_dl(axiom, ontology)
            back = parse(text, ontology)
            if back != type(axiom)(*(getattr(axiom, field.name) for field in axiom.FIELDS)):
                assert isinstance(axiom, REWORDED) or "{" in text or "⊤" in text, text
                assert surnia.Reasoner(surnia.Ontology([axiom])).entails(back), text
                assert surnia.Reasoner(surnia.Ontology([back])).entails(axiom), text


def test_every_construct_is_read_back():
    for construct in constructs.CONSTRUCTS:
        check_round_trip(load(constructs.documents(construct)["functional"]))


def test_random_axioms_are_read_back():
    for seed in range(20):
        check_round_trip(load(as_document(generator.ontology("everything", seed))))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A ⊓", "ends where a class should be"),
        ("(A ⊓ B", r"⊓, ⊔ or \)"),
        ("∀r", "a dot and a class"),
        ("≥x r.A", "a whole number"),
        ("A ⊑ B ⊑ C", r"the end of the text, but found '⊑' \(column 7\)"),
        ("t ⊑ r ∘ s", "a chain can only be the smaller side"),
        ("Disjoint(A, B, B)", "listed twice"),
        ("Disjoint(r, s, r)", "listed twice"),
        ("A ≡ B ⊎ C ⊎ B", "listed twice"),
        ("Different(a, a, b)", "listed twice"),
        ("a ≠ b ≠ a", "listed twice"),
        ("DisjointClasses: A, B, B", "listed twice"),
        ("DifferentIndividuals: a, a, b", "listed twice"),
        ("A DisjointUnionOf B, C, B", "listed twice"),
        ("'A ⊑ B", "not closed"),
        ("A and", "ends where a class should be"),
        ("¬" * (MAX_DEPTH + 2) + "A", "nested more than"),
        (None, "expected text"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors(text, cause):
    with pytest.raises(surnia.InputError, match=cause):
        parse(text)


def test_any_run_of_symbols_is_a_term_or_an_input_error():
    pieces = [
        *"⊤⊥¬⊓⊔⊎∃∀≥=≠⊑⊒≡∘⁻∧→.(){}[],:?AABrrsa1",
        " ",
        " ",
        "Self",
        "Func(",
        "Key(",
        "Disjoint(",
        "xsd:int",
        '"t"',
        "''",
    ]
    chance, read = random.Random(1), 0
    for _ in range(400):
        try:
            read += isinstance(parse("".join(chance.choices(pieces, k=chance.randint(0, 6)))), m.Term)
        except surnia.InputError as error:
            assert error.cause
    assert read > 5
