import json

from surnia.cli.profile_report import as_json, as_text
from surnia.model.names import Names
from surnia.profiles.checking import check_profiles
from tests.formats import generator
from tests.support import EX, store_of


def text(axioms, everything=False):
    store = store_of(axioms)
    report = check_profiles(store, {"classify": ("el", "the axioms are in EL", ("EL saturation",))})
    return list(as_text(report, Names(store), everything=everything))


def test_a_formal_cause_is_told_in_the_verdict():
    lines = text('AnnotationAssertion(:note :A "a") AnnotationAssertion(:source :A "b")')
    assert lines[0] == "not EL, only because 2 annotation properties are undeclared"
    assert f"      at: <{EX}note>" in lines
    assert "  classify: el (the axioms are in EL)" in lines
    assert "    plan: EL saturation" in lines


def test_examples_have_labels_places_and_their_reasons():
    lines = text(
        """Declaration(Class(:C1)) Declaration(ObjectProperty(:r)) TransitiveObjectProperty(:r)
        AnnotationAssertion(rdfs:label :C1 "left hand") AnnotationAssertion(rdfs:label :r "has part")
        SubClassOf(:C1 ObjectMinCardinality(5 :r :C1))"""
    )
    assert "not DL: 1 of 2 logical axioms is outside it" in lines
    example, part, because = lines[lines.index("  a cardinality restriction on a non-simple property (1)") + 1 :][:3]
    assert example.endswith("5: 'left hand' SubClassOf 'has part' min 5 'left hand'")
    assert (part, because) == ("      at: 'has part' min 5 'left hand'", "      because: Transitive: 'has part'")


def test_all_lists_every_violation():
    axioms = "".join(f"SubClassOf(:A{number} ObjectUnionOf(:B :C))" for number in range(10))
    assert "    and 7 more (--all lists them)" in text(axioms)
    everything = text(axioms, everything=True)
    assert sum(line == "      at: B or C" for line in everything) == 3 * 10
    assert not any("--all" in line for line in everything)


def test_json_has_it_all():
    store = store_of("Import(<urn:missing>) Declaration(ObjectProperty(:r))\nSymmetricObjectProperty(:r)")
    found = json.loads(json.dumps(as_json(check_profiles(store, {"classify": ("dl", "symmetry", ("the tableau",))}))))
    assert found["profiles"] == {"EL": False, "QL": True, "RL": True, "DL": True}
    assert found["axioms_outside"] == {"EL": 1, "QL": 0, "RL": 0, "DL": 0}
    assert (found["logic"], found["complete"], found["reasons"][0]["detail"]) == ("ALCI", False, "urn:missing")
    assert found["engines"] == {"classify": {"engine": "dl", "reason": "symmetry"}}
    assert found["plans"] == {"classify": ["the tableau"]}
    [group] = found["violations"]
    [occurrence] = group.pop("occurrences")
    assert group == {"cause": "a symmetric property", "profiles": ["EL"], "formal": False, "count": 1}
    assert (occurrence["axiom"], occurrence["line"]) == (f"SymmetricObjectProperty(<{EX}r>)", 4)


def test_any_ontology_can_be_reported():
    for seed in range(10):
        store = generator.store(generator.axioms(seed), generator.Generator(seed).annotations())
        report = check_profiles(store, {})
        shown = sum(len(group["occurrences"]) for group in json.loads(json.dumps(as_json(report)))["violations"])
        assert len(list(as_text(report, Names(store), everything=True))) > shown > 0
