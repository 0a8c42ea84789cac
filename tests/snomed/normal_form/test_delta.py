"""What becomes of the rows that a release has. Each concept here is a case, so that one release serves them all."""

import pytest

import surnia
from surnia.snomed import identifiers as sct
from tests.snomed.normal_form.terminologies import release, spelled

# The axioms, the published rows, and the delta. Every concept has the parent 2 too, in a published row.
CASES = {
    "groups keep their numbers, and a new one gets the least free": (
        "@ < [{90=5} {91=6} {92=7}]",
        ["@1 @ 92 7 1", "@2 @ 90 5 4"],
        ["new @ 91 6 2"],
    ),
    "a changed group keeps the rows that it can": (
        "@ < [{89=5} {90=5 91=6 92=8}]",
        ["@1 @ 90 5 3", "@2 @ 91 6 3", "@3 @ 92 7 3"],
        ["new @ 89 5 1", "new @ 92 8 3", "-@3 @ 92 7 3"],
    ),
    "the larger part of a split group keeps its number": (
        "@ < [{90=5} {91=6 92=7}]",
        ["@1 @ 90 5 1", "@2 @ 91 6 1", "@3 @ 92 7 1"],
        ["new @ 90 5 2", "-@1 @ 90 5 1"],
    ),
    "a retired group returns with its number and ids": (
        "@ < {90=5 91=6}",
        ["-@1 @ 90 5 3", "-@2 @ 91 6 3", "-@3 @ 90 5 2"],
        ["@1 @ 90 5 3", "@2 @ 91 6 3"],
    ),
    "the id that was retired last returns": (
        "@ < 90=5",
        ["-@1 @ 90 5 0 effectiveTime=20200131", "-@2 @ 90 5 0 effectiveTime=20240131", "-@3 @ 90 5 1"],
        ["@2 @ 90 5 0"],
    ),
    "of duplicates the International Edition's stays": (
        "@ < [90=5 {91=6}]",
        ["@1 @ 90 5 0 moduleId=999", "@2 @ 90 5 0", "@3 @ 91 6 1 moduleId=999", "@4 @ 91 6 2"],
        ["-@1 @ 90 5 0", "-@3 @ 91 6 1"],
    ),
    "a row moves from group 0 to a group of its own, and to no other": (
        "@ < [{90=5} {91=6 92=7}]",
        ["@1 @ 90 5 0", "@2 @ 91 6 0"],
        ["@1 @ 90 5 1", "new @ 91 6 2", "new @ 92 7 2", "-@2 @ 91 6 0"],
    ),
    "a row does not move into group 0": ("@ < 90=5", ["@1 @ 90 5 1"], ["new @ 90 5 0", "-@1 @ 90 5 1"]),
    "a number is the same however it is spelled": (
        "@ < {90=5 95=#1 96=#2}",
        ["@1 @ 95 #1.0 2", "@2 @ 96 #3 2", "@3 @ 90 5 2"],
        ["new @ 96 #2 2", "-@2 @ 96 #3 2"],
    ),
    "an additional relationship is left alone": ("@ < 2", ["@1 @ 90 5 0 characteristicTypeId=900000000000227009"], []),
}
NUMBERS = {name: str(1000 + number) for number, name in enumerate(CASES)}
OTHERS = """21 == [3 90=9]; 22 == [3 90=9]; 31 < 2; 41 < 42"""
OTHER_ROWS = ["220 22 isa 3 0", "221 22 90 9 0", "310 31 isa 2 0", "420 42 isa 2 0", "510 51 isa 2 0"]


@pytest.fixture(scope="module")
def form(tmp_path_factory):
    axioms, rows = [OTHERS], list(OTHER_ROWS)
    for name, (axiom, published, _) in CASES.items():
        axioms.append(f"{axiom}; @ < 2".replace("@", NUMBERS[name]))
        rows += [row.replace("@", NUMBERS[name]) for row in ("@0 @ isa 2 0", *published)]
    path = release(tmp_path_factory.mktemp("release"), "\n".join(axioms), rows, inactive=[31])
    return surnia.Reasoner(surnia.load(path)).normal_form()


@pytest.mark.parametrize("name", CASES)
def test_the_delta(form, name):
    assert spelled(form.delta.of(NUMBERS[name])) == [row.replace("@", NUMBERS[name]) for row in CASES[name][2]]


def test_the_whole_form_has_the_published_ids_and_spellings(form):
    concept = NUMBERS["a number is the same however it is spelled"]
    expected = ["@0 @ isa 2 0", "@3 @ 90 5 2", "@1 @ 95 #1.0 2", "new @ 96 #2 2"]
    assert spelled(form.relationships.of(concept)) == [row.replace("@", concept) for row in expected]


def test_of_equivalent_concepts_the_one_that_has_parents_keeps_them(form):
    assert spelled(form.delta.of(21) + form.delta.of(22)) == ["new 21 isa 22 0", "new 21 90 9 0"]


@pytest.mark.parametrize("concept", [31, 51])
def test_an_inactive_or_deleted_concept_loses_its_rows(form, concept):
    assert spelled(form.delta.of(concept)) == [f"-{concept}0 {concept} isa 2 0"]
    assert form.relationships.of(concept) == []


def test_an_active_concept_without_axioms_keeps_its_rows(form):
    assert (form.delta.of(42), spelled(form.relationships.of(42))) == ([], ["420 42 isa 2 0"])


def test_a_stated_row_of_group_0_stays_there_and_is_a_role_group_in_owl(tmp_path):
    stated = [(1, sct.IS_A, 2, 0), (1, 90, 5, 0), (1, 91, 6, 3), (3, sct.IS_A, 1, 0)]
    columns = ("sourceId", "typeId", "destinationId", "relationshipGroup")
    rows = [{"id": 100 + number, **dict(zip(columns, each, strict=True))} for number, each in enumerate(stated)]
    reasoner = surnia.Reasoner(surnia.load(release(tmp_path / "old", "", stated_relationship=rows)))
    (form := reasoner.normal_form()).save(tmp_path / "form.ofn")
    assert spelled(form.relationships.of(3)) == ["new 3 isa 1 0", "new 3 90 5 0", "new 3 91 6 1"]
    assert reasoner.entails(surnia.load(tmp_path / "form.ofn"))
