"""The cases of ../shared/cases, each a script that runs the command as a user would."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import shared

GROUPS = ("values", "knowledge-base")
CASES = sorted(check.parent for group in GROUPS for check in shared(f"cases/{group}").glob("*/check"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = subprocess.run([shared("cases/run"), case], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
