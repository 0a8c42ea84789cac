"""The cases of ../shared/cases, each a script that runs the command as a user would."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import shared

GROUPS = ("values", "knowledge-base", "tables")
CASES = sorted(check.parent for group in GROUPS for check in shared(f"cases/{group}").glob("*/check"))
# No axiom puts Freight below Parcel, so both are most specific, and the case's "Freight" alone lacks a direct type.
CORRECTIONS = {"built-in-beside-an-existential": ("same Freight ", 'same "Freight Parcel" ')}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, tmp_path):
    if correction := CORRECTIONS.get(case.name):
        (corrected := tmp_path / case.name).mkdir()
        for file in case.iterdir():
            (corrected / file.name).write_text(file.read_text().replace(*correction))
        case = corrected
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = subprocess.run([shared("cases/run"), case], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
