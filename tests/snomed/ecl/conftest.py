"""The invented release as files and tabulated. In a constraint, `$Name` stands for the id of a concept."""

import re

import pytest

from surnia.cli import main
from surnia.monitoring.monitor import Monitor
from surnia.snomed import identifiers as sct
from surnia.snomed.ecl.answering import answer
from surnia.snomed.ecl.parser import parse
from surnia.snomed.rf2.release import Release
from tests.snomed.ecl.clinic import IDS, write_clinic


@pytest.fixture(scope="session")
def clinic(tmp_path_factory):
    return write_clinic(tmp_path_factory.mktemp("clinic"))


@pytest.fixture(scope="session", params=["files", "tabulated"])
def ask(clinic, request, tmp_path_factory):
    if request.param == "tabulated":
        files, clinic = clinic, tmp_path_factory.mktemp("tabulated") / "sct.duckdb"
        assert main(["tabulate", str(files), "-q", "-o", str(clinic)]) == 0
    release = Release([clinic])
    names = {**IDS, "IsA": sct.IS_A, "SameAs": sct.SAME_AS}
    return lambda text: answer(release, parse(re.sub(r"\$(\w+)", lambda name: str(names[name[1]]), text)), Monitor())
