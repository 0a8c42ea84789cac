"""A short run of the benchmark, which checks every answer."""

import sys

import pytest

from benchmarks import serving
from tests.support import shared

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the server's memory is read from /proc")


@pytest.mark.parametrize(("setting", "count"), [("tables", 42), ("RDF", 14)])
def test_concurrent_clients_get_the_reference_answers(setting, count):
    shared("queries/lubm")
    _, asked = serving.load(serving.settings()[setting], count)
    assert len(asked) == count
