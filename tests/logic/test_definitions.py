import pytest

import surnia
from surnia import model as m
from surnia.logic import Interpretation, expand, is_acyclic, is_definitional, parse
from surnia.logic.terms import subterms
from tests.differential import subject
from tests.differential.generator import Generator
from tests.logic.random_interpretations import pair
from tests.support import EX, ROOT

FAMILY = """
    Woman ≡ Person ⊓ Female
    Mother ≡ Woman ⊓ ∃hasChild.Person
    Mum ≡ Mother
    Grandmother EquivalentTo Mum and hasChild some Mother
"""


@pytest.mark.parametrize(
    ("tbox", "definitional", "acyclic"),
    [
        (FAMILY, True, True),
        ("", True, True),
        ("A ≡ ∃r.B\nA(a)\nTrans(r)", True, True),
        ("A ≡ B\nB ≡ C\nC ≡ ∃r.D", True, True),
        ("A ≡ B ≡ ∃r.C", True, True),
        ("A ≡ ∃r.B\nB ≡ ∀r.A", True, False),
        ("A ≡ B\nB ≡ ∃r.A", True, False),
        ("A ≡ ∃r.C\nA ≡ ∀r.C", False, True),
        ("A ≡ B\nA ≡ ∃r.C\nB ≡ ∀r.C", False, True),
        ("A ⊑ B", False, True),
        ("A ⊑ ∃r.A", False, False),
        ("∃r.A ≡ ∀r.A", False, True),
        ("⊤ ≡ A ⊔ B", False, True),
        ("r Domain A", False, True),
    ],
)
def test_kinds_of_tbox(tbox, definitional, acyclic):
    assert (is_definitional(tbox), is_acyclic(tbox)) == (definitional, acyclic)


def test_expansion():
    mother = "((Person ⊓ Female) ⊓ ∃hasChild.Person)"
    assert expand("Grandmother", FAMILY) == parse(f"{mother} ⊓ ∃hasChild.{mother}")
    assert expand("Woman ⊑ Person", FAMILY) == parse("Person ⊓ Female ⊑ Person")


def test_expansion_by_an_ontology_with_its_labels():
    ontology = surnia.load(ROOT / "datasets/clinical.ofn")
    expected = parse("patient and 'has diagnosis' some (disease and 'has site' some heart)", ontology)
    assert expand("cardiac patient", ontology) == expected


def test_what_has_no_expansion():
    with pytest.raises(surnia.InputError, match=r"cyclic: (A uses B uses A|B uses A uses B)"):
        expand("A", ["A ≡ ∃r.B", "B ≡ ∀r.A"])
    with pytest.raises(surnia.InputError, match="A has 2 definitions"):
        expand("¬A", ["A ≡ ∃r.B", "A ≡ ∀r.B"])
    assert expand("C", ["A ≡ ∃r.A"]) == parse("C")


def test_an_expansion_of_exponential_size_shares_its_parts():
    tbox = [f"A{i} ≡ ∃r.A{i + 1} ⊓ ∃s.A{i + 1}" for i in range(200)]
    loop = Interpretation({1}, classes={"A200": {1}}, object_properties={"r": {(1, 1)}, "s": {(1, 1)}})
    assert loop.extension(expand("A0", tbox)) == {1}


def test_extensions_are_kept_in_every_model_of_the_tbox():
    expanded = 0
    for seed in range(30):
        generator, (base, _) = Generator("alchi" if seed % 2 else "nominals", seed), pair(seed)
        classes, tbox = dict(base.classes), []

        def interpretation(classes=classes, base=base):
            roles, individuals = base.object_properties, base.individuals
            return Interpretation(base.domain, classes=classes, object_properties=roles, individuals=individuals)

        undefined = [m.Class(EX + name) for name in "CDE"]
        while undefined:
            if not subterms([definition := subject.expression(generator.term("C"))]) & set(undefined):
                tbox.append(m.EquivalentClasses({undefined[0], m.ObjectIntersectionOf({definition, m.THING})}))
                classes[undefined.pop(0)] = interpretation().extension(definition)
        model = interpretation()
        assert model.satisfies(tbox) and is_definitional(tbox) and is_acyclic(tbox)
        for _ in range(3):
            expression = subject.expression(generator.term("C"))
            expansion = expand(expression, tbox)
            assert not {m.Class(EX + name) for name in "CDE"} & subterms([expansion])
            assert model.extension(expansion) == model.extension(expression)
            expanded += expansion != expression
    assert expanded > 25
