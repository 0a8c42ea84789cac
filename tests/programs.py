"""System programs that tests run."""

import os
import shutil

import pytest


def program(name):
    """Its path. Without it the calling test is skipped, but fails in CI."""
    if not (path := shutil.which(name)):
        if os.environ.get("CI"):
            pytest.fail(f"{name} is not installed, and CI must run the tests that need it")
        pytest.skip(f"{name} is not installed")
    return path
