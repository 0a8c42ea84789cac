"""A missing module makes results incomplete."""

import pytest

from tests.snomed.rf2.support import axiom, concepts, load
from tests.snomed.support import write_release

MODEL, CORE, LOCAL = 900000000000012004, 900000000000207008, 11000146104


def dependency(module, target, date=20260101, **cells):
    times = {"sourceEffectiveTime": date, "targetEffectiveTime": date, "effectiveTime": date}
    return {"id": f"{module}-{target}", "moduleId": module, "referencedComponentId": target, **times, **cells}


def edition(folder, version="Snapshot", dates=(20260101,)):
    concept = concepts(100, effectiveTime=20020131) + concepts(200, moduleId=MODEL, effectiveTime=20020131)
    needs = [dependency(CORE, MODEL, date) for date in dates]
    return write_release(folder / "edition", version, concept=concept, module_dependency=needs)


def extension(folder, **cells):
    tables = {"concept": concepts(300, moduleId=LOCAL), "owl": [axiom("a", "SubClassOf(:300 :100)", moduleId=LOCAL)]}
    return write_release(folder / "extension", **tables, module_dependency=[dependency(LOCAL, CORE, **cells)])


def test_an_extension_needs_its_edition(tmp_path, run):
    local = extension(tmp_path)
    status, out, err = run(f"classify {local}")
    assert status == 3
    assert "id/300\tsubClassOf\thttp://snomed.info/id/100" in out
    assert f"txt:2: {CORE} of 20260101, which {LOCAL} depends on" in err
    assert run(f"classify {local} {edition(tmp_path)}").status == 0


@pytest.mark.parametrize(("date", "causes"), [(20250701, ["a module is older than needed"]), (20260701, [])])
def test_the_edition_must_be_late_enough(tmp_path, date, causes):
    paths = edition(tmp_path, dates=[date]), extension(tmp_path)
    next(paths[0].rglob("*Concept*")).rename(paths[0] / f"sct2_Concept_Snapshot_INT_{date}.txt")
    assert [each.cause for each in load(*paths).reasons] == causes


def test_a_retired_dependency_is_none(tmp_path):
    assert not load(extension(tmp_path, active=0)).reasons


def test_an_earlier_version_needs_only_what_it_needed_then(tmp_path):
    assert not load(edition(tmp_path, "Full", (20200131, 20260101)), as_of=20210101).reasons


def test_a_module_may_have_nothing_but_descriptions(tmp_path):
    terms = [{"id": 11, "moduleId": LOCAL, "conceptId": 100, "term": "x"}]
    tables = {"concept": concepts(100), "module_dependency": [dependency(CORE, LOCAL)]}
    assert load(write_release(tmp_path / "without", **tables)).reasons
    assert not load(write_release(tmp_path / "with", **tables, description=terms)).reasons


def test_a_delta_alone_is_incomplete(tmp_path):
    delta = write_release(tmp_path / "delta", "Delta", owl=[axiom("a", "SubClassOf(:300 :100)")])
    assert "only a delta" in load(delta).reasons[0].cause
