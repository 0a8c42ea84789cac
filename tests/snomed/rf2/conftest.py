import shlex
import shutil

import pytest

from tests.cli.conftest import surnia, write  # noqa: F401
from tests.snomed.rf2.support import DRAGONS


@pytest.fixture
def run(surnia):  # noqa: F811
    return lambda line: surnia(*shlex.split(line))


@pytest.fixture
def release(tmp_path):
    """A copy to spoil."""
    return shutil.copytree(DRAGONS / "release", tmp_path / "release")
