"""The files that `surnia normal-form` writes, and its statuses."""

import csv
import json
import re
import zipfile
from pathlib import Path

import duckdb
import pytest

import surnia as api
from surnia.snomed import identifiers as sct
from surnia.snomed.normal_form.inference import normal_form
from surnia.snomed.normal_form.storing import stored
from surnia.sql.duckdb.database import DuckDb
from tests.snomed.normal_form.terminologies import owl, reasoner_of, release

LONG = 999000011000000103
TEXT = f'1 < [2 {{90={LONG} DataHasValue(95 "=a,\\"b\\"")}}]; 3 == [2 91=5]; 4 == [2 91=5]'
HEADER = ["id", "active", "sourceId", "destinationId", "value", "relationshipGroup", "typeId"]
FIRST_ROWS = [
    ["", "1", "1", "2", "", "0", str(sct.IS_A)],
    ["", "1", "1", str(LONG), "", "1", "90"],
    ["", "1", "1", "", '"=a,"b""', "1", "95"],
]


def ontology(text, name="in.ofn"):
    Path(name).write_text("\n".join([f"Prefix(:=<{sct.NAMESPACE}>) Ontology(", *owl(text), ")"]))
    return name


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {re.sub(r"\d{8}", "DATE", name): archive.read(name).decode() for name in archive.namelist()}


def test_the_zip_is_laid_out_as_the_toolkits_and_is_the_same_from_python(surnia, tmp_path):
    path = release(tmp_path / "in.zip", TEXT, ["10 1 isa 2 0", "11 1 isa 3 0"])
    status, out, err = surnia("normal-form", "in.zip", "-o", "out.zip")
    assert (status, out) == (0, "")
    assert "1 set of equivalent concepts, such as 3 and 4" in err
    assert "sct2_Relationship_Snapshot" in err  # whose ids have wrong check digits
    files, end = contents("out.zip"), f"\t{sct.INFERRED}\t{sct.EXISTENTIAL}\r\n"
    header = "id effectiveTime active moduleId sourceId {} relationshipGroup typeId characteristicTypeId modifierId\r\n"
    header = header.replace(" ", "\t")
    relationships = files.pop("RF2/sct2_Relationship_Delta_Classification_DATE.txt")
    assert relationships.startswith(f"{header.format('destinationId')}\t\t1\t\t1\t{LONG}\t1\t90{end}")
    assert relationships.endswith(f"\n11\t\t0\t\t1\t3\t0\t{sct.IS_A}{end}")
    concrete = files.pop("RF2/sct2_RelationshipConcreteValues_Delta_Classification_DATE.txt")
    assert concrete == f'{header.format("value")}\t\t1\t\t1\t"=a,"b""\t1\t95{end}'
    assert re.fullmatch(
        r"id\teffectiveTime\tactive\tmoduleId\trefsetId\treferencedComponentId\tmapTarget\r\n"
        r"(\S{36})\t\t1\t\t\t3\t(\S{36})\r\n(?!\1)\S{36}\t\t1\t\t\t4\t\2\r\n",
        files.pop("RF2/der2_sRefset_EquivalentConceptSimpleMapDelta_Classification_DATE.txt"),
    )
    assert not files

    form = api.Reasoner(api.load(path)).normal_form()
    form.save("python.zip")
    assert contents("python.zip") == contents("out.zip")
    with pytest.raises(api.OutputError, match="it is an input"):
        form.save("in.zip")


def test_the_whole_form_as_a_table(surnia):
    tsv = [line.split("\t") for line in surnia("normal-form", ontology(TEXT)).out.splitlines()]
    assert tsv[:4] == [HEADER, *FIRST_ROWS]
    for name in ("out.csv", "out.parquet"):
        assert surnia("normal-form", "in.ofn", "-o", name).status == 0
    with open("out.csv", newline="") as file:
        assert list(csv.reader(file))[:4] == [HEADER, *(["", "true", *row[2:]] for row in FIRST_ROWS)]
    rows = duckdb.sql("FROM 'out.parquet'").fetchall()
    assert rows[1] == (None, True, "1", str(LONG), None, 1, "90")
    assert rows == [tuple(row.values()) for row in reasoner_of(TEXT).normal_form().to_arrow().to_pylist()]
    assert len(rows) == len(tsv) - 1


def test_the_rows_can_be_stored_for_sql():
    database = DuckDb()
    relationship, concrete = stored(normal_form(reasoner_of(TEXT)._kb.tasks).relationships, database)
    assert database.execute(f"SELECT id, destinationId FROM {relationship} WHERE typeId = 90") == [(None, LONG)]
    assert database.execute(f"SELECT sourceId, value, relationshipGroup FROM {concrete}") == [(1, '"=a,"b""', 1)]


def test_a_missing_module_makes_it_incomplete(surnia, tmp_path):
    needs = {"id": "d", "moduleId": 999, "referencedComponentId": 888, "sourceEffectiveTime": 20260101}
    release(tmp_path / "in", "1 < 2", module_dependency=[{**needs, "targetEffectiveTime": 20250101}])
    status, out, _ = surnia("normal-form", "in", "-o", "out.ofn", "--json")
    assert (status, "888" in str(json.loads(out)["reasons"])) == (3, True)
    assert "may be incomplete" in Path("out.ofn").read_text()


def test_unsatisfiable_concepts_are_named_and_nothing_is_written(surnia, tmp_path):
    term = {"id": 7, "conceptId": 1, "term": "Square circle"}
    release(tmp_path / "in", "1 < [2 3]; DisjointClasses(2 3)", description=[term])
    status, _, err = surnia("normal-form", "in", "-o", "out.zip")
    assert (status, Path("out.zip").exists()) == (1, False)
    assert "1 concept is unsatisfiable:\n  1 |Square circle|\nhint: `surnia explain in`" in err


def test_an_inconsistent_ontology_has_none(surnia):
    status, _, err = surnia("normal-form", ontology("SubClassOf(owl:Thing owl:Nothing)"), "-o", "out.zip")
    assert (status, "inconsistent" in err, Path("out.zip").exists()) == (1, True, False)


def test_a_release_without_axioms_is_refused(surnia, tmp_path):
    release(tmp_path / "in", "", ["10 1 isa 2 0"])
    status, _, err = surnia("normal-form", "in", "-o", "out.zip")
    assert (status, "in: the release has no axioms" in err) == (2, True)


@pytest.mark.parametrize("output", ["in.zip", "./delta.zip"])
def test_an_input_is_not_overwritten(surnia, tmp_path, output):
    for name in ("in.zip", "delta.zip"):
        release(tmp_path / name, "1 < 2")
    before, (status, _, err) = (
        Path(output).read_bytes(),
        surnia("normal-form", "in.zip", "--delta", "delta.zip", "-o", output),
    )
    assert (status, "it is an input" in err, Path(output).read_bytes()) == (2, True, before)
