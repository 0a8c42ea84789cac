"""Files as people save them, and broken ones."""

import shutil
import zipfile

import numpy as np
import pytest

from surnia.errors import InputError
from surnia.formats import limits
from surnia.snomed.rf2 import scanning
from surnia.snomed.rf2.check_digits import have_check_digits
from surnia.snomed.rf2.release import Release
from tests.snomed.rf2.support import DRAGONS, TORN_WING, file_in, load, with_cell


@pytest.fixture(scope="module")
def clean():
    return set(load(DRAGONS / "release"))


def zipped(folder):
    return shutil.make_archive(folder, "zip", folder)


def test_the_dataset_is_clean_and_classified(run):
    assert run(f"normal-form {DRAGONS}/release -o out.zip") == (0, "", "")
    with zipfile.ZipFile("out.zip") as archive:
        assert {archive.read(name).count(b"\n") for name in archive.namelist() if name.endswith(".txt")} == {1}
    assert not load(DRAGONS / "release", delta=DRAGONS / "edits").warnings


SAVED = {
    "CR LF with a byte-order mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 2).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n\n\t\t\n")).encode(),
    "padding": lambda text: text.replace("\t1\t", "\t 1 \t").replace("\n", "\t\n").encode(),
    "joined to itself": lambda text: (text + text).encode(),
    "columns reversed": lambda text: "".join(
        "\t".join(row.split("\t")[::-1]) + "\n" for row in text.splitlines()
    ).encode(),
    "dates with hyphens": lambda text: text.replace("\t20260101\t", "\t2026-01-01\t").encode(),
}


@pytest.mark.parametrize("saved", SAVED)
def test_files_as_people_save_them(release, clean, saved):
    for path in release.iterdir():
        path.write_bytes(SAVED[saved](path.read_text()))
    ontology = load(release)
    assert set(ontology) == clean
    assert not ontology.warnings


def test_an_archive_as_it_is_distributed(release, clean, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "it's [a] release.ZIP", "w") as archive:
        for file in release.iterdir():
            archive.write(file, f"Download/SnomedCT_Dragons/Snapshot/Terminology/x{file.name}")
            archive.writestr(f"__MACOSX/Download/Snapshot/._{file.name}", b"\0\5\26\7")
        archive.writestr("Download/Readme_en_20260101.txt", "Dragons \xa9".encode("latin-1"))
        archive.writestr("Download/release_package_information.json", "{}")
    assert set(load(path)) == set(load(release.rename(tmp_path / "it's [a] *"))) == clean


def test_another_encoding_must_be_named(release):
    with_cell(path := file_in(release, "Description"), 3, "term", "Déjà vu")
    path.write_bytes(path.read_text().encode("cp1252"))
    with pytest.raises(InputError, match=r"Description.*txt:3:\d+: the text is not valid UTF-8\n.*--encoding"):
        load(release)
    assert load(release, encoding="cp1252").label("138875005") == "Déjà vu"


@pytest.mark.parametrize(
    ("part", "column", "value", "message"),
    [
        ("Concept", "id", "1.23457E+11", "id must be an identifier, but is '1.23457E.11'\n.*spreadsheet"),
        ("Concept", "id", "", "id must be an identifier, but is empty"),
        ("Concept", "id", "1" * 19, "id must be an identifier"),
        ("Concept", "active", "TRUE", "active must be 0 or 1"),
        ("Concept", "definitionStatusId", "900000000000073000", "the identifier 900000000000073000 is rounded"),
        ("Description", "term", "a\tb", "the row has 10 columns, and the header 9"),
        ("Description", "term", "a\nb", "the row is truncated: it has 8 of 9 columns"),
        ("OWL", "refsetId", "", "refsetId must be an identifier"),
        ("OWL", "owlExpression", "SubClassOf(:1 ObjectIntersectionOf(:2 :3)", ".*too few closing parentheses"),
        ("OWL", "owlExpression", "SubClassOf(:1 :2))", ".*too many closing parentheses"),
        ("OWL", "owlExpression", 'SubClassOf(:1 DataHasValue(:2 "3))', "this string has no closing quote"),
        ("OWL", "owlExpression", "SubClasOf(:1 :2)", "unknown keyword SubClasOf\n.*SubClassOf"),
        ("OWL", "owlExpression", "", "the expression is not one axiom"),
        ("OWL", "owlExpression", "Import(<http://example.org/>)", "the expression is not one axiom"),
    ],
)
def test_a_bad_cell_is_an_error_at_its_line(release, monkeypatch, part, column, value, message):
    monkeypatch.setattr(scanning, "_BATCH", 16)
    with_cell(path := file_in(release, part), 20, column, value)
    path.write_text(path.read_text().replace("\n", "\n\n", 1))
    with pytest.raises(InputError, match=rf"release\.zip/{path.name}:21: {message}"):
        load(zipped(release))


@pytest.mark.parametrize(
    ("part", "column"), [("Concept", "active"), ("OWL", "owlExpression"), ("Language", "refsetId")]
)
def test_a_missing_column(release, part, column):
    with_cell(path := file_in(release, part), 1, column, "other")
    with pytest.raises(InputError, match=f"{path.name}:1: the column {column} is missing"):
        load(release)


@pytest.mark.parametrize(("part", "lost"), [("Concept", 4), ("Concept", 19), ("Concept", 30), ("OWL", 20)])
def test_a_file_that_is_cut_short(release, part, lost):
    data = (path := file_in(release, part)).read_bytes()
    path.write_bytes(data[:-lost])
    with pytest.raises(InputError, match=r"truncated|is empty|too few") as raised:
        load(release)
    assert (raised.value.file, raised.value.line) == (str(path), data.count(b"\n"))


@pytest.mark.parametrize(
    ("separator", "name", "message"),
    [(",", "{}", "has no tabs"), ('"\t"', "{}", "quotation marks"), ("\t", "{}.gz", "must be plain text")],
)
def test_a_file_in_another_form_is_not_passed_over(release, separator, name, message):
    text = (path := file_in(release, "OWL")).read_text()
    path.unlink()
    path.with_name(name.format(path.name)).write_text(text.replace("\t", separator))
    with pytest.raises(InputError, match=message):
        load(release)


def test_a_reference_set_of_any_pattern_has_its_fields(release):
    header = "id\teffectiveTime\tactive\tmoduleId\trefsetId\treferencedComponentId\torder\tMap Target\tlinkedToId"
    (release / "der2_iscRefset_OwnSnapshot_X_20260101.txt").write_text(f'{header}\na\t\t1\t1\t2\t3\t-4\t"007\t\n')
    opened = Release([release])
    query = f'SELECT "order", Map_Target, linkedToId FROM {opened.members("order", "map_target", "linkedToId")}'
    assert opened.database.execute(query) == [(-4, '"007', None)]


def test_a_broken_archive(release, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "stored.zip", "w") as archive:
        for file in release.iterdir():
            archive.write(file, file.name)
    data = path.read_bytes()
    path.write_bytes(data.replace(b"Ripped wing", b"Rippel wing"))
    with pytest.raises(InputError, match=r"Description.*: the zip archive is broken: Bad CRC"):
        load(path)
    path.write_bytes(data[: len(data) // 2])
    with pytest.raises(InputError, match=r"stored.zip: the zip archive is broken: it is truncated"):
        load(path)


def test_the_limit_on_unpacked_size(release, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 1 << 20)
    (release / "sct2_Concept_Snapshot_X_20260101.txt").write_text(
        file_in(release, "Concept").read_text() + "\n" * 8_000_000
    )
    with pytest.raises(InputError, match="decompresses to more than"):
        load(zipped(release))


def test_only_the_files_that_are_needed_are_read(release, run):
    for part in ("Description", "Language", "Relationship_", "Simple"):
        with_cell(file_in(release, part), 2, "active", "x")
    assert run(f"classify {release} --format tsv").status == 0
    assert run(f"classify {release} --format text").status == 2


def test_a_file_that_changes_before_it_is_read_is_refused(release):
    opened = Release([release])
    with_cell(file_in(release, "Concept"), 2, "effectiveTime", "")
    with pytest.raises(InputError, match="has changed since"):
        opened.table("concept")


@pytest.mark.parametrize(
    ("part", "column", "value", "cause", "place"),
    [
        ("Description", "id", "123456019", "wrong check digit", "Description"),
        ("Description", "conceptId", "73211009", "concept that is in no file", "Description"),
        ("Language", "referencedComponentId", "101013", "description that is in no file", "Language"),
        ("Description", "languageCode", "English", "no language", "Description"),
        ("Concept", "effectiveTime", "20260231", "no date", "Concept"),
        ("Concept", "effectiveTime", "Jan 2026", "no date", "Concept"),
        ("OWL", "owlExpression", f"SubClassOf(:{TORN_WING} :73211009)", "concept that is in no file", "OWL"),
        ("OWL", "owlExpression", f"SubClassOf(:{TORN_WING} :100000259999999108)", "inactive concept", "OWL"),
        ("OWL", "owlExpression", f"EquivalentClasses(:{TORN_WING})", "says nothing", "OWL"),
    ],
)
def test_oddities_are_warnings(release, part, column, value, cause, place):
    with_cell(file_in(release, part), 9, column, value)
    ontology = load(release)
    assert [(each.file, each.line) for each in ontology.warnings if cause in each.cause] == [
        (str(file_in(release, place)), 9)
    ]
    assert not ontology.reasons


def test_verhoeff_s_check_finds_each_wrong_digit_and_each_swap():
    known = [2363, 73211009, 138875005, 900000000000207008, 32570271000036106, 999001261000000100, 271000210107]
    assert have_check_digits(np.array(known)).all()
    for text in map(str, known):
        wrong = {text[:at] + digit + text[at + 1 :] for at in range(len(text)) for digit in "0123456789"}
        wrong |= {text[:at] + text[at + 1] + text[at] + text[at + 2 :] for at in range(len(text) - 1)}
        assert not have_check_digits(np.array([int(each) for each in wrong - {text} if each[0] != "0"])).any()


def test_what_is_no_release(tmp_path, run):
    (tmp_path / "empty").mkdir()
    assert "holds no RF2 files" in run("classify empty").err
    assert "holds no RF2 files" in run(f"classify {zipped(tmp_path / 'empty')}").err
    assert "no input is an RF2 release" in run("classify clinic.ofn --as-of 20260101").err
    assert "no such file" in run(f"classify {DRAGONS}/release --delta absent.zip").err
    assert "not an RF2 release" in run(f"classify {DRAGONS}/release --delta clinic.ofn").err


def test_an_expression_that_a_spreadsheet_has_quoted_is_said_to_be(release):
    quoted = f'"SubClassOf(:{TORN_WING} DataHasValue(:100000069999999104 ""5""^^xsd:integer))"'
    with_cell(file_in(release, "OWL"), 20, "owlExpression", quoted)
    with pytest.raises(InputError, match=":20: the expression is in quotation marks"):
        load(release)
