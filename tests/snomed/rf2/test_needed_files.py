"""Descriptions are read when they are needed, and no zip is passed over in silence."""

import shutil

import pytest

from surnia.errors import InputError
from tests.snomed.rf2.support import DRAGONS, TORN_WING, WING_DISORDER, file_in, load

MAPPED = f"--mapping {DRAGONS}/diagnoses.obda --table diagnoses={DRAGONS}/diagnoses.csv"


@pytest.fixture
def spoilt(release):
    """Whatever reads its descriptions fails."""
    with file_in(release, "sct2_Description").open("a") as file:
        file.write("123\t20260101\n")
    return release


@pytest.mark.parametrize(
    ("command", "options", "needs_terms"),
    [
        ("check", "", False),
        ("profile", "--require EL --json", False),
        (
            "entails",
            f"--axiom '{TORN_WING} |Torn wing| SubClassOf {WING_DISORDER} and 609096000 some owl:Thing'",
            False,
        ),
        ("entails", f"--axiom '{TORN_WING} SubClassOf Wing'", True),
        ("query", f"--query 'SELECT * {{ ?c rdfs:subClassOf :{WING_DISORDER} }}'", False),
        ("query", f"{MAPPED} --query 'SELECT * {{ ?d a :{WING_DISORDER} }}'", False),
        ("query", f"--query 'SELECT * {{ ?c rdfs:subClassOf :{WING_DISORDER} }}' --format text", True),
    ],
)
def test_descriptions_are_read_only_for_terms(run, spoilt, command, options, needs_terms):
    status, _, err = run(f"{command} {spoilt} {options}")
    assert (status, "sct2_Description" in err) == ((2, True) if needs_terms else (0, False))


@pytest.mark.parametrize(
    "pattern",
    [
        "?c rdfs:label ?x",
        "?c skos:prefLabel|skos:altLabel ?x",
        f":{TORN_WING} ?p ?x",
        f":{TORN_WING} !rdf:type ?x",
        "?x a owl:AnnotationProperty",
        "?c rdfs:subClassOf ?x FILTER EXISTS { ?c skos:altLabel ?l }",
    ],
)
def test_a_query_has_the_terms_that_it_could_match(run, pattern):
    assert run(f"convert {DRAGONS}/release -o whole.ofn").status == 0
    lazy, whole = (
        run(f"query {each} --query 'SELECT ?x {{ {pattern} }}'") for each in (DRAGONS / "release", "whole.ofn")
    )
    assert sorted(lazy.out.splitlines()) == sorted(whole.out.splitlines())
    assert len(lazy.out.splitlines()) > 1


def test_a_zip_beside_rf2_files_is_named(run, release):
    inner = shutil.make_archive(release / "extension", "zip", DRAGONS / "edits")
    for outer in (release, shutil.make_archive(release, "zip", release)):
        status, _, err = run(f"classify {outer}")
        assert status == 3
        assert f"{outer}/extension.zip" in err
    assert run(f"classify {release} --delta {inner}").status == 0


def test_a_zip_of_the_same_files_or_of_documents_is_passed_over(run, release, tmp_path):
    shutil.make_archive(release / "download", "zip", DRAGONS / "release")
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes/readme.txt").write_text("Nothing.")
    shutil.make_archive(release / "notes", "zip", tmp_path / "notes")
    assert run(f"classify {release}").status == 0


def test_a_zip_with_nothing_beside_it_is_refused_by_name(tmp_path):
    shutil.make_archive(tmp_path / "outer/inner", "zip", DRAGONS / "release")
    for outer in (tmp_path / "outer", shutil.make_archive(tmp_path / "outer", "zip", tmp_path / "outer")):
        with pytest.raises(InputError, match=r"inner\.zip: a zip inside a folder or another zip is not read"):
            load(outer)
