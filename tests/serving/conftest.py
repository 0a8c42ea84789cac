import pytest

from tests.serving.endpoint import CLINIC, MARKUP, serving
from tests.support import document

ODD = f"""
SubClassOf(:Cat :Animal)
ClassAssertion(:Cat :tom)
DataPropertyAssertion(:says :tom "{MARKUP}")
DataPropertyAssertion(:name :tom "Tøm \\"猫\\""@da)
"""


@pytest.fixture(scope="session")
def clinic():
    with serving(*CLINIC, "--max-query-size", 200_000, "--timeout", 3600) as endpoint:
        yield endpoint


@pytest.fixture(scope="session")
def incomplete(tmp_path_factory):
    """Over an ontology's own assertions, with an import that is missing."""
    path = tmp_path_factory.mktemp("serving") / "kätzchen.ofn"
    path.write_text(document(f"Import(<urn:missing:猫>)\n{ODD}"), encoding="utf-8")
    with serving(path) as endpoint:
        yield endpoint
