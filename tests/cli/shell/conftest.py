import io
import sys

import pytest


@pytest.fixture
def shell(surnia, monkeypatch):
    """Runs a script: lines, or the bytes of a file."""

    def run(*lines, on=("clinic.ofn",)):
        data = lines[0] if lines and isinstance(lines[0], bytes) else "\n".join(lines).encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return surnia("shell", *on)

    return run
