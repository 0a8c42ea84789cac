import pytest

from surnia import model as m
from surnia.formats.limits import MAX_DEPTH
from surnia.logic import Interpretation, nnf, parse, to_dl
from surnia.logic.terms import subterms
from tests.differential import subject
from tests.differential.generator import Generator
from tests.logic.random_interpretations import pair

ATOMIC = (m.Class, m.ObjectOneOf, m.ObjectHasSelf, m.Datatype, m.DataOneOf, m.DatatypeRestriction)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("¬(A ⊓ ¬B)", "B ⊔ ¬A"),
        ("¬∃r.∀s.¬A", "∀r.∃s.A"),
        ("¬≥2 r.¬¬A", "≤1 r.A"),
        ("¬≥0 r", "⊥"),
        ("¬≤0 r.A", "≥1 r.A"),
        ("¬=2 r", "≤1 r ⊔ ≥3 r"),
        ("¬=0 r", "≥1 r"),
        ("¬∃r.{a}", "∀r.¬{a}"),
        ("¬⊤ ⊔ ¬∃r.Self", "¬∃r.Self ⊔ ⊥"),
        ("not (p some (xsd:int or not {1}))", "∀p.(¬xsd:int ⊓ {1})"),
        ("¬¬A ⊑ ¬(B ⊔ C)", "A ⊑ ¬B ⊓ ¬C"),
    ],
)
def test_examples(text, expected):
    assert nnf(text) == parse(expected), to_dl(nnf(text))


def test_operands_that_become_equal_stay_disjoint():
    assert not Interpretation({1}, classes={"A": {1}}).satisfies(nnf("Disjoint(A, ¬¬A, B)"))


def test_a_deep_expression():
    depth = MAX_DEPTH // 5
    assert to_dl(nnf("¬" + "∃r." * depth + "A")) == "∀r." * depth + "¬A"


def test_extensions_and_truth_are_kept():
    for seed in range(25):
        generator = Generator("everything", seed)
        generator.features = (generator.features | {"union", "all", "number", "data", "facet"}) - {"definition"}
        interpretations = [pair(f"{seed} {variant}")[0] for variant in range(2)]
        for _ in range(3):
            expression = m.ObjectComplementOf(subject.expression(generator.term("C")))
            normal, axiom = nnf(expression), subject.axiom(generator.term("axiom"))
            complements = [
                each for each in subterms([normal]) if isinstance(each, m.ObjectComplementOf | m.DataComplementOf)
            ]
            assert all(isinstance(each.operand, ATOMIC) for each in complements)
            assert nnf(normal) == normal
            for each in interpretations:
                assert each.extension(normal) == each.extension(expression), str(expression)
                assert each.satisfies(nnf(axiom)) == each.satisfies(axiom), str(axiom)
