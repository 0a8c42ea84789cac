import signal
from contextlib import suppress

import pytest

import surnia
from surnia.monitoring.interruption import interruptible
from surnia.sql.database import RejectedError


@pytest.fixture(autouse=True)
def handler():
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, earlier) is signal.default_int_handler


def test_an_interruption_that_is_swallowed_comes_back():
    with pytest.raises(KeyboardInterrupt), interruptible(), suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_so_does_one_that_becomes_another_error():
    with pytest.raises(KeyboardInterrupt), interruptible():
        try:
            signal.raise_signal(signal.SIGINT)
        finally:
            raise RuntimeError("Query interrupted")


def test_it_can_wait_until_a_statement_has_stopped():
    steps = []
    with pytest.raises(KeyboardInterrupt), interruptible(lambda: steps.append("told to stop")):
        signal.raise_signal(signal.SIGINT)
        steps.append("stopped")
    assert steps == ["told to stop", "stopped"]


def test_rows_end_with_an_interruption_that_a_driver_made_an_error_of(monkeypatch):
    result = surnia.Reasoner(surnia.Ontology()).query("SELECT * {}")

    def batches(*_):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        raise RejectedError("user-defined function raised exception")
        yield

    monkeypatch.setattr(result._output.database, "batches", batches)
    with pytest.raises(KeyboardInterrupt):
        list(result)
